//! The System V calling conventions.

mod i386;
mod x86_64;

pub(crate) use self::i386::I386;
pub(crate) use self::x86_64::SysV64;
