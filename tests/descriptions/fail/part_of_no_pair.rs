burg_description_tests::toy! {
    inst d: reg = Neg.i32(a: reg) => "neg {d},{a:1}";
    inst d: reg = Not.i32(Load(a: addr)) => "not {d},{a:0}";
}

fn main() {}
