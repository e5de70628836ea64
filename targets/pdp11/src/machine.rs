//! The registers and instructions of the PDP-11, with the extended instruction set and the FP11.
//!
//! The floating-point unit stays in double precision, with 16-bit integers. An accumulator holds
//! an `f32` as the `f64` of the same value.

burg_codegen::machine! {
    name PDP11;
    longest 6;
    registers {
        class reg: i8 | i16 = [r0..r5];
        class freg: f32 | f64 = [ac0..ac3];
        class odd = [r1, r3, r5];
        reserved [sp];
    }
    let SIZES = [(i8, "b"), (i16, "")];

    // Addressing modes.
    rule disp   = Const.i16(n)                      => "{n}";
    rule disp   = Addr(s)                           => "{s}";
    rule direct = Add(Add(b: reg, Addr(s)), Const(n)) => "{s}{n:+}({b})";
    rule direct = Add(b: reg, n: disp)              => "{n}({b})";
    rule direct = b: reg                            => "({b})";
    rule direct = Slot(s)                           => "{s}({s:base})";
    rule direct = Addr(s)                           => "{s}";
    rule addr   = direct;
    rule addr   = Load(a: direct)                   => "*{a}";
    rule addr   = Const(n)                          => "*${n}";
    rule mem    = Load(a: addr)                     => "{a}";
    rule mem    = Load(b: reg)                      => "({b})+", then b += size;
    rule mem    = Load(b: reg)                      => "-({b})", first b -= size;
    rule imm    = Const.(i8 | i16)(n)               => "${n}";
    rule imm    = Addr(s)                           => "${s}";
    rule dst    = reg | mem;
    rule src    = reg | mem | imm;

    // Moves. A byte that moves to a register brings its sign.
    for (T, b) in SIZES {
        inst d: dst = Const.T(0)                    => "clr{b} {d}",        sets sign;
        inst d: dst = Move.T(a: src)                => "mov{b} {a},{d}",    sets sign;
    }
    inst d: reg = Sext.i8.i16(a: src)               => "movb {a},{d}",      sets sign;
    inst d: reg = Zext.i8.i16(d)                    => "bic $-256,{d}",     sets sign;
    inst d: reg = Zext.i8.i16(a: mem)               => "movb {a},{d}; bic $-256,{d}", cost 2, sets sign;
    inst d: reg = Slot(s)                           => "mov {s:base},{d}; add ${s},{d}", cost 2;
    inst Push.i16(0)                                => "clr -(sp)";
    inst Push.i16(a: src)                           => "mov {a},-(sp)";

    // Arithmetic. After an overflow the signed branches go by the true result, not the stored one.
    for (T, b) in SIZES {
        inst d: dst = Add.T(d, 1)                   => "inc{b} {d}",        sets zero;
        inst d: dst = Add.T(d, -1)                  => "dec{b} {d}",        sets zero;
        inst d: dst = Neg.T(d)                      => "neg{b} {d}",        sets zero;
    }
    inst d: dst = Add.i16(d, a: src)                => "add {a},{d}",       sets zero;
    inst d: dst = Sub.i16(d, a: src)                => "sub {a},{d}",       sets zero;

    // An odd register takes the low word of a product. An even one starts a pair, high word first,
    // which holds a whole product or a dividend; a division leaves its quotient and remainder there.
    inst d: odd = Mul.i16(d, a: src)                => "mul {a},{d}",       cost 3;
    inst lo: r1, hi: r0 = MulWide.i16(hi, a: src)   => "mul {a},r0",        cost 3;
    inst q: r0, r: r1 = DivRem.i16(r, b: src)       => "tst r1; sxt r0; div {b},r0", cost 6;
    inst d: r0  = DivU.i16(a: r1, Const(n in 2..=0x7fff)) => "clr r0; div ${n},r0", clobbers [r1], early, cost 5;
    inst d: r1  = RemU.i16(d, Const(n in 2..=0x7fff))     => "clr r0; div ${n},r0", clobbers [r0], cost 5;

    // Logic. There is no and: `bic` clears the bits of its mask.
    rule inverted = Const.(i8 | i16)(n)             => "${m}", let m = !n;
    rule inverted = Not(a: src)                     => "{a}";
    for (T, b) in SIZES {
        inst d: dst = Not.T(d)                      => "com{b} {d}",        sets sign;
        inst d: dst = Or.T(d, a: src)               => "bis{b} {a},{d}",    sets sign;
        inst d: dst = And.T(d, a: inverted)         => "bic{b} {a},{d}",    sets sign;
        inst d: dst = And.T(d, a: src)              => "mov{b} {a},{t}; com {t}; bic{b} {t},{d}",
            scratch t: reg, cost 3, sets sign;
    }
    inst d: dst = Xor.i16(d, a: reg)                => "xor {a},{d}",       sets sign;
    inst d: dst = Bswap.i16(d)                      => "swab {d}";

    // Shifts. `ash` goes right by a negative count.
    for (T, b) in SIZES {
        inst d: dst = Shl.T(d, 1)                   => "asl{b} {d}",        sets zero;
        inst d: dst = Sar.T(d, 1)                   => "asr{b} {d}",        sets zero;
        inst d: dst = Shr.T(d, 1)                   => "clc; ror{b} {d}",   cost 2, sets zero;
    }
    inst d: reg = Shl.i16(d, n: src)                => "ash {n},{d}",       sets zero;
    inst d: reg = Sar.i16(d, Const(n in 0..=15))    => "ash $-{n},{d}",     sets sign;
    inst d: reg = Sar.i16(d, n: src)                => "mov {n},{t}; neg {t}; ash {t},{d}", scratch t: reg, cost 3;
    inst d: reg = Shr.i16(d, Const(n in 0..=15))    => "ash $-{n},{d}; bic ${high},{d}",
        let high = !(0xffff >> n), cost 2, sets sign;
    inst d: reg = And.i16(Shr(d, Const(n in 0..=15)), Const(mask))
                                                    => "ash $-{n},{d}; bic ${high},{d}",
        let high = !(mask & 0xffff >> n), cost 2, sets sign;
    inst d: r1  = Shr.i16(d, n: src)                => "mov {n},{t}; neg {t}; clr r0; ashc {t},r0",
        scratch t: reg, clobbers [r0], cost 4;

    // Conditions: each sets the condition codes, and gives the letters that test them.
    let ORDERS = [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge")];
    for (T, s) in SIZES {
        for (Op, cc) in ORDERS {
            rule cond = Op.T(a: src, 0)             => "{cc}", setup "tst{s} {a}",     cost 1;
            rule cond = Op.T(a: src, b: src)        => "{cc}", setup "cmp{s} {a},{b}", cost 1;
        }
        for (Op, cc) in [(LtU, "lo"), (LeU, "los"), (GtU, "hi"), (GeU, "his")] {
            rule cond = Op.T(a: src, b: src)        => "{cc}", setup "cmp{s} {a},{b}", cost 1;
        }
        for (Op, cc) in [(Eq, "eq"), (Ne, "ne")] {
            rule cond = Op.T(And(a: src, b: src), 0) => "{cc}", setup "bit{s} {a},{b}", cost 1;
        }
    }
    inst d: dst = Zext.i16(c: cond)                 => "b{c} 1f; clr {d}; br 2f; 1:; mov $1,{d}; 2:", cost 3, sets sign;

    // A comparison sets the carry if the first is the lower, and a move leaves it alone.
    inst d: reg = Zext.i16(LtU.i16(a: src, b: src)) => "cmp {a},{b}; mov $0,{d}; adc {d}", cost 3, sets sign;
    for (Op, op) in [(Add, "adc"), (Sub, "sbc")] {
        inst d: dst = Op.i16(d, Zext(LtU.i16(a: src, b: src))) => "cmp {a},{b}; {op} {d}", cost 2, sets zero;
    }

    // Longs, with each half in a register of its own. `ashc` shifts a pair, high word first.
    for (Op, op, carry) in [(Add, "add", "adc"), (Sub, "sub", "sbc")] {
        inst d: reg + reg = Op.i32(d, a: src + src) => "{op} {a:0},{d:0}; {carry} {d:1}; {op} {a:1},{d:1}", cost 3;
        inst d: reg + reg = Op.i32(d, Zext.i16.i32(a: src)) => "{op} {a},{d:0}; {carry} {d:1}", cost 2;
    }
    inst d: reg + reg = Add.i32(d, Const(n in 1..=0x7fff)) => "add ${n},{d:0}; adc {d:1}", cost 2;
    inst d: reg + reg = Neg.i32(d)                  => "neg {d:1}; neg {d:0}; sbc {d:1}", cost 3;
    inst d: reg + reg = Shl.i32(d, 1)               => "asl {d:0}; rol {d:1}", cost 2;
    inst d: reg + reg = Sar.i32(d, 1)               => "asr {d:1}; ror {d:0}", cost 2;
    inst d: reg + reg = Shr.i32(d, 1)               => "clc; ror {d:1}; ror {d:0}", cost 3;
    inst d: r1 + r0 = Shl.i32(d, Const(n in 2..=15))    => "ashc ${n},r0",  cost 3;
    inst d: r1 + r0 = Sar.i32(d, Const(n in 2..=15))    => "ashc $-{n},r0", cost 3;
    inst d: r1 + r0 = Shr.i32(d, Const(n in 2..=15))    => "ashc $-{n},r0; bic ${high},r0", let high = !(0xffff >> n), cost 4;
    inst d: r1 + r0 = Shl.i32(d, Widen.i16.i32(n: src)) => "ashc {n},r0",   cost 3;
    inst d: r1 + r0 = Sar.i32(d, Widen.i16.i32(n: src)) => "mov {n},{t}; neg {t}; ashc {t},r0", scratch t: reg, cost 5;
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (LtU, "lo"), (LeU, "los"), (GtU, "hi"), (GeU, "his")] {
        rule cond = Op.i32(a: src + src, b: src + src)  => "{cc}", setup "cmp {a:1},{b:1}; bne 3f; cmp {a:0},{b:0}; 3:", cost 3;
    }
    for (Op, cc) in [(Lt, "lt"), (Ge, "ge")] {
        rule cond = Op.i32(a: src + src, b: src + src)  => "{cc}",
            setup "cmp {a:1},{b:1}; bne 3f; cmp {a:0},{b:0}; cln; clv; bhis 3f; sen; 3:", cost 5;
    }

    // Control.
    inst Branch(c: cond)                            => "b{c} {target}",     reach 254;
    inst Jump                                       => "br {target}",       reach 254;
    inst Jump                                       => "jmp {target}";
    inst JumpTo(a: addr)                            => "jmp {a}";
    inst JumpTable(i: reg)                          => "mov {i},{t}; asl {t}; jmp *{table}({t})", scratch t: reg, cost 3;
    inst Call(f: addr) if stack == 0                => "jsr pc,{f}";
    inst Call(f: addr) if stack == 2                => "jsr pc,{f}; tst (sp)+";
    inst Call(f: addr) if stack == 4                => "jsr pc,{f}; cmp (sp)+,(sp)+";
    inst Call(f: addr)                              => "jsr pc,{f}; add ${stack},sp", cost 2;
    inst Return                                     => "rts pc";
    inst Trap                                       => "bpt";

    // Floats. An immediate operand is the first word of one.
    rule real = Const.f64(n in 0x80..=0xffff)       => "${n}";
    rule fdst = freg | mem;
    rule fsrc = freg | mem | real;
    inst d: fdst = Const.f64(0)                     => "clrd {d}";
    inst d: freg = Const.f32(0)                     => "clrd {d}";
    inst d: freg = Move.f64(a: fsrc)                => "ldd {a},{d}";
    inst d: mem  = Move.f64(a: freg)                => "std {a},{d}";
    inst d: freg = Move.f32(a: freg)                => "ldd {a},{d}";
    inst d: freg = Move.f32(a: mem)                 => "ldcfd {a},{d}";
    inst d: mem  = Move.f32(a: freg)                => "stcdf {a},{d}";
    inst Push.f32(a: freg)                          => "stcdf {a},-(sp)";
    inst Push.f64(a: freg)                          => "std {a},-(sp)";
    inst d: freg = FloatCast.f32.f64(a: freg)       => "ldd {a},{d}";
    inst d: freg = FloatCast.f32.f64(a: mem)        => "ldcfd {a},{d}";
    inst d: freg = FloatCast.f64.f32(a: freg)       => "stcdf {a},{d}; ldcfd {d},{d}", cost 2;
    inst d: freg = FloatCast.f32.f64(FloatCast.f64.f32(a: freg)) => "stcdf {a},{d}; ldcfd {d},{d}", cost 2;
    inst d: mem  = FloatCast.f64.f32(a: freg)       => "stcdf {a},{d}";
    inst d: freg = ToFloat.i16.(f32 | f64)(a: src)  => "ldcid {a},{d}";
    inst d: dst  = ToInt.(f32 | f64).i16(a: freg)   => "stcdi {a},{d}";
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (Mul, "mul"), (Div, "div")] {
        inst d: freg = Op.f64(d, a: fsrc)           => "{op}d {a},{d}",     cost 2;
    }
    for (Op, op) in [(Neg, "neg"), (Abs, "abs")] {
        inst d: freg = Op.f32(d)                    => "{op}d {d}";
        inst d: fdst = Op.f64(d)                    => "{op}d {d}";
    }
    for (Op, cc) in ORDERS {
        rule cond = Op.f64(a: fdst, 0)              => "{cc}", setup "tstd {a}; cfcc",     cost 2;
        rule cond = Op.f64(a: fsrc, b: freg)        => "{cc}", setup "cmpd {a},{b}; cfcc", cost 2;
        rule cond = Op.f32(a: freg, b: freg)        => "{cc}", setup "cmpd {a},{b}; cfcc", cost 2;
    }
}
