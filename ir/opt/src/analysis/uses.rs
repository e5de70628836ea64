//! How often each value is used, and where each is defined.

use burg_ir::{Block, Function, Value};

use super::table::Table;

/// Counts the operands and edge arguments that name each value.
pub fn count(function: &Function) -> Table<Value, u32> {
    let mut uses = Table::new(0, function.value_count());
    for block in function.blocks.values() {
        for &value in &block.nodes {
            function.args(value).iter().for_each(|&arg| uses[arg] += 1);
        }
        block.terminator.uses().for_each(|arg| uses[arg] += 1);
    }
    uses
}

/// The block of each node and parameter; the entry block for floating values.
pub fn homes(function: &Function) -> Table<Value, Block> {
    let mut homes = Table::new(function.entry(), function.value_count());
    for (block, data) in function.blocks.iter() {
        for &value in data.params.iter().chain(&data.nodes) {
            homes[value] = block;
        }
    }
    homes
}
