//! What a target can do, judged from its predefined macros and from what the compiler accepts for
//! it. A test says what it needs, so a new target runs every test that fits it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Mutex, OnceLock};

use crate::ability::{self, ABILITIES};
use crate::{Process, Reference, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Port,
    BuiltIn,
    /// A built-in target with a flag that changes its instructions.
    Form,
}

/// One of the compiler's targets.
#[derive(Debug)]
pub struct Target {
    name: String,
    origin: Origin,
    command: Process,
    macros: HashMap<String, String>,
    abilities: [OnceLock<bool>; ABILITIES.len()],
    /// Whether a program can have so many kilobytes of variables.
    memory: Mutex<HashMap<u128, bool>>,
    reference: OnceLock<Reference>,
}

impl Target {
    pub(crate) fn probe(name: &str, origin: Origin, command: Process) -> Result<Self> {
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
            origin,
            command,
            macros,
            abilities: Default::default(),
            memory: Mutex::default(),
            reference: OnceLock::new(),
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
        self.defines("__linux__")
    }

    /// Whether it is another form of a target, which differs only in its code.
    pub fn is_form(&self) -> bool {
        self.origin == Origin::Form
    }

    /// Whether its pointers have only 16 bits.
    pub(crate) fn is_small(&self) -> Result<bool> {
        Ok(self.bits("__SIZEOF_POINTER__")? <= 16)
    }

    /// Whether it predefines the macro.
    pub(crate) fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// Whether it has all that a list such as `ieee int32 memory(200k)` asks for.
    pub fn has(&self, needs: &str) -> Result<bool> {
        for need in needs.split_whitespace() {
            if !self.has_one(need)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn has_one(&self, need: &str) -> Result<bool> {
        // The runtime has a bare machine's atomics, and asking would wait for it to be built.
        if need == "atomics" && !self.is_linux() {
            return Ok(true);
        }
        if let Some(index) = ABILITIES.iter().position(|ability| ability.name == need) {
            let probe = || ABILITIES[index].probe(self.burgcc());
            return once(&self.abilities[index], probe).copied();
        }
        Ok(match need {
            "built-in" => self.origin == Origin::BuiltIn,
            "byte8" => self.number("__CHAR_BIT__")? == 8,
            "ieee" => self.number("__DBL_HAS_INFINITY__")? == 1,
            "int32" => self.bits("__SIZEOF_INT__")? >= 32,
            "int128" => self.defines("__SIZEOF_INT128__"),
            "double64" => self.bits("__SIZEOF_DOUBLE__")? >= 64,
            "flash" => self.defines("__FLASH"),
            "linux" => self.is_linux(),
            "gcc" => self.is_linux() || Reference::stated_gcc(self.own_name()).is_some(),
            // QEMU does not show a debugger the registers in SPARC's outer windows.
            "gdb" => self.has("linux dwarf")? && !self.defines("__sparc__"),
            // Nor does it restore SPARC's state after a signal: GCC's programs fail under them too.
            "signals" => self.is_linux() && !self.defines("__sparc__"),
            // It keeps no exception flags for the 68881.
            "float-flags" => self.is_linux() && !self.defines("__m68k__"),
            "misaligned" => self.defines("__x86_64__") || self.defines("__i386__"),
            "bare" => !self.is_linux(),
            _ => {
                let size = need.strip_prefix("memory(");
                let size = size.and_then(|rest| rest.strip_suffix("k)"));
                let kilobytes: u128 = size.ok_or(format!("unknown need `{need}`"))?.parse()?;
                kilobytes << 10 <= 1 << self.bits("__SIZEOF_POINTER__")?
                    && (self.is_linux() || self.has_memory(kilobytes)?)
            }
        })
    }

    fn has_memory(&self, kilobytes: u128) -> Result<bool> {
        let mut known = self.memory.lock().map_err(|_| "another probe panicked")?;
        if let Some(&answer) = known.get(&kilobytes) {
            return Ok(answer);
        }
        let answer = ability::has_memory(self.burgcc(), kilobytes)?;
        known.insert(kilobytes, answer);
        Ok(answer)
    }

    /// Its name, unless it is a port's.
    fn own_name(&self) -> Option<&str> {
        (self.origin != Origin::Port).then_some(&self.name)
    }

    fn number(&self, name: &str) -> Result<u32> {
        let value = self.macros.get(name);
        let missing = || format!("{} does not predefine {name}", self.name);
        Ok(value.ok_or_else(missing)?.parse()?)
    }

    fn bits(&self, size_macro: &str) -> Result<u32> {
        Ok(self.number(size_macro)? * self.number("__CHAR_BIT__")?)
    }

    /// Its GCC and its emulator.
    pub fn reference(&self) -> Result<&Reference> {
        once(&self.reference, || {
            Reference::ask(&self.command, self.own_name())
        })
    }

    /// A call of its GCC, with GCC's own defaults.
    pub(crate) fn plain_gcc(&self) -> Result<Process> {
        let words = &self.reference()?.gcc;
        Ok(Process::new(&words[0]).args(&words[1..]))
    }

    /// The libraries that a bare machine's GCC calls unasked. On Linux, burgcc finds them by itself.
    pub(crate) fn gcc_libraries(&self) -> Result<Vec<String>> {
        if self.is_linux() || self.origin == Origin::Port {
            return Ok(Vec::new());
        }
        // avr-gcc leaves its floats to the C library.
        let floats = self.defines("__AVR__").then_some("libm.a");
        let find = |name| {
            let gcc = self.plain_gcc()?.arg(format!("-print-file-name={name}"));
            Ok(gcc.output()?.trim().to_owned())
        };
        ["libgcc.a"].into_iter().chain(floats).map(find).collect()
    }

    /// A call of its GCC, for a program that runs here and rounds each result to its type.
    pub fn gcc(&self) -> Result<Process> {
        let gcc = self.plain_gcc()?;
        let gcc = gcc.args(self.reference()?.is_cross.then_some("-static"));
        Ok(if self.defines("__i386__") {
            gcc.args(["-msse2", "-mfpmath=sse"])
        } else {
            gcc.args(self.defines("__m68k__").then_some("-m68040"))
        })
    }

    /// A call of an executable for this Linux target that [`gcc`](Self::gcc) has linked.
    pub fn execute(&self, program: &Path) -> Result<Process> {
        Ok(match &self.reference()?.emulator {
            Some(emulator) => Process::new(emulator).arg(program),
            None => Process::new(program),
        })
    }
}

/// What `cell` holds, which `find` gives the first time.
fn once<T>(cell: &OnceLock<T>, find: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(known) => Ok(known),
        None => find().map(|found| cell.get_or_init(|| found)),
    }
}
