//! From a module to its assembly.

pub(crate) mod batches;
mod callees;
mod static_frames;
mod survey;

use std::io::Write;

use burg_ir::{Function, Module};

use self::batches::{Progress, Route};
use crate::code::usage::Usage;
use crate::code::{Error, Options, Unit};
use crate::model::Target;
use crate::steps::emit::File;
use crate::steps::{allocate, emit, finish, legalize, place, select};

/// Takes one function from IR to text.
fn steps(file: &File, function: &Function, at: &Progress, out: &mut String) -> Result<(), Error> {
    let mut lowered = at.step("legalize", || legalize::run(file, function, at.care))?;
    let placement = at.step("place", || place::run(file, &mut lowered.function));
    let mut selected = at.step("select", || select::run(file, &mut lowered, &placement))?;
    let needs = at.step("allocate", || allocate::run(file, &lowered, &mut selected))?;
    let listing = at.step("finish", || finish::run(file, &lowered, selected, needs))?;
    let start = out.len();
    at.step("emit", || emit::run(file, &lowered, &listing, out))?;
    file.record(|| Usage::new(file, &lowered, &listing, &out[start..]));
    Ok(())
}

/// Writes the assembly for a module, a few functions at a time.
///
/// The module must pass [`Module::verify`], and should have the target's
/// [`layout`](Target::layout). The code may call `memcpy`, `memset`, `abort`, and routines with
/// libgcc's names for arithmetic that the machine lacks; burgcc supplies those when it links.
///
/// # Errors
/// If the module needs what the target lacks, the target is at fault, or the output cannot be
/// written. A part of the text may have been written by then.
pub fn compile(
    module: &Module,
    target: &dyn Target,
    options: &Options,
    out: &mut dyn Write,
) -> Result<(), Error> {
    planned(module, target, options, |unit| write(unit, &steps, out))
}

/// What each function uses once it is [compiled](compile).
pub fn usage(module: &Module, target: &dyn Target, options: &Options) -> Result<Vec<Usage>, Error> {
    planned(module, target, options, |unit| {
        let file = File::new(unit).recording();
        batches::write_all(&file, &steps, &mut std::io::sink()).map(|()| file.take_usages())
    })
}

/// Finds what concerns several functions at once, and then does the work.
fn planned<T>(
    module: &Module,
    target: &dyn Target,
    options: &Options,
    work: impl FnOnce(&Unit) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut unit = Unit::new(module, target, options)?;
    let larger;
    if let Some((module, frames)) = static_frames::run(&mut unit, &steps)? {
        larger = module;
        unit = Unit::new(&larger, target, options)?;
        unit.static_frames = frames;
    } else {
        callees::run(&mut unit, &steps)?;
    }
    // What a handler changes is found while it saves nothing.
    unit.surveyed = Some(Default::default());
    unit.surveyed = Some(survey::run(&unit, &steps)?);
    work(&unit)
}

/// Writes a whole file of assembly, with each function by that route.
pub(crate) fn write(unit: &Unit, route: Route, out: &mut dyn Write) -> Result<(), Error> {
    let module = unit.module;
    let mut hooks = module.constructors.iter().chain(&module.destructors);
    if let Some(&(hook, _)) = hooks.next().filter(|_| !unit.assembly.is_elf()) {
        return Err(Error::Unsupported {
            function: module[hook].name().to_owned(),
            place: None,
            message: "this target has constructors and destructors only in a whole program".into(),
        });
    }
    let (file, mut text) = (File::new(unit), String::new());
    emit::header(&file, &mut text);
    out.write_all(text.as_bytes())?;
    batches::write_all(&file, route, out)?;
    text.clear();
    emit::trailer(&file, &mut text);
    Ok(out.write_all(text.as_bytes())?)
}
