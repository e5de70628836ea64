//! What selection leaves.

use burg_ir::{Block, Symbol};

use super::mir::Code;
use super::reduce::Slots;

/// A function's machine code, and what the later steps must know of it.
pub(crate) struct Selected {
    pub code: Code,
    pub slots: Slots,
    pub tables: Vec<Vec<Block>>,
    /// The block of each label whose address is taken.
    pub labels: Vec<(Symbol, Block)>,
    pub has_calls: bool,
    /// The stack pointer moves, or the frame's address is taken.
    pub needs_frame_pointer: bool,
}
