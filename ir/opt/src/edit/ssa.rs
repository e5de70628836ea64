//! Turns reads and writes of variables into SSA values.
//!
//! A variable can need a parameter only in the iterated dominance frontier of its writes
//! (Cytron et al.). Each read finds the nearest write or frontier block that dominates it, and
//! a parameter is made only when a read reaches it, so none is dead.

use burg_ir::id::IdVec;
use burg_ir::{Block, Function, Loc, Node, Op, Type, Value};

use super::substitution::Substitution;
use crate::analysis::graph::{Graph, edge_mut};

burg_ir::define_id! {
    /// Something that may be written many times.
    pub Variable, "var"
}

const NONE: u32 = u32::MAX;

/// A link of a list of reads or writes, the latest first.
#[derive(Clone, Copy)]
struct Event {
    block: Block,
    value: Value,
    next: u32,
}

struct History {
    ty: Type,
    /// The last write of each block.
    writes: u32,
    /// The first read of each block, if no write comes before it.
    reads: u32,
}

/// The accesses of some variables. Those to one variable in one block come together, in order.
pub struct Variables {
    histories: IdVec<Variable, History>,
    events: Vec<Event>,
    pub substitution: Substitution,
}

impl Variables {
    pub fn new(function: &Function) -> Self {
        Self {
            histories: IdVec::default(),
            events: Vec::new(),
            substitution: Substitution::new(function),
        }
    }

    pub fn declare(&mut self, ty: Type) -> Variable {
        let (writes, reads) = (NONE, NONE);
        self.histories.push(History { ty, writes, reads })
    }

    fn latest(&mut self, list: u32, block: Block) -> Option<&mut Event> {
        let event = self.events.get_mut(list as usize);
        event.filter(|event| event.block == block)
    }

    fn push(&mut self, block: Block, value: Value, next: u32) -> u32 {
        self.events.push(Event { block, value, next });
        self.events.len() as u32 - 1
    }

    pub fn write(&mut self, variable: Variable, block: Block, value: Value) {
        let list = self.histories[variable].writes;
        match self.latest(list, block) {
            Some(event) => event.value = value,
            None => self.histories[variable].writes = self.push(block, value, list),
        }
    }

    /// Makes the variable's present value replace `reader`.
    pub fn read(&mut self, variable: Variable, block: Block, reader: Value) {
        let History { writes, reads, .. } = self.histories[variable];
        let written = self.latest(writes, block).map(|event| event.value);
        match written.or_else(|| self.latest(reads, block).map(|event| event.value)) {
            Some(value) => self.substitution.insert(reader, value),
            None => self.histories[variable].reads = self.push(block, reader, reads),
        }
    }

    /// A value that stands for the variable's present one until [`finish`](Self::finish).
    pub fn current(&mut self, function: &mut Function, variable: Variable, block: Block) -> Value {
        let node = Node::new(Op::Param, self.histories[variable].ty, &[]);
        let reader = function.add_node(node, Loc::default());
        self.read(variable, block, reader);
        reader
    }

    fn list(events: &[Event], first: u32) -> impl Iterator<Item = &Event> {
        std::iter::successors(events.get(first as usize), |event| {
            events.get(event.next as usize)
        })
    }

    /// Adds the parameters and replaces every read. One that no write reaches yields zero.
    pub fn finish(mut self, function: &mut Function, graph: &Graph) {
        let mut placer = None;
        for history in self.histories.values() {
            let writes = || Self::list(&self.events, history.writes);
            let reads = || Self::list(&self.events, history.reads);
            if reads().next().is_none() {
                continue;
            }
            if let (Some(only), None) = (writes().next(), writes().nth(1))
                && reads().all(|read| {
                    read.block != only.block && graph.dominators().dominates(only.block, read.block)
                })
            {
                reads().for_each(|read| self.substitution.insert(read.value, only.value));
                continue;
            }
            let placer = placer.get_or_insert_with(|| Placer::new(function, graph));
            placer.start(history.ty, writes().map(|write| (write.block, write.value)));
            for read in reads() {
                let value = placer.on_entry(function, read.block);
                self.substitution.insert(read.value, value);
            }
            placer.fill_edges(function);
        }
        self.substitution.apply(function);
    }
}

/// What one block does with the variable being placed.
#[derive(Clone, Copy, Default)]
struct Site {
    written: Option<Value>,
    joins: bool,
    param: Option<Value>,
}

/// Finds the values of one variable after another.
struct Placer<'a> {
    graph: &'a Graph,
    /// Each block's subtree, as a range of the dominator tree's preorder.
    subtree: IdVec<Block, (u32, u32)>,
    /// The dominance frontiers, as linked lists.
    frontier: IdVec<Block, u32>,
    links: Vec<(Block, u32)>,
    ty: Type,
    sites: IdVec<Block, Site>,
    /// The blocks that write the variable or may need a parameter for it.
    marked: Vec<Block>,
    /// From each position of the preorder on, the nearest marked dominator.
    steps: Vec<(u32, Option<Block>)>,
    /// Blocks with a new parameter that their incoming edges do not pass yet.
    unfilled: Vec<Block>,
}

impl<'a> Placer<'a> {
    fn new(function: &Function, graph: &'a Graph) -> Self {
        let (dominators, count) = (graph.dominators(), function.blocks.len());
        let mut subtree = IdVec::<Block, _>::filled((0, 0), count);
        for (index, &block) in dominators.preorder.iter().enumerate().rev() {
            let end = subtree[block].1.max(index as u32 + 1);
            subtree[block] = (index as u32, end);
            let parent = &mut subtree[dominators.parent(block)];
            parent.1 = parent.1.max(end);
        }
        let mut frontier = IdVec::filled(NONE, count);
        let mut links: Vec<(Block, u32)> = Vec::new();
        for &join in &graph.order {
            for mut runner in graph.predecessors(join) {
                while runner != dominators.parent(join)
                    && (links.get(frontier[runner] as usize)).is_none_or(|link| link.0 != join)
                {
                    links.push((join, frontier[runner]));
                    frontier[runner] = links.len() as u32 - 1;
                    runner = dominators.parent(runner);
                }
            }
        }
        Self {
            graph,
            subtree,
            frontier,
            links,
            ty: Type::Void,
            sites: IdVec::filled(Site::default(), count),
            marked: Vec::new(),
            steps: Vec::new(),
            unfilled: Vec::new(),
        }
    }

    fn start(&mut self, ty: Type, writes: impl Iterator<Item = (Block, Value)>) {
        self.ty = ty;
        for block in self.marked.drain(..) {
            self.sites[block] = Site::default();
        }
        for (block, value) in writes {
            self.sites[block].written = Some(value);
            self.marked.push(block);
        }
        let mut done = 0;
        while let Some(&block) = self.marked.get(done) {
            done += 1;
            let mut link = self.frontier[block];
            while let Some(&(join, next)) = self.links.get(link as usize) {
                let site = &mut self.sites[join];
                if !std::mem::replace(&mut site.joins, true) && site.written.is_none() {
                    self.marked.push(join);
                }
                link = next;
            }
        }

        let subtree = &self.subtree;
        self.marked.sort_unstable_by_key(|&block| subtree[block].0);
        self.steps.clear();
        self.steps.push((0, None));
        let open = &mut self.unfilled;
        for next in self.marked.iter().copied().map(Some).chain([None]) {
            let start = next.map_or(NONE, |block| subtree[block].0);
            while let Some(closed) = open.pop_if(|block| subtree[*block].1 <= start) {
                self.steps.push((subtree[closed].1, open.last().copied()));
            }
            self.steps.push((start, next));
            open.extend(next);
        }
    }

    fn on_entry(&mut self, function: &mut Function, block: Block) -> Value {
        if self.sites[block].joins {
            self.param(function, block)
        } else if block == function.entry() {
            function.constant(self.ty, 0)
        } else {
            self.on_exit(function, self.graph.dominators().parent(block))
        }
    }

    fn on_exit(&mut self, function: &mut Function, block: Block) -> Value {
        let position = self.subtree[block].0;
        let step = self.steps.partition_point(|step| step.0 <= position) - 1;
        match self.steps[step].1 {
            Some(site) => (self.sites[site].written).unwrap_or_else(|| self.param(function, site)),
            None => function.constant(self.ty, 0),
        }
    }

    fn param(&mut self, function: &mut Function, block: Block) -> Value {
        *self.sites[block].param.get_or_insert_with(|| {
            self.unfilled.push(block);
            function.add_param(block, self.ty)
        })
    }

    fn fill_edges(&mut self, function: &mut Function) {
        while let Some(block) = self.unfilled.pop() {
            for &incoming in self.graph.incoming(block) {
                let value = self.on_exit(function, incoming.0);
                edge_mut(function, incoming).args.push(value);
            }
        }
    }
}
