//! What the passes on one function know about the rest of the module.

use std::cell::RefCell;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use burg_ir::id::IdVec;
use burg_ir::{
    AbiType, Data, DataLayout, Function, Linkage, Module, Symbol, SymbolKind, Value, Visibility,
};

use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::library::Routine;
use crate::{Level, Options, Tuning};

/// A superset of some alias classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Classes(u64);

impl Classes {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    /// The classes that an access of this one may touch.
    pub fn of(class: u32) -> Self {
        match class {
            0 => Self::ALL,
            _ => Self(1 << (class % 64)),
        }
    }

    pub fn may_meet(a: u32, b: u32) -> bool {
        a == b || a == 0 || b == 0
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn includes(self, class: u32) -> bool {
        self.0 & Self::of(class).0 != 0
    }
}

/// What a call may do, as its caller sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    /// The memory that it may change.
    pub writes: Classes,
    /// Its result may depend on memory.
    pub reads: bool,
    /// It returns and leaves no trace, so it may be dropped if its result is unused.
    pub removable: bool,
}

impl Effects {
    pub const UNKNOWN: Self = Self {
        writes: Classes::ALL,
        reads: true,
        removable: false,
    };
    pub const NONE: Self = Self {
        writes: Classes::NONE,
        reads: false,
        removable: true,
    };
    pub const READS: Self = Self {
        reads: true,
        ..Self::NONE
    };
}

/// What is known of a symbol.
#[derive(Clone)]
pub struct Facts {
    /// A definition in this module is the one that the program uses.
    pub is_final: bool,
    /// Another symbol may name the same object.
    pub aliased: bool,
    /// It is an object that the program reaches only by its name.
    pub confined: bool,
    /// It is an object that keeps its initial value.
    pub constant: bool,
    pub noreturn: bool,
    pub effects: Effects,
    pub routine: Option<Routine>,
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
            confined: false,
            constant: false,
            noreturn: symbol.noreturn,
            effects: Effects::UNKNOWN,
            routine: (options.builtins
                && symbol.kind == SymbolKind::Function
                && !symbol.is_local())
            .then(|| Routine::named(symbol.name()))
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
            if module[function.symbol].linkage != Linkage::Inline {
                facts[function.symbol].routine = None;
            }
        }
        for facts in facts.values_mut() {
            facts.effects = facts.routine.map_or(Effects::UNKNOWN, Routine::effects);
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

    pub fn effects_of_call(&self, function: &Function, call: Value) -> Effects {
        let signature = &function.call_site(call).signature;
        let is_aggregate = |ty: &AbiType| matches!(ty, AbiType::Aggregate(_));
        match function.callee(call).map(|symbol| self[symbol].effects) {
            Some(Effects::UNKNOWN) | None => Effects::UNKNOWN,
            Some(_) if signature.returns_aggregate() => Effects::UNKNOWN,
            Some(effects) => Effects {
                reads: effects.reads || signature.params.iter().any(is_aggregate),
                ..effects
            },
        }
    }

    /// Whether the value is the address of an object or function that certainly exists.
    pub fn is_nonnull(&self, function: &Function, value: Value) -> bool {
        match function[value].as_symbol() {
            Some((symbol, offset)) => {
                offset >= 0 && self.module[symbol].linkage != Linkage::Weak && !self[symbol].aliased
            }
            None => function[value].as_slot().is_some_and(|at| at.1 >= 0),
        }
    }
}

impl Index<Symbol> for Program<'_> {
    type Output = Facts;

    #[inline]
    fn index(&self, symbol: Symbol) -> &Facts {
        &self.facts[symbol]
    }
}

impl IndexMut<Symbol> for Program<'_> {
    fn index_mut(&mut self, symbol: Symbol) -> &mut Facts {
        &mut self.facts[symbol]
    }
}

/// The surroundings of a pass on one function.
pub struct Context<'a> {
    pub program: &'a Program<'a>,
    pub layout: &'a DataLayout,
    pub tuning: &'a Tuning,
    graph: RefCell<Option<Rc<Graph>>>,
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self {
            program,
            layout: program.layout(),
            tuning: &program.options.tuning,
            graph: RefCell::new(None),
        }
    }

    /// Whether code may grow to become faster.
    pub fn favors_speed(&self) -> bool {
        self.program.options.level == Level::O2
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
