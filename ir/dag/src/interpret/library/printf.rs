//! The conversions of `printf`, with glibc's choices where C leaves one. Floats print exactly.

use crate::Type;
use crate::float::{Class, Decimal, Float};
use crate::interpret::frame::Arguments;
use crate::interpret::memory::{Memory, Unit};
use crate::interpret::{Flow, unsupported};

const MOST_WIDTH: usize = 1 << 24;

/// The flags, width and precision of one conversion.
#[derive(Default)]
struct Style {
    left: bool,
    zeros: bool,
    alternate: bool,
    /// What stands before a number that is not negative.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
}

struct Formatter<'m, 'a> {
    memory: &'m mut Memory<'a>,
    args: Arguments,
    /// The rest of the format.
    rest: &'m [Unit],
    text: Vec<Unit>,
}

pub(super) fn format(memory: &mut Memory, format: u64, args: Arguments) -> Flow<Vec<Unit>> {
    let mut formatter = Formatter {
        rest: &memory.string(format)?,
        memory,
        args,
        text: Vec::new(),
    };
    while let Some(&unit) = formatter.rest.split_off_first() {
        match unit == Unit::from(b'%') {
            true => formatter.conversion()?,
            false => formatter.text.push(unit),
        }
    }
    Ok(formatter.text)
}

fn units(text: &str) -> Vec<Unit> {
    text.bytes().map(Unit::from).collect()
}

impl Formatter<'_, '_> {
    /// Passes the next character of the format, if it is one of those.
    fn accept(&mut self, choices: &str) -> Option<char> {
        let next = char::from_u32(*self.rest.first()?).filter(|&next| choices.contains(next))?;
        self.rest = &self.rest[1..];
        Some(next)
    }

    /// The next argument, which was promoted from that type.
    fn integer(&mut self, ty: Type) -> Flow<u128> {
        Ok(self
            .args
            .take(self.memory, ty.max(self.memory.layout.int))?
            & ty.mask())
    }

    fn amount(&mut self) -> Flow<i64> {
        let mut amount: i64 = 0;
        if self.accept("*").is_some() {
            let int = self.memory.layout.int;
            amount = int.signed(self.integer(int)?) as i64;
        }
        while let Some(digit) = self.accept("0123456789") {
            amount = amount
                .saturating_mul(10)
                .saturating_add(digit as i64 - '0' as i64);
        }
        Ok(amount)
    }

    fn style(&mut self) -> Flow<Style> {
        let mut style = Style::default();
        while let Some(flag) = self.accept("-+ #0'") {
            match flag {
                '-' => style.left = true,
                '+' => style.plus = "+",
                ' ' if style.plus.is_empty() => style.plus = " ",
                '#' => style.alternate = true,
                '0' => style.zeros = true,
                _ => {}
            }
        }
        let width = self.amount()?;
        style.left |= width < 0;
        style.width = width.unsigned_abs() as usize;
        if self.accept(".").is_some() {
            style.precision = usize::try_from(self.amount()?).ok();
        }
        Ok(style)
    }

    /// The integer type that the length modifier names, and its first letter.
    fn length(&mut self) -> (Type, Option<char>) {
        let layout = self.memory.layout;
        let letter = self.accept("hlLqjzt");
        let ty = match letter {
            None => layout.int,
            Some('h') => self.accept("h").map_or(layout.short, |_| layout.byte),
            Some('l') => self.accept("l").map_or(layout.long, |_| layout.long_long),
            Some('z' | 't') => layout.int_type(layout.size),
            Some(_) => layout.long_long,
        };
        (ty, letter)
    }

    fn conversion(&mut self) -> Flow<()> {
        let layout = self.memory.layout;
        let mut style = self.style()?;
        let (ty, modifier) = self.length();
        let Some(letter) = self.accept("%diuoxXbBpcsnfFeEgGaA") else {
            let letter = self.rest.first().and_then(|&unit| char::from_u32(unit));
            return unsupported(format!(
                "`printf` has no conversion {:?}",
                letter.unwrap_or('\0')
            ));
        };
        let digits = style.precision.filter(|_| letter != 's');
        if style.width.max(digits.unwrap_or(0)) > MOST_WIDTH {
            return unsupported("a field of `printf` is too wide");
        }
        let (prefix, body) = match letter {
            '%' => {
                self.text.extend(units("%"));
                return Ok(());
            }
            'n' => {
                let address = self.args.take(self.memory, layout.pointer)? as u64;
                return self.memory.store(address, ty, self.text.len() as u128);
            }
            'c' | 's' => {
                style.zeros = false;
                (
                    String::new(),
                    self.characters(letter, modifier == Some('l'), style.precision)?,
                )
            }
            'p' => match self.args.take(self.memory, layout.pointer)? {
                0 => (String::new(), units("(nil)")),
                address => ("0x".into(), units(&format!("{address:x}"))),
            },
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' | 'b' | 'B' => {
                integer(self.integer(ty)?, ty, letter, &mut style)
            }
            _ => {
                let ty = if modifier == Some('L') {
                    layout.long_double
                } else {
                    layout.double
                };
                let format = layout.float_format(ty).expect("a float type");
                let value = Float::from_bits(format, self.args.take(self.memory, ty)?);
                float(value, letter, &mut style)
            }
        };
        let missing = style.width.saturating_sub(prefix.len() + body.len());
        let padding =
            |fill: &str, wanted: bool| units(&fill.repeat(if wanted { missing } else { 0 }));
        self.text.extend(padding(" ", !style.left && !style.zeros));
        self.text.extend(units(&prefix));
        self.text.extend(padding("0", !style.left && style.zeros));
        self.text.extend(body);
        self.text.extend(padding(" ", style.left));
        Ok(())
    }

    /// The text of `%c` or `%s`. Wide characters become UTF-8.
    fn characters(&mut self, letter: char, wide: bool, limit: Option<usize>) -> Flow<Vec<Unit>> {
        let layout = self.memory.layout;
        let wchar = layout.int_type(layout.wchar);
        let encode = |code: u128| {
            let c = char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            units(c.encode_utf8(&mut [0; 4]))
        };
        if letter == 'c' {
            return Ok(match wide {
                true => encode(self.integer(wchar)?),
                false => vec![self.integer(layout.byte)? as Unit],
            });
        }
        let mut address = self.args.take(self.memory, layout.pointer)? as u64;
        let limit = limit.unwrap_or(usize::MAX);
        if address == 0 {
            return Ok(units(if limit < 6 { "" } else { "(null)" }));
        } else if !wide {
            return self.memory.bounded_string(address, limit as u64);
        }
        let mut text = Vec::new();
        while text.len() < limit {
            let next = encode(self.memory.load(address, wchar)?);
            if next == [0] || text.len() + next.len() > limit {
                break;
            }
            text.extend(next);
            address += layout.width_of(wchar);
        }
        Ok(text)
    }
}

/// The sign or radix mark of an integer, and its digits.
fn integer(bits: u128, ty: Type, letter: char, style: &mut Style) -> (String, Vec<Unit>) {
    let mut digits = match letter {
        _ if bits == 0 => String::new(),
        'd' | 'i' => ty.signed(bits).unsigned_abs().to_string(),
        'u' => bits.to_string(),
        'o' => format!("{bits:o}"),
        'x' => format!("{bits:x}"),
        'X' => format!("{bits:X}"),
        _ => format!("{bits:b}"),
    };
    style.zeros &= style.precision.is_none();
    let missing = style.precision.unwrap_or(1).saturating_sub(digits.len());
    digits.insert_str(
        0,
        &"0".repeat(missing.max((style.alternate && letter == 'o').into())),
    );
    let prefix = match letter {
        'd' | 'i' if ty.signed(bits) < 0 => "-".into(),
        'd' | 'i' => style.plus.into(),
        'x' | 'X' | 'b' | 'B' if style.alternate && bits != 0 => format!("0{letter}"),
        _ => String::new(),
    };
    (prefix, units(&digits))
}

/// The sign and radix mark of a float, and the rest of it.
fn float(value: Float, letter: char, style: &mut Style) -> (String, Vec<Unit>) {
    let mut prefix = String::from(if value.is_negative() { "-" } else { style.plus });
    let precision = style.precision.unwrap_or(6) as i64;
    let mut body = match (Decimal::of(value), letter.to_ascii_lowercase()) {
        (None, _) => {
            style.zeros = false;
            String::from(if value.class() == Class::Nan {
                "nan"
            } else {
                "inf"
            })
        }
        (Some(_), 'a') => {
            prefix.push_str("0x");
            hexadecimal(value, style)
        }
        (Some(exact), 'f') => positional(
            &exact.rounded(i64::from(exact.point) + precision),
            precision,
            style,
        ),
        (Some(exact), 'e') => scientific(&exact.rounded(precision + 1), precision, style),
        (Some(exact), _) => {
            let significant = precision.max(1);
            let number = exact.rounded(significant);
            let shown = if style.alternate {
                significant
            } else {
                number.digits.len() as i64
            };
            match i64::from(number.point) {
                point if (-3..=significant).contains(&point) => {
                    positional(&number, shown - point, style)
                }
                _ => scientific(&number, shown - 1, style),
            }
        }
    };
    if letter.is_ascii_uppercase() {
        prefix.make_ascii_uppercase();
        body.make_ascii_uppercase();
    }
    (prefix, units(&body))
}

/// The digits before position `point`, a point, and `fraction` more digits.
fn digits_around(number: &Decimal, point: i64, fraction: i64, style: &Style) -> String {
    let digit = |position| char::from(number.digit(position));
    let mark = (fraction > 0 || style.alternate).then_some('.');
    let whole = ((point - 1).min(0)..point).map(digit);
    whole
        .chain(mark)
        .chain((point..point + fraction).map(digit))
        .collect()
}

fn positional(number: &Decimal, fraction: i64, style: &Style) -> String {
    digits_around(number, number.point.into(), fraction, style)
}

fn scientific(number: &Decimal, fraction: i64, style: &Style) -> String {
    format!(
        "{}e{:+03}",
        digits_around(number, 1, fraction, style),
        number.point - 1
    )
}

fn hexadecimal(value: Float, style: &Style) -> String {
    let format = value.format();
    let (mut significand, low) = value.magnitude().expect("a finite value");
    // The first digit holds one bit, but four of an extended format.
    let leading = if format.ty() == Type::F80 { 4 } else { 1 };
    let mut places = (format.precision() - leading).div_ceil(4) as usize;
    let mut exponent = 0;
    if significand != 0 {
        let top = (low + significand.ilog2() as i32 + 1).max(format.min_exponent());
        exponent = top - leading as i32;
        significand <<= low - exponent + 4 * places as i32;
    }
    let exact = places.saturating_sub(significand.trailing_zeros() as usize / 4);
    let wanted = style.precision.unwrap_or(exact);
    if wanted < places {
        let dropped = 4 * (places - wanted);
        let to_even = (significand >> dropped) & 1;
        significand = (significand + (1 << (dropped - 1)) - 1 + to_even) >> dropped;
        places = wanted;
    }
    if significand >> (4 * places) > 0xf {
        (significand, exponent) = (significand >> 4, exponent + 4);
    }
    let digits = format!("{significand:0width$x}", width = places + 1);
    let mark = if wanted > 0 || style.alternate {
        "."
    } else {
        ""
    };
    let zeros = "0".repeat(wanted - places);
    format!("{}{mark}{}{zeros}p{exponent:+}", &digits[..1], &digits[1..])
}
