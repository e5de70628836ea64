//! Fills each delay slot: with an earlier instruction of its block; after a branch, with one from
//! either way on that does no harm on the other, or that the machine annuls there; or else with a `nop`.
//!
//! The setups of a filler's operands are printed before the transfer of control.

use burg_ir::id::IdVec;
use burg_ir::{Block, Effect, Op};

use super::{Item, Listing};
use crate::code::Unit;
use crate::code::mir::{Code, Inst, Kind, Operand, RegOperand, Role, positions};
use crate::model::Reg;
use crate::model::register::RegSet;
use crate::model::tables::Decl;

/// How many instructions a filler may be moved over.
const WINDOW: usize = 6;
/// How many items are searched for a use of a register.
const FARTHEST: usize = 64;

const NOP: &str = "nop";

/// What an instruction reads and writes.
#[derive(Clone, Copy, Default)]
struct Footprint {
    reads: RegSet,
    writes: RegSet,
    memory: bool,
}

impl Footprint {
    fn conflicts(self, other: Self) -> bool {
        let shared = self.writes & (other.reads | other.writes) | self.reads & other.writes;
        !shared.is_empty() || self.memory && other.memory
    }

    fn join(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.memory |= other.memory;
    }
}

/// `results` are the registers in which the function returns its result.
pub fn fill(unit: &Unit, listing: &mut Listing, results: &[Reg]) {
    if !unit.machine.has_delay_slots() {
        return;
    }
    let order = &listing.code.order;
    let mut following = IdVec::filled(None, listing.items.len());
    (order.windows(2)).for_each(|pair| following[pair[0]] = Some(pair[1]));
    let mut filler = Filler {
        unit,
        code: &listing.code,
        items: &mut listing.items,
        following,
        results: (unit.machine.tables.registers).units_of(results.iter().copied().collect()),
    };
    let is_local = |decl: &Decl| matches!(decl.root, Some(Op::Branch | Op::Unless | Op::Jump));
    // A search for uses reads a call's slot in the wrong order, so those are filled last.
    order.iter().for_each(|&it| filler.look_back(it, is_local));
    let labelled = listing.labels.iter().map(|(_, block)| block);
    let entries = filler.count_entries(listing.tables.iter().flatten().chain(labelled));
    let optimized = || order.iter().filter(|_| unit.options.optimize);
    optimized().for_each(|&it| _ = filler.look_ahead(it, &entries));
    (order.iter()).for_each(|&it| filler.look_back(it, |decl| !is_local(decl)));
    optimized().for_each(|&it| _ = filler.run_on(it, &entries));
    let annuls =
        |&block: &Block| unit.assembly.annul.is_some() && filler.annul(block, &entries).is_some();
    listing.annulled = optimized().copied().filter(annuls).collect();
}

struct Filler<'a> {
    unit: &'a Unit<'a>,
    code: &'a Code,
    items: &'a mut IdVec<Block, Vec<Item>>,
    /// The next block in memory.
    following: IdVec<Block, Option<Block>>,
    results: RegSet,
}

fn target(operands: &[Operand]) -> Option<Block> {
    operands.iter().find_map(|operand| match *operand {
        Operand::Block(block) => Some(block),
        _ => None,
    })
}

fn is_nop(item: &Item) -> bool {
    matches!(item, Item::Text(line) if &**line == NOP)
}

impl<'a> Filler<'a> {
    fn declared(&self, item: &Item) -> Option<(&'static Decl, &'a [Operand])> {
        match item {
            Item::Inst(
                inst @ Inst {
                    kind: Kind::Decl(id),
                    ..
                },
            ) => Some((self.unit.machine.decl(*id), self.code.operands(inst))),
            _ => None,
        }
    }

    /// The rules among the operands that have setups.
    fn setups(&self, operands: &'a [Operand]) -> impl Iterator<Item = &'static Decl> + use<'a> {
        let machine = self.unit.machine;
        let rules = operands.iter().filter_map(|operand| match *operand {
            Operand::Mode { decl, .. } => Some(machine.decl(decl)),
            _ => None,
        });
        rules.filter(|rule| rule.setup_lines > 0)
    }

    fn footprint(&self, decl: &Decl, operands: &'a [Operand]) -> Footprint {
        let (unit, registers) = (self.unit, &self.unit.machine.tables.registers);
        let mut print = Footprint {
            reads: RegSet::EMPTY,
            writes: decl.clobbers,
            memory: decl.touches_memory,
        };
        // Any template may use the temporary register without saying so.
        if decl.lines > 1 || self.setups(operands).next().is_some() {
            print.writes |= registers.units_of(unit.stack.temporary.into_iter().collect());
        }
        for operand in operands {
            match *operand {
                Operand::Reg(it) if it.role == Role::Use => print.reads |= registers.units(it.reg),
                Operand::Reg(it) if matches!(it.role, Role::Def | Role::EarlyDef) => {
                    print.writes |= registers.units(it.reg)
                }
                Operand::Reg(RegOperand { reg, .. }) | Operand::Physical(reg) => {
                    print.reads |= registers.units(reg);
                    print.writes |= registers.units(reg);
                }
                Operand::Frame(base, _) => print.reads |= registers.units(base),
                Operand::Mode { decl, .. } => {
                    print.memory |= unit.machine.decl(decl).touches_memory
                }
                _ => {}
            }
        }
        // Memory below the stack pointer is not safe, so an access stays on its side of a change.
        if print.memory {
            print.reads |= registers.units(unit.stack.pointer);
        }
        print
    }

    /// What a transfer of control uses before its delay slot runs. A call's arguments and results
    /// are not among that.
    fn needed_by(&self, decl: &Decl, operands: &'a [Operand]) -> Footprint {
        let (unit, registers) = (self.unit, &self.unit.machine.tables.registers);
        let declared = positions(operands, 0)
            .nth(decl.operands.len())
            .unwrap_or(operands.len());
        let control = Decl {
            touches_memory: false,
            ..*decl
        };
        let mut print = self.footprint(&control, &operands[..declared]);
        if let (Some(Op::Call | Op::TailCall | Op::Return), Some(link)) =
            (decl.root, unit.stack.link.register())
        {
            print.writes |= registers.units(link);
        }
        // A call through the table of offsets reads its pointer.
        let got_pointer = unit.stack.got_pointer.filter(|_| unit.pic);
        print.reads |= registers.units_of(got_pointer.into_iter().collect());
        print
    }

    /// Gives the chosen transfers of a block their slots.
    fn look_back(&mut self, block: Block, is_chosen: impl Fn(&Decl) -> bool) {
        let mut filled = Vec::with_capacity(self.items[block].len() + 2);
        // Nothing before this position may move.
        let mut settled = 0;
        for item in std::mem::take(&mut self.items[block]) {
            let Some((decl, operands)) = self.declared(&item).filter(|(decl, _)| decl.delay) else {
                filled.push(item);
                continue;
            };
            if !is_chosen(decl) {
                filled.push(item);
                settled = filled.len();
                continue;
            }
            let found = (self.unit.options.optimize).then(|| {
                let has_setup = self.setups(operands).next().is_some();
                self.earlier(
                    &filled[settled..],
                    self.needed_by(decl, operands),
                    has_setup,
                )
            });
            let mut filler = match found.flatten() {
                Some(index) => filled.remove(settled + index),
                None => Item::Text(NOP.into()),
            };
            // A debugger looks just before a return address for the line of the call.
            if let (Item::Inst(filler), Item::Inst(transfer)) = (&mut filler, &item) {
                filler.loc = transfer.loc;
            }
            filled.extend([item, filler]);
            settled = filled.len();
        }
        self.items[block] = filled;
    }

    /// The last of some items that can move past the rest, and past what has been crossed.
    fn earlier(&self, items: &[Item], mut crossed: Footprint, has_setup: bool) -> Option<usize> {
        for (index, item) in items.iter().enumerate().rev().take(WINDOW) {
            let (decl, operands) = self.declared(item)?;
            let print = self.footprint(decl, operands);
            // Only the setups of addresses and constants leave no condition codes for their line.
            let is_separable = |rule: &Decl| {
                !has_setup
                    && self.unit.stack.temporary.is_some()
                    && !rule.root.is_some_and(Op::is_compare)
            };
            if decl.lines == 1
                && self.setups(operands).all(is_separable)
                && !print.conflicts(crossed)
            {
                return Some(index);
            }
            crossed.join(print);
        }
        None
    }

    /// Whether control can run off the end of a block.
    fn falls_through(&self, block: Block) -> bool {
        let jumps = |item| {
            self.declared(item)
                .is_some_and(|it| it.0.root == Some(Op::Jump))
        };
        let has_jump = self.items[block].iter().rev().take(2).any(jumps);
        !has_jump && !self.code.blocks[block].successors.is_empty()
    }

    /// In how many ways each block is entered. Those that are `named` count more than one.
    fn count_entries<'b>(&self, named: impl Iterator<Item = &'b Block>) -> IdVec<Block, u32> {
        let mut entries = IdVec::filled(0, self.items.len());
        named.for_each(|&block| entries[block] += 2);
        for &block in &self.code.order {
            let last = self.items[block].iter().rev().take(4);
            let targets = last.filter_map(|item| target(self.declared(item)?.1));
            let next = self.following[block].filter(|_| self.falls_through(block));
            targets.chain(next).for_each(|it| entries[it] += 1);
        }
        entries
    }

    /// The position of the slot of a block's branch, if that is empty, and the branch's target.
    fn empty_slot(&self, block: Block) -> Option<(usize, Block)> {
        let items = &self.items[block];
        items
            .iter()
            .enumerate()
            .rev()
            .take(4)
            .find_map(|(index, item)| {
                let (decl, operands) = self.declared(item)?;
                let is_branch = decl.delay && matches!(decl.root, Some(Op::Branch | Op::Unless));
                (is_branch && is_nop(&items[index + 1])).then_some((index + 1, target(operands)?))
            })
    }

    /// Fills the slot of a block's branch from a successor that has no other entry.
    fn look_ahead(&mut self, block: Block, entries: &IdVec<Block, u32>) -> Option<()> {
        let ((slot, taken), items) = (self.empty_slot(block)?, &self.items[block]);
        let other = match items.get(slot + 1) {
            None => self.following[block]?,
            Some(jump) => target(self.declared(jump)?.1)?,
        };
        // After a branch, the slot of a jump runs before its target and only on that way.
        let ways = [
            (other, (taken, 0), items.get(slot + 2).is_none_or(is_nop)),
            (taken, (block, slot + 1), true),
        ];
        for (from, (spared, start), is_direct) in ways {
            let is_harmless = |units| self.is_dead(units, spared, start, &mut { FARTHEST });
            if is_direct
                && entries[from] == 1
                && let Some(index) = self.later(&self.items[from], is_harmless)
            {
                self.items[block][slot] = self.items[from].remove(index);
                return Some(());
            }
        }
        None
    }

    /// Lets the slot of a block's branch hold the first line of the next block.
    fn run_on(&mut self, block: Block, entries: &IdVec<Block, u32>) -> Option<()> {
        let ((slot, _), next) = (self.empty_slot(block)?, self.following[block]?);
        let is_last = slot + 1 == self.items[block].len();
        // No line is printed for it, and the setup is not left out.
        (is_last && entries[next] == 1 && self.starts_with_setup(&self.items[next]))
            .then(|| self.items[block][slot] = Item::Text("".into()))
    }

    /// Fills the slot of a block's branch with the first instruction of its target, which is to run
    /// only if the branch is taken.
    fn annul(&mut self, block: Block, entries: &IdVec<Block, u32>) -> Option<()> {
        let (slot, taken) = self.empty_slot(block).filter(|it| entries[it.1] == 1)?;
        let (decl, operands) = self.declared(self.items[taken].first()?)?;
        let is_plain = decl
            .root
            .is_none_or(|op| op.effect() < Effect::Writes || op == Op::Store);
        let writes = self.footprint(decl, operands).writes;
        (is_plain
            && decl.lines == 1
            && (writes - self.unit.volatile - self.unit.preserved).is_empty()
            && self.setups(operands).next().is_none())
        .then(|| self.items[block][slot] = self.items[taken].remove(0))
    }

    /// Whether running the operands or an instruction on them when it is not asked for can neither
    /// fault nor raise an exception.
    fn is_quiet(&self, operands: &[Operand]) -> bool {
        operands.iter().all(|operand| match *operand {
            Operand::Reg(it) => it.ty.is_int(),
            Operand::Mode { decl, .. } => !self.unit.machine.decl(decl).touches_memory,
            _ => true,
        })
    }

    /// The first of some items that can move before the rest, and writes only what `is_harmless`.
    fn later(&self, items: &[Item], is_harmless: impl Fn(RegSet) -> bool) -> Option<usize> {
        let mut crossed = Footprint::default();
        let code = items.iter().enumerate().filter(|(_, item)| item.is_code());
        for (index, item) in code.take(WINDOW) {
            let (decl, operands) = self.declared(item).filter(|(decl, _)| !decl.delay)?;
            let print = self.footprint(decl, operands);
            let is_pure = decl.root.is_none_or(|op| op.effect() <= Effect::Pure);
            if decl.lines == 1
                && is_pure
                && !print.memory
                && self.is_quiet(operands)
                && self.setups(operands).next().is_none()
                && (print.writes - self.unit.volatile - self.unit.preserved).is_empty()
                && !print.conflicts(crossed)
                && is_harmless(print.writes)
            {
                return Some(index);
            }
            crossed.join(print);
        }
        None
    }

    /// Whether the first line of some items is a setup, which changes only the condition codes or
    /// the temporary register. It can then stand in the slot before them as it is.
    fn starts_with_setup(&self, items: &[Item]) -> bool {
        let first = items
            .iter()
            .find(|it| it.is_code())
            .and_then(|item| self.declared(item));
        first.is_some_and(|(_, operands)| {
            let mut setups = self.setups(operands);
            let is_scratch =
                |it: &Operand| matches!(it, Operand::Reg(it) if it.role == Role::EarlyDef);
            setups.next().is_some_and(|rule| rule.setup_lines == 1)
                && setups.next().is_none()
                && !operands.iter().any(is_scratch)
                && self.is_quiet(operands)
        })
    }

    /// Whether every way from an item on writes the units before it reads them.
    fn is_dead(&self, mut units: RegSet, block: Block, start: usize, budget: &mut usize) -> bool {
        let (items, leaves) = (
            &self.items[block][start..],
            self.code.blocks[block].successors.is_empty(),
        );
        let mut pending = None;
        for item in items.iter().filter(|item| item.is_code()) {
            let Some(rest) = budget.checked_sub(1) else {
                return false;
            };
            *budget = rest;
            let mut onward = None;
            match (item, self.declared(item)) {
                (Item::Inst(inst), Some((decl, operands))) => {
                    let print = self.footprint(decl, operands);
                    let is_opaque = matches!(decl.root, Some(Op::JumpTo | Op::JumpTable));
                    if is_opaque || !(units & print.reads).is_empty() {
                        return false;
                    }
                    units = units - print.writes - self.code.clobbered(inst);
                    onward = target(operands);
                }
                // A frame that the hardware keeps ends in text that reads none of the function's registers.
                (Item::Text(_), _)
                    if is_nop(item) || (leaves && self.unit.stack.hardware_saves) => {}
                _ => return false,
            }
            // A branch is taken once its slot has run.
            let taken = std::mem::replace(&mut pending, onward);
            if units.is_empty() && taken.is_none() && onward.is_none() {
                return true;
            } else if taken.is_some_and(|taken| !self.is_dead(units, taken, 0, budget)) {
                return false;
            }
        }
        let kept = match self.unit.stack.hardware_saves {
            true => self.results,
            false => self.results | self.unit.preserved,
        };
        let next = self.following[block].filter(|_| self.falls_through(block));
        let Some(rest) = budget.checked_sub(1) else {
            return false;
        };
        *budget = rest;
        (!leaves || (units & kept).is_empty())
            && (pending.into_iter().chain(next)).all(|next| self.is_dead(units, next, 0, budget))
    }
}
