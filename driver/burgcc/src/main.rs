//! The compiler, with the built-in targets.

fn main() -> std::process::ExitCode {
    burgcc::main_with(burgcc::TARGETS)
}
