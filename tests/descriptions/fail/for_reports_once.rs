burg_description_tests::toy! {
    for (Op, op) in [(Or, "or"), (Xor, "xor"), (Mul, "mul")] {
        inst d: reg = Op.i32(a: reg, b: rg) => "{op} {d},{a},{b}";
    }
}

fn main() {}
