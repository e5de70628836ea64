//! The expressions of the typed tree.

use burg_ir::Order;

use super::{ExprId, GlobalId, InitId, LabelId, ListId, LocalId, StmtId, StringId};
use crate::source::Location;
use crate::types::{BitField, Type};

/// An expression. Only lvalues have qualified types.
#[derive(Clone, Copy)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub at: Location,
}

/// 128 bits that do not raise the alignment, and so the size, of every node.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Wide([u64; 2]);

impl Wide {
    pub fn new(value: i128) -> Self {
        Self([value as u64, (value >> 64) as u64])
    }

    pub fn get(self) -> i128 {
        i128::from(self.0[0]) | i128::from(self.0[1]) << 64
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExprKind {
    Error,
    /// An integer or pointer constant, in the form of [`Types::wrap`].
    Int(Wide),
    /// A floating constant, in the target's encoding.
    Float(Wide),
    String(StringId),
    Local(LocalId),
    Global(GlobalId),
    /// A compound literal with automatic storage.
    Literal(LocalId, InitId),
    Deref(ExprId),
    /// A member of a record, or a part of a complex number or vector. The base may be an rvalue.
    Member {
        base: ExprId,
        offset: u64,
        bits: Option<BitField>,
    },
    /// The address of an lvalue or function; also the decay of an array.
    Address(ExprId),
    LabelAddress(LabelId),
    /// The value of an lvalue, or of a member of an rvalue.
    Load(ExprId),
    Convert(ExprId),
    /// The same bits as another type of the same size.
    Reinterpret(ExprId),
    Unary(UnaryOp, ExprId),
    /// Both operands have the type of the result, except the count of a shift, the byte offset
    /// added to a pointer, and a real operand beside a complex one.
    Binary(BinaryOp, ExprId, ExprId),
    Compare(Relation, ExprId, ExprId),
    Logical(LogicalOp, ExprId, ExprId),
    Comma(ExprId, ExprId),
    Conditional(ExprId, ExprId, ExprId),
    Assign(ExprId, ExprId),
    /// Stores `value`, in which `Old(target)` is what `target` held. It is one indivisible step
    /// when `target` is atomic, and then `value` may be evaluated many times.
    Update {
        target: ExprId,
        value: ExprId,
        yields_old: bool,
    },
    Old(ExprId),
    /// Evaluates `value` once, then `body`, in which `Bound(value)` is the result.
    Let {
        value: ExprId,
        body: ExprId,
    },
    Bound(ExprId),
    MakeComplex(ExprId, ExprId),
    /// The callee is a pointer to a function.
    Call(ExprId, ListId),
    Intrinsic(Intrinsic, ListId),
    /// A statement expression: its statements, its value, and the guards that it then leaves.
    Statements(StmtId, Option<ExprId>, Option<StmtId>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum UnaryOp {
    Negate,
    /// Bitwise complement, or the conjugate of a complex number.
    Complement,
    Not,
    Abs,
    LeadingZeros,
    TrailingZeros,
    CountOnes,
    SwapBytes,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    /// A division known to leave no remainder, as in the difference of pointers.
    ExactDiv,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    /// The high half of an unsigned product.
    MulHigh,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum LogicalOp {
    And,
    Or,
}

/// The builtins that cannot be written with other expressions.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Intrinsic {
    /// These two take pointers to `va_list` objects.
    VaStart,
    VaArg,
    Alloca,
    Trap,
    Unreachable,
    FrameAddress,
    ReturnAddress,
    /// The value and what it is expected to be.
    Expect,
    /// 1 when the operand, a floating number, has its sign bit set.
    SignBit,
    /// `memcpy` and `memset`, of a constant size.
    CopyMemory,
    FillMemory,
    Fence(Order),
    /// Gives its operand, a pointer. The atomic access through it has this order.
    Ordered(Order),
    Prefetch,
    /// Takes a pointer to an integer, the value expected there and its replacement; gives the old value.
    CompareAndSwap,
    /// Takes pointers to an atomic object and to the value expected there, and its replacement. Tells
    /// whether it swapped; if not, the expected value becomes the one found.
    CompareExchange(Order),
}
