//! Evaluates the steps of an initializer into an [`Image`], and reads the objects whose images are
//! known.

use rustc_hash::FxHashMap;

use super::{Base, Constant, Evaluator, Folding, Image, Reads};
use crate::limits::{DATA_PER_NODE, MAX_NODES};
use crate::tree::{Definition, ExprId, ExprKind, Store, StringId, Unit};
use crate::types::{BitField, Type};

/// Why an initializer gives no static data.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    /// The first expression that is not constant.
    NotConstant(ExprId),
    TooLarge,
}

/// How many nodes an image counts as.
pub(crate) fn data_weight(image: &Image) -> usize {
    image.cost() / DATA_PER_NODE
}

/// The image that `stores` make. Gives up when it would weigh more than `room`.
pub(crate) fn static_data(
    unit: &Unit,
    stores: &[Store],
    reads: Reads,
    room: usize,
) -> Result<Image, Refusal> {
    let mut image = Image::default();
    apply_stores(unit, &mut image, stores, reads, room)?;
    Ok(image)
}

/// Takes more steps on `image`. After a refusal, the first of them may have been taken.
pub(crate) fn apply_stores(
    unit: &Unit,
    image: &mut Image,
    stores: &[Store],
    reads: Reads,
    room: usize,
) -> Result<(), Refusal> {
    let mut collector = Collector {
        evaluator: Evaluator::new(unit, reads),
        shared: FxHashMap::default(),
        limit: data_weight(image) + room,
        image,
    };
    collector.apply(stores, 0)
}

struct Collector<'u, 'i> {
    evaluator: Evaluator<'u>,
    /// The values that range designators repeat.
    shared: FxHashMap<ExprId, Constant>,
    image: &'i mut Image,
    /// The weight that the image may reach.
    limit: usize,
}

impl Collector<'_, '_> {
    fn apply(&mut self, stores: &[Store], base: u64) -> Result<(), Refusal> {
        let (unit, types) = (self.evaluator.unit, &self.evaluator.unit.types);
        for store in stores {
            let (offset, bits, ty) = (base + store.offset, store.bits, store.ty);
            let end = offset.saturating_add(types.size(ty));
            match store.value {
                Some(expr) if types.is_scalar(ty) => {
                    let value = self.scalar(expr, store).ok_or(Refusal::NotConstant(expr))?;
                    self.image.put(types, offset, bits, ty, value);
                }
                None if bits.is_some() => self.image.put(types, offset, bits, ty, Constant::Int(0)),
                None => self.image.clear(types, offset..end),
                Some(expr) => {
                    self.image.clear(types, offset..end);
                    match unit[expr].kind {
                        ExprKind::String(string) => self.string(string, offset, ty),
                        _ => self.aggregate(expr, offset, ty)?,
                    }
                    self.image.reach(end);
                }
            }
            if data_weight(self.image) > self.limit {
                return Err(Refusal::TooLarge);
            }
        }
        Ok(())
    }

    /// The value, if the linker can put it in the place of `store`.
    fn scalar(&mut self, expr: ExprId, store: &Store) -> Option<Constant> {
        let value = match self.shared.get(&expr) {
            Some(known) => known.clone(),
            None => self.evaluator.value(expr)?,
        };
        if store.shared {
            self.shared.entry(expr).or_insert_with(|| value.clone());
        }
        match value {
            Constant::Address(Base::Local(_), _) => None,
            Constant::Address(..) | Constant::Distance(..) if store.bits.is_some() => None,
            _ => Some(value),
        }
    }

    /// Writes as much of a literal as fits in the array.
    fn string(&mut self, string: StringId, offset: u64, array: Type) {
        let (unit, types) = (self.evaluator.unit, &self.evaluator.unit.types);
        let element = types.innermost_element(array);
        let count = (types.size(array) / types.size(element)).min(unit[string].len() as u64);
        let octets = types.encode_string(&unit[string][..count as usize], element);
        self.image.write(types, offset, &octets);
    }

    /// A compound literal or a `const` object gives its own contents.
    fn aggregate(&mut self, expr: ExprId, offset: u64, ty: Type) -> Result<(), Refusal> {
        let unit = self.evaluator.unit;
        let source = match unit[expr].kind {
            ExprKind::Load(source) => source,
            ExprKind::Convert(inner) if !unit.types.is_scalar(unit[inner].ty) => {
                return self.aggregate(inner, offset, ty);
            }
            _ => expr,
        };
        let contents = match unit[source].kind {
            ExprKind::Literal(_, init) => return self.apply(&unit[init], offset),
            ExprKind::Global(global) => (self.evaluator.unnamed_data(source)).or_else(|| {
                self.evaluator
                    .known_data(Base::Global(global))
                    .map(|it| it.0)
            }),
            ExprKind::Local(local) => self.evaluator.known_data(Base::Local(local)).map(|it| it.0),
            _ => None,
        };
        let contents = contents.ok_or(Refusal::NotConstant(expr))?;
        (self.image).copy(&unit.types, offset, contents, unit.types.size(ty));
        Ok(())
    }
}

impl<'u> Evaluator<'u> {
    /// The scalar that an lvalue designates, if it is known.
    pub(super) fn read(&mut self, lvalue: ExprId) -> Option<Constant> {
        let (unit, types) = (self.unit, &self.unit.types);
        let (ty, bits) = (unit[lvalue].ty, unit.bit_field(lvalue));
        let (mut whole, mut inside) = (lvalue, 0);
        while let ExprKind::Member { base, offset, .. } = unit[whole].kind {
            (whole, inside) = (base, inside + offset);
        }
        // Where it is written, a compound literal still has its first value.
        if self.reads == Reads::Const {
            if let ExprKind::Literal(_, init) = unit[whole].kind {
                let reads = match self.arithmetic.folding {
                    Folding::Always => Reads::Const,
                    folding => Reads::InCode(folding),
                };
                let image = static_data(unit, &unit[init], reads, MAX_NODES).ok()?;
                return self.scalar_in(&image, inside, bits, ty);
            } else if let Some(image) = self.unnamed_data(whole) {
                return self.scalar_in(image, inside, bits, ty);
            }
        }
        let Constant::Address(base, offset) = self.address(lvalue)? else {
            return None;
        };
        let offset = u64::try_from(offset).ok()?;
        if let Base::String(string, element) = base {
            let size = types.size(element);
            let fits =
                types.is_integer(ty) && types.size(ty) == size && offset.is_multiple_of(size);
            let code = *unit[string].get((offset / size) as usize)?;
            return (fits && bits.is_none() && self.reads == Reads::Const)
                .then(|| Constant::Int(types.wrap(code.into(), ty)));
        }
        let (image, object) = self.known_data(base)?;
        let size = bits.map_or(types.size(ty), |bits| bits.bytes.into());
        let is_inside = offset + size <= types.size(object).max(image.end());
        self.scalar_in(image, offset, bits, ty)
            .filter(|_| is_inside)
    }

    fn scalar_in(
        &self,
        image: &Image,
        offset: u64,
        bits: Option<BitField>,
        ty: Type,
    ) -> Option<Constant> {
        let types = &self.unit.types;
        if !types.is_complex(ty) {
            return image.read(types, offset, bits, ty);
        }
        let part = types.real_part(ty);
        let [real, imaginary] =
            [0, types.size(part)].map(|at| image.read(types, offset + at, None, part));
        Some(Constant::Complex(Box::new([real?, imaginary?])))
    }

    /// The value of a compound literal with static storage.
    fn unnamed_data(&self, expr: ExprId) -> Option<&'u Image> {
        let ExprKind::Global(global) = self.unit[expr].kind else {
            return None;
        };
        match &self.unit[global].definition {
            Definition::Data(image) if self.unit[global].name.is_none() => Some(image),
            _ => None,
        }
    }

    /// The value and the type of an object that cannot change.
    fn known_data(&self, base: Base) -> Option<(&'u Image, Type)> {
        let lenient = self.reads == Reads::Const;
        match base {
            Base::Local(local) if lenient || self.unit[local].is_constexpr => {
                Some((self.unit[local].known.as_deref()?, self.unit[local].ty))
            }
            Base::Global(global) => {
                let global = &self.unit[global];
                let element = self.unit.types.innermost_element(global.ty);
                let is_fixed =
                    element.is_const() && !element.is_volatile() && !global.properties.weak;
                match &global.definition {
                    Definition::Data(image) if global.is_constexpr || lenient && is_fixed => {
                        Some((image, global.ty))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
