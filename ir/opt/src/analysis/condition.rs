//! What an integer comparison says, in a form in which one condition can decide another.

use burg_ir::{Exit, Function, Op, Type, Value};

use super::graph::{EdgeId, Graph};
use super::interval::Interval;
use super::pattern::Patterns;

/// A set of the five ways in which two integers can be ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders(u8);

impl Orders {
    const EQUAL: u8 = 0b00001;
    const LESS: u8 = 0b00110;
    const GREATER: u8 = 0b11000;
    const BELOW: u8 = 0b01010;
    const ABOVE: u8 = 0b10100;

    fn of(op: Op) -> Self {
        Self(match op {
            Op::Eq => Self::EQUAL,
            Op::Lt => Self::LESS,
            Op::Le => Self::LESS | Self::EQUAL,
            Op::Gt => Self::GREATER,
            Op::Ge => Self::GREATER | Self::EQUAL,
            Op::LtU => Self::BELOW,
            Op::LeU => Self::BELOW | Self::EQUAL,
            Op::GtU => Self::ABOVE,
            Op::GeU => Self::ABOVE | Self::EQUAL,
            _ => Self::LESS | Self::GREATER,
        })
    }
}

/// What a [`Condition`] says of its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Within(Interval),
    Ordered(Orders, Value),
}

/// A statement about an integer value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub subject: Value,
    pub claim: Claim,
}

impl Condition {
    /// The statement that `a op b` holds.
    pub fn new(function: &Function, op: Op, a: Value, b: Value) -> Option<Self> {
        let ty = function.ty(a);
        if !ty.is_int() {
            return None;
        }
        if let Some(bound) = function.bits(b) {
            return Self::with_constant(function, op, a, bound);
        }
        let (op, subject, other) = if a > b {
            (op, a, b)
        } else {
            (op.mirrored()?, b, a)
        };
        let claim = Claim::Ordered(Orders::of(op), other);
        Some(Self { subject, claim })
    }

    /// The statement that `a op bound` holds of an integer.
    pub fn with_constant(function: &Function, op: Op, a: Value, bound: u128) -> Option<Self> {
        let ty = function.ty(a);
        let interval = Interval::satisfying(op, ty, bound & ty.mask())?;
        Some(Self::within(function, a, interval))
    }

    fn within(function: &Function, value: Value, interval: Interval) -> Self {
        let (subject, offset) = function.base_and_offset(value);
        let claim = Claim::Within(interval.shifted(offset.wrapping_neg() as u64));
        Self { subject, claim }
    }

    /// The statement that a comparison has that outcome.
    pub fn of_test(function: &Function, test: Value, holds: bool) -> Option<Self> {
        let node = &function[test];
        let negated = node.op().negated()?;
        let op = if holds { node.op() } else { negated };
        Self::new(function, op, node.args()[0], node.args()[1])
    }

    /// What is known whenever control takes an edge.
    pub fn of_edge(function: &Function, (source, number): EdgeId) -> Option<Self> {
        /// Searching a longer switch for each of its edges would be quadratic.
        const MOST_CASES: usize = 32;
        let terminator = &function[source].terminator;
        let &operand = terminator.args.first()?;
        match &terminator.exit {
            Exit::Branch(_) => Self::of_test(function, operand, number == 0),
            Exit::Switch(cases) if number != 0 && cases.len() <= MOST_CASES => {
                let ty = function.ty(operand);
                let first = cases.iter().find(|case| case.edge == number)?;
                let last = cases.iter().rfind(|case| case.edge == number)?;
                let interval = Interval::new(ty, first.low as u64, last.high as u64);
                (ty <= Type::I64).then(|| Self::within(function, operand, interval))
            }
            _ => None,
        }
    }

    /// Whether this holds when control takes an edge, going by the nearest branches above it.
    pub fn on_edge(&self, function: &Function, graph: &Graph, edge: EdgeId) -> Option<bool> {
        const FARTHEST: usize = 10;
        let decide = |edge| Self::of_edge(function, edge)?.decides(self);
        let above = std::iter::successors(Some(edge.0), |&block| {
            (block != function.entry()).then(|| graph.dominators().parent(block))
        });
        decide(edge).or_else(|| {
            above
                .take(FARTHEST)
                .find_map(|block| match graph.incoming(block) {
                    &[only] => decide(only),
                    _ => None,
                })
        })
    }

    /// Whether the other condition holds, given that this one does.
    pub fn decides(&self, other: &Self) -> Option<bool> {
        match (self.claim, other.claim) {
            _ if self.subject != other.subject => None,
            (Claim::Within(known), Claim::Within(asked)) => known.decides(asked),
            (Claim::Ordered(known, a), Claim::Ordered(asked, b)) if a == b => {
                match known.0 & asked.0 {
                    0 => Some(false),
                    common => (common == known.0).then_some(true),
                }
            }
            _ => None,
        }
    }
}
