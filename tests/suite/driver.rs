//! The command line: each script in `driver/` runs in an empty directory, and passes if no command
//! in it fails. One that starts with `# needs: ...` runs for each target that has what it lists;
//! the others run for the default target, unless the compiler is a port's own.

use std::fs;
use std::path::Path;

use burg_tests::{Compiler, Process, Result, Target, files, path};

use crate::Suite;

/// What every script can use. The arguments are the directory, the compiler, the script, and for
/// one with needs the target's name, its GCC and its emulator.
const PRELUDE: &str = r#"
    set -eu -o pipefail
    cd "$1"; mkdir tmp; export TMPDIR=$PWD/tmp LC_ALL=C
    compiler=("$2" ${4:+--target=$4}) here=$(dirname "$3") target=${4-} gcc=(${5-}) emulator=${6-}
    trap 'echo "line $LINENO failed: $BASH_COMMAND" >&2' ERR
    cc() { "${compiler[@]}" "$@"; }
    same() { [ "$1" = "$2" ] || { echo "expected '$1', found '$2'" >&2; return 1; }; }
    has() { [[ $2 == *"$1"* ]] || { echo "expected '$1' in '$2'" >&2; return 1; }; }
    # exits STATUS MESSAGE COMMAND...
    exits() { local s=0 m; m=$("${@:3}" 2>&1) || s=$?; has "$2" "$m" && same "$1" $s; }
    no_litter() { same "" "$(find . -name '.burgcc-*')"; }
    source "$3"
    no_litter
"#;

pub fn add(suite: &mut Suite) -> Result {
    let compiler = suite.compiler;
    for script in files(&path("driver"), "sh")? {
        let text = fs::read_to_string(&script)?;
        let needs = text.lines().find_map(|line| line.strip_prefix("# needs:"));
        let targets = match needs {
            Some(needs) => suite.targets_with(needs)?.into_iter().map(Some).collect(),
            None if suite.has_built_in_targets()? => vec![None],
            None => Vec::new(),
        };
        // A script chooses a form by itself.
        for target in targets
            .into_iter()
            .filter(|it| !it.is_some_and(Target::is_form))
        {
            let name = script.file_stem().unwrap_or_default().display();
            let name = format!("driver/{}/{name}", target.map_or("default", Target::name));
            let script = script.clone();
            suite.test(name, move || run(compiler, &script, target));
        }
    }
    Ok(())
}

fn run(compiler: &Compiler, script: &Path, target: Option<&Target>) -> Result {
    let directory = tempfile::tempdir()?;
    let shell = Process::new("bash").args(["-c", PRELUDE, "driver"]);
    let mut shell = shell.args([directory.path(), compiler.path(), script]);
    if let Some(target) = target {
        let reference = target.reference()?;
        shell = shell.arg(target.name()).arg(reference.gcc.join(" "));
        shell = shell.args(&reference.emulator);
    }
    shell.output().map(drop)
}
