//! The registers and instructions of the 68020 and the 68881. Costs are words of code, and more for
//! what is slow. The assembler gives each `j..` branch its length.

burg_codegen::machine! {
    name M68020;
    longest 22;
    registers {
        class reg: i8 | i16 | i32 = [d0, d1, a0, a1, d2..d7, a2..a6];
        class freg: f32 | f64 | f80 = [fp0..fp7];
        class data = [d0..d7];
        class areg = [a0..a6, sp];
        class transient = [a0, a1];
        reserved [sp];
        spelling "%{}";
    }
    let SIZES = [(i8, "b"), (i16, "w"), (i32, "l")];

    // Effective addresses.
    rule disp  = Const.i32(n in -0x8000..0x8000)        => "{n}", cost 1;
    rule disp  = Const.i32(n)                           => "{n}", cost 3;
    rule disp  = Addr(s)                                => "{s}", cost 3;
    rule scale = i: reg                                 => "{i}.l";
    rule scale = Sext.i16.i32(i: reg)                   => "{i}.w";
    rule index = scale;
    for (shift, factor) in [(1, "2"), (2, "4"), (3, "8")] {
        rule index = Shl.i32(i: scale, shift)           => "{i}*{factor}";
    }
    rule addr = b: areg                                 => "({b})";
    rule addr = Add(b: areg, n: disp)                   => "{n}({b})";
    rule addr = Add(b: areg, i: index)                  => "({b},{i})",         cost 1;
    rule addr = Add(Add(b: areg, i: index), Const(n))   => "{n}({b},{i})",      cost displacement(n);
    rule addr = Add(Add(b: areg, i: index), Addr(s))    => "{s}({b},{i})",      cost 3;
    rule addr = Slot(s)                                 => "{s}({s:base})",     cost 1;
    rule addr = Add(Slot(s), i: index)                  => "{s}({s:base},{i})", cost 1;
    rule addr = Addr(s)                                 => "{s}",               cost 2;
    rule addr = Add(Addr(s), i: index)                  => "({s},{i})",         cost 3;

    // Operands. An address register cannot give or take a byte.
    let STEPPED = (i8 | i16 | i32 | f32 | f64);
    rule mem  = Load(a: addr)                           => "{a}";
    rule mem  = Load.STEPPED(b: areg)                   => "({b})+", then b += size;
    rule mem  = Load.STEPPED(b: areg)                   => "-({b})", first b -= size;
    rule imm  = Const.(i8 | i16)(n)                     => "#{n}", cost 1;
    rule imm  = Const.i32(n)                            => "#{n}", cost 2;
    rule imm  = Addr(s)                                 => "#{s}", cost 2;
    rule rm   = reg | mem;
    rule dm   = data | mem;
    rule di   = data | imm;
    rule src  = reg | mem | imm;
    rule dsrc = data | mem | imm;

    // Data movement. What goes to an address register is a whole long word, and leaves the flags alone.
    let INTEGERS = (i8 | i16 | i32);
    inst d: data = Const.INTEGERS(0)                    => "moveq #0,{d}",      sets sign;
    inst d: areg = Const.INTEGERS(0)                    => "suba.l {d},{d}",    keeps flags;
    inst d: data = Const.INTEGERS(n in -128..=127)      => "moveq #{n},{d}",    sets sign;
    inst d: areg = Const.INTEGERS(n in -128..=127)      => "movea.w #{n},{d}",  keeps flags, cost 2;
    inst d: areg = Const.i32(n in -0x8000..0x8000)      => "movea.w #{n},{d}",  keeps flags, cost 2;
    for (T, s) in [(i16, "w"), (i32, "l")] {
        inst d: dm   = Move.T(a: src)                   => "move.{s} {a},{d}",  sets sign;
        inst d: areg = Move.T(a: src)                   => "movea.{s} {a},{d}", keeps flags;
    }
    inst d: reg  = Move.i8(a: reg)                      => "move.l {a},{d}";
    inst d: dm   = Move.i8(a: dsrc)                     => "move.b {a},{d}",    sets sign;
    for (T, s) in SIZES {
        inst d: mem = Const.T(0)                        => "clr.{s} {d}",       sets sign;
    }
    inst Push.i32(0)                                    => "clr.l -(%sp)";
    inst Push.i32(Const(n in -0x8000..0x8000))          => "pea {n}.w",         cost 2;
    inst Push.i32(a: src)                               => "move.l {a},-(%sp)";
    inst Push.i32(a: addr)                              => "pea {a}";

    // Extensions.
    inst d: data = Sext.i8.i16(d)                       => "ext.w {d}",         sets sign;
    inst d: data = Sext.i8.i32(d)                       => "extb.l {d}",        sets sign;
    inst d: data = Sext.i16.i32(d)                      => "ext.l {d}",         sets sign;
    inst d: data = Zext.i8.(i16 | i32)(a: dm)           => "moveq #0,{d}; move.b {a},{d}", early, sets zero, cost 2;
    inst d: data = Zext.i16.i32(a: rm)                  => "moveq #0,{d}; move.w {a},{d}", early, sets zero, cost 2;

    // Integer arithmetic. After an overflow the signed conditions go by the true result.
    for (T, s) in SIZES {
        inst d: dm = Add.T(d, Const(n in 1..=8))        => "addq.{s} #{n},{d}", sets zero;
        inst d: dm = Add.T(d, Const(n in -8..=-1))      => "subq.{s} #{m},{d}", let m = -n, sets zero;
        inst d: dm = Neg.T(d)                           => "neg.{s} {d}",       sets zero;
        inst d: data = Shl.T(d, 1)                      => "add.{s} {d},{d}",   sets zero;
    }
    inst d: areg = Add.i32(d, Const(n in 1..=8))        => "addq.l #{n},{d}",   keeps flags;
    inst d: areg = Add.i32(d, Const(n in -8..=-1))      => "subq.l #{m},{d}",   let m = -n, keeps flags;
    for (Op, op) in [(Add, "add"), (Sub, "sub")] {
        for (T, s, S) in [(i8, "b", dsrc), (i16, "w", src), (i32, "l", src)] {
            inst d: data = Op.T(d, a: S)                => "{op}.{s} {a},{d}",  sets zero;
            inst d: mem  = Op.T(d, a: di)               => "{op}.{s} {a},{d}",  sets zero;
        }
        inst d: areg = Op.i32(d, a: src)                => "{op}a.l {a},{d}",   keeps flags;
    }
    inst d: areg = Move.i32(a: addr)                    => "lea {a},{d}",       keeps flags;
    inst d: data = Mul.i16(d, a: dsrc)                  => "muls.w {a},{d}",    cost 3;
    inst d: data = Mul.i32(d, a: dsrc)                  => "muls.l {a},{d}",    sets zero, cost 4;
    for (Extend, Product, Quotient, Both, s) in [(Sext, MulWide, Div, DivRem, "s"), (Zext, MulWideU, DivU, DivRemU, "u")] {
        inst d: data = Mul.i32(Extend.i16.i32(d), Extend.i16.i32(a: dm)) => "mul{s}.w {a},{d}", sets sign, cost 3;
        inst lo: data, hi: data = Product.i32(lo, a: dsrc) => "mul{s}.l {a},{hi}:{lo}", cost 5;
        inst d: data = Quotient.i32(d, a: dsrc)         => "div{s}.l {a},{d}",  sets sign, cost 8;
        inst q: data, r: data = Both.i32(q, a: dsrc)    => "div{s}l.l {a},{r}:{q}", cost 8;
    }

    // Quad words, with each half in a register of its own. The extend bit passes from one to the other.
    for (Op, op) in [(Add, "add"), (Sub, "sub")] {
        inst d: data + data = Op.i64(d, a: src + data)  => "{op}.l {a:0},{d:0}; {op}x.l {a:1},{d:1}", cost 2;
    }
    inst d: data + data = Neg.i64(d)                    => "neg.l {d:0}; negx.l {d:1}",              cost 2;
    inst d: data + data = Shl.i64(d, 1)                 => "add.l {d:0},{d:0}; addx.l {d:1},{d:1}",  cost 2;
    for (Op, op) in [(Shr, "lsr"), (Sar, "asr")] {
        inst d: data + data = Op.i64(d, 1)              => "{op}.l #1,{d:1}; roxr.l #1,{d:0}",       cost 2;
    }

    // Logic. A word operation leaves the upper half of a register as it is.
    for (T, s) in SIZES {
        inst d: dm = Not.T(d)                           => "not.{s} {d}",       sets sign;
        inst d: dm = Xor.T(d, a: di)                    => "eor.{s} {a},{d}",   sets sign;
        for (Op, op) in [(And, "and"), (Or, "or")] {
            inst d: data = Op.T(d, a: dsrc)             => "{op}.{s} {a},{d}",  sets sign;
            inst d: mem  = Op.T(d, a: di)               => "{op}.{s} {a},{d}",  sets sign;
        }
    }
    inst d: data = And.i32(d, Const(n in -0x10000..0))  => "and.w #{m},{d}",    let m = n as u16, cost 2;
    for (Op, op, bit) in [(Or, "or", "bset"), (Xor, "eor", "bchg")] {
        inst d: data = Op.i32(d, Const(n in 0..0x10000))       => "{op}.w #{n},{d}", cost 2;
        inst d: data = Op.i32(d, Const(n)) if is_bit(n)        => "{bit} #{at},{d}", let at = n.trailing_zeros(), cost 2;
        inst d: data = Op.i32(d, Shl(1, n: data))              => "{bit} {n},{d}";
    }

    // Shifts, rotations and bit fields.
    inst d: data = Rol.i32(d, Const(n in 24..=31))      => "ror.l #{m},{d}",    let m = 32 - n, sets sign;
    inst d: data = Rol.i32(d, 16)                       => "swap {d}",          sets sign;
    inst d: data = Shl.i32(d, 16)                       => "swap {d}; clr.w {d}", cost 2;
    inst d: data = Shr.i32(d, 16)                       => "clr.w {d}; swap {d}", sets sign, cost 2;
    inst d: data = Sar.i32(d, 16)                       => "swap {d}; ext.l {d}", sets sign, cost 2;
    inst d: data = Sar.i32(d, 31)                       => "add.l {d},{d}; subx.l {d},{d}", cost 2;
    for (T, s) in SIZES {
        for (Op, op) in [(Shl, "lsl"), (Shr, "lsr"), (Sar, "asr"), (Rol, "rol")] {
            inst d: data = Op.T(d, Const(n in 1..=8))   => "{op}.{s} #{n},{d}", sets sign;
            inst d: data = Op.T(d, n: data)             => "{op}.{s} {n},{d}",  sets sign;
        }
    }
    inst d: data = Bswap.i16(d)                         => "ror.w #8,{d}",      sets sign;
    inst d: data = Bswap.i32(d)                         => "ror.w #8,{d}; swap {d}; ror.w #8,{d}", cost 3;
    inst d: data = Clz.i32(a: data)                     => "bfffo {a}{{#0:#0}},{d}", cost 2;
    inst d: data = Shr.i32(a: data, Const(n in 1..=31)) => "bfextu {a}{{#0:#{size}}},{d}", let size = 32 - n, sets zero, cost 2;
    inst d: data = Sar.i32(a: data, Const(n in 1..=31)) => "bfexts {a}{{#0:#{size}}},{d}", let size = 32 - n, sets sign, cost 2;
    inst d: data = And.i32(a: data, Const(m)) if is_field(m, 0)
        => "bfextu {a}{{#{from}:#{size}}},{d}", let size = m.count_ones(), let from = 32 - size, sets zero, cost 2;
    inst d: data = And.i32(Shr(a: data, Const(at in 1..=31)), Const(m)) if is_field(m, at)
        => "bfextu {a}{{#{from}:#{size}}},{d}", let size = m.count_ones(), let from = 32 - at as u32 - size, sets zero, cost 2;

    // Conditions: each sets the codes, and gives the letters that test them.
    let SIGNED = [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge")];
    let ORDERS = [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge"),
                  (LtU, "cs"), (LeU, "ls"), (GtU, "hi"), (GeU, "cc")];
    for (T, s, R, RM, S) in [(i8, "b", data, dm, dsrc), (i16, "w", data, rm, src), (i32, "l", reg, rm, src)] {
        for (Op, cc) in SIGNED {
            rule cond = Op.T(a: RM, 0)                  => "{cc}", setup "tst.{s} {a}",     cost 1;
        }
        for (Op, cc) in ORDERS {
            rule cond = Op.T(a: R, b: S)                => "{cc}", setup "cmp.{s} {b},{a}", cost 1;
            rule cond = Op.T(a: mem, b: imm)            => "{cc}", setup "cmp.{s} {b},{a}", cost 1;
        }
    }
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne")] {
        for (T, R) in [(i8, dm), (i16, data), (i32, data)] {
            rule cond = Op.T(And(a: R, Const(n)), 0) if is_bit(n) => "{cc}", setup "btst #{at},{a}", let at = n.trailing_zeros(), cost 2;
        }
    }
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (LtU, "cs"), (LeU, "ls"), (GtU, "hi"), (GeU, "cc")] {
        rule cond = Op.i64(a: reg + reg, b: src + src)  => "{cc}", setup "cmp.l {b:1},{a:1}; jne 3f; cmp.l {b:0},{a:0}; 3:", cost 3;
    }
    for (Op, cc) in [(Lt, "lt"), (Ge, "ge")] {
        rule cond = Op.i64(a: src + src, b: src + data) => "{cc}",
            setup "move.l {a:0},{t}; sub.l {b:0},{t}; move.l {a:1},{t}; subx.l {b:1},{t}", scratch t: data, cost 4;
    }

    // The 68881 converts an operand from its format. Its own has 64 bits, and holds the others exactly.
    let FLOATS = [(f32, "s"), (f64, "d"), (f80, "x")];
    rule fsrc = a: freg                                 => ".x {a}";
    rule fsrc = Const.f32(n)                            => ".s #{bits:#x}", let bits = n as u32, cost 2;
    rule fsrc = Const.f64(n)                            => ".d #{n:#x}",    cost 4;
    rule fsrc = Const.f64(n) if single(n).is_some()     => ".s #{bits:#x}", let bits = single(n).unwrap_or(0), cost 2;
    rule fsrc = FloatCast.f32.(f64 | f80)(a: mem)       => ".s {a}";
    rule fsrc = FloatCast.f64.f80(a: mem)               => ".d {a}";
    rule fsrc = FloatCast.f32.(f64 | f80)(a: freg)      => ".x {a}";
    rule fsrc = FloatCast.f64.f80(a: freg)              => ".x {a}";
    for (T, s, F) in [(i8, "b", (f32 | f64 | f80)), (i16, "w", (f32 | f64 | f80)), (i32, "l", (f64 | f80))] {
        rule fsrc = ToFloat.T.F(a: dm)                  => ".{s} {a}";
    }
    for (T, s) in FLOATS {
        rule fsrc = Move.T(a: mem)                      => ".{s} {a}";
        inst d: freg = Move.T(a: freg)                  => "fmove.x {a},{d}",        cost 2;
        inst d: freg = Move.T(a: fsrc)                  => "fmove{a},{d}",           cost 2;
        inst d: mem  = Move.T(a: freg)                  => "fmove.{s} {a},{d}",      cost 2;
        inst Push.T(a: freg)                            => "fmove.{s} {a},-(%sp)",   cost 2;
        inst d: dm   = ToInt.T.i32(a: fsrc)             => "fintrz{a},{t}; fmove.l {t},{d}", scratch t: freg, cost 4;
        for (Op, op) in [(Neg, "fneg"), (Abs, "fabs")] {
            inst d: freg = Op.T(a: fsrc)                => "{op}{a},{d}",            cost 2;
        }
        for (Op, cc) in [(Eq, "eq"), (Ne, "ne")] {
            rule fequal = Op.T(a: freg, b: fsrc)        => "{cc}", setup "fcmp{b},{a}", cost 2;
        }
        for (Op, cc) in [(Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge")] {
            rule forder = Op.T(a: freg, b: fsrc)        => "{cc}", setup "fcmp{b},{a}", cost 2;
        }
    }
    rule fcond = fequal | forder;
    inst d: mem  = Move.f32(a: mem)                     => "move.l {a},{d}";
    inst Push.f32(a: mem)                               => "move.l {a},-(%sp)";
    inst Push.f64(Const(n))                             => "move.l #{low},-(%sp); move.l #{high},-(%sp)", let low = n as i32, let high = n >> 32, cost 6;
    inst d: freg = Bitcast.i32.f32(a: dm)               => "fmove.s {a},{d}",        cost 2;
    inst d: dm   = Bitcast.f32.i32(a: freg)             => "fmove.s {a},{d}",        cost 2;

    // It rounds to another format only on the way out. Rounding twice never harms a single.
    let SINGLE = "fmove.s {d},{t}; fmove.s {t},{d}";
    inst d: freg = FloatCast.(f64 | f80).f32(a: freg)   => "fmove.s {a},{t}; fmove.s {t},{d}", scratch t: data, cost 4;
    inst d: mem  = FloatCast.(f64 | f80).f32(a: freg)   => "fmove.s {a},{d}",        cost 2;
    inst d: freg = FloatCast.f80.f64(a: freg)           => "fmove.d {a},-(%sp); fmove.d (%sp)+,{d}", cost 4;
    inst d: mem  = FloatCast.f80.f64(a: freg)           => "fmove.d {a},{d}",        cost 2;
    inst Push.f64(FloatCast.f80.f64(a: freg))           => "fmove.d {a},-(%sp)",     cost 2;
    for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
        inst d: freg = Op.f80(d, a: fsrc)               => "{op}{a},{d}",            cost 2;
        inst d: fp0  = Op.f64(d, a: fp1)                => "bsr.l __burg_{op}",      cost 8;
        inst d: freg = Op.f32(d, a: fsrc)               => "{op}{a},{d}" SINGLE,     scratch t: data, cost 6;
    }
    inst d: freg = Sqrt.f80(a: fsrc)                    => "fsqrt{a},{d}",           cost 2;
    inst d: fp0  = Sqrt.f64(d)                          => "bsr.l __burg_fsqrt",     cost 8;
    inst d: freg = Sqrt.f32(a: fsrc)                    => "fsqrt{a},{d}" SINGLE,    scratch t: data, cost 6;

    // Program control. `scc` gives a byte of ones.
    for (C, f, words) in [(cond, "", 1), (fcond, "f", 2)] {
        inst Branch(c: C)                               => "{f}j{c} {target}",       cost words;
        inst d: data = Zext.i8(c: C)                    => "{f}s{c} {d}; neg.b {d}", cost 2;
        inst d: data = Zext.(i16 | i32)(c: C)           => "{f}s{c} {d}; extb.l {d}; neg.l {d}", sets zero, cost 3;
        inst d: data = Neg.i32(Zext(c: C))              => "{f}s{c} {d}; extb.l {d}", sets sign, cost 2;
    }
    for (Op, op) in [(Add, "sub"), (Sub, "add")] {
        inst d: reg = Op.i32(d, Zext(c: cond))          => "s{c} {t}; extb.l {t}; {op}.l {t},{d}", scratch t: data, cost 3;
    }
    inst Unless(c: forder)                              => "fjn{c} {target}",        cost 2;
    inst Jump                                           => "jra {target}";
    inst JumpTo(a: addr)                                => "jmp {a}";
    inst JumpTable(i: reg)                              => "move.w {table}(%pc,{i}.l*2),{t}; jmp 2(%pc,{t}.w); {table}:",
        scratch t: data, entries ".word {target}-{table}", reach 0x7fff, cost 4;
    inst JumpTable(i: reg)                              => "move.l {table}(%pc,{i}.l*4),{t}; jmp 2(%pc,{t}.l); {table}:",
        scratch t: data, entries ".long {target}-{table}", cost 5;
    inst Trap                                           => "trap #7";

    rule callee = Addr(f)                               => "jbsr {f}";
    rule callee = PicAddr(f)                            => "bsr.l {f}";
    rule callee = GotAddr(f)                            => "bsr.l {f}@PLTPC";
    rule callee = f: addr                               => "jsr {f}";
    inst Call(f: callee) if stack == 0                  => "{f}";
    inst Call(f: callee) if stack <= 8                  => "{f}; addq.l #{stack},%sp",  cost 2;
    inst Call(f: callee)                                => "{f}; lea {stack}(%sp),%sp", cost 3;
    inst TailCall(Addr(f))                              => "jra {f}";
    inst TailCall(PicAddr(f))                           => "bra.l {f}";
    inst TailCall(GotAddr(f))                           => "bra.l {f}@PLTPC";
    inst TailCall(f: transient)                         => "jmp ({f})";
    inst Return                                         => "rts";

    // Shared objects, threads and atomics. The program counter reaches the whole offset table.
    let THREAD = "bsr.l __m68k_read_tp@PLTPC";
    let TABLE = "lea (_GLOBAL_OFFSET_TABLE_@GOTPC,%pc),%a1";
    inst d: areg = PicAddr(s)                           => "lea ({s},%pc),{d}",         keeps flags, cost 4;
    inst Push.i32(PicAddr(s))                           => "pea ({s},%pc)",             cost 4;
    inst d: reg  = GotAddr(s)                           => "move.l ({s}@GOTPC,%pc),{d}", cost 4;
    inst d: a0   = TlsAddr(s)                           => THREAD "adda.l #{s}@TLSLE,{d}", clobbers [d0, d1, a1], cost 8;
    inst d: a0   = GotTlsAddr(s)                        => THREAD TABLE "adda.l {s}@TLSIE(%a1),{d}", clobbers [d0, d1, a1], cost 12;
    inst Call(TlsLookup(s))                             => TABLE "pea {s}@TLSGD(%a1); bsr.l __tls_get_addr@PLTPC; addq.l #4,%sp";
    for (T, s) in SIZES {
        inst d: data = AtomicLoad.T(a: addr)            => "move.{s} {a},{d}";
        inst AtomicStore.T(a: addr, v: di)              => "move.{s} {v},{a}";
        inst d: data = Cas.T(a: addr, d, new: data)     => "cas.{s} {d},{new},{a}",     cost 4;
    }
    inst Fence                                          => "", keeps flags;
}

/// The words of an indexed address with this displacement.
fn displacement(n: i64) -> u32 {
    1 + u32::from(i8::try_from(n).is_err()) + u32::from(i16::try_from(n).is_err())
}

fn is_bit(n: i64) -> bool {
    (n as u32).is_power_of_two()
}

/// Whether the mask is a run of low bits that still fits in a register when it starts at that bit.
fn is_field(mask: i64, at: i64) -> bool {
    mask > 0 && mask & (mask + 1) == 0 && at + i64::from(mask.count_ones()) <= 32
}

/// The single that has the value of a double, if there is one.
fn single(bits: i64) -> Option<u32> {
    let double = f64::from_bits(bits as u64);
    (f64::from(double as f32) == double).then_some((double as f32).to_bits())
}
