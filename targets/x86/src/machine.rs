//! The registers and instructions of x86-64 and of i386, in AT&T syntax.

use burg_codegen::ir::Order::SeqCst;

burg_codegen::machine! {
    name X86_64 | I386;

    // P is the pointer type. WORDS are the sizes of full arithmetic, and SIZES all of them, each
    // with its suffix and with the operands that it can take.
    only X86_64 {
        registers {
            class reg: i8 | i16 | i32 | i64 = [rax, rcx, rdx, rsi, rdi, r8..r11, rbx, rbp, r12..r15];
            class xmm: f32 | f64 | f128 = [xmm0..xmm15];
            class transient = [r11, r10];
        }
        let P = i64;
        let DOUBLE = [(i128, 63, 64)];
        let p = "q";
        let byte = reg;
        let rm8 = rm;
        let ri8 = ri;
        let WORDS = [(i32, "l", 31, "cltd"), (i64, "q", 63, "cqto")];
        let SIZES = [(i8, "b", reg, rm, ri), (i16, "w", reg, rm, ri), (i32, "l", reg, rm, ri), (i64, "q", reg, rm, ri)];
    }
    only I386 {
        registers {
            class reg: i8 | i16 | i32 = [rax, rcx, rdx, rbx, rsi, rdi, rbp];
            class xmm: f32 | f64 = [xmm0..xmm7];
            class byte = [rax, rcx, rdx, rbx];
            class transient = [rax, rcx, rdx];
        }
        let P = i32;
        let DOUBLE = [(i64, 31, 32)];
        let p = "l";
        let WORDS = [(i32, "l", 31, "cltd")];
        let SIZES = [(i8, "b", byte, rm8, ri8), (i16, "w", reg, rm, ri), (i32, "l", reg, rm, ri)];
        rule rm8 = byte | mem;
        rule ri8 = byte | imm;
    }
    registers {
        class x87: f80 = mem;
        reserved [rsp];
        spelling "%{}";
        spelling i8  "%{}" [rax = al,  rcx = cl,  rdx = dl,  rbx = bl,  rsi = sil, rdi = dil, rbp = bpl,
            r8 = r8b, r9 = r9b, r10 = r10b, r11 = r11b, r12 = r12b, r13 = r13b, r14 = r14b, r15 = r15b];
        spelling i16 "%{}" [rax = ax,  rcx = cx,  rdx = dx,  rbx = bx,  rsi = si,  rdi = di,  rbp = bp,
            r8 = r8w, r9 = r9w, r10 = r10w, r11 = r11w, r12 = r12w, r13 = r13w, r14 = r14w, r15 = r15w];
        spelling i32 "%{}" [rax = eax, rcx = ecx, rdx = edx, rbx = ebx, rsi = esi, rdi = edi, rbp = ebp, rsp = esp,
            r8 = r8d, r9 = r9d, r10 = r10d, r11 = r11d, r12 = r12d, r13 = r13d, r14 = r14d, r15 = r15d];
    }
    let FLOATS = [(f32, "ss"), (f64, "sd")];
    // The cost of a form that is shorter than a later one, but slower.
    let if_small = 2 - u32::from(for_size);

    // Addresses.
    for (shift, scale) in [(1, 2), (2, 4), (3, 8)] {
        rule scaled = Shl(i: reg, shift)                           => "{i:P},{scale}";
    }
    rule index = i: reg                                            => "{i:P}";
    rule index = scaled;
    rule disp  = Const.(i32 | P)(n in -0x8000_0000..=0x7fff_ffff)  => "{n}";
    rule disp  = Addr(s) if s.offset.abs() < 1 << 24               => "{s}";
    rule addr  = b: reg                                            => "({b:P})";
    rule addr  = Add(b: reg, n: disp)                              => "{n}({b:P})";
    rule addr  = Add(b: reg, i: index)                             => "({b:P},{i})";
    rule addr  = Add(Add(b: reg, i: index), n: disp)               => "{n}({b:P},{i})";
    rule addr  = Add(i: scaled, n: disp)                           => "{n}(,{i})";
    rule addr  = Slot(s)                                           => "{s}({s:base})";
    rule addr  = Add(Slot(s), i: index)                            => "{s}({s:base},{i})";
    for (factor, scale) in [(3, 2), (5, 4), (9, 8)] {
        rule addr = Mul(b: reg, factor)                            => "({b:P},{b:P},{scale})";
    }
    only X86_64 {
        rule addr = Addr(s)                                        => "{s}(%rip)", cost u32::from(for_size);
        rule addr = PicAddr(s)                                     => "{s}(%rip)", cost u32::from(for_size);
    }
    only I386 {
        rule addr = Addr(s)                                        => "{s}";
        rule addr = PicAddr(s)                                     => "{s}@GOTOFF(%ebx)";
    }

    // Operands.
    rule mem = Load(a: addr)                                       => "{a}";
    rule imm = Const.(i8 | i16 | i32 | P)(n in -0x8000_0000..=0x7fff_ffff) => "${n}";
    rule imm = Addr(s) if s.offset.abs() < 1 << 24                 => "${s}";
    rule rm  = reg | mem;
    rule ri  = reg | imm;
    rule rmi = reg | mem | imm;
    rule xm  = xmm | mem;
    rule fm  = x87 | mem;

    // Moves. A narrow value fills its whole register, which avoids a partial write.
    inst d: reg = Const.(i8 | i16 | i32 | P)(0)        => "xorl {d:i32},{d:i32}";
    inst d: byte = Const.i8(n)                         => "movb ${n},{d}",         keeps flags, cost if_small;
    inst d: byte = Load.i8(a: addr)                    => "movb {a},{d}",          keeps flags, cost if_small;
    inst d: reg = Const.(i16 | i32)(-1)                => "orl $-1,{d:i32}",       cost if_small;
    inst d: reg = Const.(i16 | i32 | P)(1)             => "xorl {d:i32},{d:i32}; incl {d:i32}", cost if_small;
    inst d: reg = Move.(i8 | i16)(a: ri)               => "movl {a:i32},{d:i32}",  keeps flags;
    inst d: reg = Move.i8(a: mem)                      => "movzbl {a},{d:i32}",    keeps flags;
    inst d: reg = Move.i16(a: mem)                     => "movzwl {a},{d:i32}",    keeps flags;
    only X86_64 {
        inst d: reg = Const.i64(-1)                    => "orq $-1,{d}",           cost if_small;
        inst d: reg = Addr(s) if (0..1 << 24).contains(&s.offset) => "movl ${s},{d:i32}", keeps flags;
        inst d: reg = Const.i64(n in 0..=0xffff_ffff)  => "movl ${n},{d:i32}",     keeps flags;
        inst d: reg = Const.i64(n)                     => "movabsq ${n},{d}",      keeps flags, cost 2;
    }
    for (T, s, _top, _extend) in WORDS {
        inst d: reg = Move.T(a: rmi)                   => "mov{s} {a},{d}",        keeps flags;
    }
    // It is shorter to clear a register and store that.
    for (T, s, R, _rm, _ri) in SIZES {
        inst d: mem = Move.T(a: R)                     => "mov{s} {a},{d}",        keeps flags;
        inst d: mem = Const.T(n in -0x8000_0000..=0x7fff_ffff) => "mov{s} ${n},{d}", keeps flags,
            cost 1 + 2 * u32::from(for_size && n == 0 && matches!(s, "l" | "q"));
    }
    inst d: mem = Addr(s) if s.offset.abs() < 1 << 24  => "mov{p} ${s},{d}",       keeps flags;

    // Extensions.
    for (Op, x) in [(Sext, "s"), (Zext, "z")] {
        inst d: reg = Op.i8.(i16 | i32)(a: rm8)        => "mov{x}bl {a},{d:i32}",  keeps flags;
        inst d: reg = Op.i16.i32(a: rm)                => "mov{x}wl {a},{d}",      keeps flags;
    }
    only X86_64 {
        for (T, s) in [(i8, "b"), (i16, "w"), (i32, "l")] {
            inst d: reg = Sext.T.i64(a: rm)            => "movs{s}q {a},{d}",      keeps flags;
        }
        for (T, op) in [(i8, "movzbl"), (i16, "movzwl"), (i32, "movl")] {
            inst d: reg = Zext.T.i64(a: rm)            => "{op} {a},{d:i32}",      keeps flags;
        }
        // Any write of 32 bits clears the upper half.
        for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Or, "or"), (Xor, "xor")] {
            inst d: reg = Zext.i32.i64(Op(d, b: rmi))  => "{op}l {b},{d:i32}";
        }
        inst d: reg = Zext.i32.i64(Shr(d, Const(n in 1..=31))) => "shrl ${n},{d:i32}";
        inst d: reg = And.i64(d, Const(n in 0..=0x7fff_ffff))  => "andl ${n},{d:i32}";
        inst d: reg = And.i64(a: reg, 0xffff_ffff)             => "movl {a:i32},{d:i32}", keeps flags;
    }

    // Arithmetic and logic.
    for (T, s, _top, _extend) in WORDS {
        inst d: rm = Add.T(d, 1)                       => "inc{s} {d}",            sets zero;
        inst d: rm = Add.T(d, -1)                      => "dec{s} {d}",            sets zero;
        inst d: rm = Neg.T(d)                          => "neg{s} {d}",            sets zero;
        inst d: rm = Not.T(d)                          => "not{s} {d}",            keeps flags;
    }
    for (n, op) in [(1, "inc"), (-1, "dec")] {
        inst d: reg = Add.(i8 | i16)(d, n)             => "{op}l {d:i32}";
        inst d: mem = Add.i8(d, n)                     => "{op}b {d}",             sets zero;
        inst d: mem = Add.i16(d, n)                    => "{op}w {d}",             sets zero;
    }
    for (mask, T, op) in [(0xff, i8, "movzbl"), (0xffff, i16, "movzwl")] {
        inst d: reg = And.(i32 | P)(a: byte, mask)     => "{op} {a:T},{d:i32}",    keeps flags;
    }
    for (Op, op, flags) in [(Add, "add", zero), (Sub, "sub", zero), (And, "and", sign), (Or, "or", sign), (Xor, "xor", sign)] {
        inst d: reg = Op.(i8 | i16)(d, b: ri)          => "{op}l {b:i32},{d:i32}";
        for (T, s, _top, _extend) in WORDS {
            inst d: reg = Op.T(d, b: rmi)              => "{op}{s} {b},{d}",       sets flags;
        }
        for (T, s, _r, _rm, RI) in SIZES {
            inst d: mem = Op.T(d, b: RI)               => "{op}{s} {b},{d}",       sets flags;
        }
    }
    for (T, s, _top, extend) in WORDS {
        inst d: reg = Move.T(a: addr)                  => "lea{s} {a},{d}",        keeps flags;
        inst d: reg = Mul.T(a: rm, Const(n in -0x8000_0000..=0x7fff_ffff)) => "imul{s} ${n},{a},{d}", cost 2;
        inst d: reg = Mul.T(d, b: rm)                  => "imul{s} {b},{d}",       cost 2;
        inst lo: rax, hi: rdx = MulWide.T(lo, b: rm)   => "imul{s} {b}",           cost 4;
        inst lo: rax, hi: rdx = MulWideU.T(lo, b: rm)  => "mul{s} {b}",            cost 4;
        inst q: rax, r: rdx = DivRem.T(q, b: rm)       => "{extend}; idiv{s} {b}", cost 20;
        inst q: rax, r: rdx = DivRemU.T(q, b: rm)      => "xorl %edx,%edx; div{s} {b}", cost 20;
    }

    // Integers of two words, with each half in a register of its own.
    for (T, top, bits) in DOUBLE {
        for (Op, op, carry) in [(Add, "add", "adc"), (Sub, "sub", "sbb")] {
            inst d: reg + reg = Op.T(d, b: rmi + rmi)  => "{op}{p} {b:0},{d:0}; {carry}{p} {b:1},{d:1}", cost 2;
        }
        inst d: reg + reg = Neg.T(d)                   => "neg{p} {d:0}; adc{p} $0,{d:1}; neg{p} {d:1}", cost 3;
        for (Op, op, both, from, to) in [
            (Shl, "shl", "shld", 0, 1), (Shr, "shr", "shrd", 1, 0),
        ] {
            inst d: reg + reg = Op.T(d, Const(n in 1..=top)) => "{both}{p} ${n},{d:from},{d:to}; {op}{p} ${n},{d:from}", cost 2;
            inst d: reg + reg = Op.T(d, Widen.P.T(n: rcx))   => "{both}{p} %cl,{d:from},{d:to}; {op}{p} %cl,{d:from}; testb ${bits},%cl; je {label}"
                                                                "mov{p} {d:from},{d:to}; xor{p} {d:from},{d:from}; {label}:", cost 6;
        }
        inst d: reg + reg = Sar.T(d, Const(n in 1..=top))    => "shrd{p} ${n},{d:1},{d:0}; sar{p} ${n},{d:1}", cost 2;
        inst d: reg + reg = Sar.T(d, Widen.P.T(n: rcx))      => "shrd{p} %cl,{d:1},{d:0}; sar{p} %cl,{d:1}; testb ${bits},%cl; je {label}"
                                                                "mov{p} {d:1},{d:0}; sar{p} ${top},{d:1}; {label}:", cost 6;
        for (Op, cc) in [(Lt, "l"), (Ge, "ge"), (LtU, "b"), (GeU, "ae")] {
            rule cond = Op.T(a: reg + rmi, b: rmi + rmi)     => "{cc}", setup "cmp{p} {b:0},{a:0}; mov{p} {a:1},{t}; sbb{p} {b:1},{t}",
                scratch t: reg, cost 3;
        }
    }

    // The carry, where the program computes it.
    for (T, s, _top, _extend) in WORDS {
        for (Op, op, opposite) in [(Add, "adc", "sbb"), (Sub, "sbb", "adc")] {
            inst d: rm  = Op.T(d, Zext(LtU.T(a: reg, b: rmi)))              => "cmp{s} {b},{a}; {op}{s} $0,{d}", cost 2;
            inst d: reg = Op.T(Op(d, x: rmi), Zext(LtU.T(a: reg, b: rmi)))  => "cmp{s} {b},{a}; {op}{s} {x},{d}", cost 2;
            inst d: rm  = Op.T(d, Zext(Ne.T(a: rm, 0)))                     => "cmp{s} $1,{a}; {opposite}{s} $-1,{d}", cost 2;
        }
    }
    only I386 {
        for (Along, Against, op) in [(Shl, Shr, "shld"), (Shr, Shl, "shrd")] {
            inst d: reg = Or.i32(Along(d, Const(n in 1..=31)), Against(a: reg, Const(m))) if n + m == 32
                                                       => "{op}l ${n},{a},{d}", cost 2;
        }
    }

    // Shifts and bits. The processor reads only the low bits of %cl.
    rule count = n: rcx                                => "{n:i8}";
    only X86_64 {
        rule count = Zext.i32.i64(n: rcx)              => "{n:i8}";
        rule count = Sext.i32.i64(n: rcx)              => "{n:i8}";
    }
    for (T, s, top, _extend) in WORDS {
        inst d: rm = Shl.T(d, 1)                       => "shl{s} {d}",            sets zero;
        for (Op, op) in [(Shl, "shl"), (Shr, "shr"), (Sar, "sar"), (Rol, "rol")] {
            inst d: rm = Op.T(d, Const(n in 0..=top))  => "{op}{s} ${n},{d}";
            inst d: rm = Op.T(d, n: count)             => "{op}{s} {n},{d}";
            inst d: rm = Op.T(d, And(n: count, top))   => "{op}{s} {n},{d}";
        }
        inst d: reg = Clz.T(a: rm)                     => "bsr{s} {a},{d}; xorl ${top},{d:i32}", cost 3;
        inst d: reg = Ctz.T(a: rm)                     => "rep bsf{s} {a},{d}",    cost 2;
        inst d: reg = Bswap.T(d)                       => "bswap{s} {d}",          keeps flags;
    }
    inst d: rm = Bswap.i16(d)                          => "rolw $8,{d}";

    // Conditions: each sets the flags, and gives the letters that test them.
    for (Op, cc) in [(Eq, "e"), (Ne, "ne")] {
        rule cond = Op.(i16 | i32 | P)(And(a: rm8, Const(n in 0..=255)), 0)
                                                       => "{cc}", setup "testb ${n},{a:i8}", cost if_small;
    }
    for (T, s, R, RM, RI) in SIZES {
        for (Op, cc) in [(Eq, "e"), (Ne, "ne"), (Lt, "l"), (Le, "le"), (Gt, "g"), (Ge, "ge")] {
            rule cond = Op.T(a: R, 0)                  => "{cc}", setup "test{s} {a},{a}", cost 1;
            rule cond = Op.T(a: RM, b: RI)             => "{cc}", setup "cmp{s} {b},{a}",  cost 1;
        }
        for (Op, cc) in [(LtU, "b"), (LeU, "be"), (GtU, "a"), (GeU, "ae")] {
            rule cond = Op.T(a: RM, b: RI)             => "{cc}", setup "cmp{s} {b},{a}",  cost 1;
        }
        for (Op, cc) in [(Eq, "e"), (Ne, "ne")] {
            rule cond = Op.T(And(a: RM, b: RI), 0)     => "{cc}", setup "test{s} {b},{a}", cost 1;
        }
    }
    for (Op, cc) in [(Gt, "a"), (Ge, "ae")] {
        for (T, s) in FLOATS {
            rule order = Op.T(a: xmm, b: xm)           => "{cc}", setup "comi{s} {b},{a}", cost 1;
        }
        rule order = Op.f80(a: fm, b: fm)              => "{cc}", setup "fldt {b}; fldt {a}; fcomip; fstp %st(0)", cost 4;
    }
    rule test = cond | order;

    inst d: byte = Zext.i8(c: test)                    => "set{c} {d}",            keeps flags;
    inst d: byte = Zext.(i16 | i32 | P)(c: test)       => "set{c} {d:i8}; movzbl {d:i8},{d:i32}", keeps flags, cost 2;
    inst d: reg = Select.(i8 | i16)(c: test, a: reg, d) => "cmov{c} {a:i32},{d:i32}", keeps flags;
    inst d: reg = Select.(i32 | P)(c: test, a: rm, d)  => "cmov{c} {a},{d}",       keeps flags;

    // Control. An unordered comparison sets the parity flag.
    inst Branch(c: cond)                               => "j{c} {target}";
    inst Branch(c: order)                              => "j{c} {target}";
    inst Unless(c: order)                              => "jn{c} {target}";
    for (T, R, RM, compare) in [
        (f32, xmm, xm, "ucomiss {b},{a}"),
        (f64, xmm, xm, "ucomisd {b},{a}"),
        (f80, fm, fm, "fldt {b}; fldt {a}; fucomip; fstp %st(0)"),
    ] {
        inst Branch(Eq.T(a: R, b: RM))                 => "{compare}; jp {label}; je {target}; {label}:", cost 3;
        inst Branch(Ne.T(a: R, b: RM))                 => "{compare}; jp {target}; jne {target}", cost 3;
    }
    inst Jump                                          => "jmp {target}";
    inst JumpTo(a: rm)                                 => "jmp *{a}";
    inst Trap                                          => "ud2";

    rule direct = Addr(f)                              => "{f}";
    rule direct = PicAddr(f)                           => "{f}";
    rule callee = GotAddr(f)                           => "{f}@PLT";
    rule callee = f: rm                                => "*{f}";
    rule callee = direct;
    inst TailCall(f: direct)                           => "jmp {f}";
    inst TailCall(f: transient)                        => "jmp *{f}";
    inst Push.P(a: rmi)                                => "push{p} {a}";
    only X86_64 {
        inst TailCall(GotAddr(f))                      => "jmp {f}@PLT";
        inst JumpTable(i: reg) if !pic                 => "jmp *{table}(,{i},8)";
        inst JumpTable(i: reg)                         => "leaq {table}(%rip),{t}; movslq ({t},{i},4),{u}; addq {t},{u}; jmp *{u}",
            scratch t: reg, scratch u: reg, entries ".long {target}-{table}", cost 4;
    }
    only I386 {
        // A function that returns a structure pops the address that it was given for it.
        inst Call(f: callee) if note != 0              => "call {f}; subl ${note},%esp";
        inst Return if note != 0                       => "ret ${note}";
        inst JumpTable(i: reg) if !pic                 => "jmp *{table}(,{i},4)";
        inst JumpTable(i: reg)                         => "movl {table}@GOTOFF(%ebx,{i},4),{t}; addl %ebx,{t}; jmp *{t}",
            scratch t: reg, entries ".long {target}@GOTOFF", cost 3;
    }
    inst Call(f: callee)                               => "call {f}";
    inst Return                                        => "ret";

    // Shared objects, threads and atomics.
    only X86_64 {
        inst d: reg = GotAddr(s)                       => "movq {s}@GOTPCREL(%rip),{d}", keeps flags;
        inst d: reg = TlsAddr(s)                       => "movq %fs:0,{d}; leaq {s}@tpoff({d}),{d}", cost 2;
        inst d: reg = GotTlsAddr(s)                    => "movq {s}@gottpoff(%rip),{d}; addq %fs:0,{d}", cost 2;
        // The prefixes pad it to the length that the linker rewrites.
        inst Call(TlsLookup(s))                        => "data16 leaq {s}@tlsgd(%rip),%rdi; .value 0x6666; rex64 call __tls_get_addr@PLT";
    }
    only I386 {
        inst d: reg = GotAddr(s)                       => "movl {s}@GOT(%ebx),{d}", keeps flags;
        inst d: reg = TlsAddr(s)                       => "movl %gs:0,{d}; leal {s}@ntpoff({d}),{d}", cost 2;
        inst d: reg = GotTlsAddr(s) if !pic            => "movl %gs:0,{d}; addl {s}@indntpoff,{d}", cost 2;
        inst d: reg = GotTlsAddr(s)                    => "movl %gs:0,{d}; addl {s}@gotntpoff(%ebx),{d}", cost 2;
        inst Call(TlsLookup(s))                        => "leal {s}@tlsgd(,%ebx,1),%eax; call ___tls_get_addr@PLT";
    }
    // Only a load can overtake, and only a store: nothing else needs a fence.
    for (T, s, R, _rm, RI) in SIZES {
        inst d: R = AtomicLoad.T(a: addr)              => "mov{s} {a},{d}",        keeps flags;
        inst AtomicStore.T(a: addr, v: RI) if order != SeqCst => "mov{s} {v},{a}", keeps flags;
        inst AtomicStore.T(a: addr, v: R)              => "mov{s} {v},{t:T}; xchg{s} {t:T},{a}", scratch t: R, cost 10;
        inst d: R = Swap.T(a: addr, d)                 => "xchg{s} {d},{a}",       cost 10;
        inst d: R = FetchAdd.T(a: addr, d)             => "lock xadd{s} {d},{a}",  cost 10;
        inst d: rax = Cas.T(a: addr, d, new: R)        => "lock cmpxchg{s} {new},{a}", cost 10;
    }
    inst Fence if order != SeqCst                      => "",                      keeps flags;
    inst Fence                                         => "mfence", cost 10;
    only I386 {
        // Only SSE registers hold 64 bits. %ebx may point to the offset table, so it is kept.
        inst d: xmm = AtomicLoad.f64(a: addr)          => "movq {a},{d}",          keeps flags;
        inst AtomicStore.f64(a: addr, v: xmm) if order != SeqCst => "movq {v},{a}", keeps flags;
        inst AtomicStore.f64(a: addr, v: xmm)          => "movq {v},{a}; mfence",  cost 10;
        inst d: xmm = Cas.f64(a: rsi, d, new: xmm)     => "movd {d},%eax; pshufd $1,{d},{t}; movd {t},%edx; pshufd $1,{new},{t}; movd {t},%ecx"
                                                          "movd %ebx,{t}; movd {new},%ebx; lock cmpxchg8b ({a}); movd {t},%ebx"
                                                          "movd %eax,{d}; movd %edx,{t}; punpckldq {t},{d}", scratch t: xmm, clobbers [rax, rcx, rdx], cost 20;
    }
    inst Prefetch(a: addr)                             => "prefetcht0 {a}",         keeps flags;

    // SSE2.
    inst d: xmm = Const.(f32 | f64)(0)                 => "xorps {d},{d}",         keeps flags;
    inst d: xmm = Move.(f32 | f64)(a: xmm)             => "movaps {a},{d}",        keeps flags;
    for (T, s) in FLOATS {
        inst d: xmm = Move.T(a: mem)                   => "mov{s} {a},{d}",        keeps flags;
        inst d: mem = Move.T(a: xmm)                   => "mov{s} {a},{d}",        keeps flags;
        for (Op, op, time) in [(Add, "add", 2), (Sub, "sub", 2), (Mul, "mul", 2), (Div, "div", 10)] {
            inst d: xmm = Op.T(d, b: xm)               => "{op}{s} {b},{d}",       keeps flags, cost time;
        }
        for (I, i, _top, _extend) in WORDS {
            inst d: xmm = ToFloat.I.T(a: rm)           => "xorps {d},{d}; cvtsi2{s}{i} {a},{d}", cost 3;
            inst d: reg = ToInt.T.I(a: xm)             => "cvtt{s}2si {a},{d}",    cost 3;
        }
    }
    for (T, lane, top) in [(f32, "d", 31), (f64, "q", 63)] {
        inst d: xmm = Neg.T(d)                         => "pcmpeqd {t},{t}; psll{lane} ${top},{t}; xorps {t},{d}", scratch t: xmm, cost 3;
        inst d: xmm = Abs.T(d)                         => "pcmpeqd {t},{t}; psrl{lane} $1,{t}; andps {t},{d}", scratch t: xmm, cost 3;
    }
    // These keep the upper lanes, and so wait for whatever wrote their destination last.
    for (From, To, op) in [(f32, f64, "cvtss2sd"), (f64, f32, "cvtsd2ss")] {
        inst d: xmm = FloatCast.From.To(d)             => "{op} {d},{d}",          cost 2;
        inst d: xmm = FloatCast.From.To(a: mem)        => "xorps {d},{d}; {op} {a},{d}", cost 2;
    }
    for (T, s) in FLOATS {
        inst d: xmm = Sqrt.T(d)                        => "sqrt{s} {d},{d}",       keeps flags, cost 10;
    }
    inst d: xmm = Bitcast.i32.f32(a: rm)               => "movd {a},{d}",          keeps flags;
    inst d: rm  = Bitcast.f32.i32(a: xmm)              => "movd {a},{d}",          keeps flags;
    only X86_64 {
        inst d: xmm = Bitcast.i64.f64(a: rm)           => "movq {a},{d}",          keeps flags;
        inst d: rm  = Bitcast.f64.i64(a: xmm)          => "movq {a},{d}",          keeps flags;
        inst d: xmm = Const.f128(0)                    => "xorps {d},{d}",         keeps flags;
        inst d: xmm = Move.f128(a: xm)                 => "movups {a},{d}",        keeps flags;
        inst d: mem = Move.f128(a: xmm)                => "movups {a},{d}",        keeps flags;
    }

    // The x87. Its stack is empty between instructions, and its values live in the frame.
    inst d: fm = Move.f80(a: fm)                       => "fldt {a}; fstpt {d}",   cost 2;
    for (Op, op) in [(Add, "fadd"), (Sub, "fsub"), (Mul, "fmul"), (Div, "fdiv")] {
        inst d: fm = Op.f80(a: fm, b: fm)              => "fldt {b}; fldt {a}; {op} %st(1),%st; fstpt {d}; fstp %st(0)", cost 5;
    }
    for (Op, op) in [(Neg, "fchs"), (Abs, "fabs"), (Sqrt, "fsqrt")] {
        inst d: fm = Op.f80(a: fm)                     => "fldt {a}; {op}; fstpt {d}", cost 3;
    }
    for (T, s, x) in [(f32, "ss", "s"), (f64, "sd", "l")] {
        inst d: x87 = FloatCast.T.f80(a: xmm)          => "mov{s} {a},{d}; fld{x} {d}; fstpt {d}", cost 3;
        inst d: xmm = FloatCast.f80.T(a: fm)           => "fldt {a}; fstp{x} {t}; mov{s} {t},{d}", scratch t: x87, cost 3;
        only I386 {
            inst d: xmm = Receive.T                    => "fstp{x} {t}; mov{s} {t},{d}", scratch t: x87;
            inst Deliver.T(a: xmm)                     => "mov{s} {a},{t}; fld{x} {t}", scratch t: x87;
        }
    }
    for (I, i, _top, _extend) in WORDS {
        inst d: x87 = ToFloat.I.f80(a: reg)            => "mov{i} {a},{d}; fild{i} {d}; fstpt {d}", cost 3;
        inst d: reg = ToInt.f80.I(a: fm)               => "fldt {a}; fnstcw {t}; fnstcw 2+{t}; orw $0xc00,2+{t}; fldcw 2+{t}"
                                                          "fistp{i} 8+{t}; fldcw {t}; mov{i} 8+{t},{d}", scratch t: x87, cost 8;
    }
    inst d: x87 = Receive.f80                          => "fstpt {d}";
    inst Deliver.f80(a: fm)                            => "fldt {a}";
}
