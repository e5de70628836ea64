//! Sends a bundle to memory. Each operand becomes the spill slot itself where the instruction
//! allows that, and otherwise gets a temporary. A register that does not suit all the operands can
//! take the place of memory in the same way.

use burg_ir::id::Id;

use super::bundle::{BundleId, Bundles, MOST_SPLITS, Purpose, State};
use super::numbering::{Numbering, Segment};
use super::palette::Palette;
use super::sites::{Demands, End, Site, Touch, TransferId};
use crate::code::mir::{Code, Operand, RegOperand, SpillSlot, VReg};
use crate::model::register::{Reg, RegSet};

pub(super) struct Spiller<'a, 'p> {
    pub code: &'a mut Code,
    pub numbering: &'a mut Numbering,
    pub bundles: &'a mut Bundles,
    pub demands: &'a Demands,
    pub palette: &'a Palette<'p>,
    /// Receives the temporaries.
    pub temporaries: &'a mut Vec<BundleId>,
    /// The register that serves in place of memory, if one does.
    pub refuge: Option<Reg>,
}

/// What stays in memory.
#[derive(Default)]
struct Rest {
    segments: Vec<Segment>,
    sites: Vec<Site>,
    /// The transfers that load from it.
    reloads: Vec<TransferId>,
}

impl Spiller<'_, '_> {
    /// Gives the bundle of what is left once the temporaries are taken out.
    pub fn spill(&mut self, id: BundleId) -> BundleId {
        let family = self.bundles[id].family;
        self.bundles[id].state = State::Memory;
        let all_sites = self.bundles.sites(id).to_vec();
        let mut sites = &all_sites[..];
        let mut rest = Rest::default();
        for index in 0..self.bundles.segments(id).len() {
            let segment = self.bundles.segments(id)[index];
            let count = sites
                .iter()
                .take_while(|site| site.point < segment.end)
                .count();
            self.segment(family, segment, &sites[..count], &mut rest);
            sites = &sites[count..];
        }
        let mut purpose = self.bundles[id].purpose;
        if self.refuge.is_some() {
            // It may yet lose its register, and must then take its transfers along.
            let gap = |&reload: &TransferId| self.bundles.transfers[reload].gap;
            rest.sites
                .extend(rest.reloads.iter().map(|it| Site::ends(*it, gap(it))[0]));
            rest.sites.sort_by_key(|site| (site.point, site.touch));
            purpose = Purpose::Piece(MOST_SPLITS);
        }
        let left = (self.bundles).add(family, purpose, &rest.segments, &rest.sites, self.palette);
        self.bundles[id].state = State::Replaced;
        self.bundles[left].state = State::Memory;
        for reload in rest.reloads {
            self.bundles.transfers[reload].from = End::Bundle(left);
        }
        left
    }

    /// Makes a parameter start out in memory, and returns the bundle of the rest of its life.
    pub fn start_at_home(&mut self, id: BundleId, operand: u32) -> Option<BundleId> {
        let family = self.bundles[id].family;
        let (mut segments, sites) = (self.bundles.segments(id).to_vec(), self.bundles.sites(id));
        let is_home = |site: &&Site| site.touch == Touch::Write && site.index == operand;
        let write = *sites
            .iter()
            .find(is_home)
            .expect("the family has its definition");
        let (mut own, mut others): (Vec<Site>, Vec<Site>) =
            sites.iter().partition(|site| site.point == write.point);
        let index = segments.partition_point(|segment| segment.start < write.point);
        segments[index].start += 1;
        if segments[index].len() == 0 {
            segments.remove(index);
        } else {
            let [source, target] = self.bundles.cut(family, write.point + 1);
            own.push(source);
            others.insert(
                others.partition_point(|site| site.point < target.point),
                target,
            );
        }

        self.make_spilled(family, write);
        self.bundles[id].state = State::Replaced;
        self.bundles.families[family].is_split = true;
        let mut add = |segments: &[Segment], sites: &[Site]| {
            (self.bundles).add(family, Purpose::Piece(0), segments, sites, self.palette)
        };
        let home = add(&[Segment::point(write.point)], &own);
        let rest = (!segments.is_empty()).then(|| add(&segments, &others));
        self.bundles[home].state = State::Memory;
        rest
    }

    fn segment(&mut self, family: VReg, mut segment: Segment, mut sites: &[Site], rest: &mut Rest) {
        let mut arrival = sites
            .first()
            .copied()
            .filter(|site| site.touch == Touch::Target);
        let is_result = |site: &&Site| matches!(site.touch, Touch::Write | Touch::Modify);
        let result = sites.iter().take(2).find(is_result).copied();
        let is_constant = self.bundles.families[family].constant.is_some();
        if let Some(result) = result.filter(|_| !is_constant) {
            let step = Segment::new(segment.start, Segment::step(segment.start).end);
            let from = arrival.and_then(|site| self.bundles.partner(site));
            let is_worthwhile = step.end < segment.end
                && from.is_none_or(|from| self.bundles.is_slot_of(from, family));
            if !self.fold(family, result, is_worthwhile) {
                let count = sites
                    .iter()
                    .take_while(|site| site.point < step.end)
                    .count();
                let mut own = sites[..count].to_vec();
                (sites, segment.start) = (&sites[count..], step.end);
                if segment.len() > 0 {
                    let [source, target] = self.bundles.cut(family, step.end);
                    own.push(source);
                    rest.sites.push(target);
                    arrival = Some(target);
                }
                self.temporary(family, Purpose::Result, step, &own);
            }
        }
        if segment.len() > 0 {
            rest.segments.push(segment);
        }
        for group in sites.chunk_by(|a, b| (a.point, a.touch) == (b.point, b.touch)) {
            if group[0].touch != Touch::Read {
                rest.sites.extend_from_slice(group);
                continue;
            }
            let arrival = arrival.filter(|arrival| arrival.point == group[0].point);
            let is_worthwhile = group.len() == 1 && !is_constant;
            let mut unfolded = Vec::new();
            for &site in group {
                match self.fold(family, site, is_worthwhile) {
                    true => rest.sites.push(site),
                    false => unfolded.push(site),
                }
            }
            self.reload(family, unfolded, arrival, rest);
        }
    }

    /// Gives the reads of one step as few temporaries as their classes allow.
    fn reload(
        &mut self,
        family: VReg,
        mut reads: Vec<Site>,
        arrival: Option<Site>,
        rest: &mut Rest,
    ) {
        while let Some(&Site { point, .. }) = reads.first() {
            let [_, target] = self.bundles.cut(family, point);
            let transfer = TransferId::new(target.index as usize);
            match arrival.and_then(Site::transfer) {
                // The slot is written in this very gap, too late to be read.
                Some(store) => self.bundles.transfers[transfer].from = End::SourceOf(store),
                None => rest.reloads.push(transfer),
            }
            let mut sites = vec![target];
            let mut common = RegSet(u128::MAX);
            reads.retain(|&read| {
                let narrowed = read
                    .class
                    .map_or(common, |class| common & self.palette.usable(class));
                let joins = sites.len() == 1 || !narrowed.is_empty();
                if joins {
                    common = narrowed;
                    sites.push(read);
                }
                !joins
            });
            self.temporary(family, Purpose::Reload, Segment::point(point), &sites);
        }
    }

    fn temporary(&mut self, family: VReg, purpose: Purpose, segment: Segment, sites: &[Site]) {
        let id = (self.bundles).add(family, purpose, &[segment], sites, self.palette);
        self.temporaries.push(id);
    }

    /// Makes an operand its spill slot if that is possible and worthwhile, or unavoidable.
    fn fold(&mut self, family: VReg, site: Site, is_worthwhile: bool) -> bool {
        let (ty, class) = (
            self.bundles.families[family].ty,
            site.class.expect("it is an operand"),
        );
        if let Some(register) = self.refuge {
            return self.palette.usable(class).contains(register);
        }
        let is_unavoidable = self.palette.registers.class(class).order.is_empty();
        let Operand::Reg(operand) = self.code.operands[site.index as usize] else {
            unreachable!("an operand is folded once");
        };
        let spilling = self.palette.environment.spilling;
        let fits = || match site.touch {
            Touch::Read => operand.ty.bits() <= spilling.spill_type(ty).bits(),
            // A narrow store that a wide load follows would stall.
            _ => operand.ty == spilling.spill_type(ty),
        };
        let position = self.numbering.inst_with(site.point, site.index);
        let inst = &mut self.numbering.insts[position];
        let is_followed = || self.demands.followers.contains_key(&site.index);
        if !is_unavoidable && (!is_worthwhile || !fits() || is_followed()) {
            return false;
        }
        let index = site.index as usize - inst.range().start;
        match spilling.fold(inst, self.code.operands(inst), index) {
            Some(kind) => inst.kind = kind,
            None if is_unavoidable => {}
            None => return false,
        }
        self.make_spilled(family, site);
        true
    }

    /// Until slots are given out, the family stands for its slot.
    fn make_spilled(&mut self, family: VReg, site: Site) {
        let operand = &mut self.code.operands[site.index as usize];
        if let Operand::Reg(RegOperand { vreg, role, ty, .. }) = *operand {
            let slot = SpillSlot::new(family.index());
            *operand = Operand::Spilled {
                vreg,
                role,
                ty,
                slot,
            };
        }
    }
}
