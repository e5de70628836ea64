burg_description_tests::toy! {
    inst d: reg = Mul.i64(a: reg, b: reg) => "mul {d},{a},{b}";
}

fn main() {}
