//! Prints one function: its blocks, and then its jump tables and constants.

use std::fmt::Write;

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Op, Symbol, Type};

use super::File;
use super::debug::Lines;
use super::debug::unwind::Unwinder;
use super::flags::{Known, steps};
use super::landing::CallSites;
use super::sections::{self, Section};
use super::{align, data, inline_asm};
use crate::code::Error;
use crate::code::listing::{Item, Listing};
use crate::code::lowered::{LocalSymbol, LocalSymbols, Lowered};
use crate::code::mir::{DeclId, Inst, Kind, Operand, positions};
use crate::model::printer::{Part, Printer, Symbols};
use crate::model::tables::OperandKind;
use crate::model::{CodeAddress, names};

/// The symbols of the module, and those that one function adds.
struct OwnSymbols<'a>(&'a File<'a>, &'a LocalSymbols);

impl Symbols for OwnSymbols<'_> {
    fn is_local(&self, symbol: Symbol) -> bool {
        self.0.is_local(self.1, symbol)
    }

    fn spelling(&self, symbol: Symbol) -> CodeAddress {
        match self.1.get(symbol) {
            None => self.0.spelling(symbol),
            Some(LocalSymbol::External(_)) => self.0.assembly.code_address,
            Some(LocalSymbol::Pool(..)) => CodeAddress::PLAIN,
        }
    }

    fn print(&self, symbol: Symbol, printer: &mut Printer) {
        let Self(file, own) = self;
        match own.get(symbol) {
            None => printer.text(&file.names[symbol]),
            Some(LocalSymbol::External(name)) => {
                printer.text(&names::external(&file.assembly, name))
            }
            Some(LocalSymbol::Pool(..)) => printer.label('c', symbol.index() - file.names.len()),
        }
    }
}

struct Emitter<'a> {
    unit: &'a File<'a>,
    printer: Printer<'a>,
    listing: &'a Listing,
    known: Known<'a>,
    /// The last instruction is a call, whose callee runs after the next.
    is_call_delayed: bool,
    /// The item after the one being printed, and whether that one's setups have been printed.
    next: Option<&'a Item>,
    is_set_up: bool,
    lines: Option<Lines<'a>>,
    unwinder: Option<Unwinder<'a>>,
    call_sites: Option<CallSites<'a>>,
    /// The covers that have not been shown yet.
    covers: Vec<Option<&'a str>>,
    /// The jumps whose tables are still to be printed.
    table_jumps: Vec<(DeclId, &'a [Operand])>,
}

pub(crate) fn run(
    unit: &File,
    lowered: &Lowered,
    listing: &Listing,
    out: &mut String,
) -> Result<(), Error> {
    let function = &lowered.function;
    let is_hot =
        unit.options.optimize && !unit.options.for_size && !unit.module[function.symbol].cold;
    let mut align = function.attributes.align.max(unit.assembly.function_align);
    align = align.max(unit.options.function_align);
    if is_hot {
        align = align.max(unit.assembly.fast_function_align);
    }
    if let (Some(_), Some(interrupts)) = (function.attributes.handler, unit.interrupts) {
        align = align.max(interrupts.align);
    }
    sections::begin(unit, function.symbol, Section::Text, align, 0, out);
    if unit.options.count_calls
        && !function.attributes.no_profile
        && let Some(crate::model::CallCounter::BeforePrologue(lines)) = unit.target.call_counter()
    {
        out.push_str(lines);
    }

    let prefix = format!("{}{}", unit.assembly.local_prefix, function.symbol.index());
    let symbols = OwnSymbols(unit, &lowered.symbols);
    let mut emitter = Emitter {
        unit,
        lines: unit.has_lines.then(|| Lines::begin(unit, function, out)),
        unwinder: (unit.dwarf).map(|dwarf| Unwinder::begin(unit, dwarf, listing, out)),
        call_sites: (unit.dwarf.filter(|_| lowered.has_landing()))
            .map(|dwarf| CallSites::begin(dwarf, &prefix, out)),
        printer: Printer {
            out,
            machine: unit.machine,
            pic: unit.pic,
            symbols: &symbols,
            prefix: &prefix,
            renames: &listing.renames,
            decl: DeclId(0),
            operands: &[],
            serial: 0,
            entry: None,
            part: 0,
            goes_there: false,
        },
        listing,
        known: Known::Nothing,
        is_call_delayed: false,
        next: None,
        is_set_up: false,
        covers: listing
            .code
            .covers
            .iter()
            .map(|cover| Some(cover.as_str()))
            .collect(),
        table_jumps: Vec::new(),
    };
    let (is_named, start) = (named_blocks(listing), emitter.printer.out.len());
    let loop_align = unit.assembly.loop_align.filter(|_| is_hot);
    let loops = loop_align.map(|directive| (directive, align::loop_tops(listing)));
    for &block in &listing.code.order {
        if let Some((directive, is_top)) = &loops
            && is_top[block]
        {
            _ = writeln!(emitter.printer.out, "\t{directive}");
        }
        if is_named[block] {
            emitter.printer.block(block);
            emitter.printer.text(":\n");
            emitter.known = Known::Nothing;
        }
        if let Some(unwinder) = &mut emitter.unwinder {
            unwinder.block(block, emitter.printer.out);
        }
        let items = &listing.items[block];
        for (index, item) in items.iter().enumerate() {
            emitter.next = items.get(index + 1);
            emitter.item(lowered, item)?;
            if listing.annulled.contains(&block) {
                emitter.annul(&items[..=index]);
            }
        }
    }
    (unit.routines).note(&unit.assembly, &emitter.printer.out[start..]);
    if let Some(sites) = &mut emitter.call_sites {
        sites.close(emitter.printer.out);
    }
    if let Some(unwinder) = emitter.unwinder.take() {
        unwinder.end(emitter.printer.out);
    }
    if let Some(lines) = &mut emitter.lines {
        lines.end(emitter.printer.out);
    }
    sections::end_function(unit, function.symbol, emitter.printer.out);
    emitter.labels(lowered);
    emitter.constants(lowered);
    if let Some(sites) = &emitter.call_sites {
        sites.write(unit, function.symbol, emitter.printer.out);
    }
    if let (Some(lines), Some(description)) = (&emitter.lines, &unit.description) {
        lines.describe(description, &listing.layout, emitter.printer.out);
    }
    Ok(())
}

/// The blocks that control reaches other than by falling into them.
fn named_blocks(listing: &Listing) -> IdVec<Block, bool> {
    let mut is_named = IdVec::filled(false, listing.items.len());
    let items = listing
        .code
        .order
        .iter()
        .flat_map(|&block| &listing.items[block]);
    for item in items {
        if let Item::Inst(inst) = item
            && let Some(Operand::Block(block)) = listing
                .code
                .operands(inst)
                .iter()
                .find(|o| matches!(o, Operand::Block(_)))
        {
            is_named[*block] = true;
        }
    }
    let labelled = listing.labels.iter().map(|(_, block)| block);
    for &block in listing.tables.iter().flatten().chain(labelled) {
        is_named[block] = true;
    }
    is_named
}

impl<'a> Emitter<'a> {
    /// Marks a branch that has just been printed as annulling. After its slot, nothing is known.
    fn annul(&mut self, printed: &[Item]) {
        let is_branch = |item: &Item| {
            matches!(item, Item::Inst(Inst { kind: Kind::Decl(id), .. })
                if matches!(self.unit.machine.decl(*id).root, Some(Op::Branch | Op::Unless)))
        };
        match (printed, self.unit.assembly.annul) {
            ([.., last], Some(suffix)) if is_branch(last) => {
                let out = &mut *self.printer.out;
                let line = out.trim_end().rfind('\n').map_or(0, |end| end + 1);
                let operands = out[line..].find(' ').expect("a branch names its target");
                out.insert_str(line + operands, suffix);
            }
            ([.., before, _], _) if is_branch(before) => self.known = Known::Nothing,
            _ => {}
        }
    }

    /// Shows the cover of a tree before the first of its instructions.
    fn explain(&mut self, inst: &Inst) {
        let cover = (inst.cover as usize)
            .checked_sub(1)
            .and_then(|index| self.covers[index].take());
        for line in cover.into_iter().flat_map(str::lines) {
            _ = writeln!(self.printer.out, "\t{} {line}", self.unit.assembly.comment);
        }
    }

    fn item(&mut self, lowered: &Lowered, item: &'a Item) -> Result<(), Error> {
        match item {
            Item::Text(line) => {
                let indent = if line.ends_with(':') { "" } else { "\t" };
                if !line.is_empty() {
                    _ = writeln!(self.printer.out, "{indent}{line}");
                }
                self.is_call_delayed = false;
                if &**line != "nop" {
                    self.known = Known::Nothing;
                }
            }
            Item::Unwind(step) => {
                if let Some(unwinder) = &mut self.unwinder {
                    unwinder.step(*step, self.printer.out);
                }
                if let Some(sites) = self.call_sites.as_mut().filter(|_| step.takes_down()) {
                    sites.close(self.printer.out);
                }
            }
            Item::Inst(inst) => {
                self.explain(inst);
                if let Some(lines) = &mut self.lines {
                    lines.locate(inst.loc, self.printer.out);
                }
                self.printer.serial += 1;
                self.inst(lowered, inst)?;
            }
        }
        Ok(())
    }

    fn inst(&mut self, lowered: &Lowered, inst: &Inst) -> Result<(), Error> {
        let (unit, operands) = (self.unit, self.listing.code.operands(inst));
        if !std::mem::take(&mut self.is_set_up) {
            self.setups(operands);
        }
        match inst.kind {
            Kind::Decl(id) => {
                let decl = unit.machine.decl(id);
                // A delay slot has room for one line.
                if let (true, Some(Item::Inst(filler))) = (decl.delay, self.next) {
                    self.setups(self.listing.code.operands(filler));
                    self.is_set_up = true;
                }
                if let (Some(sites), Some(Op::Call)) = (&mut self.call_sites, decl.root) {
                    sites.before_call(self.printer.out);
                }
                self.printer.goes_there =
                    matches!(decl.root, Some(Op::Call | Op::TailCall | Op::JumpTo));
                self.printer.print(id, operands, Part::Main);
                self.printer.goes_there = false;
                self.known.after(unit.machine, decl, operands);
                let delays = decl.delay && decl.root == Some(Op::Call);
                if std::mem::replace(&mut self.is_call_delayed, delays) {
                    self.known = Known::Nothing;
                }
                if decl.inline_table {
                    self.entries(id, operands);
                } else if decl.root == Some(Op::JumpTable) {
                    self.table_jumps.push((id, operands));
                }
            }
            Kind::Asm(number)
                if let (Some(mark), Some(sites)) =
                    (lowered.asms[number as usize].mark, &mut self.call_sites) =>
            {
                self.known = Known::Nothing;
                sites.mark(mark, self.printer.out);
            }
            Kind::Asm(number) => {
                self.known = Known::Nothing;
                inline_asm::print(
                    &mut self.printer,
                    &unit.assembly,
                    &lowered.function.asms[number as usize],
                    operands,
                )
                .map_err(|message| unit.unsupported(&lowered.function, inst.loc, message))?;
            }
            _ => unreachable!("the listing has only real instructions"),
        }
        Ok(())
    }

    /// Prints what the operands need before their instruction, the innermost first.
    fn setups(&mut self, operands: &'a [Operand]) {
        for position in positions(operands, 0) {
            let Operand::Mode { decl: id, ty, len } = operands[position] else {
                continue;
            };
            let own = &operands[position + 1..][..usize::from(len)];
            let machine = self.unit.machine;
            let decl = machine.decl(id);
            self.setups(own);
            if decl.setup_lines == 0 || self.known.answers(decl, own) {
                continue;
            }
            let start = self.printer.out.len();
            self.printer.print(id, own, Part::Setup);
            let out = &mut *self.printer.out;
            match &self.known {
                _ if steps(machine, own) => self.known = Known::Nothing,
                Known::Compared(text, _) if out[text.clone()] == out[start..] => {
                    out.truncate(start)
                }
                _ if ty == Type::Bool => self.known = Known::Compared(start..out.len(), own),
                _ => self.known = Known::Nothing,
            }
        }
    }

    fn table_number(&self, id: DeclId, operands: &[Operand]) -> usize {
        let number = self.unit.machine.implied(operands, id, OperandKind::Table);
        number.expect("the jump has a table") as usize
    }

    fn entries(&mut self, id: DeclId, operands: &'a [Operand]) {
        let machine = self.unit.machine;
        for &block in &self.listing.tables[self.table_number(id, operands)] {
            if machine.decl(id).has_entries {
                self.printer.entry = Some(block);
                self.printer.print(id, operands, Part::Entry);
            } else {
                (self.unit.assembly).begin_integers(machine.pointer(), self.printer.out);
                let (before, after) = self.unit.assembly.code_address.brackets();
                self.printer.text(before);
                self.printer.block(block);
                self.printer.out.extend([after, "\n"]);
            }
        }
        self.printer.entry = None;
    }

    /// Defines the labels whose addresses are taken. One that nothing can go to needs only to exist.
    fn labels(&mut self, lowered: &Lowered) {
        let blocks: rustc_hash::FxHashMap<_, _> = self.listing.labels.iter().copied().collect();
        for &label in &lowered.function.labels {
            self.printer.name(label);
            self.printer.text(" = ");
            match blocks.get(&label) {
                Some(&block) => self.printer.block(block),
                None => self.printer.name(lowered.function.symbol),
            }
            self.printer.text("\n");
        }
    }

    fn constants(&mut self, lowered: &Lowered) {
        let (unit, symbol) = (self.unit, lowered.function.symbol);
        let layout = &unit.module.layout;
        for (id, operands) in std::mem::take(&mut self.table_jumps) {
            let has_addresses = !unit.machine.decl(id).has_entries;
            let section = Section::constant(unit, has_addresses);
            sections::attach(
                unit,
                symbol,
                section,
                layout.align_of(layout.pointer),
                self.printer.out,
            );
            self.printer.label('t', self.table_number(id, operands));
            self.printer.text(":\n");
            self.entries(id, operands);
        }
        for (constant, local) in lowered.symbols.iter() {
            if let LocalSymbol::Pool(ty, bits) = *local {
                sections::attach(
                    unit,
                    symbol,
                    Section::Constant,
                    layout.align_of(ty),
                    self.printer.out,
                );
                self.printer.name(constant);
                self.printer.text(":\n");
                let mut octets = Vec::new();
                layout.encode(ty, bits, &mut octets);
                data::bytes(unit, &octets, self.printer.out);
            }
        }
    }
}
