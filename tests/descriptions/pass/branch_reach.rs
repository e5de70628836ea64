//! What does not reach becomes a branch over the cheapest jump that does.

use burg_description_tests::{code, toy};

toy! {
    longest 4;
    for (Op, cc) in [(Eq, "z"), (Ne, "nz")] {
        inst Branch(Op.i32(a: reg, 0)) => "b{cc} {a},{target}", reach 32;
    }
    inst Jump => "br {target}", reach 40;
    inst Fence => "1; 2; 3; 4; 5; 6";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            jump loop
        loop:
            %x = Load.i32 %a volatile
            %c = Ne.i32 %x, 0
            branch %c, loop, done
        done:
            return %a
        }"
    );
    assert_eq!(code, "A:; ldw r1,[r0]; bnz r1,A; ret");
    let code = code!(
        TOY,
        "function @f(i32 %a) -> i32 {
            jump loop
        loop:
            Fence
            Fence
            %x = Load.i32 %a volatile
            %c = Ne.i32 %x, 0
            branch %c, loop, done
        done:
            return %a
        }"
    );
    assert_eq!(code, "A:; 1; 2; 3; 4; 5; 6; 1; 2; 3; 4; 5; 6; ldw r1,[r0]; bz r1,B; jmp A; B:; ret");
}
