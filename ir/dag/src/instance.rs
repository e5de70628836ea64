//! An operator at particular types. Its [`Shape`] leaves at most two types open, which the text
//! form writes after its name, as in `Add.i32` and `Sext.i8.i32`; they decide all the others.

use smallvec::{SmallVec, smallvec};

use crate::{DataLayout, Function, Op, Shape, Type, Value};

impl Shape {
    /// How many types it leaves open.
    pub(crate) fn type_arguments(self) -> usize {
        use Shape::*;
        match self {
            Convert | Join => 2,
            Leaf | Unary(_) | Binary(_) | Compare(_) | Select | Load | Store | Exchange
            | Update | TakesValue => 1,
            Address | Copy | Fill | Allocate | TakesPointer | TakesBool | Statement | Call
            | Asm => 0,
        }
    }

    /// The types of the operands that a node holds itself, and of its result.
    pub(crate) fn types(
        self,
        layout: &DataLayout,
        t: Type,
        u: Type,
    ) -> (SmallVec<[Type; 3]>, Type) {
        use Shape::*;
        let p = layout.pointer;
        match self {
            Leaf => (smallvec![], t),
            Address => (smallvec![], p),
            Unary(_) => (smallvec![t], t),
            Binary(_) => (smallvec![t, t], t),
            Compare(_) => (smallvec![t, t], Type::Bool),
            Convert => (smallvec![t], u),
            Join => (smallvec![t, t], u),
            Select => (smallvec![Type::Bool, t, t], t),
            Load => (smallvec![p], t),
            Store => (smallvec![p, t], Type::Void),
            Update => (smallvec![p, t], t),
            Exchange => (smallvec![p, t, t], t),
            Copy => (smallvec![p, p, p], Type::Void),
            Fill => (smallvec![p, layout.byte, p], Type::Void),
            Allocate => (smallvec![p], p),
            TakesPointer => (smallvec![p], Type::Void),
            TakesValue => (smallvec![t], Type::Void),
            TakesBool => (smallvec![Type::Bool], Type::Void),
            Statement | Call | Asm => (smallvec![], Type::Void),
        }
    }
}

impl Op {
    /// Whether its nodes carry an [`Access`](crate::Access).
    #[doc(hidden)]
    pub fn accesses_memory(self) -> bool {
        use Shape::*;
        matches!(self.shape(), Load | Store | Copy | Fill | Update | Exchange)
    }
}

impl Function {
    /// The types at which a node uses its operator.
    pub(crate) fn type_arguments(&self, value: Value) -> (Type, Type) {
        let node = &self[value];
        let first = match node.op().shape() {
            Shape::Compare(_) | Shape::Convert | Shape::Join | Shape::TakesValue => {
                self.ty(node.args()[0])
            }
            Shape::Store => self.ty(node.args()[1]),
            _ => node.ty(),
        };
        (first, node.ty())
    }
}
