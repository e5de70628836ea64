//! The typed tree that semantic analysis builds and lowering reads.
//!
//! Nodes live in the arenas of a [`Unit`]. Every conversion, lvalue load and array decay is
//! explicit, and pointer arithmetic is already scaled to bytes, so lowering decides nothing about C.

use std::ops::{Index, IndexMut};

use crate::constant::Constant;
use crate::source::Location;
use crate::token::Name;
use crate::types::{BitField, Type, Types};

macro_rules! arenas {
    ($($id:ident => $arena:ident: $item:ty, $add:ident;)*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub(crate) struct $id(u32);

        impl From<$id> for usize {
            fn from(id: $id) -> usize {
                id.0 as usize
            }
        }

        impl Index<$id> for Unit {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$arena[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$arena[id.0 as usize]
            }
        }

        impl Unit {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$arena.push(item);
                $id(self.$arena.len() as u32 - 1)
            }
        }
    )*};
}

arenas! {
    ExprId => exprs: Expr, add_expr;
    ListId => lists: Box<[ExprId]>, add_list;
    StmtId => stmts: Stmt, add_stmt;
    LocalId => locals: Local, add_local;
    GlobalId => globals: Global, add_global;
    LabelId => labels: Label, add_label;
    GuardId => guards: Guard, add_guard;
    StringId => strings: Box<[u32]>, add_string;
    InitId => initializers: Vec<Store>, add_initializer;
}

/// A checked translation unit.
pub(crate) struct Unit {
    pub types: Types,
    exprs: Vec<Expr>,
    lists: Vec<Box<[ExprId]>>,
    stmts: Vec<Stmt>,
    pub locals: Vec<Local>,
    pub globals: Vec<Global>,
    pub labels: Vec<Label>,
    guards: Vec<Guard>,
    /// The code units of string literals, each with its terminator.
    strings: Vec<Box<[u32]>>,
    initializers: Vec<Vec<Store>>,
    /// The text of `asm` declarations at file scope.
    pub assembly: Vec<String>,
}

impl Unit {
    pub fn new(types: Types) -> Self {
        Self {
            types,
            exprs: Vec::new(),
            lists: Vec::new(),
            stmts: Vec::new(),
            locals: Vec::new(),
            globals: Vec::new(),
            labels: Vec::new(),
            guards: Vec::new(),
            strings: Vec::new(),
            initializers: Vec::new(),
            assembly: Vec::new(),
        }
    }

    pub fn global_ids(&self) -> impl Iterator<Item = GlobalId> + use<> {
        (0..self.globals.len() as u32).map(GlobalId)
    }

    /// Whether the expression designates an object.
    pub fn is_lvalue(&self, expr: ExprId) -> bool {
        match self[expr].kind {
            ExprKind::Member { base, .. } => self.is_lvalue(base),
            ExprKind::Global(_) | ExprKind::Deref(_) => !self.types.is_function(self[expr].ty),
            ExprKind::Local(_) | ExprKind::String(_) | ExprKind::Literal(..) => true,
            _ => false,
        }
    }

    /// The innermost guard that is in force at both points.
    pub fn common_guard(&self, mut a: Option<GuardId>, mut b: Option<GuardId>) -> Option<GuardId> {
        while a != b {
            let (first, second) = (self[a?], self[b?]);
            if first.depth >= second.depth {
                a = first.outer;
            } else {
                b = second.outer;
            }
        }
        a
    }

    /// The guards from `inner` out to, but not including, `outer`.
    pub fn guards(
        &self,
        inner: Option<GuardId>,
        outer: Option<GuardId>,
    ) -> impl Iterator<Item = Guard> {
        let chain = std::iter::successors(inner, |&guard| self[guard].outer);
        chain
            .take_while(move |&guard| Some(guard) != outer)
            .map(|guard| self[guard])
    }

    /// The function that a callee names.
    pub fn direct_callee(&self, callee: ExprId) -> Option<GlobalId> {
        let ExprKind::Address(function) = self[callee].kind else {
            return None;
        };
        let ExprKind::Global(global) = self[function].kind else {
            return None;
        };
        Some(global)
    }

    /// The value of an expression that has been folded to an integer.
    pub fn as_int(&self, expr: ExprId) -> Option<i128> {
        match self[expr].kind {
            ExprKind::Int(value) => Some(value.get()),
            _ => None,
        }
    }

    /// The bit-field that the expression designates or takes its value from.
    pub fn bit_field(&self, expr: ExprId) -> Option<BitField> {
        match self[expr].kind {
            ExprKind::Member { bits, .. } => bits,
            ExprKind::Load(inner)
            | ExprKind::Assign(inner, _)
            | ExprKind::Comma(_, inner)
            | ExprKind::Old(inner)
            | ExprKind::Update { target: inner, .. } => self.bit_field(inner),
            ExprKind::Let { body, .. } => self.bit_field(body),
            _ => None,
        }
    }
}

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
    Fence,
    /// Takes a pointer to an integer, the value expected there and its replacement; gives the old value.
    CompareAndSwap,
    /// Takes pointers to an atomic object and to the value expected there, and its replacement. Tells
    /// whether it swapped; if not, the expected value becomes the one found.
    CompareExchange,
}

/// One step of an initializer. Steps apply in order, to an object that starts as zeros.
#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub offset: u64,
    pub bits: Option<BitField>,
    /// The subobject's type. A string literal gives only as many elements as fit in it.
    pub ty: Type,
    /// `None` clears the subobject again.
    pub value: Option<ExprId>,
    /// Whether several steps share one evaluation of `value`, as a range designator has it.
    pub shared: bool,
}

/// A step of a static initializer, evaluated.
#[derive(Clone)]
pub(crate) struct Datum {
    pub offset: u64,
    pub bits: Option<BitField>,
    pub ty: Type,
    pub value: Constant,
}

/// An object with automatic storage, or a parameter.
pub(crate) struct Local {
    pub name: Option<Name>,
    pub ty: Type,
    pub at: Location,
    pub align: Option<u32>,
    pub is_register: bool,
    /// The machine register named by an `asm` label.
    pub register: Option<Box<str>>,
    /// The value of a `const` or `constexpr` object, if it is constant.
    pub known: Option<Box<[Datum]>>,
    pub is_constexpr: bool,
}

impl Local {
    pub fn new(name: Option<Name>, ty: Type, at: Location) -> Self {
        Self {
            name,
            ty,
            at,
            align: None,
            is_register: false,
            register: None,
            known: None,
            is_constexpr: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Linkage {
    External,
    Internal,
    /// A static object of a block, or an unnamed one.
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Visibility {
    Default,
    Hidden,
    Protected,
}

impl Visibility {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "default" => Some(Self::Default),
            "hidden" | "internal" => Some(Self::Hidden),
            "protected" => Some(Self::Protected),
            _ => None,
        }
    }
}

/// What attributes say about a symbol.
#[derive(Clone, Default)]
pub(crate) struct Properties {
    pub symbol: Option<Box<str>>,
    pub section: Option<Box<str>>,
    pub alias: Option<Box<str>>,
    pub visibility: Option<Visibility>,
    pub constructor: Option<u16>,
    pub destructor: Option<u16>,
    pub weak: bool,
    pub weak_reference: bool,
    pub used: bool,
    pub common: Option<bool>,
    pub no_inline: bool,
    pub always_inline: bool,
    pub gnu_inline: bool,
    pub no_return: bool,
    pub returns_twice: bool,
    pub cold: bool,
}

/// A function, or an object with static or thread storage.
pub(crate) struct Global {
    pub name: Option<Name>,
    pub ty: Type,
    pub at: Location,
    pub linkage: Linkage,
    pub align: Option<u32>,
    pub thread_local: bool,
    pub is_constexpr: bool,
    pub is_inline: bool,
    /// Whether some declaration makes this function's body the external definition (C17 6.7.4).
    pub provides_external: bool,
    /// Some declaration said `inline` without `extern`, under the rules of GNU C89.
    pub was_plain_inline: bool,
    /// It has been called without a declaration.
    pub is_implicit: bool,
    pub properties: Properties,
    pub definition: Definition,
}

impl Global {
    pub fn new(name: Option<Name>, ty: Type, at: Location, linkage: Linkage) -> Self {
        Self {
            name,
            ty,
            at,
            linkage,
            align: None,
            thread_local: false,
            is_constexpr: false,
            is_inline: false,
            provides_external: false,
            was_plain_inline: false,
            is_implicit: false,
            properties: Properties::default(),
            definition: Definition::None,
        }
    }
}

pub(crate) enum Definition {
    None,
    Tentative,
    Alias(GlobalId),
    Data(Vec<Datum>),
    Function(Box<Body>),
}

/// A function's definition.
pub(crate) struct Body {
    /// Each parameter, and the type in which it arrives.
    pub parameters: Vec<(LocalId, Type)>,
    pub statement: StmtId,
    /// The labels whose address is taken.
    pub indirect_targets: Vec<LabelId>,
    pub end: Location,
}

/// A place to jump to: a named label, a case, or where `break` or `continue` goes.
pub(crate) struct Label {
    pub name: Option<Name>,
    pub at: Location,
    pub defined: bool,
    pub guard: Option<GuardId>,
}

/// A declaration whose scope no jump may enter, and which may need work on the way out.
/// The guards in force at a point form a chain through `outer`.
#[derive(Clone, Copy)]
pub(crate) struct Guard {
    pub outer: Option<GuardId>,
    pub depth: u32,
    pub at: Location,
    pub exit: Exit,
}

#[derive(Clone, Copy)]
pub(crate) enum Exit {
    /// A variably modified type that takes no storage, or a statement expression.
    Nothing,
    /// Frees this variable-length array.
    Release(LocalId),
    /// The call that a `cleanup` attribute asks for.
    Call(ExprId),
}

/// A `case`, which covers `low..=high`.
#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
}

pub(crate) enum Stmt {
    Expr(ExprId),
    Block(Box<[StmtId]>),
    Initialize(LocalId, InitId),
    /// Allocates a variable-length array of the given number of bytes.
    Allocate {
        local: LocalId,
        size: ExprId,
        zeroed: bool,
    },
    /// A whole `if` … `else if` chain.
    If(Box<[(ExprId, StmtId)]>, Option<StmtId>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Label(LabelId),
    /// A jump from under the given guard. `break` and `continue` are jumps too.
    Goto(LabelId, Option<GuardId>, Location),
    IndirectGoto(ExprId),
    Return(Option<ExprId>, Option<GuardId>, Location),
    /// Leaves the guards from the first out to, but not including, the second.
    Leave(Option<GuardId>, Option<GuardId>),
    Asm(Box<Asm>),
}

pub(crate) struct Loop {
    pub condition: Option<ExprId>,
    pub step: Option<ExprId>,
    pub body: StmtId,
    pub tests_first: bool,
    pub contains_labels: bool,
    pub break_label: LabelId,
    pub continue_label: LabelId,
}

pub(crate) struct Switch {
    pub value: ExprId,
    /// In increasing order.
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
    pub body: StmtId,
    pub break_label: LabelId,
}

pub(crate) struct Asm {
    /// Named operands are already replaced by their numbers.
    pub template: String,
    /// Whether the statement has operand lists, and so `%` is special in its template.
    pub extended: bool,
    pub outputs: Vec<AsmOperand>,
    pub inputs: Vec<AsmOperand>,
    pub clobbers: Vec<String>,
    pub at: Location,
}

pub(crate) struct AsmOperand {
    pub name: Option<Name>,
    pub constraint: String,
    /// An lvalue for an output or a memory operand, else a value.
    pub expr: ExprId,
}

impl AsmOperand {
    /// Whether the constraint allows nothing but memory.
    pub fn is_memory(&self) -> bool {
        let letters = self.constraint.trim_start_matches(['=', '+', '&', '%']);
        !letters.is_empty() && letters.chars().all(|letter| "moV<>".contains(letter))
    }
}
