//! The compiler, with the tutorial's target beside its own, as a binary of this crate so that
//! Cargo builds it before the tests.

fn main() -> std::process::ExitCode {
    burgcc::main_with(&[burgcc::TARGETS, &[toy::TARGET]].concat())
}
