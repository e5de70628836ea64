//! Random C types and signatures, as a program of two halves that call each other.
//!
//! The one source is compiled twice, with `OWN` and `OTHER` defined as two prefixes and then the
//! other way round. The half with `MAIN` defined runs both, and prints a line for each mismatch.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::{Result, Target, expect_same};

const TYPES: usize = 90;
const FUNCTIONS: usize = 60;
/// What a machine with 16-bit pointers has room for.
const FEW_FUNCTIONS: usize = 16;
const MOST_ARGUMENTS: usize = 20;

const PRELUDE: &str = r#"#include <stdarg.h>
#include <stddef.h>
int printf(const char *, ...);
#define JOIN(a, b) a##b
#define NAME(half, name) JOIN(half, name)
#define TEXT(half) #half
#define HALF(half) TEXT(half)
#if __SIZEOF_POINTER__ > 2
#define EXPECT(holds) \
    ((holds) || printf("%s, line %d: %s\n", HALF(OWN), __LINE__, #holds))
#else
#define EXPECT(holds) ((holds) || printf("%s, line %d\n", HALF(OWN), __LINE__))
#endif
#ifdef __SIZEOF_INT128__
typedef __int128 huge;
#define BITS(n) ((unsigned __int128)(0x9e3779b97f4a7c15ull * (n)) << 61 | (n))
#else
typedef long long huge;
static __attribute__((noinline)) unsigned long long BITS(int n) { return 0x9e3779b97f4a7c15ull * n; }
#endif
#ifdef __x86_64__
typedef _Float128 quad;
#else
typedef long double quad;
#endif
"#;

/// How a leaf gets a value.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Integer,
    Pointer,
    Float,
    Complex,
}

/// Each scalar type, and whether it survives the default promotions.
const SCALARS: &[(&str, Kind, bool)] = &[
    ("_Bool", Kind::Integer, false),
    ("signed char", Kind::Integer, false),
    ("unsigned char", Kind::Integer, false),
    ("short", Kind::Integer, false),
    ("unsigned short", Kind::Integer, false),
    ("int", Kind::Integer, true),
    ("unsigned", Kind::Integer, true),
    ("long", Kind::Integer, true),
    ("unsigned long long", Kind::Integer, true),
    ("huge", Kind::Integer, true),
    ("char *", Kind::Pointer, true),
    ("float", Kind::Float, false),
    ("float", Kind::Float, false),
    ("float", Kind::Float, false),
    ("double", Kind::Float, true),
    ("double", Kind::Float, true),
    ("double", Kind::Float, true),
    ("long double", Kind::Float, true),
    ("quad", Kind::Float, true),
    ("float _Complex", Kind::Complex, true),
    ("double _Complex", Kind::Complex, true),
    ("long double _Complex", Kind::Complex, true),
];
/// Each vector's element, with its kind, and how many there are.
const VECTORS: [(&str, Kind, usize); 9] = [
    ("signed char", Kind::Integer, 4),
    ("short", Kind::Integer, 4),
    ("int", Kind::Integer, 4),
    ("long long", Kind::Integer, 1),
    ("long long", Kind::Integer, 2),
    ("float", Kind::Float, 2),
    ("float", Kind::Float, 4),
    ("double", Kind::Float, 2),
    ("double", Kind::Float, 4),
];
/// Types that hold no value.
const EMPTIES: [&str; 4] = [
    "struct {}",
    "union {}",
    "struct { int : 8; }",
    "struct { long long : 64, : 64, : 9; }",
];
const BIT_FIELDS: [(&str, u32); 5] = [
    ("unsigned char", 8),
    ("short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long long", 64),
];

/// The type `tN`, where N is its position.
struct Shape {
    /// The path of each scalar that has a value.
    leaves: Vec<(String, Kind)>,
    may_be_variadic: bool,
}

struct Generator {
    rng: Rng,
    functions: usize,
    int_bits: u32,
    text: String,
    shapes: Vec<Shape>,
    /// Constant expressions on which the two halves must agree.
    measures: Vec<String>,
}

/// Builds half of the program with GCC and half with burgcc, and runs it. `source` is the
/// file to write it to.
pub fn check(target: &Target, seed: u64, source: &Path) -> Result {
    let folder = tempfile::tempdir()?;
    let object = folder.path().join("gcc.o");
    fs::write(source, program(target, seed)?)?;
    let flags = ["-w", "-O1", "-DOWN=gcc_", "-DOTHER=burgcc_", "-c", "-o"];
    let gcc = target.plain_gcc()?.args(flags);
    gcc.args([&object, source]).output()?;
    for level in ["-O0", "-O2"] {
        let flags = ["-w", "--verify", "-DOWN=burgcc_", "-DOTHER=gcc_", "-DMAIN"];
        let run = target.burgcc().args(flags).args([level, "--run"]);
        let run = run.args([source, &object]).args(target.gcc_libraries()?);
        expect_same("done\n", &run.output()?)
            .map_err(|mismatch| format!("at {level}: {mismatch}"))?;
    }
    Ok(())
}

fn program(target: &Target, seed: u64) -> Result<String> {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        functions: if target.is_small()? {
            FEW_FUNCTIONS
        } else {
            FUNCTIONS
        },
        int_bits: if target.has("int32")? { 32 } else { 16 },
        text: PRELUDE.to_owned(),
        shapes: Vec::new(),
        measures: Vec::new(),
    };
    for &(name, kind, may_be_variadic) in SCALARS {
        let leaves = vec![(String::new(), kind)];
        generator.define(name, leaves, may_be_variadic);
    }
    for (mut element, kind, count) in VECTORS {
        // avr-gcc cannot pass two `long long` even to its own code.
        if (element, count) == ("long long", 2) && target.defines("__AVR__") {
            element = "long";
        }
        let spelling =
            format!("{element} __attribute__((vector_size(sizeof({element}) * {count})))");
        let leaves = (0..count).map(|index| (format!("[{index}]"), kind));
        generator.define(&spelling, leaves.collect(), true);
    }
    for spelling in EMPTIES {
        generator.define(spelling, Vec::new(), true);
    }
    while generator.shapes.len() < TYPES {
        generator.record();
    }
    (0..generator.functions).for_each(|number| generator.function(number));
    Ok(generator.finish())
}

impl Generator {
    fn line(&mut self, line: String) {
        _ = writeln!(self.text, "{line}");
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    /// Defines the next type, with functions to make its `n`th value and to compare two.
    fn define(&mut self, spelling: &str, leaves: Vec<(String, Kind)>, may_be_variadic: bool) {
        let name = format!("t{}", self.shapes.len());
        let (mut sets, mut tests) = (String::new(), String::new());
        for (index, (path, kind)) in leaves.iter().enumerate() {
            let parts: &[&str] = match kind {
                Kind::Complex => &["__real__ ", "__imag__ "],
                _ => &[""],
            };
            for (offset, part) in parts.iter().enumerate() {
                let number = format!("n + {}", 2 * index + offset + 1);
                let value = match kind {
                    Kind::Integer => format!("BITS({number})"),
                    Kind::Pointer => format!("(char *)(size_t)BITS({number})"),
                    _ => format!("0x1.23456789bp0 * ({number})"),
                };
                _ = write!(sets, " {part}(*p){path} = {value};");
                _ = write!(tests, " && {part}(*p){path} == {part}q{path}");
            }
        }
        self.line(format!(
            "typedef {spelling} {name};\n\
             static void set_{name}({name} *p, int n) {{{sets} }}\n\
             static int is_{name}({name} *p, int n) \
             {{ {name} q; set_{name}(&q, n); return 1{tests}; }}"
        ));
        let align = format!("offsetof(struct {{ char c; {name} it; }}, it)");
        self.measures.extend([format!("sizeof({name})"), align]);
        self.shapes.push(Shape {
            leaves,
            may_be_variadic,
        });
    }

    /// A scalar, or less often a small record.
    fn member_type(&mut self) -> usize {
        let nested = self.rng.usize(..self.shapes.len());
        match self.one_in(3) && self.shapes[nested].leaves.len() <= 4 {
            true => nested,
            false => self.rng.usize(..SCALARS.len()),
        }
    }

    /// The declaration of a member of the record being defined, and its leaves.
    fn member(&mut self, name: &str) -> (String, Vec<(String, Kind)>) {
        if self.one_in(6) {
            let (ty, bits) = BIT_FIELDS[self.rng.usize(..BIT_FIELDS.len())];
            let width = self
                .rng
                .u32(1..=if bits == 32 { self.int_bits } else { bits });
            return match self.rng.u8(..8) {
                0 => (format!("{ty} : 0"), Vec::new()),
                1 => (format!("{ty} : {width}"), Vec::new()),
                _ => (
                    format!("{ty} {name} : {width}"),
                    vec![(format!(".{name}"), Kind::Integer)],
                ),
            };
        }
        let (ty, record) = (self.member_type(), self.shapes.len());
        self.measures.push(format!("offsetof(t{record}, {name})"));
        let mut declaration = format!("t{ty} {name}");
        let mut elements = vec![format!(".{name}")];
        if self.one_in(4) {
            let longest = if self.one_in(6) { 24 } else { 3 };
            let length = self.rng.usize(..=longest);
            _ = write!(declaration, "[{length}]");
            elements = (0..length).map(|n| format!(".{name}[{n}]")).collect();
        }
        if self.one_in(25) {
            _ = write!(
                declaration,
                " __attribute__((aligned({})))",
                4 << self.rng.u8(..3)
            );
        }
        let within = |element: &String| {
            let leaves = self.shapes[ty].leaves.iter();
            Vec::from_iter(leaves.map(|(path, kind)| (format!("{element}{path}"), *kind)))
        };
        (declaration, elements.iter().flat_map(within).collect())
    }

    fn record(&mut self) {
        let (is_union, is_packed) = (self.one_in(7), self.one_in(8));
        let mut spelling = String::from(if is_union { "union" } else { "struct" });
        spelling += if is_packed {
            " __attribute__((packed)) {"
        } else {
            " {"
        };
        let counts = [0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 6];
        let mut leaves = Vec::new();
        for number in 0..counts[self.rng.usize(..counts.len())] {
            let (declaration, own) = self.member(&format!("m{number}"));
            _ = write!(spelling, " {declaration};");
            if !is_union {
                leaves.extend(own);
            } else if leaves.is_empty() || self.rng.bool() {
                leaves = own;
            }
        }
        self.define(&(spelling + " }"), leaves, true);
    }

    /// Defines this half's `fN`, and `callN`, which calls the other half's.
    fn function(&mut self, number: usize) {
        let most = if self.rng.bool() { 5 } else { MOST_ARGUMENTS };
        let count = self.rng.usize(..=most);
        let is_variadic = count > 0 && self.one_in(3);
        let named = if is_variadic {
            self.rng.usize(1..=count)
        } else {
            count
        };
        let pool = if self.one_in(3) { SCALARS.len() } else { TYPES };
        let types: Vec<usize> = (1..=count)
            .map(|position| {
                loop {
                    let ty = self.rng.usize(..pool);
                    let Shape {
                        leaves,
                        may_be_variadic,
                    } = &self.shapes[ty];
                    // After a named structure of padding, GCC's `va_start` disagrees with its calls.
                    let is_sound = position > named || !leaves.is_empty();
                    if !is_variadic || is_sound && (position < named || *may_be_variadic) {
                        break ty;
                    }
                }
            })
            .collect();
        let result = self.rng.usize(..TYPES);

        let (mut params, mut args) = (Vec::new(), Vec::new());
        let (mut checks, mut sets) = (String::new(), String::new());
        for (index, ty) in types.into_iter().enumerate() {
            let (arg, value) = (format!("a{index}"), 7 * number + 100 * index);
            if index < named {
                params.push(format!("t{ty} {arg}"));
            } else {
                _ = writeln!(checks, "    t{ty} {arg} = va_arg(rest, t{ty});");
            }
            _ = writeln!(checks, "    EXPECT(is_t{ty}(&{arg}, {value}));");
            _ = writeln!(sets, "    t{ty} {arg}; set_t{ty}(&{arg}, {value});");
            args.push(arg);
        }
        if is_variadic {
            params.push("...".to_owned());
            let last = named - 1;
            checks =
                format!("    va_list rest; va_start(rest, a{last});\n{checks}    va_end(rest);\n");
        } else if count == 0 {
            params.push("void".to_owned());
        }
        let (params, args) = (params.join(", "), args.join(", "));
        self.line(format!(
            "t{result} NAME(OWN, f{number})({params}) {{\n{checks}    \
             t{result} r; set_t{result}(&r, {number}); return r;\n}}\n\
             t{result} NAME(OTHER, f{number})({params});\n\
             static void call{number}(void) {{\n{sets}    \
             t{result} r = NAME(OTHER, f{number})({args});\n    \
             EXPECT(is_t{result}(&r, {number}));\n}}"
        ));
    }

    fn finish(mut self) -> String {
        let functions = self.functions;
        let calls: String = (0..functions).map(|n| format!("call{n}, ")).collect();
        let measures = self.measures.join(", ");
        let compare =
            |(n, measure)| format!("    EXPECT(NAME(OTHER, measures)[{n}] == {measure});\n");
        let comparisons: String = self.measures.iter().enumerate().map(compare).collect();
        self.line(format!(
            "void (*const NAME(OWN, calls)[])(void) = {{ {calls}}};\n\
             const size_t NAME(OWN, measures)[] = {{ {measures} }};\n\
             #ifdef MAIN\n\
             extern void (*const NAME(OTHER, calls)[])(void);\n\
             extern const size_t NAME(OTHER, measures)[];\n\
             int main(void) {{\n{comparisons}    \
             for (int n = 0; n < {functions}; n++) \
             NAME(OWN, calls)[n](), NAME(OTHER, calls)[n]();\n    \
             printf(\"done\\n\");\n}}\n\
             #endif"
        ));
        self.text
    }
}
