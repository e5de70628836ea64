burg_description_tests::toy! {
    let FOUR = "nop; nop; nop; nop;";
    let SIXTEEN = "{FOUR}{FOUR}{FOUR}{FOUR}";
    let MANY = "{SIXTEEN}{SIXTEEN}{SIXTEEN}{SIXTEEN}";
    inst Trap => MANY MANY MANY MANY;
}

fn main() {}
