//! Legalization: rebuilds a function from what the machine's description covers.
//!
//! It needs a verified function, and leaves what [`Lowered`] describes. One pass in reverse
//! postorder copies each node that is legal already. The others go through the machine's
//! [`Plan`], with constants folded as they appear; calls, parameters and returns go through its
//! [`Convention`].

mod address;
mod asm;
mod atomic;
mod by_constant;
mod callee;
mod caller;
mod code_memory;
mod debug;
mod fold;
mod forward;
mod memory;
mod multiply;
mod pieces;
mod pops;
mod rebuild;
mod sibling;
mod slots;
mod strict;
mod sweep;
mod switch;
#[cfg(test)]
mod tests;
mod transfer;
mod unwind;
mod variadic;
mod walk;
mod wide;

use burg_expand::{Key, Plan};
use burg_ir::{Function, Loc, Module, Op, TlsModel, Type};

use self::rebuild::Operand;
use crate::code::lowered::Lowered;
use crate::code::mir::Storage;
use crate::code::probe::{Costs, Halves};
use crate::code::{self, Care, Definitions, Unit};
use crate::model::CodeModel;
use crate::model::abi::Convention;
use crate::model::machine::{Abilities, Shift};
use crate::model::register::Registers;
use crate::model::{Assembly, Stack};
use unwind::Unwinding;

/// What legalization asks of a machine's description.
pub(crate) trait Coverage {
    /// What it covers, and the expansions of the rest.
    fn plan(&self) -> &Plan<'_>;
    /// The cost of a key that it covers.
    fn cost(&self, key: Key) -> Option<u32>;
    /// The cost of the cheapest cover, if there is one, where the right operand of the operator
    /// or of its comparison is that constant.
    fn cost_by_constant(&self, key: Key, bits: u128) -> Option<u32>;
    /// Whether a `Call` takes that leaf as its callee.
    fn calls(&self, _leaf: Op) -> bool {
        false
    }
    /// What pays on the machine, if a real one stands behind this.
    fn abilities(&self) -> Option<&'static Abilities> {
        None
    }
    /// The integer type that some instructions take in two halves.
    fn wide(&self) -> Option<Type> {
        None
    }
    /// The cost of such an instruction, if there is one for operands of these kinds.
    fn cost_of_halves(&self, _key: Key, _operands: &[Halves]) -> Option<u32> {
        None
    }
    /// The cost of a shift by a constant and the best way to it, on a machine where that is a question.
    fn shift(&self, _op: Op, _ty: Type, _count: u32) -> Option<(u32, Shift)> {
        None
    }
}

impl Coverage for Costs {
    fn abilities(&self) -> Option<&'static Abilities> {
        Some(self.machine.abilities())
    }

    fn plan(&self) -> &Plan<'_> {
        self.plan()
    }

    fn cost(&self, key: Key) -> Option<u32> {
        self.cost(key)
    }

    fn cost_by_constant(&self, key: Key, bits: u128) -> Option<u32> {
        self.cost_by_constant(key, bits)
    }

    fn calls(&self, leaf: Op) -> bool {
        self.calls(leaf)
    }

    fn wide(&self) -> Option<Type> {
        self.wide()
    }

    fn cost_of_halves(&self, key: Key, operands: &[Halves]) -> Option<u32> {
        self.cost_of_halves(key, operands)
    }

    fn shift(&self, op: Op, ty: Type, count: u32) -> Option<(u32, Shift)> {
        self.shift(op, ty, count)
    }
}

/// A target's registers, what they are kept for, and how its assembler names them.
#[derive(Clone, Copy)]
pub(crate) struct Processor<'a> {
    pub registers: &'static Registers,
    /// The type of an address.
    pub word: Type,
    pub stack: &'a Stack,
    pub assembly: &'a Assembly,
    pub pic: bool,
}

/// All that legalization needs besides the function.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub module: &'a Module,
    pub definitions: &'a Definitions,
    pub coverage: &'a dyn Coverage,
    pub convention: &'a dyn Convention,
    /// Absent if no real machine stands behind the coverage.
    pub processor: Option<Processor<'a>>,
    pub code_model: CodeModel,
    pub optimize: bool,
    pub for_size: bool,
    pub sibling_calls: bool,
    pub jump_tables: bool,
    pub tls_model: TlsModel,
    pub unwinding: Unwinding,
    /// Every `Load` and `Store` works at any address.
    pub unaligned_access: bool,
    /// Programs may start threads, so a thread-local object cannot be a plain one.
    pub has_threads: bool,
    /// The widest access that no interrupt divides, if the target can mask them for wider ones.
    pub indivisible: Option<Type>,
    /// What each function calls first.
    pub call_counter: Option<crate::model::CallCounter>,
}

/// Something that a function needs and the machine lacks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Lack {
    #[error("this target has no computed goto: its description does not cover `JumpTo`")]
    ComputedGoto,
    #[error(
        "this target cannot read {0} from code memory: its description does not cover `LoadCode`"
    )]
    CodeMemory(Type),
    #[error("this target has no `__builtin_return_address`")]
    ReturnAddress,
    #[error(
        "this target has no position-independent code: its description does not cover `GotAddr`"
    )]
    PositionIndependence,
    #[error("this target has no thread-local objects: its description does not cover `TlsAddr`")]
    ThreadLocal,
    #[error("this target has no thread-local objects in shared libraries")]
    SharedThreadLocal,
    #[error("{0}")]
    ForAsm(String),
    #[error("this target runs no cleanups while unwinding: it has no `Dwarf::exception_register`")]
    Landing,
    #[error("this target has no type {0}")]
    Type(Type),
    #[error("the calling convention needs `{0}`, which the description does not cover")]
    ForConvention(Key),
    #[error("the calling convention puts type {0} in a register, but no class holds it")]
    RegisterFor(Type),
}

/// Why a function cannot be legalized, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{lack}")]
pub(crate) struct Error {
    pub lack: Lack,
    pub loc: Loc,
}

pub(crate) fn run(unit: &Unit, function: &Function, care: Care) -> Result<Lowered, code::Error> {
    let is_ordinary = function.attributes.handler.is_none() && !function.attributes.naked;
    let context = Context {
        module: unit.module,
        definitions: &unit.definitions,
        coverage: &Costs::new(unit.machine).without(care.avoided),
        convention: unit.target.convention(),
        processor: Some(Processor {
            registers: &unit.machine.tables.registers,
            word: unit.machine.pointer(),
            stack: &unit.stack,
            assembly: &unit.assembly,
            pic: unit.pic,
        }),
        code_model: unit.code_model,
        optimize: unit.options.optimize,
        for_size: unit.options.for_size,
        sibling_calls: is_ordinary
            && unit.options.optimize
            && !unit.options.no_sibling_calls
            && !care.is_careful,
        jump_tables: !unit.options.no_jump_tables,
        tls_model: unit.options.tls_model,
        unwinding: (unit.dwarf).map_or(Unwinding::Never, |dwarf| {
            Unwinding::Through(dwarf.exception)
        }),
        unaligned_access: unit.target.unaligned_access(),
        has_threads: unit.has_threads,
        indivisible: unit.interrupts.and_then(|it| Some(it.masks?.2)),
        call_counter: (unit.target.call_counter())
            .filter(|_| unit.options.count_calls && !function.attributes.no_profile),
    };
    let mut lowered = run_in(function, &context).map_err(|error| match error.lack {
        Lack::ForConvention(_) | Lack::RegisterFor(_) => {
            unit.inconsistent(function, &error.to_string())
        }
        _ => unit.unsupported(function, error.loc, error.to_string()),
    })?;
    pops::merge(unit, &mut lowered);
    if unit.static_frames.contains_key(&function.symbol) {
        lowered.storage = Storage::Static;
    }
    Ok(Lowered { care, ..lowered })
}

fn run_in(function: &Function, context: &Context) -> Result<Lowered, Error> {
    let mut lowered = walk::run(function, context)?;
    sweep::run(&mut lowered, context.optimize);
    Ok(lowered)
}
