//! The word for each variant of the enums that the text form spells.

use crate::debug::{Encoding, Modifier};
use crate::{
    AggregateKind, Bias, BitFieldStyle, CInt, DataLayout, Endian, Extension, Handler, Inlining,
    Linkage, Order, SymbolKind, TlsModel, Type, Visibility,
};

/// A type whose values are written as words. One that goes without saying has the empty word.
pub(super) trait Word: Sized {
    /// All the words, for a message.
    const CHOICES: &[&str];

    fn word(self) -> &'static str;

    fn from_word(word: &str) -> Option<Self>;
}

macro_rules! words {
    ($($ty:ident { $($variant:ident $word:literal),* })*) => {$(
        impl Word for $ty {
            const CHOICES: &[&str] = &[$($word),*];

            fn word(self) -> &'static str {
                match self {
                    $($ty::$variant => $word,)*
                }
            }

            fn from_word(word: &str) -> Option<Self> {
                match word {
                    $($word => Some($ty::$variant),)*
                    _ => None,
                }
            }
        }
    )*};
}

words! {
    AggregateKind { Struct "struct", Linked "linked", Union "union", Complex "complex", Vector "vector" }
    Bias { Unknown "", Likely "likely", Unlikely "unlikely" }
    BitFieldStyle { Typed "typed", Packed "packed", Sized "sized" }
    CInt { Short "short", Int "int", Long "long", LongLong "long_long" }
    Encoding {
        Boolean "boolean", Signed "signed", Unsigned "unsigned", SignedChar "signed_char",
        UnsignedChar "unsigned_char", Float "float", Complex "complex", ComplexInt "complex_int"
    }
    Endian { Little "little", Big "big" }
    Extension { None "", Sign "signed", Zero "unsigned" }
    Handler { Interrupt "interrupt", Signal "signal" }
    Inlining { Unstated "", Hint "hint", Always "always", Never "never" }
    Linkage {
        Private "private", Internal "internal", External "external",
        Weak "weak", Common "common", Inline "inline"
    }
    Model { Ip16 "ip16", Ilp32 "ilp32", Lp64 "lp64" }
    Modifier {
        Pointer "pointer", Const "const", Volatile "volatile", Restrict "restrict", Atomic "atomic"
    }
    Order {
        SeqCst "seq_cst", AcqRel "acq_rel", Acquire "acquire", Release "release", Relaxed "relaxed"
    }
    TlsModel {
        GlobalDynamic "global_dynamic", LocalDynamic "local_dynamic",
        InitialExec "initial_exec", LocalExec "local_exec"
    }
    SymbolKind { Function "function", Object "object", ThreadLocal "thread_local", Label "label" }
    Visibility { Default "", Protected "protected", Hidden "hidden" }
}

/// The data model from which a written layout lists its differences.
#[derive(Clone, Copy)]
pub(super) enum Model {
    Ip16,
    Ilp32,
    Lp64,
}

impl Model {
    pub fn layout(self, endian: Endian) -> DataLayout {
        match self {
            Model::Ip16 => DataLayout::ip16(endian, Type::I8),
            Model::Ilp32 => DataLayout::ilp32(endian),
            Model::Lp64 => DataLayout::lp64(endian),
        }
    }
}
