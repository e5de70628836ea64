//! Tries the ports that the build script has chosen, and tallies what becomes of them.

#[allow(clippy::all)]
mod built {
    use burg_port_tests::Build;

    include!(concat!(env!("OUT_DIR"), "/ports.rs"));
}

fn main() -> std::io::Result<std::process::ExitCode> {
    burg_port_tests::main(built::PORTS)
}
