//! Turns a file's octets into tokens, and gives the parser a cursor over them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use smallvec::SmallVec;

use super::ParseError;
use super::words::Word;
use crate::Type;

/// A fault at an offset in the decoded text.
pub(super) struct Error {
    offset: usize,
    message: String,
}

pub(super) type Result<T> = std::result::Result<T, Error>;

pub(super) fn fail<T>(offset: usize, message: impl Into<String>) -> Result<T> {
    let message = message.into();
    Err(Error { offset, message })
}

impl Error {
    pub fn locate(self, text: &[u8]) -> ParseError {
        let (mut line, mut column) = (1u32, 1u32);
        for (n, &octet) in text[..self.offset].iter().enumerate() {
            if octet == b'\n' || (octet == b'\r' && text.get(n + 1) != Some(&b'\n')) {
                (line, column) = (line.saturating_add(1), 1);
            } else if octet & 0xc0 != 0x80 {
                column = column.saturating_add(1);
            }
        }
        let message = self.message;
        ParseError {
            line,
            column,
            message,
        }
    }
}

/// Drops a byte order mark, and turns UTF-16 into UTF-8.
pub(super) fn decode(file: &[u8]) -> std::result::Result<Cow<'_, [u8]>, ParseError> {
    let refuse = |message: &str, before: &[u8]| {
        let (offset, message) = (before.len(), message.into());
        Err(Error { offset, message }.locate(before))
    };
    let unit: fn([u8; 2]) -> u16 = match file {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("this file is in UTF-32; save it as UTF-8", &[]);
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => {
            return Ok(file
                .strip_prefix("\u{feff}".as_bytes())
                .unwrap_or(file)
                .into());
        }
    };
    let (pairs, odd) = file.as_chunks();
    let units = pairs.iter().map(|&pair| unit(pair));
    let mut text = String::new();
    for decoded in char::decode_utf16(units.skip_while(|&unit| unit == 0xfeff)) {
        match decoded {
            Ok(c) => text.push(c),
            Err(_) => return refuse("this is not valid UTF-16", text.as_bytes()),
        }
    }
    match odd {
        [] => Ok(text.into_bytes().into()),
        _ => refuse("this UTF-16 text ends within a character", text.as_bytes()),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Word(&'a str),
    /// Anything that starts with a digit.
    Number(&'a str),
    Quoted(Vec<u8>),
    /// `@name`
    Symbol(Cow<'a, str>),
    /// `%name`
    Value(&'a str),
    /// `$name`
    Slot(&'a str),
    Mark(&'static str),
    Newline,
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Number(text) => write!(f, "`{text}`"),
            Token::Mark(mark) => write!(f, "`{mark}`"),
            Token::Quoted(_) => f.write_str("a string"),
            Token::Symbol(name) => write!(f, "`@{}`", name.escape_debug()),
            Token::Value(name) => write!(f, "`%{name}`"),
            Token::Slot(name) => write!(f, "`${name}`"),
            Token::Newline => f.write_str("the end of the line"),
            Token::End => f.write_str("the end of the file"),
        }
    }
}

const MARKS: &[&str] = &[
    "...", "..", "->", "(", ")", "{", "}", ",", ":", "=", "+", "-",
];

/// Whether a name with this octet needs no quotes.
pub(super) fn is_name_octet(octet: u8) -> bool {
    octet.is_ascii_alphanumeric() || matches!(octet, b'_' | b'.')
}

/// A cursor over the tokens. A line goes on after a comma, and between parentheses.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a [u8],
    /// Where the text after `token` starts.
    rest: usize,
    parentheses: usize,
    /// The token at the cursor.
    pub token: Token<'a>,
    /// Where it starts.
    pub offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Result<Self> {
        let mut lexer = Self {
            text,
            rest: 0,
            parentheses: 0,
            token: Token::Newline,
            offset: 0,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Moves past the token at the cursor, and returns it.
    pub fn advance(&mut self) -> Result<Token<'a>> {
        let joins = self.parentheses > 0 || matches!(self.token, Token::Newline | Token::Mark(","));
        let next = loop {
            self.offset = self.rest;
            match self.text.get(self.rest) {
                None => break Token::End,
                Some(b' ' | b'\t' | 0x0b | 0x0c) => self.rest += 1,
                Some(b'#') => self.skip(|octet| !matches!(octet, b'\n' | b'\r')),
                Some(b'\n' | b'\r') => {
                    self.rest += 1;
                    if !joins {
                        break Token::Newline;
                    }
                }
                Some(&first) => break self.scan(first)?,
            }
        };
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn skip(&mut self, passes: impl Fn(u8) -> bool) {
        self.rest += self.text[self.rest..]
            .iter()
            .take_while(|&&octet| passes(octet))
            .count();
    }

    fn since(&self, start: usize) -> &'a str {
        str::from_utf8(&self.text[start..self.rest]).expect("only ASCII was passed")
    }

    fn scan(&mut self, first: u8) -> Result<Token<'a>> {
        let rest = &self.text[self.rest..];
        Ok(match first {
            b'0'..=b'9' => Token::Number(self.scan_number()),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => Token::Word(self.scan_name(0)?),
            b'"' => Token::Quoted(self.scan_quoted()?),
            b'@' if rest.get(1) == Some(&b'"') => {
                self.rest += 1;
                let name = self.scan_quoted()?;
                Token::Symbol(unicode(name, self.offset)?.into())
            }
            b'@' => Token::Symbol(self.scan_name(1)?.into()),
            b'%' => Token::Value(self.scan_name(1)?),
            b'$' => Token::Slot(self.scan_name(1)?),
            _ => {
                let Some(&mark) = MARKS.iter().find(|mark| rest.starts_with(mark.as_bytes()))
                else {
                    return fail(self.offset, stray(rest));
                };
                self.rest += mark.len();
                self.parentheses += usize::from(mark == "(");
                self.parentheses = self.parentheses.saturating_sub(usize::from(mark == ")"));
                Token::Mark(mark)
            }
        })
    }

    fn scan_name(&mut self, sigil: usize) -> Result<&'a str> {
        self.rest += sigil;
        self.skip(is_name_octet);
        match self.since(self.offset + sigil) {
            "" => fail(self.rest, "expected a name"),
            name => Ok(name),
        }
    }

    fn scan_number(&mut self) -> &'a str {
        loop {
            self.rest += match self.text[self.rest..] {
                [b'.', b'.', ..] => break,
                [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
                [octet, ..] if is_name_octet(octet) => 1,
                _ => break,
            };
        }
        self.since(self.offset)
    }

    fn scan_quoted(&mut self) -> Result<Vec<u8>> {
        let digit = |octet: u8| char::from(octet).to_digit(16).unwrap_or(0) as u8;
        let mut octets = Vec::new();
        self.rest += 1;
        loop {
            let (octet, length) = match self.text[self.rest..] {
                [b'"', ..] => break,
                [] | [b'\n' | b'\r', ..] => return fail(self.offset, "this string does not end"),
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'0', ..] => (0, 2),
                [b'\\', octet @ (b'\\' | b'"'), ..] => (octet, 2),
                [b'\\', b'x', a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => {
                    (digit(a) << 4 | digit(b), 4)
                }
                [b'\\', ..] => {
                    return fail(self.rest, r#"the escapes are \n \t \0 \\ \" and \xHH"#);
                }
                [octet, ..] => (octet, 1),
            };
            octets.push(octet);
            self.rest += length;
        }
        self.rest += 1;
        Ok(octets)
    }

    /// The token after the one at the cursor.
    pub fn second(&self) -> Result<Token<'a>> {
        let mut ahead = self.clone();
        ahead.advance()?;
        Ok(ahead.token)
    }

    pub fn expected<T>(&self, what: impl fmt::Display) -> Result<T> {
        fail(
            self.offset,
            format!("expected {what}, found {}", self.token),
        )
    }

    /// Whether the cursor is at that mark or word.
    pub fn sees(&self, text: &str) -> bool {
        matches!(self.token, Token::Mark(found) | Token::Word(found) if found == text)
    }

    /// Moves past that mark or word, if it is at the cursor.
    pub fn accept(&mut self, text: &str) -> Result<bool> {
        let sees = self.sees(text);
        if sees {
            self.advance()?;
        }
        Ok(sees)
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        match self.accept(text)? {
            true => Ok(()),
            false => self.expected(format_args!("`{text}`")),
        }
    }

    /// Moves past the token at the cursor, if `read` makes something of it.
    pub fn maybe<T>(&mut self, read: impl FnOnce(&Token<'a>) -> Option<T>) -> Result<Option<T>> {
        let found = read(&self.token);
        if found.is_some() {
            self.advance()?;
        }
        Ok(found)
    }

    /// As [`maybe`](Self::maybe), but any other token is a fault.
    pub fn take<T>(&mut self, what: &str, read: impl FnOnce(&Token<'a>) -> Option<T>) -> Result<T> {
        self.maybe(read)?.map_or_else(|| self.expected(what), Ok)
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.take(what, Token::word)
    }

    pub fn maybe_choice<T: Word>(&mut self) -> Result<Option<T>> {
        self.maybe(|token| T::from_word(token.word()?))
    }

    pub fn choice<T: Word>(&mut self) -> Result<T> {
        let refuse = |lexer: &Self| {
            let words = T::CHOICES.iter().copied().filter(|word| !word.is_empty());
            lexer.expected(format!("one of `{}`", Vec::from_iter(words).join("`, `")))
        };
        self.maybe_choice()?.map_or_else(|| refuse(self), Ok)
    }

    pub fn ty(&mut self) -> Result<Type> {
        self.take("a type", |token| scalar_type(token.word()?))
    }

    pub fn boolean(&mut self) -> Result<bool> {
        self.take("`true` or `false`", |token| {
            bool::from_str(token.word()?).ok()
        })
    }

    /// A number without a sign, which must fit `T`.
    pub fn count<T: TryFrom<u128>>(&mut self) -> Result<T> {
        let offset = self.offset;
        let number = self.take("a whole number", |token| match token {
            Token::Number(text) => whole_number(text),
            _ => None,
        })?;
        T::try_from(number).or_else(|_| fail(offset, "this number is too large"))
    }

    pub fn alignment(&mut self) -> Result<u32> {
        let offset = self.offset;
        match self.count::<u32>()? {
            align if align.is_power_of_two() => Ok(align),
            _ => fail(offset, "an alignment is a power of two"),
        }
    }

    /// The `+n` or `-n` that may follow an address.
    pub fn displacement(&mut self) -> Result<i64> {
        let offset = self.offset;
        let number = if self.accept("+")? {
            i128::from(self.count::<u64>()?)
        } else if self.accept("-")? {
            -i128::from(self.count::<u64>()?)
        } else {
            0
        };
        i64::try_from(number).or_else(|_| fail(offset, "this offset is too large"))
    }

    pub fn octets(&mut self) -> Result<Vec<u8>> {
        self.take("a string", |token| match token {
            Token::Quoted(octets) => Some(octets.clone()),
            _ => None,
        })
    }

    pub fn string(&mut self) -> Result<String> {
        let offset = self.offset;
        unicode(self.octets()?, offset)
    }

    /// Moves past the end of a line. A closing brace also ends one.
    pub fn end_line(&mut self) -> Result<()> {
        match self.token {
            Token::Newline => self.advance().map(drop),
            Token::End | Token::Mark("}") => Ok(()),
            _ => self.expected(Token::Newline),
        }
    }

    /// Moves past an opening brace, and the end of its line.
    pub fn open_brace(&mut self) -> Result<()> {
        self.expect("{")?;
        self.maybe(|token| (*token == Token::Newline).then_some(()))
            .map(drop)
    }

    /// Whether a list has another element, moving past the comma before it or the mark that
    /// closes the list. `count` elements have been read.
    pub fn goes_on(&mut self, count: usize, close: &str) -> Result<bool> {
        if count > 0 && !self.sees(close) && !self.accept(",")? {
            return self.expected(format_args!("`,` or `{close}`"));
        }
        Ok(!self.accept(close)?)
    }

    /// The `key=` before an attribute's value.
    pub fn key(&mut self, key: &str) -> Result<bool> {
        let found = self.accept(key)?;
        if found {
            self.expect("=")?;
        }
        Ok(found)
    }
}

impl<'a> Token<'a> {
    pub fn word(&self) -> Option<&'a str> {
        match self {
            Token::Word(word) => Some(word),
            _ => None,
        }
    }
}

/// The words that have started the attributes of one list.
#[derive(Default)]
pub(super) struct Given<'a>(SmallVec<[&'a str; 8]>);

impl<'a> Given<'a> {
    /// Notes the word at the cursor, which must be new.
    pub fn note(&mut self, lexer: &Lexer<'a>) -> Result<()> {
        match lexer.token.word() {
            Some(word) if self.0.contains(&word) => {
                return fail(lexer.offset, format!("`{word}` is given twice"));
            }
            word => self.0.extend(word),
        }
        Ok(())
    }
}

/// The message for text that starts no token. What cannot be seen goes by its number.
fn stray(rest: &[u8]) -> String {
    let first = rest.utf8_chunks().next();
    match first.and_then(|chunk| chunk.valid().chars().next()) {
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => format!("stray `{c}`"),
        Some(c) => format!("stray character U+{:04X}", u32::from(c)),
        None => format!("stray octet {:#04x}, which is not UTF-8", rest[0]),
    }
}

pub(super) fn scalar_type(name: &str) -> Option<Type> {
    Type::from_name(name).filter(|&ty| ty != Type::Void)
}

/// The value of a decimal or hexadecimal integer.
pub(super) fn whole_number(text: &str) -> Option<u128> {
    match text.strip_prefix("0x") {
        Some(digits) => u128::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn unicode(octets: Vec<u8>, offset: usize) -> Result<String> {
    String::from_utf8(octets)
        .or_else(|_| fail(offset, "only data can hold octets that are not UTF-8"))
}
