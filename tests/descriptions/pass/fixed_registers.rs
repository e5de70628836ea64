//! Operands go to their registers, and stay out of clobbered and scratch ones.

use burg_description_tests::{code, toy};

toy! {
    inst d: r1 = Div.i32(d, b: reg) => "div {b},{t}", clobbers [r0], scratch t: r2;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %q = Div.i32 %b, %a
            return %q
        }"
    );
    assert_eq!(code, "mov r3,r0; div r3,r2; mov r0,r1; ret");
}
