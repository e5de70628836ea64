//! Frames, which `save` makes together with a register window. A leaf procedure that can work in
//! its caller's out registers has neither.

use burg_codegen::{Dwarf, Frame, FrameWriter, Link, RegSet, Stack};

use crate::abi::{INS, OUTS};
use crate::machine::{FP, G1, G2, G3, G4, I0, I7, L7, O7, SP};

/// Where a window is written when the processor runs out of them.
const WINDOW: u64 = 64;
/// That, and the words that every caller leaves for its callee.
const SMALLEST: u64 = 96;
const REACH: u64 = 4095;

pub(crate) const DWARF: Dwarf = Dwarf::new(&[(SP, 14), (O7, 15), (FP, 30), (I7, 31)])
    .thread_offset(".uaword %r_tls_dtpoff32(", ")")
    .exception_register(I0);

pub(crate) struct Windows;

fn needs_window(out: &FrameWriter) -> bool {
    let of_a_leaf = RegSet::of(INS) | RegSet::of(&[G2, G3, G4]);
    !out.is_leaf() || !(out.written() - of_a_leaf).is_empty()
}

impl Frame for Windows {
    fn stack(&self) -> Stack {
        Stack::new(SP, FP, Link::Register(I7))
            .hardware_saves()
            .always_frame_pointer()
            .linkage(WINDOW)
            .temporary(G1)
            .reach(REACH)
            .got_pointer(L7)
    }

    fn prologue(&self, out: &mut FrameWriter) {
        if !needs_window(out) {
            let pairs = INS.iter().zip(OUTS).chain([(&FP, &SP), (&I7, &O7)]);
            return pairs.for_each(|(&inner, &outer)| out.rename(inner, outer));
        }
        match out.size().max(SMALLEST) {
            size @ ..=REACH => out.text(format_args!("save %sp,-{size},%sp")),
            size => out.text(format_args!("set {size},%g1; neg %g1; save %sp,%g1,%sp")),
        }
        out.opened_window(O7);
        if out.uses_got() {
            out.text("call .+8; sethi %pc22(_GLOBAL_OFFSET_TABLE_+4),%l7");
            out.text("add %l7,%pc10(_GLOBAL_OFFSET_TABLE_+8),%l7; add %l7,%o7,%l7");
        }
        if out.is_dynamic() {
            // `longjmp` may load the window from here, after it has been flushed elsewhere.
            out.text("std %fp,[%sp+56]; st %l7,[%sp+28]");
        }
    }

    fn leave(&self, out: &mut FrameWriter) {
        match (needs_window(out), out.note()) {
            (false, _) => out.declared_return(),
            (true, 0) => out.text("ret; restore"),
            (true, _) => out.text("jmp %i7+12; restore"),
        }
    }
}
