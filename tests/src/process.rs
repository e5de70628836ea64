//! Child processes with a time limit, whose failures are reported with a command line that
//! repeats them.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::Result;

const DEFAULT_LIMIT: Duration = Duration::from_secs(120);
/// The statuses by which `timeout` says that time ran out, and that there is no such program.
const TIMED_OUT: i32 = 124;
const NOT_FOUND: i32 = 127;
/// How many of the last lines of each stream a report shows.
const LINES_SHOWN: usize = 20;

/// A command line.
#[derive(Clone, Debug, Hash)]
pub struct Process {
    words: Vec<OsString>,
    limit: Duration,
    megabytes: Option<u64>,
}

/// How a process ended, and what it wrote.
#[derive(Debug)]
pub struct Outcome {
    command: String,
    /// Its exit status.
    pub status: ExitStatus,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Process {
    /// A call of the program with no arguments.
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        Self {
            words: vec![program.as_ref().to_owned()],
            limit: DEFAULT_LIMIT,
            megabytes: None,
        }
    }

    /// Adds an argument.
    pub fn arg(self, word: impl AsRef<OsStr>) -> Self {
        self.args([word])
    }

    /// Adds arguments.
    pub fn args(mut self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        let words = words.into_iter().map(|word| word.as_ref().to_owned());
        self.words.extend(words);
        self
    }

    /// Sets the time after which the process and its children are ended.
    pub fn limit(mut self, limit: Duration) -> Self {
        self.limit = limit;
        self
    }

    /// The same, in whole seconds.
    pub fn seconds(self, seconds: u32) -> Self {
        self.limit(Duration::from_secs(seconds.into()))
    }

    /// Limits the memory that the process can allocate.
    pub fn megabytes(mut self, megabytes: u64) -> Self {
        self.megabytes = Some(megabytes);
        self
    }

    /// Runs to the end. Only a program that cannot be started is an error.
    pub fn run(&self) -> Result<Outcome> {
        let mut command = Command::new("timeout");
        command
            .arg("--kill-after=2")
            .arg(self.limit.as_secs_f32().to_string());
        if let Some(megabytes) = self.megabytes {
            let limit = format!("--data={}", megabytes << 20);
            command.args(["prlimit", &limit]);
        }
        let output = command.args(&self.words).stdin(Stdio::null()).output()?;
        let outcome = Outcome {
            command: self.words.join(" ".as_ref()).display().to_string(),
            status: output.status,
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        };
        if outcome.status.code() == Some(NOT_FOUND) && outcome.stderr.contains("failed to run") {
            let program = self.words[0].display();
            return Err(format!("{program} is missing: tests/setup installs it").into());
        }
        Ok(outcome)
    }

    /// The standard output of a run that must succeed.
    pub fn output(&self) -> Result<String> {
        self.run()?.success()
    }
}

impl Outcome {
    /// Whether the time limit ended it.
    pub fn timed_out(&self) -> bool {
        self.status.code() == Some(TIMED_OUT)
    }

    /// Its standard output if it exited with 0, and otherwise a report.
    pub fn success(self) -> Result<String> {
        if self.status.success() {
            Ok(self.stdout)
        } else {
            Err(self.to_string().into())
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.timed_out() {
            write!(f, "out of time: {}", self.command)?;
        } else {
            write!(f, "{}: {}", self.status, self.command)?;
        }
        for stream in [&self.stdout, &self.stderr] {
            let hidden = stream.lines().count().saturating_sub(LINES_SHOWN);
            for line in stream.lines().skip(hidden) {
                write!(f, "\n    {line:.200}")?;
            }
        }
        Ok(())
    }
}
