//! Gives frames at fixed addresses to the functions of a whole program that are never active twice.
//!
//! Each function is compiled once to learn the size of its frame and what it calls, since the back end
//! adds calls of its own. A frame then lies after those of all that can lead to its function, so two
//! functions share memory unless one can call the other.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Data, Function, Item, Linkage, Module, Op, Symbol, SymbolKind};
use rustc_hash::FxHashMap;

use super::batches::{self, Route};
use crate::code::{Error, Unit};
use crate::steps::emit::File;

/// The module with an object for the frames, and where each starts.
pub(super) type Frames = (Module, FxHashMap<Symbol, (Symbol, u64)>);

/// What can call what. One more node stands for any call through a pointer.
struct Graph {
    callees: IdVec<Symbol, Vec<Symbol>>,
    sizes: IdVec<Symbol, u64>,
}

pub(super) fn run(unit: &mut Unit, route: Route) -> Result<Option<Frames>, Error> {
    let is_wanted = unit.stack.has_static_frames && unit.dwarf.is_none();
    let Some(outside) = (unit.options.called_by_assembly.as_ref()).filter(|_| is_wanted) else {
        return Ok(None);
    };
    let module = unit.module;
    let everywhere = |function: &Function| (function.symbol, (function.symbol, 0));
    unit.static_frames = module.functions.iter().map(everywhere).collect();
    let graph = Graph::new(unit, route)?;

    // An interrupt can come at any time, and so can what the compiler does not see called.
    let is_hidden = |&it: &Symbol| module[it].used || module[it].section.is_some();
    let prefix = unit.assembly.symbol_prefix;
    let written =
        (module.assembly.iter().flat_map(|it| words(it))).filter_map(|it| it.strip_prefix(prefix));
    let named =
        (outside.iter().map(String::as_str).chain(written)).filter_map(|it| module.lookup(it));
    // Assembly that names an object may call any function whose address is in it.
    let named = named.map(|it| match module[it].kind {
        SymbolKind::Object if unit.definitions.has(it) => Symbol::new(module.symbols.len()),
        _ => it,
    });
    let functions = module.functions.iter().map(|it| it.symbol);
    let mut work = Vec::from_iter(functions.filter(is_hidden).chain(named));
    let mut is_reentered = IdVec::filled(false, graph.sizes.len());
    while let Some(function) = work.pop() {
        if !std::mem::replace(&mut is_reentered[function], true) {
            work.extend(&graph.callees[function]);
        }
    }

    let mut module = module.clone();
    let pool = module.declare("__burg_frames", SymbolKind::Object);
    let (mut frames, mut size) = (FxHashMap::default(), 0);
    let mut starts = IdVec::filled(0, graph.sizes.len());
    for cycle in graph.cycles().iter().rev() {
        let mut end = cycle.iter().map(|&it| starts[it]).max().unwrap_or(0);
        if let &[function] = &cycle[..]
            && unit.static_frames.contains_key(&function)
            && !is_reentered[function]
            && !graph.callees[function].contains(&function)
        {
            frames.insert(function, (pool, end));
            end += graph.sizes[function].next_multiple_of(unit.stack_align.into());
        }
        for &callee in cycle.iter().flat_map(|&it| &graph.callees[it]) {
            starts[callee] = end.max(starts[callee]);
        }
        size = end.max(size);
    }
    module[pool].linkage = Linkage::Internal;
    // Frames need not be zeroed, but without a memory map there is no section to say so.
    module[pool].section = unit.target.toolchain().memory.map(|_| ".noinit".into());
    module.data.push(Data::zeroed(pool, size, unit.stack_align));
    Ok(Some((module, frames)))
}

fn words(assembly: &str) -> impl Iterator<Item = &str> {
    assembly.split(|c: char| !c.is_alphanumeric() && !"_.$".contains(c))
}

/// The routines of the start-up code are given no function to call.
fn is_startup(name: &str) -> bool {
    name.starts_with("__burg_") || matches!(name, "setjmp" | "longjmp")
}

impl Graph {
    fn new(unit: &Unit, route: Route) -> Result<Self, Error> {
        let (module, file) = (unit.module, File::new(unit).recording());
        let anything = Symbol::new(module.symbols.len());
        let mut graph = Self {
            callees: IdVec::filled(Vec::new(), anything.index() + 1),
            sizes: IdVec::filled(0, anything.index() + 1),
        };
        let is_code = |it: &Symbol| module[*it].kind == SymbolKind::Function;
        let spelled: FxHashMap<&str, Symbol> = (module.symbols.ids().filter(is_code))
            .map(|it| (&*file.names[it], it))
            .collect();
        for function in &module.functions {
            // The text also names what templates and inline assembly call.
            let text = batches::text_of(&file, route, std::slice::from_ref(function))?;
            let Some(usage) = file.take_usages().pop() else {
                continue;
            };
            let is_self = |name: &str| name == module[function.symbol].name();
            let calls_itself = usage
                .calls
                .iter()
                .any(|it| it.callee.as_deref().is_some_and(is_self));
            let named = words(&text).filter_map(|word| spelled.get(word).copied());
            let callees = &mut graph.callees[function.symbol];
            callees.extend(named.filter(|&it| it != function.symbol || calls_itself));
            let is_indirect = usage.calls.iter().any(|it| it.callee.is_none());
            callees.extend((is_indirect || !function.asms.is_empty()).then_some(anything));
            graph.sizes[function.symbol] = usage.static_size;
        }
        for symbol in module.symbols.ids().filter(is_code) {
            let is_foreign = !unit.definitions.has(symbol) && !is_startup(module[symbol].name());
            let others = module[symbol]
                .alias
                .into_iter()
                .chain(is_foreign.then_some(anything));
            graph.callees[symbol].extend(others);
        }
        graph.callees[anything] = addresses(module).filter(is_code).collect();
        Ok(graph)
    }

    /// The strongly connected components, each before those that lead to it, by Tarjan's algorithm.
    fn cycles(&self) -> Vec<Vec<Symbol>> {
        const DONE: usize = usize::MAX;
        // For each node that is reached, the lowest position on the stack that it leads to.
        let mut lowest = IdVec::<Symbol, Option<usize>>::filled(None, self.sizes.len());
        let (mut cycles, mut stack) = (Vec::new(), Vec::new());
        for root in self.sizes.ids() {
            let mut path = Vec::from_iter(lowest[root].is_none().then_some((root, stack.len(), 0)));
            while let Some((node, position, next)) = path.pop() {
                if lowest[node].is_none() {
                    lowest[node] = Some(position);
                    stack.push(node);
                }
                match self.callees[node].get(next) {
                    Some(&callee) if lowest[callee].is_none() => {
                        path.extend([(node, position, next), (callee, stack.len(), 0)]);
                    }
                    Some(&callee) => {
                        lowest[node] = lowest[node].min(lowest[callee]);
                        path.push((node, position, next + 1));
                    }
                    None if lowest[node] == Some(position) => {
                        let cycle = cycles.push_mut(stack.split_off(position));
                        cycle.iter().for_each(|&it| lowest[it] = Some(DONE));
                    }
                    None => {}
                }
            }
        }
        cycles
    }
}

/// The symbols whose addresses the module takes, other than to call them.
fn addresses(module: &Module) -> impl Iterator<Item = Symbol> {
    let in_data = module
        .data
        .iter()
        .flat_map(|it| &it.items)
        .filter_map(|(_, item)| match *item {
            Item::Address(symbol, _) => Some(symbol),
            _ => None,
        });
    let in_code = module.functions.iter().flat_map(|function| {
        let operands = |&value: &burg_ir::Value| {
            let is_call = function[value].op() == Op::Call;
            function.args(value)[usize::from(is_call)..].iter().copied()
        };
        let blocks = function.blocks.values().iter();
        let used = blocks.flat_map(move |it| {
            it.nodes
                .iter()
                .flat_map(operands)
                .chain(it.terminator.uses())
        });
        used.filter_map(|value| Some(function[value].as_symbol()?.0))
    });
    in_data.chain(in_code)
}
