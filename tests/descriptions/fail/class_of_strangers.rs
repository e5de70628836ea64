burg_description_tests::toy! {
    registers {
        class freg: f32 = [f0..f3];
        class special = [r0, f0];
    }
}

fn main() {}
