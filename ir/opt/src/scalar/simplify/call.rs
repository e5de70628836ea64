//! Replaces calls of the C library by what they do, and repeated calls by their results.

use burg_ir::{Access, Block, Node, Op, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::folder::Folder;
use super::memory::Memory;
use super::{Paths, initial, strings};
use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::library::Routine;
use crate::program::Effects;

/// The calls seen so far whose results depend on their arguments alone.
#[derive(Default)]
pub struct Formulas(FxHashMap<(Type, Vec<Value>), (Value, Block)>);

impl Formulas {
    /// An equal call that dominates this one. If there is none, this one is remembered.
    pub fn earlier(&mut self, f: &Folder, graph: &Graph, call: Value) -> Option<Value> {
        if f.context.program.effects_of_call(f, call) != Effects::None {
            return None;
        }
        let key = (f.ty(call), f.args(call).to_vec());
        let known = self.0.entry(key).or_insert((call, f.block));
        if !graph.dominators().dominates(known.1, f.block) {
            *known = (call, f.block);
        }
        Some(known.0).filter(|&known| known != call)
    }
}

/// The result of a call that has been replaced.
pub(super) fn rule(
    f: &mut Folder,
    memory: &mut Memory,
    paths: &Paths,
    call: Value,
) -> Option<Value> {
    let routine = f.context.program.routine(f, call)?;
    let args = SmallVec::<[Value; 3]>::from_slice(&f.args(call)[1..]);
    let (ty, layout) = (f.ty(call), f.context.layout);
    let mut add = |f: &mut Folder, op, ty, args: &[Value]| {
        memory.add(f, paths, Node::new(op, ty, args), Access::aligned(1))
    };
    match (routine, &args[..]) {
        (Routine::Memcpy, &[to, from, size]) => {
            add(f, Op::Copy, Type::Void, &[to, from, size]);
            Some(to)
        }
        (Routine::Memmove, &[to, from, size]) => {
            let ty = word_of_size(f, size)?;
            let whole = add(f, Op::Load, ty, &[from]);
            add(f, Op::Store, Type::Void, &[to, whole]);
            Some(to)
        }
        (Routine::Memset, &[to, byte, size]) => {
            let byte = f.convert(Op::Trunc, byte, layout.byte);
            add(f, Op::Fill, Type::Void, &[to, byte, size]);
            Some(to)
        }
        (Routine::Strcpy, &[to, from]) => {
            let size = strings::text(f, from)?.len() + 1;
            let size = f.constant(ty, size as u128);
            // The call takes one argument less than a long copy.
            (!f.context.favors_size() || word_of_size(f, size).is_some()).then_some(())?;
            add(f, Op::Copy, Type::Void, &[to, from, size]);
            Some(to)
        }
        (Routine::Memcmp | Routine::Strncmp | Routine::Strcmp, &[a, b, ref size @ ..]) => {
            let limit = size.first().map_or(Some(u128::MAX), |&size| f.bits(size))?;
            let are_strings = routine != Routine::Memcmp;
            if let Some(order) = strings::compare(f, [a, b], limit, are_strings) {
                return Some(f.function.int(ty, order as i64));
            }
            let is_empty = |it| are_strings && initial::bytes(f, it).next() == Some(0);
            ((limit == 1 || is_empty(a) || is_empty(b)) && ty > layout.byte).then(|| {
                let [a, b] = [a, b].map(|address| {
                    let byte = add(f, Op::Load, layout.byte, &[address]);
                    f.convert(Op::Zext, byte, ty)
                });
                f.binary(Op::Sub, a, b)
            })
        }
        (Routine::Strlen | Routine::Strspn | Routine::Strcspn, _) => {
            let length = strings::span(f, routine, &args)?;
            Some(f.constant(ty, length as u128))
        }
        (
            Routine::Strchr
            | Routine::Strrchr
            | Routine::Memchr
            | Routine::Strstr
            | Routine::Strpbrk,
            _,
        ) => Some(match strings::search(f, routine, &args)? {
            Some(offset) => f.with_constant(Op::Add, args[0], offset as u128),
            None => f.constant(ty, 0),
        }),
        (Routine::Abs, &[x]) if !f.context.tuning.barrel_shifter => {
            let (is_negative, negated) = (f.with_constant(Op::Lt, x, 0), f.unary(Op::Neg, x));
            Some(f.select(is_negative, negated, x))
        }
        (Routine::Abs, &[x]) => {
            let sign = f.with_constant(Op::Sar, x, (ty.bits() - 1).into());
            let flipped = f.binary(Op::Xor, x, sign);
            Some(f.binary(Op::Sub, flipped, sign))
        }
        (Routine::Fabs, &[x]) => Some(f.unary(Op::Abs, x)),
        _ => None,
    }
}

/// The integer type of that many bytes, if one access at any address can move it.
fn word_of_size(f: &Folder, size: Value) -> Option<Type> {
    let (byte, tuning) = (f.context.layout.byte, f.context.tuning);
    let ty = Type::int(
        u32::try_from(f.bits(size)?)
            .ok()?
            .checked_mul(byte.bits())?,
    )?;
    (ty == byte || (tuning.unaligned_access && ty <= tuning.word)).then_some(ty)
}
