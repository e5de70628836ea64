//! Carries out what a convention writes through an [`abi::Code`](crate::abi::Code).

use burg_expand::{Condition, Emitter};
use burg_ir::{DataLayout, Op, Type};

use super::memory;
use super::rebuild::{Label, Operand, Rebuild};
use crate::model::Reg;
use crate::model::abi::{self, Rules};

impl abi::Build for Rebuild<'_> {
    fn layout(&self) -> &DataLayout {
        Emitter::layout(self)
    }

    fn rules(&self) -> &Rules {
        self.context.convention.rules()
    }

    fn constant(&mut self, ty: Type, bits: u128) -> Operand {
        Emitter::constant(self, ty, bits)
    }

    fn binary(&mut self, op: Op, a: Operand, b: Operand) -> Operand {
        Emitter::binary(self, op, a, b)
    }

    fn convert(&mut self, op: Op, a: Operand, to: Type) -> Operand {
        Emitter::convert(self, op, a, to)
    }

    fn offset(&mut self, a: Operand, offset: i64) -> Operand {
        memory::offset(self, a, offset)
    }

    fn round_up(&mut self, a: Operand, align: u32) -> Operand {
        memory::round_up(self, a, align)
    }

    fn load(&mut self, ty: Type, address: Operand) -> Operand {
        Emitter::load(self, ty, address)
    }

    fn store(&mut self, address: Operand, value: Operand) {
        Emitter::store(self, address, value);
    }

    fn slot(&mut self, size: u64, align: u32) -> Operand {
        memory::temporary(self, size, align)
    }

    fn stack_arguments(&mut self, position: i64) -> Operand {
        self.incoming(position)
    }

    fn entry_param(&mut self, register: Reg, ty: Type) -> Operand {
        Rebuild::entry_param(self, register, ty)
    }

    fn label(&mut self) -> Label {
        Emitter::label(self, []).0
    }

    fn join(&mut self) -> (Label, Operand) {
        let (label, [address]) = Emitter::label(self, [self.facts().pointer]);
        (label, address)
    }

    fn branch(&mut self, condition: Condition<Operand>, then: Label, otherwise: Label) {
        Emitter::branch(self, condition, then, otherwise);
    }

    fn jump(&mut self, join: Label, address: Operand) {
        self.jump_with(join, &[address]);
    }

    fn enter(&mut self, label: Label) {
        Emitter::enter(self, label);
    }
}
