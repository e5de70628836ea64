//! Adding a target from outside: the crates that `--new-target` writes, this suite on their
//! compilers, and what the tutorial quotes. The tutorial's own target runs all the other topics too.

use std::path::{Path, PathBuf};
use std::{env, fs};

use burg_tests::{Compiler, Process, Result, Target, expect_same, path};
use tempfile::TempDir;

use crate::Suite;

const BUILD_SECONDS: u32 = 900;
/// In a file of the Linux port, what follows this may go.
const OPTIONAL: &str = "// The rest is optional";

pub fn add(suite: &mut Suite) -> Result {
    if !suite.has_built_in_targets()? {
        return Ok(());
    }
    let compiler = suite.compiler;
    suite.test("porting/from-tutorial".into(), || from_tutorial(compiler));
    suite.test("porting/from-linux".into(), || from_linux(compiler));
    suite.test("porting/from-binutils".into(), || from_binutils(compiler));
    if let Some(toy) = suite.targets.iter().find(|target| target.name() == "toy") {
        suite.test("porting/multiplier".into(), || multiplier(toy));
    }
    suite.test("porting/quotations".into(), quotations);
    for target in suite.targets_with("built-in")? {
        let name = format!("porting/{}/lacks-nothing", target.name());
        suite.test(name, || lacks_nothing(target));
    }
    Ok(())
}

/// A crate that `--new-target` wrote outside the workspace. All of them share one build of burgcc.
struct Port {
    folder: PathBuf,
    name: String,
    _parent: TempDir,
}

impl Port {
    fn new(compiler: &Compiler, name: &str, flags: &[&str]) -> Result<Self> {
        let parent = tempfile::tempdir()?;
        let folder = parent.path().join(name);
        let write = compiler
            .command()
            .arg("--new-target")
            .arg(&folder)
            .args(flags);
        write.output()?;
        if write.run()?.status.code() != Some(1) {
            return Err("a directory that is not empty was not refused".into());
        }
        // The versions that are already downloaded.
        fs::copy(path("../Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self {
            folder,
            name: name.replace('-', "_"),
            _parent: parent,
        })
    }

    fn builds() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("new-target")
    }

    /// Runs a command of Cargo, with the cheapest build.
    fn cargo(&self, command: &str) -> Result {
        let cargo = Process::new(env!("CARGO"))
            .args([command, "--quiet", "--offline"])
            .args([
                "--config=profile.dev.opt-level=0",
                "--config=profile.dev.debug=false",
            ])
            .arg("--manifest-path")
            .arg(self.folder.join("Cargo.toml"))
            .arg("--target-dir")
            .arg(Self::builds());
        cargo.seconds(BUILD_SECONDS).output().map(drop)
    }

    fn compiler(&self) -> PathBuf {
        Self::builds().join(format!("debug/{}-cc", self.name))
    }

    fn greets(&self) -> Result {
        let hello = Process::new(self.compiler()).args(["-O2", "--run"]);
        let output = hello.arg(self.folder.join("hello.c")).output()?;
        expect_same("hello: 1000000000000 and 0.001\n", &output)
    }

    /// It passes its own tests, which check its instructions, and runs a program.
    fn works(&self) -> Result {
        self.cargo("test")?;
        self.greets()
    }

    /// With its compiler and that GCC, this suite passes each test of `passed`, and has none whose
    /// name starts with one of `left_out`.
    fn suite(&self, gcc: &str, passed: &[&str], left_out: &[&str]) -> Result {
        let suite = Process::new("env")
            .arg("--unset=BURGCC_RELEASE")
            .arg(format!("BURGCC={}", self.compiler().display()))
            .arg(format!("BURGCC_GCC={gcc}"))
            .arg(env::current_exe()?);
        let listing = suite.clone().arg("--list").output()?;
        let lists = |name: &str| listing.lines().any(|line| line.starts_with(name));
        if let Some(name) = left_out.iter().find(|name| lists(name)) {
            return Err(format!("{name} is not left out").into());
        }
        for name in passed {
            let report = suite.clone().args(["--exact", name]).output()?;
            if !report.contains(" 1 passed") {
                return Err(format!("{name} is left out").into());
            }
        }
        Ok(())
    }
}

/// It also works with only the instructions that an empty description is told to add.
fn from_tutorial(compiler: &Compiler) -> Result {
    let port = Port::new(compiler, "my-cpu", &[])?;
    port.works()?;
    let macros = Process::new(port.compiler()).args(["-dM", "-E"]);
    if !macros
        .arg(port.folder.join("dot.c"))
        .output()?
        .contains("__my_cpu__")
    {
        return Err("the target does not bear its directory's name".into());
    }

    let least = path("suite/porting/least-machine.rs");
    fs::copy(least, port.folder.join("src/machine.rs"))?;
    port.works()
}

/// The suite finds its GCC. Without the optional parts it still runs programs, and the suite leaves
/// out the tests of those parts.
fn from_linux(compiler: &Compiler) -> Result {
    let port = Port::new(compiler, "penguin", &["--from=linux"])?;
    port.works()?;
    let of_options = [
        "driver/penguin/kinds-of-link",
        "driver/penguin/profiling",
        "driver/penguin/unwind-tables",
        "programs/penguin/atomic-operations/O2",
        "programs/penguin/gnu-extensions/O2",
        "random-c/penguin/seed-0",
    ];
    let with_gcc = [
        "abi/penguin/seed-0",
        "csmith/penguin/seed-2",
        "programs/penguin/float-exceptions-stay-in-place/watched",
    ];
    let of_burgcc = [
        "driver/default/",
        "fuzz/",
        "porting/",
        "check-target/sparc/",
    ];
    port.suite("", &[&of_options[..], &with_gcc].concat(), &of_burgcc)?;

    for file in ["src/lib.rs", "src/machine.rs"] {
        let file = port.folder.join(file);
        let text = fs::read_to_string(&file)?;
        let (required, _) = text.split_once(OPTIONAL).ok_or("nothing is optional")?;
        fs::write(file, format!("{required}}}"))?;
    }
    port.cargo("build")?;
    port.greets()?;
    port.suite("", &[], &of_options)
}

/// The suite compares its convention with a GCC only if it is given one.
fn from_binutils(compiler: &Compiler) -> Result {
    let port = Port::new(compiler, "board", &["--from", "binutils"])?;
    port.works()?;
    let of_board = [
        "driver/board/bare-machines",
        "programs/board/library-setjmp/O2",
    ];
    port.suite("", &of_board, &["abi/"])?;
    let readme = fs::read_to_string(port.folder.join("README.md"))?;
    let gcc = readme
        .split_once("BURGCC_GCC='")
        .and_then(|(_, rest)| rest.split('\'').next());
    port.suite(
        gcc.ok_or("the README names no GCC")?,
        &["abi/board/seed-0"],
        &[],
    )
}

/// A built-in target that lost an ability would otherwise only lose its tests.
fn lacks_nothing(target: &Target) -> Result {
    let needs = match (target.is_linux(), target.has("int32")?) {
        (true, _) => "atomics computed-goto dwarf exceptions objects pic profiling tls",
        (false, true) => "atomics computed-goto objects",
        (false, false) => "atomics computed-goto",
    };
    for need in needs.split(' ') {
        if !target.has(need)? {
            return Err(format!("the tests that need `{need}` are left out").into());
        }
    }
    Ok(())
}

/// The added instruction is chosen, gives the same result and saves instructions.
fn multiplier(toy: &Target) -> Result {
    let toy = toy.burgcc().arg("-O2");
    let toy = toy.arg(path("../docs/tutorial/dot.c"));
    let count = |flags: &[&str]| -> Result<u64> {
        let outcome = toy.clone().args(flags).args(["--run", "--stats"]).run()?;
        let count = outcome
            .stderr
            .trim()
            .strip_prefix("instructions: ")
            .map(str::parse);
        outcome.success()?;
        Ok(count.ok_or("--stats printed no count")??)
    };
    let (without, with) = (count(&[])?, count(&["-mmul"])?);
    if with >= without {
        return Err(format!("{with} instructions with the multiplier, {without} without").into());
    }
    Ok(())
}

/// A block of a page whose first line is a comment that names a file, of the tutorial's crate or of
/// a target, has only lines of that file.
fn quotations() -> Result {
    ["porting.md", "irregular.md"]
        .into_iter()
        .try_for_each(quotations_in)
}

fn quotations_in(page: &str) -> Result {
    let text = fs::read_to_string(path("../docs").join(page))?;
    let mut checked = 0;
    for block in text.split("```").skip(1).step_by(2) {
        let mut lines = block.lines().skip(1).map(str::trim);
        let (directory, name) = match lines.next().and_then(|line| line.split_once(' ')) {
            Some((_, name)) if name.starts_with("src/") => ("../docs/tutorial", name),
            Some((_, name)) if name.starts_with("targets/") || name.starts_with("tests/") => {
                ("..", name)
            }
            _ => continue,
        };
        let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
        let file = words(&fs::read_to_string(path(directory).join(name))?);
        if let Some(line) = lines.find(|line| !file.contains(&words(line))) {
            return Err(format!("{page} quotes `{line}`, which {name} lacks").into());
        }
        checked += 1;
    }
    if checked == 0 {
        return Err(format!("{page} quotes no file").into());
    }
    Ok(())
}
