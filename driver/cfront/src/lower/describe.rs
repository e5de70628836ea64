//! Describes types and static objects for debuggers.
//!
//! A type gets its number when it is first asked for and its description later, from a list, so
//! that neither cycles nor long chains of structures need recursion.

use burg_ir::debug::{
    DebugInfo, Declaration, Encoding, Member, Modifier, Place, Role, SourceType, TypeIndex,
    Variable,
};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::constant::Constant;
use crate::source::Location;
use crate::token::Name;
use crate::tree::{Definition, GlobalId, Linkage, LocalId, TypedefId};
use crate::types::{Field, IntKind, Kind, Length, Qualifiers, Type};

/// A type as a declaration spells it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Spelled {
    ty: Type,
    /// Names `ty`, or a type that it is derived from.
    typedef: Option<TypedefId>,
    /// Its variable lengths belong to a prototype, and so are never computed.
    in_prototype: bool,
}

impl Spelled {
    pub fn new(ty: Type, typedef: Option<TypedefId>) -> Self {
        Self {
            ty,
            typedef,
            in_prototype: false,
        }
    }
}

#[derive(Default)]
pub(super) struct Descriptions {
    info: DebugInfo,
    known: FxHashMap<Spelled, TypeIndex>,
    pending: Vec<(Spelled, TypeIndex)>,
    /// The arrays of variable length whose counts no function has claimed yet.
    pub counts: Vec<(TypeIndex, LocalId)>,
}

const QUALIFIERS: [(Qualifiers, Modifier); 4] = [
    (Qualifiers::CONST, Modifier::Const),
    (Qualifiers::VOLATILE, Modifier::Volatile),
    (Qualifiers::RESTRICT, Modifier::Restrict),
    (Qualifiers::ATOMIC, Modifier::Atomic),
];

impl Lowering<'_> {
    pub(super) fn declaration(
        &mut self,
        name: Option<Name>,
        ty: Spelled,
        at: Location,
    ) -> Declaration {
        Declaration::new(self.text(name), self.type_index(ty), self.loc(at))
    }

    /// Has the static objects defined that only a debugger would look at.
    pub(super) fn keep_unused_objects(&mut self) {
        let unit = self.unit;
        let statics = unit.global_ids();
        for global in statics.filter(|&global| unit[global].linkage == Linkage::Internal) {
            let is_constant = unit.types.innermost_element(unit[global].ty).is_const();
            if self.options.debug_locals || (self.options.keep_constants && is_constant) {
                self.keep_object(global);
            }
        }
    }

    /// An object that holds addresses is left out, since what it names might not link.
    pub(super) fn keep_object(&mut self, id: GlobalId) {
        let global = &self.unit[id];
        let is_address =
            |value: &_| matches!(value, Constant::Address(..) | Constant::Distance(..));
        let is_harmless = match &global.definition {
            Definition::Tentative => true,
            Definition::Data(data) => !data.iter().any(|datum| is_address(&datum.value)),
            _ => false,
        };
        if is_harmless && !self.cx.sources.is_in_system_header(global.at) {
            let symbol = self.symbol(id);
            self.module[symbol].used = true;
        }
    }

    pub(super) fn static_variable(&mut self, id: GlobalId) -> Variable {
        let global = &self.unit[id];
        let ty = Spelled::new(global.ty, global.typedef);
        let place = self.symbols[usize::from(id)].map_or(Place::Unknown, Place::Symbol);
        Variable::new(
            self.declaration(global.name, ty, global.at),
            Role::Plain,
            place,
        )
    }

    /// Completes the description, after all functions.
    pub(super) fn describe_unit(&mut self) {
        if !self.options.debug_info {
            return;
        }
        let unit = self.unit;
        for id in unit.global_ids() {
            let is_object = !unit.types.is_function(unit[id].ty);
            let is_named = self.symbols[usize::from(id)].is_some();
            if is_object && is_named && unit[id].linkage != Linkage::None {
                let variable = self.static_variable(id);
                self.descriptions.info.globals.push(variable);
            }
        }
        for &(ty, typedef) in &unit.outline.types {
            self.type_index(Spelled::new(ty, typedef));
        }
        self.describe_pending_types();
        self.module.debug = Some(std::mem::take(&mut self.descriptions.info));
    }

    pub(super) fn describe_pending_types(&mut self) {
        while let Some((spelled, index)) = self.descriptions.pending.pop() {
            self.descriptions.info.types[index as usize] = self.source_type(spelled, index);
        }
    }

    fn text(&self, name: Option<Name>) -> String {
        name.map_or(String::new(), |name| self.cx.names.text(name).into())
    }

    fn type_index(&mut self, mut spelled: Spelled) -> TypeIndex {
        let types = &self.unit.types;
        spelled.in_prototype &= types.is_variably_modified(spelled.ty);
        // Otherwise a structure would be described once for each typedef that does not apply.
        let is_derived = matches!(
            types.kind(spelled.ty),
            Kind::Pointer(_) | Kind::Array(..) | Kind::Function(_)
        );
        if !is_derived && self.naming_typedef(spelled).is_none() {
            spelled.typedef = None;
        }
        let Descriptions {
            info,
            known,
            pending,
            ..
        } = &mut self.descriptions;
        *known.entry(spelled).or_insert_with(|| {
            let index = info.types.len() as TypeIndex;
            info.types.push(SourceType::Void);
            pending.push((spelled, index));
            index
        })
    }

    /// The typedef, if it names this very type or this type with fewer qualifiers.
    fn naming_typedef(&self, spelled: Spelled) -> Option<TypedefId> {
        spelled.typedef.filter(|&id| {
            let (ty, named) = (spelled.ty, self.unit[id].ty);
            ty.unqualified() == named.unqualified() && ty.qualifiers().contains(named.qualifiers())
        })
    }

    fn source_type(&mut self, spelled: Spelled, index: TypeIndex) -> SourceType {
        let (unit, types, ty) = (self.unit, &self.unit.types, spelled.ty);
        let part = |ty| Spelled { ty, ..spelled };
        let named = self.naming_typedef(spelled).map(|id| &unit[id]);
        let implied = named.map_or(Qualifiers::NONE, |it| it.ty.qualifiers());
        let added = ty.qualifiers().without(implied);
        if let Some(&(qualifier, modifier)) = QUALIFIERS.iter().find(|it| added.contains(it.0)) {
            return SourceType::Modified(modifier, self.type_index(part(ty.without(qualifier))));
        }
        if let Some(named) = named {
            let typedef = named.typedef;
            let meaning = self.type_index(Spelled { typedef, ..spelled });
            return SourceType::Typedef(self.text(Some(named.name)), meaning);
        }
        let basic = |encoding| {
            SourceType::Basic(types.display(ty, &self.cx.names), encoding, types.size(ty))
        };
        match types.kind(ty) {
            Kind::Error | Kind::Void => SourceType::Void,
            Kind::Int(IntKind::Bool) => basic(Encoding::Boolean),
            Kind::Int(kind) => basic(
                match (kind.rank() == IntKind::Char.rank(), types.is_signed(ty)) {
                    (true, true) => Encoding::SignedChar,
                    (true, false) => Encoding::UnsignedChar,
                    (false, true) => Encoding::Signed,
                    (false, false) => Encoding::Unsigned,
                },
            ),
            Kind::Float(_) => basic(Encoding::Float),
            Kind::Complex(real) if types.is_float(real) => basic(Encoding::Complex),
            Kind::Complex(_) => basic(Encoding::ComplexInt),
            Kind::NullPtr => {
                SourceType::Modified(Modifier::Pointer, self.type_index(part(Type::VOID)))
            }
            Kind::Pointer(to) => SourceType::Modified(Modifier::Pointer, self.type_index(part(to))),
            Kind::Vector(element, count) => {
                SourceType::Array(self.type_index(part(element)), Some(count.into()))
            }
            Kind::Array(element, Length::Fixed(count)) => {
                SourceType::Array(self.type_index(part(element)), Some(count))
            }
            Kind::Array(element, length) => {
                if let (Length::Variable(count), false) = (length, spelled.in_prototype) {
                    self.descriptions.counts.push((index, count));
                }
                SourceType::Array(self.type_index(part(element)), None)
            }
            Kind::Function(_) => self.function_type(spelled),
            Kind::Record(id) => {
                let record = types.record(id);
                let (tag, size) = (
                    self.text(record.tag),
                    record.complete.then_some(record.size),
                );
                let members = record.fields.iter().map(|it| self.member(it)).collect();
                match record.is_union {
                    true => SourceType::Union(tag, size, members),
                    false => SourceType::Struct(tag, size, members),
                }
            }
            Kind::Enum(id) => {
                let details = types.enumeration(id);
                let base = Type::int(details.underlying.unwrap_or(IntKind::UInt));
                let base = self.type_index(Spelled::new(base, None));
                let spell = |&(name, value)| (self.text(Some(name)), value);
                let constants = details.constants.iter().map(spell).collect();
                SourceType::Enum(self.text(details.tag), base, constants)
            }
        }
    }

    fn function_type(&mut self, spelled: Spelled) -> SourceType {
        let types = &self.unit.types;
        let signature = types.signature(spelled.ty).expect("it is a function");
        let ty = signature.result;
        let result = self.type_index(Spelled { ty, ..spelled });
        if !signature.prototyped {
            return SourceType::OldFunction(result);
        }
        let describe = |&ty| {
            self.type_index(Spelled {
                in_prototype: true,
                ..Spelled::new(ty, None)
            })
        };
        let params = signature.parameters.iter().map(describe).collect();
        SourceType::Function(result, params, signature.variadic)
    }

    fn member(&mut self, field: &Field) -> Member {
        let ty = self.type_index(Spelled::new(field.ty, field.typedef));
        let mut member = Member::new(self.text(field.name), ty, field.offset);
        if let Some(bits) = field.bits {
            let range = self
                .unit
                .types
                .bit_range(field.offset, field.bits, field.ty);
            (member.offset, member.width) = (range.start as u64, Some(bits.width.into()));
        }
        member
    }
}
