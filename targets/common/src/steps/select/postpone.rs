//! Postpones the stepping of a variable in memory until its old value has been stored or pushed,
//! as Ritchie's compiler did. Then `a = b++` needs no register: it is a move and an increment.
//!
//! It pays on a machine that moves from memory to memory. What it leaves unused is never selected.

use burg_ir::{Effect, Function, Module, Node, Op, Slot, Symbol, Value};

/// What an address counts from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Base {
    Symbol(Symbol),
    Slot(Slot),
    Pointer(Value),
}

pub fn run(function: &mut Function, module: &Module) {
    for block in function.blocks.ids() {
        let mut nodes = Vec::with_capacity(function[block].nodes.len());
        // The last two nodes that touched memory, and where the later stands.
        let mut recent = [None; 2];
        for value in std::mem::take(&mut function[block].nodes) {
            nodes.push(value);
            if function[value].effect() < Effect::Reads {
                continue;
            }
            let earlier = recent;
            recent = [earlier[1], Some((nodes.len() - 1, value))];
            if let [Some((_, load)), Some((position, store))] = earlier
                && let Some(step) = step_of(function, load, store)
                && takes_old_value(function, module, value, load)
            {
                nodes.remove(position);
                let old = copy(function, load, None);
                let new = copy(function, step, Some(old));
                function.args_mut(store)[1] = new;
                nodes.extend([old, new, store]);
                recent = [None; 2];
            }
        }
        function[block].nodes = nodes;
    }
}

/// A new node like this one, perhaps with another first operand.
fn copy(function: &mut Function, value: Value, first: Option<Value>) -> Value {
    let mut node = function[value];
    node.args_mut()[0] = first.unwrap_or(node.args()[0]);
    function.add_node(node, function.loc_of(value))
}

fn is_plain(node: &Node, op: Op) -> bool {
    node.op() == op && !node.access().volatile
}

/// The sum, if the store puts back what the load read, plus a constant.
fn step_of(function: &Function, load: Value, store: Value) -> Option<Value> {
    let (read, write) = (&function[load], &function[store]);
    if !is_plain(read, Op::Load) || !is_plain(write, Op::Store) {
        return None;
    }
    let (address, sum) = (write.args()[0], write.args()[1]);
    let is_step = matches!((function[sum].op(), function[sum].args()),
        (Op::Add, &[old, amount]) if old == load && function[amount].as_const().is_some());
    (is_step && address == read.args()[0]).then_some(sum)
}

/// Whether the user pushes what the load read, or stores it in another place.
fn takes_old_value(function: &Function, module: &Module, user: Value, load: Value) -> bool {
    let (to, from) = match (function[user].op(), function[user].args()) {
        (Op::Push, &[pushed]) => return pushed == load,
        (_, &[to, stored]) if stored == load && is_plain(&function[user], Op::Store) => (
            locate(function, to),
            locate(function, function[load].args()[0]),
        ),
        _ => return false,
    };
    let is_object = |base| match base {
        Base::Symbol(symbol) => (module.symbols.get(symbol)).is_some_and(|s| s.alias.is_none()),
        Base::Slot(_) => true,
        Base::Pointer(_) => false,
    };
    match to.0 == from.0 {
        true => to.1.abs_diff(from.1) >= module.layout.width_of(function.ty(load)),
        false => is_object(to.0) && is_object(from.0),
    }
}

fn locate(function: &Function, address: Value) -> (Base, i64) {
    let node = &function[address];
    if let Some((symbol, offset)) = node.as_symbol() {
        (Base::Symbol(symbol), offset)
    } else if let Some((slot, offset)) = node.as_slot() {
        (Base::Slot(slot), offset)
    } else if let (Op::Add, &[pointer, offset]) = (node.op(), node.args())
        && let Some(bits) = function[offset].as_const()
    {
        (Base::Pointer(pointer), node.ty().signed(bits) as i64)
    } else {
        (Base::Pointer(address), 0)
    }
}
