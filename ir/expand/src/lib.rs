//! Expansions of the operators that a machine lacks into those it has.
//!
//! A [`Key`] is one operator at its types. [`Plan::solve`] is told which keys a machine
//! description covers, and finds for every other key the cheapest expansion that ends in covered
//! ones, or says what is missing. Each expansion is written once, against the [`Emitter`] trait:
//! the planner runs it to learn what it needs, and the legalizer runs it to make code.
//!
//! An expansion costs more than each key that it needs, so following a plan always ends.
//!
//! This crate is internal to burgcc and promises nothing: any item may change or go in any release.

mod emitter;
mod expansion;
mod facts;
mod key;
mod plan;
mod recorder;
mod solver;

pub use emitter::{Condition, Emitter};
pub use expansion::shift::by_constant as shift_by_constant;
pub use facts::Facts;
pub use key::Key;
pub use plan::Plan;

#[cfg(test)]
mod tests;
