//! The self-checking programs of `tests/programs`. Each must exit with 0 and print what
//! `NAME.c.expected` holds, if there is such a file. A first line such as `// needs: ieee int32`
//! keeps a program from the targets that lack these, and `machine` from the interpreter.
//! One such as `// flags: -frounding-math`, before or after it, is for the compiler.

use std::fs;
use std::path::{Path, PathBuf};

use burg_tests::{Process, Result, Target, expect_same};

use crate::Suite;

/// Turns off the few passes that run even at `-O0`.
const NO_PASSES: &str = "--disable-pass=promote,flow,unused";

#[derive(Clone)]
struct Program {
    source: PathBuf,
    flags: Vec<String>,
    expected: Option<String>,
}

/// A way from the source to the result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    Compiled(&'static str),
    Interpreted,
    ThroughIrText,
}

const ROUTES: [(&str, Route); 4] = [
    ("O0", Route::Compiled("-O0")),
    ("O2", Route::Compiled("-O2")),
    ("interpret", Route::Interpreted),
    ("ir-text", Route::ThroughIrText),
];

pub fn add(suite: &mut Suite) -> Result {
    for source in burg_tests::files(&burg_tests::path("programs"), "c")? {
        let name = source.file_stem().unwrap_or_default().display().to_string();
        let text = fs::read_to_string(&source)?;
        let needs = stated(&text, "// needs:");
        let flags = stated(&text, "// flags:").split_whitespace();
        let of_target = needs.replace("machine", "");
        let interpretable = of_target == needs;
        let expected = fs::read_to_string(source.with_extension("c.expected")).ok();
        let program = Program {
            source,
            flags: flags.map(String::from).collect(),
            expected,
        };

        let targets = suite.targets_with(&of_target);
        for target in targets.map_err(|error| format!("{name}.c: {error}"))? {
            for (label, route) in ROUTES {
                if interpretable || route != Route::Interpreted {
                    let program = program.clone();
                    let name = format!("programs/{}/{name}/{label}", target.name());
                    suite.test(name, move || program.check(target, route));
                }
            }
        }
    }
    Ok(())
}

/// What follows the label in the comments that open a program.
fn stated<'a>(text: &'a str, label: &str) -> &'a str {
    let mut opening = text.lines().take_while(|line| line.starts_with("//"));
    let found = opening.find_map(|line| line.strip_prefix(label));
    found.unwrap_or_default()
}

impl Program {
    fn check(&self, target: &Target, route: Route) -> Result {
        let burgcc = || target.burgcc().args(["--verify", "-w"]).args(&self.flags);
        match route {
            Route::Compiled(level) => {
                self.expect(burgcc().args([level, "--run"]).arg(&self.source).arg("-lm"))
            }
            Route::Interpreted => self.expect(burgcc().arg("--interpret").arg(&self.source)),
            Route::ThroughIrText => {
                let folder = tempfile::tempdir()?;
                let text = folder.path().join("program.bir");
                for level in ["-O0", "-O2"] {
                    let first = emit_ir(burgcc().arg(level), &self.source)?;
                    fs::write(&text, &first)?;
                    expect_same(&first, &emit_ir(burgcc().arg(NO_PASSES), &text)?)
                        .map_err(|difference| format!("the IR of {level} changed: {difference}"))?;
                }
                self.expect(burgcc().args(["-O2", "--run"]).arg(&text).arg("-lm"))
            }
        }
    }

    fn expect(&self, run: Process) -> Result {
        let output = run.output()?;
        match &self.expected {
            Some(expected) => expect_same(expected, &output),
            None => Ok(()),
        }
    }
}

fn emit_ir(burgcc: Process, source: &Path) -> Result<String> {
    burgcc.args(["--emit=ir", "-o", "-"]).arg(source).output()
}
