//! Keeps in SSA values the slots that are only loaded and stored at constant offsets.
//!
//! Each group of overlapping accesses to a slot becomes one variable, so the fields of a
//! structure go their own ways. Where the accesses of a group differ, as in a union, the variable
//! is an integer that covers them all. A slot stays if its address has any other use, or if an
//! access is volatile. Its `Begin` and `End` go with it.

use burg_ir::id::IdVec;
use burg_ir::{Block, DataLayout, Endian, Function, Op, Slot, Type, Value};
use smallvec::SmallVec;

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::edit::cursor::Cursor;
use crate::edit::ssa::{Variable, Variables};
use crate::edit::substitution::Substitution;
use crate::program::Context;

/// A slot with more distinct accesses is a table, and better off in memory.
const MOST_PIECES: usize = 48;

/// Some bytes of a slot, and the type at which they are accessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub start: u64,
    pub end: u64,
    pub ty: Type,
}

/// How a function uses a slot.
#[derive(Clone, Default)]
pub struct Usage {
    /// The slot must stay in memory.
    pub pinned: bool,
    /// It is the source or target of a `Copy` or `Fill` of constant size.
    pub copied: bool,
    /// It has a `Begin` or an `End`.
    marked: bool,
    pub pieces: SmallVec<[Piece; 2]>,
}

pub fn run(function: &mut Function, context: &Context) -> bool {
    if function.slots.is_empty() || function.attributes.calls_setjmp {
        return false;
    }
    let graph = context.graph(function);
    let mut usages = survey(function, &graph, context.layout);
    if super::split::expand_copies(function, context, &mut usages) {
        usages = survey(function, &graph, context.layout);
    }
    let mut promoter = Promoter {
        layout: context.layout,
        variables: Variables::new(function),
        pieces: Vec::new(),
        pieces_of: IdVec::default(),
    };
    let widest = context.tuning.word.max(Type::I64);
    let mut changed = false;
    for usage in usages.values_mut() {
        let first = promoter.pieces.len();
        let goes =
            !usage.pinned && !usage.copied && group(&mut usage.pieces, context.layout, widest);
        if goes {
            changed |= usage.marked || !usage.pieces.is_empty();
            for &piece in &usage.pieces {
                let variable = promoter.variables.declare(piece.ty);
                promoter.pieces.push((piece, variable));
            }
        }
        promoter
            .pieces_of
            .push(goes.then_some(first..promoter.pieces.len()));
    }
    if !changed {
        return false;
    }
    let mut nodes = Vec::new();
    for &block in &graph.order {
        promoter.rewrite(function, block, &mut nodes);
    }
    promoter.variables.finish(function, &graph, context.layout);
    true
}

/// Folds constant offsets into slot addresses, and finds how each slot is used.
fn survey(function: &mut Function, graph: &Graph, layout: &DataLayout) -> IdVec<Slot, Usage> {
    let mut usages = IdVec::<Slot, Usage>::filled(Usage::default(), function.slots.len());
    let mut folded = Substitution::new(function);
    for &block in &graph.order {
        let mut nodes = std::mem::take(&mut function[block].nodes);
        nodes.retain(|&value| {
            folded.update_operands(function, value);
            let (base, offset) = function.base_and_offset(value);
            if base != value
                && let Some((slot, start)) = function[base].as_slot()
                && let Ok(offset) = i32::try_from(start.wrapping_add(offset))
            {
                folded.insert(value, function.slot_address(slot, offset.into()));
                return false;
            }
            for (index, &arg) in function.args(value).iter().enumerate() {
                if let Some((slot, offset)) = function[arg].as_slot() {
                    let room = u64::try_from(offset).map(|start| start..function[slot].size);
                    let usage = &mut usages[slot];
                    usage.pinned = usage.pinned
                        || !room
                            .is_ok_and(|room| usage.admit(function, layout, value, index, room));
                }
            }
            true
        });
        function[block].nodes = nodes;
        let mut terminator = std::mem::take(&mut function[block].terminator);
        for arg in terminator.uses_mut() {
            *arg = folded.resolve(*arg);
            if let Some((slot, _)) = function[*arg].as_slot() {
                usages[slot].pinned = true;
            }
        }
        function[block].terminator = terminator;
    }
    usages
}

impl Usage {
    /// Records that the `index`-th operand of `user` points at `room`, the rest of the slot.
    /// Says whether the slot can still be promoted.
    fn admit(
        &mut self,
        function: &Function,
        layout: &DataLayout,
        user: Value,
        index: usize,
        room: std::ops::Range<u64>,
    ) -> bool {
        let node = &function[user];
        let fits = |size: u64| room.start.saturating_add(size) <= room.end;
        let ty = match (node.op(), index) {
            _ if node.access().volatile => return false,
            (Op::Begin | Op::End, _) => {
                self.marked = true;
                return true;
            }
            (Op::Load, 0) => node.ty(),
            (Op::Store, 0) => function.ty(node.args()[1]),
            (Op::Copy, 0 | 1) | (Op::Fill, 0) => {
                self.copied = true;
                return (function.bits(node.args()[2])).is_some_and(|size| fits(size as u64));
            }
            _ => return false,
        };
        let (start, size) = (room.start, layout.width_of(ty));
        let end = start + size;
        if !self.pieces.contains(&Piece { start, end, ty }) {
            self.pieces.push(Piece { start, end, ty });
        }
        fits(size) && self.pieces.len() <= MOST_PIECES
    }
}

/// Replaces overlapping pieces by one that covers them, if there is a type for it.
pub fn group(pieces: &mut SmallVec<[Piece; 2]>, layout: &DataLayout, widest: Type) -> bool {
    if pieces.len() < 2 {
        return true;
    }
    pieces.sort_unstable();
    pieces.dedup_by(|next, group| {
        let overlaps = next.start < group.end;
        if overlaps {
            group.end = group.end.max(next.end);
            let integer = Type::int((group.end - group.start) as u32 * layout.byte.bits());
            group.ty = integer.filter(|&ty| ty <= widest).unwrap_or(Type::Void);
        }
        overlaps
    });
    pieces.iter().all(|piece| piece.ty != Type::Void)
}

struct Promoter<'a> {
    layout: &'a DataLayout,
    variables: Variables,
    pieces: Vec<(Piece, Variable)>,
    /// `None` for a slot that stays.
    pieces_of: IdVec<Slot, Option<std::ops::Range<usize>>>,
}

impl Promoter<'_> {
    fn rewrite(&mut self, function: &mut Function, block: Block, kept: &mut Vec<Value>) {
        let mut nodes = std::mem::take(&mut function[block].nodes);
        for &value in &nodes {
            let node = function[value];
            let place = match node.op() {
                Op::Load | Op::Store => self.find(function, node.args()[0]),
                _ if let Some(slot) = function.marked_slot(value)
                    && self.pieces_of[slot].is_some() =>
                {
                    continue;
                }
                _ => None,
            };
            let Some((piece, variable, start)) = place else {
                kept.push(value);
                continue;
            };
            let stored = node.args().get(1).copied();
            let ty = stored.map_or(node.ty(), |stored| function.ty(stored));
            match stored {
                Some(stored) if ty == piece.ty => self.variables.write(variable, block, stored),
                None if ty == piece.ty => self.variables.read(variable, block, value),
                _ => {
                    let bytes = match self.layout.endian {
                        Endian::Big => piece.end - start - self.layout.width_of(ty),
                        _ => start - piece.start,
                    };
                    let shift = u128::from(bytes as u32 * self.layout.byte.bits());
                    let whole = self.variables.current(function, variable, block);
                    let loc = function.loc_of(value);
                    let mut cursor = Cursor::new(function, kept, loc);
                    if let Some(stored) = stored {
                        let whole = insert(&mut cursor, whole, stored, shift);
                        self.variables.write(variable, block, whole);
                    } else {
                        let part = extract(&mut cursor, whole, ty, shift);
                        self.variables.substitution.insert(value, part);
                    }
                }
            }
        }
        nodes.clear();
        nodes.append(kept);
        function[block].nodes = nodes;
    }

    /// The piece and variable that hold an address, and its offset in the slot.
    fn find(&self, function: &Function, address: Value) -> Option<(Piece, Variable, u64)> {
        let (slot, offset) = function[address].as_slot()?;
        let pieces = &self.pieces[self.pieces_of[slot].clone()?];
        let &(piece, variable) = pieces.iter().find(|piece| (offset as u64) < piece.0.end)?;
        Some((piece, variable, offset as u64))
    }
}

fn same_width(ty: Type) -> Type {
    Type::int(ty.bits()).expect("a piece of an integer has an integer's width")
}

fn extract(cursor: &mut Cursor, whole: Value, ty: Type, shift: u128) -> Value {
    let shifted = cursor.with_constant(Op::Shr, whole, shift);
    let part = cursor.convert(Op::Trunc, shifted, same_width(ty));
    cursor.convert(Op::Bitcast, part, ty)
}

fn insert(cursor: &mut Cursor, whole: Value, part: Value, shift: u128) -> Value {
    let (ty, narrow) = (
        cursor.function.ty(whole),
        same_width(cursor.function.ty(part)),
    );
    let part = cursor.convert(Op::Bitcast, part, narrow);
    if narrow == ty {
        return part;
    }
    let part = cursor.convert(Op::Zext, part, ty);
    let part = cursor.with_constant(Op::Shl, part, shift);
    let rest = cursor.with_constant(Op::And, whole, !(narrow.mask() << shift));
    cursor.binary(Op::Or, rest, part)
}
