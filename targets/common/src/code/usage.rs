//! What a finished function uses: stack, registers and other functions.

use burg_ir::{Op, Symbol};

use super::Unit;
use super::listing::{Item, Listing};
use super::lowered::{LocalSymbol, Lowered};
use super::mir::{Kind, Operand, Role};
use crate::model::{Link, Reg, RegSet};

/// What one function uses, without its callees.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Usage {
    pub function: Symbol,
    /// The most bytes of stack, with its return address and the arguments of its calls.
    pub stack: u64,
    /// It takes more stack than that, as it runs.
    pub is_dynamic: bool,
    /// The bytes of its return address, where those have a stack of their own.
    pub return_stack: u64,
    pub calls: Vec<Call>,
    /// The bytes of its static frame.
    pub(crate) static_size: u64,
    /// The units that it may change.
    pub(crate) changed: RegSet,
    /// The same, if every template declares all that it destroys.
    pub(crate) written: RegSet,
}

/// A call that a function makes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// The callee's name, unless the call goes through a pointer.
    pub callee: Option<String>,
    /// The caller's frame is gone by then.
    pub is_tail: bool,
}

impl Usage {
    /// `text` is what the function has been printed as.
    pub(crate) fn new(unit: &Unit, lowered: &Lowered, listing: &Listing, text: &str) -> Self {
        let (machine, function) = (unit.machine, &lowered.function);
        let registers = &machine.tables.registers;
        let (mut changed, mut lines) = (RegSet::EMPTY, String::new());
        let blocks = listing.code.order.iter();
        for item in blocks.flat_map(|&block| &listing.items[block]) {
            if let Item::Text(line) = item {
                lines.extend([line, "\n"]);
            }
            let Item::Inst(inst) = item else { continue };
            changed |= match inst.kind {
                // A call's other clobbers stand for its callee.
                Kind::Decl(id)
                    if matches!(machine.decl(id).root, Some(Op::Call | Op::TailCall)) =>
                {
                    registers.units_of(machine.decl(id).clobbers)
                }
                Kind::Decl(id) => {
                    registers.units_of(machine.decl(id).clobbers) | listing.code.clobbered(inst)
                }
                _ => listing.code.clobbered(inst),
            };
            for operand in listing.code.operands(inst) {
                if let Operand::Reg(operand) = operand
                    && operand.role != Role::Use
                {
                    changed |= registers.units(operand.reg);
                }
            }
        }

        let name = |symbol| match lowered.symbols.get(symbol) {
            None => Some(unit.module[symbol].name().to_owned()),
            Some(LocalSymbol::External(name)) => Some(name.to_string()),
            Some(LocalSymbol::Pool(..)) => None,
        };
        let nodes = (function.blocks.values().iter()).flat_map(|block| &block.nodes);
        let calls = nodes
            .clone()
            .filter(|&&node| function[node].op() == Op::Call);
        let calls = calls.map(|&node| Call {
            callee: (function[function.args(node)[0]].as_symbol()).and_then(|it| name(it.0)),
            is_tail: lowered.calls[function[node].number() as usize].tail,
        });
        // The listing counts each push once, also that of a loop which copies a large argument.
        let pushes = unit.target.convention().rules().pushes;
        let popped = lowered.calls.iter().filter(|call| pushes && !call.tail);
        let pushed = popped.map(|call| call.stack).fold(listing.pushed, u64::max);
        Self {
            function: function.symbol,
            stack: linkage(unit, listing) + listing.layout.size + pushed,
            return_stack: match unit.stack.link {
                Link::ReturnStack => machine.bytes(machine.pointer()),
                _ => 0,
            },
            is_dynamic: nodes.clone().any(|&node| function[node].op() == Op::Alloca),
            calls: calls.collect(),
            static_size: listing.layout.static_size,
            changed: changed | spelled(unit, text),
            written: changed | spelled(unit, &lines),
        }
    }
}

/// The bytes of stack that the call of a function takes.
fn linkage(unit: &Unit, listing: &Listing) -> u64 {
    let word = unit.machine.bytes(unit.machine.pointer());
    match unit.stack.link {
        Link::Pushed => word,
        Link::InFrame(offset) => {
            let count = unit.stack.argument_pointer.map_or(0, |(_, offset)| offset);
            (offset + count) as u64 + word * (1 + listing.layout.saved.len() as u64)
        }
        _ => 0,
    }
}

/// The units of the registers that a text names. This finds those of templates and frame code.
fn spelled(unit: &Unit, text: &str) -> RegSet {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let words: rustc_hash::FxHashSet<&str> = text.split(|c| !is_part(c)).collect();
    let registers = &unit.machine.tables.registers;
    let is_named = |&register: &Reg| {
        let info = registers.info(register);
        let is_word = |name: &&str| words.contains(name.trim_matches(|c| !is_part(c)));
        info.parts.is_empty() && info.spellings.iter().any(is_word)
    };
    let all = (0..registers.all.len() as u8).map(Reg);
    registers.units_of(all.filter(is_named).collect())
}
