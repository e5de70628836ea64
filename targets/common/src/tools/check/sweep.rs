//! Tries each register of its class in each operand of each declaration.
//!
//! A case that has passed is repeated with all its registers pinned, so that one repetition serves
//! several operands. An instruction's own operands come before those of the rules within it, so
//! that a failure can be laid on one of the two. A claim about the condition codes is tried in the
//! same repetition as the result. Calls and computed jumps are repeated within their scenarios.

use burg_ir::{Op, Type};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::case::{Case, Pin, Probe};
use super::{Setting, rows, scenario};
use crate::code::mir::{Code, Constraint, DeclId, Kind, Operand, Role};
use crate::model::register::{Reg, RegSet};
use crate::model::tables::Flags;

/// How many rows a repetition has, without a claim about the condition codes and with one.
const ROWS: [usize; 2] = [4, 6];

/// A register operand of an instruction.
struct Place {
    /// Its position in the instruction's list.
    index: usize,
    /// Its declaration, and its number there. A fixed operand has no other register to try.
    owner: Option<(DeclId, usize)>,
    ty: Type,
    role: Role,
    choices: Vec<Reg>,
}

pub struct Sweep {
    tried: FxHashSet<((DeclId, usize), Type, Reg)>,
    random: Rng,
}

impl Sweep {
    pub fn new() -> Self {
        Self {
            tried: FxHashSet::default(),
            random: Rng::with_seed(1),
        }
    }

    /// Repetitions of the models for all that is still untried.
    pub fn cases(&mut self, setting: Setting, models: &[&Case]) -> Vec<Case> {
        let mut cases = Vec::new();
        let registers = &setting.machine.tables.registers;
        let integers = registers.class(setting.machine.home(setting.layout.pointer));
        for model in scenario::transfers(setting) {
            cases.extend((0..integers.order.len()).map(|round| Case {
                probe: Probe::Rotated(round),
                rows: rows::sample(setting, &model, round, 8),
                ..model.clone()
            }));
        }
        for is_for_rules in [false, true] {
            for model in models {
                self.repeat(setting, model, is_for_rules, &mut cases);
            }
        }
        cases
    }

    fn repeat(&mut self, setting: Setting, model: &Case, for_rules: bool, cases: &mut Vec<Case>) {
        let Some((inst, operands, clobbered)) = model.tree().instruction(setting) else {
            return;
        };
        let places = places(setting, inst, &operands, clobbered);
        let key = |place: &Place, register| {
            let owner = place.owner.filter(|owner| (owner.0 != inst) == for_rules)?;
            Some((owner, place.ty, register))
        };
        let mut rounds = Vec::new();
        for (number, place) in places.iter().enumerate() {
            for &register in &place.choices {
                let Some(new) = key(place, register).filter(|key| !self.tried.contains(key)) else {
                    continue;
                };
                let choices = places.iter().map(|place| {
                    let mut choices = place.choices.clone();
                    choices.sort_by_key(|&it| {
                        key(place, it).is_some_and(|it| self.tried.contains(&it))
                    });
                    choices
                });
                let mut choices = Vec::from_iter(choices);
                choices[number] = vec![register];
                let Some(chosen) = assign(setting, &places, &choices) else {
                    continue;
                };
                let chosen = places.iter().zip(chosen);
                self.tried
                    .extend(chosen.clone().filter_map(|(place, it)| key(place, it)));
                let pins = chosen.filter_map(|(place, register)| {
                    let (decl, number) = place.owner?;
                    Some(Pin {
                        index: place.index,
                        name: setting.machine.decl(decl).operands[number].0,
                        register,
                    })
                });
                rounds.push((new.0.0, Vec::from_iter(pins)));
            }
        }
        let Some((_, last)) = rounds.last().cloned() else {
            return;
        };

        let mut variant = |probe, count| {
            let mut case = Case::of_tree(setting, model.tree(), inst, probe)?;
            rows::fill(setting, &mut case, count, &mut self.random);
            (!case.rows.is_empty()).then_some(case)
        };
        let claims = claims(setting, inst).into_iter().filter(|_| !for_rules);
        let claim = claims.into_iter().find_map(|probe| variant(probe, 16));
        // The first look for undeclared changes could not see one to an operand's own register.
        if let Some(case) = (!for_rules).then(|| variant(Probe::Registers, 1)).flatten() {
            cases.push(Case { pins: last, ..case });
        }
        let (model, count) = (
            claim.as_ref().unwrap_or(model),
            ROWS[usize::from(claim.is_some())],
        );
        let bare = Case {
            rows: Vec::new(),
            ..model.clone()
        };
        cases.extend(
            rounds
                .into_iter()
                .enumerate()
                .map(|(round, (subject, pins))| Case {
                    subject: Some(subject),
                    pins,
                    rows: rows::sample(setting, model, round, count),
                    ..bare.clone()
                }),
        );
    }
}

/// The probes that rely on what an instruction says of the condition codes, the strictest first.
fn claims(setting: Setting, inst: DeclId) -> Vec<Probe> {
    let decls = setting.machine.tables.decls;
    let is_answered = |&op: &Op| decls.iter().any(|it| it.tests_zero && it.root == Some(op));
    let tests: &[Op] = match setting.machine.decl(inst).flags {
        Flags::Changes => &[],
        Flags::Keeps => return vec![Probe::Keeps],
        Flags::SetsZero => &[Op::Eq, Op::Ne],
        Flags::SetsSign => &[Op::Le, Op::Lt, Op::Eq, Op::Ne],
    };
    Vec::from_iter(tests.iter().copied().filter(is_answered).map(Probe::Sets))
}

/// Pins the operands of the instructions that no tree can hold, as far along their classes as it can.
pub fn rotate(setting: Setting, code: &mut Code, round: usize, withheld: RegSet) {
    use Op::{Call, JumpTable, JumpTo, Push, TailCall};
    let insts = code
        .order
        .iter()
        .flat_map(|&block| &code.blocks[block].insts);
    for inst in Vec::from_iter(insts.copied()) {
        let Kind::Decl(id) = inst.kind else { continue };
        let decl = setting.machine.decl(id);
        if !matches!(decl.root, Some(Call | TailCall | Push | JumpTo | JumpTable)) {
            continue;
        }
        let places = places(setting, id, code.operands(&inst), decl.clobbers | withheld);
        let choices = Vec::from_iter(places.iter().map(|Place { choices, .. }| {
            Vec::from_iter(
                choices
                    .iter()
                    .copied()
                    .cycle()
                    .skip(round)
                    .take(choices.len()),
            )
        }));
        for (place, register) in places
            .iter()
            .zip(assign(setting, &places, &choices).unwrap_or_default())
        {
            pin(&mut code.operands_mut(&inst)[place.index], register);
        }
    }
}

pub fn pin(operand: &mut Operand, register: Reg) {
    if let Operand::Reg(operand) = operand {
        operand.constraint = Constraint::Fixed(register);
    }
}

/// The register operands of an instruction.
fn places(setting: Setting, inst: DeclId, operands: &[Operand], clobbered: RegSet) -> Vec<Place> {
    let (machine, stack) = (setting.machine, setting.target.frame().stack());
    let registers = &machine.tables.registers;
    let withheld = (stack
        .always_frame_pointer
        .then_some(stack.frame_pointer)
        .into_iter())
    .chain(stack.got_pointer.filter(|_| setting.is_pic()));
    let barred = clobbered | registers.units_of(withheld.collect());
    let places = operands.iter().enumerate().filter_map(|(index, operand)| {
        let Operand::Reg(operand) = operand else {
            return None;
        };
        let (owner, choices) = match operand.constraint {
            Constraint::Fixed(register) => (None, vec![register]),
            Constraint::Class(class) => {
                let is_free = |&it: &Reg| (registers.units(it) & barred).is_empty();
                let choices = registers.class(class).order.iter().copied().filter(is_free);
                (machine.owner(inst, operands, index), choices.collect())
            }
        };
        Some(Place {
            index,
            owner,
            ty: operand.ty,
            role: operand.role,
            choices,
        })
    });
    places.collect()
}

/// One of its choices for each place, the earliest that go together. The result lies in the
/// register of an input only where nothing else will do.
fn assign(setting: Setting, places: &[Place], choices: &[Vec<Reg>]) -> Option<Vec<Reg>> {
    let registers = &setting.machine.tables.registers;
    [false, true].into_iter().find_map(|may_share| {
        let agree = |(a, first): (usize, Reg), (b, second): (usize, Reg)| {
            let roles = (places[a].role, places[b].role);
            let can_share = matches!(roles, (Role::Def, Role::Use) | (Role::Use, Role::Def));
            (registers.units(first) & registers.units(second)).is_empty()
                || places[a].owner.or(places[b].owner).is_none()
                || may_share && can_share && first == second
        };
        let mut order = Vec::from_iter(0..places.len());
        order.sort_by_key(|&place| choices[place].len());
        let mut chosen = Vec::new();
        extend(&order, choices, &agree, &mut chosen).then(|| {
            chosen.sort_unstable();
            chosen.iter().map(|&(_, register)| register).collect()
        })
    })
}

/// A place and its register.
type Choice = (usize, Reg);

fn extend(
    places: &[usize],
    choices: &[Vec<Reg>],
    agree: &dyn Fn(Choice, Choice) -> bool,
    chosen: &mut Vec<Choice>,
) -> bool {
    let [place, rest @ ..] = places else {
        return true;
    };
    for &register in &choices[*place] {
        if chosen.iter().all(|&other| agree(other, (*place, register))) {
            chosen.push((*place, register));
            if extend(rest, choices, agree, chosen) {
                return true;
            }
            chosen.pop();
        }
    }
    false
}
