burg_description_tests::toy! {
    inst d: reg = Mull.i32(a: reg, b: reg) => "mul {d},{a},{b}";
}

fn main() {}
