burg_codegen::machine! {
    name CPU;
    registers {
        class reg: i8 | i16 | i32 = [r0..r5];
    }
    rule addr = b: reg                       => "[{b}]";
    rule addr = Slot(s)                      => "[{s:base}+{s}]";
    inst d: reg = Move.i32(a: reg)           => "mov {d},{a}";
    inst d: reg = Const.(i8 | i16 | i32)(n) if n < 4096 => "li {d},{n}", cost 2;
    inst d: reg = Addr(s)                    => "li {d},{s}", cost 2;
    inst d: reg = Slot(s)                    => "add {d},{s:base},{s}", cost 2;
    for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w")] {
        inst d: reg = Load.T(a: addr)        => "ld{size} {d},{a}", cost 2;
        inst Store.T(a: addr, v: reg)        => "st{size} {v},{a}", cost 2;
    }
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
        inst d: reg = Op.i32(a: reg, b: reg) => "{op} {d},{a},{b}", cost 2;
    }
    inst Branch(Eq.i32(a: reg, b: reg))      => "beq {a},{b},{target}", cost 5;
    inst Branch(Lt.i32(a: reg, b: reg))      => "blt {a},{b},{target}", cost 5;
    inst Jump                                => "jmp {target}", cost 5;
    inst Call(f: reg)                        => "call {f}", cost 5;
    inst Return                              => "ret", cost 5;
}

fn main() {}
