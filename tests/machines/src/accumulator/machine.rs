//! The registers and instructions. A cost counts accesses to memory.

burg_codegen::machine! {
    name ACCUMULATOR;
    registers {
        class acc: i8 | i16 = [a];
        class any = [a, sp, fp];
        reserved [sp, fp];
    }

    // An address is absolute or in the frame, or else the word at such an address holds it.
    rule direct  = Addr(s)                          => "{s}";
    rule direct  = Slot(s)                          => "{s}({s:base})";
    rule pointer = Load.i16(p: direct)              => "@{p}", cost 1;
    rule addr    = direct | pointer;

    rule mem     = Load(p: addr)                    => "{p}", cost 1;
    rule imm     = Const(n)                         => "#{n}";
    rule imm     = Addr(s)                          => "#{s}";
    rule operand = mem | imm;

    // Only these can name the stack's pointers.
    inst d: any = Move.i16(r: any)                  => "mov {d},{r}";
    inst d: any = Move.i16(x: operand)              => "ld {d},{x}";
    inst d: mem = Move.i16(r: any)                  => "st {r},{d}";
    inst d: any = Slot(s)                           => "lea {d},{s}({s:base})";

    inst d: a   = Move.i8(x: operand)               => "ldb {x}";
    inst d: a   = Zext.i8.i16(x: mem)               => "ldb {x}";
    inst d: mem = Move.i8(r: a)                     => "stb {d}";

    for (Op, op) in [
        (Add, "add"), (Sub, "sub"), (And, "and"), (Or, "or"), (Xor, "xor"),
        (Shl, "shl"), (Shr, "shr"), (Sar, "sar"),
    ] {
        inst d: a = Op.i16(d, x: operand)           => "{op} {x}";
    }
    inst d: mem = Add.i16(d, 1)                     => "inc {d}", cost 2;

    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "lo"), (GeU, "hs")] {
        rule cond = Op.i16(r: a, x: operand)        => "{cc}", setup "cmp {x}", cost 1;
    }
    inst Branch(c: cond)                            => "b{c} {target}";
    inst Jump                                       => "jmp {target}";
    inst JumpTo(p: addr)                            => "jmp {p}";
    inst Call(f: addr)                              => "call {f}";
    inst Return                                     => "ret";
    inst Trap                                       => "trap";
}
