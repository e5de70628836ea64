//! The "current object" of C17 6.7.9: which part of an aggregate the next value of a list is for.

use crate::types::{BitField, Kind, Length, Type, Types};

#[derive(Clone, Copy)]
pub(super) struct Subobject {
    pub ty: Type,
    pub offset: u64,
    pub bits: Option<BitField>,
}

/// An aggregate that is being filled, and which of its parts comes next.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub object: Subobject,
    pub index: u64,
}

impl Level {
    /// The type of an array's elements, and how many it can have.
    pub fn array(&self, types: &Types) -> Option<(Type, u64)> {
        match types.kind(self.object.ty) {
            Kind::Array(element, Length::Fixed(count)) => Some((element, count)),
            Kind::Array(element, _) => Some((
                element,
                types.model.max_object_size() / types.size(element).max(1),
            )),
            _ => None,
        }
    }

    pub fn current(&self, types: &Types) -> Option<Subobject> {
        let (element, count) = match types.kind(self.object.ty) {
            Kind::Record(id) => {
                let field = types
                    .record(id)
                    .fields
                    .get(usize::try_from(self.index).ok()?)?;
                return Some(Subobject {
                    ty: field.ty,
                    offset: self.object.offset + field.offset,
                    bits: field.bits,
                });
            }
            Kind::Array(..) => self.array(types)?,
            Kind::Vector(element, count) => (element, count.into()),
            _ => return (self.index == 0).then_some(self.object),
        };
        let offset = || {
            self.object
                .offset
                .saturating_add(self.index * types.size(element))
        };
        (self.index < count).then(|| Subobject {
            ty: element,
            offset: offset(),
            bits: None,
        })
    }

    pub fn advance(&mut self, types: &Types) {
        let is_union = types
            .as_record(self.object.ty)
            .is_some_and(|record| record.is_union);
        self.index = if is_union { u64::MAX } else { self.index + 1 };
    }
}

/// The place that a list in braces has reached.
pub(super) struct Cursor {
    /// The list's own object first, then the parts of it that have been entered.
    pub levels: Vec<Level>,
    /// How many parts of that object have been reached.
    pub length: u64,
}

impl Cursor {
    pub fn new(object: Subobject) -> Self {
        Self {
            levels: vec![Level { object, index: 0 }],
            length: 0,
        }
    }

    pub fn advance(&mut self, types: &Types) {
        self.length = self.length.max(self.levels[0].index.saturating_add(1));
        if let Some(level) = self.levels.last_mut() {
            level.advance(types);
        }
    }
}
