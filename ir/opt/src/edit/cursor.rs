//! Appends new nodes to a list that will become part of a block.

use burg_ir::{Access, Block, Function, Loc, Node, Op, Type, Value};

/// A function, a list of nodes, and the source position to give them.
pub struct Cursor<'a> {
    pub function: &'a mut Function,
    pub nodes: &'a mut Vec<Value>,
    pub loc: Loc,
}

impl<'a> Cursor<'a> {
    pub fn new(function: &'a mut Function, nodes: &'a mut Vec<Value>, loc: Loc) -> Self {
        Self {
            function,
            nodes,
            loc,
        }
    }

    /// Adds nodes to the end of a block.
    pub fn at_end<T>(
        function: &mut Function,
        block: Block,
        build: impl FnOnce(&mut Cursor) -> T,
    ) -> T {
        let (mut nodes, loc) = (
            std::mem::take(&mut function[block].nodes),
            function[block].loc,
        );
        let result = build(&mut Cursor::new(function, &mut nodes, loc));
        function[block].nodes = nodes;
        result
    }

    pub fn push(&mut self, node: Node) -> Value {
        let value = self.function.add_node(node, self.loc);
        self.nodes.push(value);
        value
    }

    pub fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        let ty = match op.is_compare() {
            true => Type::Bool,
            false => self.function.ty(a),
        };
        self.push(Node::new(op, ty, &[a, b]))
    }

    /// Applies an operator to a value and a constant. A zero that changes nothing adds no node.
    pub fn with_constant(&mut self, op: Op, a: Value, bits: u128) -> Value {
        if bits == 0 && matches!(op, Op::Add | Op::Shl | Op::Shr) {
            return a;
        }
        let b = self.function.constant(self.function.ty(a), bits);
        self.binary(op, a, b)
    }

    /// Applies a conversion, unless the value already has the type.
    pub fn convert(&mut self, op: Op, a: Value, to: Type) -> Value {
        match self.function.ty(a) == to {
            true => a,
            false => self.push(Node::new(op, to, &[a])),
        }
    }

    /// Truncates an integer, or extends it with zeros.
    pub fn resize(&mut self, a: Value, to: Type) -> Value {
        match self.function.ty(a) > to {
            true => self.convert(Op::Trunc, a, to),
            false => self.convert(Op::Zext, a, to),
        }
    }

    pub fn offset(&mut self, address: Value, offset: u64) -> Value {
        match self.function[address].as_slot() {
            Some((slot, start)) => self.function.slot_address(slot, start + offset as i64),
            None => self.with_constant(Op::Add, address, offset.into()),
        }
    }

    pub fn load(&mut self, ty: Type, address: Value, access: Access) -> Value {
        self.push(Node::new(Op::Load, ty, &[address]).with_access(access))
    }

    pub fn store(&mut self, address: Value, value: Value, access: Access) {
        self.push(Node::new(Op::Store, Type::Void, &[address, value]).with_access(access));
    }
}
