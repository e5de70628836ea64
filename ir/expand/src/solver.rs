//! Chooses an expansion for each key, by Knuth's generalization of Dijkstra's algorithm: a key
//! is settled, cheapest first, once all that one of its recipes needs is settled. So no key
//! depends on itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use burg_ir::{Op, Type};

use crate::expansion::Expansion;
use crate::plan::Step;
use crate::recorder::{INSTRUCTION, Recipe, Recorder};
use crate::{Facts, Key};

struct Solver {
    recipes: Vec<Recipe>,
    /// For each key, the recipes that need it.
    users: Vec<Vec<usize>>,
    /// For each recipe, how many of its needs are not settled, and its cost so far.
    progress: Vec<(usize, u32)>,
    /// The recipes whose needs are all settled, by cost.
    ready: BinaryHeap<Reverse<(u32, usize)>>,
    steps: Vec<Option<Step>>,
}

impl Solver {
    fn new(recipes: Vec<Recipe>) -> Self {
        let mut users = vec![Vec::new(); Key::COUNT];
        let mut progress = Vec::new();
        let mut ready = BinaryHeap::new();
        for (number, recipe) in recipes.iter().enumerate() {
            for &need in &recipe.needs {
                users[need].push(number);
            }
            progress.push((recipe.needs.len(), recipe.overhead));
            if recipe.needs.is_empty() {
                ready.push(Reverse((recipe.overhead, number)));
            }
        }
        Self {
            recipes,
            users,
            progress,
            ready,
            steps: vec![None; Key::COUNT],
        }
    }

    fn step(&self, key: Key) -> Option<Step> {
        self.steps[key.index()]
    }

    fn settle(&mut self, key: Key, step: Step, cost: u32) {
        self.steps[key.index()] = Some(step);
        for &user in &self.users[key.index()] {
            let (waiting, total) = &mut self.progress[user];
            *waiting -= 1;
            *total = total.saturating_add(cost);
            if *waiting == 0 {
                self.ready.push(Reverse((*total, user)));
            }
        }
    }

    fn cover(&mut self, key: Key) {
        let cost = match key.op {
            Op::Trunc | Op::Widen => 0,
            Op::Zext | Op::Select if key.compare.is_some() => 2 * INSTRUCTION,
            Op::Mul | Op::MulHi | Op::MulHiU => 2 * INSTRUCTION,
            Op::Div | Op::DivU | Op::Rem | Op::RemU => 4 * INSTRUCTION,
            _ => INSTRUCTION,
        };
        self.settle(key, Step::Covered, cost);
    }

    fn propagate(&mut self) {
        while let Some(Reverse((cost, number))) = self.ready.pop() {
            let Recipe { key, expansion, .. } = self.recipes[number];
            if self.step(key).is_none() {
                self.settle(key, Step::Expanded(expansion), cost);
            }
        }
    }
}

/// The keys to ask a porter for, the most usual instructions first.
fn wishes(facts: Facts, keys: &[Key]) -> Vec<Key> {
    use Op::*;
    let basic = [Const, Addr, Slot, Load, Store, Call, Jump, Trunc, Widen];
    let held = || keys.iter().copied().filter(|key| key.is_held(&facts));
    let mut wishes: Vec<Key> = held().filter(|key| basic.contains(&key.op)).collect();
    // What a single register can do, a pair can.
    let single = (Type::INTS.iter().copied()).rfind(|&ty| facts.holds(ty) && !facts.is_paired(ty));
    let single = single.filter(|_| facts.is_paired(facts.word()));
    for ty in single.into_iter().chain([facts.pointer, facts.word()]) {
        let branch = |compare| Key::comparing(Branch, Type::Void, compare, ty);
        wishes.extend([Add, Sub, And].map(|op| Key::new(op, ty)));
        wishes.extend([Eq, Lt].map(branch));
        wishes.push(Key::new(Shr, ty));
    }
    wishes.extend(held().filter(|key| key.op == Branch && !key.by_constant));
    wishes.extend(held().filter(|key| !key.is_optional()));
    wishes.extend(keys.iter().filter(|key| !key.is_optional()));
    wishes
}

/// Where the machine can swap the word around a narrow value, libgcc need have no routine for it.
fn is_allowed(recipe: &Recipe, covered: &[Key]) -> bool {
    let key = recipe.key;
    let swaps_around = |word| key.ty < word && covered.contains(&Key::new(Op::Cas, word));
    (key.op, recipe.expansion) != (Op::Cas, Expansion::Runtime)
        || !(swaps_around(Type::I32) || swaps_around(Type::I64))
}

/// The step of each key that has one, or the keys that are missing.
pub(crate) fn solve(
    facts: Facts,
    covered: &dyn Fn(Key) -> bool,
) -> Result<Vec<(Key, Step)>, Vec<Key>> {
    let keys = Key::all(&facts);
    let (covered, uncovered): (Vec<Key>, Vec<Key>) =
        (keys.iter()).partition(|&&key| key.is_held(&facts) && covered(key));

    let mut recorder = Recorder::new(facts);
    let mut recipes = Vec::new();
    for &key in uncovered.iter().filter(|key| !key.is_optional()) {
        recorder.record(key, &mut recipes);
    }
    recipes.retain(|recipe| is_allowed(recipe, &covered));
    let mut solver = Solver::new(recipes);
    covered.into_iter().for_each(|key| solver.cover(key));
    solver.propagate();

    let mut missing = Vec::new();
    for key in wishes(facts, &keys) {
        if solver.step(key).is_none() {
            missing.push(key);
            solver.cover(key);
            solver.propagate();
        }
    }
    if !missing.is_empty() {
        return Err(missing);
    }
    let with_step = |key| Some((key, solver.step(key)?));
    Ok(keys.into_iter().filter_map(with_step).collect())
}
