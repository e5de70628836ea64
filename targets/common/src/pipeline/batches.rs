//! Shares a module's functions out among threads, and writes their text in the module's order.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use burg_ir::{Function, Linkage};

use crate::code::{Care, Error};
use crate::model::blame::{self, PortPanic};
use crate::steps::emit::File;

/// About how many values a thread takes at a time.
const BATCH: usize = 8_000;
/// What an empty function costs, counted in values.
const OVERHEAD: usize = 20;

/// Appends the text of one function.
pub(crate) type Route<'a> =
    &'a (dyn Fn(&File, &Function, &Progress, &mut String) -> Result<(), Error> + Sync);

/// One try at a function.
pub(crate) struct Progress {
    pub care: Care,
    /// The name of the step that is running.
    step: Cell<&'static str>,
}

impl Progress {
    pub fn step<T>(&self, name: &'static str, run: impl FnOnce() -> T) -> T {
        self.step.set(name);
        run()
    }
}

/// The text of some functions.
pub(crate) fn text_of(file: &File, route: Route, functions: &[Function]) -> Result<String, Error> {
    let mut text = String::new();
    for function in functions {
        if file.module[function.symbol].linkage != Linkage::Inline {
            write_function(file, route, function, &mut text)?;
        }
    }
    Ok(text)
}

/// Tries with ever more [`Care`]. A panic becomes an error that names the function and the step.
fn write_function(
    file: &File,
    route: Route,
    function: &Function,
    out: &mut String,
) -> Result<(), Error> {
    let mut at = Progress {
        care: Care::default(),
        step: Cell::new(""),
    };
    loop {
        let panic = match catch_unwind(AssertUnwindSafe(|| route(file, function, &at, out))) {
            Ok(Err(Error::Shortage { care, .. })) if care != at.care => {
                at.care = care;
                continue;
            }
            Ok(Err(Error::Shortage { message, .. })) => {
                return Err(file.inconsistent(function, &message));
            }
            Ok(result) => return result,
            Err(panic) => panic,
        };
        return Err(match panic.downcast_ref() {
            Some(PortPanic(message)) => file.inconsistent(function, message),
            None => file.internal(function, at.step.get(), blame::message(&*panic).to_owned()),
        });
    }
}

/// Writes the text of all the unit's functions.
pub(crate) fn write_all(file: &File, route: Route, out: &mut dyn Write) -> Result<(), Error> {
    let mut size = 0;
    let is_full = |function: &Function| {
        size += function.value_count() + OVERHEAD;
        size >= BATCH && std::mem::take(&mut size) > 0
    };
    let batches: Vec<&[Function]> = file.module.functions.split_inclusive(is_full).collect();
    let threads = file.options.threads.min(batches.len() / 2);
    if threads <= 1 {
        return batches
            .iter()
            .try_for_each(|batch| Ok(out.write_all(text_of(file, route, batch)?.as_bytes())?));
    }
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..threads {
            let (sender, next, batches) = (sender.clone(), &next, &batches);
            scope.spawn(move || {
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&index| index < batches.len())
                    .try_for_each(|index| {
                        sender
                            .send((index, text_of(file, route, batches[index])))
                            .ok()
                    })
            });
        }
        drop(sender);
        let (mut waiting, mut written) = (BTreeMap::new(), 0);
        for (index, text) in receiver {
            waiting.insert(index, text);
            while let Some(text) = waiting.remove(&written) {
                out.write_all(text?.as_bytes())?;
                written += 1;
            }
        }
        Ok(())
    })
}
