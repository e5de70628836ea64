//! Functions and objects with static storage: linkage (C17 6.2.2), the merging of declarations,
//! tentative definitions and the rules for `inline`.

use rustc_hash::FxHashMap;

use super::Sema;
use super::attribute::{NO_INIT, has};
use super::declarator::declared_alignment;
use super::scope::Symbol;
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Attribute, Declarator, Specifiers, Storage};
use crate::token::Name;
use crate::tree::{Definition, Global, GlobalId, Linkage};
use crate::types::{Kind, Length, Type};

impl Sema<'_> {
    /// Declares a function, or an object that is not automatic. `defines` says that an initializer
    /// or a body follows.
    pub(super) fn declare_global(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        ty: Type,
        defines: bool,
    ) -> GlobalId {
        let at = declarator.at;
        let name = declarator
            .name
            .expect("the parser demands a name in a declaration");
        let is_function = self.types().is_function(ty);
        let is_extern = specifiers.storage == Some(Storage::Extern);
        let is_static = specifiers.storage == Some(Storage::Static) || specifiers.constexpr;
        let id = if is_static && !is_function && !self.at_file_scope() {
            let id = self
                .unit
                .add_global(Global::new(Some(name), ty, at, Linkage::None));
            if let Some(function) = self
                .inline_definition()
                .filter(|_| !self.types().innermost_element(ty).is_const() && !specifiers.constexpr)
            {
                self.tolerate(
                    at,
                    format!(
                        "{} is a modifiable static object in the inline definition of {}",
                        self.quote(name),
                        self.quote(function)
                    ),
                );
            }
            self.bind_unique(name, Symbol::Global(id), at);
            id
        } else {
            let earlier = self.linked.get(&name).map(|&id| self.unit[id].linkage);
            let linkage = match earlier {
                _ if is_static => Linkage::Internal,
                Some(linkage) if is_extern || is_function => linkage,
                _ => Linkage::External,
            };
            self.link(name, ty, linkage, specifiers.thread_local, at)
        };
        if specifiers.for_function && self.cx.names.bytes(name) == b"main" {
            self.tolerate(at, "'main' cannot be 'inline' or '_Noreturn'");
        }
        let at_file_scope = self.at_file_scope();
        let gnu89 = self.has_gnu_inline();
        let visibility = self.pragmas.visibility.last().copied();
        let global = &mut self.unit[id];
        global.thread_local |= specifiers.thread_local;
        global.typedef = specifiers.typedef.or(global.typedef);
        global.is_constexpr |= specifiers.constexpr;
        global.align = global.align.max(declared_alignment(specifiers, declarator));
        global.properties.absorb(&specifiers.attributes);
        global.properties.absorb(&declarator.attributes);
        global.properties.visibility = global.properties.visibility.or(visibility);
        let is_register = specifiers.storage == Some(Storage::Register) && !is_function;
        if is_register {
            let name = declarator.asm_label.as_deref().unwrap_or_default();
            global.register = Some(name.trim_start_matches(['%', '$']).into());
        } else if let Some(symbol) = &declarator.asm_label {
            global.properties.symbol = Some(symbol.as_str().into());
        }
        if is_function {
            global.is_inline |= specifiers.inline;
            if gnu89 || global.properties.gnu_inline {
                // Only `extern inline` withholds the external definition.
                if defines {
                    global.provides_external =
                        !(specifiers.inline && is_extern) || global.was_plain_inline;
                }
                global.provides_external |= specifiers.inline && !is_extern;
                global.was_plain_inline |= specifiers.inline && !is_extern;
            } else if at_file_scope {
                global.provides_external |= !specifiers.inline || is_extern;
            }
        } else if !is_extern
            && !is_register
            && matches!(global.definition, Definition::None)
            && global.properties.alias.is_none()
            && !global.properties.weak_reference
        {
            global.definition = Definition::Tentative;
        }
        if specifiers
            .attributes
            .iter()
            .chain(&declarator.attributes)
            .any(|it| matches!(it.0, Attribute::Cleanup(_)))
        {
            self.error(at, "'cleanup' applies only to an automatic variable");
        } else if is_static && has(&specifiers.attributes, &Attribute::Weak) {
            self.error(at, "a weak symbol cannot be 'static'");
        } else if is_register && declarator.asm_label.is_none() {
            self.error(
                at,
                "a register variable at file scope must name its register with 'asm'",
            );
        }
        self.check_space(id, at);
        self.check_firmware_attributes(id, defines, at);
        id
    }

    fn check_firmware_attributes(&mut self, id: GlobalId, defines: bool, at: Location) {
        let Global { ty, properties, .. } = &self.unit[id];
        let (types, is_handler) = (self.types(), properties.handler.is_some());
        let is_no_init = properties.section.as_deref() == Some(NO_INIT);
        let fault = match types.signature(*ty) {
            Some(_) if is_no_init => "'noinit' applies only to an object",
            Some(it) if is_handler && !(it.parameters.is_empty() && types.is_void(it.result)) => {
                "an interrupt handler has no parameters and returns 'void'"
            }
            None if is_handler || properties.naked => {
                "'interrupt', 'signal' and 'naked' apply only to a function"
            }
            None if is_no_init && defines => "a 'noinit' object cannot have an initializer",
            None if is_no_init && types.innermost_element(*ty).is_const() => {
                "a 'noinit' object cannot be 'const'"
            }
            _ => return,
        };
        self.error(at, fault);
    }

    /// Finds or makes the one entity that has this name and linkage.
    fn link(
        &mut self,
        name: Name,
        ty: Type,
        linkage: Linkage,
        thread_local: bool,
        at: Location,
    ) -> GlobalId {
        let id = match self.linked.get(&name) {
            Some(&id) => {
                self.merge(id, ty, linkage, thread_local, at);
                id
            }
            None => {
                let id = self
                    .unit
                    .add_global(Global::new(Some(name), ty, at, linkage));
                self.linked.insert(name, id);
                id
            }
        };
        match self
            .scopes
            .in_innermost(name)
            .map(|binding| binding.meaning)
        {
            Some(Symbol::Global(bound)) if bound == id => {}
            Some(Symbol::Global(bound)) if self.unit[bound].is_implicit => {
                self.scopes.bind(name, Symbol::Global(id), at)
            }
            _ => self.bind_unique(name, Symbol::Global(id), at),
        }
        id
    }

    fn merge(
        &mut self,
        id: GlobalId,
        ty: Type,
        linkage: Linkage,
        thread_local: bool,
        at: Location,
    ) {
        let (earlier, types) = (&self.unit[id], self.types());
        let (name, old, place) = (earlier.name, earlier.ty, earlier.at);
        let returns_void = types
            .signature(ty)
            .is_some_and(|it| types.is_void(it.result));
        if !types.compatible(old, ty) {
            let message = format!(
                "conflicting types for {}: {} and, earlier, {}",
                self.quote(name),
                self.show(ty),
                self.show(old)
            );
            if earlier.is_implicit && returns_void {
                self.tolerate(at, message);
            } else {
                self.clash(at, message, place);
            }
            self.unit[id].ty = ty;
        } else {
            if linkage != earlier.linkage && !earlier.is_replaceable_inline() {
                let (now, before) = if linkage == Linkage::Internal {
                    ("static", "non-static")
                } else {
                    ("non-static", "static")
                };
                self.clash(
                    at,
                    format!(
                        "a {now} declaration of {} follows a {before} one",
                        self.quote(name)
                    ),
                    place,
                );
            } else if thread_local != earlier.thread_local {
                self.clash(
                    at,
                    format!(
                        "only some declarations of {} are thread-local",
                        self.quote(name)
                    ),
                    place,
                );
            }
            self.unit[id].ty = self.unit.types.composite(old, ty);
        }
        self.unit[id].linkage = linkage;
        self.unit[id].is_implicit = false;
    }

    /// The function being defined, if this is its inline definition in the sense of C17 6.7.4.
    pub(super) fn inline_definition(&self) -> Option<Name> {
        let function = &self.unit[self.function.as_ref()?.global];
        function.name.filter(|_| {
            function.is_replaceable_inline()
                && !function.properties.gnu_inline
                && !self.has_gnu_inline()
        })
    }

    pub(super) fn has_gnu_inline(&self) -> bool {
        self.options.gnu89_inline || self.standard() == Standard::C89
    }

    /// At the end of the unit, tentative definitions become real.
    pub(super) fn complete_globals(&mut self) {
        for id in self.unit.global_ids() {
            let Global {
                name,
                ty,
                at,
                linkage,
                ..
            } = self.unit[id];
            if !matches!(self.unit[id].definition, Definition::Tentative)
                || linkage == Linkage::None
            {
                continue;
            }
            if let Kind::Array(element, Length::Unknown) = self.types().kind(ty) {
                self.tolerate(
                    at,
                    format!(
                        "the array {} is assumed to have one element",
                        self.quote(name)
                    ),
                );
                self.unit[id].ty = self.unit.types.array_of(element, Length::Fixed(1));
            } else {
                self.check_object_type(name, ty, at);
            }
        }
    }

    /// Follows aliases and asm labels, which name symbols and not declarations.
    pub(super) fn resolve_symbols(&mut self) {
        let renames = |global: &Global| {
            global.properties.symbol.is_some() || global.properties.alias.is_some()
        };
        let is_defined = |global: &Global| {
            global.properties.alias.is_some()
                || !matches!(global.definition, Definition::None) && !global.is_replaceable_inline()
        };
        let renamed: Vec<GlobalId> = self
            .unit
            .global_ids()
            .filter(|&id| renames(&self.unit[id]))
            .collect();
        let mut definitions: FxHashMap<Name, GlobalId> = (self.linked.iter())
            .filter(|&(_, &id)| {
                is_defined(&self.unit[id]) && self.unit[id].properties.symbol.is_none()
            })
            .map(|(&name, &id)| (name, id))
            .collect();
        for &id in &renamed {
            let Some(symbol) = self.unit[id]
                .properties
                .symbol
                .as_ref()
                .map(|it| self.cx.names.intern(it))
            else {
                continue;
            };
            if is_defined(&self.unit[id])
                && let Some(earlier) = definitions.insert(symbol, id)
            {
                self.clash(
                    self.unit[id].at,
                    format!("the symbol {} is defined twice", self.quote(symbol)),
                    self.unit[earlier].at,
                );
            }
        }
        for &id in &renamed {
            let Global {
                name,
                at,
                ref properties,
                ..
            } = self.unit[id];
            let is_alias = properties.alias.is_some();
            let Some(symbol) = properties
                .alias
                .as_ref()
                .or(properties.symbol.as_ref())
                .map(|it| self.cx.names.intern(it))
            else {
                continue;
            };
            match definitions
                .get(&symbol)
                .copied()
                .filter(|&target| target != id)
            {
                _ if is_alias && !matches!(self.unit[id].definition, Definition::None) => {
                    self.error(
                        at,
                        format!("{} is both defined and an alias", self.quote(name)),
                    );
                }
                Some(target)
                    if is_alias && self.unit[target].thread_local != self.unit[id].thread_local =>
                {
                    self.error(
                        at,
                        format!(
                            "only one of the alias {} and its target is thread-local",
                            self.quote(name)
                        ),
                    );
                }
                Some(target) if is_alias && !self.is_alias_of(target, id) => {
                    self.unit[target].first_use.get_or_insert(at);
                    self.unit[id].definition = Definition::Alias(target);
                }
                _ if is_alias => self.error(
                    at,
                    format!(
                        "{} is an alias of {}, which is not defined here",
                        self.quote(name),
                        self.quote(symbol)
                    ),
                ),
                // What is reached only under another name must still be defined.
                Some(target) => {
                    self.unit[target].properties.used |=
                        self.unit[target].linkage != Linkage::External
                }
                None => {}
            }
        }
    }

    fn is_alias_of(&self, alias: GlobalId, target: GlobalId) -> bool {
        let next = |&id: &GlobalId| match self.unit[id].definition {
            Definition::Alias(next) => Some(next),
            _ => None,
        };
        std::iter::successors(Some(alias), next).any(|id| id == target)
    }
}

impl Global {
    /// Whether this is GNU C's `extern inline`, which a real definition may follow.
    pub(super) fn is_replaceable_inline(&self) -> bool {
        self.is_inline && !self.provides_external && self.linkage == Linkage::External
    }
}
