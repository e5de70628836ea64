burg_description_tests::toy! {
    registers {
        class address: i32 = [a0..a3];
    }
}

fn main() {}
