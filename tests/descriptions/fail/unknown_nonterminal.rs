burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, Load(b: adr)) => "mul {d},{a},{b}";
}

fn main() {}
