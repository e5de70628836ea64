//! Frames: `movem` and `fmovem` push the registers, and `%a6`, where a function needs a frame
//! pointer, points at its own saved value.

use burg_codegen::{Dwarf, Frame, FrameWriter, Link, Reg, Stack};

use crate::machine::*;

#[rustfmt::skip]
pub(crate) const DWARF: Dwarf = Dwarf::new(&[
    (D2, 2), (D3, 3), (D4, 4), (D5, 5), (D6, 6), (D7, 7),
    (A2, 10), (A3, 11), (A4, 12), (A5, 13), (A6, 14), (SP, 15),
    (FP2, 18), (FP3, 19), (FP4, 20), (FP5, 21), (FP6, 22), (FP7, 23),
])
.thread_offset(".long ", "@TLSLDO+0x8000")
.exception_register(D0)
.steps_by_frame_pointer();

/// The registers that one instruction saves, by ascending address.
const WORDS: &[Reg] = &[D2, D3, D4, D5, D6, D7, A2, A3, A4, A5, A6];
const FLOATS: &[Reg] = &[FP2, FP3, FP4, FP5, FP6, FP7];

pub(crate) struct Movem;

/// Those of a group that are saved besides the frame pointer, with the instruction that moves them
/// and its list.
fn saves(out: &FrameWriter, group: &[Reg]) -> Option<(Vec<Reg>, &'static str, String)> {
    let mut saved = out.saved();
    saved.retain(|&it| it != A6 || !out.uses_frame_pointer());
    let registers = Vec::from_iter(group.iter().copied().filter(|it| saved.contains(it)));
    let instruction = match registers.len() {
        0 => return None,
        _ if group == FLOATS => "fmovem.x",
        1 => "move.l",
        _ => "movem.l",
    };
    let list = Vec::from_iter(registers.iter().map(|&it| out.spelling(it))).join("/");
    Some((registers, instruction, list))
}

impl Frame for Movem {
    fn stack(&self) -> Stack {
        Stack::new(SP, A6, Link::Pushed)
            .frame_pointer_offset(4)
            .movable()
    }

    fn prologue(&self, out: &mut FrameWriter) {
        if out.uses_frame_pointer() {
            // gdb knows a frame pointer by these two instructions.
            out.text("pea (%a6)");
            out.pushed(A6);
            out.add(A6, SP, 0);
        }
        for group in [WORDS, FLOATS] {
            if let Some((registers, instruction, list)) = saves(out, group) {
                out.text(format_args!("{instruction} {list},-(%sp)"));
                registers.into_iter().rev().for_each(|it| out.pushed(it));
            }
        }
        out.add(SP, SP, -(out.below_saved() as i64));
    }

    fn epilogue(&self, out: &mut FrameWriter) {
        let below = out.below_saved() as i64;
        match out.is_dynamic() {
            true => out.add(SP, A6, 4 + below - out.size() as i64),
            false => out.add(SP, SP, below),
        }
        for group in [FLOATS, WORDS] {
            if let Some((registers, instruction, list)) = saves(out, group) {
                out.text(format_args!("{instruction} (%sp)+,{list}"));
                registers.into_iter().for_each(|it| out.popped(it));
            }
        }
        if out.uses_frame_pointer() {
            out.text("unlk %a6");
            out.popped(A6);
        }
    }
}
