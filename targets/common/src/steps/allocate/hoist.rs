//! Empties blocks that hold only a move or two, by making the moves before the branch that leads
//! there if the other way does not mind. That spares the block's jump for a move that is cheaper.

use burg_ir::id::IdVec;

use super::numbering::{Numbering, Segment};
use super::occupancy::Occupancy;
use super::palette::Palette;
use super::values::register_operands;
use crate::code::mir::{Code, Inst, Operand, Role};
use crate::model::register::RegSet;

/// How likely the way through a block must be for one, two or three moves to be hoisted.
const LIKELIHOODS: [f32; 3] = [0.1, 0.4, 0.6];

/// The operands of the instructions that the allocator added come after the first `originals`.
pub(super) fn run(
    code: &mut Code,
    numbering: &Numbering,
    occupancy: &Occupancy,
    palette: &Palette,
    originals: usize,
) {
    let is_added = |inst: &Inst| inst.range().start >= originals;
    let mut starts = IdVec::filled(0, code.blocks.len());
    for span in &numbering.blocks {
        starts[span.block] = span.points.start;
    }
    for span in &numbering.blocks {
        let data = &code.blocks[span.block];
        let &[first, second] = &data.successors[..] else {
            continue;
        };
        let mut ways = [(first, second), (second, first)];
        if code.blocks[second].frequency > code.blocks[first].frequency {
            ways.reverse();
        }
        let can_empty = |&(way, other): &(_, _)| {
            let passage = &code.blocks[way];
            let moves = &passage.insts;
            let pays = (1..=LIKELIHOODS.len()).contains(&moves.len())
                && moves.iter().all(is_added)
                && passage.successors.len() == 1
                && passage.is_frameless == data.is_frameless
                && passage.frequency > LIKELIHOODS[moves.len() - 1] * data.frequency;
            pays && {
                let live = Segment::point(starts[other]);
                let mut taken = occupancy.busy.during(live, RegSet::EMPTY);
                for exit in &data.insts[data.insts.len() - data.exits..] {
                    let operands = register_operands(code, exit).map(|(_, operand)| operand.reg);
                    taken |= palette.units_of(operands.collect()) | code.clobbered(exit);
                }
                (moves.iter()).all(|inst| {
                    result(code, inst, palette).is_some_and(|units| (units & taken).is_empty())
                })
            }
        };
        if let Some((way, _)) = ways.into_iter().find(can_empty) {
            let moves = std::mem::take(&mut code.blocks[way].insts);
            let data = &mut code.blocks[span.block];
            let end = data.insts.len() - data.exits;
            data.insts.splice(end..end, moves);
        }
    }
}

/// The units that an instruction writes, unless it is a store.
fn result(code: &Code, inst: &Inst, palette: &Palette) -> Option<RegSet> {
    code.operands(inst)
        .iter()
        .find_map(|operand| match operand {
            Operand::Reg(operand) if operand.role != Role::Use => Some(palette.units(operand.reg)),
            _ => None,
        })
}
