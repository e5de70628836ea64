//! What a port may do without, and how to find out whether it does: the compiler refuses a small
//! program that needs it.

use std::fs;

use crate::{Process, Result};

/// Something that a test may need.
pub(crate) struct Ability {
    pub name: &'static str,
    flags: &'static str,
    source: &'static str,
    /// What the output holds, where a lack is no error.
    sign: &'static str,
}

const PLAIN: &str = "int f(void) { return 0; }";

pub(crate) const ABILITIES: [Ability; 9] = [
    Ability {
        name: "atomics",
        flags: "",
        source: "_Atomic int n; int main(void) { __sync_synchronize(); return n++; }",
        sign: "",
    },
    Ability {
        name: "computed-goto",
        flags: "-S",
        source: "int f(int n) { void *p = n ? &&a : &&b; goto *p; a: return 1; b: return 2; }",
        sign: "",
    },
    Ability {
        name: "dwarf",
        flags: "-S -g",
        source: PLAIN,
        sign: ".debug_info",
    },
    Ability {
        name: "exceptions",
        flags: "-S -fexceptions",
        source: "void g(int *); void f(void) { int n __attribute__((cleanup(g))); g(&n); }",
        sign: "_Unwind_Resume",
    },
    Ability {
        name: "input",
        flags: "-nodefaultlibs",
        source: "int __burg_get(void); void __burg_start(void) { __burg_get(); }",
        sign: "",
    },
    Ability {
        name: "objects",
        flags: "-c",
        source: PLAIN,
        sign: "",
    },
    Ability {
        name: "pic",
        flags: "-S -fPIC",
        source: "extern int far; static int near; int f(void) { return far + near++; }",
        sign: "",
    },
    Ability {
        name: "profiling",
        flags: "-S -pg",
        source: PLAIN,
        sign: "",
    },
    Ability {
        name: "tls",
        flags: "-S",
        source: "extern _Thread_local int far; _Thread_local int near; int f(void) { return far + near; }",
        sign: "",
    },
];

impl Ability {
    /// Whether that call of the compiler has it.
    pub fn probe(&self, burgcc: Process) -> Result<bool> {
        let output = build(burgcc.args(self.flags.split_whitespace()), self.source)?;
        Ok(output.is_some_and(|output| String::from_utf8_lossy(&output).contains(self.sign)))
    }
}

/// Whether a program can have so many kilobytes of variables.
pub(crate) fn has_memory(burgcc: Process, kilobytes: u128) -> Result<bool> {
    let source =
        format!("volatile char all[{kilobytes}][1024]; int main(void) {{ return **all; }}");
    Ok(build(burgcc, &source)?.is_some())
}

/// The compiler's output, unless it refuses the source.
fn build(burgcc: Process, text: &str) -> Result<Option<Vec<u8>>> {
    let folder = tempfile::tempdir()?;
    let [source, output] = ["probe.c", "probe"].map(|name| folder.path().join(name));
    fs::write(&source, text)?;
    let outcome = burgcc.arg(source).arg("-o").arg(&output).run()?;
    if outcome.status.code() == Some(1) {
        return Ok(None);
    }
    outcome.success()?;
    Ok(Some(fs::read(output)?))
}
