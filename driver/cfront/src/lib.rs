//! The C front end of burgcc: preprocessor, parser, type checker and lowering.
