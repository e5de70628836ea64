burg_description_tests::toy! {
    rule imm = Const(n) => "{n}";
    rule left = right | imm;
    rule right = left | reg;
    inst d: reg = Neg.i32(a: left) => "neg {d},{a}";
}

fn main() {}
