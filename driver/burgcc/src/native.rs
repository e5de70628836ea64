//! Builds the helper programs of boards for the machine that the compiler runs on, and keeps them
//! in the user's cache.

use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use burg_codegen::Target;

use crate::error::{Error, Result};
use crate::session::Session;
use crate::tools::{self, Tools};
use crate::{arguments, build};

#[cfg(feature = "targets")]
const TARGETS: &[&dyn Target] = crate::TARGETS;
#[cfg(not(feature = "targets"))]
const TARGETS: &[&dyn Target] = &[];

/// The executable of C `source`, linked with the `libraries`, for the board that has these `tools`.
pub(crate) fn program(
    tools: &Tools,
    name: &str,
    source: &str,
    libraries: &[&str],
) -> Result<PathBuf> {
    let is_host =
        |target: &&&dyn Target| target.toolchain().hosts.first() == Some(&std::env::consts::ARCH);
    let Some(&target) = TARGETS.iter().find(is_host) else {
        let message = format!("'{name}' cannot be built: no target of this compiler is the host");
        return Err(Error::Fault(message));
    };
    let file = tools.write_scratch_file(format!("{name}.c"), source.as_bytes())?;
    let mut words = vec![OsString::from("-O2"), "-w".into(), file.into()];
    words.extend(libraries.iter().map(|name| format!("-l{name}").into()));
    let mut session = Session::for_target(arguments::parse(words)?, target);

    let mut inputs = Vec::from_iter(std::env::current_exe().ok());
    for library in libraries.iter().map(|name| format!("lib{name}.so")) {
        let found = (session.glibc.as_ref()).and_then(|glibc| glibc.file(&library));
        inputs.push(found.ok_or_else(|| tools.missing(&format!("'{library}'")))?);
    }
    let path = match cache_folder(name, source, &inputs) {
        Some(folder) if folder.join(name).is_file() => return Ok(folder.join(name)),
        Some(folder) if claim(&folder) => folder.join(name),
        _ => tools.scratch_file(name)?,
    };
    if !path.is_file() {
        // Another compiler may be about to run the file, so it is replaced and never removed.
        let draft = path.with_extension(std::process::id().to_string());
        session.call.output = Some(draft.clone());
        build::run(&session)?;
        fs::rename(&draft, &path).map_err(|error| Error::io("write", &path, error))?;
    }
    Ok(path)
}

/// The folder whose name stands for all that the program depends on.
fn cache_folder(name: &str, source: &str, inputs: &[PathBuf]) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    source.hash(&mut hasher);
    for input in inputs {
        let file = input.metadata().ok()?;
        (input, file.len(), file.ctime(), file.ctime_nsec()).hash(&mut hasher);
    }
    let cache = tools::user_directory("XDG_CACHE_HOME", ".cache")?;
    Some(cache.join(format!("{name}-{:016x}", hasher.finish())))
}

/// Whether the folder can be written. The cache is pruned by the age of each folder's lock.
fn claim(folder: &Path) -> bool {
    fs::create_dir_all(folder).is_ok() && File::create(folder.join("lock")).is_ok()
}
