burg_description_tests::toy! {
    rule imm = Const(n) => "{n}";
    rule ri = reg | imm;
    inst d: ri = Neg.i32(d) => "neg {d}";
}

fn main() {}
