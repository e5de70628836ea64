//! From a module to its assembly. `unit` gathers what holds for the whole module, `batches` shares
//! its functions out among threads, and `pipeline` takes each through the back end's steps.

pub(crate) mod batches;
mod consistency;
mod error;
mod options;
mod pipeline;
mod unit;

use std::io::Write;

use burg_ir::Module;

pub use self::error::Error;
pub use self::options::Options;
pub(crate) use self::unit::Unit;
use crate::{Target, emit};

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
    write(&Unit::new(module, target, options)?, out)
}

/// Writes a whole file of assembly.
pub(crate) fn write(unit: &Unit, out: &mut dyn Write) -> Result<(), Error> {
    let module = unit.module;
    let mut hooks = module.constructors.iter().chain(&module.destructors);
    if let Some(&(hook, _)) = hooks.next().filter(|_| !unit.assembly.is_elf()) {
        return Err(Error::Unsupported {
            function: module[hook].name().to_owned(),
            place: None,
            message: "this target has constructors and destructors only in a whole program".into(),
        });
    }
    let mut text = String::new();
    emit::data::header(unit, &mut text);
    out.write_all(text.as_bytes())?;
    batches::write_all(unit, out)?;
    text.clear();
    emit::data::trailer(unit, &mut text);
    Ok(out.write_all(text.as_bytes())?)
}
