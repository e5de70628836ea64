burg_description_tests::toy! {
    inst d: reg = Or.i32(a: reg, Const(n)) => "ori {d},{a},{n}";
    inst d: reg = Or.i32(a: reg, Const(n in 0..=15)) => "orq {d},{a},{n}", cost 2;
}

fn main() {}
