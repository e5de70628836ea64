//! The compiler, as a binary of this crate so that Cargo builds it before the tests.

fn main() -> std::process::ExitCode {
    burgcc::main()
}
