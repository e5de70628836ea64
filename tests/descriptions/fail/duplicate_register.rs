burg_description_tests::toy! {
    registers {
        class low = [r0, r1, r0];
    }
}

fn main() {}
