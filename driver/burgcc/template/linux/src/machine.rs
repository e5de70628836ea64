//! The registers and instructions. Each `inst` says what an instruction does, and how it is written.
//!
//! Change `registers` first, then `addr`, then a group at a time. What is not declared is made from
//! what is, such as arithmetic on narrow integers. The build fails if something cannot be.

burg_codegen::machine! {
    name CPU;
    registers {
        // In the order in which to use them. A narrow integer lies in the low bits.
        class reg: i8 | i16 | i32 | i64 = [a0..a7, t0..t5, s0..s11];
        class freg: f32 | f64 = [fa0..fa7, ft0..ft11, fs0..fs11];
        // Templates and frames may use t6 for a moment.
        reserved [sp, ra, t6];
    }

    // Operands and addressing modes. A `Slot` is a place in the stack frame.
    rule imm  = Const(n in -2048..=2047)                 => "{n}";
    rule addr = b: reg                                   => "0({b})";
    rule addr = Add(b: reg, n: imm)                      => "{n}({b})";
    rule addr = Slot(s)                                  => "{s}({s:base})";

    // Copies, constants and addresses.
    inst d: reg = Move.i64(a: reg)                       => "mv {d},{a}";
    inst d: reg = Const.(i8 | i16 | i32 | i64)(n)        => "li {d},{n}", cost 2;
    inst d: reg = Addr(s)                                => "lla {d},{s}", cost 2;
    inst d: reg = Slot(s)                                => "addi {d},{s:base},{s}";

    // Loads and stores.
    for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w"), (i64, "d")] {
        inst d: reg = Load.T(a: addr)                    => "l{size} {d},{a}";
        inst Store.T(a: addr, v: reg)                    => "s{size} {v},{a}";
    }

    // Arithmetic, logic and shifts. With two-address instructions, write `Op.i64(d, b: reg)`.
    for (Op, op) in [(Add, "add"), (And, "and"), (Or, "or"), (Xor, "xor")] {
        inst d: reg = Op.i64(a: reg, b: reg)             => "{op} {d},{a},{b}";
        inst d: reg = Op.i64(a: reg, n: imm)             => "{op}i {d},{a},{n}";
    }
    for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
        inst d: reg = Op.i64(a: reg, b: reg)             => "{op} {d},{a},{b}";
        inst d: reg = Op.i64(a: reg, Const(n in 0..=63)) => "{op}i {d},{a},{n}";
    }
    for (Op, op, time) in [
        (Sub, "sub", 1), (Mul, "mul", 3), (MulHi, "mulh", 3), (MulHiU, "mulhu", 3),
        (Div, "div", 20), (DivU, "divu", 20), (Rem, "rem", 20), (RemU, "remu", 20),
    ] {
        inst d: reg = Op.i64(a: reg, b: reg)             => "{op} {d},{a},{b}", cost time;
    }
    inst d: reg = Sext.i32.i64(a: reg)                   => "sext.w {d},{a}";
    inst d: reg = Zext.i64(Lt.i64(a: reg, b: reg))       => "slt {d},{a},{b}";
    inst d: reg = Zext.i64(LtU.i64(a: reg, b: reg))      => "sltu {d},{a},{b}";

    // Control. `longest` is the most bytes that a line takes, which here is an `li`. The assembler
    // stretches a branch as far as a `j` goes. For condition codes, see burgcc's docs/descriptions.md.
    longest 32;
    let megabyte = 0xffff0;
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "ltu"), (GeU, "geu")] {
        inst Branch(Op.i64(a: reg, b: reg))              => "b{cc} {a},{b},{target}", reach megabyte;
    }
    inst Jump                                            => "j {target}", reach megabyte;
    inst Jump                                            => "jump {target},t6", cost 2;
    inst Call(Addr(f))                                   => "call {f}";
    inst Call(f: reg)                                    => "jalr {f}";
    inst Return                                          => "ret";

    // Floats. Without `freg` and these, they are held as integers and computed by library routines.
    for (T, s, size) in [(f32, "s", "w"), (f64, "d", "d")] {
        inst d: freg = Load.T(a: addr)                   => "fl{size} {d},{a}";
        inst Store.T(a: addr, v: freg)                   => "fs{size} {v},{a}";
        for (Op, op) in [(Move, "fmv"), (Neg, "fneg"), (Abs, "fabs"), (Sqrt, "fsqrt")] {
            inst d: freg = Op.T(a: freg)                 => "{op}.{s} {d},{a}";
        }
        for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
            inst d: freg = Op.T(a: freg, b: freg)        => "{op}.{s} {d},{a},{b}", cost 2;
        }
        for (From, To, int) in [(ToFloat, ToInt, "l"), (ToFloatU, ToIntU, "lu")] {
            inst d: freg = From.i64.T(a: reg)            => "fcvt.{s}.{int} {d},{a}", cost 2;
            inst d: reg  = To.T.i64(a: freg)             => "fcvt.{int}.{s} {d},{a},rtz", cost 2;
        }
        for (Op, op) in [(Eq, "feq"), (Lt, "flt"), (Le, "fle")] {
            inst Branch(Op.T(a: freg, b: freg))          => "{op}.{s} t6,{a},{b}; bnez t6,{target}", reach megabyte, cost 2;
            inst Unless(Op.T(a: freg, b: freg))          => "{op}.{s} t6,{a},{b}; beqz t6,{target}", reach megabyte, cost 2;
        }
    }
    inst d: freg = FloatCast.f32.f64(a: freg)            => "fcvt.d.s {d},{a}";
    inst d: freg = FloatCast.f64.f32(a: freg)            => "fcvt.s.d {d},{a}";

    // The rest is optional: delete it until programs run.

    // `__builtin_trap` and computed `goto`.
    inst Trap                                            => "ebreak";
    inst JumpTo(a: reg)                                  => "jr {a}";

    // Position-independent code, for shared objects.
    inst d: reg = PicAddr(s)                             => "lla {d},{s}", cost 2;
    inst d: reg = GotAddr(s)                             => "{label}:; auipc {d},%got_pcrel_hi({s}); ld {d},%pcrel_lo({label})({d})", cost 2;

    // Thread-local variables.
    inst d: reg = TlsAddr(s)                             => "lui {d},%tprel_hi({s}); add {d},{d},tp,%tprel_add({s}); addi {d},{d},%tprel_lo({s})", cost 3;
    inst d: reg = GotTlsAddr(s)                          => "la.tls.ie {d},{s}; add {d},{d},tp", cost 3;
    inst Call(TlsLookup(s))                              => "la.tls.gd a0,{s}; call __tls_get_addr@plt";

    // Atomics, which are all made from compare-and-swap. `lr.w` extends the sign of what it loads.
    for (T, size, extend) in [(i32, "w", "sext.w"), (i64, "d", "mv")] {
        inst d: reg = Cas.T(a: reg, old: reg, new: reg)  => "1:; lr.{size}.aqrl {d},({a}); {extend} t6,{old}; bne {d},t6,2f"
                                                            "sc.{size}.aqrl t6,{new},({a}); bnez t6,1b; 2:", early, cost 10;
    }
    inst Fence                                           => "fence rw,rw", cost 10;
}
