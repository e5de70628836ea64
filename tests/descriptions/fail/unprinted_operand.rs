burg_description_tests::toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "mul {d},{a}";
    inst d: reg = Or.i32(a: reg, Const(n)) => "ori {d},{a}";
}

fn main() {}
