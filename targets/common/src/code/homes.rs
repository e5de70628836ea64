//! A parameter that arrives on the stack has its place there for a spill slot: it is never
//! stored, and need not be loaded before it is used.
//!
//! Before allocation its load becomes a `Copy` from the `Slot`. If the allocator makes the result
//! of that copy `Spilled`, the spill slot *is* that place, and the copy does nothing.

use burg_ir::Slot;

use crate::code::Unit;
use crate::code::lowered::Lowered;
use crate::code::mir::{
    Code, Constraint, Inst, Kind, Operand, RegOperand, Role, SpillSlot, Storage,
};
use crate::code::ways::Direction;

/// Rewrites the loads of the parameters that nothing else reads.
pub(crate) fn offer(unit: &Unit, lowered: &Lowered, code: &mut Code) {
    if !unit.options.optimize
        || lowered.stack_params.is_empty()
        || lowered.storage != Storage::Stack
    {
        return;
    }
    let position = |operand: &Operand| match *operand {
        Operand::Slot(slot, position) if slot == lowered.incoming => Some(position),
        _ => None,
    };
    let mut mentions: Vec<i64> = code.operands.iter().filter_map(position).collect();
    mentions.sort_unstable();
    let entry = code.order[0];
    for index in 0..code.blocks[entry].insts.len() {
        let inst = code.blocks[entry].insts[index];
        let (Some(&Operand::Reg(result)), Some(start)) = (
            code.operands(&inst).first(),
            code.operands(&inst).iter().find_map(position),
        ) else {
            continue;
        };
        let end = start + unit.machine.bytes(result.ty) as i64;
        let params = &lowered.stack_params;
        let param = params[..params.partition_point(|param| param.start <= start)].last();
        let before = |limit| mentions.partition_point(|&other| other < limit);
        if param.is_some_and(|param| end <= param.end)
            && before(end) - before(start) == 1
            && is_reload(unit, code, &inst)
        {
            let result = RegOperand {
                role: Role::Def,
                ..result
            };
            let operands = [Operand::Reg(result), Operand::Slot(lowered.incoming, start)];
            let mut copy = code.with_operands(&inst, &operands);
            copy.kind = Kind::Copy;
            code.blocks[entry].insts[index] = copy;
        }
    }
}

/// Whether the instruction is the one that would reload its result from a spill slot.
fn is_reload(unit: &Unit, code: &Code, inst: &Inst) -> bool {
    let operands = code.operands(inst);
    let Some(Operand::Reg(result)) = operands.first() else {
        return false;
    };
    let is_fixed = matches!(result.constraint, Constraint::Fixed(_));
    let held = unit.machine.held(result.ty);
    if is_fixed || held.memory.is_some() || held.spill_type != result.ty {
        return false;
    }
    let ways = &unit.machine.slot_access(Storage::Stack).ways[result.ty as usize];
    let Some(reload) = ways[Direction::Load as usize].first() else {
        return false;
    };
    let same = |(a, b): (&Operand, &Operand)| match (a, b) {
        (Operand::Reg(a), Operand::Reg(b)) => (a.role, a.ty) == (b.role, b.ty),
        (Operand::Slot(..), Operand::Slot(..)) => true,
        _ => a == b,
    };
    inst.kind == Kind::Decl(reload.decl)
        && operands.len() == reload.operands.len()
        && operands.iter().zip(reload.operands.iter()).all(same)
}

/// The spill slots of allocated code that are parameters' places.
pub(super) fn taken(code: &Code) -> impl Iterator<Item = (SpillSlot, Slot, i64)> {
    let insts = code.blocks[code.order[0]].insts.iter();
    insts
        .filter(|inst| inst.kind == Kind::Copy)
        .filter_map(|inst| match *code.operands(inst) {
            [
                Operand::Spilled { slot: spill, .. },
                Operand::Slot(slot, offset),
            ] => Some((spill, slot, offset)),
            _ => None,
        })
}
