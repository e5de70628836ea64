burg_description_tests::toy! {
    rule chain = Add(a: chain, b: reg) => "{a}+{b}";
    inst d: reg = Neg.i32(a: chain) => "neg {d},{a}";
}

fn main() {}
