//! Lowers a checked unit to the IR.
//!
//! Work starts from what other units can see and follows references, so the unused static and
//! inline functions of headers cost nothing. Every local is a stack slot, which the optimizer
//! promotes; conditions branch directly; an aggregate is handled by its address.

mod abi;
mod arithmetic;
mod asm;
mod atomic;
mod call;
mod cleanup;
mod data;
mod describe;
mod expression;
mod function;
mod initializer;
mod lifetime;
mod place;
mod scope;
mod space;
mod statement;

use std::collections::VecDeque;

use burg_ir::{self as ir, Loc, Module, Symbol, SymbolKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::constant::{Base, Constant};
use crate::diagnostic::Warning;
use crate::limits::{MAX_NODES, too_many_nodes};
use crate::preprocess::Context;
use crate::source::{FileId, Location};
use crate::tree::{Definition, Global, GlobalId, LabelId, Linkage, Unit, Visibility};

/// The state that lasts for the whole unit.
struct Lowering<'u> {
    unit: &'u Unit,
    cx: &'u Context,
    options: &'u Options,
    module: Module,
    symbols: Vec<Option<Symbol>>,
    /// The globals that have a symbol and still need their definition.
    queue: VecDeque<GlobalId>,
    /// The symbols that have a definition. An inline one, always asked for later, yields to it.
    defined: FxHashSet<Symbol>,
    /// The [wrappers](find_wrappers), each with the private symbol of its body once it is called.
    wrappers: FxHashMap<GlobalId, Option<Symbol>>,
    /// A constant object holds an address as an integer, which any function may come to read.
    has_integer_addresses: bool,
    /// The ends of functions that control can reach with no value to return.
    open_ends: Vec<Location>,
    /// String literals by their contents and the size of their elements.
    strings: FxHashMap<(&'u [u32], u64), Symbol>,
    labels: FxHashMap<LabelId, Symbol>,
    /// The objects that must be kept, but only if the function that has this label is.
    kept_with_label: FxHashMap<LabelId, Vec<GlobalId>>,
    files: FxHashMap<FileId, u32>,
    abi: abi::Cache,
    descriptions: describe::Descriptions,
    /// Each local and label belongs to one function, so these tables serve them all.
    homes: Vec<Option<place::Home>>,
    blocks: Vec<Option<ir::Block>>,
    /// What the finished functions and the images of their objects take, in nodes.
    size: usize,
}

const RETURN_TYPE: Warning = Warning::all("return-type");

/// `None`, with an error, if the module would be too large.
pub(crate) fn module(unit: &Unit, cx: &mut Context, options: &Options) -> Option<Module> {
    let mut lowering = Lowering {
        unit,
        cx,
        options,
        module: Module::new(unit.types.model.layout.clone()),
        symbols: vec![None; unit.globals.len()],
        queue: VecDeque::new(),
        defined: FxHashSet::default(),
        wrappers: find_wrappers(unit, cx),
        has_integer_addresses: false,
        open_ends: Vec::new(),
        strings: FxHashMap::default(),
        labels: FxHashMap::default(),
        kept_with_label: FxHashMap::default(),
        files: FxHashMap::default(),
        abi: abi::Cache::default(),
        descriptions: describe::Descriptions::default(),
        homes: vec![None; unit.locals.len()],
        blocks: vec![None; unit.labels.len()],
        size: 0,
    };
    lowering.module.assembly.clone_from(&unit.assembly);
    lowering.module.registers = Vec::from_iter(unit.globals.iter().filter_map(|global| {
        Some((
            global.register.as_deref()?.into(),
            unit.types.machine(global.ty),
        ))
    }));
    for global in unit.global_ids().filter(|&global| is_root(&unit[global])) {
        match label_held(&unit[global]) {
            Some(label) => lowering
                .kept_with_label
                .entry(label)
                .or_default()
                .push(global),
            None => _ = lowering.symbol(global),
        }
    }
    lowering.keep_unused_objects();
    while let Some(global) = lowering.queue.pop_front() {
        lowering.define(global);
        if lowering.size > MAX_NODES {
            cx.diagnostics.error(unit[global].at, too_many_nodes());
            return None;
        }
    }
    for function in &mut lowering.module.functions {
        function.attributes.integer_addresses |= lowering.has_integer_addresses;
    }
    lowering.keep_square_roots();
    lowering.describe_unit();
    let Lowering {
        module, open_ends, ..
    } = lowering;
    for at in open_ends {
        cx.diagnostics.warning(
            RETURN_TYPE,
            at,
            "control can reach the end of a function that returns a value",
        );
    }
    Some(module)
}

fn is_inline_definition(global: &Global) -> bool {
    matches!(global.definition, Definition::Function(_))
        && global.linkage == Linkage::External
        && !global.provides_external
}

/// The inline definitions that each call by their name must run, and no other: not one through a
/// pointer, nor one by another name for their symbol. So they may wrap the real function.
///
/// One that is passed around and whose symbol has no other name wraps nothing. There may be no real
/// function, so it stays where the optimizer finds it when a call becomes direct.
fn find_wrappers(unit: &Unit, cx: &Context) -> FxHashMap<GlobalId, Option<Symbol>> {
    let mut found = Vec::from_iter(
        (unit.global_ids())
            .filter(|&id| is_inline_definition(&unit[id]) && unit[id].properties.always_inline),
    );
    if found.iter().any(|&id| unit[id].is_mentioned) {
        let mut declarations = FxHashMap::<_, u32>::default();
        for global in &unit.globals {
            *declarations.entry(symbol_name(global, cx)).or_default() += 1;
        }
        found.retain(|&id| !unit[id].is_mentioned || declarations[&symbol_name(&unit[id], cx)] > 1);
    }
    found.into_iter().map(|id| (id, None)).collect()
}

fn symbol_name(global: &Global, cx: &Context) -> String {
    match (&global.properties.symbol, global.name) {
        (Some(label), _) => label.as_ref().into(),
        (None, Some(name)) => cx.names.text(name).into(),
        (None, None) => "literal".into(),
    }
}

/// A label that the object's value depends on.
fn label_held(global: &Global) -> Option<LabelId> {
    let Definition::Data(data) = &global.definition else {
        return None;
    };
    data.iter().find_map(|datum| match datum.value {
        Constant::Address(Base::Label(label), _) | Constant::Distance(label, _) => Some(label),
        _ => None,
    })
}

/// Whether the definition is needed even if nothing here refers to it.
fn is_root(global: &Global) -> bool {
    let properties = &global.properties;
    let is_kept = properties.used
        || properties.section.is_some()
        || properties.constructor.or(properties.destructor).is_some();
    !matches!(global.definition, Definition::None)
        && !is_inline_definition(global)
        && (global.linkage == Linkage::External || is_kept)
}

impl Lowering<'_> {
    /// The symbol of a global. Asking for it has the global defined.
    fn symbol(&mut self, id: GlobalId) -> Symbol {
        if let Some(symbol) = self.symbols[usize::from(id)] {
            return symbol;
        }
        let global = &self.unit[id];
        let kind = match global.thread_local {
            _ if self.unit.types.is_function(global.ty) => SymbolKind::Function,
            true => SymbolKind::ThreadLocal,
            false => SymbolKind::Object,
        };
        let name = symbol_name(global, self.cx);
        let is_new = self.module.lookup(&name).is_none();
        let is_private = global.linkage == Linkage::None && global.properties.symbol.is_none();
        let symbol = if is_private {
            self.module.declare_unique(&name, kind)
        } else {
            self.module.declare(&name, kind)
        };
        // Asm labels and builtins let several declarations share a symbol. Its definition decides.
        let is_defined = match global.definition {
            Definition::None => false,
            _ if self.wrappers.contains_key(&id) => false,
            _ => self.defined.insert(symbol),
        };
        let is_strong_use =
            !global.properties.weak && !global.is_implicit && self.is_only_weak_reference(symbol);
        if is_new || is_defined || is_strong_use {
            self.describe(symbol, id, kind);
        }
        self.module[symbol].no_builtin |=
            !is_defined && (self.unit).differs_from_library(global, &name, self.options.dialect);
        self.symbols[usize::from(id)] = Some(symbol);
        if is_defined {
            self.queue.push_back(id);
        }
        symbol
    }

    /// The symbol that a call by this name leads to.
    fn callee(&mut self, id: GlobalId) -> Symbol {
        let (Some(body), Some(name)) = (self.wrappers.get_mut(&id), self.unit[id].name) else {
            return self.symbol(id);
        };
        *body.get_or_insert_with(|| {
            self.queue.push_back(id);
            (self.module).declare_unique(&self.cx.names.text(name), SymbolKind::Function)
        })
    }

    /// The optimizer would replace a call of `sqrt` by an operator that it may fold or move, which
    /// code that changes the rounding mode could tell. Any call may be inlined into such code.
    fn keep_square_roots(&mut self) {
        let accesses_fenv = |global: &Global| match &global.definition {
            Definition::Function(body) => body.accesses_fenv,
            _ => false,
        };
        if self.options.rounding_math || self.unit.globals.iter().any(accesses_fenv) {
            for name in ["sqrt", "sqrtf", "sqrtl"] {
                if let Some(symbol) = self.module.lookup(name) {
                    self.module[symbol].no_builtin = true;
                }
            }
        }
    }

    fn is_only_weak_reference(&self, symbol: Symbol) -> bool {
        let mut sharers = self
            .unit
            .globals
            .iter()
            .zip(&self.symbols)
            .filter(|it| *it.1 == Some(symbol));
        self.module[symbol].linkage == ir::Linkage::Weak
            && sharers.all(|it| it.0.properties.weak_reference)
    }

    fn describe(&mut self, symbol: Symbol, id: GlobalId, kind: SymbolKind) {
        let global = &self.unit[id];
        let properties = &global.properties;
        let is_common = matches!(global.definition, Definition::Tentative)
            && properties.common.unwrap_or(self.options.common)
            && properties.section.is_none()
            && !global.thread_local
            && !properties.progmem
            && !self.unit.types.is_in_flash(global.ty);
        let is_defined =
            !matches!(global.definition, Definition::None) && !is_inline_definition(global);
        let data = &mut self.module[symbol];
        data.kind = kind;
        data.linkage = match global.linkage {
            _ if properties.weak_reference => ir::Linkage::Weak,
            Linkage::None if properties.symbol.is_none() => ir::Linkage::Private,
            Linkage::None | Linkage::Internal if is_defined => ir::Linkage::Internal,
            _ if is_inline_definition(global) && !self.wrappers.contains_key(&id) => {
                ir::Linkage::Inline
            }
            _ if properties.weak => ir::Linkage::Weak,
            _ if is_common => ir::Linkage::Common,
            _ => ir::Linkage::External,
        };
        data.visibility = match properties.visibility {
            _ if data.is_local() => ir::Visibility::Default,
            Some(Visibility::Hidden) => ir::Visibility::Hidden,
            Some(Visibility::Protected) => ir::Visibility::Protected,
            None if is_defined => self.options.visibility,
            _ => ir::Visibility::Default,
        };
        data.section = properties.section.as_deref().map(String::from);
        data.tls_model = properties
            .tls_model
            .filter(|_| data.kind == SymbolKind::ThreadLocal);
        (data.used, data.noreturn, data.cold) =
            (properties.used, properties.no_return, properties.cold);
    }

    fn define(&mut self, id: GlobalId) {
        let (global, symbol) = (&self.unit[id], self.callee(id));
        self.module.constructors.extend(
            global
                .properties
                .constructor
                .map(|priority| (symbol, priority)),
        );
        self.module.destructors.extend(
            global
                .properties
                .destructor
                .map(|priority| (symbol, priority)),
        );
        match &global.definition {
            Definition::None => {}
            Definition::Alias(target) => self.module[symbol].alias = Some(self.symbol(*target)),
            Definition::Tentative => self.define_object(symbol, global, &Default::default()),
            Definition::Data(data) => self.define_object(symbol, global, data),
            Definition::Function(body) => function::lower(self, symbol, global, body),
        }
    }

    fn label_symbol(&mut self, label: LabelId) -> Symbol {
        for global in self.kept_with_label.remove(&label).unwrap_or_default() {
            self.symbol(global);
        }
        *self
            .labels
            .entry(label)
            .or_insert_with(|| self.module.declare_unique("label", SymbolKind::Label))
    }

    fn loc(&mut self, at: Location) -> Loc {
        let Some(position) = self.cx.sources.position(at) else {
            return Loc::default();
        };
        let file = *self.files.entry(position.file).or_insert_with(|| {
            self.module
                .files
                .push(self.cx.sources.file_name(position.file));
            self.module.files.len() as u32 - 1
        });
        Loc::new(file, position.line)
    }
}
