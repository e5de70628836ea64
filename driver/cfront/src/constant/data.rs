//! Turns the steps of an initializer into static data: constants in ascending order that do not
//! overlap. The cost follows the number of steps, not the size of the object.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Base, Constant, Evaluator, Reads};
use crate::tree::{Datum, Definition, ExprId, ExprKind, Store, Unit};
use crate::types::Type;

/// Fails with the first expression that is not constant.
pub(crate) fn static_data(
    unit: &Unit,
    stores: &[Store],
    reads: Reads,
) -> Result<Vec<Datum>, ExprId> {
    let mut data = Vec::with_capacity(stores.len());
    Evaluator {
        unit,
        reads,
        bound: Vec::new(),
    }
    .append(stores, 0, &mut data)?;
    let range = |datum: &Datum| unit.types.bit_range(datum.offset, datum.bits, datum.ty);
    if data.is_sorted_by(|a, b| range(a).end <= range(b).start) {
        data.retain(|datum| datum.value != Constant::Zero);
        return Ok(data);
    }
    let mut covered = Coverage::default();
    let mut kept = Vec::new();
    for datum in data.into_iter().rev() {
        if !covered.overlaps(&range(&datum)) {
            kept.push(datum.clone());
        } else if let Constant::String(string) = datum.value {
            let elements = string_elements(unit, &datum, &unit[string]);
            kept.extend(elements.filter(|element| !covered.overlaps(&range(element))));
        }
        covered.add(range(&datum));
    }
    kept.retain(|datum| datum.value != Constant::Zero && !range(datum).is_empty());
    kept.sort_by_key(|datum| range(datum).start);
    Ok(kept)
}

fn string_elements(unit: &Unit, array: &Datum, codes: &[u32]) -> impl Iterator<Item = Datum> {
    let ty = unit.types.innermost_element(array.ty);
    let offsets = (array.offset..array.offset + unit.types.size(array.ty))
        .step_by(unit.types.size(ty) as usize);
    offsets.zip(codes).map(move |(offset, &code)| Datum {
        offset,
        bits: None,
        ty,
        value: Constant::Int(unit.types.wrap(code.into(), ty)),
    })
}

/// Disjoint ranges of bits, by their starts.
#[derive(Default)]
struct Coverage(BTreeMap<u128, u128>);

impl Coverage {
    fn overlaps(&self, range: &Range<u128>) -> bool {
        self.0
            .range(..range.end)
            .next_back()
            .is_some_and(|(_, &end)| end > range.start)
    }

    fn add(&mut self, Range { mut start, mut end }: Range<u128>) {
        while let Some((&from, &to)) = self.0.range(..=end).next_back().filter(|it| *it.1 >= start)
        {
            self.0.remove(&from);
            (start, end) = (start.min(from), end.max(to));
        }
        if start < end {
            self.0.insert(start, end);
        }
    }
}

impl Evaluator<'_> {
    fn append(&mut self, stores: &[Store], base: u64, data: &mut Vec<Datum>) -> Result<(), ExprId> {
        let types = &self.unit.types;
        for &Store {
            offset,
            bits,
            ty,
            value,
            ..
        } in stores
        {
            let offset = base + offset;
            let mut push = |offset, ty, value| {
                data.push(Datum {
                    offset,
                    bits,
                    ty,
                    value,
                })
            };
            let Some(expr) = value else {
                push(offset, ty, Constant::Zero);
                continue;
            };
            if let ExprKind::String(string) = self.unit[expr].kind {
                push(offset, ty, Constant::String(string));
            } else if !types.is_scalar(ty) {
                self.append_aggregate(expr, offset, ty, data)?;
            } else {
                match self.scalar(expr).ok_or(expr)? {
                    Constant::Address(Base::Local(_), _) => return Err(expr),
                    Constant::Address(..) | Constant::Distance(..) if bits.is_some() => {
                        return Err(expr);
                    }
                    Constant::Complex(parts) => {
                        let (part, [real, imaginary]) = (types.real_part(ty), *parts);
                        push(offset, part, real);
                        push(offset + types.size(part), part, imaginary);
                    }
                    value => push(offset, ty, value),
                }
            }
        }
        Ok(())
    }

    fn scalar(&mut self, expr: ExprId) -> Option<Constant> {
        if let ExprKind::Load(literal) = self.unit[expr].kind
            && let ExprKind::Literal(_, init) = self.unit[literal].kind
            && let [
                Store {
                    value: Some(value), ..
                },
            ] = self.unit[init][..]
        {
            return self.value(value);
        }
        self.value(expr)
    }

    /// A compound literal or a `const` object gives its own contents.
    fn append_aggregate(
        &mut self,
        expr: ExprId,
        offset: u64,
        ty: Type,
        data: &mut Vec<Datum>,
    ) -> Result<(), ExprId> {
        let unit = self.unit;
        let source = match unit[expr].kind {
            ExprKind::Load(source) => source,
            ExprKind::Convert(inner) if !unit.types.is_scalar(unit[inner].ty) => {
                return self.append_aggregate(inner, offset, ty, data);
            }
            _ => expr,
        };
        let contents = match unit[source].kind {
            ExprKind::Literal(_, init) => return self.append(&unit[init], offset, data),
            ExprKind::Global(global) => match &unit[global].definition {
                Definition::Data(contents) if unit[global].name.is_none() => Some(&contents[..]),
                _ => self.known_data(Base::Global(global)),
            },
            ExprKind::Local(local) => self.known_data(Base::Local(local)),
            _ => None,
        };
        let inside = contents
            .ok_or(expr)?
            .iter()
            .filter(|datum| datum.offset < unit.types.size(ty));
        data.extend(inside.map(|datum| Datum {
            offset: offset + datum.offset,
            ..datum.clone()
        }));
        Ok(())
    }
}
