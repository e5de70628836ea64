//! `<stdio.h>`, on the three standard streams.

use std::io::Read;

use super::{Call, Entry, octets, printf, signed};
use crate::VaList;
use crate::interpret::frame::Arguments;
use crate::interpret::memory::Unit;
use crate::interpret::{Flow, Interpreter, fault};

const NEWLINE: Unit = b'\n' as Unit;

pub(super) fn named(name: &str) -> Option<Entry> {
    Some(match name.strip_suffix("_unlocked").unwrap_or(name) {
        "printf" => (1, |m, c| print(m, m.library.streams[1], c, 0, false)),
        "vprintf" => (2, |m, c| print(m, m.library.streams[1], c, 0, true)),
        "fprintf" => (2, |m, c| print(m, c.word(0), c, 1, false)),
        "vfprintf" => (3, |m, c| print(m, c.word(0), c, 1, true)),
        "sprintf" => (2, |m, c| print_into(m, u64::MAX, c, 1, false)),
        "vsprintf" => (3, |m, c| print_into(m, u64::MAX, c, 1, true)),
        "snprintf" => (3, |m, c| print_into(m, c.word(1), c, 2, false)),
        "vsnprintf" => (4, |m, c| print_into(m, c.word(1), c, 2, true)),
        "putchar" => (1, |m, c| put_byte(m, m.library.streams[1], c)),
        "putc" | "fputc" | "_IO_putc" => (2, |m, c| put_byte(m, c.word(1), c)),
        "puts" => (1, |m, c| {
            let line = [m.memory.string(c.word(0))?, vec![NEWLINE]].concat();
            put(m, m.library.streams[1], &line)
        }),
        "fputs" => (2, |m, c| {
            put(m, c.word(1), &m.memory.string(c.word(0))?).and(Ok(1))
        }),
        "fwrite" => (4, |m, c| {
            let units = m
                .memory
                .read_units(c.word(0), c.word(1).saturating_mul(c.word(2)))?;
            Ok(put(m, c.word(3), &units)?
                .checked_div(c.args[1])
                .unwrap_or(0))
        }),
        "fflush" => (1, |m, _| Ok(m.library.output.flush().map(|()| 0)?)),
        "setbuf" | "setvbuf" | "ferror" => (1, |_, _| Ok(0)),
        "getchar" => (0, |m, _| get_byte(m, m.library.streams[0])),
        "getc" | "fgetc" | "_IO_getc" => (1, |m, c| get_byte(m, c.word(0))),
        "fgets" => (3, fgets),
        "fread" => (4, |m, c| {
            let units = get(m, c.word(3), c.word(1).saturating_mul(c.word(2)), None)?;
            let count = (units.len() as u128).checked_div(c.args[1]).unwrap_or(0);
            m.memory.write_units(c.word(0), units).and(Ok(count))
        }),
        _ => return None,
    })
}

/// Writes to a stream, and gives the count.
pub(super) fn put(m: &mut Interpreter, stream: u64, units: &[Unit]) -> Flow<u128> {
    let library = &mut m.library;
    if stream == library.streams[1] {
        library.output.write_all(&octets(units))?;
    } else if stream == library.streams[2] {
        library.output.flush()?;
        library.errors.write_all(&octets(units))?;
    } else {
        return fault(format!("{stream:#x} is neither `stdout` nor `stderr`"));
    }
    Ok(units.len() as u128)
}

fn put_byte(m: &mut Interpreter, stream: u64, call: &Call) -> Flow<u128> {
    let byte = call.args[0] & m.layout.byte.mask();
    put(m, stream, &[byte as Unit]).and(Ok(byte))
}

/// Formats by the argument at `position`, from the `va_list` after it or from the call's own.
fn format(m: &mut Interpreter, call: &mut Call, position: usize, listed: bool) -> Flow<Vec<Unit>> {
    let args = match m.layout.va_list {
        _ if !listed => call.rest.0,
        VaList::Pointer => call.word(position + 1),
        VaList::Record(_) => m.memory.load_pointer(call.word(position + 1))?,
    };
    printf::format(&mut m.memory, call.word(position), Arguments(args))
}

fn print(
    m: &mut Interpreter,
    stream: u64,
    call: &mut Call,
    position: usize,
    listed: bool,
) -> Flow<u128> {
    let text = format(m, call, position, listed)?;
    put(m, stream, &text)
}

fn print_into(
    m: &mut Interpreter,
    room: u64,
    call: &mut Call,
    position: usize,
    listed: bool,
) -> Flow<u128> {
    let text = format(m, call, position, listed)?;
    if room > 0 {
        let kept = &text[..(text.len() as u64).min(room - 1) as usize];
        m.memory
            .write_units(call.word(0), kept.iter().copied().chain([0]))?;
    }
    Ok(text.len() as u128)
}

/// Reads at most `limit` bytes, and none after `last`.
fn get(m: &mut Interpreter, stream: u64, limit: u64, last: Option<Unit>) -> Flow<Vec<Unit>> {
    if stream != m.library.streams[0] {
        return fault(format!("{stream:#x} is not `stdin`"));
    }
    m.library.output.flush()?;
    let (mut units, mut octet) = (Vec::new(), [0]);
    while (units.len() as u64) < limit && m.library.input.read(&mut octet)? == 1 {
        units.push(octet[0].into());
        if units.last() == last.as_ref() {
            break;
        }
    }
    Ok(units)
}

fn get_byte(m: &mut Interpreter, stream: u64) -> Flow<u128> {
    signed(
        get(m, stream, 1, None)?
            .first()
            .map_or(-1, |&unit| unit.into()),
    )
}

fn fgets(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let room = call.int(1);
    let line = get(m, call.word(2), (room - 1).max(0) as u64, Some(NEWLINE))?;
    if line.is_empty() && room != 1 {
        return Ok(0);
    }
    m.memory
        .write_units(call.word(0), line.into_iter().chain([0]))?;
    Ok(call.args[0])
}
