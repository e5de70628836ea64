burg_description_tests::toy! {
    inst Trap "halt";
}

fn main() {}
