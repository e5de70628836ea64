burg_description_tests::toy! {
    longest 4;
    inst JumpTable(i: reg) => "case {i}; {table}:", reach 256;
    inst JumpTable(i: reg) => "li r5,{table}; jmp [r5+{i}]", clobbers [r5], cost 3;
}

fn main() {}
