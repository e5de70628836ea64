//! Removes what legalization made and then did not need: unused halves and conversions, and the
//! blocks behind branches that were folded.

use burg_ir::id::IdVec;
use burg_ir::{Block, BlockData, Effect, Function, Op, Value};

pub(super) fn run(function: &mut Function) {
    let mut reached = IdVec::<Block, bool>::filled(false, function.blocks.len());
    let mut live = IdVec::<Value, bool>::filled(false, function.value_count());
    let mut blocks = vec![function.entry()];
    let mut values = Vec::new();
    reached[function.entry()] = true;
    while let Some(block) = blocks.pop() {
        let data = &function[block];
        let unseen = |&next: &Block| !std::mem::replace(&mut reached[next], true);
        blocks.extend(data.terminator.successors().filter(unseen));

        let stays = |&value: &Value| {
            function[value].effect() == Effect::Writes || function[value].op() == Op::Output
        };
        values.extend(data.nodes.iter().copied().filter(stays));
        values.extend(data.terminator.uses());
        while let Some(value) = values.pop() {
            if !std::mem::replace(&mut live[value], true) {
                values.extend(function.args(value));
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
