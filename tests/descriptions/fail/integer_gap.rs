burg_codegen::machine! {
    name CPU;
    registers {
        class reg: i8 | i32 = [r0..r5];
    }
    inst d: reg = Load.i16(a: reg) => "ldh {d},[{a}]";
}

fn main() {}
