//! The register allocator, one for all machines.
//!
//! A *bundle* is a set of live segments that get one location. Bundles take registers by
//! priority and evict lighter ones. One that finds no register is split along a minimum cut of
//! its flow graph, and what is left of it goes to memory, with one-instruction *temporaries*
//! for the operands that cannot be folded.
//!
//! Invariants:
//! - Each instruction is a *step* with two points: it reads at the even one and writes at the
//!   odd one. Moves stand only in the *gap* before a step, and those of one gap are parallel.
//! - Every move is a *transfer*, known before its ends have locations. Ties, block arguments,
//!   fixed operands and the cuts of a split are all transfers. So a bundle never needs a
//!   particular register, and coalescing two values only makes a transfer's ends agree.
//! - The edges that leave one branch, or that meet in one block, form a *junction*. A split never
//!   divides a junction, so edges need no repair.
//! - The values that were coalesced form a *family*. No two are live at once, and they share a
//!   spill slot however they are split later.
//! - Two bundles that are live at one point share no unit. Temporaries evict anything else, and
//!   those of one step are placed together if need be, so only an impossible instruction fails.
//! - Liveness, eviction and splitting draw on budgets in proportion to the function's size. When
//!   those are spent, a bundle takes a free register or is spilled, which ends the work.

mod assign;
mod border;
mod bundle;
mod check;
mod coalesce;
mod cut;
mod graph;
mod hoist;
mod life;
mod liveness;
mod moves;
mod numbering;
mod occupancy;
mod palette;
mod rewrite;
mod sites;
mod slots;
mod spill;
mod split;
mod stores;
#[cfg(test)]
mod tests;
mod values;

use burg_ir::Loc;

use crate::code::layout::Needs;
use crate::code::lowered::Lowered;
use crate::code::mir::{Code, Constraint, Kind, Operand, Role};
use crate::code::spilling::{Spilling, Spills};
use crate::code::{self, Selected, Unit, frameless, homes};
use crate::model::register::{RegSet, Registers};

/// The machine, and what this function may use of it.
#[derive(Clone, Copy)]
pub(crate) struct Environment<'a> {
    pub registers: &'a Registers,
    /// The units that values may be given.
    pub allocatable: RegSet,
    /// The units that calls preserve: the first use of one costs a save and a restore.
    pub preserved: RegSet,
    /// Preserved units cost nothing, as with register windows.
    pub free_saves: bool,
    /// A frame costs so much that saving a register is always better than a spill.
    pub is_frame_dear: bool,
    /// Registers of one class differ in what they cost.
    pub is_irregular: bool,
    /// It is a leaf that may do without a register window, if it keeps to the first registers.
    pub is_windowless: bool,
    pub optimize: bool,
    /// Values that are never live together may share a spill slot.
    pub share_slots: bool,
    pub spilling: &'a dyn Spilling,
}

/// What allocation did, apart from rewriting the code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allocation {
    /// The units that instructions write or clobber.
    pub written: RegSet,
}

/// An instruction, usually inline assembly, whose constraints no choice of registers meets.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the operands of this instruction need more registers than the machine has")]
pub(crate) struct Error {
    pub loc: Loc,
    pub kind: Kind,
}

/// Allocates a function's registers, and tells what its frame must then do.
pub(crate) fn run(
    unit: &Unit,
    lowered: &Lowered,
    selected: &mut Selected,
) -> Result<Needs, code::Error> {
    let needs = Needs::new(unit, lowered, selected);
    let (function, code) = (&lowered.function, &mut selected.code);
    if let Some(name) = code::fixed::conflict(unit.machine, code, unit.fixed) {
        let message = format!("it needs `{name}`, which a register variable has");
        return Err(unit.unsupported(function, function.loc, message));
    }
    homes::offer(unit, lowered, code);
    if !lowered.care.is_careful {
        frameless::plan(unit, function, &needs, code);
    }
    let environment = Environment {
        registers: &unit.machine.tables.registers,
        allocatable: unit.machine.allocatable() - needs.withheld(unit),
        preserved: unit.preserved,
        free_saves: unit.stack.hardware_saves,
        is_frame_dear: unit.stack.is_indirect,
        is_irregular: unit.machine.is_irregular(),
        is_windowless: unit.stack.hardware_saves && !selected.has_calls,
        optimize: unit.options.optimize,
        share_slots: !lowered.is_reentered(),
        spilling: &Spills(unit.machine, lowered.storage),
    };
    let before = unit.options.verify.then(|| code.clone());
    let shortage = |culprit: Kind, message| {
        let mut care = needs.more_care(unit);
        // Once another cover has been tried, the operator itself has to go.
        if let (Kind::Decl(id), true) = (culprit, care == needs.care)
            && let Some(op) = unit.machine.decl(id).root
        {
            care.avoided = care.avoided.with(op, unit.machine);
        }
        code::Error::Shortage { care, message }
    };
    let pointers = needs.pointers(unit) & unit.machine.allocatable();
    if let Some((culprit, message)) = overwritten_pointer(unit, code, pointers) {
        return Err(shortage(culprit, message));
    }
    let allocation = allocate(code, &environment).map_err(|error| {
        let culprit = match error.kind {
            Kind::Asm(_) => return unit.unsupported(function, error.loc, error.to_string()),
            Kind::Decl(id) => unit.machine.cite(id),
            _ => "its convention".to_owned(),
        };
        let taken = needs.withheld(unit) & unit.machine.allocatable();
        let names = taken
            .iter()
            .map(|it| format!(", without `{}`", environment.registers.info(it).name));
        let message = format!(
            "no registers are left for the operands of {culprit}{}",
            String::from_iter(names)
        );
        shortage(error.kind, message)
    })?;
    if unit.stack.is_indirect && !needs.frame_pointer && !code.spills.is_empty() {
        let (mut care, message) = (needs.care, "it has no frame pointer".to_owned());
        care.has_frame = true;
        return Err(code::Error::Shortage { care, message });
    }
    if let Some(before) = before {
        check(&before, code, &environment)
            .map_err(|fault| unit.internal(function, "allocate", fault.to_string()))?;
    }
    Ok(Needs {
        written: allocation.written,
        ..needs
    })
}

/// Names an instruction that has an operand fixed in one of the frame's pointers, or clobbers it.
/// Inline assembly has been seen to.
fn overwritten_pointer(unit: &Unit, code: &Code, pointers: RegSet) -> Option<(Kind, String)> {
    let registers = &unit.machine.tables.registers;
    let blocks = code.order.iter().filter(|_| !pointers.is_empty());
    blocks
        .flat_map(|&block| &code.blocks[block].insts)
        .find_map(|inst| {
            let Kind::Decl(id) = inst.kind else {
                return None;
            };
            let operands =
                values::register_operands(code, inst).filter_map(|(_, it)| match it.constraint {
                    Constraint::Fixed(register) => Some(registers.units(register)),
                    Constraint::Class(_) => None,
                });
            let named = operands.fold(unit.machine.decl(id).clobbers, |all, units| all | units);
            let name = registers.info((named & pointers).iter().next()?).name;
            let culprit = unit.machine.cite(id);
            let message =
                format!("{culprit} needs `{name}`, which its `Stack` keeps an address in");
            Some((inst.kind, message))
        })
}

/// Gives every register operand its register, and removes the parameters of blocks.
///
/// An operand whose class has no registers always becomes `Spilled`, and only such values are
/// ever copied from slot to slot.
fn allocate(code: &mut Code, environment: &Environment) -> Result<Allocation, Error> {
    let budget = liveness::Budget::for_blocks(code.order.len());
    run_within(code, environment, budget)
}

fn run_within(
    code: &mut Code,
    environment: &Environment,
    budget: liveness::Budget,
) -> Result<Allocation, Error> {
    let originals = code.operands.len();
    let palette = palette::Palette::new(environment);
    let mut numbering = numbering::Numbering::new(code, environment);
    let mut values = values::Values::new(code, &numbering, environment.registers);
    let demands = sites::collect(code, &numbering, &values, environment)?;
    let live = liveness::segments(&numbering, &mut values, &demands.sites, budget);
    let mut bundles = coalesce::run(&numbering, &values, &demands, live, &palette);
    let occupancy = assign::run(code, &mut numbering, &mut bundles, &demands, &palette)?;
    let stores = stores::place(&numbering, &mut bundles);
    slots::assign(code, &numbering, &mut bundles, environment);
    rewrite::run(
        code, &numbering, &bundles, &demands, &stores, &occupancy, &palette,
    );
    if environment.optimize {
        hoist::run(code, &numbering, &occupancy, &palette, originals);
    }
    let written = written(code, environment.registers);
    Ok(Allocation { written })
}

/// Proves that `after`, straight from [`allocate`], computes what `before` does.
fn check(before: &Code, after: &Code, environment: &Environment) -> Result<(), check::Fault> {
    check::run(before, after, environment)
}

fn written(code: &Code, registers: &Registers) -> RegSet {
    let mut units = RegSet::EMPTY;
    let insts = code
        .order
        .iter()
        .flat_map(|&block| &code.blocks[block].insts);
    for inst in insts.filter(|inst| inst.kind != Kind::Entry) {
        units |= code.clobbered(inst);
        for operand in code.operands(inst) {
            if let Operand::Reg(operand) = operand
                && operand.role != Role::Use
            {
                units |= registers.units(operand.reg);
            }
        }
    }
    units
}
