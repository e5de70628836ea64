//! Physical registers, and sets and classes of them.
//!
//! A register that is not a pair is a *unit*. Two registers conflict when they share a unit.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use burg_ir::Type;

/// A register of a machine. `machine!` defines a constant for each, named in upper case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(#[doc(hidden)] pub u8);

/// A set of registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RegSet(#[doc(hidden)] pub u128);

impl RegSet {
    /// The set without registers.
    pub const EMPTY: RegSet = RegSet(0);

    /// The set of these registers.
    pub const fn of(mut registers: &[Reg]) -> Self {
        let mut bits = 0;
        while let [first, rest @ ..] = registers {
            bits |= 1 << first.0;
            registers = rest;
        }
        Self(bits)
    }

    /// Whether the register is in the set.
    #[inline]
    pub const fn contains(self, register: Reg) -> bool {
        self.0 >> register.0 & 1 != 0
    }

    /// Whether the set has no register.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The number of registers.
    #[inline]
    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The registers, in the order in which the description first names them.
    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Reg> + Clone {
        std::iter::from_fn(move || {
            let first = (!self.is_empty()).then(|| Reg(self.0.trailing_zeros() as u8))?;
            self.0 &= self.0 - 1;
            Some(first)
        })
    }
}

impl From<Reg> for RegSet {
    #[inline]
    fn from(register: Reg) -> Self {
        Self(1 << register.0)
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(registers: I) -> Self {
        (registers.into_iter()).fold(Self::EMPTY, |set, register| set | register)
    }
}

impl<T: Into<RegSet>> BitOr<T> for RegSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: T) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl<T: Into<RegSet>> BitOrAssign<T> for RegSet {
    #[inline]
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl<T: Into<RegSet>> BitAnd<T> for RegSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: T) -> Self {
        Self(self.0 & other.into().0)
    }
}

impl<T: Into<RegSet>> Sub<T> for RegSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        Self(self.0 & !other.into().0)
    }
}

/// What the description says of a register.
#[doc(hidden)]
#[derive(Debug)]
pub struct RegisterInfo {
    /// Its name in the description.
    pub name: &'static str,
    /// Its units: itself, or the parts of a pair.
    pub units: RegSet,
    /// The parts of a pair in their declared order; empty for a unit.
    pub parts: &'static [Reg],
    /// The registers that are its first and its second half, if there are such.
    pub halves: Option<[Reg; 2]>,
    /// How the assembler spells it, by the type that it holds.
    pub spellings: [&'static str; Type::ALL.len()],
}

/// A position in [`Registers::classes`].
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub u8);

/// Registers that an operand may use.
#[doc(hidden)]
#[derive(Debug)]
pub struct Class {
    pub name: &'static str,
    /// Its registers, the preferred first. Empty if its values live in memory.
    pub order: &'static [Reg],
    pub set: RegSet,
    /// The reserved registers that may stand for an operand of this class.
    pub reserved: RegSet,
}

/// The registers of a machine.
#[doc(hidden)]
#[derive(Debug)]
pub struct Registers {
    pub all: &'static [RegisterInfo],
    pub classes: &'static [Class],
    /// For each type, the one class that holds it. Every other class that an operand of the
    /// type names is a subset of this one.
    pub home: [Option<ClassId>; Type::ALL.len()],
}

impl Registers {
    #[inline]
    pub fn info(&self, register: Reg) -> &'static RegisterInfo {
        &self.all[usize::from(register.0)]
    }

    #[inline]
    pub fn units(&self, register: Reg) -> RegSet {
        self.info(register).units
    }

    /// The units of all the registers of a set.
    pub fn units_of(&self, set: RegSet) -> RegSet {
        (set.iter()).fold(RegSet::EMPTY, |units, register| {
            units | self.units(register)
        })
    }

    #[inline]
    pub fn class(&self, class: ClassId) -> &'static Class {
        &self.classes[usize::from(class.0)]
    }

    /// The class that holds the type, if the machine has one.
    #[inline]
    pub fn home(&self, ty: Type) -> Option<ClassId> {
        self.home[ty as usize]
    }

    /// The registers that hold the type.
    #[inline]
    pub fn holding(&self, ty: Type) -> RegSet {
        (self.home(ty)).map_or(RegSet::EMPTY, |home| self.class(home).set)
    }

    /// The class of just these registers.
    pub fn class_of(&self, set: RegSet) -> Option<ClassId> {
        let position = self.classes.iter().position(|class| class.set == set)?;
        Some(ClassId(position as u8))
    }

    /// The class of those registers for an integer that have halves.
    pub fn pairs(&self, ty: Type) -> ClassId {
        let pairs = self
            .holding(ty)
            .iter()
            .filter(|&it| self.info(it).halves.is_some());
        self.class_of(pairs.collect())
            .expect("the macro made the class")
    }

    /// Whether the class stands for the slot of a value that is otherwise kept in a register.
    pub fn is_slot(&self, class: ClassId) -> bool {
        self.class(class).order.is_empty() && !self.home.contains(&Some(class))
    }

    /// The low part of a pair that holds a narrower integer, or else the register itself.
    #[inline]
    pub fn low_part(&self, register: Reg, ty: Type) -> Reg {
        let low = |&it: &Reg| self.info(it).halves.map(|[low, _]| low);
        let mut parts = std::iter::successors(Some(register), low);
        let holding = self.holding(ty);
        parts.find(|&it| holding.contains(it)).unwrap_or(register)
    }

    /// The register for that type whose low bits are those of this one, if there is one.
    #[inline]
    pub fn recast(&self, register: Reg, ty: Type) -> Option<Reg> {
        let first = |it: Reg| self.info(it).parts.first().copied().unwrap_or(it);
        let holding = self.holding(ty);
        match holding.contains(register) {
            true => Some(register),
            false => holding.iter().find(|&it| first(it) == first(register)),
        }
    }
}
