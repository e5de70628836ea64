//! What the command line and the target tell the preprocessor.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::{Dialect, Directory};

/// A `-D` or `-U` flag, as the directive that it stands for. Its text need not be UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MacroOption(Vec<u8>);

impl MacroOption {
    /// `-D` with `NAME`, `NAME=VALUE` or `NAME(PARAMETERS)=VALUE`.
    pub fn define(definition: impl AsRef<OsStr>) -> MacroOption {
        let mut parts = (definition.as_ref().as_encoded_bytes()).splitn(2, |&byte| byte == b'=');
        let name = parts.next().unwrap_or_default();
        MacroOption([b"#define ", name, b" ", parts.next().unwrap_or(b"1")].concat())
    }

    /// `-U` with `NAME`.
    pub fn undefine(name: impl AsRef<OsStr>) -> MacroOption {
        MacroOption([b"#undef ", name.as_ref().as_encoded_bytes()].concat())
    }

    /// The directive, on one line.
    pub(super) fn line(&self) -> Vec<u8> {
        let line = self.0.split(|&byte| byte == b'\n').next();
        let line = line.unwrap_or_default().trim_ascii_end();
        // The comment keeps a final backslash from joining two flags.
        match line.ends_with(b"\\") {
            true => [line, b"/**/\n"].concat(),
            false => [line, b"\n"].concat(),
        }
    }
}

/// What the tokens are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The parser. Stray characters are errors, and only the pragmas that it needs are kept.
    Parsing,
    /// Text, as `-E` writes it.
    Text,
    /// Text that keeps the `#define` and `#undef` lines.
    TextWithDefinitions,
}

/// The preprocessor's settings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language.
    pub dialect: Dialect,
    /// What the tokens are for.
    pub purpose: Purpose,
    /// The input is assembly, in which `#` may start a comment and quotes need not match.
    pub is_assembly: bool,
    /// The input was preprocessed before, so no macro is defined.
    pub is_preprocessed: bool,
    /// Only the macros that the standard requires are predefined (`-undef`).
    pub only_standard_macros: bool,
    /// Whether a full C library is at hand.
    pub is_hosted: bool,
    /// The width of the widest object that the machine compares and swaps, or 0.
    pub atomic_bits: u32,
    /// Whether trigraphs are replaced.
    pub trigraphs: bool,
    /// The target's macros, then the command line's.
    pub macros: Vec<MacroOption>,
    /// Files read first for their macros alone.
    pub macro_files: Vec<PathBuf>,
    /// Files included before the main one.
    pub forced_includes: Vec<PathBuf>,
    /// Searched for `"names"` only, after the including file's directory.
    pub quote_directories: Vec<PathBuf>,
    /// Searched next.
    pub user_directories: Vec<PathBuf>,
    /// Searched last. Their headers give no warnings.
    pub system_directories: Vec<Directory>,
    /// A header that is not found counts as a dependency yet to be made, not as an error.
    pub allows_missing_headers: bool,
    /// Prefixes of paths, and what `__FILE__` shows in their place. The last match wins.
    pub prefix_map: Vec<(OsString, OsString)>,
    /// The time of translation in seconds since 1970, if not the present.
    pub time: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            dialect: Dialect::default(),
            purpose: Purpose::Parsing,
            is_assembly: false,
            is_preprocessed: false,
            only_standard_macros: false,
            is_hosted: true,
            atomic_bits: 0,
            trigraphs: false,
            macros: Vec::new(),
            macro_files: Vec::new(),
            forced_includes: Vec::new(),
            quote_directories: Vec::new(),
            user_directories: Vec::new(),
            system_directories: vec![Directory::FREESTANDING],
            allows_missing_headers: false,
            prefix_map: Vec::new(),
            time: None,
        }
    }
}
