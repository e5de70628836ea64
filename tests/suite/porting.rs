//! Adding a target from outside: the crate that `--new-target` writes, and what the tutorial
//! quotes. The tutorial's own target runs all the other topics too.

use std::fs;
use std::path::Path;

use burg_tests::{Compiler, Process, Result, expect_same, path};

use crate::Suite;

const BUILD_SECONDS: u32 = 900;

pub fn add(suite: &mut Suite) -> Result {
    let compiler = suite.compiler;
    suite.test("porting/new-target".into(), || new_target(compiler));
    suite.test("porting/multiplier".into(), || multiplier(compiler));
    suite.test("porting/quotations".into(), quotations);
    Ok(())
}

/// The crate builds outside the workspace, passes its own tests and runs a program. So it does
/// with only the instructions that an empty description is told to add, and as such a port for Linux.
fn new_target(compiler: &Compiler) -> Result {
    let folder = tempfile::tempdir()?;
    let port = folder.path().join("my-cpu");
    let write = compiler.command().arg("--new-target").arg(&port);
    write.output()?;
    if write.run()?.status.code() != Some(1) {
        return Err("a directory that is not empty was not refused".into());
    }

    // The versions that are already downloaded, and the cheapest build of them.
    fs::copy(path("../Cargo.lock"), port.join("Cargo.lock"))?;
    let cargo = |command: &str| {
        Process::new(env!("CARGO"))
            .args([command, "--quiet", "--offline"])
            .args([
                "--config=profile.dev.opt-level=0",
                "--config=profile.dev.debug=false",
            ])
            .arg("--manifest-path")
            .arg(port.join("Cargo.toml"))
            .arg("--target-dir")
            .arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("new-target"))
            .seconds(BUILD_SECONDS)
    };
    cargo("test").output()?;
    let greet = || {
        let hello = cargo("run").args(["--", "-O2", "--run"]);
        let output = hello.arg(port.join("hello.c")).output()?;
        expect_same("hello: 1000000000000 and 0.001\n", &output)
    };
    greet()?;
    let macros = cargo("run")
        .args(["--", "-dM", "-E"])
        .arg(port.join("dot.c"));
    if !macros.output()?.contains("__my_cpu__") {
        return Err("the target does not bear its directory's name".into());
    }

    fs::copy(
        path("suite/porting/least-machine.rs"),
        port.join("src/machine.rs"),
    )?;
    cargo("test").output()?;
    greet()?;

    fs::copy(
        path("suite/porting/least-linux.rs"),
        port.join("src/main.rs"),
    )?;
    greet()
}

/// The added instruction is chosen, gives the same result and saves instructions.
fn multiplier(compiler: &Compiler) -> Result {
    let toy = compiler.target("toy")?.burgcc().arg("-O2");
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

/// A block of the tutorial whose first line is a comment that names one of the crate's files
/// has only lines of that file.
fn quotations() -> Result {
    let tutorial = fs::read_to_string(path("../docs/porting.md"))?;
    let mut checked = 0;
    for block in tutorial.split("```").skip(1).step_by(2) {
        let mut lines = block.lines().skip(1).map(str::trim);
        let Some((_, name)) = lines.next().and_then(|line| line.split_once(" src/")) else {
            continue;
        };
        let file = fs::read_to_string(path("../docs/tutorial/src").join(name))?;
        if let Some(line) = lines.find(|line| !file.contains(line)) {
            return Err(format!("docs/porting.md quotes `{line}`, which {name} lacks").into());
        }
        checked += 1;
    }
    if checked == 0 {
        return Err("docs/porting.md quotes no file".into());
    }
    Ok(())
}
