//! What the test suite and the `stress` command share: running the compiler as a user does,
//! learning about its targets, and generating random inputs for it.

mod ability;
mod cache;
mod compiler;
mod csmith;
pub mod differential;
pub mod fuzz;
mod process;
pub mod programs;
mod random_c;
pub mod random_ir;
mod reference;
pub mod signatures;
mod target;
mod watcher;

use std::fs;
use std::path::{Path, PathBuf};

pub use cache::Cache;
pub use compiler::Compiler;
pub use process::{Outcome, Process};
pub use reference::Reference;
pub use target::Target;
pub use watcher::Watcher;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryExample;

/// A value, or a message for the person who runs the tests.
pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The full path of a file or folder, given from the `tests` folder.
pub fn path(relative: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The files of a folder that have the extension, in order. A folder with none is an error.
pub fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let path = entry?.path();
        if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    if found.is_empty() {
        return Err(format!("no .{extension} files in {}", folder.display()).into());
    }
    found.sort();
    Ok(found)
}

/// Fails with the first line at which two texts differ.
pub fn expect_same(expected: &str, actual: &str) -> Result {
    let mut expected = expected.split_inclusive('\n');
    let mut actual = actual.split_inclusive('\n');
    let mut line = 1;
    loop {
        match (expected.next(), actual.next()) {
            (None, None) => return Ok(()),
            (wanted, found) if wanted == found => line += 1,
            (wanted, found) => {
                let (wanted, found) = (wanted.unwrap_or_default(), found.unwrap_or_default());
                return Err(format!("line {line}: expected {wanted:?}, found {found:?}").into());
            }
        }
    }
}
