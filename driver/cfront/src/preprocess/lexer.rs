//! Cuts a [`Text`] into preprocessing tokens, and skips the lines of a false conditional without
//! making any.

use std::sync::Arc;

use super::{Context, Dialect, Standard};
use crate::limits::MAX_DIRECTIVE_TOKENS;
use crate::source::{Location, Text};
use crate::token::{Name, Token, TokenKind};

/// The lexical rules that vary with the language.
#[derive(Clone, Copy)]
pub(super) struct Syntax {
    pub dialect: Dialect,
    pub is_assembly: bool,
}

#[derive(Clone)]
pub(super) struct Lexer {
    text: Arc<Text>,
    start: Location,
    syntax: Syntax,
    at: usize,
    /// The spacing seen since the last token.
    flags: u8,
    unclosed_comment: Option<usize>,
    pub first_line_comment: Option<Location>,
    /// The comments that may hide code by mistake, and what is odd about each.
    doubtful_comments: Vec<(Location, &'static str)>,
}

const IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl Lexer {
    pub fn new(text: Arc<Text>, start: Location, syntax: Syntax) -> Lexer {
        Lexer {
            text,
            start,
            syntax,
            at: 0,
            flags: Token::STARTS_LINE,
            unclosed_comment: None,
            first_line_comment: None,
            doubtful_comments: Vec::new(),
        }
    }

    pub fn location(&self) -> Location {
        self.start.plus(self.at as u32)
    }

    /// A comment that ran into the end of the text.
    pub fn unclosed_comment(&self) -> Option<Location> {
        self.unclosed_comment.map(|at| self.start.plus(at as u32))
    }

    pub fn take_doubtful_comments(&mut self) -> Vec<(Location, &'static str)> {
        std::mem::take(&mut self.doubtful_comments)
    }

    /// The next token, or `End` at the end of the text.
    #[inline]
    pub fn next(&mut self, cx: &mut Context) -> Token {
        self.skip_blank_lines();
        self.token(cx)
    }

    /// The next token, or `End` at the end of the line, where the lexer then stays.
    #[inline]
    pub fn next_in_line(&mut self, cx: &mut Context) -> Token {
        self.skip_blanks();
        self.token(cx)
    }

    /// Appends the tokens of the rest of the line, and its `End`; false if it has too many, and
    /// some were left out.
    #[must_use]
    pub fn rest_of_line(&mut self, cx: &mut Context, tokens: &mut Vec<Token>) -> bool {
        while tokens.len() <= MAX_DIRECTIVE_TOKENS {
            let token = self.next_in_line(cx);
            tokens.push(token);
            if token.kind == TokenKind::End {
                return true;
            }
        }
        tokens.push(Token::end(self.location()));
        false
    }

    /// The first byte of the next token, on whatever line; a newline at the end of the text.
    pub fn peek(&mut self) -> u8 {
        self.skip_blank_lines();
        self.text.bytes[self.at]
    }

    /// Takes a `<name>` or `"name"` whose bytes have none of their usual meanings.
    pub fn header_name(&mut self, cx: &mut Context) -> Option<Token> {
        self.skip_blanks();
        let rest = &self.text.bytes[self.at..];
        let close = match rest[0] {
            b'<' => b'>',
            b'"' => b'"',
            _ => return None,
        };
        let last = 1 + memchr::memchr2(close, b'\n', &rest[1..])?;
        if rest[last] != close {
            return None;
        }
        let name = cx.names.intern_bytes(&rest[..=last]);
        Some(self.take(TokenKind::String, name, last + 1))
    }

    /// Moves to the end of the line, and returns the text passed over.
    pub fn skip_line(&mut self) -> &[u8] {
        let start = self.at;
        loop {
            let rest = &self.text.bytes[self.at..];
            let stop = rest.iter().position(|b| b"\n/\"'".contains(b));
            self.at += stop.expect("the text ends with a newline");
            let rest = &self.text.bytes[self.at..];
            match rest[0] {
                b'\n' => return &self.text.bytes[start..self.at],
                b'/' => {
                    let is_comment = self.skip_comment();
                    self.at += usize::from(!is_comment);
                }
                _ => self.at += quoted_length(rest).unwrap_or(1),
            }
        }
    }

    /// Moves past the `#` of the next directive; false if the text ends first.
    pub fn skip_to_directive(&mut self) -> bool {
        loop {
            self.skip_line();
            self.skip_blank_lines();
            self.at += match self.text.bytes[self.at..] {
                [b'#', ..] => 1,
                [b'%', b':', ..] => 2,
                [b'\n', ..] => return false,
                _ => continue,
            };
            return true;
        }
    }

    #[inline]
    fn skip_blank_lines(&mut self) {
        self.skip_blanks();
        while self.text.bytes[self.at] == b'\n' && self.at + 1 < self.text.bytes.len() {
            self.at += 1;
            self.flags = Token::STARTS_LINE;
            self.skip_blanks();
        }
    }

    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            let byte = self.text.bytes[self.at];
            match byte {
                b' ' | b'\t' | 0x0b | 0x0c | 0 => self.at += 1,
                b'/' if self.skip_comment() => {}
                _ => return,
            }
            self.flags |= Token::SPACED;
        }
    }

    /// At a slash: skips the comment that it opens, if it opens one.
    fn skip_comment(&mut self) -> bool {
        let rest = &self.text.bytes[self.at..];
        let Dialect { standard, gnu } = self.syntax.dialect;
        match rest {
            [_, b'*', body @ ..] => {
                let closes = |&slash: &usize| slash > 0 && body[slash - 1] == b'*';
                let opens =
                    |&slash: &usize| matches!(body[slash..], [_, b'*', next, ..] if next != b'/');
                let mut slashes = memchr::memchr_iter(b'/', body);
                let mut found = slashes.find(|slash| closes(slash) || opens(slash));
                if let Some(inner) = found.filter(|slash| !closes(slash)) {
                    let at = self.start.plus((self.at + 2 + inner) as u32);
                    self.doubtful_comments.push((at, "'/*' inside a comment"));
                    found = slashes.find(closes);
                }
                match found {
                    Some(slash) => self.at += slash + 3,
                    None => {
                        self.unclosed_comment = Some(self.at);
                        self.at = self.text.bytes.len() - 1;
                    }
                }
            }
            [_, b'/', b'*', ..] if standard == Standard::C89 && !gnu => return false,
            [_, b'/', ..] => {
                let end = self.at + line_length(rest);
                self.first_line_comment = self.first_line_comment.or(Some(self.location()));
                if self.text.is_spliced(self.at + 1, end) {
                    let problem = "this comment ends in a backslash, so it takes in the next line";
                    self.doubtful_comments.push((self.location(), problem));
                }
                self.at = end;
            }
            _ => return false,
        }
        true
    }

    #[inline]
    fn take(&mut self, kind: TokenKind, name: Name, length: usize) -> Token {
        let token = Token {
            kind,
            flags: std::mem::take(&mut self.flags),
            name,
            location: self.location(),
        };
        self.at += length;
        token
    }

    #[inline]
    fn token(&mut self, cx: &mut Context) -> Token {
        let rest = &self.text.bytes[self.at..];
        if rest[0] == b'\n' {
            return Token::end(self.location());
        }
        let (kind, name, length) = self.syntax.first_token(rest, cx);
        self.take(kind, name, length)
    }
}

impl Syntax {
    /// The kind, spelling and length of the token that starts `text`, which ends with a newline.
    #[inline]
    pub fn first_token(self, text: &[u8], cx: &mut Context) -> (TokenKind, Name, usize) {
        let (kind, length) = match text {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (TokenKind::Number, self.number(text)),
            [first, ..] if IN_WORD[*first as usize] => {
                let length = text.iter().take_while(|&&b| IN_WORD[b as usize]).count();
                match text[length] {
                    b'"' | b'\'' if self.is_prefix(&text[..length], text[length]) => {
                        self.literal(text, length)
                    }
                    b'$' | b'\\' | 128.. => return self.extended_word(text, cx),
                    _ => (TokenKind::Identifier, length),
                }
            }
            [b'"' | b'\'', ..] => self.literal(text, 0),
            [b'$' | b'\\' | 128.., ..] => return self.extended_word(text, cx),
            _ => match (digraph(text), punctuator(text)) {
                (Some(digraph), _) if !self.is_assembly => digraph,
                (_, Some((kind, length))) => return (kind, Name::of_punctuator(kind), length),
                _ => (TokenKind::Other, 1),
            },
        };
        (kind, cx.names.intern_bytes(&text[..length]), length)
    }

    fn number(self, text: &[u8]) -> usize {
        let Dialect { standard, gnu } = self.dialect;
        let separators = (gnu || standard >= Standard::C23) && !self.is_assembly;
        let mut length = 1;
        loop {
            length += match text[length..] {
                [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
                [b'\'', next, ..] if separators && IN_WORD[next as usize] => 2,
                [byte, ..] if byte == b'.' || IN_WORD[byte as usize] => 1,
                [b'$', ..] if !self.is_assembly => 1,
                [b'\\' | 128.., ..] => match first_character(&text[length..]) {
                    Some((character, size)) if is_extended_letter(character) => size,
                    _ => return length,
                },
                _ => return length,
            };
        }
    }

    fn is_prefix(self, word: &[u8], quote: u8) -> bool {
        let Dialect { standard, gnu } = self.dialect;
        let has_unicode = standard >= if gnu { Standard::C99 } else { Standard::C11 };
        match word {
            b"L" => true,
            b"u" | b"U" => has_unicode,
            b"u8" if quote == b'"' => has_unicode,
            b"u8" => standard >= Standard::C23,
            _ => false,
        }
    }

    fn literal(self, text: &[u8], prefix: usize) -> (TokenKind, usize) {
        match quoted_length(&text[prefix..]) {
            Some(length) if text[prefix] == b'"' => (TokenKind::String, prefix + length),
            Some(length) => (TokenKind::Character, prefix + length),
            None if self.is_assembly => (TokenKind::Other, prefix + 1),
            None => (TokenKind::Other, line_length(text)),
        }
    }

    /// An identifier with dollars, UTF-8 or universal character names; failing that, one character.
    #[cold]
    fn extended_word(self, text: &[u8], cx: &mut Context) -> (TokenKind, Name, usize) {
        let mut word = String::new();
        let mut length = 0;
        while let Some((character, size)) = first_character(&text[length..]) {
            let is_allowed = match character {
                '$' => !self.is_assembly,
                _ if character.is_ascii() => size == 1 && IN_WORD[character as usize],
                _ => is_extended_letter(character),
            };
            if !is_allowed {
                break;
            }
            word.push(character);
            length += size;
        }
        if length > 0 {
            return (TokenKind::Identifier, cx.names.intern(&word), length);
        }
        let length = first_character(text).map_or(1, |(_, size)| size);
        let name = cx.names.intern_bytes(&text[..length]);
        (TokenKind::Other, name, length)
    }
}

fn line_length(text: &[u8]) -> usize {
    memchr::memchr(b'\n', text).expect("the text ends with a newline")
}

/// The length of the literal whose quote starts `text`; `None` if its line ends first.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        match text[length] {
            b'\n' => return None,
            b'\\' if text[length + 1] != b'\n' => length += 2,
            byte if byte == text[0] => return Some(length + 1),
            _ => length += 1,
        }
    }
}

/// The character, in UTF-8 or as a universal character name, that starts `text`, and its length.
fn first_character(text: &[u8]) -> Option<(char, usize)> {
    let length = match text {
        [b'\\', b'u', ..] => 6,
        [b'\\', b'U', ..] => 10,
        _ => {
            let chunk = text[..text.len().min(4)].utf8_chunks().next()?;
            return chunk.valid().chars().next().map(|c| (c, c.len_utf8()));
        }
    };
    let mut digits = text.get(2..length)?.iter();
    let code = digits.try_fold(0, |code, &b| Some(code << 4 | (b as char).to_digit(16)?))?;
    Some((char::from_u32(code)?, length))
}

/// C11, annex D.1, less the characters that reorder or hide text.
fn is_extended_letter(character: char) -> bool {
    matches!(character as u32,
        0xa8 | 0xaa | 0xad | 0xaf | 0xb2..=0xb5 | 0xb7..=0xba | 0xbc..=0xbe | 0xc0..=0xd6
        | 0xd8..=0xf6 | 0xf8..=0x167f | 0x1681..=0x180d | 0x180f..=0x1fff | 0x200c..=0x200d
        | 0x203f..=0x2040 | 0x2054 | 0x2070..=0x218f | 0x2460..=0x24ff | 0x2776..=0x2793
        | 0x2c00..=0x2dff | 0x2e80..=0x2fff | 0x3004..=0x3007 | 0x3021..=0x302f | 0x3031..=0xd7ff
        | 0xf900..=0xfd3d | 0xfd40..=0xfdcf | 0xfdf0..=0xfe44 | 0xfe47..=0xfefe | 0xff00..=0xfffd
        | 0x10000..=0xefffd)
}

#[inline]
fn digraph(text: &[u8]) -> Option<(TokenKind, usize)> {
    Some(match text {
        [b'<', b':', ..] => (TokenKind::LeftBracket, 2),
        [b':', b'>', ..] => (TokenKind::RightBracket, 2),
        [b'<', b'%', ..] => (TokenKind::LeftBrace, 2),
        [b'%', b'>', ..] => (TokenKind::RightBrace, 2),
        [b'%', b':', b'%', b':', ..] => (TokenKind::HashHash, 4),
        [b'%', b':', ..] => (TokenKind::Hash, 2),
        _ => return None,
    })
}

#[inline]
fn punctuator(text: &[u8]) -> Option<(TokenKind, usize)> {
    use TokenKind::*;
    let or_assign = |length: usize, plain, assigning| match text[length] {
        b'=' => (assigning, length + 1),
        _ => (plain, length),
    };
    Some(match (text[0], text[1]) {
        (b'(', _) => (LeftParen, 1),
        (b')', _) => (RightParen, 1),
        (b'[', _) => (LeftBracket, 1),
        (b']', _) => (RightBracket, 1),
        (b'{', _) => (LeftBrace, 1),
        (b'}', _) => (RightBrace, 1),
        (b',', _) => (Comma, 1),
        (b';', _) => (Semicolon, 1),
        (b'?', _) => (Question, 1),
        (b'~', _) => (Tilde, 1),
        (b'.', b'.') if text[2] == b'.' => (Ellipsis, 3),
        (b'.', _) => (Dot, 1),
        (b':', b':') => (ColonColon, 2),
        (b':', _) => (Colon, 1),
        (b'#', b'#') => (HashHash, 2),
        (b'#', _) => (Hash, 1),
        (b'-', b'>') => (Arrow, 2),
        (b'+', b'+') => (PlusPlus, 2),
        (b'-', b'-') => (MinusMinus, 2),
        (b'&', b'&') => (AmpAmp, 2),
        (b'|', b'|') => (PipePipe, 2),
        (b'<', b'<') => or_assign(2, ShiftLeft, ShiftLeftEqual),
        (b'>', b'>') => or_assign(2, ShiftRight, ShiftRightEqual),
        (b'<', _) => or_assign(1, Less, LessEqual),
        (b'>', _) => or_assign(1, Greater, GreaterEqual),
        (b'=', _) => or_assign(1, Equal, EqualEqual),
        (b'!', _) => or_assign(1, Bang, BangEqual),
        (b'+', _) => or_assign(1, Plus, PlusEqual),
        (b'-', _) => or_assign(1, Minus, MinusEqual),
        (b'*', _) => or_assign(1, Star, StarEqual),
        (b'/', _) => or_assign(1, Slash, SlashEqual),
        (b'%', _) => or_assign(1, Percent, PercentEqual),
        (b'&', _) => or_assign(1, Amp, AmpEqual),
        (b'|', _) => or_assign(1, Pipe, PipeEqual),
        (b'^', _) => or_assign(1, Caret, CaretEqual),
        _ => return None,
    })
}
