//! A retargetable optimizing C compiler.
