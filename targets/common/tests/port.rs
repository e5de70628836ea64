//! What the author of a target meets through the public API: conventions and stacks that no
//! built-in target has, and the errors for those that cannot work.

use burg_codegen::abi::{Argument, Call, Code, Convention, Operand, Rules};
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

/// A word has two bytes.
mod halves {
    burg_codegen::machine! {
        name HALVES;
        registers {
            class reg: i16 | i32 = [r0..r5];
            reserved [sp, fp];
        }
        rule addr = b: reg                           => "[{b}]";
        rule addr = Slot(s)                          => "[{s:base}+{s}]";
        inst d: reg = Move.i32(a: reg)               => "mov {d},{a}";
        inst d: reg = Const.(i16 | i32)(n)           => "li {d},{n}";
        inst d: reg = Addr(s)                        => "li {d},{s}";
        inst d: reg = Slot(s)                        => "add {d},{s:base},{s}";
        for (T, size) in [(i16, "h"), (i32, "w")] {
            inst d: reg = Load.T(a: addr)            => "ld{size} {d},{a}";
            inst Store.T(a: addr, v: reg)            => "st{size} {v},{a}";
        }
        for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
            inst d: reg = Op.i32(a: reg, b: reg)     => "{op} {d},{a},{b}";
        }
        inst Branch(Eq.i32(a: reg, b: reg))          => "beq {a},{b},{target}";
        inst Branch(Lt.i32(a: reg, b: reg))          => "blt {a},{b},{target}";
        inst Jump                                    => "jmp {target}";
        inst Push.i32(a: reg)                        => "push {a}";
        inst Call(f: reg)                            => "call {f},{stack}";
        inst Return                                  => "ret";
    }
}

/// Each register is a pair, and only two of them address memory.
mod pairs {
    burg_codegen::machine! {
        name PAIRS;
        registers {
            class reg: i32 = [a0+a1, b0+b1, c0+c1, x0+x1, y0+y1];
            class index = [x0+x1, y0+y1];
            reserved [s0+s1, t0+t1];
        }
        rule addr = b: index                         => "[{b}]";
        rule addr = Slot(s)                          => "[{s:base}+{s}]";
        inst d: reg = Move.i32(a: reg)               => "mov {d},{a}";
        inst d: reg = Const.i32(n)                   => "li {d},{n}";
        inst d: reg = Addr(s)                        => "li {d},{s}";
        inst d: reg = Slot(s)                        => "add {d},{s:base},{s}";
        inst d: reg = Add.i32(a: reg, Const(n))      => "add {d},{a},{n}";
        inst d: reg = Load.i32(a: addr)              => "ld {d},{a}";
        inst Store.i32(a: addr, v: reg)              => "st {v},{a}";
        inst Store.i32(a: addr, Load(b: addr))       => "copy {a},{b}";
        for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
            inst d: reg = Op.i32(a: reg, b: reg)     => "{op} {d},{a},{b}";
        }
        inst Branch(Eq.i32(a: reg, b: reg))          => "beq {a},{b},{target}";
        inst Branch(Lt.i32(a: reg, b: reg))          => "blt {a},{b},{target}";
        inst Jump                                    => "jmp {target}";
        inst Call(f: reg)                            => "call {f}";
        inst Return                                  => "ret";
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
        let byte = if std::ptr::eq(self.0, &halves::HALVES) {
            Type::I16
        } else {
            Type::I32
        };
        (layout.byte, layout.short) = (byte, byte);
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
fn a_pushed_argument_may_start_inside_a_word() {
    struct AtTheEnd(Rules);

    impl Convention for AtTheEnd {
        fn rules(&self) -> &Rules {
            &self.0
        }

        fn assign(&self, call: &mut Call) {
            call.place_result();
            for param in &mut call.params {
                if param.size() == 1 {
                    param.on_stack(0, call.words.stack_size() + 1);
                    call.words.skip(param);
                } else {
                    call.words.place(param);
                }
            }
        }
    }

    let rules = Rules::new(Type::I32, 2).results(&[halves::R0]).pushes();
    let stack = Stack::new(halves::SP, halves::FP, Link::Pushed);
    let ir = "function @g\nfunction @f() {
        Call @g(i16 7)
        return
    }";
    let code = code(&Port(&halves::HALVES, AtTheEnd(rules), stack), ir).unwrap();
    let pushes = "li r0,458752 | push r0 | li r0,g | call r0,2";
    assert!(code.contains(pushes), "{code}");
}

#[test]
fn one_call_pops_for_those_before_it() {
    let rules = Rules::new(Type::I32, 1).results(&[R0]);
    let ir = "function @g\nfunction @f(i32 %a) {
        Call @g(i32 1)
        Call @g(i32 2, i32 3)
        Call @g()
        %mark = StackSave
        Call @g(i32 %mark)
        StackRestore %mark
        return
    }";
    let calls = |rules| {
        let code = code(&Port(&CPU, rules, PUSHED), ir).unwrap();
        Vec::from_iter(code.split(" | ").filter(|it| it.starts_with("call"))).join(" ")
    };
    let (each, merged) = (rules.clone().pushes(), rules.pushes_and_merges_pops());
    assert_eq!(calls(each), "call g,1 call g,2 call g,0 call g,1");
    assert_eq!(calls(merged), "call g,0 call g,3 call g,0 call g,1");
}

#[test]
fn a_return_stack_takes_no_room_in_the_frame_and_cannot_be_read() {
    let port = Port(&CPU, RULES, Stack::new(SP, FP, Link::ReturnStack));
    let third = "function @f(i32 %a, i32 %b, i32 %c) -> i32 {\nreturn %c\n}";
    assert_eq!(code(&port, third).unwrap(), "ld r0,[sp+0] | ret");
    let address = "function @f() -> i32 {\n%a = ReturnAddr\nreturn %a\n}";
    assert_refused(&port, address, "no `__builtin_return_address`");
}

#[test]
fn a_tail_call_keeps_the_second_copy_of_a_pointer() {
    struct Twice(Rules);

    impl Convention for Twice {
        fn rules(&self) -> &Rules {
            &self.0
        }

        fn assign(&self, call: &mut Call) {
            self.0.assign(call);
            if let Some(result) = call.result.as_mut().filter(|it| it.is_pointer()) {
                result.also_in_register(R1);
            }
        }
    }

    let returning = |result: &str| {
        let body = format!("%a = Call @g() -> {result}\nreturn %a");
        let ir = format!("function @g\nfunction @f() -> i32 {{\n{body}\n}}");
        code(&Port(&CPU, Twice(RULES), PUSHED), &ir).unwrap()
    };
    assert_eq!(returning("i32"), "jmp g");
    assert_eq!(returning("i32 signed"), "call g,0 | mov r1,r0 | ret");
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
    let shared = Port(&CPU, RULES, LINKED.temporary(FP).always_frame_pointer());
    assert_refused(
        &shared,
        "function @f() { return }",
        "also be its frame pointer",
    );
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

const PAIRED: Rules = Rules::new(Type::I32, 1)
    .arguments(&[pairs::A0_A1])
    .results(&[pairs::A0_A1])
    .preserves(&[pairs::C0_C1]);
const PAIRED_STACK: Stack = Stack::new(pairs::S0_S1, pairs::C0_C1, Link::Pushed);

#[test]
fn a_pair_that_is_the_frame_pointer_holds_nothing_else() {
    let ir = "function @g\nfunction @f(i32 %a) -> i32 {
        %room = Alloca %a
        Call @g(i32 %room)
        return %a
    }";
    let code = code(&Port(&pairs::PAIRS, PAIRED, PAIRED_STACK), ir).unwrap();
    assert!(code.contains("st a0,[c0+"), "{code}");
    assert!(!code.contains("mov c0,a0"), "{code}");

    let fleeting = Stack::new(pairs::S0_S1, pairs::B0_B1, Link::Pushed);
    let port = Port(&pairs::PAIRS, PAIRED, fleeting);
    assert_refused(&port, "", "frame pointer `b0_b1` must be");
}

#[test]
fn distant_slots_count_from_registers_that_address_memory() {
    let ir = "function @g\nfunction @f() {
        slot $area size=300 align=1
        Call @g(i32 $area)
        %value = Load.i32 $area+100
        Store.i32 $area+200, %value
        Call @g(i32 $area)
        return
    }";
    let near = PAIRED_STACK.reach(8);
    let bare = code(&Port(&pairs::PAIRS, PAIRED, near), ir).unwrap();
    assert!(bare.contains("copy [x0+0],[y0+0]"), "{bare}");
    // The second sum could work in the temporary register, so the first may not be there.
    let helped = near.temporary(pairs::T0_T1);
    let helped = code(&Port(&pairs::PAIRS, PAIRED, helped), ir).unwrap();
    assert!(helped.contains("copy [x0+0],[t0+0]"), "{helped}");
}

#[test]
fn a_convention_that_panics_is_named() {
    struct Unfinished(Rules);

    impl Convention for Unfinished {
        fn rules(&self) -> &Rules {
            &self.0
        }

        fn va_arg(&self, _: &mut Code, _: &Argument, _: Operand) -> Operand {
            panic!("not yet")
        }
    }

    let ir = "function @f(i32 %list) -> i32 {
        %next = VaArg %list -> i32
        return %next
    }";
    let port = Port(&CPU, Unfinished(RULES), LINKED);
    assert_refused(&port, ir, "`Convention::va_arg` panics: not yet");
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
