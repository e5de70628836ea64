//! Selects an instruction after allocation: tries its trees and their covers in turn, until one can
//! be given registers.

use burg_ir::{Op, Type};

use super::scavenge::{Action, Problem, Solution};
use super::writer::Writer;
use crate::code::listing::Item;
use crate::code::mir::{Inst, Kind, Operand, VReg};
use crate::model::forest::{NodeId, Register};
use crate::model::{Link, Reg, RegSet};

/// How many covers of one tree are tried.
const MOST_COVERS: usize = 8;

/// What is to be written.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Sum {
        to: Reg,
        from: Reg,
        amount: i64,
    },
    /// An operator that yields nothing, perhaps of the pointer in a register.
    Statement(Op, Option<Reg>),
}

/// A way to write a sum.
#[derive(Clone, Copy, PartialEq)]
enum Tree {
    /// The cheaper of an addition and a subtraction, or the other.
    Cheaper,
    Dearer,
    /// As the address of a slot, which even a description with no `Add` of a constant has.
    Slot,
    /// With the amount in a register first, as the right operand or the left.
    Loaded(Op, usize),
}

const TREES: [Tree; 6] = {
    use Tree::*;
    [
        Cheaper,
        Dearer,
        Slot,
        Loaded(Op::Add, 1),
        Loaded(Op::Add, 0),
        Loaded(Op::Sub, 1),
    ]
};

/// The registers that one try may change.
struct Liberty {
    free: Vec<Reg>,
    is_lenient: bool,
}

/// Writes the task. Only if nothing else serves does it take a register from [`Writer::free`], or
/// hope that a class also takes the stack's registers, which a verified compile never does. If it
/// cannot, it notes a shortage. It leaves the `shunned` units alone.
pub(super) fn write(out: &mut Writer, task: Task, shunned: RegSet) {
    let (stack, mut registers) = (out.unit.stack, out.free - shunned);
    if out.may_withhold {
        registers = registers & out.could_withhold(task);
    }
    let temporary = Vec::from_iter(stack.temporary);
    let mut liberty = Liberty {
        free: temporary,
        is_lenient: false,
    };
    let mut found = search(out, task, &liberty);
    if found.is_none() {
        liberty.free.extend(out.by_preference(registers));
        found = search(out, task, &liberty);
    }
    if found.is_none() && out.may_withhold {
        let others = out.could_withhold(task) - registers - shunned;
        let free = [liberty.free.clone(), out.by_preference(others)].concat();
        if let Some(solution) = search(
            out,
            task,
            &Liberty {
                free,
                is_lenient: false,
            },
        ) {
            return out.fail(solution.changed & others, task);
        }
    }
    if found.is_none() && !out.unit.options.verify {
        liberty.is_lenient = true;
        found = search(out, task, &liberty);
    }
    let Some(solution) = found else {
        return out.fail(RegSet::EMPTY, task);
    };
    // What a copy destroys must not be a value on its way.
    let idle = out.idle;
    out.idle = (idle & out.free) - solution.changed - shunned;
    for action in solution.actions {
        match action {
            Action::Copy { to, from } => out.copy(to, from, out.unit.machine.pointer()),
            Action::Assign(position, register) => {
                if let Operand::Reg(operand) = &mut out.reducer.code.operands[position] {
                    operand.reg = register;
                }
            }
            Action::Emit(mut inst) => {
                inst.cover = 0;
                out.items.push(Item::Inst(inst));
            }
        }
    }
    out.idle = idle;
}

fn search(out: &mut Writer, task: Task, liberty: &Liberty) -> Option<Solution> {
    let trees = match task {
        Task::Sum { .. } => &TREES[..],
        Task::Statement(..) => &TREES[..1],
    };
    trees.iter().find_map(|&tree| {
        (0..MOST_COVERS)
            .map_while(|skipped| {
                select(out, task, tree, skipped).map(|code| solve(out, task, &code, liberty))
            })
            .flatten()
            .next()
    })
}

/// Instructions over virtual registers, with those of their input and their result.
struct Selection {
    insts: Vec<Inst>,
    input: VReg,
    output: VReg,
}

/// The instructions of a tree, without so many of its root's cheapest forms.
fn select(out: &mut Writer, task: Task, tree: Tree, skipped: usize) -> Option<Selection> {
    let (machine, pointer) = (out.unit.machine, out.unit.machine.pointer());
    let [input, output] = [(); 2].map(|()| out.reducer.code.vregs.push(pointer));
    out.reducer.forest.clear();
    out.reducer.insts.clear();
    let root = match task {
        Task::Sum { to, from, amount } => {
            let held = if to == from {
                Register::Dying
            } else {
                Register::Live
            };
            sum(out, tree, held(input), from, amount)?
        }
        Task::Statement(op, operand) => {
            let forest = &mut out.reducer.forest;
            let kid = operand.map(|_| forest.register(pointer, Register::Live(input)));
            forest.add(op, Type::Void, kid.as_slice())
        }
    };
    let reducer = &mut out.reducer;
    let goal = machine.goal(reducer.forest.ty(root));
    for _ in 0..skipped {
        let form = reducer.forest.form(root, goal)?;
        reducer.forest.ban(root, form);
    }
    reducer.forest.total(root)?;
    match task {
        Task::Sum { .. } => reducer.value_into(root, output),
        Task::Statement(..) => reducer.statement(root, &[]),
    }
    let insts = std::mem::take(&mut reducer.insts);
    // A template of several lines may write its result before it has read its slot's base.
    let is_whole = |inst: &Inst| matches!(inst.kind, Kind::Decl(id) if machine.decl(id).lines == 1);
    let is_safe = match task {
        Task::Sum { to, from, .. } if tree == Tree::Slot && to == from => {
            insts.iter().all(is_whole) || machine.held(pointer).memory.is_some()
        }
        _ => true,
    };
    let is_declared = |inst: &Inst| matches!(inst.kind, Kind::Decl(_));
    (is_safe && insts.iter().all(is_declared)).then_some(Selection {
        insts,
        input,
        output,
    })
}

fn sum(out: &mut Writer, tree: Tree, base: Register, from: Reg, amount: i64) -> Option<NodeId> {
    let (pointer, reach) = (out.unit.machine.pointer(), out.unit.stack.reach);
    let (is_unsigned, forest) = (out.unit.stack.is_unsigned, &mut out.reducer.forest);
    let mut constant = |op| {
        let bits = if op == Op::Sub { -amount } else { amount };
        forest.leaf(
            Op::Const,
            pointer,
            Operand::Imm(pointer.signed(bits as u128) as i64),
        )
    };
    let (op, kids) = match tree {
        Tree::Slot if reach.is_some_and(|reach| amount.unsigned_abs() > reach) => return None,
        Tree::Slot if is_unsigned && amount < 0 => return None,
        Tree::Slot => return Some(forest.leaf(Op::Slot, pointer, Operand::Frame(from, amount))),
        Tree::Loaded(op, side) => {
            let node = constant(op);
            let loaded = Register::Dying(out.reducer.value(node));
            (
                op,
                if side == 0 {
                    [loaded, base]
                } else {
                    [base, loaded]
                },
            )
        }
        Tree::Cheaper | Tree::Dearer => {
            let [less, more] = [Op::Sub, Op::Add].map(constant);
            let left = forest.register(pointer, base);
            let [difference, sum] = [(Op::Sub, less), (Op::Add, more)]
                .map(|(op, right)| forest.add(op, pointer, &[left, right]));
            let cost = |node| forest.total(node).unwrap_or(u64::MAX);
            let subtracts = amount < 0 && cost(difference) <= cost(sum);
            return Some(if subtracts == (tree == Tree::Cheaper) {
                difference
            } else {
                sum
            });
        }
    };
    let forest = &mut out.reducer.forest;
    let kids = kids.map(|register| forest.register(pointer, register));
    Some(forest.add(op, pointer, &kids))
}

fn solve(out: &Writer, task: Task, selection: &Selection, liberty: &Liberty) -> Option<Solution> {
    let (unit, stack) = (out.unit, &out.unit.stack);
    let (from, to, rises) = match task {
        Task::Sum { to, from, amount } => (Some(from), Some(to), amount >= 0),
        Task::Statement(_, operand) => (operand, None, false),
    };
    let mut precious = unit.machine.allocatable();
    if let (Link::Register(link), false) =
        (stack.link, matches!(task, Task::Statement(Op::Return, _)))
    {
        precious |= unit.machine.tables.registers.units(link);
    }
    // The input outlives a sum that goes elsewhere.
    let is_kept = |&register: &Reg| Some(register) == from && from != to;
    let free: Vec<Reg> = liberty
        .free
        .iter()
        .copied()
        .filter(|it| !is_kept(it))
        .collect();
    Problem {
        machine: unit.machine,
        code: &out.reducer.code,
        insts: &selection.insts,
        input: from.map(|from| (selection.input, from)),
        output: to.map(|to| (selection.output, to)),
        is_stack: to == Some(stack.pointer),
        may_copy_to_stack: rises || liberty.is_lenient,
        free: &free,
        precious,
        is_lenient: liberty.is_lenient,
    }
    .solve()
}
