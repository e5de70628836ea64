//! The tutorial's CPU, with only the instructions that a description must have.

burg_codegen::machine! {
    name BASIC | WITH_MUL;
    longest 2;
    registers {
        class reg: i16 = [r0..r6];
        reserved [sp];
    }
    inst d: reg = Move.i16(a: reg)           => "mov {d}, {a}";
    inst d: reg = Load.i16(Slot(s))          => "ld {d}, [{s:base} + {s}]";
    inst Store.i16(Slot(s), a: reg)          => "st {a}, [{s:base} + {s}]";
    inst d: reg = Const.i16(n)               => "mov {d}, {n}";
    inst d: reg = Addr(s)                    => "mov {d}, {s}";
    inst d: reg = Slot(s)                    => "add {d}, {s:base}, {s}";
    inst d: reg = Load.i16(a: reg)           => "ld {d}, [{a}]";
    inst Store.i16(a: reg, b: reg)           => "st {b}, [{a}]";
    inst Call(a: reg)                        => "call {a}";
    inst Jump                                => "jmp {target}";
    inst d: reg = Add.i16(a: reg, b: reg)    => "add {d}, {a}, {b}";
    inst d: reg = Sub.i16(a: reg, b: reg)    => "sub {d}, {a}, {b}";
    inst d: reg = And.i16(a: reg, b: reg)    => "and {d}, {a}, {b}";
    inst Branch(Eq.i16(a: reg, b: reg))      => "beq {a}, {b}, {target}", reach 31;
    inst Branch(Lt.i16(a: reg, b: reg))      => "blt {a}, {b}, {target}", reach 31;
    inst d: reg = Shr.i16(a: reg, b: reg)    => "shr {d}, {a}, {b}";
    inst Return                              => "ret";
}
