//! `--check-target` passes on every target, and names each fault of a port that has some.

use burg_codegen::abi::{Argument, Call, Code, Convention, Operand, Rules};
use burg_codegen::ir::{DataLayout, Endian, Type};
use burg_codegen::{Frame, FrameWriter, Link, Machine, Stack, Toolchain};
use burg_tests::{Process, Result};
use burg_x86::X86_64;

use self::description::*;
use crate::Suite;

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets.iter().chain(suite.test_ports) {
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
    for (name, flaw, symptoms) in &FLAWS {
        let name = format!("check-target/names-{name}");
        suite.test(name, move || names(flaw, symptoms));
    }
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
    let report = burgcc::check_target(&Flaw::Instructions)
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

/// Each flaw outside the description, and what one fault of its report must say.
#[rustfmt::skip]
static FLAWS: [(&str, Flaw, [&str; 2]); 8] = [
    ("half-saved-register", Flaw::HalfSaved,   ["`Frame`", "does not preserve `r15`"]),
    ("half-saved-float",    Flaw::HalfFloat,   ["`Frame`", "does not preserve `xmm15`"]),
    ("large-frame",         Flaw::LargeFrame,  ["where it is large", "33000 bytes"]),
    ("dynamic-frame",       Flaw::Dynamic,     ["`is_dynamic`", "variable length"]),
    ("tail-call",           Flaw::TailCall,    ["tail call", "an argument should be"]),
    ("float-arguments",     Flaw::Floats,      ["`assign`", "an argument should be"]),
    ("variable-arguments",  Flaw::Variadic,    ["`va_arg`", "a variable argument should be"]),
    ("long-jump",           Flaw::LongJump,    ["`Rules::preserves`", "`longjmp`"]),
];

fn names(flaw: &'static Flaw, symptoms: &[&str]) -> Result {
    let report = burgcc::check_target(flaw)
        .err()
        .ok_or("the check found nothing")?
        .to_string();
    let mut faults = report.split(file!()).filter(|it| it.contains(": error: "));
    match faults.any(|fault| symptoms.iter().all(|symptom| fault.contains(symptom))) {
        true => Ok(()),
        false => Err(format!("no fault says {symptoms:?}:\n{report}").into()),
    }
}

/// A small port to x86-64, with one thing wrong.
#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    Instructions,
    HalfSaved,
    HalfFloat,
    LargeFrame,
    Dynamic,
    TailCall,
    Floats,
    Variadic,
    LongJump,
}

impl burg_codegen::Target for Flaw {
    fn name(&self) -> &'static str {
        "faulty"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::lp64(Endian::Little);
        layout.long_double = Type::F64;
        layout
    }

    fn machine(&self) -> &'static Machine {
        match self {
            Flaw::Instructions => &FAULTY,
            _ => &SOUND,
        }
    }

    fn convention(&self) -> &dyn Convention {
        self
    }

    fn frame(&self) -> &dyn Frame {
        self
    }

    fn toolchain(&self) -> Toolchain {
        X86_64.toolchain()
    }
}

const RULES: Rules = Rules::new(Type::I64, 16)
    .arguments(&[RDI, RSI, RDX, RCX, R8, R9])
    .results(&[RAX, RDX])
    .reserves(48)
    .preserves(&[RBX, RBP, R12, R13, R14, R15]);
const WITH_FLOAT: Rules = RULES.preserves(&[RBX, RBP, R12, R13, R14, R15, XMM15]);

impl Convention for Flaw {
    fn rules(&self) -> &Rules {
        match self {
            Flaw::HalfFloat | Flaw::LongJump => &WITH_FLOAT,
            _ => &RULES,
        }
    }

    fn assign(&self, call: &mut Call) {
        call.place_result();
        for param in &mut call.params {
            if *self == Flaw::Floats && param.scalar() == Some(Type::F32) {
                param.on_stack(0, 0);
            } else {
                call.words.place(param);
            }
        }
    }

    fn va_arg(&self, code: &mut Code, argument: &Argument, list: Operand) -> Operand {
        let address = code.next_argument(list, argument);
        match *self == Flaw::Variadic && argument.size() < 8 {
            true => code.offset(address, 4),
            false => address,
        }
    }
}

impl Frame for Flaw {
    fn stack(&self) -> Stack {
        Stack::new(RSP, RBP, Link::Pushed)
    }

    fn epilogue(&self, out: &mut FrameWriter) {
        out.standard_epilogue();
        match self {
            Flaw::HalfSaved if out.saved().contains(&R15) => out.text("movl %r15d,%r15d"),
            Flaw::HalfFloat if out.saved().contains(&XMM15) => out.text("psrlq $32,%xmm15"),
            Flaw::LargeFrame if out.size() > 0x7fff => out.text("subq $8,%rsp"),
            Flaw::Dynamic if out.is_dynamic() => out.text("movq %rsp,%rbp"),
            Flaw::TailCall => out.text("xorl %esi,%esi"),
            _ => {}
        }
    }
}

/// The assembler's `.ifc` stands in for a processor that treats one register apart.
mod description {
    use burg_codegen::ir::Order;

    burg_codegen::machine! {
        name SOUND | FAULTY;
        longest 16;
        registers {
            class reg: i8 | i16 | i32 | i64 = [rax, rcx, rdx, rsi, rdi, r8..r11, rbx, rbp, r12..r15];
            class xmm: f32 | f64 = [xmm0..xmm15];
            reserved [rsp];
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
        for (T, s) in [(f32, "ss"), (f64, "sd")] {
            inst d: xmm = Move.T(a: xmm)                    => "movaps {a},{d}", keeps flags;
            inst d: xmm = Load.T(a: addr)                   => "mov{s} {a},{d}", keeps flags;
            inst Store.T(a: addr, v: xmm)                   => "mov{s} {v},{a}", keeps flags;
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
        inst TailCall(f: r11)                               => "jmp *{f}";
        inst Return                                         => "ret";

        only FAULTY {
            inst d: reg = Or.i64(d, b: reg)                     => "xorq {b},{d}"; // wrong: the result should be
            inst d: reg = Sext.i16.i64(a: reg)                  => "movzwq {a},{d}"; // wrong: the result should be
            rule cond = LtU.i64(a: reg, b: reg)                 => "b", setup "cmpq {a},{b}"; // wrong: whether it branches
            inst d: reg = Xor.i64(d, Const(n in 0..=0x8000_0000)) => "xorq ${n},{d}"; // wrong: the assembler objects
            inst d: reg = Popcount.i64(a: reg)                  => "popcntq ({a}),{d}"; // wrong: the program is stopped
            inst d: rax = Mul.i64(d, b: reg)                    => "mulq {b}"; // wrong: changes `rdx`
            inst d: reg = Not.i64(d)                            => "notq {d}", sets zero; // wrong: its `sets`
            inst d: reg = Neg.i64(d)                            => "negq {d}", keeps flags; // wrong: its `keeps flags`
            inst d: reg = Sub.i32(a: reg, b: reg)               => "movl {a},{d}; subl {b},{d}"; // wrong: `early`

            inst d: reg = Xor.i64(d, b: reg)                    => ".ifnc {b},%r14; xorq {b},{d}; .endif"; // wrong: `b` in `r14`
            inst d: reg = Sext.i8.i64(a: reg)                   => "movsbq {a},{d}; .ifc {d},%r10; .err; .endif"; // wrong: `d` in `r10`
            inst d: reg = Sar.i64(d, Const(n in 1..=63))        => "sarq ${n},{d}; .ifc {d},%r12; testq %rsp,%rsp; .endif", sets zero; // wrong: its `sets`
            inst d: reg = Bswap.i64(d)                          => "bswapq {d}; .ifc {d},%r15; testq %rsp,%rsp; .endif", keeps flags; // wrong: its `keeps flags`
            inst d: reg = Sext.i32.i64(a: reg)                  => "movslq {a},{t}; .ifc {t},%r9; incq {t}; .endif; movq {t},{d}", scratch t: reg; // wrong: `t` in `r9`
            rule addr = Sub.i64(b: reg, Const(n in 1..=9))      => "-{n}({b})", setup ".ifc {b},%r13; ud2; .endif"; // wrong: `b` in `r13`
            inst JumpTo(a: reg)                                 => ".ifc {a},%r8; ud2; .endif; jmp *{a}"; // wrong: `a` in `r8`

            let load = "movsd {d},-8(%rsp); movsd {b},-16(%rsp); fldl -8(%rsp)";
            let store = "fstpl -8(%rsp); movsd -8(%rsp),{d}";
            inst d: xmm = Add.f64(d, b: xmm)                    => load "faddl -16(%rsp)" store; // wrong: the result should be
            inst d: xmm = Sub.f64(d, b: xmm)                    => load "fsubl -16(%rsp)" store; // wrong: the result should be
            inst d: xmm = Mul.f64(d, b: xmm)                    => load "fmull -16(%rsp)" store; // wrong: the result should be
            inst d: xmm = Div.f64(d, b: xmm)                    => load "fdivl -16(%rsp)" store; // wrong: the result should be
            inst d: xmm = ToFloat.i64.f32(a: reg)               => "cvtsi2sdq {a},{d}; cvtsd2ss {d},{d}"; // wrong: the result should be

            inst d: reg = Swap.i64(a: addr, d)                  => "{op} {d},{a}", let op = if order == Order::Acquire { "xadd" } else { "xchg" }; // wrong: `Acquire`
            inst Branch(LeU.i64(a: rcx, 0))                     => "jrcxz {target}", reach 256; // wrong: a shorter `reach`
        }
    }
}
