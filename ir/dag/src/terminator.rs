//! How a block ends. An edge carries the values of its target's parameters, so a change to the
//! control-flow graph touches only the edge concerned.

use std::ops::RangeInclusive;

use smallvec::{SmallVec, smallvec};

use crate::{Block, Symbol, Value};

/// A transfer of control, with a value for each parameter of the target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Where control goes. Never the entry block.
    #[doc(hidden)]
    pub block: Block,
    /// The values of its parameters, assigned all at once.
    #[doc(hidden)]
    pub args: SmallVec<[Value; 4]>,
}

impl Edge {
    /// An edge with arguments. `block.into()` makes one without.
    pub fn new(block: Block, args: &[Value]) -> Self {
        let args = SmallVec::from_slice(args);
        Self { block, args }
    }
}

impl From<Block> for Edge {
    fn from(block: Block) -> Self {
        Self::new(block, &[])
    }
}

/// What the program says of a branch's condition. It has no bearing on the meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bias {
    /// Nothing.
    #[default]
    Unknown,
    /// It nearly always holds.
    Likely,
    /// It nearly never holds.
    Unlikely,
}

impl Bias {
    /// The bias of the opposite condition.
    #[doc(hidden)]
    pub fn negated(self) -> Self {
        match self {
            Bias::Unknown => Bias::Unknown,
            Bias::Likely => Bias::Unlikely,
            Bias::Unlikely => Bias::Likely,
        }
    }
}

/// A range of a switch's values, read as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Case {
    /// The least value.
    pub low: u128,
    /// The greatest value.
    pub high: u128,
    /// The position of the edge to take. Cases may share one.
    pub edge: u32,
}

/// The kind of a [`Terminator`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Exit {
    /// Control never gets here.
    #[default]
    Unreachable,
    /// Takes the one edge.
    Jump,
    /// Takes the first edge if its `bool` operand holds, and otherwise the second.
    Branch(Bias),
    /// Takes the edge of the case that holds its integer operand, and otherwise the first
    /// edge. The cases ascend and do not overlap.
    Switch(Vec<Case>),
    /// Takes the edge whose label has the operand as its address. Each edge has one of the
    /// function's labels, and no label is used twice in a function.
    Goto(Vec<Symbol>),
    /// Returns its operand, if the function's result is a scalar.
    Return,
}

/// The end of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Terminator {
    /// What it does.
    #[doc(hidden)]
    pub exit: Exit,
    /// Its own operands, apart from the arguments of its edges.
    #[doc(hidden)]
    pub args: SmallVec<[Value; 2]>,
    /// The ways out. Several may lead to the same block.
    #[doc(hidden)]
    pub edges: SmallVec<[Edge; 2]>,
}

impl Terminator {
    /// A terminator of any kind.
    #[doc(hidden)]
    pub fn new(exit: Exit, args: &[Value], edges: impl IntoIterator<Item = Edge>) -> Self {
        Self {
            exit,
            args: SmallVec::from_slice(args),
            edges: edges.into_iter().collect(),
        }
    }

    /// Control never gets here.
    pub fn unreachable() -> Self {
        Self::default()
    }

    /// Takes the edge.
    pub fn jump(to: impl Into<Edge>) -> Self {
        Self {
            exit: Exit::Jump,
            args: SmallVec::new(),
            edges: smallvec![to.into()],
        }
    }

    /// Takes `then` if the `bool` holds, and `otherwise` if not.
    pub fn branch(condition: Value, then: impl Into<Edge>, otherwise: impl Into<Edge>) -> Self {
        Self::biased_branch(condition, then, otherwise, Bias::Unknown)
    }

    /// A [`branch`](Self::branch), with what is known of its condition.
    pub fn biased_branch(
        condition: Value,
        then: impl Into<Edge>,
        otherwise: impl Into<Edge>,
        bias: Bias,
    ) -> Self {
        let edges = [then.into(), otherwise.into()];
        Self::new(Exit::Branch(bias), &[condition], edges)
    }

    /// Takes the edge whose range holds the integer, read as unsigned, and otherwise `default`.
    /// The ranges come in any order, and may not overlap.
    pub fn switch(
        subject: Value,
        arms: impl IntoIterator<Item = (RangeInclusive<u128>, Edge)>,
        default: impl Into<Edge>,
    ) -> Self {
        let (mut cases, mut edges) = (Vec::new(), vec![default.into()]);
        for (edge, (range, target)) in (1..).zip(arms) {
            let (low, high) = range.into_inner();
            cases.push(Case { low, high, edge });
            edges.push(target);
        }
        cases.sort_by_key(|case| case.low);
        Self::new(Exit::Switch(cases), &[subject], edges)
    }

    /// Takes the edge whose label has that address. Each label is among the function's
    /// [`labels`](crate::Function::labels), and has one edge in the whole function.
    pub fn goto(address: Value, arms: impl IntoIterator<Item = (Symbol, Edge)>) -> Self {
        let (labels, edges): (Vec<Symbol>, Vec<Edge>) = arms.into_iter().unzip();
        Self::new(Exit::Goto(labels), &[address], edges)
    }

    /// Returns, with a value if the function's result is a scalar.
    pub fn ret(value: Option<Value>) -> Self {
        Self::new(Exit::Return, value.as_slice(), [])
    }

    /// The target of each edge.
    #[doc(hidden)]
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator {
        self.edges.iter().map(|edge| edge.block)
    }

    /// Every value that it uses, the arguments of its edges included.
    #[doc(hidden)]
    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let passed = self.edges.iter().flat_map(|edge| &edge.args);
        self.args.iter().chain(passed).copied()
    }

    /// The same values, to change.
    #[doc(hidden)]
    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let passed = self.edges.iter_mut().flat_map(|edge| &mut edge.args);
        self.args.iter_mut().chain(passed)
    }
}
