//! The registers and instructions of the ATmega. Costs are words of code.
//!
//! `r1` is always zero, and `r0` is the templates' own. A `long` is two pairs.

burg_codegen::machine! {
    name AVR;
    longest 2;
    registers {
        class byte: i8 = [r24, r25, r18..r23, r26, r27, r30, r31, r17..r2, r28, r29];
        class pair: i16 = [r24+r25, r22+r23, r20+r21, r18+r19, r26+r27, r30+r31, r16+r17, r28+r29,
                           r14+r15, r12+r13, r10+r11, r8+r9, r6+r7, r4+r5, r2+r3];
        class upper  = [r16..r31];
        class uppers = [r16+r17, r18+r19, r20+r21, r22+r23, r24+r25, r26+r27, r28+r29, r30+r31];
        class word   = [r24+r25, r26+r27, r28+r29, r30+r31];
        class ptr    = [r26+r27, r28+r29, r30+r31];
        class base   = [r28+r29, r30+r31];
        reserved [sp];
        spelling "{}" [r26_r27 = X, r28_r29 = Y, r30_r31 = Z];
    }
    let long = pair + pair;
    let Z = r30_r31;

    // Operands. `near` is a displacement from Y or Z.
    rule k    = Const.i16(n)                        => "{n}";
    rule k    = Addr(s)                             => "{s}";
    rule zero = Const.(i8 | i16)(0)                 => "{one}", let one = ["r1", "r1"][part];
    rule bz   = byte | zero;
    rule pz   = pair | zero;
    rule near = p: base                             => "{p}+0";
    rule near = Add(p: base, Const(n in 1..=62))    => "{p}+{n}";
    rule near = Slot(s)                             => "{s:base}+{s}";
    rule ind  = Load.i8(p: ptr)                     => "{p}";
    rule ind  = Load.i8(p: ptr)                     => "{p}+", then p += size;
    rule ind  = Load.i8(p: ptr)                     => "-{p}", first p -= size;
    rule rom  = LoadCode.i8(p: Z)                   => "Z";
    rule rom  = LoadCode.i8(p: Z)                   => "Z+", then p += size;
    rule port = Const(n in 0x20..=0x5f)             => "{n}-0x20";
    rule bits = Load.i8(Const(n in 0x20..=0x3f))    => "{n}-0x20";

    // Data transfer. A register of 16 bits is written from its high byte, and read from its low.
    inst d: byte   = Move.i8(a: bz)                 => "mov {d},{a}", keeps flags;
    inst d: pair   = Move.i16(a: pair)              => "movw {d},{a}", keeps flags;
    inst d: upper  = Const.i8(n)                    => "ldi {d},{n}", keeps flags;
    inst d: pair   = Const.i16(0)                   => "mov {d:0},r1; mov {d:1},r1", keeps flags, cost 2;
    inst d: uppers = Move.i16(n: k)                 => "ldi {d:0},lo8({n}); ldi {d:1},hi8({n})", keeps flags, cost 2;
    inst d: uppers = Slot(s)                        => "movw {d},{s:base}; subi {d:0},lo8(-({s})); sbci {d:1},hi8(-({s}))", cost 3;
    inst d: byte   = Move.i8(a: ind)                => "ld {d},{a}", keeps flags;
    inst d: ind    = Move.i8(a: bz)                 => "st {d},{a}", keeps flags;
    inst d: byte   = Move.i8(a: rom)                => "lpm {d},{a}", keeps flags;
    inst d: byte   = Load.i8(a: port)               => "in {d},{a}", keeps flags;
    inst Store.i8(a: port, v: bz)                   => "out {a},{v}", keeps flags;
    for (A, ld, st, time, bytes) in [(k, "lds", "sts", 2, 4), (near, "ldd", "std", 1, 2)] {
        inst d: byte = Load.i8(a: A)                => "{ld} {d},{a}", keeps flags, cost time, size bytes;
        inst Store.i8(a: A, v: bz)                  => "{st} {a},{v}", keeps flags, cost time, size bytes;
    }
    inst d: pair = Load.i16(a: k)                   => "lds {d:0},{a}; lds {d:1},{a}+1", keeps flags, cost 4, size 8;
    inst d: pair = Load.i16(a: near)                => "ldd {d:0},{a}; ldd {d:1},{a}+1", keeps flags, cost 3, early;
    inst Store.i16(a: k, v: pz)                     => "sts {a}+1,{v:1}; sts {a},{v:0}", keeps flags, cost 4, size 8;
    inst Store.i16(a: near, v: pz)                  => "std {a}+1,{v:1}; std {a},{v:0}", keeps flags, cost 3;
    inst Store.i16(a: near, Zext.i8.i16(v: byte))   => "std {a}+1,r1; std {a},{v}", keeps flags, cost 3;
    inst Push.i8(a: bz)                             => "push {a}";
    inst Push.i16(a: pz)                            => "push {a:1}; push {a:0}", cost 2;
    inst d: pair = Move.i16(a: sp)                  => "in {d:0},__SP_L__; in {d:1},__SP_H__", cost 2;
    inst d: sp   = Move.i16(a: pair)                => "in r0,__SREG__; cli; out __SP_H__,{a:1}; out __SREG__,r0; out __SP_L__,{a:0}", cost 5;

    // Extensions, and bytes that change places.
    inst d: pair = Zext.i8.i16(d)                   => "mov {d:1},r1", keeps flags;
    inst d: pair = Sext.i8.i16(d)                   => "mov r0,{d:0}; lsl r0; sbc {d:1},{d:1}", cost 3;
    inst d: pair = Shr.i16(a: pair, 8)              => "mov {d:0},{a:1}; clr {d:1}", cost 2;
    inst d: pair = Sar.i16(d, 8)                    => "mov {d:0},{d:1}; lsl {d:1}; sbc {d:1},{d:1}", cost 3;
    inst d: pair = Bswap.i16(d)                     => "mov r0,{d:0}; mov {d:0},{d:1}; mov {d:1},r0", cost 3;
    rule low = Zext.i8.i16(a: byte)                 => "{a}";
    rule any = Widen.i8.i16(a: byte)                => "{a}";
    rule any = a: pair                              => "{a:0}";
    rule any = low;
    inst d: pair = Shl.i16(a: any, 8)               => "mov {d:1},{a}; clr {d:0}", cost 2;
    inst d: pair = Or.i16(Zext.i8.i16(d), Shl(a: any, 8)) => "mov {d:1},{a}";

    // Addition and subtraction. There is no addition of a constant, so its negation is subtracted.
    for (Op, op, carry) in [(Add, "add", "adc"), (Sub, "sub", "sbc")] {
        inst d: byte = Op.i8(d, b: byte)            => "{op} {d},{b}", sets zero;
        inst d: pair = Op.i16(d, b: pair)           => "{op} {d:0},{b:0}; {carry} {d:1},{b:1}", cost 2;
        inst d: pair = Op.i16(d, b: low)            => "{op} {d:0},{b}; {carry} {d:1},r1", cost 2;
        inst d: long = Op.i32(d, b: pz + pz)        => "{op} {d:0},{b:0}; {carry} {d:1},{b:1}; {carry} {d:2},{b:2}; {carry} {d:3},{b:3}", cost 4;
    }
    inst d: pair   = Add.i16(d, Sext.i8.i16(b: byte)) => "sbrc {b},7; dec {d:1}; add {d:0},{b}; adc {d:1},r1", early, cost 4;
    inst d: byte   = Add.i8(d, 1)                   => "inc {d}", sets zero;
    inst d: byte   = Add.i8(d, -1)                  => "dec {d}", sets zero;
    inst d: upper  = Add.i8(d, Const(n))            => "subi {d},lo8(-({n}))", sets zero;
    inst d: word   = Add.i16(d, Const(n in 1..=63))   => "adiw {d},{n}", sets zero;
    inst d: word   = Add.i16(d, Const(n in -63..=-1)) => "sbiw {d},-({n})", sets zero;
    inst d: uppers = Add.i16(d, Const(n))           => "subi {d:0},lo8(-({n})); sbci {d:1},hi8(-({n}))", sets zero, cost 2;
    inst d: uppers = Add.i16(d, Addr(s))            => "subi {d:0},lo8(-({s})); sbci {d:1},hi8(-({s}))", cost 2;
    inst d: uppers + uppers = Add.i32(d, Const(n))  => "subi {d:0},lo8({m}); sbci {d:1},hi8({m}); sbci {d:2},hlo8({m}); sbci {d:3},hhi8({m})",
        let m = -n, cost 4;
    inst d: byte = Neg.i8(d)                        => "neg {d}", sets zero;
    inst d: pair = Neg.i16(d)                       => "neg {d:1}; neg {d:0}; sbc {d:1},r1", cost 3;
    inst d: long = Neg.i32(d)                       => "com {d:3}; com {d:2}; com {d:1}; com {d:0}; adc {d:0},r1; adc {d:1},r1; adc {d:2},r1; adc {d:3},r1", cost 8;

    // Logic.
    for (Op, op) in [(And, "and"), (Or, "or"), (Xor, "eor")] {
        inst d: byte = Op.i8(d, b: byte)            => "{op} {d},{b}", sets sign;
        inst d: pair = Op.i16(d, b: pair)           => "{op} {d:0},{b:0}; {op} {d:1},{b:1}", cost 2;
    }
    for (Op, op) in [(Or, "or"), (Xor, "eor")] {
        inst d: pair = Op.i16(d, b: low)            => "{op} {d:0},{b}";
        inst d: pair = Op.i16(d, Shl(b: any, 8))    => "{op} {d:1},{b}";
        inst d: pair = Op.i16(d, Shr(b: pair, 8))   => "{op} {d:0},{b:1}";
    }
    for (Op, op, neutral) in [(And, "andi", 0xff), (Or, "ori", 0)] {
        inst d: upper  = Op.i8(d, Const(n))         => "{op} {d},{n}", sets sign;
        inst d: uppers = Op.i16(d, Const(n)) if n >> 8 & 0xff == neutral => "{op} {d:0},lo8({n})";
        inst d: uppers = Op.i16(d, Const(n)) if n & 0xff == neutral      => "{op} {d:1},hi8({n})";
        inst d: uppers = Op.i16(d, Const(n))        => "{op} {d:0},lo8({n}); {op} {d:1},hi8({n})", cost 2;
    }
    inst d: bits = Or.i8(d, Const(n)) if (n as u8).is_power_of_two()   => "sbi {d},{bit}", let bit = n.trailing_zeros(), keeps flags;
    inst d: bits = And.i8(d, Const(n)) if (!n as u8).is_power_of_two() => "cbi {d},{bit}", let bit = n.trailing_ones(), keeps flags;
    inst d: byte = Not.i8(d)                        => "com {d}", sets sign;
    inst d: pair = Not.i16(d)                       => "com {d:0}; com {d:1}", cost 2;

    // Products come in r1:r0. Division is left to routines, which change few registers.
    inst d: byte = Mul.i8(a: byte, b: byte)         => "mul {a},{b}; mov {d},r0; clr r1", cost 3;
    inst d: byte = MulHiU.i8(a: byte, b: byte)      => "mul {a},{b}; mov {d},r1; clr r1", cost 3;
    inst d: pair = Mul.i16(a: low, b: low)          => "mul {a},{b}; movw {d},r0; clr r1", cost 3;
    inst d: pair = Mul.i16(Sext.i8.i16(a: upper), Sext.i8.i16(b: upper)) => "muls {a},{b}; movw {d},r0; clr r1", cost 3;
    inst d: pair = Mul.i16(a: low, Const(n in 0..=255))  => "ldi {t},{n}; mul {a},{t}; movw {d},r0; clr r1", scratch t: upper, cost 4;
    inst d: pair = Mul.i16(a: pair, b: low)         => "mul {a:0},{b}; movw {d},r0; mul {a:1},{b}; add {d:1},r0; clr r1", early, cost 5;
    inst d: pair = Mul.i16(a: pair, Const(n in 0..=255)) => "ldi {t},{n}; mul {a:0},{t}; movw {d},r0; mul {a:1},{t}; add {d:1},r0; clr r1",
        scratch t: upper, early, cost 6;
    inst d: pair = Mul.i16(a: pair, b: pair)        => "mul {a:0},{b:0}; movw {d},r0; mul {a:0},{b:1}; add {d:1},r0; mul {a:1},{b:0}; add {d:1},r0; clr r1",
        early, cost 7;
    for (Op, routine) in [(MulWideU, "umul16"), (MulWide, "mul16")] {
        inst lo: r22_r23, hi: r24_r25 = Op.i16(a: r18_r19, b: r20_r21) => "call __burg_{routine}", early, cost 16, size 4;
    }
    inst d: r22_r23 + r24_r25 = Mul.i32(d, b: r18_r19 + r20_r21) => "call __burg_mul32", clobbers [r26, r27, r30, r31], cost 30, size 4;
    inst q: r24, r: r25 = DivRemU.i8(q, b: r22)     => "call __burg_udiv8", clobbers [r23], early, cost 30, size 4;
    inst q: r24_r25, r: r26_r27 = DivRemU.i16(q, b: r22_r23) => "call __burg_udiv16", clobbers [r21], early, cost 100, size 4;
    inst q: r24_r25, r: r26_r27 = DivRem.i16(q, b: r22_r23)  => "call __burg_div16", clobbers [r21..r23], early, cost 110, size 4;

    // Shifts go a bit at a time, but for those that swap nibbles or pass through the carry.
    for (Op, one, two, four) in [
        (Shl, "lsl {d}", "lsl {d:0}; rol {d:1}", "lsl {d:0}; rol {d:1}; rol {d:2}; rol {d:3}"),
        (Shr, "lsr {d}", "lsr {d:1}; ror {d:0}", "lsr {d:3}; ror {d:2}; ror {d:1}; ror {d:0}"),
        (Sar, "asr {d}", "asr {d:1}; ror {d:0}", "asr {d:3}; ror {d:2}; ror {d:1}; ror {d:0}"),
    ] {
        inst d: byte = Op.i8(d, 1)                  => "{one}", sets zero;
        inst d: pair = Op.i16(d, 1)                 => "{two}", cost 2;
        inst d: long = Op.i32(d, 1)                 => "{four}", cost 4;
        inst d: long = Op.i32(d, Const(n in 4..=7)) => "ldi {t},{n}; 1:; {four}; dec {t}; brne 1b", scratch t: upper, cost 15;
        inst d: byte = Op.i8(d, n: byte)            => "mov r0,{n}; rjmp 2f; 1:; {one}; 2:; dec r0; brpl 1b", cost 12;
        inst d: pair = Op.i16(d, n: any)            => "mov r0,{n}; rjmp 2f; 1:; {two}; 2:; dec r0; brpl 1b", cost 16;
        inst d: long = Op.i32(d, Widen.i16.i32(n: any)) => "mov r0,{n}; rjmp 2f; 1:; {four}; 2:; dec r0; brpl 1b", cost 24;
    }
    inst d: byte   = Rol.i8(d, 4)                   => "swap {d}", keeps flags;
    inst d: byte   = Rol.i8(d, 1)                   => "lsl {d}; adc {d},r1", cost 2;
    inst d: upper  = Shl.i8(d, 4)                   => "swap {d}; andi {d},0xf0", cost 2;
    inst d: upper  = Shr.i8(d, 4)                   => "swap {d}; andi {d},0x0f", cost 2;
    inst d: byte   = Shl.i8(d, 7)                   => "ror {d}; clr {d}; ror {d}", cost 3;
    inst d: byte   = Shr.i8(d, 7)                   => "rol {d}; clr {d}; rol {d}", cost 3;
    inst d: byte   = Sar.i8(d, 7)                   => "lsl {d}; sbc {d},{d}", cost 2;
    inst d: uppers = Shl.i16(d, 4)                  => "swap {d:1}; swap {d:0}; andi {d:1},0xf0; eor {d:1},{d:0}; andi {d:0},0xf0; eor {d:1},{d:0}", cost 6;
    inst d: uppers = Shr.i16(d, 4)                  => "swap {d:0}; swap {d:1}; andi {d:0},0x0f; eor {d:0},{d:1}; andi {d:1},0x0f; eor {d:0},{d:1}", cost 6;
    inst d: pair   = Shl.i16(d, 7)                  => "lsr {d:1}; mov {d:1},{d:0}; clr {d:0}; ror {d:1}; ror {d:0}", cost 5;
    inst d: pair   = Sar.i16(d, 7)                  => "lsl {d:0}; mov {d:0},{d:1}; rol {d:0}; sbc {d:1},{d:1}", cost 4;
    inst d: pair   = Shr.i16(d, 7)                  => "lsl {d:0}; mov {d:0},{d:1}; rol {d:0}; sbc {d:1},{d:1}; neg {d:1}", cost 5;
    inst d: pair   = Sar.i16(d, 15)                 => "lsl {d:1}; sbc {d:0},{d:0}; mov {d:1},{d:0}", cost 3;
    inst d: long   = Shl.i32(d, 8)                  => "mov {d:3},{d:2}; mov {d:2},{d:1}; mov {d:1},{d:0}; clr {d:0}", cost 4;
    inst d: long   = Shr.i32(d, 8)                  => "mov {d:0},{d:1}; mov {d:1},{d:2}; mov {d:2},{d:3}; clr {d:3}", cost 4;
    inst d: long   = Sar.i32(d, 8)                  => "mov {d:0},{d:1}; mov {d:1},{d:2}; mov {d:2},{d:3}; lsl {d:3}; sbc {d:3},{d:3}", cost 5;

    // Conditions: each sets the flags, and gives the letters that test them.
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "lo"), (GeU, "sh")] {
        rule cond = Op.i8(a: byte, 0)               => "{cc}", setup "cp {a},r1", cost 1;
        rule cond = Op.i8(a: upper, Const(n))       => "{cc}", setup "cpi {a},{n}", cost 1;
        rule cond = Op.i8(a: bz, b: byte)           => "{cc}", setup "cp {a},{b}", cost 1;
        rule cond = Op.i16(a: word, 0)              => "{cc}", setup "sbiw {a},0", cost 1;
        rule cond = Op.i16(a: pair, 0)              => "{cc}", setup "cp {a:0},r1; cpc {a:1},r1", cost 2;
        rule cond = Op.i16(a: uppers, Const(n in 1..=255)) => "{cc}", setup "cpi {a:0},{n}; cpc {a:1},r1", cost 2;
        rule cond = Op.i16(a: pz, b: pair)          => "{cc}", setup "cp {a:0},{b:0}; cpc {a:1},{b:1}", cost 2;
        rule cond = Op.i16(a: pair, b: low)         => "{cc}", setup "cp {a:0},{b}; cpc {a:1},r1", cost 2;
        rule cond = Op.i16(a: uppers, n: k)         => "{cc}", setup "cpi {a:0},lo8({n}); ldi {t},hi8({n}); cpc {a:1},{t}", scratch t: upper, cost 3;
        rule cond = Op.i32(a: pz + pz, b: pz + pz)  => "{cc}", setup "cp {a:0},{b:0}; cpc {a:1},{b:1}; cpc {a:2},{b:2}; cpc {a:3},{b:3}", cost 4;
    }
    inst d: upper = Zext.i8(c: cond)                => "ldi {d},1; br{c} 1f; ldi {d},0; 1:", keeps flags, cost 3;

    // Control. A skip tests one bit.
    inst Branch(c: cond)                            => "br{c} {target}", reach 126;
    for (Op, A, skip) in [(Ne, byte, "sbrc"), (Eq, byte, "sbrs"), (Ne, bits, "sbic"), (Eq, bits, "sbis")] {
        inst Branch(Op.i8(And(a: A, Const(n)), 0)) if (n as u8).is_power_of_two()
                                                    => "{skip} {a},{bit}; rjmp {target}", let bit = n.trailing_zeros(), reach 4000, cost 2;
    }
    inst Jump                                       => "rjmp {target}", reach 4000;
    inst Jump                                       => "jmp {target}", cost 2, size 4;
    inst JumpTo(a: Z)                               => "ijmp";
    inst JumpTable(i: Z)                            => "subi r30,lo8(-(gs({table}))); sbci r31,hi8(-(gs({table}))); ijmp; {table}:",
        entries "rjmp {target}", clobbers [r30, r31], reach 4000, cost 3;
    inst JumpTable(i: Z)                            => "lsl r30; rol r31; subi r30,lo8(-({table})); sbci r31,hi8(-({table})); ld r0,Z+; ld r31,Z; mov r30,r0; ijmp",
        clobbers [r30, r31], cost 8;
    rule call = Addr(f)                             => "call {f}", size 2;
    rule call = f: Z                                => "icall";
    inst Call(f: call) if stack == 0                => "{f}";
    inst Call(f: call) if stack <= 8                => "{f}; .rept {stack}; pop r0; .endr", size 18;
    inst Call(f: call)                              => "{f}; in r30,__SP_L__; in r31,__SP_H__; subi r30,lo8(-{stack}); sbci r31,hi8(-{stack})"
                                                       "in r0,__SREG__; cli; out __SP_H__,r31; out __SREG__,r0; out __SP_L__,r30", cost 2;
    inst TailCall(Addr(f))                          => "jmp {f}", size 4;
    inst TailCall(f: Z)                             => "ijmp";
    inst Return                                     => "ret";
    inst Trap                                       => "break";
}
