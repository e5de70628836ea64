//! Removes what legalization made and then did not need: unused halves and conversions, the
//! blocks behind branches that were folded, and stores to slots that nothing reads any more.

use burg_ir::id::IdVec;
use burg_ir::{Block, BlockData, Effect, Function, Op, Slot, Value};

use crate::code::lowered::Lowered;

/// The slot that a node does nothing but write to.
fn stored_slot(function: &Function, value: Value) -> Option<Slot> {
    let node = &function[value];
    let is_plain = node.op() == Op::Store && !node.access().volatile;
    let (slot, _) = function[*node.args().first().filter(|_| is_plain)?].as_slot()?;
    Some(slot)
}

pub(super) fn run(lowered: &mut Lowered, optimize: bool) {
    let function = &mut lowered.function;
    // The stores that wait for another use of their slot; `None` once there is one.
    let mut waiting = IdVec::<Slot, _>::filled(optimize.then(Vec::new), function.slots.len());
    (waiting[lowered.incoming], waiting[lowered.outgoing]) = (None, None);

    let mut reached = IdVec::<Block, bool>::filled(false, function.blocks.len());
    let mut live = IdVec::<Value, bool>::filled(false, function.value_count());
    let mut blocks = vec![function.entry()];
    let mut values = Vec::new();
    reached[function.entry()] = true;
    while let Some(block) = blocks.pop() {
        let data = &function[block];
        let unseen = |&next: &Block| !std::mem::replace(&mut reached[next], true);
        blocks.extend(data.terminator.successors().filter(unseen));

        for &value in &data.nodes {
            if function[value].effect() == Effect::Writes || function[value].op() == Op::Output {
                let list = stored_slot(function, value).and_then(|slot| waiting[slot].as_mut());
                list.unwrap_or(&mut values).push(value);
            }
        }
        values.extend(data.terminator.uses());
        while let Some(value) = values.pop() {
            if !std::mem::replace(&mut live[value], true) {
                values.extend(function.args(value));
                if let Some((slot, _)) = function[value].as_slot() {
                    values.extend(waiting[slot].take().unwrap_or_default());
                }
            }
        }
    }
    for block in function.blocks.ids() {
        match reached[block] {
            true => function[block].nodes.retain(|&value| live[value]),
            false => function[block] = BlockData::default(),
        }
    }
}
