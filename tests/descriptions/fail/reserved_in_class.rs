burg_description_tests::toy! {
    registers {
        reserved [r5];
    }
}

fn main() {}
