//! The translation limits. They bound every recursion, so that no input overflows the stack, and
//! everything that grows with the input or faster, so that none exhausts memory.

/// The size in bytes of the largest file that is read.
pub(crate) const MAX_FILE_SIZE: usize = 128 << 20;

/// How many bytes may be read in all, counting a header each time that it is entered. It also
/// bounds the directives that are kept and the text that `-E` writes.
pub(crate) const MAX_TEXT_SIZE: usize = 256 << 20;

/// How many tokens a translation unit may come to.
pub(crate) const MAX_TOKENS: usize = 64_000_000;

/// How many tokens one directive may have.
pub(crate) const MAX_DIRECTIVE_TOKENS: usize = 8_000_000;

/// How many different spellings there may be before macros may make no more.
pub(crate) const MAX_NAMES: usize = 16_000_000;

/// How many nodes the typed tree may have, and again the IR. Other things count as the number of
/// nodes that would take as much memory.
pub(crate) const MAX_NODES: usize = 8_000_000;

/// How many bytes of strings count as one node.
pub(crate) const BYTES_PER_NODE: usize = 8;

/// How many octets of static data count as one node.
pub(crate) const DATA_PER_NODE: usize = 32;

/// What is said of a program that passes [`MAX_NODES`].
pub(crate) fn too_many_nodes() -> String {
    format!("the translation unit is too large: it has more than {MAX_NODES} operations and values")
}

/// How deeply expressions, statements, declarators and initializers may nest, taken together.
/// Chains of binary operators, `else if`, `?:` and labels do not nest.
pub(crate) const MAX_NESTING: u32 = 4096;

/// How many pointer, array, function and member derivations one type may be built from.
pub(crate) const MAX_TYPE_DEPTH: u32 = 4096;

/// The greatest alignment, in bytes, that may be requested.
pub(crate) const MAX_ALIGNMENT: u32 = 1 << 28;

/// How many attributes with an effect one list may hold. Each declarator goes through them all.
pub(crate) const MAX_ATTRIBUTES: usize = 256;
