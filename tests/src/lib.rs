//! Whole-compiler tests and benchmarks of burgcc.
