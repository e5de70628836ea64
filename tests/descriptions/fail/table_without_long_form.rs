burg_description_tests::toy! {
    longest 4;
    inst JumpTable(i: reg) => "case {i}; {table}:", reach 256;
}

fn main() {}
