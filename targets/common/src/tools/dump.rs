//! Machine code as text, after selection or after allocation, from which compilation can go on.
//!
//! A dump is the module's IR, a header line with the options, and the code of each function.
//! Reading one selects from that IR again, to learn what the frame and the data need, and then
//! takes the dump's instructions in place of its own. Declarations go by number, so a dump suits
//! only the build of the compiler that wrote it.

mod read;
mod write;

use std::io::Write;

use burg_ir::{Function, Module, TlsModel};

use self::read::Dumped;
use crate::code::layout::Needs;
use crate::code::{Error, Options, Unit};
use crate::model::{CodeModel, RegSet, Target};
use crate::pipeline::{
    self,
    batches::{self, Progress},
};
use crate::steps::emit::File;
use crate::steps::{allocate, emit, finish, legalize, place, select};

const HEADER: &str = "\nmachine code after ";
const MODELS: [CodeModel; 3] = [CodeModel::Absolute, CodeModel::Pie, CodeModel::Pic];
const TLS_MODELS: [TlsModel; 3] = [
    TlsModel::LocalDynamic,
    TlsModel::InitialExec,
    TlsModel::LocalExec,
];

/// A point at which machine code can be dumped.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Select,
    Allocate,
}

impl Stage {
    pub fn from_name(name: &str) -> Option<Self> {
        [Stage::Select, Stage::Allocate]
            .into_iter()
            .find(|stage| stage.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Stage::Select => "select",
            Stage::Allocate => "allocate",
        }
    }
}

fn switches(options: &mut Options) -> [(&'static str, &mut bool); 11] {
    [
        ("optimize", &mut options.optimize),
        ("for-size", &mut options.for_size),
        ("debug", &mut options.debug),
        ("unwind-tables", &mut options.unwind_tables),
        ("count-calls", &mut options.count_calls),
        ("frame-pointer", &mut options.frame_pointer),
        ("no-sibling-calls", &mut options.no_sibling_calls),
        ("no-jump-tables", &mut options.no_jump_tables),
        ("no-bss", &mut options.no_bss),
        ("function-sections", &mut options.function_sections),
        ("data-sections", &mut options.data_sections),
    ]
}

fn malformed(line: usize, message: impl Into<String>) -> Error {
    let message = message.into();
    Error::Dump { line, message }
}

/// Writes a module's machine code as it is after that stage.
#[doc(hidden)]
pub fn dump(
    module: &Module,
    target: &dyn Target,
    options: &Options,
    stage: Stage,
    out: &mut dyn Write,
) -> Result<(), Error> {
    // What is dumped must come from exactly the IR that is read back.
    let text = module.to_string();
    let module =
        Module::parse(&text).map_err(|error| malformed(error.line as usize, error.message))?;
    let unit = Unit::new(&module, target, options)?;
    write!(
        out,
        "{text}{HEADER}{} {} {:?} {:?} {}",
        stage.name(),
        target.name(),
        unit.code_model,
        options.tls_model,
        options.function_align
    )?;
    for (name, _) in switches(&mut options.clone())
        .iter()
        .filter(|(_, is_on)| **is_on)
    {
        write!(out, " {name}")?;
    }
    writeln!(out)?;
    let route = |file: &File, function: &Function, at: &Progress, out: &mut String| {
        let mut lowered = at.step("legalize", || legalize::run(file, function, at.care))?;
        let placement = at.step("place", || place::run(file, &mut lowered.function));
        let mut selected = at.step("select", || select::run(file, &mut lowered, &placement))?;
        let written = match stage {
            Stage::Select => RegSet::EMPTY,
            Stage::Allocate => {
                at.step("allocate", || allocate::run(file, &lowered, &mut selected))?
                    .written
            }
        };
        write::function(file, &lowered, &selected.code, written, out);
        Ok(())
    };
    batches::write_all(&File::new(&unit), &route, out)
}

/// Finishes the compilation of a [`dump`].
#[doc(hidden)]
pub fn resume(
    dump: &str,
    target: &dyn Target,
    verify: bool,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let (ir, code) = dump
        .split_once(HEADER)
        .ok_or_else(|| malformed(1, "it holds no machine code"))?;
    let module =
        Module::parse(ir).map_err(|error| malformed(error.line as usize, error.message))?;
    let first = ir.matches('\n').count() + 2;
    let header: Vec<&str> = code
        .lines()
        .next()
        .unwrap_or("")
        .split_whitespace()
        .collect();
    let [stage, name, model, tls_model, align, rest @ ..] = &header[..] else {
        return Err(malformed(first, "the header is incomplete"));
    };
    if *name != target.name() {
        return Err(malformed(
            first,
            format!("it is for the target {name}; use '--target={name}'"),
        ));
    }
    let stage = Stage::from_name(stage)
        .ok_or_else(|| malformed(first, format!("unknown stage `{stage}`")))?;
    let mut options = Options {
        verify,
        code_model: MODELS
            .into_iter()
            .find(|known| format!("{known:?}") == *model),
        tls_model: (TLS_MODELS.into_iter())
            .find(|known| format!("{known:?}") == *tls_model)
            .unwrap_or_default(),
        function_align: align.parse().unwrap_or_default(),
        ..Options::default()
    };
    for (name, is_on) in switches(&mut options) {
        *is_on = rest.contains(&name);
    }
    let dumped = Dumped::new(code, first);
    let route = |file: &File, function: &Function, at: &Progress, out: &mut String| {
        let mut lowered = at.step("legalize", || legalize::run(file, function, at.care))?;
        let placement = at.step("place", || place::run(file, &mut lowered.function));
        let mut selected = at.step("select", || select::run(file, &mut lowered, &placement))?;
        let needs = Needs::new(file, &lowered, &selected);
        let written = dumped.restore(file, &lowered, &mut selected)?;
        let needs = match stage {
            Stage::Select => {
                at.step("allocate", || allocate::run(file, &lowered, &mut selected))?
            }
            Stage::Allocate => Needs { written, ..needs },
        };
        let listing = at.step("finish", || finish::run(file, &lowered, selected, needs))?;
        at.step("emit", || emit::run(file, &lowered, &listing, out))
    };
    pipeline::write(&Unit::new(&module, target, &options)?, &route, out)
}
