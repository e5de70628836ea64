//! Appends nodes to the blocks of a function. It folds nothing: that is the optimizer's job.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::{
    Access, Block, CallSite, Effect, Function, InlineAsm, Loc, Node, Op, Signature, Terminator,
    Type, Value,
};

/// A function under construction, and the block being filled. It dereferences to the
/// [`Function`], which makes blocks, slots, constants and addresses.
#[derive(Debug)]
pub struct Builder {
    function: Function,
    block: Block,
    loc: Loc,
}

impl Builder {
    /// Starts at the end of the entry block.
    pub fn new(function: Function) -> Self {
        Self {
            block: function.entry(),
            loc: function.loc,
            function,
        }
    }

    /// The function.
    pub fn finish(self) -> Function {
        self.function
    }

    /// The block being filled.
    pub fn block(&self) -> Block {
        self.block
    }

    /// Goes on at the end of another block.
    pub fn switch_to(&mut self, block: Block) {
        self.block = block;
    }

    /// Sets the source position of what follows.
    pub fn set_loc(&mut self, loc: Loc) {
        self.loc = loc;
    }

    /// A parameter of the function.
    pub fn param(&self, index: usize) -> Value {
        self.function[self.entry()].params[index]
    }

    /// Appends any node that holds its own operands.
    #[inline]
    pub fn push(&mut self, node: Node) -> Value {
        let value = self.function.add_node(node, self.loc);
        match node.effect() {
            Effect::Floating => value,
            _ => self.place(value),
        }
    }

    #[inline]
    fn place(&mut self, value: Value) -> Value {
        self.function[self.block].nodes.push(value);
        value
    }

    /// Appends an operator whose result has the type of its operand.
    pub fn unary(&mut self, op: Op, a: Value) -> Value {
        self.push(Node::new(op, self.ty(a), &[a]))
    }

    /// Appends an arithmetic operator or a comparison.
    pub fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        let ty = if op.is_compare() {
            Type::Bool
        } else {
            self.ty(a)
        };
        self.push(Node::new(op, ty, &[a, b]))
    }

    /// Appends a conversion.
    pub fn convert(&mut self, op: Op, a: Value, to: Type) -> Value {
        self.push(Node::new(op, to, &[a]))
    }

    /// Appends a `Select`.
    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        let args = [condition, then, otherwise];
        self.push(Node::new(Op::Select, self.ty(then), &args))
    }

    /// Appends a `Load`.
    pub fn load(&mut self, ty: Type, address: Value, access: Access) -> Value {
        self.push(Node::new(Op::Load, ty, &[address]).with_access(access))
    }

    /// Appends a `Store`.
    pub fn store(&mut self, address: Value, value: Value, access: Access) {
        self.push(Node::new(Op::Store, Type::Void, &[address, value]).with_access(access));
    }

    /// Appends a `Call`.
    pub fn call(&mut self, callee: Value, signature: Arc<Signature>, args: &[Value]) -> Value {
        let args = [&[callee], args].concat();
        self.call_site(Op::Call, CallSite::new(signature, args))
    }

    /// Appends a `Call` or `VaArg`.
    pub fn call_site(&mut self, op: Op, site: CallSite) -> Value {
        let value = self.function.add_call(op, site, self.loc);
        self.place(value)
    }

    /// Appends inline assembly, and returns its outputs.
    pub fn inline_asm(&mut self, asm: InlineAsm) -> Vec<Value> {
        let outputs = asm.operands.iter().filter(|operand| operand.is_output());
        let types: Vec<Type> = outputs.map(|operand| operand.ty).collect();
        let value = self.function.add_asm(asm, self.loc);
        self.place(value);
        let output = |(ty, k)| self.push(Node::new(Op::Output, ty, &[]).with_number(k));
        types.into_iter().zip(0..).map(output).collect()
    }

    /// Ends the current block.
    pub fn terminate(&mut self, terminator: Terminator) {
        let block = &mut self.function[self.block];
        block.terminator = terminator;
        block.loc = self.loc;
    }
}

impl Deref for Builder {
    type Target = Function;

    #[inline]
    fn deref(&self) -> &Function {
        &self.function
    }
}

impl DerefMut for Builder {
    #[inline]
    fn deref_mut(&mut self) -> &mut Function {
        &mut self.function
    }
}
