//! Shares a module's functions out among threads, and writes their text in the module's order.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use burg_ir::{Function, Linkage};

use super::{Error, Unit, pipeline};

/// About how many values a thread takes at a time.
const BATCH: usize = 8_000;
/// What an empty function costs, counted in values.
const OVERHEAD: usize = 20;

/// The text of some of the unit's functions.
pub(crate) fn text_of(unit: &Unit, functions: &[Function]) -> Result<String, Error> {
    let mut text = String::new();
    for function in functions {
        if unit.module[function.symbol].linkage != Linkage::Inline {
            pipeline::run(unit, function, &mut text)?;
        }
    }
    Ok(text)
}

/// Writes the text of all the unit's functions.
pub(crate) fn write_all(unit: &Unit, out: &mut dyn Write) -> Result<(), Error> {
    let mut size = 0;
    let is_full = |function: &Function| {
        size += function.value_count() + OVERHEAD;
        size >= BATCH && std::mem::take(&mut size) > 0
    };
    let batches: Vec<&[Function]> = unit.module.functions.split_inclusive(is_full).collect();
    let threads = unit.options.threads.min(batches.len() / 2);
    if threads <= 1 {
        return batches
            .iter()
            .try_for_each(|batch| Ok(out.write_all(text_of(unit, batch)?.as_bytes())?));
    }
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..threads {
            let (sender, next, batches) = (sender.clone(), &next, &batches);
            scope.spawn(move || {
                std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&index| index < batches.len())
                    .try_for_each(|index| sender.send((index, text_of(unit, batches[index]))).ok())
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
