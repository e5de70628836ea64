//! The programs that each port must compile: a few fixed ones, and some random ones.

use burg_ir::{Module, Type};
use burg_random as random;

use crate::port::Port;

/// Each is IR without a header, in which `word` stands for the type of pointers.
const FIXED: [(&str, &str); 6] = [
    ("calls", include_str!("../programs/calls.bir")),
    ("pressure", include_str!("../programs/pressure.bir")),
    ("large_frame", include_str!("../programs/large_frame.bir")),
    ("alloca", include_str!("../programs/alloca.bir")),
    ("varargs", include_str!("../programs/varargs.bir")),
    ("far_branches", include_str!("../programs/far_branches.bir")),
];
const RANDOM: usize = 6;

/// A module whose function `checksum` has no parameters and one right result.
pub struct Program {
    pub name: String,
    pub module: Module,
    pub result: Type,
}

/// A line `repeat N: STATEMENT` stands for that many copies.
fn unrolled(text: &str) -> String {
    let unroll = |line: &str| {
        let repeated = (line.trim().strip_prefix("repeat ")).and_then(|it| it.split_once(':'));
        let (count, line) = repeated.unwrap_or(("1", line));
        format!("{line}\n").repeat(count.parse().expect("a count is a number"))
    };
    text.lines().map(unroll).collect()
}

/// The simplest come first.
pub fn for_port(port: &Port, seed: u64) -> impl Iterator<Item = Program> {
    let Port { layout, .. } = port;
    let fixed = FIXED.into_iter().map(|(name, text)| {
        let header = Module::new(layout.clone());
        let text = unrolled(text).replace("word", layout.pointer.name());
        Program {
            name: name.to_owned(),
            module: Module::parse(format!("{header}\n{text}")).expect("the program is valid"),
            result: layout.pointer,
        }
    });
    let random = (seed * 1000..).map(|seed| {
        let mut options = random::Options::new(layout);
        (options.functions, options.statements) = (3, 15);
        let mut module = random::program_with(layout, seed, &options);
        // `main` comes last, and only prints the checksum.
        module.functions.pop();
        Program {
            name: format!("random{seed}"),
            module,
            result: Type::I32,
        }
    });
    // A computed `goto` is no standard C, and needs an instruction of its own.
    let has_goto = port.description.contains("JumpTo");
    let suits = move |it: &Program| has_goto || !it.module.to_string().contains(" goto ");
    fixed.chain(random.filter(suits).take(RANDOM))
}
