//! The text form: what the printer writes, its tolerance of encodings, and its messages, which
//! include the verifier's.

use crate::Module;

/// In the printer's own form, so it changes with the printer.
const SAMPLE: &str = include_str!("../../samples/printed.bir");

fn reprint(text: impl AsRef<[u8]>) -> String {
    Module::parse(text).unwrap().to_string()
}

fn refusal(rest: &str) -> String {
    let text = format!("bir 1\nlayout ilp32 big\n{rest}");
    Module::parse(text).unwrap_err().to_string()
}

#[test]
fn the_sample_prints_as_it_reads() {
    assert_eq!(reprint(SAMPLE), SAMPLE);
}

#[test]
fn descriptions_print_as_they_read_and_are_checked() {
    let sample = include_str!("../../samples/printed-debug.bir");
    assert_eq!(reprint(sample), sample);
    for (right, wrong, message) in [
        ("pointer 0", "pointer 99", "type 99 is not described"),
        ("return at 9 in 1", "return in 3", "there is no scope 3"),
        ("scope 1\n", "scope 1 in 2\n", "there is no scope 2"),
        ("= $1 indirect", "= $7", "a symbol or a declared slot"),
    ] {
        let error = Module::parse(sample.replace(right, wrong)).unwrap_err();
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let utf16 =
        |text: &str, spell: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(spell).collect();
    let marked = format!("\u{feff}{}", SAMPLE.replace('\n', " # é\r\n\x0c"));
    let forms: [Vec<u8>; 6] = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SAMPLE, u16::to_le_bytes),
        marked.into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.trim_end().into(),
    ];
    for form in forms {
        assert_eq!(reprint(form), SAMPLE);
    }
    let error = Module::parse(b"\xff\xfe\0\0b\0\0\0").unwrap_err();
    assert!(error.message.contains("UTF-32"));
}

#[test]
fn any_name_and_any_data_survive() {
    let mut module = Module::parse("bir 1\nlayout ip16 little").unwrap();
    let name: String = ('\0'..'\u{200}').collect();
    let symbol = module.declare(&name, crate::SymbolKind::Object);
    let mut data = crate::Data::zeroed(symbol, 256, 1);
    data.items
        .push((0, crate::Item::Bytes((0..=255).collect())));
    module.data.push(data);
    let read = Module::parse(module.to_string()).unwrap();
    assert_eq!(read[symbol].name(), name);
    assert_eq!(read.data, module.data);
}

#[test]
fn written_names_and_short_forms_are_normalized() {
    let written = "bir 1
        layout ilp32 little
        object @x size=12 { f32 0x1p1, 1
            @x }
        function @f(i32 %n,) -> i32 {
        entry:
            jump done(255)
        dead:
            return 0
        done(i8 %byte):
            return %n }";
    let printed = "bir 2\nlayout ilp32 little\n\nobject @x size=12 align=1 {
    0: i8 0, 0, 0, 64, 0, 0, -128, 63\n    8: @x\n}\n\nfunction @f(i32 %0) -> i32 {
    jump b1(-1)\nb1(i8 %1):\n    return %0\n}\n";
    assert_eq!(reprint(written), printed);
}

#[test]
fn faults_at_the_top_level_are_located() {
    for (text, message) in [
        ("constructor @f", "3:13: `@f` is not declared"),
        ("object @x\nobject @x", "4:8: `@x` is declared twice"),
        (
            "object @x size=1 { i16 1 }",
            "3:8: the item at 0 ends outside the object",
        ),
        (
            "object @x size=1 { i8 256 }",
            "3:23: `256` is not a value of i8",
        ),
        (
            "object @x size=4294967296",
            "3:8: 4294967296 bytes exceed the address space",
        ),
        (
            "common object @x size=1 { i8 1 }",
            "3:15: a common object has no initial value",
        ),
        (
            "object @a = @b\nobject @b = @a",
            "3:8: its aliases form a cycle",
        ),
        (
            "internal function @f\nconstructor @f",
            "3:19: it is local and used, but never defined",
        ),
        ("file 0 \"é\" ?", "3:12: stray `?`"),
        ("object\u{a0}@x", "3:7: stray character U+00A0"),
        ("object @é", "3:9: expected a name"),
        ("object @x é", "3:11: stray `é`"),
        ("object @x used used", "3:16: `used` is given twice"),
        (
            "object @x hidden protected",
            "3:18: a symbol is `hidden` or `protected`, not both",
        ),
        (
            "object @x default",
            "3:11: expected the end of the line, found `default`",
        ),
        (
            "object @x size=1\nthread_local @t = @x",
            "4:14: an alias is thread-local just if its target is",
        ),
        (
            "type c = complex size=8\nfunction @f(c %z) { return }",
            "4:10: a complex number has two fields of one type",
        ),
        (
            "function @f(i64 %x) registers=1 { return }",
            "3:10: a parameter in a register is an integer no wider than a pointer",
        ),
        (
            "function @f(...) callee_pops { return }",
            "3:10: a variadic signature has the usual convention",
        ),
    ] {
        assert_eq!(refusal(text), message);
    }
}

#[test]
fn faults_in_a_function_are_located() {
    for (body, message) in [
        (
            "%y = Add.i16 %x, 1\nreturn",
            "4:1: operand 1 of Add is i32, and must be i16",
        ),
        (
            "%y = Shl.f32 1, 1\nreturn",
            "4:1: Shl does not exist at f32",
        ),
        (
            "%y = Sext.i32.i8 %x\nreturn",
            "4:1: Sext does not take i32 to i8",
        ),
        ("%y = Add %x, 1", "4:6: this operator is written `Add.TYPE`"),
        ("%y = Widen.i32.i64 %x", "4:6: there is no operator `Widen`"),
        ("%y = Not.i32 %z\nreturn", "4:14: `%z` is not defined"),
        (
            "%y = Not.i32 %y\nreturn",
            "4:1: operand 1 (Not) is not defined on every path to here",
        ),
        (
            "%y = Output.i32 0\nreturn",
            "4:1: Output does not directly follow an Asm",
        ),
        (
            "VaStart %x\nreturn",
            "4:1: VaStart needs a variadic function",
        ),
        (
            "Load.i32 %x align=1 align=4",
            "4:21: `align` is given twice",
        ),
        ("return at 1", "4:1: there is no file 0"),
        ("jump a", "4:6: there is no block `a`"),
        ("a:\njump a", "5:1: an edge leads to the entry block"),
        (
            "jump a\na(i8 %y):\nreturn",
            "4:1: an edge needs 1 operands, and has 0",
        ),
        (
            "Fence",
            "5:1: expected a terminator such as `jump` or `return`, found `}`",
        ),
        (
            "goto %x { @f: a }\na:\nreturn",
            "4:1: a label is used twice, or is not this function's",
        ),
        (
            "switch i32 %x { default, 1..3, 2: a }\na:\nreturn",
            "4:1: case 2 overlaps or precedes the one before it",
        ),
        (
            "branch true, a, b\na:\n%y = Not.i32 %x\njump b\nb:\nNot.i32 %y\nreturn",
            "9:1: operand 1 (Not) is not defined on every path to here",
        ),
    ] {
        assert_eq!(
            refusal(&format!("function @f(i32 %x) {{\n{body}\n}}")),
            message
        );
    }
}

#[test]
fn damaged_text_is_refused_or_survives_a_round_trip() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces: Vec<&str> = SAMPLE.split_inclusive([' ', '\n', '.', '(', '=']).collect();
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut damaged = pieces.clone();
        let (at, other) = (
            random.usize(..pieces.len()),
            pieces[random.usize(..pieces.len())],
        );
        damaged[at] = if random.u8(..4) == 0 { "" } else { other };
        if let Ok(module) = Module::parse(damaged.concat()) {
            let text = module.to_string();
            assert_eq!(reprint(&text), text);
            accepted += 1;
        }
    }
    assert!((50..2000).contains(&accepted), "{accepted}");
}

#[test]
fn floats_with_huge_exponents_print_in_hexadecimal() {
    for (written, printed) in [
        ("0x1p-16382", "0x1p-16382"),
        ("-0x1.8p16000", "-0x3p15999"),
        ("1e300", "1.0e300"),
    ] {
        let module = |value: &str| {
            let text = "bir 1\nlayout lp64 little\nfunction @f() -> f128 {\n return";
            Module::parse(format!("{text} {value}\n}}"))
                .unwrap()
                .to_string()
        };
        let text = module(written);
        assert!(text.contains(&format!("return {printed}\n")), "{text}");
        assert_eq!(module(printed), text);
    }
}
