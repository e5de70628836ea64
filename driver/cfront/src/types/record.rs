//! Structures and unions, laid out as GCC does on System V targets.

use std::ops::Range;

use burg_ir::BitFieldStyle;
use rustc_hash::FxHashMap;

use super::{Kind, Length, RecordId, Type, Types};
use crate::token::Name;
use crate::tree::TypedefId;

/// Where a bit-field lies in the run of bytes that is read and written to reach it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct BitField {
    /// The bits before the field, in the order of allocation: from the least significant bit on a
    /// little-endian target, from the most significant on a big-endian one.
    pub lead: u8,
    pub width: u8,
    /// The length of the run. It covers no member but neighbouring bit-fields.
    pub bytes: u8,
}

/// A member as it was declared.
pub(crate) struct Member {
    pub name: Option<Name>,
    pub ty: Type,
    pub typedef: Option<TypedefId>,
    pub width: Option<u32>,
    pub align: Option<u32>,
    pub packed: bool,
}

/// A member with its place. Unnamed bit-fields have none.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    /// `None` for an anonymous structure or union.
    pub name: Option<Name>,
    pub ty: Type,
    pub typedef: Option<TypedefId>,
    pub offset: u64,
    pub align: u32,
    pub bits: Option<BitField>,
}

/// What the attributes and pragmas on a record ask of its layout.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub packed: bool,
    /// The limit that `#pragma pack` puts on the alignment of members.
    pub limit: Option<u32>,
    pub align: Option<u32>,
}

/// A structure or union.
#[derive(Default)]
pub(crate) struct Record {
    pub tag: Option<Name>,
    pub is_union: bool,
    pub complete: bool,
    pub being_defined: bool,
    pub fields: Vec<Field>,
    /// The bits of its unnamed bit-fields, which hold nothing but count in calling conventions.
    pub unnamed_bits: Vec<Range<u128>>,
    pub size: u64,
    pub align: u32,
    pub has_const_member: bool,
    pub has_odd_vector: bool,
    pub transparent: bool,
    pub may_alias: bool,
    pub(super) depth: u32,
    is_flexible: bool,
    /// For each name, the field that has it or that contains it anonymously.
    by_name: FxHashMap<Name, u32>,
}

impl Record {
    pub(super) fn incomplete(tag: Option<Name>, is_union: bool) -> Self {
        Self {
            tag,
            is_union,
            align: 1,
            ..Self::default()
        }
    }

    /// The index of the field called `name`, or of the anonymous field that contains it.
    pub fn find(&self, name: Name) -> Option<usize> {
        self.by_name.get(&name).map(|&index| index as usize)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.by_name.keys().copied()
    }
}

impl Types {
    /// Completes the record `id`.
    pub fn lay_out(&mut self, id: RecordId, members: &[Member], packing: Packing) {
        let byte = u128::from(self.model.byte_bits);
        let is_union = self.record(id).is_union;
        let mut starts = Vec::with_capacity(members.len());
        let mut end = 0;
        let mut record_align = packing.align.unwrap_or(1);
        for member in members {
            let align = self.member_align(member, packing);
            let next = if is_union { 0 } else { end };
            let (start, length) = match member.width {
                Some(width) => (
                    self.bit_field_start(member, width, next, packing),
                    width.into(),
                ),
                None => (
                    next.next_multiple_of(u128::from(align) * byte),
                    u128::from(self.size(member.ty)) * byte,
                ),
            };
            if member.width.is_none() || member.name.is_some() && self.has_typed_bit_fields() {
                record_align = record_align.max(align);
            } else if self.model.layout.bit_fields == BitFieldStyle::Sized {
                record_align = record_align.max(self.sized_align(member, next, packing));
            }
            starts.push(start);
            end = end.max(start + length);
        }
        let size = end.div_ceil(byte).next_multiple_of(record_align.into());
        let size = u64::try_from(size).unwrap_or(u64::MAX);

        let mut fields = Vec::with_capacity(members.len());
        let mut unnamed_bits = Vec::new();
        let mut run = 0..0;
        for (index, member) in members.iter().enumerate() {
            let is_bits = |member: &Member| member.width.is_some_and(|width| width > 0);
            let byte_of = |index: usize| (starts[index] / byte) as u64;
            if is_bits(member) && (index == 0 || !is_bits(&members[index - 1])) {
                let after = (index..members.len())
                    .take_while(|_| !is_union)
                    .find(|&it| !is_bits(&members[it]));
                run = byte_of(index)..after.map_or(size, byte_of);
            }
            let (offset, bits) = match member.width {
                Some(width) if member.name.is_none() => {
                    unnamed_bits.push(starts[index]..starts[index] + u128::from(width));
                    continue;
                }
                Some(width) => {
                    let (offset, bits) = self.access_unit(starts[index], width, &run);
                    (offset, Some(bits))
                }
                None => (byte_of(index), None),
            };
            let align = self.member_align(member, packing);
            fields.push(Field {
                name: member.name,
                ty: member.ty,
                typedef: member.typedef,
                offset,
                align,
                bits,
            });
        }
        let has_odd_vector = fields.iter().any(|field| self.has_odd_vector(field.ty));
        self.finish_record(id, fields, size, record_align);
        self.record_mut(id).unnamed_bits = unnamed_bits;
        self.record_mut(id).has_odd_vector = has_odd_vector;
    }

    fn has_typed_bit_fields(&self) -> bool {
        self.model.layout.bit_fields == BitFieldStyle::Typed
    }

    /// What a bit-field that follows the bit `next` asks of its record in the [`BitFieldStyle::Sized`].
    fn sized_align(&self, member: &Member, next: u128, packing: Packing) -> u32 {
        let layout = &self.model.layout;
        let stated = member.align.unwrap_or(1);
        if member.width == Some(0) {
            return stated.max(layout.max_align);
        }
        let is_aligned =
            |&align: &u32| next.is_multiple_of(u128::from(align * self.model.byte_bits));
        let natural = (member.width.and_then(burg_ir::Type::int))
            .map(|ty| layout.align_of(ty))
            .filter(|align| is_aligned(align) && !member.packed && !packing.packed);
        (natural.unwrap_or(1).max(stated)).min(packing.limit.unwrap_or(u32::MAX))
    }

    fn member_align(&self, member: &Member, packing: Packing) -> u32 {
        let natural = if member.packed || packing.packed {
            1
        } else {
            self.align(member.ty)
        };
        natural
            .max(member.align.unwrap_or(1))
            .min(packing.limit.unwrap_or(u32::MAX))
    }

    /// A bit-field moves on when it would span more alignment units than its type does.
    fn bit_field_start(&self, member: &Member, width: u32, next: u128, packing: Packing) -> u128 {
        let byte = u128::from(self.model.byte_bits);
        let unit = match self.model.layout.bit_fields {
            BitFieldStyle::Sized => u128::from(self.model.layout.max_align) * byte,
            _ => u128::from(self.align(member.ty)) * byte,
        };
        let start = match member.align {
            Some(align) => {
                let align = align.min(packing.limit.unwrap_or(u32::MAX));
                next.next_multiple_of(u128::from(align) * byte)
            }
            None => next,
        };
        let packed = member.packed
            || packing.packed
            || packing.limit.is_some()
            || !self.has_typed_bit_fields();
        let spanned = (start % unit + u128::from(width)).div_ceil(unit);
        let straddles = spanned > u128::from(self.bits(member.ty)) / unit;
        if width == 0 || straddles && !packed {
            start.next_multiple_of(unit)
        } else {
            start
        }
    }

    /// Picks the smallest aligned integer that holds the field and stays inside its `run` of
    /// bit-fields, or else just the bytes that the field touches.
    fn access_unit(&self, start: u128, width: u32, run: &Range<u64>) -> (u64, BitField) {
        let byte = u128::from(self.model.byte_bits);
        let first = (start / byte) as u64;
        let end = (start + u128::from(width)).div_ceil(byte) as u64;
        let (offset, bytes) = (0..4)
            .map(|power| 1 << power)
            .take_while(|&bytes| bytes <= self.size(Type::LONG))
            .map(|bytes| (first / bytes * bytes, bytes))
            .find(|&(offset, bytes)| {
                offset >= run.start && (end..=run.end).contains(&(offset.saturating_add(bytes)))
            })
            .unwrap_or((first, end.wrapping_sub(first)));
        let lead = (start - u128::from(offset) * byte) as u8;
        (
            offset,
            BitField {
                lead,
                width: width as u8,
                bytes: bytes as u8,
            },
        )
    }

    fn finish_record(&mut self, id: RecordId, fields: Vec<Field>, size: u64, align: u32) {
        let mut by_name = FxHashMap::default();
        let mut has_const_member = false;
        let mut depth = 0;
        for (index, field) in (0..).zip(&fields) {
            let element = self.innermost_element(field.ty);
            let inner = self.as_record(element);
            has_const_member |= element.is_const() || inner.is_some_and(|it| it.has_const_member);
            if inner.is_some() {
                depth = depth.max(self.depth(field.ty) + 1);
            }
            match (field.name, inner) {
                (Some(name), _) => by_name.extend([(name, index)]),
                (None, Some(inner)) => by_name.extend(inner.names().map(|name| (name, index))),
                (None, None) => {}
            }
        }
        let is_flexible = match self.record(id).is_union {
            true => fields.iter().any(|field| self.is_flexible(field.ty)),
            false => fields
                .last()
                .is_some_and(|last| self.is_open_array(last.ty)),
        };
        let record = self.record_mut(id);
        *record = Record {
            complete: true,
            being_defined: false,
            fields,
            unnamed_bits: Vec::new(),
            has_odd_vector: false,
            size,
            align,
            has_const_member,
            depth,
            is_flexible,
            by_name,
            ..*record
        };
    }

    /// Whether `ty` is a structure that ends in a flexible array member, or a union with one.
    pub fn is_flexible(&self, ty: Type) -> bool {
        self.as_record(ty).is_some_and(|record| record.is_flexible)
    }

    /// Whether `ty` is an array of unknown length, as a flexible member is.
    pub fn is_open_array(&self, ty: Type) -> bool {
        matches!(self.kind(ty), Kind::Array(_, Length::Unknown))
    }
}
