burg_description_tests::toy! {
    registers {
        class freg: f32 = [f0..f3];
    }
    inst d: reg = ToInt.f32.i32(d) => "fix {d}";
}

fn main() {}
