//! Pushes arguments for a convention that keeps room for them in the frame. The stack pointer
//! first rises over that room, so the pushes leave it where it was, and as well aligned.

use burg_ir::Op;

use super::writer::Writer;
use crate::code::mir::{Inst, Kind};
use crate::model::tables::Pattern;

/// Raises the stack pointer if the first of these instructions is a call's first push.
pub(super) fn make_room(out: &mut Writer, insts: &[Inst]) {
    let unit = out.unit;
    if !unit.options.for_size || out.pushed != 0 || unit.target.convention().rules().pushes {
        return;
    }
    let root = |inst: &Inst| match inst.kind {
        Kind::Decl(id) => unit.machine.pattern(id).first().copied(),
        _ => None,
    };
    let pushed = |inst: &Inst| match root(inst)? {
        Pattern::Op(Op::Push, _, ty) => Some(unit.module.layout.width_of(ty)),
        _ => None,
    };
    if pushed(&insts[0]).is_some() {
        let is_call = |inst| matches!(root(inst), Some(Pattern::Op(Op::Call, ..)));
        let before_call = insts.iter().take_while(|&inst| !is_call(inst));
        out.set_loc(insts[0].loc);
        out.raise_stack(before_call.filter_map(pushed).sum());
    }
}
