//! Reuses the value that was last loaded from or stored at an address, if no write on any path
//! since then can have changed it. The search for such a write goes back only a bounded distance.

use std::ops::Range;

use burg_ir::id::IdVec;
use burg_ir::{Access, Block, Effect, Endian, Function, Node, Op, Type, Value};

use super::folder::{Folder, Stage};
use super::{Paths, convert, initial};
use crate::analysis::alias::Location;
use crate::analysis::pattern::Patterns;
use crate::analysis::table::Table;

/// The blocks and writes that one search may look at.
const BUDGET: usize = 150;

/// What was at an address at some point.
#[derive(Clone, Copy)]
struct Content {
    value: Value,
    /// The alias class that the memory certainly has. A load of no class tells none.
    class: Option<u32>,
    block: Block,
    /// How many writes had been seen by then.
    writes: u32,
    /// The content of the same address at a point that dominates this one.
    earlier: u32,
}

pub struct Memory {
    latest: Table<Value, u32>,
    contents: Vec<Content>,
    /// The nodes that may change memory, in the order of the walk.
    writes: Vec<Value>,
    writes_of: IdVec<Block, Range<u32>>,
    /// The number of the last search that reached each block.
    reached: IdVec<Block, u32>,
    searches: u32,
    work: Vec<Block>,
}

impl Memory {
    pub fn new(function: &Function) -> Self {
        Self {
            latest: Table::new(u32::MAX, function.value_count()),
            contents: Vec::new(),
            writes: Vec::new(),
            writes_of: IdVec::filled(0..0, function.blocks.len()),
            reached: IdVec::filled(0, function.blocks.len()),
            searches: 0,
            work: Vec::new(),
        }
    }

    pub fn enter(&mut self, block: Block) {
        self.writes_of[block].start = self.writes.len() as u32;
    }

    pub fn leave(&mut self, block: Block) {
        self.writes_of[block].end = self.writes.len() as u32;
    }

    /// Simplifies a node that is not pure. Gives its result, or the node itself if it has none.
    pub(super) fn visit(&mut self, f: &mut Folder, paths: &Paths, value: Value) -> Value {
        let node = f[value];
        match (node.op(), node.args()) {
            _ if matches!(node.op(), Op::Load | Op::Store | Op::Copy | Op::Fill)
                && node.access().volatile => {}
            (Op::Load, &[address]) => return self.load(f, paths, value, address),
            (Op::Store, &[address, stored]) => self.store(f, paths, value, address, stored),
            (Op::Copy | Op::Fill, _) if self.shorten(f, paths, &node).is_some() => return value,
            _ => {}
        }
        if node.op() != Op::Store || node.access().volatile {
            self.keep(f, value);
        }
        value
    }

    fn keep(&mut self, f: &mut Folder, value: Value) {
        f.nodes.push(value);
        if f[value].effect() == Effect::Writes {
            self.writes.push(value);
            f.stable_from = f.nodes.len();
        }
    }

    /// Adds and simplifies a node that touches memory.
    pub(super) fn add(
        &mut self,
        f: &mut Folder,
        paths: &Paths,
        node: Node,
        access: Access,
    ) -> Value {
        let value = f.function.add_node(node.with_access(access), f.loc);
        self.visit(f, paths, value)
    }

    fn load(&mut self, f: &mut Folder, paths: &Paths, value: Value, address: Value) -> Value {
        let ty = f.ty(value);
        if let Some(fixed) = initial::load(f, address, ty) {
            return fixed;
        }
        let class = f[value].access().alias;
        let is_little = f.context.layout.endian == Endian::Little;
        let conversion = |had: Type| match had.bits() == ty.bits() {
            true => Some(Op::Bitcast),
            false => (is_little && had.is_int() && ty.is_int() && had > ty).then_some(Op::Trunc),
        };
        let mut result = value;
        if let Some(content) = self.content(f, paths, address)
            && let Some(op) = conversion(f.ty(content.value))
            && self.is_intact(f, paths, &content, &f.aliases.location(f, value, 0))
        {
            result = f.convert(op, content.value, ty);
        } else {
            f.nodes.push(value);
        }
        self.record(f, address, result, Some(class).filter(|&class| class != 0));
        result
    }

    fn store(
        &mut self,
        f: &mut Folder,
        paths: &Paths,
        value: Value,
        address: Value,
        stored: Value,
    ) {
        let class = Some(f[value].access().alias);
        // A store of any class may have given the memory another type in between.
        if let Some(content) = self.content(f, paths, address)
            && (content.value, content.class) == (stored, class)
            && let place = f.aliases.location(f, value, 0).untyped()
            && self.is_intact(f, paths, &content, &place)
        {
            return;
        }
        let mut stored = stored;
        if let Some(narrow) = update_in_place(f, address, stored) {
            f.function.args_mut(value)[1] = narrow;
            stored = narrow;
        }
        self.keep(f, value);
        self.record(f, address, stored, class);
    }

    /// Drops a `Copy` or `Fill` that does nothing, or does that of one integer by a store.
    fn shorten(&mut self, f: &mut Folder, paths: &Paths, node: &Node) -> Option<()> {
        let &[to, from, size] = node.args() else {
            return None;
        };
        let (size, layout, access) = (f.bits(size)?, f.context.layout, node.access());
        // Even a copy onto itself takes the alias class from the memory, unless it has one itself.
        if size == 0 || (node.op() == Op::Copy && to == from && access.alias != 0) {
            return Some(());
        }
        let ty = Type::int(u32::try_from(size).ok()?.checked_mul(layout.byte.bits())?)?;
        let is_aligned = f.context.tuning.unaligned_access || access.align >= layout.align_of(ty);
        (is_aligned && ty <= f.context.tuning.word).then_some(())?;
        let whole = match node.op() {
            Op::Copy => self.add(f, paths, Node::new(Op::Load, ty, &[from]), access),
            _ => {
                let repeated = f.bits(from)? * (u128::MAX / layout.byte.mask());
                f.constant(ty, repeated)
            }
        };
        self.add(
            f,
            paths,
            Node::new(Op::Store, Type::Void, &[to, whole]),
            access,
        );
        Some(())
    }

    /// The latest content of the address at a point that dominates the current one.
    fn content(&mut self, f: &Folder, paths: &Paths, address: Value) -> Option<Content> {
        loop {
            let content = *self.contents.get(self.latest[address] as usize)?;
            if paths.graph.dominators().dominates(content.block, f.block) {
                return Some(content);
            }
            self.latest[address] = content.earlier;
        }
    }

    fn record(&mut self, f: &Folder, address: Value, value: Value, class: Option<u32>) {
        let earlier = std::mem::replace(&mut self.latest[address], self.contents.len() as u32);
        self.contents.push(Content {
            value,
            class,
            block: f.block,
            writes: self.writes.len() as u32,
            earlier,
        });
    }

    /// Whether the location still holds the content.
    fn is_intact(&mut self, f: &Folder, paths: &Paths, content: &Content, at: &Location) -> bool {
        let mut budget = BUDGET;
        let mut are_harmless = |nodes: &[Value]| {
            budget = budget.saturating_sub(1 + nodes.len());
            let writes = |&value: &Value| {
                f[value].effect() == Effect::Writes && f.aliases.may_write(f, value, at)
            };
            budget > 0 && !nodes.iter().rev().any(writes)
        };
        let writes = |start: u32, end: u32| &self.writes[start as usize..end as usize];
        let now = self.writes.len() as u32;
        if content.block == f.block {
            return are_harmless(writes(content.writes, now));
        }
        if !are_harmless(writes(self.writes_of[f.block].start, now))
            || !are_harmless(writes(content.writes, self.writes_of[content.block].end))
        {
            return false;
        }
        self.searches += 1;
        self.reached[content.block] = self.searches;
        self.work.clear();
        self.work.push(f.block);
        while let Some(block) = self.work.pop() {
            for (source, _) in paths.incoming(block) {
                if std::mem::replace(&mut self.reached[source], self.searches) == self.searches {
                    continue;
                }
                let Range { start, end } = self.writes_of[source];
                let nodes = match paths.is_visited(source) {
                    true => writes(start, end),
                    false => &f[source].nodes,
                };
                if !are_harmless(nodes) {
                    return false;
                }
                self.work.push(source);
            }
        }
        true
    }
}

/// The stored value computed at its own type, if it combines a load of the same address with
/// something else: the form that an instruction which changes memory in place matches.
fn update_in_place(f: &mut Folder, address: Value, stored: Value) -> Option<Value> {
    if f.stage == Stage::Early || !f.context.tuning.narrow_arithmetic {
        return None;
    }
    let wide = f.operand_of(stored, Op::Trunc)?;
    let is_old_value = |&operand: &Value| {
        let narrow = f
            .operand_of(operand, Op::Zext)
            .or(f.operand_of(operand, Op::Sext));
        narrow.is_some_and(|narrow| f.operand_of(narrow, Op::Load) == Some(address))
    };
    let pays = f.is_single(stored) && f.is_single(wide) && f[wide].op() != Op::Mul;
    (pays && f[wide].args().iter().any(is_old_value))
        .then(|| convert::narrowed(f, wide, f.ty(stored)))?
}
