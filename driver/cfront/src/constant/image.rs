//! The constant value of an object, as the target's bytes. Parts may be written in any order and
//! over one another, and the cost follows what is written, not the size of the object.

use std::collections::BTreeMap;
use std::ops::Range;

use burg_ir::Endian;
use burg_ir::float::Float;
use smallvec::{SmallVec, smallvec};

use super::Constant;
use crate::types::{BitField, Type, Types, wrap_to_width};

/// A longer stretch of zeros is left as a gap between runs.
const LONGEST_FILLED_GAP: u64 = 32;

/// What a run and a relocation cost, in octets.
const ENTRY_COST: usize = 96;

/// A scalar whose value only the linker knows: an address, or the distance between two.
#[derive(Clone)]
pub(crate) struct Relocation {
    pub offset: u64,
    pub ty: Type,
    pub value: Constant,
}

/// All that no run or relocation covers is zero.
#[derive(Clone, Default)]
pub(crate) struct Image {
    /// Disjoint runs of octets, by their starts in octets. They are zero under a relocation.
    runs: BTreeMap<u64, Vec<u8>>,
    /// By the offsets of their ends.
    relocations: BTreeMap<u64, Relocation>,
    end: u64,
    cost: usize,
}

fn octets(types: &Types, bytes: u64) -> u64 {
    bytes.saturating_mul(types.model.layout.octets_per_byte() as u64)
}

/// For each byte that a bit-field touches: its index, a mask as wide as the field's bits in it, and
/// the position of the lowest of those in the byte and in the field's value.
fn pieces(types: &Types, field: BitField) -> impl Iterator<Item = (u64, u128, u32, u32)> {
    let (byte, endian) = (types.model.byte_bits, types.model.layout.endian);
    let start = u32::from(field.lead);
    let end = start + u32::from(field.width);
    (start / byte..end.div_ceil(byte)).map(move |index| {
        let (from, to) = (start.max(index * byte), end.min((index + 1) * byte));
        let (in_byte, in_value) = match endian {
            Endian::Big => ((index + 1) * byte - to, end - to),
            _ => (from - index * byte, from - start),
        };
        (index.into(), (1 << (to - from)) - 1, in_byte, in_value)
    })
}

impl Image {
    /// Where the last part that was given a value ends.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// A bound on the memory that it takes and on the work that went into it, in octets.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The relocations, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Relocation> {
        self.relocations.values()
    }

    /// The parts of runs that lie in a range of bytes, each with its start in octets.
    pub fn runs(&self, types: &Types, range: Range<u64>) -> impl Iterator<Item = (u64, &[u8])> {
        let (from, to) = (octets(types, range.start), octets(types, range.end));
        let first = self
            .runs
            .range(..=from)
            .next_back()
            .map_or(from, |it| *it.0);
        self.runs.range(first..to).filter_map(move |(&start, run)| {
            let (from, to) = (from.max(start), to.min(start + run.len() as u64));
            (from < to).then(|| (from, &run[(from - start) as usize..(to - start) as usize]))
        })
    }

    fn first_relocation(&self, range: &Range<u64>) -> Option<(u64, &Relocation)> {
        let (&end, first) = self.relocations.range(range.start + 1..).next()?;
        (first.offset < range.end && !range.is_empty()).then_some((end, first))
    }

    /// Makes a range of bytes zero.
    pub fn clear(&mut self, types: &Types, range: Range<u64>) {
        self.cost += 1;
        if range.start >= self.end {
            return;
        }
        while let Some((end, _)) = self.first_relocation(&range) {
            self.relocations.remove(&end);
        }
        let (from, to) = (octets(types, range.start), octets(types, range.end));
        for (&start, run) in self.runs.range_mut(..to).rev() {
            let inside = from.saturating_sub(start)..(to - start).min(run.len() as u64);
            let Some(inside) = run.get_mut(inside.start as usize..inside.end as usize) else {
                break;
            };
            self.cost += inside.len();
            inside.fill(0);
        }
    }

    /// Writes whole bytes, given as octets.
    pub fn write(&mut self, types: &Types, offset: u64, mut rest: &[u8]) {
        let end = offset + (rest.len() / types.model.layout.octets_per_byte()) as u64;
        self.clear(types, offset..end);
        let is_last = offset >= self.end;
        self.end = self.end.max(end);
        self.cost += rest.len();
        if rest.iter().all(|&octet| octet == 0) {
            return;
        }
        let mut at = octets(types, offset);
        while !rest.is_empty() {
            let next = (!is_last).then(|| self.runs.range(at + 1..).next());
            let room = next.flatten().map_or(u64::MAX, |(start, _)| start - at);
            let (part, later) = rest.split_at(room.min(rest.len() as u64) as usize);
            match self.runs.range_mut(..=at).next_back() {
                Some((start, run)) if at - start <= run.len() as u64 + LONGEST_FILLED_GAP => {
                    let skipped = (at - start) as usize;
                    self.cost += skipped.saturating_sub(run.len());
                    run.resize(run.len().max(skipped + part.len()), 0);
                    run[skipped..][..part.len()].copy_from_slice(part);
                }
                _ => {
                    self.cost += ENTRY_COST;
                    self.runs.insert(at, part.to_vec());
                }
            }
            (at, rest) = (at + part.len() as u64, later);
        }
    }

    fn write_number(&mut self, types: &Types, offset: u64, ty: burg_ir::Type, bits: u128) {
        let mut encoded = Vec::with_capacity(size_of::<u128>());
        types.model.layout.encode(ty, bits, &mut encoded);
        self.write(types, offset, &encoded);
    }

    fn number(&self, types: &Types, offset: u64, ty: burg_ir::Type) -> u128 {
        let mut encoded: SmallVec<[u8; 16]> = smallvec![0; types.model.layout.octets_of(ty)];
        let width = types.model.layout.width_of(ty);
        for (start, run) in self.runs(types, offset..offset + width) {
            encoded[(start - octets(types, offset)) as usize..][..run.len()].copy_from_slice(run);
        }
        types.model.layout.decode(&encoded)
    }

    /// Writes a scalar. A bit-field's value is an integer.
    pub fn put(
        &mut self,
        types: &Types,
        offset: u64,
        bits: Option<BitField>,
        ty: Type,
        value: Constant,
    ) {
        let end = offset + types.size(ty);
        match (value, bits) {
            (Constant::Int(value), Some(field)) => {
                let byte = types.model.layout.byte;
                for (index, mask, in_byte, in_value) in pieces(types, field) {
                    let others = self.number(types, offset + index, byte) & !(mask << in_byte);
                    let own = (value as u128 >> in_value & mask) << in_byte;
                    self.write_number(types, offset + index, byte, others | own);
                }
            }
            (Constant::Int(value), None) => {
                self.write_number(types, offset, types.machine(ty), value as u128)
            }
            (Constant::Float(value), _) => {
                // The type may have padding.
                self.clear(types, offset..end);
                self.write_number(types, offset, types.machine(ty), value.bits());
                self.reach(end);
            }
            (Constant::Complex(parts), _) => {
                let (part, [real, imaginary]) = (types.real_part(ty), *parts);
                self.put(types, offset, None, part, real);
                self.put(types, offset + types.size(part), None, part, imaginary);
            }
            (value @ (Constant::Address(..) | Constant::Distance(..)), _) => {
                self.clear(types, offset..end);
                self.reach(end);
                self.cost += ENTRY_COST;
                self.relocations
                    .insert(end, Relocation { offset, ty, value });
            }
        }
    }

    /// Notes that the bytes before `end` have been given values.
    pub fn reach(&mut self, end: u64) {
        self.end = self.end.max(end);
    }

    /// Writes the first `size` bytes of `source` over bytes that are zero.
    pub fn copy(&mut self, types: &Types, offset: u64, source: &Image, size: u64) {
        for (start, run) in source.runs(types, 0..size) {
            self.write(types, offset + start / octets(types, 1), run);
        }
        for it in source.iter().take_while(|it| it.offset < size) {
            self.put(types, offset + it.offset, None, it.ty, it.value.clone());
        }
    }

    /// The real number or pointer at a place. `None` if it is a part of an address.
    pub fn read(
        &self,
        types: &Types,
        offset: u64,
        bits: Option<BitField>,
        ty: Type,
    ) -> Option<Constant> {
        let size = bits.map_or(types.size(ty), |bits| bits.bytes.into());
        if let Some((end, found)) = self.first_relocation(&(offset..offset + size)) {
            let is_whole = (found.offset, end, bits) == (offset, offset + size, None);
            let same_type = types.compatible(found.ty.unqualified(), ty.unqualified());
            return (is_whole && same_type).then(|| found.value.clone());
        }
        let Some(field) = bits else {
            let number = self.number(types, offset, types.machine(ty));
            return Some(match types.is_float(ty) {
                true => Constant::Float(Float::from_bits(types.format(ty), number)),
                false => Constant::Int(types.wrap(number as i128, ty)),
            });
        };
        let piece = |(index, mask, in_byte, in_value): (u64, u128, u32, u32)| {
            (self.number(types, offset + index, types.model.layout.byte) >> in_byte & mask)
                << in_value
        };
        let value = pieces(types, field).map(piece).sum::<u128>() as i128;
        Some(Constant::Int(wrap_to_width(
            value,
            field.width.into(),
            types.is_signed(ty),
        )))
    }
}
