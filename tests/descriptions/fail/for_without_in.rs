burg_description_tests::toy! {
    for Op [Or, Xor] {
        inst d: reg = Op.i32(a: reg, b: reg) => "op {d},{a},{b}";
    }
}

fn main() {}
