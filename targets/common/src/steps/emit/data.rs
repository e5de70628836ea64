//! Prints all of a module but its functions.

use std::fmt::Write;

use burg_expand::Key;
use burg_ir::id::IdVec;
use burg_ir::{Data, Item, Linkage, Op, Symbol, SymbolKind, Type};

use super::File;
use super::sections::{self, Section};
use crate::model::{ObjectFormat, names};

/// Text as strings, and anything else as words or as single bytes.
pub fn bytes(unit: &File, octets: &[u8], out: &mut String) {
    let layout = &unit.module.layout;
    let word = layout.pointer.min(Type::I32);
    let is_text = |octet: &&u8| matches!(octet, b' '..=b'~' | b'\n' | b'\t');
    let is_words = octets.len().is_multiple_of(word.bits() as usize / 8)
        && unit.assembly.format == ObjectFormat::Elf
        && octets.iter().filter(is_text).count() * 2 <= octets.len();
    if let (Some(directive), false) = (unit.assembly.string, is_words) {
        for line in octets.chunks(256) {
            out.extend(["\t", directive, " "]);
            names::string(out, line);
            out.push('\n');
        }
        return;
    }
    let ty = if is_words { word } else { layout.byte };
    let width = ty.bits() as usize / 8;
    for line in octets.chunks(16 * width) {
        unit.assembly.begin_integers(ty, out);
        for value in line.chunks(width).map(|value| layout.decode(value)) {
            match value {
                0..=0xffff => names::number(out, value as i64),
                _ => _ = write!(out, "{:#x}", value as u32),
            }
            out.push(',');
        }
        out.pop();
        out.push('\n');
    }
}

pub(crate) fn header(unit: &File, out: &mut String) {
    if !unit.options.headings {
        out.push_str(unit.assembly.header);
        if !unit.pic {
            out.push_str(unit.assembly.absolute_header);
        }
    }
    if unit.has_lines && !unit.has_threads && !unit.options.unwind_tables {
        // Only a debugger reads these, so they need no room in a bare machine's memory.
        out.push_str("\t.cfi_sections .debug_frame\n");
    }
    if unit.has_lines {
        for (index, file) in unit.module.files.iter().enumerate() {
            _ = write!(out, "\t.file {} ", index + 1);
            // An empty name would end the line table's list of files.
            let file = if file.is_empty() { "<unnamed>" } else { file };
            names::string(out, &burg_ir::path::bytes(file));
            out.push('\n');
        }
    }
    if let Some(description) = &unit.description {
        description.header(unit, out);
    }
    for text in &unit.module.assembly {
        let (before, after) = (unit.assembly.before_inline, unit.assembly.after_inline);
        sections::enter(unit, Section::Text, out);
        _ = write!(out, "{before}{text}\n{after}");
    }
}

pub(crate) fn trailer(unit: &File, out: &mut String) {
    sections::leave(unit, out);
    unit.routines.write(unit, out);
    let module = unit.module;
    for data in module
        .data
        .iter()
        .filter(|data| module[data.symbol].linkage != Linkage::Inline)
    {
        object(unit, data, out);
    }
    for (name, list) in [
        ("init", &module.constructors),
        ("fini", &module.destructors),
    ] {
        for &(symbol, priority) in list {
            let suffix = if priority == u16::MAX {
                String::new()
            } else {
                format!(".{priority:05}")
            };
            let (pointer, function) = (module.layout.pointer, &unit.names[symbol]);
            _ = writeln!(
                out,
                "\t.section .{name}_array{suffix},\"aw\"\n\t.balign {}",
                module.layout.align_of(pointer)
            );
            unit.assembly.begin_integers(pointer, out);
            unit.assembly.code_address.write(function, 0, out);
            out.push('\n');
        }
    }
    sections::leave(unit, out);
    let is_imported = imports(unit);
    for (symbol, data) in module.symbols.iter() {
        if let Some(other) = data.alias {
            sections::declare(unit, symbol, out);
            _ = writeln!(out, "{} = {}", unit.names[symbol], unit.names[other]);
        } else if is_imported[symbol] {
            let name = &unit.names[symbol];
            match (data.linkage, unit.assembly.is_elf()) {
                (Linkage::Weak, true) => _ = writeln!(out, "\t.weak {name}"),
                (Linkage::Weak, false) => _ = writeln!(out, "{name} = 0"),
                _ => {}
            }
            sections::visibility(unit, symbol, out);
        }
    }
    if !unit.options.headings {
        out.push_str(unit.assembly.footer);
    }
    if let Some(description) = &unit.description {
        description.trailer(unit, out);
    }
    if unit.assembly.is_elf() {
        out.push_str("\t.section .note.GNU-stack,\"\",@progbits\n");
    }
}

/// The weak or hidden symbols that the module uses and does not define.
fn imports(unit: &File) -> IdVec<Symbol, bool> {
    let module = unit.module;
    let mut is_imported = IdVec::filled(false, module.symbols.len());
    let is_special = |data: &burg_ir::SymbolData| {
        data.linkage == Linkage::Weak || data.visibility != Default::default()
    };
    if !module.symbols.values().iter().any(is_special) {
        return is_imported;
    }
    for function in &module.functions {
        for block in function.blocks.values() {
            let args = block
                .nodes
                .iter()
                .flat_map(|&node| function.args(node))
                .copied();
            for value in args.chain(block.terminator.uses()) {
                if let Some((symbol, _)) = function[value].as_symbol() {
                    is_imported[symbol] = true;
                }
            }
        }
    }
    for (_, item) in module.data.iter().flat_map(|data| &data.items) {
        if let Item::Address(symbol, _) = *item {
            is_imported[symbol] = true;
        }
    }
    let functions = module.functions.iter().map(|function| function.symbol);
    for symbol in functions.chain(module.data.iter().map(|data| data.symbol)) {
        is_imported[symbol] = false;
    }
    is_imported
}

fn object(unit: &File, data: &Data, out: &mut String) {
    let (layout, symbol, name) = (
        &unit.module.layout,
        &unit.module[data.symbol],
        &unit.names[data.symbol],
    );
    let covers = |op| (unit.machine.tables.plan).covers(Key::new(op, layout.pointer));
    let is_thread_local =
        symbol.kind == SymbolKind::ThreadLocal && (covers(Op::TlsAddr) || covers(Op::GotTlsAddr));
    if symbol.linkage == Linkage::Common && !is_thread_local && unit.assembly.is_elf() {
        sections::visibility(unit, data.symbol, out);
        _ = writeln!(out, "\t.comm {name},{},{}", data.size.max(1), data.align);
        return;
    }
    let is_zero = |(_, item): &(u64, Item)| matches!(item, Item::Bytes(octets) if octets.iter().all(|&o| o == 0));
    let is_zero = data.items.iter().all(is_zero);
    let section = match (is_thread_local, is_zero) {
        (true, true) => Section::ThreadZero,
        (true, false) => Section::ThreadData,
        _ if data.in_code => Section::InCode,
        _ if data.constant => Section::constant(
            unit,
            data.items
                .iter()
                .any(|(_, item)| matches!(item, Item::Address(..))),
        ),
        (false, true) if !unit.options.no_bss => Section::Zero,
        (false, _) => Section::Data,
    };
    // Where a misaligned access faults, GCC puts each named aggregate on a word boundary, and
    // programs that point into byte arrays and packed structures count on that.
    let word = layout.align_of(layout.pointer);
    let is_raised = !unit.target.unaligned_access()
        && data.size >= word.into()
        && symbol.linkage != Linkage::Private
        && symbol.section.is_none();
    let align = if is_raised {
        data.align.max(word)
    } else {
        data.align
    };
    sections::begin(unit, data.symbol, section, align, data.size, out);

    let mut position = 0;
    for (offset, item) in data.items.iter().filter(|_| !is_zero) {
        unit.assembly.write_space(offset - position, out);
        position = offset
            + match item {
                Item::Bytes(octets) => {
                    bytes(unit, octets, out);
                    (octets.len() / layout.octets_per_byte()) as u64
                }
                &Item::Address(symbol, addend) => {
                    unit.assembly.begin_integers(layout.pointer, out);
                    (unit.spelling(symbol)).write(&unit.names[symbol], addend, out);
                    out.push('\n');
                    layout.width_of(layout.pointer)
                }
                &Item::Distance(ty, to, from) => {
                    unit.assembly.begin_integers(ty, out);
                    let (to, from) = (&unit.names[to], &unit.names[from]);
                    _ = writeln!(out, "{}", unit.assembly.code_address.distance(to, from));
                    layout.width_of(ty)
                }
                _ => unreachable!("the back end knows every item"),
            };
    }
    unit.assembly
        .write_space(data.size.saturating_sub(position), out);
    if symbol.linkage != Linkage::Private && unit.assembly.is_elf() {
        _ = writeln!(out, "\t.size {name},{}", data.size);
    }
}
