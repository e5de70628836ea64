burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, a: reg) => "mul {d},{a}";
}

fn main() {}
