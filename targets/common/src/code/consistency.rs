//! Checks that a target's layout, description, convention and stack agree. `machine!` sees only the
//! description, and each of these mistakes would give wrong code in some programs only.

mod convention;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use burg_expand::Key;
use burg_ir::{Module, Op, Type};

use super::Error;
use crate::code::mir::DeclId;
use crate::model::blame::PortPanic;
use crate::model::tables::{Decl, OperandKind, Pattern, Source};
use crate::model::{Machine, RegSet, Target};

/// Refuses a target whose parts contradict one another.
#[doc(hidden)]
pub fn check(target: &dyn Target) -> Result<(), Error> {
    let checks = [
        sizes,
        floats,
        frame_registers,
        tail_calls,
        convention::check,
    ];
    let all = || {
        checks
            .iter()
            .try_for_each(|check| check(target))
            .map(|()| _ = target.machine().abilities())
    };
    let outcome = catch_unwind(AssertUnwindSafe(all)).unwrap_or_else(|panic| {
        match panic.downcast::<PortPanic>() {
            Ok(panic) => Err(panic.0),
            Err(panic) => resume_unwind(panic),
        }
    });
    outcome.map_err(|message| Error::Inconsistent {
        target: target.name(),
        message,
    })
}

fn sizes(target: &dyn Target) -> Result<(), String> {
    let (layout, facts) = (target.layout(), target.machine().tables.plan.facts());
    let rules = target.convention().rules();
    if (layout.byte, layout.pointer) != (facts.byte, facts.pointer) {
        return Err(format!(
            "its layout has {} bytes and {} pointers, but its description has {} and {}",
            layout.byte, layout.pointer, facts.byte, facts.pointer
        ));
    }
    if let Err(error) = Module::new(layout).verify() {
        return Err(format!("in its layout, {error}"));
    }
    if !rules.stack_align.is_power_of_two() {
        return Err("the alignment of its stack must be a power of two".into());
    }
    if rules.pushes && target.frame().stack().linkage > 0 {
        return Err("pushed arguments leave no `Stack::linkage`: use `Rules::reserves`".into());
    }
    Ok(())
}

/// The runtime's soft floats are IEEE's.
fn floats(target: &dyn Target) -> Result<(), String> {
    let (layout, machine) = (target.layout(), target.machine());
    let types = [layout.double, layout.long_double];
    if types.contains(&Type::F80) && !machine.holds(Type::F80) {
        return Err("its layout has f80, which only a class and instructions can implement".into());
    }
    let mut keys = types
        .iter()
        .flat_map(|&ty| [Op::Add, Op::Sub, Op::Mul, Op::Div].map(|op| Key::new(op, ty)));
    match keys.find(|&key| layout.dec_floats && !machine.tables.plan.covers(key)) {
        Some(key) => Err(format!(
            "its layout has `dec_floats`, so its description must cover `{key}`"
        )),
        None => Ok(()),
    }
}

fn preserved_units(target: &dyn Target) -> RegSet {
    let registers = &target.machine().tables.registers;
    registers.units_of(target.convention().rules().preserved)
}

fn frame_registers(target: &dyn Target) -> Result<(), String> {
    let (machine, stack) = (target.machine(), target.frame().stack());
    let argument_pointer = stack.argument_pointer.map(|(register, _)| register);
    let reserved = (machine.allocatable(), "reserved");
    let lasting = (
        machine.allocatable() - preserved_units(target),
        "reserved, or preserved by calls",
    );
    let roles = [
        ("stack pointer", Some(stack.pointer), reserved),
        ("link register", stack.link.register(), reserved),
        ("temporary register", stack.temporary, reserved),
        ("frame pointer", Some(stack.frame_pointer), lasting),
        ("offset table's pointer", stack.got_pointer, lasting),
        ("argument pointer", argument_pointer, reserved),
    ];
    for (index, &(role, register, (forbidden, demand))) in roles.iter().enumerate() {
        let Some(register) = register else { continue };
        let name = machine.tables.registers.info(register).name;
        if machine.overlaps(register, forbidden) {
            return Err(format!("its {role} `{name}` must be {demand}"));
        }
        // Arguments may be found from the stack pointer or the frame pointer.
        let mut others = roles[..index]
            .iter()
            .filter(|other| other.1 == Some(register));
        // The temporary may be the frame pointer for as long as no function needs that.
        let may_share = |other: &str| {
            role == "argument pointer" && other.ends_with("pointer")
                || (other, role) == ("temporary register", "frame pointer")
        };
        if let Some((other, ..)) = others.find(|other| !may_share(other.0)) {
            return Err(format!(
                "`{name}` cannot be both its {other} and its {role}"
            ));
        }
    }
    // No prologue saves a reserved register for the sake of an instruction that destroys it.
    let kept = RegSet::from_iter(stack.got_pointer.into_iter().chain([stack.frame_pointer]));
    let kept = machine.tables.registers.units_of(kept) - machine.allocatable();
    for (id, decl) in (0..).zip(machine.tables.decls) {
        if let Some(register) = (decl.clobbers & kept)
            .iter()
            .next()
            .filter(|_| decl.root != Some(Op::Return))
        {
            let (decl, name) = (
                machine.cite(DeclId(id)),
                machine.tables.registers.info(register).name,
            );
            return Err(format!("{decl} clobbers `{name}`, which its `Stack` needs"));
        }
    }
    Ok(())
}

/// The epilogue comes before a tail call, and must leave its callee's address as it was.
fn tail_calls(target: &dyn Target) -> Result<(), String> {
    let machine = target.machine();
    let tables = &machine.tables;
    let mut calls = (tables.decls.iter()).filter(|decl| decl.root == Some(Op::TailCall));
    match calls.find(|call| may_use_frame(machine, call, preserved_units(target))) {
        None => Ok(()),
        Some(call) => Err(format!(
            "the `TailCall` at {}:{} follows the epilogue, so its operand can be neither in a \
             slot nor in a register that calls preserve",
            tables.file, call.line
        )),
    }
}

/// Whether an operand of the declaration, at any depth, can be a slot or one of those units.
fn may_use_frame(machine: &'static Machine, decl: &'static Decl, preserved: RegSet) -> bool {
    let tables = &machine.tables;
    let is_slot = |node: &Pattern| matches!(node, Pattern::Address(Op::Slot, ..));
    let mut is_seen = vec![false; tables.decls.len()];
    let mut waiting = Vec::from(decl.operands);
    while let Some((_, kind)) = waiting.pop() {
        let OperandKind::Tree(Source(nonterminal, class)) = kind else {
            continue;
        };
        let accepted = &tables.nonterminals[usize::from(nonterminal)];
        let set = class.map_or(accepted.registers, |it| tables.registers.class(it).set);
        if !(tables.registers.units_of(set) & preserved).is_empty() {
            return true;
        }
        for (id, mode) in (0..).zip(tables.decls) {
            if mode.rule.is_some_and(|rule| accepted.rules.contains(&rule))
                && !std::mem::replace(&mut is_seen[usize::from(id)], true)
            {
                if machine.pattern(DeclId(id)).iter().any(is_slot) {
                    return true;
                }
                waiting.extend(mode.operands);
            }
        }
    }
    false
}
