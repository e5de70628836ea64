//! Semantic analysis. The parser calls a method here for each construct; it checks the standard's
//! constraints, resolves names and adds to the typed tree.
//!
//! No method fails. What is wrong is reported and becomes an error node or the error type, which
//! later checks accept silently, so that one mistake gives one message.

mod asm;
mod atomic;
mod attribute;
mod build;
mod builtin;
mod call;
mod conversion;
mod declaration;
mod declarator;
mod enumeration;
mod function;
mod initializer;
mod library;
mod linkage;
mod numeric;
mod operator;
mod outline;
mod postfix;
mod pragma;
mod primary;
mod record;
mod scope;
mod space;
mod statement;
mod tuning;
mod unary;
mod usage;
mod vector;

use rustc_hash::FxHashMap;

pub(crate) use attribute::{has_attribute, has_c_attribute};
pub(crate) use builtin::has_builtin;
pub(crate) use enumeration::Enumerators;
pub(crate) use initializer::Initializer;
pub(crate) use operator::Operator;
pub(crate) use pragma::Pragma;
pub(crate) use record::{Members, TagKind, TagUse};
pub(crate) use scope::SavedScope;
pub(crate) use tuning::Tuning;

use crate::Options;
use crate::diagnostic::Warning;
use crate::limits::{MAX_NODES, too_many_nodes};
use crate::preprocess::{Context, Standard};
use crate::source::Location;
use crate::token::Name;
use crate::tree::{ExprId, GlobalId, Unit};
use crate::types::{FloatKind, IntKind, Kind, Length, Member, Model, Packing, Type, Types};
use function::FunctionState;
use pragma::PragmaState;
use scope::{Scopes, Symbol};

/// For a violated constraint that GCC lets pass with a warning.
const TOLERATED: Warning = Warning::on("constraint").required();
/// For a GNU extension that violates a constraint.
const PEDANTIC: Warning = Warning::pedantic("pedantic");

pub(crate) struct Sema<'c> {
    pub cx: &'c mut Context,
    pub options: &'c Options,
    pub unit: Unit,
    scopes: Scopes,
    /// Everything that has linkage, in whatever scope it was declared.
    linked: FxHashMap<Name, GlobalId>,
    /// The library functions that builtins and implicit declarations have named.
    library: FxHashMap<Name, GlobalId>,
    function: Option<FunctionState>,
    pragmas: PragmaState,
    va_list: Type,
    silenced: bool,
    /// Set while `__extension__` is in force.
    pub extensions_expected: bool,
}

/// The state to go back to when a statement or declaration is abandoned.
pub(crate) struct Checkpoint {
    scope: u32,
    function: Option<function::Checkpoint>,
}

impl<'c> Sema<'c> {
    pub fn new(cx: &'c mut Context, options: &'c Options, layout: &burg_ir::DataLayout) -> Self {
        let mut sema = Self {
            cx,
            options,
            unit: Unit::new(Types::new(Model::new(layout))),
            scopes: Scopes::default(),
            linked: FxHashMap::default(),
            library: FxHashMap::default(),
            function: None,
            pragmas: PragmaState::default(),
            va_list: Type::ERROR,
            silenced: false,
            extensions_expected: false,
        };
        sema.unit.types.model.nans = options.nans;
        sema.predefine_types();
        sema.scopes.enter();
        sema
    }

    /// Ends the translation unit.
    pub fn finish(mut self) -> Unit {
        self.apply_symbol_pragmas();
        self.complete_globals();
        self.resolve_symbols();
        self.check_globals_used();
        self.outline_tags();
        self.unit
    }

    fn predefine_types(&mut self) {
        self.va_list = self.make_va_list();
        let model = &self.unit.types.model;
        let long_double = model.float(FloatKind::LongDouble).machine;
        let (ieee, wide) = (!model.layout.dec_floats, model.has_int128());
        let quad = if long_double == burg_ir::Type::F128 {
            FloatKind::LongDouble
        } else {
            FloatKind::Float128
        };
        let predefined = [
            ("__builtin_va_list", self.va_list, true),
            ("__int128_t", Type::int(IntKind::Int128), wide),
            ("__uint128_t", Type::int(IntKind::UInt128), wide),
            ("_Float32", Type::float(FloatKind::Float), ieee),
            ("_Float64", Type::DOUBLE, ieee),
            ("_Float32x", Type::DOUBLE, ieee),
            (
                "_Float64x",
                Type::float(FloatKind::LongDouble),
                long_double > burg_ir::Type::F64,
            ),
            (
                "__float80",
                Type::float(FloatKind::LongDouble),
                long_double == burg_ir::Type::F80,
            ),
            (
                "_Float128",
                Type::float(quad),
                long_double > burg_ir::Type::F64,
            ),
            (
                "__float128",
                Type::float(quad),
                long_double > burg_ir::Type::F64,
            ),
        ];
        for (name, ty, _) in predefined.into_iter().filter(|it| it.2) {
            let name = self.cx.names.intern(name);
            self.scopes
                .bind(name, Symbol::Typedef(ty, None), Location::NONE);
        }
    }

    fn make_va_list(&mut self) -> Type {
        let types = &mut self.unit.types;
        let pointer = types.pointer_to(Type::VOID);
        let burg_ir::VaList::Record(words) = types.model.layout.va_list else {
            return pointer;
        };
        let record = types.new_record(Some(self.cx.names.intern("__va_list_tag")), false);
        let member = Member {
            name: Some(self.cx.names.intern("__state")),
            ty: types.array_of(pointer, Length::Fixed(words.into())),
            typedef: None,
            width: None,
            align: None,
            packed: false,
        };
        if let Kind::Record(id) = types.kind(record) {
            types.lay_out(
                id,
                &[member],
                Packing {
                    packed: false,
                    limit: None,
                    align: None,
                },
            );
        }
        types.array_of(record, Length::Fixed(1))
    }

    pub fn standard(&self) -> Standard {
        self.options.dialect.standard
    }

    pub fn typedef(&self, name: Name) -> Option<Type> {
        match self.scopes.lookup(name) {
            Some(Symbol::Typedef(ty, _)) => Some(ty),
            _ => None,
        }
    }

    pub fn is_declared(&self, name: Name) -> bool {
        self.scopes.lookup(name).is_some()
    }

    pub fn is_predefined(&self, name: Name) -> bool {
        self.scopes
            .ordinary
            .get(name)
            .is_some_and(|binding| binding.depth == scope::PREDEFINED)
    }

    fn at_file_scope(&self) -> bool {
        self.scopes.depth == scope::FILE
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            scope: self.scopes.depth,
            function: self.function.as_ref().map(FunctionState::checkpoint),
        }
    }

    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.scopes.leave_to(checkpoint.scope);
        match (&mut self.function, checkpoint.function) {
            (Some(function), Some(checkpoint)) => function.rewind(checkpoint),
            _ => self.function = None,
        }
    }

    /// Whether `more` nodes fit in the tree. Once they do not, nothing does, and that is reported.
    #[inline]
    pub fn has_room(&mut self, more: usize, at: Location) -> bool {
        let fits = self.unit.size().saturating_add(more) <= MAX_NODES;
        if !fits {
            self.overflow(at);
        }
        fits
    }

    #[cold]
    fn overflow(&mut self, at: Location) {
        self.unit.contents = MAX_NODES;
        self.error(at, too_many_nodes());
        self.silence();
    }

    /// Counts what takes memory outside the tree's arenas; false if it does not fit.
    fn reserve(&mut self, nodes: usize, at: Location) -> bool {
        let fits = self.has_room(nodes, at);
        if fits {
            self.unit.contents += nodes;
        }
        fits
    }

    /// Whether reading on is pointless, for too many errors or too large a tree.
    pub fn is_exhausted(&mut self, at: Location) -> bool {
        self.cx.diagnostics.is_full() || !self.has_room(0, at)
    }

    /// Drops all further diagnostics, which would only be echoes of one already given.
    pub fn silence(&mut self) {
        self.silenced = true;
    }

    #[cold]
    pub fn error(&mut self, at: Location, message: impl Into<String>) {
        if !self.silenced {
            self.cx.diagnostics.error(at, message);
        }
    }

    #[cold]
    pub fn warn(&mut self, warning: Warning, at: Location, message: impl Into<String>) {
        if !self.silenced {
            self.cx.diagnostics.warning(warning, at, message);
        }
    }

    pub fn tolerate(&mut self, at: Location, message: impl Into<String>) {
        self.warn(TOLERATED, at, message);
    }

    pub fn extension(&mut self, at: Location, what: &str) {
        if !self.extensions_expected {
            self.warn(PEDANTIC, at, format!("{what} is an extension"));
        }
    }

    /// Notes a feature that came with `standard`, and so is an extension in earlier ones.
    pub fn since(&mut self, standard: Standard, at: Location, what: &str) {
        if self.standard() < standard {
            self.extension(at, what);
        }
    }

    pub fn note(&mut self, at: Location, message: impl Into<String>) {
        if !self.silenced && at != Location::NONE {
            self.cx.diagnostics.note(at, message);
        }
    }

    /// Reports an error that a second place helps to explain.
    fn clash(&mut self, at: Location, message: String, earlier: Location) {
        self.error(at, message);
        self.note(earlier, "the earlier one is here");
    }

    pub fn text(&self, name: Name) -> String {
        self.cx.names.text(name).into_owned()
    }

    /// A name in quotes, for a message.
    fn quote(&self, name: impl Into<Option<Name>>) -> String {
        name.into()
            .map_or("the unnamed declaration".into(), |name| {
                format!("'{}'", self.cx.names.shown(name))
            })
    }

    /// A type in quotes, for a message.
    fn show(&self, ty: Type) -> String {
        format!("'{}'", self.unit.types.display(ty, &self.cx.names))
    }

    fn types(&self) -> &Types {
        &self.unit.types
    }

    fn ty(&self, expr: ExprId) -> Type {
        self.unit[expr].ty
    }
}
