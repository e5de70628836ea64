//! Stores each register that an instruction or a call should keep, just before it and just after
//! it. Nothing but its operands is live there, so the others are first given a pattern.

use burg_ir::id::Id;
use burg_ir::{Block, Loc, Slot, Type};

use super::Setting;
use super::case::{Case, Content};
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, RegOperand, Role, VReg};
use crate::code::ways::Direction;
use crate::model::register::{Reg, RegSet};

#[derive(Clone, Copy)]
pub struct Watched {
    pub register: Reg,
    pub ty: Type,
    /// The offset of its pattern.
    pattern: u64,
    /// The offsets at which it is stored, before and after.
    pub places: [u64; 2],
}

/// An ordinary number as an integer and as a float, and another for each `serial`.
pub fn pattern(ty: Type, serial: u8) -> Content {
    Content::Fixed((u128::MAX / 0xff * u128::from(0x41 + serial % 56)) & ty.mask())
}

/// Ends a case's record with room for the registers that have one of these units.
pub fn lay_out(setting: Setting, case: &mut Case, units: RegSet) {
    let machine = setting.machine;
    let holders = units.iter().filter_map(|unit| machine.holder(unit));
    let patterns = holders.map(|(register, ty)| {
        let ty = machine.held(ty).spill_type;
        let field = case.field(setting, ty, pattern(ty, register.0), None);
        (register, ty, case.fields[field].offset)
    });
    for (register, ty, pattern) in Vec::from_iter(patterns) {
        let places = [(); 2].map(|()| case.take(setting, ty));
        case.watched.push(Watched {
            register,
            ty,
            pattern,
            places,
        });
    }
}

/// Where an instruction is, and the blocks that follow it if it branches.
pub struct Subject {
    pub block: Block,
    pub position: usize,
    pub arms: Option<[Block; 2]>,
}

/// Surrounds the subject, and gives the registers that are watched.
pub fn surround(
    setting: Setting,
    case: &Case,
    record: Slot,
    withheld: RegSet,
    code: &mut Code,
    subject: Subject,
) -> RegSet {
    let Subject {
        block,
        position,
        arms,
    } = subject;
    let (inst, registers) = (
        code.blocks[block].insts[position],
        &setting.machine.tables.registers,
    );
    let (mut read, mut excused) = (RegSet::EMPTY, code.clobbered(&inst) | withheld);
    for operand in code.operands(&inst) {
        match operand {
            Operand::Reg(it) if it.role == Role::Use => read |= registers.units(it.reg),
            Operand::Reg(it) => excused |= registers.units(it.reg),
            _ => {}
        }
    }
    let avoids = |it: &Watched, units| (registers.units(it.register) & units).is_empty();
    let watched = Vec::from_iter(case.watched.iter().filter(|it| avoids(it, excused)));
    let transfer = |code: &mut Code, direction: Direction, it: &Watched, offset: u64| -> Inst {
        let slot = Operand::Slot(record, offset as i64);
        let register = |role| {
            let operand =
                RegOperand::new(VReg::new(0), role, Constraint::Fixed(it.register), it.ty);
            Operand::Reg(RegOperand {
                reg: it.register,
                ..operand
            })
        };
        let operands = match direction {
            Direction::Load => [register(Role::Def), slot],
            Direction::Store => [slot, register(Role::Use)],
        };
        code.inst(Kind::Copy, &operands, Loc::default())
    };

    // Each arm has instructions of its own, since `finish` rewrites their operands.
    let places = arms.map_or(vec![(block, position + 1)], |arms| {
        arms.map(|arm| (arm, 0)).into()
    });
    for (block, position) in places {
        let after = watched
            .iter()
            .map(|it| transfer(code, Direction::Store, it, it.places[1]));
        let after = Vec::from_iter(after);
        code.blocks[block].insts.splice(position..position, after);
    }
    let mut before = Vec::new();
    for it in watched.iter().filter(|it| avoids(it, read)) {
        before.push(transfer(code, Direction::Load, it, it.pattern));
    }
    before.extend(
        watched
            .iter()
            .map(|it| transfer(code, Direction::Store, it, it.places[0])),
    );
    code.blocks[block].insts.splice(position..position, before);
    watched.iter().map(|it| it.register).collect()
}
