//! Differential testing on Csmith's random programs, each of which prints a checksum of its
//! variables. A Linux target is compared with its GCC and a bare one with the IR interpreter.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::time::Duration;

use crate::{Process, Result, Target, expect_same};

/// How many times longer the interpreter may run than GCC's code.
const INTERPRETER_FACTOR: u32 = 5;
const OUR_SECONDS: u32 = 60;
/// Stands for the output of a reference that ran out of time.
const UNFINISHED: &str = "unfinished";

const HEADER: &str = "#include \"csmith.h\"\n";

/// Flags for every compiler.
const FLAGS: [&str; 2] = ["-w", "-I/usr/include/csmith"];

/// They spare GCC some work, such as compiling the header's unused functions.
const GCC_FLAGS: [&str; 3] = [
    "-pipe",
    "-ftoplevel-reorder",
    "-fno-asynchronous-unwind-tables",
];

/// What became of a seed on which nothing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every level printed what the reference printed.
    Agrees,
    /// The reference did not finish, so there is nothing to compare with.
    Skipped,
    /// The compiler said that the program is too large for a machine of 64 KB.
    TooLarge,
}

/// How to try each program.
pub struct Trial<'a> {
    /// The levels at which burgcc builds it.
    pub levels: &'a [&'a str],
    /// How long GCC's build of it may run.
    pub patience: Duration,
    /// A folder that keeps programs and GCC's results, which take most of the time.
    pub cache: &'a Path,
}

impl Trial<'_> {
    /// Tries the program of that seed on each target in turn, with the verifiers on, and leaves
    /// the last one in `source`.
    pub fn check(&self, targets: &[Target], seed: u64, source: &Path) -> Result<Verdict> {
        for target in targets {
            let recipe = Recipe::new(target, seed)?;
            let mut program = self.cached(&recipe, || recipe.write())?;
            if recipe.int_bytes == 2 {
                program = program.replacen(HEADER, &format!("{HEADER}{}", short_shifts()), 1);
            }
            fs::write(source, &program)?;
            let on_target = |fault| format!("{}: {fault}", target.name());
            let verdict = self.compare(target, &program, source).map_err(on_target)?;
            if verdict != Verdict::Agrees {
                return Ok(verdict);
            }
        }
        Ok(Verdict::Agrees)
    }

    fn compare(&self, target: &Target, program: &str, source: &Path) -> Result<Verdict> {
        let expected = match target.is_linux() {
            true => self.cached((target.name(), program, self.patience), || {
                run_gcc(target, source, self.patience)
            })?,
            false => {
                let interpreter = target.burgcc().args(FLAGS).args(["-O0", "--interpret"]);
                output_within(interpreter.arg(source), self.patience * INTERPRETER_FACTOR)?
            }
        };
        if expected == UNFINISHED {
            return Ok(Verdict::Skipped);
        }
        for &level in self.levels {
            let ours = target.burgcc().args(FLAGS).arg(level);
            let ours = ours.args(["--verify", "--run"]).arg(source);
            let outcome = ours.seconds(OUR_SECONDS).run()?;
            if !target.has("memory(65k)")? && outcome.stderr.contains("does not fit") {
                return Ok(Verdict::TooLarge);
            }
            let actual = outcome.success()?;
            expect_same(&expected, &actual).map_err(|fault| format!("{level}: {fault}"))?;
        }
        Ok(Verdict::Agrees)
    }

    /// The text that `make` gave for this key, now or in an earlier run.
    fn cached(&self, key: impl Hash, make: impl FnOnce() -> Result<String>) -> Result<String> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        let entry = self.cache.join(format!("{:016x}", hasher.finish()));
        if let Ok(text) = fs::read_to_string(&entry) {
            return Ok(text);
        }
        let text = make()?;
        fs::create_dir_all(self.cache)?;
        // Another run may share the folder, and must not see half an entry.
        let draft = tempfile::NamedTempFile::new_in(self.cache)?;
        fs::write(&draft, &text)?;
        draft.persist(entry)?;
        Ok(text)
    }
}

/// What Csmith is told.
#[derive(Hash)]
struct Recipe {
    seed: u64,
    int_bytes: u32,
    pointer_bytes: u32,
    options: Vec<&'static str>,
}

impl Recipe {
    fn new(target: &Target, seed: u64) -> Result<Self> {
        let mut options = vec!["--no-argc"];
        if !target.has("memory(400k)")? {
            options.extend(["--max-funcs", "3", "--max-block-depth", "3"]);
            options.extend(["--max-array-dim", "2", "--max-array-len-per-dim", "4"]);
        }
        // Csmith points at packed members, which is undefined. So a program gets one or the other.
        if !target.has("misaligned")? {
            options.push(match seed % 4 {
                0 => "--no-pointers",
                _ => "--no-packed-struct",
            });
        }
        Ok(Self {
            seed,
            int_bytes: if target.has("int32")? { 4 } else { 2 },
            pointer_bytes: if target.has("memory(65k)")? { 4 } else { 2 },
            options,
        })
    }

    fn write(&self) -> Result<String> {
        let folder = tempfile::tempdir()?;
        // Csmith reads the sizes of its target from a file in its working directory.
        let (int, pointer) = (self.int_bytes, self.pointer_bytes);
        let platform = format!("integer size = {int}\npointer size = {pointer}\n");
        fs::write(folder.path().join("platform.info"), platform)?;

        let csmith = Process::new("env").arg("-C").arg(folder.path());
        let csmith = csmith.args(["csmith", "--seed", &self.seed.to_string()]);
        csmith.args(&self.options).output()
    }
}

/// Csmith's header lets an `int` be shifted by up to 31. These macros keep such counts below 16.
fn short_shifts() -> String {
    let mut macros = String::new();
    for side in ["l", "r"] {
        for left in ["int8_t_s", "int16_t_s", "uint8_t_u", "uint16_t_u"] {
            for count in ["s", "u"] {
                let name = format!("safe_{side}shift_func_{left}_{count}");
                macros += &format!("#define {name}(a, n) {name}(a, (n) & 15)\n");
            }
        }
    }
    macros
}

fn run_gcc(target: &Target, source: &Path, patience: Duration) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("reference");
    let gcc = target.gcc()?.args(FLAGS).args(GCC_FLAGS).arg(source);
    gcc.arg("-o").arg(&program).output()?;
    output_within(target.execute(&program)?, patience)
}

fn output_within(process: Process, limit: Duration) -> Result<String> {
    match process.limit(limit).run()? {
        outcome if outcome.timed_out() => Ok(UNFINISHED.into()),
        outcome => outcome.success(),
    }
}
