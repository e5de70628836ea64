//! Joins stores of constants to neighbouring bytes, where one wider store is shorter.

use burg_ir::{Access, Effect, Endian, Function, Node, Op, Slot, Symbol, Type, Value};

use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// How many earlier stores are searched for a neighbour.
const WINDOW: usize = 8;

/// What an address counts from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Base {
    Slot(Slot),
    Symbol(Symbol),
    Pointer(Value),
}

/// A store of an integer constant.
#[derive(Clone, Copy)]
struct Piece {
    store: Value,
    base: Base,
    offset: i64,
    ty: Type,
    bits: u128,
}

impl Piece {
    fn new(function: &Function, store: Value) -> Option<Self> {
        let (Op::Store, &[address, stored]) = (function[store].op(), function[store].args()) else {
            return None;
        };
        let ty = function.ty(stored);
        let (base, offset) = if let Some((slot, offset)) = function[address].as_slot() {
            (Base::Slot(slot), offset)
        } else if let Some((symbol, offset)) = function[address].as_symbol() {
            (Base::Symbol(symbol), offset)
        } else {
            let (base, offset) = function.base_and_offset(address);
            (Base::Pointer(base), offset)
        };
        let bits = function
            .bits(stored)
            .filter(|_| ty.is_int() && !function[store].access().volatile)?;
        Some(Self {
            store,
            base,
            offset,
            ty,
            bits,
        })
    }
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    let mut changed = false;
    for block in function.blocks.ids() {
        // The latest stores to one base, which overlap none of each other.
        let mut recent: Vec<Piece> = Vec::new();
        let mut dropped = rustc_hash::FxHashSet::default();
        for index in 0..function[block].nodes.len() {
            let value = function[block].nodes[index];
            let Some(mut piece) = Piece::new(function, value) else {
                if function[value].effect() >= Effect::Faults {
                    recent.clear();
                }
                continue;
            };
            let end = |it: &Piece| {
                it.offset
                    .saturating_add(context.layout.width_of(it.ty) as i64)
            };
            let is_apart = |other: &Piece| {
                other.base == piece.base
                    && (end(other) <= piece.offset || end(&piece) <= other.offset)
            };
            if !recent.iter().all(is_apart) {
                recent.clear();
            }
            while let Some((at, whole)) = (recent.iter().enumerate())
                .find_map(|(at, &other)| Some((at, join(function, context, other, piece)?)))
            {
                dropped.insert(recent.remove(at).store);
                piece = whole;
            }
            recent.truncate(WINDOW);
            recent.insert(0, piece);
        }
        changed |= !dropped.is_empty();
        function[block]
            .nodes
            .retain(|value| !dropped.contains(value));
    }
    changed
}

/// Makes the later store do the work of both, if it can.
fn join(function: &mut Function, context: &Context, earlier: Piece, later: Piece) -> Option<Piece> {
    let (layout, tuning) = (context.layout, context.tuning);
    let ty = Type::int(2 * later.ty.bits())
        .filter(|&ty| earlier.ty == later.ty && ty <= tuning.narrowest)?;
    let [first, second] = if earlier.offset < later.offset {
        [earlier, later]
    } else {
        [later, earlier]
    };
    let [low, high] = if layout.endian == Endian::Big {
        [second, first]
    } else {
        [first, second]
    };
    let bits = low.bits | high.bits << later.ty.bits();
    let object = match first.base {
        Base::Slot(slot) => function[slot].align,
        Base::Symbol(symbol) => context.program.data(symbol).map_or(1, |it| it.align),
        Base::Pointer(_) => 1,
    };
    let known = 1 << (u64::from(object) | first.offset as u64).trailing_zeros();
    let align = function[first.store].access().align.max(known);
    // Few machines have a longer constant at hand.
    let is_short = i32::try_from(ty.signed(bits)).is_ok();
    if second.offset.abs_diff(first.offset) != layout.width_of(first.ty)
        || !is_short
        || (align < layout.align_of(ty) && !tuning.unaligned_access)
    {
        return None;
    }
    let args = [function[first.store].args()[0], function.constant(ty, bits)];
    let node = Node::new(Op::Store, Type::Void, &args).with_access(Access::aligned(align));
    function.replace(later.store, node);
    Some(Piece {
        store: later.store,
        ty,
        bits,
        ..first
    })
}
