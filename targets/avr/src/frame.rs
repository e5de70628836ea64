//! Frames: registers are pushed, and Y points at the rest, since the stack pointer is only a port.

use burg_codegen::ir::Type;
use burg_codegen::{Frame, FrameWriter, Interrupts, Link, Reg, Stack};

use crate::machine::{R28, R28_R29 as Y, R29, R30, SP};

/// An interrupt may come within a multiplication, when `r1` is not zero.
pub(crate) const INTERRUPTS: Interrupts = Interrupts::new(
    "push r1; push r0; in r0,__SREG__; push r0; clr r1",
    "pop r0; out __SREG__,r0; pop r0; pop r1; reti",
)
.overhead(3)
.unmask("sei")
.pushes(&[(&[], "push {}", "pop {}")])
.masks("in %0,__SREG__; cli", "out __SREG__,%0", Type::I8);

/// Where flash is larger than Z reaches, code that changes Z may also change its third byte.
#[rustfmt::skip]
pub(crate) const FAR_INTERRUPTS: Interrupts = INTERRUPTS.overhead(4).pushes(&[
    (&[R30], "in r0,0x3b; push r0; push r30", "pop r30; pop r0; out 0x3b,r0"),
    (&[],    "push {}",                       "pop {}"),
]);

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
