//! What the author of a target meets through the public API: conventions and stacks that no
//! built-in target has, and the errors for those that cannot work.

use burg_codegen::abi::{Call, Convention, Rules};
use burg_codegen::ir::{DataLayout, Endian, Module, Type};
use burg_codegen::{Error, Frame, FrameWriter, Link, Machine, Options, Stack, Target, Toolchain};

burg_codegen::machine! {
    name CPU | TAIL_FROM_ANY | TAIL_FROM_SLOT | CLOBBERS_FP | PANICS | ONE_INDEX;
    registers {
        class reg: i32 = [r0..r5];
        reserved [sp, fp, lr];
    }
    rule addr = b: reg                           => "[{b}]";
    rule addr = Slot(s)                          => "[{s:base}+{s}]";
    inst d: reg = Move.i32(a: reg)               => "mov {d},{a}";
    inst d: reg = Const.i32(n)                   => "li {d},{n}";
    inst d: reg = Addr(s)                        => "li {d},{s}";
    inst d: reg = Slot(s)                        => "add {d},{s:base},{s}";
    inst d: reg = Add.i32(a: reg, Const(n))      => "add {d},{a},{n}";
    inst d: reg = Load.i32(a: addr)              => "ld {d},{a}";
    inst Store.i32(a: addr, v: reg)              => "st {v},{a}";
    for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
        inst d: reg = Op.i32(a: reg, b: reg)     => "{op} {d},{a},{b}";
    }
    inst Branch(Eq.i32(a: reg, b: reg))          => "beq {a},{b},{target}";
    inst Branch(Lt.i32(a: reg, b: reg))          => "blt {a},{b},{target}";
    inst Jump                                    => "jmp {target}";
    inst Push.i32(a: reg)                        => "push {a}";
    inst Call(Addr(f))                           => "call {f},{stack}";
    inst Call(f: reg)                            => "call {f},{stack}";
    inst Return                                  => "ret";
    inst TailCall(Addr(f))                       => "jmp {f}";
    inst TailCall(f: r3)                         => "jmp {f}";
    only TAIL_FROM_ANY {
        inst TailCall(Load(a: reg))              => "jmp [{a}]";
    }
    only TAIL_FROM_SLOT {
        rule local = Slot(s)                     => "[{s:base}+{s}]";
        inst TailCall(Load(a: local))            => "jmp {a}";
    }
    only CLOBBERS_FP {
        inst d: reg = Mul.i32(a: reg, b: reg)    => "mul {d},{a},{b}", clobbers [fp];
    }
    only PANICS {
        inst d: reg = Shl.i32(a: reg, Const(n)) if [true, false][n as usize] => "twice {d},{a}", cost 0;
    }
    only ONE_INDEX {
        rule indexed = Add(b: r2, i: reg)        => "[{b}+{i}]";
        inst Store.i32(a: indexed, v: r2)        => "stx {v},{a}", cost 0;
    }
}

/// The line of the guard that panics.
const GUARD: &str = "n as usize]";

/// The machine is addressed by words, so each size below counts those.
const RULES: Rules = Rules::new(Type::I32, 1)
    .arguments(&[R0, R1])
    .results(&[R0])
    .preserves(&[R4, R5]);
const LINKED: Stack = Stack::new(SP, FP, Link::Register(LR));
const PUSHED: Stack = Stack::new(SP, FP, Link::Pushed);

struct Port<C, F>(&'static Machine, C, F);

/// The usual port, with a change to its layout.
struct Relaid(fn(&mut DataLayout));

impl Target for Relaid {
    fn name(&self) -> &'static str {
        "relaid"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = Port(&CPU, RULES, LINKED).layout();
        self.0(&mut layout);
        layout
    }

    fn machine(&self) -> &'static Machine {
        &CPU
    }

    fn convention(&self) -> &dyn Convention {
        &RULES
    }

    fn frame(&self) -> &dyn Frame {
        &LINKED
    }

    fn toolchain(&self) -> Toolchain {
        Port(&CPU, RULES, LINKED).toolchain()
    }
}

impl<C: Convention, F: Frame> Target for Port<C, F> {
    fn name(&self) -> &'static str {
        "port"
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ilp32(Endian::Little);
        (layout.byte, layout.short) = (Type::I32, Type::I32);
        (layout.max_align, layout.biggest_align) = (1, 1);
        layout
    }

    fn machine(&self) -> &'static Machine {
        self.0
    }

    fn convention(&self) -> &dyn Convention {
        &self.1
    }

    fn frame(&self) -> &dyn Frame {
        &self.2
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("port-linux-gnu", "/lib/ld.so.1")
    }
}

/// The instructions for some IR, joined by ` | `.
fn code(target: &dyn Target, ir: &str) -> Result<String, Error> {
    let heading = Module::new(target.layout());
    let module = Module::parse(format!("{heading}\n{ir}")).expect("the IR is valid");
    let mut options = Options::default();
    (options.optimize, options.verify) = (true, true);
    let mut text = Vec::new();
    burg_codegen::compile(&module, target, &options, &mut text)?;
    let text = String::from_utf8(text).expect("assembly is text");
    let lines = text.lines().filter_map(|line| line.strip_prefix('\t'));
    Ok(Vec::from_iter(lines.filter(|line| !line.starts_with('.'))).join(" | "))
}

#[track_caller]
fn assert_refused(target: &dyn Target, ir: &str, reason: &str) {
    let message = code(target, ir).expect_err("it is refused").to_string();
    assert!(message.contains(reason), "{message}");
}

const VARIADIC: &str = "function @f(i32 %list, ...) {
    VaStart %list
    return
}";

#[test]
fn a_variadic_function_needs_room_for_its_argument_registers() {
    let in_frame = Stack::new(SP, FP, Link::InFrame(1));
    for stack in [PUSHED, in_frame, LINKED.linkage(2)] {
        assert_refused(&Port(&CPU, RULES, stack), VARIADIC, "`Rules::reserves`");
    }
    // The return address is at 0, and the room for r0 at 1.
    let reserving = code(&Port(&CPU, RULES.reserves(2), PUSHED), VARIADIC).unwrap();
    assert!(reserving.starts_with("st r1,[sp+2]"), "{reserving}");
    let linked = code(&Port(&CPU, RULES, LINKED), VARIADIC).unwrap();
    assert!(
        linked.starts_with("add sp,sp,-1 | st r1,[sp+0]"),
        "{linked}"
    );
}

#[test]
fn pushes_keep_the_stack_aligned() {
    let port = Port(
        &CPU,
        Rules::new(Type::I32, 4).results(&[R0]).pushes(),
        PUSHED,
    );
    let ir = "function @g\nfunction @f() {
        Call @g(i32 7)
        return
    }";
    let code = code(&port, ir).unwrap();
    assert!(code.starts_with("add sp,sp,-3"), "{code}");
    assert_eq!(code.matches("push").count(), 4, "{code}");
    assert!(code.contains("call g,4"), "{code}");
}

#[test]
fn a_tail_call_pushes_no_room_of_its_own() {
    let port = Port(&CPU, RULES.reserves(2).pushes(), PUSHED);
    let ir = "function @g\nfunction @f(i32 %a) {
        Call @g(i32 %a)
        return
    }";
    assert_eq!(code(&port, ir).unwrap(), "jmp g");
}

#[test]
fn registers_that_the_hardware_saves_are_not_stored() {
    let ir = "function @g\nfunction @f(i32 %a) -> i32 {
        Call @g()
        return %a
    }";
    let code = code(&Port(&CPU, RULES, PUSHED.hardware_saves()), ir).unwrap();
    assert_eq!(code, "mov r4,r0 | call g,0 | mov r0,r4 | ret");
}

#[test]
fn the_registers_of_a_stack_are_not_the_allocators() {
    for (stack, reason) in [
        (Stack::new(R5, FP, Link::Pushed), "stack pointer `r5`"),
        (Stack::new(SP, R3, Link::Pushed), "frame pointer `r3`"),
        (Stack::new(SP, FP, Link::Register(R2)), "link register `r2`"),
        (LINKED.temporary(R4), "temporary register `r4`"),
        (LINKED.got_pointer(R2), "table's pointer `r2`"),
    ] {
        assert_refused(&Port(&CPU, RULES, stack), "", reason);
    }
    let preserved = Stack::new(SP, R5, Link::Pushed).got_pointer(R4);
    assert!(code(&Port(&CPU, RULES, preserved), "").is_ok());
}

#[test]
fn a_tail_call_takes_nothing_that_the_epilogue_changes() {
    for machine in [&TAIL_FROM_ANY, &TAIL_FROM_SLOT] {
        assert_refused(&Port(machine, RULES, LINKED), "", "follows the epilogue");
    }
}

#[test]
fn threads_never_share_a_thread_local_object() {
    let ir = "thread_local @own size=1\nfunction @f() -> i32 { return @own }";
    assert_refused(&Port(&CPU, RULES, LINKED), ir, "does not cover `TlsAddr`");
}

#[test]
fn a_convention_places_all_of_each_argument() {
    struct OneRegister(Rules);

    impl Convention for OneRegister {
        fn rules(&self) -> &Rules {
            &self.0
        }

        fn assign(&self, call: &mut Call) {
            call.params[0].in_register(0, Type::I32, R0);
        }
    }

    let port = Port(&CPU, OneRegister(RULES), LINKED);
    assert_refused(&port, "", "without a place");
}

#[test]
fn a_convention_that_cannot_work_is_refused_at_the_start() {
    for (rules, reason) in [
        (RULES.results(&[]), "no register for a result"),
        (RULES.arguments(&[R1, R1]), "`r1` among the arguments twice"),
        (RULES.results(&[R0, R0]), "`r0` among the results twice"),
        (RULES.results(&[R4]), "although calls preserve it"),
        (RULES.arguments(&[LR]), "although its `Stack` uses it"),
        (RULES.result_of(Type::F32, R1), "which no class puts there"),
        (Rules::new(Type::I32, 3).results(&[R0]), "power of two"),
        (Rules::new(Type::I64, 1), "which no integer register holds"),
    ] {
        assert_refused(&Port(&CPU, rules, LINKED), "", reason);
    }
    let linked = LINKED.linkage(1);
    assert_refused(
        &Port(&CPU, RULES.pushes(), linked),
        "",
        "leave no `Stack::linkage`",
    );
    let aligned = Rules::new(Type::I32, 2).results(&[R0]).aligns_arguments(2);
    assert_refused(&Port(&CPU, aligned, linked), "", "must be a multiple");
}

#[test]
fn a_layout_that_nothing_implements_is_refused_at_the_start() {
    assert!(code(&Relaid(|_| {}), "").is_ok());
    assert_refused(&Relaid(|it| it.long_double = Type::F80), "", "has f80");
    assert_refused(&Relaid(|it| it.dec_floats = true), "", "`dec_floats`");
}

#[test]
fn each_role_of_a_stack_has_a_register_of_its_own() {
    for (stack, reason) in [
        (
            Stack::new(SP, SP, Link::Pushed),
            "stack pointer and its frame pointer",
        ),
        (
            LINKED.temporary(LR),
            "link register and its temporary register",
        ),
    ] {
        assert_refused(&Port(&CPU, RULES, stack), "", reason);
    }
    assert_refused(&Port(&CLOBBERS_FP, RULES, LINKED), "", "clobbers `fp`");
}

#[test]
fn a_guard_that_panics_is_named_by_its_line() {
    let ir = "function @f(i32 %a) -> i32 {
        %b = Shl.i32 %a, 5
        return %b
    }";
    let mut lines = include_str!("port.rs").lines();
    let line = lines.position(|line| line.contains(GUARD)).unwrap() + 1;
    let error = code(&Port(&PANICS, RULES, LINKED), ir).unwrap_err();
    assert!(matches!(error, Error::Inconsistent { .. }), "{error}");
    assert!(
        error.to_string().contains(&format!("port.rs:{line}")),
        "{error}"
    );
}

#[test]
fn a_cover_that_no_registers_satisfy_gives_way_to_another() {
    let ir = "function @f(i32 %a, i32 %v) {
        %i = Load.i32 %a volatile
        %at = Add.i32 %a, %i
        Store.i32 %at, %v
        return
    }";
    let code = code(&Port(&ONE_INDEX, RULES, LINKED), ir).unwrap();
    assert!(code.contains("st r") && !code.contains("stx"), "{code}");
}

#[test]
fn a_frame_writes_text_as_a_template_does() {
    struct Commented;

    impl Frame for Commented {
        fn stack(&self) -> Stack {
            LINKED
        }

        fn prologue(&self, out: &mut FrameWriter) {
            out.text("enter ;; a comment; nop");
        }
    }

    let code = code(&Port(&CPU, RULES, Commented), "function @f() { return }");
    assert_eq!(code.unwrap(), "enter ; a comment | nop | ret");
}
