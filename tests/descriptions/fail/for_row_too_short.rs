burg_description_tests::toy! {
    for (Op, op) in [(Or, "or"), (Xor)] {
        inst d: reg = Op.i32(a: reg, b: reg) => "{op} {d},{a},{b}";
    }
}

fn main() {}
