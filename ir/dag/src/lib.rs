//! The typed SSA dag of burgcc, with its text form, verifier and interpreter.
