//! For small code, lets accesses that lie far from one pointer, but near each other, share the
//! part of their offsets that no address has room for.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Function, Node, Op, Value};
use rustc_hash::FxHashMap;

use super::bases::{dominator, has_spare_bases};
use crate::code::mir::{Operand, VReg};
use crate::code::{Placement, Unit};
use crate::model::forest::{Forest, Register};

/// The accesses that have one pointer and one large part.
struct Group {
    /// A block that dominates them.
    block: Block,
    count: u32,
    base: Option<Value>,
}

pub fn run(unit: &Unit, function: &mut Function, placement: &Placement) {
    let Some(reach) = reach(unit).filter(|_| has_spare_bases(unit)) else {
        return;
    };
    let pointer = function.pointer();
    let parts = |function: &Function, access: Value| {
        let (Op::Load | Op::Store, &[address, ..]) =
            (function[access].op(), function[access].args())
        else {
            return None;
        };
        let (Op::Add, &[from, offset]) = (function[address].op(), function[address].args()) else {
            return None;
        };
        let offset = pointer.signed(function[offset].as_const()?) as i64;
        (offset >= reach).then_some(((from, offset - offset % reach), offset % reach))
    };
    let mut groups = FxHashMap::<(Value, i64), Group>::default();
    for &block in &placement.cfg.order {
        for (key, _) in (function[block].nodes.iter()).filter_map(|&it| parts(function, it)) {
            let group = groups.entry(key).or_insert(Group {
                block,
                count: 0,
                base: None,
            });
            (group.block, group.count) =
                (dominator(placement, group.block, block), group.count + 1);
        }
    }
    if groups.is_empty() {
        return;
    }
    // The search for a dominator may have given up, and gone above the pointer's definition.
    let mut homes = IdVec::filled(function.entry(), function.value_count());
    for (block, data) in function.blocks.iter() {
        (data.params.iter().chain(&data.nodes)).for_each(|&it| homes[it] = block);
    }
    groups.retain(|key, it| it.count > 1 && placement.dominators.dominates(homes[key.0], it.block));
    let mut owed = Vec::from_iter(
        groups
            .iter()
            .map(|(&key, it)| (placement.cfg.position(it.block), key)),
    );
    owed.sort_unstable_by(|a, b| b.cmp(a));

    for (position, &block) in placement.cfg.order.iter().enumerate() {
        let (mut nodes, loc) = (Vec::new(), function[block].loc);
        let sum = |function: &mut Function, nodes: &mut Vec<Value>, (from, offset)| {
            let terms = [from, function.int(pointer, offset)];
            *nodes.push_mut(function.add_node(Node::new(Op::Add, pointer, &terms), loc))
        };
        for value in std::mem::take(&mut function[block].nodes) {
            if let Some((key, rest)) = parts(function, value)
                && let Some(group) = groups.get_mut(&key)
            {
                let base = *(group.base).get_or_insert_with(|| sum(function, &mut nodes, key));
                function.args_mut(value)[0] = sum(function, &mut nodes, (base, rest));
            }
            nodes.push(value);
        }
        while let Some((_, key)) = owed.pop_if(|it| it.0 == position) {
            let group = groups.get_mut(&key).expect("it is owed");
            (group.base).get_or_insert_with(|| sum(function, &mut nodes, key));
        }
        function[block].nodes = nodes;
    }
}

/// The least power of two that costs more as an offset than a small one does.
fn reach(unit: &Unit) -> Option<i64> {
    let (mut forest, pointer) = (Forest::new(unit.machine, unit.pic), unit.machine.pointer());
    let mut cost = |offset| {
        let terms = [
            forest.register(pointer, Register::Live(VReg::new(0))),
            forest.leaf(Op::Const, pointer, Operand::Imm(offset)),
        ];
        let address = forest.add(Op::Add, pointer, &terms);
        let load = forest.add(Op::Load, pointer, &[address]);
        forest.total(load)
    };
    let small = cost(8);
    let mut powers = (5..pointer.bits().min(21) - 1).map(|bits| 1 << bits);
    powers.find(|&offset| cost(offset) > small)
}
