//! Snyder's `I + (J / K)`, on his machine whose division spoils the next register.

use burg_description_tests::{code, toy};

toy! {
    rule mem = Load(Addr(s)) => "{s}";
    rule rm = reg | mem;
    inst d: reg = Move.i32(a: mem) => "LOAD {d},{a}";
    inst d: reg = Add.i32(d, b: rm) => "ADD {d},{b}";
    inst d: r0 = Div.i32(d, b: rm) => "DIV {d},{b}", clobbers [r1];
}

fn main() {
    let code = code!(
        TOY,
        "object @I
        object @J
        object @K
        function @f() -> i32 {
            %i = Load.i32 @I
            %j = Load.i32 @J
            %k = Load.i32 @K
            %q = Div.i32 %j, %k
            %s = Add.i32 %i, %q
            return %s
        }"
    );
    assert_eq!(code, "LOAD r0,J; DIV r0,K; ADD r0,I; ret");
}
