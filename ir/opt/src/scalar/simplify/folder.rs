//! Makes nodes for the simplifier. Whatever it is asked for, it first tries to evaluate, then to
//! rewrite by the rules, and then to find among the values that dominate the current block.

use std::collections::hash_map::Entry;
use std::ops::Deref;

use burg_ir::cfg::Dominators;
use burg_ir::{Block, Effect, Function, Loc, Node, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::{bitwise, compare, convert, divide, known, product, sum};
use crate::analysis::alias::Aliases;
use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::analysis::speculation;
use crate::analysis::table::Table;
use crate::program::Context;

/// Rules make nodes, to which rules apply in turn; this bounds the nesting.
const DEEPEST: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Early,
    Late,
}

#[derive(Clone, Copy, Default)]
struct Info {
    /// The low bits that are certainly zero.
    zeros: u64,
    /// An estimate, which decides only whether a rule pays.
    uses: u32,
    /// Some use is not part of the address of a load or store.
    is_data: bool,
}

/// It dereferences to the function.
pub struct Folder<'a> {
    pub function: &'a mut Function,
    pub context: &'a Context<'a>,
    pub aliases: Aliases<'a>,
    pub facts: Facts<'a>,
    pub stage: Stage,
    pub block: Block,
    /// The new contents of the block so far.
    pub nodes: Vec<Value>,
    /// How many of the nodes come before the latest one that may change memory.
    pub stable_from: usize,
    pub loc: Loc,
    /// The node being simplified serves only in addresses, where adding a constant is free.
    pub in_address: bool,
    dominators: &'a Dominators,
    numbers: FxHashMap<Node, (Value, Block)>,
    info: Table<Value, Info>,
    depth: u32,
}

impl<'a> Folder<'a> {
    pub fn new(
        function: &'a mut Function,
        context: &'a Context<'a>,
        graph: &'a Graph,
        stage: Stage,
    ) -> Self {
        let (info, pure) = survey(function, graph);
        Self {
            context,
            aliases: Aliases::new(function, graph, context.program),
            facts: Facts::new(graph.dominators()),
            stage,
            block: function.entry(),
            nodes: Vec::new(),
            stable_from: 0,
            loc: function.loc,
            in_address: false,
            dominators: graph.dominators(),
            numbers: FxHashMap::with_capacity_and_hasher(pure, Default::default()),
            info,
            depth: 0,
            function,
        }
    }

    /// Turns to the next node of the block.
    #[inline]
    pub fn start(&mut self, value: Value) {
        self.loc = self.function.loc_of(value);
        self.in_address = !self.info[value].is_data;
    }

    /// The value to use for a pure node of the function, which may be the node itself.
    pub fn revisit(&mut self, value: Value) -> Value {
        let mut node = self.function[value];
        // The flag would only keep equal nodes apart.
        if self.stage == Stage::Late || (self.in_address && node.ty() == self.pointer()) {
            node = node.with_no_wrap(false);
        }
        self.fold(node, Some(value))
    }

    /// A value equal to a pure node.
    pub fn make(&mut self, node: Node) -> Value {
        self.fold(node, None)
    }

    fn fold(&mut self, mut node: Node, existing: Option<Value>) -> Value {
        if let &[a, b] = node.args()
            && self.rank(a) > self.rank(b)
            && let Some(mirror) = mirrored(&node)
        {
            node = mirror;
        }
        if let Some(value) = self.evaluate(&node) {
            return value;
        }
        if self.depth < DEEPEST {
            self.depth += 1;
            let rewritten = self.apply_rules(&node);
            self.depth -= 1;
            if let Some(value) = rewritten {
                return value;
            }
        }
        let possible = known::of_node(self, &node);
        if possible == 0 {
            return self.function.constant(node.ty(), 0);
        }
        let entry = self.numbers.entry(key(node));
        if let Entry::Occupied(found) = &entry
            && self.dominators.dominates(found.get().1, self.block)
        {
            return found.get().0;
        }
        let value = match existing {
            Some(value) => {
                self.function.replace(value, node);
                value
            }
            None => self.function.add_node(node, self.loc),
        };
        entry.insert_entry((value, self.block));
        self.set_possible(value, possible);
        self.aliases.note(self.function, value);
        self.nodes.push(value);
        value
    }

    /// The value of a node, if it has been computed on every path to here.
    pub fn available(&self, node: Node) -> Option<Value> {
        let &(value, block) = self.numbers.get(&key(node))?;
        (self.dominators.dominates(block, self.block)).then_some(value)
    }

    /// Operands of higher rank go to the right.
    #[inline]
    fn rank(&self, value: Value) -> u8 {
        match self.function[value].op() {
            Op::Const => 3,
            Op::Addr | Op::Slot => 2,
            Op::Shl => 1,
            _ => 0,
        }
    }

    /// The constant that a node gives, if it may be folded.
    pub fn evaluate(&mut self, node: &Node) -> Option<Value> {
        let (args, mut bits) = (node.args(), [0; 3]);
        for (bits, &arg) in bits.iter_mut().zip(args) {
            *bits = self.bits(arg)?;
        }
        let operand = self.ty(*args.last()?);
        let outcome = speculation::fold(self.context, node, operand, &bits[..args.len()])?;
        Some(self.function.constant(node.ty(), outcome.value()?))
    }

    fn apply_rules(&mut self, node: &Node) -> Option<Value> {
        use Op::*;
        match (node.op(), node.args()) {
            (Select, &[test, a, b]) => compare::select(self, test, a, b),
            (op, &[a, b]) if op.is_compare() => compare::rule(self, op, a, b),
            (Sext | Zext, &[a]) => convert::extend(self, node.op(), a, node.ty()),
            (LoadCode, &[address]) => super::initial::load(self, address, node.ty()),
            (Trunc, &[a]) => convert::truncate(self, a, node.ty()),
            (Bitcast | FloatCast | ToFloat | ToFloatU, &[a]) => convert::float(self, node, a),
            (op, &[a, b]) if node.ty().is_float() => product::float(self, op, a, b),
            (Neg | Not | Bswap, &[a]) => sum::unary(self, node.op(), a),
            (Add, &[a, b]) => sum::add(self, a, b, node.no_wrap()),
            (Sub, &[a, b]) => sum::subtract(self, a, b, node.no_wrap()),
            (Mul, &[a, b]) => product::multiply(self, a, b, node.no_wrap()),
            (Div | DivU | Rem | RemU, &[a, b]) => divide::rule(self, node.op(), a, b),
            (And, &[a, b]) => bitwise::and(self, a, b),
            (Or | Xor, &[a, b]) => bitwise::or(self, node.op(), a, b),
            (Shl | Shr | Sar | Rol, &[a, b]) => product::shift(self, node.op(), a, b),
            _ => None,
        }
    }

    pub fn constant(&mut self, ty: Type, bits: u128) -> Value {
        self.function.constant(ty, bits)
    }

    pub fn truth(&mut self, holds: bool) -> Value {
        self.function.constant(Type::Bool, holds.into())
    }

    pub fn unary(&mut self, op: Op, a: Value) -> Value {
        self.make(Node::new(op, self.ty(a), &[a]))
    }

    pub fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.arithmetic(op, a, b, false)
    }

    pub fn arithmetic(&mut self, op: Op, a: Value, b: Value, no_wrap: bool) -> Value {
        let ty = match op.is_compare() {
            true => Type::Bool,
            false => self.ty(a),
        };
        self.make(Node::new(op, ty, &[a, b]).with_no_wrap(no_wrap))
    }

    pub fn with_constant(&mut self, op: Op, a: Value, bits: u128) -> Value {
        let b = self.constant(self.ty(a), bits);
        self.binary(op, a, b)
    }

    /// Applies a conversion, unless the value already has the type.
    pub fn convert(&mut self, op: Op, a: Value, to: Type) -> Value {
        match self.ty(a) == to {
            true => a,
            false => self.make(Node::new(op, to, &[a])),
        }
    }

    /// Truncates an integer, or extends it by that operator.
    pub fn resize(&mut self, extension: Op, a: Value, to: Type) -> Value {
        let op = if self.ty(a) > to {
            Op::Trunc
        } else {
            extension
        };
        self.convert(op, a, to)
    }

    pub fn select(&mut self, test: Value, a: Value, b: Value) -> Value {
        self.make(Node::new(Op::Select, self.ty(a), &[test, a, b]))
    }

    /// The operands of that binary operator, if the second is a constant.
    #[inline]
    pub fn split(&self, value: Value, op: Op) -> Option<(Value, u128)> {
        Patterns::with_constant(&*self.function, value, op)
    }

    /// The comparison of which the value is the outcome as 0 or 1.
    pub fn as_flag(&self, value: Value) -> Option<Value> {
        (self.operand_of(value, Op::Zext)).filter(|&test| self.ty(test) == Type::Bool)
    }

    /// The bits of a value that may be one.
    #[inline]
    pub fn possible(&self, value: Value) -> u128 {
        let unknown = || self.ty(value).mask() & !u128::from(self.info[value].zeros);
        self.bits(value).unwrap_or_else(unknown)
    }

    pub fn set_possible(&mut self, value: Value, possible: u128) {
        self.info[value].zeros = !possible as u64;
    }

    pub fn is_nonnegative(&self, value: Value) -> bool {
        self.possible(value) >> (self.ty(value).bits() - 1) == 0
    }

    /// Whether the value would be dead without the node being simplified.
    #[inline]
    pub fn is_single(&self, value: Value) -> bool {
        self.info[value].uses <= 1
    }

    pub fn inherit_uses(&mut self, old: Value, new: Value) {
        let was_operand = self.function[old].args().contains(&new);
        let uses = self.info[old].uses.saturating_sub(was_operand.into());
        self.info[new].uses = self.info[new].uses.saturating_add(uses);
    }

    /// Whether arithmetic at the narrow type is no worse than at the wide one.
    pub fn prefers_narrow(&self, narrow: Type, wide: Type) -> bool {
        wide > self.context.tuning.narrowest || narrow >= self.context.layout.int
    }
}

impl Deref for Folder<'_> {
    type Target = Function;

    #[inline]
    fn deref(&self) -> &Function {
        self.function
    }
}

fn mirrored(node: &Node) -> Option<Node> {
    let args = [node.args()[1], node.args()[0]];
    Some(Node::new(node.op().mirrored()?, node.ty(), &args).with_no_wrap(node.no_wrap()))
}

/// The one spelling of a node and its mirror image.
#[inline]
fn key(node: Node) -> Node {
    match node.args() {
        [a, b] if a > b => mirrored(&node).unwrap_or(node),
        _ => node,
    }
}

/// Finds how each value is used, and counts the pure nodes.
fn survey(function: &Function, graph: &Graph) -> (Table<Value, Info>, usize) {
    let mut info = Table::new(Info::default(), function.value_count() * 9 / 8);
    let mut pure = 0;
    for &block in graph.order.iter().rev() {
        for arg in function[block].terminator.uses() {
            info[arg].uses += 1;
            info[arg].is_data = true;
        }
        for &value in function[block].nodes.iter().rev() {
            let op = function[value].op();
            pure += usize::from(op.effect() <= Effect::Faults);
            let addresses = match op {
                Op::Load | Op::LoadCode | Op::Store | Op::Prefetch => 1,
                Op::Add | Op::Sub | Op::Shl | Op::Mul | Op::Sext if !info[value].is_data => 2,
                _ => 0,
            };
            for (index, &arg) in function.args(value).iter().enumerate() {
                let info = &mut info[arg];
                info.uses += 1;
                info.is_data |= index >= addresses;
            }
        }
    }
    (info, pure)
}
