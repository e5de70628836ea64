//! The operands of an instruction, as the matcher makes them and the printer reads them.

use burg_ir::{Block, Slot, Symbol, Type};

use super::register::{ClassId, Reg};

burg_ir::define_id! {
    /// A virtual register.
    pub VReg, "%"
}

burg_ir::define_id! {
    /// A place in the frame for a spilled value.
    pub SpillSlot, "spill"
}

/// A position among the `rule` and `inst` declarations of a description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct DeclId(pub u16);

/// What an instruction does with a register operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Reads it, before it writes any `Def`.
    Use,
    /// Writes it, after all reads.
    Def,
    /// Writes it at any time, so it shares no unit with another operand. A scratch register is
    /// one that nothing uses.
    EarlyDef,
    /// Reads this other virtual register from it, and writes it after all reads.
    Modify(VReg),
    /// As `Modify`, but writes it at any time, so no `Use` shares a unit with it.
    EarlyModify(VReg),
}

/// Where a function keeps its slots and spills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Stack,
    /// At fixed addresses, so that the matcher sees each as an `Addr`.
    Static,
}

/// The registers that can serve as an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    Class(ClassId),
    /// This register, which need not be allocatable.
    Fixed(Reg),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegOperand {
    pub vreg: VReg,
    pub role: Role,
    pub constraint: Constraint,
    /// The type at which the instruction sees it.
    pub ty: Type,
    /// The register, once allocated.
    pub reg: Reg,
}

impl RegOperand {
    /// An operand that is not allocated yet.
    pub fn new(vreg: VReg, role: Role, constraint: Constraint, ty: Type) -> Self {
        Self {
            vreg,
            role,
            constraint,
            ty,
            reg: Reg(u8::MAX),
        }
    }

    /// Its register, if it has one by now.
    pub fn assigned(&self) -> Option<Reg> {
        Some(self.reg).filter(|&it| it != Reg(u8::MAX))
    }
}

/// An operand. An instruction's operands are a flat list, with each `Mode` followed by its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Reg(RegOperand),
    /// A register operand that the allocator replaced by its spill slot.
    Spilled {
        vreg: VReg,
        role: Role,
        ty: Type,
        slot: SpillSlot,
    },
    /// A register that is not the allocator's, such as the stack pointer.
    Physical(Reg),
    Imm(i64),
    Symbol(Symbol, i64),
    Slot(Slot, i64),
    /// A `Slot`, once the frame is laid out: a base register and an offset.
    Frame(Reg, i64),
    Block(Block),
    /// A `rule` at a type, with the number of list entries that belong to it.
    Mode {
        decl: DeclId,
        ty: Type,
        len: u16,
    },
}

/// The position of each operand from `start` on, without those that belong to a `Mode`.
#[inline]
pub fn positions(operands: &[Operand], start: usize) -> impl Iterator<Item = usize> {
    let mut next = start;
    std::iter::from_fn(move || {
        let position = next;
        next += match operands.get(position)? {
            Operand::Mode { len, .. } => 1 + usize::from(*len),
            _ => 1,
        };
        Some(position)
    })
}

/// The first operand of a list, with all that belongs to it.
pub fn first(operands: &[Operand]) -> &[Operand] {
    match operands[0] {
        Operand::Mode { len, .. } => &operands[..=usize::from(len)],
        _ => &operands[..1],
    }
}
