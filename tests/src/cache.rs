//! A folder that keeps what other tools have made, such as GCC's results, from run to run.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::Result;

/// Files named by the hash of all that they depend on.
#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    /// The folder is made when it is first needed.
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// The file that `write` made for this key, now or in an earlier run.
    pub(crate) fn file(
        &self,
        key: impl Hash,
        extension: &str,
        write: impl FnOnce(&Path) -> Result,
    ) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        let name = format!("{:016x}.{extension}", hasher.finish());
        let entry = self.folder.join(name);
        if !entry.exists() {
            fs::create_dir_all(&self.folder)?;
            // Another run may share the folder, and must not see half an entry.
            let draft = tempfile::NamedTempFile::new_in(&self.folder)?;
            write(draft.path())?;
            draft.persist(&entry)?;
        }
        Ok(entry)
    }

    /// The text that `make` gave for this key.
    pub(crate) fn text(
        &self,
        key: impl Hash,
        make: impl FnOnce() -> Result<String>,
    ) -> Result<String> {
        let entry = self.file(key, "txt", |file| Ok(fs::write(file, make()?)?))?;
        Ok(fs::read_to_string(entry)?)
    }
}
