//! Analyses of the control-flow graph: order, predecessors, dominators and natural loops.
//! Each is a snapshot, which a change to any edge outdates.

mod dominance;

use crate::id::{Id, IdVec};
use crate::{Block, Function};

const NONE: u32 = u32::MAX;

/// The reachable blocks in reverse postorder, and the edges into each.
pub struct Cfg {
    /// The reachable blocks; each comes after all that dominate it.
    pub order: Vec<Block>,
    position: IdVec<Block, u32>,
    /// The reachable blocks as the walk found them, each with the block that it came from.
    found: Vec<(Block, Block)>,
    starts: Vec<u32>,
    incoming: Vec<(Block, u32)>,
}

impl Cfg {
    /// Walks the function from its entry.
    pub fn new(function: &Function) -> Self {
        let count = function.blocks.len();
        let mut position = IdVec::filled(NONE, count);
        let mut order = Vec::with_capacity(count);
        let mut starts = vec![0u32; count + 1];
        let edges = |block: Block| &function[block].terminator.edges;

        // Later edges are walked first, so that earlier ones come first in the order.
        let mut stack = vec![(function.entry(), edges(function.entry()).len())];
        position[function.entry()] = 0;
        let mut found = Vec::with_capacity(count);
        found.push((function.entry(), function.entry()));
        while let Some((block, left)) = stack.last_mut() {
            if *left == 0 {
                order.push(*block);
                stack.pop();
                continue;
            }
            *left -= 1;
            let next = edges(*block)[*left].block;
            starts[next.index()] += 1;
            if position[next] == NONE {
                position[next] = 0;
                found.push((next, *block));
                stack.push((next, edges(next).len()));
            }
        }
        order.reverse();

        for index in 0..count {
            starts[index + 1] += starts[index];
        }
        let mut incoming = vec![(function.entry(), 0); starts[count] as usize];
        for (index, &block) in order.iter().enumerate().rev() {
            position[block] = index as u32;
            for (number, edge) in edges(block).iter().enumerate().rev() {
                let start = &mut starts[edge.block.index()];
                *start -= 1;
                incoming[*start as usize] = (block, number as u32);
            }
        }
        Self {
            order,
            position,
            found,
            starts,
            incoming,
        }
    }

    /// Whether a path leads to the block from the entry.
    #[inline]
    pub fn is_reachable(&self, block: Block) -> bool {
        self.position[block] != NONE
    }

    /// The position of a reachable block in [`order`](Self::order).
    #[inline]
    pub fn position(&self, block: Block) -> usize {
        self.position[block] as usize
    }

    /// Each edge into the block from a reachable one: its source and its number there.
    #[inline]
    pub fn incoming(&self, block: Block) -> &[(Block, u32)] {
        let index = block.index();
        &self.incoming[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// The source of each edge into the block.
    pub fn predecessors(&self, block: Block) -> impl ExactSizeIterator<Item = Block> {
        self.incoming(block).iter().map(|&(source, _)| source)
    }
}

/// The dominator tree of the reachable blocks.
pub struct Dominators {
    /// The blocks in a preorder of the tree, with siblings in reverse postorder.
    pub preorder: Vec<Block>,
    parent: IdVec<Block, Block>,
    /// Each block's position in `preorder`, and the size of its subtree.
    span: IdVec<Block, (u32, u32)>,
}

impl Dominators {
    /// Builds the tree in O(n log n).
    pub fn new(cfg: &Cfg) -> Self {
        let order = &cfg.order;
        let idom = dominance::immediate_dominators(cfg);

        let count = cfg.position.len();
        let mut parent = IdVec::filled(order[0], count);
        let mut span = IdVec::filled((NONE, 0), count);
        for (index, &block) in order.iter().enumerate().rev() {
            span[block].1 += 1;
            if index > 0 {
                parent[block] = order[idom[index] as usize];
                span[parent[block]].1 += span[block].1;
            }
        }
        let mut preorder = order.clone();
        let mut next_child = vec![1; order.len()];
        span[order[0]].0 = 0;
        for (index, &block) in order.iter().enumerate().skip(1) {
            let start = next_child[idom[index] as usize];
            next_child[idom[index] as usize] += span[block].1;
            next_child[index] = start + 1;
            span[block].0 = start;
            preorder[start as usize] = block;
        }
        Self {
            preorder,
            parent,
            span,
        }
    }

    /// The immediate dominator; the entry is its own.
    #[inline]
    pub fn parent(&self, block: Block) -> Block {
        self.parent[block]
    }

    /// Whether every path to `b` passes through `a`. A block dominates itself.
    #[inline]
    pub fn dominates(&self, a: Block, b: Block) -> bool {
        let (start, size) = self.span[a];
        self.span[b].0.wrapping_sub(start) < size
    }
}

crate::define_id! {
    /// A natural loop. An inner loop has a lower id than those around it.
    pub Loop, "loop"
}

/// One natural loop.
pub struct LoopData {
    /// The block that dominates it.
    pub header: Block,
    /// The loop directly around it.
    pub parent: Option<Loop>,
    /// How many loops hold its header: 1 for an outermost loop.
    pub depth: u32,
}

/// The forest of natural loops. A cycle with several entries is not one.
pub struct Loops {
    /// The loops.
    pub all: IdVec<Loop, LoopData>,
    innermost: IdVec<Block, Option<Loop>>,
}

impl Loops {
    /// The natural loops.
    pub fn new(cfg: &Cfg, dominators: &Dominators) -> Self {
        Self::find(cfg, |header, block| dominators.dominates(header, block))
    }

    /// All cycles, for estimates. One with several entries has for its header the entry that the
    /// walk of the graph took, which does not dominate it.
    pub fn of_cycles(cfg: &Cfg) -> Self {
        // In reverse postorder a block is directly followed by those that were found from it.
        let mut sizes = IdVec::filled(1, cfg.position.len());
        for &(block, parent) in cfg.found[1..].iter().rev() {
            sizes[parent] += sizes[block];
        }
        Self::find(cfg, |header, block| {
            cfg.position[block].wrapping_sub(cfg.position[header]) < sizes[header]
        })
    }

    /// Walks back from each back edge, inner headers first, through the blocks below the header.
    fn find(cfg: &Cfg, is_below: impl Fn(Block, Block) -> bool) -> Self {
        let mut all = IdVec::<Loop, LoopData>::default();
        let mut innermost = IdVec::filled(None, cfg.position.len());
        let mut outermost = IdVec::<Loop, Loop>::default();
        let mut work = Vec::new();
        for &header in cfg.order.iter().rev() {
            let sources =
                |block| (cfg.predecessors(block)).filter(|&source| is_below(header, source));
            work.extend(sources(header));
            if work.is_empty() {
                continue;
            }
            let this = all.push(LoopData {
                header,
                parent: None,
                depth: 1,
            });
            outermost.push(this);
            innermost[header] = Some(this);
            while let Some(block) = work.pop() {
                let Some(mut inner) = innermost[block] else {
                    innermost[block] = Some(this);
                    work.extend(sources(block));
                    continue;
                };
                while outermost[inner] != inner {
                    outermost[inner] = outermost[outermost[inner]];
                    inner = outermost[inner];
                }
                if inner != this {
                    outermost[inner] = this;
                    all[inner].parent = Some(this);
                    work.extend(sources(all[inner].header));
                }
            }
        }
        for id in all.ids().rev() {
            all[id].depth = all[id].parent.map_or(1, |parent| all[parent].depth + 1);
        }
        Self { all, innermost }
    }

    /// The innermost loop that holds the block.
    #[inline]
    pub fn innermost(&self, block: Block) -> Option<Loop> {
        self.innermost[block]
    }

    /// How many loops hold the block.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// Whether the loop holds the block, directly or in an inner loop.
    pub fn contains(&self, outer: Loop, block: Block) -> bool {
        std::iter::successors(self.innermost[block], |&id| self.all[id].parent)
            .find(|&id| id >= outer)
            == Some(outer)
    }
}
