//! Finds a target's assembler, linker and emulator, and runs them.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use burg_codegen::{Host, Toolchain};

use crate::cleanup::{Child, Temporary};
use crate::error::{Error, Result, tell};
use crate::invocation::Invocation;

/// The most bytes of arguments that a tool is given directly. Linux always has room for 128 KiB,
/// which the environment shares.
const ARGUMENT_SPACE: usize = 32 << 10;

pub(crate) struct Tools {
    pub toolchain: Toolchain,
    /// Where programs are looked for, in order.
    pub directories: Vec<PathBuf>,
    verbose: bool,
    scratch: OnceLock<Temporary>,
    response_files: AtomicUsize,
}

/// The compiler's own folder within one of the user's base directories.
pub(crate) fn user_directory(variable: &str, under_home: &str) -> Option<PathBuf> {
    let named = std::env::var_os(variable).filter(|value| !value.is_empty());
    let base = named.map(PathBuf::from);
    let base = base.or_else(|| Some(std::env::home_dir()?.join(under_home)))?;
    Some(base.join("burgcc"))
}

impl Tools {
    pub fn new(toolchain: Toolchain, call: &Invocation) -> Tools {
        let mut directories = call.tool_directories.clone();
        let path = std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
        directories.extend(std::env::split_paths(&path));
        let own = user_directory("XDG_DATA_HOME", ".local/share");
        directories.extend(own.map(|own| own.join("tools/bin")));
        Tools {
            toolchain,
            directories,
            verbose: call.verbose,
            scratch: OnceLock::new(),
            response_files: AtomicUsize::new(0),
        }
    }

    /// Whether this machine runs the target's programs itself.
    pub fn is_native(&self) -> bool {
        cfg!(target_os = "linux") && self.toolchain.hosts.contains(&std::env::consts::ARCH)
    }

    /// The first directory's program that has any of the names.
    fn search(&self, names: &[&str]) -> Result<PathBuf> {
        let directories = self.directories.iter();
        let mut paths = directories.flat_map(|folder| names.iter().map(|name| folder.join(name)));
        let found = paths.find(|path| path.is_file());
        found.ok_or_else(|| self.missing(&format!("'{}'", names[0])))
    }

    pub fn program(&self, name: &str) -> Result<PathBuf> {
        self.search(&[name])
    }

    /// The target's `as`, `ld` or another of the binutils.
    pub fn binutil(&self, name: &str) -> Result<PathBuf> {
        let Some(triple) = self.toolchain.triple else {
            return Err(Error::fault("this target has no binutils"));
        };
        let prefixed = format!("{triple}-{name}");
        match self.is_native() {
            true => self.search(&[&prefixed, name]),
            false => self.search(&[&prefixed]),
        }
    }

    pub fn missing(&self, what: &str) -> Error {
        Error::Fault(match self.toolchain.install {
            "" => format!("cannot find {what}"),
            command => format!("cannot find {what}; to get it: {command}"),
        })
    }

    /// Moves the arguments of a long command for one of the binutils into a response file.
    pub fn shorten(&self, command: Command) -> Result<Command> {
        let space = |word: &OsStr| word.len() + 1 + size_of::<usize>();
        if command.get_args().map(space).sum::<usize>() <= ARGUMENT_SPACE {
            return Ok(command);
        }
        let mut text = Vec::new();
        for word in command.get_args() {
            text.push(b'"');
            for &byte in word.as_bytes() {
                text.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
                text.push(byte);
            }
            text.extend(b"\"\n");
        }
        let number = self.response_files.fetch_add(1, Ordering::Relaxed);
        let file = self.write_scratch_file(format!("arguments{number}"), &text)?;
        let mut short = Command::new(command.get_program());
        short.arg(joined("@", file));
        Ok(short)
    }

    pub fn spawn(&self, command: &mut Command) -> Result<Child> {
        if self.verbose {
            let words = std::iter::once(command.get_program()).chain(command.get_args());
            let words: Vec<_> = words.map(shell_word).collect();
            tell(format_args!(" {}\n", words.join(" ")));
        }
        Child::spawn(command).map_err(|e| Error::io("run", command.get_program().as_ref(), e))
    }

    /// Runs a tool to its end, and returns what it wrote to standard error.
    pub fn capture(&self, command: &mut Command) -> Result<(ExitStatus, String)> {
        let mut child = self.spawn(command.stderr(Stdio::piped()))?;
        let mut messages = Vec::new();
        if let Some(mut pipe) = child.0.stderr.take() {
            pipe.read_to_end(&mut messages).map_err(Error::fault)?;
        }
        let status = child.wait().map_err(Error::fault)?;
        Ok((status, String::from_utf8_lossy(&messages).into_owned()))
    }

    /// A path in this run's temporary directory.
    pub fn scratch_file(&self, name: impl AsRef<Path>) -> Result<PathBuf> {
        let directory = self.scratch().map_err(|error| {
            Error::io(
                "make a directory in",
                &std::env::temp_dir(),
                error.kind().into(),
            )
        })?;
        Ok(directory.join(name))
    }

    pub fn write_scratch_file(&self, name: impl AsRef<Path>, contents: &[u8]) -> Result<PathBuf> {
        let path = self.scratch_file(name)?;
        std::fs::write(&path, contents).map_err(|error| Error::io("write", &path, error))?;
        Ok(path)
    }
}

/// A flag and its value as one word.
pub(crate) fn joined(flag: &str, value: impl AsRef<OsStr>) -> OsString {
    [flag.as_ref(), value.as_ref()].into_iter().collect()
}

/// Waits for the `tool`, which has described any failure itself.
pub(crate) fn finish(tool: &str, child: Child) -> Result {
    check(tool, child.wait().map_err(Error::fault)?)
}

pub(crate) fn check(tool: &str, status: ExitStatus) -> Result {
    match status.success() {
        true => Ok(()),
        false => Err(Error::Fault(format!("the {tool} failed ({status})"))),
    }
}

pub(crate) fn shell_word(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,+:@".contains(c);
    match word.chars().all(is_plain) {
        true => word.into_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// Whether standard input is a terminal that another job has, so that a read would stop this one.
fn is_in_background() -> bool {
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let fields = Vec::from_iter(
        status
            .rsplit(')')
            .next()
            .unwrap_or_default()
            .split_whitespace(),
    );
    let (own_group, terminal_group) = (fields.get(2), fields.get(5));
    io::stdin().is_terminal() && own_group != terminal_group
}

fn for_board(error: Error) -> io::Error {
    match error {
        Error::Fault(message) => io::Error::new(io::ErrorKind::NotFound, message),
        other => io::Error::other(other),
    }
}

impl Host for Tools {
    fn tool(&self, name: &str) -> io::Result<Command> {
        let path = self.program(name).map_err(for_board)?;
        Ok(Command::new(std::path::absolute(path)?))
    }

    fn build_tool(&self, name: &str, source: &str, libraries: &[&str]) -> io::Result<Command> {
        let path = crate::native::program(self, name, source, libraries).map_err(for_board)?;
        Ok(Command::new(std::path::absolute(path)?))
    }

    fn execute(
        &self,
        mut command: Command,
        read: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<ExitStatus> {
        command.stdin(Stdio::null());
        self.converse(command, read)
    }

    fn converse(
        &self,
        mut command: Command,
        read: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<ExitStatus> {
        let (mut reader, writer) = io::pipe()?;
        command.stdout(writer.try_clone()?).stderr(writer);
        let child = self.spawn(&mut command).map_err(for_board)?;
        // The command holds the pipe's other end open.
        drop(command);
        read(&mut reader)?;
        let status = child.wait();
        crate::cleanup::yield_to_signal();
        status
    }

    fn input(&self) -> Box<dyn Read + Send> {
        match is_in_background() {
            true => Box::new(io::empty()),
            false => Box::new(io::stdin()),
        }
    }

    fn scratch(&self) -> io::Result<&Path> {
        if let Some(directory) = self.scratch.get() {
            return Ok(directory.path());
        }
        let directory = Temporary::directory()?;
        Ok(self.scratch.get_or_init(|| directory).path())
    }
}
