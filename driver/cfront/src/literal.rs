//! Reads the spellings of numbers, character constants and string literals.
//! Their types and values on the target are settled by semantic analysis.

use crate::types::FloatKind;

pub(crate) enum Number<'a> {
    Integer {
        value: u128,
        decimal: bool,
        unsigned: bool,
        longs: usize,
    },
    Floating {
        digits: &'a str,
        kind: FloatKind,
    },
}

/// Reads a preprocessing number that has no digit separators. Also tells whether it is imaginary.
pub(crate) fn number(text: &str) -> Result<(Number<'_>, bool), String> {
    let bytes = text.as_bytes();
    let (radix, start) = match bytes {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
        _ => (10, 0),
    };
    let skip = |from: usize, radix: u32| {
        from + bytes[from..]
            .iter()
            .take_while(|&&byte| char::from(byte).is_digit(radix))
            .count()
    };
    let mut end = skip(start, radix.max(10));
    let has_point = bytes.get(end) == Some(&b'.');
    if has_point {
        end = skip(end + 1, radix.max(10));
    }
    if end - start == usize::from(has_point) {
        return Err(format!("'{text}' has no digits"));
    }
    let marker = if radix == 16 { b'p' } else { b'e' };
    let has_exponent = bytes
        .get(end)
        .is_some_and(|byte| byte.eq_ignore_ascii_case(&marker));
    if has_exponent {
        let digits = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        end = skip(digits, 10);
        if end == digits {
            return Err("the exponent has no digits".into());
        }
    }
    let (suffix, imaginary) = without_imaginary_mark(&text[end..]);
    let invalid = |what| format!("invalid suffix '{}' on {what} constant", &text[end..]);
    if !has_point && !has_exponent {
        let radix = if radix == 10 && bytes[0] == b'0' {
            8
        } else {
            radix
        };
        let (unsigned, longs) = integer_suffix(&suffix).ok_or_else(|| invalid("an integer"))?;
        let value = integer_value(&text[start..end], radix)?;
        return Ok((
            Number::Integer {
                value,
                decimal: radix == 10,
                unsigned,
                longs,
            },
            imaginary,
        ));
    }
    if radix == 2 {
        return Err("a floating constant cannot be binary".into());
    } else if radix == 16 && !has_exponent {
        return Err("a hexadecimal floating constant needs an exponent".into());
    }
    let kind = match suffix.to_ascii_lowercase().as_str() {
        "f" | "f32" => FloatKind::Float,
        "" | "d" | "f64" | "f32x" => FloatKind::Double,
        "l" | "w" | "f64x" => FloatKind::LongDouble,
        "q" | "f128" => FloatKind::Float128,
        _ => return Err(invalid("a floating")),
    };
    Ok((
        Number::Floating {
            digits: &text[..end],
            kind,
        },
        imaginary,
    ))
}

fn without_imaginary_mark(suffix: &str) -> (String, bool) {
    match suffix.split_once(['i', 'I', 'j', 'J']) {
        Some((before, after)) => (format!("{before}{after}"), true),
        None => (suffix.into(), false),
    }
}

fn integer_suffix(suffix: &str) -> Option<(bool, usize)> {
    let signed = suffix
        .strip_prefix(['u', 'U'])
        .or(suffix.strip_suffix(['u', 'U']));
    let longs = signed.unwrap_or(suffix);
    matches!(longs, "" | "l" | "L" | "ll" | "LL").then_some((signed.is_some(), longs.len()))
}

fn integer_value(digits: &str, radix: u32) -> Result<u128, String> {
    digits
        .chars()
        .try_fold(0u128, |value, digit| match digit.to_digit(radix) {
            Some(digit) => Ok(value
                .saturating_mul(radix.into())
                .saturating_add(digit.into())),
            None => Err(format!(
                "invalid digit '{digit}' in a base-{radix} constant"
            )),
        })
}

/// What the prefix of a literal says.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

/// Splits a character constant or string literal into its prefix and what its quotes enclose.
pub(crate) fn quoted(spelling: &[u8]) -> (Encoding, &[u8]) {
    let (encoding, prefix) = match spelling {
        [b'u', b'8', ..] => (Encoding::Utf8, 2),
        [b'u', ..] => (Encoding::Utf16, 1),
        [b'U', ..] => (Encoding::Utf32, 1),
        [b'L', ..] => (Encoding::Wide, 1),
        _ => (Encoding::Plain, 0),
    };
    (encoding, &spelling[prefix + 1..spelling.len() - 1])
}

/// Something wrong in a literal.
pub(crate) enum Flaw {
    UnknownEscape(char),
    GnuEscape(char),
    OutOfRange,
    Invalid(&'static str),
}

/// How many warnings one literal gives, and at least how many errors.
const MOST_FLAWS: usize = 100;

/// Turns the text of literals into code units.
pub(crate) struct Decoder {
    /// Characters become UTF-8, UTF-16 or UTF-32 by this number.
    pub form: u32,
    /// The width of a code unit. It is more than `form` where `char` is wider than an octet.
    pub unit_bits: u32,
    pub units: Vec<u32>,
    pub flaws: Vec<Flaw>,
}

impl Decoder {
    pub fn decode(&mut self, mut text: &[u8]) {
        while let Some(backslash) = memchr::memchr(b'\\', text) {
            self.source_text(&text[..backslash]);
            text = self.escape(&text[backslash + 1..]);
        }
        self.source_text(text);
    }

    fn flaw(&mut self, flaw: Flaw) {
        // An error is never lost among warnings.
        if self.flaws.len() < MOST_FLAWS * (1 + usize::from(matches!(flaw, Flaw::Invalid(_)))) {
            self.flaws.push(flaw);
        }
    }

    /// Bytes that are not UTF-8 stand for themselves, which reads them as Latin-1.
    fn source_text(&mut self, text: &[u8]) {
        if self.form == 8 {
            return self.units.extend(text.iter().copied().map(u32::from));
        }
        for chunk in text.utf8_chunks() {
            chunk
                .valid()
                .chars()
                .for_each(|character| self.character(character));
            self.units
                .extend(chunk.invalid().iter().copied().map(u32::from));
        }
    }

    fn character(&mut self, character: char) {
        match self.form {
            8 => self
                .units
                .extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            16 => self.units.extend(
                character
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .copied()
                    .map(u32::from),
            ),
            _ => self.units.push(character.into()),
        }
    }

    /// Reads what follows a backslash, and gives the rest.
    fn escape<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        let Some((&first, rest)) = text.split_first() else {
            return text;
        };
        let simple = match first {
            b'0'..=b'7' => return self.numeric_escape(text, 8, 3),
            b'x' => return self.numeric_escape(rest, 16, usize::MAX),
            b'u' => return self.universal_character(rest, 4),
            b'U' => return self.universal_character(rest, 8),
            b'a' => 7,
            b'b' => 8,
            b't' => 9,
            b'n' => 10,
            b'v' => 11,
            b'f' => 12,
            b'r' => 13,
            b'e' | b'E' => 27,
            b'\\' | b'\'' | b'"' | b'?' | b'(' | b'[' | b'{' | b'%' => first,
            _ => {
                self.flaw(Flaw::UnknownEscape(first.into()));
                return text;
            }
        };
        if b"eE([{%".contains(&first) {
            self.flaw(Flaw::GnuEscape(first.into()));
        }
        self.units.push(simple.into());
        rest
    }

    fn numeric_escape<'t>(&mut self, text: &'t [u8], radix: u32, most: usize) -> &'t [u8] {
        let (value, length) = leading_digits(text, radix, most);
        if length == 0 {
            self.flaw(Flaw::Invalid("'\\x' has no hexadecimal digits"));
        } else if value >> self.unit_bits != 0 {
            self.flaw(Flaw::OutOfRange);
        }
        self.units
            .push((value & ((1 << self.unit_bits) - 1)) as u32);
        &text[length..]
    }

    fn universal_character<'t>(&mut self, text: &'t [u8], digits: usize) -> &'t [u8] {
        let (value, length) = leading_digits(text, 16, digits);
        match char::from_u32(value as u32) {
            _ if length < digits => self.flaw(Flaw::Invalid("incomplete universal character name")),
            Some(character @ ('$' | '@' | '`' | '\u{a0}'..)) => self.character(character),
            _ => self.flaw(Flaw::Invalid("invalid universal character name")),
        }
        &text[length..]
    }
}

/// The value and number of the digits that start `text`. An overflow sticks in the top bits.
fn leading_digits(text: &[u8], radix: u32, most: usize) -> (u64, usize) {
    let digits = text
        .iter()
        .take(most)
        .map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(value, length), digit| {
        let shifted = value << radix.ilog2() | value & (u64::MAX << 48);
        (shifted | u64::from(digit), length + 1)
    })
}
