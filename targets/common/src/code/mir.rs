//! Machine code as a structured list of (instruction, operands): what selection makes, the
//! allocator rewrites and the printer reads.
//!
//! Before allocation the code is in SSA form over virtual registers, no edge is critical, and
//! only a block with one successor passes arguments. Afterwards every register operand has its
//! [`RegOperand::reg`], no block has parameters, and copies, spills and reloads stand among the
//! instructions.

use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Block, Loc, Type};
use smallvec::SmallVec;

use crate::model::RegSet;
pub(crate) use crate::model::operand::*;

/// Which instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One of the description. Its declared operands come first; after them stand registers
    /// that it uses without naming them, such as a call's arguments.
    Decl(DeclId),
    /// `(to, from)`: two registers of one class, whose types may differ in width; the low bits
    /// carry over. After allocation one of them may be `Spilled`: that is a spill or a reload.
    /// In the entry block `from` may be a `Slot`, which can then serve as the value's spill slot.
    Copy,
    /// Passes an integer between a pair of registers and its halves. Its result is tied to the low
    /// part of its operand, or has that as its own low part; or the result is plain, and is the upper
    /// half of the second operand, or its low part if a number follows; or it is tied, and the second operand becomes its upper half; or it is
    /// the only pair, and both operands are fixed in its halves.
    Part,
    /// The first instruction of a function: defines the parameters in their registers.
    Entry,
    /// The epilogue and return: uses the results in their registers.
    Return,
    /// Inline assembly, by its position in the IR function.
    Asm(u32),
}

/// A position in [`Code::clobbers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clobbers(pub u16);

impl Clobbers {
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub struct Inst {
    pub kind: Kind,
    /// The units that it destroys after its reads. Only a fixed `Def` may lie in them.
    pub clobbers: Clobbers,
    /// It reads no register and has one `Def`, whose value is the same wherever it runs, so it
    /// can be repeated in place of a reload, and dropped if nothing uses it.
    pub constant: bool,
    pub loc: Loc,
    /// How many of [`Code::covers`] there were once the cover that chose it had been added, or 0.
    pub cover: u32,
    start: u32,
    len: u32,
}

impl Inst {
    /// Where its operands stand in [`Code::operands`].
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Clone, Debug, Default)]
pub struct MachineBlock {
    pub params: Vec<VReg>,
    pub insts: Vec<Inst>,
    /// How many of the last instructions transfer control. Nothing goes between or after them,
    /// and they define only scratch registers. A block with one successor has none: the jump,
    /// if it needs one, is added after allocation.
    pub exits: usize,
    /// The blocks that can follow, each once.
    pub successors: SmallVec<[Block; 2]>,
    /// The values of the one successor's parameters.
    pub args: Vec<VReg>,
    /// How often it is expected to run for each call of the function.
    pub frequency: f32,
    /// How many loops hold it.
    pub depth: u32,
    /// It runs before the frame is made, or after it is taken down.
    pub is_frameless: bool,
}

/// The machine code of one function.
#[derive(Clone, Debug)]
pub struct Code {
    /// The blocks, under the ids of the IR function. Those not in `order` are unreachable.
    pub blocks: IdVec<Block, MachineBlock>,
    /// The blocks as they will lie in memory, the entry first.
    pub order: Vec<Block>,
    /// The type of each virtual register.
    pub vregs: IdVec<VReg, Type>,
    /// The type that each spill slot holds. A `Spilled` operand of a narrower type is its low part.
    pub spills: IdVec<SpillSlot, Type>,
    pub operands: Vec<Operand>,
    /// Sets of units; the first is empty.
    pub clobbers: Vec<RegSet>,
    /// The cover of each tree in words, if they are asked for.
    pub covers: Vec<String>,
}

impl Default for Code {
    fn default() -> Self {
        Self {
            blocks: IdVec::default(),
            order: Vec::new(),
            vregs: IdVec::default(),
            spills: IdVec::default(),
            operands: Vec::new(),
            clobbers: vec![RegSet::EMPTY],
            covers: Vec::new(),
        }
    }
}

impl Code {
    /// An instruction that is in no block yet.
    #[inline]
    pub fn inst(&mut self, kind: Kind, operands: &[Operand], loc: Loc) -> Inst {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        Inst {
            kind,
            clobbers: Clobbers::NONE,
            constant: false,
            loc,
            cover: 0,
            start,
            len: operands.len() as u32,
        }
    }

    /// The instruction with other operands.
    pub fn with_operands(&mut self, inst: &Inst, operands: &[Operand]) -> Inst {
        Inst {
            clobbers: inst.clobbers,
            constant: inst.constant,
            cover: inst.cover,
            ..self.inst(inst.kind, operands, inst.loc)
        }
    }

    #[inline]
    pub fn operands(&self, inst: &Inst) -> &[Operand] {
        &self.operands[inst.range()]
    }

    #[inline]
    pub fn operands_mut(&mut self, inst: &Inst) -> &mut [Operand] {
        &mut self.operands[inst.range()]
    }

    /// The units that an instruction destroys.
    #[inline]
    pub fn clobbered(&self, inst: &Inst) -> RegSet {
        self.clobbers[usize::from(inst.clobbers.0)]
    }

    /// The id of a set of units.
    pub fn clobber_set(&mut self, units: RegSet) -> Clobbers {
        let known = self.clobbers.iter().position(|&set| set == units);
        Clobbers(known.unwrap_or_else(|| {
            self.clobbers.push(units);
            self.clobbers.len() - 1
        }) as u16)
    }
}
