//! Breaks the copies and fills of small slots into loads and stores, so that `promote` can take
//! the slots. The cuts follow the accesses of the slot and of those it is copied to or from.

use burg_ir::id::IdVec;
use burg_ir::{Access, Function, Op, Slot, Type, Value};
use smallvec::SmallVec;

use super::promote::{Piece, Usage, group};
use crate::analysis::pattern::Patterns;
use crate::edit::cursor::Cursor;
use crate::program::Context;

/// The most loads or stores that one copy may become.
const MOST_PIECES: usize = 8;

type Pieces = SmallVec<[Piece; 8]>;

/// Says whether anything changed, which outdates the usages.
pub fn expand_copies(
    function: &mut Function,
    context: &Context,
    usages: &mut IdVec<Slot, Usage>,
) -> bool {
    let widest = context.tuning.word.max(Type::I64);
    for usage in usages.values_mut().iter_mut().filter(|usage| usage.copied) {
        let mut grouped = usage.pieces.clone();
        usage.pinned |= !group(&mut grouped, context.layout, widest);
        usage.pieces = grouped;
    }
    if !(usages.values().iter()).any(|usage| usage.copied && !usage.pinned) {
        return false;
    }
    let mut splitter = Splitter { context, usages };
    let nodes = function
        .blocks
        .values()
        .iter()
        .flat_map(|block| &block.nodes);
    let copies: Vec<Value> = (nodes.copied())
        .filter(|&value| splitter.sides(function, value).next().is_some())
        .collect();
    for &copy in copies.iter().chain(copies.iter().rev()) {
        splitter.share_pieces(function, copy);
    }
    for &copy in &copies {
        if splitter.cut(function, copy).is_none() {
            let sides: SmallVec<[_; 2]> = splitter.sides(function, copy).collect();
            for (slot, _) in sides {
                splitter.usages[slot].pinned = true;
            }
        }
    }

    let mut changed = false;
    for block in function.blocks.ids() {
        let mut nodes = Vec::with_capacity(function[block].nodes.len());
        for value in std::mem::take(&mut function[block].nodes) {
            match splitter.cut(function, value) {
                Some(pieces) => {
                    let loc = function.loc_of(value);
                    expand(&mut Cursor::new(function, &mut nodes, loc), value, &pieces);
                    changed = true;
                }
                None => nodes.push(value),
            }
        }
        function[block].nodes = nodes;
    }
    changed
}

struct Splitter<'a> {
    context: &'a Context<'a>,
    usages: &'a mut IdVec<Slot, Usage>,
}

impl Splitter<'_> {
    /// The promotable slots that a node copies or fills, with the offsets into them.
    fn sides(&self, function: &Function, value: Value) -> impl Iterator<Item = (Slot, u64)> {
        let addresses = match function[value].op() {
            Op::Copy => &function[value].args()[..2],
            Op::Fill => &function[value].args()[..1],
            _ => &[],
        };
        (addresses.iter())
            .filter_map(|&address| function[address].as_slot())
            .filter(|&(slot, _)| !self.usages[slot].pinned)
            .map(|(slot, offset)| (slot, offset as u64))
    }

    /// The pieces of the node's slots that lie wholly in what it copies, relative to its start.
    fn known_pieces(&self, function: &Function, value: Value) -> Option<(Pieces, u64)> {
        self.sides(function, value).next()?;
        let size = function.bits(function[value].args()[2])? as u64;
        let mut pieces = Pieces::new();
        for (slot, offset) in self.sides(function, value) {
            for piece in &self.usages[slot].pieces {
                if piece.start >= offset && piece.end <= offset + size {
                    let (start, end) = (piece.start - offset, piece.end - offset);
                    add_disjoint(&mut pieces, start, end, piece.ty);
                }
            }
        }
        Some((pieces, size))
    }

    fn share_pieces(&mut self, function: &Function, copy: Value) {
        let Some((pieces, _)) = self.known_pieces(function, copy) else {
            return;
        };
        let sides: SmallVec<[_; 2]> = self.sides(function, copy).collect();
        for (slot, offset) in sides {
            for piece in pieces.iter().take(MOST_PIECES + 1) {
                let (start, end) = (piece.start + offset, piece.end + offset);
                add_disjoint(&mut self.usages[slot].pieces, start, end, piece.ty);
            }
        }
    }

    /// The pieces into which to break a node, unless it is to stay whole.
    fn cut(&self, function: &Function, value: Value) -> Option<Pieces> {
        let (mut known, size) = self.known_pieces(function, value)?;
        let (layout, tuning, node) = (self.context.layout, self.context.tuning, &function[value]);
        if node.op() == Op::Fill {
            function.bits(node.args()[1])?;
        }
        // The bytes need not hold a float, and the x87 and DEC's machines check what they move.
        let floats_move_exactly =
            !layout.dec_floats && (layout.long_double != Type::F80 || layout.pointer == Type::I64);
        let is_exact = |ty: Type| ty.is_int() || (floats_move_exactly && ty != Type::F80);
        known.retain(|piece| is_exact(piece.ty));
        known.sort_unstable();
        let mut known = known.into_iter().peekable();
        let (mut pieces, mut start) = (Pieces::new(), 0);
        while start < size && pieces.len() < MOST_PIECES {
            let limit = known.peek().map_or(size, |piece| piece.start);
            let piece = known.next_if(|piece| piece.start == start).or_else(|| {
                Type::INTS.iter().rev().find_map(|&ty| {
                    let width = layout.width_of(ty);
                    let end = start + width;
                    let aligned = tuning.unaligned_access || width <= node.access().align.into();
                    let fits = ty <= tuning.word && end <= limit && start % width == 0;
                    (ty == layout.byte || (fits && aligned)).then_some(Piece { start, end, ty })
                })
            })?;
            start = piece.end;
            pieces.push(piece);
        }
        (start == size).then_some(pieces)
    }
}

fn add_disjoint<const N: usize>(pieces: &mut SmallVec<[Piece; N]>, start: u64, end: u64, ty: Type) {
    if (pieces.iter()).all(|other| other.end <= start || end <= other.start) {
        pieces.push(Piece { start, end, ty });
    }
}

fn expand(cursor: &mut Cursor, value: Value, pieces: &[Piece]) {
    let node = cursor.function[value];
    let (to, from) = (node.args()[0], node.args()[1]);
    for piece in pieces {
        let mut access: Access = node.access();
        access.align = 1 << (piece.start | u64::from(access.align)).trailing_zeros();
        let part = match (node.op(), cursor.function.bits(from)) {
            (Op::Fill, Some(byte)) => {
                let ones = u128::MAX / cursor.function.ty(from).mask();
                cursor.function.constant(piece.ty, byte * ones)
            }
            _ => {
                let from = cursor.offset(from, piece.start);
                cursor.load(piece.ty, from, access)
            }
        };
        let to = cursor.offset(to, piece.start);
        cursor.store(to, part, access);
    }
}
