//! The loops of a function, each with a preheader, and what the passes on loops ask about them.

use std::rc::Rc;

use burg_ir::cfg::Loop;
use burg_ir::id::IdVec;
use burg_ir::{Block, Edge, Effect, Exit, Function, Op, Terminator, Value};

use crate::analysis::alias::{Aliases, Location};
use crate::analysis::graph::{EdgeId, Graph, edge, edge_mut};
use crate::analysis::table::Table;
use crate::analysis::uses;
use crate::edit::cursor::Cursor;
use crate::program::{Context, Effects};

/// A loop with more nodes that write is taken to change all memory.
const MOST_WRITES: usize = 64;
/// Loops that hold more levels of loops than this are left alone.
const GREATEST_HEIGHT: u32 = 8;

/// One loop. Everything here counts its inner loops too.
pub struct Body {
    pub id: Loop,
    pub header: Block,
    /// The one block outside that leads to the header, and nowhere else.
    pub preheader: Block,
    /// In reverse postorder.
    pub blocks: Vec<Block>,
    pub is_innermost: bool,
    pub has_call: bool,
    /// The last block that every turn passes through.
    bottom: Block,
    /// The last block that runs whenever the loop is entered.
    last_certain: Option<Block>,
    writes: Option<Vec<Value>>,
}

pub struct Nest {
    pub graph: Rc<Graph>,
    /// Inner loops come before the loops around them.
    pub bodies: Vec<Body>,
    pub homes: Table<Value, Block>,
}

impl Nest {
    /// Adds the missing preheaders. Gives `None` if there is no loop to work on.
    pub fn new(function: &mut Function, context: &Context) -> Option<Self> {
        let graph = context.graph(function);
        if !graph.has_cycle() || function.attributes.calls_setjmp {
            return None;
        }
        for data in graph.loops().all.values() {
            add_preheader(function, &graph, data.header);
        }
        let graph = context.graph(function);
        let loops = graph.loops();
        let mut heights = IdVec::<Loop, u32>::filled(0, loops.all.len());
        for (id, data) in loops.all.iter() {
            if let Some(parent) = data.parent {
                heights[parent] = heights[parent].max(heights[id] + 1);
            }
        }
        let mut blocks = IdVec::<Loop, Vec<Block>>::filled(Vec::new(), loops.all.len());
        for &block in &graph.order {
            let around = std::iter::successors(loops.innermost(block), |&id| loops.all[id].parent);
            for id in around.take_while(|&id| heights[id] <= GREATEST_HEIGHT) {
                blocks[id].push(block);
            }
        }
        let bodies = (loops.all.ids().zip(blocks.into_values()))
            .filter(|(_, blocks)| !blocks.is_empty())
            .map(|(id, blocks)| Body::new(function, context, &graph, id, blocks, heights[id] == 0))
            .collect();
        Some(Self {
            graph,
            bodies,
            homes: uses::homes(function),
        })
    }

    /// Whether the value is defined outside the loop.
    pub fn is_invariant(&self, body: &Body, value: Value) -> bool {
        !body.contains(&self.graph, self.homes[value])
    }

    /// Adds nodes to the end of a block.
    pub fn append<T>(
        &mut self,
        function: &mut Function,
        block: Block,
        build: impl FnOnce(&mut Cursor) -> T,
    ) -> T {
        let (mut nodes, loc) = (Vec::new(), function[block].loc);
        let result = build(&mut Cursor::new(function, &mut nodes, loc));
        nodes.iter().for_each(|&node| self.homes[node] = block);
        function[block].nodes.append(&mut nodes);
        result
    }

    /// Adds nodes right after another.
    pub fn insert_after<T>(
        &mut self,
        function: &mut Function,
        anchor: Value,
        build: impl FnOnce(&mut Cursor) -> T,
    ) -> T {
        let block = self.homes[anchor];
        let nodes = &mut function[block].nodes;
        let position = nodes.iter().position(|&node| node == anchor);
        let rest = nodes.split_off(position.expect("a node is in its home") + 1);
        let result = self.append(function, block, build);
        function[block].nodes.extend(rest);
        result
    }
}

fn add_preheader(function: &mut Function, graph: &Graph, header: Block) {
    let is_entry = |&(source, _): &EdgeId| !graph.dominators().dominates(header, source);
    let entries: Vec<EdgeId> = graph
        .incoming(header)
        .iter()
        .copied()
        .filter(is_entry)
        .collect();
    if let [(source, _)] = entries[..]
        && function[source].terminator.exit == Exit::Jump
    {
        return;
    }
    let preheader = function.add_block();
    let mut onward = Edge::from(header);
    let passed = |function: &Function, id, index: usize| edge(function, id).args[index];
    let mut varying = Vec::new();
    for index in 0..function[header].params.len() {
        let first = passed(function, entries[0], index);
        let varies = entries
            .iter()
            .any(|&id| passed(function, id, index) != first);
        varying.push(varies);
        onward.args.push(match varies {
            true => function.add_param(preheader, function.ty(first)),
            false => first,
        });
    }
    function[preheader].terminator = Terminator::jump(onward);
    function[preheader].loc = function[header].loc;
    for entry in entries {
        let (edge, mut varying) = (edge_mut(function, entry), varying.iter());
        edge.block = preheader;
        edge.args.retain(|_| varying.next() == Some(&true));
    }
}

impl Body {
    fn new(
        function: &Function,
        context: &Context,
        graph: &Graph,
        id: Loop,
        blocks: Vec<Block>,
        is_innermost: bool,
    ) -> Self {
        let (header, dominators) = (blocks[0], graph.dominators());
        let common = |mut a: Block, b: Block| {
            while !dominators.dominates(a, b) {
                a = dominators.parent(a);
            }
            a
        };
        let bottom = graph
            .predecessors(header)
            .skip(1)
            .reduce(common)
            .unwrap_or(header);
        let (mut writes, mut has_call) = (Vec::new(), false);
        let (mut last_certain, mut header_stops) = (bottom, false);
        for &block in &blocks {
            let mut may_stop = false;
            for &value in &function[block].nodes {
                let node = &function[value];
                let effects = (node.op() == Op::Call)
                    .then(|| context.program.effects_of_call(function, value));
                // A call that only finds a thread's own data will leave the loop.
                has_call |=
                    effects.is_some_and(|it| it != Effects::None || function.args(value).len() > 1);
                if node.effect() == Effect::Writes && !effects.is_some_and(|it| it.is_removable()) {
                    writes.push(value);
                    may_stop |= match node.op() {
                        Op::Store | Op::Copy | Op::Fill => node.access().volatile,
                        Op::Call => context.program.routine(function, value).is_none(),
                        Op::Prefetch | Op::Begin | Op::End => false,
                        _ => true,
                    };
                }
            }
            let mut targets = function[block].terminator.successors();
            // An inner cycle may never end.
            let repeats = block != header && graph.starts_cycle(block);
            if may_stop {
                header_stops |= block == header;
                last_certain = common(last_certain, dominators.parent(block));
            } else if repeats || targets.any(|target| !graph.loops().contains(id, target)) {
                last_certain = common(last_certain, block);
            }
        }
        Self {
            id,
            header,
            preheader: dominators.parent(header),
            blocks,
            is_innermost,
            has_call,
            bottom,
            last_certain: (!header_stops).then_some(last_certain),
            writes: (writes.len() <= MOST_WRITES).then_some(writes),
        }
    }

    pub fn contains(&self, graph: &Graph, block: Block) -> bool {
        graph.loops().contains(self.id, block)
    }

    /// The blocks that are in no inner loop.
    pub fn own_blocks(&self, graph: &Graph) -> impl Iterator<Item = Block> {
        let is_own = |block: &Block| graph.loops().innermost(*block) == Some(self.id);
        self.blocks.iter().copied().filter(is_own)
    }

    pub fn back_edges<'a>(&self, graph: &'a Graph) -> &'a [EdgeId] {
        &graph.incoming(self.header)[1..]
    }

    pub fn runs_every_turn(&self, graph: &Graph, block: Block) -> bool {
        graph.dominators().dominates(block, self.bottom)
    }

    /// Whether a block of the loop runs to its end whenever the loop is entered.
    pub fn is_certain(&self, graph: &Graph, block: Block) -> bool {
        (self.last_certain).is_some_and(|last| graph.dominators().dominates(block, last))
    }

    pub fn writes_nothing(&self) -> bool {
        self.writes.as_ref().is_some_and(Vec::is_empty)
    }

    /// The nodes of the loop that may change the location, unless there are too many to tell.
    pub fn writers(
        &self,
        function: &Function,
        aliases: &Aliases,
        location: &Location,
    ) -> Option<impl Iterator<Item = Value>> {
        let writes = self.writes.as_ref()?.iter().copied();
        Some(writes.filter(|&write| aliases.may_write(function, write, location)))
    }
}
