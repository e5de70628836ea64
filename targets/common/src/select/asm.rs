//! Inline assembly: turns GCC's constraints into operands for the allocator.

use burg_ir::{AsmOperand, Op, Type, Value};

use super::trees::Trees;
use crate::compile::{Error, Unit};
use crate::machine::tables::OperandKind;
use crate::mir::{Constraint, Kind, Operand, RegOperand, Role, positions};
use crate::register::{Reg, RegSet};

pub fn select(
    unit: &Unit,
    trees: &mut Trees,
    value: Value,
    outputs: Vec<Value>,
) -> Result<(), Error> {
    let (function, registers) = (trees.function, &unit.machine.tables.registers);
    let asm = function.asm(value);
    let fault = |message: String| unit.unsupported(function, function.loc_of(value), message);
    let (mut args, mut output_number) = (asm.args.iter().copied(), 0);
    let mut operands: Vec<Vec<Operand>> = Vec::new();
    for operand in &asm.operands {
        let impossible = || {
            fault(format!(
                "the constraint \"{}\" cannot be met for this {}",
                operand.constraint, operand.ty
            ))
        };
        let register = |vreg, role| {
            let constraint = constraint(unit, operand).ok_or_else(impossible)?;
            Ok::<_, Error>(vec![Operand::Reg(RegOperand::new(
                vreg, role, constraint, operand.ty,
            ))])
        };
        if operand.is_output() {
            let vreg = match outputs
                .iter()
                .find(|&&output| function[output].number() == output_number)
            {
                Some(&output) => trees.define(output),
                None => trees.reducer.code.vregs.push(operand.ty),
            };
            output_number += 1;
            let is_early = operand.constraint.contains('&');
            operands.push(register(
                vreg,
                if is_early { Role::EarlyDef } else { Role::Def },
            )?);
            continue;
        }
        let arg = args.next().expect("each input has an argument");
        let own = if operand.memory {
            memory(trees, arg)
        } else if let Ok(number) = operand.constraint.trim_start_matches('%').parse::<usize>() {
            let source = trees.in_register(arg);
            let Some([Operand::Reg(output)]) = operands.get_mut(number).map(Vec::as_mut_slice)
            else {
                return Err(impossible());
            };
            output.role = match output.role {
                _ if registers.home(output.ty) != registers.home(operand.ty) => {
                    return Err(impossible());
                }
                Role::Def => Role::Modify(source),
                Role::EarlyDef => Role::EarlyModify(source),
                _ => return Err(impossible()),
            };
            // The printer follows this to the output.
            vec![Operand::Imm(number as i64)]
        } else if let Some(constant) = immediate(unit, trees, operand, arg) {
            vec![constant]
        } else {
            register(trees.in_register(arg), Role::Use)?
        };
        operands.push(own);
    }

    let mut operands = operands.concat();
    let mut clobbered = RegSet::EMPTY;
    for name in &asm.clobbers {
        match register_named(unit, name) {
            Some(register) => clobbered |= registers.units(register),
            None if unit.assembly.ignores_clobber(name) => {}
            None => return Err(fault(format!("`{name}` is not a register of this target"))),
        }
    }
    let code = &mut trees.reducer.code;
    for (register, ty) in clobbered
        .iter()
        .filter_map(|unit_| unit.machine.holder(unit_))
    {
        let (vreg, fixed) = (code.vregs.push(ty), Constraint::Fixed(register));
        operands.push(Operand::Reg(RegOperand::new(
            vreg,
            Role::EarlyDef,
            fixed,
            ty,
        )));
    }
    let mut inst = code.inst(
        Kind::Asm(function[value].number()),
        &operands,
        function.loc_of(value),
    );
    inst.clobbers = code.clobber_set(clobbered);
    trees.reducer.insts.push(inst);
    Ok(())
}

/// The register that the description or the assembler calls so, with or without its prefix.
fn register_named(unit: &Unit, name: &str) -> Option<Reg> {
    let bare = |name: &'_ str| name.trim_start_matches(['%', '$']).to_owned();
    let mut registers = unit.machine.tables.registers.all.iter();
    let index = registers.position(|register| {
        (register.spellings.iter().chain([&register.name])).any(|known| bare(known) == bare(name))
    })?;
    Some(Reg(index as u8))
}

/// The registers that the first usable letter of the constraint allows.
fn constraint(unit: &Unit, operand: &AsmOperand) -> Option<Constraint> {
    let registers = &unit.machine.tables.registers;
    let home = registers
        .home(operand.ty)
        .filter(|&home| !registers.class(home).order.is_empty())?;
    let named = |name: &str| {
        let class = registers
            .classes
            .iter()
            .position(|class| class.name == name);
        match class.map(|class| crate::register::ClassId(class as u8)) {
            Some(class) if registers.class(class).order.len() > 1 => (registers.class(class).set
                - registers.class(home).set)
                .is_empty()
                .then_some(Constraint::Class(class)),
            _ => (register_named(unit, name).filter(|&r| registers.class(home).set.contains(r)))
                .map(Constraint::Fixed),
        }
    };
    if let Some((_, name)) = operand.constraint.split_once('{') {
        return named(name.trim_end_matches('}'));
    }
    let is_general = Some(home) == registers.home(unit.machine.pointer());
    operand.constraint.chars().find_map(|letter| match letter {
        'r' | 'g' | 'p' if is_general => Some(Constraint::Class(home)),
        'X' => Some(Constraint::Class(home)),
        _ => (unit.assembly.constraints.iter())
            .filter(|(known, _)| *known == letter)
            .find_map(|(_, name)| named(name)),
    })
}

fn immediate(unit: &Unit, trees: &Trees, operand: &AsmOperand, arg: Value) -> Option<Operand> {
    let node = &trees.function[arg];
    let allows = |letters: &str| {
        !operand.constraint.contains('{') && operand.constraint.contains(|c| letters.contains(c))
    };
    match (node.as_const(), node.as_symbol()) {
        (Some(bits), _) if node.ty().is_int() => {
            let value = node.ty().signed(bits) as i64;
            // Each machine has its own ranges for these letters, and a register takes any value.
            let by_range = allows("IJKLMNOP") && constraint(unit, operand).is_none();
            let fits = allows("inX") || by_range || allows("ge") && i32::try_from(value).is_ok();
            fits.then_some(Operand::Imm(value))
        }
        (_, Some((symbol, offset))) if allows("is") && !allows("rg") => {
            Some(Operand::Symbol(symbol, offset))
        }
        _ => None,
    }
}

/// The operand through which the machine would load from that address.
fn memory(trees: &mut Trees, address: Value) -> Vec<Operand> {
    let ty: Type = trees.function.pointer();
    let address = match trees.function[address].op() {
        Op::Slot => trees.operand(address, true),
        _ => {
            let vreg = trees.in_register(address);
            trees
                .reducer
                .forest
                .register(ty, crate::machine::forest::Register::Live(vreg))
        }
    };
    let reducer = &mut trees.reducer;
    let load = reducer.forest.add(Op::Load, ty, &[address]);
    reducer.value(load);
    let inst = reducer.insts.pop().expect("a load is an instruction");
    let (operands, Kind::Decl(id)) = (reducer.code.operands(&inst), inst.kind) else {
        unreachable!("a load is declared");
    };
    debug_assert!(matches!(
        reducer.machine.decl(id).operands[1].1,
        OperandKind::Tree(_) | OperandKind::Leaf
    ));
    let mut starts = positions(operands, 0).skip(1);
    let start = starts.next().expect("a load has an address");
    operands[start..starts.next().unwrap_or(operands.len())].to_vec()
}
