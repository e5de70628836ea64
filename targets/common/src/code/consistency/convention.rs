//! Asks a convention where it puts a few calls, and checks that values can travel there.

use std::iter::repeat_n;

use burg_expand::Key;
use burg_ir::{AbiType, Aggregate, AggregateKind, Op, Signature, Type};

use super::preserved_units;
use crate::model::abi::{Argument, Call};
use crate::model::{Reg, RegSet, Target};

pub(super) fn check(target: &dyn Target) -> Result<(), String> {
    let (machine, layout, convention) = (target.machine(), target.layout(), target.convention());
    let (rules, linkage) = (convention.rules(), target.frame().stack().linkage);
    if !rules.word.is_int() || !machine.holds(rules.word) {
        return Err(format!(
            "the word of its `Rules` is {}, which no integer register holds",
            rules.word
        ));
    }
    let push = Key::new(Op::Push, rules.word);
    if rules.pushes && !machine.tables.plan.covers(push) {
        return Err(format!(
            "`Rules::pushes` needs `{push}`, which its description does not cover"
        ));
    }
    if rules.small_at_end && !rules.arguments.is_empty() {
        return Err("`Rules::small_arguments_at_end` excludes `Rules::arguments`".into());
    }
    if !linkage.is_multiple_of(rules.argument_align.min(rules.stack_align).into()) {
        return Err("`Stack::linkage` must be a multiple of `Rules::aligns_arguments`".into());
    }

    let large = AbiType::from(Aggregate::new(AggregateKind::Struct, 256, 1, Vec::new()));
    let scalars = [
        layout.pointer,
        layout.long_long,
        Type::F32,
        layout.double,
        layout.long_double,
    ];
    let results = scalars.map(AbiType::from).into_iter().chain([large]);
    for (result, param) in results.zip(scalars.into_iter().cycle()) {
        let params = repeat_n(param.into(), rules.arguments.len() + 1).collect();
        let signature = Signature::new(params, Some(result));
        let call = Call::assign(convention, &layout, &signature);
        let result = call.result.as_ref().expect("the signature has one");
        let has_registers = machine.held(layout.pointer).memory.is_none();
        if has_registers && result.indirect && *result.declared == layout.pointer.into() {
            return Err("it has no register for a result: see `Rules::results`".into());
        }
        let address = Some(result).filter(|result| result.indirect);
        let arguments = address.into_iter().chain(&call.params);
        registers(
            target,
            "arguments",
            arguments.flat_map(pieces),
            RegSet::EMPTY,
        )?;
        let returned: Vec<_> = match result.indirect {
            true => Vec::from_iter(call.address_returned_in.map(|it| (layout.pointer, it))),
            false => (pieces(result).chain(result.scalar().zip(result.duplicate))).collect(),
        };
        registers(
            target,
            "results",
            returned.into_iter(),
            preserved_units(target),
        )?;
    }
    Ok(())
}

fn pieces(argument: &Argument) -> impl Iterator<Item = (Type, Reg)> {
    argument.registers().map(|(_, ty, register)| (ty, register))
}

/// The registers of one list must differ, hold their types, and have no other use.
fn registers(
    target: &dyn Target,
    list: &str,
    pieces: impl Iterator<Item = (Type, Reg)>,
    preserved: RegSet,
) -> Result<(), String> {
    let (machine, stack) = (target.machine(), target.frame().stack());
    let file = &machine.tables.registers;
    let own = [
        Some(stack.pointer),
        Some(stack.frame_pointer),
        stack.link.register(),
        stack.temporary,
    ];
    let (own, mut taken) = (
        file.units_of(own.into_iter().flatten().collect()),
        RegSet::EMPTY,
    );
    for (ty, register) in pieces {
        let (name, units) = (file.info(register).name, file.units(register));
        let is_reserved = (units & machine.allocatable()).is_empty();
        let holds = |class| file.class(class).set.contains(register) || is_reserved && ty.is_int();
        let fault = |why: &str| {
            Err(format!(
                "its convention has `{name}` among the {list} {why}"
            ))
        };
        for (others, why) in [
            (taken, "twice"),
            (own, "although its `Stack` uses it"),
            (preserved, "although calls preserve it"),
        ] {
            if !(units & others).is_empty() {
                return fault(why);
            }
        }
        if !file.home(ty).is_some_and(holds) {
            return fault(&format!("for {ty}, which no class puts there"));
        }
        taken |= units;
    }
    Ok(())
}
