burg_description_tests::toy! {
    inst d: reg = Lt.i32(a: reg, b: reg) => "slt {d},{a},{b}";
}

fn main() {}
