//! Legalizes random programs for random descriptions of unlike machines. What comes out must be
//! covered, and must compute what the interpreter does.

mod routines;
mod simulator;

use burg_expand::{Facts, Key, Plan};
use burg_ir::Type::{self, *};
use burg_ir::{DataLayout, Endian, Exit, Function, Interpreter, Op, Shape, Value};
use burg_random::{self as random, Options};
use fastrand::Rng;

use self::simulator::Simulator;
use super::{CodeModel, Context, Coverage, Definitions};
use crate::model::Reg;
use crate::model::abi::{Call, Convention, Rules};

const ARGUMENTS: &[Reg] = &[Reg(2), Reg(3), Reg(4), Reg(5)];
const RESULTS: &[Reg] = &[Reg(0), Reg(1)];

/// Covers a random share of its keys, and others only with a small constant.
struct Description {
    plan: Plan<'static>,
    by_constant: Vec<Key>,
}

impl Description {
    fn random(rng: &mut Rng, facts: Facts) -> Self {
        let percent = rng.choice([0, 15, 50, 90]).unwrap();
        let (mut covered, mut by_constant) = (Key::all(&facts), Key::all(&facts));
        by_constant.retain(|_| rng.u8(..4) == 0);
        covered.retain(|key| {
            let is_needed = matches!(key.op, Op::Trunc | Op::Widen | Op::JumpTo | Op::GotAddr)
                || matches!(key.op, Op::Receive | Op::Deliver)
                || *key == Key::new(Op::Push, facts.pointer);
            is_needed || rng.u8(..100) < percent
        });
        let solve = |covered: &mut Vec<Key>| {
            covered.sort_unstable();
            Plan::solve(facts, &|key| covered.binary_search(&key).is_ok())
        };
        let missing = solve(&mut covered).err().unwrap_or_default();
        // A small machine shifts only by one, and compares only with zero.
        let narrowed = |key: Key| key.with_constant(1).or(key.with_constant(0));
        let small = rng.bool();
        covered.extend(
            missing
                .into_iter()
                .map(|key| narrowed(key).filter(|_| small).unwrap_or(key)),
        );
        let plan = solve(&mut covered).or_else(|missing| {
            covered.extend(missing);
            solve(&mut covered)
        });
        let plan = plan.expect("nothing is missing now");
        Self { plan, by_constant }
    }

    /// Checks a node, or a branch on that comparison.
    fn assert_covers(&self, function: &Function, op: Op, ty: Type, args: &[Value]) {
        let first = args.first().map(|&arg| &function[arg]);
        let (key, operands) = match (op.shape(), first) {
            (_, Some(node)) if node.op().is_compare() => {
                let from = function.ty(node.args()[0]);
                (Key::comparing(op, ty, node.op(), from), node.args())
            }
            (Shape::Convert, Some(node)) => (Key::conversion(op, ty, node.ty()), args),
            (Shape::Store | Shape::TakesValue, _) => {
                (Key::new(op, function.ty(args[args.len() - 1])), args)
            }
            _ => (Key::new(op, ty), args),
        };
        let constant = operands
            .get(1)
            .and_then(|&right| function[right].as_const());
        let by_constant = constant.and_then(|bits| self.cost_by_constant(key, bits));
        assert!(self.plan.covers(key) || by_constant.is_some(), "{key}");
    }

    fn assert_covers_all(&self, function: &Function) {
        for block in function.blocks.values() {
            for node in block.nodes.iter().map(|&value| &function[value]) {
                use Op::{Alloca, Output, StackRestore, StackSave};
                let op = node.op();
                if !op.is_compare() && !matches!(op, Output | Alloca | StackSave | StackRestore) {
                    self.assert_covers(function, op, node.ty(), node.args());
                }
            }
            let used = block.nodes.iter().flat_map(|&value| function.args(value));
            for value in block.terminator.uses().chain(used.copied()) {
                assert!(function.ty(value) == Bool || self.plan.facts().holds(function.ty(value)));
            }
            let op = match block.terminator.exit {
                Exit::Branch(_) => Op::Branch,
                Exit::Switch(_) => Op::JumpTable,
                _ => continue,
            };
            self.assert_covers(function, op, Void, &block.terminator.args);
        }
    }
}

impl Coverage for Description {
    fn plan(&self) -> &Plan<'_> {
        &self.plan
    }

    fn cost(&self, key: Key) -> Option<u32> {
        (self.plan.covers(key)).then_some(if key.op == Op::Mul { 6 } else { 1 })
    }

    fn cost_by_constant(&self, key: Key, bits: u128) -> Option<u32> {
        let narrower = (key.with_constant(bits)).is_some_and(|key| self.plan.covers(key));
        let small = bits < 20 && key.is_held(&self.plan.facts()) && self.by_constant.contains(&key);
        self.cost(key).or((narrower || small).then_some(1))
    }
}

/// Passes what is larger than two words by reference, and delivers float results.
struct Indirect(Rules);

impl Convention for Indirect {
    fn rules(&self) -> &Rules {
        &self.0
    }

    fn assign(&self, call: &mut Call) {
        match &mut call.result {
            Some(result) if result.scalar() == Some(F64) => result.implicitly(0, F64),
            Some(result) if result.aggregate().is_some() && result.size() <= 8 => {
                call.result_in_words();
            }
            _ => call.place_result(),
        }
        (call.params.iter_mut().filter(|param| param.size() > 8)).for_each(|p| p.by_reference());
        call.place_params();
    }
}

fn check(layout: &DataLayout, held: &[Type], convention: &dyn Convention) {
    let facts = Facts::new(layout.byte, layout.pointer, held.iter().copied());
    let mut options = Options::new(layout);
    options.atomics = true;
    for first in (0..48).step_by(4) {
        let mut rng = Rng::with_seed(first);
        let description = Description::random(&mut rng, facts);
        for seed in first..first + 4 {
            println!("seed {seed}");
            let module = random::program_with(layout, seed, &options);
            let context = Context {
                call_counter: None,
                has_threads: false,
                indivisible: None,
                module: &module,
                definitions: &Definitions::new(&module),
                coverage: &description,
                sibling_calls: true,
                jump_tables: true,
                tls_model: Default::default(),
                unwinding: super::Unwinding::Never,
                convention,
                processor: None,
                code_model: rng.choice([CodeModel::Absolute, CodeModel::Pic]).unwrap(),
                optimize: rng.bool(),
                for_size: rng.bool(),
                unaligned_access: rng.bool(),
            };
            let legalize = |function| super::run_in(function, &context).unwrap();
            let functions: Vec<_> = module.functions.iter().map(legalize).collect();
            for lowered in &functions {
                description.assert_covers_all(&lowered.function);
            }

            let checksum = module.lookup("checksum").unwrap();
            let expected = Interpreter::new(&module).unwrap().call(checksum, &[]);
            let mut simulator = Simulator::new(context, &functions);
            simulator.call(checksum);
            let signature = burg_ir::Signature::new(Vec::new(), Some(I32.into()));
            let result = Call::assign(convention, layout, &signature).result.unwrap();
            assert_eq!(
                Some(simulator.read(&result) & I32.mask()),
                expected.unwrap()
            );
        }
    }
}

#[test]
fn wide_machine() {
    let rules = Rules::new(I64, 16).arguments(ARGUMENTS).results(RESULTS);
    let rules = rules.aligns_arguments(16).result_of(F32, Reg(9));
    let held = [I8, I16, I32, I64, F32, F64, F128];
    check(&DataLayout::lp64(Endian::Little), &held, &rules);
}

#[test]
fn big_endian_machine_with_room_for_its_register_arguments() {
    let rules = Rules::new(I32, 8).arguments(ARGUMENTS).results(RESULTS);
    let rules = rules.reserves(16).aligns_arguments(8);
    let held = [I8, I16, I32, F32, F64];
    check(&DataLayout::ilp32(Endian::Big), &held, &rules);
}

#[test]
fn machine_that_passes_by_reference() {
    let mut layout = DataLayout::ilp32(Endian::Big);
    layout.long_double = F128;
    let rules = Rules::new(I32, 8)
        .arguments(&ARGUMENTS[..3])
        .results(RESULTS);
    check(&layout, &[I8, I16, I32, F32, F64], &Indirect(rules));
}

#[test]
fn machine_that_pushes_and_holds_pairs() {
    let mut layout = DataLayout::ilp32(Endian::Little);
    (layout.dec_floats, layout.max_align, layout.biggest_align) = (true, 4, 4);
    let rules = Rules::new(I32, 4).results(RESULTS).result_address(Reg(1));
    check(&layout, &[I8, I16, I32, I64, F32, F64], &rules.pushes());
}

#[test]
fn sixteen_bit_machine() {
    let rules = Rules::new(I16, 2).results(RESULTS).pushes();
    check(&DataLayout::ip16(Endian::Little, I8), &[I8, I16], &rules);
}

#[test]
fn machine_that_pushes_some_arguments_onto_an_aligned_stack() {
    let rules = Rules::new(I32, 16)
        .arguments(&ARGUMENTS[..2])
        .results(RESULTS);
    let rules = rules.reserves(8).aligns_arguments(8).pushes();
    check(&DataLayout::ilp32(Endian::Little), &[I8, I16, I32], &rules);
}

#[test]
fn word_addressed_machine() {
    let rules = Rules::new(I16, 1)
        .arguments(&ARGUMENTS[..3])
        .results(RESULTS);
    check(&DataLayout::ip16(Endian::Big, I16), &[I16], &rules);
}
