//! How cautiously a function is compiled.
//!
//! The first try takes the cheapest cover of each tree and gives the allocator every register, which
//! suits a regular machine. Where that runs short of registers, the step that notices says what to
//! do differently, and the function is compiled again. Each try withholds more, so they end.

use crate::model::RegSet;

#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Care {
    /// Selection takes only covers that can be allocated, the frame is made on entry, and no call
    /// takes the place of a return.
    pub(crate) is_careful: bool,
    /// The frame pointer and the offset table's, if the function has them.
    pub(crate) frame: RegSet,
    /// The units that are kept free for jumps and for the addresses of distant slots.
    pub(crate) spare: RegSet,
}
