//! Tags, and the members of structures and unions.

use rustc_hash::FxHashMap;

use super::Sema;
use super::attribute::{has, requested_alignment};
use super::declarator::declared_alignment;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Attribute, Attributes, Declarator, Specifiers};
use crate::token::Name;
use crate::tree::ExprId;
use crate::types::{Kind, Member, Packing, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TagKind {
    Struct,
    Union,
    Enum,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TagUse {
    /// `struct s { … }`
    Definition,
    /// `struct s;`
    Declaration,
    Reference,
}

/// The members of a record so far.
#[derive(Default)]
pub(crate) struct Members {
    list: Vec<Member>,
    places: Vec<Location>,
    names: FxHashMap<Name, Location>,
}

impl Sema<'_> {
    /// The type that a tag names (C17 6.7.2.3), which may be a new one.
    pub fn tag(&mut self, kind: TagKind, tag: Option<Name>, usage: TagUse, at: Location) -> Type {
        let visible = tag.and_then(|tag| self.scopes.tags.get(tag));
        if let Some(earlier) =
            visible.filter(|it| usage == TagUse::Reference || it.depth == self.scopes.depth)
        {
            let (earlier_kind, defined) = match self.types().kind(earlier.meaning) {
                Kind::Record(id) => {
                    let record = self.types().record(id);
                    (
                        if record.is_union {
                            TagKind::Union
                        } else {
                            TagKind::Struct
                        },
                        record.complete || record.being_defined,
                    )
                }
                Kind::Enum(id) => (TagKind::Enum, self.types().enumeration(id).defined),
                _ => unreachable!("only records and enumerations have tags"),
            };
            if earlier_kind != kind {
                self.clash(
                    at,
                    format!(
                        "{} is a different kind of tag: {}",
                        self.quote(tag),
                        self.show(earlier.meaning)
                    ),
                    earlier.at,
                );
            } else if defined && usage == TagUse::Definition {
                self.clash(
                    at,
                    format!("redefinition of {}", self.show(earlier.meaning)),
                    earlier.at,
                );
            } else {
                return self.opened(earlier.meaning, usage);
            }
        }
        let ty = match kind {
            TagKind::Enum => self.unit.types.new_enum(tag),
            _ => self.unit.types.new_record(tag, kind == TagKind::Union),
        };
        if kind == TagKind::Enum && usage == TagUse::Reference {
            self.extension(at, "a reference to an enumeration before its definition");
        }
        if let Some(tag) = tag {
            self.scopes.tags.bind(tag, ty, at, self.scopes.depth);
        }
        self.opened(ty, usage)
    }

    fn opened(&mut self, ty: Type, usage: TagUse) -> Type {
        match (usage, self.types().kind(ty)) {
            (TagUse::Definition, Kind::Record(id)) => {
                self.unit.types.record_mut(id).being_defined = true
            }
            (TagUse::Definition, Kind::Enum(id)) => {
                self.unit.types.enumeration_mut(id).defined = true
            }
            _ => {}
        }
        ty
    }

    pub fn member(
        &mut self,
        members: &mut Members,
        specifiers: &Specifiers,
        declarator: &Declarator,
        width: Option<ExprId>,
    ) {
        let (name, at) = (declarator.name, declarator.at);
        self.forbid_storage(specifiers, "a member");
        let mut ty = self.declared_type(specifiers, declarator).ty;
        self.forbid_flash(ty, "a member", at);
        let types = self.types();
        if types.is_variably_modified(ty) {
            self.error(at, "a member of variable length is not supported");
            ty = Type::ERROR;
        } else if types.is_function(ty) {
            self.error(
                at,
                format!("the member {} cannot be a function", self.quote(name)),
            );
            ty = Type::ERROR;
        } else if !types.is_open_array(ty) && !self.check_object_type(name, ty, at) {
            ty = Type::ERROR;
        } else if specifiers
            .alignas
            .is_some_and(|it| width.is_some() || it > 0 && it < self.types().align(ty))
        {
            self.error(
                at,
                "'_Alignas' cannot apply to a bit-field or lower an alignment",
            );
        }
        let packed = has(&specifiers.attributes, &Attribute::Packed)
            || has(&declarator.attributes, &Attribute::Packed);
        let width = width.and_then(|width| self.bit_field_width(name, ty, width, at));
        if let Some(name) = name {
            self.claim_member_name(members, name, at);
        }
        members.list.push(Member {
            name,
            ty,
            typedef: specifiers.typedef,
            width,
            align: declared_alignment(specifiers, declarator),
            packed,
        });
        members.places.push(at);
    }

    fn bit_field_width(
        &mut self,
        name: Option<Name>,
        ty: Type,
        width: ExprId,
        at: Location,
    ) -> Option<u32> {
        let width = self.integer_constant(width)?;
        let most = if self.types().is_bool(ty) {
            1
        } else {
            self.types().bits(ty)
        };
        let problem = if ty.is_error() {
            return None;
        } else if !self.types().is_integer(ty) || ty.is_atomic() {
            format!("a bit-field cannot have type {}", self.show(ty))
        } else if !(0..=most.into()).contains(&width) {
            format!("the width of the bit-field must be from 0 to {most}")
        } else if width == 0 && name.is_some() {
            "a bit-field of width zero cannot have a name".into()
        } else {
            return Some(width as u32);
        };
        self.error(at, problem);
        None
    }

    fn claim_member_name(&mut self, members: &mut Members, name: Name, at: Location) {
        if let Some(earlier) = members.names.insert(name, at) {
            self.clash(
                at,
                format!("duplicate member {}", self.quote(name)),
                earlier,
            );
        }
    }

    /// A member declaration without a declarator.
    pub fn anonymous_member(&mut self, members: &mut Members, specifiers: &Specifiers) {
        let at = specifiers.at;
        let Some(record) = self
            .types()
            .as_record(specifiers.ty)
            .filter(|_| specifiers.anonymous_record)
        else {
            return self.tolerate(at, "the declaration declares no member");
        };
        let names: Vec<_> = record.names().collect();
        self.since(Standard::C11, at, "an anonymous structure or union");
        if !self.reserve(names.len(), at) {
            return;
        }
        for name in names {
            self.claim_member_name(members, name, at);
        }
        self.member(members, specifiers, &Declarator::empty(at), None);
    }

    pub fn define_record(
        &mut self,
        ty: Type,
        mut members: Members,
        attributes: &Attributes,
        at: Location,
    ) {
        let Kind::Record(id) = self.types().kind(ty) else {
            return;
        };
        let is_union = self.types().record(id).is_union;
        let count = members.list.len();
        for (index, (member, &at)) in members.list.iter_mut().zip(&members.places).enumerate() {
            if self.types().is_open_array(member.ty)
                && (is_union || index + 1 < count || members.names.len() < 2)
            {
                self.error(
                    at,
                    "a flexible array member must come last in a structure, after a named member",
                );
            }
            if self.types().is_open_array(member.ty) {
                self.since(Standard::C99, at, "a flexible array member");
            }
            if !is_union && self.types().is_flexible(member.ty) {
                self.extension(at, "a member that has a flexible array member");
            }
            member.ty = self.within_depth_limit(member.ty, at);
        }
        if members.names.is_empty() {
            self.extension(at, "a structure or union without named members");
        }
        let packing = Packing {
            packed: has(attributes, &Attribute::Packed),
            limit: Some(self.pragmas.pack).filter(|&limit| limit > 0),
            align: requested_alignment(attributes),
        };
        self.unit.types.lay_out(id, &members.list, packing);
        let largest = self.types().model.max_object_size();
        let record = self.unit.types.record_mut(id);
        record.transparent = is_union && has(attributes, &Attribute::TransparentUnion);
        record.may_alias = has(attributes, &Attribute::MayAlias);
        if record.size > largest {
            self.unit.types.lay_out(id, &[], packing);
            self.error(at, format!("{} is too large", self.show(ty)));
        }
    }
}
