//! A function after legalization: what instruction selection starts from.
//!
//! Every value has a type that some class holds, and the description covers every node.
//! - The entry block's parameters, a call's arguments after the callee, its `Output` nodes and a
//!   return's operands are the pieces that travel in registers. What travels on the stack is
//!   explicit: loads from `incoming`, and stores to `outgoing` or `Push` nodes.
//! - A `Switch` is a jump table: its operand is a pointer-sized index that is known to be in
//!   range, its cases cover 0 to the last index without gaps, and the first edge is no default.
//! - A float `Const` may remain; selection loads those that no instruction makes.

use std::borrow::Cow;
use std::ops::Range;

use burg_ir::id::Id;
use burg_ir::{Function, Module, Slot, Symbol, Type};

use crate::code::mir::Constraint;
use crate::model::register::{Reg, RegSet, Registers};

#[derive(Debug)]
pub(crate) struct Lowered {
    pub function: Function,
    /// The register of each parameter of the entry block.
    pub params: Vec<Reg>,
    /// The register of each operand of a return.
    pub results: Vec<Reg>,
    /// For each call, by its node's number.
    pub calls: Vec<LoweredCall>,
    /// The details of each `Asm` node, by its number.
    pub asms: Vec<LoweredAsm>,
    /// Stands for the caller's argument area; offset 0 is the first byte of stack arguments.
    pub incoming: Slot,
    /// Stands for the argument area of this function's calls, and has the size of the largest.
    pub outgoing: Slot,
    /// How many bytes directly below `incoming` the function uses, to save register arguments.
    pub below_incoming: u64,
    /// The bytes of `incoming` that hold scalar parameters, which are only read on entry; in order.
    pub stack_params: Vec<Range<i64>>,
    /// The [`LoweredCall::note`] of a call of this function.
    pub note: i64,
    pub symbols: LocalSymbols,
    pub care: super::Care,
    pub storage: super::mir::Storage,
}

/// A place that an unwinder must know of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// It comes here from the calls that follow, with no register as it was.
    Landing,
    /// The next call goes on unwinding, and so must not land.
    Resume,
}

impl Lowered {
    pub fn has_landing(&self) -> bool {
        self.asms.iter().any(|asm| asm.mark == Some(Mark::Landing))
    }

    /// Whether `longjmp` or an unwinder can come back to it.
    pub fn is_reentered(&self) -> bool {
        self.function.attributes.calls_setjmp || self.has_landing()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LoweredCall {
    /// The register of each argument after the callee.
    pub args: Vec<Reg>,
    /// The register of each `Output`.
    pub results: Vec<Reg>,
    /// The bytes of arguments on the stack. Where pops are merged, those that this call removes.
    pub stack: u64,
    /// What the convention tells the call instruction and the callee's epilogue.
    pub note: i64,
    /// The call ends its block, whose exit is `Unreachable`: it is to be a `TailCall`.
    pub tail: bool,
}

/// A symbol that the back end adds for one function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LocalSymbol {
    /// A function of the runtime or the C library.
    External(Cow<'static, str>),
    /// A constant in read-only memory.
    Pool(Type, u128),
}

/// Functions are compiled in parallel, so each numbers its own symbols after the module's.
#[derive(Debug)]
pub(crate) struct LocalSymbols {
    first: usize,
    symbols: Vec<LocalSymbol>,
    known: rustc_hash::FxHashMap<LocalSymbol, Symbol>,
}

impl LocalSymbols {
    pub fn new(module: &Module) -> Self {
        Self {
            first: module.symbols.len(),
            symbols: Vec::new(),
            known: Default::default(),
        }
    }

    pub fn intern(&mut self, symbol: LocalSymbol) -> Symbol {
        *self.known.entry(symbol).or_insert_with_key(|symbol| {
            self.symbols.push(symbol.clone());
            Symbol::new(self.first + self.symbols.len() - 1)
        })
    }

    /// What a symbol is, unless it is the module's.
    pub fn get(&self, symbol: Symbol) -> Option<&LocalSymbol> {
        self.symbols.get(symbol.index().checked_sub(self.first)?)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &LocalSymbol)> {
        (self.first..).map(Symbol::new).zip(&self.symbols)
    }
}

/// What the constraints and clobbers of inline assembly have come to.
#[derive(Clone, Debug)]
pub(crate) struct LoweredAsm {
    /// One for each operand.
    pub places: Vec<AsmPlace>,
    /// The units that it changes, besides its outputs.
    pub clobbers: RegSet,
    /// It has no text, and only marks its place.
    pub mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AsmPlace {
    Input(Constraint),
    Output(Constraint),
    /// An output that shares no register with an input.
    EarlyOutput(Constraint),
    /// An input in the register of the output with that number.
    Tied(usize),
    Memory,
    Symbol,
}

impl LoweredAsm {
    /// The units that it clobbers, or that an operand must have.
    pub fn named(&self, registers: &Registers) -> RegSet {
        let fixed = self.places.iter().filter_map(|place| match *place {
            AsmPlace::Input(Constraint::Fixed(register))
            | AsmPlace::Output(Constraint::Fixed(register))
            | AsmPlace::EarlyOutput(Constraint::Fixed(register)) => Some(register),
            _ => None,
        });
        self.clobbers | registers.units_of(fixed.collect())
    }
}
