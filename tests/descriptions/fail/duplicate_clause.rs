burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a},{b}", cost 2, cost 3;
}

fn main() {}
