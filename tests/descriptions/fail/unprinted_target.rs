burg_description_tests::toy! {
    inst Branch(Ne.i32(a: reg, b: reg)) => "bne {a},{b}";
}

fn main() {}
