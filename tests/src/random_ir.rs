//! Differential testing on random IR: a program, compiled and run, must print the checksum and
//! return the status that the interpreter finds.

use std::fs;
use std::path::Path;

use burg_ir::{DataLayout, Interpreter, Module};
use burg_random::{Options, program_with};

use crate::{Result, Target};

/// Makes and checks programs for one target.
pub struct RandomIr<'a> {
    target: &'a Target,
    layout: DataLayout,
}

impl<'a> RandomIr<'a> {
    /// Learns the target's layout from the IR of an empty file.
    pub fn new(target: &'a Target) -> Result<Self> {
        let empty = tempfile::Builder::new().suffix(".c").tempfile()?;
        let emit = target.burgcc().args(["-w", "--emit=ir", "-o", "-"]);
        let layout = Module::parse(emit.arg(empty.path()).output()?)?.layout;
        Ok(Self { target, layout })
    }

    /// Half of the seeds give small programs, so that a fault in a range of seeds usually comes
    /// with a short example. A 16-bit machine has no room for the others.
    fn program(&self, seed: u64) -> Module {
        let mut options = Options::new(&self.layout);
        let limits = match seed % 4 {
            0 => (1, 2, 2, 1),
            1 => (2, 6, 4, 2),
            _ if self.layout.pointer.bits() <= 16 => (2, 8, 10, 2),
            _ => return program_with(&self.layout, seed, &options),
        };
        (
            options.functions,
            options.statements,
            options.variables,
            options.depth,
        ) = limits;
        program_with(&self.layout, seed, &options)
    }

    /// Writes the seed's program to `file`, and runs it at each level with the verifiers on.
    pub fn try_seed(&self, seed: u64, levels: &[&str], file: &Path) -> Result {
        let program = self.program(seed);
        fs::write(file, program.to_string())?;
        let mut output = Vec::new();
        let mut interpreter = Interpreter::new(&program)?;
        interpreter.set_output(&mut output);
        let status = interpreter.run_main(&["random"])?;
        drop(interpreter);
        let output = String::from_utf8(output)?;

        for level in levels {
            let run = self.target.burgcc().args([level, "--verify", "--run"]);
            let outcome = run.arg(file).run()?;
            if outcome.stdout != output || outcome.status.code() != Some(status) {
                return Err(
                    format!("expected {output:?} and status {status}, found {outcome}").into(),
                );
            }
        }
        Ok(())
    }
}
