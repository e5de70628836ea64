//! The assignment so far: finds the registers that are free for a bundle, chooses among them,
//! and finds the cheapest one to take from others.

use smallvec::SmallVec;

use crate::code::mir::{Code, Role};
use crate::model::register::{Reg, RegSet};
use crate::steps::allocate::bundle::{BundleId, Bundles, MOVE, State};
use crate::steps::allocate::numbering::{Numbering, Segment};
use crate::steps::allocate::occupancy::{Occupancy, Timeline, joined};
use crate::steps::allocate::palette::Palette;
use crate::steps::allocate::sites::{Demands, End, Site, Touch};
use crate::steps::allocate::values::register_operands;

/// The cost of the first use of a preserved register. It is less than that of a store and a
/// load, as saves are short and other bundles will use the register too.
const SAVE_COST: f32 = 0.7;
/// A bundle must be this much heavier than those it evicts, or near equals would take turns.
const EVICTION_MARGIN: f32 = 1.1;

pub(in crate::steps::allocate) struct Board<'a, 'p> {
    pub bundles: &'a mut Bundles,
    pub palette: &'a Palette<'p>,
    pub occupancy: Occupancy,
    /// The preserved units that nothing has used yet.
    pub unsaved: RegSet,
    /// What the first use of one costs.
    pub save_cost: f32,
    /// The bundles that have lost their registers.
    pub evicted: Vec<BundleId>,
    /// For each operand, the register that it was last given.
    latest: Vec<Option<Reg>>,
}

/// Registers, each with the cost of the moves that choosing it would save.
#[derive(Default)]
pub(in crate::steps::allocate) struct Hints(SmallVec<[(Reg, f32); 4]>);

impl Hints {
    fn add(&mut self, register: Reg, saving: f32) {
        match self.0.iter_mut().find(|hint| hint.0 == register) {
            Some(hint) => hint.1 += saving,
            None => self.0.push((register, saving)),
        }
    }

    pub fn of(&self, register: Reg) -> f32 {
        (self.0.iter().find(|hint| hint.0 == register)).map_or(0.0, |hint| hint.1)
    }

    fn best(&self, among: RegSet) -> Option<Reg> {
        let possible = self.0.iter().filter(|hint| among.contains(hint.0));
        possible
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|hint| hint.0)
    }
}

impl<'a, 'p> Board<'a, 'p> {
    pub fn new(
        bundles: &'a mut Bundles,
        numbering: &Numbering,
        demands: &Demands,
        palette: &'a Palette<'p>,
    ) -> Self {
        let environment = palette.environment;
        let unsaved = match environment.free_saves {
            true => RegSet::EMPTY,
            false => {
                (demands.reserved.iter()).fold(environment.preserved, |set, taken| set - taken.1)
            }
        };
        let operands = numbering.insts.iter().map(|inst| inst.range().end).max();
        Self {
            bundles,
            palette,
            occupancy: Occupancy::new(numbering.end(), &demands.reserved),
            unsaved,
            save_cost: match environment.is_frame_dear {
                true => 0.0,
                false => SAVE_COST * numbering.late_frames.unwrap_or(1.0),
            },
            evicted: Vec::new(),
            latest: vec![None; operands.unwrap_or(0)],
        }
    }

    /// The registers that suit a bundle and that nothing else has during it.
    pub fn free(&self, id: BundleId) -> RegSet {
        self.free_among(id, self.bundles[id].allowed)
    }

    pub fn free_among(&self, id: BundleId, set: RegSet) -> RegSet {
        let units = self.palette.units_of(set);
        let busy = (self.occupancy.busy).during_all(self.bundles.segments(id), units);
        let free = self.palette.avoiding(set, busy);
        match self.bundles[id].favourite {
            Some(it) if (set - free).contains(it) && self.is_only_read(id, it) => free | it,
            _ => free,
        }
    }

    /// Whether a register is taken during a bundle only for instructions to read that very value.
    fn is_only_read(&self, id: BundleId, register: Reg) -> bool {
        let (units, sites) = (self.palette.units(register), self.bundles.sites(id));
        let is_taken = |line: &Timeline, segment| !(line.during(segment, units) & units).is_empty();
        let is_read = |&(index, site): &(usize, &Site)| {
            let mut next = sites[index..]
                .iter()
                .take_while(|it| it.point <= site.point + 1);
            site.touch == Touch::Source
                && self.bundles.partner(*site) == Some(End::Fixed(register))
                && !is_taken(&self.occupancy.reserved, Segment::point(site.point + 2))
                && !next.any(|it| it.point > site.point && it.touch < Touch::Read)
        };
        let mut reads = (sites.iter().enumerate().filter(is_read))
            .map(|it| it.1.point + 1)
            .peekable();
        reads.peek().is_some()
            && joined(self.bundles.segments(id)).all(|Segment { mut start, end }| {
                let is_free = |start, end| {
                    start >= end || !is_taken(&self.occupancy.busy, Segment::new(start, end))
                };
                while let Some(read) = reads.next_if(|&read| read <= end) {
                    if !is_free(start, read) {
                        return false;
                    }
                    start = read + 1;
                }
                is_free(start, end)
            })
    }

    pub fn assign(&mut self, id: BundleId, register: Reg) {
        let units = self.palette.units(register);
        (self.occupancy).insert(id, self.bundles.segments(id), register, units);
        self.bundles[id].state = State::Register(register);
        self.unsaved = self.unsaved - units;
        for site in self
            .bundles
            .sites(id)
            .iter()
            .filter(|site| site.class.is_some())
        {
            self.latest[site.index as usize] = Some(register);
        }
    }

    pub fn unassign(&mut self, id: BundleId) {
        if let State::Register(register) = self.bundles[id].state {
            let units = self.palette.units(register);
            self.occupancy.remove(id, self.bundles.segments(id), units);
            self.bundles[id].state = State::Waiting;
        }
    }

    /// Gives the bundle the best of these free registers, if there are any.
    pub fn take(&mut self, id: BundleId, free: RegSet, code: &Code, numbering: &Numbering) -> bool {
        if free.is_empty() {
            return false;
        }
        let mut free = self.sparing_the_frame(id, free, numbering).unwrap_or(free);
        if self.palette.environment.is_irregular {
            free = self.cheapest(id, free, code, numbering);
        }
        let register = (self.hints(id, numbering).best(free))
            .or_else(|| self.neighbour(id, free, code, numbering))
            .or_else(|| self.palette.first(self.bundles.family(id).ty, free))
            .expect("a free register is in the order of its class");
        self.assign(id, register);
        true
    }

    /// The registers of a set that would not make a frameless block need the frame, if any.
    fn sparing_the_frame(
        &self,
        id: BundleId,
        set: RegSet,
        numbering: &Numbering,
    ) -> Option<RegSet> {
        let touches_frameless = |segment: &Segment| {
            numbering.is_frameless(segment.start) || numbering.is_frameless(segment.end - 1)
        };
        let must_spare = numbering.late_frames.is_some()
            && self.bundles.segments(id).iter().any(touches_frameless);
        let set = if must_spare {
            self.palette
                .avoiding(set, self.palette.environment.preserved)
        } else {
            set
        };
        (!set.is_empty()).then_some(set)
    }

    pub fn hints(&self, id: BundleId, numbering: &Numbering) -> Hints {
        let mut hints = Hints::default();
        for &site in self.bundles.sites(id) {
            let (register, certainty) = match self.bundles.partner(site) {
                Some(End::Fixed(register)) => (register, 1.0),
                Some(End::Bundle(other)) if other != id => {
                    match (self.bundles[other].state, self.bundles[other].favourite) {
                        (State::Register(register), _) => (register, 1.0),
                        (State::Waiting, Some(register)) => (register, 0.5),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            if let Some(register) = self
                .palette
                .registers
                .recast(register, self.bundles.family(id).ty)
            {
                hints.add(register, certainty * MOVE * numbering.frequency(site.point));
            }
        }
        hints
    }

    /// A free register that makes the result of an instruction share with an input.
    fn neighbour(
        &self,
        id: BundleId,
        free: RegSet,
        code: &Code,
        numbering: &Numbering,
    ) -> Option<Reg> {
        let sites = self.bundles.sites(id);
        let ends = [
            (sites.first()?, Touch::Write, Role::Use),
            (sites.last()?, Touch::Read, Role::Def),
        ];
        let volatile = self
            .palette
            .avoiding(free, self.palette.environment.preserved);
        let wanted = if volatile.is_empty() { free } else { volatile };
        (ends
            .into_iter()
            .filter(|(site, touch, _)| site.touch == *touch))
        .find_map(|(site, _, role)| {
            let inst = &numbering.insts[numbering.insts_at(site.point).start];
            register_operands(code, inst)
                .filter(|(_, operand)| operand.role == role)
                .filter_map(|(index, _)| self.latest[index as usize])
                .find(|&register| wanted.contains(register))
        })
    }

    /// The register whose heaviest holder is lightest, if the bundle outweighs that one.
    pub fn cheapest_eviction(&self, id: BundleId) -> Option<Reg> {
        let (bundle, segments) = (&self.bundles[id], self.bundles.segments(id));
        let mut open = self.palette.units_of(bundle.allowed);
        open = open - self.occupancy.reserved.during_all(segments, open);
        let mut heaviest = [0.0f32; 128];
        for segment in joined(segments) {
            for tenant in self.occupancy.tenants(segment) {
                if open.is_empty() {
                    return None;
                }
                let units = self.palette.units(tenant.register) & open;
                if units.is_empty() {
                    continue;
                }
                let weight = self.bundles[tenant.bundle].weight;
                if weight * EVICTION_MARGIN >= bundle.weight {
                    open = open - units;
                }
                for unit in units.iter() {
                    heaviest[usize::from(unit.0)] = heaviest[usize::from(unit.0)].max(weight);
                }
            }
        }
        let closed = self.palette.units_of(bundle.allowed) - open;
        let cost = |register| -> f32 {
            let units = self.palette.units(register).iter();
            units.map(|unit| heaviest[usize::from(unit.0)]).sum()
        };
        (self.palette.avoiding(bundle.allowed, closed).iter())
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    }

    /// Gives the bundle a register, and evicts those in its way.
    pub fn seize(&mut self, id: BundleId, register: Reg) {
        let units = self.palette.units(register);
        let mut victims: SmallVec<[BundleId; 8]> = joined(self.bundles.segments(id))
            .flat_map(|segment| self.occupancy.tenants(segment))
            .filter(|tenant| !(self.palette.units(tenant.register) & units).is_empty())
            .map(|tenant| tenant.bundle)
            .collect();
        victims.sort_unstable();
        victims.dedup();
        for victim in victims {
            self.unassign(victim);
            self.bundles[victim].evictions = self.bundles[victim].evictions.saturating_add(1);
            self.evicted.push(victim);
        }
        self.assign(id, register);
    }

    /// Moves bundles to registers that save moves, now that their neighbours are placed.
    pub fn mend_hints(&mut self, code: &Code, numbering: &Numbering) {
        for id in self.bundles.all.ids() {
            let State::Register(current) = self.bundles[id].state else {
                continue;
            };
            if self.palette.environment.is_irregular {
                self.unassign(id);
                let free = self.palette.avoiding(self.free(id), self.unsaved);
                let free = self
                    .sparing_the_frame(id, free, numbering)
                    .unwrap_or_default();
                let best = self.cheapest(id, free | current, code, numbering);
                match best.contains(current) {
                    true => self.assign(id, current),
                    false => _ = self.take(id, best, code, numbering),
                }
                continue;
            }
            let hints = self.hints(id, numbering);
            let now = hints.of(current);
            let better = hints
                .0
                .iter()
                .filter(|hint| hint.1 > now)
                .map(|hint| hint.0);
            let better = self.palette.avoiding(better.collect(), self.unsaved);
            if !better.is_empty()
                && let Some(better) = self.sparing_the_frame(id, better, numbering)
                && let Some(register) = hints.best(better & self.free(id))
            {
                self.unassign(id);
                self.assign(id, register);
            }
        }
    }
}
