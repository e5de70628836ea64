//! The registers and instructions. A cost counts accesses to memory.

burg_codegen::machine! {
    name INDEXED;
    registers {
        class byte: i8 = [b, a];
        class word: i16 = [b + a, x, y, u];
        class index = [x, y, u, s];
        reserved [s];
        spelling "{}" [b_a = d];
    }
    let D = b_a;

    rule number  = Const.i16(n)                     => "{n}";
    rule number  = Addr(s)                          => "{s}";
    rule addr    = number;
    rule addr    = p: index                         => "0({p})";
    rule addr    = Add(p: index, n: number)         => "{n}({p})";
    rule addr    = Slot(s)                          => "{s}({s:base})";
    rule mem     = Load(p: addr)                    => "{p}", cost 1;
    rule imm     = Const(n)                         => "#{n}";
    rule imm     = Addr(s)                          => "#{s}";
    rule operand = mem | imm;

    for (T, R, size) in [(i8, byte, "b"), (i16, word, "")] {
        inst d: R   = Move.T(r: R)                  => "tfr {d},{r}";
        inst d: R   = Move.T(v: operand)            => "ld{size} {d},{v}";
        inst d: mem = Move.T(r: R)                  => "st{size} {r},{d}";
        for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "lo"), (GeU, "hs")] {
            rule cond = Op.T(r: R, v: operand)      => "{cc}", setup "cmp{size} {r},{v}", cost 1;
        }
    }
    inst d: index = Slot(s)                         => "lea {d},{s}({s:base})";
    inst d: index = Add.i16(p: index, n: number)    => "lea {d},{n}({p})";
    inst d: D     = Zext.i8.i16(d)                  => "ldb a,#0";

    for (Op, op) in [(Add, "add"), (Sub, "sub")] {
        inst d: D = Op.i16(d, v: operand)           => "{op} d,{v}";
    }
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Or, "or"), (Xor, "eor")] {
        inst d: byte = Op.i8(d, v: operand)         => "{op}b {d},{v}";
    }
    inst d: byte = Shr.i8(d, 1)                     => "lsr {d}";
    inst d: D    = Shr.i16(d, 1)                    => "lsr a; ror b", cost 2;

    inst Branch(c: cond)                            => "b{c} {target}";
    inst Jump                                       => "jmp {target}";
    inst JumpTo(p: addr)                            => "jmp {p}";
    inst Call(f: addr)                              => "jsr {f}";
    inst Return                                     => "rts";
    inst Trap                                       => "trap";
}
