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
        let aggregate = self
            .abi
            .aggregates
            .entry(ty.unqualified())
            .or_insert_with(|| {
                let kind = if types.is_complex(ty) {
                    AggregateKind::Complex
                } else {
                    AggregateKind::Struct
                };
                // An alignment that only a typedef asks for does not change how the value is passed.
                let align = types
                    .as_record(ty)
                    .map_or(types.align(ty), |record| record.align);
                let mut aggregate = Aggregate::new(kind, types.size(ty), align, Vec::new());
                if aggregate.size <= Aggregate::DETAILED {
                    flatten(types, ty, 0, &mut aggregate);
                }
                Arc::new(aggregate)
            });
        AbiType::Aggregate(aggregate.clone())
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

fn flatten(types: &Types, ty: Type, offset: u64, aggregate: &mut Aggregate) {
    let (element, count) = match types.kind(ty) {
        _ if types.size(ty) == 0 => return,
        Kind::Record(id) => {
            let record = types.record(id);
            let first = aggregate.fields.len();
            for field in &record.fields {
                match field.bits {
                    Some(bits) => {
                        let byte = types.model.byte_bits;
                        let touched = u32::from(bits.lead) / byte
                            ..(u32::from(bits.lead) + u32::from(bits.width)).div_ceil(byte);
                        aggregate.fields.extend(touched.map(|at| {
                            (
                                offset + field.offset + u64::from(at),
                                types.model.layout.byte,
                            )
                        }));
                    }
                    None => flatten(types, field.ty, offset + field.offset, aggregate),
                }
            }
            if record.is_union {
                aggregate.kind = AggregateKind::Union;
                aggregate.fields[first..].sort_unstable();
            }
            return aggregate.fields.dedup();
        }
        // The conventions that have vector registers put a vector where a float of its size goes.
        Kind::Vector(..) if types.bits(ty) == 128 => {
            return aggregate.fields.push((offset, burg_ir::Type::F128));
        }
        Kind::Vector(..) if types.bits(ty) == 64 => {
            return aggregate.fields.push((offset, burg_ir::Type::F64));
        }
        Kind::Vector(element, count) => (element, count.into()),
        Kind::Array(element, Length::Fixed(count)) => (element, count),
        Kind::Complex(part) => (part, 2),
        _ => return aggregate.fields.push((offset, types.machine(ty))),
    };
    for index in 0..count {
        flatten(
            types,
            element,
            offset + index * types.size(element),
            aggregate,
        );
    }
}
