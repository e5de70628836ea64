//! Subscripts, member access and `offsetof`.

use super::{Operator, Sema};
use crate::source::Location;
use crate::syntax::Designator;
use crate::token::Name;
use crate::tree::{BinaryOp, ExprId, ExprKind};
use crate::types::{Kind, Type};

impl Sema<'_> {
    pub fn subscript(&mut self, base: ExprId, index: ExprId, at: Location) -> ExprId {
        let base = match self.types().kind(self.ty(base)) {
            Kind::Vector(element, _) | Kind::Array(element, _) => {
                let element = self
                    .unit
                    .types
                    .qualified(element, self.ty(base).qualifiers());
                self.address_as(base, element)
            }
            _ => self.value(base),
        };
        let index = self.value(index);
        let is_pointer = |expr| self.types().pointee(self.ty(expr)).is_some();
        let (pointer, integer) = if is_pointer(index) {
            (index, base)
        } else {
            (base, index)
        };
        if !is_pointer(pointer) && !self.ty(integer).is_error() {
            return self.wrong_type(pointer, at, "only an array or a pointer can be subscripted");
        } else if !self.types().is_integer(self.ty(integer)) {
            return self.wrong_type(integer, at, "a subscript must be an integer");
        } else if self
            .types()
            .pointee(self.ty(pointer))
            .is_some_and(|it| self.types().is_function(it))
        {
            return self.invalid(at, "a pointer to a function cannot be subscripted");
        }
        let address = self.binary(Operator::Arithmetic(BinaryOp::Add), base, index, at);
        self.dereference(address, at)
    }

    pub fn member_access(
        &mut self,
        mut base: ExprId,
        name: Name,
        arrow: bool,
        at: Location,
    ) -> ExprId {
        if arrow {
            let pointer = self.value(base);
            if self.types().as_record(self.ty(pointer)).is_some() {
                self.error(
                    at,
                    format!(
                        "{} is not a pointer; use '.' to reach its members",
                        self.show(self.ty(pointer))
                    ),
                );
            } else if self.types().pointee(self.ty(pointer)).is_none() {
                return self.wrong_type(
                    pointer,
                    at,
                    "'->' needs a pointer to a structure or union",
                );
            } else {
                base = self.dereference(pointer, at);
            }
        }
        let ty = self.ty(base);
        match self.types().as_record(ty) {
            None if !arrow
                && self
                    .types()
                    .pointee(ty)
                    .is_some_and(|it| self.types().as_record(it).is_some()) =>
            {
                self.invalid(
                    at,
                    format!(
                        "{} is a pointer; use '->' to reach its members",
                        self.show(ty)
                    ),
                )
            }
            None => self.wrong_type(base, at, "only a structure or union has members"),
            Some(record) if !record.complete => self.invalid(
                at,
                format!("{} is incomplete, so it has no members", self.show(ty)),
            ),
            Some(record) if record.find(name).is_none() => self.invalid(
                at,
                format!(
                    "{} has no member named {}{}",
                    self.show(ty.unqualified()),
                    self.quote(name),
                    self.suggestion(name, record.names())
                ),
            ),
            Some(_) => self.select_member(base, name, at),
        }
    }

    /// Goes through any anonymous members to the one called `name`.
    fn select_member(&mut self, mut base: ExprId, name: Name, at: Location) -> ExprId {
        while let Some(record) = self.types().as_record(self.ty(base))
            && let Some(index) = record.find(name)
        {
            let field = record.fields[index];
            let inherited = self.target_qualifiers(self.ty(base));
            let ty = self.unit.types.qualified(field.ty, inherited);
            base = self.node(
                ExprKind::Member {
                    base,
                    offset: field.offset,
                    bits: field.bits,
                },
                ty,
                at,
            );
            if field.name.is_some() {
                break;
            }
        }
        base
    }

    /// Takes the address of the member in a record at address 0, so that an index may be variable.
    pub fn offset_of(&mut self, record: Type, path: &[Designator], at: Location) -> ExprId {
        let pointer = self.unit.types.pointer_to(record);
        let null = self.int(0, pointer, at);
        let mut member = self.dereference(null, at);
        for &step in path {
            member = match step {
                Designator::Field(name, at) => self.member_access(member, name, false, at),
                Designator::Index(index, None) if self.types().is_array(self.ty(member)) => {
                    self.subscript(member, index, at)
                }
                Designator::Index(..) => {
                    self.wrong_type(member, at, "'offsetof' takes one index, into an array")
                }
            };
        }
        let address = self.address_of(member, at);
        let offset = self.convert(address, self.types().size_type());
        self.fold(offset, crate::constant::Reads::Constexpr);
        offset
    }
}
