//! How cautiously a function is compiled.
//!
//! The first try takes the cheapest cover of each tree and gives the allocator every register, which
//! suits a regular machine. Where that runs short of registers, the step that notices says what to
//! do differently, and the function is compiled again. Each try withholds more, so they end.

use burg_expand::{Key, Plan};
use burg_ir::{Effect, Op};

use crate::model::{Machine, RegSet};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Care {
    /// Selection takes only covers that can be allocated, the frame is made on entry, and no call
    /// takes the place of a return.
    pub(crate) is_careful: bool,
    /// The frame pointer and the offset table's, if the function has them.
    pub(crate) frame: RegSet,
    /// The units that are kept free for jumps and for the addresses of distant slots.
    pub(crate) spare: RegSet,
    /// Something has turned out to lie in the frame.
    pub(crate) has_frame: bool,
    /// How many slots are kept for registers that step aside for a copy.
    pub(crate) parking: u8,
    /// The operators on integers to expand, although the description covers them.
    pub(crate) avoided: Operators,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Operators(u128);

const _: () = assert!(Op::ALL.len() <= 128);

impl Operators {
    /// With one more, if the machine's other instructions can do all that it does.
    pub fn with(self, op: Op, machine: &Machine) -> Self {
        let is_replaceable = op == Op::JumpTable
            || !op.is_machine_only()
                && !op.accesses_memory()
                && matches!(op.effect(), Effect::Pure | Effect::Faults);
        let more = Self(self.0 | u128::from(is_replaceable) << op as u32);
        more.plan_without(machine).map_or(self, |_| more)
    }

    /// How the machine does without them, if there are any and it can.
    pub fn plan_without(self, machine: &Machine) -> Option<Plan<'static>> {
        let plan = &machine.tables.plan;
        let solve = || Plan::solve(plan.facts(), &|key| plan.covers(key) && !self.has(key));
        (self.0 != 0).then(solve)?.ok()
    }

    pub fn has(self, key: Key) -> bool {
        self.0 >> key.op as u32 & 1 != 0 && !key.ty.is_float() && !key.from.is_float()
    }
}
