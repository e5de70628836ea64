//! Enumerations. As in GCC, the underlying type is `unsigned int` unless a value is negative or
//! needs more bits, and a value that does not fit `int` has the enumeration's own type.

use super::Sema;
use super::attribute::has;
use super::scope::Symbol;
use crate::source::Location;
use crate::syntax::{Attribute, Attributes};
use crate::token::Name;
use crate::tree::{ExprId, Wide};
use crate::types::{IntKind, Kind, Type};

/// An enumeration whose list is being read.
pub(crate) struct Enumerators {
    ty: Type,
    next: i128,
    least: i128,
    greatest: i128,
    /// Those that do not fit `int`, whose type is settled at the closing brace.
    wide: Vec<(Name, i128, Location)>,
}

impl Enumerators {
    pub fn new(ty: Type) -> Self {
        Self {
            ty,
            next: 0,
            least: 0,
            greatest: 0,
            wide: Vec::new(),
        }
    }
}

impl Sema<'_> {
    /// `enum e : underlying`.
    pub fn fix_underlying_type(&mut self, ty: Type, underlying: Type, at: Location) {
        match (self.types().kind(ty), self.types().kind(underlying)) {
            (Kind::Enum(id), Kind::Int(kind)) => {
                if self
                    .unit
                    .types
                    .enumeration_mut(id)
                    .underlying
                    .replace(kind)
                    .is_some_and(|earlier| earlier != kind)
                {
                    self.error(
                        at,
                        format!("{} already has another underlying type", self.show(ty)),
                    );
                }
            }
            (_, Kind::Error) => {}
            _ => self.error(
                at,
                format!("{} cannot underlie an enumeration", self.show(underlying)),
            ),
        }
    }

    fn holds(&self, ty: Type, value: i128) -> bool {
        self.types().wrap(value, ty) == value
            && (value >= 0 || self.types().is_signed(ty))
            && (value <= 1 || !self.types().is_bool(ty))
    }

    pub fn enumerator(
        &mut self,
        list: &mut Enumerators,
        name: Name,
        written: Option<ExprId>,
        at: Location,
    ) {
        let given = written.and_then(|expr| self.integer_constant(expr));
        let value = given.unwrap_or(list.next);
        let is_fixed = self.types().is_complete(list.ty);
        let widest = Type::int(if value < 0 {
            IntKind::LongLong
        } else {
            IntKind::ULongLong
        });
        let ty = match written {
            _ if is_fixed => list.ty,
            _ if self.holds(Type::INT, value) => Type::INT,
            Some(expr) if given.is_some() => self.types().promoted(self.ty(expr)),
            _ => widest,
        };
        if !self.holds(ty, value) || !self.holds(widest, value) {
            self.error(
                at,
                format!("the value of {} is out of range", self.quote(name)),
            );
        } else if !is_fixed && ty != Type::INT {
            self.extension(at, "an enumerator outside the range of 'int'");
            list.wide.push((name, value, at));
        }
        self.outline_enumerator(list.ty, name, value, at);
        (list.next, list.least, list.greatest) = (
            value.saturating_add(1),
            list.least.min(value),
            list.greatest.max(value),
        );
        self.bind_unique(
            name,
            Symbol::Enumerator(Wide::new(self.types().wrap(value, ty)), ty),
            at,
        );
    }

    pub fn define_enum(&mut self, list: Enumerators, attributes: &Attributes, at: Location) {
        use IntKind::{Int, Long, LongLong, SChar, Short};
        let Kind::Enum(id) = self.types().kind(list.ty) else {
            return;
        };
        if self.types().is_complete(list.ty) {
            return;
        }
        let candidates = match self.options.short_enums || has(attributes, &Attribute::Packed) {
            true => &[SChar, Short, Int, Long, LongLong][..],
            false => &[Int, Long, LongLong],
        };
        let found = candidates
            .iter()
            .map(|&kind| {
                Type::int(if list.least < 0 {
                    kind
                } else {
                    kind.unsigned()
                })
            })
            .find(|&ty| self.holds(ty, list.least) && self.holds(ty, list.greatest));
        if found.is_none() {
            self.tolerate(
                at,
                "no integer type holds all the values of the enumeration",
            );
        }
        let underlying = self.reshaped(found.unwrap_or(Type::int(LongLong)), attributes);
        self.unit.types.enumeration_mut(id).underlying = self.types().int_kind(underlying);
        for (name, value, at) in list.wide {
            self.scopes.bind(
                name,
                Symbol::Enumerator(Wide::new(self.types().wrap(value, list.ty)), list.ty),
                at,
            );
        }
    }
}
