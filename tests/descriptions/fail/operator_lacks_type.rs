burg_description_tests::toy! {
    inst d: reg = Abs.i32(a: reg) => "abs {d},{a}";
}

fn main() {}
