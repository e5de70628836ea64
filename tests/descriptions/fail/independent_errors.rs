burg_description_tests::toy! {
    rule imm = Konst(n) => "{n}";
    inst d: reg = Or.i32(a: reg, b: imm) => "ori {d},{a},{b}";
    inst d: reg = Xor.i32(a: reg, b: reg) => "xor {d},{a}";
    inst d: reg = Mul.i32(a: r0, b: r0) => "mul {d}";
}

fn main() {}
