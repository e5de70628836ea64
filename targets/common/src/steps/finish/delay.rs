//! Fills each delay slot with an earlier instruction of its block, or else with a `nop`.

use burg_ir::Op;

use super::{Item, Listing};
use crate::code::Unit;
use crate::code::mir::{Code, Kind, Operand, Role, positions};
use crate::model::Link;
use crate::model::register::RegSet;
use crate::model::tables::Decl;

/// How many instructions a filler may be moved over.
const WINDOW: usize = 6;

/// What an instruction reads and writes.
#[derive(Clone, Copy, Default)]
struct Footprint {
    reads: RegSet,
    writes: RegSet,
    memory: bool,
}

impl Footprint {
    fn conflicts(self, other: Self) -> bool {
        let shared = self.writes & (other.reads | other.writes) | self.reads & other.writes;
        !shared.is_empty() || self.memory && other.memory
    }

    fn join(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.memory |= other.memory;
    }
}

pub fn fill(unit: &Unit, listing: &mut Listing) {
    if !unit.machine.has_delay_slots() {
        return;
    }
    for &block in &listing.code.order {
        let mut filled = Vec::with_capacity(listing.items[block].len() + 2);
        // Nothing before this position may move.
        let mut settled = 0;
        for item in std::mem::take(&mut listing.items[block]) {
            let delayed = declared(unit, &listing.code, &item).filter(|(decl, _)| decl.delay);
            let Some((decl, operands)) = delayed else {
                filled.push(item);
                continue;
            };
            let found = (unit.options.optimize).then(|| {
                find_filler(
                    unit,
                    &listing.code,
                    &filled[settled..],
                    needed_by(unit, decl, operands),
                )
            });
            let mut filler = match found.flatten() {
                Some(index) => filled.remove(settled + index),
                None => Item::Text("nop".into()),
            };
            // A debugger looks just before a return address for the line of the call.
            if let (Item::Inst(filler), Item::Inst(transfer)) = (&mut filler, &item) {
                filler.loc = transfer.loc;
            }
            filled.extend([item, filler]);
            settled = filled.len();
        }
        listing.items[block] = filled;
    }
}

fn declared<'a>(
    unit: &Unit,
    code: &'a Code,
    item: &Item,
) -> Option<(&'static Decl, &'a [Operand])> {
    match item {
        Item::Inst(inst) => match inst.kind {
            Kind::Decl(id) => Some((unit.machine.decl(id), code.operands(inst))),
            _ => None,
        },
        _ => None,
    }
}

fn footprint(unit: &Unit, decl: &Decl, operands: &[Operand]) -> Footprint {
    let registers = &unit.machine.tables.registers;
    let mut print = Footprint {
        reads: RegSet::EMPTY,
        writes: decl.clobbers,
        memory: decl.touches_memory,
    };
    // Any template may use the temporary register without saying so.
    let temporary = registers.units_of(unit.stack.temporary.into_iter().collect());
    if decl.lines > 1 {
        print.writes |= temporary;
    }
    for operand in operands {
        match *operand {
            Operand::Reg(operand) if operand.role == Role::Use => {
                print.reads |= registers.units(operand.reg)
            }
            Operand::Reg(operand) => print.writes |= registers.units(operand.reg),
            Operand::Physical(register) => print.writes |= registers.units(register),
            Operand::Frame(base, _) => print.reads |= registers.units(base),
            Operand::Mode { decl, .. } => {
                let mode = unit.machine.decl(decl);
                print.memory |= mode.touches_memory;
                if mode.setup_lines > 0 {
                    print.writes |= temporary;
                }
            }
            _ => {}
        }
    }
    // Memory below the stack pointer is not safe, so an access stays on its side of a change.
    if print.memory {
        print.reads |= registers.units(unit.stack.pointer);
    }
    print
}

/// What a transfer of control uses before its delay slot runs. A call's arguments and results
/// are not among that.
fn needed_by(unit: &Unit, decl: &Decl, operands: &[Operand]) -> Footprint {
    let registers = &unit.machine.tables.registers;
    let declared = positions(operands, 0)
        .nth(decl.operands.len())
        .unwrap_or(operands.len());
    let control = Decl {
        touches_memory: false,
        ..*decl
    };
    let mut print = footprint(unit, &control, &operands[..declared]);
    if let (Some(Op::Call | Op::TailCall | Op::Return), Link::Register(link)) =
        (decl.root, unit.stack.link)
    {
        print.writes |= registers.units(link);
    }
    // A call through the table of offsets reads its pointer.
    let got_pointer = unit.stack.got_pointer.filter(|_| unit.pic);
    print.reads |= registers.units_of(got_pointer.into_iter().collect());
    print
}

fn find_filler(unit: &Unit, code: &Code, before: &[Item], mut crossed: Footprint) -> Option<usize> {
    for (index, item) in before.iter().enumerate().rev().take(WINDOW) {
        let (decl, operands) = declared(unit, code, item)?;
        let print = footprint(unit, decl, operands);
        let has_setup = |operand: &Operand| matches!(*operand, Operand::Mode { decl, .. } if unit.machine.decl(decl).setup_lines > 0);
        if decl.lines == 1 && !operands.iter().any(has_setup) && !print.conflicts(crossed) {
            return Some(index);
        }
        crossed.join(print);
    }
    None
}
