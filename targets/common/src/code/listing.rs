//! A finished function.

use burg_ir::id::IdVec;
use burg_ir::{Block, Symbol};

use super::layout::Layout;
use super::mir::{Code, Inst, Kind, Operand};
use crate::model::{Machine, Reg};

#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// A declared instruction or inline assembly, over physical registers.
    Inst(Inst),
    /// A line of assembly.
    Text(Box<str>),
    /// No code, but a note for the unwind tables.
    Unwind(Step),
}

impl Item {
    /// Whether it counts in decisions about code, which debugging information must not change.
    pub fn is_code(&self) -> bool {
        !matches!(self, Item::Unwind(_))
    }
}

impl Code {
    /// How many lines of assembly an item takes, with the setups of its operands.
    pub fn lines(&self, machine: &Machine, item: &Item) -> usize {
        let Item::Inst(inst) = item else {
            return usize::from(item.is_code());
        };
        let setups = self.operands(inst).iter().map(|operand| match *operand {
            Operand::Mode { decl, .. } => usize::from(machine.decl(decl).setup_lines),
            _ => 0,
        });
        match inst.kind {
            Kind::Decl(id) => usize::from(machine.decl(id).lines) + setups.sum::<usize>(),
            _ => 1,
        }
    }
}

/// A function as it will lie in memory. An instruction with a delay slot is followed by its filler.
pub(crate) struct Listing {
    /// Holds the operands. Its blocks have no instructions any more.
    pub code: Code,
    pub items: IdVec<Block, Vec<Item>>,
    pub tables: Vec<Vec<Block>>,
    pub labels: Vec<(Symbol, Block)>,
    pub renames: Vec<(Reg, Reg)>,
    pub layout: Layout,
    /// The most bytes that lie on the stack beside the frame: arguments, and what a handler saves.
    pub pushed: u64,
    /// The blocks whose branches run their delay slots only when they are taken.
    pub annulled: rustc_hash::FxHashSet<Block>,
}

/// What the instruction before has done to the frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// The stack pointer has gone down by so many bytes, or up.
    Lower(i64),
    /// It has gone down or up for a moment, and not to make the frame or take it down.
    Shift(i64),
    /// The register is stored at this offset from the stack pointer, in so many bytes.
    Save(Reg, i64, u64),
    /// The frame pointer is the stack pointer plus this.
    Anchor(i64),
    /// A register window has opened, which renames this link register.
    Window(Reg),
    /// The stack pointer is the frame pointer plus this.
    Reset(i64),
    /// The register has its caller's value again.
    Restore(Reg),
    /// The next call has so many bytes of pushed arguments, which unwinding to a landing removes.
    Arguments(u64),
}

impl Step {
    pub fn takes_down(self) -> bool {
        matches!(self, Step::Lower(..0) | Step::Reset(_) | Step::Restore(_))
    }
}
