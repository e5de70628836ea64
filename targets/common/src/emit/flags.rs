//! Follows what the condition codes tell, so that a comparison they already answer is left out.

use burg_ir::{Op, Type};

use crate::machine::Machine;
use crate::machine::tables::{Decl, Flags};
use crate::mir::{Operand, Role};
use crate::register::RegSet;

/// What the condition codes stand for.
#[derive(Clone, Default)]
pub enum Known<'a> {
    #[default]
    Nothing,
    /// The comparison with this text, of these operands.
    Compared(std::ops::Range<usize>, &'a [Operand]),
    /// The result that was left in this operand.
    Result(&'a [Operand], Flags),
}

/// The first operand of a list, with all that belongs to it.
pub fn first(operands: &[Operand]) -> &[Operand] {
    match operands[0] {
        Operand::Mode { len, .. } => &operands[..=usize::from(len)],
        _ => &operands[..1],
    }
}

fn is_same_place(a: &[Operand], b: &[Operand]) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|pair| match pair {
            (Operand::Reg(a), Operand::Reg(b)) => (a.reg, a.ty) == (b.reg, b.ty),
            (a, b) => a == b,
        })
}

impl<'a> Known<'a> {
    /// Whether they answer this condition's comparison with zero.
    pub fn answers(&self, condition: &Decl, operands: &[Operand]) -> bool {
        let Known::Result(place, flags) = *self else {
            return false;
        };
        let suffices = match condition.root {
            Some(Op::Eq | Op::Ne) => true,
            Some(Op::Lt | Op::Le | Op::Gt | Op::Ge) => flags == Flags::SetsSign,
            _ => false,
        };
        condition.tests_zero && suffices && is_same_place(place, first(operands))
    }

    /// Steps over an instruction.
    pub fn after(&mut self, machine: &Machine, decl: &Decl, operands: &'a [Operand]) {
        let takes_condition =
            matches!(operands.first(), Some(Operand::Mode { ty: Type::Bool, .. }));
        let only_branches = takes_condition && matches!(decl.root, Some(Op::Branch | Op::Unless));
        match decl.flags {
            Flags::SetsZero | Flags::SetsSign => *self = Known::Result(first(operands), decl.flags),
            Flags::Keeps if !self.is_disturbed(machine, decl, operands) => {}
            Flags::Changes if only_branches => {}
            _ => *self = Known::Nothing,
        }
    }

    /// Whether the instruction may change what was compared.
    fn is_disturbed(&self, machine: &Machine, decl: &Decl, operands: &[Operand]) -> bool {
        let (Known::Compared(_, watched) | Known::Result(watched, _)) = self else {
            return false;
        };
        let registers = &machine.tables.registers;
        let mut written = decl.clobbers;
        for operand in operands {
            match *operand {
                Operand::Reg(operand) if operand.role != Role::Use => {
                    written |= registers.units(operand.reg)
                }
                Operand::Physical(register) => written |= register,
                _ => {}
            }
        }
        let stores =
            !matches!(operands.first(), Some(Operand::Reg(first)) if first.role != Role::Use);
        watched.iter().any(|operand| match *operand {
            Operand::Reg(operand) => registers.units(operand.reg) & written != RegSet::EMPTY,
            Operand::Frame(base, _) => written.contains(base),
            Operand::Mode { decl, .. } => stores && machine.decl(decl).touches_memory,
            _ => false,
        })
    }
}
