burg_codegen::machine! {
    name CPU;
    registers {
        class byte: i8 = [a, b];
        class word: i16 = [x, y];
    }
}

fn main() {}
