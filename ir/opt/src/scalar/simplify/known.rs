//! Which bits of a value may be one. The answer holds wherever the value is used.

use burg_ir::{Node, Op, Value};

use super::folder::Folder;
use crate::analysis::pattern::Patterns;

/// Every bit up to the highest of these.
pub fn smear(bits: u128) -> u128 {
    u128::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

/// Every bit from that position up.
fn from_bit(position: u32) -> u128 {
    u128::MAX.checked_shl(position).unwrap_or(0)
}

pub fn of_node(f: &Folder, node: &Node) -> u128 {
    let ty = node.ty();
    if !ty.is_int() {
        return ty.mask();
    }
    let (mask, args) = (ty.mask(), node.args());
    let arg = |index: usize| f.possible(args[index]);
    let count = || f.bits(args[1]).filter(|&count| count < ty.bits().into());
    let at_most = |bound: Option<u128>| match bound {
        Some(bound) if bound <= mask => smear(bound),
        _ if node.no_wrap() && args.iter().all(|&arg| f.is_nonnegative(arg)) => mask >> 1,
        _ => mask,
    };
    let possible = match node.op() {
        Op::And => arg(0) & arg(1),
        Op::Or | Op::Xor => arg(0) | arg(1),
        Op::Select => arg(1) | arg(2),
        Op::Zext | Op::Trunc => arg(0),
        Op::Sext => f.ty(args[0]).signed(arg(0)) as u128,
        Op::Add => {
            at_most(arg(0).checked_add(arg(1))) & from_bit((arg(0) | arg(1)).trailing_zeros())
        }
        Op::Sub => from_bit((arg(0) | arg(1)).trailing_zeros()),
        Op::Mul => {
            let zeros = arg(0).trailing_zeros() + arg(1).trailing_zeros();
            at_most(arg(0).checked_mul(arg(1))) & from_bit(zeros)
        }
        Op::Shl => count().map_or(from_bit(arg(0).trailing_zeros()), |count| arg(0) << count),
        Op::Shr => count().map_or(smear(arg(0)), |count| arg(0) >> count),
        Op::Sar => count().map_or(mask, |count| (ty.signed(arg(0)) >> count) as u128),
        Op::DivU => smear(arg(0) / f.bits(args[1]).unwrap_or(1).max(1)),
        Op::RemU => smear(arg(0).min(arg(1).wrapping_sub(1))),
        Op::Clz | Op::Ctz | Op::Popcount => smear(ty.bits().into()),
        _ => mask,
    };
    possible & mask
}

/// The bits that an edge's argument may bring to a parameter. Where the walk has not reached
/// the edge, only the argument's own operator is evidence.
pub fn of_argument(f: &Folder, param: Value, arg: Value, visited: bool) -> u128 {
    let mask = f.ty(param).mask();
    if visited || f.is_floating(arg) {
        return f.possible(arg);
    }
    let node = &f[arg];
    match (node.op(), node.args()) {
        (Op::Zext, &[narrow]) => f.ty(narrow).mask(),
        (Op::And, &[_, bits]) => f.bits(bits).unwrap_or(mask),
        // A counter that rises without overflow keeps the sign with which it starts.
        (Op::Add, &[base, step]) if base == param && node.no_wrap() => {
            mask >> u32::from(f.signed(step).is_some_and(|step| step >= 0))
        }
        _ => mask,
    }
}

/// Whether the value is certainly the sign extension of its low `bits` bits.
pub fn fits_signed(f: &Folder, value: Value, bits: u32) -> bool {
    let width = f.ty(value).bits();
    f.possible(value) >> (bits - 1) == 0
        || (f.operand_of(value, Op::Sext)).is_some_and(|narrow| f.ty(narrow).bits() <= bits)
        || (f.split(value, Op::Sar))
            .is_some_and(|(_, count)| count < width.into() && width - count as u32 <= bits)
}
