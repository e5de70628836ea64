//! Bundles, their families and the transfers between them, and what a register is worth to each.

use std::ops::{Index, IndexMut, Range};

use burg_ir::Type;
use burg_ir::id::{Id, IdVec};

use super::numbering::{Numbering, Point, Segment};
use super::palette::Palette;
use super::sites::{End, Site, Touch, Transfer, TransferId};
use super::values::Value;
use crate::code::mir::{SpillSlot, VReg};
use crate::model::register::{Reg, RegSet};

burg_ir::define_id! {
    pub BundleId, "bundle"
}

/// The costs of instructions, for each time they run.
const LOAD: f32 = 1.0;
/// Less than a load: nothing waits for it, and one store often serves several reloads.
const STORE: f32 = 0.6;
const REMAKE: f32 = 0.5;
pub(super) const MOVE: f32 = 0.4;

/// What splits have left outside this often is not split again.
pub(super) const MOST_SPLITS: u8 = 4;

/// Added to each bundle's length, so that the weights of short ones follow their frequencies.
const LENGTH_BIAS: f32 = 40.0;

#[derive(Clone, Copy)]
pub(super) struct Family {
    /// The widest type of its values.
    pub ty: Type,
    /// The position of the instruction that makes its one value, which then needs no slot.
    pub constant: Option<u32>,
    /// How often its values are defined: storing them never has to cost more.
    pub definitions: f32,
    /// See [`Value::home`] and [`Value::is_untracked`].
    pub home: Option<u32>,
    pub is_untracked: bool,
    pub is_split: bool,
    pub slot: Option<SpillSlot>,
}

impl Family {
    pub fn new(value: &Value) -> Self {
        Self {
            ty: value.ty,
            constant: value.constant,
            definitions: 0.0,
            home: value.home,
            is_untracked: value.is_untracked,
            is_split: false,
            slot: None,
        }
    }

    /// The cost of leaving a register at a place with this frequency.
    #[inline]
    pub fn store_cost(&self, frequency: f32) -> f32 {
        match self.constant {
            Some(_) => 0.0,
            None => STORE * frequency.min(self.definitions),
        }
    }

    /// The cost of entering one.
    #[inline]
    pub fn load_cost(&self, frequency: f32) -> f32 {
        frequency * self.constant.map_or(LOAD, |_| REMAKE)
    }

    /// Both.
    #[inline]
    pub fn crossing_costs(&self, frequency: f32) -> (f32, f32) {
        (self.store_cost(frequency), self.load_cost(frequency))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Waiting,
    Register(Reg),
    Memory,
    /// Other bundles have taken over its segments.
    Replaced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// All of a family.
    Whole,
    /// What so many splits have left without a register.
    Piece(u8),
    /// The temporary in which an instruction writes a spilled value.
    Result,
    /// The temporary from which an instruction reads a spilled value.
    Reload,
}

impl Purpose {
    pub fn is_temporary(self) -> bool {
        matches!(self, Purpose::Result | Purpose::Reload)
    }
}

pub(super) struct Bundle {
    pub family: VReg,
    pub purpose: Purpose,
    pub state: State,
    /// The registers that suit all its operands.
    pub allowed: RegSet,
    /// How much is saved by keeping it in a register.
    pub benefit: f32,
    /// The benefit over the root of the length: a long bundle is in the way of more others, but
    /// seldom of all that it spans. A bundle evicts only lighter ones.
    pub weight: f32,
    /// The number of its points.
    pub length: u32,
    /// The fixed register that it most often comes from or goes to.
    pub favourite: Option<Reg>,
    pub evictions: u8,
    segments: Range<u32>,
    sites: Range<u32>,
}

pub(super) struct Bundles {
    pub all: IdVec<BundleId, Bundle>,
    pub families: IdVec<VReg, Family>,
    pub transfers: IdVec<TransferId, Transfer>,
    segments: Vec<Segment>,
    sites: Vec<Site>,
}

impl Index<BundleId> for Bundles {
    type Output = Bundle;

    #[inline]
    fn index(&self, id: BundleId) -> &Bundle {
        &self.all[id]
    }
}

impl IndexMut<BundleId> for Bundles {
    #[inline]
    fn index_mut(&mut self, id: BundleId) -> &mut Bundle {
        &mut self.all[id]
    }
}

fn append<T: Copy>(arena: &mut Vec<T>, items: &[T]) -> Range<u32> {
    arena.extend_from_slice(items);
    (arena.len() - items.len()) as u32..arena.len() as u32
}

impl Bundles {
    pub fn new(families: IdVec<VReg, Family>, transfers: Vec<Transfer>, sites: usize) -> Self {
        Self {
            all: Vec::with_capacity(families.len()).into(),
            segments: Vec::with_capacity(sites),
            sites: Vec::with_capacity(2 * sites),
            families,
            transfers: transfers.into(),
        }
    }

    /// Makes a bundle, which becomes the end of the transfers at its sites. It is to be
    /// [weighed](Self::weigh) once its neighbours exist.
    pub fn add(
        &mut self,
        family: VReg,
        purpose: Purpose,
        segments: &[Segment],
        sites: &[Site],
        palette: &Palette,
    ) -> BundleId {
        let end = End::Bundle(BundleId::new(self.all.len()));
        let mut allowed = palette.usable(palette.home(self.families[family].ty));
        for site in sites {
            let transfer = TransferId::new(site.index as usize);
            match (site.class, site.touch) {
                (Some(class), _) => allowed = allowed & palette.usable(class),
                (None, Touch::Target) => self.transfers[transfer].to = end,
                (None, _) => self.transfers[transfer].from = end,
            }
        }
        self.all.push(Bundle {
            family,
            purpose,
            state: State::Waiting,
            allowed,
            benefit: 0.0,
            weight: f32::INFINITY,
            length: segments.iter().map(|segment| segment.len()).sum(),
            favourite: None,
            evictions: 0,
            segments: append(&mut self.segments, segments),
            sites: append(&mut self.sites, sites),
        })
    }

    /// Makes a transfer within a family, and returns the sites of its ends.
    pub fn cut(&mut self, family: VReg, gap: Point) -> [Site; 2] {
        let id = self.transfers.push(Transfer {
            gap,
            from: End::Value(family),
            to: End::Value(family),
            ty: self.families[family].ty,
            stores: None,
        });
        Site::ends(id, gap)
    }

    #[inline]
    pub fn segments(&self, id: BundleId) -> &[Segment] {
        let range = &self[id].segments;
        &self.segments[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn sites(&self, id: BundleId) -> &[Site] {
        let range = &self[id].sites;
        &self.sites[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn family(&self, id: BundleId) -> &Family {
        &self.families[self[id].family]
    }

    /// Whether its operands keep it from some registers of its class.
    pub fn is_narrow(&self, id: BundleId, palette: &Palette) -> bool {
        self[id].allowed != palette.usable(palette.home(self.family(id).ty))
    }

    /// Where a transfer starts.
    #[inline]
    pub fn source(&self, transfer: &Transfer) -> End {
        match transfer.from {
            End::SourceOf(other) => self.transfers[other].from,
            from => from,
        }
    }

    /// The far end of the transfer at a site.
    #[inline]
    pub fn partner(&self, site: Site) -> Option<End> {
        let transfer = &self.transfers[site.transfer()?];
        Some(match site.touch {
            Touch::Target => self.source(transfer),
            _ => transfer.to,
        })
    }

    /// Whether an end is the spill slot of this family.
    #[inline]
    pub fn is_slot_of(&self, end: End, family: VReg) -> bool {
        matches!(end, End::Bundle(id) if self[id].state == State::Memory && self[id].family == family)
    }

    /// How much cheaper a site is with its bundle in a register than in memory.
    #[inline]
    pub fn gain(&self, id: BundleId, site: Site, frequency: f32) -> f32 {
        let family = self.family(id);
        let access = match site.touch {
            Touch::Write if family.constant.is_some() => return -REMAKE * frequency,
            Touch::Write | Touch::Target => family.store_cost(frequency),
            Touch::Modify => (LOAD + STORE) * frequency,
            Touch::Read | Touch::Source => family.load_cost(frequency),
        };
        match self.partner(site) {
            None | Some(End::Constant(_)) => access,
            Some(end) if end == End::Bundle(id) => 0.0,
            Some(end) if self.is_slot_of(end, self[id].family) => match site.touch {
                Touch::Target => -family.load_cost(frequency),
                _ => -family.store_cost(frequency),
            },
            // In a register it may still need a move.
            Some(_) => access * (1.0 - MOVE),
        }
    }

    /// Works out the benefit, the weight and the favourite.
    pub fn weigh(&mut self, id: BundleId, numbering: &Numbering) {
        if self[id].purpose == Purpose::Whole {
            let defines = |site: &&Site| match site.touch {
                Touch::Write => self.family(id).home != Some(site.index),
                Touch::Modify => true,
                Touch::Target => self.partner(**site) != Some(End::Bundle(id)),
                Touch::Read | Touch::Source => false,
            };
            let definitions = self.sites(id).iter().filter(defines);
            let total = definitions
                .map(|site| numbering.frequency(site.point))
                .sum();
            self.families[self.all[id].family].definitions = total;
        }
        // For a single use the parameter is better read where it is.
        let mut benefit = self.family(id).home.map_or(0.0, |_| -0.1 * LOAD);
        let mut favourite = (0.0, None);
        for &site in self.sites(id) {
            let frequency = numbering.frequency(site.point);
            benefit += self.gain(id, site, frequency);
            if let Some(End::Fixed(register)) = self.partner(site)
                && frequency > favourite.0
            {
                favourite = (frequency, Some(register));
            }
        }
        let bundle = &mut self[id];
        bundle.benefit = benefit;
        bundle.weight = benefit.max(0.0) / (bundle.length as f32 + LENGTH_BIAS).sqrt();
        bundle.favourite = favourite.1;
    }
}
