//! The registers and instructions of RV64GC. The assembler chooses the compressed forms.
//!
//! `t6` is the templates' own. An `i32` in a register is always extended by its sign, as the
//! word instructions leave it, so it can be compared and widened as it stands.

use burg_codegen::ir::Order::{self, AcqRel, Acquire, Release, SeqCst};

burg_codegen::machine! {
    name RV64;
    longest 32;
    registers {
        // Compressed instructions can name a0 to a5, s0 and s1.
        class reg: i8 | i16 | i32 | i64 = [a5, a4, a3, a2, a1, a0, a6, a7, t0..t5, s0..s11];
        class freg: f32 | f64 = [fa5, fa4, fa3, fa2, fa1, fa0, fa6, fa7, ft0..ft11, fs0..fs11];
        class transient = [t1..t5];
        reserved [t6, sp, ra];
    }
    let WORDS = [(i32, "w", 31), (i64, "", 63)];
    let FLOATS = [(f32, "s", "w", i32), (f64, "d", "d", i64)];

    // Operands. A `low` is one of which only the low 32 bits count.
    rule zero = Const.(i8 | i16 | i32 | i64)(0)        => "zero";
    rule simm = Const(n in -2048..=2047)               => "{n}";
    rule rz   = reg | zero;
    rule low  = Trunc.i64.i32(a: reg)                  => "{a}";
    rule low  = Widen.(i8 | i16).i32(a: reg)           => "{a}";
    rule low  = rz;
    rule near = Addr(s)                                => "{s}";
    rule near = PicAddr(s)                             => "{s}";
    rule addr = b: reg                                 => "0({b})";
    rule addr = Add(b: reg, n: simm)                   => "{n}({b})";
    rule addr = Slot(s)                                => "{s}({s:base})";
    rule addr = s: near                                => "%pcrel_lo({label})(t6)", setup "{label}:; auipc t6,%pcrel_hi({s})", cost 1;

    // Constants and addresses.
    inst d: reg = Move.(i8 | i16 | i32 | i64)(a: reg)  => "mv {d},{a}";
    inst d: reg = Const.(i8 | i16 | i32 | i64)(n)      => "li {d},{n}", cost steps_for(n);
    inst d: reg = Move.i64(s: near)                    => "lla {d},{s}", cost 2;
    inst d: reg = Slot(s)                              => "addi {d},{s:base},{s}";

    // Loads and stores.
    for (T, load, store) in [(i8, "lbu", "sb"), (i16, "lhu", "sh"), (i32, "lw", "sw"), (i64, "ld", "sd")] {
        inst d: reg = Load.T(a: addr)                  => "{load} {d},{a}";
        inst Store.T(a: addr, v: low)                  => "{store} {v},{a}";
    }

    // Changes of width.
    for (T, s, spare) in [(i8, "b", 56), (i16, "h", 48)] {
        inst d: reg = Sext.(i32 | i64)(Load.T(a: addr)) => "l{s} {d},{a}";
        inst d: reg = Zext.(i32 | i64)(Load.T(a: addr)) => "l{s}u {d},{a}";
        inst d: reg = Sext.T.(i32 | i64)(a: reg)       => "slli {d},{a},{spare}; srai {d},{d},{spare}", cost 2;
        inst d: reg = Widen.T.i32(a: reg)              => "sext.w {d},{a}";
    }
    inst d: reg = Zext.i8.(i32 | i64)(a: reg)          => "andi {d},{a},0xff";
    inst d: reg = Zext.i16.(i32 | i64)(a: reg)         => "slli {d},{a},48; srli {d},{d},48", cost 2;
    inst d: reg = Zext.i32.i64(a: low)                 => "slli {d},{a},32; srli {d},{d},32", cost 2;
    inst d: reg = Zext.i64(Load.i32(a: addr))          => "lwu {d},{a}";
    inst d: reg = Sext.i32.i64(a: reg)                 => copy;
    inst d: reg = Trunc.i64.i32(a: reg)                => "sext.w {d},{a}";
    inst d: reg = Trunc.i64.i32(Shr(a: reg, 32))       => "srai {d},{a},32";
    inst d: reg = Trunc.i64.i32(Shr(a: reg, Const(n in 33..=63))) => "srli {d},{a},{n}";
    inst d: reg = Trunc.i64.i32(Sar(a: reg, Const(n in 32..=63))) => "srai {d},{a},{n}";
    inst d: reg = Shl.i64(Zext.i32.i64(a: low), Const(n in 1..=31))
                                                       => "slli {d},{a},32; srli {d},{d},{back}", let back = 32 - n, cost 2;

    // Arithmetic, logic and shifts.
    for (Op, op) in [(And, "and"), (Or, "or"), (Xor, "xor")] {
        inst d: reg = Op.(i8 | i16 | i32 | i64)(a: reg, n: simm) => "{op}i {d},{a},{n}";
        inst d: reg = Op.(i8 | i16 | i32 | i64)(a: reg, b: reg)  => "{op} {d},{a},{b}";
    }
    inst d: reg = Not.(i8 | i16 | i32 | i64)(a: reg)   => "not {d},{a}";
    for (T, w, top) in WORDS {
        inst d: reg = Add.T(a: low, n: simm)           => "addi{w} {d},{a},{n}";
        inst d: reg = Neg.T(a: low)                    => "neg{w} {d},{a}";
        for (Op, op, time) in [
            (Add, "add", 1), (Sub, "sub", 1), (Mul, "mul", 3),
            (Div, "div", 20), (DivU, "divu", 20), (Rem, "rem", 20), (RemU, "remu", 20),
        ] {
            inst d: reg = Op.T(a: low, b: low)         => "{op}{w} {d},{a},{b}", cost time;
        }
        for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
            inst d: reg = Op.T(a: low, Const(n in 0..=top)) => "{op}i{w} {d},{a},{n}";
            inst d: reg = Op.T(a: low, n: low)              => "{op}{w} {d},{a},{n}";
            inst d: reg = Op.T(a: low, And(n: low, top))    => "{op}{w} {d},{a},{n}";
        }
    }
    inst d: reg = MulHi.i64(a: reg, b: reg)            => "mulh {d},{a},{b}", cost 3;
    inst d: reg = MulHiU.i64(a: reg, b: reg)           => "mulhu {d},{a},{b}", cost 3;
    inst d: reg = MulHi.i32(a: reg, b: reg)            => "mul {d},{a},{b}; srai {d},{d},32", cost 4;
    inst d: reg = MulHiU.i32(a: low, b: low)           => "slli t6,{a},32; slli {d},{b},32; mulhu {d},t6,{d}; srai {d},{d},32", cost 6;

    // Comparisons.
    let megabyte = 0xffff0;
    for (T, _w, _top) in WORDS {
        for (Op, cc) in [
            (Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge"),
            (LtU, "ltu"), (LeU, "leu"), (GtU, "gtu"), (GeU, "geu"),
        ] {
            inst Branch(Op.T(a: reg, b: rz))           => "b{cc} {a},{b},{target}", reach megabyte;
        }
        for (Op, u) in [(Lt, ""), (LtU, "u")] {
            inst d: reg = Zext.(i32 | i64)(Op.T(a: reg, n: simm)) => "slti{u} {d},{a},{n}";
            inst d: reg = Zext.(i32 | i64)(Op.T(a: rz, b: reg))   => "slt{u} {d},{a},{b}";
        }
        for (Op, set) in [(Eq, "seqz"), (Ne, "snez")] {
            inst d: reg = Zext.(i32 | i64)(Op.T(a: reg, 0))       => "{set} {d},{a}";
            inst d: reg = Zext.(i32 | i64)(Op.T(a: reg, n: simm)) => "xori {d},{a},{n}; {set} {d},{d}", cost 2;
            inst d: reg = Zext.(i32 | i64)(Op.T(a: reg, b: reg))  => "xor {d},{a},{b}; {set} {d},{d}", cost 2;
        }
    }

    // Control. The assembler stretches a branch as far as a `j` goes.
    inst Jump                                          => "j {target}", reach megabyte;
    inst Jump                                          => "jump {target},t6", cost 2;
    inst JumpTo(a: reg)                                => "jr {a}";
    inst JumpTable(i: reg)                             => "lla t6,{table}; slli {t},{i},2; add {t},{t},t6; lw {t},0({t}); add t6,t6,{t}; jr t6",
        scratch t: reg, entries ".word {target}-{table}", cost 7;
    rule callee = GotAddr(f)                           => "{f}@plt";
    rule callee = near;
    inst Call(f: callee)                               => "call {f}";
    inst Call(f: reg)                                  => "jalr {f}";
    inst TailCall(f: callee)                           => "tail {f}";
    inst TailCall(f: transient)                        => "jr {f}";
    inst Return                                        => "ret";
    inst Trap                                          => "ebreak";

    // Shared objects, threads and atomics.
    inst d: reg = GotAddr(s)                           => "{label}:; auipc {d},%got_pcrel_hi({s}); ld {d},%pcrel_lo({label})({d})", cost 2;
    inst d: reg = TlsAddr(s)                           => "lui {d},%tprel_hi({s}); add {d},{d},tp,%tprel_add({s}); addi {d},{d},%tprel_lo({s})", cost 3;
    inst d: reg = GotTlsAddr(s)                        => "la.tls.ie {d},{s}; add {d},{d},tp", cost 3;
    inst Call(TlsLookup(s))                            => "la.tls.gd a0,{s}; call __tls_get_addr@plt";
    for (T, s) in [(i32, "w"), (i64, "d")] {
        inst d: reg = Cas.T(a: reg, old: rz, new: low) => "1:; lr.{s}{aq} {d},({a}); bne {d},{old},2f"
                                                          "sc.{s}{rl} t6,{new},({a}); bnez t6,1b; 2:", early, cost 10,
            let aq = bits(order.acquires(), order == SeqCst), let rl = bits(false, order.releases());
        for (Op, op) in [(Swap, "swap"), (FetchAdd, "add"), (FetchAnd, "and"), (FetchOr, "or"), (FetchXor, "xor")] {
            inst d: reg = Op.T(a: reg, v: low)         => "amo{op}.{s}{both} {d},{v},({a})", cost 10,
                let both = bits(order.acquires(), order.releases());
        }
    }
    inst Fence                                         => "{fence}", let fence = fence(order), cost 10;

    // Floats.
    inst d: freg = FloatCast.f32.f64(a: freg)          => "fcvt.d.s {d},{a}";
    inst d: freg = FloatCast.f64.f32(a: freg)          => "fcvt.s.d {d},{a}";
    for (T, s, size, I) in FLOATS {
        inst d: freg = Load.T(a: addr)                 => "fl{size} {d},{a}";
        inst Store.T(a: addr, v: freg)                 => "fs{size} {v},{a}";
        inst d: freg = Const.T(0)                      => "fmv.{size}.x {d},zero";
        inst d: freg = Bitcast.I.T(a: low)             => "fmv.{size}.x {d},{a}";
        inst d: reg  = Bitcast.T.I(a: freg)            => "fmv.x.{size} {d},{a}";
        for (Op, op) in [(Move, "fmv"), (Neg, "fneg"), (Abs, "fabs"), (Sqrt, "fsqrt")] {
            inst d: freg = Op.T(a: freg)               => "{op}.{s} {d},{a}";
        }
        for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
            inst d: freg = Op.T(a: freg, b: freg)      => "{op}.{s} {d},{a},{b}", cost 2;
        }
        for (From, To, W, int) in [
            (ToFloat, ToInt, i32, "w"), (ToFloatU, ToIntU, i32, "wu"),
            (ToFloat, ToInt, i64, "l"), (ToFloatU, ToIntU, i64, "lu"),
        ] {
            inst d: freg = From.W.T(a: reg)            => "fcvt.{s}.{int} {d},{a}", cost 2;
            inst d: reg  = To.T.W(a: freg)             => "fcvt.{int}.{s} {d},{a},rtz", cost 2;
        }
        for (Op, op) in [(Eq, "feq"), (Lt, "flt"), (Le, "fle")] {
            inst d: reg = Zext.(i32 | i64)(Op.T(a: freg, b: freg)) => "{op}.{s} {d},{a},{b}";
            inst Branch(Op.T(a: freg, b: freg))        => "{op}.{s} t6,{a},{b}; bnez t6,{target}", reach megabyte, cost 2;
            inst Unless(Op.T(a: freg, b: freg))        => "{op}.{s} t6,{a},{b}; beqz t6,{target}", reach megabyte, cost 2;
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
