//! Small programs for what C cannot easily say: faults, limits, odd layouts and the library API.

use super::{Interpreter, RunError, RunErrorKind};
use crate::Module;

fn module(layout: &str, text: &str) -> Module {
    let text = format!("bir 1\nlayout {layout}\n{}", text.replace("; ", "\n"));
    Module::parse(text).unwrap()
}

fn run(module: &Module) -> (Result<i32, RunError>, String) {
    let mut output = Vec::new();
    let mut interpreter = Interpreter::new(module).unwrap();
    interpreter.set_output(&mut output);
    interpreter.set_step_limit(10_000_000);
    let status = interpreter.run_main(&["test"]);
    drop(interpreter);
    (status, String::from_utf8(output).unwrap())
}

fn printed(layout: &str, format: &str, args: &str) -> String {
    let text = format!(
        r#"function @printf; object @format size=200 {{ "{format}" }}
        function @main() {{ Call @printf(i64 @format, ..., {args}); return }}"#
    );
    let (status, output) = run(&module(layout, &text));
    assert_eq!(status, Ok(0));
    output
}

#[test]
fn printf_converts_as_glibc_does() {
    let print = |format, args| printed("lp64 little long_double=f80", format, args);
    assert_eq!(
        print(
            "%+05d|%-4x|%#o|%.0d|%hhd|%*.*ld|%.2s|%%",
            "i32 -7, i32 255, i32 8, i32 0, i32 255, i32 5, i32 3, i64 9, i64 @format"
        ),
        "-0007|ff  |010||-1|  009|%+|%"
    );
    assert_eq!(
        print(
            "%.0f %.2f %e %g %g %#g %G %08.1f",
            "f64 2.5, f64 0.005, f64 0, f64 1e5, f64 999999.5, f64 0.0001, f64 -inf, f64 -0.96"
        ),
        "2 0.01 0.000000e+00 100000 1e+06 0.000100000 -INF -00001.0"
    );
    assert_eq!(
        print(
            "%a %.1a %a %La %.25Lf",
            "f64 0.75, f64 1.97, f64 5e-324, f80 1, f80 0.1"
        ),
        "0x1.8p-1 0x2.0p+0 0x0.0000000000001p-1022 0x8p-3 0.1000000000000000000013553"
    );
    let dec = printed("lp64 little dec_floats=true", "%.20f", "f64 0.3");
    assert_eq!(dec, "0.30000000000000000278");
}

#[test]
fn memory_follows_the_layout() {
    let text = "object @x size=4 align=2 { i32 0x11223344 }
        function @f(i16 %n) -> i16 { %p = Add.i16 @x, %n; %v = Load.i16 %p align=1; return %v }";
    for (layout, expected) in [
        ("ip16 little", 0x2233),
        ("ip16 little byte=i16", 0x1122),
        ("ip16 big byte=i16", 0x3344),
    ] {
        let module = module(layout, text);
        let result = Interpreter::new(&module)
            .unwrap()
            .call(module.lookup("f").unwrap(), &[1]);
        assert_eq!(result, Ok(Some(expected)));
    }
}

#[test]
fn a_call_reports_unspecified_values_and_faults_and_leaves_memory_to_read() {
    let module = module(
        "ilp32 big",
        "function @f(i32 %p, i32 %n) { %a = Shl.i32 1, %n; %b = DivU.i32 %a, %n; Store.i32 %p, %b; return }",
    );
    let (f, mut interpreter) = (
        module.lookup("f").unwrap(),
        Interpreter::new(&module).unwrap(),
    );
    let place = interpreter.allocate(4).unwrap();
    assert_eq!(
        interpreter
            .call(f, &[place.into(), 0])
            .unwrap_err()
            .to_string(),
        "in `f`: division by zero"
    );
    assert_eq!(interpreter.call(f, &[place.into(), 32]), Ok(None));
    assert!(interpreter.met_unspecified());
    assert_eq!(interpreter.call(f, &[place.into(), 4]), Ok(None));
    assert!(!interpreter.met_unspecified());
    assert_eq!(interpreter.read(place, 4), Ok(&[0, 0, 0, 4][..]));
    assert!(interpreter.read(place, 5).is_err());
}

#[test]
fn each_misstep_is_named() {
    use RunErrorKind::*;
    for (body, kind, message) in [
        (
            "Load.i8 0 at 9",
            Fault,
            "a.c:9: in `main`: cannot read 1 bytes at 0x0, which is a null pointer",
        ),
        ("Store.i8 @k, 1", Fault, "which is a constant"),
        ("Load.i8 @k+4", Fault, "not within a live object"),
        ("Load.i16 @k+1", Fault, "Load needs alignment 2"),
        (
            "%p = Call @local() -> i32; Load.i8 %p",
            Fault,
            "beyond the live part of the stack",
        ),
        (
            "%p = Call @malloc(i32 1) -> i32; Call @free(i32 %p); Load.i8 %p",
            Fault,
            "not within a live",
        ),
        ("Call @free(i32 @k)", Fault, "not a live block"),
        ("Call @main()", Fault, "stack overflow"),
        ("Call @k()", Fault, "not a function"),
        ("Call @fork()", Unsupported, "`fork` is not defined"),
        ("Asm \"nop\"", Unsupported, "cannot run assembly"),
        ("Load.i8 @fork", Unsupported, "`fork` is not defined"),
        ("Trap", Abort, "Trap"),
        (
            "jump again; again:; branch true, again, end; end:",
            StepLimit,
            "step limit",
        ),
    ] {
        let text = format!(
            "file 0 \"a.c\"; function @fork; function @malloc; function @free
            object @k size=4 align=4 constant
            function @local() -> i32 {{ slot $x size=1; return $x }}
            function @main() {{ {body}; return }}"
        );
        let error = run(&module("ilp32 little", &text)).0.unwrap_err();
        assert!(
            error.kind == kind && error.to_string().contains(message),
            "{body}: {error}"
        );
    }
}

#[test]
fn hooks_run_in_order_around_main() {
    let put = |name: char| {
        format!(
            "function @{name}() {{ Call @putchar(i32 {}); return }}\n",
            name as u8
        )
    };
    let text = "function @putchar; function @atexit
        constructor @b; constructor @a priority=200; destructor @e priority=200; destructor @d
        function @main(i32 %count) -> i32 { Call @atexit(i32 @c); return %count }\n";
    let text = text.to_string() + &('a'..='e').map(put).collect::<String>();
    assert_eq!(run(&module("ilp32 big", &text)), (Ok(1), "abcde".into()));
}

#[test]
fn longjmp_leaves_a_callback_of_the_library() {
    let text = "function @setjmp; function @longjmp; function @qsort
        object @buffer size=4 align=2
        function @compare() { Call @longjmp(i16 @buffer, i16 7); unreachable }
        function @main() -> i16 calls_setjmp {
            slot $array size=2
            %code = Call @setjmp(i16 @buffer) -> i16
            switch i16 %code { default: done; 0: sort }
        sort:
            Call @qsort(i16 $array, i16 2, i16 1, i16 @compare)
            unreachable
        done:
            return %code
        }";
    assert_eq!(run(&module("ip16 little", text)).0, Ok(7));
}
