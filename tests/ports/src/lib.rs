//! The promise to a porter, as a property: any port is refused by the build, is refused at
//! start-up, has its untrue template named by `--check-target`, or compiles programs right.
//!
//! [`port`] makes a port of each seed, and `build.rs` has rustc build those that `machine!`
//! accepts. `trial` compiles `programs` for one, and compares what the `simulator` makes of them
//! with the interpreter's results. `tally` runs each trial in a process of its own.

pub mod port;
mod programs;
mod simulator;
mod tally;
mod trial;

pub use tally::{main, verdict};
pub use trial::{Build, Parts};
