//! `--new-target DIR`: writes a crate to start a port from. It is a working port under the
//! directory's name, so it builds and runs programs from the first minute and can be changed into
//! another machine a step at a time.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::tools::shell_word;

/// The name that the templates' files give to the crate and the target.
const PLACEHOLDER: &str = "toy";

/// A port to start from.
struct Template {
    /// What `--from` calls it.
    name: &'static str,
    /// The lines for its manifest that name other crates than ours.
    dependencies: &'static str,
    /// The path and the text of each file.
    files: &'static [(&'static str, &'static str)],
}

/// Lists files by the folder of `template` that has them.
macro_rules! files {
    ($($folder:literal: [$($path:literal),*]),*) => {
        &[$($(($path, include_str!(concat!("../template/", $folder, "/", $path)))),*),*]
    };
}

/// The first is the default.
const TEMPLATES: &[Template] = &[
    Template {
        name: "tutorial",
        dependencies: "\ncustomasm = \"0.14\"",
        files: files! {
            "tutorial": [
                "README.md", "dot.c", "hello.c", "src/board.rs", "src/cpu.asm", "src/lib.rs",
                "src/machine.rs", "src/main.rs", "src/simulator.rs", "src/start.asm",
                "tests/check_target.rs"
            ]
        },
    },
    Template {
        name: "linux",
        dependencies: "",
        files: files! {
            "linux": ["README.md", "src/abi.rs", "src/frame.rs", "src/lib.rs", "src/machine.rs"],
            "common": ["hello.c", "tests/check_target.rs"],
            "tutorial": ["src/main.rs"]
        },
    },
    Template {
        name: "binutils",
        dependencies: "",
        files: files! {
            "binutils": [
                "README.md", "src/abi.rs", "src/board.rs", "src/frame.rs", "src/lib.rs",
                "src/machine.rs", "src/start.s"
            ],
            "common": ["hello.c", "tests/check_target.rs"],
            "tutorial": ["src/main.rs"]
        },
    },
];

const MANIFEST: &str = include_str!("../template/common/manifest.toml");
/// The part that each `README.md` has.
const TESTING: &str = include_str!("../template/common/testing.md");

/// Returns what to tell the user.
pub(crate) fn write(directory: &Path, template: Option<&str>) -> Result<String> {
    let template = template.map_or(Ok(&TEMPLATES[0]), find)?;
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

    let sources = sources();
    let dependencies = dependencies(sources.as_deref()) + template.dependencies;
    let sources = sources.unwrap_or("/path/to/burgcc".into());
    let common = [("Cargo.toml", MANIFEST), (".gitignore", "/target\n")];
    for (path, text) in common.iter().chain(template.files) {
        // Paths go in last, since they may hold the placeholder.
        let text = (text.replace("{testing}\n", TESTING))
            .replace(PLACEHOLDER, &name)
            .replace("{dependencies}", &dependencies)
            .replace("{sources}", &shell_word(sources.as_os_str()));
        create(&directory.join(path), &text)?;
    }
    Ok(format!(
        "Wrote the target '{name}' to {shown}. There, 'cargo test' checks its instructions and\n\
         'cargo run -- --run hello.c' runs a program. README.md says how to go on."
    ))
}

fn find(name: &str) -> Result<&'static Template> {
    let found = TEMPLATES.iter().find(|template| template.name == name);
    found.ok_or_else(|| {
        let names = Vec::from_iter(TEMPLATES.iter().map(|template| template.name)).join(", ");
        Error::Fault(format!(
            "unknown port in '--from={name}'; the ports are {names}"
        ))
    })
}

/// The directory's name, if it can be that of a crate and part of a C macro's.
fn name_of(directory: &Path) -> Option<String> {
    let path = std::path::absolute(directory).ok()?;
    let name = path.file_name()?.to_str()?.replace('-', "_");
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let is_valid = name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_plain);
    is_valid.then_some(name)
}

/// The repository that this compiler was built from, if it is still there.
fn sources() -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    root.canonicalize()
        .ok()
        .filter(|root| root.join("targets/common").is_dir())
}

/// The lines that name our crates: by their place in `sources`, or else by this version.
fn dependencies(sources: Option<&Path>) -> String {
    let [codegen, driver] = ["targets/common", "driver/burgcc"].map(|folder| match sources {
        Some(root) => format!("path = {:?}", root.join(folder)),
        None => format!("version = {:?}", env!("CARGO_PKG_VERSION")),
    });
    format!("burg-codegen = {{ {codegen} }}\nburgcc = {{ {driver}, default-features = false }}")
}

fn create(path: &Path, text: &str) -> Result {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| fs::write(path, text))
        .map_err(|error| Error::io("write", path, error))
}
