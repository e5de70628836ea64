//! The functions of the C library whose meaning the optimizer knows.

use burg_ir::{AbiType, DataLayout, Signature, Type};

use crate::program::Effects;

/// What a function of the C library does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    Memcpy,
    Memmove,
    Memset,
    Memcmp,
    Strcmp,
    Strncmp,
    Strchr,
    Strrchr,
    Memchr,
    Strstr,
    Strspn,
    Strcspn,
    Strpbrk,
    Strlen,
    Strcpy,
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
    pub fn effects(self) -> Effects {
        use Routine::*;
        match self {
            Memcpy | Memmove | Memset | Strcpy | Sqrt => Effects::Unknown,
            Memcmp | Strcmp | Strncmp | Strchr | Strrchr | Memchr | Strstr | Strspn | Strcspn
            | Strpbrk | Strlen | Query => Effects::Reads,
            Abs | Fabs | Formula => Effects::None,
        }
    }
}

/// The C types in the library's prototypes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum CType {
    /// A pointer or a `size_t`.
    Address,
    Int,
    Long,
    LongLong,
    Float,
    Double,
    LongDouble,
}

impl CType {
    fn machine(self, layout: &DataLayout) -> Type {
        match self {
            Self::Address => layout.pointer,
            Self::Int => layout.int,
            Self::Long => layout.long,
            Self::LongLong => layout.long_long,
            Self::Float => Type::F32,
            Self::Double => layout.double,
            Self::LongDouble => layout.long_double,
        }
    }
}

/// A routine and its type. A call of any other type is of some function of the program's own.
#[derive(Clone, Copy)]
pub struct Prototype {
    pub routine: Routine,
    result: CType,
    params: &'static [CType],
}

impl Prototype {
    pub fn named(name: &str) -> Option<Self> {
        use CType::*;
        use Routine::*;
        let (routine, result, params): (_, _, &[_]) = match name {
            "memcpy" => (Memcpy, Address, &[Address; 3]),
            "memmove" => (Memmove, Address, &[Address; 3]),
            "memset" => (Memset, Address, &[Address, Int, Address]),
            "memcmp" => (Memcmp, Int, &[Address; 3]),
            "memchr" => (Memchr, Address, &[Address, Int, Address]),
            "strcmp" => (Strcmp, Int, &[Address; 2]),
            "strncmp" => (Strncmp, Int, &[Address; 3]),
            "strchr" => (Strchr, Address, &[Address, Int]),
            "strrchr" => (Strrchr, Address, &[Address, Int]),
            "strlen" => (Strlen, Address, &[Address]),
            "strspn" => (Strspn, Address, &[Address; 2]),
            "strcspn" => (Strcspn, Address, &[Address; 2]),
            "strpbrk" => (Strpbrk, Address, &[Address; 2]),
            "strstr" => (Strstr, Address, &[Address; 2]),
            "strcpy" => (Strcpy, Address, &[Address; 2]),
            "tolower" | "toupper" => (Query, Int, &[Int]),
            "abs" => (Abs, Int, &[Int]),
            "labs" => (Abs, Long, &[Long]),
            "llabs" => (Abs, LongLong, &[LongLong]),
            "fabsf" => (Fabs, Float, &[Float]),
            "fabs" => (Fabs, Double, &[Double]),
            "fabsl" => (Fabs, LongDouble, &[LongDouble]),
            "sqrtf" => (Sqrt, Float, &[Float]),
            "sqrt" => (Sqrt, Double, &[Double]),
            "sqrtl" => (Sqrt, LongDouble, &[LongDouble]),
            "floorf" | "ceilf" => (Formula, Float, &[Float]),
            "floor" | "ceil" | "trunc" | "round" => (Formula, Double, &[Double]),
            "fmin" | "fmax" | "copysign" => (Formula, Double, &[Double; 2]),
            "__errno_location"
            | "__ctype_b_loc"
            | "__ctype_tolower_loc"
            | "__ctype_toupper_loc" => (Formula, Address, &[]),
            _ => return None,
        };
        Some(Self {
            routine,
            result,
            params,
        })
    }

    pub fn fits(&self, layout: &DataLayout, call: &Signature) -> bool {
        let same = |passed: &AbiType, declared: &CType| matches!(*passed, AbiType::Scalar(ty, _) if ty == declared.machine(layout));
        call.result
            .as_ref()
            .is_some_and(|result| same(result, &self.result))
            && call.params.len() == self.params.len()
            && call.params.iter().zip(self.params).all(|(a, b)| same(a, b))
    }
}
