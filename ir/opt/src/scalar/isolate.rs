//! Frees small structures from the calls and returns that need their addresses.
//!
//! An aggregate travels by address in the IR, which would keep a variable in memory for its whole
//! life. Here each call gets a slot of its own, with a copy to or from the variable, and the
//! function's own aggregate parameters and result get a variable. `promote` then takes the
//! variables, and the back end meets the fields right beside the registers that carry them.

use burg_ir::id::IdVec;
use burg_ir::{AbiType, Access, Aggregate, Exit, Function, Node, Op, Signature, Slot, Type, Value};

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::analysis::table::Table;
use crate::edit::cursor::Cursor;
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// The words of the largest aggregate that may travel in registers, and of a variable to hold it.
const LARGEST_AGGREGATE: u64 = 2;
const LARGEST_VARIABLE: u64 = 8;

/// An aggregate among the values that a signature passes.
#[derive(Clone, Copy)]
struct Passed {
    position: usize,
    size: u64,
    align: u32,
    is_result: bool,
}

fn aggregates(signature: &Signature) -> impl Iterator<Item = Passed> {
    let place = signature
        .result
        .iter()
        .filter(|_| signature.returns_aggregate());
    place
        .chain(&signature.params)
        .enumerate()
        .filter_map(|(position, ty)| {
            let AbiType::Aggregate(shape) = ty else {
                return None;
            };
            let Aggregate { size, align, .. } = **shape;
            let is_result = position == 0 && signature.returns_aggregate();
            Some(Passed {
                position,
                size,
                align,
                is_result,
            })
        })
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    let word = context.layout.width_of(context.tuning.word);
    let is_small = |passed: &Passed| (1..=LARGEST_AGGREGATE * word).contains(&passed.size);
    let has_small = |signature: &Signature| aggregates(signature).any(|passed| is_small(&passed));
    if function.attributes.calls_setjmp
        || !(has_small(&function.signature)
            || function.calls.iter().any(|site| has_small(&site.signature)))
    {
        return false;
    }
    let graph = context.graph(function);
    let uses = Uses::new(function, &graph, &is_small);
    let mut changed = false;
    for &block in &graph.order {
        let mut nodes = Vec::with_capacity(function[block].nodes.len());
        for value in std::mem::take(&mut function[block].nodes) {
            let loc = function.loc_of(value);
            changed |= uses.place(&mut Cursor::new(function, &mut nodes, loc), value, word);
        }
        function[block].nodes = nodes;
    }
    for passed in aggregates(&function.signature.clone()).filter(is_small) {
        if uses.params[passed.position] {
            adopt(function, passed);
            changed = true;
        }
    }
    changed
}

/// What an address points into.
#[derive(Clone, Copy)]
enum Object {
    Slot(Slot),
    Param(usize),
}

/// Which slots and parameters are only accessed, copied and passed as small aggregates.
struct Uses {
    pointers: Table<Value, Option<(Object, i64)>>,
    slots: IdVec<Slot, bool>,
    params: Vec<bool>,
}

impl Uses {
    fn new(function: &Function, graph: &Graph, is_small: &impl Fn(&Passed) -> bool) -> Self {
        let params = &function[function.entry()].params;
        let mut this = Self {
            pointers: Table::new(None, function.value_count()),
            slots: IdVec::filled(true, function.slots.len()),
            params: vec![false; params.len()],
        };
        for Passed { position, .. } in aggregates(&function.signature).filter(is_small) {
            this.pointers[params[position]] = Some((Object::Param(position), 0));
            this.params[position] = true;
        }
        for &block in &graph.order {
            for &value in &function[block].nodes {
                this.visit(function, value, is_small);
            }
            (function[block].terminator.uses()).for_each(|arg| this.pin(function, arg));
        }
        this
    }

    fn target(&self, function: &Function, address: Value) -> Option<(Object, i64)> {
        let slot = function[address].as_slot();
        (slot.map(|(slot, offset)| (Object::Slot(slot), offset))).or(self.pointers[address])
    }

    fn pin(&mut self, function: &Function, address: Value) {
        match self.target(function, address) {
            Some((Object::Slot(slot), _)) => self.slots[slot] = false,
            Some((Object::Param(position), _)) => self.params[position] = false,
            None => {}
        }
    }

    fn visit(&mut self, function: &Function, value: Value, is_small: &impl Fn(&Passed) -> bool) {
        let (node, (base, offset)) = (&function[value], function.base_and_offset(value));
        if base != value {
            let moved = |(object, start): (Object, i64)| (object, start.wrapping_add(offset));
            self.pointers[value] = self.target(function, base).map(moved);
            return;
        }
        for (index, &arg) in function.args(value).iter().enumerate() {
            let is_plain = match (node.op(), self.target(function, arg)) {
                (_, None) => continue,
                (Op::Load | Op::Store | Op::Fill, _) => index == 0 && !node.access().volatile,
                (Op::Begin | Op::End, _) => true,
                (Op::Copy, _) => index < 2 && !node.access().volatile,
                (Op::Call, Some((object, _))) => {
                    let mut passed = aggregates(&function.call_site(value).signature);
                    // A result that is only handed on may make this a sibling call.
                    let is_own_result = matches!(object, Object::Param(0))
                        && function.signature.returns_aggregate();
                    !is_own_result && passed.any(|it| it.position + 1 == index && is_small(&it))
                }
                _ => false,
            };
            if !is_plain {
                self.pin(function, arg);
            }
        }
    }

    /// Appends a node; if it is a call, with the copies that isolate it.
    fn place(&self, cursor: &mut Cursor, value: Value, word: u64) -> bool {
        if cursor.function[value].op() != Op::Call {
            cursor.nodes.push(value);
            return false;
        }
        let (mut result, mut changed) = (None, false);
        for passed in aggregates(&cursor.function.call_site(value).signature.clone()) {
            let variable = cursor.function.args(value)[passed.position + 1];
            let is_free = match self.target(cursor.function, variable) {
                Some((Object::Slot(slot), _)) => {
                    self.slots[slot] && cursor.function[slot].size <= LARGEST_VARIABLE * word
                }
                Some((Object::Param(position), _)) => self.params[position],
                None => false,
            };
            if is_free {
                let own = new_slot(cursor.function, passed);
                cursor.function.args_mut(value)[passed.position + 1] = own;
                match passed.is_result {
                    true => result = Some((variable, own, passed)),
                    false => copy(cursor, own, variable, passed),
                }
                changed = true;
            }
        }
        cursor.nodes.push(value);
        if let Some((variable, own, passed)) = result {
            copy(cursor, variable, own, passed);
        }
        changed
    }
}

fn new_slot(function: &mut Function, passed: Passed) -> Value {
    let slot = function.add_slot(passed.size, passed.align);
    function.slot_address(slot, 0)
}

fn copy(cursor: &mut Cursor, to: Value, from: Value, passed: Passed) {
    let size = (cursor.function).constant(cursor.function.pointer(), passed.size.into());
    let node = Node::new(Op::Copy, Type::Void, &[to, from, size]);
    cursor.push(node.with_access(Access::aligned(passed.align)));
}

/// Gives a parameter or the result a slot, which is filled on entry or copied out at each return.
fn adopt(function: &mut Function, passed: Passed) {
    let (entry, variable) = (function.entry(), new_slot(function, passed));
    let param = function[entry].params[passed.position];
    let mut substitution = Substitution::new(function);
    substitution.insert(param, variable);
    substitution.apply(function);
    for block in function.blocks.ids() {
        let (mut nodes, loc) = (Vec::new(), function[block].loc);
        if passed.is_result && function[block].terminator.exit == Exit::Return {
            copy(
                &mut Cursor::new(function, &mut nodes, loc),
                param,
                variable,
                passed,
            );
            function[block].nodes.append(&mut nodes);
        } else if !passed.is_result && block == entry {
            let loc = function.loc;
            copy(
                &mut Cursor::new(function, &mut nodes, loc),
                variable,
                param,
                passed,
            );
            function[block].nodes.splice(..0, nodes);
        }
    }
}
