//! The preprocessor by itself: text in, text and diagnostics out.

use burg_ir::{DataLayout, Endian, Type};

use super::*;
use crate::diagnostic::WarningPolicy;

struct Run {
    text: String,
    report: String,
}

fn run_with(source: impl AsRef<[u8]>, layout: &DataLayout, adjust: impl Fn(&mut Options)) -> Run {
    let mut options = Options {
        purpose: Purpose::Text,
        ..Options::default()
    };
    adjust(&mut options);
    let mut cx = Context::default();
    let unit = tokens(&mut cx, "a.c", source.as_ref().to_vec(), &options, layout);
    let text = String::from_utf8_lossy(&unit.text(&mut cx, false)).into_owned();
    let report = cx.report(&WarningPolicy::default(), false);
    Run {
        text: text.split_whitespace().collect::<Vec<_>>().join(" "),
        report: report.text,
    }
}

const LP64: DataLayout = DataLayout::lp64(Endian::Little);

fn run(source: impl AsRef<[u8]>) -> Run {
    run_with(source, &LP64, |_| {})
}

#[track_caller]
fn gives(source: impl AsRef<[u8]>, expected: &str) {
    let run = run(source);
    assert_eq!((run.text.as_str(), run.report.as_str()), (expected, ""));
}

#[track_caller]
fn reports(source: impl AsRef<[u8]>, expected: &str) {
    let report = run(source).report;
    assert!(report.contains(expected), "{report}");
}

#[test]
fn rescanning_never_expands_a_macro_inside_itself() {
    gives("#define a b a\n#define b a b\na", "a b a");
    gives("#define f(x) x*g\n#define g(x) f(x)\nf(2)(9)", "2*9*g");
    gives("#define id(x) x\n#define z z[0]\nid(id(z))", "z[0]");
    gives("#define id(x) x\nid(id)(1) id\n(2) id", "id(1) 2 id");
    gives(
        "#define E\n#define f(x) [x]\n#define again(x) x\nf E (1) again(f E (2))",
        "f (1) [2]",
    );
}

#[test]
fn quoting_and_pasting() {
    let macros = "#define s(...) #__VA_ARGS__\n#define xs(...) s(__VA_ARGS__)\n\
                  #define cat(a, b, c) a ## b ## c\n#define one 1\n";
    let gives = |source: &str, expected| gives(format!("{macros}{source}"), expected);
    gives(
        "s( a  +\nb, \"x\\n\" '\"' ) xs(one)",
        r#""a + b, \"x\\n\" '\"'" "1""#,
    );
    gives(
        "cat(1,2,3) cat(,4,) cat(,,) cat(o,,ne) cat(<,<,=) cat(one,one,)",
        "123 4 1 <<= oneone",
    );
    reports(
        format!("{macros}cat(+,/,)"),
        "pasting '+' and '/' does not give a valid token",
    );
}

#[test]
fn variable_arguments() {
    gives(
        "#define f(a, ...) g(a __VA_OPT__(,) __VA_ARGS__)\nf(1) f(1,2,3)",
        "g(1 ) g(1 , 2,3)",
    );
    gives(
        "#define f(a, ...) __VA_OPT__(x a ## a) ## y\nf(,1) f(z)",
        "x y y",
    );
    gives(
        "#define E\n#define f(...) #__VA_OPT__(a b)\nf(E) f(1)",
        r#""" "a b""#,
    );
    gives(
        "#define f(a, rest...) g(a, ## rest)\nf(1) f(1,) f(1,2)",
        "g(1) g(1,) g(1,2)",
    );
}

#[test]
fn text_output_keeps_tokens_apart() {
    gives(
        "#define p +\n#define id(x) x\n+p id(a)id(b) id(1)id(.) a+b",
        "+ + a b 1 . a+b",
    );
}

#[test]
fn conditions_follow_the_usual_conversions() {
    for condition in [
        "-1 > 0u && -1 < 0 && (1 ? -1 : 0u) > 0",
        "0xffffffffffffffff == -1 && -7 / 2 == -3 && -1 >> 70 == -1",
        "1 || 1 / 0",
        "'\\377' < 0 && 'ab' == 0x6162 && L'\\u00e9' == 233",
        "defined __FILE__ && !defined(nothing) && nothing + 1'0 == 0b1010",
        "__has_include(<stddef.h>) && !__has_include(\"absent.h\")",
    ] {
        gives(format!("#if {condition}\nyes\n#else\nno\n#endif"), "yes");
    }
    gives(
        "#if 0\n#if '\n#else\n#endif /*\n#endif */\n#elifdef __LINE__\na\n#elif 1/0\n#endif",
        "a",
    );
}

#[test]
fn files_are_read_as_people_save_them() {
    let source = "#define long_\\\nname é\n\x0clong_name __LINE__ \\u00e9";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    };
    for saved in [
        source.replace('\n', "\r\n").into_bytes(),
        source.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{source}").into_bytes(),
        [b"/* \xe9 */", source.as_bytes()].concat(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{source}")),
        utf16(u16::to_be_bytes, source),
    ] {
        gives(saved, "é 3 é");
    }
    assert_eq!(
        run_with("??=define x ??/\n??<\nx", &LP64, |o| o.trigraphs = true).text,
        "{"
    );
}

#[test]
fn lines_pragmas_and_time() {
    gives(
        "#line 40 \"b\\\\.c\"\n__LINE__ __FILE__\n# 7\n__LINE__",
        r#"40 "b\\.c" 7"#,
    );
    gives(
        "#define x 1\n#pragma push_macro(\"x\")\n#undef x\nx _Pragma(\"pop_macro(\\\"x\\\")\") x",
        "x 1",
    );
    let run = run_with("__DATE__ __TIME__", &LP64, |o| o.time = Some(951_827_696));
    assert_eq!(run.text, r#""Feb 29 2000" "12:34:56""#);
}

#[test]
fn assembly_keeps_its_comments_and_quotes() {
    let source = "#define N 4\n# it's a comment\nmov $N, %eax";
    let run = run_with(source, &LP64, |o| o.is_assembly = true);
    assert_eq!(run.text, "# it's a comment mov $4, %eax");
}

#[test]
fn includes_and_embeds() {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("one/x.h", "first\n#include_next <x.h>"),
        (
            "two/x.h",
            "second\n#include \"once.h\"\n#include \"../two/once.h\"",
        ),
        ("two/once.h", "#pragma once\nonce"),
        ("two/guard.h", "#ifndef G\n#define G\nguarded\n#endif"),
        ("two/leaky.h", "#ifndef L\n#define L\n#endif\nleak"),
        ("two/data", "AB\r\n"),
    ] {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let source = "#define H <x.h>\n#include H\n#include <guard.h>\n#include <guard.h>\n#undef G\n\
                  #include <guard.h>\n#include <leaky.h>\n#include <leaky.h>\n\
                  #embed <data> limit(1 + 2) suffix(,0)\n#embed <data> limit(0) if_empty(none)";
    let directories = ["one", "two"].map(|name| root.path().join(name));
    let run = run_with(source, &LP64, |o| o.user_directories = directories.to_vec());
    assert_eq!(
        run.text,
        "first second once guarded guarded leak leak 65,66,13,0 none"
    );
}

#[test]
fn predefined_macros_follow_the_layout() {
    let source = "__INT_MAX__ __UINT16_MAX__ __INT32_TYPE__ __SIZEOF_LONG__ __INT8_TYPE__";
    let words = DataLayout::ip16(Endian::Big, Type::I16);
    assert_eq!(
        run_with(source, &words, |_| {}).text,
        "0x7fff 0xffffU long int 2 __INT8_TYPE__"
    );
    gives(source, "0x7fffffff 0xffff int 8 signed char");
    gives(
        "__DBL_DIG__ __DBL_DECIMAL_DIG__ __DBL_MIN_10_EXP__ __FLT_MAX__",
        "15 17 (-307) 0xffffffp104F",
    );
}

#[test]
fn faults_are_reported() {
    for (source, message) in [
        (
            "#if 1\n",
            "a.c:1:2: error: this conditional has no '#endif'",
        ),
        ("#if 1 +\n#endif", "expected a value at the end of the line"),
        ("#if 0\n#else\n#else\n#endif", "'#else' after '#else'"),
        ("#define f(a, a)", "duplicate macro parameter"),
        (
            "#define f(a) #b",
            "'#' is not followed by a macro parameter",
        ),
        (
            "#define f(a) a\nf(1, 2)",
            "macro 'f' takes 1 argument, not 2",
        ),
        ("#define f(a) a\nf(1", "unterminated call of macro 'f'"),
        (
            "#define a 1\n#define a 2",
            "a.c:2:9: warning: 'a' macro redefined",
        ),
        ("#pragma GCC poison gets\ngets", "'gets' is poisoned"),
        (
            "#pragma GCC diagnostic error \"-Wcpp\"\n#warning it's so",
            "error: #warning it's so",
        ),
        (
            "#include <absent.h>",
            "a.c:1:10: error: 'absent.h' file not found",
        ),
        ("a /* b", "a.c:1:3: error: unterminated comment"),
    ] {
        reports(source, message);
    }
}

#[test]
fn a_diagnostic_shows_the_line_and_the_macro() {
    let expected = "\
a.c:2:4: error: pasting 'x' and '+' does not give a valid token
    2 |         y join(x);
      |           ^~~~
a.c:1:22: note: expanded from macro 'join'
    1 | #define join(a) a ## +
      |                      ^
";
    assert_eq!(run("#define join(a) a ## +\n\ty join(x);").report, expected);
}

#[test]
fn limits_give_errors() {
    let thread = std::thread::Builder::new().stack_size(crate::STACK_SIZE);
    let thread = thread.spawn(exceed_limits).expect("a thread starts");
    thread.join().expect("each limit gives its error");
}

fn exceed_limits() {
    let nested = |depth| {
        format!(
            "#define d(x) x x\n{}1{}",
            "d(".repeat(depth),
            ")".repeat(depth)
        )
    };
    reports(nested(40), "macro expansion is too large");
    reports(nested(1100), "nested more than 1024 deep");
    reports(
        format!("#if {}", "(".repeat(5000)),
        "nested more than 1024 deep",
    );
}

#[test]
fn random_input_never_panics() {
    let words = "\n# \n#define \n#if \n#else \n#endif \n#line \n#pragma \n#embed \n f( f g ) ( , ## # ... \
                 __VA_ARGS__ __VA_OPT__( defined _Pragma( __has_include( __LINE__ \" ' \\ /* */ 1 < > \
                 \"a\" '\\x' L é - ? :";
    let words: Vec<&str> = words.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut clean = 0;
    for _ in 0..1500 {
        let mut source = String::from("#define f(g, ...) ");
        for _ in 0..random.usize(..24) {
            source.extend([
                words[random.usize(..words.len())],
                [" ", ""][random.usize(..2)],
            ]);
        }
        clean += usize::from(run(source + "\nf(1,2) g").report.is_empty());
    }
    assert!(clean > 50, "too few inputs got past the first error");
}
