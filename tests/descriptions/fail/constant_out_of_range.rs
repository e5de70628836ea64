burg_description_tests::toy! {
    inst d: reg = Or.i8(a: reg, 255) => "ones {d},{a}";
}

fn main() {}
