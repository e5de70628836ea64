//! Each machine's idioms. `snapshots/TARGET/NAME.c` holds short functions, and `NAME.s` their
//! instructions at `-O2`. A first line such as `// flags: -fPIC` adds flags. With
//! `UPDATE_SNAPSHOTS` set, the tests write those files instead.

use std::path::Path;
use std::{env, fs};

use burg_tests::{Result, Target, expect_same};

use crate::Suite;

pub fn add(suite: &mut Suite) -> Result {
    for target in suite.targets_with("built-in")? {
        let folder = burg_tests::path("snapshots").join(target.name());
        if !folder.exists() {
            continue;
        }
        for source in burg_tests::files(&folder, "c")? {
            let stem = source.file_stem().unwrap_or_default().display();
            let name = format!("snapshots/{}/{stem}", target.name());
            suite.test(name, move || check(target, &source));
        }
    }
    Ok(())
}

fn check(target: &Target, source: &Path) -> Result {
    let text = fs::read_to_string(source)?;
    let flags = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("// flags:"));
    let burgcc = target.burgcc().args(["-O2", "-S", "-o", "-"]);
    let burgcc = burgcc.args(flags.unwrap_or_default().split_whitespace());
    let assembly = burgcc.arg(source).output()?;
    let is_code = |line: &&str| !line.starts_with("\t.");
    let code: String = assembly.split_inclusive('\n').filter(is_code).collect();

    let snapshot = source.with_extension("s");
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return Ok(fs::write(snapshot, code)?);
    }
    expect_same(&fs::read_to_string(snapshot)?, &code)
        .map_err(|change| format!("{change}\nif that is right, set UPDATE_SNAPSHOTS=1").into())
}
