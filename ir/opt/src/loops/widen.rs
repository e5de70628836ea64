//! Computes an `int` index at the width of a pointer, so that no turn of a loop has to extend it.
//!
//! From each sign extension in a loop, the pass follows arithmetic that cannot overflow and block
//! parameters back to values that are free to extend, or lie outside the loop. If it meets no
//! others, it widens that whole web. Narrow uses take the low bits.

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

pub fn run(function: &mut Function, context: &Context) -> bool {
    let (graph, wide) = (context.graph(function), function.pointer());
    if context.layout.int >= wide || wide > context.tuning.word || !graph.has_cycle() {
        return false;
    }
    let mut webs = Webs {
        graph: &graph,
        homes: uses::homes(function),
        roles: Table::new(Role::None, function.value_count()),
        any: false,
    };
    for &block in graph
        .order
        .iter()
        .filter(|&&block| graph.loops().depth(block) > 0)
    {
        for &value in &function[block].nodes {
            if let Some(narrow) = function.operand_of(value, Op::Sext)
                && (function.ty(narrow), function.ty(value)) == (context.layout.int, wide)
            {
                webs.demand(function, narrow);
            }
        }
    }
    if webs.any {
        webs.choose_comparisons(function);
        Widener::new(function, &webs.roles, wide).rewrite(&graph);
    }
    webs.any
}

struct Webs<'a> {
    graph: &'a Graph,
    homes: Table<Value, Block>,
    roles: Table<Value, Role>,
    any: bool,
}

impl Webs<'_> {
    fn depth(&self, value: Value) -> u32 {
        self.graph.loops().depth(self.homes[value])
    }

    /// Widens the web of the value if that pays, and then those of its leaves in outer loops.
    fn demand(&mut self, function: &Function, value: Value) {
        let mut roots = vec![value];
        while let Some(root) = roots.pop() {
            if let Some((members, leaves)) = self.web(function, root) {
                self.any = true;
                members
                    .into_iter()
                    .for_each(|member| self.roles[member] = Role::Member);
                for leaf in leaves {
                    if std::mem::replace(&mut self.roles[leaf], Role::Leaf) == Role::None {
                        roots.push(leaf);
                    }
                }
            }
        }
    }

    fn web(&self, function: &Function, root: Value) -> Option<(Vec<Value>, Vec<Value>)> {
        let depth = self.depth(root);
        if depth == 0 {
            return None;
        }
        let (mut members, mut leaves, mut work) = (Vec::new(), Vec::new(), vec![root]);
        while let Some(value) = work.pop() {
            let node = &function[value];
            match node.op() {
                _ if self.roles[value] == Role::Member || members.contains(&value) => continue,
                Op::Const => continue,
                _ if self.depth(value) < depth => leaves.push(value),
                Op::Load | Op::Sext | Op::Zext => leaves.push(value),
                Op::Add | Op::Sub | Op::Mul | Op::Shl if node.no_wrap() => {
                    members.push(value);
                    work.extend(node.args());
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
                _ => return None,
            }
            (members.len() <= LARGEST_WEB).then_some(())?;
        }
        (!members.is_empty()).then_some((members, leaves))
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
    wide: Type,
    widened: Table<Value, Option<Value>>,
    substitution: Substitution,
    nodes: Vec<Value>,
}

impl<'a> Widener<'a> {
    fn new(function: &'a mut Function, roles: &'a Table<Value, Role>, wide: Type) -> Self {
        Self {
            roles,
            wide,
            widened: Table::new(None, function.value_count()),
            substitution: Substitution::new(function),
            nodes: Vec::new(),
            function,
        }
    }

    fn wide_value(&mut self, value: Value) -> Option<Value> {
        match self.function.bits(value) {
            Some(bits) => {
                let extended = self.function.ty(value).signed(bits) as u128;
                Some(self.function.constant(self.wide, extended))
            }
            None => self.widened[value],
        }
    }

    fn wide_operands(&mut self, node: &Node) -> Option<[Value; 2]> {
        Some([
            self.wide_value(node.args()[0])?,
            self.wide_value(node.args()[1])?,
        ])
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
            self.widened[value] = Some(self.push(Node::new(Op::Sext, self.wide, &[value]), value));
        }
    }

    fn rewrite(mut self, graph: &Graph) {
        let mut params = Vec::new();
        for &block in &graph.order {
            for index in 0..self.function[block].params.len() {
                let param = self.function[block].params[index];
                self.extend_leaf(param);
                if self.roles[param] == Role::Member {
                    let node = Node::new(Op::Param, self.wide, &[]);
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
            let args = self.wide_operands(&node).expect("a web holds its operands");
            let wide = self.push(
                Node::new(node.op(), self.wide, &args).with_no_wrap(true),
                value,
            );
            return self.define(value, wide);
        }
        match node.op() {
            Op::Sext if has_member && node.ty() == self.wide => {
                let wide = self
                    .wide_value(node.args()[0])
                    .expect("a member comes before its uses");
                return self.substitution.insert(value, wide);
            }
            op if has_member && op.is_compare() => {
                if let Some(args) = self.wide_operands(&node) {
                    self.function
                        .replace(value, Node::new(op, Type::Bool, &args));
                }
            }
            _ => {}
        }
        self.nodes.push(value);
    }
}
