//! `<string.h>` and `<strings.h>`.

use super::{Call, Entry, signed};
use crate::interpret::memory::Unit;
use crate::interpret::{Flow, Interpreter};

const ALL: u64 = u64::MAX;

pub(super) fn named(name: &str) -> Option<Entry> {
    Some(match name {
        "memcpy" | "memmove" => (3, |m, c| copy(m, c).and(Ok(c.args[0]))),
        "mempcpy" => (3, |m, c| copy(m, c).and(Ok(c.args[0] + c.args[2]))),
        "bcopy" => (3, |m, c| {
            m.memory.copy(c.word(1), c.word(0), c.word(2)).and(Ok(0))
        }),
        "memset" => (3, |m, c| {
            m.memory
                .fill(c.word(0), c.args[1], c.word(2))
                .and(Ok(c.args[0]))
        }),
        "bzero" => (2, |m, c| m.memory.fill(c.word(0), 0, c.word(1)).and(Ok(0))),
        "memcmp" | "bcmp" => (3, |m, c| compare(m, c, c.word(2), None)),
        "strcmp" | "strcoll" => (2, |m, c| compare(m, c, ALL, Some(|unit| unit))),
        "strncmp" => (3, |m, c| compare(m, c, c.word(2), Some(|unit| unit))),
        "strcasecmp" => (2, |m, c| compare(m, c, ALL, Some(lower))),
        "strncasecmp" => (3, |m, c| compare(m, c, c.word(2), Some(lower))),
        "strlen" => (1, |m, c| length(m, c.word(0), ALL)),
        "strnlen" => (2, |m, c| length(m, c.word(0), c.word(1))),
        "strcpy" => (2, |m, c| {
            place(m, c.word(0), c.word(1), ALL).and(Ok(c.args[0]))
        }),
        "stpcpy" => (2, |m, c| place(m, c.word(0), c.word(1), ALL)),
        "strncpy" => (3, |m, c| place_padded(m, c).and(Ok(c.args[0]))),
        "stpncpy" => (3, place_padded),
        "strcat" => (2, |m, c| append(m, c, ALL)),
        "strncat" => (3, |m, c| append(m, c, c.word(2))),
        "strdup" => (1, |m, c| duplicate(m, c.word(0), ALL)),
        "strndup" => (2, |m, c| duplicate(m, c.word(0), c.word(1))),
        "memchr" => (3, |m, c| {
            let wanted = byte(m, c);
            let offset = span(m, c.word(0), c.word(2), |unit| unit != wanted)?;
            Ok(found(c, (offset < c.word(2)).then_some(offset as usize)))
        }),
        "strchr" | "index" => (2, |m, c| {
            let wanted = byte(m, c);
            find_where(m, c, |unit| unit == wanted)
        }),
        "strrchr" | "rindex" => (2, |m, c| {
            let (text, wanted) = ([m.memory.string(c.word(0))?, vec![0]].concat(), byte(m, c));
            Ok(found(c, text.iter().rposition(|&unit| unit == wanted)))
        }),
        "strpbrk" => (2, |m, c| {
            let set = m.memory.string(c.word(1))?;
            find_where(m, c, |unit| set.contains(&unit))
        }),
        "strstr" => (2, |m, c| {
            let (text, wanted) = (m.memory.string(c.word(0))?, m.memory.string(c.word(1))?);
            Ok(found(
                c,
                (0..=text.len()).find(|&n| text[n..].starts_with(&wanted)),
            ))
        }),
        "strspn" => (2, |m, c| {
            Ok(span_of_set(m, c.word(0), c.word(1), true)?.into())
        }),
        "strcspn" => (2, |m, c| {
            Ok(span_of_set(m, c.word(0), c.word(1), false)?.into())
        }),
        "strtok" => (2, strtok),
        _ => return None,
    })
}

fn lower(unit: Unit) -> Unit {
    u8::try_from(unit).map_or(unit, |octet| octet.to_ascii_lowercase().into())
}

/// The second argument, as a byte.
fn byte(m: &Interpreter, call: &Call) -> Unit {
    (call.args[1] & m.layout.byte.mask()) as Unit
}

/// The address at an offset from the first argument, or null.
fn found(call: &Call, offset: Option<usize>) -> u128 {
    offset.map_or(0, |offset| call.args[0] + offset as u128)
}

fn copy(m: &mut Interpreter, call: &Call) -> Flow<()> {
    m.memory.copy(call.word(0), call.word(1), call.word(2))
}

/// How many bytes in a row pass the test, up to `limit`.
fn span(m: &Interpreter, start: u64, limit: u64, passes: impl Fn(Unit) -> bool) -> Flow<u64> {
    let mut count = 0;
    while count < limit && passes(m.memory.unit(start.wrapping_add(count))?) {
        count += 1;
    }
    Ok(count)
}

fn span_of_set(m: &Interpreter, start: u64, set: u64, inside: bool) -> Flow<u64> {
    let set = m.memory.string(set)?;
    span(m, start, ALL, |unit| {
        unit != 0 && set.contains(&unit) == inside
    })
}

fn length(m: &Interpreter, start: u64, limit: u64) -> Flow<u128> {
    Ok(span(m, start, limit, |unit| unit != 0)?.into())
}

fn find_where(m: &Interpreter, call: &Call, is_wanted: impl Fn(Unit) -> bool) -> Flow<u128> {
    let offset = span(m, call.word(0), ALL, |unit| unit != 0 && !is_wanted(unit))?;
    let last = m.memory.unit(call.word(0) + offset)?;
    Ok(found(call, is_wanted(last).then_some(offset as usize)))
}

/// Compares memory, or with `fold` strings.
fn compare(m: &Interpreter, call: &Call, limit: u64, fold: Option<fn(Unit) -> Unit>) -> Flow<u128> {
    for offset in 0..limit {
        let unit = |n| m.memory.unit(call.word(n).wrapping_add(offset));
        let [a, b] = [unit(0)?, unit(1)?].map(|unit| fold.map_or(unit, |fold| fold(unit)));
        if a != b || (a == 0 && fold.is_some()) {
            return signed((i64::from(a) - i64::from(b)).clamp(-255, 255));
        }
    }
    Ok(0)
}

/// Copies at most `limit` bytes of a string and a zero, and gives the address of the zero.
fn place(m: &mut Interpreter, to: u64, from: u64, limit: u64) -> Flow<u128> {
    let count = length(m, from, limit)? as u64;
    m.memory.copy(to, from, count)?;
    m.memory.fill(to + count, 0, 1)?;
    Ok((to + count).into())
}

fn place_padded(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let (to, room) = (call.word(0), call.word(2));
    let count = length(m, call.word(1), room)? as u64;
    m.memory.copy(to, call.word(1), count)?;
    m.memory.fill(to + count, 0, room - count)?;
    Ok((to + count).into())
}

fn append(m: &mut Interpreter, call: &Call, limit: u64) -> Flow<u128> {
    let end = call.word(0) + length(m, call.word(0), ALL)? as u64;
    place(m, end, call.word(1), limit).and(Ok(call.args[0]))
}

fn duplicate(m: &mut Interpreter, from: u64, limit: u64) -> Flow<u128> {
    match m.memory.malloc(length(m, from, limit)? as u64 + 1, 1) {
        Some(block) => place(m, block, from, limit).and(Ok(block.into())),
        None => Ok(0),
    }
}

fn strtok(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let rest = if call.word(0) == 0 {
        m.library.token
    } else {
        call.word(0)
    };
    let start = rest + span_of_set(m, rest, call.word(1), true)?;
    let end = start + span_of_set(m, start, call.word(1), false)?;
    m.library.token = end;
    if m.memory.unit(end)? != 0 {
        m.memory.fill(end, 0, 1)?;
        m.library.token += 1;
    }
    Ok(if start == end { 0 } else { start.into() })
}
