//! GCC's convention for the VAX: every argument is pushed, and `calls` does the rest.

use burg_codegen::abi::Rules;
use burg_codegen::ir::Type;

use crate::machine::*;

pub(crate) static CALLS: Rules = Rules::new(Type::I32, 4)
    .pushes()
    .results(&[R0, R1])
    .result_of(Type::F32, R0)
    .result_of(Type::F64, R0_R1)
    .result_address(R1)
    .preserves(&[R6, R7, R8, R9, R10, R11]);
