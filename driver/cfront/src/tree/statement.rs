//! The statements of the typed tree, and the labels and guards that jumps refer to.

use super::{ExprId, ExtentId, GuardId, InitId, LabelId, LocalId, StmtId};
use crate::source::Location;
use crate::token::Name;

/// A place to jump to: a named label, a case, or where `break` or `continue` goes.
pub(crate) struct Label {
    pub name: Option<Name>,
    pub at: Location,
    pub defined: bool,
    pub guard: Option<GuardId>,
    pub extent: Option<ExtentId>,
}

/// A block, as the lifetime of its objects.
pub(crate) struct Extent {
    pub outer: Option<ExtentId>,
    pub depth: u32,
    pub objects: Vec<LocalId>,
    pub entry: Entry,
}

/// How control may come into a block from outside, from the tamest way to the wildest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Entry {
    Start,
    /// Its objects are counted among those of the `switch` statement.
    Case,
    Goto,
    ComputedGoto,
}

/// A declaration whose scope no jump may enter, and which may need work on the way out.
/// The guards in force at a point form a chain through `outer`.
#[derive(Clone, Copy)]
pub(crate) struct Guard {
    pub outer: Option<GuardId>,
    pub depth: u32,
    pub at: Location,
    pub exit: Exit,
    /// The innermost cleanup of the chain, as its position among the function's from 1, or else 0.
    pub due: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Exit {
    /// A statement expression, or a variably modified type with no storage to give back.
    Nothing,
    /// Frees this variable-length array.
    Release(LocalId),
    /// The call that a `cleanup` attribute asks for, and its object.
    Call(ExprId, LocalId),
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
    Block(Box<[StmtId]>, ExtentId),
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
    /// From here on this guard's cleanup is due.
    Arm(GuardId),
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
