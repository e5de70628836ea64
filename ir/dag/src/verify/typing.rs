//! The types of a node's operands and result, as the operator table gives them.

use std::fmt::Display;

use super::{Check, Stage, check_extent, check_scalar, kind_of, require};
use crate::id::Id;
use crate::{
    AbiType, AggregateKind, Extension, Function, InlineAsm, Inlining, Module, Op, Shape, Signature,
    Type, Value,
};

/// What the type rules look at. Every value handed to them exists, and so do its operands.
#[derive(Clone, Copy)]
pub(super) struct Typing<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
    pub stage: Stage,
}

impl Typing<'_> {
    pub fn check_types(
        self,
        user: impl Display,
        values: &[Value],
        expected: impl IntoIterator<Item = Type>,
    ) -> Check {
        let mut count = 0;
        for ty in expected {
            let found = values
                .get(count)
                .map_or(ty, |&value| self.function.ty(value));
            count += 1;
            require!(
                found == ty,
                "operand {count} of {user} is {found}, and must be {ty}"
            );
        }
        let found = values.len();
        require!(
            found == count,
            "{user} needs {count} operands, and has {found}"
        );
        Ok(())
    }

    pub fn check_scalars(self, values: &[Value]) -> Check {
        (values.iter()).try_for_each(|&value| self.check_scalar(self.function.ty(value)))
    }

    fn check_scalar(self, ty: Type) -> Check {
        check_scalar(&self.module.layout, ty)
    }

    pub fn check_signature(self, signature: &Signature) -> Check {
        let layout = &self.module.layout;
        let fixed = signature.variadic.unwrap_or(0) as usize;
        require!(
            fixed <= signature.params.len(),
            "fewer than {fixed} parameters precede the `...`"
        );
        for param in signature.params.iter().chain(&signature.result) {
            match param {
                &AbiType::Scalar(ty, extension) => {
                    self.check_scalar(ty)?;
                    require!(
                        ty.is_int() || extension == Extension::None,
                        "{ty} cannot be extended"
                    );
                }
                AbiType::Aggregate(shape) => {
                    check_extent(layout, shape.size, shape.align)?;
                    let has_two_parts = matches!(shape.fields[..], [(0, real), (1.., imaginary)] if real == imaginary);
                    require!(
                        has_two_parts || shape.kind != AggregateKind::Complex,
                        "a complex number has two fields of one type"
                    );
                    for &(offset, ty, _) in &shape.empty_arrays {
                        self.check_scalar(ty)?;
                        require!(
                            offset <= shape.size,
                            "the array at {offset} is outside its aggregate"
                        );
                    }
                    for &(offset, ty) in &shape.fields {
                        self.check_scalar(ty)?;
                        require!(
                            offset < shape.size,
                            "the field at {offset} is outside its aggregate"
                        );
                    }
                }
            }
        }
        self.check_requests(signature)
    }

    /// What a signature asks of the calling convention must be possible under any that listens.
    fn check_requests(self, signature: &Signature) -> Check {
        let in_registers = usize::from(signature.register_params);
        require!(
            signature.variadic.is_none() || (in_registers == 0 && !signature.callee_pops),
            "a variadic signature has the usual convention"
        );
        let pointer = self.module.layout.pointer;
        let is_word =
            |ty: &AbiType| matches!(*ty, AbiType::Scalar(ty, _) if ty.is_int() && ty <= pointer);
        require!(
            signature.params.iter().take(in_registers).all(is_word),
            "a parameter in a register is an integer no wider than a pointer"
        );
        require!(
            in_registers == 0 || !signature.returns_aggregate(),
            "with parameters in registers, the result cannot be an aggregate"
        );
        Ok(())
    }

    pub fn check_node(self, value: Value) -> Check {
        let node = &self.function[value];
        let (op, ty) = (node.op(), node.ty());
        let allowed = self.stage == Stage::Machine || !op.is_machine_only();
        require!(allowed, "{op} exists only in the back end");
        let can_wrap = matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Shl | Op::Neg) && ty.is_int();
        require!(
            can_wrap || !node.no_wrap(),
            "{op}.{ty} cannot be marked as not wrapping"
        );
        let accesses = op.accesses_memory();
        require!(
            accesses || !node.access().volatile,
            "{op} cannot be volatile"
        );
        if let Some((symbol, _)) = node.as_symbol() {
            kind_of(self.module, symbol)?;
        }
        if let Some((slot, _)) = node.as_slot() {
            require!(
                slot.index() < self.function.slots.len(),
                "there is no slot {slot}"
            );
        }

        match op {
            Op::Const if ty == Type::Bool => return Ok(()),
            Op::Call | Op::VaArg => return self.check_call(value),
            Op::Asm => self.check_asm(self.function.asm(value))?,
            Op::Begin | Op::End => {
                let slot = self.function[node.args()[0]].as_slot();
                require!(matches!(slot, Some((_, 0))), "{op} takes a slot's address");
            }
            Op::Landing => {
                let entry = &self.function[self.function.entry()].nodes;
                let first = entry.iter().find(|&&it| self.function[it].op() == op);
                require!(
                    first == Some(&value),
                    "Landing stands once, in the entry block"
                );
                let stays = self.function.attributes.inlining == Inlining::Never;
                require!(stays, "a function with a Landing must be `inline=never`");
            }
            Op::VaStart => {
                let is_variadic = self.function.signature.variadic.is_some();
                require!(is_variadic, "VaStart needs a variadic function");
            }
            _ => {}
        }

        let (from, to) = self.function.type_arguments(value);
        require!(
            !node.is_strict() || op.uses_float_environment(from),
            "{op}.{from} cannot be strict"
        );
        match op.shape() {
            Shape::Unary(domain) | Shape::Binary(domain) | Shape::Compare(domain) => {
                require!(domain.contains(from), "{op} does not exist at {from}");
            }
            Shape::Update => require!(from.is_int(), "{op} does not exist at {from}"),
            Shape::Load | Shape::Store | Shape::Exchange if op.is_atomic() => {
                let exists = from.is_int() || self.stage == Stage::Machine;
                require!(exists, "{op} does not exist at {from}");
            }
            Shape::Convert => {
                require!(op.converts(from, to), "{op} does not take {from} to {to}");
                self.check_scalar(to)?;
            }
            _ => {}
        }
        if op.shape().type_arguments() > 0 && (op, from) != (Op::Zext, Type::Bool) {
            self.check_scalar(from)?;
        }
        let (operands, result) = op.shape().types(&self.module.layout, from, to);
        require!(ty == result, "{op} yields {result}, not {ty}");
        self.check_types(op, node.args(), operands)
    }

    fn check_call(self, value: Value) -> Check {
        let (op, ty) = (self.function[value].op(), self.function.ty(value));
        let site = self.function.call_site(value);
        let pointer = self.function.pointer();
        if self.stage == Stage::Machine && op == Op::Call {
            require!(!site.args.is_empty(), "Call needs a callee");
            self.check_types(op, &site.args[..1], [pointer])?;
            return self.check_scalars(&site.args);
        }
        self.check_signature(&site.signature)?;
        let result = site.signature.result_type();
        require!(ty == result, "{op} yields {result}, not {ty}");
        let params = site.signature.value_types(pointer);
        if op == Op::Call {
            return self.check_types(op, &site.args, std::iter::once(pointer).chain(params));
        }
        let takes_list = site.signature.params == [pointer.into()];
        let is_proper = takes_list && site.signature.result.is_some();
        require!(
            is_proper,
            "the signature of VaArg has one pointer parameter, and a result"
        );
        self.check_types(op, &site.args, params)
    }

    fn check_asm(self, asm: &InlineAsm) -> Check {
        for operand in &asm.operands {
            self.check_scalar(operand.ty)?;
            let is_proper = !operand.memory || operand.ty == self.function.pointer();
            require!(is_proper, "a memory operand has the pointer type");
        }
        let inputs = asm.operands.iter().filter(|operand| !operand.is_output());
        self.check_types(Op::Asm, &asm.args, inputs.map(|operand| operand.ty))
    }

    pub fn check_output(self, source: Value, output: Value) -> Check {
        if self.function[source].op() != Op::Asm {
            return Ok(());
        }
        let (number, ty) = (self.function[output].number(), self.function.ty(output));
        let operands = self.function.asm(source).operands.iter();
        let operand = operands
            .filter(|operand| operand.is_output())
            .nth(number as usize);
        let exists = operand.is_some_and(|operand| operand.ty == ty);
        require!(exists, "the Asm has no output {number} of type {ty}");
        Ok(())
    }
}
