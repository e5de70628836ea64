//! `<ctype.h>` in the C locale, with the tables that glibc's macros index.

use super::{Call, Entry, signed};
use crate::interpret::{Flow, Interpreter};
use crate::{Endian, Type};

/// The classes, in the order of glibc's bits.
const CLASSES: [fn(&u8) -> bool; 12] = [
    u8::is_ascii_uppercase,
    u8::is_ascii_lowercase,
    u8::is_ascii_alphabetic,
    u8::is_ascii_digit,
    u8::is_ascii_hexdigit,
    is_space,
    |c| (b' '..=b'~').contains(c),
    u8::is_ascii_graphic,
    |c| matches!(c, b' ' | b'\t'),
    u8::is_ascii_control,
    u8::is_ascii_punctuation,
    u8::is_ascii_alphanumeric,
];

pub(super) fn is_space(c: &u8) -> bool {
    matches!(c, b' ' | b'\t'..=b'\r')
}

pub(super) fn named(name: &str) -> Option<Entry> {
    Some(match name {
        "isupper" => (1, test::<0>),
        "islower" => (1, test::<1>),
        "isalpha" => (1, test::<2>),
        "isdigit" => (1, test::<3>),
        "isxdigit" => (1, test::<4>),
        "isspace" => (1, test::<5>),
        "isprint" => (1, test::<6>),
        "isgraph" => (1, test::<7>),
        "isblank" => (1, test::<8>),
        "iscntrl" => (1, test::<9>),
        "ispunct" => (1, test::<10>),
        "isalnum" => (1, test::<11>),
        "isascii" => (1, |_, c| Ok((c.args[0] < 128).into())),
        "toascii" => (1, |_, c| Ok(c.args[0] & 127)),
        "tolower" => (1, |_, c| signed(convert(c.int(0), u8::to_ascii_lowercase))),
        "toupper" => (1, |_, c| signed(convert(c.int(0), u8::to_ascii_uppercase))),
        "__ctype_b_loc" => (0, |m, _| {
            let endian = m.layout.endian;
            table(m, 0, Type::I16, |code| classes(code, endian).into())
        }),
        "__ctype_tolower_loc" => (0, |m, _| {
            table(m, 1, Type::I32, |code| {
                convert(code, u8::to_ascii_lowercase)
            })
        }),
        "__ctype_toupper_loc" => (0, |m, _| {
            table(m, 2, Type::I32, |code| {
                convert(code, u8::to_ascii_uppercase)
            })
        }),
        _ => return None,
    })
}

fn test<const CLASS: usize>(_: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    Ok(u8::try_from(call.int(0))
        .is_ok_and(|c| CLASSES[CLASS](&c))
        .into())
}

fn convert(code: i64, change: fn(&u8) -> u8) -> i64 {
    u8::try_from(code).map_or(code, |c| change(&c).into())
}

/// glibc keeps a character's classes most significant octet first on every machine.
fn classes(code: i64, endian: Endian) -> u16 {
    let has = |bit: &usize| u8::try_from(code).is_ok_and(|c| CLASSES[*bit](&c));
    let bits: u16 = (0..CLASSES.len()).filter(has).map(|bit| 1 << bit).sum();
    match endian {
        Endian::Big => bits,
        Endian::Little => bits.swap_bytes(),
    }
}

/// The address of a variable that points to entry 0 of a table from -128 to 255.
fn table(m: &mut Interpreter, number: usize, ty: Type, entry: impl Fn(i64) -> i64) -> Flow<u128> {
    if let Some(variable) = m.library.tables[number] {
        return Ok(variable.into());
    }
    let width = m.layout.width_of(ty);
    let start = m.memory.allocate_static(384 * width)?;
    for (n, code) in (0..).zip(-128..256) {
        m.memory.store(start + n * width, ty, entry(code) as u128)?;
    }
    let variable = m
        .memory
        .allocate_static(m.layout.width_of(m.layout.pointer))?;
    m.memory.store_pointer(variable, start + 128 * width)?;
    m.library.tables[number] = Some(variable);
    Ok(variable.into())
}
