//! Checks that moves, spills and reloads land where they are cheapest.

use burg_ir::{Block, Type};

use super::allocated;
use super::machine::environment;
use super::program::{FOLDING, PLAIN, Program};
use crate::code::mir::{Code, Kind, Operand, Role};
use crate::steps::allocate::allocate;

/// The copies of a block: `m` for a move, `s` for a store and `l` for a load.
fn copies(code: &Code, block: Block) -> String {
    let copies = code.blocks[block]
        .insts
        .iter()
        .filter(|inst| inst.kind == Kind::Copy);
    let letter = |operands: &[Operand]| match operands {
        [Operand::Spilled { .. }, _] => 's',
        [_, Operand::Spilled { .. }] => 'l',
        _ => 'm',
    };
    copies.map(|inst| letter(code.operands(inst))).collect()
}

/// A loop that reads an invariant and changes a counter, and seldom makes a call.
fn loop_with_cold_call(call_frequency: f32) -> (Code, [Block; 7]) {
    let mut program = Program::default();
    let blocks = [1.0, 100.0, call_frequency, 99.0, 100.0, 99.0, 1.0]
        .map(|frequency| program.block(frequency));
    let [entry, head, cold, hot, latch, back, exit] = blocks;
    let [invariant, start] = [(); 2].map(|()| program.define(entry, Type::I32));
    program.jump(entry, head, &[start]);
    let counter = program.param(head, Type::I32);
    program.read(head, invariant);
    program.branch(head, &[], &[cold, hot]);
    program.call(cold, &[]);
    program.jump(cold, latch, &[]);
    program.jump(hot, latch, &[]);
    let next = program.modify(latch, counter);
    program.branch(latch, &[], &[back, exit]);
    program.jump(back, head, &[next]);
    (program.code, blocks)
}

#[test]
fn only_a_cold_call_pays_for_the_values_that_cross_it() {
    let (code, blocks) = loop_with_cold_call(2.0);
    let code = allocated(&code, &environment(4)).unwrap();
    // The invariant is stored once, and the counter only when the call is made.
    assert_eq!(
        blocks.map(|block| copies(&code, block)),
        ["s", "", "sll", "", "", "", ""]
    );
}

#[test]
fn a_preserved_register_is_used_only_if_it_pays_for_its_saving() {
    for (frequency, saved) in [(0.001, 0), (5.0, 2)] {
        let (mut code, _) = loop_with_cold_call(frequency);
        let environment = environment(8);
        let written = allocate(&mut code, &environment).unwrap().written;
        assert_eq!((written & environment.preserved).len(), saved);
    }
}

#[test]
fn values_that_a_loop_does_not_use_step_aside_outside_it() {
    let mut program = Program::default();
    let [entry, body, back, exit] =
        [1.0, 50.0, 49.0, 1.0].map(|frequency| program.block(frequency));
    let values = [(); 6].map(|()| program.define(entry, Type::I32));
    program.jump(entry, body, &[]);
    values[..3]
        .iter()
        .for_each(|&value| program.read(body, value));
    program.branch(body, &[], &[back, exit]);
    program.jump(back, body, &[]);
    values.iter().for_each(|&value| program.read(exit, value));
    let code = allocated(&program.code, &environment(3)).unwrap();
    assert_eq!([body, back].map(|block| copies(&code, block)), ["", ""]);
}

#[test]
fn a_constant_is_made_again_and_not_spilled() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let constant = program.constant(block, Type::I32, PLAIN, 7);
    program.read(block, constant);
    program.call(block, &[]);
    program.read(block, constant);
    let code = allocated(&program.code, &environment(4)).unwrap();
    assert!(code.spills.is_empty());
    assert_eq!(
        code.blocks[block]
            .insts
            .iter()
            .filter(|inst| inst.constant)
            .count(),
        2
    );
}

#[test]
fn reloads_are_folded_and_slots_are_shared() {
    let mut program = Program::default();
    let block = program.block(1.0);
    for _ in 0..3 {
        let value = program.define(block, Type::I32);
        program.call(block, &[]);
        program.push(block, FOLDING, &[program.any(value, Role::Use)]);
    }
    let code = allocated(&program.code, &environment(4)).unwrap();
    assert_eq!(
        (copies(&code, block).as_str(), code.spills.len()),
        ("sss", 1)
    );
}

#[test]
fn a_value_is_computed_in_the_register_that_will_pass_it() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let [a, b] = [(); 2].map(|()| program.define(block, Type::I32));
    let b = program.modify(block, b);
    program.call(
        block,
        &[
            program.fixed(a, Role::Use, 2),
            program.fixed(b, Role::Use, 0),
        ],
    );
    assert_eq!(
        copies(&allocated(&program.code, &environment(8)).unwrap(), block),
        ""
    );
}

#[test]
fn a_frameless_block_leaves_the_preserved_registers_alone() {
    let mut program = Program::default();
    let [entry, early, rest] = [1.0, 0.5, 0.5].map(|frequency| program.block(frequency));
    let value = program.define(entry, Type::I32);
    program.branch(entry, &[program.any(value, Role::Use)], &[early, rest]);
    for _ in 0..3 {
        program.call(rest, &[]);
        program.read(rest, value);
    }
    for block in [entry, early] {
        program.code.blocks[block].is_frameless = true;
    }
    let code = allocated(&program.code, &environment(8)).unwrap();
    assert_eq!([entry, rest].map(|block| copies(&code, block)), ["", "m"]);
}

#[test]
fn a_lone_move_on_an_edge_is_made_before_the_branch() {
    let mut program = Program::default();
    let [entry, body, back, exit] = [1.0, 10.0, 9.0, 1.0].map(|frequency| program.block(frequency));
    let start = program.define(entry, Type::I32);
    program.jump(entry, body, &[start]);
    let old = program.param(body, Type::I32);
    let new = program.define(body, Type::I32);
    program.read(body, old);
    program.branch(body, &[], &[back, exit]);
    program.jump(back, body, &[new]);
    let code = allocated(&program.code, &environment(8)).unwrap();
    assert_eq!([body, back].map(|block| copies(&code, block)), ["m", ""]);
}

#[test]
fn a_parameter_on_the_stack_is_read_where_it_arrived() {
    let mut program = Program::default();
    let block = program.block(1.0);
    let param = program.arrive(block, Type::I32);
    program.call(block, &[]);
    program.push(block, FOLDING, &[program.any(param, Role::Use)]);
    let code = allocated(&program.code, &environment(8)).unwrap();
    let is_register = |operand: &Operand| matches!(operand, Operand::Reg(_));
    assert!(
        !code.blocks[block]
            .insts
            .iter()
            .flat_map(|inst| code.operands(inst))
            .any(is_register)
    );
}
