burg_description_tests::toy! {
    inst Jump => "br {target}", reach 128;
}

fn main() {}
