burg_description_tests::toy! {
    registers {
        class special = [r0, sp];
    }
}

fn main() {}
