//! Chooses the cases: each form of each instruction, each of its operands as each rule, each rule
//! in some instruction, the extreme constants that guards admit, each memory order, and each claim
//! about registers and condition codes.

use burg_ir::{Op, Order, Type};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::case::{Case, Probe};
use super::tree::{self, Grammar, NOWHERE, Path, Tree};
use super::{Setting, rows, scenario};
use crate::code::mir::DeclId;
use crate::model::tables::{Action, Flags, Pattern};

/// How many trees are drawn for one purpose before it is given up.
const ATTEMPTS: u32 = 24;

/// How many rows of values the first case of a declaration has, and the others.
const MANY_ROWS: usize = 32;
const FEW_ROWS: usize = 5;

/// The cases for each setting. A later setting gets what no earlier one can try.
pub fn cases(settings: &[Setting]) -> Vec<Vec<Case>> {
    let machine = settings[0].machine;
    let mut planner = Planner {
        settings,
        grammar: Grammar::new(machine),
        random: Rng::with_seed(1),
        order: Order::default(),
        cases: settings
            .iter()
            .map(|&setting| scenario::all(setting))
            .collect(),
    };
    let (mut tried, mut paired) = (FxHashSet::default(), FxHashSet::default());
    for (index, form) in (0..).zip(machine.tables.forms) {
        let Some(decl) = form
            .decl
            .filter(|_| tree::is_operand(form) || tree::is_graftable(machine, form))
        else {
            continue;
        };
        if let Pattern::Op(op, ..) = form.pattern[0]
            && op.is_atomic()
        {
            planner.orders(index, decl);
        }
        if let Some((setting, case)) = planner.draw(&[(index, NOWHERE)], decl) {
            let is_first = tried.insert(decl);
            let is_store = matches!(form.action, Action::Store(_));
            if !form.mirrored {
                planner.claims(setting, &case, is_first || is_store);
                planner.constants(setting, &case, decl, if is_first { 4 } else { 0 });
            }
            planner.add(
                setting,
                case,
                if form.mirrored { FEW_ROWS } else { MANY_ROWS },
            );
        }

        for (position, goal) in planner.grammar.operands(index) {
            for choice in planner.grammar.choices(goal) {
                // The rules that one `for` makes are each tried in their own right.
                let rule = tree::form(machine, choice[choice.len() - 1].0).decl;
                let line = rule.map(|rule| machine.decl(rule).line);
                // Each instruction has its own idea of an immediate, but not of an address.
                let is_immediate =
                    rule.is_some_and(|rule| machine.decl(rule).root == Some(Op::Const));
                let user = (machine.decl(decl).line, is_immediate.then_some(decl));
                let key = (user, form.result, position, goal, line);
                if form.mirrored || !paired.insert(key) {
                    continue;
                }
                let path: Path = [vec![(index, position)], choice].concat();
                let Some((setting, case)) = planner.draw(&path, decl) else {
                    paired.remove(&key);
                    continue;
                };
                if let Some(rule) = rule {
                    planner.constants(setting, &case, rule, 0);
                }
                planner.add(setting, case, FEW_ROWS);
            }
        }
        planner.order = Order::default();
    }
    planner.cases
}

struct Planner<'a> {
    settings: &'a [Setting<'a>],
    grammar: Grammar,
    random: Rng,
    /// The memory order of the trees that are drawn.
    order: Order,
    cases: Vec<Vec<Case>>,
}

impl Planner<'_> {
    fn add(&mut self, setting: usize, mut case: Case, count: usize) {
        rows::fill(self.settings[setting], &mut case, count, &mut self.random);
        self.cases[setting].push(case);
    }

    /// Tries an atomic form in each order that its guard admits, and keeps to the last of them.
    fn orders(&mut self, index: u16, subject: DeclId) {
        let mut admitted = Order::default();
        for order in Order::ALL.into_iter().rev() {
            self.order = order;
            if let Some((setting, case)) = self.draw(&[(index, NOWHERE)], subject) {
                self.add(setting, case, FEW_ROWS);
                admitted = order;
            }
        }
        self.order = admitted;
    }

    /// A case that has the path's forms and some defined result, with the number of its setting.
    fn draw(&mut self, path: &[(u16, usize)], subject: DeclId) -> Option<(usize, Case)> {
        for (number, &setting) in self.settings.iter().enumerate() {
            for attempt in 0..ATTEMPTS {
                let Some(path) = self.grammar.hosted(path.to_vec(), &mut self.random) else {
                    continue;
                };
                let mut tree = self.grammar.derive(&path, attempt / 3, &mut self.random);
                tree.order = self.order;
                let case = self.settle(setting, &mut tree, subject, attempt);
                if let Some(mut case) = case {
                    rows::fill(setting, &mut case, 1, &mut self.random);
                    if !case.rows.is_empty() {
                        return Some((number, case));
                    }
                }
            }
        }
        None
    }

    /// Finds constants that the guards admit: small ones first, which are the least likely to
    /// bring in the fault of another declaration.
    fn settle(
        &mut self,
        setting: Setting,
        tree: &mut Tree,
        subject: DeclId,
        attempt: u32,
    ) -> Option<Case> {
        let choices = |(_, bounds, ty, _): (_, [i64; 2], Type, _)| {
            let mut choices = rows::constants(setting.layout, ty, bounds);
            if attempt < 2 && choices.iter().any(|value| (3..8).contains(value)) {
                choices.retain(|value| (3..8).contains(value));
            }
            choices
        };
        let choices: Vec<Vec<i64>> = tree.constants().into_iter().map(choices).collect();
        let draws = if choices.is_empty() { 1 } else { 8 };
        (0..draws).find_map(|_| {
            for ((value, ..), choices) in tree.constants().into_iter().zip(&choices) {
                *value = *self.random.choice(choices)?;
            }
            Case::of_tree(setting, tree, subject, Probe::Value)
        })
    }

    /// Varies each constant of one declaration: the least and the greatest that are admitted, and
    /// so many others.
    fn constants(&mut self, setting: usize, model: &Case, owner: DeclId, others: usize) {
        let mut tree = model.tree().clone();
        let own = tree
            .constants()
            .into_iter()
            .enumerate()
            .filter(|(_, leaf)| leaf.3 == Some(owner));
        let own: Vec<_> = own
            .map(|(number, (_, bounds, ty, _))| (number, bounds, ty))
            .collect();
        for (number, bounds, ty) in own {
            let mut choices = rows::constants(self.settings[setting].layout, ty, bounds);
            for round in 0..2 + others {
                match round {
                    0 | 1 => choices.reverse(),
                    _ => self.random.shuffle(&mut choices),
                }
                let mut tree = tree.clone();
                let admitted = std::iter::from_fn(|| choices.pop()).find_map(|value| {
                    *tree.constants()[number].0 = value;
                    Case::of_tree(
                        self.settings[setting],
                        &tree,
                        model.subject?,
                        Probe::Constant(value),
                    )
                });
                if let Some(case) = admitted {
                    self.add(setting, case, FEW_ROWS);
                }
            }
        }
    }

    /// Tries what the declaration says, or leaves unsaid, about registers and condition codes.
    fn claims(&mut self, setting: usize, model: &Case, with_registers: bool) {
        let Some(subject) = model.subject else { return };
        let decl = self.settings[setting].machine.decl(subject);
        let mut probes = match decl.flags {
            Flags::Changes => vec![],
            Flags::Keeps => vec![Probe::Keeps],
            Flags::SetsZero => vec![Probe::Sets(Op::Eq)],
            Flags::SetsSign => [Op::Eq, Op::Lt, Op::Le].map(Probe::Sets).into(),
        };
        let has_registers = !self.settings[setting].machine.allocatable().is_empty();
        if with_registers && has_registers && (decl.rule.is_none() || decl.setup_lines > 0) {
            probes.push(Probe::Registers);
        }
        if decl.rule.is_none() && decl.lines > 1 && !decl.early {
            let registers = model
                .tree()
                .nodes()
                .into_iter()
                .filter(|node| node.kind == tree::Kind::Register);
            // A result and an operand may also have only a part in common.
            let facts = self.settings[setting].machine.tables.plan.facts();
            let ways = 1 + usize::from(facts.is_paired(facts.word()));
            probes.extend((0..ways * registers.count()).map(Probe::Shares));
        }
        for probe in probes {
            if let Some(case) = Case::of_tree(self.settings[setting], model.tree(), subject, probe)
            {
                let count = match probe {
                    Probe::Registers => 2,
                    Probe::Sets(_) => MANY_ROWS / 2,
                    _ => FEW_ROWS,
                };
                self.add(setting, case, count);
            }
        }
    }
}
