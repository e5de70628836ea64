//! The source map, which gives meaning to 32-bit locations.
//!
//! Each inclusion of a file takes a range of the lower half of the number space, a number a byte.
//! Each macro expansion takes a range of the upper half that mirrors the macro's replacement list,
//! so a token knows both where it was spelled and which expansion produced it. Lines and columns
//! are worked out only when someone asks.

mod text;

use std::ffi::OsString;
use std::sync::Arc;

pub(crate) use text::Text;
pub use text::{decode, read_source};

use crate::token::Name;

/// A place in the source, perhaps inside a macro expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Location(u32);

const FIRST_EXPANSION: u32 = 1 << 31;

/// How many times macros may be expanded.
pub(crate) const MAX_EXPANSIONS: usize = 16_000_000;

impl Location {
    /// No place at all.
    pub const NONE: Location = Location(0);

    /// Whether a macro's replacement list produced the token here.
    pub fn is_in_macro(self) -> bool {
        self.0 >= FIRST_EXPANSION
    }

    pub fn plus(self, bytes: u32) -> Location {
        Location(self.0 + bytes)
    }

    pub fn minus(self, bytes: u32) -> Location {
        Location(self.0 - bytes)
    }

    pub fn is_just_after(self, start: Location, bytes: usize) -> bool {
        self.0.wrapping_sub(start.0) as usize == bytes
    }

    pub fn bytes_after(self, start: Location) -> u32 {
        self.0 - start.0
    }
}

/// A file's name, as diagnostics and debuggers should show it. The first is the main file's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u32);

impl FileId {
    /// A small dense number, for tables indexed by file.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A location as people read it, with `#line` directives obeyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    /// The file.
    pub file: FileId,
    /// The line, from 1.
    pub line: u32,
    /// The byte in the line, from 1.
    pub column: u32,
    /// Whether this is in a system header.
    pub is_system: bool,
}

impl Position {
    /// The start of the main file.
    pub const START: Position = Position {
        file: FileId(0),
        line: 1,
        column: 1,
        is_system: false,
    };
}

/// From `offset` on, lines are numbered from `line`.
struct LineMark {
    offset: u32,
    line: u32,
    file: FileId,
    is_system: bool,
}

struct Inclusion {
    start: Location,
    text: Arc<Text>,
    included_at: Location,
    /// Never empty: the first mark is at offset 0.
    marks: Vec<LineMark>,
}

/// One use of a macro.
#[derive(Clone, Copy)]
pub(crate) struct Expansion {
    start: Location,
    pub name: Name,
    /// Where the macro's name was used.
    pub call: Location,
    /// Where the outermost macro that led to this one was used.
    outermost: Location,
    /// Where its replacement list is spelled.
    body: Location,
}

/// Everything needed to turn a [`Location`] into a file, a line and a chain of includes and macros.
#[derive(Default)]
pub(crate) struct SourceMap {
    /// Prefixes of names, and what the program sees in their place. The last match wins.
    pub prefix_map: Vec<(OsString, OsString)>,
    file_names: Vec<Arc<[u8]>>,
    file_ids: rustc_hash::FxHashMap<Arc<[u8]>, FileId>,
    inclusions: Vec<Inclusion>,
    expansions: Vec<Expansion>,
    file_space_used: u32,
    expansion_space_used: u32,
}

impl SourceMap {
    /// Where `location` is, or for a macro's token where the outermost macro was used.
    /// `None` for [`Location::NONE`].
    pub fn position(&self, location: Location) -> Option<Position> {
        let (inclusion, offset) = self.locate(self.outside_macros(location))?;
        let marks = &inclusion.marks;
        let mark = &marks[marks.partition_point(|mark| mark.offset <= offset) - 1];
        let (line, line_start) = inclusion.text.line_of(offset);
        let mark_line = inclusion.text.first_line_at(mark.offset);
        Some(Position {
            file: mark.file,
            line: mark.line.wrapping_add(line - mark_line),
            column: offset - line_start + 1,
            is_system: mark.is_system,
        })
    }

    /// The name of a file, as text.
    pub fn file_name(&self, file: FileId) -> String {
        burg_ir::path::text(self.exact_file_name(file))
    }

    /// The name of a file, which need not be UTF-8.
    pub fn exact_file_name(&self, file: FileId) -> &[u8] {
        &self.file_names[file.index()]
    }

    /// The name that `__FILE__` gives.
    pub fn mapped_file_name(&self, file: FileId) -> Vec<u8> {
        let name = self.exact_file_name(file);
        let mapped = self.prefix_map.iter().rev().find_map(|(old, new)| {
            let rest = name.strip_prefix(old.as_encoded_bytes())?;
            Some([new.as_encoded_bytes(), rest].concat())
        });
        mapped.unwrap_or_else(|| name.to_vec())
    }

    /// Whether the token at `location` was spelled in a system header.
    pub fn is_in_system_header(&self, location: Location) -> bool {
        self.locate(self.spelling(location))
            .is_some_and(|(inclusion, offset)| {
                let marks = &inclusion.marks;
                marks[marks.partition_point(|mark| mark.offset <= offset) - 1].is_system
            })
    }

    pub fn file_id(&mut self, name: &[u8]) -> FileId {
        if let Some(&id) = self.file_ids.get(name) {
            return id;
        }
        let id = FileId(self.file_names.len() as u32);
        let name: Arc<[u8]> = name.into();
        self.file_names.push(name.clone());
        self.file_ids.insert(name, id);
        id
    }

    /// Gives locations to one more inclusion of `text`; `None` when they have run out.
    pub fn add_inclusion(
        &mut self,
        file: FileId,
        text: Arc<Text>,
        included_at: Location,
        is_system: bool,
    ) -> Option<Location> {
        let start = Location(self.file_space_used + 1);
        let end = start.0.checked_add(text.bytes.len().try_into().ok()?)?;
        self.file_space_used = Some(end).filter(|&end| end < FIRST_EXPANSION - 1)?;
        self.inclusions.push(Inclusion {
            start,
            text,
            included_at,
            marks: vec![LineMark {
                offset: 0,
                line: 1,
                file,
                is_system,
            }],
        });
        Some(start)
    }

    /// Gives locations to an expansion of the `length` bytes at `body`; `None` when they have run out.
    pub fn add_expansion(
        &mut self,
        name: Name,
        call: Location,
        body: Location,
        length: u32,
    ) -> Option<Location> {
        if self.expansions.len() == MAX_EXPANSIONS {
            return None;
        }
        let start = Location(FIRST_EXPANSION + self.expansion_space_used);
        self.expansion_space_used = start.0.checked_add(length)? - FIRST_EXPANSION;
        self.expansions.push(Expansion {
            start,
            name,
            call,
            outermost: self.outside_macros(call),
            body,
        });
        Some(start)
    }

    /// Gives the number `line` to the first line that starts at or after `location`, and so on.
    pub fn mark_line(&mut self, location: Location, line: u32, file: FileId, system: bool) {
        let index = self.inclusions.partition_point(|i| i.start.0 <= location.0) - 1;
        let inclusion = &mut self.inclusions[index];
        let offset = location.bytes_after(inclusion.start);
        inclusion.marks.push(LineMark {
            offset,
            line,
            file,
            is_system: system,
        });
    }

    /// The innermost expansion that produced the token at `location`.
    pub fn expansion(&self, location: Location) -> Option<Expansion> {
        location.is_in_macro().then(|| {
            self.expansions[self.expansions.partition_point(|e| e.start.0 <= location.0) - 1]
        })
    }

    /// Where the token's characters are.
    pub fn spelling(&self, location: Location) -> Location {
        match self.expansion(location) {
            Some(expansion) => expansion.body.plus(location.bytes_after(expansion.start)),
            None => location,
        }
    }

    /// Where the outermost macro that led to `location` was used.
    pub fn outside_macros(&self, location: Location) -> Location {
        self.expansion(location)
            .map_or(location, |expansion| expansion.outermost)
    }

    /// The `#include` that brought in the file holding `location`.
    pub fn included_at(&self, location: Location) -> Option<Location> {
        let (inclusion, _) = self.locate(self.outside_macros(location))?;
        Some(inclusion.included_at).filter(|&at| at != Location::NONE)
    }

    /// A key that orders locations as the translation unit is read.
    pub fn reading_order(&self, location: Location) -> Vec<u32> {
        let innermost = self.outside_macros(location);
        let chain = std::iter::successors(Some(innermost), |&at| self.included_at(at));
        let mut key: Vec<u32> = chain.map(|at| at.0).collect();
        key.reverse();
        key
    }

    /// The line of text around a location outside macros, and the location's offset in it.
    pub fn line_text(&self, location: Location) -> Option<(&[u8], usize)> {
        let (inclusion, offset) = self.locate(location)?;
        let (line, start) = inclusion.text.line_of(offset);
        Some((inclusion.text.line(line), (offset - start) as usize))
    }

    fn locate(&self, location: Location) -> Option<(&Inclusion, u32)> {
        let after = self.inclusions.partition_point(|i| i.start.0 <= location.0);
        let inclusion = &self.inclusions[after.checked_sub(1)?];
        Some((inclusion, location.bytes_after(inclusion.start)))
    }
}
