//! The registers that one function may use, by class.

use burg_ir::Type;

use super::Environment;
use crate::model::register::{ClassId, Reg, RegSet, Registers};

pub(super) struct Palette<'a> {
    pub environment: &'a Environment<'a>,
    pub registers: &'a Registers,
    /// For each class, the registers whose units are all allocatable.
    usable: Vec<RegSet>,
    pairs: RegSet,
}

impl<'a> Palette<'a> {
    pub fn new(environment: &'a Environment<'a>) -> Self {
        let registers = environment.registers;
        let (mut allocatable, mut pairs) = (RegSet::EMPTY, RegSet::EMPTY);
        for (number, info) in registers.all.iter().enumerate() {
            if (info.units - environment.allocatable).is_empty() {
                allocatable |= Reg(number as u8);
            }
            if !info.parts.is_empty() {
                pairs |= Reg(number as u8);
            }
        }
        let usable = registers
            .classes
            .iter()
            .map(|class| class.set & allocatable);
        Self {
            environment,
            registers,
            usable: usable.collect(),
            pairs,
        }
    }

    #[inline]
    pub fn usable(&self, class: ClassId) -> RegSet {
        self.usable[usize::from(class.0)]
    }

    #[inline]
    pub fn home(&self, ty: Type) -> ClassId {
        (self.registers.home(ty)).expect("legalization leaves only types that a class holds")
    }

    /// The registers that hold the type, the preferred first; none if it lives in memory.
    #[inline]
    pub fn order(&self, ty: Type) -> &'static [Reg] {
        self.registers.class(self.home(ty)).order
    }

    #[inline]
    pub fn units(&self, register: Reg) -> RegSet {
        self.registers.units(register)
    }

    /// The units of all the registers of a set.
    #[inline]
    pub fn units_of(&self, set: RegSet) -> RegSet {
        (set - self.pairs) | self.registers.units_of(set & self.pairs)
    }

    /// The registers of a set that have none of these units.
    #[inline]
    pub fn avoiding(&self, set: RegSet, units: RegSet) -> RegSet {
        let touched = |&pair: &Reg| !(self.units(pair) & units).is_empty();
        set - units
            - (set & self.pairs)
                .iter()
                .filter(touched)
                .collect::<RegSet>()
    }

    /// The register of a set that is best for the type: one that calls destroy, if there is one,
    /// as that leaves the others to the values that need them.
    pub fn first(&self, ty: Type, set: RegSet) -> Option<Reg> {
        let volatile = self.avoiding(set, self.environment.preserved);
        let is_any = volatile.is_empty() || self.environment.is_windowless;
        let set = if is_any { set } else { volatile };
        (self.order(ty).iter().copied()).find(|&register| set.contains(register))
    }
}
