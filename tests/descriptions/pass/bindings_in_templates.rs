//! A binding replaces `{name}` in a template, but not the name between doubled braces.

use burg_description_tests::{code, toy};

toy! {
    let op = "neg";
    inst d: reg = Neg.i32(a: reg) => "{op} {d},{a} {{op}} {{{op}}};;";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            %n = Neg.i32 %a
            return %n
        }"
    );
    assert_eq!(code, "neg r0,r0 {op} {neg};; ret");
}
