burg_description_tests::toy! {
    rule far = a: reg if pic => "{a}";
    inst d: reg = Neg.i32(a: far) => "neg {d},{a}";
}

fn main() {}
