//! Estimates of code size, in instructions of a typical machine.

use burg_ir::{Block, Exit, Function, Op, Value};

use super::pattern::Patterns;

/// The instructions that a node adds.
pub fn of_node(function: &Function, value: Value) -> u32 {
    let node = &function[value];
    match node.op() {
        Op::Trunc | Op::Output | Op::Begin | Op::End => 0,
        Op::Add if node.ty() == function.pointer() && function.is_floating(node.args()[1]) => 0,
        Op::Sext | Op::Zext if function[node.args()[0]].op() == Op::Load => 0,
        Op::Call => 1 + function.args(value).len() as u32,
        Op::Asm => 1 + function.asm(value).template.split(['\n', ';']).count() as u32,
        Op::Copy | Op::Fill => 4,
        Op::VaArg | Op::VaStart => 8,
        Op::Div | Op::DivU | Op::Rem | Op::RemU => 3,
        Op::Select => 2,
        _ => 1,
    }
}

/// The operands of a node that are more than a field of its instruction: an object's address, or
/// a constant that is stored.
pub fn literals(function: &Function, value: Value) -> u32 {
    let node = &function[value];
    let is_literal = |(index, &arg): (usize, &Value)| match function[arg].op() {
        Op::Const => node.op() == Op::Store && index == 1,
        op => op == Op::Addr,
    };
    node.args()
        .iter()
        .enumerate()
        .filter(|&it| is_literal(it))
        .count() as u32
}

/// The instructions of a block's nodes.
pub fn of_nodes(function: &Function, block: Block) -> u32 {
    let nodes = function[block].nodes.iter();
    nodes.map(|&value| of_node(function, value)).sum()
}

/// The instructions of a whole block.
pub fn of_block(function: &Function, block: Block) -> u32 {
    let data = &function[block];
    let exit = match &data.terminator.exit {
        Exit::Branch(_) | Exit::Goto(_) => 1,
        Exit::Switch(cases) => 2 + cases.len() as u32,
        _ => 0,
    };
    of_nodes(function, block) + exit + u32::from(!data.params.is_empty())
}
