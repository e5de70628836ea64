//! What `machine!` writes down about a description.

use burg_expand::Plan;
use burg_ir::{Op, Type};

use crate::model::forest::{Forest, NodeId};
use crate::model::operand::DeclId;
use crate::model::printer::{Part, Printer};
use crate::model::register::{ClassId, RegSet, Registers};

/// The nonterminal of trees that yield nothing.
pub const STATEMENT: u8 = 0;

pub struct Tables {
    pub name: &'static str,
    /// The source file of the description.
    pub file: &'static str,
    /// The most bytes that a line of a template takes, or 0 if no branch has a limit.
    pub longest: u32,
    pub registers: Registers,
    pub held: [Option<Held>; Type::ALL.len()],
    pub nonterminals: &'static [Nonterminal],
    pub decls: &'static [Decl],
    pub forms: &'static [Form],
    /// The forms of the declarations that have a [`Step`], which the matcher never chooses.
    pub stepping: &'static [Form],
    pub plan: Plan<'static>,
    /// Records the cheapest form for each nonterminal at a node whose kids are labelled.
    pub label: fn(&mut Forest, NodeId),
    /// Gives the node of each operand of a form that matches at a node.
    pub reduce: fn(&Forest, u16, NodeId, &mut [NodeId]),
    pub print: fn(&mut Printer, u16, Part),
}

/// How the values of one type are kept.
#[derive(Clone, Copy, Debug)]
pub struct Held {
    /// The nonterminal of its class.
    pub nonterminal: u8,
    /// The cheapest instruction that copies a register, and the type at which all can be copied.
    /// A lone register needs none.
    pub copy: Option<DeclId>,
    pub copy_type: Type,
    pub spill_type: Type,
    /// For a class in memory, the rule that addresses its values.
    pub memory: Option<u8>,
}

#[derive(Debug)]
pub struct Nonterminal {
    pub name: &'static str,
    /// The class, if this stands for a value in one of its registers.
    pub class: Option<ClassId>,
    /// The registers, reserved ones too, and the rules with patterns, that it accepts through its
    /// alternatives.
    pub registers: RegSet,
    pub rules: &'static [u8],
}

/// What an operand accepts: a nonterminal and, for a register, its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source(pub u8, pub Option<ClassId>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    /// The destination, and whether the pattern reads it too.
    Result(Source, bool),
    Tree(Source),
    /// A constant or an address.
    Leaf,
    Scratch(ClassId, Type),
    Target,
    Table,
    Last,
    Stack,
    Note,
    Order,
}

/// What an instruction does to the condition codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flags {
    Changes,
    Keeps,
    SetsZero,
    SetsSign,
}

/// What a declaration adds to its first operand, a register, besides what its pattern says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub amount: i64,
    /// The amount counts in the size of what is loaded.
    pub in_sizes: bool,
    /// The pattern sees the new value.
    pub is_first: bool,
}

/// One `rule` or `inst`, after `for` has been unrolled.
#[derive(Debug)]
pub struct Decl {
    pub line: u32,
    /// The nonterminal of a `rule`.
    pub rule: Option<u8>,
    pub root: Option<Op>,
    pub operands: &'static [(&'static str, OperandKind)],
    /// Its cost, or 0 if that is computed.
    pub cost: u32,
    pub clobbers: RegSet,
    pub early: bool,
    pub delay: bool,
    pub reach: Option<u32>,
    /// The most bytes that it takes, if the description says.
    pub size: Option<u32>,
    /// Printing it runs expressions of the porter's.
    pub computes: bool,
    pub flags: Flags,
    pub step: Option<Step>,
    /// An operand is a reserved register, so only the frame's code can use it.
    pub is_for_frames: bool,
    /// A bit for each operand that the processor evaluates exactly once.
    pub evaluates_once: u32,
    /// Its pattern is a `Move` of one operand.
    pub is_move: bool,
    pub lines: u8,
    pub setup_lines: u8,
    /// Its setup compares its first operand with zero.
    pub tests_zero: bool,
    pub has_entries: bool,
    /// Its jump table directly follows it.
    pub inline_table: bool,
    /// The instructions that do the same to operands of other kinds.
    pub siblings: &'static [DeclId],
    /// For the types of its operands, the declarations that do the same to other registers, and
    /// itself. Selection gives it the union of their classes.
    pub alternatives: &'static [(&'static [Type], &'static [DeclId])],
    /// The branch or condition that tests the opposite.
    pub inverse: Option<DeclId>,
    /// It compares floats for order, so negating the comparison is wrong where there are NaNs.
    pub orders_floats: bool,
    /// Its own pattern reads memory or has an effect.
    pub touches_memory: bool,
}

/// What reducing by a form does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Passes its one operand on.
    Alternative(Source),
    /// Makes an operand.
    Mode,
    /// Emits an instruction that leaves its result in a register of the class.
    Value(ClassId),
    /// Emits an instruction that leaves the halves of its result in two registers.
    Values,
    /// Emits an instruction that leaves its result in memory, addressed by this rule.
    Store(Source),
    Statement,
    /// Copies its operand, or moves halves into or out of a pair of registers.
    Copy,
}

/// One BURG rule: a declaration at one type, with one kind of destination and one order of its
/// operands.
#[derive(Debug)]
pub struct Form {
    /// `None` for an alternative, and for a conversion that is a plain copy.
    pub decl: Option<DeclId>,
    pub result: u8,
    pub action: Action,
    pub mirrored: bool,
    /// Its tree in preorder. The first operand of a `Store` is the place: a `Load` of the address.
    pub pattern: &'static [Pattern],
}

/// A node of a form's tree. A number is the position of one of the declaration's operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// An operator, its result type, and the type that it compares, converts, stores or takes.
    Op(Op, Type, Type),
    /// A constant between these bounds.
    Const(Type, Option<u8>, i64, i64),
    Address(Op, Type, Option<u8>),
    Operand(Type, u8),
    /// A load from the place that the `Store` writes.
    Same(Type),
}
