burg_description_tests::toy! {
    inst d: reg = Or.i32(a: reg, Const(n)) if n + 1 => "ori {d},{a},{n}";
}

fn main() {}
