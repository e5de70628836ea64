burg_description_tests::toy! {
    inst d: reg = Neg.i32(a: reg, b: reg) => "neg {d},{a},{b}";
    inst d: reg = Mul.i32(a: reg) => "mul {d},{a}";
}

fn main() {}
