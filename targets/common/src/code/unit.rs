//! A module with its target and options, and what follows from them for all its functions.

use burg_expand::Key;
use burg_ir::id::IdVec;
use burg_ir::{DataLayout, Function, Linkage, Loc, Module, Op, Symbol, SymbolKind};

use super::{Error, Options, consistency};
use crate::code::lowered::{LocalSymbol, LocalSymbols};
use crate::code::mir::Operand;
use crate::model::{
    Assembly, CodeAddress, CodeModel, Dwarf, Interrupts, Machine, RegSet, Stack, System, Target,
};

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
    /// The units of the register variables, which are in neither set.
    pub fixed: RegSet,
    pub code_model: CodeModel,
    pub pic: bool,
    /// The operator that yields the address of a function's own constant.
    pub pool_address: Op,
    /// Present if unwind tables are to be written.
    pub dwarf: Option<Dwarf>,
    pub has_lines: bool,
    /// Programs may start threads, so a thread-local object cannot be a plain one.
    pub has_threads: bool,
    pub definitions: Definitions,
    pub interrupts: Option<Interrupts>,
    /// The units that each handler saves, if they have been surveyed. Otherwise each saves all.
    pub surveyed: Option<rustc_hash::FxHashMap<Symbol, RegSet>>,
    /// For each function with a static frame, the object and the offset at which that starts.
    pub static_frames: rustc_hash::FxHashMap<Symbol, (Symbol, u64)>,
    /// The units that a call of a function destroys, where that is known to be less than all.
    pub destroyed: rustc_hash::FxHashMap<Symbol, RegSet>,
}

impl<'a> Unit<'a> {
    pub fn new(
        module: &'a Module,
        target: &'a dyn Target,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (machine, assembly, convention) =
            (target.machine(), target.assembly(), target.convention());
        consistency::check(target)?;
        let facts = machine.tables.plan.facts();
        let essentials = |it: &DataLayout| {
            let floats = (it.dec_floats, it.motorola_f80);
            (it.byte, it.pointer, it.endian, floats)
        };
        if essentials(&module.layout) != essentials(&target.layout()) {
            let target = target.name();
            return Err(Error::Layout { target });
        }
        let code_model = options.code_model.unwrap_or(target.code_model());
        let pic = code_model != CodeModel::Absolute;
        let is_covered = |&op: &Op| pic && machine.tables.plan.covers(Key::new(op, facts.pointer));
        let preserved = machine
            .tables
            .registers
            .units_of(convention.rules().preserved);
        let fixed = super::fixed::units(module, target, pic)?;
        let dwarf = target.dwarf().filter(|_| assembly.is_elf());
        let debugged = dwarf.filter(|_| options.debug);
        Ok(Self {
            module,
            target,
            options,
            machine,
            assembly,
            stack: target.frame().stack(),
            stack_align: convention.rules().stack_align,
            preserved: (machine.allocatable() & preserved) - fixed,
            fixed,
            volatile: machine.allocatable() - preserved,
            code_model,
            pic,
            pool_address: [Op::PicAddr, Op::GotAddr]
                .into_iter()
                .find(is_covered)
                .unwrap_or(Op::Addr),
            dwarf: debugged.or(dwarf.filter(|_| options.unwind_tables)),
            has_lines: debugged.is_some(),
            has_threads: matches!(target.toolchain().system, System::Linux { .. }),
            definitions: Definitions::new(module),
            interrupts: target.interrupts(),
            surveyed: None,
            static_frames: Default::default(),
            destroyed: Default::default(),
        })
    }

    /// The units in which an interrupt may find a value, and which a call may change.
    pub fn interrupted(&self) -> RegSet {
        self.volatile | RegSet::of(self.interrupts.map_or(&[], |it| it.temporaries))
    }

    /// Those of them that a handler saves.
    pub fn saves(&self, handler: Symbol) -> RegSet {
        match &self.surveyed {
            Some(saves) => saves.get(&handler).copied().unwrap_or(RegSet::EMPTY),
            None => self.interrupted(),
        }
    }

    /// Whether the symbol stays out of the object file's global symbols.
    pub fn is_local(&self, symbols: &LocalSymbols, symbol: Symbol) -> bool {
        match symbols.get(symbol) {
            None => self.module[symbol].is_local(),
            Some(own) => matches!(own, LocalSymbol::Pool(..)),
        }
    }

    /// How a pointer to one of the module's symbols is spelled.
    pub fn spelling(&self, symbol: Symbol) -> CodeAddress {
        match self.module[symbol].kind {
            SymbolKind::Function | SymbolKind::Label => self.assembly.code_address,
            _ => CodeAddress::PLAIN,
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
        crate::model::names::offset(&mut text, offset);
        text
    }

    /// A fault of the target's, which has shown in that function.
    pub fn inconsistent(&self, function: &Function, message: &str) -> Error {
        let (target, name) = (self.target.name(), self.module[function.symbol].name());
        let message = format!("{message} (in function `{name}`)");
        Error::Inconsistent { target, message }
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

    pub fn internal(&self, function: &Function, pass: &'static str, message: String) -> Error {
        let function = self.module[function.symbol].name().to_owned();
        Error::Internal {
            function,
            pass,
            message,
        }
    }
}

/// Which symbols a module defines.
pub(crate) struct Definitions(IdVec<Symbol, bool>);

impl Definitions {
    pub fn new(module: &Module) -> Self {
        let mut defined = IdVec::filled(false, module.symbols.len());
        let functions = module.functions.iter().map(|function| function.symbol);
        for symbol in functions.chain(module.data.iter().map(|data| data.symbol)) {
            defined[symbol] = module[symbol].linkage != Linkage::Inline;
        }
        for (symbol, data) in module.symbols.iter() {
            defined[symbol] |= data.alias.is_some() || data.kind == SymbolKind::Label;
        }
        Self(defined)
    }

    pub fn has(&self, symbol: Symbol) -> bool {
        self.0[symbol]
    }
}
