burg_description_tests::toy! {
    rule imm = Const(n in 0..=255) => "{n}";
}

fn main() {}
