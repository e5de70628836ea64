//! An assembler of whole programs has no sections, so the driver lays their text out. For that the
//! back end starts each piece of the text with a line that says what it is.

use std::fmt;

/// What a piece holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Contents {
    Code,
    Constant,
    Variable,
    Zeros,
}

/// What the line before a piece says.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Heading<'a> {
    pub contents: Contents,
    pub align: u32,
    /// The bytes of an object.
    pub size: u64,
    /// The label that the piece starts at, or nothing.
    pub label: &'a str,
    /// The section that the program names, or nothing.
    pub section: &'a str,
}

/// Starts a heading, and stands nowhere in assembly.
const MARK: char = '\0';

impl<'a> Heading<'a> {
    /// That of lines which define no function or object.
    pub const PLAIN: Self = Self {
        contents: Contents::Code,
        align: 1,
        size: 0,
        label: "",
        section: "",
    };

    /// Each piece of a text.
    pub fn split(text: &'a str) -> impl Iterator<Item = (Self, &'a str)> {
        text.split(MARK).map(|piece| {
            let read = |(line, rest)| Some((Self::parse(line)?, rest));
            (piece.split_once('\n').and_then(read)).unwrap_or((Self::PLAIN, piece))
        })
    }

    fn parse(line: &'a str) -> Option<Self> {
        use Contents::*;
        let mut fields = line.splitn(5, ' ');
        let number: usize = fields.next()?.parse().ok()?;
        Some(Self {
            contents: *[Code, Constant, Variable, Zeros].get(number)?,
            align: fields.next()?.parse().ok()?,
            size: fields.next()?.parse().ok()?,
            label: fields.next()?,
            section: fields.next()?,
        })
    }
}

impl fmt::Display for Heading<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (contents, section) = (self.contents as u8, self.section.escape_debug());
        let (align, size, label) = (self.align, self.size, self.label);
        writeln!(f, "{MARK}{contents} {align} {size} {label} {section}")
    }
}
