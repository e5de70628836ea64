burg_description_tests::toy! {
    only TOI {
        inst Trap => "halt";
    }
}

fn main() {}
