burg_description_tests::toy! {
    inst d: reg = Mul.i23(a: reg, b: reg) => "mul {d},{a},{b}";
    inst d: reg = Div.u32(a: reg, b: reg) => "div {d},{a},{b}";
}

fn main() {}
