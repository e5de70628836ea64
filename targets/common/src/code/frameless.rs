//! Finds the blocks that can run without the function's frame, so that an early exit pays for no
//! prologue. The *core* is every block on a path between two that need the frame, and every block
//! that can only lead there. What the entry reaches without passing through the core is frameless.
//!
//! This is planned before allocation, so that the allocator keeps preserved registers out of the
//! frameless blocks, and decided afterwards, from what the code then does.

#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use burg_ir::id::IdVec;
use burg_ir::{Block, Function, Op};

use super::Unit;
use super::frame_use::FrameUse;
use super::layout::Needs;
use super::mir::{Code, Inst, Kind, Operand};
use crate::model::{Link, RegSet};

/// The prologue is not copied more often than this, nor the epilogue on ways into frameless code.
const MOST_COPIES: usize = 2;
/// How often the core is grown in search of fewer copies.
const MOST_TRIES: usize = 8;
/// Less than this part of the calls must need the frame, or moving it is not worth the trouble.
const WORTHWHILE: f32 = 0.95;

/// Marks the blocks that need no frame, given the units that only a frame makes usable.
fn mark(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code, saved: RegSet) {
    let is_wanted = unit.options.optimize && !unit.options.for_size;
    if !is_wanted || !unit.stack.is_movable || needs.frame_pointer || needs.got_pointer {
        return;
    }
    let needs_frame = |code: &Code, inst: &Inst| {
        let touches_frame = |operand: &Operand| match *operand {
            Operand::Reg(operand) if !saved.is_empty() => {
                !(unit.machine.tables.registers.units(operand.reg) & saved).is_empty()
            }
            Operand::Slot(..) | Operand::Spilled { .. } | Operand::Physical(_) => true,
            _ => false,
        };
        let calls = match inst.kind {
            Kind::Decl(id) => unit.machine.decl(id).root == Some(Op::Call),
            kind => matches!(kind, Kind::Asm(_)),
        };
        calls
            || !(code.clobbered(inst) & saved).is_empty()
            || code.operands(inst).iter().any(touches_frame)
    };
    let usage = OnceCell::new();
    mark_frameless(code, |code, block| {
        let mut insts = code.blocks[block].insts.iter();
        insts.any(|inst| needs_frame(code, inst))
            || (usage.get_or_init(|| FrameUse::new(function))).is_needed_in(block)
    });
}

/// Before allocation.
pub(crate) fn plan(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code) {
    if needs.has_calls {
        mark(unit, function, needs, code, RegSet::EMPTY);
    }
}

/// After allocation.
pub(crate) fn decide(unit: &Unit, function: &Function, needs: &Needs, code: &mut Code) {
    let saved = match unit.stack.link {
        Link::Register(link) => unit.preserved | unit.machine.tables.registers.units(link),
        Link::Pushed | Link::InFrame(_) | Link::ReturnStack => unit.preserved,
    };
    mark(unit, function, needs, code, saved);
}

/// Sets each block's `is_frameless`. `needs_frame` is asked about a block at most once.
pub(crate) fn mark_frameless(code: &mut Code, needs_frame: impl Fn(&Code, Block) -> bool) {
    let frameless = find(code, needs_frame);
    for &block in &code.order {
        code.blocks[block].is_frameless = frameless.as_ref().is_some_and(|set| set[block]);
    }
}

fn find(code: &Code, needs_frame: impl Fn(&Code, Block) -> bool) -> Option<IdVec<Block, bool>> {
    let entry = code.order[0];
    if needs_frame(code, entry) {
        return None;
    }
    let graph = Graph::new(code);
    let mut needy: Vec<Block> = (code.order[1..].iter().copied())
        .filter(|&block| needs_frame(code, block))
        .collect();
    for _ in 0..MOST_TRIES {
        let core = graph.core(&needy);
        if needy.is_empty() || core[entry] {
            return None;
        }
        let frameless = graph.spread(&[entry], |block| {
            graph.successors(block).filter(|&next| !core[next])
        });
        let (mut ways_in, mut ways_out) = (Vec::new(), Vec::new());
        for &block in &code.order {
            let crosses = |source: &Block| frameless[*source] != frameless[block];
            match graph.predecessors(block).find(crosses) {
                Some(_) if frameless[block] => ways_out.push(block),
                Some(source) => ways_in.push((source, block)),
                None => {}
            }
        }
        let frequency = |block: Block| code.blocks[block].frequency;
        let framed: f32 = ways_in.iter().map(|&(_, block)| frequency(block)).sum();
        if framed > WORTHWHILE * frequency(entry) {
            return None;
        }
        if ways_in.len().max(ways_out.len()) <= MOST_COPIES {
            return Some(frameless);
        }
        // Give up the branch that saves least.
        let saving = |&(source, block): &(Block, Block)| frequency(source) - frequency(block);
        let (source, _) = ways_in
            .into_iter()
            .min_by(|a, b| saving(a).total_cmp(&saving(b)))?;
        needy.push(source);
    }
    None
}

struct Graph<'a> {
    code: &'a Code,
    /// Each edge as its target and its source, in order, and where those of each target start.
    edges: Vec<(Block, Block)>,
    starts: IdVec<Block, u32>,
}

impl<'a> Graph<'a> {
    fn new(code: &'a Code) -> Self {
        let edges = |&block: &Block| {
            code.blocks[block]
                .successors
                .iter()
                .map(move |&next| (next, block))
        };
        let mut edges: Vec<_> = code.order.iter().flat_map(edges).collect();
        edges.sort_unstable();
        let mut starts = IdVec::filled(0, code.blocks.len());
        for (index, &(target, _)) in edges.iter().enumerate().rev() {
            starts[target] = index as u32;
        }
        Self {
            code,
            edges,
            starts,
        }
    }

    fn successors(&self, block: Block) -> impl Iterator<Item = Block> {
        self.code.blocks[block].successors.iter().copied()
    }

    fn predecessors(&self, block: Block) -> impl Iterator<Item = Block> {
        let edges = self.edges[self.starts[block] as usize..].iter();
        edges.map_while(move |&(target, source)| (target == block).then_some(source))
    }

    /// The blocks that can be reached from these.
    fn spread<I: Iterator<Item = Block>>(
        &self,
        from: &[Block],
        next: impl Fn(Block) -> I,
    ) -> IdVec<Block, bool> {
        let mut reached = IdVec::filled(false, self.code.blocks.len());
        let mut work = from.to_vec();
        while let Some(block) = work.pop() {
            if !std::mem::replace(&mut reached[block], true) {
                work.extend(next(block));
            }
        }
        reached
    }

    fn core(&self, needy: &[Block]) -> IdVec<Block, bool> {
        let after = self.spread(needy, |block| self.successors(block));
        let mut core = self.spread(needy, |block| {
            self.predecessors(block).filter(|&source| after[source])
        });
        let mut counts = IdVec::filled(0, self.code.blocks.len());
        let mut work: Vec<Block> = core.ids().filter(|&block| core[block]).collect();
        while let Some(block) = work.pop() {
            for source in self.predecessors(block) {
                counts[source] += 1;
                if !core[source] && counts[source] == self.code.blocks[source].successors.len() {
                    core[source] = true;
                    work.push(source);
                }
            }
        }
        core
    }
}
