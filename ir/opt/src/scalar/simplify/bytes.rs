//! Recognizes an integer that is put together octet by octet: from adjacent loads it becomes one
//! load, and in the opposite order it becomes a `Bswap`.

use burg_ir::{Access, Endian, Node, Op, Type, Value};

use super::folder::{Folder, Stage};
use crate::analysis::pattern::Patterns;

/// How far back in the block the loads may lie.
const WINDOW: usize = 48;

/// Where an octet comes from: a value and the octet's rank in it. `None` is zero.
type Octets = [Option<(Value, u8)>; 8];

fn octets_in(ty: Type) -> usize {
    ty.bits() as usize / 8
}

/// Traces each octet of a value. `budget` bounds the nodes visited.
fn trace(f: &Folder, value: Value, budget: &mut u32) -> Option<Octets> {
    *budget = budget.checked_sub(1)?;
    let ty = f.ty(value);
    if !ty.is_int() || ty > Type::I64 {
        return None;
    }
    let (size, node) = (octets_in(ty), &f[value]);
    let whole_octets = |count: Value| {
        let count = f
            .bits(count)
            .filter(|&count| count % 8 == 0 && count < ty.bits().into());
        count.map(|count| count as usize / 8)
    };
    let is_mask = |bits: u128| {
        bits.to_le_bytes()
            .iter()
            .all(|octet| matches!(octet, 0 | 255))
    };
    let mut octets = [None; 8];
    match (node.op(), node.args()) {
        (Op::Or | Op::Xor | Op::Add, &[a, b]) if f.possible(a) & f.possible(b) == 0 => {
            return trace_both(f, a, b, budget);
        }
        (Op::Zext | Op::Trunc, &[a]) => octets = trace(f, a, budget)?,
        (Op::Bswap, &[a]) => {
            octets = trace(f, a, budget)?;
            octets[..size].reverse();
        }
        (Op::Shl, &[a, b]) if let Some(count) = whole_octets(b) => {
            octets[count..].copy_from_slice(&trace(f, a, budget)?[..8 - count]);
        }
        (Op::Shr, &[a, b]) if let Some(count) = whole_octets(b) => {
            octets[..8 - count].copy_from_slice(&trace(f, a, budget)?[count..]);
        }
        (Op::And, &[a, b]) if let Some(mask) = f.bits(b).filter(|&bits| is_mask(bits)) => {
            let source = trace(f, a, budget)?;
            octets =
                std::array::from_fn(|rank| source[rank].filter(|_| mask >> (8 * rank) & 1 != 0));
        }
        _ => octets = std::array::from_fn(|rank| Some((value, rank as u8))),
    }
    octets[size..].fill(None);
    Some(octets)
}

fn trace_both(f: &Folder, a: Value, b: Value, budget: &mut u32) -> Option<Octets> {
    let (a, b) = (trace(f, a, budget)?, trace(f, b, budget)?);
    let is_disjoint = a.iter().zip(&b).all(|(a, b)| a.is_none() || b.is_none());
    is_disjoint.then(|| std::array::from_fn(|rank| a[rank].or(b[rank])))
}

/// Simplifies the union of two values that have no bit in common.
pub fn gather(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    let tuning = f.context.tuning;
    if f.stage == Stage::Early || f.context.layout.byte != Type::I8 {
        return None;
    }
    let octets = trace_both(f, a, b, &mut 48)?;
    let size = octets.iter().take_while(|octet| octet.is_some()).count();
    let ty = Type::int(8 * size as u32).filter(|&ty| size > 1 && ty <= tuning.word)?;
    if octets[size..].iter().any(Option::is_some) {
        return None;
    }
    let octets = octets.map(|octet| octet.unwrap_or((a, 0)));
    let octets = &octets[..size];
    let source = octets[0].0;
    let (whole, swapped) = if octets.iter().all(|octet| octet.0 == source) {
        let (first, swapped) = direction(octets.iter().map(|octet| Some(octet.1.into())))?;
        (first == 0 && (!swapped || tuning.rotate)).then_some(())?;
        (f.convert(Op::Trunc, source, ty), swapped)
    } else {
        combine_loads(f, octets, ty)?
    };
    let whole = match swapped {
        true => f.unary(Op::Bswap, whole),
        false => whole,
    };
    Some(f.convert(Op::Zext, whole, f.ty(a)))
}

/// The least of some consecutive numbers, and whether they descend.
fn direction(numbers: impl Iterator<Item = Option<i64>>) -> Option<(i64, bool)> {
    let numbers: smallvec::SmallVec<[i64; 8]> = numbers.collect::<Option<_>>()?;
    let steps_by =
        |step| (numbers.windows(2)).all(|pair| pair[1].checked_sub(pair[0]) == Some(step));
    let descends = steps_by(-1);
    (descends || steps_by(1)).then_some((*numbers.iter().min()?, descends))
}

/// One load for octets that were loaded from adjacent addresses, and whether they lie reversed.
fn combine_loads(f: &mut Folder, octets: &[(Value, u8)], ty: Type) -> Option<(Value, bool)> {
    let big = f.context.layout.endian == Endian::Big;
    let recent = &f.nodes[f.stable_from.max(f.nodes.len().saturating_sub(WINDOW))..];
    let (base, _) = f.base_and_offset(f.operand_of(octets[0].0, Op::Load)?);
    let address = |&(load, rank): &(Value, u8)| {
        let (other, offset) = f.base_and_offset(f.operand_of(load, Op::Load)?);
        let last = octets_in(f.ty(load)) as u8 - 1;
        let is_plain = other == base && !f[load].access().volatile && recent.contains(&load);
        is_plain.then(|| offset.wrapping_add(if big { last - rank } else { rank }.into()))
    };
    let (first, descends) = direction(octets.iter().map(address))?;
    let swapped = descends != big;
    if !f.context.tuning.unaligned_access || (swapped && !f.context.tuning.rotate) {
        return None;
    }
    let address = f.with_constant(Op::Add, base, first as u128);
    let node = Node::new(Op::Load, ty, &[address]).with_access(Access::aligned(1));
    let load = f.function.add_node(node, f.loc);
    f.nodes.push(load);
    Some((load, swapped))
}
