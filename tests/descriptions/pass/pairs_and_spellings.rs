//! A pair overlaps its parts, and a register is spelled for its type.

use burg_description_tests::{code, toy};

toy! {
    registers {
        class pair: f64 = [r0 + r1, r2 + r3];
        spelling i8 "{}b";
    }
    inst d: pair = Move.f64(a: pair) => "mov {d:0},{a:0}; mov {d:1},{a:1}";
    inst d: pair = Load.f64(a: addr) => "ldd {d:0}:{d:1},{a}";
    inst Store.f64(a: addr, v: pair) => "std {v:0}:{v:1},{a}";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a, i32 %b) {
            %x = Load.f64 %b
            %c = Trunc.i32.i8 %b
            Store.i8 %b, %c
            Store.f64 %a, %x
            return
        }"
    );
    assert_eq!(code, "ldd r2:r3,[r1]; stb r1b,[r1]; std r2:r3,[r0]; ret");
}
