//! Copies blocks within a function, and then mends the uses that the originals no longer dominate.
//!
//! A copy has the edges of its original. The caller redirects edges as it likes, provided that
//! every path through the new graph spells a path through the old one.

use burg_ir::{Block, CallSite, Exit, Function, Node, Op, Type, Value};
use rustc_hash::FxHashMap;

use super::ssa::{Variable, Variables};
use crate::analysis::table::Table;
use crate::program::Context;

/// Whether a block may be copied. Assembly may define labels, and `Goto` does. A comparison may
/// have to be made again, which a strict one forbids.
pub fn is_allowed(function: &Function, block: Block) -> bool {
    let data = &function[block];
    let is_unique = |node: &Node| {
        matches!(node.op(), Op::Asm | Op::Landing) || (node.is_strict() && node.op().is_compare())
    };
    !matches!(data.terminator.exit, Exit::Goto(_))
        && !function.attributes.calls_setjmp
        && !data.nodes.iter().any(|&value| is_unique(&function[value]))
}

/// A new node that is in no block yet, and equal to one that is neither floating nor assembly.
pub fn clone_node(function: &mut Function, value: Value) -> Value {
    let (node, loc) = (function[value], function.loc_of(value));
    match node.op() {
        op @ (Op::Call | Op::VaArg) => {
            let site: CallSite = function.call_site(value).clone();
            function.add_call(op, site, loc)
        }
        _ => function.add_node(node, loc),
    }
}

/// The copies made so far.
pub struct Duplicates {
    /// For each value of a copied block: that block, and the value's latest copy.
    originals: Table<Value, Option<(Block, Value)>>,
    /// Each copied value, with the block and value of the copy.
    copies: Vec<(Value, Block, Value)>,
    any: bool,
}

impl Duplicates {
    pub fn new() -> Self {
        Self {
            originals: Table::new(None, 0),
            copies: Vec::new(),
            any: false,
        }
    }

    /// Copies a block that is not itself a copy.
    pub fn copy(&mut self, function: &mut Function, block: Block) -> Block {
        self.any = true;
        let copy = function.add_block();
        let mut data = function[block].clone();
        for value in data.params.iter_mut().chain(&mut data.nodes) {
            let new = clone_node(function, *value);
            for arg in function.args_mut(new) {
                *arg = self.local(block, *arg);
            }
            self.originals[*value] = Some((block, new));
            self.copies.push((*value, copy, new));
            *value = new;
        }
        for arg in data.terminator.uses_mut() {
            *arg = self.local(block, *arg);
        }
        function[copy] = data;
        copy
    }

    fn local(&self, block: Block, value: Value) -> Value {
        match self.originals[value] {
            Some((home, copy)) if home == block => copy,
            _ => value,
        }
    }

    /// Restores SSA form, and says whether anything was copied.
    pub fn finish(self, function: &mut Function, context: &Context) -> bool {
        if !self.any {
            return false;
        }
        let graph = context.graph(function);
        let originals = self
            .copies
            .iter()
            .map(|&(value, ..)| (value, function[value]));
        let mut mender = Mender {
            comparisons: originals
                .filter(|(_, node)| node.ty() == Type::Bool)
                .collect(),
            originals: &self.originals,
            variable_of: Table::new(None, 0),
            variables: Variables::new(function),
            nodes: Vec::new(),
        };
        for &block in &graph.order {
            mender.mend_block(function, block);
        }
        let (variable_of, mut variables) = (mender.variable_of, mender.variables);
        let mut has_original = Table::new(false, 0);
        for &(original, block, copy) in &self.copies {
            if let (Some(variable), Some((home, _))) =
                (variable_of[original], self.originals[original])
            {
                if !std::mem::replace(&mut has_original[variable], true) && graph.is_reachable(home)
                {
                    variables.write(variable, home, original);
                }
                if graph.is_reachable(block) {
                    variables.write(variable, block, copy);
                }
            }
        }
        variables.finish(function, &graph, context.layout);
        true
    }
}

/// Turns each use of a copied value outside its own block into a read of a variable.
struct Mender<'a> {
    originals: &'a Table<Value, Option<(Block, Value)>>,
    /// The copied comparisons, as they were before any mending.
    comparisons: FxHashMap<Value, Node>,
    variable_of: Table<Value, Option<Variable>>,
    variables: Variables,
    nodes: Vec<Value>,
}

impl Mender<'_> {
    #[inline]
    fn is_broken(&self, block: Block, value: Value) -> bool {
        self.originals[value].is_some_and(|(home, _)| home != block)
    }

    fn mend_block(&mut self, function: &mut Function, block: Block) {
        let data = &function[block];
        let operands = data.nodes.iter().flat_map(|&value| function.args(value));
        if !(operands.copied().chain(data.terminator.uses())).any(|arg| self.is_broken(block, arg))
        {
            return;
        }
        for value in std::mem::take(&mut function[block].nodes) {
            self.mend_node(function, block, value);
        }
        let mut terminator = std::mem::take(&mut function[block].terminator);
        for arg in terminator.uses_mut() {
            *arg = self.mend(function, block, *arg);
        }
        function[block].terminator = terminator;
        function[block].nodes = std::mem::take(&mut self.nodes);
    }

    fn mend_node(&mut self, function: &mut Function, block: Block, value: Value) {
        for index in 0..function.args(value).len() {
            let arg = self.mend(function, block, function.args(value)[index]);
            function.args_mut(value)[index] = arg;
        }
        self.nodes.push(value);
    }

    fn mend(&mut self, function: &mut Function, block: Block, value: Value) -> Value {
        if !self.is_broken(block, value) {
            return value;
        }
        let ty = function.ty(value);
        if ty == Type::Bool {
            // No parameter can carry the outcome of a comparison, so it is made again.
            let again = function.add_node(self.comparisons[&value], function.loc_of(value));
            self.mend_node(function, block, again);
            return again;
        }
        let variable = *self.variable_of[value].get_or_insert_with(|| self.variables.declare(ty));
        self.variables.current(function, variable, block)
    }
}
