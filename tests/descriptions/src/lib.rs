//! A small complete machine for the cases to add to, and a target around any machine.

use burg_codegen::abi::{Convention, Rules};
use burg_codegen::ir::{DataLayout, Endian, Module, Type};
use burg_codegen::{Frame, Link, Machine, Options, Reg, Stack, Target, Toolchain};

/// Defines `TOY`: the least that is complete, after the given items.
#[macro_export]
macro_rules! toy {
    ($($items:tt)*) => {
        burg_codegen::machine! {
            name TOY;
            registers {
                class reg: i8 | i16 | i32 = [r0..r5];
                reserved [sp, fp, lr, at];
            }
            $($items)*
            rule addr = b: reg                       => "[{b}]";
            rule addr = Slot(s)                      => "[{s:base}+{s}]";
            inst d: reg = Move.i32(a: reg)           => "mov {d},{a}";
            inst d: reg = Const.(i8 | i16 | i32)(n)  => "li {d},{n}", cost 2;
            inst d: reg = Addr(s)                    => "li {d},{s}", cost 2;
            inst d: reg = Slot(s)                    => "add {d},{s:base},{s}", cost 2;
            for (T, size) in [(i8, "b"), (i16, "h"), (i32, "w")] {
                inst d: reg = Load.T(a: addr)        => "ld{size} {d},{a}", cost 2;
                inst Store.T(a: addr, v: reg)        => "st{size} {v},{a}", cost 2;
            }
            for (Op, op) in [(Add, "add"), (Sub, "sub"), (And, "and"), (Shl, "shl"), (Shr, "shr")] {
                inst d: reg = Op.i32(a: reg, b: reg) => "{op} {d},{a},{b}", cost 2;
            }
            inst Branch(Eq.i32(a: reg, b: reg))      => "beq {a},{b},{target}", cost 5;
            inst Branch(Lt.i32(a: reg, b: reg))      => "blt {a},{b},{target}", cost 5;
            inst Jump                                => "jmp {target}", cost 5;
            inst Call(f: reg)                        => "call {f}", cost 5;
            inst Return                              => "ret", cost 5;
        }
    };
}

/// The instructions and labels, joined by `; `, that a machine's code for some IR has. Arguments
/// travel in `r0` to `r2`, and the result in `r0`.
#[macro_export]
macro_rules! code {
    ($machine:ident, $ir:expr) => {
        $crate::compile(&$machine, &[R0, R1, R2], [SP, AT, LR], $ir)
    };
}

struct Bench {
    machine: &'static Machine,
    rules: Rules,
    stack: Stack,
}

impl Target for Bench {
    fn name(&self) -> &'static str {
        "bench"
    }

    fn layout(&self) -> DataLayout {
        DataLayout::ilp32(Endian::Little)
    }

    fn machine(&self) -> &'static Machine {
        self.machine
    }

    fn convention(&self) -> &dyn Convention {
        &self.rules
    }

    fn frame(&self) -> &dyn Frame {
        &self.stack
    }

    fn toolchain(&self) -> Toolchain {
        Toolchain::linux("none", "")
    }
}

/// See [`code!`].
pub fn compile(
    machine: &'static Machine,
    arguments: &'static [Reg],
    [sp, at, lr]: [Reg; 3],
    ir: &str,
) -> String {
    let target = Bench {
        machine,
        rules: Rules::new(Type::I32, 4)
            .arguments(arguments)
            .results(&arguments[..1]),
        stack: Stack::new(sp, at, Link::Register(lr)).temporary(at),
    };
    let module =
        Module::parse(format!("bir 1\nlayout ilp32 little\n{ir}")).expect("the IR is valid");
    let mut options = Options::default();
    (options.optimize, options.verify) = (true, true);
    let mut text = Vec::new();
    burg_codegen::compile(&module, &target, &options, &mut text).expect("the function compiles");
    let text = String::from_utf8(text).expect("assembly is text");
    let lines = text
        .lines()
        .filter(|line| !line.starts_with("\t.") && *line != "f:");
    let lines: Vec<&str> = lines.map(str::trim).collect();
    let labels = lines.iter().filter_map(|line| line.strip_suffix(':'));
    let rename = |code: String, (label, name): (&str, char)| code.replace(label, &name.to_string());
    labels.zip('A'..).fold(lines.join("; "), rename)
}
