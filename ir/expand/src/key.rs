//! Keys: the smallest trees that a description either covers or has expanded.

use std::fmt;

use burg_ir::{Op, Shape, Type};

use crate::Facts;

const TYPES: usize = Type::ALL.len();
const COMPARISONS: usize = Op::GeU as usize - Op::Eq as usize + 1;
const CONSUMERS: [Op; 4] = [Op::Branch, Op::Unless, Op::Zext, Op::Select];

/// One operator at its types, with its operands in registers. No register holds a `bool`, so a
/// comparison is keyed together with the operator that takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Key {
    /// The operator.
    pub op: Op,
    /// The type of the result, or of the value that a `Store`, `Push` or `Deliver` takes.
    pub ty: Type,
    /// The type that is converted or compared; otherwise `Void`.
    pub from: Type,
    /// The comparison that is the first operand.
    pub compare: Option<Op>,
    /// The right operand of the shift or comparison is the key's [`constant`](Self::constant).
    pub by_constant: bool,
}

impl Key {
    /// One more than the greatest [`index`](Self::index).
    pub(crate) const COUNT: usize = (Op::ALL.len() + CONSUMERS.len() * COMPARISONS) * TYPES * TYPES;

    /// An operator that neither converts nor takes a comparison.
    #[inline]
    pub const fn new(op: Op, ty: Type) -> Self {
        Self::conversion(op, ty, Type::Void)
    }

    /// A conversion.
    #[inline]
    pub const fn conversion(op: Op, to: Type, from: Type) -> Self {
        Self {
            op,
            ty: to,
            from,
            compare: None,
            by_constant: false,
        }
    }

    /// A `Branch`, `Unless`, `Zext` or `Select` of a comparison of two values of type `from`.
    #[inline]
    pub const fn comparing(op: Op, ty: Type, compare: Op, from: Type) -> Self {
        Self {
            compare: Some(compare),
            ..Self::conversion(op, ty, from)
        }
    }

    /// The narrower key for when the right operand is `bits`, if there is one. Small machines
    /// shift only by one, and branch only on a comparison with zero.
    #[inline]
    pub fn with_constant(self, bits: u128) -> Option<Self> {
        let exists = match (self.op, self.compare) {
            (Op::Shl | Op::Shr | Op::Sar, _) => bits == 1,
            (Op::Branch, Some(Op::Eq | Op::Ne | Op::Lt | Op::Ge)) => {
                bits == 0 && self.from.is_int()
            }
            _ => false,
        };
        exists.then_some(Self {
            by_constant: true,
            ..self
        })
    }

    /// This key with all its operands in registers.
    #[inline]
    pub fn general(self) -> Self {
        Self {
            by_constant: false,
            ..self
        }
    }

    /// The right operand of the shift or comparison, where it is not in a register.
    pub fn constant(self) -> Option<u128> {
        self.by_constant.then_some(self.compare.is_none().into())
    }

    /// The comparison that is the first operand, and the type that it compares.
    pub fn comparison(self) -> Option<(Op, Type)> {
        Some((self.compare?, self.from))
    }

    /// The type of the result.
    pub fn result(self) -> Type {
        match self.op.shape() {
            Shape::Store | Shape::TakesValue => Type::Void,
            _ => self.ty,
        }
    }

    /// The types of the operands. `Bool` stands for the [`comparison`](Self::comparison).
    pub fn operands(self, facts: &Facts) -> Vec<Type> {
        let (ty, pointer) = (self.ty, facts.pointer);
        match self.op.shape() {
            Shape::Select => vec![Type::Bool, ty, ty],
            _ if self.compare.is_some() => vec![Type::Bool],
            Shape::Unary(_) | Shape::TakesValue => vec![ty],
            Shape::Binary(_) => vec![ty, ty],
            Shape::Convert => vec![self.from],
            Shape::Load | Shape::Allocate | Shape::TakesPointer | Shape::Call => vec![pointer],
            Shape::Store | Shape::Update => vec![pointer, ty],
            Shape::Exchange => vec![pointer, ty, ty],
            Shape::Copy => vec![pointer; 3],
            Shape::Fill => vec![pointer, facts.byte, pointer],
            _ => Vec::new(),
        }
    }

    /// The types of the values that an emitter gets: the compared ones, then the other operands.
    pub(crate) fn arguments(self, facts: &Facts) -> Vec<Type> {
        let mut types = self.operands(facts);
        if self.compare.is_some() {
            types.splice(..1, [self.from; 2]);
        }
        types
    }

    /// Whether registers hold all its types, so that an instruction could cover it.
    #[inline]
    pub fn is_held(self, facts: &Facts) -> bool {
        let held = |ty| ty == Type::Void || facts.holds(ty);
        held(self.ty) && held(self.from)
    }

    /// Whether a description may leave it neither covered nor expanded.
    pub fn is_optional(self) -> bool {
        use Op::*;
        match self.op {
            Copy | Fill | Prefetch | Trap | ReturnAddr | LoadCode => true,
            Widen | Branch | Jump | Fence => false,
            Cas => self.ty.is_float(),
            op if op.is_atomic() => true,
            op => op.is_machine_only(),
        }
    }

    /// Every key of a machine.
    pub fn all(facts: &Facts) -> Vec<Key> {
        use Op::*;
        let types = || Type::ALL.iter().copied().filter(|&ty| facts.has(ty));
        let held = || types().filter(|&ty| facts.holds(ty));
        let mut keys = Vec::new();
        for &op in Op::ALL {
            let at = |ty| Key::new(op, ty);
            match (op, op.shape()) {
                (Param | Output | VaStart | VaArg | Asm | Landing | Resume, _) => {}
                (Alloca | StackSave | StackRestore | Begin | End | FrameAddr, _) => {}
                (High, _) | (_, Shape::Join) => {}
                (Const, _) => keys.extend(held().filter(|ty| ty.is_int()).map(at)),
                (Load | Store | Push | Receive | Deliver, _) => keys.extend(held().map(at)),
                (Cas, _) => {
                    keys.extend(types().filter(|&ty| ty.is_int() || facts.holds(ty)).map(at))
                }
                (AtomicLoad | AtomicStore | LoadCode, _) => keys.extend(held().map(at)),
                (_, Shape::Update) => keys.extend(held().filter(|ty| ty.is_int()).map(at)),
                (_, Shape::Address) => keys.push(at(facts.pointer)),
                (_, Shape::Unary(domain) | Shape::Binary(domain)) => {
                    keys.extend(types().filter(|&ty| domain.contains(ty)).map(at));
                }
                (_, Shape::Convert) => {
                    for to in types() {
                        let sources = types().filter(|&from| op.converts(from, to));
                        keys.extend(sources.map(|from| Key::conversion(op, to, from)));
                    }
                }
                (_, Shape::Compare(domain)) => {
                    for from in types().filter(|&ty| domain.contains(ty)) {
                        let of = |consumer, ty| Key::comparing(consumer, ty, op, from);
                        keys.extend([of(Branch, Type::Void), of(Unless, Type::Void)]);
                        keys.extend(types().filter(|ty| ty.is_int()).map(|ty| of(Zext, ty)));
                        keys.extend(types().map(|ty| of(Select, ty)));
                    }
                }
                (Branch | Unless | Select, _) => {}
                _ => keys.push(at(Type::Void)),
            }
        }
        let narrower = |key: &Key| key.with_constant(0).or(key.with_constant(1));
        let by_constant: Vec<Key> = keys.iter().filter_map(narrower).collect();
        keys.extend(by_constant);
        keys
    }

    /// A dense number. A key with a constant takes the place of `Bool`, which no key has.
    #[inline]
    pub(crate) fn index(self) -> usize {
        let constant = |ty| if self.by_constant { Type::Bool } else { ty };
        let (row, ty, from) = match self.compare {
            None => (self.op as usize, self.ty, constant(self.from)),
            Some(compare) => {
                let consumer = CONSUMERS.iter().position(|&op| op == self.op);
                let consumer = consumer.expect("only these operators take a comparison");
                let row = consumer * COMPARISONS + (compare as usize - Op::Eq as usize);
                (Op::ALL.len() + row, constant(self.ty), self.from)
            }
        };
        (row * TYPES + ty as usize) * TYPES + from as usize
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.op)?;
        if self.ty != Type::Void {
            write!(f, ".{}", self.ty)?;
        }
        match self.compare {
            Some(compare) => write!(f, "({compare}.{})", self.from)?,
            None if self.from != Type::Void => write!(f, "({})", self.from)?,
            None => {}
        }
        match (self.constant(), self.compare) {
            (Some(constant), Some(_)) => write!(f, " with {constant}"),
            (Some(constant), None) => write!(f, " by {constant}"),
            (None, _) => Ok(()),
        }
    }
}
