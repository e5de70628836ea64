//! Runs each port's trial in a process with limits, so that a hang or a crash is one more outcome.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use crate::port::Port;
use crate::trial::{self, Build, Outcome};

/// The seconds of CPU time and the kilobytes of memory that a trial may take.
const LIMITS: &str = "ulimit -c 0; ulimit -t 20; ulimit -v 2000000";
const FAULT: &str = "FAULT";

/// Where the files of a trial go. Only those of a fault stay.
fn directory(seed: u64) -> PathBuf {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    workspace.join(format!("target/stress/port-{seed}"))
}

/// Without arguments, tries all the ports, and prints a line for each that does not compile right
/// and then the tally. With a seed, tries that port in this process and keeps its files.
///
/// # Errors
/// If a file cannot be written or a process started.
pub fn main(ports: &[(u64, Build)]) -> io::Result<ExitCode> {
    let Some(chosen) = env::args().nth(1) else {
        return tally(ports);
    };
    let found = ports.iter().find(|(seed, _)| seed.to_string() == chosen);
    let (seed, build) = found.ok_or_else(|| io::Error::other("that port has not been built"))?;
    fs::create_dir_all(directory(*seed))?;
    match trial::run(*seed, build, &directory(*seed))? {
        Outcome::RefusedByBuild(error) => println!("refused by the build: {error}"),
        Outcome::RefusedAtStart(error) => println!("refused at start-up: {error}"),
        Outcome::Named(fault) => println!("named by the check: {fault}"),
        Outcome::Unfit(fault) => println!("named by the check before any run: {fault}"),
        Outcome::Right => println!("compiled right"),
        Outcome::Fault(cause) => println!("{FAULT}: {cause}"),
    }
    Ok(ExitCode::SUCCESS)
}

/// Has the executable try one port, and gives its outcome and, after a `:`, any reason.
///
/// # Errors
/// If the process cannot be started.
pub fn verdict(executable: &Path, seed: u64) -> io::Result<String> {
    let output = Command::new("sh")
        .args(["-c", &format!("{LIMITS}; exec \"$0\" {seed}")])
        .arg(executable)
        .output()?;
    let [out, errors] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    Ok(match out.lines().next() {
        Some(line) => {
            if !line.starts_with(FAULT) {
                fs::remove_dir_all(directory(seed))?;
            }
            line.to_owned()
        }
        None => {
            let errors = Vec::from_iter(errors.trim().lines().take(2)).join(" ");
            format!(
                "{FAULT}: a hang or a crash, with {} {errors}",
                output.status
            )
        }
    })
}

fn tally(ports: &[(u64, Build)]) -> io::Result<ExitCode> {
    let mut counts = BTreeMap::<String, usize>::new();
    for &(seed, _) in ports {
        let verdict = verdict(&env::current_exe()?, seed)?;
        let (kind, cause) = verdict.split_once(':').unwrap_or((&verdict, ""));
        if !cause.is_empty() {
            let flaw = Port::random(seed).flaw.map(|flaw| format!(" ({flaw:?})"));
            println!("port {seed}{}: {verdict}", flaw.unwrap_or_default());
        }

        *counts.entry(kind.to_owned()).or_default() += 1;
    }
    let parts = counts.iter().map(|(kind, count)| format!("{count} {kind}"));
    println!(
        "{} ports: {}",
        ports.len(),
        Vec::from_iter(parts).join(", ")
    );
    Ok(ExitCode::from(u8::from(counts.contains_key(FAULT))))
}
