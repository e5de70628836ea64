//! One register needs no copy. Operands that are only memory take computed values, in comparisons
//! and addresses too, and the reserved registers have instructions of their own.

burg_codegen::machine! {
    name LONE;
    registers {
        class acc: i8 | i16 | i32 = [a];
        reserved [sp, fp, lr];
    }
    rule mem = Load(Slot(s))                   => "{s}({s:base})";
    inst d: acc = Move.i32(x: mem)             => "lda {x}";
    inst d: mem = Move.i32(v: acc)             => "sta {d}";
    inst d: acc = Const.(i8 | i16 | i32)(n)    => "lda #{n}";
    inst d: acc = Addr(s)                      => "lda #{s}";
    inst d: acc = Slot(s)                      => "lea {s}({s:base})";
    for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w")] {
        inst d: acc = Load.T(p: mem)           => "ld{size} @{p}";
        inst Store.T(p: mem, v: acc)           => "st{size} @{p}";
    }
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shr, "shr")] {
        inst d: acc = Op.i32(d, x: mem)        => "{op} {x}";
    }
    for (Op, cc) in [(Eq, "eq"), (Lt, "lt")] {
        inst Branch(Op.i32(v: acc, x: mem))    => "b{cc} {x},{target}";
    }
    inst d: sp = Slot(s)                       => "les {s}({s:base})";
    inst d: lr = Move.i32(x: mem)              => "ldl {x}";
    inst Store.i32(Slot(s), v: lr)             => "stl {s}({s:base})";
    inst Jump                                  => "jmp {target}";
    inst Call(f: acc)                          => "call";
    inst Return                                => "ret";
}

fn main() {
    let code = burg_description_tests::compile(
        &LONE,
        &[A],
        [SP, FP, LR],
        "function @f(i32 %p) {
            %v = Load.i32 %p
            %less = Lt.i32 %v, %p
            branch %less, calls, done
        calls:
            Call %p()
            jump done
        done:
            return
        }",
    );
    assert_eq!(
        code,
        "les -8(sp); stl 4(sp); sta 0(sp); ldw @0(sp); blt 0(sp),A; jmp B; \
         A:; lda 0(sp); call; B:; ldl 4(sp); les 8(sp); ret"
    );
}
