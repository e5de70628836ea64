burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}", cost -1;
    inst d: reg = Div.i32(a: reg, b: reg) => "div {d},{a},{b}", cost "high";
}

fn main() {}
