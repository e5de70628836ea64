burg_description_tests::toy! {
    rule addr = Add(Slot(s), i: reg) => "[sp+{s}+{i}]";
}

fn main() {}
