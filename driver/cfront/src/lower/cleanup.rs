//! Runs `cleanup` attributes when the function is unwound.
//!
//! Volatile records in the frame hold the address of each one's object, and the number of the
//! innermost that is due, which implies the rest. Unwinding lands at the start of the function, on a
//! path that makes the calls that are due, the latest first. So no call needs an edge of its own,
//! and the optimizer knows nothing of this.

use burg_ir::{self as ir, Access, Bias, Inlining, Op, Slot, Terminator, Value};

use super::function::FunctionLowering;
use super::place::Home;
use crate::tree::{Exit, ExprId, GuardId, LocalId};

/// A slot with the record of what is due, and then those of the objects by their cleanups' numbers.
#[derive(Clone, Copy)]
pub(super) struct Records(Slot);

const DUE: u32 = 0;

impl FunctionLowering<'_, '_> {
    /// In the entry block.
    pub fn prepare_unwinding(&mut self, cleanups: &[GuardId]) {
        if !self.outer.options.exceptions || cleanups.is_empty() {
            return;
        }
        self.builder.attributes.inlining = Inlining::Never;
        let records = self.new_records(cleanups.len() + 1);
        self.records = Some(records);
        self.record_due(None);
        let exception = self.builder.operation(Op::Landing, self.pointer, &[]);
        let body = self.rarely(Op::Ne, exception, 0);
        for &guard in cleanups.iter().rev() {
            let ((call, local), guard) = (self.cleanup(guard), self.unit[guard]);
            let due = self.read_record(records, DUE);
            let next = self.rarely(Op::Eq, due, guard.due);
            self.record_due(guard.outer);
            let object = self.read_record(records, guard.due);
            let home = self.outer.homes[usize::from(local)].replace(Home::At(object));
            self.operand(call);
            self.outer.homes[usize::from(local)] = home;
            self.enter(next);
        }
        self.effect(Op::Resume, &[exception]);
        self.terminate(Terminator::default());
        self.enter(body);
        // A jump may pass over the declaration of an object, unless its size is variable.
        for &guard in cleanups {
            if !self.has_variable_object(guard) {
                self.record_object(records, guard);
            }
        }
    }

    fn cleanup(&self, guard: GuardId) -> (ExprId, LocalId) {
        match self.unit[guard].exit {
            Exit::Call(call, local) => (call, local),
            Exit::Nothing | Exit::Release(_) => unreachable!("the guard is a cleanup's"),
        }
    }

    fn has_variable_object(&self, guard: GuardId) -> bool {
        let (_, local) = self.cleanup(guard);
        self.types.has_variable_size(self.unit[local].ty)
    }

    /// Goes on where the comparison holds, and gives the block for where it does not.
    fn rarely(&mut self, comparison: Op, value: Value, number: u32) -> ir::Block {
        let (then, otherwise) = (self.new_block(), self.new_block());
        let holds = self.with_constant(comparison, value, number.into());
        let edges = [then.into(), otherwise.into()];
        self.terminate(Terminator::new(
            ir::Exit::Branch(Bias::Unlikely),
            &[holds],
            edges,
        ));
        self.enter(then);
        otherwise
    }

    fn new_records(&mut self, count: usize) -> Records {
        let pointer = self.types.model.pointer;
        Records((self.builder).add_slot(count as u64 * pointer.size, pointer.align))
    }

    fn record(&mut self, Records(slot): Records, index: u32) -> (Value, Access) {
        let pointer = self.types.model.pointer;
        let mut access = Access::aligned(pointer.align);
        access.volatile = true;
        let offset = u64::from(index) * pointer.size;
        (self.builder.slot_address(slot, offset as i64), access)
    }

    fn read_record(&mut self, records: Records, index: u32) -> Value {
        let (address, access) = self.record(records, index);
        self.builder.load(self.pointer, address, access)
    }

    fn write_record(&mut self, records: Records, index: u32, value: Value) {
        let (address, access) = self.record(records, index);
        self.builder.store(address, value, access);
    }

    fn record_object(&mut self, records: Records, guard: GuardId) {
        let object = self.local_place(self.cleanup(guard).1);
        self.write_record(records, self.unit[guard].due, object.address);
    }

    /// From here on the cleanups of this chain of guards are due, and no others.
    pub fn record_due(&mut self, guard: Option<GuardId>) {
        if let Some(records) = self.records {
            let due = guard.map_or(0, |guard| self.unit[guard].due);
            let due = self.builder.constant(self.pointer, due.into());
            self.write_record(records, DUE, due);
        }
    }

    pub fn arm(&mut self, guard: GuardId) {
        if let Some(records) = self.records.filter(|_| self.has_variable_object(guard)) {
            self.record_object(records, guard);
        }
        self.record_due(Some(guard));
    }

    /// Makes a call that may return twice. Each time, what was due before it is due again.
    pub fn keeping_due<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let Some(records) = self.records else {
            return call(self);
        };
        let (saved, due) = (self.new_records(1), self.read_record(records, DUE));
        self.write_record(saved, DUE, due);
        let result = call(self);
        let due = self.read_record(saved, DUE);
        self.write_record(records, DUE, due);
        result
    }
}
