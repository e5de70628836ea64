//! Chooses the blocks to align: the tops of busy inner loops, where padding runs seldom or never.

use burg_ir::Block;
use burg_ir::id::IdVec;

use crate::code::listing::{Item, Listing};
use crate::code::mir::Operand;

/// A loop is worth aligning if it runs this often for each call, and has at most this many
/// instructions: a longer one hardly notices where it starts.
const BUSY: f32 = 4.0;
const LONGEST: usize = 40;
/// The jump back is among this many last instructions of its block.
const ENDING: usize = 3;
/// The share of the flow through a loop's top that must come by that jump.
const SHARE: f32 = 0.6;

pub(super) fn loop_tops(listing: &Listing) -> IdVec<Block, bool> {
    let code = &listing.code;
    let mut is_top = IdVec::filled(false, listing.items.len());
    let mut starts = IdVec::filled(None, listing.items.len());
    // Where the latest aligned loop starts. One around it would pad its way in, too.
    let (mut position, mut inner) = (0, None);
    for &block in &code.order {
        starts[block] = Some(position);
        let items = listing.items[block].iter().filter(|item| item.is_code());
        position += items.clone().count();
        if code.blocks[block].frequency < BUSY {
            continue;
        }
        for item in items.rev().take(ENDING) {
            let Item::Inst(inst) = item else { continue };
            for operand in code.operands(inst) {
                if let Operand::Block(top) = *operand
                    && let Some(start) = starts[top]
                    && position - start <= LONGEST
                    && Some(start) > inner
                    && code.blocks[top].depth == code.blocks[block].depth
                    && is_header(listing, top, block)
                {
                    is_top[top] = true;
                    inner = Some(start);
                }
            }
        }
    }
    is_top
}

/// Whether the jump back carries much of the flow, as that of a rare side path does not.
fn is_header(listing: &Listing, top: Block, latch: Block) -> bool {
    let frequency = |block: Block| listing.code.blocks[block].frequency;
    frequency(latch) >= SHARE * frequency(top)
}
