//! The routines that avr-gcc's libraries have under the same names, with conventions of their own.
//! Its code counts on them to spare registers, and on a comparison to fill only one. The runtime's
//! have other names, so neither is ever taken for the other.

use burg_codegen::abi::Routine;

macro_rules! renamed {
    ($($name:literal)*) => { &[$(Routine::new(concat!("__", $name), concat!("__burg_", $name))),*] };
}

pub(crate) const ROUTINES: &[Routine] = renamed! {
    "mulqi3" "mulhi3" "mulsi3" "muldi3" "ashldi3" "ashrdi3" "lshrdi3"
    "eqsf2" "nesf2" "ltsf2" "lesf2" "gtsf2" "gesf2" "unordsf2"
};
