burg_description_tests::toy! {
    registers {
        class freg: f32 = [];
    }
    inst d: freg = Neg.f32(a: freg) => "fneg {d},{a}";
}

fn main() {}
