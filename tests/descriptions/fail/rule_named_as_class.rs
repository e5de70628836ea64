burg_description_tests::toy! {
    rule reg = Const(0) => "zero";
}

fn main() {}
