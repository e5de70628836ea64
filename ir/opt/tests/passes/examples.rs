//! Each file in `examples` names some passes, and gives a module before and after them:
//!
//! ```text
//! # passes: promote dead
//! (the module)
//! # becomes
//! (its functions and objects as they print afterwards)
//! ```
//!
//! `# machine: plain` asks for a target with no special instructions, `# machine: bytes` for one
//! of 8 bits, and `# level: Os` for small code. `BURG_BLESS=1` rewrites the second part.

use std::fs;
use std::path::Path;

use burg_ir::{Module, Type};
use burg_opt::{Level, Options, PASSES, optimize};

const DIVIDER: &str = "# becomes\n";

fn optimized(text: &str) -> String {
    let passes = text.lines().find_map(|line| line.strip_prefix("# passes:"));
    let passes: Vec<&str> = passes
        .expect("a line names the passes")
        .split_whitespace()
        .collect();
    assert!(
        passes.iter().all(|pass| PASSES.contains(pass)),
        "{passes:?}"
    );
    let mut module = Module::parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    let mut tuning = crate::tuning(module.layout.pointer, !text.contains("# machine:"));
    if text.contains("# machine: bytes") {
        crate::narrow(&mut tuning, Type::I8);
    }
    let level = match text.contains("# level: Os") {
        true => Level::Os,
        false => Level::O2,
    };
    let mut options = Options::new(level, tuning);
    let others = PASSES.iter().filter(|pass| !passes.contains(pass));
    options.disabled = others.map(|pass| pass.to_string()).collect();
    options.verify = true;
    optimize(&mut module, &options).unwrap();
    let printed = module.to_string();
    let (_header, items) = printed
        .split_once("\n\n")
        .expect("a blank line ends the header");
    items.to_owned()
}

#[test]
fn each_example_becomes_what_it_says() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes/examples");
    let mut count = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let (before, expected) = text.split_once(DIVIDER).expect("a line says `# becomes`");
        let after = optimized(before);
        if std::env::var_os("BURG_BLESS").is_some() {
            fs::write(&path, format!("{before}{DIVIDER}{after}")).unwrap();
        } else {
            assert!(after == expected, "{} became\n{after}", path.display());
        }
        count += 1;
    }
    assert!(count > 0);
}
