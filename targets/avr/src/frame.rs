//! Frames: registers are pushed, and Y points at the rest, since the stack pointer is only a port.

use burg_codegen::{Frame, FrameWriter, Link, Reg, Stack};

use crate::machine::{R28, R28_R29 as Y, R29, SP};

pub(crate) struct Pushing;

/// Up to so many bytes, pushing and popping is shorter than writing the stack pointer.
const FEW: i64 = 6;

fn saved_bytes(out: &FrameWriter) -> Vec<Reg> {
    let bytes = |register| {
        if register == Y {
            vec![R28, R29]
        } else {
            vec![register]
        }
    };
    out.saved().into_iter().flat_map(bytes).collect()
}

impl Frame for Pushing {
    fn stack(&self) -> Stack {
        Stack::new(SP, Y, Link::Pushed)
            .points_at_free_byte()
            .return_address_high_first()
            .only_through_frame_pointer()
            .reach(62)
            .movable()
    }

    fn prologue(&self, out: &mut FrameWriter) {
        for register in saved_bytes(out) {
            out.text(format_args!("push {}", out.spelling(register)));
        }
        let room = out.below_saved() as i64;
        if room <= FEW {
            out.text("rcall .;".repeat(room as usize / 2) + &"push r1;".repeat(room as usize % 2));
        }
        if out.uses_frame_pointer() {
            out.add(Y, SP, 0);
        }
        if room > FEW {
            out.add(Y, Y, -room);
            out.add(SP, Y, 0);
        }
    }

    fn epilogue(&self, out: &mut FrameWriter) {
        let room = out.below_saved() as i64;
        if room > FEW || out.is_dynamic() {
            out.add(Y, Y, room);
            out.add(SP, Y, 0);
        } else {
            out.text("pop r0;".repeat(room as usize));
        }
        for register in saved_bytes(out).into_iter().rev() {
            out.text(format_args!("pop {}", out.spelling(register)));
        }
    }
}
