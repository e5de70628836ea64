//! Runs `cleanup` attributes when the function is unwound.
//!
//! Each has a volatile record in the frame, which holds its object's address while the call is due.
//! Unwinding lands at the start of the function, on a path that makes the calls that are due, the
//! latest first. So no call needs an edge of its own, and the optimizer knows nothing of this.

use burg_ir::{self as ir, Access, Bias, Inlining, Op, Slot, Terminator, Value};
use rustc_hash::FxHashMap;

use super::function::FunctionLowering;
use super::place::Home;
use crate::tree::{ExprId, LocalId};

pub(super) type Records = FxHashMap<LocalId, Slot>;

impl FunctionLowering<'_, '_> {
    /// In the entry block.
    pub fn prepare_unwinding(&mut self, cleanups: &[(ExprId, LocalId)]) {
        if !self.outer.options.exceptions || cleanups.is_empty() {
            return;
        }
        self.builder.attributes.inlining = Inlining::Never;
        for &(_, local) in cleanups {
            let pointer = self.types.model.pointer;
            let record = self.builder.add_slot(pointer.size, pointer.align);
            self.records.insert(local, record);
            self.disarm(local);
        }
        let exception = self.builder.operation(Op::Landing, self.pointer, &[]);
        let body = self.unless_null(exception);
        for &(call, local) in cleanups.iter().rev() {
            let (record, access) = self.record(self.records[&local]);
            let object = self.builder.load(self.pointer, record, access);
            let next = self.unless_null(object);
            self.disarm(local);
            let home = self.outer.homes[usize::from(local)].replace(Home::At(object));
            self.operand(call);
            self.outer.homes[usize::from(local)] = home;
            self.enter(next);
        }
        self.effect(Op::Resume, &[exception]);
        self.terminate(Terminator::default());
        self.enter(body);
    }

    /// Goes on where the pointer is not null, which is rare, and gives the block for where it is.
    fn unless_null(&mut self, pointer: Value) -> ir::Block {
        let (then, otherwise) = (self.new_block(), self.new_block());
        let holds = self.with_constant(Op::Ne, pointer, 0);
        let edges = [then.into(), otherwise.into()];
        self.terminate(Terminator::new(
            ir::Exit::Branch(Bias::Unlikely),
            &[holds],
            edges,
        ));
        self.enter(then);
        otherwise
    }

    fn record(&mut self, slot: Slot) -> (Value, Access) {
        let mut access = Access::aligned(self.types.model.pointer.align);
        access.volatile = true;
        (self.builder.slot_address(slot, 0), access)
    }

    pub fn arm(&mut self, local: LocalId) {
        if let Some(&slot) = self.records.get(&local) {
            let ((record, access), object) = (self.record(slot), self.local_place(local));
            self.builder.store(record, object.address, access);
        }
    }

    pub fn disarm(&mut self, local: LocalId) {
        if let Some(&slot) = self.records.get(&local) {
            let ((record, access), null) =
                (self.record(slot), self.builder.constant(self.pointer, 0));
            self.builder.store(record, null, access);
        }
    }
}
