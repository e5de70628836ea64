//! A machine as `machine!` defines it.

use std::sync::OnceLock;

use burg_ir::Type;

use super::tables::{Decl, Held, OperandKind, Pattern, STATEMENT, Tables};
use crate::model::operand::{DeclId, Operand, positions};
use crate::model::register::{ClassId, Reg, RegSet};

/// The registers and instructions of a processor, with a matcher for them. Only
/// [`machine!`](crate::machine) makes one.
pub struct Machine {
    pub(crate) tables: Tables,
    pub(crate) probed: OnceLock<Probed>,
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.tables.name)
    }
}

impl Machine {
    #[doc(hidden)]
    pub const fn new(tables: Tables) -> Self {
        let probed = OnceLock::new();
        Self { tables, probed }
    }

    #[inline]
    pub(crate) fn decl(&self, id: DeclId) -> &'static Decl {
        &self.tables.decls[usize::from(id.0)]
    }

    /// A declaration as messages name it.
    pub(crate) fn cite(&self, id: DeclId) -> String {
        let decl = self.decl(id);
        let kind = if decl.rule.is_some() { "rule" } else { "inst" };
        let root = decl.root.map(|op| format!(" {op}")).unwrap_or_default();
        format!("the `{kind}{root}` at {}:{}", self.tables.file, decl.line)
    }

    /// The number that an instruction has as its operand of that kind.
    pub(crate) fn implied(
        &self,
        operands: &[Operand],
        id: DeclId,
        kind: OperandKind,
    ) -> Option<i64> {
        let number = self
            .decl(id)
            .operands
            .iter()
            .position(|operand| operand.1 == kind)?;
        match operands[positions(operands, 0).nth(number)?] {
            Operand::Imm(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn pointer(&self) -> Type {
        self.tables.plan.facts().pointer
    }

    /// The bytes that a load of the type reads.
    pub(crate) fn bytes(&self, ty: Type) -> u64 {
        ty.bits()
            .div_ceil(self.tables.plan.facts().byte.bits())
            .into()
    }

    pub(crate) fn holds(&self, ty: Type) -> bool {
        self.tables.held[ty as usize].is_some()
    }

    #[inline]
    pub(crate) fn held(&self, ty: Type) -> Held {
        self.tables.held[ty as usize].expect("a class holds each legal type")
    }

    /// Where there is one register, a copy is a reload.
    pub(crate) fn cost_of_copy(&self, ty: Type) -> u32 {
        self.held(ty).copy.map_or(1, |id| self.decl(id).cost)
    }

    #[inline]
    pub(crate) fn home(&self, ty: Type) -> ClassId {
        self.tables
            .registers
            .home(ty)
            .expect("a class holds each legal type")
    }

    /// The nonterminal of a whole tree of that type.
    #[inline]
    pub(crate) fn goal(&self, ty: Type) -> u8 {
        self.tables.held[ty as usize].map_or(STATEMENT, |held| held.nonterminal)
    }

    /// The units of all classes.
    pub(crate) fn allocatable(&self) -> RegSet {
        let registers = &self.tables.registers;
        let held = Type::ALL.iter().map(|&ty| registers.holding(ty));
        registers.units_of(held.fold(RegSet::EMPTY, |all, set| all | set))
    }

    /// Whether the register is one of these units, or is a pair with one.
    pub(crate) fn overlaps(&self, register: Reg, units: RegSet) -> bool {
        !(self.tables.registers.units(register) & units).is_empty()
    }

    /// The [`holder`](Self::holder) of each of these units, once, unless it has one that is taken.
    pub(crate) fn holders(
        &self,
        units: RegSet,
        mut taken: RegSet,
    ) -> impl Iterator<Item = (Reg, Type)> {
        let holders = units.iter().filter_map(|unit| self.holder(unit));
        holders.filter(move |&(register, _)| {
            let own = self.tables.registers.units(register);
            let is_new = (own & taken).is_empty();
            taken |= own;
            is_new
        })
    }

    /// The smallest allocatable register that has this unit, and the widest type that it holds.
    pub(crate) fn holder(&self, unit: Reg) -> Option<(Reg, Type)> {
        let registers = &self.tables.registers;
        let candidates = Type::ALL.iter().filter_map(|&ty| {
            let class = registers.class(registers.home(ty)?);
            let register = class
                .order
                .iter()
                .find(|&&r| registers.units(r).contains(unit))?;
            Some((*register, ty))
        });
        candidates.max_by_key(|&(register, ty)| (register == unit, ty.bits(), ty.is_int()))
    }
}

/// What the optimizer wants to know of a machine.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub struct Abilities {
    /// The widest integer that a register holds, and how many such registers there are.
    pub word: Type,
    pub registers: u32,
    /// The integer type below which arithmetic gets no cheaper.
    pub narrowest: Type,
    /// Whether a shift costs about the same for any count.
    pub barrel_shifter: bool,
    /// Whether an address can add an unsigned byte to a symbol.
    pub byte_index: bool,
    /// Whether a product of integers of some width costs much less than a sum for each bit.
    pub multiplies: bool,
    /// Whether a quotient of integers of some width is an instruction.
    pub divides: bool,
    /// Whether an `i32` becomes a word more cheaply by its sign than by zeros.
    pub signed_extension: bool,
    /// Whether an address can add a constant as well as an index.
    pub indexed_offset: bool,
    /// The types at which `Select` is an instruction.
    pub select: Vec<Type>,
    /// The types at which the high half of a product costs much less than a quotient.
    pub multiply_high: Vec<Type>,
    /// The factors by which an address can scale a register that it adds to another.
    pub index_scales: Vec<u64>,
    pub rotate: bool,
    /// The width of the widest `Cas`, or 0.
    pub atomic_bits: u32,
    /// Whether it reads a memory of code that lies apart from that of data.
    pub code_memory: bool,
    /// Whether it can make position-independent code.
    pub pic: bool,
    /// Whether sums, products and quotients of `f32` are instructions.
    pub hard_float: bool,
    /// The types at which `Sqrt` is an instruction.
    pub square_root: Vec<Type>,
    /// Whether the byte type has its own arithmetic and comparisons, though registers are wider.
    pub narrow_arithmetic: bool,
    /// Whether a signed division of words costs less than an unsigned one.
    pub signed_division: bool,
    /// Whether one instruction copies a word from memory to memory.
    pub memory_to_memory: bool,
}

/// One instruction that moves a value between registers, or between a register and a slot.
#[derive(Debug)]
pub(crate) struct Way {
    pub decl: DeclId,
    /// Its scratch registers are chosen; its ends are to be filled in.
    pub operands: Vec<Operand>,
    /// The registers that it can write and read. None stand for a slot.
    pub to: RegSet,
    pub from: RegSet,
    /// The other units that it changes.
    pub destroys: RegSet,
    pub cost: u32,
}

/// How a value in a slot is reached.
pub(crate) struct SlotAccess {
    /// By nonterminal and type, the operand for it.
    pub operands: Vec<[Option<Vec<Operand>>; Type::ALL.len()]>,
    /// By type, the spills and the reloads, the cheapest first.
    pub ways: [[Vec<Way>; 2]; Type::ALL.len()],
}

/// How best to shift by some constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shift {
    /// With an instruction.
    Whole,
    /// By this much first, and then by the rest.
    First(u32),
    /// By shifting its halves.
    Halves,
}

/// For each count, the cost of a shift and the way to it, if instructions can do it.
pub(crate) type Shifts = Vec<Option<(u32, Shift)>>;

/// What the matcher has answered about sample trees.
pub(crate) struct Probed {
    pub abilities: Abilities,
    /// By [`Storage`](super::operand::Storage).
    pub slots: [OnceLock<SlotAccess>; 2],
    /// By type, the copies, the cheapest first.
    pub copies: [Vec<Way>; Type::ALL.len()],
    /// By operator and type.
    pub shifts: [[OnceLock<Shifts>; Type::ALL.len()]; 3],
    /// The integer type that some declarations take in two halves.
    pub wide: Option<Type>,
    /// The operators with two results that it has, each at its operands' type.
    pub wholes: Vec<(burg_ir::Op, Type)>,
    /// Its registers are not all alike: it has alternatives, pairs for integers, operands that
    /// are only memory, or copies that need another register.
    pub is_irregular: bool,
    /// By declaration.
    pub patterns: Vec<&'static [Pattern]>,
    /// The registers that a load takes its address from.
    pub bases: RegSet,
    pub copy_cost: u64,
    pub has_delay_slots: bool,
}
