//! One declaration gives a register form, a memory form and their mirrors.

use burg_description_tests::{code, toy};

toy! {
    rule mem = Load(a: addr) => "{a}", cost 1;
    rule rm = reg | mem;
    inst d: rm = Xor.i32(d, b: rm) => "xor {d},{b}";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %x = Load.i32 %b
            %y = Xor.i32 %x, %a
            return %y
        }"
    );
    assert_eq!(code, "xor r0,[r1]; ret");
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) {
            %x = Load.i32 %a
            %y = Xor.i32 %b, %x
            Store.i32 %a, %y
            return
        }"
    );
    assert_eq!(code, "xor [r0],r1; ret");
}
