//! `--check-target` passes on every target, and names each fault of a description that has some.

use burg_codegen::abi::Convention;
use burg_codegen::ir::DataLayout;
use burg_codegen::{Assembly, Frame, Machine, Toolchain};
use burg_tests::{Process, Result};
use burg_x86::X86_64;

use crate::Suite;

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets {
        let name = format!("check-target/{}/passes", target.name());
        suite.test(name, move || passes(target.burgcc()));
    }
    if !suite.has_built_in_targets()? {
        return Ok(());
    }
    let version_7 = suite
        .compiler
        .command()
        .args(["--target=sparc", "-mcpu=v7"]);
    suite.test("check-target/sparc/version-7".into(), move || {
        passes(version_7)
    });
    suite.test("check-target/names-each-fault".into(), names_each_fault);
    Ok(())
}

fn passes(burgcc: Process) -> Result {
    let report = burgcc.arg("--check-target").output()?;
    let summary = report.lines().last().unwrap_or_default();
    let numbers: Vec<u32> = summary
        .split(' ')
        .filter_map(|word| word.parse().ok())
        .collect();
    match numbers[..] {
        // `Trap` never runs, which counts for much in a short description.
        [exercised, all, _] if all - exercised <= (all / 20).max(1) => Ok(()),
        _ => Err(format!("too few declarations ran:\n{report}").into()),
    }
}

/// Exactly the lines that end in a comment are at fault, and the report says what that does.
fn names_each_fault() -> Result {
    let report = burgcc::check_target(&Faulty)
        .err()
        .ok_or("the check found nothing")?
        .to_string();
    let faults: Vec<&str> = report
        .split(file!())
        .filter(|part| part.contains(": error: "))
        .collect();
    let mut planted = 0;
    for (line, text) in (1..).zip(include_str!("check_target.rs").lines()) {
        let fault = faults
            .iter()
            .find(|fault| fault.starts_with(&format!(":{line}:")));
        let symptom = text
            .split_once(concat!("// ", "wrong: "))
            .map(|(_, symptom)| symptom);
        planted += usize::from(symptom.is_some());
        if symptom.is_some_and(|symptom| !fault.is_some_and(|fault| fault.contains(symptom))) {
            return Err(format!("line {line} is not named with its symptom:\n{report}").into());
        }
    }
    match faults.len() == planted {
        true => Ok(()),
        false => Err(format!("a sound line is blamed:\n{report}").into()),
    }
}

/// A few instructions of x86-64, over the registers and the conventions of the real description.
struct Faulty;

impl burg_codegen::Target for Faulty {
    fn name(&self) -> &'static str {
        "faulty"
    }

    fn layout(&self) -> DataLayout {
        X86_64.layout()
    }

    fn machine(&self) -> &'static Machine {
        &description::FAULTY
    }

    fn convention(&self) -> &dyn Convention {
        X86_64.convention()
    }

    fn frame(&self) -> &dyn Frame {
        X86_64.frame()
    }

    fn assembly(&self) -> Assembly {
        X86_64.assembly()
    }

    fn toolchain(&self) -> Toolchain {
        X86_64.toolchain()
    }
}

mod description {
    burg_codegen::machine! {
        name FAULTY;
        registers {
            class reg: i8 | i16 | i32 | i64 = [rax, rcx, rdx, rsi, rdi, r8..r11, rbx, rbp, r12..r15];
            reserved [xmm0..xmm15, rsp];
            spelling "%{}";
            spelling i8 "%{}" [rax = al, rcx = cl, rdx = dl, rbx = bl, rsi = sil, rdi = dil, rbp = bpl,
                r8 = r8b, r9 = r9b, r10 = r10b, r11 = r11b, r12 = r12b, r13 = r13b, r14 = r14b, r15 = r15b];
            spelling i16 "%{}" [rax = ax, rcx = cx, rdx = dx, rbx = bx, rsi = si, rdi = di, rbp = bp,
                r8 = r8w, r9 = r9w, r10 = r10w, r11 = r11w, r12 = r12w, r13 = r13w, r14 = r14w, r15 = r15w];
            spelling i32 "%{}" [rax = eax, rcx = ecx, rdx = edx, rbx = ebx, rsi = esi, rdi = edi, rbp = ebp,
                r8 = r8d, r9 = r9d, r10 = r10d, r11 = r11d, r12 = r12d, r13 = r13d, r14 = r14d, r15 = r15d];
        }
        rule addr = b: reg                                  => "({b})";
        rule addr = Slot(s)                                 => "{s}({s:base})";
        inst d: reg = Move.i64(a: reg)                      => "movq {a},{d}", keeps flags;
        inst d: reg = Const.(i8 | i16 | i32 | i64)(n)       => "movabsq ${n},{d:i64}", keeps flags;
        inst d: reg = Addr(s)                               => "movq ${s},{d}", keeps flags;
        inst d: reg = Slot(s)                               => "leaq {s}({s:base}),{d}", keeps flags;
        for (T, s) in [(i8, "b"), (i16, "w"), (i32, "l"), (i64, "q")] {
            inst d: reg = Load.T(a: addr)                   => "mov{s} {a},{d}", keeps flags;
            inst Store.T(a: addr, v: reg)                   => "mov{s} {v},{a}", keeps flags;
        }
        for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and")] {
            inst d: reg = Op.i64(d, b: reg)                 => "{op}q {b},{d}", sets zero;
        }
        inst d: reg = Add.i64(d, Const(n in -9999..=9999))  => "addq ${n},{d}", sets zero;
        for (Op, op) in [(Shl, "shl"), (Shr, "shr")] {
            inst d: reg = Op.i64(d, n: rcx)                 => "{op}q {n:i8},{d}";
        }
        for (Op, cc) in [(Eq, "e"), (Ne, "ne"), (Lt, "l")] {
            rule cond = Op.i64(a: reg, 0)                   => "{cc}", setup "testq {a},{a}";
            rule cond = Op.i64(a: reg, b: reg)              => "{cc}", setup "cmpq {b},{a}";
        }
        inst Branch(c: cond)                                => "j{c} {target}";
        inst Jump                                           => "jmp {target}";
        inst Call(f: reg)                                   => "call *{f}";
        inst Push.i64(a: reg)                               => "pushq {a}";
        inst Return                                         => "ret";

        inst d: reg = Or.i64(d, b: reg)                     => "xorq {b},{d}"; // wrong: the result should be
        inst d: reg = Sext.i16.i64(a: reg)                  => "movzwq {a},{d}"; // wrong: the result should be
        rule cond = LtU.i64(a: reg, b: reg)                 => "b", setup "cmpq {a},{b}"; // wrong: whether it branches
        inst d: reg = Xor.i64(d, Const(n in 0..=0x8000_0000)) => "xorq ${n},{d}"; // wrong: the assembler objects
        inst d: reg = Popcount.i64(a: reg)                  => "popcntq ({a}),{d}"; // wrong: the program is stopped
        inst d: rax = Mul.i64(d, b: reg)                    => "mulq {b}"; // wrong: changes `rdx`
        inst d: reg = Not.i64(d)                            => "notq {d}", sets zero; // wrong: its `sets`
        inst d: reg = Neg.i64(d)                            => "negq {d}", keeps flags; // wrong: its `keeps flags`
        inst d: reg = Sub.i32(a: reg, b: reg)               => "movl {a},{d}; subl {b},{d}"; // wrong: `early`
    }
}
