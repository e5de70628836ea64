//! The registers and instructions of the 6502. The registers are words of the zero page.

burg_codegen::machine! {
    name M6502;
    longest 3;
    registers {
        class reg: i8 | i16 = [z0, z2, z4, z6, z8, z10, z12, z14, z16, z18, z20, z22, z24, z26, z28, z30, z32, z34, z36, z38, z40, z42, z44, z46];
        reserved [sp, tmp];
    }
    rule k = Const(n) => "{m}", let m = n & 0xffff;
    rule k = Addr(s) => "{s}";
    rule abs = Load(a: k) => "{a}";
    rule m = reg | abs;
    rule imm = Const.i8(n) => "#{m}", let m = n & 255;
    rule src = m | imm;
    rule via = b: reg => "({b}),y", setup "ldy #0", cost 1;
    rule via = Add(b: reg, Const(n in 1..=254)) => "({b}),y", setup "ldy #{n}", cost 1;
    rule via = Slot(s) => "({s:base}),y", setup "ldy #{s}", cost 1;
    rule at = via;
    rule at = Add(b: reg, Zext.i8.i16(i: m)) => "({b}),y", setup "ldy {i}", cost 1;
    rule at = Add(Zext.i8.i16(i: m), Addr(s)) => "{s},x", setup "ldx {i}", cost 1;
    rule at = k;

    rule acc = Load.i8(a: at) => "", setup "lda {a}", cost 1;
    rule acc = a: src => "", setup "lda {a}", cost 1;
    for (Op, op) in [(And, "and"), (Or, "ora"), (Xor, "eor")] {
        rule acc = Op.i8(a: acc, b: src) => "{a}", setup "{op} {b}", cost 1;
        inst d: m = Op.i16(a: m, b: m) => "lda {a}; {op} {b}; sta {d}; lda {a}+1; {op} {b}+1; sta {d}+1", cost 6;
        inst d: m = Op.i16(a: m, b: k) => "lda {a}; {op} #<({b}); sta {d}; lda {a}+1; {op} #>({b}); sta {d}+1", cost 6;
    }
    for (Op, c, op) in [(Add, "clc", "adc"), (Sub, "sec", "sbc")] {
        rule acc = Op.i8(a: acc, b: src) => "{a}", setup "{c}; {op} {b}", cost 2;
        inst d: m = Op.i16(a: m, b: m) => "{c}; lda {a}; {op} {b}; sta {d}; lda {a}+1; {op} {b}+1; sta {d}+1", cost 7;
        inst d: m = Op.i16(a: m, b: k) => "{c}; lda {a}; {op} #<({b}); sta {d}; lda {a}+1; {op} #>({b}); sta {d}+1", cost 7;
    }
    rule acc = Shl.i8(a: acc, 1) => "{a}", setup "asl a", cost 1;
    rule acc = Shr.i8(a: acc, 1) => "{a}", setup "lsr a", cost 1;
    inst d: reg = Move.i8(a: acc) => "sta {d}{a}";
    inst Store.i8(p: at, a: acc) => "sta {p}{a}";
    inst d: m = Add.i8(d, 1) => "inc {d}", sets zero;
    inst d: m = Add.i8(d, -1) => "dec {d}", sets zero;
    inst d: m = Add.i16(d, 1) => "inc {d}; bne :+; inc {d}+1; :", cost 3;

    inst d: m = Move.i16(a: m) => "lda {a}; sta {d}; lda {a}+1; sta {d}+1", cost 4;
    inst d: m = Move.i16(a: k) => "lda #<({a}); sta {d}; lda #>({a}); sta {d}+1", cost 4;
    inst d: reg = Slot(s) => "clc; lda {s:base}; adc #<({s}); sta {d}; lda {s:base}+1; adc #>({s}); sta {d}+1", cost 7;
    inst d: reg = Load.i16(a: via) => "lda {a}; tax; iny; lda {a}; sta {d}+1; stx {d}", cost 6;
    inst Store.i16(a: via, v: reg) => "lda {v}; sta {a}; iny; lda {v}+1; sta {a}", cost 5;
    inst d: reg = Zext.i8.i16(d) => "lda #0; sta {d}+1", cost 2;
    inst d: m = Shl.i16(d, 1) => "asl {d}; rol {d}+1", cost 2;
    inst d: m = Shr.i16(d, 1) => "lsr {d}+1; ror {d}", cost 2;
    inst d: reg = Shl.i16(a: reg, 8) => "lda {a}; sta {d}+1; lda #0; sta {d}", cost 4;
    inst d: reg = Shr.i16(a: reg, 8) => "lda {a}+1; sta {d}; lda #0; sta {d}+1", cost 4;
    inst d: reg = Shr.i16(a: reg, 15) => "lda {a}+1; asl a; lda #0; sta {d}+1; rol a; sta {d}", cost 6;
    inst d: reg = Shl.i16(a: reg, 15) => "lda {a}; lsr a; lda #0; sta {d}; ror a; sta {d}+1", cost 6;
    inst d: reg = Shl.i16(d, n: reg) => "ldx {n}; beq :++; :; asl {d}; rol {d}+1; dex; bne :-; :", cost 20;
    inst d: reg = Shr.i16(d, n: reg) => "ldx {n}; beq :++; :; lsr {d}+1; ror {d}; dex; bne :-; :", cost 20;
    inst d: reg = Sar.i16(d, n: reg) => "ldx {n}; beq :++; :; lda {d}+1; asl a; ror {d}+1; ror {d}; dex; bne :-; :", cost 24;

    for (Op, cc) in [(Eq, "eq"), (Ne, "ne")] {
        rule cond = Op.i8(a: m, 0) => "{cc}", setup "lda {a}", cost 1;
        rule cond = Op.i8(a: acc, b: src) => "{cc}{a}", setup "cmp {b}", cost 1;
        rule cond = Op.i16(a: m, 0) => "{cc}", setup "lda {a}; ora {a}+1", cost 2;
        rule cond = Op.i16(a: m, b: m) => "{cc}", setup "lda {a}; cmp {b}; bne :+; lda {a}+1; cmp {b}+1; :", cost 5;
        rule cond = Op.i16(a: m, b: k) => "{cc}", setup "lda {a}; cmp #<({b}); bne :+; lda {a}+1; cmp #>({b}); :", cost 5;
    }
    for (Op, cc) in [(LtU, "cc"), (GeU, "cs")] {
        rule cond = Op.i8(a: acc, b: src) => "{cc}{a}", setup "cmp {b}", cost 1;
        rule cond = Op.i16(a: m, b: m) => "{cc}", setup "lda {a}; cmp {b}; lda {a}+1; sbc {b}+1", cost 4;
        rule cond = Op.i16(a: m, b: k) => "{cc}", setup "lda {a}; cmp #<({b}); lda {a}+1; sbc #>({b})", cost 4;
    }
    for (Op, cc) in [(Lt, "mi"), (Ge, "pl")] {
        rule cond = Op.i16(a: m, 0) => "{cc}", setup "lda {a}+1", cost 1;
        rule cond = Op.i16(a: m, b: m) => "{cc}", setup "lda {a}; cmp {b}; lda {a}+1; sbc {b}+1; bvc :+; eor #128; :", cost 6;
    }
    inst Branch(c: cond) => "b{c} {target}", reach 126;
    inst Jump => "jmp {target}";
    inst Call(Addr(s)) => "jsr {s}";
    inst Call(f: reg) => "lda {f}; sta tmp; lda {f}+1; sta tmp+1; jsr Licall", cost 5;
    inst TailCall(Addr(s)) => "jmp {s}";
    inst Return => "rts";
    inst Trap => "jmp Ltrap";
}
