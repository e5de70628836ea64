//! The operator table: each operator's name, operand and result types, and effect.

use std::fmt;

use crate::Type;

/// The types at which an operator exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Domain {
    /// The integer types.
    Int,
    /// The float types.
    Float,
    /// Both.
    Any,
}

impl Domain {
    /// Whether the type is in this domain.
    pub fn contains(self, ty: Type) -> bool {
        match self {
            Domain::Int => ty.is_int(),
            Domain::Float => ty.is_float(),
            Domain::Any => ty.is_int() || ty.is_float(),
        }
    }
}

/// How an operator's operand and result types relate. `T` and `U` stand for types of the
/// domain and `P` for the pointer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Shape {
    /// `() -> T`
    Leaf,
    /// `() -> P`
    Address,
    /// `(T) -> T`
    Unary(Domain),
    /// `(T, T) -> T`
    Binary(Domain),
    /// `(T, T) -> bool`
    Compare(Domain),
    /// `(T) -> U`, where [`Op::converts`] says which pairs exist.
    Convert,
    /// `(bool, T, T) -> T`
    Select,
    /// `(T, T) -> U`, where `U` is the integer of twice the width.
    Join,
    /// `(P) -> T`
    Load,
    /// `(P, T) -> void`
    Store,
    /// `(P, T) -> T`, for integers.
    Update,
    /// `(P, T, T) -> T`, which compares bits.
    Exchange,
    /// `(P, P, P) -> void`
    Copy,
    /// `(P, T, P) -> void`, where `T` is the byte type.
    Fill,
    /// `(P) -> P`
    Allocate,
    /// `(P) -> void`
    TakesPointer,
    /// `(T) -> void`
    TakesValue,
    /// `(bool) -> void`
    TakesBool,
    /// `() -> void`
    Statement,
    /// Operands and result come from a [`CallSite`](crate::CallSite).
    Call,
    /// Operands come from an [`InlineAsm`](crate::InlineAsm).
    Asm,
}

impl Shape {
    /// The number of operands that a node holds itself.
    #[inline]
    pub const fn arity(self) -> usize {
        use Shape::*;
        match self {
            Leaf | Address | Statement | Call | Asm => 0,
            Unary(_) | Convert | Load | Allocate | TakesPointer | TakesValue | TakesBool => 1,
            Binary(_) | Compare(_) | Join | Store | Update => 2,
            Select | Exchange | Copy | Fill => 3,
        }
    }
}

/// What limits the movement and removal of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Effect {
    /// It depends on nothing, so it stands in no block and each function holds it once.
    Floating,
    /// It depends on its operands alone.
    Pure,
    /// As `Pure`, but it can fault: it may be removed, and never made to run more often.
    Faults,
    /// It belongs where it stands, though it may be removed.
    Pinned,
    /// It reads memory.
    Reads,
    /// It changes memory or the machine.
    Writes,
}

macro_rules! operators {
    ($($(#[$doc:meta])* $name:ident: $shape:expr, $effect:ident;)*) => {
        /// An operator. `docs/ir.md` gives the exact meaning of each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Op {
            $($(#[$doc])* $name,)*
        }

        const TABLE: &[(&str, Shape, Effect)] = {
            use Domain::*;
            use Shape::*;
            &[$((stringify!($name), $shape, Effect::$effect),)*]
        };

        impl Op {
            /// Every operator; `op as usize` is its position.
            #[doc(hidden)]
            pub const ALL: &[Op] = &[$(Op::$name,)*];
        }
    };
}

operators! {
    /// A constant: the bits that an integer load would read from it in memory.
    #[doc(hidden)]
    Const: Leaf, Floating;
    /// The address of a symbol, plus an offset.
    #[doc(hidden)]
    Addr: Address, Floating;
    /// The address of a stack slot, plus an offset.
    #[doc(hidden)]
    Slot: Address, Floating;
    /// A parameter of a block; those of the entry block are the function's.
    #[doc(hidden)]
    Param: Leaf, Pinned;
    /// The k-th output of the `Asm` (in the back end also the `Call`) that it directly follows.
    #[doc(hidden)]
    Output: Leaf, Pinned;

    /// Sum.
    Add: Binary(Any), Pure;
    /// Difference.
    Sub: Binary(Any), Pure;
    /// Product; for integers, its low half.
    Mul: Binary(Any), Pure;
    /// Float quotient, or signed quotient rounded toward zero.
    Div: Binary(Any), Faults;
    /// Unsigned quotient.
    DivU: Binary(Int), Faults;
    /// Signed remainder, with the sign of the dividend.
    Rem: Binary(Int), Faults;
    /// Unsigned remainder.
    RemU: Binary(Int), Faults;
    /// High half of the signed product.
    MulHi: Binary(Int), Pure;
    /// High half of the unsigned product.
    MulHiU: Binary(Int), Pure;
    /// Bitwise and.
    And: Binary(Int), Pure;
    /// Bitwise or.
    Or: Binary(Int), Pure;
    /// Bitwise exclusive or.
    Xor: Binary(Int), Pure;
    /// Left shift. In every shift, a count of the width or more gives an unspecified value.
    Shl: Binary(Int), Pure;
    /// Right shift that brings in zeros.
    Shr: Binary(Int), Pure;
    /// Right shift that copies the sign.
    Sar: Binary(Int), Pure;
    /// Left rotation, by the count modulo the width.
    Rol: Binary(Int), Pure;
    /// Negation.
    Neg: Unary(Any), Pure;
    /// Bitwise complement.
    Not: Unary(Int), Pure;
    /// Magnitude of a float.
    Abs: Unary(Float), Pure;
    /// Square root of a float.
    Sqrt: Unary(Float), Pure;
    /// Number of leading zero bits; unspecified for zero.
    Clz: Unary(Int), Pure;
    /// Number of trailing zero bits; unspecified for zero.
    Ctz: Unary(Int), Pure;
    /// Number of one bits.
    Popcount: Unary(Int), Pure;
    /// The octets in reverse order.
    Bswap: Unary(Int), Pure;

    /// Equal.
    Eq: Compare(Any), Pure;
    /// Not equal: the one comparison that holds of a NaN.
    Ne: Compare(Any), Pure;
    /// Less, signed or float.
    Lt: Compare(Any), Pure;
    /// Less or equal, signed or float.
    Le: Compare(Any), Pure;
    /// Greater, signed or float.
    Gt: Compare(Any), Pure;
    /// Greater or equal, signed or float.
    Ge: Compare(Any), Pure;
    /// Less, unsigned.
    LtU: Compare(Int), Pure;
    /// Less or equal, unsigned.
    LeU: Compare(Int), Pure;
    /// Greater, unsigned.
    GtU: Compare(Int), Pure;
    /// Greater or equal, unsigned.
    GeU: Compare(Int), Pure;
    /// The second operand if the first holds, and otherwise the third.
    Select: Select, Pure;

    /// To a wider integer, copying the sign.
    Sext: Convert, Pure;
    /// To a wider integer, with zeros; from `bool`, 0 or 1.
    Zext: Convert, Pure;
    /// To a narrower integer.
    Trunc: Convert, Pure;
    /// From a signed integer to the nearest float.
    ToFloat: Convert, Pure;
    /// From an unsigned integer to the nearest float.
    ToFloatU: Convert, Pure;
    /// From a float to a signed integer, toward zero; unspecified when out of range.
    ToInt: Convert, Pure;
    /// From a float to an unsigned integer, toward zero; unspecified when out of range.
    ToIntU: Convert, Pure;
    /// From a float to the nearest float of another type.
    FloatCast: Convert, Pure;
    /// Between an integer and a float of the same width, keeping the bits.
    Bitcast: Convert, Pure;

    /// Reads memory.
    Load: Load, Reads;
    /// Writes the second operand at the first.
    Store: Store, Writes;
    /// `(to, from, bytes)`: copies between areas that are disjoint or the same.
    Copy: Copy, Writes;
    /// `(to, byte, bytes)`: fills an area.
    Fill: Fill, Writes;
    /// `(address, expected, new)`: compares and swaps atomically; yields the old value. Like the
    /// other atomic operators it has an [`Order`](crate::Order).
    Cas: Exchange, Writes;
    /// Orders memory accesses, as other threads see them.
    Fence: Statement, Writes;
    /// Hints that memory will soon be used. It changes nothing, and any address will do.
    Prefetch: TakesPointer, Writes;

    /// Calls its first operand with the others.
    #[doc(hidden)]
    Call: Call, Writes;
    /// Inline assembly.
    #[doc(hidden)]
    Asm: Asm, Writes;
    /// Starts the `va_list` at its operand.
    VaStart: TakesPointer, Writes;
    /// Takes the next argument from the `va_list` at its first operand. Its call site's
    /// signature has that parameter and the argument's type as its result.
    #[doc(hidden)]
    VaArg: Call, Writes;
    /// Takes that many bytes of stack, aligned for any type, until the function returns.
    Alloca: Allocate, Writes;
    /// Yields a mark of the stack that `Alloca` has taken.
    StackSave: Address, Writes;
    /// Gives back all that `Alloca` took since the mark.
    StackRestore: TakesPointer, Writes;
    /// Starts the life of the slot whose address it takes, with unspecified contents. Access to a
    /// slot that some `Begin` names faults outside such a life.
    Begin: TakesPointer, Writes;
    /// Ends that life, if it has begun, so that other slots may have the memory.
    End: TakesPointer, Writes;
    /// An address in the frame of the running function.
    FrameAddr: Address, Pinned;
    /// The address to which the running function returns.
    ReturnAddr: Address, Pinned;
    /// Stops the program abnormally.
    Trap: Statement, Writes;
    /// Reads memory atomically.
    AtomicLoad: Load, Writes;
    /// Writes the second operand at the first, atomically.
    AtomicStore: Store, Writes;
    /// The same, and yields what was there.
    Swap: Update, Writes;
    /// Atomically adds the second operand to the integer at the first, and yields what was there.
    FetchAdd: Update, Writes;
    /// Likewise, with a bitwise and.
    FetchAnd: Update, Writes;
    /// Likewise, with a bitwise or.
    FetchOr: Update, Writes;
    /// Likewise, with a bitwise exclusive or.
    FetchXor: Update, Writes;
    /// Yields 0. If a later call of the function is unwound, it yields again, with the exception.
    Landing: Address, Writes;
    /// Goes on unwinding with that exception.
    Resume: TakesPointer, Writes;
    /// Reads code memory, which no operator changes.
    LoadCode: Load, Faults;

    // The rest exist only in the back end and in machine descriptions.

    /// To a wider integer whose new bits are unspecified.
    #[doc(hidden)]
    Widen: Convert, Pure;
    /// To the integer of half the width: the upper half, as `Trunc` gives the lower.
    #[doc(hidden)]
    High: Convert, Pure;
    /// The integer with this lower and this upper half.
    #[doc(hidden)]
    Pair: Join, Pure;
    /// The `Pair` of `Div` and `Rem`.
    #[doc(hidden)]
    DivRem: Join, Faults;
    /// The `Pair` of `DivU` and `RemU`.
    #[doc(hidden)]
    DivRemU: Join, Faults;
    /// The `Pair` of `Mul` and `MulHi`.
    #[doc(hidden)]
    MulWide: Join, Pure;
    /// The `Pair` of `Mul` and `MulHiU`.
    #[doc(hidden)]
    MulWideU: Join, Pure;
    /// As `Addr`, by position-independent code, of a symbol that binds within its object.
    #[doc(hidden)]
    PicAddr: Address, Floating;
    /// As `Addr`, through the global offset table. The offset is zero.
    #[doc(hidden)]
    GotAddr: Address, Floating;
    /// The address of a thread-local symbol of the executable. The offset is zero.
    #[doc(hidden)]
    TlsAddr: Address, Floating;
    /// The address of any thread-local symbol, through the global offset table. The offset is zero.
    #[doc(hidden)]
    GotTlsAddr: Address, Floating;
    /// Only a callee: the routine that yields the address of a thread-local symbol, wherever and
    /// whenever that was loaded. The offset is zero.
    #[doc(hidden)]
    TlsLookup: Address, Floating;
    /// Pushes an argument of the next call.
    #[doc(hidden)]
    Push: TakesValue, Writes;
    /// Takes the result of the call just made from a place that is no allocatable register.
    #[doc(hidden)]
    Receive: Leaf, Writes;
    /// Puts the function's result in a place that is no allocatable register.
    #[doc(hidden)]
    Deliver: TakesValue, Writes;
    /// Goes to `{target}` if the operand holds.
    #[doc(hidden)]
    Branch: TakesBool, Writes;
    /// Goes to `{target}` unless the operand holds.
    #[doc(hidden)]
    Unless: TakesBool, Writes;
    /// Goes to `{target}`.
    #[doc(hidden)]
    Jump: Statement, Writes;
    /// Goes to an address.
    #[doc(hidden)]
    JumpTo: TakesPointer, Writes;
    /// Goes to the entry of `{table}` that the operand indexes.
    #[doc(hidden)]
    JumpTable: TakesPointer, Writes;
    /// Leaves the function for the one at an address, which returns in its place.
    #[doc(hidden)]
    TailCall: TakesPointer, Writes;
    /// Returns to the caller, once the frame is gone.
    #[doc(hidden)]
    Return: Statement, Writes;
}

impl Op {
    /// The name in IR text and in machine descriptions.
    #[doc(hidden)]
    pub const fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    /// The operator of that name.
    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Op> {
        Self::ALL.iter().copied().find(|op| op.name() == name)
    }

    /// The operand and result types.
    #[inline]
    #[doc(hidden)]
    pub const fn shape(self) -> Shape {
        TABLE[self as usize].1
    }

    /// What limits movement and removal. A volatile access counts as [`Effect::Writes`]:
    /// see [`Node::effect`](crate::Node::effect).
    #[inline]
    #[doc(hidden)]
    pub const fn effect(self) -> Effect {
        TABLE[self as usize].2
    }

    /// Whether only the back end and machine descriptions use it.
    #[doc(hidden)]
    pub fn is_machine_only(self) -> bool {
        self >= Op::Widen
    }

    /// Whether its nodes have an [`Order`](crate::Order).
    #[inline]
    #[doc(hidden)]
    pub const fn is_atomic(self) -> bool {
        matches!(self, Op::Cas | Op::Fence | Op::AtomicLoad | Op::AtomicStore)
            || matches!(self.shape(), Shape::Update)
    }

    /// The arithmetic of `FetchAdd` and its kin.
    #[doc(hidden)]
    pub const fn fetched(self) -> Option<Op> {
        Some(match self {
            Op::FetchAdd => Op::Add,
            Op::FetchAnd => Op::And,
            Op::FetchOr => Op::Or,
            Op::FetchXor => Op::Xor,
            _ => return None,
        })
    }

    /// The operators whose results it yields together.
    #[doc(hidden)]
    pub const fn halves(self) -> Option<[Op; 2]> {
        use Op::*;
        Some(match self {
            DivRem => [Div, Rem],
            DivRemU => [DivU, RemU],
            MulWide => [Mul, MulHi],
            MulWideU => [Mul, MulHiU],
            _ => return None,
        })
    }

    /// The operators that have it among their [`halves`](Self::halves).
    #[doc(hidden)]
    pub const fn wholes(self) -> &'static [Op] {
        use Op::*;
        match self {
            Div | Rem => &[DivRem],
            DivU | RemU => &[DivRemU],
            Mul => &[MulWideU, MulWide],
            MulHi => &[MulWide],
            MulHiU => &[MulWideU],
            _ => &[],
        }
    }

    /// Whether it is a comparison.
    #[inline]
    #[doc(hidden)]
    pub const fn is_compare(self) -> bool {
        matches!(self.shape(), Shape::Compare(_))
    }

    /// The operator that gives the same result from swapped operands; a commutative operator
    /// is its own mirror.
    #[doc(hidden)]
    pub const fn mirrored(self) -> Option<Op> {
        use Op::*;
        Some(match self {
            Add | Mul | MulHi | MulHiU | MulWide | MulWideU | And | Or | Xor | Eq | Ne => self,
            Lt => Gt,
            Gt => Lt,
            Le => Ge,
            Ge => Le,
            LtU => GtU,
            GtU => LtU,
            LeU => GeU,
            GeU => LeU,
            _ => return None,
        })
    }

    /// The comparison that holds of integers exactly when this one does not. Where floats have
    /// NaNs, this is true of them only for `Eq` and `Ne`.
    #[doc(hidden)]
    pub const fn negated(self) -> Option<Op> {
        use Op::*;
        Some(match self {
            Eq => Ne,
            Ne => Eq,
            Lt => Ge,
            Ge => Lt,
            Le => Gt,
            Gt => Le,
            LtU => GeU,
            GeU => LtU,
            LeU => GtU,
            GtU => LeU,
            _ => return None,
        })
    }

    /// Whether, with a first operand of that type, it can round or raise a float exception.
    #[doc(hidden)]
    pub fn uses_float_environment(self, operand: Type) -> bool {
        use Op::*;
        match self {
            ToFloat | ToFloatU | ToInt | ToIntU | FloatCast | Sqrt => true,
            Add | Sub | Mul | Div | Eq | Ne | Lt | Le | Gt | Ge => operand.is_float(),
            _ => false,
        }
    }

    /// Whether this is a conversion that exists from the one type to the other.
    #[doc(hidden)]
    pub fn converts(self, from: Type, to: Type) -> bool {
        let ints = from.is_int() && to.is_int();
        match self {
            Op::Zext if from == Type::Bool => to.is_int(),
            Op::Sext | Op::Zext | Op::Widen => ints && from < to,
            Op::Trunc => ints && from > to,
            Op::High => ints && from.bits() == 2 * to.bits(),
            Op::ToFloat | Op::ToFloatU => from.is_int() && to.is_float(),
            Op::ToInt | Op::ToIntU => from.is_float() && to.is_int(),
            Op::FloatCast => from.is_float() && to.is_float() && from != to,
            Op::Bitcast => from.bits() == to.bits() && from != to,
            _ => false,
        }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
