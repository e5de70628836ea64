//! The C compiler for this target, with all of burgcc's command line.

fn main() -> std::process::ExitCode {
    burgcc::main_with(&[toy::TARGET])
}
