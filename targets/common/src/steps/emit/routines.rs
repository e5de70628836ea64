//! Adds to a file those of the target's own routines that its code names.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::code::Unit;
use crate::model::Assembly;

/// Which of [`Assembly::routines`] are named so far, by any thread.
pub(super) struct Routines(Vec<AtomicBool>);

impl Routines {
    pub fn new(assembly: &Assembly) -> Self {
        Self(assembly.routines.iter().map(|_| false.into()).collect())
    }

    /// Notes those that some code names.
    pub fn note(&self, assembly: &Assembly, code: &str) {
        for ((name, _), is_named) in assembly.routines.iter().zip(&self.0) {
            if code.contains(name) {
                is_named.store(true, Ordering::Relaxed);
            }
        }
    }

    /// In ELF each has a group of its own, so that the linker keeps one copy.
    pub fn write(&self, unit: &Unit, out: &mut String) {
        let assembly = &unit.assembly;
        let is_wanted = |line: &&str| unit.dwarf.is_some() || !line.contains(".cfi_");
        for (&(name, lines), is_named) in assembly.routines.iter().zip(&self.0) {
            if !is_named.load(Ordering::Relaxed) {
                continue;
            }
            self.note(assembly, lines);
            if assembly.is_elf() {
                _ = writeln!(
                    out,
                    "\t.section .text.{name},\"axG\",%progbits,{name},comdat"
                );
                _ = writeln!(out, "\t.weak {name}\n\t.hidden {name}");
                _ = writeln!(out, "\t.type {name},%function");
            }
            assembly.write_align(assembly.function_align, out);
            out.extend([name, ":\n"]);
            out.extend(lines.split_inclusive('\n').filter(is_wanted));
            if assembly.is_elf() {
                _ = writeln!(out, "\t.size {name},.-{name}");
            }
        }
    }
}
