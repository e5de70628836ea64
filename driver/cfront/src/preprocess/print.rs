//! Writes preprocessed tokens back as text that lexes to the same tokens, on the same lines.

use std::io::Write;

use super::spell::quote;
use super::{Context, Preprocessed};
use crate::limits::MAX_TEXT_SIZE;
use crate::source::{Location, Position};
use crate::token::{Name, Token, TokenKind};

/// A longer gap between lines is bridged by a line marker, not by blank lines.
const LONGEST_GAP: u32 = 8;

/// Something that text output shows between tokens.
pub(super) enum Event {
    /// The `#include` at the first location opened the file at the second.
    Enter(Location, Location),
    /// Reading went back to the includer, here.
    Return(Location),
    /// The next token starts a line in place of the macro call here.
    Call(Location),
    /// A directive that is passed on.
    Directive(Location, Vec<u8>),
}

impl Preprocessed {
    /// The text that `-E` writes. If that is too large, an error is recorded and it is cut short.
    pub fn text(&self, cx: &mut Context, line_markers: bool) -> Vec<u8> {
        let text = self.print(cx, line_markers);
        if text.len() > MAX_TEXT_SIZE {
            let size = MAX_TEXT_SIZE >> 20;
            let message = format!("the preprocessed text is over the limit of {size} MiB");
            cx.diagnostics.error(Location::NONE, message);
        }
        text
    }

    fn print(&self, cx: &Context, line_markers: bool) -> Vec<u8> {
        let mut printer = Printer {
            cx,
            line_markers,
            out: Vec::with_capacity((self.tokens.len() * 4).next_power_of_two()),
            position: Position::START,
            call: None,
        };
        printer.marker(Position::START, "");
        let mut events = self.events.iter().peekable();
        let mut previous = None;
        for (index, &token) in self.tokens.iter().enumerate() {
            while !printer.is_full()
                && let Some((_, event)) = events.next_if(|(before, _)| *before == index)
            {
                printer.event(event);
                previous = None;
            }
            if token.kind == TokenKind::End || printer.is_full() {
                break;
            }
            printer.token(previous.replace(token), token);
        }
        printer.end_line();
        printer.out
    }

    /// A `#define` line for each macro that is defined at the end, as `-dM` writes them.
    pub fn definitions(&self, cx: &Context) -> Vec<u8> {
        let mut out = Vec::new();
        for name in Name::all(&cx.names) {
            self.macros.write_definition(name, &cx.names, &mut out);
        }
        out
    }
}

struct Printer<'a> {
    cx: &'a Context,
    line_markers: bool,
    out: Vec<u8>,
    /// Where a reader of the output takes the current line to be.
    position: Position,
    /// The macro call that the next token stands in for.
    call: Option<Location>,
}

impl Printer<'_> {
    fn is_full(&self) -> bool {
        self.out.len() > MAX_TEXT_SIZE
    }

    fn end_line(&mut self) {
        if self.out.last().is_some_and(|&last| last != b'\n') {
            self.out.push(b'\n');
            self.position.line += 1;
        }
    }

    fn marker(&mut self, position: Position, flag: &str) {
        self.end_line();
        self.position = position;
        if self.line_markers {
            let file = quote(self.cx.sources.exact_file_name(position.file));
            let system = if position.is_system { " 3 4" } else { "" };
            _ = write!(self.out, "# {} ", position.line);
            self.out.extend(file);
            _ = writeln!(self.out, "{flag}{system}");
        }
    }

    /// Starts the line of `location`, and returns its column.
    fn start_line(&mut self, location: Location) -> u32 {
        self.end_line();
        let Some(wanted) = self.cx.sources.position(location) else {
            return 1;
        };
        let current = self.position;
        let gap = wanted.line.wrapping_sub(current.line);
        if (wanted.file, wanted.is_system) != (current.file, current.is_system) || gap > LONGEST_GAP
        {
            self.marker(wanted, "");
        } else if self.line_markers {
            self.out.extend((0..gap).map(|_| b'\n'));
        }
        self.position = wanted;
        wanted.column
    }

    fn event(&mut self, event: &Event) {
        let sources = &self.cx.sources;
        match event {
            Event::Enter(include, file) => {
                self.start_line(*include);
                if let Some(position) = sources.position(*file) {
                    self.marker(
                        Position {
                            line: 1,
                            ..position
                        },
                        " 1",
                    );
                }
            }
            Event::Return(location) => {
                if let Some(mut position) = sources.position(*location) {
                    position.line += u32::from(position.column > 1);
                    self.marker(position, " 2");
                }
            }
            Event::Call(location) => self.call = Some(*location),
            Event::Directive(location, text) => {
                self.start_line(*location);
                self.out.extend(text);
                self.end_line();
            }
        }
    }

    fn token(&mut self, previous: Option<Token>, token: Token) {
        match previous.filter(|_| !token.has(Token::STARTS_LINE)) {
            None => {
                let call = self.call.take();
                let column = self.start_line(call.unwrap_or(token.location));
                // A `#` in the first column would be taken for a directive.
                let is_made_hash = token.kind == TokenKind::Hash
                    && (call.is_some() || token.location.is_in_macro());
                let is_spaced = call.is_some() && token.has(Token::SPACED);
                let indent = (column - 1)
                    .min(256)
                    .max((is_made_hash || is_spaced).into());
                self.out.extend((0..indent).map(|_| b' '));
            }
            Some(previous) if token.has(Token::SPACED) || self.would_merge(previous, token) => {
                self.out.push(b' ');
            }
            Some(_) => {}
        }
        match token.kind {
            TokenKind::Embedded => self.numbers(token.embedded(&self.cx.names)),
            _ => self.out.extend(self.cx.names.bytes(token.name)),
        }
    }

    fn numbers(&mut self, octets: &[u8]) {
        for octet in octets {
            _ = write!(self.out, "{octet},");
            if self.is_full() {
                return;
            }
        }
        self.out.pop();
    }

    /// Whether the tokens might lex differently with nothing between them.
    fn would_merge(&self, left: Token, right: Token) -> bool {
        let (before, after) = (
            self.cx.names.bytes(left.name),
            self.cx.names.bytes(right.name),
        );
        if right.location.is_just_after(left.location, before.len()) {
            return false;
        }
        let in_word =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 128..);
        let (last, next) = (before[before.len() - 1], after[0]);
        match left.kind {
            TokenKind::Identifier if b"\"'".contains(&next) => {
                matches!(before, b"L" | b"u" | b"U" | b"u8")
            }
            TokenKind::Identifier => in_word(next),
            TokenKind::Number if b"+-".contains(&next) => b"eEpP".contains(&last),
            TokenKind::Number => in_word(next) || b".'".contains(&next),
            TokenKind::Dot => next == b'.' || next.is_ascii_digit(),
            TokenKind::String | TokenKind::Character | TokenKind::Other => false,
            _ => {
                let followers: &[u8] = match last {
                    b'+' => b"+=",
                    b'-' => b"-=>",
                    b'/' => b"/*=",
                    b'%' => b":>=",
                    b'<' => b"<=:%",
                    b'>' => b">=",
                    b'&' => b"&=",
                    b'|' => b"|=",
                    b':' => b":>%",
                    b'#' => b"#",
                    b'*' | b'^' | b'!' | b'=' => b"=",
                    _ => b"",
                };
                followers.contains(&next)
            }
        }
    }
}
