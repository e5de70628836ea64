burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: lr) => "mul {d},{a}";
}

fn main() {}
