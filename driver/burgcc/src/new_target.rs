//! `--new-target DIR`: writes a crate to start a port from. It is the tutorial's, under the
//! directory's name, so it builds and runs programs from the first minute and can be changed into
//! another machine a step at a time.

use std::fs;
use std::path::Path;

use crate::error::{Error, Result};

/// The name that the template's files give to the crate and the target.
const PLACEHOLDER: &str = "toy";

macro_rules! template {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../template/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = template![
    "dot.c",
    "hello.c",
    "src/board.rs",
    "src/cpu.asm",
    "src/lib.rs",
    "src/machine.rs",
    "src/main.rs",
    "src/simulator.rs",
    "src/start.asm",
    "tests/check_target.rs",
];

/// Returns what to tell the user.
pub(crate) fn write(directory: &Path) -> Result<String> {
    let shown = directory.display();
    let name = name_of(directory).ok_or_else(|| {
        Error::fault(format!(
            "'{shown}' cannot name a target: use a lower-case letter, then letters, digits and '_'"
        ))
    })?;
    let is_occupied = |mut entries: fs::ReadDir| entries.next().is_some();
    if directory.read_dir().is_ok_and(is_occupied) {
        return Err(Error::fault(format!("'{shown}' is not empty")));
    }

    let manifest = include_str!("../template/manifest.toml").replace(PLACEHOLDER, &name);
    let manifest = manifest.replace("{dependencies}", &dependencies());
    create(&directory.join("Cargo.toml"), &manifest)?;
    create(&directory.join(".gitignore"), "/target\n")?;
    for (path, text) in FILES {
        create(&directory.join(path), &text.replace(PLACEHOLDER, &name))?;
    }
    Ok(format!(
        "Wrote the target '{name}' to {shown}. There, 'cargo test' checks its instructions and\n\
         'cargo run -- --run hello.c' runs a program. Its description is src/machine.rs."
    ))
}

/// The directory's name, if it can be that of a crate and part of a C macro's.
fn name_of(directory: &Path) -> Option<String> {
    let path = std::path::absolute(directory).ok()?;
    let name = path.file_name()?.to_str()?.replace('-', "_");
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let is_valid = name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_plain);
    is_valid.then_some(name)
}

/// The lines that name our crates: the sources that this compiler was built from if they are
/// still there, and otherwise its version.
fn dependencies() -> String {
    let driver = Path::new(env!("CARGO_MANIFEST_DIR"));
    let version = format!("version = {:?}", env!("CARGO_PKG_VERSION"));
    let (codegen, driver) = match driver.join("../../targets/common").canonicalize() {
        Ok(codegen) => (format!("path = {codegen:?}"), format!("path = {driver:?}")),
        Err(_) => (version.clone(), version),
    };
    format!("burg-codegen = {{ {codegen} }}\nburgcc = {{ {driver}, default-features = false }}")
}

fn create(path: &Path, text: &str) -> Result {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, text))
        .map_err(|error| Error::io("write", path, error))
}
