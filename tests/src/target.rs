//! What a target can do, judged from its predefined macros, and the GCC that serves as its
//! reference. A test says what it needs, so a new target runs every test that fits it.

use std::collections::HashMap;
use std::path::Path;

use crate::{Process, Result};

/// For each Linux target: its GCC, with flags, and the emulator of what that builds.
const REFERENCES: &[(&str, &[&str], Option<&str>)] = &[
    ("x86_64", &["gcc"], None),
    (
        "i386",
        &["i686-linux-gnu-gcc", "-static", "-msse2", "-mfpmath=sse"],
        Some("qemu-i386"),
    ),
    (
        "mips",
        &["mips-linux-gnu-gcc", "-static"],
        Some("qemu-mips"),
    ),
    (
        "mipsel",
        &["mipsel-linux-gnu-gcc", "-static"],
        Some("qemu-mipsel"),
    ),
    (
        "sparc",
        &["sparc64-linux-gnu-gcc", "-m32", "-static"],
        Some("qemu-sparc32plus"),
    ),
    (
        "riscv64",
        &["riscv64-linux-gnu-gcc", "-static"],
        Some("qemu-riscv64"),
    ),
];

/// One of the compiler's targets.
#[derive(Clone, Debug)]
pub struct Target {
    name: String,
    command: Process,
    macros: HashMap<String, String>,
}

impl Target {
    pub(crate) fn probe(name: &str, command: Process) -> Result<Self> {
        let empty = tempfile::Builder::new().suffix(".c").tempfile()?;
        let listing = command.clone().args(["-dM", "-E"]).arg(empty.path());
        let macros = listing
            .output()?
            .lines()
            .filter_map(|line| line.strip_prefix("#define ")?.split_once(' '))
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect();
        let name = name.to_owned();
        Ok(Self {
            name,
            command,
            macros,
        })
    }

    /// Its name on the command line.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A call of the compiler for this target.
    pub fn burgcc(&self) -> Process {
        self.command.clone()
    }

    /// Whether its programs run under Linux, with the system's C library.
    pub fn is_linux(&self) -> bool {
        self.macros.contains_key("__linux__")
    }

    /// Whether it has all that a list such as `ieee int32 memory(200k)` asks for.
    pub fn has(&self, needs: &str) -> Result<bool> {
        let mut has_all = true;
        for need in needs.split_whitespace() {
            has_all &= self.has_one(need)?;
        }
        Ok(has_all)
    }

    fn has_one(&self, need: &str) -> Result<bool> {
        Ok(match need {
            "byte8" => self.number("__CHAR_BIT__")? == 8,
            "ieee" => self.number("__DBL_HAS_INFINITY__")? == 1,
            "int32" => self.bits("__SIZEOF_INT__")? >= 32,
            "int128" => self.macros.contains_key("__SIZEOF_INT128__"),
            "linux" => self.is_linux(),
            // QEMU does not show a debugger the registers in SPARC's outer windows.
            "gdb" => self.is_linux() && self.name != "sparc",
            // Nor does it restore SPARC's state after a signal: GCC's programs fail under them too.
            "signals" => self.is_linux() && self.name != "sparc",
            "misaligned" => matches!(self.name.as_str(), "x86_64" | "i386"),
            "bare" => !self.is_linux(),
            _ => {
                let size = need.strip_prefix("memory(");
                let size = size.and_then(|rest| rest.strip_suffix("k)"));
                let kilobytes: u128 = size.ok_or(format!("unknown need `{need}`"))?.parse()?;
                kilobytes << 10 <= 1 << self.bits("__SIZEOF_POINTER__")?
            }
        })
    }

    fn number(&self, name: &str) -> Result<u32> {
        let value = self.macros.get(name);
        let missing = || format!("{} does not predefine {name}", self.name);
        Ok(value.ok_or_else(missing)?.parse()?)
    }

    fn bits(&self, size_macro: &str) -> Result<u32> {
        Ok(self.number(size_macro)? * self.number("__CHAR_BIT__")?)
    }

    fn reference(&self) -> Result<(&'static [&'static str], Option<&'static str>)> {
        let row = REFERENCES.iter().find(|(name, ..)| *name == self.name);
        let missing = || format!("tests/src/target.rs names no GCC for {}", self.name);
        let &(_, gcc, emulator) = row.ok_or_else(missing)?;
        Ok((gcc, emulator))
    }

    /// A call of the GCC for this Linux target.
    pub fn gcc(&self) -> Result<Process> {
        let (gcc, _) = self.reference()?;
        Ok(Process::new(gcc[0]).args(&gcc[1..]))
    }

    /// A call of an executable for this Linux target that [`gcc`](Self::gcc) has linked.
    pub fn execute(&self, program: &Path) -> Result<Process> {
        Ok(match self.reference()? {
            (_, Some(emulator)) => Process::new(emulator).arg(program),
            (_, None) => Process::new(program),
        })
    }
}
