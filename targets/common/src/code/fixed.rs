//! The registers that a module keeps for its register variables. Only inline assembly touches them:
//! the allocator never gives one out, and no frame saves one.

use burg_ir::{Module, Type};

use super::Error;
use super::mir::{Code, Constraint, Kind, Operand};
use crate::model::{Assembly, Link, Machine, RegSet, Target};

/// The units of all the module's registers.
pub(super) fn units(module: &Module, target: &dyn Target, pic: bool) -> Result<RegSet, Error> {
    let mut all = RegSet::EMPTY;
    for (name, ty) in &module.registers {
        all |= units_of_one(target, name, *ty, pic).map_err(|problem| Error::Register {
            name: name.clone(),
            problem,
        })?;
    }
    Ok(all)
}

fn units_of_one(
    target: &dyn Target,
    name: &str,
    ty: Type,
    pic: bool,
) -> Result<RegSet, &'static str> {
    let (machine, assembly, stack) = (target.machine(), target.assembly(), target.frame().stack());
    let registers = &machine.tables.registers;
    let Some(units) = holder(machine, &assembly, name, ty) else {
        let is_copied = assembly.copied_register(registers, name).is_some();
        return match assembly.register(registers, name) {
            _ if is_copied && ty.is_int() && ty <= machine.pointer() => Ok(RegSet::EMPTY),
            Some(register) if machine.overlaps(register, machine.allocatable()) => {
                Err("it does not hold the variable's type")
            }
            Some(_) => Err("it is reserved"),
            None => Err("the target has no such register"),
        };
    };
    let pointers = RegSet::from_iter(stack.got_pointer.filter(|_| pic)) | stack.frame_pointer;
    if !(units & registers.units_of(pointers)).is_empty() {
        Err("frames keep an address in it")
    } else if !(units - registers.units_of(target.convention().rules().preserved)).is_empty() {
        Err("calls do not preserve it")
    } else if stack.hardware_saves && matches!(stack.link, Link::Register(_)) {
        Err("each function has its own, in a register window")
    } else {
        Ok(units)
    }
}

/// The units of the allocatable register for the type that starts with the named one.
fn holder(machine: &Machine, assembly: &Assembly, name: &str, ty: Type) -> Option<RegSet> {
    let registers = &machine.tables.registers;
    let named = assembly.register(registers, name)?;
    let class = registers.class(registers.home(ty)?);
    let found = (class.order.iter()).find(|&&it| registers.starts_with(it, named))?;
    Some(registers.units(*found))
}

/// The name of one of the `fixed` units that the convention or an instruction needs.
pub(crate) fn conflict(machine: &Machine, code: &Code, fixed: RegSet) -> Option<&'static str> {
    let registers = &machine.tables.registers;
    let blocks = code.order.iter().filter(|_| !fixed.is_empty());
    let insts = blocks.flat_map(|&block| &code.blocks[block].insts);
    let mut needed = RegSet::EMPTY;
    for inst in insts.filter(|inst| !matches!(inst.kind, Kind::Asm(_))) {
        needed |= code.clobbered(inst);
        for operand in code.operands(inst) {
            if let Operand::Reg(operand) = operand
                && let Constraint::Fixed(register) = operand.constraint
            {
                needed |= registers.units(register);
            }
        }
    }
    Some(registers.info((needed & fixed).iter().next()?).name)
}
