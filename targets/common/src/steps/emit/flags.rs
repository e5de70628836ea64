//! Follows what the condition codes tell, so that a comparison they already answer is left out.

use burg_ir::{Op, Type};

use crate::code::mir::{Operand, Role, first};
use crate::model::Machine;
use crate::model::register::RegSet;
use crate::model::tables::{Decl, Flags};

/// What the condition codes stand for.
#[derive(Clone, Default)]
pub enum Known<'a> {
    #[default]
    Nothing,
    /// The comparison with this text, of these operands.
    Compared(std::ops::Range<usize>, &'a [Operand]),
    /// The value that is in this operand and, after a move, also in its source.
    Result(&'a [Operand], Option<&'a [Operand]>, Flags),
}

/// Whether evaluating the operands changes a register.
pub fn steps(machine: &Machine, operands: &[Operand]) -> bool {
    !machine.tables.stepping.is_empty()
        && operands.iter().any(|operand| {
            matches!(*operand, Operand::Mode { decl, .. } if machine.decl(decl).step.is_some())
        })
}

fn is_same_place(a: &[Operand], b: &[Operand]) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|pair| match pair {
            (Operand::Reg(a), Operand::Reg(b)) => (a.reg, a.ty) == (b.reg, b.ty),
            (a, b) => a == b,
        })
}

fn is_memory(machine: &Machine, operand: &Operand) -> bool {
    matches!(*operand, Operand::Mode { decl, .. } if machine.decl(decl).touches_memory)
}

/// The registers that an instruction changes.
fn written(machine: &Machine, decl: &Decl, operands: &[Operand]) -> RegSet {
    let mut written = decl.clobbers;
    for operand in operands {
        match *operand {
            Operand::Reg(operand) if operand.role != Role::Use => {
                written |= machine.tables.registers.units(operand.reg)
            }
            Operand::Physical(register) => written |= machine.tables.registers.units(register),
            _ => {}
        }
    }
    written
}

fn names_any(machine: &Machine, operands: &[Operand], registers: RegSet) -> bool {
    operands.iter().any(|operand| match *operand {
        Operand::Reg(operand) => machine.overlaps(operand.reg, registers),
        Operand::Frame(register, _) | Operand::Physical(register) => {
            machine.overlaps(register, registers)
        }
        _ => false,
    })
}

impl<'a> Known<'a> {
    /// Whether they answer this condition's comparison with zero.
    pub fn answers(&self, condition: &Decl, operands: &[Operand]) -> bool {
        let Known::Result(place, source, flags) = *self else {
            return false;
        };
        let suffices = match condition.root {
            Some(Op::Eq | Op::Ne) => true,
            Some(Op::Lt | Op::Le | Op::Gt | Op::Ge) => flags == Flags::SetsSign,
            _ => false,
        };
        let mut places = source.into_iter().chain([place]);
        condition.tests_zero
            && suffices
            && places.any(|place| is_same_place(place, first(operands)))
    }

    /// Steps over an instruction.
    pub fn after(&mut self, machine: &Machine, decl: &Decl, operands: &'a [Operand]) {
        let takes_condition =
            matches!(operands.first(), Some(Operand::Mode { ty: Type::Bool, .. }));
        let only_branches = takes_condition && matches!(decl.root, Some(Op::Branch | Op::Unless));
        match decl.flags {
            Flags::SetsZero | Flags::SetsSign => *self = Self::result(machine, decl, operands),
            _ if decl.step.is_some() || steps(machine, operands) => *self = Known::Nothing,
            Flags::Keeps if !self.is_disturbed(machine, decl, operands) => {}
            Flags::Changes if only_branches => {}
            _ => *self = Known::Nothing,
        }
    }

    /// An operand is known only if it still names the place that it did. It may not if the
    /// instruction changed a register in it, or stored through an address that is itself in memory.
    fn result(machine: &Machine, decl: &Decl, operands: &'a [Operand]) -> Self {
        let place = first(operands);
        let rest = &operands[place.len()..];
        let written = written(machine, decl, operands);
        let source = (decl.is_move && matches!(rest, [Operand::Reg(_)]))
            .then_some(rest)
            .filter(|source| !names_any(machine, source, written));
        let has_moved = !matches!(place, [Operand::Reg(_)])
            && (steps(machine, place)
                || names_any(machine, place, written)
                || place.iter().filter(|it| is_memory(machine, it)).count() > 1);
        match (has_moved, source) {
            (false, _) => Known::Result(place, source, decl.flags),
            (true, Some(source)) => Known::Result(source, None, decl.flags),
            (true, None) => Known::Nothing,
        }
    }

    /// Whether the instruction may change what was compared.
    fn is_disturbed(&self, machine: &Machine, decl: &Decl, operands: &[Operand]) -> bool {
        let (watched, source) = match *self {
            Known::Nothing => return false,
            Known::Compared(_, watched) => (watched, None),
            Known::Result(watched, source, _) => (watched, source),
        };
        let written = written(machine, decl, operands);
        let stores = decl.touches_memory
            || !matches!(operands.first(), Some(Operand::Reg(first)) if first.role != Role::Use);
        source.into_iter().chain([watched]).any(|watched| {
            names_any(machine, watched, written)
                || (stores && watched.iter().any(|it| is_memory(machine, it)))
        })
    }
}
