//! `<stdlib.h>`, with `<setjmp.h>`, `<assert.h>` and `<errno.h>`.

use std::collections::VecDeque;

use super::ctype::is_space;
use super::{Call, ENOMEM, ERANGE, Entry, octets, signed};
use crate::float::Float;
use crate::interpret::{Flow, Interpreter, RunErrorKind, stop};
use crate::{Signature, Type};

pub(super) fn named(name: &str) -> Option<Entry> {
    Some(match name.strip_prefix("__isoc23_").unwrap_or(name) {
        "malloc" => (1, |m, c| allocate(m, c.word(0), 1)),
        "aligned_alloc" | "memalign" => (2, |m, c| allocate(m, c.word(1), c.word(0))),
        "calloc" => (2, calloc),
        "realloc" => (2, realloc),
        "free" => (1, |m, c| free(m, c.word(0))),
        "exit" => (1, |m, c| m.exit(c.args[0])),
        "_exit" | "_Exit" => (1, |m, c| {
            m.library.at_exit.clear();
            m.exit(c.args[0])
        }),
        "atexit" => (1, |m, c| {
            m.library.at_exit.push(c.word(0));
            Ok(0)
        }),
        "abort" => (0, |_, _| {
            stop(RunErrorKind::Abort, "the program called `abort`")
        }),
        "__assert_fail" | "__burg_assert_failed" => (1, |m, c| {
            let claim = octets(&m.memory.string(c.word(0))?);
            let claim = String::from_utf8_lossy(&claim);
            stop(RunErrorKind::Abort, format!("assertion `{claim}` failed"))
        }),
        "__errno_location" => (0, |m, _| Ok(m.library.errno.into())),
        "setjmp" | "_setjmp" | "sigsetjmp" | "__sigsetjmp" => {
            (1, |m, c| m.set_jump(c.word(0)).and(Ok(0)))
        }
        "longjmp" | "_longjmp" | "siglongjmp" | "__longjmp_chk" => {
            (2, |m, c| m.long_jump(c.word(0), c.args[1]))
        }
        "getenv" => (1, |_, _| Ok(0)),
        "abs" => (1, |m, c| Ok(m.layout.int.signed(c.args[0]).unsigned_abs())),
        "labs" => (1, |m, c| Ok(m.layout.long.signed(c.args[0]).unsigned_abs())),
        "llabs" | "imaxabs" => (1, |m, c| {
            Ok(m.layout.long_long.signed(c.args[0]).unsigned_abs())
        }),
        "div" => (2, |m, c| divide(m, c, m.layout.int)),
        "ldiv" => (2, |m, c| divide(m, c, m.layout.long)),
        "lldiv" | "imaxdiv" => (2, |m, c| divide(m, c, m.layout.long_long)),
        "rand" => (0, |m, _| {
            Ok(u128::from(m.library.random.next()) & m.layout.int.mask() >> 1)
        }),
        "srand" => (1, |m, c| {
            m.library.random = Random::new(c.args[0] as u32);
            Ok(0)
        }),
        "qsort" => (4, qsort),
        "bsearch" => (5, bsearch),
        "atoi" | "atol" => (1, |m, c| {
            to_integer(m, [c.word(0), 0], 10, m.layout.long, true)
        }),
        "atoll" => (1, |m, c| {
            to_integer(m, [c.word(0), 0], 10, m.layout.long_long, true)
        }),
        "strtol" => (3, |m, c| strtol(m, c, m.layout.long, true)),
        "strtoul" => (3, |m, c| strtol(m, c, m.layout.long, false)),
        "strtoll" | "strtoimax" => (3, |m, c| strtol(m, c, m.layout.long_long, true)),
        "strtoull" | "strtoumax" => (3, |m, c| strtol(m, c, m.layout.long_long, false)),
        "atof" => (1, |m, c| to_float(m, [c.word(0), 0], m.layout.double)),
        "strtof" => (2, |m, c| to_float(m, [c.word(0), c.word(1)], Type::F32)),
        "strtod" => (2, |m, c| {
            to_float(m, [c.word(0), c.word(1)], m.layout.double)
        }),
        "strtold" => (2, |m, c| {
            to_float(m, [c.word(0), c.word(1)], m.layout.long_double)
        }),
        _ => return None,
    })
}

impl Interpreter<'_> {
    /// Calls what was registered for the end, and ends.
    pub(in crate::interpret) fn exit<T>(&mut self, status: u128) -> Flow<T> {
        while let Some(function) = self.library.at_exit.pop() {
            self.call_address(function, &Signature::default(), &[])?;
        }
        let status = self.layout.int.signed(status) as i32;
        stop(
            RunErrorKind::Exit { status },
            format!("the program exited with status {status}"),
        )
    }
}

fn allocate(m: &mut Interpreter, size: u64, align: u64) -> Flow<u128> {
    let align = u32::try_from(align)
        .ok()
        .filter(|align| align.is_power_of_two());
    match align.and_then(|align| m.memory.malloc(size, align)) {
        Some(block) => Ok(block.into()),
        None => m.set_errno(ENOMEM).and(Ok(0)),
    }
}

fn calloc(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let size = call.word(0).saturating_mul(call.word(1));
    match allocate(m, size, 1)? {
        0 => Ok(0),
        block => m.memory.fill(block as u64, 0, size).and(Ok(block)),
    }
}

fn realloc(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let (old, size) = (call.word(0), call.word(1));
    if old != 0 && size == 0 {
        return free(m, old);
    }
    let new = allocate(m, size, 1)?;
    if old != 0 && new != 0 {
        m.memory
            .copy(new as u64, old, size.min(m.memory.block_size(old)?))?;
        free(m, old)?;
    }
    Ok(new)
}

fn free(m: &mut Interpreter, block: u64) -> Flow<u128> {
    match block {
        0 => Ok(0),
        _ => m.memory.free(block).and(Ok(0)),
    }
}

fn divide(m: &mut Interpreter, call: &Call, ty: Type) -> Flow<u128> {
    for (n, op) in (0..).zip([crate::Op::Div, crate::Op::Rem]) {
        let [a, b] = [0, 1].map(|n| call.args[n] & ty.mask());
        match crate::eval::binary(m.layout, op, ty, a, b).value() {
            Some(bits) => m
                .memory
                .store(call.place + n * m.layout.size_of(ty), ty, bits)?,
            None => return stop(RunErrorKind::Fault, "division by zero, or out of range"),
        }
    }
    Ok(0)
}

/// The additive generator with lags 3 and 31 that glibc's `rand` is.
pub(super) struct Random(VecDeque<u32>);

impl Random {
    pub fn new(seed: u32) -> Self {
        let next =
            |&word: &u32| Some((i64::from(word as i32) * 16807).rem_euclid(0x7fff_ffff) as u32);
        let mut random = Self(
            std::iter::successors(Some(seed.max(1)), next)
                .take(31)
                .collect(),
        );
        random.0.rotate_left(3);
        for _ in 0..310 {
            random.next();
        }
        random
    }

    fn next(&mut self) -> u32 {
        self.0[0] = self.0[0].wrapping_add(self.0[28]);
        self.0.rotate_left(1);
        self.0[30] >> 1
    }
}

/// Calls the program's function that compares two elements.
fn compare(m: &mut Interpreter, function: u64, a: u64, b: u64) -> Flow<i128> {
    let (int, pointer) = (m.layout.int, m.layout.pointer);
    let signature = Signature::new(vec![pointer.into(), pointer.into()], Some(int.into()));
    Ok(int.signed(m.call_address(function, &signature, &[a.into(), b.into()])?))
}

/// A stable merge sort of the elements' addresses, and then one move of each.
fn qsort(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let (base, count, size) = (call.word(0), call.word(1), call.word(2));
    if m.memory.write(base, count.saturating_mul(size))?.is_empty() {
        return Ok(0);
    }
    let mut order: Vec<u64> = (0..count).map(|n| base + n * size).collect();
    let mut run = 1;
    while run < order.len() {
        let mut merged = Vec::with_capacity(order.len());
        for pair in order.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let ([a, ..], [b, ..]) = (left, right) {
                let first = if compare(m, call.word(3), *a, *b)? <= 0 {
                    &mut left
                } else {
                    &mut right
                };
                merged.extend(first.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        (order, run) = (merged, 2 * run);
    }
    let mut sorted = Vec::new();
    for element in order {
        sorted.extend(m.memory.read(element, size)?);
    }
    m.memory.write(base, count * size)?.copy_from_slice(&sorted);
    Ok(0)
}

fn bsearch(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let (mut low, mut high) = (0, call.word(2));
    while low < high {
        let middle = low.midpoint(high);
        let element = call.word(1).wrapping_add(middle.wrapping_mul(call.word(3)));
        match compare(m, call.word(4), call.word(0), element)? {
            ..0 => high = middle,
            0 => return Ok(element.into()),
            1.. => low = middle + 1,
        }
    }
    Ok(0)
}

/// The start of a number in the program's memory.
struct Numeral {
    negative: bool,
    /// What follows the spaces and the sign, in lower case, as far as it could be a number.
    text: String,
    address: u64,
}

impl Numeral {
    fn read(m: &Interpreter, mut address: u64) -> Flow<Self> {
        let octet = |address| Ok::<_, Box<_>>(u8::try_from(m.memory.unit(address)?).unwrap_or(0));
        while is_space(&octet(address)?) {
            address += 1;
        }
        let sign = octet(address)?;
        address += u64::from(matches!(sign, b'+' | b'-'));
        let mut text = String::new();
        loop {
            let next = octet(address + text.len() as u64)?.to_ascii_lowercase();
            let is_sign = matches!(next, b'+' | b'-') && text.ends_with(['e', 'p']);
            if !(next.is_ascii_alphanumeric() || next == b'.' || is_sign) {
                let negative = sign == b'-';
                return Ok(Self {
                    negative,
                    text,
                    address,
                });
            }
            text.push(next.into());
        }
    }

    /// Tells the caller that `length` characters made the number.
    fn finish(&self, m: &mut Interpreter, [start, end]: [u64; 2], length: usize) -> Flow<()> {
        match (end, length) {
            (0, _) => Ok(()),
            (_, 0) => m.memory.store_pointer(end, start),
            _ => m.memory.store_pointer(end, self.address + length as u64),
        }
    }
}

fn count_digits(text: &str, radix: u32) -> usize {
    text.chars().take_while(|c| c.is_digit(radix)).count()
}

fn strtol(m: &mut Interpreter, call: &Call, ty: Type, is_signed: bool) -> Flow<u128> {
    to_integer(m, [call.word(0), call.word(1)], call.int(2), ty, is_signed)
}

/// `ends` are the text and the place for the address of the rest.
fn to_integer(
    m: &mut Interpreter,
    ends: [u64; 2],
    base: i64,
    ty: Type,
    is_signed: bool,
) -> Flow<u128> {
    let numeral = Numeral::read(m, ends[0])?;
    let text = numeral.text.as_str();
    let (radix, prefix) = match base {
        0 | 16
            if text
                .strip_prefix("0x")
                .is_some_and(|rest| count_digits(rest, 16) > 0) =>
        {
            (16, 2)
        }
        0 => (if text.starts_with('0') { 8 } else { 10 }, 0),
        2..=36 => (base as u32, 0),
        _ => return signed(0),
    };
    let length = prefix + count_digits(&text[prefix..], radix);
    numeral.finish(m, ends, length)?;
    let magnitude = match &text[prefix..length] {
        "" => 0,
        digits => u128::from_str_radix(digits, radix).unwrap_or(u128::MAX),
    };
    let limit = match is_signed {
        true => (ty.mask() >> 1) + u128::from(numeral.negative),
        false => ty.mask(),
    };
    if magnitude > limit {
        return m.set_errno(ERANGE).and(Ok(limit));
    }
    Ok(if numeral.negative {
        magnitude.wrapping_neg()
    } else {
        magnitude
    })
}

/// The longest literal at the start of the text: its length, and the form that parses.
fn float_literal(text: &str) -> (usize, String) {
    let mantissa = |text: &str, radix| {
        let whole = count_digits(text, radix);
        match text[whole..]
            .strip_prefix('.')
            .map(|rest| count_digits(rest, radix))
        {
            Some(fraction) if whole + fraction > 0 => whole + 1 + fraction,
            _ => whole,
        }
    };
    let (length, letter) = match text.strip_prefix("0x").map(|rest| mantissa(rest, 16)) {
        Some(length @ 1..) => (2 + length, 'p'),
        _ => (mantissa(text, 10), 'e'),
    };
    let power = text[length..].strip_prefix(letter).unwrap_or_default();
    let sign = usize::from(power.starts_with(['+', '-']));
    match count_digits(&power[sign..], 10) {
        0 => (length, format!("{}{letter}0", &text[..length])),
        digits => (
            length + 1 + sign + digits,
            text[..length + 1 + sign + digits].into(),
        ),
    }
}

fn to_float(m: &mut Interpreter, ends: [u64; 2], ty: Type) -> Flow<u128> {
    let format = m.layout.float_format(ty).expect("a float type");
    let numeral = Numeral::read(m, ends[0])?;
    let infinity = Float::infinity(format);
    let mut words = [
        ("infinity", infinity),
        ("inf", infinity),
        ("nan", Float::nan(format, 0)),
    ]
    .into_iter();
    let (length, literal) = float_literal(&numeral.text);
    let word = words.find(|(word, _)| numeral.text.starts_with(word));
    let (length, value) = match (word, Float::parse(format, &literal)) {
        (Some((word, Some(value))), _) => (word.len(), value),
        (_, Some(read)) => {
            if read.overflow || read.underflow {
                m.set_errno(ERANGE)?;
            }
            (length, read.value)
        }
        _ => (0, Float::zero(format)),
    };
    numeral.finish(m, ends, length)?;
    Ok(value.with_sign(numeral.negative && length > 0).bits())
}
