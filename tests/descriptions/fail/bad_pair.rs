burg_description_tests::toy! {
    registers {
        class pair: f64 = [r0 + r1, r2 + r3, r4 + r4];
        class quad: f128 = [r0_r1 + r2_r3];
    }
}

fn main() {}
