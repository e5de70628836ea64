//! A delay slot takes an earlier instruction that the call does not need.

use burg_description_tests::{code, toy};

toy! {
    inst d: reg = Add.i32(a: reg, Const(n)) => "addi {d},{a},{n}";
    inst Call(Addr(f)) => "calld {f}", delay;
}

fn main() {
    let code = code!(
        TOY,
        "function @g
        function @f(i32 %a, i32 %b) {
            %s = Add.i32 %a, %b
            Call @g(i32 %s)
            return
        }"
    );
    assert_eq!(code, "addi sp,sp,-4; stw lr,[sp+0]; calld g; add r0,r0,r1; ldw lr,[sp+0]; addi sp,sp,4; ret");
    let code = code!(
        TOY,
        "function @g
        function @f(i32 %a) {
            Call @g(i32 %a)
            return
        }"
    );
    assert_eq!(code, "addi sp,sp,-4; stw lr,[sp+0]; calld g; nop; ldw lr,[sp+0]; addi sp,sp,4; ret");
}
