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
    println!("@early_result: {code}");
}
