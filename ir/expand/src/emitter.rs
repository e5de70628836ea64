//! What expansions are written against.

use burg_ir::{DataLayout, Op, Type};

use crate::{Facts, Key};

/// A comparison that has not been given to a branch, `Select` or `Zext` yet.
#[derive(Clone, Copy, Debug)]
pub struct Condition<V> {
    /// The comparison.
    pub op: Op,
    /// Its left operand.
    pub left: V,
    /// Its right operand.
    pub right: V,
}

impl<V> Condition<V> {
    /// `left op right`
    pub fn new(op: Op, left: V, right: V) -> Self {
        Self { op, left, right }
    }
}

/// Takes the code of an expansion. Values may have any type, whether registers hold it or not.
pub trait Emitter: Sized {
    /// The result of some code.
    type Value: Copy;
    /// A place in the code, with the values that a jump passes to it.
    type Label: Copy;

    /// The facts of the machine.
    fn facts(&self) -> Facts;
    /// Byte order, float formats and C's `int`. They never decide whether an expansion applies.
    fn layout(&self) -> &DataLayout;
    /// The type of a value.
    fn ty(&self, value: Self::Value) -> Type;
    /// The bits of a value that is known to be constant.
    fn as_constant(&self, value: Self::Value) -> Option<u128>;
    /// The constant with the low bits of `bits`.
    fn constant(&mut self, ty: Type, bits: u128) -> Self::Value;
    /// The value of type `Void`.
    fn nothing(&mut self) -> Self::Value;

    /// Carries out a key. A comparison's two operands come before the others. A `Branch` takes
    /// the labels for true and false, and ends the block.
    fn apply(&mut self, key: Key, values: &[Self::Value], labels: &[Self::Label]) -> Self::Value;
    /// Calls a routine of the runtime. `signed` says how the integer arguments are extended.
    fn call(&mut self, name: &str, args: &[Self::Value], signed: bool, result: Type)
    -> Self::Value;

    /// The low and high halves of an integer that no register holds, or that a pair does.
    fn split(&mut self, value: Self::Value) -> [Self::Value; 2];
    /// The inverse of [`split`](Self::split).
    fn pair(&mut self, low: Self::Value, high: Self::Value) -> Self::Value;
    /// A float that no register holds as the integer that stands for it, or the reverse.
    fn retype(&mut self, value: Self::Value, ty: Type) -> Self::Value;

    /// The address of memory for one value of the type.
    fn scratch(&mut self, ty: Type) -> Self::Value;
    /// Reads aligned memory.
    fn load(&mut self, ty: Type, address: Self::Value) -> Self::Value;
    /// Writes aligned memory.
    fn store(&mut self, address: Self::Value, value: Self::Value);

    /// A new block with parameters of these types, and those parameters.
    fn label<const N: usize>(&mut self, types: [Type; N]) -> (Self::Label, [Self::Value; N]);
    /// The label, with values for its parameters.
    fn passing(&mut self, label: Self::Label, values: &[Self::Value]) -> Self::Label;
    /// Ends the current block.
    fn jump(&mut self, label: Self::Label);
    /// Goes on in the block of a label, once the current block has ended.
    fn enter(&mut self, label: Self::Label);

    /// An operator whose result has the type of its operand.
    fn unary(&mut self, op: Op, a: Self::Value) -> Self::Value {
        self.apply(Key::new(op, self.ty(a)), &[a], &[])
    }

    /// An operator whose result has the type of its operands.
    fn binary(&mut self, op: Op, a: Self::Value, b: Self::Value) -> Self::Value {
        let key = Key::new(op, self.ty(a));
        let narrower = self.as_constant(b).and_then(|bits| key.with_constant(bits));
        self.apply(narrower.unwrap_or(key), &[a, b], &[])
    }

    /// An operator whose right operand is a constant.
    fn immediate(&mut self, op: Op, a: Self::Value, bits: impl Into<u128>) -> Self::Value {
        let b = self.constant(self.ty(a), bits.into());
        self.binary(op, a, b)
    }

    /// A conversion, unless the value has that type already.
    fn convert(&mut self, op: Op, a: Self::Value, to: Type) -> Self::Value {
        match self.ty(a) {
            from if from == to => a,
            from => self.apply(Key::conversion(op, to, from), &[a], &[]),
        }
    }

    /// Truncates an integer, or extends it with `extension`.
    fn resize(&mut self, extension: Op, a: Self::Value, to: Type) -> Self::Value {
        let narrows = to < self.ty(a);
        self.convert(if narrows { Op::Trunc } else { extension }, a, to)
    }

    /// The comparison of a value with a constant.
    fn against(&mut self, op: Op, a: Self::Value, bits: u128) -> Condition<Self::Value> {
        Condition::new(op, a, self.constant(self.ty(a), bits))
    }

    /// 1 if the condition holds, and otherwise 0.
    fn flag(&mut self, condition: Condition<Self::Value>, ty: Type) -> Self::Value {
        let Condition { op, left, right } = condition;
        let key = Key::comparing(Op::Zext, ty, op, self.ty(left));
        self.apply(key, &[left, right], &[])
    }

    /// `then` if the condition holds, and `otherwise` if not.
    fn select(
        &mut self,
        condition: Condition<Self::Value>,
        then: Self::Value,
        otherwise: Self::Value,
    ) -> Self::Value {
        let Condition { op, left, right } = condition;
        let key = Key::comparing(Op::Select, self.ty(then), op, self.ty(left));
        self.apply(key, &[left, right, then, otherwise], &[])
    }

    /// Ends the current block with a branch.
    fn branch(
        &mut self,
        condition: Condition<Self::Value>,
        then: Self::Label,
        otherwise: Self::Label,
    ) -> Self::Value {
        let Condition { op, left, right } = condition;
        let key = Key::comparing(Op::Branch, Type::Void, op, self.ty(left));
        let narrower = (self.as_constant(right)).and_then(|bits| key.with_constant(bits));
        self.apply(narrower.unwrap_or(key), &[left, right], &[then, otherwise])
    }

    /// Branches to the code of `then` or of `otherwise`, and yields its result.
    fn either(
        &mut self,
        condition: Condition<Self::Value>,
        ty: Type,
        then: impl FnOnce(&mut Self) -> Self::Value,
        otherwise: impl FnOnce(&mut Self) -> Self::Value,
    ) -> Self::Value {
        let (first, []) = self.label([]);
        let (second, []) = self.label([]);
        let (done, [result]) = self.label([ty]);
        self.branch(condition, first, second);
        self.enter(first);
        let value = then(self);
        self.jump_with(done, &[value]);
        self.enter(second);
        let value = otherwise(self);
        self.jump_with(done, &[value]);
        self.enter(done);
        result
    }

    /// Jumps to a label with values for its parameters.
    fn jump_with(&mut self, label: Self::Label, values: &[Self::Value]) {
        let edge = self.passing(label, values);
        self.jump(edge);
    }
}
