burg_description_tests::toy! {
    inst d: reg = Div(a: reg, b: reg) => "div {d},{a},{b}";
    inst d: reg = Sext.i32(a: reg) => "ext {d},{a}";
}

fn main() {}
