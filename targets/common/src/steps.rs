//! The steps from IR to text. None knows another: each reads and writes only what [`code`](crate::code)
//! defines.

pub(crate) mod allocate;
pub(crate) mod emit;
pub(crate) mod finish;
pub(crate) mod legalize;
pub(crate) mod place;
pub(crate) mod select;
