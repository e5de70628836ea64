//! A comparison with zero is left out when the codes answer it.

use burg_description_tests::{code, toy};

toy! {
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge")] {
        rule cond = Op.i32(a: reg, 0) => "{cc}", setup "tst {a}";
    }
    inst Branch(c: cond) => "b{c} {target}";
    inst d: reg = Xor.i32(d, b: reg) => "xor {d},{b}", sets zero;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %x = Xor.i32 %a, %b
            %c = Ne.i32 %x, 0
            branch %c, yes, no
        yes:
            return %x
        no:
            return %b
        }"
    );
    assert_eq!(code, "xor r0,r1; beq A; ret; A:; mov r0,r1; ret");
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %x = Xor.i32 %a, %b
            %c = Lt.i32 %x, 0
            branch %c, yes, no
        yes:
            return %x
        no:
            return %b
        }"
    );
    assert_eq!(code, "xor r0,r1; tst r0; blt A; mov r0,r1; ret; A:; ret");
}
