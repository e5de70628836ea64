//! A node of the dag: an operator, its result type, its operands and a payload, in 20 bytes.
//! Equal nodes compute the same thing, so a node is its own key for value numbering.

use crate::id::Id;
use crate::{Effect, Op, Slot, Symbol, Type, Value};

/// How a `Load`, `Store`, `Copy`, `Fill` or atomic operator touches memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Access {
    /// A power of two, in bytes, that divides each address.
    pub align: u32,
    /// The access happens once, whole, and in order with other volatile accesses and calls.
    pub volatile: bool,
    /// A load and a store of two different nonzero classes never touch the same memory.
    pub alias: u32,
}

impl Access {
    /// A plain access that may alias any other.
    pub const fn aligned(align: u32) -> Self {
        Self {
            align,
            volatile: false,
            alias: 0,
        }
    }
}

/// What an atomic operator promises of the accesses around it, as in C11.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// As `AcqRel`, and all threads see all such operations in one order.
    #[default]
    SeqCst,
    /// Both `Acquire` and `Release`.
    AcqRel,
    /// Later accesses come after it.
    Acquire,
    /// Earlier accesses come before it.
    Release,
    /// Nothing. Such a `Fence` orders accesses only for its own thread's signal handlers.
    Relaxed,
}

impl Order {
    /// Every order; `order as usize` is its position.
    #[doc(hidden)]
    pub const ALL: [Order; 5] = {
        use Order::*;
        [SeqCst, AcqRel, Acquire, Release, Relaxed]
    };

    /// Whether later accesses come after the operation.
    pub fn acquires(self) -> bool {
        matches!(self, Order::SeqCst | Order::AcqRel | Order::Acquire)
    }

    /// Whether earlier accesses come before the operation.
    pub fn releases(self) -> bool {
        matches!(self, Order::SeqCst | Order::AcqRel | Order::Release)
    }

    /// Its value as a `memory_order` of C, which libatomic takes.
    #[doc(hidden)]
    pub fn c_value(self) -> u8 {
        match self {
            Order::Relaxed => 0,
            Order::Acquire => 2,
            Order::Release => 3,
            Order::AcqRel => 4,
            Order::SeqCst => 5,
        }
    }
}

const NO_WRAP: u8 = 1;
const VOLATILE: u8 = 2;
const STRICT: u8 = 4;
/// The flags above these hold an [`Order`].
const ORDER_SHIFT: u8 = 3;

/// An operator applied to operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub struct Node {
    op: Op,
    ty: Type,
    flags: u8,
    align_log2: u8,
    /// The operands. A leaf keeps its offset or the low bits of its constant here.
    words: [Value; 3],
    payload: u32,
}

impl Node {
    /// A node without a payload. `ty` is the type of the result.
    #[inline]
    pub fn new(op: Op, ty: Type, args: &[Value]) -> Self {
        debug_assert_eq!(args.len(), op.shape().arity(), "operands of {op}");
        let word = |n: usize| args.get(n).copied().unwrap_or(Value::new(0));
        Self {
            op,
            ty,
            flags: 0,
            align_log2: 0,
            words: [word(0), word(1), word(2)],
            payload: 0,
        }
    }

    fn leaf(op: Op, ty: Type, bits: u128) -> Self {
        Self {
            words: [0, 32, 64].map(|shift| Value::new((bits >> shift) as u32 as usize)),
            payload: (bits >> 96) as u32,
            ..Self::new(op, ty, &[])
        }
    }

    #[inline]
    fn leaf_bits(&self) -> u128 {
        let [a, b, c] = self.words.map(|word| word.index() as u128);
        a | b << 32 | c << 64 | u128::from(self.payload) << 96
    }

    /// The constant with the low bits of `bits`.
    pub fn constant(ty: Type, bits: u128) -> Self {
        Self::leaf(Op::Const, ty, bits & ty.mask())
    }

    /// An `Addr`, or one of its kin in the back end.
    pub fn symbol_address(op: Op, pointer: Type, symbol: Symbol, offset: i64) -> Self {
        Self::leaf(op, pointer, u128::from(offset as u64)).with_number(symbol.index() as u32)
    }

    /// A `Slot`.
    pub fn slot_address(pointer: Type, slot: Slot, offset: i64) -> Self {
        Self::leaf(Op::Slot, pointer, u128::from(offset as u64)).with_number(slot.index() as u32)
    }

    /// The operator.
    #[inline]
    pub fn op(&self) -> Op {
        self.op
    }

    /// The type of the result.
    #[inline]
    pub fn ty(&self) -> Type {
        self.ty
    }

    /// The operator's effect, or `Writes` for a volatile access and for a [strict](Self::is_strict)
    /// operation.
    #[inline]
    pub fn effect(&self) -> Effect {
        match self.flags & (VOLATILE | STRICT) {
            0 => self.op.effect(),
            _ => Effect::Writes,
        }
    }

    /// The operands that the node holds itself. [`Function::args`](crate::Function::args)
    /// also gives those of calls and inline assembly.
    #[inline]
    pub fn args(&self) -> &[Value] {
        &self.words[..self.op.shape().arity()]
    }

    /// The same operands, to change.
    #[inline]
    pub fn args_mut(&mut self) -> &mut [Value] {
        &mut self.words[..self.op.shape().arity()]
    }

    /// The bits of a `Const`, zero-extended.
    #[inline]
    pub fn as_const(&self) -> Option<u128> {
        (self.op == Op::Const).then(|| self.leaf_bits())
    }

    /// The symbol and offset of an `Addr` or one of its kin.
    #[inline]
    pub fn as_symbol(&self) -> Option<(Symbol, i64)> {
        use Op::*;
        matches!(
            self.op,
            Addr | PicAddr | GotAddr | TlsAddr | GotTlsAddr | TlsLookup
        )
        .then(|| (Symbol::new(self.payload as usize), self.leaf_bits() as i64))
    }

    /// The slot and offset of a `Slot`.
    #[inline]
    pub fn as_slot(&self) -> Option<(Slot, i64)> {
        (self.op == Op::Slot).then(|| (Slot::new(self.payload as usize), self.leaf_bits() as i64))
    }

    /// Which output an `Output` is, or where a call's or `Asm`'s details stand in its function.
    #[inline]
    pub fn number(&self) -> u32 {
        self.payload
    }

    /// This node with that [`number`](Self::number).
    pub fn with_number(self, payload: u32) -> Self {
        Self { payload, ..self }
    }

    /// Whether signed overflow of this `Add`, `Sub`, `Mul`, `Shl` or `Neg` gives an
    /// unspecified value, which may differ at each use, and not the wrapped one.
    #[inline]
    pub fn no_wrap(&self) -> bool {
        self.flags & NO_WRAP != 0
    }

    /// This node with or without [`no_wrap`](Self::no_wrap).
    pub fn with_no_wrap(self, no_wrap: bool) -> Self {
        let flags = self.flags & !NO_WRAP | if no_wrap { NO_WRAP } else { 0 };
        Self { flags, ..self }
    }

    /// Whether this operation on floats obeys the rounding mode and sets the exception flags as
    /// they are where it stands, so that it happens once and in order with calls.
    #[inline]
    pub fn is_strict(&self) -> bool {
        self.flags & STRICT != 0
    }

    /// This node with or without [`is_strict`](Self::is_strict).
    pub fn with_strict(self, is_strict: bool) -> Self {
        let flags = self.flags & !STRICT | if is_strict { STRICT } else { 0 };
        Self { flags, ..self }
    }

    /// The order of an atomic operator.
    pub fn order(&self) -> Order {
        Order::ALL[usize::from(self.flags >> ORDER_SHIFT)]
    }

    /// This node with that [`order`](Self::order).
    pub fn with_order(self, order: Order) -> Self {
        let flags = self.flags & ((1 << ORDER_SHIFT) - 1) | (order as u8) << ORDER_SHIFT;
        Self { flags, ..self }
    }

    /// How this node touches memory.
    #[inline]
    pub fn access(&self) -> Access {
        Access {
            align: 1 << self.align_log2,
            volatile: self.flags & VOLATILE != 0,
            alias: self.payload,
        }
    }

    /// This node with that [`access`](Self::access).
    pub fn with_access(self, access: Access) -> Self {
        debug_assert!(access.align.is_power_of_two());
        Self {
            flags: self.flags & !(VOLATILE | NO_WRAP) | if access.volatile { VOLATILE } else { 0 },
            align_log2: access.align.trailing_zeros() as u8,
            payload: access.alias,
            ..self
        }
    }
}
