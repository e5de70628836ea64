//! How a target's assembly becomes a running program. A target's crate only describes its tools;
//! the driver finds them, calls them and says how to get those that are missing.

use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, ExitStatus};

use super::Memory;

/// The tools and the C library of a target. Start from [`linux`](Self::linux) or
/// [`bare`](Self::bare) and add what differs.
///
/// ```
/// # use burg_codegen::Toolchain;
/// const TOOLS: Toolchain = Toolchain::linux("mips-linux-gnu", "/lib/ld.so.1")
///     .assembler_flags(&["-mips32r2", "-KPIC"])
///     .emulator("qemu-mips")
///     .install("apt install binutils-mips-linux-gnu libc6-dev-mips-cross qemu-user");
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Toolchain {
    #[doc(hidden)]
    pub system: System,
    #[doc(hidden)]
    pub triple: Option<&'static str>,
    #[doc(hidden)]
    pub assembler_flags: &'static [&'static str],
    #[doc(hidden)]
    pub pic_assembler_flags: &'static [&'static str],
    #[doc(hidden)]
    pub linker_flags: &'static [&'static str],
    #[doc(hidden)]
    pub emulator: Option<&'static str>,
    #[doc(hidden)]
    pub tools: &'static [&'static str],
    #[doc(hidden)]
    pub headers: &'static [&'static str],
    #[doc(hidden)]
    pub hosts: &'static [&'static str],
    #[doc(hidden)]
    pub multiarch: Option<&'static str>,
    #[doc(hidden)]
    pub multilib: &'static str,
    #[doc(hidden)]
    pub install: &'static str,
    #[doc(hidden)]
    pub memory: Option<Memory>,
}

#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum System {
    Linux {
        dynamic_linker: &'static str,
    },
    Bare {
        board: &'static dyn Board,
        startup: &'static str,
    },
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            System::Linux { .. } => "Linux",
            System::Bare { .. } => "Bare",
        })
    }
}

impl Toolchain {
    const fn new(system: System) -> Self {
        Self {
            system,
            triple: None,
            assembler_flags: &[],
            pic_assembler_flags: &[],
            linker_flags: &[],
            emulator: None,
            tools: &[],
            headers: &[],
            hosts: &[],
            multiarch: None,
            multilib: "",
            install: "",
            memory: None,
        }
    }

    /// Linux with glibc and GNU binutils. The tools are `TRIPLE-as` and so on, and the C library
    /// is the host's own or the one under `/usr/TRIPLE`.
    pub const fn linux(triple: &'static str, dynamic_linker: &'static str) -> Self {
        Self::new(System::Linux { dynamic_linker }).binutils(triple)
    }

    /// A machine with no operating system, which gets the compiler's own C library. `startup` is
    /// the assembly that comes first in every program. Without [`binutils`](Self::binutils), each
    /// program is compiled whole and given to [`Board::assemble`].
    ///
    /// The start-up code sets up a stack and calls `__burg_start`. It defines `setjmp`, `longjmp`,
    /// `void __burg_put(int byte)` and `void __burg_exit(int status)`. The label
    /// `__burg_heap_start` must lie after the program. Each of these C names gets the
    /// [`symbol_prefix`](crate::Assembly::symbol_prefix).
    pub const fn bare(board: &'static dyn Board, startup: &'static str) -> Self {
        Self::new(System::Bare { board, startup })
    }

    /// The memory of a bare machine. The driver then places everything, `__burg_heap_start` too.
    /// Without binutils, [`Board::assemble`] must give the bare image of the text.
    pub const fn memory(mut self, memory: Memory) -> Self {
        self.memory = Some(memory);
        self
    }

    /// Assemble and link with `TRIPLE-as`, `TRIPLE-ar` and `TRIPLE-ld`.
    pub const fn binutils(mut self, triple: &'static str) -> Self {
        self.triple = Some(triple);
        self
    }

    /// Flags for every call of the assembler.
    pub const fn assembler_flags(mut self, flags: &'static [&'static str]) -> Self {
        self.assembler_flags = flags;
        self
    }

    /// Flags that the assembler also gets for position-independent code.
    pub const fn pic_assembler_flags(mut self, flags: &'static [&'static str]) -> Self {
        self.pic_assembler_flags = flags;
        self
    }

    /// Flags for every call of the linker.
    pub const fn linker_flags(mut self, flags: &'static [&'static str]) -> Self {
        self.linker_flags = flags;
        self
    }

    /// The program that runs the target's programs: on Linux a user-mode QEMU, and on a bare
    /// machine the simulator that the [`Board`] starts.
    pub const fn emulator(mut self, program: &'static str) -> Self {
        self.emulator = Some(program);
        self
    }

    /// The other programs that the [`Board`] asks [`Host::tool`] for, so that `--list-targets` can
    /// tell which are missing.
    pub const fn tools(mut self, programs: &'static [&'static str]) -> Self {
        self.tools = programs;
        self
    }

    /// Directories where a bare machine's own headers may be installed, such as those that name its
    /// devices. They are searched after the compiler's C library.
    pub const fn headers(mut self, directories: &'static [&'static str]) -> Self {
        self.headers = directories;
        self
    }

    /// The hosts, as [`std::env::consts::ARCH`] names them, that need no emulator and whose own
    /// `as` and `ld` will do. The first is the one on which this target is the default.
    pub const fn hosts(mut self, hosts: &'static [&'static str]) -> Self {
        self.hosts = hosts;
        self
    }

    /// The name of the target's directories in `/usr/include` and `/usr/lib`, if not the triple.
    pub const fn multiarch(mut self, name: &'static str) -> Self {
        self.multiarch = Some(name);
        self
    }

    /// The libraries are the triple's secondary set, in `lib32` for a `suffix` of `32`.
    pub const fn multilib(mut self, suffix: &'static str) -> Self {
        self.multilib = suffix;
        self
    }

    /// The command to suggest when a tool or the C library is missing.
    pub const fn install(mut self, command: &'static str) -> Self {
        self.install = command;
        self
    }
}

/// A bare machine, real or simulated, that programs are built for and run on.
pub trait Board: Sync {
    /// For a target without binutils: turns a whole program's assembly, start-up code first, into
    /// the file that [`run`](Self::run) loads. Unless overridden, that file is the text itself.
    fn assemble(&self, assembly: &str, _host: &dyn Host) -> io::Result<Vec<u8>> {
        Ok(assembly.into())
    }

    /// For such a target with a [`Memory`]: makes that file of the bare `image`, which starts at
    /// the address `origin` and has the start-up code at `entry`. Unless overridden, it is the image.
    fn package(&self, image: Vec<u8>, origin: u64, entry: u64) -> Vec<u8> {
        let _ = (origin, entry);
        image
    }

    /// Runs `program`, which the linker or [`assemble`](Self::assemble) made, and writes what it
    /// prints, and nothing else, to `output`.
    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome>;
}

/// What the driver offers a [`Board`]. A target only calls it.
pub trait Host {
    /// A command for the program of that name, from `PATH` or the compiler's own tool directory.
    /// The error says how to install it.
    fn tool(&self, name: &str) -> io::Result<Command>;

    /// A command for a program that the compiler builds for this machine, once, from C `source`
    /// and the `libraries`. It serves a simulator that comes as a library.
    fn build_tool(&self, name: &str, source: &str, libraries: &[&str]) -> io::Result<Command> {
        let _ = (source, libraries);
        self.tool(name)
    }

    /// Runs a command without input, and lets `read` take all that it prints on either stream.
    /// The process does not outlive the compiler.
    fn execute(
        &self,
        command: Command,
        read: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<ExitStatus>;

    /// Like [`execute`](Self::execute), but the command gets the input of the simulated program.
    fn converse(
        &self,
        command: Command,
        read: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<ExitStatus> {
        self.execute(command, read)
    }

    /// The input of the simulated program, for a board that has to pass it on in some other form.
    fn input(&self) -> Box<dyn Read + Send> {
        Box::new(io::empty())
    }

    /// Runs a command quietly. If it fails, the error holds what it printed.
    fn complete(&self, command: Command) -> io::Result<()> {
        let (name, mut text) = (command.get_program().to_owned(), Vec::new());
        let status = self.execute(command, &mut |pipe| pipe.read_to_end(&mut text).map(drop))?;
        let (name, text) = (name.display(), String::from_utf8_lossy(&text));
        match status.success() {
            true => Ok(()),
            false => Err(io::Error::other(format!(
                "'{name}' failed ({status})\n{}",
                text.trim_end()
            ))),
        }
    }

    /// A directory for scratch files, which the driver removes.
    fn scratch(&self) -> io::Result<&Path>;
}

/// How a program on a [`Board`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its exit status, or a description of the fault that stopped it.
    pub status: Result<u8, String>,
    /// How many instructions it executed, if they were counted.
    pub instructions: Option<u64>,
    /// How many clock cycles it took, if they were counted.
    pub cycles: Option<u64>,
}

impl Outcome {
    /// The program exited.
    pub fn exit(status: u8) -> Self {
        Self {
            status: Ok(status),
            instructions: None,
            cycles: None,
        }
    }

    /// The machine stopped the program.
    pub fn fault(description: impl Into<String>) -> Self {
        Self {
            status: Err(description.into()),
            instructions: None,
            cycles: None,
        }
    }

    /// Adds the count of instructions, which `--stats` prints.
    #[must_use]
    pub fn after(mut self, instructions: u64) -> Self {
        self.instructions = Some(instructions);
        self
    }

    /// Adds the count of clock cycles, which `--stats` prints.
    #[must_use]
    pub fn in_cycles(mut self, cycles: u64) -> Self {
        self.cycles = Some(cycles);
        self
    }
}
