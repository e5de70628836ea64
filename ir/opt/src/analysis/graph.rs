//! The analyses of one shape of the control-flow graph, each made when first asked for.
//! Passes share them for as long as no edge changes.

use std::cell::OnceCell;
use std::ops::Deref;

use burg_ir::cfg::{Cfg, Dominators, Loops};
use burg_ir::id::Id;
use burg_ir::{Block, BlockData, Edge, Function};

/// A [`Cfg`] with its dominators and loops.
pub struct Graph {
    cfg: Cfg,
    blocks: usize,
    /// For each block, the number of its edges and then their targets.
    shape: Vec<u32>,
    dominators: OnceCell<Dominators>,
    loops: OnceCell<Loops>,
}

impl Graph {
    /// Analyses a function and empties its unreachable blocks, so that passes may ignore them.
    pub fn new(function: &mut Function) -> Self {
        let cfg = Cfg::new(function);
        let mut shape = Vec::with_capacity(3 * function.blocks.len());
        for block in function.blocks.ids() {
            if !cfg.is_reachable(block) {
                function[block] = BlockData::default();
            }
            let targets = function[block].terminator.successors();
            shape.push(targets.len() as u32);
            shape.extend(targets.map(|target| target.index() as u32));
        }
        Self {
            cfg,
            blocks: function.blocks.len(),
            shape,
            dominators: OnceCell::new(),
            loops: OnceCell::new(),
        }
    }

    /// Whether the function still has exactly the edges that were analysed.
    pub fn describes(&self, function: &Function) -> bool {
        let mut shape = self.shape.iter().map(|&word| word as usize);
        let same = function.blocks.values().iter().all(|block| {
            let mut targets = block.terminator.successors();
            shape.next() == Some(targets.len())
                && targets.all(|target| shape.next() == Some(target.index()))
        });
        same && shape.next().is_none()
    }

    pub fn dominators(&self) -> &Dominators {
        self.dominators.get_or_init(|| Dominators::new(&self.cfg))
    }

    pub fn loops(&self) -> &Loops {
        (self.loops).get_or_init(|| Loops::new(&self.cfg, self.dominators()))
    }

    /// Whether an edge enters the block from itself or from later in the order. Every cycle
    /// has such a block.
    pub fn starts_cycle(&self, block: Block) -> bool {
        let last = self.incoming(block).last();
        last.is_some_and(|&(source, _)| self.position(source) >= self.position(block))
    }

    /// Whether the block was analysed, and has exactly one incoming edge.
    pub fn has_one_entry(&self, block: Block) -> bool {
        block.index() < self.blocks && self.incoming(block).len() == 1
    }

    pub fn has_cycle(&self) -> bool {
        self.order.iter().any(|&block| self.starts_cycle(block))
    }
}

impl Deref for Graph {
    type Target = Cfg;

    #[inline]
    fn deref(&self) -> &Cfg {
        &self.cfg
    }
}

/// An edge, as its source and its number there.
pub type EdgeId = (Block, u32);

#[inline]
pub fn edge(function: &Function, (source, number): EdgeId) -> &Edge {
    &function[source].terminator.edges[number as usize]
}

#[inline]
pub fn edge_mut(function: &mut Function, (source, number): EdgeId) -> &mut Edge {
    &mut function[source].terminator.edges[number as usize]
}
