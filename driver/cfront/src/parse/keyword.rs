//! Which identifiers are keywords, in each dialect.

use crate::Options;
use crate::preprocess::Standard;
use crate::syntax::{Storage, TypeWord};
use crate::token::{Name, Names};
use crate::types::Qualifiers;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Keyword {
    Storage(Storage),
    Word(TypeWord),
    Qualifier(Qualifiers),
    Alignas,
    Alignof,
    /// GNU C's `__alignof__`.
    PreferredAlignof,
    Asm,
    Atomic,
    Attribute,
    AutoType,
    Break,
    Case,
    ChooseExpr,
    Constexpr,
    Continue,
    ConvertVector,
    Default,
    Do,
    Else,
    Enum,
    Extension,
    False,
    For,
    FunctionName,
    Generic,
    Goto,
    If,
    Imag,
    Inline,
    Label,
    Noreturn,
    Nullptr,
    Offsetof,
    Real,
    Return,
    Sizeof,
    StaticAssert,
    Struct,
    Switch,
    ThreadLocal,
    True,
    Typeof,
    TypeofUnqual,
    TypesCompatible,
    Union,
    Unsupported,
    VaArg,
    While,
}

use Keyword as K;

const EVERYWHERE: &[(&str, Keyword)] = &[
    ("typedef", K::Storage(Storage::Typedef)),
    ("extern", K::Storage(Storage::Extern)),
    ("static", K::Storage(Storage::Static)),
    ("auto", K::Storage(Storage::Auto)),
    ("register", K::Storage(Storage::Register)),
    ("void", K::Word(TypeWord::Void)),
    ("_Bool", K::Word(TypeWord::Bool)),
    ("char", K::Word(TypeWord::Char)),
    ("short", K::Word(TypeWord::Short)),
    ("int", K::Word(TypeWord::Int)),
    ("long", K::Word(TypeWord::Long)),
    ("__int128", K::Word(TypeWord::Int128)),
    ("float", K::Word(TypeWord::Float)),
    ("double", K::Word(TypeWord::Double)),
    ("signed __signed __signed__", K::Word(TypeWord::Signed)),
    ("unsigned", K::Word(TypeWord::Unsigned)),
    ("_Complex __complex __complex__", K::Word(TypeWord::Complex)),
    ("const __const __const__", K::Qualifier(Qualifiers::CONST)),
    (
        "volatile __volatile __volatile__",
        K::Qualifier(Qualifiers::VOLATILE),
    ),
    (
        "__restrict __restrict__",
        K::Qualifier(Qualifiers::RESTRICT),
    ),
    ("__flash", K::Qualifier(Qualifiers::FLASH)),
    ("_Alignas", K::Alignas),
    ("_Alignof", K::Alignof),
    ("__alignof __alignof__", K::PreferredAlignof),
    ("__asm __asm__", K::Asm),
    ("_Atomic", K::Atomic),
    ("__attribute __attribute__", K::Attribute),
    ("__auto_type", K::AutoType),
    ("break", K::Break),
    ("case", K::Case),
    ("__builtin_choose_expr", K::ChooseExpr),
    ("continue", K::Continue),
    ("__builtin_convertvector", K::ConvertVector),
    ("default", K::Default),
    ("do", K::Do),
    ("else", K::Else),
    ("enum", K::Enum),
    ("__extension__", K::Extension),
    ("for", K::For),
    ("__func__ __FUNCTION__ __PRETTY_FUNCTION__", K::FunctionName),
    ("_Generic", K::Generic),
    ("goto", K::Goto),
    ("if", K::If),
    ("__imag __imag__", K::Imag),
    ("__inline __inline__", K::Inline),
    ("__label__", K::Label),
    ("_Noreturn", K::Noreturn),
    ("__builtin_offsetof", K::Offsetof),
    ("__real __real__", K::Real),
    ("return", K::Return),
    ("sizeof", K::Sizeof),
    ("_Static_assert", K::StaticAssert),
    ("struct", K::Struct),
    ("switch", K::Switch),
    ("_Thread_local __thread", K::ThreadLocal),
    ("__typeof __typeof__", K::Typeof),
    ("__typeof_unqual __typeof_unqual__", K::TypeofUnqual),
    ("__builtin_types_compatible_p", K::TypesCompatible),
    ("union", K::Union),
    (
        "_Imaginary _BitInt _Decimal32 _Decimal64 _Decimal128 _Float16",
        K::Unsupported,
    ),
    ("__builtin_va_arg", K::VaArg),
    ("while", K::While),
];

const GNU: &[(&str, Keyword)] = &[
    ("asm", K::Asm),
    ("inline", K::Inline),
    ("typeof", K::Typeof),
];

const C99: &[(&str, Keyword)] = &[
    ("inline", K::Inline),
    ("restrict", K::Qualifier(Qualifiers::RESTRICT)),
];

const C23: &[(&str, Keyword)] = &[
    ("alignas", K::Alignas),
    ("alignof", K::Alignof),
    ("bool", K::Word(TypeWord::Bool)),
    ("constexpr", K::Constexpr),
    ("false", K::False),
    ("nullptr", K::Nullptr),
    ("static_assert", K::StaticAssert),
    ("thread_local", K::ThreadLocal),
    ("true", K::True),
    ("typeof", K::Typeof),
    ("typeof_unqual", K::TypeofUnqual),
];

/// Maps names to keywords.
pub(super) struct Keywords(Vec<Option<Keyword>>);

impl Keywords {
    pub fn new(names: &mut Names, options: &Options) -> Self {
        let dialect = options.dialect;
        let groups = [
            (EVERYWHERE, true),
            (GNU, options.gnu_keywords.unwrap_or(dialect.gnu)),
            (C99, dialect.standard >= Standard::C99),
            (C23, dialect.standard >= Standard::C23),
        ];
        let mut table = Vec::new();
        for &(spellings, keyword) in groups.iter().filter(|it| it.1).flat_map(|it| it.0) {
            for spelling in spellings.split(' ') {
                let index = names.intern(spelling).index();
                table.resize(table.len().max(index + 1), None);
                table[index] = Some(keyword);
            }
        }
        Self(table)
    }

    pub fn get(&self, name: Name) -> Option<Keyword> {
        self.0.get(name.index()).copied().flatten()
    }
}
