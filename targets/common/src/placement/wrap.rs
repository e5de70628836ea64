//! Finds the blocks that can run without the function's frame, so that an early exit pays for no
//! prologue. The *core* is every block on a path between two that need the frame, and every block
//! that can only lead there. What the entry reaches without passing through the core is frameless.

use burg_ir::Block;
use burg_ir::id::IdVec;

use crate::mir::Code;

/// The prologue is not copied more often than this, nor the epilogue on ways into frameless code.
const MOST_COPIES: usize = 2;
/// How often the core is grown in search of fewer copies.
const MOST_TRIES: usize = 8;
/// Less than this part of the calls must need the frame, or moving it is not worth the trouble.
const WORTHWHILE: f32 = 0.95;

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
