burg_description_tests::toy! {
    longest -4;
    inst d: reg = Add.i32(a: reg, 1u8) => "inc {d},{a}";
    inst Jump => "br {target}", reach 0;
    inst Trap() => "halt";
    registers {
        reserved [x00..x07];
        spelling "{}" [r0 = 'a'];
    }
}

fn main() {}
