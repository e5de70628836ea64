//! Tells a panic in a target's own code from one in ours.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::Machine;
use super::operand::DeclId;

/// What a panic carries once it is known to be the target's: where it was, and what it said.
pub(crate) struct PortPanic(pub String);

/// The code of a target that is being run.
#[derive(Clone, Copy)]
pub(crate) enum Culprit {
    Expression(&'static Machine, DeclId),
    Part(&'static str),
}

#[inline]
pub(crate) fn run<T>(culprit: Culprit, work: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| blame(culprit, panic))
}

#[cold]
fn blame(culprit: Culprit, panic: Box<dyn Any + Send>) -> ! {
    if panic.is::<PortPanic>() {
        resume_unwind(panic);
    }
    let culprit = match culprit {
        Culprit::Expression(machine, id) => format!("an expression of {}", machine.cite(id)),
        Culprit::Part(part) => format!("its `{part}`"),
    };
    let message = format!("{culprit} panics: {}", message(&*panic));
    resume_unwind(Box::new(PortPanic(message)))
}

/// What a panic said.
pub(crate) fn message(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied())
        .unwrap_or_default()
}
