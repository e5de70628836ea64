burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}", then a += 1;
}

fn main() {}
