burg_codegen::machine! {
    registers {
        class reg: i32 = [r0..r5];
    }
}

fn main() {}
