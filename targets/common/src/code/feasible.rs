//! Finds a cover of a node whose instruction can be given registers.
//!
//! The build checks each declaration alone. Only here does one meet its addressing modes, the
//! arguments of its call and the registers that the frame has taken.

use super::Care;
use super::mir::{Constraint, Operand, Role};
use crate::model::forest::{Forest, NodeId};
use crate::model::register::ClassId;
use crate::model::tables::{Action, OperandKind, Source};
use crate::model::{Machine, RegSet};

/// How many covers of one node are looked at.
const MOST_COVERS: u32 = 200;

/// What one instruction needs.
#[derive(Default)]
struct Demands {
    /// The registers that must differ while it reads, and while it writes.
    reading: Vec<Constraint>,
    writing: Vec<Constraint>,
    clobbers: RegSet,
    /// Its form and those of its modes, the outermost first.
    forms: Vec<(NodeId, u16)>,
}

pub(super) struct Search<'a> {
    pub machine: &'static Machine,
    pub forest: &'a mut Forest,
    pub care: Care,
    /// The instruction's operands beyond those that it declares.
    pub extra: &'a [Operand],
}

impl Search<'_> {
    /// Bans forms until the cheapest cover as that nonterminal will do. If none does, it stays.
    pub fn settle(mut self, node: NodeId, goal: u8) {
        self.try_covers(node, goal, &mut { MOST_COVERS });
    }

    fn try_covers(&mut self, node: NodeId, goal: u8, left: &mut u32) -> bool {
        let Some(form) = self.forest.form(node, goal).filter(|_| *left > 0) else {
            return false;
        };
        *left -= 1;
        let mut demands = Demands::default();
        self.gather(node, form, &mut demands);
        for operand in self.extra {
            match operand {
                Operand::Reg(it) if it.role == Role::Use => demands.reading.push(it.constraint),
                Operand::Reg(it) => demands.writing.push(it.constraint),
                _ => {}
            }
        }
        if self.can_meet(&demands) {
            return true;
        }
        for &(at, form) in demands.forms.iter().rev() {
            self.forest.ban(at, form);
            if self.try_covers(node, goal, left) {
                return true;
            }
            self.forest.unban();
        }
        false
    }

    /// Nothing for a class in memory.
    fn constraint(&self, class: ClassId) -> Option<Constraint> {
        match self.machine.tables.registers.class(class).order {
            [] => None,
            [only] => Some(Constraint::Fixed(*only)),
            _ => Some(Constraint::Class(class)),
        }
    }

    fn gather(&self, node: NodeId, index: u16, demands: &mut Demands) {
        let form = &self.machine.tables.forms[usize::from(index)];
        let decl = match (form.action, form.decl) {
            (Action::Alternative(source), _) => return self.operand(node, source, demands),
            (Action::Copy, _) | (_, None) => return,
            (_, Some(id)) => self.machine.decl(id),
        };
        demands.forms.push((node, index));
        demands.clobbers |= decl.clobbers;
        let mut nodes = vec![node; decl.operands.len()];
        (self.machine.tables.reduce)(self.forest, index, node, &mut nodes);
        for (&(_, kind), node) in decl.operands.iter().zip(nodes) {
            match (kind, form.action) {
                (OperandKind::Result(_, is_tied), Action::Value(class))
                | (OperandKind::Result(Source(_, Some(class)), is_tied), Action::Values) => {
                    let result = self.constraint(class);
                    demands
                        .reading
                        .extend(result.filter(|_| is_tied || decl.early));
                    demands.writing.extend(result);
                }
                (OperandKind::Result(..), Action::Store(source))
                | (OperandKind::Tree(source), _) => self.operand(node, source, demands),
                (OperandKind::Scratch(class, _), _) => {
                    demands.reading.extend(self.constraint(class));
                    demands.writing.extend(self.constraint(class));
                }
                _ => {}
            }
        }
    }

    fn operand(&self, node: NodeId, Source(rule, class): Source, demands: &mut Demands) {
        match (class, self.forest.form(node, rule)) {
            (Some(class), _) => demands.reading.extend(self.constraint(class)),
            (None, Some(form)) => self.gather(node, form, demands),
            (None, None) => unreachable!("a cover covers its operands"),
        }
    }

    fn can_meet(&self, demands: &Demands) -> bool {
        let registers = &self.machine.tables.registers;
        let shunned = demands.clobbers | self.care.frame | self.care.spare;
        let choices = |constraint: &Constraint| -> Vec<RegSet> {
            let (set, shunned) = match *constraint {
                Constraint::Class(class) => (registers.class(class).set, shunned),
                Constraint::Fixed(register) => (register.into(), self.care.frame),
            };
            let units = set.iter().map(|register| registers.units(register));
            units
                .filter(|&units| (units & shunned).is_empty())
                .collect()
        };
        (demands.clobbers & self.care.frame).is_empty()
            && [&demands.reading, &demands.writing].iter().all(|needs| {
                let mut needs: Vec<_> = needs.iter().map(choices).collect();
                needs.sort_by_key(Vec::len);
                can_differ(&needs, RegSet::EMPTY)
            })
    }
}

fn can_differ(needs: &[Vec<RegSet>], taken: RegSet) -> bool {
    let Some((first, rest)) = needs.split_first() else {
        return true;
    };
    let mut free = first.iter().filter(|&&units| (units & taken).is_empty());
    free.any(|&units| can_differ(rest, taken | units))
}
