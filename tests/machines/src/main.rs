//! The C compiler for these machines alone.

fn main() -> std::process::ExitCode {
    burgcc::main_with(burg_machines::TARGETS)
}
