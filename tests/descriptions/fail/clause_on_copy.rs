burg_description_tests::toy! {
    inst d: reg = Sext.i16.i32(a: reg) => copy, clobbers [r1];
}

fn main() {}
