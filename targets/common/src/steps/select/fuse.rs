//! Gives a quotient and a remainder of the same operands, or the two halves of a product, to the one
//! instruction that yields both. Either is then a `Trunc` or a `High` of that.

use burg_ir::{Function, Node, Op, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::probe::any_register;
use crate::model::Machine;
use crate::model::forest::Forest;

pub fn run(function: &mut Function, machine: &'static Machine) {
    let wholes = |node: &Node| {
        let ty = node.ty();
        let ops = node.op().wholes().iter().copied();
        ops.filter(move |&op| machine.wholes().contains(&(op, ty)))
    };
    let key = |op, node: &Node| (op, node.args()[0], node.args()[1]);
    let mut forest = Forest::new(machine, false);
    restore_remainders(function, machine);
    for block in function
        .blocks
        .ids()
        .filter(|_| !machine.wholes().is_empty())
    {
        let nodes = function[block].nodes.iter().map(|&value| &function[value]);
        let present: FxHashSet<_> = (nodes.filter(|node| wholes(node).next().is_some()))
            .map(|node| key(node.op(), node))
            .collect();
        if present.is_empty() {
            continue;
        }
        let mut made = FxHashMap::<_, Value>::default();
        for value in std::mem::take(&mut function[block].nodes) {
            let node = function[value];
            let has_partner = |op: &Op| {
                halves(*op)
                    .iter()
                    .all(|&it| present.contains(&key(it, &node)))
            };
            let any = || {
                wholes(&node)
                    .next()
                    .filter(|_| !is_covered_alone(&mut forest, &node))
            };
            if let Some(op) = wholes(&node).find(has_partner).or_else(any) {
                let whole = *made.entry(key(op, &node)).or_insert_with(|| {
                    let ty = Type::int(2 * node.ty().bits()).expect("the macro found its type");
                    let whole =
                        function.add_node(Node::new(op, ty, node.args()), function.loc_of(value));
                    *function[block].nodes.push_mut(whole)
                });
                let half = if halves(op)[0] == node.op() {
                    Op::Trunc
                } else {
                    Op::High
                };
                function.replace(value, Node::new(half, node.ty(), &[whole]));
            }
            function[block].nodes.push(value);
        }
    }
}

/// Makes `a - a / b * b` a remainder again, beside its quotient, where one instruction gives both.
fn restore_remainders(function: &mut Function, machine: &'static Machine) {
    let remainder = |function: &Function, value: Value| {
        let (Op::Sub, &[a, product]) = (function[value].op(), function[value].args()) else {
            return None;
        };
        let (Op::Mul, &[x, y]) = (function[product].op(), function[product].args()) else {
            return None;
        };
        [(x, y), (y, x)].into_iter().find_map(|(quotient, b)| {
            let (node, ty) = (&function[quotient], function[quotient].ty());
            let whole = match node.op() {
                Op::Div => Op::DivRem,
                Op::DivU => Op::DivRemU,
                _ => return None,
            };
            (node.args() == [a, b] && machine.wholes().contains(&(whole, ty)))
                .then(|| (quotient, Node::new(halves(whole)[1], ty, &[a, b])))
        })
    };
    let mut moved = FxHashMap::<Value, Vec<Value>>::default();
    for block in function
        .blocks
        .ids()
        .filter(|_| !machine.wholes().is_empty())
    {
        let mut nodes = std::mem::take(&mut function[block].nodes);
        nodes.retain(|&value| {
            let Some((quotient, node)) = remainder(function, value) else {
                return true;
            };
            function.replace(value, node);
            moved.entry(quotient).or_default().push(value);
            false
        });
        function[block].nodes = nodes;
    }
    for block in function.blocks.ids().filter(|_| !moved.is_empty()) {
        let nodes = std::mem::take(&mut function[block].nodes).into_iter();
        let followers = |value| moved.get(&value).into_iter().flatten().copied();
        function[block].nodes = nodes
            .flat_map(|it| std::iter::once(it).chain(followers(it)))
            .collect();
    }
}

fn halves(op: Op) -> [Op; 2] {
    op.halves().expect("it has two results")
}

fn is_covered_alone(forest: &mut Forest, node: &Node) -> bool {
    forest.clear();
    let operands = [(); 2].map(|()| any_register(forest, node.ty()));
    let root = forest.add(node.op(), node.ty(), &operands);
    forest.total(root).is_some()
}
