burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}";
    inst d: reg = Mul.i32(Mul(a: reg, b: reg), c: reg) => "mul3 {d},{a},{b},{c}", cost 3;
}

fn main() {}
