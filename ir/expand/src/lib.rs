//! Expansions of the operators that a machine lacks into those it has.
