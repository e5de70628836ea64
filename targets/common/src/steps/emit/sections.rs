//! The directives that place a definition and say who sees it.

use std::fmt::Write;

use burg_ir::{Item, Linkage, Module, Symbol, SymbolKind, Visibility};
use rustc_hash::FxHashMap;

use super::File;
use crate::model::{Contents, Heading, ObjectFormat, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Text,
    Constant,
    /// Constants in code memory.
    InCode,
    /// Constant once the dynamic linker has filled in its addresses.
    Relocated,
    Data,
    Zero,
    ThreadData,
    ThreadZero,
}

impl Section {
    pub fn constant(unit: &File, has_addresses: bool) -> Self {
        match has_addresses && unit.pic {
            true => Section::Relocated,
            false => Section::Constant,
        }
    }

    /// Its name, flags and type in ELF.
    fn elf(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Section::Text => (".text", "ax", "progbits"),
            Section::Constant => (".rodata", "a", "progbits"),
            Section::InCode => (".progmem.data", "a", "progbits"),
            Section::Relocated => (".data.rel.ro", "aw", "progbits"),
            Section::Data => (".data", "aw", "progbits"),
            Section::Zero => (".bss", "aw", "nobits"),
            Section::ThreadData => (".tdata", "awT", "progbits"),
            Section::ThreadZero => (".tbss", "awT", "nobits"),
        }
    }
}

/// What the contents of a named section need of it. The assembler wants the same flags each time
/// that a section is entered.
#[derive(Clone, Copy, Default)]
pub struct Uses {
    is_written: bool,
    is_run: bool,
}

/// The sections that a module's definitions name.
pub fn named(module: &Module, pic: bool) -> FxHashMap<&str, Uses> {
    let mut all = FxHashMap::<&str, Uses>::default();
    for function in &module.functions {
        if let Some(name) = &module[function.symbol].section {
            all.entry(name).or_default().is_run = true;
        }
    }
    for data in &module.data {
        let symbol = &module[data.symbol];
        if let Some(name) = &symbol.section {
            let is_address = |(_, item): &(u64, Item)| matches!(item, Item::Address(..));
            let uses = all.entry(name).or_default();
            // This flag is all that tells a linker's script what belongs in code memory.
            uses.is_run |= data.in_code;
            uses.is_written |= !data.constant
                || symbol.kind == SymbolKind::ThreadLocal
                || pic && data.items.iter().any(is_address);
        }
    }
    all
}

/// Enters the section that all things of a kind share.
pub fn enter(unit: &File, section: Section, out: &mut String) {
    let (stem, flags, kind) = section.elf();
    match (unit.assembly.format, section) {
        (ObjectFormat::Flat, _) => {}
        (_, Section::Text | Section::Data) => _ = writeln!(out, "\t{stem}"),
        (ObjectFormat::Elf, _) => _ = writeln!(out, "\t.section {stem},\"{flags}\",@{kind}"),
    }
}

/// Enters the section for something that belongs to a symbol, and aligns it.
pub fn attach(unit: &File, symbol: Symbol, section: Section, align: u32, out: &mut String) {
    let is_separate = match section {
        Section::Text => unit.options.function_sections,
        _ => unit.options.data_sections,
    };
    let (stem, flags, kind) = section.elf();
    let data = &unit.module[symbol];
    let is_own = (data.kind == SymbolKind::Function) == (section == Section::Text);
    match data.section.as_ref().filter(|_| is_own) {
        _ if !unit.assembly.is_elf()
            && (unit.options.headings || unit.named_sections.is_empty()) => {}
        // These lines are for the driver, should the text come back to it as a file of assembly.
        None if !unit.assembly.is_elf() => out.push_str("\t.text\n"),
        Some(name) => {
            out.push_str("\t.section ");
            names::string(out, name.as_bytes());
            // The assembler knows the type of such sections as `.init_array` and `.bss.x` itself.
            let uses = unit.named_sections[&**name];
            let flag = |is_set: bool, letter| if is_set { letter } else { "" };
            let (w, x) = (flag(uses.is_written, "w"), flag(uses.is_run, "x"));
            let (t, kind) = (
                flag(flags.contains('T'), "T"),
                flag(name == ".noinit", ",@nobits"),
            );
            _ = writeln!(out, ",\"a{w}{x}{t}\"{kind}");
        }
        None if is_separate => {
            out.push_str("\t.section ");
            names::string(out, format!("{stem}.{}", data.name()).as_bytes());
            _ = writeln!(out, ",\"{flags}\",@{kind}");
        }
        None => enter(unit, section, out),
    }
    unit.assembly.write_align(align, out);
}

/// Starts the definition of a function, or of an object of that size.
pub fn begin(
    unit: &File,
    symbol: Symbol,
    section: Section,
    align: u32,
    size: u64,
    out: &mut String,
) {
    if unit.options.headings {
        let heading = Heading {
            contents: match section {
                Section::Text => Contents::Code,
                Section::Data | Section::ThreadData => Contents::Variable,
                Section::Zero | Section::ThreadZero => Contents::Zeros,
                _ => Contents::Constant,
            },
            align,
            size,
            label: &unit.names[symbol],
            section: unit.module[symbol].section.as_deref().unwrap_or_default(),
        };
        _ = write!(out, "{heading}");
    }
    attach(unit, symbol, section, align, out);
    declare(unit, symbol, out);
    _ = writeln!(out, "{}:", unit.names[symbol]);
}

/// Ends the definitions, before lines that belong to none.
pub fn leave(unit: &File, out: &mut String) {
    if unit.options.headings {
        _ = write!(out, "{}", Heading::PLAIN);
    } else if !unit.assembly.is_elf() && !unit.named_sections.is_empty() {
        out.push_str("\t.text\n");
    }
}

/// Says who sees a symbol that the module defines, and what it is.
pub fn declare(unit: &File, symbol: Symbol, out: &mut String) {
    let (data, name) = (&unit.module[symbol], &unit.names[symbol]);
    match data.linkage {
        _ if unit.assembly.format == ObjectFormat::Flat => return,
        Linkage::Private => return,
        Linkage::Internal => {}
        Linkage::Weak => _ = writeln!(out, "\t.weak {name}"),
        _ => _ = writeln!(out, "\t.globl {name}"),
    }
    visibility(unit, symbol, out);
    let kind = if data.kind == SymbolKind::Function {
        "function"
    } else {
        "object"
    };
    _ = writeln!(out, "\t.type {name},@{kind}");
}

pub fn visibility(unit: &File, symbol: Symbol, out: &mut String) {
    let (data, name) = (&unit.module[symbol], &unit.names[symbol]);
    match data.visibility {
        _ if data.is_local() || !unit.assembly.is_elf() => {}
        Visibility::Hidden => _ = writeln!(out, "\t.hidden {name}"),
        Visibility::Protected => _ = writeln!(out, "\t.protected {name}"),
        _ => {}
    }
}

pub fn end_function(unit: &File, symbol: Symbol, out: &mut String) {
    if unit.module[symbol].linkage != Linkage::Private && unit.assembly.is_elf() {
        _ = writeln!(out, "\t.size {0},.-{0}", unit.names[symbol]);
    }
}
