//! `Landing` and `Resume`. Each leaves a [`Mark`] in the code, from which the emitter writes the
//! table that the unwinder reads.

use burg_expand::Emitter;
use burg_ir::{AsmOperand, InlineAsm, Node, Op, Type};

use super::Lack;
use super::rebuild::{Operand, Rebuild};
use crate::code::lowered::{AsmPlace, LoweredAsm, Mark};
use crate::code::mir::Constraint;
use crate::model::register::{Reg, RegSet};

/// Whether an unwinder can come to the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unwinding {
    /// There are no unwind tables.
    Never,
    /// It brings the exception in this register, if the target says which.
    Through(Option<Reg>),
}

fn marking(mark: Mark, places: &[AsmPlace]) -> LoweredAsm {
    LoweredAsm {
        places: places.into(),
        clobbers: RegSet::EMPTY,
        mark: Some(mark),
    }
}

/// The unwinder finds the exception's register where the first pass leaves 0.
pub(super) fn landing(code: &mut Rebuild) -> Operand {
    let pointer = code.facts().pointer;
    let zero = code.constant(pointer, 0);
    let register = match code.context.unwinding {
        Unwinding::Never => return zero,
        Unwinding::Through(Some(register)) => register,
        Unwinding::Through(None) => {
            code.fail(Lack::Landing);
            return zero;
        }
    };
    let places = [
        AsmPlace::Output(Constraint::Fixed(register)),
        AsmPlace::Tied(0),
    ];
    let mut asm = InlineAsm::default();
    asm.operands = ["=r", "0"]
        .map(|it| AsmOperand::new(it.to_owned(), pointer, false))
        .into();
    asm.args = vec![zero.value()];
    code.push_asm(asm, marking(Mark::Landing, &places));
    code.push(Node::new(Op::Output, pointer, &[]))
}

pub(super) fn resume(code: &mut Rebuild, exception: Operand) {
    if code.context.unwinding != Unwinding::Never {
        code.push_asm(InlineAsm::default(), marking(Mark::Resume, &[]));
        code.call("_Unwind_Resume", &[exception], false, Type::Void);
    }
}
