//! The registers and instructions of SPARC versions 8 and 7.
//!
//! `%g1` is the templates' own. So is the word at `%sp+68`, through which values pass between
//! integer and float registers: it is the next callee's, and holds nothing between calls.

use burg_codegen::ir::Order::SeqCst;

burg_codegen::machine! {
    name V8 | V7;
    registers {
        // What a leaf procedure may use comes first.
        class reg: i8 | i16 | i32 = [g2..g4, i5, i4, i3, i2, i1, i0, o0..o5, l0..l7];
        class freg: f32 = [f0..f31];
        class dreg: f64 = [
            f0 + f1,   f2 + f3,   f4 + f5,   f6 + f7,   f8 + f9,   f10 + f11, f12 + f13, f14 + f15,
            f16 + f17, f18 + f19, f20 + f21, f22 + f23, f24 + f25, f26 + f27, f28 + f29, f30 + f31
        ];
        reserved [g1, sp, fp, o7, i7];
        spelling "%{}";
    }
    let FLOATS = [(f32, freg, "s"), (f64, dreg, "d")];

    // Operands.
    rule zero = Const.(i8 | i16 | i32)(0)              => "%g0";
    rule simm = Const(n in -4096..=4095)               => "{n}";
    rule rz   = reg | zero;
    rule ri   = reg | simm;
    rule addr = b: reg                                 => "[{b}]";
    rule addr = Add(b: reg, i: ri)                     => "[{b}+{i}]";
    rule addr = Slot(s)                                => "[{s:base}+{s}]";
    rule addr = Addr(s)                                => "[%g1+%lo({s})]", setup "sethi %hi({s}),%g1", cost 1;

    // Constants and addresses.
    inst d: reg = Move.(i8 | i16 | i32)(a: ri)         => "mov {a},{d}", keeps flags;
    inst d: reg = Const.(i16 | i32)(n) if n & 0x3ff == 0 => "sethi %hi({n}),{d}";
    // As a setup, the first half stays behind when the second fills a delay slot.
    rule halves = Const.(i16 | i32)(n)                 => "%g1,%lo({n})", setup "sethi %hi({n}),%g1", cost 1;
    rule halves = Addr(s)                              => "%g1,%lo({s})", setup "sethi %hi({s}),%g1", cost 1;
    inst d: reg = Move.(i16 | i32)(a: halves)          => "or {a},{d}";
    inst d: reg = Slot(s)                              => "add {s:base},{s},{d}";

    // Loads and stores.
    for (T, load, store) in [(i8, "ldub", "stb"), (i16, "lduh", "sth"), (i32, "ld", "st")] {
        inst d: reg = Load.T(a: addr)                  => "{load} {a},{d}";
        inst Store.T(a: addr, v: rz)                   => "{store} {v},{a}";
    }
    for (T, s, spare) in [(i8, "b", 24), (i16, "h", 16)] {
        inst d: reg = Sext.i32(Load.T(a: addr))        => "lds{s} {a},{d}";
        inst d: reg = Zext.i32(Load.T(a: addr))        => "ldu{s} {a},{d}";
        inst d: reg = Sext.T.i32(a: reg)               => "sll {a},{spare},{d}; sra {d},{spare},{d}", cost 2;
    }
    inst d: reg = Zext.i8.i32(a: reg)                  => "and {a},0xff,{d}";
    inst d: reg = Zext.i16.i32(a: reg)                 => "sll {a},16,{d}; srl {d},16,{d}", cost 2;

    // Arithmetic, logic and shifts.
    for (Op, op, flags) in [(Add, "add", zero), (Sub, "sub", zero), (And, "and", sign), (Or, "or", sign), (Xor, "xor", sign)] {
        inst d: reg = Op.i32(a: rz, b: ri)             => "{op}cc {a},{b},{d}", sets flags;
    }
    for (Op, op) in [(And, "andn"), (Or, "orn"), (Xor, "xnor")] {
        inst d: reg = Op.i32(a: reg, Not(b: reg))      => "{op} {a},{b},{d}";
    }
    inst d: reg = Neg.i32(a: reg)                      => "neg {a},{d}";
    inst d: reg = Not.i32(a: reg)                      => "not {a},{d}";
    for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
        inst d: reg = Op.i32(a: reg, Const(n in 0..=31)) => "{op} {a},{n},{d}";
        inst d: reg = Op.i32(a: reg, n: reg)           => "{op} {a},{n},{d}";
        inst d: reg = Op.i32(a: reg, And(n: reg, 31))  => "{op} {a},{n},{d}";
    }

    // Products and quotients. A write of %y may take three more instructions to arrive.
    only V8 {
        inst d: reg = Mul.i32(a: reg, b: ri)           => "smul {a},{b},{d}", cost 4;
        for (Op, Whole, op) in [(MulHi, MulWide, "smul"), (MulHiU, MulWideU, "umul")] {
            inst d: reg = Op.i32(a: reg, b: ri)        => "{op} {a},{b},%g0; rd %y,{d}", cost 5;
            inst lo: reg, hi: reg = Whole.i32(lo, b: ri) => "{op} {lo},{b},{lo}; rd %y,{hi}", cost 5;
        }
        inst d: reg = Div.i32(a: reg, b: ri)           => "sra {a},31,%g1; wr %g1,0,%y; nop; nop; nop; sdiv {a},{b},{d}", cost 40;
        inst d: reg = DivU.i32(a: reg, b: ri)          => "wr %g0,0,%y; nop; nop; nop; udiv {a},{b},{d}", cost 40;
    }
    // Version 7 leaves them to routines of the C library, which use only out and global registers.
    // But the dynamic linker, which binds a direct call when it is first made, uses the floats too.
    // The high half from libgcc's `.umul` is not the unsigned one.
    only V7 {
        for (Op, result, routine, time) in [
            (Mul, o0, ".umul", 40), (MulHi, o1, ".mul", 40),
            (Div, o0, ".div", 100), (DivU, o0, ".udiv", 100), (Rem, o0, ".rem", 100), (RemU, o0, ".urem", 100),
        ] {
            inst d: result = Op.i32(a: o0, b: o1) if !pic => "call {routine}; nop",
                clobbers [o0..o5, g2..g4, f0..f31], cost time;
            inst d: result = Op.i32(a: o0, b: o1)      => "call .+8; sethi %pc22(_GLOBAL_OFFSET_TABLE_+4),%g1"
                                                          "add %g1,%pc10(_GLOBAL_OFFSET_TABLE_+8),%g1; add %g1,%o7,%g1"
                                                          "sethi %gdop_hix22({routine}),%g2; xor %g2,%gdop_lox10({routine}),%g2"
                                                          "ld [%g1+%g2],%g1,%gdop({routine}); call %g1; nop",
                clobbers [o0..o5, g2..g4], cost time;
        }
    }

    // Conditions: each sets the codes, and gives the letters that test them.
    for (Op, cc) in [
        (Eq, "e"), (Ne, "ne"), (Lt, "l"), (Le, "le"), (Gt, "g"), (Ge, "ge"),
        (LtU, "lu"), (LeU, "leu"), (GtU, "gu"), (GeU, "geu"),
    ] {
        rule cond = Op.i32(a: reg, 0)                  => "{cc}", setup "cmp {a},0", cost 1;
        rule cond = Op.i32(a: reg, b: ri)              => "{cc}", setup "cmp {a},{b}", cost 1;
    }
    for (Op, cc) in [(Eq, "e"), (Ne, "ne")] {
        rule cond = Op.i32(And(a: reg, b: ri), 0)      => "{cc}", setup "btst {b},{a}", cost 1;
    }
    inst d: reg = Zext.i32(c: cond)                    => "b{c},a {label}; mov 1,{d}; mov 0,{d}; {label}:", cost 4;
    inst d: reg = Select.i32(c: cond, a: ri, d)        => "b{c},a {label}; mov {a},{d}; {label}:", cost 3;

    // What the carry tells needs no branch.
    for (Below, Differs, add) in [(LtU, Ne, "addx %g0,0"), (GeU, Eq, "subx %g0,-1")] {
        inst d: reg = Zext.i32(Below.i32(a: rz, b: ri))    => "cmp {a},{b}; {add},{d}", cost 2;
        inst d: reg = Zext.i32(Differs.i32(a: reg, 0))     => "cmp %g0,{a}; {add},{d}", cost 2;
        inst d: reg = Zext.i32(Differs.i32(a: reg, b: ri)) => "xor {a},{b},%g1; cmp %g0,%g1; {add},{d}", cost 3;
    }
    for (Op, op) in [(Add, "addx"), (Sub, "subx")] {
        inst d: reg = Op.i32(x: rz, Zext(LtU.i32(a: rz, b: ri)))            => "cmp {a},{b}; {op} {x},0,{d}", cost 2;
        inst d: reg = Op.i32(Op(x: rz, y: ri), Zext(LtU.i32(a: rz, b: ri))) => "cmp {a},{b}; {op} {x},{y},{d}", cost 2;
    }

    // Integers of two words, with each half in a register of its own.
    for (Op, op) in [(Add, "add"), (Sub, "sub")] {
        inst d: reg + reg = Op.i64(d, b: ri + ri)          => "{op}cc {d:0},{b:0},{d:0}; {op}x {d:1},{b:1},{d:1}", cost 2;
        inst d: reg + reg = Op.i64(a: rz + rz, b: ri + ri) => "{op}cc {a:0},{b:0},{d:0}; {op}x {a:1},{b:1},{d:1}", cost 2;
    }
    inst d: reg + reg = Neg.i64(d)                     => "subcc %g0,{d:0},{d:0}; subx %g0,{d:1},{d:1}", cost 2;
    inst d: reg + reg = Shl.i64(d, 1)                  => "addcc {d:0},{d:0},{d:0}; addx {d:1},{d:1},{d:1}", cost 2;
    for (Op, op, along, against, from, to, empty) in [
        (Shl, "sll", "sll", "srl", 0, 1, "clr {d:0}"), (Shr, "srl", "srl", "sll", 1, 0, "clr {d:1}"),
        (Sar, "sra", "srl", "sll", 1, 0, "sra {d:1},31,{d:1}"),
    ] {
        inst d: reg + reg = Op.i64(d, Widen.i32.i64(n: reg))
            => "not {n},{t}; {against} {d:from},1,%g1; {against} %g1,{t},%g1; {along} {d:to},{n},{d:to}; or {d:to},%g1,{d:to}"
               "btst 32,{n}; be {label}; {op} {d:from},{n},{d:from}; mov {d:from},{d:to}; {empty}; {label}:", scratch t: reg, cost 10;
    }
    for (Op, cc) in [(Lt, "l"), (Ge, "ge"), (LtU, "lu"), (GeU, "geu")] {
        rule cond = Op.i64(a: rz + rz, b: ri + ri)     => "{cc}", setup "cmp {a:0},{b:0}; subxcc {a:1},{b:1},%g0", cost 2;
    }

    // Control. A call of a function with its result in memory is followed by the result's size.
    inst Branch(c: cond)                               => "b{c} {target}", delay;
    inst Jump                                          => "ba {target}", delay;
    inst JumpTo(a: reg)                                => "jmp {a}", delay;
    inst JumpTable(i: reg) if !pic                     => "sll {i},2,%g1; set {table},{t}; ld [{t}+%g1],%g1; jmp %g1",
        scratch t: reg, delay, cost 5;
    inst JumpTable(i: reg)                             => "sethi %gdop_hix22({table}),{t}; xor {t},%gdop_lox10({table}),{t}"
                                                          "ld [%l7+{t}],{t},%gdop({table}); sll {i},2,%g1; ld [{t}+%g1],%g1; jmp %g1",
        scratch t: reg, delay, cost 6;
    rule callee = Addr(f)                              => "{f}";
    rule callee = reg;
    inst Call(f: callee) if note != 0                  => "call {f}; nop; unimp {size}", let size = note & 0xfff;
    inst Call(f: callee)                               => "call {f}", delay;
    inst Return if note != 0                           => "jmp %o7+12", delay;
    inst Return                                        => "retl", delay;
    inst Trap                                          => "ta 5";

    // Shared objects, threads and atomics. Nothing before version 9 compares and swaps.
    inst d: reg = GotAddr(s)                           => "sethi %gdop_hix22({s}),{d}; xor {d},%gdop_lox10({s}),{d}"
                                                          "ld [%l7+{d}],{d},%gdop({s})", cost 3;
    inst d: reg = TlsAddr(s)                           => "sethi %tle_hix22({s}),{d}; xor {d},%tle_lox10({s}),{d}; add %g7,{d},{d}", cost 3;
    inst d: reg = GotTlsAddr(s) if !pic                => "set _GLOBAL_OFFSET_TABLE_,%g1; sethi %tie_hi22({s}),{d}; add {d},%tie_lo10({s}),{d}"
                                                          "ld [%g1+{d}],{d},%tie_ld({s}); add %g7,{d},{d},%tie_add({s})", cost 5;
    inst d: reg = GotTlsAddr(s)                        => "sethi %tie_hi22({s}),{d}; add {d},%tie_lo10({s}),{d}"
                                                          "ld [%l7+{d}],{d},%tie_ld({s}); add %g7,{d},{d},%tie_add({s})", cost 5;
    inst Call(TlsLookup(s))                            => "sethi %tgd_hi22({s}),%o0; add %o0,%tgd_lo10({s}),%o0; add %l7,%o0,%o0,%tgd_add({s})"
                                                          "call __tls_get_addr,%tgd_call({s}); nop";
    inst d: reg = Cas.i32(a: reg, old: rz, d)          => "cas [{a}],{old},{d}", cost 10;
    inst d: reg = Swap.i32(a: reg, d)                  => "swap [{a}],{d}", cost 10;
    inst d: dreg = Cas.f64(a: reg, d, new: dreg)       => "std {d},[%sp+72]; ldx [%sp+72],%g1; std {new},[%sp+72]; ldx [%sp+72],%g4"
                                                          "casx [{a}],%g1,%g4; stx %g4,[%sp+72]; ldd [%sp+72],{d}", clobbers [g4], cost 20;
    // Stores are totally ordered: only a load can overtake, and only a store.
    for (T, R, op) in [(i8, reg, "ldub"), (i16, reg, "lduh"), (i32, reg, "ld"), (f64, dreg, "ldd")] {
        inst d: R = AtomicLoad.T(a: addr)              => "{op} {a},{d}";
    }
    inst AtomicStore.f64(a: addr, v: dreg) if order != SeqCst => "std {v},{a}";
    inst AtomicStore.f64(a: addr, v: dreg)             => "std {v},{a}; ldstub [%sp+68],%g1", cost 10;
    inst Fence if order != SeqCst                      => "";
    inst Fence                                         => "ldstub [%sp+68],%g1", cost 10;

    // Floats. An instruction must come between a comparison and its branch.
    inst d: freg = Load.f32(a: addr)                   => "ld {a},{d}";
    inst d: dreg = Load.f64(a: addr)                   => "ldd {a},{d}";
    inst Store.f32(a: addr, v: freg)                   => "st {v},{a}";
    inst Store.f64(a: addr, v: dreg)                   => "std {v},{a}";
    for (Op, op) in [(Move, "fmovs"), (Neg, "fnegs"), (Abs, "fabss")] {
        inst d: freg = Op.f32(a: freg)                 => "{op} {a},{d}";
        inst d: dreg = Op.f64(a: dreg)                 => "{op} {a:0},{d:0}; fmovs {a:1},{d:1}", cost 2;
    }
    inst d: freg = Sqrt.f32(a: freg)                   => "fsqrts {a},{d}";
    inst d: dreg = Sqrt.f64(a: dreg)                   => "fsqrtd {a},{d}";
    inst d: dreg = FloatCast.f32.f64(a: freg)          => "fstod {a},{d}";
    inst d: freg = FloatCast.f64.f32(a: dreg)          => "fdtos {a},{d}";
    inst d: freg = Bitcast.i32.f32(a: reg)             => "st {a},[%sp+68]; ld [%sp+68],{d}", cost 2;
    inst d: reg  = Bitcast.f32.i32(a: freg)            => "st {a},[%sp+68]; ld [%sp+68],{d}", cost 2;
    for (T, R, s) in FLOATS {
        for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
            inst d: R = Op.T(a: R, b: R)               => "{op}{s} {a},{b},{d}", cost 2;
        }
        inst d: R = ToFloat.i32.T(a: reg)              => "st {a},[%sp+68]; ld [%sp+68],{d}; fito{s} {d},{d}", cost 3;
        inst d: R = ToFloat.i32.T(Load(a: addr))       => "ld {a},{d}; fito{s} {d},{d}", cost 2;
        inst d: reg = ToInt.T.i32(a: R)                => "f{s}toi {a},{t}; st {t},[%sp+68]; ld [%sp+68],{d}", scratch t: freg, cost 3;
        for (Op, compare, yes, no) in [
            (Eq, "fcmp", "e", "ne"), (Lt, "fcmpe", "l", "uge"), (Le, "fcmpe", "le", "ug"),
        ] {
            inst Branch(Op.T(a: R, b: R))              => "{compare}{s} {a},{b}; nop; fb{yes} {target}", delay, cost 3;
            inst Unless(Op.T(a: R, b: R))              => "{compare}{s} {a},{b}; nop; fb{no} {target}", delay, cost 3;
        }
    }
}
