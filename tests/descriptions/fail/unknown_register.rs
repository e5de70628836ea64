burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}", clobbers [r7];
}

fn main() {}
