//! Appends nodes to the blocks of a function. It folds nothing: that is the optimizer's job.

#[cfg(test)]
mod tests;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use crate::{
    AbiType, Access, Block, CallSite, Effect, Function, InlineAsm, Loc, Node, Op, Order, Signature,
    Terminator, Type, Value,
};

/// A function under construction, and the block being filled. It dereferences to the
/// [`Function`], which makes blocks, slots, constants and addresses.
///
/// Types are checked by [`Module::verify`](crate::Module::verify). A method that takes an [`Op`]
/// panics if that has another number of operands.
#[derive(Debug)]
pub struct Builder {
    function: Function,
    block: Block,
    loc: Loc,
}

impl Builder {
    /// Starts at the end of the entry block.
    #[doc(hidden)]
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

    /// A parameter of the function. The place for an aggregate result comes first.
    ///
    /// # Panics
    /// If there is no such parameter.
    pub fn param(&self, index: usize) -> Value {
        self.function[self.entry()].params[index]
    }

    /// Appends any node that holds its own operands.
    #[inline]
    #[doc(hidden)]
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

    #[inline]
    fn node(op: Op, ty: Type, args: &[Value]) -> Node {
        assert_eq!(args.len(), op.shape().arity(), "operands of {op}");
        Node::new(op, ty, args)
    }

    /// Appends an operator that has no method of its own, such as `Alloca` or `Fence`. `ty` is the
    /// type of its result.
    #[inline]
    pub fn operation(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        self.push(Self::node(op, ty, args))
    }

    /// Appends an operator whose result has the type of its operand.
    pub fn unary(&mut self, op: Op, a: Value) -> Value {
        self.operation(op, self.ty(a), &[a])
    }

    /// Appends an arithmetic operator or a comparison.
    pub fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        let ty = if op.is_compare() {
            Type::Bool
        } else {
            self.ty(a)
        };
        self.operation(op, ty, &[a, b])
    }

    /// Appends an integer `Add`, `Sub`, `Mul` or `Shl` whose value is unspecified if the signed
    /// result does not fit.
    pub fn binary_no_wrap(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.push(Self::node(op, self.ty(a), &[a, b]).with_no_wrap(true))
    }

    /// Appends a conversion.
    pub fn convert(&mut self, op: Op, a: Value, to: Type) -> Value {
        self.operation(op, to, &[a])
    }

    /// Appends a `Select`.
    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.operation(Op::Select, self.ty(then), &[condition, then, otherwise])
    }

    #[inline]
    fn access(&mut self, op: Op, ty: Type, args: &[Value], access: Access) -> Value {
        self.push(Node::new(op, ty, args).with_access(access))
    }

    /// Appends a `Load`.
    pub fn load(&mut self, ty: Type, address: Value, access: Access) -> Value {
        self.access(Op::Load, ty, &[address], access)
    }

    /// Appends a `Store`.
    pub fn store(&mut self, address: Value, value: Value, access: Access) {
        self.access(Op::Store, Type::Void, &[address, value], access);
    }

    /// Appends a `Copy` of that many bytes.
    pub fn copy(&mut self, to: Value, from: Value, bytes: Value, access: Access) {
        self.access(Op::Copy, Type::Void, &[to, from, bytes], access);
    }

    /// Appends a `Fill` of that many bytes.
    pub fn fill(&mut self, to: Value, byte: Value, bytes: Value, access: Access) {
        self.access(Op::Fill, Type::Void, &[to, byte, bytes], access);
    }

    /// Appends a `Cas`, which yields the value that it reads.
    pub fn cas(&mut self, address: Value, expected: Value, new: Value, access: Access) -> Value {
        self.access(Op::Cas, self.ty(new), &[address, expected, new], access)
    }

    /// Appends any atomic operator. `ty` is the type of its result, and a `Fence` ignores `access`.
    pub fn atomic(
        &mut self,
        op: Op,
        ty: Type,
        args: &[Value],
        access: Access,
        order: Order,
    ) -> Value {
        let node = Self::node(op, ty, args).with_order(order);
        self.push(match op.accesses_memory() {
            true => node.with_access(access),
            false => node,
        })
    }

    /// Appends a call of the function at an address. The place for an aggregate result comes
    /// before the arguments. Unless the result is a scalar, the value has type `Void`.
    pub fn call(&mut self, callee: Value, signature: Arc<Signature>, args: &[Value]) -> Value {
        let args = [&[callee], args].concat();
        self.call_site(Op::Call, CallSite::new(signature, args))
    }

    /// Takes the next argument from the `va_list` at an address. A scalar is the value, and an
    /// aggregate goes to `place`.
    pub fn va_arg(&mut self, list: Value, ty: AbiType, place: Option<Value>) -> Value {
        let signature = Signature::new(vec![self.pointer().into()], Some(ty));
        let args = [&[list], place.as_slice()].concat();
        self.call_site(Op::VaArg, CallSite::new(Arc::new(signature), args))
    }

    /// Appends a `Call` or `VaArg`.
    #[doc(hidden)]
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
