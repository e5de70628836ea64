burg_description_tests::toy! {
    inst d: reg = Neg.i32(a: reg) => "neg {d},{a}", let a = 1;
}

fn main() {}
