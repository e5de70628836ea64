//! Describes C's types to the calling conventions, which the back end applies.

use std::sync::Arc;

use burg_ir::{AbiType, Aggregate, AggregateKind, Extension, Signature};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::types::{Kind, Length, Type, Types};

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
        AbiType::Aggregate(self.aggregate(ty))
    }

    fn aggregate(&mut self, ty: Type) -> Arc<Aggregate> {
        if let Some(known) = self.abi.aggregates.get(&ty.unqualified()) {
            return known.clone();
        }
        let types = &self.unit.types;
        let kind = match types.as_record(ty) {
            Some(record) if record.is_union => AggregateKind::Union,
            None if matches!(types.kind(ty), Kind::Array(_, Length::Unknown)) => {
                AggregateKind::Union
            }
            None if types.is_complex(ty) => AggregateKind::Complex,
            None if types.is_pointer_like(ty) || types.size(ty) == 0 => AggregateKind::Linked,
            _ => AggregateKind::Struct,
        };
        // An alignment that only a typedef asks for does not change how the value is passed.
        let align = types
            .as_record(ty)
            .map_or(types.align(ty), |record| record.align);
        let mut aggregate = Aggregate::new(kind, types.size(ty), align, Vec::new());
        if (1..=Aggregate::DETAILED).contains(&aggregate.size) {
            self.flatten(ty, &mut aggregate);
            aggregate.fields.sort_unstable();
            if aggregate.kind == AggregateKind::Union {
                aggregate.fields.dedup();
            }
        }
        let aggregate = Arc::new(aggregate);
        self.abi
            .aggregates
            .insert(ty.unqualified(), aggregate.clone());
        aggregate
    }

    fn flatten(&mut self, ty: Type, into: &mut Aggregate) {
        let types = &self.unit.types;
        let (element, count) = match types.kind(ty) {
            Kind::Record(id) => {
                let (record, layout) = (types.record(id), &types.model.layout);
                for field in &record.fields {
                    match field.bits {
                        Some(_) => add_bit_field(
                            layout,
                            types.bit_range(field.offset, field.bits, field.ty),
                            into,
                        ),
                        None => self.add_part(field.ty, field.offset, into),
                    }
                }
                for bits in &record.unnamed_bits {
                    add_bit_field(layout, bits.clone(), into);
                }
                return;
            }
            // The conventions that have vector registers put a vector where a float of its size goes.
            Kind::Vector(..) if types.bits(ty) == 128 => {
                return into.fields.push((0, burg_ir::Type::F128));
            }
            Kind::Vector(..) if types.bits(ty) == 64 => {
                return into.fields.push((0, burg_ir::Type::F64));
            }
            Kind::Vector(element, count) => (element, count.into()),
            Kind::Array(element, Length::Fixed(count)) => (element, count),
            Kind::Complex(part) => (part, 2),
            _ => return into.fields.push((0, types.machine(ty))),
        };
        for index in 0..count {
            self.add_part(element, index * types.size(element), into);
        }
    }

    fn add_part(&mut self, ty: Type, offset: u64, into: &mut Aggregate) {
        let part = self.aggregate(ty);
        into.fields
            .extend(part.fields.iter().map(|&(inner, ty)| (offset + inner, ty)));
        if let (AggregateKind::Union, _) | (AggregateKind::Linked, AggregateKind::Struct) =
            (part.kind, into.kind)
        {
            into.kind = part.kind;
        }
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

/// Adds the integer that starts with the bytes of a bit-field and covers them, or each byte where
/// that integer would be misaligned or too long.
fn add_bit_field(layout: &burg_ir::DataLayout, bits: std::ops::Range<u128>, into: &mut Aggregate) {
    if bits.is_empty() {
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
