//! Writes a copy, a spill or a reload with the instructions that the description has for them.
//!
//! On a regular machine that is one instruction. On others it may be two, by way of another register,
//! and they may destroy registers. Those that hold a value then wait meanwhile, in an idle register
//! or in a slot that is kept for that.

use burg_ir::Type;
use smallvec::{SmallVec, smallvec};

use super::writer::Writer;
use crate::code::mir::{Code, Kind, Operand, SpillSlot, Storage};
use crate::code::ways::Direction;
use crate::model::machine::Way;
use crate::model::{Machine, Reg, RegSet};

/// How many registers may wait in slots at once.
pub const MOST_PARKED: u8 = 4;

/// One instruction, with where it writes and reads: each a `Physical` register or an address.
type Hop = (&'static Way, Operand, Operand);

#[derive(Clone, Default)]
struct Route(SmallVec<[Hop; 2]>);

impl Route {
    fn cost(&self) -> u32 {
        self.0.iter().map(|hop| hop.0.cost).sum()
    }
}

/// Makes so many slots in which registers can wait.
pub fn parking(machine: &Machine, code: &mut Code, count: u8) -> Vec<SpillSlot> {
    let has_registers = |&ty: &Type| !machine.tables.registers.holding(ty).is_empty();
    let widest = Type::ALL
        .iter()
        .copied()
        .filter(has_registers)
        .max_by_key(|ty| ty.bits());
    Vec::from_iter((0..count).filter_map(|_| Some(code.spills.push(widest?))))
}

/// Stores a register at that address, or loads it from there.
pub fn transfer(out: &mut Writer, direction: Direction, register: Reg, ty: Type, place: Operand) {
    match direction {
        Direction::Store => write(out, place, Operand::Physical(register), ty),
        Direction::Load => write(out, Operand::Physical(register), place, ty),
    }
}

/// Moves a value of that type. Each end is a `Physical` register or an address.
pub fn write(out: &mut Writer, to: Operand, from: Operand, ty: Type) {
    if to == from {
        return;
    }
    let router = Router {
        out,
        machine: out.unit.machine,
    };
    let Some(route) = router.find(to, from, ty, out.idle, 0) else {
        let name = |end| match end {
            Operand::Physical(register) => {
                format!("`{}`", router.machine.tables.registers.info(register).name)
            }
            _ => "a slot".to_owned(),
        };
        let message = format!(
            "no free registers let it copy {} to {}",
            name(from),
            name(to)
        );
        out.wants_parking = true;
        out.shortage.get_or_insert((RegSet::EMPTY, message));
        return;
    };
    for (way, to, from) in route.0 {
        let operands = SmallVec::<[Operand; 6]>::from_iter(way.between(to, from));
        let inst = out
            .reducer
            .code
            .inst(Kind::Decl(way.decl), &operands, out.reducer.loc);
        out.place(inst);
    }
}

struct Router<'a> {
    out: &'a Writer<'a>,
    machine: &'static Machine,
}

impl Router<'_> {
    fn units(&self, end: Operand) -> RegSet {
        match end {
            Operand::Physical(register) => self.machine.tables.registers.units(register),
            _ => RegSet::EMPTY,
        }
    }

    /// The instructions that do it alone, the cheapest first.
    fn hops(&self, to: Operand, from: Operand, ty: Type) -> impl Iterator<Item = Hop> + use<> {
        let accesses = |slot, direction: Direction| {
            let storage = if matches!(slot, Operand::Symbol(..)) {
                Storage::Static
            } else {
                Storage::Stack
            };
            &self.machine.slot_access(storage).ways[ty as usize][direction as usize][..]
        };
        let ways = match (to, from) {
            (Operand::Physical(_), Operand::Physical(_)) => self.machine.copies(ty),
            (Operand::Physical(_), slot) => accesses(slot, Direction::Load),
            (slot, _) => accesses(slot, Direction::Store),
        };
        let takes = |set: RegSet, end| !matches!(end, Operand::Physical(it) if !set.contains(it));
        let ends = self.units(to) | self.units(from);
        let fits = move |way: &&Way| {
            takes(way.to, to) && takes(way.from, from) && (way.destroys & ends).is_empty()
        };
        ways.iter().filter(fits).map(move |way| (way, to, from))
    }

    /// The cheapest route that changes only its target and `idle` units. So many slots are in use.
    fn find(
        &self,
        to: Operand,
        from: Operand,
        ty: Type,
        idle: RegSet,
        parked: usize,
    ) -> Option<Route> {
        let mut direct = self.hops(to, from, ty).peekable();
        if let Some(&hop) = direct
            .peek()
            .filter(|hop| (hop.0.destroys - idle).is_empty())
        {
            return Some(Route(smallvec![hop]));
        }
        let mut routes: Vec<(Route, RegSet)> = direct
            .map(|it| (Route(smallvec![it]), it.0.destroys))
            .collect();
        let withheld = self.out.layout.needs.withheld(self.out.unit);
        for between in self
            .machine
            .tables
            .registers
            .holding(ty)
            .iter()
            .map(Operand::Physical)
        {
            let units = self.units(between);
            if !(units & (self.units(to) | self.units(from) | withheld)).is_empty() {
                continue;
            }
            for first in self.hops(between, from, ty) {
                routes.extend(self.hops(to, between, ty).map(|second| {
                    (
                        Route(smallvec![first, second]),
                        first.0.destroys | second.0.destroys | units,
                    )
                }));
            }
        }
        let taken = |destroyed: RegSet| destroyed - idle - self.units(to);
        routes.sort_by_key(|(route, destroyed)| (route.cost(), taken(*destroyed).len()));
        let mut best: Option<Route> = None;
        for (route, destroyed) in routes {
            // Each register that waits costs two instructions.
            let least = route.cost() + 2 * u32::from(!taken(destroyed).is_empty());
            if best.as_ref().is_none_or(|it| least < it.cost()) {
                let spare = idle - self.units(to) - self.units(from);
                let whole = self.around(route, taken(destroyed), spare, destroyed, parked);
                best = best.into_iter().chain(whole).min_by_key(Route::cost);
            }
        }
        best
    }

    /// The route, with the registers of these units put aside before it and brought back after.
    fn around(
        &self,
        route: Route,
        units: RegSet,
        idle: RegSet,
        destroyed: RegSet,
        parked: usize,
    ) -> Option<Route> {
        let Some((register, ty)) = self.machine.holders(units, RegSet::EMPTY).next() else {
            return units.is_empty().then_some(route);
        };
        let (own, ty) = (
            Operand::Physical(register),
            self.machine.held(ty).spill_type,
        );
        let is_plain = |to, from| self.hops(to, from, ty).any(|hop| hop.0.destroys.is_empty());
        let registers = self
            .machine
            .tables
            .registers
            .holding(ty)
            .iter()
            .map(Operand::Physical);
        let known = idle - destroyed;
        let mut places = registers.filter(|&it| {
            (self.units(it) - known).is_empty() && is_plain(it, own) && is_plain(own, it)
        });
        let (place, parked) = match places.next() {
            Some(place) => (place, parked),
            None => (
                self.out.spilled(*self.out.parking.get(parked)?, ty),
                parked + 1,
            ),
        };
        let idle = idle - self.units(place);
        let inner = self.around(route, units - self.units(own), idle, destroyed, parked)?;
        let [before, after] =
            [(place, own), (own, place)].map(|(to, from)| self.find(to, from, ty, idle, parked));
        Some(Route(
            [before?, inner, after?]
                .into_iter()
                .flat_map(|it| it.0)
                .collect(),
        ))
    }
}
