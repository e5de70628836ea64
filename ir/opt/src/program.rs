//! What the passes on one function know about the rest of the module.

use std::cell::RefCell;
use std::ops::Index;
use std::rc::Rc;

use burg_ir::id::IdVec;
use burg_ir::{
    Data, DataLayout, Function, Inlining, Linkage, Module, Symbol, SymbolData, SymbolKind, Value,
    Visibility,
};

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::library::{Prototype, Routine};
use crate::{Level, Options, Tuning};

/// What a call may do, as its caller sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effects {
    /// It computes a result from its arguments alone.
    None,
    /// It computes a result from its arguments and from memory.
    Reads,
    Unknown,
}

impl Effects {
    /// Whether it returns and leaves no trace, so that it may be dropped if its result is unused.
    pub fn is_removable(self) -> bool {
        self != Self::Unknown
    }
}

/// What is known of a symbol.
#[derive(Clone)]
pub struct Facts {
    /// A definition in this module is the one that the program uses.
    pub is_final: bool,
    /// Another symbol may name the same object.
    pub aliased: bool,
    /// It is an object that keeps its initial value.
    pub constant: bool,
    prototype: Option<Prototype>,
    data: Option<u32>,
}

/// A module without its functions, and what has been learned about its symbols.
pub struct Program<'a> {
    pub module: &'a Module,
    pub options: &'a Options,
    facts: IdVec<Symbol, Facts>,
}

impl<'a> Program<'a> {
    pub fn new(module: &'a Module, functions: &[Function], options: &'a Options) -> Self {
        let facts = module.symbols.values().iter().map(|symbol| Facts {
            is_final: match symbol.linkage {
                Linkage::Private | Linkage::Internal => true,
                Linkage::External => {
                    !options.interposition || symbol.visibility != Visibility::Default
                }
                _ => false,
            },
            aliased: symbol.alias.is_some(),
            constant: false,
            prototype: (options.builtins && may_be_in_library(symbol))
                .then(|| Prototype::named(symbol.name()))
                .flatten(),
            data: None,
        });
        let mut facts: IdVec<Symbol, Facts> = facts.collect::<Vec<_>>().into();
        for symbol in module.symbols.values() {
            if let Some(target) = symbol.alias {
                facts[target].aliased = true;
            }
        }
        for (index, data) in (0..).zip(&module.data) {
            let facts = &mut facts[data.symbol];
            facts.data = facts.is_final.then_some(index);
            facts.constant = data.constant;
        }
        for function in functions {
            if module[function.symbol].linkage != Linkage::Inline
                || function.attributes.inlining == Inlining::Always
            {
                facts[function.symbol].prototype = None;
            }
        }
        Self {
            module,
            options,
            facts,
        }
    }

    #[inline]
    pub fn layout(&self) -> &'a DataLayout {
        &self.module.layout
    }

    /// The definition of an object, if it is the one that the program uses.
    pub fn data(&self, symbol: Symbol) -> Option<&'a Data> {
        Some(&self.module.data[self.facts[symbol].data? as usize])
    }

    /// The function of the C library that a node calls.
    pub fn routine(&self, function: &Function, call: Value) -> Option<Routine> {
        let prototype = self[function.callee(call)?].prototype?;
        let signature = &function.call_site(call).signature;
        (prototype.fits(self.layout(), signature)).then_some(prototype.routine)
    }

    pub fn effects_of_call(&self, function: &Function, call: Value) -> Effects {
        (self.routine(function, call)).map_or(Effects::Unknown, Routine::effects)
    }

    /// Whether the value is the address of an object or function that certainly exists.
    pub fn is_nonnull(&self, function: &Function, value: Value) -> bool {
        match function[value].as_symbol() {
            Some((symbol, offset)) => {
                let about = &self.module[symbol];
                let may_be_null = about.linkage == Linkage::Weak
                    || (self.options.null_externals && !about.is_local());
                offset >= 0 && !may_be_null && !self[symbol].aliased
            }
            None => function[value].as_slot().is_some_and(|at| at.1 >= 0),
        }
    }
}

fn may_be_in_library(symbol: &SymbolData) -> bool {
    symbol.kind == SymbolKind::Function
        && !symbol.is_local()
        && !symbol.no_builtin
        && symbol.alias.is_none()
}

impl Index<Symbol> for Program<'_> {
    type Output = Facts;

    #[inline]
    fn index(&self, symbol: Symbol) -> &Facts {
        &self.facts[symbol]
    }
}

/// The surroundings of a pass on one function.
pub struct Context<'a> {
    pub program: &'a Program<'a>,
    pub layout: &'a DataLayout,
    pub tuning: &'a Tuning,
    for_size: bool,
    graph: RefCell<Option<Rc<Graph>>>,
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program<'a>, function: &Function) -> Self {
        Self {
            program,
            for_size: function.attributes.for_size,
            layout: program.layout(),
            tuning: &program.options.tuning,
            graph: RefCell::new(None),
        }
    }

    /// Whether code may grow to become faster.
    pub fn favors_speed(&self) -> bool {
        self.program.options.level == Level::O2 && !self.for_size
    }

    /// Whether time may be spent, compiling and running, to make code smaller.
    pub fn favors_size(&self) -> bool {
        self.program.options.level == Level::Os
    }

    /// The graph of the function as it now is. Unreachable blocks are empty afterwards.
    pub fn graph(&self, function: &mut Function) -> Rc<Graph> {
        let mut cached = self.graph.borrow_mut();
        match &*cached {
            Some(graph) if graph.describes(function) => graph.clone(),
            _ => cached.insert(Rc::new(Graph::new(function))).clone(),
        }
    }
}
