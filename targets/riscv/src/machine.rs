//! The registers and instructions of RV64GC, and of RV32I and RV32E with their extensions. The
//! assembler chooses the compressed forms.
//!
//! `{tmp}` is the templates' own register. On RV64 an `i32` in a register is always extended by its
//! sign, as the word instructions leave it, so it can be compared and widened as it stands.

use burg_codegen::ir::Order::{self, AcqRel, Acquire, Release, SeqCst};

burg_codegen::machine! {
    name RV64 | RV32I | RV32IM | RV32IMA | RV32E | RV32EM;
    let RV32 = RV32I | RV32IM | RV32IMA | RV32E | RV32EM;
    let M = RV64 | RV32IM | RV32IMA | RV32EM;
    let A = RV64 | RV32IMA;
    longest 32;

    // Compressed instructions can name a0 to a5, s0 and s1, so those come first.
    only RV64 {
        registers {
            class reg: i8 | i16 | i32 | i64 = [a5, a4, a3, a2, a1, a0, a6, a7, t0..t5, s0..s11];
            class freg: f32 | f64 = [fa5, fa4, fa3, fa2, fa1, fa0, fa6, fa7, ft0..ft11, fs0..fs11];
            class transient = [t1..t5];
            reserved [t6, sp, ra];
        }
        let tmp = "t6";
        let XLEN = i64;
        let WORD = (i32 | i64);
        let INT = (i8 | i16 | i32 | i64);
        let WORDS = [(i32, "w", "w", 31), (i64, "", "d", 63)];
        let NARROW = [(i8, "b", 56), (i16, "h", 48)];
    }
    only RV32I | RV32IM | RV32IMA {
        registers {
            class reg: i8 | i16 | i32 = [a5, a4, a3, a2, a1, a0, a6, a7, t0, t2..t6, s0..s11];
            class transient = [t2..t6];
        }
    }
    only RV32E | RV32EM {
        registers {
            class reg: i8 | i16 | i32 = [a5, a4, a3, a2, a1, a0, t0, t2, s0, s1];
            class transient = [t2];
        }
    }
    only RV32 {
        registers { reserved [t1, sp, ra]; }
        let tmp = "t1";
        let XLEN = i32;
        let WORD = i32;
        let INT = (i8 | i16 | i32);
        let WORDS = [(i32, "", "w", 31)];
        let NARROW = [(i8, "b", 24), (i16, "h", 16)];
    }

    // Operands. A `low` is one of which only the low 32 bits count.
    rule zero = Const.INT(0)                           => "zero";
    rule simm = Const(n in -2048..=2047)               => "{n}";
    rule rz   = reg | zero;
    rule low  = rz;
    rule near = Addr(s)                                => "{s}";
    rule addr = b: reg                                 => "0({b})";
    rule addr = Add(b: reg, n: simm)                   => "{n}({b})";
    rule addr = Slot(s)                                => "{s}({s:base})";

    // Constants and addresses.
    inst d: reg = Move.INT(a: reg)                     => "mv {d},{a}";
    inst d: reg = Const.INT(n)                         => "li {d},{n}", cost steps_for(n);
    inst d: reg = Slot(s)                              => "addi {d},{s:base},{s}";
    only RV32 {
        rule addr = s: near                            => "%lo({s})(t1)", setup "lui t1,%hi({s})", cost 1;
        inst d: reg = Move.i32(s: near)                => "lui {d},%hi({s}); addi {d},{d},%lo({s})", cost 2;
    }
    only RV64 {
        rule near = PicAddr(s)                         => "{s}";
        rule addr = s: near                            => "%pcrel_lo({label})(t6)", setup "{label}:; auipc t6,%pcrel_hi({s})", cost 1;
        inst d: reg = Move.i64(s: near)                => "lla {d},{s}", cost 2;
    }

    // Loads, stores and changes of width.
    for (T, _w, s, _top) in WORDS {
        inst d: reg = Load.T(a: addr)                  => "l{s} {d},{a}";
        inst Store.T(a: addr, v: low)                  => "s{s} {v},{a}";
    }
    inst d: reg = Zext.i8.WORD(a: reg)                 => "andi {d},{a},0xff";
    for (T, s, spare) in NARROW {
        inst d: reg = Load.T(a: addr)                  => "l{s}u {d},{a}";
        inst Store.T(a: addr, v: low)                  => "s{s} {v},{a}";
        inst d: reg = Sext.WORD(Load.T(a: addr))       => "l{s} {d},{a}";
        inst d: reg = Zext.WORD(Load.T(a: addr))       => "l{s}u {d},{a}";
        inst d: reg = Sext.T.WORD(a: reg)              => "slli {d},{a},{spare}; srai {d},{d},{spare}", cost 2;
    }
    only RV32 {
        inst d: reg = Zext.i16.i32(a: reg)             => "slli {d},{a},16; srli {d},{d},16", cost 2;
    }

    // Arithmetic, logic and shifts.
    for (Op, op) in [(And, "and"), (Or, "or"), (Xor, "xor")] {
        inst d: reg = Op.INT(a: reg, n: simm)          => "{op}i {d},{a},{n}";
        inst d: reg = Op.INT(a: reg, b: reg)           => "{op} {d},{a},{b}";
    }
    inst d: reg = Not.INT(a: reg)                      => "not {d},{a}";
    for (T, w, _s, top) in WORDS {
        inst d: reg = Add.T(a: low, n: simm)           => "addi{w} {d},{a},{n}";
        inst d: reg = Neg.T(a: low)                    => "neg{w} {d},{a}";
        inst d: reg = Add.T(a: low, b: low)            => "add{w} {d},{a},{b}";
        inst d: reg = Sub.T(a: low, b: low)            => "sub{w} {d},{a},{b}";
        for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
            inst d: reg = Op.T(a: low, Const(n in 0..=top)) => "{op}i{w} {d},{a},{n}";
            inst d: reg = Op.T(a: low, n: low)              => "{op}{w} {d},{a},{n}";
            inst d: reg = Op.T(a: low, And(n: low, top))    => "{op}{w} {d},{a},{n}";
        }
    }
    only M {
        for (T, w, _s, _top) in WORDS {
            for (Op, op, time) in [(Mul, "mul", 3), (Div, "div", 20), (DivU, "divu", 20), (Rem, "rem", 20), (RemU, "remu", 20)] {
                inst d: reg = Op.T(a: low, b: low)     => "{op}{w} {d},{a},{b}", cost time;
            }
        }
        inst d: reg = MulHi.XLEN(a: reg, b: reg)       => "mulh {d},{a},{b}", cost 3;
        inst d: reg = MulHiU.XLEN(a: reg, b: reg)      => "mulhu {d},{a},{b}", cost 3;
    }

    // Comparisons.
    let megabyte = 0xffff0;
    for (T, _w, _s, _top) in WORDS {
        for (Op, cc) in [
            (Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge"),
            (LtU, "ltu"), (LeU, "leu"), (GtU, "gtu"), (GeU, "geu"),
        ] {
            inst Branch(Op.T(a: reg, b: rz))           => "b{cc} {a},{b},{target}", reach megabyte;
        }
        for (Op, u) in [(Lt, ""), (LtU, "u")] {
            inst d: reg = Zext.WORD(Op.T(a: reg, n: simm)) => "slti{u} {d},{a},{n}";
            inst d: reg = Zext.WORD(Op.T(a: rz, b: reg))   => "slt{u} {d},{a},{b}";
        }
        for (Op, set) in [(Eq, "seqz"), (Ne, "snez")] {
            inst d: reg = Zext.WORD(Op.T(a: reg, 0))       => "{set} {d},{a}";
            inst d: reg = Zext.WORD(Op.T(a: reg, n: simm)) => "xori {d},{a},{n}; {set} {d},{d}", cost 2;
            inst d: reg = Zext.WORD(Op.T(a: reg, b: reg))  => "xor {d},{a},{b}; {set} {d},{d}", cost 2;
        }
    }

    // Control. The assembler stretches a branch as far as a `j` goes.
    inst Jump                                          => "j {target}", reach megabyte;
    inst Jump                                          => "jump {target},{tmp}", cost 2;
    inst JumpTo(a: reg)                                => "jr {a}";
    rule callee = near;
    inst Call(f: callee)                               => "call {f}";
    inst Call(f: reg)                                  => "jalr {f}";
    inst TailCall(f: callee)                           => "tail {f}";
    inst TailCall(f: transient)                        => "jr {f}";
    inst Return                                        => "ret";
    inst Trap                                          => "ebreak";
    only RV32 {
        inst JumpTable(i: reg)                         => "slli {t},{i},2; lui t1,%hi({table}); add {t},{t},t1; lw {t},%lo({table})({t}); jr {t}",
            scratch t: reg, cost 5;
    }
    only RV64 {
        inst JumpTable(i: reg)                         => "lla t6,{table}; slli {t},{i},2; add {t},{t},t6; lw {t},0({t}); add t6,t6,{t}; jr t6",
            scratch t: reg, entries ".word {target}-{table}", cost 7;
    }

    // Atomics.
    only A {
        for (T, _w, s, _top) in WORDS {
            inst d: reg = Cas.T(a: reg, old: rz, new: low) => "1:; lr.{s}{aq} {d},({a}); bne {d},{old},2f"
                                                              "sc.{s}{rl} {tmp},{new},({a}); bnez {tmp},1b; 2:", early, cost 10,
                let aq = bits(order.acquires(), order == SeqCst), let rl = bits(false, order.releases());
            for (Op, op) in [(Swap, "swap"), (FetchAdd, "add"), (FetchAnd, "and"), (FetchOr, "or"), (FetchXor, "xor")] {
                inst d: reg = Op.T(a: reg, v: low)     => "amo{op}.{s}{both} {d},{v},({a})", cost 10,
                    let both = bits(order.acquires(), order.releases());
            }
        }
        inst Fence                                     => "{fence}", let fence = fence(order), cost 10;
    }

    only RV64 {
        // Words in longer registers.
        rule low = Trunc.i64.i32(a: reg)               => "{a}";
        rule low = Widen.(i8 | i16).i32(a: reg)        => "{a}";
        inst d: reg = Widen.(i8 | i16).i32(a: reg)     => "sext.w {d},{a}";
        inst d: reg = Zext.i16.(i32 | i64)(a: reg)     => "slli {d},{a},48; srli {d},{d},48", cost 2;
        inst d: reg = Zext.i32.i64(a: low)             => "slli {d},{a},32; srli {d},{d},32", cost 2;
        inst d: reg = Zext.i64(Load.i32(a: addr))      => "lwu {d},{a}";
        inst d: reg = Sext.i32.i64(a: reg)             => copy;
        inst d: reg = Trunc.i64.i32(a: reg)            => "sext.w {d},{a}";
        inst d: reg = Trunc.i64.i32(Shr(a: reg, 32))   => "srai {d},{a},32";
        inst d: reg = Trunc.i64.i32(Shr(a: reg, Const(n in 33..=63))) => "srli {d},{a},{n}";
        inst d: reg = Trunc.i64.i32(Sar(a: reg, Const(n in 32..=63))) => "srai {d},{a},{n}";
        inst d: reg = Shl.i64(Zext.i32.i64(a: low), Const(n in 1..=31))
                                                       => "slli {d},{a},32; srli {d},{d},{back}", let back = 32 - n, cost 2;
        inst d: reg = MulHi.i32(a: reg, b: reg)        => "mul {d},{a},{b}; srai {d},{d},32", cost 4;
        inst d: reg = MulHiU.i32(a: low, b: low)       => "slli t6,{a},32; slli {d},{b},32; mulhu {d},t6,{d}; srai {d},{d},32", cost 6;

        // Shared objects and threads.
        rule callee = GotAddr(f)                       => "{f}@plt";
        inst d: reg = GotAddr(s)                       => "{label}:; auipc {d},%got_pcrel_hi({s}); ld {d},%pcrel_lo({label})({d})", cost 2;
        inst d: reg = TlsAddr(s)                       => "lui {d},%tprel_hi({s}); add {d},{d},tp,%tprel_add({s}); addi {d},{d},%tprel_lo({s})", cost 3;
        inst d: reg = GotTlsAddr(s)                    => "la.tls.ie {d},{s}; add {d},{d},tp", cost 3;
        inst Call(TlsLookup(s))                        => "la.tls.gd a0,{s}; call __tls_get_addr@plt";

        // Floats.
        inst d: freg = FloatCast.f32.f64(a: freg)      => "fcvt.d.s {d},{a}";
        inst d: freg = FloatCast.f64.f32(a: freg)      => "fcvt.s.d {d},{a}";
        for (T, s, size, I) in [(f32, "s", "w", i32), (f64, "d", "d", i64)] {
            inst d: freg = Load.T(a: addr)             => "fl{size} {d},{a}";
            inst Store.T(a: addr, v: freg)             => "fs{size} {v},{a}";
            inst d: freg = Const.T(0)                  => "fmv.{size}.x {d},zero";
            inst d: freg = Bitcast.I.T(a: low)         => "fmv.{size}.x {d},{a}";
            inst d: reg  = Bitcast.T.I(a: freg)        => "fmv.x.{size} {d},{a}";
            for (Op, op) in [(Move, "fmv"), (Neg, "fneg"), (Abs, "fabs"), (Sqrt, "fsqrt")] {
                inst d: freg = Op.T(a: freg)           => "{op}.{s} {d},{a}";
            }
            for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
                inst d: freg = Op.T(a: freg, b: freg)  => "{op}.{s} {d},{a},{b}", cost 2;
            }
            for (From, To, W, int) in [
                (ToFloat, ToInt, i32, "w"), (ToFloatU, ToIntU, i32, "wu"),
                (ToFloat, ToInt, i64, "l"), (ToFloatU, ToIntU, i64, "lu"),
            ] {
                inst d: freg = From.W.T(a: reg)        => "fcvt.{s}.{int} {d},{a}", cost 2;
                inst d: reg  = To.T.W(a: freg)         => "fcvt.{int}.{s} {d},{a},rtz", cost 2;
            }
            for (Op, op) in [(Eq, "feq"), (Lt, "flt"), (Le, "fle")] {
                inst d: reg = Zext.(i32 | i64)(Op.T(a: freg, b: freg)) => "{op}.{s} {d},{a},{b}";
                inst Branch(Op.T(a: freg, b: freg))    => "{op}.{s} t6,{a},{b}; bnez t6,{target}", reach megabyte, cost 2;
                inst Unless(Op.T(a: freg, b: freg))    => "{op}.{s} t6,{a},{b}; beqz t6,{target}", reach megabyte, cost 2;
            }
        }
    }
}

/// About how many instructions `li` takes.
fn steps_for(n: i64) -> u32 {
    match n {
        -2048..=2047 => 1,
        -0x8000_0000..=0x7fff_ffff => 1 + u32::from(n & 0xfff != 0),
        _ => 5,
    }
}

/// The suffix for the ordering bits of an atomic instruction.
fn bits(acquires: bool, releases: bool) -> &'static str {
    ["", ".aq", ".rl", ".aqrl"][usize::from(acquires) + 2 * usize::from(releases)]
}

/// As the psABI's table of atomics has them.
fn fence(order: Order) -> &'static str {
    match order {
        Acquire => "fence r,rw",
        Release => "fence rw,w",
        AcqRel => "fence.tso",
        _ => "fence rw,rw",
    }
}
