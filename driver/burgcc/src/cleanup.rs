//! Leaves nothing behind. Temporary paths and child processes are registered here while they
//! exist, and are disposed of when their owners are dropped or when a signal ends the run.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

struct Registry {
    paths: Vec<PathBuf>,
    children: Vec<Pid>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    paths: Vec::new(),
    children: Vec::new(),
});

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Never returns if a signal is ending the run, whose side effects are then no news.
pub(crate) fn yield_to_signal() {
    drop(registry());
}

fn watch_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        let ignored = ignored_signals();
        let fatal = [SIGHUP, SIGINT, SIGTERM, SIGXFSZ].into_iter();
        let fatal = fatal.filter(|signal| ignored >> (signal - 1) & 1 == 0);
        let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal) else {
            return;
        };
        std::thread::spawn(move || {
            // Passing the file size limit makes the write fail, and is reported as such.
            if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
                let registry = registry();
                for &child in &registry.children {
                    _ = kill_process(child, Signal::KILL);
                    _ = waitpid(Some(child), WaitOptions::empty());
                }
                registry.paths.iter().for_each(|path| remove(path));
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

/// A bit for each signal that the caller chose to ignore, as `nohup` does.
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    u64::from_str_radix(mask.unwrap_or("0").trim(), 16).unwrap_or(0)
}

fn remove(path: &Path) {
    _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
}

/// A file or directory that is removed unless it is renamed.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    fn new(create: impl FnOnce(&mut tempfile::Builder) -> io::Result<PathBuf>) -> io::Result<Self> {
        watch_signals();
        let mut registry = registry();
        let path = create(tempfile::Builder::new().prefix(".burgcc-"))?;
        registry.paths.push(path.clone());
        Ok(Temporary(path))
    }

    pub fn directory() -> io::Result<Temporary> {
        Temporary::new(|builder| Ok(builder.tempdir()?.keep()))
    }

    /// An empty file with the usual permissions.
    pub fn file_in(directory: &Path) -> io::Result<Temporary> {
        Temporary::new(|builder| {
            let file = builder.make_in(directory, |path| std::fs::File::create_new(path))?;
            Ok(file.keep()?.1)
        })
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn rename(self, to: &Path) -> io::Result<()> {
        let _no_signal = registry();
        std::fs::rename(&self.0, to)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut registry = registry();
        remove(&self.0);
        registry.paths.retain(|path| *path != self.0);
    }
}

/// A process that is killed unless it is waited for.
pub(crate) struct Child(pub process::Child);

impl Child {
    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        watch_signals();
        let mut registry = registry();
        let child = command.spawn()?;
        registry.children.push(Pid::from_child(&child));
        Ok(Child(child))
    }

    pub fn wait(mut self) -> io::Result<ExitStatus> {
        self.0.wait()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let mut registry = registry();
        _ = self.0.kill();
        _ = self.0.wait();
        let pid = Pid::from_child(&self.0);
        registry.children.retain(|&child| child != pid);
    }
}
