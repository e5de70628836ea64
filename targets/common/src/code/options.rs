//! What the caller of the back end may choose.

use burg_ir::TlsModel;

use crate::model::CodeModel;

/// The settings of one call of [`compile`](crate::compile). Start from the default, in which all
/// is off.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Spend time on better code. This runs none of the passes of `burg-opt`.
    pub optimize: bool,
    /// Prefer small code to fast code.
    pub for_size: bool,
    /// Check the allocation of every function.
    pub verify: bool,
    /// How addresses are formed; by default as the target prefers.
    pub code_model: Option<CodeModel>,
    /// How many threads may work; 0 means one. The output is the same for any number.
    pub threads: usize,
    /// Write debugging information and unwind tables, if the target has its [`Dwarf`](crate::Dwarf).
    pub debug: bool,
    /// Write unwind tables, likewise.
    pub unwind_tables: bool,
    /// Count the calls of each function, if the target has a [`CallCounter`](crate::CallCounter).
    pub count_calls: bool,
    /// Write, in comments, the cover that chose the instructions of each tree.
    pub explain: bool,
    /// Give every function a frame pointer.
    pub frame_pointer: bool,
    /// Make no call in place of a return, so that every caller stays on the stack.
    pub no_sibling_calls: bool,
    /// Make every switch of comparisons, and none of a table.
    pub no_jump_tables: bool,
    /// Keep zeroed objects among the initialized ones.
    pub no_bss: bool,
    /// The least alignment of every function in bytes: a power of two, or 0.
    pub function_align: u32,
    /// Reach thread-local objects at least as directly as this, unless they state their own model.
    pub tls_model: TlsModel,
    /// Put each function in a section of its own, if the target has sections.
    pub function_sections: bool,
    /// Put each object in a section of its own, likewise.
    pub data_sections: bool,
    /// The module is a whole program, and these are the functions that assembly may call at any time.
    /// The others are entered only from the module, or by the start-up code.
    pub called_by_assembly: Option<Vec<String>>,
    /// Where the target has no sections, give each piece of the text a `Heading`, and leave the
    /// header and the footer out.
    #[doc(hidden)]
    pub headings: bool,
}
