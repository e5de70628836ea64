//! The registers and instructions of the NMOS 6502. Costs are about its cycles.
//!
//! Part of the zero page serves as registers: bytes, and pairs of them for words and pointers. A
//! `long` is two pairs. `tmp` and `save` are the templates' own.

burg_codegen::machine! {
    name M6502;
    longest 2;
    registers {
        class byte: i8 = [z47..z0, a, x, y];
        class pair: i16 = [
            z0+z1,   z2+z3,   z4+z5,   z6+z7,   z8+z9,   z10+z11, z12+z13, z14+z15, z16+z17, z18+z19, z20+z21, z22+z23,
            z24+z25, z26+z27, z28+z29, z30+z31, z32+z33, z34+z35, z36+z37, z38+z39, z40+z41, z42+z43, z44+z45, z46+z47
        ];
        class zp  = [z0..z47];
        class axy = [a, x, y];
        class xy  = [x, y];
        reserved [sp + sp1, fp + fp1, tmp + tmp1];
        spelling "{}" [sp1 = "sp+1", fp1 = "fp+1", tmp1 = "tmp+1"];
    }
    let long = pair + pair;

    // Addressing modes for a byte.
    rule k    = Const.i16(n)                        => "{m}", let m = n & 0xffff;
    rule k    = Addr(s) if matches!(s.offset, 0..16) => "{s}";
    rule k    = Addr(s)                             => ".loword({s})";
    rule via  = p: pair                             => "({p}),y", setup "ldy #0", scratch t: y, cost 4;
    rule via  = Add(p: pair, Const(n in 1..=254))   => "({p}),y", setup "ldy #{n}", scratch t: y, cost 4;
    rule via  = Slot(s)                             => "({s:base}),y", setup "ldy #{s}", scratch t: y, cost 4;
    rule imm  = Const.i8(n)                         => "#{m}", let m = n & 0xff;
    rule abs  = Load.i8(p: k)                       => "{p}", cost 1, size 2;
    rule far  = Load.i8(Add(Zext.i8.i16(i: xy), p: k))    => "a:{p},{i}", cost 2, size 1;
    rule far  = Load.i8(Add(p: pair, Zext.i8.i16(i: y)))  => "({p}),y", cost 3;
    rule far  = Load.i8(p: via)                     => "{p}";
    rule mem  = zp | abs;
    rule near = zp | abs | imm;
    rule src  = zp | abs | imm | far;

    // And for each part of a word.
    rule imms = Const.i16(n)                        => "#{m}", let m = n >> (8 * part) & 0xff;
    rule imms = Addr(s)                             => "#{half}({s})", let half = ["<", ">"][part];
    rule abss = Load.i16(p: k)                      => "{p}+{part}", cost 2, size 4;
    rule mems = pair | abss;
    rule regs = pair | imms;
    rule srcs = pair | abss | imms;

    // Loads, stores and transfers. A spill of A that spares Y makes way for all the others.
    inst d: a   = Move.i8(s: src)                   => "lda {s}", sets sign, cost 3;
    inst d: xy  = Move.i8(s: near)                  => "ld{d} {s}", sets sign, cost 3;
    inst d: mem = Move.i8(s: axy)                   => "st{s} {d}", keeps flags, cost 3;
    inst d: far = Move.i8(s: a)                     => "sta {d}", keeps flags, cost 3;
    inst d: xy  = Move.i8(s: a)                     => "ta{d}", sets sign, cost 2;
    inst d: a   = Move.i8(s: xy)                    => "t{s}a", sets sign, cost 2;
    inst d: a   = Load.i8(Slot(s))                  => "sty save; ldy #{s}; lda ({s:base}),y; ldy save", cost 13;
    inst Store.i8(Slot(s), v: a)                    => "sty save; ldy #{s}; sta ({s:base}),y; ldy save", cost 13;
    inst d: pair = Move.i16(s: srcs)                => "ld{t} {s:0}; st{t} {d:0}; ld{t} {s:1}; st{t} {d:1}", scratch t: axy, cost 12;
    inst d: abss = Move.i16(s: regs)                => "ld{t} {s:0}; st{t} {d:0}; ld{t} {s:1}; st{t} {d:1}", scratch t: axy, cost 12;
    inst d: mems = Const.i16(n in -1..=0)           => "ld{t} #<{n}; st{t} {d:0}; st{t} {d:1}", scratch t: axy, cost 8;
    inst d: pair = Load.i16(p: via)                 => "lda {p}; sta {d:0}; iny; lda {p}; sta {d:1}", clobbers [a], early, cost 16;
    inst Store.i16(p: via, s: regs)                 => "lda {s:0}; sta {p}; iny; lda {s:1}; sta {p}", clobbers [a], cost 16;
    inst d: pair = Slot(s)                          => "clc; lda {s:base}; adc #<({s}); sta {d:0}; lda {s:base}+1; adc #>({s}); sta {d:1}",
        clobbers [a], cost 18;
    inst d: pair = Zext.i8.i16(d)                   => "ld{t} #0; st{t} {d:1}", scratch t: axy, cost 5;
    inst d: pair = Sext.i8.i16(s: a)                => "sta {d:0}; ora #127; bmi :+; lda #0; :; sta {d:1}", clobbers [a], cost 12;

    // Arithmetic and logic go through A, a byte at a time.
    for (Op, carry, op, time) in [(Add, "clc", "adc", 5), (Sub, "sec", "sbc", 5), (And, "", "and", 3), (Or, "", "ora", 3), (Xor, "", "eor", 3)] {
        inst d: a    = Op.i8(d, s: src)             => "{carry}; {op} {s}", sets sign, cost time;
        inst d: mems = Op.i16(d, s: regs)           => "{carry}; lda {d:0}; {op} {s:0}; sta {d:0}; lda {d:1}; {op} {s:1}; sta {d:1}", clobbers [a], cost 20;
        inst d: pair = Op.i16(l: srcs, s: srcs)     => "{carry}; lda {l:0}; {op} {s:0}; sta {d:0}; lda {l:1}; {op} {s:1}; sta {d:1}", clobbers [a], cost 20;
    }
    for (Op, carry, op, skip, step) in [(Add, "clc", "adc", "bcc", "inc"), (Sub, "sec", "sbc", "bcs", "dec")] {
        inst d: mems = Op.i16(d, Const(n in 2..=255))     => "{carry}; lda {d:0}; {op} #{n}; sta {d:0}; {skip} :+; {step} {d:1}; :", clobbers [a], cost 13;
        inst d: pair = Op.i16(d, Zext.i8.i16(s: src))     => "{carry}; lda {d:0}; {op} {s}; sta {d:0}; {skip} :+; {step} {d:1}; :", clobbers [a], cost 14;
        inst d: long = Op.i32(d, s: srcs + srcs)    => "{carry}; lda {d:0}; {op} {s:0}; sta {d:0}; lda {d:1}; {op} {s:1}; sta {d:1}"
                                                       "lda {d:2}; {op} {s:2}; sta {d:2}; lda {d:3}; {op} {s:3}; sta {d:3}", clobbers [a], cost 38;
    }
    inst d: pair = Add.i16(Zext.i8.i16(s: a), l: srcs)    => "clc; adc {l:0}; sta {d:0}; lda {l:1}; adc #0; sta {d:1}", clobbers [a], cost 16;
    inst d: mems = Add.i16(d, Const(n in -255..=-2))      => "sec; lda {d:0}; sbc #{m}; sta {d:0}; bcs :+; dec {d:1}; :", let m = -n, clobbers [a], cost 13;
    inst d: pair = Add.i16(l: pair, s: imms)        => "pha; clc; lda {l:0}; adc {s:0}; sta {d:0}; lda {l:1}; adc {s:1}; sta {d:1}; pla", cost 27;
    for (Op, op) in [(Or, "ora"), (Xor, "eor")] {
        inst d: pair = Op.i16(d, Zext.i8.i16(s: a)) => "{op} {d:0}; sta {d:0}", clobbers [a], cost 6;
        inst d: mems = Op.i16(d, Const(n in 0..=255))     => "lda {d:0}; {op} #{n}; sta {d:0}", clobbers [a], cost 8;
    }
    inst d: a = Neg.i8(d)                           => "eor #255; clc; adc #1", sets sign, cost 6;

    // Products and quotients are left to routines, which change few registers.
    inst d: a = Mul.i8(l: z24, s: z26)              => "jsr Lmul8", clobbers [z24, z26], cost 100, size 3;
    inst d: z28_z29 = Mul.i16(l: z24_z25, s: z26_z27)          => "jsr Lmul16", clobbers [a, y, z24..z27], cost 250, size 3;
    inst d: z28_z29 + z30_z31 = Mul.i32(l: z20_z21 + z22_z23, s: z24_z25 + z26_z27)
                                                               => "jsr Lmul32", clobbers [a, x, y, z20..z27], cost 1200, size 3;
    inst q: z24, r: a = DivRemU.i8(q, s: z26)                  => "jsr Ludiv8", clobbers [y], early, cost 180, size 3;
    inst q: z24_z25, r: z28_z29 = DivRemU.i16(q, s: z26_z27)   => "jsr Ludiv16", clobbers [a, x, y], early, cost 400, size 3;
    inst q: z24_z25, r: z28_z29 = DivRem.i16(q, s: z26_z27)    => "jsr Ldiv16", clobbers [a, x, y, z26, z27], early, cost 500, size 3;

    // Steps.
    for (n, step, memory, carry, op) in [(1, "in", "inc", "clc", "adc"), (-1, "de", "dec", "sec", "sbc")] {
        inst d: xy  = Add.i8(d, n)                  => "{step}{d}", sets sign, cost 2;
        inst d: mem = Add.i8(d, n)                  => "{memory} {d}", sets sign, cost 4;
        inst d: a   = Add.i8(d, n)                  => "{carry}; {op} #1", sets sign, cost 4;
    }
    inst d: mems = Add.i16(d, 1)                    => "inc {d:0}; bne :+; inc {d:1}; :", sets zero, cost 8;
    inst d: mems = Add.i16(d, -1)                   => "ld{t} {d:0}; bne :+; dec {d:1}; :; dec {d:0}", scratch t: axy, cost 11;
    inst d: long = Add.i32(d, 1)                    => "inc {d:0}; bne :+; inc {d:1}; bne :+; inc {d:2}; bne :+; inc {d:3}; :", cost 10;

    // Shifts go a bit at a time.
    for (Op, op) in [(Shl, "asl"), (Shr, "lsr")] {
        inst d: a   = Op.i8(d, 1)                   => "{op} a", sets sign, cost 2;
        inst d: mem = Op.i8(d, 1)                   => "{op} {d}", sets sign, cost 5;
    }
    inst d: a = Sar.i8(d, 1)                        => "cmp #128; ror a", cost 4;
    inst d: a = Rol.i8(d, 1)                        => "cmp #128; rol a", cost 4;
    inst d: a = Shl.i8(d, 7)                        => "lsr a; lda #0; ror a", cost 6;
    inst d: a = Shr.i8(d, 7)                        => "asl a; lda #0; rol a", cost 6;
    inst d: a = Sar.i8(d, 7)                        => "asl a; lda #0; adc #255; eor #255", cost 8;
    for (Op, two, four) in [
        (Shl, "asl {d:0}; rol {d:1}", "asl {d:0}; rol {d:1}; rol {d:2}; rol {d:3}"),
        (Shr, "lsr {d:1}; ror {d:0}", "lsr {d:3}; ror {d:2}; ror {d:1}; ror {d:0}"),
    ] {
        inst d: mems = Op.i16(d, 1)                 => "{two}", cost 10;
        inst d: long = Op.i32(d, 1)                 => "{four}", cost 20;
        inst d: pair = Op.i16(d, Const(n in 3..=7)) => "ld{t} #{n}; :; {two}; de{t}; bne :-", scratch t: xy, cost 29;
        inst d: long = Op.i32(d, Const(n in 2..=7)) => "ld{t} #{n}; :; {four}; de{t}; bne :-", scratch t: xy, cost 41;
    }
    inst d: pair = Sar.i16(s: mems, 15)             => "lda {s:1}; ora #127; bmi :+; lda #0; :; sta {d:0}; sta {d:1}", clobbers [a], cost 14;
    inst d: pair = Sar.i16(d, 1)                    => "lda {d:1}; asl a; ror {d:1}; ror {d:0}", clobbers [a], cost 15;
    inst d: long = Sar.i32(d, 1)                    => "lda {d:3}; asl a; ror {d:3}; ror {d:2}; ror {d:1}; ror {d:0}", clobbers [a], cost 25;
    inst d: pair = Sar.i16(d, Const(n in 2..=7))    => "ld{t} #{n}; :; lda {d:1}; asl a; ror {d:1}; ror {d:0}; de{t}; bne :-",
        scratch t: xy, clobbers [a], cost 22;
    inst d: long = Sar.i32(d, Const(n in 2..=7))    => "ld{t} #{n}; :; lda {d:3}; asl a; ror {d:3}; ror {d:2}; ror {d:1}; ror {d:0}; de{t}; bne :-",
        scratch t: xy, clobbers [a], cost 49;

    // Conditions: each sets the flags, and gives the letters that test them.
    for (R, compare, S) in [(a, "cmp", src), (x, "cpx", near), (y, "cpy", near)] {
        for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (Lt, "mi"), (Ge, "pl")] {
            rule cond = Op.i8(l: R, 0)              => "{cc}", setup "{compare} #0", cost 2;
        }
        for (Op, cc) in [(Eq, "eq"), (Ne, "ne"), (LtU, "cc"), (GeU, "cs")] {
            rule cond = Op.i8(l: R, s: S)           => "{cc}", setup "{compare} {s}", cost 3;
        }
    }
    for (Op, cc) in [(Lt, "mi"), (Ge, "pl")] {
        rule cond = Op.i8(l: mem, 0)                => "{cc}", setup "bit {l}", cost 3;
    }
    for (Op, cc, top) in [(Eq, "eq", "pl"), (Ne, "ne", "mi")] {
        rule cond = Op.i8(And(l: mem, -128), 0)     => "{top}", setup "bit {l}", cost 3;
        rule cond = Op.i8(And(l: a, -128), 0)       => "{top}", setup "cmp #0", cost 2;
        rule cond = Op.i16(l: mems, 0)              => "{cc}", setup "lda {l:0}; ora {l:1}", scratch t: a, cost 6;
        rule cond = Op.i16(l: mems, s: srcs)        => "{cc}", setup "lda {l:0}; cmp {s:0}; bne :+; lda {l:1}; cmp {s:1}; :", scratch t: a, cost 12;
        rule cond = Op.i32(l: mems + mems, 0)       => "{cc}", setup "lda {l:0}; ora {l:1}; ora {l:2}; ora {l:3}", scratch t: a, cost 12;
    }
    let signed = "bvc :+; eor #128; :";
    for (Op, cc, sign) in [(LtU, "cc", ""), (GeU, "cs", ""), (Lt, "mi", signed), (Ge, "pl", signed)] {
        rule cond = Op.i16(l: srcs, s: srcs)        => "{cc}", setup "lda {l:0}; cmp {s:0}; lda {l:1}; sbc {s:1}; {sign}", scratch t: a, cost 12;
        rule cond = Op.i32(l: srcs + srcs, s: srcs + srcs) => "{cc}",
            setup "lda {l:0}; cmp {s:0}; lda {l:1}; sbc {s:1}; lda {l:2}; sbc {s:2}; lda {l:3}; sbc {s:3}; {sign}", scratch t: a, cost 24;
    }
    for (Op, cc) in [(Lt, "mi"), (Ge, "pl")] {
        rule cond = Op.i8(l: near, s: near)         => "{cc}", setup "sec; lda {l}; sbc {s}; {signed}", scratch t: a, cost 12;
    }
    inst d: axy = Zext.i8(c: cond)                  => "b{c} :+; ld{d} #0; beq :++; :; ld{d} #1; :", sets sign, cost 7;

    // Control.
    inst Branch(c: cond)                            => "b{c} {target}", reach 126, cost 3;
    inst Jump                                       => "jmp {target}", cost 3, size 3;
    inst JumpTo(p: pair)                            => "jmp ({p})", cost 5, size 3;
    inst JumpTable(i: pair) if last < 128           => "lda {i:0}; asl a; tay; lda {table},y; sta tmp; lda {table}+1,y; sta tmp+1; jmp (tmp)",
        clobbers [a, y], cost 26, size 17;
    inst JumpTable(i: pair)                         => "lda {i:0}; asl a; tay; lda {i:1}; rol a; adc #>{table}; sta tmp+1; lda #<{table}; sta tmp"
                                                       "lda (tmp),y; tax; iny; lda (tmp),y; sta tmp+1; stx tmp; jmp (tmp)", clobbers [a, x, y], cost 50;
    inst Call(Addr(f))                              => "jsr {f}", cost 6, size 3;
    inst Call(f: pair)                              => "lda {f:0}; sta tmp; lda {f:1}; sta tmp+1; jsr Licall", cost 23, size 11;
    inst TailCall(Addr(f))                          => "jmp {f}", cost 3, size 3;
    inst Return                                     => "rts", cost 6;
    inst Trap                                       => ".byte 2";
}
