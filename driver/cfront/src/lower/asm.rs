//! Inline assembly: turns C's operands into values and addresses, and stores the outputs.

use burg_ir::{self as ir, InlineAsm};

use super::expression::Operand;
use super::function::FunctionLowering;
use crate::tree::{Asm, AsmOperand, Expr, ExprId, ExprKind};

impl FunctionLowering<'_, '_> {
    pub fn asm(&mut self, asm: &Asm) {
        self.locate(asm.at);
        let mut lowered = InlineAsm::default();
        lowered.template = if asm.extended {
            asm.template.clone()
        } else {
            literal_template(&asm.template)
        };
        lowered.clobbers = if asm.extended {
            asm.clobbers.clone()
        } else {
            vec!["memory".into()]
        };
        let mut results = Vec::new();
        let mut tied = Vec::new();
        for (number, output) in asm.outputs.iter().enumerate() {
            let (ty, place) = (self.unit[output.expr].ty, self.place(output.expr));
            if output.is_memory() {
                lowered
                    .operands
                    .push(ir::AsmOperand::new(self.sized(output), self.pointer, true));
                lowered.args.push(place.address);
                continue;
            }
            let constraint = output.constraint.replacen('+', "=", 1);
            lowered.operands.push(ir::AsmOperand::new(
                constraint,
                self.types.machine(ty),
                false,
            ));
            results.push((place, ty));
            if output.constraint.starts_with('+') {
                tied.push((number.to_string(), self.read(place, ty).scalar(), false));
            }
        }
        let inputs = asm.inputs.iter().map(|input| match input.is_memory() {
            true => (self.sized(input), self.place(input.expr).address, true),
            false => (input.constraint.clone(), self.scalar(input.expr), false),
        });
        for (constraint, mut value, memory) in inputs.chain(tied).collect::<Vec<_>>() {
            // An output that is one register takes the low word of a wider input tied to it.
            let output = constraint
                .parse()
                .ok()
                .and_then(|number: usize| lowered.operands.get(number));
            let ty = self.builder.ty(value);
            if ty.is_int() && ty > self.pointer && output.is_some_and(|it| it.ty <= self.pointer) {
                value = self.builder.convert(ir::Op::Trunc, value, self.pointer);
            }
            lowered.operands.push(ir::AsmOperand::new(
                constraint,
                self.builder.ty(value),
                memory,
            ));
            lowered.args.push(value);
        }
        for ((place, ty), value) in results.into_iter().zip(self.builder.inline_asm(lowered)) {
            self.write(place, ty, Operand::Scalar(value));
        }
    }

    /// The value of a register variable that the program never sets: what its register holds.
    pub fn read_register(&mut self, object: ExprId) -> Option<ir::Value> {
        let Expr { kind, ty, at } = self.unit[object];
        let register = match kind {
            ExprKind::Local(local) if !self.unit[local].is_assigned => {
                (self.unit[local].register.as_deref()).filter(|_| self.is_value(ty))?
            }
            _ => return None,
        };
        self.locate(at);
        Some(self.register_value(register, self.types.machine(ty)))
    }

    /// The constraint of a memory operand, with the size that a modifier may ask for.
    fn sized(&self, operand: &AsmOperand) -> String {
        let ty = self.unit[operand.expr].ty;
        match self.is_value(ty) {
            true => format!("{}#{}", operand.constraint, self.types.size(ty)),
            false => operand.constraint.clone(),
        }
    }
}

/// The template that prints `text` as it stands, as a basic `asm` needs.
fn literal_template(text: &str) -> String {
    let escaped = |character| {
        "%{|}"
            .contains(character)
            .then_some('%')
            .into_iter()
            .chain([character])
    };
    text.chars().flat_map(escaped).collect()
}
