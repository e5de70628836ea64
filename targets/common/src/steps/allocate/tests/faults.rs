//! Plants faults in correct allocations, which the checker must find.

use burg_ir::{Block, Type};

use super::allocated;
use super::machine::{LOW, environment};
use super::program::{PLAIN, Program};
use crate::code::mir::{Code, Constraint, Kind, Operand, RegOperand, Role};
use crate::model::register::Reg;
use crate::steps::allocate::check;

/// Allocates, plants a fault, and expects the checker to say this.
fn expect(program: &Program, words: u8, message: &str, plant: impl FnOnce(&mut Code)) {
    let environment = environment(words);
    let mut after = allocated(&program.code, &environment).unwrap();
    plant(&mut after);
    let fault = check(&program.code, &after, &environment)
        .unwrap_err()
        .to_string();
    assert!(fault.contains(message), "{fault}");
}

fn operand(code: &mut Code, block: Block, inst: usize, index: usize) -> &mut RegOperand {
    let inst = code.blocks[block].insts[inst];
    match &mut code.operands_mut(&inst)[index] {
        Operand::Reg(operand) => operand,
        other => panic!("{other:?} is no register"),
    }
}

/// Puts every operand of the block in one register.
fn force(code: &mut Code, block: Block, register: u8) {
    for inst in code.blocks[block].insts.clone() {
        for operand in code.operands_mut(&inst) {
            if let Operand::Reg(operand) = operand {
                operand.reg = Reg(register);
            }
        }
    }
}

/// A value that lives across a call.
fn across_call() -> (Program, Block) {
    let mut program = Program::default();
    let block = program.block(10.0);
    let value = program.define(block, Type::I32);
    program.call(block, &[]);
    program.read(block, value);
    (program, block)
}

#[test]
fn a_value_in_a_clobbered_or_forbidden_register() {
    let (program, block) = across_call();
    expect(&program, 6, "destroyed", |code| force(code, block, 0));
    expect(&program, 6, "not allocatable", |code| force(code, block, 7));
    expect(&program, 6, "never put", |code| {
        operand(code, block, 2, 0).reg = Reg(5)
    });
}

#[test]
fn a_missing_or_narrow_spill() {
    let (program, block) = across_call();
    expect(&program, 4, "never put", |code| {
        _ = code.blocks[block].insts.remove(1)
    });
    expect(&program, 4, "missing", |code| {
        _ = code.blocks[block].insts.remove(2)
    });
    expect(&program, 4, "destroyed", |code| {
        _ = code.blocks[block].insts.remove(3)
    });
    expect(&program, 4, "does not fit", |code| {
        code.spills.values_mut()[0] = Type::I16
    });
}

#[test]
fn broken_constraints() {
    for (role, constraint, message) in [
        (Role::EarlyDef, Constraint::Class(LOW), "overlap"),
        (Role::Def, Constraint::Fixed(Reg(2)), "fixed operand"),
        (Role::Def, Constraint::Class(super::machine::HIGH), "class"),
    ] {
        let mut program = Program::default();
        let block = program.block(1.0);
        let (input, result) = (program.define(block, Type::I32), program.vreg(Type::I32));
        let operands = [
            program.operand(result, role, constraint),
            program.any(input, Role::Use),
        ];
        program.push(block, PLAIN, &operands);
        expect(&program, 8, message, |code| force(code, block, 0));
    }
}

#[test]
fn half_of_a_pair_overwritten() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let pair = program.define(block, Type::F64);
    program.define(block, Type::I32);
    program.read(block, pair);
    expect(&program, 8, "destroyed", |code| {
        let units = environment(8)
            .registers
            .units(operand(code, block, 0, 0).reg);
        operand(code, block, 1, 0).reg = units.iter().last().unwrap();
    });
}

#[test]
fn arguments_not_swapped_on_a_back_edge() {
    let mut program = Program::default();
    let [entry, body] = [1.0, 10.0].map(|frequency| program.block(frequency));
    let first = [(); 2].map(|()| program.define(entry, Type::I32));
    let [a, b] = [(); 2].map(|()| program.param(body, Type::I32));
    program.jump(entry, body, &first);
    program.read(body, a);
    program.jump(body, body, &[b, a]);
    expect(&program, 8, "lost", |code| {
        code.blocks[body]
            .insts
            .retain(|inst| inst.kind != Kind::Copy)
    });
}

#[test]
fn a_constant_remade_with_another_value() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let constant = program.constant(block, Type::I32, PLAIN, 7);
    program.call(block, &[program.fixed(constant, Role::Use, 0)]);
    expect(&program, 8, "changed", |code| {
        *code.operands.last_mut().unwrap() = Operand::Imm(8)
    });
}
