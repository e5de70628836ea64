//! Checks each allocated instruction on its own: that it is the original, in its place, or one
//! that the allocator may add, and that its registers meet its constraints.

use burg_ir::Type;
use burg_ir::id::IdVec;

use super::{Access, Fault, Location, is_added, is_renaming};
use crate::code::mir::{
    Code, Constraint, Inst, Kind, MachineBlock, Operand, RegOperand, Role, SpillSlot, VReg,
};
use crate::model::register::RegSet;
use crate::steps::allocate::Environment;

type Verdict = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(super) fn check(before: &Code, after: &Code, environment: &Environment) -> Result<(), Fault> {
    let mut constants = IdVec::filled(None, before.vregs.len());
    for inst in before
        .order
        .iter()
        .flat_map(|&block| &before.blocks[block].insts)
    {
        for access in before.operands(inst).iter().filter_map(Access::of) {
            if inst.constant {
                constants[access.vreg] = Some(*inst);
            }
        }
    }
    let comparison = Comparison {
        before,
        after,
        environment,
        constants,
    };
    if before.order != after.order {
        return Err(Fault("the order of the blocks has changed".into()));
    }
    before.order.iter().try_for_each(|&block| {
        (comparison.block(&before.blocks[block], &after.blocks[block]))
            .map_err(|what| Fault(format!("{block}: {what}")))
    })
}

struct Comparison<'a> {
    before: &'a Code,
    after: &'a Code,
    environment: &'a Environment<'a>,
    /// The constant instruction that defines each value.
    constants: IdVec<VReg, Option<Inst>>,
}

impl Comparison<'_> {
    fn block(&self, old: &MachineBlock, new: &MachineBlock) -> Verdict {
        require(
            new.params.is_empty() && new.args.is_empty(),
            "parameters remain",
        )?;
        let same_exits = (old.exits, &old.successors) == (new.exits, &new.successors);
        require(same_exits, "the exits have changed")?;
        let may_go = |inst: &Inst| inst.constant || is_renaming(self.before, inst);
        let mut originals = old.insts.iter();
        for (position, inst) in new.insts.iter().enumerate() {
            if is_added(self.before, inst) {
                require(
                    position + new.exits < new.insts.len(),
                    "a move stands among the exits",
                )?;
                self.added(inst)?;
            } else {
                let original = originals.find(|old| old.range() == inst.range() || !may_go(old));
                let original = original.filter(|old| old.range() == inst.range());
                self.same(
                    original.ok_or("an instruction is missing or out of place")?,
                    inst,
                )?;
            }
            self.overlaps(inst)?;
        }
        require(originals.all(may_go), "an instruction is missing")
    }

    fn added(&self, inst: &Inst) -> Verdict {
        let operands = self.after.operands(inst);
        if inst.kind != Kind::Copy {
            let result = operands.iter().find_map(Access::of);
            let original = result.and_then(|result| self.constants[result.vreg]);
            let original = original.ok_or("an added instruction is no constant")?;
            return self.same(&original, inst);
        }
        let [to, from] = operands else {
            return Err("a copy lacks an operand");
        };
        let mut slots = 0;
        let mut homes = Vec::new();
        for (operand, wanted) in [(to, Role::Def), (from, Role::Use)] {
            let (role, ty) = match *operand {
                Operand::Reg(operand) => {
                    require(self.exists(&operand), "a copy has no register")?;
                    (operand.role, operand.ty)
                }
                Operand::Spilled { role, ty, slot, .. } => {
                    slots += 1;
                    let home = |ty| self.environment.registers.home(ty);
                    let fits = |&own: &Type| own == ty || own > ty && home(own) != home(ty);
                    require(
                        self.after.spills.get(slot).is_some_and(fits),
                        "a copy does not fit its slot",
                    )?;
                    (role, ty)
                }
                _ => return Err("a copy has an operand that is no location"),
            };
            require(role == wanted, "a copy runs the wrong way")?;
            homes.push((ty, self.environment.registers.home(ty)));
        }
        require(homes[0] == homes[1], "a copy changes its type")?;
        let registers = self.environment.registers;
        let in_memory = homes[0]
            .1
            .is_some_and(|home| registers.class(home).order.is_empty());
        require(slots < 2 || in_memory, "a copy goes from memory to memory")
    }

    fn exists(&self, operand: &RegOperand) -> bool {
        usize::from(operand.reg.0) < self.environment.registers.all.len()
    }

    /// Compares an instruction with the one that it was, or that it repeats.
    fn same(&self, old: &Inst, new: &Inst) -> Verdict {
        let (olds, news) = (self.before.operands(old), self.after.operands(new));
        let same_clobbers = self.before.clobbered(old) == self.after.clobbered(new);
        require(
            olds.len() == news.len() && same_clobbers,
            "an instruction has changed",
        )?;
        let is_repeat = is_added(self.before, new);
        for (old, new) in olds.iter().zip(news) {
            match (old, new) {
                (Operand::Reg(old), Operand::Reg(new)) => {
                    let same = (old.vreg, old.role, old.ty) == (new.vreg, new.role, new.ty);
                    require(same, "an operand has changed")?;
                    require(self.exists(new), "an operand has no register")?;
                    self.constraint(old.constraint, new, is_repeat)?;
                }
                (
                    Operand::Reg(old),
                    &Operand::Spilled {
                        vreg,
                        role,
                        ty,
                        slot,
                    },
                ) => {
                    require(
                        (old.vreg, old.role, old.ty) == (vreg, role, ty),
                        "an operand has changed",
                    )?;
                    let room = self.after.spills.get(slot).map_or(0, |ty| ty.bits());
                    require(ty.bits() <= room, "an operand does not fit its slot")?;
                    let is_fixed = matches!(old.constraint, Constraint::Fixed(_));
                    require(!is_fixed, "a fixed operand is spilled")?;
                }
                _ => require(old == new, "an operand has changed")?,
            }
        }
        match news {
            [Operand::Spilled { ty, slot, .. }, Operand::Slot(..)] if old.kind == Kind::Copy => {
                require(
                    self.after.spills[*slot] == *ty,
                    "a parameter's place is too narrow",
                )?;
                self.is_first_mention(new, *slot)
            }
            _ => self.folds(old, new),
        }
    }

    /// A parameter's place holds it from the start, so nothing may use it earlier.
    fn is_first_mention(&self, inst: &Inst, slot: SpillSlot) -> Verdict {
        let names = |operand: &Operand| matches!(operand, Operand::Spilled { slot: other, .. } if *other == slot);
        let mut entry = self.after.blocks[self.after.order[0]].insts.iter();
        let first = entry.find(|other| self.after.operands(other).iter().any(names));
        require(
            first.is_some_and(|first| first.range() == inst.range()),
            "a parameter's place is used too early",
        )
    }

    /// A repeated constant may write a fixed operand's register, which need not be allocatable.
    fn constraint(&self, constraint: Constraint, operand: &RegOperand, is_repeat: bool) -> Verdict {
        let registers = self.environment.registers;
        match constraint {
            Constraint::Fixed(register) => {
                require(operand.reg == register, "a fixed operand has moved")
            }
            Constraint::Class(class) if is_repeat => {
                let class = registers.class(class);
                require(
                    (class.set | class.reserved).contains(operand.reg),
                    "a constant is made outside its class",
                )
            }
            Constraint::Class(class) => {
                let is_member = registers.class(class).set.contains(operand.reg);
                require(is_member, "a register is not in its operand's class")?;
                let forbidden = registers.units(operand.reg) - self.environment.allocatable;
                require(forbidden.is_empty(), "a register is not allocatable")
            }
        }
    }

    /// Checks that the description allows the spilled operands, in some order.
    fn folds(&self, old: &Inst, new: &Inst) -> Verdict {
        let news = self.after.operands(new);
        let is_spilled = |operand: &Operand| matches!(operand, Operand::Spilled { .. });
        if !news.iter().any(is_spilled) {
            return require(old.kind == new.kind, "an instruction has changed");
        }
        let (mut inst, mut operands) = (*old, self.before.operands(old).to_vec());
        let registers = self.environment.registers;
        loop {
            let mut left =
                (0..news.len()).filter(|&at| is_spilled(&news[at]) && !is_spilled(&operands[at]));
            if left.clone().next().is_none() {
                return Ok(());
            }
            let next = left.find_map(|index| {
                let must = matches!(operands[index], Operand::Reg(RegOperand {
                    constraint: Constraint::Class(class), ..
                }) if registers.class(class).order.is_empty());
                let kind = self.environment.spilling.fold(&inst, &operands, index);
                Some((index, kind.or(must.then_some(inst.kind))?))
            });
            let (index, kind) = next.ok_or("an operand is spilled that cannot be")?;
            (inst.kind, operands[index]) = (kind, news[index]);
        }
    }

    /// Checks the rules by which the operands of one instruction keep apart.
    fn overlaps(&self, inst: &Inst) -> Verdict {
        let units = |access: &Access| match access.location {
            Location::Reg(register) => self.environment.registers.units(register),
            Location::Slot(_) => RegSet::EMPTY,
        };
        let operands = self.after.operands(inst);
        for (index, operand) in operands.iter().enumerate() {
            let Some(write) = Access::of(operand).filter(|access| access.role != Role::Use) else {
                continue;
            };
            let is_fixed = matches!(
                operand,
                Operand::Reg(RegOperand {
                    constraint: Constraint::Fixed(_),
                    ..
                })
            );
            let is_clobbered = !(units(&write) & self.after.clobbered(inst)).is_empty();
            require(
                is_fixed || !is_clobbered,
                "a result is in a clobbered register",
            )?;
            let is_early = matches!(write.role, Role::EarlyDef | Role::EarlyModify(_));
            let others = (operands.iter().enumerate()).filter(|&(other, _)| other != index);
            for other in others.filter_map(|(_, other)| Access::of(other)) {
                let meets =
                    other.location == write.location || !(units(&other) & units(&write)).is_empty();
                require(
                    !meets || other.role == Role::Use && !is_early,
                    "two operands overlap",
                )?;
            }
        }
        Ok(())
    }
}
