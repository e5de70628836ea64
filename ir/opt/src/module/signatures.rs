//! Trims the signatures of local functions whose every use is a call: a parameter goes if it is
//! unused or all calls pass the same constant, and a result goes if no call takes it. What is left
//! travels in registers where the convention leaves that open.

use std::sync::Arc;

use burg_ir::id::IdVec;
use burg_ir::{AbiType, Exit, Function, Module, Node, Op, Signature, Symbol, Type, Value};

use super::unused;
use crate::analysis::pattern::Patterns;
use crate::analysis::uses;
use crate::edit::substitution::Substitution;
use crate::runner::Unit;

/// As many as any convention that asks has room for.
const REGISTER_PARAMS: usize = 3;

/// What the calls of a function pass for one parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Passed {
    Nothing,
    Constant(Node),
    Various,
    /// The function does not look.
    Ignored,
}

#[derive(Clone)]
struct Trim {
    old: Arc<Signature>,
    params: Vec<Passed>,
    takes_result: bool,
}

pub fn run(module: &Module, units: &mut [Unit]) {
    let mut trims = candidates(module, units);
    for unit in units.iter() {
        observe(&unit.function, &mut trims);
    }
    let signatures: Vec<_> = trims
        .values()
        .iter()
        .map(|it| Some(it.as_ref()?.signature(module.layout.pointer)))
        .collect();
    let signatures: IdVec<Symbol, _> = signatures.into();
    for Unit { function, .. } in units {
        for call in calls(function) {
            let callee = function.callee(call).expect("the call is direct");
            if let (Some(trim), Some(signature)) = (&trims[callee], &signatures[callee]) {
                let site = function[call].number();
                function.replace(
                    call,
                    Node::new(Op::Call, signature.result_type(), &[]).with_number(site),
                );
                let (site, mut kept) = (&mut function.calls[site as usize], trim.kept());
                let mut is_callee = true;
                site.args
                    .retain(|_| std::mem::take(&mut is_callee) || kept.next() == Some(true));
                site.signature = signature.clone();
            }
        }
        if let (Some(trim), Some(signature)) =
            (&trims[function.symbol], &signatures[function.symbol])
        {
            trim.apply(function, signature);
        }
    }
}

fn calls(function: &Function) -> Vec<Value> {
    let nodes = function.blocks.values().iter().flat_map(|it| &it.nodes);
    nodes
        .copied()
        .filter(|&it| function.callee(it).is_some())
        .collect()
}

/// The functions of scalars that are only called.
fn candidates(module: &Module, units: &[Unit]) -> IdVec<Symbol, Option<Trim>> {
    let calls = unused::only_called(module, units);
    let mut trims = IdVec::filled(None, module.symbols.len());
    let is_apart = |c: char| !c.is_alphanumeric() && c != '_';
    let words = module.assembly.iter().flat_map(|text| text.split(is_apart));
    let written = rustc_hash::FxHashSet::from_iter(words.map(|it| it.trim_start_matches('_')));
    // The back end and assembly call by name, which no node shows.
    let has_hidden_calls = |name: &str| {
        matches!(name, "memcpy" | "memmove" | "memset" | "memcmp" | "abort")
            || name.starts_with("__")
            || written.contains(name.trim_start_matches('_'))
    };
    for Unit { function, .. } in units {
        let (signature, attributes) = (&function.signature, &function.attributes);
        let mut types = signature.params.iter().chain(&signature.result);
        if calls[function.symbol].is_some()
            && !has_hidden_calls(module[function.symbol].name())
            && **signature == Signature::new(signature.params.clone(), signature.result.clone())
            && types.all(|ty| matches!(ty, AbiType::Scalar(..)))
            && !(attributes.naked || attributes.handler.is_some())
        {
            let uses = uses::count(function);
            let passed = |&param: &Value| {
                if uses[param] == 0 {
                    Passed::Ignored
                } else {
                    Passed::Nothing
                }
            };
            trims[function.symbol] = Some(Trim {
                old: signature.clone(),
                params: function[function.entry()]
                    .params
                    .iter()
                    .map(passed)
                    .collect(),
                takes_result: false,
            });
        }
    }
    trims
}

/// Notes what a function's calls pass and take.
fn observe(function: &Function, trims: &mut IdVec<Symbol, Option<Trim>>) {
    let uses = uses::count(function);
    for call in calls(function) {
        let entry = &mut trims[function.callee(call).expect("the call is direct")];
        entry.take_if(|trim| trim.old != function.call_site(call).signature);
        let Some(trim) = entry else { continue };
        trim.takes_result |= uses[call] > 0;
        for (passed, &arg) in trim.params.iter_mut().zip(&function.args(call)[1..]) {
            let is_constant = matches!(function[arg].op(), Op::Const | Op::Addr);
            *passed = match *passed {
                Passed::Nothing if is_constant => Passed::Constant(function[arg]),
                Passed::Constant(node) if is_constant && node == function[arg] => *passed,
                Passed::Ignored => Passed::Ignored,
                _ => Passed::Various,
            };
        }
    }
}

impl Trim {
    fn kept(&self) -> impl Iterator<Item = bool> {
        (self.params.iter()).map(|it| matches!(it, Passed::Various | Passed::Nothing))
    }

    fn signature(&self, pointer: Type) -> Arc<Signature> {
        let params = self.old.params.iter().zip(self.kept()).filter(|it| it.1);
        let params = params.map(|(param, _)| param.clone()).collect();
        let mut signature = Signature::new(
            params,
            self.old.result.clone().filter(|_| self.takes_result),
        );
        let fits = |param: &&AbiType| matches!(**param, AbiType::Scalar(ty, _) if ty.is_int() && ty <= pointer);
        signature.register_params = signature
            .params
            .iter()
            .take(REGISTER_PARAMS)
            .take_while(fits)
            .count() as u8;
        Arc::new(signature)
    }

    fn apply(&self, function: &mut Function, signature: &Arc<Signature>) {
        let (entry, mut substitution) = (function.entry(), Substitution::new(function));
        for (index, passed) in self.params.iter().enumerate() {
            if let Passed::Constant(node) = *passed {
                let constant = function.add_node(node, function.loc);
                substitution.insert(function[entry].params[index], constant);
            }
        }
        substitution.apply(function);
        let mut kept = self.kept();
        function[entry].params.retain(|_| kept.next() == Some(true));
        function.signature = signature.clone();
        for block in function
            .blocks
            .values_mut()
            .iter_mut()
            .filter(|_| !self.takes_result)
        {
            if block.terminator.exit == Exit::Return {
                block.terminator.args.clear();
            }
        }
    }
}
