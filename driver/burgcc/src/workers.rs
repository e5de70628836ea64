//! The threads that compile. Each has a stack deep enough for the front end's stated limits, and a
//! panic on one becomes an internal error that says what was being done.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::error::{Error, Result};

/// The message and the place of the first panic.
static FIRST_PANIC: Mutex<Option<String>> = Mutex::new(None);

/// Keeps panics quiet, unless `RUST_BACKTRACE` is set, so that each is reported once.
pub(crate) fn record_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload_as_str().unwrap_or("a panic");
        let place = panic
            .location()
            .map(ToString::to_string)
            .unwrap_or_default();
        if let Ok(mut first) = FIRST_PANIC.lock() {
            first.get_or_insert(format!("{message} ({place})"));
        }
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            usual(panic);
        }
    }));
}

fn first_panic() -> Option<String> {
    FIRST_PANIC.lock().ok()?.clone()
}

/// An internal error that a stage reported itself, perhaps after catching a panic.
pub(crate) fn internal(error: impl std::fmt::Display) -> Error {
    let panic = first_panic().map(|panic| format!("\npanic: {panic}"));
    Error::Internal(format!("{error}{}", panic.unwrap_or_default()))
}

/// Runs the named stage of the compiler.
pub(crate) fn stage<T>(name: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let panic = first_panic().unwrap_or_default();
        Err(Error::Internal(format!("in {name}: {panic}")))
    })
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, T>> {
    let builder = thread::Builder::new().stack_size(burg_cfront::STACK_SIZE);
    builder.spawn_scoped(scope, work)
}

pub(crate) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let worker = spawn(scope, || stage("the driver", work));
        let worker = worker.map_err(|e| Error::Fault(format!("cannot start a thread: {e}")))?;
        worker.join().expect("the stage catches panics")
    })
}

/// Applies `work` to each item and its index, on up to `threads` threads counting this one.
pub(crate) fn map<I: Sync, T: Send>(
    items: &[I],
    threads: usize,
    work: impl Fn(usize, &I) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let next = AtomicUsize::new(0);
    let take_items = || -> Vec<_> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let taken = indices.map_while(|index| Some((index, items.get(index)?)));
        let done = taken.map(|(index, item)| (index, stage("the driver", || work(index, item))));
        done.collect()
    };
    let mut results = thread::scope(|scope| {
        let helpers = (1..threads.min(items.len())).flat_map(|_| spawn(scope, take_items));
        let helpers: Vec<_> = helpers.collect();
        let mut results = take_items();
        for helper in helpers {
            results.extend(helper.join().expect("the stage catches panics"));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
