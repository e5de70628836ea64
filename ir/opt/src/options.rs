//! What the caller chooses: the level, aids for finding faults, and facts about the target.

use burg_ir::Type;

/// How hard to work, and toward what.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Only what makes the whole compilation faster, and what the program demands.
    #[default]
    O0,
    /// The scalar passes, and inlining that does not add code.
    O1,
    /// Everything that makes the code faster.
    O2,
    /// Everything that does not make the code larger.
    Os,
}

/// What pays on a target. No value here can make the result wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// The widest integer that one register holds.
    pub word: Type,
    /// The integer type below which arithmetic gets no cheaper: `word`, unless an operation on
    /// that takes several on its parts.
    pub narrowest: Type,
    /// How many integer registers the allocator has.
    pub registers: u32,
    /// The types at which `Select` needs no branch.
    pub select: &'static [Type],
    /// The types at which `MulHi` and `MulHiU` are much faster than a division.
    pub multiply_high: &'static [Type],
    /// The factors by which an address can scale an index register that it adds to a base
    /// register; empty if it cannot add two registers.
    pub index_scales: &'static [u64],
    /// Whether an address can add a register of the byte type, without a sign, to a base.
    pub byte_index: bool,
    /// Whether a shift costs about the same for any count.
    pub barrel_shifter: bool,
    /// Whether an `i32` becomes a word more cheaply by its sign than by zeros.
    pub signed_extension: bool,
    /// Whether a signed division is faster than an unsigned one.
    pub signed_division: bool,
    /// Whether a misaligned access is allowed, and about as fast as any other.
    pub unaligned_access: bool,
    /// Whether `Rol` and `Bswap` are instructions.
    pub rotate: bool,
    /// The types at which `Sqrt` is an instruction.
    pub square_root: &'static [Type],
    /// Whether arithmetic and comparisons work on narrow integers as they are, even in memory.
    pub narrow_arithmetic: bool,
}

impl Tuning {
    /// A plain load-store machine with registers of that type.
    pub const fn new(word: Type) -> Self {
        Self {
            word,
            narrowest: word,
            registers: 16,
            select: &[],
            multiply_high: &[],
            index_scales: &[],
            byte_index: false,
            barrel_shifter: true,
            signed_extension: false,
            signed_division: false,
            unaligned_access: false,
            rotate: false,
            square_root: &[],
            narrow_arithmetic: false,
        }
    }
}

/// The settings of one call of [`optimize`](crate::optimize).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How hard to work.
    pub level: Level,
    /// What pays on the target.
    pub tuning: Tuning,
    /// Run the verifier after each pass.
    pub verify: bool,
    /// Leave each function as it is after the first run of the pass of this name.
    pub stop_after: Option<String>,
    /// The names of passes to skip.
    pub disabled: Vec<String>,
    /// How many threads may work. The result is the same for any number.
    pub threads: usize,
    /// Another shared object may replace an external definition of default visibility.
    pub interposition: bool,
    /// External functions with the names of the C library's have its meaning.
    pub builtins: bool,
    /// Calls may be inlined even where the program does not demand it.
    pub inlining: bool,
    /// A symbol that is not local may lie at address 0, even if it is not weak.
    pub null_externals: bool,
    /// Alias classes are to be believed.
    pub strict_aliasing: bool,
    /// Float exceptions may be observed, so an operation that can raise one runs only where the
    /// program runs it.
    pub trapping_math: bool,
    /// At [`Level::O0`], keep every variable in its slot, where a debugger finds it.
    pub keep_slots: bool,
}

impl Options {
    /// One thread, every pass of the level, and a hosted program that is no shared object.
    pub fn new(level: Level, tuning: Tuning) -> Self {
        Self {
            level,
            tuning,
            verify: false,
            stop_after: None,
            disabled: Vec::new(),
            threads: 1,
            interposition: false,
            builtins: true,
            inlining: true,
            null_externals: false,
            strict_aliasing: true,
            trapping_math: true,
            keep_slots: false,
        }
    }

    pub(crate) fn enables(&self, pass: &str) -> bool {
        debug_assert!(crate::PASSES.contains(&pass), "`{pass}` is not listed");
        !self.disabled.iter().any(|name| name == pass)
    }
}
