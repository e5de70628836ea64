burg_description_tests::toy! {
    rule half = Load.i16(a: addr) => "{a}";
    inst d: reg = Mul.i32(a: reg, b: half) => "mul {d},{a},{b}";
}

fn main() {}
