//! Finds the values of a function. In SSA form a copy only gives its source another name, so
//! both are one value, as wide as the widest of its names.

use burg_ir::Type;
use burg_ir::id::IdVec;

use super::numbering::{Numbering, offers_home};
use crate::code::mir::{Clobbers, Code, Constraint, Inst, Operand, RegOperand, Role, VReg};
use crate::model::register::Registers;

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub ty: Type,
    /// The position in the layout of the block that defines it.
    pub block: u32,
    pub is_param: bool,
    /// The position of the instruction that makes it, if that can be repeated anywhere.
    pub constant: Option<u32>,
    /// The operand that defines it, if it arrives in a place that is wide enough to be its slot.
    pub home: Option<u32>,
    pub is_used: bool,
    /// An instruction reads it from a register of the allocator's choice.
    pub is_read: bool,
    /// It is read from its slot, or in part, so it cannot be made again where it is needed.
    is_kept: bool,
    /// It lives in a slot of its own, and only in blocks that name it is it known to be live.
    pub is_untracked: bool,
}

pub(super) struct Values {
    /// The virtual register that stands for each one's value.
    pub name: IdVec<VReg, VReg>,
    /// The values, under those names.
    pub all: IdVec<VReg, Value>,
}

/// The register operands of an instruction, each with its position in [`Code::operands`].
#[inline]
pub(super) fn register_operands<'a>(
    code: &'a Code,
    inst: &Inst,
) -> impl Iterator<Item = (u32, &'a RegOperand)> + Clone + use<'a> {
    (inst.range().zip(code.operands(inst))).filter_map(|(index, operand)| match operand {
        Operand::Reg(operand) => Some((index as u32, operand)),
        _ => None,
    })
}

impl Values {
    pub fn new(code: &Code, numbering: &Numbering, registers: &Registers) -> Self {
        let all = code.vregs.values().iter().map(|&ty| Value {
            ty,
            block: 0,
            is_param: false,
            constant: None,
            home: None,
            is_used: false,
            is_read: false,
            is_kept: false,
            is_untracked: false,
        });
        let mut this = Self {
            name: code.vregs.ids().collect::<Vec<_>>().into(),
            all: all.collect::<Vec<_>>().into(),
        };
        this.merge_names(code, &numbering.renamings);
        for (position, span) in numbering.blocks.iter().enumerate() {
            let block = &code.blocks[span.block];
            for &param in &block.params {
                this.all[param].block = position as u32;
                this.all[param].is_param = true;
            }
            for &arg in &block.args {
                this.all[this.name[arg]].is_used = true;
            }
            let first = numbering.insts_at(span.points.start).start;
            for index in first..numbering.insts_at(span.points.end - 1).end {
                let inst = &numbering.insts[index];
                for (number, operand) in register_operands(code, inst) {
                    this.note(operand, position as u32, registers);
                    if offers_home(code, inst) && this.all[operand.vreg].ty == operand.ty {
                        this.all[operand.vreg].home = Some(number);
                    }
                    if inst.constant && can_repeat(code, inst, operand, registers) {
                        this.all[operand.vreg].constant = Some(index as u32);
                    }
                }
            }
        }
        for value in this.all.values_mut().iter_mut().filter(|it| it.is_kept) {
            value.constant = None;
        }
        this
    }

    fn merge_names(&mut self, code: &Code, copies: &[Inst]) {
        let ends = |copy: &Inst| match code.operands(copy) {
            [Operand::Reg(to), Operand::Reg(from)] => (to.vreg, from.vreg),
            _ => unreachable!("a copy has two register operands"),
        };
        for (to, from) in copies.iter().map(ends) {
            self.name[to] = from;
        }
        for (copy, _) in copies.iter().map(ends) {
            let mut root = copy;
            while self.name[root] != root {
                root = self.name[root];
            }
            let mut next = copy;
            while next != root {
                next = std::mem::replace(&mut self.name[next], root);
            }
            if code.vregs[copy].bits() > self.all[root].ty.bits() {
                self.all[root].ty = code.vregs[copy];
            }
        }
    }

    #[inline]
    fn note(&mut self, operand: &RegOperand, block: u32, registers: &Registers) {
        let value = &mut self.all[self.name[operand.vreg]];
        match operand.role {
            Role::Use => {
                value.is_used = true;
                if let Constraint::Class(class) = operand.constraint {
                    value.is_read = true;
                    value.is_kept |= registers.class(class).order.is_empty();
                }
            }
            Role::Def | Role::EarlyDef => value.block = block,
            Role::Modify(source) | Role::EarlyModify(source) => {
                value.block = block;
                let source = &mut self.all[self.name[source]];
                source.is_used = true;
                source.is_kept |= source.ty > operand.ty
                    && registers.home(source.ty) != registers.home(operand.ty);
            }
        }
    }
}

/// Whether a constant instruction has a choice of registers, and harms no other.
fn can_repeat(code: &Code, inst: &Inst, result: &RegOperand, registers: &Registers) -> bool {
    inst.clobbers == Clobbers::NONE
        && register_operands(code, inst).count() == 1
        && matches!(result.constraint, Constraint::Class(class) if !registers.class(class).order.is_empty())
}
