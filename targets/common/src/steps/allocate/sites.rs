//! Turns operands and block arguments into what the allocator works with: the *sites* where a
//! value is touched, the transfers between locations, and the units that are not to be had.

use burg_ir::Type;
use burg_ir::id::Id;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bundle::BundleId;
use super::numbering::{Numbering, Point, Segment};
use super::values::{Values, register_operands};
use super::{Environment, Error};
use crate::code::mir::{Clobbers, Code, Constraint, Inst, RegOperand, Role, VReg};
use crate::model::register::{ClassId, Reg, RegSet, Registers};

burg_ir::define_id! {
    pub TransferId, "transfer"
}

/// What happens to a value at a site. Those at one point happen in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Touch {
    /// It arrives by a transfer in the gap before the point.
    Target,
    Write,
    /// An instruction changes what has just arrived.
    Modify,
    Read,
    /// It leaves by a transfer in the gap after the point.
    Source,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub point: Point,
    pub touch: Touch,
    /// The class of the operand, if it is one.
    pub class: Option<ClassId>,
    /// The operand's position in [`Code::operands`], or the transfer.
    pub index: u32,
}

impl Site {
    /// The sites of the two ends of a transfer.
    #[inline]
    pub fn ends(id: TransferId, gap: Point) -> [Self; 2] {
        [(gap - 1, Touch::Source), (gap, Touch::Target)].map(|(point, touch)| Self {
            point,
            touch,
            class: None,
            index: id.index() as u32,
        })
    }

    #[inline]
    pub fn transfer(self) -> Option<TransferId> {
        (self.class.is_none()).then(|| TransferId::new(self.index as usize))
    }
}

/// One end of a transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// A value that is in no bundle yet.
    Value(VReg),
    Bundle(BundleId),
    Fixed(Reg),
    /// The result of repeating the instruction at this position.
    Constant(u32),
    /// Where this other transfer of the same gap starts.
    SourceOf(TransferId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer {
    pub gap: Point,
    pub from: End,
    pub to: End,
    pub ty: Type,
    /// Whether it writes the spill slot of its target's family, once that has been decided.
    pub stores: Option<bool>,
}

#[derive(Default)]
pub(super) struct Demands {
    /// Each site with its value, step by step.
    pub sites: Vec<(VReg, Site)>,
    pub transfers: Vec<Transfer>,
    /// The units that fixed operands and clobbers take.
    pub reserved: Vec<(Segment, RegSet)>,
    /// For a `Modify` operand, the other operands that read their value from its register.
    pub followers: FxHashMap<u32, SmallVec<[u32; 2]>>,
}

pub(super) fn collect(
    code: &Code,
    numbering: &Numbering,
    values: &Values,
    environment: &Environment,
) -> Result<Demands, Error> {
    let mut collector = Collector {
        code,
        values,
        registers: environment.registers,
        demands: Demands::default(),
        inputs: SmallVec::new(),
        outputs: RegSet::EMPTY,
    };
    collector.demands.sites.reserve(code.operands.len());
    for span in &numbering.blocks {
        for point in (span.points.start + 2..span.points.end).step_by(2) {
            let insts = &numbering.insts[numbering.insts_at(point)];
            collector.inputs.clear();
            collector.outputs = RegSet::EMPTY;
            for inst in insts {
                collector.inst(inst, point, insts.len() > 1)?;
            }
        }
        let block = &code.blocks[span.block];
        if let &[next] = &block.successors[..] {
            for (&param, &arg) in code.blocks[next].params.iter().zip(&block.args) {
                if values.all[param].is_used {
                    collector.pass(
                        arg,
                        code.vregs[param],
                        End::Value(param),
                        span.points.end - 2,
                    );
                }
            }
        }
    }
    Ok(collector.demands)
}

struct Collector<'a> {
    code: &'a Code,
    values: &'a Values,
    registers: &'a Registers,
    demands: Demands,
    /// The fixed registers that this step takes before it reads, each with the value that other
    /// operands may read from it.
    inputs: SmallVec<[(Reg, Option<VReg>); 8]>,
    /// The fixed units that this step writes.
    outputs: RegSet,
}

impl Collector<'_> {
    /// When a step has several instructions, each writes before the others have read.
    fn inst(&mut self, inst: &Inst, point: Point, early: bool) -> Result<(), Error> {
        if inst.clobbers != Clobbers::NONE {
            let during = Segment::new(point + u32::from(!early), point + 2);
            (self.demands.reserved).push((during, self.code.clobbered(inst)));
        }
        for (index, operand) in register_operands(self.code, inst) {
            match operand.constraint {
                Constraint::Class(class) => self.chosen(inst, index, operand, class, point, early),
                Constraint::Fixed(register) => (self.fixed(operand, register, point, early))
                    .ok_or(Error {
                        loc: inst.loc,
                        kind: inst.kind,
                    })?,
            }
        }
        Ok(())
    }

    /// An operand whose register the allocator chooses.
    fn chosen(
        &mut self,
        inst: &Inst,
        index: u32,
        operand: &RegOperand,
        class: ClassId,
        point: Point,
        early: bool,
    ) {
        let name = self.values.name[operand.vreg];
        let value = &self.values.all[name];
        let (point, touch) = match operand.role {
            Role::Use => match self.leader(inst, operand.vreg, class).filter(|_| !early) {
                Some(leader) => {
                    return self
                        .demands
                        .followers
                        .entry(leader)
                        .or_default()
                        .push(index);
                }
                None => (point, Touch::Read),
            },
            _ if value.constant.is_some() && !value.is_read => return,
            Role::Def if !early => (point + 1, Touch::Write),
            Role::Def | Role::EarlyDef => (point, Touch::Write),
            Role::Modify(source) | Role::EarlyModify(source) => {
                self.pass(source, operand.ty, End::Value(name), point);
                (point, Touch::Modify)
            }
        };
        let class = Some(class);
        let site = Site {
            point,
            touch,
            class,
            index,
        };
        self.add_site(name, site);
    }

    /// A `Modify` operand whose register holds the value, and suits an operand of this class.
    #[inline]
    fn leader(&self, inst: &Inst, vreg: VReg, class: ClassId) -> Option<u32> {
        let suits = |other: &RegOperand| match (other.role, other.constraint) {
            (Role::Modify(source), Constraint::Class(narrow)) => {
                self.values.name[source] == self.values.name[vreg]
                    && self.code.vregs[source] >= self.code.vregs[vreg]
                    && {
                        let narrow = self.registers.class(narrow).set;
                        !narrow.is_empty() && (narrow - self.registers.class(class).set).is_empty()
                    }
            }
            _ => false,
        };
        let mut operands = register_operands(self.code, inst);
        operands.find_map(|(index, other)| suits(other).then_some(index))
    }

    /// Fails if another operand has the register.
    fn fixed(
        &mut self,
        operand: &RegOperand,
        register: Reg,
        point: Point,
        early: bool,
    ) -> Option<()> {
        let units = self.registers.units(register);
        let (input, is_early) = match operand.role {
            Role::Use => (Some(operand.vreg), false),
            Role::Def => (None, early),
            Role::EarlyDef => (None, true),
            Role::Modify(source) => (Some(source), early),
            Role::EarlyModify(source) => (Some(source), true),
        };
        if input.is_some() || is_early {
            let shared = input.filter(|_| !is_early);
            let claim = (register, shared.map(|vreg| self.values.name[vreg]));
            let clash = |&other: &(Reg, _)| {
                !(self.registers.units(other.0) & units).is_empty() && (is_early || other != claim)
            };
            // Several exits may each name the same scratch register.
            let is_repeated = early && input.is_none() && self.inputs.contains(&claim);
            if is_repeated {
                return Some(());
            } else if self.inputs.iter().any(clash) {
                return None;
            }
            self.inputs.push(claim);
            self.demands.reserved.push((Segment::point(point), units));
        }
        if let Some(input) = input {
            self.pass(input, operand.ty, End::Fixed(register), point);
        }
        if operand.role != Role::Use {
            if !(self.outputs & units).is_empty() {
                return None;
            }
            self.outputs |= units;
            (self.demands.reserved).push((Segment::point(point + 1), units));
            if self.values.all[operand.vreg].is_used {
                let ty = self.code.vregs[operand.vreg];
                let (from, to) = (End::Fixed(register), End::Value(operand.vreg));
                self.transfer(from, to, ty, point + 2);
            }
        }
        Some(())
    }

    /// Transfers a value to a place for that type: of a pair, perhaps only the low part. A constant
    /// is made again, which costs no more than a move.
    fn pass(&mut self, vreg: VReg, wanted: Type, to: End, gap: Point) {
        let (name, own) = (self.values.name[vreg], self.code.vregs[vreg]);
        let is_part = wanted < own && self.registers.home(wanted) != self.registers.home(own);
        let from = (self.values.all[name].constant).map_or(End::Value(name), End::Constant);
        self.transfer(from, to, if is_part { wanted } else { own }, gap);
    }

    fn transfer(&mut self, from: End, to: End, ty: Type, gap: Point) {
        let id = TransferId::new(self.demands.transfers.len());
        self.demands.transfers.push(Transfer {
            gap,
            from,
            to,
            ty,
            stores: None,
        });
        for (end, site) in [from, to].into_iter().zip(Site::ends(id, gap)) {
            if let End::Value(value) = end {
                self.add_site(value, site);
            }
        }
    }

    #[inline]
    fn add_site(&mut self, value: VReg, site: Site) {
        self.demands.sites.push((value, site));
    }
}

/// Sites grouped by a virtual register, each group in order.
pub(super) struct Grouped {
    sites: Vec<Site>,
    starts: Vec<u32>,
}

impl Grouped {
    pub fn new(sites: &[(VReg, Site)], count: usize, key: impl Fn(VReg) -> VReg) -> Self {
        let mut starts = vec![0u32; count + 1];
        for &(value, _) in sites {
            starts[key(value).index()] += 1;
        }
        for index in 0..count {
            starts[index + 1] += starts[index];
        }
        let mut sorted: Vec<Site> = sites.iter().map(|&(_, site)| site).collect();
        for &(value, site) in sites.iter().rev() {
            let start = &mut starts[key(value).index()];
            *start -= 1;
            sorted[*start as usize] = site;
        }
        for range in starts.windows(2).filter(|range| range[1] - range[0] > 1) {
            let group = &mut sorted[range[0] as usize..range[1] as usize];
            if !group.is_sorted_by_key(|site| (site.point, site.touch)) {
                group.sort_by_key(|site| (site.point, site.touch));
            }
        }
        Self {
            sites: sorted,
            starts,
        }
    }

    #[inline]
    pub fn of(&self, key: VReg) -> &[Site] {
        &self.sites[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }
}
