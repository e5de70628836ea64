//! The values and labels of a function that is being legalized.

use burg_ir::{Type, Value};

/// A value of the function that is being compiled, for [`Code`](crate::abi::Code).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    pub(crate) ty: Type,
    pub(crate) form: Form,
}

/// A float that no register holds has the form of the integer of its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Nothing,
    /// A node of a type that a register holds, or a constant of any type.
    Node(Value),
    /// A position in the legalizer's pairs.
    Pair(u32),
}

impl Operand {
    pub(crate) const NOTHING: Operand = Operand {
        ty: Type::Void,
        form: Form::Nothing,
    };

    #[inline]
    pub(crate) fn new(ty: Type, value: Value) -> Self {
        let form = Form::Node(value);
        Self { ty, form }
    }

    #[inline]
    pub(crate) fn ty(self) -> Type {
        self.ty
    }

    /// The node of an operand that a register holds.
    #[inline]
    pub(crate) fn value(self) -> Value {
        match self.form {
            Form::Node(value) => value,
            _ => panic!("no register holds this operand of type {}", self.ty),
        }
    }
}

/// A position in the legalizer's labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub u32);
