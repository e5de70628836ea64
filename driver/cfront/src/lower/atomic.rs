//! Atomic objects, always sequentially consistent. One that fits an integer uses volatile accesses,
//! fences and `Cas`; any other goes through the generic functions of libatomic, as with GCC.

use burg_ir::{Node, Op, Terminator, Value};

use super::expression::Operand;
use super::function::FunctionLowering;
use super::place::Place;
use crate::tree::ExprId;
use crate::types::{IntKind, Type};

/// The value of `__ATOMIC_SEQ_CST`.
const SEQUENTIALLY_CONSISTENT: i64 = 5;

impl FunctionLowering<'_, '_> {
    /// The integer that stands for an atomic object in a `Cas`.
    fn atomic_integer(&self, ty: Type) -> Option<Type> {
        self.types
            .same_sized_integer(ty)
            .filter(|&it| self.types.size(it) <= self.types.size(Type::int(IntKind::LongLong)))
    }

    /// The same, if one load or store reaches all of it.
    fn atomic_word(&self, ty: Type) -> Option<Type> {
        self.atomic_integer(ty)
            .filter(|&it| self.types.size(it) <= self.types.model.pointer.size)
    }

    pub fn compare_and_swap(&mut self, address: Value, expected: Value, new: Value) -> Value {
        let ty = self.builder.ty(new);
        let access = Place::at(address, self.types.model.layout.align_of(ty)).untyped_access();
        self.builder
            .push(Node::new(Op::Cas, ty, &[address, expected, new]).with_access(access))
    }

    fn call_libatomic(&mut self, name: &str, ty: Type, places: &[Place], result: Type) -> Operand {
        let size_type = self.types.size_type();
        let size = self
            .builder
            .constant(self.pointer, self.types.size(ty).into());
        let order = (
            self.builder
                .int(self.types.machine(Type::INT), SEQUENTIALLY_CONSISTENT),
            Type::INT,
        );
        let mut arguments = vec![(size, size_type)];
        arguments.extend(places.iter().map(|place| (place.address, size_type)));
        arguments.extend(std::iter::repeat_n(order, places.len() - 1));
        self.call_runtime(name, &arguments, result)
    }

    pub fn atomic_load(&mut self, place: Place, ty: Type) -> Operand {
        let Some(integer) = self.atomic_integer(ty) else {
            let result = self.temporary(ty).punned();
            self.call_libatomic("__atomic_load", ty, &[place, result], Type::VOID);
            return self.read(result, ty);
        };
        let bits = if self.atomic_word(ty).is_some() {
            let bits = self.read(
                Place {
                    volatile: true,
                    ..place.punned()
                },
                integer,
            );
            self.effect(Op::Fence, &[]);
            bits
        } else {
            let zero = self.builder.constant(self.types.machine(integer), 0);
            Operand::Scalar(self.compare_and_swap(place.address, zero, zero))
        };
        self.reinterpret(bits, integer, ty)
    }

    pub fn atomic_store(&mut self, place: Place, ty: Type, value: Operand) -> Operand {
        match self.atomic_word(ty) {
            Some(integer) => {
                let bits = self.reinterpret(value, ty, integer);
                self.effect(Op::Fence, &[]);
                self.write(
                    Place {
                        volatile: true,
                        ..place.punned()
                    },
                    integer,
                    bits,
                );
                self.effect(Op::Fence, &[]);
            }
            None => drop(self.retry(place, ty, |_, _| value)),
        }
        value
    }

    /// Gives the old and the new value.
    pub fn atomic_update(
        &mut self,
        place: Place,
        target: ExprId,
        value: ExprId,
    ) -> (Operand, Operand) {
        self.retry(place, self.unit[target].ty.unqualified(), |it, old| {
            it.binding(target, old, value)
        })
    }

    /// Computes a new value from the old until no other thread has come between.
    fn retry(
        &mut self,
        place: Place,
        ty: Type,
        compute: impl FnOnce(&mut Self, Operand) -> Operand,
    ) -> (Operand, Operand) {
        // A plain read may be torn, but then the first exchange fails and gives the true value.
        let guess = self.read(
            Place {
                volatile: true,
                ..place.punned()
            },
            ty,
        );
        let expected = self.copy_of(guess, ty);
        let (again, done) = (self.new_block(), self.new_block());
        self.enter(again);
        let old = self.read(expected, ty);
        let new = compute(self, old);
        let swapped = self.compare_exchange(place, ty, expected, new);
        self.terminate(Terminator::branch(swapped, done, again));
        self.enter(done);
        (old, new)
    }

    /// Gives a `bool`. On failure `expected` gets the value that was found.
    pub fn compare_exchange(
        &mut self,
        place: Place,
        ty: Type,
        expected: Place,
        new: Operand,
    ) -> Value {
        let Some(integer) = self.atomic_integer(ty) else {
            let new = self.in_memory(new, ty);
            let swapped = self.call_libatomic(
                "__atomic_compare_exchange",
                ty,
                &[place, expected, new],
                Type::BOOL,
            );
            return self.with_constant(Op::Ne, swapped.scalar(), 0);
        };
        let (wanted, new) = (
            self.read(expected, integer).scalar(),
            self.reinterpret(new, ty, integer).scalar(),
        );
        let found = self.compare_and_swap(place.address, wanted, new);
        let swapped = self.builder.binary(Op::Eq, found, wanted);
        let (failed, done) = (self.new_block(), self.new_block());
        self.terminate(Terminator::branch(swapped, done, failed));
        self.enter(failed);
        self.write(expected, integer, Operand::Scalar(found));
        self.enter(done);
        self.builder.binary(Op::Eq, found, wanted)
    }
}
