//! The rules for `make` that the `-M` flags ask for.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use burg_cfront::preprocess::Dependency;

/// What the `-M` flags say.
#[derive(Clone, Default)]
pub(crate) struct Request {
    /// `None` if no rule is wanted.
    pub scope: Option<Scope>,
    /// The rule is the only output.
    pub is_alone: bool,
    pub file: Option<PathBuf>,
    /// Already quoted.
    pub targets: Vec<Vec<u8>>,
    /// Each header also gets an empty rule, so that deleting it does not stop `make`.
    pub phony_headers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    AllHeaders,
    UserHeaders,
}

impl Request {
    /// `source` is `None` for standard input.
    pub fn rule(&self, object: &Path, source: Option<&Path>, headers: &[Dependency]) -> Vec<u8> {
        let is_listed =
            |header: &&Dependency| !header.is_system || self.scope == Some(Scope::AllHeaders);
        let headers = headers.iter().filter(is_listed);
        let headers: Vec<_> = headers.map(|header| prerequisite(&header.path)).collect();

        let mut rule = match self.targets.is_empty() {
            true => quote(object),
            false => self.targets.join(&b' '),
        };
        rule.push(b':');
        let mut line_start = 0;
        for name in source.map(prerequisite).iter().chain(&headers) {
            if rule.len() - line_start + name.len() > 76 {
                rule.extend(b" \\\n");
                line_start = rule.len();
            }
            rule.push(b' ');
            rule.extend(name);
        }
        rule.push(b'\n');
        for header in headers.iter().filter(|_| self.phony_headers) {
            rule.extend(header);
            rule.extend(b":\n");
        }
        rule
    }
}

fn prerequisite(path: &Path) -> Vec<u8> {
    quote(path.strip_prefix(".").unwrap_or(path))
}

/// Spells a path so that `make` reads it as one name.
pub(crate) fn quote(path: &Path) -> Vec<u8> {
    let mut quoted = Vec::new();
    let mut backslashes = 0;
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b' ' | b'\t' | b'#' | b':' | b'\n' => quoted.extend(b"\\".repeat(backslashes + 1)),
            b'$' => quoted.push(b'$'),
            _ => {}
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        quoted.push(byte);
    }
    quoted
}
