//! An early result shares no register with an operand.

use burg_description_tests::{code, toy};

toy! {
    inst d: reg = Mul.i32(a: reg, b: reg) => "clr {d}; mac {d},{a},{b}", early;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %p = Mul.i32 %a, %b
            return %p
        }"
    );
    assert_eq!(code, "clr r2; mac r2,r0,r1; mov r0,r2; ret");
}
