//! Renumbers a function without its removed nodes, blocks and slots, with the blocks in reverse
//! postorder. Every later table is smaller for it, and every later walk more local.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Function};

use crate::edit::transplant::{Transplant, retarget};
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let mut blocks = std::mem::take(&mut function.blocks);
    let mut targets = IdVec::filled(function.entry(), blocks.len());
    for (index, &block) in graph.order.iter().enumerate() {
        targets[block] = Block::new(index);
    }
    let mut compact = Function::new(
        function.symbol,
        function.signature.clone(),
        function.pointer(),
    );
    compact.attributes = function.attributes.clone();
    compact.labels = std::mem::take(&mut function.labels);
    compact.loc = function.loc;
    compact.scopes = std::mem::take(&mut function.scopes);

    let mut transplant = Transplant::new(function);
    let params = std::mem::take(&mut compact.blocks[function.entry()].params);
    for (old, &new) in blocks[function.entry()].params.drain(..).zip(&params) {
        transplant.bind(old, new);
    }
    let adopt = |&block: &Block| {
        let mut data = std::mem::take(&mut blocks[block]);
        transplant.adopt(&mut compact, &mut data);
        retarget(&mut data, &targets);
        data
    };
    let adopted: Vec<_> = graph.order.iter().map(adopt).collect();
    compact.blocks = adopted.into();
    compact[function.entry()].params = params;
    *function = compact;
    true
}
