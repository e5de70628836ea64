//! Forwards what was just stored in a slot to the loads that follow. An aggregate that travels in
//! registers is memory to the optimizer, so only here can its pieces meet its fields.

use burg_expand::{Emitter, Key};
use burg_ir::{Op, Slot, Type};
use smallvec::SmallVec;

use super::memory::{self, Place, integer_like};
use super::rebuild::{Operand, Rebuild};

/// How many stores are remembered, and how many are joined for one load.
const REMEMBERED: usize = 16;
const JOINED: usize = 4;

#[derive(Clone, Copy)]
struct Stored {
    slot: Slot,
    start: i64,
    end: i64,
    value: Operand,
}

/// The stores to slots since the block began, or since anything else might have written there.
#[derive(Default)]
pub(crate) struct Recent(Vec<Stored>);

impl Recent {
    #[inline]
    pub fn forget(&mut self) {
        self.0.clear();
    }

    fn overlapping(&self, slot: Slot, start: i64, end: i64) -> impl Iterator<Item = Stored> {
        let overlaps = move |other: &Stored| other.overlaps(slot, start, end);
        self.0.iter().copied().filter(overlaps)
    }
}

impl Stored {
    fn overlaps(&self, slot: Slot, start: i64, end: i64) -> bool {
        self.slot == slot && self.start < end && start < self.end
    }
}

/// The slot of a plain access of that many bytes, and the offsets of its start and end there.
#[inline]
fn extent(code: &Rebuild, place: Place, size: u64) -> Option<(Slot, i64, i64)> {
    let (slot, start) = code.node(place.address)?.as_slot()?;
    let end = start.checked_add_unsigned(size)?;
    (code.context.optimize && !place.access.volatile).then_some((slot, start, end))
}

/// Takes note of a store that one instruction makes.
#[inline]
pub(super) fn remember(code: &mut Rebuild, place: Place, value: Operand) {
    let Some((slot, start, end)) = extent(code, place, code.layout().width_of(value.ty())) else {
        return code.recent.forget();
    };
    let recent = &mut code.recent.0;
    recent.retain(|other| !other.overlaps(slot, start, end));
    if recent.len() == REMEMBERED {
        recent.remove(0);
    }
    recent.push(Stored {
        slot,
        start,
        end,
        value,
    });
}

/// Whether some of the bytes were just stored as values narrower than `ty`.
pub(super) fn is_in_pieces(code: &Rebuild, place: Place, size: u64, ty: Type) -> bool {
    extent(code, place, size).is_some_and(|(slot, start, end)| {
        let mut stored = code.recent.overlapping(slot, start, end);
        stored.any(|stored| stored.value.ty().bits() < ty.bits())
    })
}

/// What a load would read, if registers have it all.
#[inline]
pub(super) fn recall(code: &mut Rebuild, ty: Type, place: Place) -> Option<Operand> {
    if code.recent.0.is_empty() {
        return None;
    }
    let (slot, start, end) = extent(code, place, code.layout().width_of(ty))?;
    let parts: SmallVec<[Stored; JOINED]> = code.recent.overlapping(slot, start, end).collect();
    if let [only] = parts[..]
        && (only.start, only.value.ty()) == (start, ty)
    {
        return Some(only.value);
    }

    // A cast that is no instruction would go through memory itself.
    let casts = |ty: Type| {
        let covered = |to, from| code.plan.covers(Key::conversion(Op::Bitcast, to, from));
        ty.is_int() || Type::int(ty.bits()).is_some_and(|int| covered(ty, int) && covered(int, ty))
    };
    if !casts(ty) || !parts.iter().all(|part| casts(part.value.ty())) {
        return None;
    }
    let bits = |code: &mut Rebuild, part: &Stored| {
        code.convert(Op::Bitcast, part.value, integer_like(part.value.ty()))
    };
    let within = parts
        .iter()
        .filter(|part| start <= part.start && part.end <= end);
    let is_tiled = within.map(|part| part.end - part.start).sum::<i64>() == end - start;
    let joined = match &parts[..] {
        [only] if only.start <= start && end <= only.end => {
            let whole = bits(code, only);
            memory::extract(code, whole, (start - only.start) as u64, integer_like(ty))
        }
        _ if is_tiled && parts.len() <= JOINED => {
            let zero = code.constant(integer_like(ty), 0);
            parts.iter().fold(zero, |whole, part| {
                let own = bits(code, part);
                memory::insert(code, whole, (part.start - start) as u64, own)
            })
        }
        _ => return None,
    };
    Some(code.convert(Op::Bitcast, joined, ty))
}
