//! Strict operations on floats, which happen once and where they stand.

use burg_expand::{Condition, Emitter, Key};
use burg_ir::id::Id;
use burg_ir::{Node, Shape, Value};

use super::memory::{self, Place};
use super::rebuild::{Operand, Rebuild};

/// Appends the operation. A comparison yields a flag, as each user would otherwise compare anew.
pub(super) fn run(code: &mut Rebuild, node: &Node, args: &[Operand]) -> Operand {
    let (op, first) = (node.op(), code.builder.value_count());
    let result = match op.shape() {
        Shape::Compare(_) => compare(code, Condition::new(op, args[0], args[1])),
        Shape::Convert => code.apply(Key::conversion(op, node.ty(), args[0].ty()), args, &[]),
        _ => code.apply(Key::new(op, node.ty()), args, &[]),
    };
    // What the operation was expanded into is strict too. Its comparisons decide its branches.
    for value in (first..code.builder.value_count()).map(Value::new) {
        let part = code.builder[value];
        if let Some(&operand) = part.args().first()
            && part.op().uses_float_environment(code.builder.ty(operand))
            && !part.op().is_compare()
        {
            code.builder.replace(value, part.with_strict(true));
        }
    }
    result
}

/// A comparison is no instruction by itself, so a volatile store of its flag holds it in place.
fn compare(code: &mut Rebuild, condition: Condition<Operand>) -> Operand {
    let ty = code.facts().pointer;
    let flag = code.flag(condition, ty);
    let mut place = Place::new(code.scratch(ty), code.natural(ty));
    place.access.volatile = true;
    memory::store(code, place, flag);
    flag
}
