//! Turns reads and writes of variables into SSA values.
//!
//! A variable can need a parameter only in the iterated dominance frontier of its writes
//! (Cytron et al.). Each read finds the nearest write or frontier block that dominates it, and
//! a parameter is made only when a read reaches it, so none is dead.
//!
//! The arguments on edges could grow as the variables times the edges. So they have a budget that
//! is linear in the function's size, and a variable that would exceed it lives in a slot.

use burg_ir::id::IdVec;
use burg_ir::{Access, Block, DataLayout, Function, Loc, Node, Op, Type, Value};

use super::cursor::Cursor;
use super::substitution::Substitution;
use crate::analysis::graph::{Graph, edge_mut};
use crate::analysis::table::Table;

burg_ir::define_id! {
    /// Something that may be written many times.
    pub Variable, "var"
}

const NONE: u32 = u32::MAX;
/// The arguments that a variable may have for each block that reads or writes it.
const ARGUMENTS_PER_ACCESS: usize = 8;
/// The arguments that the variables of a function share beyond those: in all, and for each node.
const SHARED_ARGUMENTS: usize = 1 << 14;
const ARGUMENTS_PER_NODE: usize = 4;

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
    pub fn finish(mut self, function: &mut Function, graph: &Graph, layout: &DataLayout) {
        let (mut placer, mut in_slots) = (None, Vec::new());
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
            let own = ARGUMENTS_PER_ACCESS * (reads().count() + writes().count());
            if !placer.can_afford(own, reads().map(|read| read.block)) {
                in_slots.push(history);
                continue;
            }
            for read in reads() {
                let value = placer.on_entry(function, read.block);
                self.substitution.insert(read.value, value);
            }
            placer.fill_edges(function);
        }
        if !in_slots.is_empty() {
            keep_in_slots(
                function,
                layout,
                &in_slots,
                &self.events,
                &mut self.substitution,
            );
        }
        self.substitution.apply(function);
    }
}

/// Gives each variable a slot, which a block loads at its start and stores at its end.
fn keep_in_slots(
    function: &mut Function,
    layout: &DataLayout,
    histories: &[&History],
    events: &[Event],
    substitution: &mut Substitution,
) {
    let mut loads = Table::<Block, Vec<Value>>::new(Vec::new(), function.blocks.len());
    for &&History { ty, writes, reads } in histories {
        let slot = function.add_slot(layout.size_of(ty), layout.align_of(ty));
        let address = function.slot_address(slot, 0);
        let access = Access::aligned(layout.align_of(ty));
        for read in Variables::list(events, reads) {
            let loc = function[read.block].loc;
            let load = Cursor::new(function, &mut loads[read.block], loc).load(ty, address, access);
            substitution.insert(read.value, load);
        }
        for write in Variables::list(events, writes) {
            let mut nodes = std::mem::take(&mut function[write.block].nodes);
            let loc = function[write.block].loc;
            Cursor::new(function, &mut nodes, loc).store(address, write.value, access);
            function[write.block].nodes = nodes;
        }
    }
    for block in function.blocks.ids() {
        function[block].nodes.splice(..0, loads[block].drain(..));
    }
}

/// What one block does with the variable being placed.
#[derive(Clone, Copy, Default)]
struct Site {
    written: Option<Value>,
    joins: bool,
    /// The arguments for its parameter have been counted.
    counted: bool,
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
    /// How many more arguments the variables share.
    budget: usize,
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
        let blocks = || function.blocks.values().iter();
        let nodes: usize = blocks().map(|block| block.nodes.len()).sum();
        let edges = blocks().flat_map(|block| &block.terminator.edges);
        let spent: usize = edges.map(|edge| edge.args.len()).sum();
        Self {
            budget: (SHARED_ARGUMENTS + ARGUMENTS_PER_NODE * nodes).saturating_sub(spent),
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

    /// Whether the arguments that these reads need fit in the variable's own allowance and what
    /// is left of the budget, from which they are then taken.
    fn can_afford(&mut self, own: usize, reads: impl Iterator<Item = Block>) -> bool {
        let graph = self.graph;
        let joins = self.marked.iter().filter(|&&block| self.sites[block].joins);
        if joins.map(|&join| graph.incoming(join).len()).sum::<usize>() <= own {
            return true;
        }
        let needed_by_read = |block: Block| match self.sites[block].joins {
            true => Some(block),
            false => self.join_above(graph.dominators().parent(block)),
        };
        let mut work: Vec<Block> = reads.filter_map(needed_by_read).collect();
        let mut arguments = 0;
        while let Some(join) = work.pop() {
            if !std::mem::replace(&mut self.sites[join].counted, true) {
                arguments += graph.incoming(join).len();
                if arguments > own + self.budget {
                    return false;
                }
                work.extend(
                    graph
                        .predecessors(join)
                        .filter_map(|it| self.join_above(it)),
                );
            }
        }
        self.budget -= arguments.saturating_sub(own);
        true
    }

    /// The nearest marked block that dominates this one.
    fn site_above(&self, block: Block) -> Option<Block> {
        let position = self.subtree[block].0;
        self.steps[self.steps.partition_point(|step| step.0 <= position) - 1].1
    }

    /// The block whose parameter is the variable's value at the end of this one.
    fn join_above(&self, block: Block) -> Option<Block> {
        (self.site_above(block)).filter(|&site| self.sites[site].written.is_none())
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
        match self.site_above(block) {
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
