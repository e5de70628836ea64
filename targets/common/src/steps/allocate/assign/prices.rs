//! Chooses among registers that differ: in the alternatives that they select, in the copies that they
//! need, and in the operands that can use them at all.

use super::Board;
use crate::code::alternatives::Prices;
use crate::code::mir::{Code, Constraint};
use crate::model::register::{Reg, RegSet};
use crate::steps::allocate::bundle::{BundleId, State};
use crate::steps::allocate::numbering::Numbering;
use crate::steps::allocate::sites::{End, Site, Touch};
use crate::steps::allocate::values::register_operands;

/// A register that is free for all of a bundle, though some of its operands need a copy.
#[derive(Clone, Copy)]
pub(super) struct Refuge {
    pub register: Reg,
    /// None of those copies is in a loop that the value enters from outside.
    pub is_cheap: bool,
}

/// Costs that differ by less than this are the same.
const MARGIN: f32 = 1e-3;

impl Board<'_, '_> {
    /// What each register costs at a site, with what one that is not listed does.
    fn prices(
        &self,
        id: BundleId,
        site: Site,
        code: &Code,
        numbering: &Numbering,
    ) -> (Prices, u32) {
        let (bundles, palette) = (&*self.bundles, self.palette);
        let (ty, spilling) = (bundles.family(id).ty, palette.environment.spilling);
        let copies = |other: Reg| {
            let mut prices = spilling.copy_prices(other, site.touch == Touch::Target, ty);
            let twice = 2 * prices.first().map_or(1, |it| it.1);
            prices.push((other.into(), 0));
            (prices, twice)
        };
        let made_by = |position: u32| {
            let inst = &numbering.insts[position as usize];
            let (index, result) = register_operands(code, inst)
                .next()
                .expect("it has a result");
            let mut prices = spilling.prices(
                inst,
                code.operands(inst),
                index as usize - inst.range().start,
            );
            if let (Constraint::Class(class), true) = (result.constraint, prices.is_empty()) {
                prices.push((palette.usable(class), 0));
            }
            let dearest = prices.iter().map(|it| it.1).max();
            (prices, dearest.unwrap_or(0) + 1)
        };
        let other = match bundles.partner(site) {
            None => {
                let inst = &numbering.insts[numbering.inst_with(site.point, site.index)];
                let index = site.index as usize - inst.range().start;
                let mut prices = spilling.prices(inst, code.operands(inst), index);
                let usable = site.class.map_or(RegSet::EMPTY, |it| palette.usable(it));
                if prices.is_empty() {
                    prices.push((usable, 0));
                }
                prices.iter_mut().for_each(|it| it.0 = it.0 & usable);
                let least = prices.iter().map(|it| it.1).min();
                return (
                    prices,
                    least.unwrap_or(0) + 1 + u32::from(site.touch == Touch::Modify),
                );
            }
            Some(End::Fixed(register)) => Some(register),
            Some(End::Constant(position)) => return made_by(position),
            Some(End::Bundle(other)) if other != id => {
                match (bundles[other].state, bundles.family(other).constant) {
                    (State::Register(register), _) => Some(register),
                    (State::Waiting, _) => bundles[other].favourite,
                    (_, Some(position)) if site.touch == Touch::Target => return made_by(position),
                    _ => None,
                }
            }
            _ => None,
        };
        let other = other.and_then(|it| palette.registers.recast(it, ty));
        other.map_or_else(Default::default, copies)
    }

    /// Those of the registers that cost the bundle least.
    pub fn cheapest(
        &self,
        id: BundleId,
        among: RegSet,
        code: &Code,
        numbering: &Numbering,
    ) -> RegSet {
        let mut costs = [0.0f32; 128];
        for &site in self.bundles.sites(id) {
            let (prices, otherwise) = self.prices(id, site, code, numbering);
            let frequency = numbering.frequency(site.point);
            for register in among.iter().filter(|_| !prices.is_empty()) {
                let own = prices.iter().filter(|it| it.0.contains(register));
                let price = own.map(|it| it.1).min().unwrap_or(otherwise);
                costs[usize::from(register.0)] += frequency * price as f32;
            }
        }
        let cost = |register: &Reg| costs[usize::from(register.0)];
        let least = among
            .iter()
            .map(|it| cost(&it))
            .fold(f32::INFINITY, f32::min);
        among
            .iter()
            .filter(|it| cost(it) <= least + MARGIN)
            .collect()
    }

    /// Where a bundle could live that finds none of the few registers which suit all its operands.
    pub(super) fn refuge(
        &self,
        id: BundleId,
        code: &Code,
        numbering: &Numbering,
    ) -> Option<Refuge> {
        let (bundles, palette) = (&*self.bundles, self.palette);
        let (family, sites) = (bundles.family(id), bundles.sites(id));
        let needs_slot = |site: &Site| site.class.is_some_and(|it| palette.usable(it).is_empty());
        if !palette.environment.is_irregular
            || !bundles.is_narrow(id, palette)
            || family.constant.is_some()
            || bundles[id].benefit < 0.0
            || sites.iter().any(needs_slot)
        {
            return None;
        }
        let free = self.free_among(id, palette.usable(palette.home(family.ty)));
        let cheap = palette.avoiding(free, self.unsaved);
        let is_worth_saving = cheap.is_empty() && bundles[id].benefit > self.save_cost;
        let best = self.cheapest(
            id,
            if is_worth_saving { free } else { cheap },
            code,
            numbering,
        );
        let register = palette.first(family.ty, best)?;
        let frequency = |site: &Site| numbering.frequency(site.point);
        let coldest = sites.iter().map(frequency).fold(f32::INFINITY, f32::min);
        let is_copied = |site: &&Site| {
            site.class
                .is_some_and(|it| !palette.usable(it).contains(register))
        };
        Some(Refuge {
            register,
            is_cheap: sites
                .iter()
                .filter(is_copied)
                .all(|it| frequency(it) < 3.0 * coldest),
        })
    }
}
