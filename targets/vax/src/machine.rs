//! The registers and instructions of the VAX.
//!
//! The assembler lengthens each branch whose name starts with `j` as far as it has to go.

burg_codegen::machine! {
    name VAX;
    longest 32;
    registers {
        class reg: i8 | i16 | i32 | f32 = [r0..r11];
        class pair: f64 = [r0 + r1, r2 + r3, r4 + r5, r6 + r7, r8 + r9, r10 + r11];
        reserved [ap, fp, sp];
        spelling "%{}";
    }
    let INTEGERS = [(i8, "b"), (i16, "w"), (i32, "l")];
    let FLOATS   = [(f32, "f"), (f64, "d")];

    // Addresses. The assembler would cut an absolute `*$n` to the size of the operand.
    rule disp   = Const.i32(n)                          => "{n}";
    rule disp   = Addr(s)                               => "{s}";
    rule direct = Add(Add(b: reg, Addr(s)), Const(n))   => "{s}{n:+}({b})";
    rule direct = Add(b: reg, n: disp)                  => "{n}({b})";
    rule direct = b: reg                                => "({b})";
    rule direct = Slot(s)                               => "{s}({s:base})";
    rule direct = Addr(s)                               => "{s}";
    rule addr   = direct;
    rule addr   = Load(a: direct)                       => "*{a}";
    rule addr   = Const(n)                              => "{n}";

    // An index counts in units of the operand's size.
    rule by1 = i: reg                                   => "{i}";
    for (by, shift) in [(by2, 1), (by4, 2), (by8, 3)] {
        rule by = Shl(i: reg, shift)                    => "{i}";
    }
    for (indexed, by) in [(bytes, by1), (words, by2), (longs, by4), (quads, by8)] {
        rule indexed = Add(a: addr, i: by)              => "{a}[{i}]";
        rule indexed = Add(Add(b: reg, i: by), n: disp) => "{n}({b})[{i}]";
        rule indexed = Add(Add(i: by, Addr(s)), Const(n)) => "{s}{n:+}[{i}]";
    }

    // Operands. The base of a bit field has no size, so it is neither indexed nor stepped.
    rule plain = Load(a: addr)                          => "{a}";
    rule mem   = Load(a: addr)                          => "{a}";
    for (T, indexed) in [(i8, bytes), (i16, words), (i32, longs), (f32, longs), (f64, quads)] {
        rule mem = Load.T(a: indexed)                   => "{a}";
    }
    rule mem   = Load(b: reg)                           => "({b})+", then b += size;
    rule mem   = Load(b: reg)                           => "-({b})", first b -= size;
    rule imm   = Const.(i8 | i16 | i32)(n)              => "${n}";
    rule imm   = Addr(s)                                => "${s}";
    for (T, s) in FLOATS {
        rule real = Const.T(n) if is_short(n)           => "$0{s}{x}", let x = short(n);
        rule real = Const.T(n) if n & 0x7f80 != 0       => "${n}";
    }
    rule dst   = reg | pair | mem;
    rule src   = reg | pair | mem | imm | real;
    rule base  = reg | plain;

    // Moves. Floats move as integers, which take any bits without a fault.
    for (T, s) in INTEGERS {
        inst d: dst = Const.T(0)                        => "clr{s} {d}",               sets sign;
        inst d: dst = Const.T(n in -63..0)              => "mneg{s} ${m},{d}",         let m = -n, sets sign;
        inst d: dst = Move.T(a: src)                    => "mov{s} {a},{d}",           sets sign;
    }
    for (T, s, bits) in [(f32, "f", "l"), (f64, "d", "q")] {
        inst d: dst = Const.T(0)                        => "clr{s} {d}",               sets sign;
        inst d: dst = Move.T(a: dst)                    => "mov{bits} {a},{d}";
        inst d: dst = Move.T(a: real)                   => "mov{s} {a},{d}",           sets sign;
        inst Push.T(a: dst)                             => "mov{bits} {a},-(%sp)";
        inst Push.T(a: real)                            => "mov{s} {a},-(%sp)";
    }
    inst d: dst = Bitcast.i32.f32(a: dst)               => "movl {a},{d}";
    inst d: dst = Bitcast.f32.i32(a: dst)               => "movl {a},{d}",             sets sign;
    inst Push.i32(a: src)                               => "pushl {a}";

    // Conversions.
    for (From, To, s) in [(i8, i16, "bw"), (i8, i32, "bl"), (i16, i32, "wl")] {
        inst d: dst = Sext.From.To(a: src)              => "cvt{s} {a},{d}",           sets sign;
        inst d: dst = Zext.From.To(a: src)              => "movz{s} {a},{d}",          sets sign;
    }
    for (F, f) in FLOATS {
        for (I, i) in INTEGERS {
            inst d: dst = ToFloat.I.F(a: src)           => "cvt{i}{f} {a},{d}",        sets sign;
        }
        inst d: dst = ToInt.F.i32(a: src)               => "cvt{f}l {a},{d}",          sets sign;
    }
    inst d: dst = FloatCast.f32.f64(a: src)             => "cvtfd {a},{d}",            sets sign;
    inst d: dst = FloatCast.f64.f32(a: src)             => "cvtdf {a},{d}",            sets sign;

    // Arithmetic. A constant from 0 to 63 takes one byte.
    for (T, s) in INTEGERS {
        inst d: dst = Add.T(d, 1)                       => "inc{s} {d}",               sets sign;
        inst d: dst = Add.T(d, -1)                      => "dec{s} {d}",               sets sign;
        inst d: dst = Add.T(d, Const(n in -63..0))      => "sub{s}2 ${m},{d}",         let m = -n, sets sign;
        inst d: dst = Add.T(a: src, Const(n in -63..0)) => "sub{s}3 ${m},{a},{d}",     let m = -n, sets sign;
    }
    for (T, s) in [(i8, "b"), (i16, "w"), (i32, "l"), (f32, "f"), (f64, "d")] {
        for (Op, op, time) in [(Add, "add", 1), (Sub, "sub", 1), (Mul, "mul", 2), (Div, "div", 3)] {
            inst d: dst = Op.T(d, b: src)               => "{op}{s}2 {b},{d}",         cost time, sets sign;
            inst d: dst = Op.T(a: src, b: src)          => "{op}{s}3 {b},{a},{d}",     cost time, sets sign;
        }
        // SIMH calls the negation of the least longword positive.
        inst d: dst = Neg.T(a: src)                     => "mneg{s} {a},{d}",          sets zero;
    }
    for (A, s) in [(direct, "b"), (words, "w"), (longs, "l"), (quads, "q"), (bytes, "b")] {
        inst d: dst = Move.i32(a: A)                    => "mova{s} {a},{d}",          sets sign;
        inst Push.i32(a: A)                             => "pusha{s} {a}";
    }

    // Products and quotients through 64 bits. `ediv` is signed, so it cannot take an unsigned
    // divisor with its top bit set, but the quotient by such a one is 0 or 1.
    inst d: dst = MulHi.i32(a: src, b: src)             => "emul {a},{b},$0,{t}; movl {t:1},{d}",
        scratch t: pair, cost 3, sets sign;
    inst d: dst = MulHiU.i32(a: reg, b: reg)            => "emul {a},{b},$0,{t}; bbc $31,{a},1f; addl2 {b},{t:1}"
                                                           "1:; bbc $31,{b},2f; addl2 {a},{t:1}; 2:; movl {t:1},{d}",
        scratch t: pair, cost 6, sets sign;
    inst d: dst = Rem.i32(a: src, Const(n in 1..=0x7fff_ffff))
                                                        => "emul {a},$1,$0,{t}; ediv ${n},{t},{t},{d}",
        scratch t: pair, cost 4;
    for (Op, results, part) in [(DivU, "{d},{t}", "1"), (RemU, "{t},{d}", "0")] {
        inst d: dst = Op.i32(a: src, Const(n in 1..=0x7fff_ffff))
                                                        => "movl {a},{t:0}; clrl {t:1}; ediv ${n},{t},{results}",
            scratch t: pair, cost 5;
        inst d: dst = Op.i32(a: src, b: reg)            => "movl {a},{t:0}; clrl {t:1}; tstl {b}; bgeq 1f"
                                                           "cmpl {t:0},{b}; blssu 2f; subl2 {b},{t:0}; incl {t:1}; brb 2f"
                                                           "1:; ediv {b},{t},{t:1},{t:0}; 2:; movl {t:part},{d}",
            scratch t: pair, cost 8, sets sign;
    }

    // Logic. There is no and: `bic` clears the bits of its mask.
    inst d: dst = And.i32(a: base, 0xff)                => "movzbl {a},{d}",           sets sign;
    inst d: dst = And.i32(a: base, 0xffff)              => "movzwl {a},{d}",           sets sign;
    for (T, s) in INTEGERS {
        for (Op, op) in [(Or, "bis"), (Xor, "xor")] {
            inst d: dst = Op.T(d, b: src)               => "{op}{s}2 {b},{d}",         sets sign;
            inst d: dst = Op.T(a: src, b: src)          => "{op}{s}3 {b},{a},{d}",     sets sign;
        }
        inst d: dst = Not.T(a: src)                     => "mcom{s} {a},{d}",          sets sign;
        inst d: dst = And.T(d, b: inverted)             => "bic{s}2 {b},{d}",          sets sign;
        inst d: dst = And.T(a: src, b: inverted)        => "bic{s}3 {b},{a},{d}",      sets sign;
        inst d: dst = And.T(a: src, b: src)             => "mcom{s} {b},{t}; bic{s}3 {t},{a},{d}",
            scratch t: reg, cost 2, sets sign;
    }
    rule inverted = Const.(i8 | i16 | i32)(n)           => "${m}", let m = !n;
    rule inverted = Not(a: src)                         => "{a}";

    // Shifts and bit fields. A count is a byte, and a field that leaves its register is a fault.
    rule count = Const.i32(n in 0..=31)                 => "${n}";
    rule count = n: base                                => "{n}";
    inst d: dst = Shl.i32(a: src, n: count)             => "ashl {n},{a},{d}",         sets sign;
    inst d: dst = Rol.i32(a: src, n: count)             => "rotl {n},{a},{d}",         sets sign;
    inst d: dst = Sar.i32(a: src, Const(n in 0..=31))   => "ashl $-{n},{a},{d}",       sets sign;
    inst d: dst = Sar.i32(a: src, n: count)             => "mnegb {n},{t}; ashl {t},{a},{d}",
        scratch t: reg, cost 2, sets sign;
    inst d: dst = Shr.i32(a: base, Const(n in 0..=31))  => "extzv ${n},${size},{a},{d}", let size = 32 - n, sets sign;
    inst d: dst = Shr.i32(a: base, n: src)              => "bicl3 $-32,{n},{t}; subb3 {t},$32,{u}; extzv {t},{u},{a},{d}",
        scratch t: reg, scratch u: reg, cost 3, sets sign;
    for (Op, op) in [(Shr, "extzv"), (Sar, "extv")] {
        inst d: dst = And.i32(Op(a: base, Const(at in 0..=31)), Const(mask)) if is_field(mask, at)
                                                        => "extzv ${at},${size},{a},{d}", let size = mask.count_ones(), sets sign;
        inst d: dst = Op.i32(Shl(a: base, Const(up in 0..=31)), Const(down in 0..=31)) if up <= down
                                                        => "{op} ${at},${size},{a},{d}", let at = down - up, let size = 32 - down, sets sign;
    }
    for (T, unused) in [(i8, 24), (i16, 16)] {
        inst d: dst = And.i32(Shr(Zext.T.i32(a: base), Const(at in 0..=15)), Const(mask)) if is_field(mask, at + unused)
                                                        => "extzv ${at},${size},{a},{d}", let size = mask.count_ones(), sets sign;
        inst d: dst = Sar.i32(Shl(Zext.T.i32(a: base), Const(up in unused..=31)), Const(down in 0..=31)) if up <= down
                                                        => "extv ${at},${size},{a},{d}", let at = down - up, let size = 32 - down, sets sign;
    }
    inst d: dst = Ctz.i32(a: base)                      => "ffs $0,$32,{a},{d}";

    // Quadwords, with each half in a register of its own. `ashq` shifts two that are neighbours.
    for (Op, op, carry) in [(Add, "addl2", "adwc"), (Sub, "subl2", "sbwc")] {
        inst d: reg + reg = Op.i64(d, b: src + src)     => "{op} {b:0},{d:0}; {carry} {b:1},{d:1}", cost 2;
    }
    inst d: reg + reg = Neg.i64(d)                      => "mnegl {d:1},{d:1}; mnegl {d:0},{d:0}; sbwc $0,{d:1}", cost 3;
    inst d: r0 + r1 = Shl.i64(d, Const(n in 1..=31))    => "ashq ${n},%r0,%r0",        cost 2;
    inst d: r0 + r1 = Sar.i64(d, Const(n in 1..=31))    => "ashq $-{n},%r0,%r0",       cost 2;
    inst d: r0 + r1 = Shl.i64(d, Widen.i32.i64(n: base)) => "ashq {n},%r0,%r0",        cost 2;
    inst d: r0 + r1 = Sar.i64(d, Widen.i32.i64(n: base)) => "mnegb {n},{t}; ashq {t},%r0,%r0", scratch t: reg, cost 3;
    inst lo: r0, hi: r1 = MulWide.i32(a: src, b: src)   => "emul {a},{b},$0,%r0",      cost 3;
    for (Op, cc) in [(Eq, "eql"), (Ne, "neq"), (LtU, "lssu"), (LeU, "lequ"), (GtU, "gtru"), (GeU, "gequ")] {
        rule cond = Op.i64(a: src + src, b: src + src)  => "{cc}", setup "cmpl {a:1},{b:1}; bneq 3f; cmpl {a:0},{b:0}; 3:", cost 3;
    }

    // Block moves. A length has 16 bits.
    inst Copy(to: addr, from: addr, Const(n in 0..=0xffff))
                                                        => "movc3 ${n},{from},{to}",   clobbers [r0..r5], cost 4;
    inst Fill(to: addr, v: src, Const(n in 0..=0xffff)) => "movc5 $0,(%sp),{v},${n},{to}", clobbers [r0..r5], cost 4;
    inst Copy(to: r3, from: r1, n: src)                 => "movl {n},{t}; brb 2f; 1:; movc3 $0xffff,({from}),({to}); subl2 $0xffff,{t}"
                                                           "2:; cmpl {t},$0xffff; bgtru 1b; movc3 {t},({from}),({to})",
        scratch t: reg, clobbers [r0..r5], cost 8;
    inst Fill(to: r3, v: reg, n: src)                   => "movl {n},{t}; brb 2f; 1:; movc5 $0,(%sp),{v},$0xffff,({to}); subl2 $0xffff,{t}"
                                                           "2:; cmpl {t},$0xffff; bgtru 1b; movc5 $0,(%sp),{v},{t},({to})",
        scratch t: reg, clobbers [r0..r5], cost 8;

    // Conditions: each sets the condition codes, and gives the letters that test them.
    for (T, s) in [(i8, "b"), (i16, "w"), (i32, "l"), (f32, "f"), (f64, "d")] {
        for (Op, cc) in [(Eq, "eql"), (Ne, "neq"), (Lt, "lss"), (Le, "leq"), (Gt, "gtr"), (Ge, "geq")] {
            rule cond = Op.T(a: src, 0)                 => "{cc}", setup "tst{s} {a}",     cost 1;
            rule cond = Op.T(a: src, b: src)            => "{cc}", setup "cmp{s} {a},{b}", cost 1;
        }
    }
    for (T, s) in INTEGERS {
        for (Op, cc) in [(LtU, "lssu"), (LeU, "lequ"), (GtU, "gtru"), (GeU, "gequ")] {
            rule cond = Op.T(a: src, b: src)            => "{cc}", setup "cmp{s} {a},{b}", cost 1;
        }
        for (Op, cc) in [(Eq, "eql"), (Ne, "neq")] {
            rule cond = Op.T(And(a: src, b: src), 0)    => "{cc}", setup "bit{s} {a},{b}", cost 1;
        }
    }

    inst d: dst = Zext.i32(c: cond)                     => "b{c} 1f; clrl {d}; brb 2f; 1:; movl $1,{d}; 2:", cost 3, sets sign;

    // A comparison sets the carry if the first is the lower, and a move leaves it alone.
    rule carry = Zext.i32(LtU.i32(a: src, b: src))      => "{a},{b}";
    inst d: reg = Zext.i32(LtU.i32(a: src, b: src))     => "cmpl {a},{b}; clrl {d}; adwc $0,{d}", cost 3, sets sign;
    for (Op, op) in [(Add, "adwc"), (Sub, "sbwc")] {
        inst d: dst = Op.i32(d, c: carry)               => "cmpl {c}; {op} $0,{d}",    cost 2, sets sign;
        inst d: dst = Op.i32(Op(d, a: src), c: carry)   => "cmpl {c}; {op} {a},{d}",   cost 2, sets sign;
    }

    // Branches and loops.
    inst Branch(c: cond)                                => "j{c} {target}";
    for (Op, state) in [(Ne, "s"), (Eq, "c")] {
        inst Branch(Op.i32(And(a: src, 1), 0))          => "jlb{state} {a},{target}";
        inst Branch(Op.(i8 | i16 | i32)(And(a: base, Const(n)), 0)) if n > 0 && n.count_ones() == 1
                                                        => "jb{state} ${bit},{a},{target}", let bit = n.ilog2();
    }
    inst Branch(Lt.i32(i: reg, n: src))                 => "jaoblss {n},{i},{target}", first i += 1;
    inst Branch(Le.i32(i: reg, n: src))                 => "jaobleq {n},{i},{target}", first i += 1;
    inst Branch(Gt.i32(i: reg, 0))                      => "jsobgtr {i},{target}",     first i -= 1;
    inst Branch(Ge.i32(i: reg, 0))                      => "jsobgeq {i},{target}",     first i -= 1;
    for step in [1, 2, 4, 8] {
        inst Branch(Ge.i32(i: reg, n: src))             => "jacbl {n},$-{step},{i},{target}", first i -= step;
    }
    for step in [2, 4, 8] {
        inst Branch(Le.i32(i: reg, n: src))             => "jacbl {n},${step},{i},{target}", first i += step;
    }
    inst Jump                                           => "jbr {target}";
    inst JumpTo(a: addr)                                => "jmp {a}";
    inst JumpTable(i: reg)                              => "casel {i},$0,${last}; {table}:",
        entries ".word {target}-{table}", reach 0x7fff;
    inst JumpTable(i: reg)                              => "pushl {table}[{i}]; rsb", cost 2;

    // Procedures. `ret` pops as many longwords as `calls` counted, in one byte.
    inst Call(f: addr) if stack < 1024                  => "calls ${count},{f}", let count = stack / 4;
    inst Call(f: addr)                                  => "calls $0,{f}; addl2 ${stack},%sp", cost 2;
    inst Return                                         => "ret";
    inst Trap                                           => "bpt";
}

/// Whether a float fits the six bits of a short literal: three of exponent and three of fraction.
fn is_short(bits: i64) -> bool {
    bits & !0x3f0 == 0x4000
}

/// The value of a short literal.
fn short(bits: i64) -> f64 {
    f64::from((8 + (bits as u32 >> 4 & 7)) << (bits >> 7 & 7)) / 16.0
}

/// Whether the mask is a run of low bits that still fits in a longword when it starts at that bit.
fn is_field(mask: i64, at: i64) -> bool {
    mask > 0 && mask & (mask + 1) == 0 && at + i64::from(mask.count_ones()) <= 32
}
