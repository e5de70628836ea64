//! The registers and instructions of MIPS32 release 2.
//!
//! `$at` is the templates' own. Only even float registers are used, as FPXX code must.

burg_codegen::machine! {
    name MIPS32;
    longest 4;
    registers {
        class reg: i8 | i16 | i32 = [v0, v1, a0..a3, t0..t9, s0..s8];
        class freg: f32 | f64 = [f0, f2, f4, f6, f8, f10, f12, f14, f16, f18, f20, f22, f24, f26, f28, f30];
        reserved [at, sp, ra];
        spelling "${}";
    }
    let FLOATS = [(f32, "s"), (f64, "d")];

    // Operands.
    rule zero = Const.(i8 | i16 | i32)(0)            => "$zero";
    rule rz   = reg | zero;
    rule simm = Const(n in -0x8000..=0x7fff)         => "{n}";
    rule uimm = Const(n in 0..=0xffff)               => "{n}";
    rule addr = b: reg                               => "0({b})";
    rule addr = Add(b: reg, n: simm)                 => "{n}({b})";
    rule addr = Slot(s)                              => "{s}({s:base})";
    rule addr = Addr(s)                              => "%lo({s})($at)", setup "lui $at,%hi({s})", cost 1;
    rule addr = Add(b: reg, Addr(s))                 => "%lo({s})($at)", setup "lui $at,%hi({s}); addu $at,$at,{b}", cost 2;

    // Constants and addresses.
    inst d: reg = Move.(i8 | i16 | i32)(a: reg)      => "move {d},{a}";
    inst d: reg = Move.(i8 | i16 | i32)(n: simm)     => "addiu {d},$zero,{n}";
    inst d: reg = Move.i32(n: uimm)                  => "ori {d},$zero,{n}";
    inst d: reg = Const.i32(n) if n & 0xffff == 0    => "lui {d},{hi}", let hi = (n >> 16) as u16;
    // As a setup, the first half stays behind when the second fills a delay slot.
    rule halves = Const.i32(n)                       => "$at,{lo}", setup "lui $at,{hi}",
        let hi = ((n + 0x8000) >> 16) as u16, let lo = n as i16, cost 1;
    rule halves = Addr(s)                            => "$at,%lo({s})", setup "lui $at,%hi({s})", cost 1;
    inst d: reg = Move.i32(a: halves)                => "addiu {d},{a}";
    inst d: reg = Slot(s)                            => "addiu {d},{s:base},{s}";

    // Loads and stores.
    for (T, load, store) in [(i8, "lbu", "sb"), (i16, "lhu", "sh"), (i32, "lw", "sw")] {
        inst d: reg = Load.T(a: addr)                => "{load} {d},{a}";
        inst Store.T(a: addr, v: rz)                 => "{store} {v},{a}";
    }
    for (T, s, mask) in [(i8, "b", "0xff"), (i16, "h", "0xffff")] {
        inst d: reg = Sext.i32(Load.T(a: addr))      => "l{s} {d},{a}";
        inst d: reg = Zext.i32(Load.T(a: addr))      => "l{s}u {d},{a}";
        inst d: reg = Sext.T.i32(a: reg)             => "se{s} {d},{a}";
        inst d: reg = Zext.T.i32(a: reg)             => "andi {d},{a},{mask}";
    }

    // Arithmetic and logic.
    inst d: reg = Add.i32(a: reg, n: simm)           => "addiu {d},{a},{n}";
    inst d: reg = Add.i32(a: reg, b: reg)            => "addu {d},{a},{b}";
    inst d: reg = Sub.i32(a: rz, b: reg)             => "subu {d},{a},{b}";
    inst d: reg = Neg.i32(a: reg)                    => "subu {d},$zero,{a}";
    for (Op, op) in [(And, "and"), (Or, "or"), (Xor, "xor")] {
        inst d: reg = Op.i32(a: reg, n: uimm)        => "{op}i {d},{a},{n}";
        inst d: reg = Op.i32(a: reg, b: reg)         => "{op} {d},{a},{b}";
    }
    inst d: reg = Not.i32(a: reg)                    => "nor {d},{a},$zero";
    inst d: reg = Not.i32(Or(a: reg, b: reg))        => "nor {d},{a},{b}";
    inst d: reg = Mul.i32(a: reg, b: reg)            => "mul {d},{a},{b}", cost 3;
    for (Op, op, half, time) in [
        (MulHi, "mult ", "hi", 4), (Div, "div $zero,", "lo", 30), (Rem, "div $zero,", "hi", 30),
        (MulHiU, "multu ", "hi", 4), (DivU, "divu $zero,", "lo", 30), (RemU, "divu $zero,", "hi", 30),
    ] {
        inst d: reg = Op.i32(a: reg, b: reg)         => "{op}{a},{b}; mf{half} {d}", cost time;
    }

    // Shifts and bits.
    for (Op, op) in [(Shl, "sll"), (Shr, "srl"), (Sar, "sra")] {
        inst d: reg = Op.i32(a: reg, Const(n in 0..=31)) => "{op} {d},{a},{n}";
        inst d: reg = Op.i32(a: reg, n: reg)             => "{op}v {d},{a},{n}";
        inst d: reg = Op.i32(a: reg, And(n: reg, 31))    => "{op}v {d},{a},{n}";
    }
    inst d: reg = Rol.i32(a: reg, Const(n))          => "rotr {d},{a},{right}", let right = -n & 31;
    inst d: reg = Rol.i32(a: reg, n: reg)            => "subu $at,$zero,{n}; rotrv {d},{a},$at", cost 2;
    inst d: reg = And.i32(Shr(a: reg, Const(at in 0..=31)), Const(mask)) if is_field(mask, at)
                                                     => "ext {d},{a},{at},{size}", let size = mask.count_ones();
    inst d: reg = And.i32(a: reg, Const(mask)) if is_field(mask, 0)
                                                     => "ext {d},{a},0,{size}", let size = mask.count_ones();
    inst d: reg = Clz.i32(a: reg)                    => "clz {d},{a}";
    inst d: reg = Bswap.i16(a: reg)                  => "wsbh {d},{a}";
    inst d: reg = Bswap.i32(a: reg)                  => "wsbh {d},{a}; rotr {d},{d},16", cost 2;

    // A condition is a register that is nonzero, or one that is zero, when it holds.
    for (Ne_, holds) in [(Ne, nonzero), (Eq, iszero)] {
        rule holds = Ne_.i32(a: reg, 0)              => "{a}";
        rule holds = Ne_.i32(a: reg, n: uimm)        => "$at", setup "xori $at,{a},{n}", cost 1;
        rule holds = Ne_.i32(a: reg, b: reg)         => "$at", setup "xor $at,{a},{b}", cost 1;
    }
    for (Lt_, Le_, u, least, holds) in [
        (Lt, Le, "", -0x8000, nonzero), (LtU, LeU, "u", 0, nonzero),
        (Ge, Gt, "", -0x8000, iszero), (GeU, GtU, "u", 0, iszero),
    ] {
        rule holds = Lt_.i32(a: reg, n: simm)        => "$at", setup "slti{u} $at,{a},{n}", cost 1;
        rule holds = Lt_.i32(a: reg, b: reg)         => "$at", setup "slt{u} $at,{a},{b}", cost 1;
        rule holds = Le_.i32(a: reg, Const(n in least..0x7fff))
                                                     => "$at", setup "slti{u} $at,{a},{m}", let m = n + 1, cost 1;
    }
    for (Op, u) in [(Lt, ""), (LtU, "u")] {
        inst d: reg = Zext.i32(Op.i32(a: reg, n: simm)) => "slti{u} {d},{a},{n}";
        inst d: reg = Zext.i32(Op.i32(a: reg, b: reg))  => "slt{u} {d},{a},{b}";
    }
    inst d: reg = Zext.i32(c: nonzero)               => "sltu {d},$zero,{c}";
    inst d: reg = Zext.i32(c: iszero)                => "sltiu {d},{c},1";
    for (holds, yes, no) in [(nonzero, "n", "z"), (iszero, "z", "n")] {
        inst d: reg = Select.i32(c: holds, a: rz, d) => "mov{yes} {d},{a},{c}";
        inst d: reg = Select.i32(c: holds, d, b: rz) => "mov{no} {d},{b},{c}";
    }

    // Control.
    let near = 0x1fff0;
    for (Op, cc) in [(Eq, "eq"), (Ne, "ne")] {
        inst Branch(Op.i32(a: reg, b: rz))           => "b{cc} {a},{b},{target}", delay, reach near;
    }
    for (Op, cc) in [(Lt, "lt"), (Le, "le"), (Gt, "gt"), (Ge, "ge")] {
        inst Branch(Op.i32(a: reg, 0))               => "b{cc}z {a},{target}", delay, reach near;
    }
    for (holds, yes, no) in [(nonzero, "bnez", "beqz"), (iszero, "beqz", "bnez"), (fcond, "bc1t", "bc1f")] {
        inst Branch(c: holds)                        => "{yes} {c},{target}", delay, reach near;
        inst Unless(c: holds)                        => "{no} {c},{target}", delay, reach near;
    }
    inst Jump                                        => "b {target}", delay, reach near;
    inst Jump if !pic                                => "j {target}", delay;
    // In position-independent code the assembler turns `j` into `b`.
    inst Jump                                        => "addiu $sp,$sp,-8; sw $ra,0($sp); lui $at,%hi({target}-{label})"
                                                        "bal {label}; addiu $at,$at,%lo({target}-{label}); {label}:"
                                                        "addu $at,$at,$ra; lw $ra,0($sp); addiu $sp,$sp,8; jr $at", delay, cost 9;
    inst JumpTo(a: reg)                              => "jr {a}", delay;
    inst JumpTable(i: reg) if !pic                   => "sll $at,{i},2; lui {t},%hi({table}); addu {t},{t},$at"
                                                        "lw {t},%lo({table})({t}); jr {t}", scratch t: reg, delay, cost 5;
    inst JumpTable(i: reg)                           => "sll $at,{i},2; lw {t},%got({table})($s7); addu {t},{t},$at"
                                                        "lw {t},%lo({table})({t}); jr {t}", scratch t: reg, delay, cost 5;
    // A function of a shared object expects its own address in $t9.
    inst Call(Addr(f))                               => "jal {f}", delay;
    inst Call(f: t9)                                 => "jalr {f}", delay;
    inst TailCall(Addr(f))                           => "j {f}", delay;
    inst TailCall(f: t9)                             => "jr {f}", delay;
    inst Return                                      => "jr $ra", delay;
    inst Trap                                        => "break";

    // Shared objects, threads and atomics. The kernel gives the thread pointer fastest in $v1.
    inst d: reg = GotAddr(s) if s.is_local           => "lw {d},%got({s})($s7); addiu {d},{d},%lo({s})";
    inst d: reg = GotAddr(s)                         => "lw {d},%got_disp({s})($s7)";
    inst d: v1 = TlsAddr(s)                          => "rdhwr {d},$29; lui $at,%tprel_hi({s}); addiu $at,$at,%tprel_lo({s})"
                                                        "addu {d},{d},$at", cost 4;
    inst d: v1 = GotTlsAddr(s) if !pic               => "rdhwr {d},$29; lui $at,%hi(__gnu_local_gp); addiu $at,$at,%lo(__gnu_local_gp)"
                                                        "lw $at,%gottprel({s})($at); addu {d},{d},$at", cost 5;
    inst d: v1 = GotTlsAddr(s)                       => "rdhwr {d},$29; lw $at,%gottprel({s})($s7); addu {d},{d},$at", cost 5;
    inst Call(TlsLookup(s))                          => "lw $t9,%got_disp(__tls_get_addr)($s7); jalr $t9; addiu $a0,$s7,%tlsgd({s})";
    inst d: reg = Cas.i32(a: reg, old: rz, new: rz)  => "{before}; 1:; ll {d},0({a}); bne {d},{old},2f; move $at,{new}"
                                                        "sc $at,0({a}); beqz $at,1b; nop; 2:; {after}", early, cost 10,
        let before = if order.releases() { "sync" } else { "" }, let after = if order.acquires() { "sync" } else { "" };
    inst Fence                                       => "sync";

    // Floats.
    inst d: freg = Load.f32(a: addr)                 => "lwc1 {d},{a}";
    inst d: freg = Load.f64(a: addr)                 => "ldc1 {d},{a}";
    inst Store.f32(a: addr, v: freg)                 => "swc1 {v},{a}";
    inst Store.f64(a: addr, v: freg)                 => "sdc1 {v},{a}";
    inst d: freg = Const.f32(0)                      => "mtc1 $zero,{d}";
    inst d: freg = Const.f64(0)                      => "mtc1 $zero,{d}; mthc1 $zero,{d}", cost 2;
    inst d: freg = Bitcast.i32.f32(a: reg)           => "mtc1 {a},{d}";
    inst d: reg  = Bitcast.f32.i32(a: freg)          => "mfc1 {d},{a}";
    inst d: freg = FloatCast.f32.f64(a: freg)        => "cvt.d.s {d},{a}";
    inst d: freg = FloatCast.f64.f32(a: freg)        => "cvt.s.d {d},{a}";
    for (T, s) in FLOATS {
        for (Op, op) in [(Move, "mov"), (Sqrt, "sqrt")] {
            inst d: freg = Op.T(a: freg)             => "{op}.{s} {d},{a}";
        }
        for (Op, op) in [(Add, "add"), (Sub, "sub"), (Mul, "mul"), (Div, "div")] {
            inst d: freg = Op.T(a: freg, b: freg)    => "{op}.{s} {d},{a},{b}", cost 2;
        }
        inst d: freg = ToFloat.i32.T(a: reg)         => "mtc1 {a},{d}; cvt.{s}.w {d},{d}", cost 2;
        inst d: reg  = ToInt.T.i32(a: freg)          => "trunc.w.{s} {t},{a}; mfc1 {d},{t}", scratch t: freg, cost 2;
        for (Op, cc) in [(Eq, "eq"), (Lt, "lt"), (Le, "le")] {
            rule fcond = Op.T(a: freg, b: freg)      => "$fcc0", setup "c.{cc}.{s} {a},{b}", cost 1;
        }
    }
    // `neg.fmt` and `abs.fmt` are arithmetic: they leave the sign of a NaN alone, or trap on it.
    for (T, word) in [(f32, "c1"), (f64, "hc1")] {
        inst d: freg = Neg.T(d)                      => "mf{word} {t},{d}; lui $at,0x8000; xor {t},{t},$at; mt{word} {t},{d}",
            scratch t: reg, cost 4;
        inst d: freg = Abs.T(d)                      => "mf{word} $at,{d}; ins $at,$zero,31,1; mt{word} $at,{d}", cost 3;
    }
}

/// Whether the mask is a run of low bits that still fits in a word when it starts at that bit.
fn is_field(mask: i64, at: i64) -> bool {
    mask > 0 && mask & (mask + 1) == 0 && at + i64::from(mask.count_ones()) <= 32
}
