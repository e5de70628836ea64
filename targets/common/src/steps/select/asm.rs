//! Inline assembly: turns the operands that legalization has chosen into the allocator's.

use burg_ir::{Op, Type, Value};

use super::trees::Trees;
use crate::code::layout::Needs;
use crate::code::lowered::{AsmPlace, Lowered, LoweredAsm};
use crate::code::mir::{Constraint, Kind, Operand, RegOperand, Role, positions};
use crate::code::{Error, Unit};
use crate::model::tables::OperandKind;

pub fn select(trees: &mut Trees, value: Value, lowered: &LoweredAsm, outputs: &[Value]) {
    let (unit, function) = (trees.unit, trees.function);
    let (asm, loc) = (function.asm(value), function.loc_of(value));
    let (mut args, mut output_numbers) = (asm.args.iter().copied(), 0..);
    let mut arg = || args.next().expect("each input has an argument");
    let mut operands: Vec<Vec<Operand>> = Vec::new();
    for (operand, &place) in asm.operands.iter().zip(&lowered.places) {
        let register = |vreg, role, constraint| {
            vec![Operand::Reg(RegOperand::new(
                vreg, role, constraint, operand.ty,
            ))]
        };
        let mut define = || {
            let number = output_numbers.next();
            match (outputs.iter()).find(|&&output| Some(function[output].number()) == number) {
                Some(&output) => trees.define(output),
                None => trees.reducer.code.vregs.push(operand.ty),
            }
        };
        let own = match place {
            AsmPlace::Output(constraint) => register(define(), Role::Def, constraint),
            AsmPlace::EarlyOutput(constraint) => register(define(), Role::EarlyDef, constraint),
            AsmPlace::Input(constraint) => {
                register(trees.in_register(arg()), Role::Use, constraint)
            }
            AsmPlace::Memory => memory(trees, arg()),
            AsmPlace::Symbol => {
                let (symbol, offset) = function[arg()].as_symbol().expect("it is an address");
                vec![Operand::Symbol(symbol, offset)]
            }
            AsmPlace::Tied(number) => {
                let source = trees.in_register(arg());
                let [Operand::Reg(output)] = &mut operands[number][..] else {
                    unreachable!("an input is tied to a register");
                };
                output.role = match output.role {
                    Role::Def => Role::Modify(source),
                    _ => Role::EarlyModify(source),
                };
                // The template names the output, and this only keeps the later operands' numbers.
                vec![Operand::Imm(number as i64)]
            }
        };
        operands.push(own);
    }

    let (mut operands, code) = (operands.concat(), &mut trees.reducer.code);
    for (register, ty) in unit
        .machine
        .holders(lowered.clobbers, crate::model::RegSet::EMPTY)
    {
        let (vreg, fixed) = (code.vregs.push(ty), Constraint::Fixed(register));
        operands.push(Operand::Reg(RegOperand::new(
            vreg,
            Role::EarlyDef,
            fixed,
            ty,
        )));
    }
    let mut inst = code.inst(Kind::Asm(function[value].number()), &operands, loc);
    inst.clobbers = code.clobber_set(lowered.clobbers);
    trees.reducer.insts.push(inst);
}

/// Refuses a statement that takes the frame pointer from a function which has one.
pub fn check_frame_pointer(unit: &Unit, lowered: &Lowered, needs: Needs) -> Result<(), Error> {
    let (function, registers) = (&lowered.function, &unit.machine.tables.registers);
    let register = unit.stack.frame_pointer;
    let takes_it = |&&value: &&Value| {
        function[value].op() == Op::Asm
            && (unit.machine).overlaps(
                register,
                lowered.asms[function[value].number() as usize].named(registers),
            )
    };
    let mut nodes = (function.blocks.values().iter()).flat_map(|block| &block.nodes);
    match nodes.find(takes_it) {
        Some(&value) if needs.frame_pointer => {
            let name = registers.info(register).spellings[function.pointer() as usize];
            let message = format!("`{name}` is the frame pointer here, which `asm` may not change");
            Err(unit.unsupported(function, function.loc_of(value), message))
        }
        _ => Ok(()),
    }
}

/// The operand through which the machine would load from that address. A slot that may be out of
/// reach would need the frame's temporary register, which the statement is free to change.
fn memory(trees: &mut Trees, address: Value) -> Vec<Operand> {
    let ty: Type = trees.function.pointer();
    let address = match trees.function[address].op() {
        Op::Slot if trees.unit.stack.reach.is_none() => trees.operand(address, true),
        _ => {
            let vreg = trees.in_register(address);
            trees
                .reducer
                .forest
                .register(ty, crate::model::forest::Register::Live(vreg))
        }
    };
    let reducer = &mut trees.reducer;
    // Where a pointer is a pair, more registers can address a byte than a pointer.
    let facts = reducer.machine.tables.plan.facts();
    let loaded = if facts.is_paired(ty) { facts.byte } else { ty };
    let load = reducer.forest.add(Op::Load, loaded, &[address]);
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
