//! Turns recorded diagnostics into text: the chain of includes, `file:line:column`, the message,
//! the source line with the token marked, and the macros that the token came through.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Diagnostic, Diagnostics, ERROR_LIMIT, Level, WarningPolicy};
use crate::source::{Location, SourceMap};
use crate::token::Names;

/// How many macros of a chain are shown at each of its ends.
const CHAIN_END: usize = 3;
/// How many bytes of a long line are shown on each side of the caret.
const LINE_REACH: usize = 100;
const TAB_STOP: usize = 8;
/// After this many bytes only errors are shown.
const LONGEST_REPORT: usize = 16 << 20;

const BOLD: &str = "1";
const RED: &str = "1;31";
const GREEN: &str = "1;32";
const MAGENTA: &str = "1;35";
const CYAN: &str = "1;36";

/// What to tell the user about one translation unit.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The text for standard error; empty when there is nothing to say.
    pub text: String,
    /// How many errors it holds, counting warnings that were made errors.
    pub errors: usize,
}

impl Diagnostics {
    /// Renders what `policy` lets through, in reading order.
    pub fn report(
        &self,
        sources: &SourceMap,
        names: &Names,
        policy: &WarningPolicy,
        colour: bool,
    ) -> Report {
        let mut renderer = Renderer {
            sources,
            names,
            colour,
            text: String::new(),
            last_include: None,
        };
        let (mut errors, mut omitted) = (0, 0);
        for (diagnostic, level) in self.shown(sources, policy) {
            if level != Level::Error && renderer.text.len() > LONGEST_REPORT {
                omitted += 1;
                continue;
            }
            renderer.diagnostic(diagnostic, level);
            errors += usize::from(level == Level::Error);
            if errors == ERROR_LIMIT {
                renderer.heading(Location::NONE, ("error", RED), "too many errors; stopping");
                break;
            }
        }
        if omitted > 0 {
            let message = format!("{omitted} more warnings are not shown");
            renderer.heading(Location::NONE, ("note", CYAN), &message);
        }
        let text = renderer.text;
        Report { text, errors }
    }

    fn shown(&self, sources: &SourceMap, policy: &WarningPolicy) -> Vec<(&Diagnostic, Level)> {
        let in_user_code = |found: &&Diagnostic| {
            found.warning.is_none() || !sources.is_in_system_header(found.location)
        };
        let mut found: Vec<_> = self.found.iter().filter(in_user_code).collect();
        found.sort_by_cached_key(|found| sources.reading_order(found.location));
        let mut settings = FxHashMap::default();
        let mut before = 0;
        let mut shown = Vec::new();
        for found in found {
            let order = sources.reading_order(found.location);
            let precedes = |(at, _): &&(Location, _)| sources.reading_order(*at) <= order;
            before += self.pragmas[before..].iter().take_while(precedes).count();
            let level = found.warning.map_or(Level::Error, |warning| {
                let setting = settings
                    .entry(warning)
                    .or_insert_with(|| policy.setting(warning));
                setting.after(&self.pragmas[..before])
            });
            if level != Level::Ignored {
                shown.push((found, level));
            }
        }
        shown
    }
}

struct Renderer<'a> {
    sources: &'a SourceMap,
    names: &'a Names,
    colour: bool,
    text: String,
    /// The include whose chain was shown last, which need not be repeated.
    last_include: Option<Location>,
}

impl Renderer<'_> {
    fn diagnostic(&mut self, diagnostic: &Diagnostic, level: Level) {
        let mut message = diagnostic.message.clone();
        let is_error = level == Level::Error;
        if let Some(warning) = diagnostic.warning.filter(|_| level != Level::Remark) {
            let flag = if is_error { "-Werror=" } else { "-W" };
            _ = write!(message, " [{flag}{}]", warning.name);
        }
        let label = match level {
            Level::Error => ("error", RED),
            Level::Warning => ("warning", MAGENTA),
            Level::Remark | Level::Ignored => ("note", CYAN),
        };
        self.with_chains(diagnostic.location, label, &message);
        for (location, note) in &diagnostic.notes {
            self.with_chains(*location, ("note", CYAN), note);
        }
    }

    fn with_chains(&mut self, location: Location, label: (&str, &str), message: &str) {
        let outermost = self.sources.outside_macros(location);
        self.include_chain(outermost);
        self.heading(outermost, label, message);
        self.source_line(outermost);

        let mut chain = Vec::new();
        let mut at = location;
        while let Some(expansion) = self.sources.expansion(at) {
            chain.push((self.sources.spelling(at), expansion.name));
            at = expansion.call;
        }
        let skipped = CHAIN_END..chain.len().saturating_sub(CHAIN_END);
        for (index, &(spelling, name)) in chain.iter().rev().enumerate() {
            if !skipped.contains(&index) {
                let message = format!("expanded from macro '{}'", self.names.shown(name));
                self.heading(spelling, ("note", CYAN), &message);
                self.source_line(spelling);
            } else if index == skipped.start {
                let message = format!("({} more expansions are not shown)", skipped.len());
                self.heading(Location::NONE, ("note", CYAN), &message);
            }
        }
    }

    fn include_chain(&mut self, location: Location) {
        let include = self.sources.included_at(location);
        if std::mem::replace(&mut self.last_include, include) == include {
            return;
        }
        let chain = std::iter::successors(include, |&at| self.sources.included_at(at));
        let chain: Vec<_> = chain.filter_map(|at| self.sources.position(at)).collect();
        let skipped = 2 * CHAIN_END..chain.len().saturating_sub(2 * CHAIN_END);
        for (index, position) in chain.iter().rev().enumerate() {
            if !skipped.contains(&index) {
                let file = printable(self.sources.exact_file_name(position.file));
                let line = position.line;
                _ = writeln!(self.text, "In file included from {file}:{line}:");
            } else if index == skipped.start {
                _ = writeln!(self.text, "({} more includes are not shown)", skipped.len());
            }
        }
    }

    fn heading(&mut self, location: Location, (label, colour): (&str, &str), message: &str) {
        if let Some(position) = self.sources.position(location) {
            let file = printable(self.sources.exact_file_name(position.file));
            let place = format!("{file}:{}:{}: ", position.line, position.column);
            self.paint(BOLD, &place);
        }
        self.paint(colour, &format!("{label}: "));
        self.paint(BOLD, &printable(message));
        self.text.push('\n');
    }

    fn source_line(&mut self, location: Location) {
        let (Some(position), Some((line, offset))) = (
            self.sources.position(location),
            self.sources.line_text(location),
        ) else {
            return;
        };
        let offset = offset.min(line.len());
        let start = offset.saturating_sub(LINE_REACH);
        let end = line.len().min(offset + LINE_REACH);
        let token_end = offset + marked_length(&line[offset..end]);

        let mut shown = Columns::default();
        shown.append(if start > 0 { b"..." } else { b"" });
        let caret = shown.append(&line[start..offset]);
        let tildes = (shown.append(&line[offset..token_end]) - caret).saturating_sub(1);
        shown.append(&line[token_end..end]);
        shown.append(if end < line.len() { b"..." } else { b"" });

        let number = format!("{:>5}", position.line);
        _ = writeln!(self.text, "{number} | {}", shown.text);
        _ = write!(self.text, "{:1$} | {0:caret$}", "", number.len());
        self.paint(GREEN, &format!("^{}", "~".repeat(tildes)));
        self.text.push('\n');
    }

    fn paint(&mut self, colour: &str, text: &str) {
        if self.colour {
            _ = write!(self.text, "\x1b[{colour}m{text}\x1b[0m");
        } else {
            self.text.push_str(text);
        }
    }
}

/// The length of the word or literal that `text` starts with.
fn marked_length(text: &[u8]) -> usize {
    match text {
        [quote @ (b'"' | b'\''), rest @ ..] => memchr::memchr(*quote, rest).map_or(1, |n| n + 2),
        _ => {
            let valid = text.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            let ends_word = |c: char| !c.is_alphanumeric() && c != '_';
            valid.find(ends_word).unwrap_or(valid.len())
        }
    }
}

/// Characters that would move a terminal's cursor or reorder its text.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn printable(text: impl AsRef<[u8]>) -> String {
    let mut shown = Columns::default();
    shown.append(text.as_ref());
    shown.text
}

/// Text fit for a terminal, with its width.
#[derive(Default)]
struct Columns {
    text: String,
    width: usize,
}

impl Columns {
    /// Returns the new width.
    fn append(&mut self, bytes: &[u8]) -> usize {
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                if character == '\t' {
                    self.ascii(&" ".repeat(TAB_STOP - self.width % TAB_STOP));
                } else if is_unsafe(character) {
                    self.ascii(&format!("<U+{:04X}>", character as u32));
                } else {
                    self.text.push(character);
                    self.width += match character as u32 {
                        0x300..=0x36f => 0,
                        0x2e80..=0xd7a3 | 0xff00..=0xff60 | 0x1f300..=0x1faff => 2,
                        _ => 1,
                    };
                }
            }
            for byte in chunk.invalid() {
                self.ascii(&format!("<{byte:02X}>"));
            }
        }
        self.width
    }

    fn ascii(&mut self, text: &str) {
        self.text.push_str(text);
        self.width += text.len();
    }
}
