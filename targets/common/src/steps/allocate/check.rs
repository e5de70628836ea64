//! Proves an allocation correct, sharing no analysis with the allocator.
//!
//! First each instruction is compared with its original, and its registers with its constraints.
//! Then every read makes a *claim*: that a location holds so many bits of a value. Claims flow
//! backwards along every path. A copy passes a claim to its source, and an edge turns a claim on
//! a parameter into one on the argument. Only the value's own definition settles it. Any other
//! write to the location, or reaching the start of the function, is a fault.

mod constraints;

use burg_ir::Block;
use burg_ir::id::IdVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Environment;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, Role, SpillSlot, VReg};
use crate::model::register::{Reg, RegSet, Registers};

/// A fault that the checker found in allocated code.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Fault(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Location {
    Reg(Reg),
    Slot(SpillSlot),
}

impl Location {
    /// The least part of it that has so many of its low bits.
    fn holding(self, bits: u32, registers: &Registers) -> Self {
        match (self, burg_ir::Type::int(bits)) {
            (Location::Reg(register), Some(ty)) => Location::Reg(registers.low_part(register, ty)),
            _ => self,
        }
    }
}

/// A register operand after allocation.
#[derive(Clone, Copy)]
struct Access {
    location: Location,
    vreg: VReg,
    role: Role,
    ty: burg_ir::Type,
    bits: u32,
}

impl Access {
    fn of(operand: &Operand) -> Option<Self> {
        let (location, vreg, role, ty) = match *operand {
            Operand::Reg(operand) => (
                Location::Reg(operand.reg),
                operand.vreg,
                operand.role,
                operand.ty,
            ),
            Operand::Spilled {
                vreg,
                role,
                ty,
                slot,
            } => (Location::Slot(slot), vreg, role, ty),
            _ => return None,
        };
        let bits = ty.bits();
        Some(Self {
            location,
            vreg,
            role,
            ty,
            bits,
        })
    }

    fn read(&self) -> Option<VReg> {
        match self.role {
            Role::Use => Some(self.vreg),
            Role::Modify(source) | Role::EarlyModify(source) => Some(source),
            Role::Def | Role::EarlyDef => None,
        }
    }
}

/// Whether an instruction of the unallocated code only gives a value another name.
fn is_renaming(code: &Code, inst: &Inst) -> bool {
    let is_free = |operand: &Operand| matches!(operand, Operand::Reg(operand) if matches!(operand.constraint, Constraint::Class(_)));
    inst.kind == Kind::Copy && code.operands(inst).iter().all(is_free)
}

/// Whether the allocator added this instruction. The others keep their operands' positions.
fn is_added(before: &Code, inst: &Inst) -> bool {
    inst.range().end > before.operands.len()
}

pub(super) fn run(before: &Code, after: &Code, environment: &Environment) -> Result<(), Fault> {
    constraints::check(before, after, environment)?;
    let mut checker = Checker::new(before, after, environment);
    for &block in after.order.iter().rev() {
        checker.walk(block, true)?;
    }
    while let Some(block) = checker.work.pop_front() {
        checker.walk(block, false)?;
    }
    Ok(())
}

/// A value, and how many of its low bits matter.
type Content = (VReg, u32);

#[derive(Default)]
struct Claims {
    registers: Vec<(Reg, Content)>,
    slots: FxHashMap<SpillSlot, Vec<Content>>,
}

impl Claims {
    fn add(&mut self, location: Location, content: Content) {
        match location {
            Location::Reg(register) if self.registers.contains(&(register, content)) => {}
            Location::Reg(register) => self.registers.push((register, content)),
            Location::Slot(slot) => {
                let contents = self.slots.entry(slot).or_default();
                if !contents.contains(&content) {
                    contents.push(content);
                }
            }
        }
    }

    /// Takes the claims on a location, and those on its low part.
    fn take(&mut self, location: Location, registers: &Registers) -> Vec<Content> {
        match location {
            Location::Reg(_) => (self.registers)
                .extract_if(.., |&mut (own, (_, bits))| {
                    location.holding(bits, registers) == Location::Reg(own)
                })
                .map(|(_, content)| content)
                .collect(),
            Location::Slot(slot) => self.slots.remove(&slot).unwrap_or_default(),
        }
    }

    fn into_iter(self) -> impl Iterator<Item = (Location, Content)> {
        let registers = self
            .registers
            .into_iter()
            .map(|(register, content)| (Location::Reg(register), content));
        let slots = self.slots.into_iter().flat_map(|(slot, contents)| {
            contents
                .into_iter()
                .map(move |content| (Location::Slot(slot), content))
        });
        registers.chain(slots)
    }
}

struct Checker<'a> {
    before: &'a Code,
    after: &'a Code,
    environment: &'a Environment<'a>,
    /// What each copy's result is a copy of.
    copied: IdVec<VReg, Option<VReg>>,
    /// The block and the position of each parameter.
    params: IdVec<VReg, Option<(Block, usize)>>,
    predecessors: IdVec<Block, Vec<Block>>,
    /// The claims on the end of each block that have not been followed yet.
    open: IdVec<Block, Vec<(Location, Content)>>,
    seen: FxHashSet<(Block, Location, Content)>,
    work: std::collections::VecDeque<Block>,
}

impl<'a> Checker<'a> {
    fn new(before: &'a Code, after: &'a Code, environment: &'a Environment<'a>) -> Self {
        let mut this = Self {
            before,
            after,
            environment,
            copied: IdVec::filled(None, before.vregs.len()),
            params: IdVec::filled(None, before.vregs.len()),
            predecessors: IdVec::filled(Vec::new(), before.blocks.len()),
            open: IdVec::filled(Vec::new(), before.blocks.len()),
            seen: FxHashSet::default(),
            work: Default::default(),
        };
        for &block in &before.order {
            let data = &before.blocks[block];
            for (position, &param) in data.params.iter().enumerate() {
                this.params[param] = Some((block, position));
            }
            for &next in &data.successors {
                this.predecessors[next].push(block);
            }
            for inst in data.insts.iter().filter(|inst| is_renaming(before, inst)) {
                if let [Operand::Reg(to), Operand::Reg(from)] = before.operands(inst) {
                    this.copied[to.vreg] = Some(from.vreg);
                }
            }
        }
        this
    }

    /// The original of a value, and the bits that survive the copies on the way.
    fn content(&self, mut vreg: VReg, mut bits: u32) -> Content {
        loop {
            bits = bits.min(self.before.vregs[vreg].bits());
            match self.copied[vreg] {
                Some(source) => vreg = source,
                None => return (vreg, bits),
            }
        }
    }

    /// Follows the open claims through a block, on the first visit with those that it makes.
    fn walk(&mut self, block: Block, is_first: bool) -> Result<(), Fault> {
        let mut claims = Claims::default();
        if !is_first && self.open[block].is_empty() {
            return Ok(());
        }
        for (location, content) in std::mem::take(&mut self.open[block]) {
            claims.add(location, content);
        }
        for (position, inst) in self.after.blocks[block].insts.iter().enumerate().rev() {
            (self.step(inst, &mut claims, is_first))
                .map_err(|what| Fault(format!("{block}, instruction {position}: {what}")))?;
        }
        for (location, (vreg, bits)) in claims.into_iter() {
            if self.predecessors[block].is_empty() {
                return Err(Fault(format!("{vreg} is never put in {location:?}")));
            }
            if !self.seen.insert((block, location, (vreg, bits))) {
                continue;
            }
            for &source in &self.predecessors[block] {
                let content = match self.params[vreg] {
                    Some((owner, position)) if owner == block => {
                        self.content(self.before.blocks[source].args[position], bits)
                    }
                    _ => (vreg, bits),
                };
                if self.open[source].is_empty() {
                    self.work.push_back(source);
                }
                self.open[source].push((location, content));
            }
        }
        Ok(())
    }

    fn step(&self, inst: &Inst, claims: &mut Claims, adds_claims: bool) -> Result<(), String> {
        let accesses = self.after.operands(inst).iter().filter_map(Access::of);
        let is_move = inst.kind == Kind::Copy && is_added(self.before, inst);
        let mut destroyed = self.after.clobbered(inst);
        let (mut moved, registers) = (Vec::new(), self.environment.registers);
        for write in accesses.clone().filter(|access| access.role != Role::Use) {
            for (vreg, bits) in claims.take(write.location, registers) {
                if is_move && bits <= write.bits {
                    moved.push((vreg, bits));
                } else if is_move || vreg != write.vreg {
                    return Err(format!("{vreg} is lost from {:?}", write.location));
                }
            }
            destroyed |= self.units(write.location);
        }
        for &(register, (vreg, _)) in &claims.registers {
            if !(self.units(Location::Reg(register)) & destroyed).is_empty() {
                return Err(format!("{vreg} is destroyed in {register:?}"));
            }
        }
        for access in accesses {
            let Some(vreg) = access.read() else { continue };
            let mut claim = |content: Content| {
                claims.add(access.location.holding(content.1, registers), content);
            };
            // A register of a narrower class is tied to only a part of a pair.
            let is_part = access.role != Role::Use
                && registers.home(self.before.vregs[vreg]) != registers.home(access.ty);
            if is_move {
                moved.iter().copied().for_each(claim);
            } else if adds_claims {
                claim(self.content(vreg, if is_part { access.bits } else { u32::MAX }));
            }
        }
        Ok(())
    }

    fn units(&self, location: Location) -> RegSet {
        match location {
            Location::Reg(register) => self.environment.registers.units(register),
            Location::Slot(_) => RegSet::EMPTY,
        }
    }
}
