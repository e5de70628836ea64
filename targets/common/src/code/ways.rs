//! Finds, among the declarations, the instructions that copy, spill and reload, and the operands
//! that stand for a value in a slot.

use burg_ir::id::Id;
use burg_ir::{Op, Slot, Type};

use super::mir::{Constraint, DeclId, Kind, Operand, RegOperand, Role, Storage, VReg};
use super::probe::any_register;
use super::reduce::Reducer;
use crate::model::forest::{Forest, NodeId, SCALE};
use crate::model::machine::{Machine, SlotAccess, Way};
use crate::model::tables::{Action, OperandKind, Pattern, Source};
use crate::model::{Reg, RegSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Store,
    Load,
}

impl Storage {
    /// The operator that the matcher sees for the address of a slot.
    pub(crate) fn leaf(self) -> Op {
        match self {
            Storage::Stack => Op::Slot,
            Storage::Static => Op::Addr,
        }
    }
}

impl Way {
    /// Its operands for these ends, each a register or an address.
    pub fn between(&self, to: Operand, from: Operand) -> impl Iterator<Item = Operand> {
        let slot = if self.to.is_empty() { to } else { from };
        self.operands
            .iter()
            .map(move |&operand| match (operand, to, from) {
                (Operand::Slot(..), ..) => slot,
                (Operand::Reg(it), ..) if it.assigned().is_some() => operand,
                (
                    Operand::Reg(
                        it @ RegOperand {
                            role: Role::Use, ..
                        },
                    ),
                    _,
                    Operand::Physical(reg),
                )
                | (Operand::Reg(it), Operand::Physical(reg), _) => {
                    Operand::Reg(RegOperand { reg, ..it })
                }
                _ => operand,
            })
    }

    /// It serves every register of the class, and needs no other.
    fn is_universal(&self, all: RegSet) -> bool {
        let takes_all = |end: RegSet| end.is_empty() || (all - end).is_empty();
        self.destroys.is_empty() && takes_all(self.to) && takes_all(self.from)
    }
}

/// The ways of one instruction: one for each choice of its scratch registers.
fn expand(machine: &'static Machine, decl: DeclId, operands: &[Operand], cost: u32) -> Vec<Way> {
    let registers = &machine.tables.registers;
    let mut plain = Way {
        decl,
        operands: Vec::new(),
        to: RegSet::EMPTY,
        from: RegSet::EMPTY,
        destroys: machine.decl(decl).clobbers,
        cost,
    };
    let mut scratch = Vec::new();
    for (index, operand) in operands.iter().enumerate() {
        let Operand::Reg(it) = operand else { continue };
        match machine.owner(decl, operands, index) {
            Some((id, number))
                if !matches!(
                    machine.decl(id).operands[number].1,
                    OperandKind::Scratch(..)
                ) =>
            {
                let end = if it.role == Role::Use {
                    &mut plain.from
                } else {
                    &mut plain.to
                };
                *end = machine.accepted(id, number);
            }
            _ => scratch.push(index),
        }
    }
    let mut choices = vec![(operands.to_vec(), RegSet::EMPTY)];
    for index in scratch {
        let with = |(operands, taken): &(Vec<Operand>, RegSet), register: Reg| {
            let (mut operands, units) = (operands.clone(), registers.units(register));
            if let Operand::Reg(it) = &mut operands[index] {
                it.reg = register;
            }
            (units & *taken)
                .is_empty()
                .then_some((operands, *taken | units))
        };
        let options = machine.possible(&operands[index]);
        choices = (choices.iter())
            .flat_map(|choice| options.iter().filter_map(|register| with(choice, register)))
            .collect();
    }
    let way = |(operands, taken)| Way {
        operands,
        destroys: plain.destroys | taken,
        ..plain
    };
    choices.into_iter().map(way).collect()
}

/// The `Move` declarations between two registers that hold the type.
pub(super) fn copies(machine: &'static Machine, ty: Type) -> Vec<Way> {
    let mut decls = Vec::from_iter(machine.tables.forms.iter().filter_map(|form| {
        let is_copy = matches!((form.action, form.pattern),
            (Action::Value(_), &[Pattern::Operand(own, 1)]) if own == ty);
        form.decl.filter(|&id| is_copy && machine.decl(id).is_move)
    }));
    decls.dedup();
    let mut ways = Vec::new();
    for id in decls {
        let register = |role, class, ty| {
            Operand::Reg(RegOperand::new(
                VReg::new(0),
                role,
                Constraint::Class(class),
                ty,
            ))
        };
        let operands = machine
            .decl(id)
            .operands
            .iter()
            .map(|&(_, kind)| match kind {
                OperandKind::Result(..) => register(Role::Def, machine.home(ty), ty),
                OperandKind::Scratch(class, ty) => register(Role::EarlyDef, class, ty),
                _ => register(Role::Use, machine.home(ty), ty),
            });
        let found = expand(
            machine,
            id,
            &Vec::from_iter(operands),
            machine.decl(id).cost,
        );
        ways.extend(
            found
                .into_iter()
                .filter(|it| !it.to.is_empty() && !it.from.is_empty()),
        );
    }
    ways.sort_by_key(|way| way.cost);
    ways
}

/// Each single instruction that covers a load or a store of a slot, as far as any is of use: those
/// that name a reserved register, or else the others.
fn accesses(
    machine: &'static Machine,
    storage: Storage,
    ty: Type,
    direction: Direction,
    is_for_frames: bool,
) -> Vec<Way> {
    let mut reducer = Reducer::new(machine, false);
    (reducer.is_exact, reducer.forest.is_for_frames) = (true, is_for_frames);
    let slot = any_slot(&mut reducer.forest, machine, storage);
    let root = match direction {
        Direction::Load => reducer.forest.add(Op::Load, ty, &[slot]),
        Direction::Store => {
            let value = any_register(&mut reducer.forest, ty);
            reducer.forest.store(slot, value)
        }
    };
    let (all, mut ways) = (machine.tables.registers.holding(ty), Vec::<Way>::new());
    while let Some(form) = reducer
        .forest
        .form(root, machine.goal(reducer.forest.ty(root)))
        && !ways.iter().any(|way| way.is_universal(all))
    {
        let cost = (reducer.forest.total(root).unwrap_or(0) / SCALE) as u32;
        match direction {
            Direction::Load => _ = reducer.value(root),
            Direction::Store => reducer.statement(root, &[]),
        }
        if let [inst] = std::mem::take(&mut reducer.insts)[..]
            && let Kind::Decl(id) = inst.kind
            && machine.decl(id).is_for_frames == is_for_frames
        {
            ways.extend(expand(machine, id, reducer.code.operands(&inst), cost));
        }
        reducer.forest.ban(root, form);
    }
    ways
}

/// Where pointers are kept in memory, the `Move`s between a reserved register and this slot.
fn moves_of_reserved(
    machine: &'static Machine,
    slot: &[Operand],
    direction: Direction,
) -> Vec<Way> {
    let end = usize::from(direction == Direction::Load);
    let mut ways = copies(machine, machine.pointer());
    ways.retain(|way| match machine.decl(way.decl).operands[end].1 {
        OperandKind::Result(Source(_, Some(class)), _)
        | OperandKind::Tree(Source(_, Some(class))) => {
            machine.tables.registers.class(class).order.is_empty()
        }
        _ => true,
    });
    for way in &mut ways {
        way.operands.splice(end..=end, slot.iter().copied());
        *[&mut way.to, &mut way.from][end] = RegSet::EMPTY;
    }
    ways
}

fn any_slot(forest: &mut Forest, machine: &Machine, storage: Storage) -> NodeId {
    forest.leaf(
        storage.leaf(),
        machine.pointer(),
        Operand::Slot(Slot::new(0), 0),
    )
}

pub(super) fn slot_access(machine: &'static Machine, storage: Storage) -> SlotAccess {
    let mut reducer = Reducer::new(machine, false);
    reducer.is_exact = true;
    let slot = any_slot(&mut reducer.forest, machine, storage);
    let mut access = SlotAccess {
        operands: vec![[const { None }; Type::ALL.len()]; machine.tables.nonterminals.len()],
        ways: Default::default(),
    };
    for &ty in Type::ALL.iter().filter(|&&ty| machine.holds(ty)) {
        let load = reducer.forest.add(Op::Load, ty, &[slot]);
        for (operands, nonterminal) in access.operands.iter_mut().zip(machine.tables.nonterminals) {
            let rule = (nonterminal.rules.iter())
                .find(|&&it| is_plain_mode(machine, &reducer.forest, load, it));
            operands[ty as usize] = rule.map(|&rule| reducer.operand(load, Source(rule, None)));
        }
        let held = machine.held(ty);
        let is_pointer = ty == machine.pointer();
        let names_reserved = is_pointer && machine.tables.decls.iter().any(|it| it.is_for_frames);
        let ways = |direction| match held.memory {
            Some(rule) if is_pointer => {
                let slot = access.operands[usize::from(rule)][ty as usize].as_deref();
                moves_of_reserved(machine, slot.expect("the macro checked it"), direction)
            }
            None if held.spill_type == ty => {
                let mut ways = accesses(machine, storage, ty, direction, false);
                if names_reserved {
                    ways.extend(accesses(machine, storage, ty, direction, true));
                }
                ways
            }
            _ => Vec::new(),
        };
        access.ways[ty as usize] = [Direction::Store, Direction::Load].map(ways);
    }
    access
}

/// Whether there is a cover as that rule, and the cheapest needs no register and no setup.
fn is_plain_mode(machine: &Machine, forest: &Forest, node: NodeId, nonterminal: u8) -> bool {
    let Some(index) = forest.form(node, nonterminal) else {
        return false;
    };
    let is_plain =
        |node, Source(rule, class)| class.is_none() && is_plain_mode(machine, forest, node, rule);
    let form = &machine.tables.forms[usize::from(index)];
    if let Action::Alternative(source) = form.action {
        return is_plain(node, source);
    }
    let decl = machine.decl(form.decl.expect("a mode is declared"));
    let mut nodes = vec![node; decl.operands.len()];
    (machine.tables.reduce)(forest, index, node, &mut nodes);
    decl.setup_lines == 0
        && (decl.operands.iter().zip(nodes)).all(|(&(_, kind), node)| match kind {
            OperandKind::Tree(source) => is_plain(node, source),
            kind => kind == OperandKind::Leaf,
        })
}

/// Whether each register of the type's class can be copied, spilled and reloaded by the cheapest
/// instruction for that, and nothing else changes.
pub(super) fn is_direct(
    machine: &'static Machine,
    copies: &[Way],
    slots: &SlotAccess,
    ty: Type,
) -> bool {
    let all = machine.tables.registers.holding(ty);
    let [stores, loads] = &slots.ways[ty as usize];
    [copies, stores, loads]
        .iter()
        .filter_map(|it| it.first())
        .all(|way| way.is_universal(all))
}
