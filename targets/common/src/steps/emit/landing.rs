//! The table that tells `__gcc_personality_v0` where the calls of a function land when they are
//! unwound.
//!
//! A stretch of the table opens at a call. It closes where the frame is taken down, and before the
//! call that resumes.

use std::fmt::Write;

use super::File;
use super::sections::{self, Section};
use crate::code::lowered::Mark;
use crate::model::Dwarf;

/// How the tables spell a pointer: whole, or in 4 bytes from where it stands; and perhaps by way of
/// a word that holds it.
const ABSOLUTE: u8 = 0x00;
const RELATIVE: u8 = 0x1b;
const INDIRECT: u8 = 0x80;
const OMITTED: u8 = 0xff;
const FOUR_BYTES: u8 = 0x03;
/// A start, a length, a landing pad, and a byte that says that there is nothing to catch.
const ENTRY_SIZE: usize = 13;

pub(super) struct CallSites<'a> {
    prefix: &'a str,
    /// How many labels have opened or closed a stretch.
    borders: usize,
    /// The last mark, until a call has passed a `Resume`.
    mark: Option<Mark>,
}

impl<'a> CallSites<'a> {
    /// Where the function's unwind information begins.
    pub fn begin(dwarf: Dwarf, prefix: &'a str, out: &mut String) -> Self {
        let form = if dwarf.is_absolute {
            ABSOLUTE
        } else {
            RELATIVE
        };
        _ = writeln!(out, "{prefix}origin:");
        _ = writeln!(
            out,
            "\t.cfi_personality {:#x},{prefix}personality",
            form | INDIRECT
        );
        _ = writeln!(out, "\t.cfi_lsda {form:#x},{prefix}sites");
        Self {
            prefix,
            borders: 0,
            mark: None,
        }
    }

    fn set_open(&mut self, is_open: bool, out: &mut String) {
        if is_open == self.borders.is_multiple_of(2) {
            _ = writeln!(out, "{}site{}:", self.prefix, self.borders);
            self.borders += 1;
        }
    }

    pub fn mark(&mut self, mark: Mark, out: &mut String) {
        self.mark = Some(mark);
        match mark {
            Mark::Landing => _ = writeln!(out, "{}landing:", self.prefix),
            Mark::Resume => self.close(out),
        }
    }

    pub fn before_call(&mut self, out: &mut String) {
        match self.mark {
            Some(Mark::Landing) => self.set_open(true, out),
            Some(Mark::Resume) => self.mark = Some(Mark::Landing),
            None => {}
        }
    }

    pub fn close(&mut self, out: &mut String) {
        self.set_open(false, out);
    }

    /// After the function.
    pub fn write(&self, unit: &File, function: burg_ir::Symbol, out: &mut String) {
        let (prefix, layout) = (self.prefix, &unit.module.layout);
        let align = layout.align_of(layout.pointer);
        sections::attach(unit, function, Section::constant(unit, true), align, out);
        _ = writeln!(out, "{prefix}personality:");
        unit.assembly.begin_integers(layout.pointer, out);
        out.push_str("__gcc_personality_v0\n");

        sections::attach(unit, function, Section::Constant, 1, out);
        _ = writeln!(
            out,
            "{prefix}sites:\n\t.byte {OMITTED},{OMITTED},{FOUR_BYTES}"
        );
        _ = writeln!(out, "\t.uleb128 {}", self.borders / 2 * ENTRY_SIZE);
        for start in (0..self.borders).step_by(2) {
            let [start, end] = [start, start + 1].map(|number| format!("{prefix}site{number}"));
            _ = writeln!(
                out,
                "\t.4byte {start}-{prefix}origin,{end}-{start},{prefix}landing-{prefix}origin\n\t.byte 0"
            );
        }
    }
}
