//! Conversions between tokens and text: spelling a list of tokens, and making and reading the plain
//! string literals of `#`, `__FILE__`, `#line` and pragmas.

use crate::token::{Names, Token, TokenKind};

/// Appends the tokens, with one space wherever there was any between them.
pub(super) fn spell(tokens: &[Token], names: &Names, out: &mut Vec<u8>) {
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && token.has(Token::SPACING) {
            out.push(b' ');
        }
        out.extend_from_slice(names.bytes(token.name));
    }
}

/// The string literal that the `#` operator makes.
pub(super) fn stringize(tokens: &[Token], names: &Names) -> Vec<u8> {
    let mut out = vec![b'"'];
    for token in tokens.iter().filter(|token| token.kind != TokenKind::End) {
        if out.len() > 1 && token.has(Token::SPACING) {
            out.push(b' ');
        }
        let is_literal = matches!(token.kind, TokenKind::String | TokenKind::Character);
        for &byte in names.bytes(token.name) {
            if byte == b'"' || (is_literal && byte == b'\\') {
                out.push(b'\\');
            }
            out.push(byte);
        }
    }
    // A last lone backslash would swallow the closing quote.
    if out.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
        out.pop();
    }
    out.push(b'"');
    out
}

/// A string literal whose value is `text`.
pub(super) fn quote(text: &[u8]) -> Vec<u8> {
    let mut out = vec![b'"'];
    for &byte in text {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            _ if byte.is_ascii_control() => out.extend(format!("\\{byte:03o}").bytes()),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
    out
}

/// What stands between a literal's quotes.
pub(super) fn contents(literal: &[u8]) -> &[u8] {
    let open = literal.iter().position(|byte| b"\"'".contains(byte));
    &literal[open.map_or(0, |open| open + 1)..literal.len() - 1]
}

/// Undoes `#`: removes the quotes, and the backslashes before quotes and backslashes.
pub(super) fn destringize(literal: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut rest = contents(literal);
    while let [b'\\', byte @ (b'"' | b'\\'), after @ ..] | [byte, after @ ..] = rest {
        out.push(*byte);
        rest = after;
    }
    out
}

/// The values of a literal's characters: bytes of UTF-8, or code points if it `is_wide`.
pub(super) fn unescape(literal: &[u8], is_wide: bool) -> Vec<u32> {
    let mut values = Vec::new();
    let mut rest = contents(literal);
    let push_text = |values: &mut Vec<u32>, text: &[u8]| match std::str::from_utf8(text) {
        Ok(text) if is_wide => values.extend(text.chars().map(u32::from)),
        _ => values.extend(text.iter().map(|&byte| u32::from(byte))),
    };
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        push_text(&mut values, &rest[..backslash]);
        let letter = rest[backslash + 1];
        rest = &rest[backslash + if matches!(letter, b'0'..=b'7') { 1 } else { 2 }..];
        match letter {
            b'0'..=b'7' => values.push(take_digits(&mut rest, 8, 3)),
            b'x' => values.push(take_digits(&mut rest, 16, usize::MAX)),
            b'u' | b'U' => {
                let code = take_digits(&mut rest, 16, if letter == b'u' { 4 } else { 8 });
                let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                push_text(&mut values, character.to_string().as_bytes());
            }
            _ => {
                let index = memchr::memchr(letter, b"abeEfnrtv");
                let byte = index.map_or(letter, |i| b"\x07\x08\x1b\x1b\x0c\n\r\t\x0b"[i]);
                values.push(byte.into());
            }
        }
    }
    push_text(&mut values, rest);
    values
}

/// The value of a narrow string literal.
pub(super) fn string_bytes(literal: &[u8]) -> Vec<u8> {
    unescape(literal, false).iter().map(|&v| v as u8).collect()
}

/// The same, as text.
pub(super) fn string_value(literal: &[u8]) -> String {
    String::from_utf8_lossy(&string_bytes(literal)).into_owned()
}

fn take_digits(text: &mut &[u8], radix: u32, most: usize) -> u32 {
    let digits = text.iter().take(most);
    let digits = digits.map_while(|&byte| (byte as char).to_digit(radix));
    let (count, value) = digits.fold((0, 0u32), |(count, value), digit| {
        (count + 1, value.wrapping_mul(radix) | digit)
    });
    *text = &text[count..];
    value
}
