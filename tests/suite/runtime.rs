//! The runtime against GCC's arithmetic and the system's C library, with the programs of
//! `tests/runtime`. The bare C library is built for the default target, where both can run.

use std::path::PathBuf;

use burg_tests::{Result, Target, expect_same};

use crate::Suite;

const RUNTIME: &str = "../driver/burgcc/runtime";

/// What the arithmetic routines choose their algorithms by.
const MACHINES: [(&str, &[&str]); 5] = [
    (
        "8-bit-words",
        &[
            "-DWORD_BITS=16",
            "-DBY_OCTETS",
            "-DMULTIPLIES=0",
            "-DDIVIDES=0",
        ],
    ),
    ("16-bit-words", &["-DWORD_BITS=16"]),
    ("32-bit-words", &["-DWORD_BITS=32"]),
    (
        "32-bit-words-that-only-add",
        &["-DWORD_BITS=32", "-DMULTIPLIES=0", "-DDIVIDES=0"],
    ),
    ("64-bit-words", &["-DWORD_BITS=64"]),
];

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets_with("linux")? {
        for level in ["-O0", "-O2"] {
            let name = format!("runtime/{}/operators/{}", target.name(), &level[1..]);
            suite.test(name, move || {
                let ours = target.burgcc().args([level, "--verify", "-w", "--run"]);
                let actual = ours.arg(source("operators")).output()?;
                expect_same(&with_gcc(target, "operators", &[])?, &actual)
            });
        }
    }

    let Some(&host) = suite.targets_with("built-in")?.first() else {
        return Ok(());
    };
    for (name, facts) in MACHINES {
        suite.test(format!("runtime/routines-for-{name}"), move || {
            let folder = format!("-I{}", burg_tests::path(RUNTIME).display());
            with_gcc(host, "arithmetic", &[&[&*folder], facts].concat()).map(drop)
        });
    }
    suite.test("runtime/numbers-as-text".into(), move || {
        expect_same(
            &with_gcc(host, "text", &[])?,
            &with_bare_library(host, "text")?,
        )
    });
    suite.test("runtime/mathematics".into(), move || {
        expect_close(
            &with_gcc(host, "math", &[])?,
            &with_bare_library(host, "math")?,
        )
    });
    Ok(())
}

fn source(name: &str) -> PathBuf {
    burg_tests::path(format!("runtime/{name}.c"))
}

/// What the program prints when GCC builds it.
fn with_gcc(target: &Target, name: &str, flags: &[&str]) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join(name);
    let gcc = target.gcc()?.args(["-w", "-fno-builtin"]).args(flags);
    gcc.arg(source(name))
        .arg("-o")
        .arg(&program)
        .arg("-lm")
        .output()?;
    target.execute(&program)?.output()
}

/// What the program prints when it is linked with the bare C library.
fn with_bare_library(target: &Target, name: &str) -> Result<String> {
    let runtime = burg_tests::path(RUNTIME);
    let burgcc = target
        .burgcc()
        .args(["-O2", "-fno-builtin", "--verify", "-w", "--run"]);
    burgcc
        .arg("-I")
        .arg(runtime.join("include"))
        .args(burg_tests::files(&runtime.join("libc"), "c")?)
        .args([source("hooks"), source(name)])
        .output()
}

/// Compares lines of `name tolerance x y result`, where the result is a double's bits.
fn expect_close(expected: &str, actual: &str) -> Result {
    if expected.lines().count() != actual.lines().count() {
        return expect_same(expected, actual);
    }
    for (expected, actual) in expected.lines().zip(actual.lines()) {
        let (call, wanted) = expected.rsplit_once(' ').ok_or("no result")?;
        let (same_call, found) = actual.rsplit_once(' ').ok_or("no result")?;
        let tolerance: u64 = call.split(' ').nth(1).ok_or("no tolerance")?.parse()?;
        let distance = u64::from_str_radix(wanted, 16)?.abs_diff(u64::from_str_radix(found, 16)?);
        if call != same_call || distance > tolerance {
            return Err(format!("expected {expected}, found {actual}").into());
        }
    }
    Ok(())
}
