//! Values of a class without registers live in the frame.

use burg_description_tests::{code, toy};

toy! {
    registers {
        class unit: f32 = mem;
    }
    rule mem = Load(a: addr) => "{a}";
    rule any = unit | mem;
    inst d: any = Move.f32(a: any) => "fld {a}; fst {d}";
    inst d: any = Neg.f32(a: any) => "fld {a}; fneg; fst {d}";
    inst d: reg = Add.i32(a: reg, Const(n)) => "addi {d},{a},{n}";
}

fn main() {
    let code = code!(
        TOY,
        "function @f(i32 %a) {
            %x = Load.f32 %a
            %y = Neg.f32 %x
            %z = Neg.f32 %y
            Store.f32 %a, %z
            return
        }"
    );
    assert_eq!(code, "addi sp,sp,-4; fld [r0]; fneg; fst [sp+0]; fld [sp+0]; fneg; fst [r0]; addi sp,sp,4; ret");
}
