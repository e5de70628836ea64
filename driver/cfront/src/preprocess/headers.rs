//! Finds and reads headers. Each path is tried once and each file read once, and a header that
//! guards itself is known to be empty without another look at it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use crate::limits::MAX_TEXT_SIZE;
use crate::source::{Text, read_source};
use crate::token::Name;

/// How many different paths may be tried.
const PATH_LIMIT: usize = 1_000_000;

/// A place to look for headers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Directory {
    /// A directory of the file system.
    Path(PathBuf),
    /// Headers held in the program.
    Embedded {
        /// What messages call the directory.
        name: &'static str,
        /// Each header's name and text.
        files: &'static [(&'static str, &'static str)],
    },
}

macro_rules! embedded {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../include/", $name)))),*]
    };
}

impl Directory {
    /// The headers that come with the compiler rather than with a C library.
    pub const FREESTANDING: Directory = Directory::Embedded {
        name: "<burgcc>",
        files: embedded!(
            "float.h" "iso646.h" "limits.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h"
            "stdckdint.h" "stddef.h" "stdint.h" "stdnoreturn.h" "tgmath.h"
        ),
    };

    /// The directory's name, for messages.
    pub fn path(&self) -> &Path {
        match self {
            Directory::Path(path) => path,
            Directory::Embedded { name, .. } => Path::new(name),
        }
    }
}

/// A file that a translation unit was made from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The path by which it was opened.
    pub path: PathBuf,
    /// Whether it is a system header.
    pub is_system: bool,
}

/// The operand of an `#include`.
pub(super) struct HeaderName {
    pub path: PathBuf,
    pub is_angled: bool,
}

pub(super) struct Header {
    pub path: PathBuf,
    contents: Contents,
    is_embedded: bool,
    is_used: bool,
    /// While this macro is defined, including the file has no effect.
    pub guard: Option<Name>,
    /// The same for every path to the file; worked out when `#pragma once` needs it.
    identity: Option<PathBuf>,
}

enum Contents {
    Saved(Vec<u8>),
    Decoded(Arc<Text>),
}

/// A header and how the search came to it, which is where searches from inside it start.
#[derive(Clone, Copy)]
pub(super) struct Found {
    header: usize,
    /// Where in the search list `#include_next` goes on.
    next_directory: usize,
    pub is_system: bool,
}

pub(super) struct Headers {
    directories: Vec<Directory>,
    first_angled: usize,
    first_system: usize,
    trigraphs: bool,
    headers: Vec<Header>,
    tried: FxHashMap<std::ffi::OsString, Option<usize>>,
    once: FxHashSet<PathBuf>,
    /// The bytes of the files that are held, and of the paths tried.
    held: usize,
    pub dependencies: Vec<Dependency>,
}

impl Headers {
    pub fn new(options: &Options) -> Headers {
        let is_new = |path: &PathBuf, list: &[Directory]| list.iter().all(|d| d.path() != path);
        let mut directories: Vec<Directory> = Vec::new();
        let quote = options.quote_directories.iter().cloned();
        directories.extend(quote.map(Directory::Path));
        let first_angled = directories.len();
        // Naming a system directory with `-I` does not move it ahead of the others.
        for path in &options.user_directories {
            if is_new(path, &directories[first_angled..])
                && is_new(path, &options.system_directories)
            {
                directories.push(Directory::Path(path.clone()));
            }
        }
        let first_system = directories.len();
        for directory in &options.system_directories {
            if !directories[first_system..].contains(directory) {
                directories.push(directory.clone());
            }
        }
        Headers {
            directories,
            first_angled,
            first_system,
            trigraphs: options.trigraphs,
            headers: Vec::new(),
            tried: FxHashMap::default(),
            once: FxHashSet::default(),
            held: 0,
            dependencies: Vec::new(),
        }
    }

    /// Enters a file that no search found.
    pub fn adopt(&mut self, path: &Path, contents: Vec<u8>) -> Found {
        let header = self.add(path.to_owned(), contents, false);
        self.headers[header].is_used = true;
        Found {
            header,
            next_directory: 0,
            is_system: false,
        }
    }

    fn add(&mut self, path: PathBuf, contents: Vec<u8>, is_embedded: bool) -> usize {
        self.held += contents.len();
        self.headers.push(Header {
            path,
            contents: Contents::Saved(contents),
            is_embedded,
            is_used: false,
            guard: None,
            identity: None,
        });
        self.headers.len() - 1
    }

    pub fn header(&mut self, found: Found) -> &mut Header {
        &mut self.headers[found.header]
    }

    /// Searches as `#include` does in the file `from`, or as `#include_next` does if `is_next`.
    pub fn find(
        &mut self,
        name: &HeaderName,
        from: Found,
        is_next: bool,
    ) -> io::Result<Option<Found>> {
        let includer = &self.headers[from.header];
        if name.path.is_absolute() || !(name.is_angled || is_next) {
            let beside = includer.path.parent().unwrap_or(Path::new(""));
            let header = self.open(beside.join(&name.path))?;
            if header.is_some() || name.path.is_absolute() {
                return Ok(header.map(|header| Found {
                    header,
                    next_directory: 0,
                    is_system: from.is_system,
                }));
            }
        }
        let first = if name.is_angled { self.first_angled } else { 0 };
        let first = first.max(if is_next { from.next_directory } else { 0 });
        for index in first..self.directories.len() {
            if let Some(header) = self.open(self.directories[index].path().join(&name.path))? {
                return Ok(Some(Found {
                    header,
                    next_directory: index + 1,
                    is_system: from.is_system || index >= self.first_system,
                }));
            }
        }
        Ok(None)
    }

    /// `None` if the path leads into no embedded directory.
    fn read_embedded(&self, path: &Path) -> Option<io::Result<Vec<u8>>> {
        let mut result = None;
        for directory in &self.directories {
            if let Directory::Embedded { name, files } = directory
                && let Ok(rest) = path.strip_prefix(name)
            {
                let mut plain = PathBuf::new();
                for step in rest {
                    if step != ".." || !plain.pop() {
                        plain.push(step);
                    }
                }
                match files.iter().find(|(file, _)| plain.as_os_str() == *file) {
                    Some(&(_, text)) => return Some(Ok(text.into())),
                    None => result = Some(Err(ErrorKind::NotFound.into())),
                }
            }
        }
        result
    }

    fn open(&mut self, path: PathBuf) -> io::Result<Option<usize>> {
        if let Some(&known) = self.tried.get(path.as_os_str()) {
            return Ok(known);
        }
        self.held += path.as_os_str().len();
        if self.tried.len() == PATH_LIMIT || self.held > MAX_TEXT_SIZE {
            let size = MAX_TEXT_SIZE >> 20;
            return Err(io::Error::other(format!(
                "more than {PATH_LIMIT} paths were tried, or {size} MiB read"
            )));
        }
        let embedded = self.read_embedded(&path);
        let is_embedded = embedded.is_some();
        let contents = embedded.unwrap_or_else(|| read_source(File::open(&path)?));
        let absent = [
            ErrorKind::NotFound,
            ErrorKind::NotADirectory,
            ErrorKind::IsADirectory,
        ];
        let header = match contents {
            Ok(contents) => Some(self.add(path.clone(), contents, is_embedded)),
            Err(error) if absent.contains(&error.kind()) => None,
            Err(error) => return Err(error),
        };
        self.tried.insert(path.into_os_string(), header);
        Ok(header)
    }

    /// Notes that the translation unit depends on the header.
    pub fn record_use(&mut self, found: Found) {
        let header = &mut self.headers[found.header];
        if !std::mem::replace(&mut header.is_used, true) && !header.is_embedded {
            let (path, is_system) = (header.path.clone(), found.is_system);
            self.dependencies.push(Dependency { path, is_system });
        }
    }

    pub fn text(&mut self, found: Found) -> Arc<Text> {
        let contents = &mut self.headers[found.header].contents;
        let text = match contents {
            Contents::Saved(bytes) => Text::new(std::mem::take(bytes), self.trigraphs),
            Contents::Decoded(text) => return text.clone(),
        };
        *contents = Contents::Decoded(text.clone());
        text
    }

    /// The file's exact bytes.
    pub fn bytes(&self, found: Found) -> io::Result<Vec<u8>> {
        let header = &self.headers[found.header];
        match &header.contents {
            Contents::Saved(bytes) => Ok(bytes.clone()),
            Contents::Decoded(text) if header.is_embedded => Ok(text.bytes.clone()),
            Contents::Decoded(_) => read_source(File::open(&header.path)?),
        }
    }

    /// Obeys `#pragma once`.
    pub fn mark_once(&mut self, found: Found) {
        self.once
            .insert(self.headers[found.header].identity().into());
    }

    /// Whether the file, under any of its names, said `#pragma once`.
    pub fn is_spent(&mut self, found: Found) -> bool {
        !self.once.is_empty() && self.once.contains(self.headers[found.header].identity())
    }
}

impl Header {
    fn identity(&mut self) -> &Path {
        let path = &self.path;
        (self.identity).get_or_insert_with(|| path.canonicalize().unwrap_or_else(|_| path.clone()))
    }
}

impl HeaderName {
    pub fn new(bytes: &[u8], is_angled: bool) -> HeaderName {
        #[cfg(unix)]
        let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
        #[cfg(not(unix))]
        let path = String::from_utf8_lossy(bytes).into_owned().into();
        HeaderName { path, is_angled }
    }
}
