burg_description_tests::toy! {
    reserved [gp];
    registers {
        inst Trap => "halt";
        registers {}
    }
}

fn main() {}
