//! Checks the operands of GNU `asm` statements. What a constraint's letters mean on the machine is
//! left to the back end; here it matters only whether an operand is a value or memory.

use super::Sema;
use crate::constant::Reads;
use crate::tree::{Asm, AsmOperand, ExprKind, Stmt};

impl Sema<'_> {
    pub fn asm_statement(&mut self, mut asm: Asm) {
        for output in &mut asm.outputs {
            let at = self.unit[output.expr].at;
            if !output.constraint.starts_with(['=', '+']) {
                self.error(at, "an output's constraint must start with '=' or '+'");
            } else if self.must_be_in_memory(output) {
                self.memory_operand(output);
            } else if self.check_modifiable(output.expr, at) {
                self.name_register(output);
                self.check_fits_register(output);
            }
        }
        for input in &mut asm.inputs {
            let at = self.unit[input.expr].at;
            if input.constraint.contains(['=', '+']) {
                self.error(at, "an input's constraint cannot have '=' or '+'");
            } else if input
                .constraint
                .parse()
                .is_ok_and(|output: usize| output >= asm.outputs.len())
            {
                self.error(at, "the constraint names an output that does not exist");
            } else if self.must_be_in_memory(input) {
                self.memory_operand(input);
            } else {
                self.name_register(input);
                input.expr = self.value(input.expr);
                self.fold(input.expr, Reads::Const);
                self.check_fits_register(input);
            }
        }
        if asm.extended {
            self.number_operands(&mut asm);
        }
        self.emit(Stmt::Asm(Box::new(asm)));
    }

    /// A variable declared with a register's name goes in that register.
    fn name_register(&self, operand: &mut AsmOperand) {
        let is_tied = (operand.constraint).contains(|it: char| it == '[' || it.is_ascii_digit());
        let register = match self.unit[operand.expr].kind {
            ExprKind::Local(local) => self.unit[local].register.as_deref(),
            ExprKind::Global(global) => self.unit[global].register.as_deref(),
            _ => None,
        };
        if let Some(register) = register.filter(|_| !is_tied) {
            operand.constraint.retain(|it| "=+&".contains(it));
            operand.constraint += &format!("{{{register}}}");
        }
    }

    /// Whether the constraint allows only memory, or the type can be nowhere else.
    fn must_be_in_memory(&self, operand: &AsmOperand) -> bool {
        let ty = self.ty(operand.expr);
        let mut letters = operand.constraint.clone();
        letters.retain(|letter| !"=+&%,?!*".contains(letter));
        for own in self.options.memory_constraints {
            letters = letters.replace(own, "m");
        }
        if !letters.is_empty() && letters.chars().all(|letter| "moV<>".contains(letter)) {
            return true;
        }
        letters.contains(['m', 'g', 'X'])
            && !self.types().is_scalar(ty)
            && !self.types().is_array(ty)
            && !self.types().is_function(ty)
    }

    fn memory_operand(&mut self, operand: &mut AsmOperand) {
        if !operand.is_memory() {
            operand
                .constraint
                .retain(|letter| matches!(letter, '=' | '+'));
            operand.constraint.push('m');
        }
        let lacks_address = match self.unit[operand.expr].kind {
            ExprKind::Member { bits, .. } => bits.is_some(),
            ExprKind::Global(global) => self.unit[global].register.is_some(),
            _ => false,
        };
        if (!self.unit.is_lvalue(operand.expr) || lacks_address)
            && !self.ty(operand.expr).is_error()
        {
            self.error(
                self.unit[operand.expr].at,
                "a memory operand must have an address",
            );
        }
    }

    /// A small aggregate travels as the integer of its size.
    fn check_fits_register(&mut self, operand: &mut AsmOperand) {
        let (types, ty) = (self.types(), self.ty(operand.expr));
        if types.is_real(ty) || types.is_pointer_like(ty) {
            return;
        }
        let at = self.unit[operand.expr].at;
        operand.expr = match types
            .same_sized_integer(ty)
            .filter(|_| types.is_complete(ty) && !ty.is_error())
        {
            Some(integer) if self.unit.is_lvalue(operand.expr) => {
                self.viewed_as(operand.expr, integer)
            }
            Some(integer) => self.node(ExprKind::Reinterpret(operand.expr), integer, at),
            None => self.wrong_type(operand.expr, at, "the operand must fit a register"),
        };
    }

    /// Replaces each `%[name]` in the template, and `[name]` in a constraint, by a number.
    fn number_operands(&mut self, asm: &mut Asm) {
        let names: Vec<_> = asm
            .outputs
            .iter()
            .chain(&asm.inputs)
            .map(|it| it.name.map(|name| self.text(name)))
            .collect();
        let number = |name: &str| names.iter().position(|it| it.as_deref() == Some(name));
        for input in &mut asm.inputs {
            if let Some(output) = input
                .constraint
                .strip_prefix('[')
                .and_then(|it| number(it.strip_suffix(']')?))
            {
                input.constraint = output.to_string();
            }
        }
        let (mut done, mut rest) = (String::new(), asm.template.as_str());
        while let Some(percent) = rest.find('%') {
            let modifier =
                rest[percent + 1..].starts_with(|it: char| it == '%' || it.is_ascii_alphabetic());
            let (head, tail) = rest.split_at(percent + 1 + usize::from(modifier));
            done.push_str(head);
            rest = tail;
            if let Some((name, tail)) = rest
                .strip_prefix('[')
                .and_then(|it| it.split_once(']'))
                .filter(|_| !head.ends_with("%%"))
            {
                match number(name) {
                    Some(number) => done.push_str(&number.to_string()),
                    None => self.error(asm.at, format!("no operand is named '{name}'")),
                }
                rest = tail;
            }
        }
        asm.template = done + rest;
    }
}
