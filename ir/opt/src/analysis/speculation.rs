//! What a node may do besides giving its value: fault, or raise a float exception. Such a node
//! never runs where the program would not have run it, and is not folded if it would raise one.

use burg_ir::eval::{self, Outcome};
use burg_ir::float::{Class, Float, Rounded};
use burg_ir::{DataLayout, Effect, Function, Node, Op, Type, Value};

use super::pattern::Patterns;
use crate::program::Context;

/// Whether a node may run where the program would not have run it. For a load, that depends on
/// its address: see `Aliases::is_always_readable`.
pub fn is_allowed(function: &Function, context: &Context, value: Value) -> bool {
    let node = &function[value];
    match node.effect() {
        Effect::Pure | Effect::Faults if may_raise(function, context, value) => false,
        Effect::Pure => true,
        Effect::Faults if node.op() == Op::LoadCode => false,
        Effect::Faults if node.ty().is_float() => true,
        Effect::Faults => {
            let divisor = function.bits(node.args()[1]);
            divisor.is_some_and(|bits| bits != 0 && bits != node.ty().mask())
        }
        _ => false,
    }
}

/// Whether a node may raise a float exception that the program can notice.
pub fn may_raise(function: &Function, context: &Context, value: Value) -> bool {
    let node = &function[value];
    let Some(operand) = node.args().last().map(|&arg| function.ty(arg)) else {
        return false;
    };
    // DEC's machines fault on overflow, and on merely moving some encodings.
    if context.layout.dec_floats {
        return node.ty().is_float() || operand.is_float();
    }
    // Each IEEE format holds every integer of half its width.
    let is_exact =
        matches!(node.op(), Op::ToFloat | Op::ToFloatU) && 2 * operand.bits() <= node.ty().bits();
    context.program.options.trapping_math && node.op().uses_float_environment(operand) && !is_exact
}

/// As [`eval::node`], unless the operation must be left to run time.
pub fn fold(context: &Context, node: &Node, operand: Type, args: &[u128]) -> Option<Outcome> {
    let outcome = eval::node(context.layout, node, operand, args)?;
    let allowed = match node.is_strict() {
        true => Trace::None,
        false if context.program.options.trapping_math => Trace::Rounding,
        false => return Some(outcome),
    };
    let is_free = !node.op().uses_float_environment(operand)
        || trace(context.layout, node, operand, args, outcome)? <= allowed;
    is_free.then_some(outcome)
}

/// What a float operation has to do with the float environment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trace {
    None,
    /// It may be inexact, or depend on the rounding mode.
    Rounding,
    /// It is invalid, divides by zero or overflows.
    Exception,
}

/// `None` if the operation faults.
fn trace(
    layout: &DataLayout,
    node: &Node,
    operand: Type,
    args: &[u128],
    outcome: Outcome,
) -> Option<Trace> {
    let float = |ty, bits| Some(Float::from_bits(layout.float_format(ty)?, bits));
    let (result, format) = (outcome.value()?, layout.float_format(node.ty()));
    let (a, b) = (float(operand, args[0]), float(operand, *args.last()?));
    let is_nan = |value: Float| value.class() == Class::Nan;
    let rounded: Rounded = match node.op() {
        Op::Add => a?.plus(b?),
        Op::Sub => a?.minus(b?),
        Op::Mul => a?.times(b?),
        Op::Div => a?.divided_by(b?),
        Op::FloatCast => a?.convert(format?),
        Op::ToFloat => Float::from_signed(format?, operand.signed(args[0])),
        Op::ToFloatU => Float::from_unsigned(format?, args[0]),
        Op::ToInt | Op::ToIntU if outcome.defined().is_none() => return Some(Trace::Exception),
        Op::Sqrt if is_nan(float(operand, result)?) => return Some(Trace::Exception),
        op if op.is_compare() && !is_nan(a?) && !is_nan(b?) => return Some(Trace::None),
        Op::Lt | Op::Le | Op::Gt | Op::Ge => return Some(Trace::Exception),
        _ => return Some(Trace::Rounding),
    };
    // The sign of a sum that is exactly zero follows the rounding mode.
    let cancels = matches!(node.op(), Op::Add | Op::Sub) && rounded.value.class() == Class::Zero;
    Some(match rounded {
        _ if rounded.invalid || rounded.overflow => Trace::Exception,
        _ if rounded.inexact || cancels => Trace::Rounding,
        _ => Trace::None,
    })
}
