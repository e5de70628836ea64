//! The back end's pipeline, and the threads that run it over a module's functions.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use burg_expand::Key;
use burg_ir::id::IdVec;
use burg_ir::{Function, Linkage, Loc, Module, Op, Symbol};

use crate::dump::{self, Detour, Stage};
use crate::emit::debug::Description;
use crate::frame::homes;
use crate::frame::layout::Needs;
use crate::lowered::{LocalSymbol, LocalSymbols};
use crate::machine::probe::Costs;
use crate::mir::Operand;
use crate::{Assembly, CodeModel, Dwarf, Machine, RegSet, Stack, Target};
use crate::{emit, finish, legalize, placement, regalloc, select};

/// About how many values a thread takes at a time.
const BATCH: usize = 8_000;

/// The settings of one call of [`compile`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Spend time on better code.
    pub optimize: bool,
    /// Prefer small code to fast code.
    pub for_size: bool,
    /// Check the allocation of every function.
    pub verify: bool,
    /// How addresses are formed; by default as the target prefers.
    pub code_model: Option<CodeModel>,
    /// How many threads may work; 0 means one. The output is the same for any number.
    pub threads: usize,
    /// Write debugging information and unwind tables, if the target has its [`Dwarf`].
    pub debug: bool,
    /// Write unwind tables, likewise.
    pub unwind_tables: bool,
    /// Count the calls of each function, if the target has a [`CallCounter`](crate::CallCounter).
    pub count_calls: bool,
    /// Write, in comments, the cover that chose the instructions of each tree.
    pub explain: bool,
    /// Give every function a frame pointer.
    pub frame_pointer: bool,
    /// Put each function in a section of its own.
    pub function_sections: bool,
    /// Put each object in a section of its own.
    pub data_sections: bool,
}

/// Why a module has no assembly.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The module asks for something that the target cannot do.
    #[error("in function `{function}`: {message}")]
    #[non_exhaustive]
    Unsupported {
        /// The function's name.
        function: String,
        /// The file and line, if they are known.
        place: Option<(String, u32)>,
        /// What cannot be done.
        message: String,
    },
    /// The module's layout does not suit the target.
    #[error("the IR was made for another data layout than that of {0}")]
    Layout(&'static str),
    /// A fault of the compiler or of the target's crate.
    #[error("in function `{function}`, in pass `{pass}`: {message}")]
    #[non_exhaustive]
    Internal {
        /// The function's name.
        function: String,
        /// The step that failed.
        pass: &'static str,
        /// What went wrong.
        message: String,
    },
    /// A dump of machine code cannot be read.
    #[doc(hidden)]
    #[error("{message}")]
    Dump { line: usize, message: String },
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What is the same for every function of a module.
pub(crate) struct Unit<'a> {
    pub module: &'a Module,
    pub target: &'a dyn Target,
    pub options: &'a Options,
    pub machine: &'static Machine,
    pub assembly: Assembly,
    pub stack: Stack,
    pub stack_align: u32,
    /// The allocatable units that a call preserves, and the others.
    pub preserved: RegSet,
    pub volatile: RegSet,
    pub code_model: CodeModel,
    pub pic: bool,
    /// The operator that yields the address of a function's own constant.
    pub pool_address: Op,
    pub names: IdVec<Symbol, Box<str>>,
    /// Present if unwind tables are to be written.
    pub dwarf: Option<Dwarf>,
    pub has_lines: bool,
    pub description: Option<Description<'a>>,
    pub detour: Detour<'a>,
    definitions: legalize::Definitions,
}

/// Writes the assembly for a module, a few functions at a time.
///
/// # Errors
/// If the module needs what the target lacks, or the output cannot be written.
pub fn compile(
    module: &Module,
    target: &dyn Target,
    options: &Options,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let unit = Unit::new(module, target, options)?;
    let mut hooks = module.constructors.iter().chain(&module.destructors);
    if let Some(&(hook, _)) = hooks.next().filter(|_| !unit.assembly.is_elf()) {
        return Err(Error::Unsupported {
            function: module[hook].name().to_owned(),
            place: None,
            message: "this target has constructors and destructors only in a whole program".into(),
        });
    }
    unit.write(out)
}

impl<'a> Unit<'a> {
    pub fn new(
        module: &'a Module,
        target: &'a dyn Target,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (machine, assembly, convention) =
            (target.machine(), target.assembly(), target.convention());
        let (own, facts) = (target.layout(), machine.tables.plan.facts());
        let essentials = |layout: &burg_ir::DataLayout| {
            (
                layout.byte,
                layout.pointer,
                layout.endian,
                layout.dec_floats,
            )
        };
        if essentials(&module.layout) != essentials(&own)
            || (own.byte, own.pointer) != (facts.byte, facts.pointer)
        {
            return Err(Error::Layout(target.name()));
        }
        let code_model = options.code_model.unwrap_or(target.code_model());
        let pic = code_model != CodeModel::Absolute;
        let is_covered = |&op: &Op| pic && machine.tables.plan.covers(Key::new(op, facts.pointer));
        let preserved = machine.tables.registers.units_of(convention.preserved());
        let debugged = target.dwarf().filter(|_| options.debug);
        Ok(Self {
            module,
            target,
            options,
            machine,
            assembly,
            stack: target.frame().stack(),
            stack_align: convention.stack_align(),
            preserved: machine.allocatable() & preserved,
            volatile: machine.allocatable() - preserved,
            code_model,
            pic,
            pool_address: [Op::PicAddr, Op::GotAddr]
                .into_iter()
                .find(is_covered)
                .unwrap_or(Op::Addr),
            dwarf: debugged.or(target.dwarf().filter(|_| options.unwind_tables)),
            has_lines: debugged.is_some(),
            description: debugged.and_then(|dwarf| Description::new(module, dwarf)),
            detour: Detour::None,
            definitions: legalize::Definitions::new(module),
            names: emit::names::spell_all(module, &assembly),
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut text = String::new();
        emit::data::header(self, &mut text);
        out.write_all(text.as_bytes())?;
        self.functions(out)?;
        text.clear();
        emit::data::trailer(self, &mut text);
        Ok(out.write_all(text.as_bytes())?)
    }

    /// Starts the names that are the assembler's own with another prefix.
    pub fn rename_locals(&mut self, prefix: &'static str) {
        self.assembly.local_prefix = prefix;
        self.names = emit::names::spell_all(self.module, &self.assembly);
    }

    /// Whether the symbol stays out of the object file's global symbols.
    pub fn is_local(&self, symbols: &LocalSymbols, symbol: Symbol) -> bool {
        match symbols.get(symbol) {
            None => self.module[symbol].is_local(),
            Some(own) => matches!(own, LocalSymbol::Pool(..)),
        }
    }

    /// A constant or an address, for people to read.
    pub fn spell_leaf(&self, symbols: &LocalSymbols, leaf: Operand) -> String {
        let (mut text, offset) = match leaf {
            Operand::Symbol(symbol, offset) => match symbols.get(symbol) {
                None => (
                    self.module[symbol].name().escape_debug().to_string(),
                    offset,
                ),
                Some(LocalSymbol::External(name)) => (name.to_string(), offset),
                Some(LocalSymbol::Pool(ty, bits)) => (format!("{ty} {bits:#x}"), offset),
            },
            Operand::Slot(slot, offset) => (slot.to_string(), offset),
            Operand::Imm(value) => (value.to_string(), 0),
            other => unreachable!("{other:?} is no leaf"),
        };
        emit::names::offset(&mut text, offset);
        text
    }

    pub fn unsupported(&self, function: &Function, loc: Loc, message: String) -> Error {
        let file = self
            .module
            .files
            .get(loc.file as usize)
            .filter(|_| loc.line != 0);
        Error::Unsupported {
            function: self.module[function.symbol].name().to_owned(),
            place: file.map(|file| (file.clone(), loc.line)),
            message,
        }
    }

    fn internal(&self, function: &Function, pass: &'static str, message: String) -> Error {
        let function = self.module[function.symbol].name().to_owned();
        Error::Internal {
            function,
            pass,
            message,
        }
    }

    /// The pipeline. `pass` names the step that is running.
    fn function(
        &self,
        function: &Function,
        pass: &Cell<&'static str>,
        out: &mut String,
    ) -> Result<(), Error> {
        pass.set("legalize");
        let mut lowered = self.legalize(function)?;
        pass.set("place");
        let placement = self.place(&mut lowered.function);
        pass.set("select");
        let mut selected = select::run(self, &mut lowered, &placement)?;
        if let Detour::Check(grafter) = self.detour {
            grafter.after_selection(self, &lowered, &mut selected);
        }
        pass.set("allocate");
        let needs = Needs::new(self, &lowered, &selected);
        let restored = match self.detour {
            Detour::Stop(Stage::Select) => Some(RegSet::EMPTY),
            Detour::Resume(stage, dumped) => Some(dumped.restore(self, &lowered, &mut selected)?)
                .filter(|_| stage == Stage::Allocate),
            _ => None,
        };
        let mut written = match restored {
            Some(written) => written,
            None => {
                homes::offer(self, &lowered, &mut selected.code);
                finish::wrap::plan(self, &needs, &mut selected.code);
                self.allocate(function, &mut selected.code, &needs)?.written
            }
        };
        if let Detour::Stop(_) = self.detour {
            dump::write_function(self, &lowered, &selected.code, written, out);
            return Ok(());
        }
        if let Detour::Check(grafter) = self.detour {
            written |= grafter.after_allocation(self, &lowered, &needs, &mut selected.code);
        }
        pass.set("finish");
        let mut listing = finish::run(self, &lowered, selected, needs, written)?;
        if let Detour::Check(grafter) = self.detour {
            grafter.after_finish(&lowered, &mut listing);
        }
        pass.set("emit");
        emit::function::run(self, &lowered, &listing, out)
    }

    fn legalize(&self, function: &Function) -> Result<crate::lowered::Lowered, Error> {
        let context = legalize::Context {
            module: self.module,
            definitions: &self.definitions,
            coverage: &Costs::new(self.machine),
            convention: self.target.convention(),
            code_model: self.code_model,
            optimize: self.options.optimize,
            for_size: self.options.for_size,
            unaligned_access: self.target.unaligned_access(),
            call_counter: (self.target.call_counter()).filter(|_| self.options.count_calls),
        };
        legalize::run(function, &context)
            .map_err(|error| self.unsupported(function, error.loc, error.to_string()))
    }

    fn place(&self, function: &mut Function) -> placement::Placement {
        let is_cold = |site: &burg_ir::CallSite| {
            let callee = site
                .args
                .first()
                .and_then(|&callee| function[callee].as_symbol());
            let callee = callee.and_then(|(symbol, _)| self.module.symbols.get(symbol));
            callee.is_some_and(|callee| callee.cold || callee.noreturn)
        };
        let blocks = function.blocks.values().iter();
        let cold: rustc_hash::FxHashSet<_> = (blocks.flat_map(|block| &block.nodes).copied())
            .filter(|&node| function[node].op() == Op::Call && is_cold(function.call_site(node)))
            .collect();
        placement::run(
            function,
            &|call| cold.contains(&call),
            self.options.optimize,
        )
    }

    fn allocate(
        &self,
        function: &Function,
        code: &mut crate::mir::Code,
        needs: &Needs,
    ) -> Result<regalloc::Allocation, Error> {
        let environment = regalloc::Environment {
            registers: &self.machine.tables.registers,
            allocatable: self.machine.allocatable() - needs.withheld(self),
            preserved: self.preserved,
            free_saves: self.stack.hardware_saves,
            optimize: self.options.optimize,
            share_slots: !function.attributes.calls_setjmp,
            spilling: &self.machine,
        };
        let before = self.options.verify.then(|| code.clone());
        let allocation = regalloc::run(code, &environment)
            .map_err(|error| self.unsupported(function, error.loc, error.to_string()))?;
        if let Some(before) = before {
            regalloc::check(&before, code, &environment)
                .map_err(|fault| self.internal(function, "allocate", fault.to_string()))?;
        }
        Ok(allocation)
    }

    pub fn batch(&self, functions: &[Function]) -> Result<String, Error> {
        let mut text = String::new();
        for function in functions
            .iter()
            .filter(|f| self.module[f.symbol].linkage != Linkage::Inline)
        {
            let pass = Cell::new("");
            catch_unwind(AssertUnwindSafe(|| {
                self.function(function, &pass, &mut text)
            }))
            .unwrap_or_else(|panic| {
                let message = (panic.downcast_ref::<&str>().map(|&text| text.to_owned()))
                    .or_else(|| panic.downcast_ref::<String>().cloned());
                Err(self.internal(function, pass.get(), message.unwrap_or_default()))
            })?;
        }
        Ok(text)
    }

    /// Compiles batches of functions on any thread, and writes them in their order.
    pub fn functions(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut size = 0;
        let is_full = |function: &Function| {
            size += function.value_count() + 20;
            size >= BATCH && std::mem::take(&mut size) > 0
        };
        let batches: Vec<&[Function]> = self.module.functions.split_inclusive(is_full).collect();
        let threads = self.options.threads.min(batches.len() / 2);
        if threads <= 1 {
            return batches
                .iter()
                .try_for_each(|batch| Ok(out.write_all(self.batch(batch)?.as_bytes())?));
        }
        let next = AtomicUsize::new(0);
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 0..threads {
                let (sender, next, batches) = (sender.clone(), &next, &batches);
                scope.spawn(move || {
                    std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                        .take_while(|&index| index < batches.len())
                        .try_for_each(|index| sender.send((index, self.batch(batches[index]))).ok())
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
}
