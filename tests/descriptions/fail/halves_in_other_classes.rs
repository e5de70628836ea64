burg_description_tests::toy! {
    inst d: reg + reg = Add.i32(d, b: reg + reg) => "add {d:0},{b:0}; adc {d:1},{b:1}";
}

fn main() {}
