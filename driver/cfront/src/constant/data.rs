//! Turns the steps of an initializer into static data: constants in ascending order that do not
//! overlap. The cost follows the number of steps, not the size of the object.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Base, Constant, Evaluator, Reads};
use crate::limits::BYTES_PER_NODE;
use crate::tree::{Datum, Definition, ExprId, ExprKind, Store, Unit};
use crate::types::Type;

/// Why an initializer gives no static data.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    /// The first expression that is not constant.
    NotConstant(ExprId),
    TooLarge,
}

/// How many nodes the data counts as.
pub(crate) fn data_weight(unit: &Unit, data: &[Datum]) -> usize {
    let weight = |datum: &Datum| match datum.value {
        Constant::String(string) => {
            let element = unit.types.size(unit.types.innermost_element(datum.ty));
            let bytes = unit
                .types
                .size(datum.ty)
                .min(unit[string].len() as u64 * element);
            1 + bytes as usize / BYTES_PER_NODE
        }
        _ => 1,
    };
    data.iter().map(weight).sum()
}

/// Gives up when the data would weigh more than `room`.
pub(crate) fn static_data(
    unit: &Unit,
    stores: &[Store],
    reads: Reads,
    room: usize,
) -> Result<Vec<Datum>, Refusal> {
    let mut collector = Collector {
        evaluator: Evaluator::new(unit, reads),
        shared: FxHashMap::default(),
        data: Vec::with_capacity(stores.len()),
        room,
    };
    collector.append(stores, 0)?;
    let Collector {
        mut data, mut room, ..
    } = collector;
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
            let (earlier, elements) = (kept.len(), string_elements(unit, &datum, &unit[string]));
            kept.extend(
                elements
                    .filter(|element| !covered.overlaps(&range(element)))
                    .take(room + 1),
            );
            room = room
                .checked_sub(kept.len() - earlier)
                .ok_or(Refusal::TooLarge)?;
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

/// Evaluates steps into data, in the order of the steps.
struct Collector<'u> {
    evaluator: Evaluator<'u>,
    /// The values that range designators repeat.
    shared: FxHashMap<ExprId, Constant>,
    data: Vec<Datum>,
    room: usize,
}

impl Collector<'_> {
    fn spend(&mut self, weight: usize) -> Result<(), Refusal> {
        self.room = self.room.checked_sub(weight).ok_or(Refusal::TooLarge)?;
        Ok(())
    }

    fn push(&mut self, datum: Datum) -> Result<(), Refusal> {
        self.spend(data_weight(
            self.evaluator.unit,
            std::slice::from_ref(&datum),
        ))?;
        self.data.push(datum);
        Ok(())
    }

    fn append(&mut self, stores: &[Store], base: u64) -> Result<(), Refusal> {
        let unit = self.evaluator.unit;
        for store in stores {
            let (offset, bits, ty) = (base + store.offset, store.bits, store.ty);
            let datum = |offset, ty, value| Datum {
                offset,
                bits,
                ty,
                value,
            };
            let Some(expr) = store.value else {
                self.push(datum(offset, ty, Constant::Zero))?;
                continue;
            };
            let refusal = Refusal::NotConstant(expr);
            if let ExprKind::String(string) = unit[expr].kind {
                self.push(datum(offset, ty, Constant::String(string)))?;
            } else if !unit.types.is_scalar(ty) {
                self.append_aggregate(expr, offset, ty)?;
            } else {
                match self.scalar(expr, store.shared).ok_or(refusal)? {
                    Constant::Address(Base::Local(_), _) => return Err(refusal),
                    Constant::Address(..) | Constant::Distance(..) if bits.is_some() => {
                        return Err(refusal);
                    }
                    Constant::Complex(parts) => {
                        let (part, [real, imaginary]) = (unit.types.real_part(ty), *parts);
                        self.push(datum(offset, part, real))?;
                        self.push(datum(offset + unit.types.size(part), part, imaginary))?;
                    }
                    value => self.push(datum(offset, ty, value))?,
                }
            }
        }
        Ok(())
    }

    fn scalar(&mut self, mut expr: ExprId, is_shared: bool) -> Option<Constant> {
        let unit = self.evaluator.unit;
        if let ExprKind::Load(literal) = unit[expr].kind
            && let ExprKind::Literal(_, init) = unit[literal].kind
            && let [
                Store {
                    value: Some(value), ..
                },
            ] = unit[init][..]
        {
            expr = value;
        }
        if let Some(known) = self.shared.get(&expr) {
            return Some(known.clone());
        }
        let value = self.evaluator.value(expr)?;
        if is_shared {
            self.shared.insert(expr, value.clone());
        }
        Some(value)
    }

    /// A compound literal or a `const` object gives its own contents.
    fn append_aggregate(&mut self, expr: ExprId, offset: u64, ty: Type) -> Result<(), Refusal> {
        // Even an empty one counts, since nested ranges can repeat it without end.
        self.spend(1)?;
        let unit = self.evaluator.unit;
        let source = match unit[expr].kind {
            ExprKind::Load(source) => source,
            ExprKind::Convert(inner) if !unit.types.is_scalar(unit[inner].ty) => {
                return self.append_aggregate(inner, offset, ty);
            }
            _ => expr,
        };
        let contents = match unit[source].kind {
            ExprKind::Literal(_, init) => return self.append(&unit[init], offset),
            ExprKind::Global(global) => match &unit[global].definition {
                Definition::Data(contents) if unit[global].name.is_none() => Some(&contents[..]),
                _ => self.evaluator.known_data(Base::Global(global)),
            },
            ExprKind::Local(local) => self.evaluator.known_data(Base::Local(local)),
            _ => None,
        };
        let contents = contents.ok_or(Refusal::NotConstant(expr))?.iter();
        for datum in contents.take_while(|datum| datum.offset < unit.types.size(ty)) {
            self.push(Datum {
                offset: offset + datum.offset,
                ..datum.clone()
            })?;
        }
        Ok(())
    }
}
