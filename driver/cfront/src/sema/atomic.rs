//! The `__atomic_` and `__sync_` builtins, rewritten as operations on an `_Atomic` lvalue. A memory
//! order that is no constant counts as the strongest.

use burg_ir::Order;

use super::Sema;
use crate::source::Location;
use crate::tree::{BinaryOp, ExprId, ExprKind, Intrinsic, Relation, UnaryOp};
use crate::types::{IntKind, Qualifiers, Type};

#[derive(Clone, Copy)]
pub(crate) enum Atomic {
    /// `indirect` forms take and give their values through pointers.
    Load {
        indirect: bool,
    },
    Store {
        indirect: bool,
    },
    Exchange {
        indirect: bool,
    },
    CompareExchange {
        indirect: bool,
    },
    Modify {
        op: BinaryOp,
        inverted: bool,
        yields_old: bool,
        /// A `__sync_` form, whose further arguments are no orders.
        is_legacy: bool,
    },
    CompareAndSwap {
        yields_old: bool,
    },
    TestAndSet,
    ClearFlag,
    Acquire,
    Release,
    Fence,
    SignalFence,
    IsLockFree {
        always: bool,
    },
}

impl Atomic {
    pub(super) fn named(name: &str) -> Option<Self> {
        let modify = |operation: &str, yields_old| {
            let op = match operation {
                "add" => BinaryOp::Add,
                "sub" => BinaryOp::Sub,
                "and" | "nand" => BinaryOp::And,
                "or" => BinaryOp::Or,
                "xor" => BinaryOp::Xor,
                _ => return None,
            };
            Some(Self::Modify {
                op,
                inverted: operation == "nand",
                yields_old,
                is_legacy: name.starts_with("__sync_"),
            })
        };
        if let Some(name) = name.strip_prefix("__sync_") {
            return match name
                .trim_end_matches(|it: char| it.is_ascii_digit())
                .trim_end_matches('_')
            {
                "bool_compare_and_swap" => Some(Self::CompareAndSwap { yields_old: false }),
                "val_compare_and_swap" => Some(Self::CompareAndSwap { yields_old: true }),
                "lock_test_and_set" => Some(Self::Acquire),
                "lock_release" => Some(Self::Release),
                "synchronize" => Some(Self::Fence),
                name => name.strip_prefix("fetch_and_").map_or_else(
                    || modify(name.strip_suffix("_and_fetch")?, false),
                    |it| modify(it, true),
                ),
            };
        }
        let name = name.strip_prefix("__atomic_")?;
        let (stem, indirect) = name
            .strip_suffix("_n")
            .map_or((name, true), |stem| (stem, false));
        match stem {
            "load" => Some(Self::Load { indirect }),
            "store" => Some(Self::Store { indirect }),
            "exchange" => Some(Self::Exchange { indirect }),
            "compare_exchange" => Some(Self::CompareExchange { indirect }),
            "test_and_set" => Some(Self::TestAndSet),
            "clear" => Some(Self::ClearFlag),
            "thread_fence" => Some(Self::Fence),
            "signal_fence" => Some(Self::SignalFence),
            "always_lock_free" => Some(Self::IsLockFree { always: true }),
            "is_lock_free" => Some(Self::IsLockFree { always: false }),
            _ => name.strip_prefix("fetch_").map_or_else(
                || modify(name.strip_suffix("_fetch")?, false),
                |it| modify(it, true),
            ),
        }
    }
}

impl Sema<'_> {
    pub(super) fn atomic_builtin(
        &mut self,
        builtin: Atomic,
        arguments: &[ExprId],
        at: Location,
    ) -> Option<ExprId> {
        let (result, used) = match (builtin, arguments) {
            (Atomic::Fence | Atomic::SignalFence, _) => {
                let fence = Intrinsic::Fence(self.order(builtin, arguments));
                (self.intrinsic(fence, &[], Type::VOID, at), 0)
            }
            (Atomic::IsLockFree { always }, &[size, pointer]) => {
                return self.is_lock_free(always, size, pointer, at);
            }
            _ => self.atomic_access(builtin, arguments, at)?,
        };
        Some(self.discarding(&arguments[used..], result))
    }

    /// Whether the size is a power of two that the machine can swap, and the object is aligned
    /// for that. The pointer is evaluated only if its type leaves the answer open.
    fn is_lock_free(
        &mut self,
        always: bool,
        size: ExprId,
        pointer: ExprId,
        at: Location,
    ) -> Option<ExprId> {
        let [size, pointer] = [size, pointer].map(|it| self.value(it));
        let known = self.try_integer_constant(size);
        let types = self.types();
        let (model, size_type) = (&types.model, types.size_type());
        let widest = u64::from(self.options.atomic_bits / model.byte_bits).max(model.pointer.size);
        let (low_bits, align) = (model.layout.biggest_align - 1, self.promised_align(pointer));
        let are_scalars = [size, pointer]
            .iter()
            .all(|&it| types.is_scalar(self.ty(it)));
        if !are_scalars || always && known.is_none() {
            return None;
        }
        let is_settled =
            |size: i128| always || align > low_bits || size <= align.into() || size > widest.into();
        let [size, mut address] = [size, pointer].map(|it| self.convert(it, size_type));
        if known.is_some_and(is_settled) {
            let typical = self.try_integer_constant(address).unwrap_or(align.into());
            address = self.size(typical as u64, at);
        }
        let [zero, one, widest, low_bits] =
            [0, 1, widest, low_bits.into()].map(|it| self.size(it, at));
        let free = self.with(size, |it, size| {
            let mask = it.apply(BinaryOp::Sub, size, one);
            let offset = it.apply(BinaryOp::And, address, low_bits);
            let both = it.apply(BinaryOp::Or, size, offset);
            let stray = it.apply(BinaryOp::And, both, mask);
            let is_aligned = it.relate(Relation::Eq, stray, zero);
            let fits = it.relate(Relation::Lt, mask, widest);
            it.apply(BinaryOp::And, fits, is_aligned)
        });
        Some(self.convert(free, Type::BOOL))
    }

    /// The alignment of what a pointer pointed to before any cast to `void *`.
    fn promised_align(&self, pointer: ExprId) -> u32 {
        let types = self.types();
        match (types.pointee(self.ty(pointer)), self.unit[pointer].kind) {
            (Some(ty), ExprKind::Convert(inner)) if types.is_void(ty) => {
                (types.pointee(self.ty(inner))).map_or(1, |ty| types.align(ty))
            }
            (pointee, _) => pointee.map_or(1, |ty| types.align(ty)),
        }
    }

    fn order(&mut self, builtin: Atomic, arguments: &[ExprId]) -> Order {
        let mut stated = |index: usize| {
            let number = arguments
                .get(index)
                .and_then(|&it| self.try_integer_constant(it));
            // `memory_order_consume` is taken as `memory_order_acquire`.
            let number = number.map(|number| if number == 1 { 2 } else { number });
            let is_it = |order: &Order| Some(order.c_value().into()) == number;
            Order::ALL.into_iter().find(is_it).unwrap_or_default()
        };
        let last = arguments.len().saturating_sub(1);
        match builtin {
            Atomic::SignalFence => Order::Relaxed,
            Atomic::Acquire => Order::Acquire,
            Atomic::Release => Order::Release,
            Atomic::CompareAndSwap { .. }
            | Atomic::Modify {
                is_legacy: true, ..
            } => Order::SeqCst,
            Atomic::CompareExchange { .. } => match (stated(4), stated(5)) {
                (_, Order::SeqCst) => Order::SeqCst,
                (Order::Relaxed, failure) => failure,
                (Order::Release, failure) if failure.acquires() => Order::AcqRel,
                (success, _) => success,
            },
            _ => stated(last),
        }
    }

    /// Also gives how many arguments it took; the rest are memory orders.
    fn atomic_access(
        &mut self,
        builtin: Atomic,
        arguments: &[ExprId],
        at: Location,
    ) -> Option<(ExprId, usize)> {
        let pointer = self.value(*arguments.first()?);
        let target = self.types().pointee(self.ty(pointer))?;
        self.forbid_flash(target, "the object of an atomic operation", at);
        let mut ty = target.unqualified();
        if matches!(builtin, Atomic::TestAndSet | Atomic::ClearFlag) {
            ty = Type::int(IntKind::UChar);
        } else if !self.types().is_complete(ty) || self.types().is_array(ty) {
            return None;
        }
        let is_word = self.types().is_integer(ty) || self.types().is_pointer_like(ty);
        let order = self.order(builtin, arguments);
        // A relaxed load or store of a word need not stop the optimizer.
        let is_relaxed = matches!(builtin, Atomic::Load { .. } | Atomic::Store { .. })
            && is_word
            && self.types().size(ty) <= self.types().model.pointer.size
            && order == Order::Relaxed;
        let object = match is_relaxed {
            true => self.object_at(pointer, ty, Qualifiers::VOLATILE),
            false => {
                let atomic = self.unit.types.qualified(ty, Qualifiers::ATOMIC);
                let pointer_type = self.unit.types.pointer_to(atomic);
                let pointer = self.convert(pointer, pointer_type);
                let ordered =
                    self.intrinsic(Intrinsic::Ordered(order), &[pointer], pointer_type, at);
                self.dereference(ordered, at)
            }
        };
        let builtin = match builtin {
            Atomic::Acquire => Atomic::Exchange { indirect: false },
            other => other,
        };
        Some(match (builtin, &arguments[1..]) {
            (Atomic::Load { indirect: false }, [_]) => (self.value(object), 1),
            (Atomic::Load { indirect: true }, &[result, _]) => {
                (self.deliver(result, ty, object)?, 2)
            }
            (Atomic::Store { indirect }, [_, _]) => {
                let value = self.atomic_operand(arguments, 1, ty, indirect)?;
                (self.store_only(object, value), 2)
            }
            (Atomic::ClearFlag | Atomic::Release, _) => {
                let zero = self.int(0, Type::INT, at);
                (self.store_only(object, zero), 1)
            }
            (Atomic::Exchange { indirect }, [_, rest @ ..]) => {
                let value = self.atomic_operand(arguments, 1, ty, indirect)?;
                let old = self.with(value, |it, value| it.update(object, true, at, |_, _| value));
                if indirect {
                    (self.deliver(*rest.first()?, ty, old)?, 3)
                } else {
                    (old, 2)
                }
            }
            (Atomic::TestAndSet, [_]) => {
                let old = self.update(object, true, at, |it, _| it.int(1, Type::INT, at));
                (self.convert(old, Type::BOOL), 1)
            }
            (
                Atomic::Modify {
                    op,
                    inverted,
                    yields_old,
                    ..
                },
                &[operand, ..],
            ) if is_word => {
                // Even on a pointer the operand counts bytes.
                let integer = self.types().same_sized_integer(ty)?;
                let operand =
                    Some(self.value(operand)).filter(|&it| self.types().is_scalar(self.ty(it)))?;
                let operand = self.convert(operand, integer);
                let compute = |it: &mut Self, old, operand| {
                    let old = it.convert(old, integer);
                    let new = it.apply(op, old, operand);
                    let new = if inverted {
                        it.unary(UnaryOp::Complement, new, at)
                    } else {
                        new
                    };
                    it.convert(new, ty)
                };
                (
                    self.with(operand, |it, operand| {
                        it.update(object, yields_old, at, |it, old| compute(it, old, operand))
                    }),
                    2,
                )
            }
            (Atomic::CompareAndSwap { yields_old }, [_, _, ..]) if is_word => {
                let [expected, new] = [1, 2].map(|index| self.argument(arguments, index, ty));
                let result = self.with(expected, |it, expected| {
                    let old =
                        it.intrinsic(Intrinsic::CompareAndSwap, &[pointer, expected, new], ty, at);
                    if yields_old {
                        old
                    } else {
                        it.relate(Relation::Eq, old, expected)
                    }
                });
                (
                    if yields_old {
                        result
                    } else {
                        self.convert(result, Type::BOOL)
                    },
                    3,
                )
            }
            (Atomic::CompareExchange { indirect }, &[expected, _, _, _, _]) => {
                let expected = Some(self.value(expected))
                    .filter(|&it| self.types().pointee(self.ty(it)).is_some())?;
                let operands = [
                    self.address_as(object, self.ty(object)),
                    expected,
                    self.atomic_operand(arguments, 2, ty, indirect)?,
                ];
                (
                    self.intrinsic(Intrinsic::CompareExchange(order), &operands, Type::BOOL, at),
                    3,
                )
            }
            _ => return None,
        })
    }

    fn object_at(&mut self, pointer: ExprId, ty: Type, qualifiers: Qualifiers) -> ExprId {
        let ty = self.unit.types.qualified(ty, qualifiers);
        let pointer_type = self.unit.types.pointer_to(ty);
        let pointer = self.convert(pointer, pointer_type);
        self.dereference(pointer, self.unit[pointer].at)
    }

    fn pointed_to(&mut self, pointer: ExprId, ty: Type) -> Option<ExprId> {
        let pointer = self.value(pointer);
        self.types().pointee(self.ty(pointer))?;
        Some(self.object_at(pointer, ty, Qualifiers::NONE))
    }

    fn atomic_operand(
        &mut self,
        arguments: &[ExprId],
        index: usize,
        ty: Type,
        indirect: bool,
    ) -> Option<ExprId> {
        if !indirect {
            return Some(self.argument(arguments, index, ty));
        }
        let operand = self.pointed_to(arguments[index], ty)?;
        Some(self.value(operand))
    }

    fn store_only(&mut self, target: ExprId, value: ExprId) -> ExprId {
        let assignment = self.assignment(target, value, self.unit[target].at);
        self.convert(assignment, Type::VOID)
    }

    fn deliver(&mut self, pointer: ExprId, ty: Type, value: ExprId) -> Option<ExprId> {
        let target = self.pointed_to(pointer, ty)?;
        Some(self.store_only(target, value))
    }
}
