//! The builder with which a convention writes the code for variadic arguments.

use burg_expand::Condition;
use burg_ir::{DataLayout, Op, Type};

use super::operand::Label;
use super::{Argument, Operand, Rules};
use crate::model::Reg;

/// What the legalizer does for a [`Code`].
pub(crate) trait Build {
    fn layout(&self) -> &DataLayout;
    fn rules(&self) -> &Rules;
    fn constant(&mut self, ty: Type, bits: u128) -> Operand;
    fn binary(&mut self, op: Op, a: Operand, b: Operand) -> Operand;
    fn convert(&mut self, op: Op, a: Operand, to: Type) -> Operand;
    fn offset(&mut self, a: Operand, offset: i64) -> Operand;
    fn round_up(&mut self, a: Operand, align: u32) -> Operand;
    fn load(&mut self, ty: Type, address: Operand) -> Operand;
    fn store(&mut self, address: Operand, value: Operand);
    fn slot(&mut self, size: u64, align: u32) -> Operand;
    fn stack_arguments(&mut self, position: i64) -> Operand;
    fn entry_param(&mut self, register: Reg, ty: Type) -> Operand;
    /// A new block, and one that takes an address.
    fn label(&mut self) -> Label;
    fn join(&mut self) -> (Label, Operand);
    fn branch(&mut self, condition: Condition<Operand>, then: Label, otherwise: Label);
    fn jump(&mut self, join: Label, address: Operand);
    fn enter(&mut self, label: Label);
}

/// Appends code to the function that is being compiled. All memory accesses are aligned.
pub struct Code<'a, 'b>(pub(crate) &'a mut (dyn Build + 'b));

impl Code<'_, '_> {
    /// The bytes that an object of the type takes.
    pub fn size_of(&self, ty: Type) -> u64 {
        self.0.layout().size_of(ty)
    }

    /// An integer constant.
    pub fn constant(&mut self, ty: Type, value: u64) -> Operand {
        self.0.constant(ty, value.into())
    }

    /// An operator such as `Add` or `And`, on two values of one type. Comparisons are for
    /// [`either`](Self::either).
    pub fn binary(&mut self, op: Op, a: Operand, b: Operand) -> Operand {
        self.0.binary(op, a, b)
    }

    /// A conversion such as `Zext` or `Trunc`.
    pub fn convert(&mut self, op: Op, a: Operand, to: Type) -> Operand {
        self.0.convert(op, a, to)
    }

    /// An integer or address, plus a constant.
    pub fn offset(&mut self, a: Operand, offset: u64) -> Operand {
        self.0.offset(a, offset as i64)
    }

    /// Reads at `offset` from an address.
    pub fn load(&mut self, ty: Type, address: Operand, offset: u64) -> Operand {
        let address = self.offset(address, offset);
        self.0.load(ty, address)
    }

    /// Writes at `offset` from an address.
    pub fn store(&mut self, address: Operand, offset: u64, value: Operand) {
        let address = self.offset(address, offset);
        self.0.store(address, value);
    }

    /// The address of new memory in the function's frame.
    pub fn slot(&mut self, size: u64, align: u32) -> Operand {
        self.0.slot(size, align)
    }

    /// The address at `position` among the function's arguments on the stack. A negative
    /// position takes the room below them, which exists only where a call leaves its return address
    /// in a register or on another stack.
    pub fn stack_arguments(&mut self, position: i64) -> Operand {
        self.0.stack_arguments(position)
    }

    /// What the caller left in a register that holds no named argument. Only
    /// [`save_registers`](super::Convention::save_registers) may ask, once for each register.
    pub fn incoming(&mut self, register: Reg, ty: Type) -> Operand {
        self.0.entry_param(register, ty)
    }

    /// Takes an argument from a list of words, whose next is at the address stored at `cursor`.
    /// Yields the argument's address.
    pub fn next_argument(&mut self, cursor: Operand, argument: &Argument) -> Operand {
        let word = self.size_of(self.0.rules().word);
        let mut address = self.load(self.0.layout().pointer, cursor, 0);
        if u64::from(argument.align()) > word {
            address = self.0.round_up(address, argument.align());
        }
        let next = self.offset(address, argument.size().next_multiple_of(word));
        self.store(cursor, 0, next);
        let padding = self.0.rules().padding_before(argument.size(), word);
        self.offset(address, padding)
    }

    /// The address that `then` yields if every `(a, comparison, b)` holds, and otherwise the one
    /// that `otherwise` yields. Only one of them runs.
    pub fn either(
        &mut self,
        conditions: &[(Operand, Op, Operand)],
        then: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let failed = self.0.label();
        let (done, address) = self.0.join();
        for &(left, op, right) in conditions {
            let next = self.0.label();
            self.0.branch(Condition::new(op, left, right), next, failed);
            self.0.enter(next);
        }
        let value = then(self);
        self.0.jump(done, value);
        self.0.enter(failed);
        let value = otherwise(self);
        self.0.jump(done, value);
        self.0.enter(done);
        address
    }
}
