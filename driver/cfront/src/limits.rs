//! The translation limits. They bound every recursion, so that no input overflows the stack.

/// How deeply expressions, statements, declarators and initializers may nest, taken together.
/// Chains of binary operators, `else if`, `?:` and labels do not nest.
pub(crate) const MAX_NESTING: u32 = 4096;

/// How many pointer, array, function and member derivations one type may be built from.
pub(crate) const MAX_TYPE_DEPTH: u32 = 4096;

/// How many values one initializer may hold once its range designators are expanded.
pub(crate) const MAX_INITIALIZER_VALUES: u64 = 1 << 24;

/// The greatest alignment, in bytes, that may be requested.
pub(crate) const MAX_ALIGNMENT: u32 = 1 << 28;
