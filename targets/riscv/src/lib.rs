//! The RISC-V targets of burgcc: RV64GC on Linux, and the bare RV32 of small cores.

mod abi;
mod asm;
mod board;
mod frame;
mod machine;
mod rv32;
mod rv64;

use burg_codegen::Target;

/// RV64GC on Linux, with the LP64D ABI.
pub static RISCV64: &dyn Target = &rv64::Riscv64;

/// A bare RV32IMC. `-march=` selects RV32I or RV32E, and the extensions.
pub static RISCV32: &dyn Target = &rv32::DEFAULT;
