burg_codegen::machine! {
    name CPU;
    registers {
        class reg: i16 = [r0..r7];
    }
}

fn main() {}
