burg_description_tests::toy! {
    inst d: reg = Or.i32(a: reg, Const(n)) => "ori {d},{a},{n}", cost n.count_ones() > 2;
}

fn main() {}
