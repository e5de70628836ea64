//! Function definitions, and the state that lasts for one: its open blocks, labels and guards.

use rustc_hash::FxHashMap;

use super::Sema;
use super::scope::Symbol;
use super::statement::{Construct, OpenBlock};
use crate::preprocess::Standard;
use crate::source::Location;
use crate::syntax::{Declarator, Derivation, Parameters, Specifiers, Storage};
use crate::token::Name;
use crate::tree::{
    Body, Definition, ExprId, ExtentId, GlobalId, GuardId, LabelId, Local, LocalId, Stmt, StmtId,
};
use crate::types::Type;

pub(super) struct FunctionState {
    pub global: GlobalId,
    pub result: Type,
    pub is_variadic: bool,
    /// A declaration came before this definition.
    pub was_declared: bool,
    pub parameters: Vec<(LocalId, Type)>,
    /// The statements of all open blocks, outermost first.
    pub statements: Vec<StmtId>,
    /// The loops and switches around the current point.
    pub constructs: Vec<Construct>,
    pub guard: Option<GuardId>,
    pub extent: Option<ExtentId>,
    /// The guard of each `cleanup` attribute so far.
    pub cleanups: Vec<GuardId>,
    pub labels: FxHashMap<Name, LabelId>,
    /// How many labels have been defined so far, cases included.
    pub label_count: u32,
    /// Each `goto` and `&&label`, to be checked at the end.
    pub gotos: Vec<(LabelId, Option<GuardId>, Option<ExtentId>, Location)>,
    pub indirect_targets: Vec<LabelId>,
    /// The latest expression statement, which may be the value of a statement expression.
    pub last_expression: Option<StmtId>,
    pub name_literal: Option<ExprId>,
    /// The body is one that only GCC can inline, so calls go to the external definition.
    pub forwards_arguments: bool,
    /// `FENV_ACCESS` has been on in it.
    pub accesses_fenv: bool,
}

pub(super) struct Checkpoint {
    statements: usize,
    constructs: usize,
    guard: Option<GuardId>,
}

impl FunctionState {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            statements: self.statements.len(),
            constructs: self.constructs.len(),
            guard: self.guard,
        }
    }

    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.statements.truncate(checkpoint.statements);
        self.constructs.truncate(checkpoint.constructs);
        self.guard = checkpoint.guard;
    }
}

impl Sema<'_> {
    pub fn in_function(&self) -> bool {
        self.function.is_some()
    }

    pub(super) fn state(&mut self) -> &mut FunctionState {
        self.function
            .as_mut()
            .expect("the parser reads statements only inside a function")
    }

    /// `old_style` holds the declarations between the declarator and the body.
    pub fn begin_function(
        &mut self,
        specifiers: &Specifiers,
        mut declarator: Declarator,
        old_style: Parameters,
    ) -> OpenBlock {
        let at = declarator.at;
        let mut ty = self.declared_type(specifiers, &declarator).ty;
        let mut list = match declarator.derivations.first_mut() {
            Some(Derivation::Function(list)) => std::mem::take(&mut **list),
            _ => unreachable!("the parser saw a parameter list"),
        };
        self.check_specifiers(specifiers, ty, false, at);
        if specifiers.storage == Some(Storage::Typedef) {
            self.error(at, "a function definition cannot be a typedef");
        }
        if self.types().is_variably_modified(ty) {
            self.error(at, "a function cannot return a variably modified type");
        }
        let prototyped = list.prototyped;
        if !prototyped {
            list = self.old_style_parameters(&list.names, old_style);
        }
        let arrives_as = |local: LocalId| match self.unit[local].ty.unqualified() {
            ty if prototyped => ty,
            ty => self.types().promoted_argument(ty),
        };
        let mut parameters: Vec<_> = list
            .declared
            .iter()
            .map(|&local| (local, arrives_as(local)))
            .collect();
        let earlier = declarator
            .name
            .and_then(|name| self.linked.get(&name).copied());
        if let Some(earlier) = earlier {
            self.check_not_redefined(earlier, specifiers, at);
            if !prototyped {
                ty = self.adopt_prototype(earlier, ty, &mut parameters, at);
            }
        }
        self.check_against_implicit_calls(declarator.name, ty, &parameters, at);
        let global = self.declare_global(specifiers, &declarator, ty, true);
        self.unit[global].at = at;
        let (result, is_variadic) = self
            .types()
            .signature(ty)
            .map_or((Type::ERROR, false), |it| (it.result, it.variadic));
        if !self.types().is_void(result) && !self.types().is_complete(result) {
            self.error(
                at,
                format!(
                    "the function returns the incomplete type {}",
                    self.show(result)
                ),
            );
        }
        self.function = Some(FunctionState {
            global,
            result,
            is_variadic,
            was_declared: earlier.is_some(),
            parameters,
            statements: Vec::new(),
            constructs: Vec::new(),
            guard: None,
            extent: None,
            cleanups: Vec::new(),
            labels: FxHashMap::default(),
            label_count: 0,
            gotos: Vec::new(),
            indirect_targets: Vec::new(),
            last_expression: None,
            name_literal: None,
            forwards_arguments: false,
            accesses_fenv: self.pragmas.fenv_access,
        });
        let block = self.begin_block();
        self.enter_parameters(&list);
        block
    }

    /// Calls made without a declaration gave a library function's name the library's type.
    fn check_against_implicit_calls(
        &mut self,
        name: Option<Name>,
        ty: Type,
        parameters: &[(LocalId, Type)],
        at: Location,
    ) {
        let Some(assumed) = name
            .and_then(|name| self.library.get(&name))
            .map(|&it| &self.unit[it])
        else {
            return;
        };
        let types = self.types();
        let (Some(call), Some(theirs), Some(ours)) = (
            assumed.first_use,
            types.signature(assumed.ty),
            types.signature(ty),
        ) else {
            return;
        };
        let alike = |a, b| {
            types.is_void(a)
                || types.is_void(b)
                || types.machine(a) == types.machine(b) && types.size(a) == types.size(b)
        };
        if !alike(ours.result, theirs.result)
            || !parameters
                .iter()
                .zip(&theirs.parameters)
                .all(|(a, &b)| alike(a.1, b))
        {
            self.error(
                at,
                format!(
                    "conflicting types for {}, which was called as the library's {}",
                    self.quote(name),
                    self.show(assumed.ty)
                ),
            );
            self.note(call, "the call is here");
        }
    }

    fn check_not_redefined(&mut self, earlier: GlobalId, specifiers: &Specifiers, at: Location) {
        let global = &self.unit[earlier];
        let gnu_rules = global.properties.gnu_inline || self.has_gnu_inline();
        let is_extern_inline = specifiers.inline && specifiers.storage == Some(Storage::Extern);
        let replaces = gnu_rules && global.is_replaceable_inline() && !is_extern_inline;
        if matches!(global.definition, Definition::Function(_)) && !replaces {
            self.clash(
                at,
                format!("redefinition of {}", self.quote(global.name)),
                global.at,
            );
        }
    }

    /// Puts the declarations of an old-style definition in the order of its identifier list.
    fn old_style_parameters(
        &mut self,
        names: &[(Name, Location)],
        mut list: Parameters,
    ) -> Parameters {
        let mut declared: FxHashMap<_, _> = list
            .declared
            .iter()
            .map(|&local| (self.unit[local].name, local))
            .collect();
        let written = std::mem::take(&mut list.declared);
        self.scopes.enter();
        self.scopes.restore(&list.scope);
        for &(name, at) in names {
            list.declared
                .push(declared.remove(&Some(name)).unwrap_or_else(|| {
                    self.assume_int(Some(name), at);
                    let local = self.unit.add_local(Local::new(Some(name), Type::INT, at));
                    self.bind_unique(name, Symbol::Local(local), at);
                    local
                }));
        }
        list.scope = self.scopes.leave_and_save();
        for Local { name, at, .. } in written
            .iter()
            .map(|&local| &self.unit[local])
            .filter(|it| declared.contains_key(&it.name))
        {
            self.cx.diagnostics.error(
                *at,
                format!("{} is not in the parameter list", self.quote(*name)),
            );
        }
        list
    }

    /// An old-style definition after a prototype receives its arguments as the prototype says.
    fn adopt_prototype(
        &mut self,
        earlier: GlobalId,
        ty: Type,
        parameters: &mut [(LocalId, Type)],
        at: Location,
    ) -> Type {
        let types = self.types();
        let (Some(prototype), Some(own)) =
            (types.signature(self.unit[earlier].ty), types.signature(ty))
        else {
            return ty;
        };
        if !prototype.prototyped {
            return ty;
        }
        let adopted = crate::types::Signature {
            result: own.result,
            ..prototype.clone()
        };
        let agrees = parameters.len() == adopted.parameters.len()
            && parameters
                .iter()
                .zip(&adopted.parameters)
                .all(|(&(local, promoted), &wanted)| {
                    types.compatible(promoted, wanted)
                        || types.compatible(self.unit[local].ty.unqualified(), wanted)
                });
        if !agrees {
            self.clash(
                at,
                "the definition's parameters do not match the prototype".into(),
                self.unit[earlier].at,
            );
        }
        for (parameter, &wanted) in parameters.iter_mut().zip(&adopted.parameters) {
            parameter.1 = wanted;
        }
        self.unit.types.function(adopted)
    }

    fn enter_parameters(&mut self, list: &Parameters) {
        self.scopes.restore(&list.scope);
        if let Some(at) = list.star {
            self.error(
                at,
                "'[*]' is allowed only in a prototype, not in a definition",
            );
        }
        for &parameter in &list.declared {
            let Local { name, ty, at, .. } = self.unit[parameter];
            if name.is_none() {
                self.since(Standard::C23, at, "a parameter without a name");
            }
            if !self.check_object_type(name, ty, at) {
                self.unit[parameter].ty = Type::ERROR;
            }
        }
        if let Some(prelude) = list.prelude {
            self.emit(Stmt::Expr(prelude));
        }
    }

    pub fn end_function(&mut self, block: OpenBlock, end: Location) {
        let statement = self.end_block(block);
        self.check_jumps();
        let Some(state) = self
            .function
            .take()
            .filter(|state| !state.forwards_arguments)
        else {
            return;
        };
        self.unit[state.global].definition = Definition::Function(Box::new(Body {
            parameters: state.parameters,
            statement,
            indirect_targets: state.indirect_targets,
            cleanups: state.cleanups,
            end,
            accesses_fenv: state.accesses_fenv,
        }));
    }
}
