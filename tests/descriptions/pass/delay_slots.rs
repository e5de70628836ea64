//! A delay slot takes an earlier instruction that the jump does not need.

use burg_description_tests::{code, toy};

toy! {
    inst Return => "retd", delay;
    inst Call(Addr(f)) => "calld {f}", delay;
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) -> i32 {
            %s = Add.i32 %a, %b
            return %s
        }"
    );
    println!("@delay_slots: {code}");
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            return %a
        }"
    );
    println!("@delay_slots: {code}");
}
