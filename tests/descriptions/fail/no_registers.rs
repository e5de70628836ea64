burg_codegen::machine! {
    name CPU;
}

fn main() {}
