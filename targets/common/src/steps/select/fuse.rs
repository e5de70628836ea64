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

fn halves(op: Op) -> [Op; 2] {
    op.halves().expect("it has two results")
}

fn is_covered_alone(forest: &mut Forest, node: &Node) -> bool {
    forest.clear();
    let operands = [(); 2].map(|()| any_register(forest, node.ty()));
    let root = forest.add(node.op(), node.ty(), &operands);
    forest.total(root).is_some()
}
