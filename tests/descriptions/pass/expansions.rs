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
    assert_eq!(code, "li r2,0; sub r2,r2,r0; add r0,r2,r1; and r2,r2,r1; sub r0,r0,r2; ret");
}
