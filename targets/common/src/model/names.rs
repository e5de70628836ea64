//! Spells symbols and numbers for the assembler.

use std::fmt::Write;

use burg_ir::id::{Id, IdVec};
use burg_ir::{Linkage, Module, Symbol};

use super::Assembly;

/// The assembler's name for each symbol of a module.
pub fn spell_all(module: &Module, assembly: &Assembly) -> IdVec<Symbol, Box<str>> {
    let spell = |(symbol, data): (Symbol, &burg_ir::SymbolData)| match data.linkage {
        Linkage::Private => format!("{}g{}", assembly.local_prefix, symbol.index()).into(),
        _ => external(assembly, data.name()).into(),
    };
    Vec::from_iter(module.symbols.iter().map(spell)).into()
}

/// A name is quoted unless it is plainly an identifier, so that it stays data. Only the
/// assemblers for ELF are known to read quotes.
pub fn external(assembly: &Assembly, name: &str) -> String {
    if !assembly.is_elf() {
        return escaped(assembly, name);
    }
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    let name = format!("{}{name}", assembly.symbol_prefix);
    match name.chars().all(is_plain)
        && name.starts_with(|c: char| !c.is_ascii_digit())
        && name != "."
    {
        true => name,
        false => format!(
            "\"{}\"",
            name.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('\n', "\\n")
        ),
    }
}

/// Any name as an identifier. One that has to change starts as no other label does, and has each
/// octet but a letter or digit in hexadecimal after a `_`.
fn escaped(assembly: &Assembly, name: &str) -> String {
    if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return format!("{}{name}", assembly.symbol_prefix);
    }
    let mut spelled = format!("{}x", assembly.local_prefix);
    for octet in name.bytes() {
        match octet.is_ascii_alphanumeric() {
            true => spelled.push(octet.into()),
            false => _ = write!(spelled, "_{octet:02x}"),
        }
    }
    spelled
}

/// Octets as a string literal.
pub fn string(out: &mut String, octets: &[u8]) {
    out.push('"');
    for &octet in octets {
        match octet {
            b' '..=b'~' if octet != b'"' && octet != b'\\' => out.push(octet.into()),
            _ => _ = write!(out, "\\{octet:03o}"),
        }
    }
    out.push('"');
}

/// Faster than `write!`, which matters in every other operand.
#[inline]
pub fn number(out: &mut String, value: i64) {
    if value < 0 {
        out.push('-');
    }
    let (mut digits, mut count, mut rest) = ([0; 20], 0, value.unsigned_abs());
    while count == 0 || rest > 0 {
        digits[count] = b'0' + (rest % 10) as u8;
        (count, rest) = (count + 1, rest / 10);
    }
    out.extend(digits[..count].iter().rev().map(|&digit| char::from(digit)));
}

/// What follows a symbol in an address.
pub fn offset(out: &mut String, offset: i64) {
    if offset > 0 {
        out.push('+');
    }
    if offset != 0 {
        number(out, offset);
    }
}
