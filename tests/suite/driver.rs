//! The command line: each script in `driver/` runs in an empty directory, and passes if no command
//! in it fails. One that starts with `# needs: ...` runs for each target that has what it lists;
//! the others run for the default target.

use std::fs;

use burg_tests::{Process, Result, files, path};

use crate::Suite;

/// What every script can use. The arguments are the directory, the compiler, its flag and the script.
const PRELUDE: &str = r#"
    set -eu -o pipefail
    cd "$1"; mkdir tmp; export TMPDIR=$PWD/tmp LC_ALL=C
    compiler=("$2" $3) target=${3#--target=} here=$(dirname "$4")
    trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
    cc() { "${compiler[@]}" "$@"; }
    same() { [ "$1" = "$2" ] || { echo "expected '$1', found '$2'" >&2; return 1; }; }
    has() { [[ $2 == *"$1"* ]] || { echo "expected '$1' in '$2'" >&2; return 1; }; }
    # exits STATUS MESSAGE COMMAND...
    exits() { local s=0 m; m=$("${@:3}" 2>&1) || s=$?; has "$2" "$m" && same "$1" $s; }
    no_litter() { same "" "$(find . -name '.burgcc-*')"; }
    source "$4"
    no_litter
"#;

pub fn add(suite: &mut Suite) -> Result {
    let compiler = suite.compiler;
    for script in files(&path("driver"), "sh")? {
        let text = fs::read_to_string(&script)?;
        let needs = text.lines().find_map(|line| line.strip_prefix("# needs:"));
        let targets = match needs {
            Some(needs) => (suite.targets_with(needs)?.iter().map(|t| t.name())).collect(),
            None => vec!["default"],
        };
        for target in targets {
            let flag = needs.map_or(String::new(), |_| format!("--target={target}"));
            let name = script.file_stem().unwrap_or_default().display();
            let script = script.clone();
            suite.test(format!("driver/{target}/{name}"), move || {
                let directory = tempfile::tempdir()?;
                let shell = Process::new("bash").args(["-c", PRELUDE, "driver"]);
                let shell = shell.arg(directory.path());
                let shell = shell.arg(compiler.path());
                shell.arg(flag).arg(script).output().map(drop)
            });
        }
    }
    Ok(())
}
