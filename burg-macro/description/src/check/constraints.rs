//! Checks that some assignment of registers meets each instruction's constraints, even when all
//! its operands are different values.

use crate::error::{Error, Errors};
use crate::grammar::{Action, Decl, Form, Grammar, OperandKind, Tree};

/// A register that an instruction needs, by the index of its operand.
struct Need {
    operand: usize,
    /// The units of each register that could serve.
    choices: Vec<u128>,
}

pub fn check(grammar: &Grammar, errors: &mut Errors) {
    for form in grammar.forms.iter().filter(|form| !form.mirrored) {
        let Some(decl) = form.decl.map(|decl| &grammar.decls[decl]) else {
            continue;
        };
        let (while_reading, while_writing) = needs(grammar, decl, form);
        for needs in [while_reading, while_writing] {
            let unmet = (1..=needs.len()).find(|&count| !can_meet(&needs[..count], 0));
            if let Some(count) = unmet {
                errors.push(conflict(decl, &needs[..count]));
                break;
            }
        }
    }
}

/// What must differ while the instruction reads its operands, and while it writes its result.
fn needs(grammar: &Grammar, decl: &Decl, form: &Form) -> (Vec<Need>, Vec<Need>) {
    let file = &grammar.registers;
    let clobbered = (decl.clobbers.iter()).fold(0, |set, &register| set | file.units(register));
    // Only an operand in a fixed register may be among the clobbered ones.
    let need = |operand: usize, class: usize| {
        let order = &file.classes[class].order;
        let units = order.iter().map(|&register| file.units(register));
        let choices = units.filter(|units| order.len() == 1 || units & clobbered == 0);
        let choices = choices.collect();
        (!order.is_empty()).then_some(Need { operand, choices })
    };
    let scratch = || {
        let operands = decl.operands.iter().enumerate();
        operands.filter_map(|(index, operand)| match operand.kind {
            OperandKind::Scratch(class) => need(index, class),
            _ => None,
        })
    };
    let results = || {
        let tied = (0..decl.operands.len()).filter(|&index| form.ties(index));
        tied.filter_map(|index| match form.action {
            Action::Value(class) => need(index, class),
            _ => need(index, decl.operands[index].source()?.class?),
        })
    };
    let inputs = form
        .tree
        .nodes()
        .into_iter()
        .filter_map(|(_, node)| match node {
            Tree::Operand(_, index, source) if !form.ties(*index) => need(*index, source.class?),
            _ => None,
        });
    let is_taken_early = |need: &Need| {
        decl.early
            || matches!(
                decl.operands[need.operand].kind,
                OperandKind::Result { tied: true, .. }
            )
    };
    let (tied, early): (Vec<Need>, Vec<Need>) =
        (results().filter(is_taken_early)).partition(|need| {
            matches!(
                decl.operands[need.operand].kind,
                OperandKind::Result { tied: true, .. }
            )
        });
    let reading = tied.into_iter().chain(inputs).chain(early).chain(scratch());
    (reading.collect(), results().chain(scratch()).collect())
}

fn can_meet(needs: &[Need], taken: u128) -> bool {
    let Some((first, rest)) = needs.split_first() else {
        return true;
    };
    let mut free = first.choices.iter().filter(|&units| units & taken == 0);
    free.any(|units| can_meet(rest, taken | units))
}

fn conflict(decl: &Decl, needs: &[Need]) -> Error {
    let (last, others) = needs.split_last().expect("no needs are always met");
    let units = |need: &Need| need.choices.iter().fold(0, |all, units| all | units);
    let rivals = others
        .iter()
        .filter(|other| units(other) & units(last) != 0);
    let mut rivals: Vec<String> = rivals
        .map(|other| format!("`{}`", decl.operands[other.operand].name))
        .collect();
    if !decl.clobbers.is_empty() {
        rivals.push("the clobbers".to_owned());
    }
    let name = &decl.operands[last.operand].name;
    let message = format!(
        "no register is left for `{name}` beside {}",
        rivals.join(" and ")
    );
    Error::new(name.span(), message)
        .help("widen a class, or tie the operands that share a register")
}
