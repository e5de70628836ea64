//! Atomic objects. One that fits an integer uses the IR's atomic operators; any other goes through
//! the generic functions of libatomic, as with GCC.

use burg_ir::{self as ir, Access, Op, Order, Terminator, Value};

use super::expression::Operand;
use super::function::FunctionLowering;
use super::place::Place;
use crate::tree::{BinaryOp, ExprId, ExprKind, Intrinsic};
use crate::types::Type;

impl FunctionLowering<'_, '_> {
    /// The order of an access to an atomic lvalue.
    pub fn order_of(&self, object: ExprId) -> Order {
        if let ExprKind::Deref(pointer) = self.unit[object].kind
            && let ExprKind::Intrinsic(Intrinsic::Ordered(order), _) = self.unit[pointer].kind
        {
            return order;
        }
        Order::SeqCst
    }

    /// Appends an atomic operator that works on that integer type.
    pub fn atomic(&mut self, op: Op, ty: ir::Type, operands: &[Value], order: Order) -> Value {
        let access = Access::aligned(self.types.model.layout.align_of(ty));
        let result = if op == Op::AtomicStore {
            ir::Type::Void
        } else {
            ty
        };
        self.builder.atomic(op, result, operands, access, order)
    }

    fn call_libatomic(
        &mut self,
        name: &str,
        ty: Type,
        places: &[Place],
        orders: &[Order],
        result: Type,
    ) -> Operand {
        let (size_type, int) = (self.types.size_type(), self.types.machine(Type::INT));
        let size = self
            .builder
            .constant(self.pointer, self.types.size(ty).into());
        let mut arguments = vec![(size, size_type)];
        arguments.extend(places.iter().map(|place| (place.address, size_type)));
        for order in orders {
            arguments.push((self.builder.int(int, order.c_value().into()), Type::INT));
        }
        self.call_runtime(name, &arguments, result)
    }

    /// Applies an operator to the bits of an object and, if there is one, of a value of its type.
    fn on_bits(
        &mut self,
        op: Op,
        place: Place,
        ty: Type,
        value: Option<Operand>,
        order: Order,
    ) -> Option<Operand> {
        let integer = self.types.same_sized_integer(ty)?;
        let mut operands = vec![place.address];
        operands.extend(value.map(|value| self.reinterpret(value, ty, integer).scalar()));
        let bits = self.atomic(op, self.types.machine(integer), &operands, order);
        Some(match op {
            Op::AtomicStore => Operand::Void,
            _ => self.reinterpret(Operand::Scalar(bits), integer, ty),
        })
    }

    pub fn atomic_load(&mut self, place: Place, ty: Type, order: Order) -> Operand {
        self.on_bits(Op::AtomicLoad, place, ty, None, order)
            .unwrap_or_else(|| {
                let result = self.temporary(ty).punned();
                self.call_libatomic("__atomic_load", ty, &[place, result], &[order], Type::VOID);
                self.read(result, ty)
            })
    }

    pub fn atomic_store(
        &mut self,
        place: Place,
        ty: Type,
        value: Operand,
        order: Order,
    ) -> Operand {
        if self
            .on_bits(Op::AtomicStore, place, ty, Some(value), order)
            .is_none()
        {
            let new = self.in_memory(value, ty);
            self.call_libatomic("__atomic_store", ty, &[place, new], &[order], Type::VOID);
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
        let (ty, order) = (self.unit[target].ty.unqualified(), self.order_of(target));
        // The arithmetic of atomic integers wraps (C17 7.17.7.5).
        let compute = |this: &mut Self, old| {
            let wrapv = std::mem::replace(&mut this.wrapv, true);
            let new = this.binding(target, old, value);
            this.wrapv = wrapv;
            new
        };
        match self.update_at_once(place, ty, value, order) {
            Some(old) => (old, compute(self, old)),
            None => self.retry(place, ty, order, compute),
        }
    }

    /// The operand of all the conversions around an expression that keep the bits of `ty`.
    fn unconverted(&self, mut expr: ExprId, ty: Type) -> ExprId {
        let keeps = |expr: ExprId| {
            let own = self.unit[expr].ty.unqualified();
            (self.types.is_integer(own) && own != Type::BOOL || self.types.is_pointer_like(own))
                && self.types.size(own) >= self.types.size(ty)
        };
        while let ExprKind::Convert(inner) = self.unit[expr].kind
            && keeps(expr)
            && keeps(inner)
        {
            expr = inner;
        }
        expr
    }

    /// Makes an update by one operator, if there is one for it, and gives the old value.
    fn update_at_once(
        &mut self,
        place: Place,
        ty: Type,
        value: ExprId,
        order: Order,
    ) -> Option<Operand> {
        let integer = self.types.same_sized_integer(ty)?;
        let computed = self.unit[self.unconverted(value, ty)];
        let (op, old, operand) = match computed.kind {
            ExprKind::Bound(_) | ExprKind::Int(_) | ExprKind::Float(_) => {
                let new = self.operand(value);
                return self.on_bits(Op::Swap, place, ty, Some(new), order);
            }
            ExprKind::Binary(op, old, operand) => (op, self.unconverted(old, ty), operand),
            _ => return None,
        };
        let fetch = match op {
            BinaryOp::Add | BinaryOp::Sub => Op::FetchAdd,
            BinaryOp::And => Op::FetchAnd,
            BinaryOp::Or => Op::FetchOr,
            BinaryOp::Xor => Op::FetchXor,
            _ => return None,
        };
        let from = self.unit[operand].ty;
        let is_integral = self.types.is_integer(from) && !self.types.is_complex(ty);
        if !matches!(self.unit[old].kind, ExprKind::Old(_)) || !is_integral {
            return None;
        }
        let amount = self.operand(operand);
        let mut amount = self.convert(amount, from, integer).scalar();
        if op == BinaryOp::Sub {
            amount = self.builder.unary(Op::Neg, amount);
        }
        let operands = [place.address, amount];
        Some(Operand::Scalar(self.atomic(
            fetch,
            self.types.machine(integer),
            &operands,
            order,
        )))
    }

    /// Computes a new value from the old until no other thread has come between.
    fn retry(
        &mut self,
        place: Place,
        ty: Type,
        order: Order,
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
        let swapped = self.compare_exchange(place, ty, expected, new, order);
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
        order: Order,
    ) -> Value {
        let Some(integer) = self.types.same_sized_integer(ty) else {
            let new = self.in_memory(new, ty);
            let swapped = self.call_libatomic(
                "__atomic_compare_exchange",
                ty,
                &[place, expected, new],
                &[Order::SeqCst; 2],
                Type::BOOL,
            );
            return self.with_constant(Op::Ne, swapped.scalar(), 0);
        };
        let (wanted, new) = (
            self.read(expected, integer).scalar(),
            self.reinterpret(new, ty, integer).scalar(),
        );
        let found = self.atomic(
            Op::Cas,
            self.builder.ty(new),
            &[place.address, wanted, new],
            order,
        );
        let swapped = self.builder.binary(Op::Eq, found, wanted);
        let (failed, done) = (self.new_block(), self.new_block());
        self.terminate(Terminator::branch(swapped, done, failed));
        self.enter(failed);
        self.write(expected, integer, Operand::Scalar(found));
        self.enter(done);
        self.builder.binary(Op::Eq, found, wanted)
    }
}
