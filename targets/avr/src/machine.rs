//! The registers and instructions of the AVR. Every register is a pair, also for a byte.

burg_codegen::machine! {
    name AVR;
    longest 4;
    registers {
        class reg: i8 | i16 = [r24+r25, r22+r23, r20+r21, r18+r19, r26+r27, r30+r31, r16+r17,
            r14+r15, r12+r13, r10+r11, r8+r9, r6+r7, r4+r5, r2+r3];
        class hi = [r24+r25, r22+r23, r20+r21, r18+r19, r26+r27, r30+r31, r16+r17];
        class wide = [r24+r25, r26+r27, r30+r31];
        class ptr = [r30+r31, r26+r27];
        reserved [r28+r29];
        spelling i32 "{}" [r26 = X, r30 = Z];
    }
    rule k   = Const(n) => "{n}";
    rule k   = Addr(s) => "{s}";
    rule ind = Load.i8(b: ptr) => "{b:i32}";
    rule ind = Load.i8(b: ptr) => "{b:i32}+", then b += size;
    rule ind = Load.i8(b: ptr) => "-{b:i32}", first b -= size;

    inst d: reg = Move.i16(a: reg) => "movw {d},{a}", keeps flags;
    inst d: reg = Const.i8(0) => "mov {d},r1", keeps flags;
    inst d: hi = Const.i8(n) => "ldi {d},lo8({n})", keeps flags;
    inst d: reg = Const.i16(0) => "clr {d}; clr {d:1}", cost 2;
    inst d: hi = Move.i16(n: k) => "ldi {d},lo8({n}); ldi {d:1},hi8({n})", cost 2, keeps flags;
    inst d: hi = Slot(s) => "movw {d},{s:base}; subi {d},lo8(-({s})); sbci {d:1},hi8(-({s}))", cost 3;

    // `ldf` and `stf` are assembler macros: a template cannot see whether an offset exceeds 63.
    inst d: reg = Load.i8(Slot(s)) => "ldf {d},{s:base},{s}";
    inst d: reg = Load.i16(Slot(s)) => "ldf {d},{s:base},{s}; ldf {d:1},{s:base},{s}+1", cost 2;
    inst Store.i8(Slot(s), v: reg) => "stf {v},{s:base},{s}";
    inst Store.i16(Slot(s), v: reg) => "stf {v},{s:base},{s}; stf {v:1},{s:base},{s}+1", cost 2;
    inst d: reg = Load.i8(Const(n in 0x20..=0x5f)) => "in {d},{n}-32";
    inst Store.i8(Const(n in 0x20..=0x5f), v: reg) => "out {n}-32,{v}";
    inst d: reg = Load.i8(a: k) => "lds {d},{a}", cost 2;
    inst d: reg = Load.i16(a: k) => "lds {d},{a}; lds {d:1},{a}+1", cost 3;
    inst Store.i8(a: k, v: reg) => "sts {a},{v}", cost 2;
    inst Store.i8(a: k, 0) => "sts {a},r1", cost 2;
    inst Store.i16(a: k, v: reg) => "sts {a}+1,{v:1}; sts {a},{v}", cost 3;
    inst d: reg = Move.i8(a: ind) => "ld {d},{a}";
    inst d: ind = Move.i8(a: reg) => "st {d},{a}";
    inst d: ind = Const.i8(0) => "st {d},r1";
    inst d: reg = Load.i8(Add(b: r30_r31, Const(n in 1..=63))) => "ldd {d},Z+{n}";
    inst Store.i8(Add(b: r30_r31, Const(n in 1..=63)), v: reg) => "std Z+{n},{v}";
    inst d: reg = Load.i16(b: r30_r31) => "ld {d},Z; ldd {d:1},Z+1", early, cost 2;
    inst d: reg = Load.i16(Add(b: r30_r31, Const(n in 1..=62))) => "ldd {d},Z+{n}; ldd {d:1},Z+{n}+1", early, cost 2;
    inst Store.i16(b: r30_r31, v: reg) => "std Z+1,{v:1}; st Z,{v}", cost 2;
    inst Store.i16(Add(b: r30_r31, Const(n in 1..=62)), v: reg) => "std Z+{n}+1,{v:1}; std Z+{n},{v}", cost 2;

    rule rom = LoadCode.i8(b: r30_r31) => "{b:i32}";
    rule rom = LoadCode.i8(b: r30_r31) => "{b:i32}+", then b += size;
    inst d: reg = Move.i8(a: rom) => "lpm {d},{a}";
    inst JumpTo(a: r30_r31) => "ijmp";

    inst d: reg = Zext.i8.i16(d) => "clr {d:1}";
    inst d: reg = Sext.i8.i16(d) => "mov r0,{d}; lsl r0; sbc {d:1},{d:1}", cost 3;
    for (Op, lo, up) in [(Add, "add", "adc"), (Sub, "sub", "sbc"), (And, "and", "and"), (Or, "or", "or"), (Xor, "eor", "eor")] {
        inst d: reg = Op.i8(d, b: reg) => "{lo} {d},{b}", sets zero;
        inst d: reg = Op.i16(d, b: reg) => "{lo} {d},{b}; {up} {d:1},{b:1}", cost 2;
    }
    inst d: reg = Add.i8(d, 1) => "inc {d}", sets zero;
    inst d: reg = Add.i8(d, -1) => "dec {d}", sets zero;
    inst d: hi = Add.i8(d, Const(n)) => "subi {d},lo8(-({n}))", sets zero;
    inst d: wide = Add.i16(d, Const(n in 1..=63)) => "adiw {d},{n}", sets zero;
    inst d: wide = Add.i16(d, Const(n in -63..=-1)) => "sbiw {d},-({n})", sets zero;
    inst d: hi = Add.i16(d, n: k) => "subi {d},lo8(-({n})); sbci {d:1},hi8(-({n}))", cost 2, sets zero;
    for (Op, op) in [(And, "andi"), (Or, "ori")] {
        inst d: hi = Op.i8(d, Const(n)) => "{op} {d},lo8({n})", sets zero;
        inst d: hi = Op.i16(d, Const(n)) => "{op} {d},lo8({n}); {op} {d:1},hi8({n})", cost 2;
    }
    inst d: reg = Not.i8(d) => "com {d}";
    inst d: reg = Not.i16(d) => "com {d}; com {d:1}", cost 2;
    inst d: reg = Neg.i8(d) => "neg {d}";
    inst d: reg = Neg.i16(d) => "neg {d:1}; neg {d}; sbc {d:1},r1", cost 3;
    inst d: reg = Mul.i8(a: reg, b: reg) => "mul {a},{b}; mov {d},r0; clr r1", cost 3;
    inst d: reg = Mul.i16(Zext.i8.i16(a: reg), Zext.i8.i16(b: reg)) => "mul {a},{b}; movw {d},r0; clr r1", cost 3;
    inst d: reg = Mul.i16(a: reg, b: reg) => "mul {a},{b}; movw {d},r0; mul {a},{b:1}; add {d:1},r0; mul {a:1},{b}; add {d:1},r0; clr r1", early, cost 7;
    inst d: reg = MulHiU.i16(a: reg, b: reg) => "mul {a:1},{b:1}; movw {d},r0; mul {a},{b}; mov {t},r1; clr {t:1}"
        "mul {a},{b:1}; add {t},r0; adc {d},r1; adc {d:1},{t:1}; mul {a:1},{b}; add {t},r0; adc {d},r1; adc {d:1},{t:1}; clr r1", early, scratch t: reg, cost 14;

    for (Op, op) in [(Shl, "lsl"), (Shr, "lsr"), (Sar, "asr")] {
        inst d: reg = Op.i8(d, 1) => "{op} {d}";
        inst d: reg = Op.i8(d, 2) => "{op} {d}; {op} {d}", cost 2;
        inst d: reg = Op.i8(d, 3) => "{op} {d}; {op} {d}; {op} {d}", cost 3;
        inst d: reg = Op.i8(d, n: reg) => "mov r0,{n}; rjmp 2f; 1:; {op} {d}; 2:; dec r0; brpl 1b", cost 12;
    }
    inst d: hi = Shr.i8(d, 4) => "swap {d}; andi {d},15", cost 2;
    inst d: hi = Shl.i8(d, 4) => "swap {d}; andi {d},240", cost 2;
    inst d: reg = Shl.i16(d, 1) => "lsl {d}; rol {d:1}", cost 2;
    inst d: reg = Shl.i16(d, 2) => "lsl {d}; rol {d:1}; lsl {d}; rol {d:1}", cost 4;
    inst d: reg = Shl.i16(a: reg, 8) => "mov {d:1},{a}; clr {d}", cost 2;
    inst d: reg = Shl.i16(a: reg, 15) => "bst {a},0; clr {d}; clr {d:1}; bld {d:1},7", cost 4;
    inst d: reg = Shr.i16(a: reg, 8) => "mov {d},{a:1}; clr {d:1}", cost 2;
    inst d: reg = Shr.i16(a: reg, 15) => "bst {a:1},7; clr {d}; clr {d:1}; bld {d},0", cost 4;
    inst d: reg = Sar.i16(d, 15) => "lsl {d:1}; sbc {d},{d}; mov {d:1},{d}", cost 3;
    inst d: reg = Sar.i16(d, 8) => "mov {d},{d:1}; lsl {d:1}; sbc {d:1},{d:1}", cost 3;
    inst d: reg = Shl.i16(d, n: reg) => "mov r0,{n}; rjmp 2f; 1:; lsl {d}; rol {d:1}; 2:; dec r0; brpl 1b", cost 16;
    for (Op, op) in [(Shr, "lsr"), (Sar, "asr")] {
        inst d: reg = Op.i16(d, 1) => "{op} {d:1}; ror {d}", cost 2;
        inst d: reg = Op.i16(d, 2) => "{op} {d:1}; ror {d}; {op} {d:1}; ror {d}", cost 4;
        inst d: reg = Op.i16(d, n: reg) => "mov r0,{n}; rjmp 2f; 1:; {op} {d:1}; ror {d}; 2:; dec r0; brpl 1b", cost 16;
    }

    for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "lt"), (Ge, "ge"), (LtU, "lo"), (GeU, "sh")] {
        rule cond = Op.i8(a: reg, 0) => "{cc}", setup "cp {a},r1", cost 1;
        rule cond = Op.i8(a: hi, Const(n)) => "{cc}", setup "cpi {a},lo8({n})", cost 1;
        rule cond = Op.i8(a: reg, b: reg) => "{cc}", setup "cp {a},{b}", cost 1;
        rule cond = Op.i16(a: reg, 0) => "{cc}", setup "cp {a},r1; cpc {a:1},r1", cost 2;
        rule cond = Op.i16(a: hi, Const(n in 1..=255)) => "{cc}", setup "cpi {a},{n}; cpc {a:1},r1", cost 2;
        rule cond = Op.i16(a: reg, b: reg) => "{cc}", setup "cp {a},{b}; cpc {a:1},{b:1}", cost 2;
    }
    // All that can be said of the carry: compare again.
    for (Op, op) in [(Add, "adc"), (Sub, "sbc")] {
        inst d: reg = Op.i16(d, Zext(LtU.i16(a: reg, b: reg))) => "cp {a},{b}; cpc {a:1},{b:1}; {op} {d},r1; {op} {d:1},r1", cost 4;
    }
    inst d: hi = Zext.i16(c: cond) => "ldi {d},1; br{c} 1f; clr {d}; 1:; clr {d:1}", cost 4;
    inst Branch(c: cond) => "br{c} {target}", reach 126;
    inst Jump => "rjmp {target}", reach 4000;
    inst Jump => "jmp {target}", cost 2;
    inst Call(Addr(s)) => "call {s}";
    inst Call(f: r30_r31) => "icall";
    inst TailCall(Addr(s)) => "jmp {s}";
    inst Return => "ret";
    inst Trap => "break";
}
