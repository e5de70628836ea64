//! Distances count an instruction's `size`, and a `reach` may be shorter than the longest line.

use burg_description_tests::{code, toy};

toy! {
    longest 16;
    for (Op, cc) in [(Eq, "z"), (Ne, "nz")] {
        inst Branch(Op.i32(a: reg, 0)) => "b{cc} {a},{target}", reach 32, size 2;
    }
    inst Fence => "1; 2; 3", size 3;
    inst d: reg = Not.i32(a: reg) => "4; 5; not {d},{a}";
}

fn main() {
    let looping = |body: &str, tested: &str| {
        let ir = format!(
            "function @f(i32 %a) {{
                jump loop
            loop:
                %x = Load.i32 %a volatile
                {body}
                %c = Ne.i32 {tested}, 0
                branch %c, loop, done
            done:
                return
            }}"
        );
        code!(TOY, &ir)
    };
    let near = looping("Fence", "%x");
    assert!(near.contains("1; 2; 3") && !near.contains("jmp"), "{near}");
    let far = looping("%y = Not.i32 %x", "%y");
    assert!(far.contains("jmp A"), "{far}");
}
