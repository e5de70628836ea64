//! Tidies the allocated code of an irregular machine, where values move much between registers.
//!
//! The halves of pairs become plain copies. Copies that change nothing or that nothing reads go, and
//! each instruction becomes the cheapest of its alternatives for the registers that it has.

mod contents;
mod liveness;

use burg_ir::Type;
use burg_ir::id::Id;

pub use self::liveness::Liveness;
use crate::code::Unit;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, RegOperand, Role, Storage, VReg};
use crate::model::{Machine, Reg};

pub fn run(unit: &Unit, storage: Storage, code: &mut Code) -> Liveness {
    let machine = unit.machine;
    for block in code.order.clone() {
        let insts = std::mem::take(&mut code.blocks[block].insts);
        let plain = insts.into_iter().filter_map(|inst| match inst.kind {
            Kind::Part => part(machine, code, &inst),
            _ => Some(inst),
        });
        code.blocks[block].insts = plain.collect();
    }
    // A register variable may change in any call or interrupt.
    if unit.options.optimize && unit.fixed.is_empty() {
        contents::propagate(machine, storage, code);
    }
    let liveness = Liveness::new(machine, code);
    liveness.remove_dead(code);
    for block in code.order.clone() {
        for index in 0..code.blocks[block].insts.len() {
            let inst = code.blocks[block].insts[index];
            if let Kind::Decl(id) = inst.kind {
                let id = machine.each_decl(id, code.operands_mut(&inst), |id, operands| {
                    let group = machine.group(id, operands, storage);
                    group.map_or(id, |it| {
                        it.cheapest(machine, id)
                            .expect("the classes allow no other registers")
                    })
                });
                code.blocks[block].insts[index].kind = Kind::Decl(id);
            }
        }
    }
    liveness
}

/// The copy of an upper half. A lower half is in its place already.
fn part(machine: &Machine, code: &mut Code, inst: &Inst) -> Option<Inst> {
    let &[Operand::Reg(result), Operand::Reg(other), ref low @ ..] = code.operands(inst) else {
        return None;
    };
    let upper = |pair| {
        machine
            .tables
            .registers
            .info(pair)
            .halves
            .expect("the macro checked it")[1]
    };
    let (to, from) = match result.role {
        Role::Def if result.ty > other.ty => return None,
        Role::Def if !low.is_empty() => (
            result.reg,
            machine.tables.registers.low_part(other.reg, result.ty),
        ),
        Role::Def => (result.reg, upper(other.reg)),
        _ => (upper(result.reg), other.reg),
    };
    let ty = result.ty.min(other.ty);
    let operands = [register(to, Role::Def, ty), register(from, Role::Use, ty)];
    Some(code.inst(Kind::Copy, &operands, inst.loc))
}

fn register(reg: Reg, role: Role, ty: Type) -> Operand {
    Operand::Reg(RegOperand {
        reg,
        ..RegOperand::new(VReg::new(0), role, Constraint::Fixed(reg), ty)
    })
}
