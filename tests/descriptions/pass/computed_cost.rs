//! The cost of a shift grows with its count.

use burg_description_tests::{code, toy};

toy! {
    inst d: reg = Shl.i32(d, Const(n)) => "rep {n} lsl {d}", cost n as u32;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            %b = Shl.i32 %a, 2
            %c = Shl.i32 %b, 9
            return %c
        }"
    );
    assert_eq!(code, "rep 2 lsl r0; li r1,9; shl r0,r0,r1; ret");
}
