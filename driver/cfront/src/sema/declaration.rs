//! Declarations of typedefs and of the objects of a block, and what all declarations share.

use super::Sema;
use super::attribute::{ATTRIBUTES, has};
use super::declarator::{declared_alignment, may_be_unused};
use super::initializer::{Demand, Initializer};
use super::scope::Symbol;
use crate::constant::{self, Folding, Reads, Refusal};
use crate::limits::MAX_NODES;
use crate::source::Location;
use crate::syntax::{Attribute, Declarator, Specifiers, Storage, TypeName};
use crate::token::Name;
use crate::tree::{Definition, Exit, ExprId, GlobalId, Local, LocalId, Stmt, TypedefId};
use crate::types::{Qualifiers, Type};

/// A declaration that waits for its initializer.
pub(crate) enum Declared {
    /// There is no object to initialize.
    Nothing(Location),
    Local(LocalId, Option<Name>),
    Global(GlobalId, Location),
}

impl Sema<'_> {
    pub fn begin_declaration(&mut self, specifiers: &Specifiers) {
        self.evaluate_now(specifiers.prelude);
    }

    fn evaluate_now(&mut self, prelude: Option<ExprId>) {
        if let Some(prelude) = prelude {
            self.emit(Stmt::Expr(prelude));
        }
    }

    pub fn empty_declaration(&mut self, specifiers: &Specifiers) {
        if specifiers.for_function {
            self.error(specifiers.at, "a function specifier needs a function");
        } else if !specifiers.declares_tag
            && !specifiers.ty.is_error()
            && (!specifiers.implicit_int || specifiers.storage.is_some())
        {
            self.tolerate(specifiers.at, "the declaration declares nothing");
        }
    }

    pub fn static_assertion(&mut self, condition: ExprId, message: Option<String>, at: Location) {
        if self.integer_constant(condition) == Some(0) {
            self.error(
                at,
                format!(
                    "static assertion failed{}",
                    message.map_or(String::new(), |it| format!(": {it}"))
                ),
            );
        }
    }

    /// Binds a name that has no linkage, and so may be declared only once in a scope.
    pub(super) fn bind_unique(&mut self, name: Name, symbol: Symbol, at: Location) {
        match self.scopes.in_innermost(name) {
            Some(earlier) if !matches!(earlier.meaning, Symbol::Local(it) if self.unit[it].ty.is_error()) =>
            {
                self.clash(
                    at,
                    format!("redeclaration of {}", self.quote(name)),
                    earlier.at,
                );
            }
            _ => {}
        }
        self.scopes.bind(name, symbol, at);
    }

    pub fn declare(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        initialized: bool,
    ) -> Declared {
        let TypeName { ty, prelude } = self.declared_type(specifiers, declarator);
        self.evaluate_now(prelude);
        if declarator
            .parameters()
            .is_some_and(|it| !it.names.is_empty())
        {
            self.tolerate(
                declarator.at,
                "parameter names without types belong only in a definition",
            );
        }
        self.declare_typed(specifiers, declarator, ty, initialized)
    }

    /// `auto x = value` and `__auto_type`.
    pub fn declare_inferred(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        value: ExprId,
    ) {
        if !declarator.derivations.is_empty() {
            self.error(
                declarator.at,
                "a declaration whose type is inferred needs a plain identifier",
            );
        }
        let value = self.value(value);
        let ty = self.type_of(value).ty;
        let ty = self.unit.types.qualified(ty, specifiers.ty.qualifiers());
        let declared = self.declare_typed(specifiers, declarator, ty, true);
        let mut initializer = self.begin_initializer(&declared, false);
        self.fill(&mut initializer).value(&[], value, true);
        self.finish_declaration(declared, Some(initializer));
    }

    fn declare_typed(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        mut ty: Type,
        initialized: bool,
    ) -> Declared {
        let at = declarator.at;
        let name = declarator
            .name
            .expect("the parser demands a name in a declaration");
        let is_function = self.types().is_function(ty);
        self.check_specifiers(specifiers, ty, initialized, at);
        if specifiers.constexpr {
            ty = self.unit.types.qualified(ty, Qualifiers::CONST);
        }
        if self.types().is_variably_modified(ty) {
            let has_linkage =
                self.at_file_scope() || is_function || specifiers.storage == Some(Storage::Extern);
            if has_linkage
                || specifiers.storage == Some(Storage::Static) && self.types().has_variable_size(ty)
            {
                self.error(
                    at,
                    format!("{} cannot have a variable length here", self.quote(name)),
                );
                ty = Type::ERROR;
            } else {
                self.push_guard(Exit::Nothing, at);
            }
        }
        match specifiers.storage {
            Some(Storage::Typedef) => {
                if has(&specifiers.attributes, &Attribute::Packed)
                    || has(&declarator.attributes, &Attribute::Packed)
                {
                    self.warn(
                        ATTRIBUTES,
                        at,
                        "'packed' has no effect on a typedef; put it after the closing brace",
                    );
                }
                if has(&specifiers.attributes, &Attribute::Progmem)
                    || has(&declarator.attributes, &Attribute::Progmem)
                {
                    self.error(at, "'progmem' applies to an object, and not to a type");
                }
                let ty = self.with_type_attributes(ty, specifiers, declarator);
                let id = self.outline_typedef(name, ty, specifiers.typedef, at);
                self.declare_typedef(name, ty, id, at);
                Declared::Nothing(at)
            }
            None | Some(Storage::Auto | Storage::Register)
                if !is_function && !self.at_file_scope() =>
            {
                self.declare_local(specifiers, declarator, name, ty, initialized)
            }
            _ => {
                let global = self.declare_global(specifiers, declarator, ty, initialized);
                if is_function {
                    Declared::Nothing(at)
                } else {
                    Declared::Global(global, at)
                }
            }
        }
    }

    pub(super) fn check_specifiers(
        &mut self,
        specifiers: &Specifiers,
        ty: Type,
        initialized: bool,
        at: Location,
    ) {
        use Storage::{Auto, Extern, Register, Static, Typedef};
        let (storage, types) = (specifiers.storage, self.types());
        let is_function = types.is_function(ty);
        let is_object = !is_function && storage != Some(Typedef);
        let lasts = matches!(storage, Some(Static | Extern)) || self.at_file_scope();
        let problem = match storage {
            _ if ty.is_error() => return,
            Some(Register) if self.at_file_scope() && is_object && initialized => {
                "a register variable at file scope cannot have an initializer"
            }
            Some(Register) if self.at_file_scope() && is_object && !specifiers.constexpr => return,
            Some(Auto | Register) if self.at_file_scope() || is_function => {
                "invalid storage class for this declaration"
            }
            Some(Static) if is_function && !self.at_file_scope() => {
                "a function declared in a block cannot be 'static'"
            }
            Some(Extern) if initialized && !self.at_file_scope() => {
                "an 'extern' declaration in a block cannot have an initializer"
            }
            _ if specifiers.thread_local && !(is_object && lasts) => {
                "only an object with static storage can be thread-local"
            }
            _ if specifiers.constexpr
                && (!is_object
                    || !initialized
                    || storage == Some(Extern)
                    || specifiers.thread_local) =>
            {
                "'constexpr' needs the definition of an object, with an initializer"
            }
            _ if specifiers.constexpr
                && (ty.is_volatile() || ty.is_atomic() || types.is_variably_modified(ty)) =>
            {
                "a 'constexpr' object cannot be volatile, atomic or variably modified"
            }
            _ if specifiers.alignas.is_some() && (!is_object || storage == Some(Register)) => {
                "'_Alignas' does not apply to this declaration"
            }
            _ if specifiers
                .alignas
                .is_some_and(|it| it > 0 && it < types.align(ty)) =>
            {
                "'_Alignas' cannot lower the alignment"
            }
            _ if specifiers.for_function && (!is_function || storage == Some(Typedef)) => {
                return self.tolerate(at, "only a function can be 'inline' or '_Noreturn'");
            }
            _ => return,
        };
        self.error(at, problem);
    }

    fn declare_typedef(&mut self, name: Name, ty: Type, id: Option<TypedefId>, at: Location) {
        match self.scopes.in_innermost(name).map(|it| (it.meaning, it.at)) {
            Some((Symbol::Typedef(earlier, _), place)) => {
                let types = self.types();
                let same = types.compatible(earlier, ty)
                    && types.is_complete(earlier) == types.is_complete(ty);
                if !same || types.is_variably_modified(ty) {
                    self.clash(
                        at,
                        format!(
                            "{} is defined again as {}, not {}",
                            self.quote(name),
                            self.show(ty),
                            self.show(earlier)
                        ),
                        place,
                    );
                }
                if !self.cx.sources.is_in_system_header(place) {
                    self.since(
                        crate::preprocess::Standard::C11,
                        at,
                        "defining a typedef again",
                    );
                }
                self.scopes.bind(name, Symbol::Typedef(ty, id), at);
            }
            _ => self.bind_unique(name, Symbol::Typedef(ty, id), at),
        }
    }

    fn declare_local(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        name: Name,
        ty: Type,
        initialized: bool,
    ) -> Declared {
        let at = declarator.at;
        self.forbid_flash(ty, "an automatic object", at);
        let is_register = specifiers.storage == Some(Storage::Register);
        let local = self.unit.add_local(Local {
            align: declared_alignment(specifiers, declarator),
            is_register,
            is_used: may_be_unused(specifiers, declarator),
            register: declarator
                .asm_label
                .as_deref()
                .filter(|_| is_register)
                .map(|name| name.trim_start_matches(['%', '$']).into()),
            is_assigned: initialized,
            is_constexpr: specifiers.constexpr,
            typedef: specifiers.typedef,
            ..Local::new(Some(name), ty, at)
        });
        self.bind_unique(name, Symbol::Local(local), at);
        if self.types().has_variable_size(ty) {
            let size = self.size_expression(ty, at);
            self.emit(Stmt::Allocate {
                local,
                size,
                zeroed: initialized,
            });
            self.push_guard(Exit::Release(local), at);
        } else {
            self.confine_to_block(local);
        }
        let mut cleanup = None;
        for (attribute, at) in specifiers.attributes.iter().chain(&declarator.attributes) {
            match attribute {
                Attribute::Cleanup(function) => cleanup = Some(*function),
                Attribute::Section(_)
                | Attribute::Progmem
                | Attribute::Weak
                | Attribute::Alias(_) => {
                    self.error(
                        *at,
                        "this attribute does not apply to an automatic variable",
                    );
                }
                Attribute::Packed => {
                    self.warn(ATTRIBUTES, *at, "'packed' has no effect on a variable")
                }
                _ => {}
            }
        }
        Declared::Local(local, cleanup)
    }

    /// The conversion of a `constexpr` object's initializer may not change its value.
    fn check_exact(&mut self, ty: Type, initializer: Option<&Initializer>) {
        let Some(expr) = initializer
            .and_then(|it| it.whole)
            .filter(|_| self.types().is_real(ty))
        else {
            return;
        };
        let given = self.value(expr);
        let (from, at) = (self.ty(given), self.unit[given].at);
        if !self.types().is_real(from) {
            return;
        }
        let converted = self.convert(given, ty);
        let back = self.convert(converted, from);
        let is_exact = match (
            self.try_integer_constant(given),
            self.try_integer_constant(converted),
        ) {
            (Some(before), Some(after)) => before == after,
            _ if self.types().is_float(from) && self.types().is_integer(ty) => false,
            _ => {
                constant::evaluate(&self.unit, back, Reads::Constexpr)
                    == constant::evaluate(&self.unit, given, Reads::Constexpr)
            }
        };
        if !is_exact {
            self.error(
                at,
                format!(
                    "the value is not exactly representable in {}",
                    self.show(ty.unqualified())
                ),
            );
        }
    }

    /// Starts on the initializer of what was declared. `is_empty` says that it is `{}`.
    pub fn begin_initializer(&mut self, declared: &Declared, is_empty: bool) -> Initializer {
        let (ty, demand, at) = match *declared {
            Declared::Nothing(at) => (Type::ERROR, Demand::Nothing, at),
            Declared::Local(it, _) => (self.unit[it].ty, Demand::Nothing, self.unit[it].at),
            Declared::Global(it, at) if self.unit[it].is_constexpr => {
                (self.unit[it].ty, Demand::Constexpr, at)
            }
            Declared::Global(it, at) => (self.unit[it].ty, Demand::Constant, at),
        };
        self.initializer(ty, demand, is_empty, at)
    }

    pub fn finish_declaration(&mut self, declared: Declared, initializer: Option<Initializer>) {
        match declared {
            Declared::Local(it, _) if self.unit[it].is_constexpr => {
                self.check_exact(self.unit[it].ty, initializer.as_ref())
            }
            Declared::Global(it, _) if self.unit[it].is_constexpr => {
                self.check_exact(self.unit[it].ty, initializer.as_ref())
            }
            _ => {}
        }
        match (declared, initializer) {
            (Declared::Nothing(at), Some(_)) => {
                self.error(at, "only an object can have an initializer")
            }
            (Declared::Global(global, at), Some(initializer)) => {
                self.initialize_global(global, initializer, at)
            }
            (Declared::Global(global, at), None)
                if self.unit[global].linkage == crate::tree::Linkage::None =>
            {
                self.check_object_type(self.unit[global].name, self.unit[global].ty, at);
            }
            (Declared::Local(local, cleanup), initializer) => {
                if let Some(initializer) = initializer {
                    self.initialize_local(local, initializer);
                } else if !self.check_object_type(
                    self.unit[local].name,
                    self.unit[local].ty,
                    self.unit[local].at,
                ) {
                    self.unit[local].ty = Type::ERROR;
                }
                if let Some(function) = cleanup {
                    self.schedule_cleanup(local, function);
                }
            }
            _ => {}
        }
    }

    pub(super) fn check_object_type(&mut self, name: Option<Name>, ty: Type, at: Location) -> bool {
        let complete = self.types().is_complete(ty);
        if !complete {
            self.error(
                at,
                format!(
                    "{} has the incomplete type {}",
                    self.quote(name),
                    self.show(ty)
                ),
            );
        }
        complete
    }

    fn initialize_local(&mut self, local: LocalId, initializer: Initializer) {
        let Local {
            at, is_constexpr, ..
        } = self.unit[local];
        let (ty, stores) = self.automatic_value(initializer);
        self.unit[local].ty = ty;
        if is_constexpr || ty.is_const() && !ty.is_volatile() && self.types().is_scalar(ty) {
            let reads = match self.folding() {
                _ if is_constexpr => Reads::Constexpr,
                // The value may depend on the rounding mode.
                Folding::IfExact => Reads::InCode(Folding::IfExact),
                _ => Reads::Const,
            };
            let room = MAX_NODES.saturating_sub(self.unit.size());
            match constant::static_data(&self.unit, &stores, reads, room) {
                Ok(image) => {
                    self.unit.contents += constant::data_weight(&image);
                    self.unit[local].known = Some(Box::new(image));
                }
                Err(refusal) if is_constexpr => self.refuse_data(refusal, at),
                Err(_) => {}
            }
        }
        let init = self.unit.add_initializer(stores);
        self.emit(Stmt::Initialize(local, init));
    }

    pub(super) fn initialize_global(
        &mut self,
        global: GlobalId,
        initializer: Initializer,
        at: Location,
    ) {
        if matches!(self.unit[global].definition, Definition::Data(_)) {
            self.clash(
                at,
                format!("redefinition of {}", self.quote(self.unit[global].name)),
                self.unit[global].at,
            );
        }
        let (ty, image) = self.static_value(initializer);
        let global = &mut self.unit[global];
        (global.ty, global.at, global.definition) = (ty, at, Definition::Data(image));
    }

    /// Reports why the object declared at `at` has no constant value.
    pub(super) fn refuse_data(&mut self, refusal: Refusal, at: Location) {
        match refusal {
            Refusal::TooLarge => self.overflow(at),
            Refusal::NotConstant(culprit) if self.ty(culprit).is_error() => {}
            Refusal::NotConstant(culprit) => {
                self.error(self.unit[culprit].at, "the initializer is not a constant")
            }
        }
    }

    fn schedule_cleanup(&mut self, local: LocalId, function: Name) {
        let at = self.unit[local].at;
        let (callee, object) = (self.identifier(function, at), self.local(local, at));
        let address = self.address_of(object, at);
        let call = self.call(callee, vec![address], at);
        self.push_guard(Exit::Call(call, local), at);
    }

    /// The first clause of a `for` may declare only automatic objects (C17 6.8.5).
    pub fn check_loop_declarations(&mut self, at: Location) {
        let declared = self.scopes.ordinary.at_depth(self.scopes.depth);
        if self.standard() < crate::preprocess::Standard::C23
            && declared
                .iter()
                .any(|it| !matches!(it.meaning, Symbol::Local(_)))
        {
            self.error(at, "a 'for' loop may declare only automatic objects");
        } else if !self.scopes.tags.at_depth(self.scopes.depth).is_empty() {
            self.since(
                crate::preprocess::Standard::C23,
                at,
                "declaring a tag in 'for'",
            );
        }
    }
}
