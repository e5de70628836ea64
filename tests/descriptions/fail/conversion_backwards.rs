burg_description_tests::toy! {
    inst d: reg = Sext.i32.i8(a: reg) => "ext {d},{a}";
}

fn main() {}
