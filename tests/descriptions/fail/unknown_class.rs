burg_description_tests::toy! {
    inst d: rge = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}";
}

fn main() {}
