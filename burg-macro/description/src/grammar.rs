//! A description with its names resolved and its BURG rules derived.
//!
//! A *declaration* is one `rule` or `inst` after `for` has been unrolled. A *form* is one BURG
//! rule derived from it: at one type, with one kind of destination, and one order of the
//! operands of each commutative operator.

use std::ops::RangeInclusive;

use burg_ir::{Op, Shape, Type};
use proc_macro2::{Ident, Span, TokenStream};

use crate::resolve::registers::RegisterFile;
use crate::resolve::template::Template;
use crate::syntax::{Flags, Step};

/// The nonterminal of trees that yield nothing.
pub const STATEMENT: usize = 0;

/// A class's number is a byte.
pub const MOST_CLASSES: usize = 256;

/// One machine.
pub struct Grammar {
    pub name: Ident,
    pub pointer: Type,
    pub byte: Type,
    pub longest: Option<u32>,
    pub registers: RegisterFile,
    pub nonterminals: Vec<Nonterminal>,
    pub decls: Vec<Decl>,
    /// Of two forms that cost the same, the earlier wins.
    pub forms: Vec<Form>,
    /// The forms of the declarations with a step, which the matcher never chooses.
    pub stepping: Vec<Form>,
}

pub struct Nonterminal {
    pub name: String,
    pub span: Span,
    /// The class, if this stands for a value in one of its registers.
    pub class: Option<usize>,
    /// From `rule NAME = A | B`.
    pub alternatives: Vec<(Source, Span)>,
}

/// What an operand accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    pub nonterminal: usize,
    /// For a register, its class, which may be narrower than the nonterminal's.
    pub class: Option<usize>,
}

pub struct Decl {
    pub span: Span,
    /// The nonterminal of a `rule`.
    pub rule: Option<usize>,
    /// The destinations if there are any, the pattern's operands from left to right, the scratch
    /// registers, and those that the operator implies.
    pub operands: Vec<Operand>,
    pub pattern: Pattern,
    pub guard: Option<TokenStream>,
    pub cost: Cost,
    /// `None` for `=> copy`.
    pub template: Option<Template>,
    pub setup: Option<Template>,
    pub entries: Option<Template>,
    pub lets: Vec<(Ident, TokenStream)>,
    pub clobbers: Vec<usize>,
    pub early: bool,
    pub delay: bool,
    pub reach: Option<u32>,
    pub size: Option<u32>,
    pub flags: Flags,
    pub step: Option<Step>,
    /// An operand is a reserved register, so only the frame's code can use it.
    pub is_for_frames: bool,
}

impl Decl {
    /// What its destination accepts, and whether the pattern reads it too.
    pub fn destination(&self) -> Option<(Source, bool)> {
        match self.operands.first()?.kind {
            OperandKind::Result { source, tied } => Some((source, tied)),
            _ => None,
        }
    }

    /// It leaves two results, or the two halves of one.
    pub fn has_two_results(&self) -> bool {
        let second = self.operands.get(1);
        second.is_some_and(|it| matches!(it.kind, OperandKind::Result { .. }))
    }

    /// Whether the operand of that number is a destination.
    pub fn is_result(&self, index: usize) -> bool {
        matches!(self.operands[index].kind, OperandKind::Result { .. })
    }

    /// The class of each scratch register.
    pub fn scratch(&self) -> impl Iterator<Item = usize> {
        self.operands.iter().filter_map(|it| match it.kind {
            OperandKind::Scratch(class) => Some(class),
            _ => None,
        })
    }

    /// Whether it needs no register besides its destination and its pattern's operands.
    pub fn is_self_contained(&self) -> bool {
        self.clobbers.is_empty() && self.scratch().next().is_none()
    }

    /// The operator at the root of its pattern.
    pub fn root(&self) -> Option<Op> {
        match self.pattern {
            Pattern::Op { op, .. } => op,
            _ => None,
        }
    }
}

pub enum Cost {
    Fixed(u32),
    Computed(TokenStream),
}

pub struct Operand {
    pub name: Ident,
    pub kind: OperandKind,
    /// It is the upper half of the operand before it, whose name it has.
    pub is_high: bool,
}

impl Operand {
    /// What it accepts, if it is a destination or a subtree.
    pub fn source(&self) -> Option<Source> {
        match self.kind {
            OperandKind::Result { source, .. } | OperandKind::Tree(source) => Some(source),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OperandKind {
    Result {
        source: Source,
        tied: bool,
    },
    Tree(Source),
    Const(Option<RangeInclusive<i64>>),
    Symbol,
    Slot,
    Scratch(usize),
    /// The label that a branch goes to.
    Target,
    /// The label of a jump table.
    Table,
    /// `stack` and `note` of a call, or `last` of a jump table.
    Number,
}

/// A pattern before its types are known.
pub enum Pattern {
    /// `op` is `None` for `Move`. A leaf has what it binds as its one operand.
    Op {
        op: Option<Op>,
        span: Span,
        /// The result types and the source types that its suffixes allow.
        types: Option<Vec<Type>>,
        from: Option<Vec<Type>>,
        args: Vec<Pattern>,
    },
    Operand(usize, Span),
    Integer(i64, Span),
}

/// An operator at its types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub op: Op,
    pub ty: Type,
    /// The type of what it compares, converts, stores or takes; otherwise `Void`.
    pub from: Type,
}

impl Term {
    /// A term without a `from`.
    pub fn plain(op: Op, ty: Type) -> Self {
        let from = Type::Void;
        Self { op, ty, from }
    }

    /// Whether `from` has a meaning for the operator.
    pub fn has_from(op: Op) -> bool {
        use Shape::*;
        matches!(op.shape(), Compare(_) | Convert | Join | Store | TakesValue)
    }

    /// The types of the operands, as patterns write them.
    pub fn operand_types(self, pointer: Type, byte: Type) -> Vec<Type> {
        let Self { ty, from, .. } = self;
        match self.op.shape() {
            Shape::Unary(_) => vec![ty],
            Shape::Binary(_) => vec![ty, ty],
            Shape::Compare(_) | Shape::Join => vec![from, from],
            Shape::Convert | Shape::TakesValue => vec![from],
            Shape::Select => vec![Type::Bool, ty, ty],
            Shape::Load | Shape::TakesPointer | Shape::Call => vec![pointer],
            Shape::Store => vec![pointer, from],
            Shape::Update => vec![pointer, ty],
            Shape::Exchange => vec![pointer, ty, ty],
            Shape::Copy => vec![pointer; 3],
            Shape::Fill => vec![pointer, byte, pointer],
            Shape::TakesBool => vec![Type::Bool],
            _ => Vec::new(),
        }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}", self.op)?;
        if self.from != Type::Void {
            write!(f, ".{}", self.from)?;
        }
        if Type::Bool < self.ty && self.op.shape() != Shape::Address {
            write!(f, ".{}", self.ty)?;
        }
        Ok(())
    }
}

/// A pattern at its types. The first operand of a `Store` is the place: a `Load` of the address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Op(Term, Vec<Tree>),
    /// A `Const` in a range, or an address, with the operand that it binds.
    Leaf(Term, Option<usize>, RangeInclusive<i64>),
    Operand(Type, usize, Source),
    /// A load from the place that the enclosing `Store` writes.
    Same(Type),
}

impl Tree {
    pub fn ty(&self) -> Type {
        match self {
            Tree::Op(term, _) | Tree::Leaf(term, ..) => term.ty,
            Tree::Operand(ty, ..) | Tree::Same(ty) => *ty,
        }
    }

    pub fn term(&self) -> Option<Term> {
        match self {
            Tree::Op(term, _) | Tree::Leaf(term, ..) => Some(*term),
            _ => None,
        }
    }

    pub fn kids(&self) -> &[Tree] {
        match self {
            Tree::Op(_, kids) => kids,
            _ => &[],
        }
    }

    /// Every node in preorder, with the way down to it.
    pub fn nodes(&self) -> Vec<(Vec<usize>, &Tree)> {
        let mut nodes = Vec::new();
        let mut stack = vec![(Vec::new(), self)];
        while let Some((path, tree)) = stack.pop() {
            for (index, kid) in tree.kids().iter().enumerate().rev() {
                stack.push(([&path[..], &[index]].concat(), kid));
            }
            nodes.push((path, tree));
        }
        nodes
    }

    /// The type and source of each operand that is a subtree.
    pub fn sources(&self) -> Vec<(Type, Source)> {
        match self {
            Tree::Operand(ty, _, source) => vec![(*ty, *source)],
            _ => self.kids().iter().flat_map(Tree::sources).collect(),
        }
    }
}

/// Every value of a constant of the type, as an `i64`.
pub fn full_range(ty: Type) -> RangeInclusive<i64> {
    match ty.bits() {
        bits @ 1..64 => -(1 << (bits - 1))..=(1 << (bits - 1)) - 1,
        _ => i64::MIN..=i64::MAX,
    }
}

#[derive(Clone, Debug)]
pub struct Form {
    /// `None` for an alternative, and for a conversion that is a plain copy.
    pub decl: Option<usize>,
    pub result: usize,
    pub tree: Tree,
    pub action: Action,
    pub mirrored: bool,
    /// What it costs if it has no declaration.
    pub toll: u32,
}

impl Form {
    /// Whether it emits no instruction of its own.
    pub fn is_operand(&self) -> bool {
        matches!(self.action, Action::Mode | Action::Alternative)
    }

    /// Whether the operand of that number shares its register with a result.
    pub fn ties(&self, operand: usize) -> bool {
        matches!(
            (self.action, operand),
            (Action::Value(_), 0) | (Action::Values, 0 | 1)
        )
    }

    /// The tree of its declaration's pattern, without the `Store` to a destination in memory.
    pub fn value(&self, decl: &Decl) -> &Tree {
        match self.action == Action::Statement && decl.destination().is_some() {
            true => &self.tree.kids()[1],
            false => &self.tree,
        }
    }
}

/// What reducing by a form does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Passes its one operand on.
    Alternative,
    /// Makes an operand.
    Mode,
    /// Emits an instruction that leaves its result in a register of the class.
    Value(usize),
    /// Emits an instruction that leaves the halves of its result in two registers.
    Values,
    /// Emits an instruction whose result, if any, goes to memory.
    Statement,
    /// Copies its one operand.
    Copy,
}

impl Grammar {
    /// The nonterminal for a value of the type in a register.
    pub fn home(&self, ty: Type) -> Option<Source> {
        let class = self.registers.home(ty);
        let nonterminal =
            (self.nonterminals.iter()).position(|n| class.is_some() && n.class == class)?;
        Some(Source { nonterminal, class })
    }

    /// The classes and the rules with patterns that a source stands for.
    pub fn flatten(&self, source: Source) -> Vec<Source> {
        let (mut seen, mut leaves) = (vec![source], Vec::new());
        let mut next = 0;
        while let Some(&source) = seen.get(next) {
            next += 1;
            let has_patterns = self
                .decls
                .iter()
                .any(|d| d.rule == Some(source.nonterminal));
            if source.class.is_some() || has_patterns {
                leaves.push(source);
            }
            for (alternative, _) in &self.nonterminals[source.nonterminal].alternatives {
                if !seen.contains(alternative) {
                    seen.push(*alternative);
                }
            }
        }
        leaves
    }

    /// The registers that a source accepts.
    pub fn registers_of(&self, source: Source) -> u128 {
        let classes = self.flatten(source).into_iter().filter_map(|it| it.class);
        classes.fold(0, |set, class| set | self.registers.classes[class].set())
    }

    /// The type that the halves of `a: X + Y` make up: twice the widest integer in a class.
    pub fn wide(&self) -> Option<Type> {
        let word = self.held().filter(|ty| ty.is_int()).last()?;
        Type::int(2 * word.bits())
    }

    /// The cost of a form, unless it is computed.
    pub fn cost(&self, form: &Form) -> Option<u32> {
        match form.decl.map(|decl| &self.decls[decl].cost) {
            None => Some(form.toll),
            Some(Cost::Fixed(cost)) => Some(*cost),
            Some(Cost::Computed(_)) => None,
        }
    }

    /// The name by which the description knows a source.
    pub fn name_of(&self, source: Source) -> &str {
        match source.class {
            Some(class) => &self.registers.classes[class].name,
            None => &self.nonterminals[source.nonterminal].name,
        }
    }
}
