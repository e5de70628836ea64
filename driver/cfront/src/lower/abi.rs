//! Describes C's types to the calling conventions, which the back end applies.

use std::sync::Arc;

use burg_ir::{AbiType, Aggregate, AggregateKind, Extension, Signature};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::types::{Kind, Length, Record, Type, Types};

#[derive(Default)]
pub(super) struct Cache {
    aggregates: FxHashMap<Type, Arc<Aggregate>>,
    /// The signatures of function types whose every call has the same arguments.
    pub signatures: FxHashMap<Type, Arc<Signature>>,
}

/// The type in which a parameter travels: a transparent union goes as its first member.
pub(super) fn passed_as(types: &Types, ty: Type) -> Type {
    let union = types.as_record(ty).filter(|record| record.transparent);
    union
        .and_then(|it| it.fields.first())
        .map_or(ty, |field| field.ty.unqualified())
}

impl Lowering<'_> {
    pub(super) fn abi_type(&mut self, ty: Type) -> AbiType {
        let types = &self.unit.types;
        if types.is_real(ty) || types.is_pointer_like(ty) {
            let extension = match types.is_signed(ty) {
                _ if !types.is_integer(ty) => Extension::None,
                true => Extension::Sign,
                false => Extension::Zero,
            };
            return AbiType::Scalar(types.machine(ty), extension);
        }
        let mut aggregate = self.aggregate(ty);
        if aggregate.kind == AggregateKind::Linked && wraps_complex(types, ty) {
            Arc::make_mut(&mut aggregate).kind = AggregateKind::Struct;
        }
        AbiType::Aggregate(aggregate)
    }

    fn aggregate(&mut self, ty: Type) -> Arc<Aggregate> {
        let ty = ty.unqualified();
        if let Some(known) = self.abi.aggregates.get(&ty) {
            return known.clone();
        }
        let types = &self.unit.types;
        let size = types.size(ty);
        let kind = match types.as_record(ty) {
            Some(record) if record.is_union && size > 0 => AggregateKind::Union,
            Some(record) if record.is_union => AggregateKind::Linked,
            None if types.is_open_array(ty) => AggregateKind::Union,
            None if types.is_complex(ty) => AggregateKind::Complex,
            None if types.is_vector(ty) => AggregateKind::Vector,
            None if types.is_pointer_like(ty) || size == 0 => AggregateKind::Linked,
            _ => AggregateKind::Struct,
        };
        // An alignment that only a typedef asks for does not change how the value is passed.
        let align = types
            .as_record(ty)
            .map_or(types.align(ty), |record| record.align);
        let mut aggregate = Aggregate::new(kind, size, align, Vec::new());
        self.flatten(ty, &mut aggregate);
        aggregate.fields.sort_unstable();
        if aggregate.kind == AggregateKind::Union {
            aggregate.fields.dedup();
        }
        aggregate.empty_arrays.sort_unstable();
        aggregate.empty_arrays.dedup();
        let aggregate = Arc::new(aggregate);
        self.abi.aggregates.insert(ty, aggregate.clone());
        aggregate
    }

    fn flatten(&mut self, ty: Type, into: &mut Aggregate) {
        let types = &self.unit.types;
        let is_detailed = into.size <= Aggregate::DETAILED;
        let (element, count) = match types.kind(ty) {
            Kind::Record(id) => return self.flatten_record(types.record(id), into),
            Kind::Vector(element, count) => {
                into.vector_align = into.align;
                into.has_odd_part = !types.is_integer(element);
                (element, count.into())
            }
            Kind::Array(element, Length::Fixed(count)) => (element, count),
            Kind::Array(element, _) => {
                into.is_padding = self.aggregate(element).is_padding;
                into.has_odd_part = true;
                return;
            }
            Kind::Complex(part) => (part, 2),
            _ => {
                if types.machine(ty) == burg_ir::Type::F128 {
                    into.vector_align = into.align;
                }
                return into.fields.push((0, types.machine(ty)));
            }
        };
        into.is_padding = true;
        if count == 0 {
            let first = self.aggregate(element);
            let starts = (scalars(&first).into_iter()).filter(|&(offset, _)| offset == 0);
            // A larger element lists no scalars, and only its size matters.
            let any = (first.size > Aggregate::DETAILED).then_some((0, types.model.layout.byte));
            (into.empty_arrays).extend(starts.chain(any).map(|(_, ty)| (0, ty, first.size)));
            into.vector_align = first.vector_align;
        }
        let listed = if is_detailed && into.size > 0 {
            count
        } else {
            count.min(1)
        };
        for index in 0..listed {
            self.add_part(element, index * types.size(element), into);
        }
    }

    fn flatten_record(&mut self, record: &Record, into: &mut Aggregate) {
        let types = &self.unit.types;
        let layout = &types.model.layout;
        into.is_padding = true;
        for field in &record.fields {
            match field.bits {
                Some(_) => {
                    into.is_padding = false;
                    add_bit_field(
                        layout,
                        types.bit_range(field.offset, field.bits, field.ty),
                        into,
                    );
                }
                None => self.add_part(field.ty, field.offset, into),
            }
        }
        for bits in &record.unnamed_bits {
            // A bit-field of no width counts only in a union, and there as a byte.
            match (bits.is_empty() && record.is_union, into.size) {
                (true, 0) => into.empty_arrays.push((0, layout.byte, 1)),
                (true, _) => add_bit_field(layout, 0..1, into),
                (false, _) => add_bit_field(layout, bits.clone(), into),
            }
        }
    }

    fn add_part(&mut self, ty: Type, offset: u64, into: &mut Aggregate) {
        let part = self.aggregate(ty);
        if into.size <= Aggregate::DETAILED {
            let fields = scalars(&part).into_iter();
            (into.fields).extend(fields.map(|(inner, ty)| (offset + inner, ty)));
            let arrays = part.empty_arrays.iter();
            (into.empty_arrays).extend(arrays.map(|&(inner, ty, size)| (offset + inner, ty, size)));
        }
        into.is_padding &= part.is_padding;
        let types = &self.unit.types;
        let is_whole = part.size.is_power_of_two() || part.fields.len() == 1;
        into.has_odd_part |= match part.size {
            0 => types.is_open_array(ty),
            _ => part.has_odd_part || !is_whole,
        };
        into.vector_align = into.vector_align.max(part.vector_align.min(part.align));
        into.kind = match (part.kind, into.kind) {
            (AggregateKind::Union | AggregateKind::Vector, _) => AggregateKind::Union,
            (AggregateKind::Linked, AggregateKind::Struct) => AggregateKind::Linked,
            (_, kind) => kind,
        };
    }

    pub(super) fn signature(
        &mut self,
        parameters: impl Iterator<Item = Type>,
        result: Type,
        variadic: Option<usize>,
    ) -> Signature {
        let types = &self.unit.types;
        let parameters = parameters
            .map(|ty| self.abi_type(passed_as(types, ty)))
            .collect();
        let mut signature = Signature::new(
            parameters,
            (!types.is_void(result)).then(|| self.abi_type(result)),
        );
        signature.variadic = variadic.map(|fixed| fixed as u32);
        signature
    }
}

/// The fields that a member adds to its aggregate. The conventions that have vector registers put
/// a vector where a float of its size goes.
fn scalars(part: &Aggregate) -> Vec<(u64, burg_ir::Type)> {
    let bits = |&(_, ty): &(u64, burg_ir::Type)| ty.bits();
    match (part.kind, part.fields.iter().map(bits).sum()) {
        (AggregateKind::Vector, 128) => vec![(0, burg_ir::Type::F128)],
        (AggregateKind::Vector, 64) => vec![(0, burg_ir::Type::F64)],
        _ => part.fields.clone(),
    }
}

/// Whether the type is a complex number with only empty members beside it, which GCC then ignores.
fn wraps_complex(types: &Types, ty: Type) -> bool {
    let fills =
        |inner: Type| types.size(inner) == types.size(ty) && types.align(inner) <= types.align(ty);
    let inner = match types.kind(ty) {
        Kind::Array(element, _) => Some(element).filter(|&it| fills(it)),
        Kind::Record(id) => (types.record(id).fields.iter().map(|it| it.ty)).find(|&it| fills(it)),
        _ => return types.is_complex(ty),
    };
    inner.is_some_and(|inner| wraps_complex(types, inner))
}

/// Adds the integer that starts with the bytes of a bit-field and covers them, or each byte where
/// that integer would be misaligned or too long.
fn add_bit_field(layout: &burg_ir::DataLayout, bits: std::ops::Range<u128>, into: &mut Aggregate) {
    if bits.is_empty() || into.size > Aggregate::DETAILED {
        return;
    }
    let byte = u128::from(layout.byte.bits());
    let bytes = (bits.start / byte) as u64..bits.end.div_ceil(byte) as u64;
    let size = (bytes.end - bytes.start).next_power_of_two();
    let fits = bytes.start.is_multiple_of(size) && bytes.start + size <= into.size;
    match burg_ir::Type::int(size as u32 * layout.byte.bits()).filter(|_| fits) {
        Some(ty) => into.fields.push((bytes.start, ty)),
        None => (into.fields).extend(bytes.map(|offset| (offset, layout.byte))),
    }
}
