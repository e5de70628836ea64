//! Computes a narrow value at the width to which a loop would extend it in each turn, as it does
//! with an `int` index on a 64-bit machine.
//!
//! From each extension in a loop, the pass follows block parameters, and operators that commute
//! with the extension, back to values that are free to extend or lie outside the loop. If it
//! meets no others that run as often, it widens that whole web. Narrow uses take the low bits.

use burg_ir::{Block, Function, Node, Op, Type, Value};

use crate::analysis::graph::{Graph, edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::analysis::table::Table;
use crate::analysis::uses;
use crate::edit::substitution::Substitution;
use crate::program::Context;

const LARGEST_WEB: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    None,
    /// It is extended where it is defined.
    Leaf,
    /// It is computed wide.
    Member,
}

/// An extension to some type.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Kind {
    op: Op,
    wide: Type,
}

impl Kind {
    fn commutes_with(self, node: &Node) -> bool {
        match node.op() {
            Op::Add | Op::Sub | Op::Mul | Op::Shl => self.op == Op::Sext && node.no_wrap(),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => self.op == Op::Sext,
            Op::And | Op::Or | Op::Xor | Op::Shr => self.op == Op::Zext,
            op => op == Op::Select || op.is_compare(),
        }
    }
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    if !graph.has_cycle() {
        return false;
    }
    let mut changed = false;
    let mut done = Vec::new();
    loop {
        let looping = graph
            .order
            .iter()
            .filter(|&&block| graph.loops().depth(block) > 0);
        let extensions = looping
            .flat_map(|&block| &function[block].nodes)
            .filter_map(|&value| {
                let (node, wide) = (&function[value], function.ty(value));
                let (op @ (Op::Sext | Op::Zext), &[narrow]) = (node.op(), node.args()) else {
                    return None;
                };
                let (kind, inner) = (Kind { op, wide }, &function[narrow]);
                let may_grow =
                    inner.op() == Op::Param || (inner.ty().is_int() && kind.commutes_with(inner));
                (may_grow && wide <= context.tuning.narrowest && !done.contains(&kind))
                    .then_some((kind, value))
            });
        let extensions: Vec<(Kind, Value)> = extensions.collect();
        let Some(&(kind, _)) = extensions
            .iter()
            .max_by_key(|(kind, _)| (kind.op == Op::Sext, kind.wide))
        else {
            return changed;
        };
        done.push(kind);
        let mut webs = Webs {
            graph: &graph,
            kind,
            homes: uses::homes(function),
            roles: Table::new(Role::None, function.value_count()),
            any: false,
        };
        for &(_, extension) in extensions.iter().filter(|(other, _)| *other == kind) {
            webs.demand(function, extension);
        }
        if webs.any {
            webs.choose_comparisons(function);
            Widener::new(function, &webs.roles, kind).rewrite(&graph);
            changed = true;
        }
    }
}

struct Webs<'a> {
    graph: &'a Graph,
    kind: Kind,
    homes: Table<Value, Block>,
    roles: Table<Value, Role>,
    any: bool,
}

impl Webs<'_> {
    fn depth(&self, value: Value) -> u32 {
        self.graph.loops().depth(self.homes[value])
    }

    /// Widens the web of an extension if that pays, and then those of its leaves in outer loops.
    fn demand(&mut self, function: &Function, extension: Value) {
        let mut roots = vec![(function[extension].args()[0], self.homes[extension])];
        while let Some((root, user)) = roots.pop() {
            if let Some((members, leaves)) = self.web(function, root, user) {
                self.any = true;
                members
                    .into_iter()
                    .for_each(|member| self.roles[member] = Role::Member);
                for leaf in leaves {
                    if std::mem::replace(&mut self.roles[leaf], Role::Leaf) == Role::None {
                        roots.push((leaf, self.homes[leaf]));
                    }
                }
            }
        }
    }

    fn web(
        &self,
        function: &Function,
        root: Value,
        user: Block,
    ) -> Option<(Vec<Value>, Vec<Value>)> {
        let depth = self.depth(root);
        if depth == 0 {
            return None;
        }
        let (mut members, mut leaves, mut work) = (Vec::new(), Vec::new(), vec![root]);
        let mut spare = 1;
        while let Some(value) = work.pop() {
            let node = &function[value];
            match node.op() {
                _ if self.roles[value] == Role::Member || members.contains(&value) => continue,
                // A larger constant would no longer fit in an instruction.
                Op::Const if self.kind.op == Op::Zext && function.bits(value)? >> 31 != 0 => {
                    return None;
                }
                Op::Const => continue,
                _ if self.depth(value) < depth => leaves.push(value),
                Op::Load | Op::Sext | Op::Zext => leaves.push(value),
                _ if self.kind.commutes_with(node) => {
                    members.push(value);
                    work.extend(&node.args()[node.args().len() - 2..]);
                }
                Op::Param => {
                    let block = self.homes[value];
                    let index = function[block]
                        .params
                        .iter()
                        .position(|&param| param == value)?;
                    let incoming = self.graph.incoming(block);
                    (incoming.len() <= LARGEST_WEB).then_some(())?;
                    members.push(value);
                    work.extend(incoming.iter().map(|&id| edge(function, id).args[index]));
                }
                _ if leaves.contains(&value) => {}
                // One extension may move to a definition that only some turns reach.
                _ if spare > 0 && self.is_rarer(value, user) => {
                    spare -= 1;
                    leaves.push(value);
                }
                _ => return None,
            }
            (members.len() <= LARGEST_WEB).then_some(())?;
        }
        (!members.is_empty()).then_some((members, leaves))
    }

    fn is_rarer(&self, value: Value, user: Block) -> bool {
        let (home, loops) = (self.homes[value], self.graph.loops());
        loops.innermost(user).is_some_and(|id| {
            let header = loops.all[id].header;
            let is_before = |latch| self.graph.dominators().dominates(home, latch);
            loops.innermost(home) == Some(id)
                && self.graph.dominators().dominates(user, home)
                && !self.graph.predecessors(header).any(is_before)
        })
    }

    /// Widens the bounds with which loops compare a widened value.
    fn choose_comparisons(&mut self, function: &Function) {
        for &block in &self.graph.order {
            if let Some(&[a, b]) = function.condition(block).map(|test| function[test].args()) {
                for (a, b) in [(a, b), (b, a)] {
                    let is_outer = self.depth(b) < self.depth(a) && !function.is_floating(b);
                    if (self.roles[a], self.roles[b]) == (Role::Member, Role::None) && is_outer {
                        self.roles[b] = Role::Leaf;
                    }
                }
            }
        }
    }
}

struct Widener<'a> {
    function: &'a mut Function,
    roles: &'a Table<Value, Role>,
    kind: Kind,
    widened: Table<Value, Option<Value>>,
    substitution: Substitution,
    nodes: Vec<Value>,
}

impl<'a> Widener<'a> {
    fn new(function: &'a mut Function, roles: &'a Table<Value, Role>, kind: Kind) -> Self {
        Self {
            roles,
            kind,
            widened: Table::new(None, function.value_count()),
            substitution: Substitution::new(function),
            nodes: Vec::new(),
            function,
        }
    }

    fn wide_value(&mut self, value: Value) -> Option<Value> {
        match self.function.bits(value) {
            Some(bits) => {
                let extended = match self.kind.op {
                    Op::Sext => self.function.ty(value).signed(bits) as u128,
                    _ => bits,
                };
                Some(self.function.constant(self.kind.wide, extended))
            }
            None => self.widened[value],
        }
    }

    /// The wide forms of the last two operands.
    fn wide_operands(&mut self, node: &Node) -> Option<[Value; 2]> {
        let &[a, b] = node.args().last_chunk()?;
        Some([self.wide_value(a)?, self.wide_value(b)?])
    }

    fn push(&mut self, node: Node, origin: Value) -> Value {
        let value = self.function.add_node(node, self.function.loc_of(origin));
        self.nodes.push(value);
        value
    }

    fn define(&mut self, value: Value, wide: Value) {
        self.widened[value] = Some(wide);
        let low = self.push(
            Node::new(Op::Trunc, self.function.ty(value), &[wide]),
            value,
        );
        self.substitution.insert(value, low);
    }

    fn extend_leaf(&mut self, value: Value) {
        if self.roles[value] == Role::Leaf {
            self.widened[value] =
                Some(self.push(Node::new(self.kind.op, self.kind.wide, &[value]), value));
        }
    }

    fn rewrite(mut self, graph: &Graph) {
        let mut params = Vec::new();
        for &block in &graph.order {
            for index in 0..self.function[block].params.len() {
                let param = self.function[block].params[index];
                self.extend_leaf(param);
                if self.roles[param] == Role::Member {
                    let node = Node::new(Op::Param, self.kind.wide, &[]);
                    let wide = self.function.add_node(node, self.function.loc_of(param));
                    self.function[block].params[index] = wide;
                    self.define(param, wide);
                    params.push((block, index));
                }
            }
            self.rewrite_nodes(block);
        }
        for (block, index) in params {
            for &id in graph.incoming(block) {
                let wide = self.wide_value(edge(self.function, id).args[index]);
                edge_mut(self.function, id).args[index] = wide.expect("a web holds its arguments");
            }
        }
        self.substitution.apply(self.function);
    }

    fn rewrite_nodes(&mut self, block: Block) {
        let nodes = std::mem::take(&mut self.function[block].nodes);
        // The outputs of inline assembly must follow it directly.
        for run in nodes
            .chunk_by(|_, &next| self.function[next].op() == Op::Output)
            .collect::<Vec<_>>()
        {
            run.iter().for_each(|&value| self.rewrite_node(value));
            run.iter().for_each(|&value| self.extend_leaf(value));
        }
        self.function[block].nodes = std::mem::take(&mut self.nodes);
    }

    fn rewrite_node(&mut self, value: Value) {
        let node = self.function[value];
        let has_member = node
            .args()
            .iter()
            .any(|&arg| self.roles[arg] == Role::Member);
        if self.roles[value] == Role::Member {
            let [a, b] = self.wide_operands(&node).expect("a web holds its operands");
            let wide = match node.op() {
                Op::Select => Node::new(Op::Select, self.kind.wide, &[node.args()[0], a, b]),
                op => Node::new(op, self.kind.wide, &[a, b]).with_no_wrap(node.no_wrap()),
            };
            let wide = self.push(wide, value);
            return self.define(value, wide);
        }
        match node.op() {
            op if has_member && (op, node.ty()) == (self.kind.op, self.kind.wide) => {
                let wide = self
                    .wide_value(node.args()[0])
                    .expect("a member comes before its uses");
                return self.substitution.insert(value, wide);
            }
            _ if has_member && self.kind.commutes_with(&node) && node.ty() == Type::Bool => {
                if let Some(args) = self.wide_operands(&node) {
                    self.function
                        .replace(value, Node::new(node.op(), Type::Bool, &args));
                }
            }
            _ => {}
        }
        self.nodes.push(value);
    }
}
