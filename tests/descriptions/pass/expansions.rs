//! What is not declared is made of what is.

use burg_description_tests::{code, toy};

toy! {}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %n = Neg.i32 %a
            %o = Or.i32 %n, %b
            return %o
        }"
    );
    println!("@expansions: {code}");
}
