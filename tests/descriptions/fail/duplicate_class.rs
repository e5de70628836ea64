burg_description_tests::toy! {
    registers {
        class reg = [r0, r1];
    }
}

fn main() {}
