//! Information for debuggers: DWARF 4, written as assembler directives.
//!
//! The assembler makes the line table and the unwind tables. A module is one compilation unit,
//! which the header opens; each function adds its own entry after its code, and the trailer adds
//! the globals and the types, to which all refer by label.

mod entry;
mod function;
mod types;
pub(crate) mod unwind;

use std::fmt::Write;

use burg_ir::debug::{DebugInfo, Place, Role, Variable};
use burg_ir::id::Id;
use burg_ir::{Symbol, SymbolKind};
use rustc_hash::FxHashSet;

use self::entry::{Entries, Shape};
pub(super) use self::function::Lines;
use super::File;
use crate::model::Dwarf;

/// A module's description, ready to be written.
pub(crate) struct Description<'a> {
    info: &'a DebugInfo,
    dwarf: Dwarf,
    definitions: &'a crate::code::Definitions,
}

const LANGUAGE_C11: u8 = 0x1d;
const OP_ADDR: u8 = 0x03;
const OP_CONST4U: u8 = 0x0c;
const OP_CONST8U: u8 = 0x0e;
const OP_FORM_TLS_ADDRESS: u8 = 0x9b;

/// What starts a line of addresses.
fn addresses(unit: &File) -> String {
    let mut directive = String::new();
    (unit.assembly).begin_integers(unit.module.layout.pointer, &mut directive);
    directive
}

fn enter_section(name: &str, out: &mut String) {
    _ = writeln!(out, "\t.section .debug_{name},\"\",@progbits");
}

/// The labels at the start and the end of a function's code.
fn bounds(unit: &File, symbol: Symbol) -> [String; 2] {
    let (prefix, number) = (unit.assembly.local_prefix, symbol.index());
    ["start", "end"].map(|word| format!("{prefix}{number}{word}"))
}

/// Writes a list of address ranges, in its own section.
fn ranges(unit: &File, label: &str, list: impl Iterator<Item = [String; 2]>, out: &mut String) {
    let address = addresses(unit);
    enter_section("ranges", out);
    _ = writeln!(out, "{label}:");
    for [start, end] in list {
        _ = writeln!(out, "{address}{start},{end}");
    }
    _ = writeln!(out, "{address}0,0");
}

/// Writes the table by which tools find the unit that an address belongs to.
fn address_index(unit: &File, code: impl Iterator<Item = [String; 2]>, out: &mut String) {
    let (layout, prefix) = (&unit.module.layout, unit.assembly.local_prefix);
    let (address, size) = (addresses(unit), layout.size_of(layout.pointer));
    enter_section("aranges", out);
    _ = writeln!(
        out,
        "\t.4byte {prefix}debug_aranges_end-.-4\n\t.2byte 2\n\t.4byte {prefix}debug_info\n\
         \t.byte {size},0\n\t.space {}",
        12u64.next_multiple_of(2 * size) - 12
    );
    for [start, end] in code {
        _ = writeln!(out, "{address}{start},{end}-{start}");
    }
    _ = writeln!(out, "{address}0,0\n{prefix}debug_aranges_end:");
}

impl<'a> Description<'a> {
    pub fn new(unit: &'a crate::code::Unit) -> Option<Self> {
        let info = unit.module.debug.as_ref()?;
        let dwarf = unit.dwarf.filter(|_| unit.has_lines)?;
        Some(Self {
            info,
            dwarf,
            definitions: &unit.definitions,
        })
    }

    pub fn header(&self, unit: &File, out: &mut String) {
        let (layout, prefix) = (&unit.module.layout, unit.assembly.local_prefix);
        enter_section("abbrev", out);
        _ = writeln!(out, "{prefix}debug_abbrev:");
        entry::abbreviations(out);
        enter_section("line", out);
        _ = writeln!(out, "{prefix}debug_line:");
        enter_section("info", out);
        _ = writeln!(
            out,
            "{prefix}debug_info:\n\t.4byte {prefix}debug_end-{prefix}debug_info-4\n\t.2byte 4\n\
             \t.4byte {prefix}debug_abbrev\n\t.byte {}",
            layout.size_of(layout.pointer)
        );
        let mut entries = Entries::new(unit, self.info, out);
        entries.begin(Shape::Unit, &self.info.name, None);
        entries.string(concat!("burgcc ", env!("CARGO_PKG_VERSION")));
        entries.string(&self.info.directory);
        entries.bytes(&[LANGUAGE_C11]);
        entries.address("0");
        entries.section_offset(format_args!("{prefix}debug_ranges"));
        entries.section_offset(format_args!("{prefix}debug_line"));
    }

    pub fn trailer(&self, unit: &File, out: &mut String) {
        let prefix = unit.assembly.local_prefix;
        let functions = (unit.module.functions.iter()).filter(|it| self.definitions.has(it.symbol));
        let code = functions.clone().map(|it| bounds(unit, it.symbol));
        ranges(unit, &format!("{prefix}debug_ranges"), code.clone(), out);
        address_index(unit, code, out);

        enter_section("info", out);
        let mut entries = Entries::new(unit, self.info, out);
        for global in &self.info.globals {
            self.static_variable(unit, global, &mut entries);
        }
        let outermost = functions.flat_map(|function| function.scopes.first());
        let counted: FxHashSet<_> = (outermost.flat_map(|scope| &scope.variables))
            .filter_map(|variable| match variable.role {
                Role::Count(array) => variable.place.slot().map(|_| array),
                _ => None,
            })
            .collect();
        types::write(self.info, &counted, &mut entries);
        entries.end();
        _ = writeln!(out, "{prefix}debug_end:");
    }

    /// A variable that is not in a frame.
    fn static_variable(&self, unit: &File, variable: &Variable, entries: &mut Entries) {
        let symbol = match variable.place {
            Place::Symbol(symbol) => Some(symbol),
            _ => None,
        };
        let is_external = symbol.is_some_and(|symbol| !unit.module[symbol].is_local());
        let Some(symbol) = symbol.filter(|&symbol| self.definitions.has(symbol)) else {
            return match is_external {
                true => entries.declare(Shape::Import, &variable.declaration),
                false => {
                    entries.declare(Shape::Local, &variable.declaration);
                    entries.expression(&[]);
                }
            };
        };
        entries.declare(Shape::Static, &variable.declaration);
        entries.bytes(&[is_external.into()]);
        let (layout, name) = (&unit.module.layout, &unit.names[symbol]);
        let size = layout.size_of(layout.pointer) as u8;
        match (unit.module[symbol].kind, self.dwarf.thread_offset) {
            (SymbolKind::ThreadLocal, None) => entries.expression(&[]),
            (SymbolKind::ThreadLocal, Some((before, after))) => {
                entries.bytes(&[size + 2, if size == 8 { OP_CONST8U } else { OP_CONST4U }]);
                entries.line(format_args!("{before}{name}{after}"));
                entries.bytes(&[OP_FORM_TLS_ADDRESS]);
            }
            _ => {
                entries.bytes(&[size + 1, OP_ADDR]);
                entries.address(name);
            }
        }
    }
}
