//! The C front end of burgcc: preprocessor, parser, type checker and lowering.

pub mod diagnostic;
mod features;
pub mod preprocess;
pub mod source;
pub mod token;
