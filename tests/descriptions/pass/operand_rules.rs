//! A range, a guard and a `let` decide where a constant goes.

use burg_description_tests::{code, toy};

toy! {
    rule imm = Const(n in -8..=7) => "#{n}";
    inst d: reg = Or.i32(a: reg, b: imm) => "ori {d},{a},{b}";
    inst d: reg = Or.i32(a: reg, Const(n)) if n % 256 == 0 => "orh {d},{a},{high:#x}", let high = n >> 8;
    inst d: reg = Or.i32(a: reg, b: reg) => "or {d},{a},{b}";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            %b = Or.i32 %a, 7
            %c = Or.i32 %b, 4096
            %d = Or.i32 %c, 8
            return %d
        }"
    );
    assert_eq!(code, "ori r0,r0,#7; orh r0,r0,0x10; li r1,8; or r0,r0,r1; ret");
}
