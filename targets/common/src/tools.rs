//! What is built on the steps besides the pipeline, which knows none of it.

pub mod check;
pub(crate) mod dump;
pub(crate) mod simh;
