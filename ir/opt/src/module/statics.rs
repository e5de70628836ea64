//! Finds the local objects that the program reaches only by name. No pointer can change one, and
//! if no function does either, it is a constant.

use burg_ir::id::IdVec;
use burg_ir::{Op, Symbol};

use super::unused;
use crate::analysis::alias::{Aliases, Origin};
use crate::program::{Context, Program};
use crate::runner::Unit;

pub fn run(program: &mut Program, units: &mut [Unit]) {
    let module = program.module;
    if !module.assembly.is_empty() {
        return;
    }
    for data in &module.data {
        let about = &module[data.symbol];
        program[data.symbol].confined =
            about.is_local() && about.section.is_none() && !data.constant;
    }
    for symbol in unused::roots(module).chain(module.data.iter().flat_map(unused::named_by)) {
        program[symbol].confined = false;
    }
    let mut written = IdVec::<Symbol, bool>::filled(false, module.symbols.len());
    let mut escaped = Vec::new();
    for unit in units {
        if !(unit.summary.references.iter()).any(|&symbol| program[symbol].confined) {
            continue;
        }
        let function = &mut unit.function;
        let graph = Context::new(program).graph(function);
        let aliases = Aliases::new(function, &graph, program);
        escaped.extend(aliases.escaped_symbols());
        for &value in function
            .blocks
            .values()
            .iter()
            .flat_map(|block| &block.nodes)
        {
            let node = &function[value];
            if matches!(node.op(), Op::Store | Op::Copy | Op::Fill)
                && let Origin::Symbol(symbol) = aliases.origin(function, node.args()[0])
            {
                written[symbol] = true;
            }
        }
    }
    for symbol in escaped {
        program[symbol].confined = false;
    }
    for data in &module.data {
        let facts = &mut program[data.symbol];
        facts.constant |= facts.confined && !written[data.symbol];
    }
}
