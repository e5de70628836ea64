burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, Load.i16(b: addr)) => "mul {d},{a},{b}";
}

fn main() {}
