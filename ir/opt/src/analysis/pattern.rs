//! Recognizes small shapes of the dag.

use burg_ir::{Block, Effect, Exit, Function, Op, Slot, Symbol, Value};

/// Questions about how a value is computed.
pub trait Patterns {
    /// The bits of a constant.
    fn bits(&self, value: Value) -> Option<u128>;
    /// An integer constant, read as signed, if it fits.
    fn signed(&self, value: Value) -> Option<i64>;
    /// The operand of that unary operator or conversion.
    fn operand_of(&self, value: Value, op: Op) -> Option<Value>;
    /// The operands of that binary operator.
    fn operands_of(&self, value: Value, op: Op) -> Option<(Value, Value)>;
    /// The operands of that binary operator, if the second is a constant.
    fn with_constant(&self, value: Value, op: Op) -> Option<(Value, u128)>;
    /// An integer as a base and a constant, which is 0 if the value is no such sum.
    fn base_and_offset(&self, value: Value) -> (Value, i64);
    /// The function that a node calls by name.
    fn callee(&self, value: Value) -> Option<Symbol>;
    /// The slot whose life a `Begin` or an `End` marks.
    fn marked_slot(&self, value: Value) -> Option<Slot>;
    /// Whether the value stands in no block.
    fn is_floating(&self, value: Value) -> bool;
    /// The condition of the branch that ends a block.
    fn condition(&self, block: Block) -> Option<Value>;
}

impl Patterns for Function {
    #[inline]
    fn bits(&self, value: Value) -> Option<u128> {
        self[value].as_const()
    }

    #[inline]
    fn signed(&self, value: Value) -> Option<i64> {
        let bits = self.bits(value)?;
        self.ty(value).signed(bits).try_into().ok()
    }

    #[inline]
    fn operand_of(&self, value: Value, op: Op) -> Option<Value> {
        let node = &self[value];
        (node.op() == op).then(|| node.args()[0])
    }

    #[inline]
    fn operands_of(&self, value: Value, op: Op) -> Option<(Value, Value)> {
        let node = &self[value];
        (node.op() == op).then(|| (node.args()[0], node.args()[1]))
    }

    #[inline]
    fn with_constant(&self, value: Value, op: Op) -> Option<(Value, u128)> {
        let (a, b) = self.operands_of(value, op)?;
        Some((a, self.bits(b)?))
    }

    #[inline]
    fn base_and_offset(&self, value: Value) -> (Value, i64) {
        let sum = (self.operands_of(value, Op::Add)).filter(|_| self.ty(value).is_int());
        sum.and_then(|(base, offset)| Some((base, self.signed(offset)?)))
            .unwrap_or((value, 0))
    }

    #[inline]
    fn callee(&self, value: Value) -> Option<Symbol> {
        if self[value].op() != Op::Call {
            return None;
        }
        match self[self.args(value)[0]].as_symbol()? {
            (symbol, 0) => Some(symbol),
            _ => None,
        }
    }

    #[inline]
    fn marked_slot(&self, value: Value) -> Option<Slot> {
        match (self[value].op(), self[value].args()) {
            (Op::Begin | Op::End, &[address]) => Some(self[address].as_slot()?.0),
            _ => None,
        }
    }

    #[inline]
    fn is_floating(&self, value: Value) -> bool {
        self[value].op().effect() == Effect::Floating
    }

    #[inline]
    fn condition(&self, block: Block) -> Option<Value> {
        let terminator = &self[block].terminator;
        matches!(terminator.exit, Exit::Branch(_)).then(|| terminator.args[0])
    }
}

/// The number of the edge that a branch or switch takes when its operand has these bits.
pub fn edge_for(exit: &Exit, bits: u128) -> Option<u32> {
    match exit {
        Exit::Branch(_) => Some(u32::from(bits == 0)),
        Exit::Switch(cases) => {
            let case = cases.get(cases.partition_point(|case| case.high < bits));
            Some(
                case.filter(|case| case.low <= bits)
                    .map_or(0, |case| case.edge),
            )
        }
        _ => None,
    }
}

/// The two readings of an integer, as operators have them.
pub trait Signedness {
    /// The operator that means the same for operands that are not negative, and has no sign.
    fn unsigned(self) -> Self;
}

impl Signedness for Op {
    fn unsigned(self) -> Self {
        match self {
            Op::Lt => Op::LtU,
            Op::Le => Op::LeU,
            Op::Gt => Op::GtU,
            Op::Ge => Op::GeU,
            Op::Div => Op::DivU,
            Op::Rem => Op::RemU,
            _ => self,
        }
    }
}
