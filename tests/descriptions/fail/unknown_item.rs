burg_description_tests::toy! {
    instr Trap => "halt";
}

fn main() {}
