//! An operator that is a copy costs no instruction.

use burg_description_tests::{code, toy};

toy! {
    inst d: reg = Sext.i16.i32(a: reg) => copy;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            %h = Load.i16 %a
            %w = Sext.i16.i32 %h
            return %w
        }"
    );
    assert_eq!(code, "ldh r0,[r0]; ret");
}
