burg_description_tests::toy! {
    inst Mul.i32(a: reg, b: reg) => "mul {a},{b}";
    inst d: reg = Trap => "halt {d}";
}

fn main() {}
