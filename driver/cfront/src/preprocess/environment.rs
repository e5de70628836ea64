//! The state that directives and macro expansion share: the macros, the header search, and the
//! output that both add to.

use std::borrow::Cow;
use std::path::Path;
use std::time::SystemTime;

use burg_ir::DataLayout;

use super::builtin::BUILTINS;
use super::headers::{Found, HeaderName, Headers};
use super::lexer::Syntax;
use super::macros::Macros;
use super::print::Event;
use super::spell::spell;
use super::{Context, Options, Preprocessed, Purpose};
use crate::limits::{MAX_DIRECTIVE_TOKENS, MAX_TEXT_SIZE, MAX_TOKENS};
use crate::source::{FileId, Location};
use crate::token::{Name, Token, TokenKind};

/// How many times files may be entered or embedded.
const INCLUSION_LIMIT: usize = 1_000_000;
/// What keeping a directive costs, in bytes, besides its text.
const DIRECTIVE_SIZE: usize = 64;

pub(super) struct Environment<'a> {
    pub cx: &'a mut Context,
    pub options: &'a Options,
    pub layout: &'a DataLayout,
    pub syntax: Syntax,
    pub macros: Macros,
    pub headers: Headers,
    pub main_file: FileId,
    /// The files being read, the innermost last.
    pub open_files: Vec<Found>,
    /// The next value of `__COUNTER__`.
    pub counter: u64,
    /// The time that `__DATE__` and `__TIME__` tell.
    pub started: SystemTime,
    /// The word `defined`.
    pub defined: Name,
    pub output: Vec<Token>,
    /// What text output shows besides tokens, each with the number of tokens before it.
    pub events: Vec<(usize, Event)>,
    inclusions: usize,
    /// The bytes of all inclusions.
    included: usize,
    /// The bytes of the directives that are kept.
    kept: usize,
    is_stopped: bool,
}

impl<'a> Environment<'a> {
    pub fn new(
        cx: &'a mut Context,
        options: &'a Options,
        layout: &'a DataLayout,
        file_name: &Path,
    ) -> Self {
        let mut macros = Macros::new(&mut cx.names, options.is_assembly);
        for &(name, builtin) in BUILTINS {
            macros.define_builtin(cx.names.intern(name), builtin);
        }
        Environment {
            options,
            layout,
            syntax: Syntax {
                dialect: options.dialect,
                is_assembly: options.is_assembly,
            },
            macros,
            headers: Headers::new(options),
            main_file: cx.sources.file_id(file_name.as_os_str().as_encoded_bytes()),
            open_files: Vec::new(),
            counter: 0,
            started: SystemTime::now(),
            defined: cx.names.intern("defined"),
            output: Vec::new(),
            events: Vec::new(),
            inclusions: 0,
            included: 0,
            kept: 0,
            is_stopped: false,
            cx,
        }
    }

    pub fn finish(mut self, end: Token) -> Preprocessed {
        let last = self.output.last();
        self.output
            .push(last.map_or(end, |last| Token::end(last.location)));
        Preprocessed {
            tokens: self.output,
            dependencies: self.headers.dependencies,
            is_complete: !self.is_stopped,
            events: self.events,
            macros: self.macros,
        }
    }

    pub fn text(&self, token: Token) -> Cow<'_, str> {
        self.cx.names.text(token.name)
    }

    pub fn bytes(&self, token: Token) -> &[u8] {
        self.cx.names.bytes(token.name)
    }

    pub fn error(&mut self, location: Location, message: impl Into<String>) {
        if !self.is_stopped {
            self.cx.diagnostics.error(location, message);
            self.stop_if_full();
        }
    }

    /// Reads no more if no more errors would be shown.
    pub fn stop_if_full(&mut self) {
        self.is_stopped |= self.cx.diagnostics.is_full();
    }

    /// Reports an error after which nothing more is read.
    pub fn stop(&mut self, location: Location, message: impl Into<String>) {
        self.error(location, message);
        self.is_stopped = true;
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    /// Reports a directive that has too many tokens.
    pub fn reject_long_line(&mut self, at: Location) {
        self.stop(
            at,
            format!("the directive has more than {MAX_DIRECTIVE_TOKENS} tokens"),
        );
    }

    /// Counts one more inclusion, of so many bytes; false if that passes a limit.
    pub fn admit_inclusion(&mut self, bytes: usize, at: Location) -> bool {
        self.inclusions += 1;
        self.included += bytes;
        if self.inclusions > INCLUSION_LIMIT || self.included > MAX_TEXT_SIZE {
            let size = MAX_TEXT_SIZE >> 20;
            self.stop(
                at,
                format!("more than {INCLUSION_LIMIT} files or {size} MiB are included"),
            );
        }
        !self.is_stopped
    }

    /// Counts a directive that takes memory until the end; false if that passes the limit.
    pub fn admit_directive(&mut self, line: &[Token], at: Location) -> bool {
        let spelled = line.iter().map(|token| self.bytes(*token).len());
        self.kept += DIRECTIVE_SIZE + size_of_val(line) + spelled.sum::<usize>();
        if self.kept > MAX_TEXT_SIZE {
            let size = MAX_TEXT_SIZE >> 20;
            self.stop(at, format!("the directives take more than {size} MiB"));
        }
        !self.is_stopped
    }

    /// Adds a token to the result.
    #[inline]
    pub fn emit(&mut self, token: Token) {
        if token.kind == TokenKind::Other && self.options.purpose == Purpose::Parsing {
            self.reject_stray(token);
        } else if self.output.len() < MAX_TOKENS {
            self.output.push(token);
        } else {
            let message = format!("the translation unit has more than {MAX_TOKENS} tokens");
            self.stop(token.location, message);
        }
    }

    #[cold]
    fn reject_stray(&mut self, token: Token) {
        let bytes = self.bytes(token);
        if let Some(&quote) = bytes.iter().find(|byte| b"\"'".contains(byte)) {
            // The rest of the line is lost, so the parser could only add confusion.
            let message = format!("missing terminating {} character", quote as char);
            return self.stop(token.location, message);
        }
        let message = match str::from_utf8(bytes)
            .ok()
            .and_then(|text| text.chars().next())
        {
            Some(c) if c.is_ascii_graphic() => format!("stray '{}' in program", self.text(token)),
            Some(c) => format!("stray character U+{:04X} in program", c as u32),
            None => format!("stray byte 0x{:02X} in program: it is not UTF-8", bytes[0]),
        };
        self.error(token.location, message);
    }

    /// Records something for text output.
    pub fn record(&mut self, event: impl FnOnce(&Self) -> Event) {
        if self.options.purpose != Purpose::Parsing {
            self.events.push((self.output.len(), event(self)));
        }
    }

    /// Passes a directive on to text output.
    pub fn pass_on(&mut self, location: Location, directive: &str, operands: &[Token]) {
        self.record(|env| {
            let mut line = format!("#{directive} ").into_bytes();
            spell(operands, &env.cx.names, &mut line);
            Event::Directive(location, line)
        });
    }

    /// Takes a header's name off the front of `tokens`, or reports at `near` that there is none.
    pub fn header_name(&mut self, tokens: &mut &[Token], near: Location) -> Option<HeaderName> {
        let first = tokens.first().copied().unwrap_or(Token::end(near));
        let close = tokens.iter().position(|t| t.kind == TokenKind::Greater);
        let (name, length) = match (first.kind, self.bytes(first), close) {
            (TokenKind::String, [open @ (b'"' | b'<'), name @ .., _], _) => {
                (HeaderName::new(name, *open == b'<'), 1)
            }
            (TokenKind::Less, _, Some(close)) => {
                let mut name = Vec::new();
                spell(&tokens[1..close], &self.cx.names, &mut name);
                (HeaderName::new(&name, true), close + 1)
            }
            _ => {
                self.error(first.location, "expected \"FILENAME\" or <FILENAME>");
                return None;
            }
        };
        if name.path == Path::new("") {
            self.error(first.location, "the file name is empty");
            return None;
        }
        *tokens = &tokens[length..];
        Some(name)
    }

    pub fn current_file(&self) -> Found {
        *self.open_files.last().expect("the main file stays open")
    }

    /// Searches for a header from the current file. No search led to the main file, so there is
    /// none to go on with.
    pub fn find(&mut self, name: &HeaderName, is_next: bool, at: Location) -> Option<Found> {
        let is_next = is_next && self.open_files.len() > 1;
        let found = self.headers.find(name, self.current_file(), is_next);
        found.unwrap_or_else(|error| {
            self.stop(
                at,
                format!("cannot read '{}': {error}", name.path.display()),
            );
            None
        })
    }

    /// Searches for a file that the translation unit cannot do without.
    pub fn require(&mut self, name: HeaderName, is_next: bool, at: Location) -> Option<Found> {
        let found = self.find(&name, is_next, at);
        match found {
            Some(found) => self.headers.record_use(found),
            None if self.options.allows_missing_headers => {
                self.headers.dependencies.push(super::Dependency {
                    path: name.path,
                    is_system: name.is_angled || self.current_file().is_system,
                });
            }
            None => self.stop(at, format!("'{}' file not found", name.path.display())),
        }
        found
    }
}
