//! Output files, which appear whole or not at all: each is written under a temporary name beside
//! its place and then renamed. Devices and pipes are written directly.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cleanup::Temporary;
use crate::error::{Error, Result};

/// The name of standard input and of standard output.
pub(crate) const STANDARD_STREAM: &str = "-";

pub(crate) struct Output {
    destination: PathBuf,
    temporary: Option<Temporary>,
}

impl Output {
    /// Removes any earlier file of that name, so that a failed run leaves none.
    pub fn create(path: &Path) -> Result<Output> {
        let is_stream = path == Path::new(STANDARD_STREAM) || path == Path::new("/dev/stdout");
        let is_descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc");
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| existing.is_dir()) {
            return Err(Error::io("write", path, io::ErrorKind::IsADirectory.into()));
        }
        let is_special = existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file());
        if is_stream || is_descriptor || is_special || path == Path::new("/dev/stderr") {
            return Ok(Output::direct(path));
        }
        let destination = match path.is_symlink() {
            true => path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            false => path.to_owned(),
        };
        match Temporary::file_in(destination.parent().unwrap_or(Path::new(""))) {
            Ok(temporary) => {
                _ = fs::remove_file(&destination);
                Ok(Output {
                    destination,
                    temporary: Some(temporary),
                })
            }
            Err(_) if existing.is_some() => Ok(Output::direct(path)),
            Err(error) => Err(Error::io("write", path, error.kind().into())),
        }
    }

    fn direct(path: &Path) -> Output {
        Output {
            destination: path.to_owned(),
            temporary: None,
        }
    }

    /// Has a tool write the file, at the path that `make` is given, and commits it.
    pub fn make_with(self, make: impl FnOnce(&Path) -> Result) -> Result {
        if let Some(temporary) = &self.temporary {
            make(temporary.path())?;
            return self.commit();
        }
        // Tools seek in their output and unlink it, which suits no device or pipe.
        let directory = std::env::temp_dir();
        let failure = |error| Error::io("write in", &directory, error);
        let staged = Temporary::file_in(&directory).map_err(failure)?;
        make(staged.path())?;
        self.write(&fs::read(staged.path()).map_err(failure)?)
    }

    fn is_standard(&self) -> bool {
        self.destination == Path::new(STANDARD_STREAM)
    }

    pub fn open(&self) -> Result<Box<dyn Write + Send>> {
        if self.is_standard() {
            return Ok(Box::new(io::stdout()));
        }
        let path = self
            .temporary
            .as_ref()
            .map_or(&*self.destination, Temporary::path);
        Ok(Box::new(File::create(path).map_err(|e| self.failure(e))?))
    }

    /// Describes a failure to write.
    pub fn failure(&self, error: io::Error) -> Error {
        let name = if self.is_standard() {
            Path::new("standard output")
        } else {
            &self.destination
        };
        Error::io("write", name, error)
    }

    /// Writes all the contents, and commits them.
    pub fn write(self, contents: &[u8]) -> Result {
        let mut file = self.open()?;
        let written = file.write_all(contents).and_then(|()| file.flush());
        written.map_err(|error| self.failure(error))?;
        self.commit()
    }

    /// Gives the finished file its name.
    pub fn commit(mut self) -> Result {
        let Some(temporary) = self.temporary.take() else {
            return Ok(());
        };
        temporary
            .rename(&self.destination)
            .map_err(|error| self.failure(error))
    }
}

/// Writes to standard output.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result {
    Output::direct(Path::new(STANDARD_STREAM)).write(text.as_ref())
}
