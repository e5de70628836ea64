//! The functions of the C library whose meaning the optimizer knows.

use crate::program::Effects;

/// A function of the C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    Memcpy,
    Memmove,
    Memset,
    Memcmp,
    Strlen,
    /// `abs` and its kin for wider integers.
    Abs,
    /// `fabs` and its kin for other floats.
    Fabs,
    /// `sqrt` and its kin, which set `errno` below zero.
    Sqrt,
    /// Any other that changes nothing, not even `errno`.
    Query,
    /// One whose result depends on its arguments and its thread alone.
    Formula,
}

impl Routine {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "memcpy" => Self::Memcpy,
            "memmove" => Self::Memmove,
            "memset" => Self::Memset,
            "memcmp" => Self::Memcmp,
            "strlen" => Self::Strlen,
            "abs" | "labs" | "llabs" | "imaxabs" => Self::Abs,
            "fabs" | "fabsf" | "fabsl" => Self::Fabs,
            "sqrt" | "sqrtf" | "sqrtl" => Self::Sqrt,
            "memchr" | "strchr" | "strrchr" | "strcmp" | "strncmp" | "strspn" | "strcspn"
            | "strpbrk" | "strstr" | "tolower" | "toupper" => Self::Query,
            "floor"
            | "floorf"
            | "ceil"
            | "ceilf"
            | "trunc"
            | "round"
            | "fmin"
            | "fmax"
            | "copysign"
            | "__errno_location"
            | "__ctype_b_loc"
            | "__ctype_tolower_loc"
            | "__ctype_toupper_loc" => Self::Formula,
            _ => return None,
        })
    }

    pub fn effects(self) -> Effects {
        match self {
            Self::Memcpy | Self::Memmove | Self::Memset | Self::Sqrt => Effects::Unknown,
            Self::Memcmp | Self::Strlen | Self::Query => Effects::Reads,
            Self::Abs | Self::Fabs | Self::Formula => Effects::None,
        }
    }
}
