//! Links the blocks in their order: drops those that stayed empty, turns branches so that they
//! fall through, adds the jumps, and lengthens what does not reach.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, InlineAsm, Op, Type};

use super::writer::Writer;
use super::{Item, tails};
use crate::code::Unit;
use crate::code::mir::{Code, DeclId, Inst, Kind, MachineBlock, Operand};
use crate::model::Machine;
use crate::model::tables::OperandKind;

/// No jump of the machine goes that far.
pub struct OutOfReach;

/// How a block ends.
#[derive(Clone, Copy, Default)]
struct Ending {
    /// Where its last instruction goes if that is a conditional branch.
    taken: Option<Block>,
    /// Where control goes after its last instruction.
    next: Option<Block>,
    /// A bound on how far the jump to `next` goes.
    distance: u64,
    /// Its branch only passes over a jump, and can be made no shorter.
    is_near: bool,
}

struct Linker<'a, 'b> {
    out: &'a mut Writer<'b>,
    items: &'a mut IdVec<Block, Vec<Item>>,
    endings: IdVec<Block, Ending>,
    order: Vec<Block>,
    forward: IdVec<Block, Block>,
    asms: &'a [InlineAsm],
}

/// `named` are the blocks that tables and labels refer to.
pub fn link<'a>(
    out: &mut Writer,
    items: &mut IdVec<Block, Vec<Item>>,
    named: impl Iterator<Item = &'a mut Block>,
    asms: &[InlineAsm],
) -> Result<(), OutOfReach> {
    let (unit, code) = (out.unit, &mut out.reducer.code);
    let forward = forwarding(code, items);
    named.for_each(|block| *block = forward[*block]);
    let mut order = std::mem::take(&mut code.order);
    order.retain(|&block| forward[block] == block);

    let mut endings = IdVec::filled(Ending::default(), items.len());
    for &block in &order {
        let is_branch = last_inst(&items[block]).is_some_and(|(_, id)| {
            matches!(unit.machine.decl(id).root, Some(Op::Branch | Op::Unless))
        });
        (endings[block].taken, endings[block].next) = match code.blocks[block].successors[..] {
            [next] => (None, Some(forward[next])),
            [taken, next] if is_branch => (Some(forward[taken]), Some(forward[next])),
            _ => (None, None),
        };
    }
    let mut linker = Linker {
        out,
        items,
        endings,
        order,
        forward,
        asms,
    };
    linker.turn_branches();
    linker.copy_tails();
    if unit.machine.tables.longest > 0 {
        while linker.lengthen() {}
    }
    linker.write()
}

/// For each block, the first on its way that does anything.
pub fn forwarding(code: &Code, items: &IdVec<Block, Vec<Item>>) -> IdVec<Block, Block> {
    let mut forward: IdVec<Block, Block> = Vec::from_iter(items.ids()).into();
    let find = |forward: &mut IdVec<Block, Block>, mut block: Block| {
        while forward[block] != block {
            forward[block] = forward[forward[block]];
            block = forward[block];
        }
        block
    };
    for &block in &code.order[1..] {
        if let ([next], []) = (&code.blocks[block].successors[..], &items[block][..]) {
            forward[block] = find(&mut forward, *next);
        }
    }
    for &block in &code.order {
        forward[block] = find(&mut forward, block);
    }
    forward
}

fn last_inst(items: &[Item]) -> Option<(Inst, DeclId)> {
    match items.last()? {
        Item::Inst(
            inst @ Inst {
                kind: Kind::Decl(id),
                ..
            },
        ) => Some((*inst, *id)),
        _ => None,
    }
}

/// The declaration that tests the opposite, whatever the operands are.
fn inverse(unit: &Unit, id: DeclId) -> Option<DeclId> {
    let (machine, other) = (unit.machine, unit.machine.decl(id).inverse?);
    let is_same_test = machine.decl(id).root != machine.decl(other).root
        && matches!(machine.decl(id).root, Some(Op::Branch | Op::Unless));
    (is_same_test || unit.module.layout.dec_floats || !machine.decl(id).orders_floats)
        .then_some(other)
}

/// The jump through a table that has the same operands as this one, and no limit.
fn longer_table(machine: &Machine, id: DeclId) -> DeclId {
    let short = machine.decl(id);
    let long = machine.tables.decls.iter().position(|long| {
        (long.root, long.operands, long.reach) == (short.root, short.operands, None)
            && (long.clobbers - short.clobbers).is_empty()
    });
    DeclId(long.expect("the macro checked that there is one") as u16)
}

/// How many instructions each line of inline assembly may come to; beyond that the assembler objects.
const ASM_EXPANSION: u64 = 4;
const LEAST_ASM_LINES: u64 = 64;

/// Where a block's code lies: it starts, its last instruction starts, its jump starts, and it ends.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u64,
    last: u64,
    jump: u64,
    end: u64,
}

impl Linker<'_, '_> {
    /// The most bytes that an item takes, with the setups of its operands and its delay slot.
    fn size(&self, item: &Item) -> u64 {
        let (machine, code) = (self.out.unit.machine, &self.out.reducer.code);
        let longest = u64::from(machine.tables.longest);
        let stated = |id, lines: u8| {
            machine
                .decl(id)
                .size
                .map_or(u64::from(lines) * longest, u64::from)
        };
        let inst = match item {
            Item::Inst(inst) => inst,
            Item::Text(_) => return longest,
            Item::Unwind(_) => return 0,
        };
        let modes = code.operands(inst).iter().map(|operand| match *operand {
            Operand::Mode { decl, .. } => stated(decl, machine.decl(decl).setup_lines),
            _ => 0,
        });
        let own = match inst.kind {
            Kind::Decl(id) => {
                let decl = machine.decl(id);
                let last = machine.implied(code.operands(inst), id, OperandKind::Last);
                let entries = last
                    .filter(|_| decl.inline_table)
                    .map_or(0, |last| last as u64 + 1);
                stated(id, decl.lines) + (u64::from(decl.delay) + entries) * longest
            }
            Kind::Asm(number) => {
                let lines = self.asms[number as usize]
                    .template
                    .split(['\n', ';'])
                    .count() as u64;
                (lines * ASM_EXPANSION).max(LEAST_ASM_LINES) * longest
            }
            _ => unreachable!("the listing has only real instructions"),
        };
        modes.sum::<u64>() + own
    }

    /// Exchanges the two ways out of a block, if the description has the opposite test.
    fn invert(&mut self, block: Block) -> bool {
        let (unit, (mut inst, id)) = (
            self.out.unit,
            last_inst(&self.items[block]).expect("it branches"),
        );
        if let Some(other) = inverse(unit, id) {
            inst.kind = Kind::Decl(other);
        } else if let [
            Operand::Mode {
                decl,
                ty: Type::Bool,
                ..
            },
            ..,
        ] = self.out.reducer.code.operands_mut(&inst)
            && let Some(other) = inverse(unit, *decl)
        {
            *decl = other;
        } else {
            return false;
        }
        *self.items[block].last_mut().expect("it branches") = Item::Inst(inst);
        let ending = &mut self.endings[block];
        std::mem::swap(&mut ending.taken, &mut ending.next);
        true
    }

    /// A branch goes to what does not follow; if neither does, to the likelier.
    fn turn_branches(&mut self) {
        for index in 0..self.order.len() {
            let (block, following) = (self.order[index], self.order.get(index + 1).copied());
            if let Ending {
                taken: Some(taken),
                next: Some(next),
                ..
            } = self.endings[block]
            {
                let frequency = |block: Block| self.out.reducer.code.blocks[block].frequency;
                if Some(next) != following
                    && (Some(taken) == following || frequency(next) > frequency(taken))
                {
                    self.invert(block);
                }
            }
        }
    }

    fn copy_tails(&mut self) {
        let (unit, code) = (self.out.unit, &mut self.out.reducer.code);
        let mut is_copied = IdVec::filled(false, self.items.len());
        for (index, &block) in self.order.iter().enumerate() {
            let ending = &mut self.endings[block];
            if let (None, Some(next)) = (ending.taken, ending.next)
                && Some(&next) != self.order.get(index + 1)
                && tails::absorb(unit, code, self.items, block, next)
            {
                ending.next = None;
                code.blocks[block].successors = code.blocks[next].successors.clone();
                is_copied[next] = true;
            }
        }
        // A block goes once all that led to it have copies.
        for &block in &self.order {
            let successors = code.blocks[block].successors.iter();
            successors.for_each(|&next| is_copied[self.forward[next]] = false);
        }
        self.order.retain(|&block| !is_copied[block]);
    }

    /// Selects the jump at the end of a block, unless it falls through.
    fn jump(&mut self, index: usize) -> Result<Vec<Item>, OutOfReach> {
        let ending = self.endings[self.order[index]];
        let Some(next) = (ending.next).filter(|next| Some(next) != self.order.get(index + 1))
        else {
            return Ok(Vec::new());
        };
        let reducer = &mut self.out.reducer;
        (reducer.target, reducer.forest.implied.distance) = (Operand::Block(next), ending.distance);
        let node = reducer.forest.add(Op::Jump, Type::Void, &[]);
        reducer.forest.total(node).ok_or(OutOfReach)?;
        self.out.statement(Op::Jump, None);
        Ok(std::mem::take(&mut self.out.items))
    }

    fn spans(&mut self) -> IdVec<Block, Span> {
        let mut spans = IdVec::filled(Span::default(), self.items.len());
        let mut end = 0;
        for index in 0..self.order.len() {
            let (block, jump) = (self.order[index], self.jump(index).unwrap_or_default());
            let bytes = |items: &[Item]| items.iter().map(|item| self.size(item)).sum::<u64>();
            let (start, items) = (end, &self.items[block]);
            let (body, last) = items.split_at(items.len().saturating_sub(1));
            let (last, own) = (start + bytes(body), bytes(last));
            end = last + own + bytes(&jump);
            spans[block] = Span {
                start,
                last,
                jump: last + own,
                end,
            };
        }
        spans
    }

    /// One round of finding what does not reach. Each ending only grows, a few times, so the rounds end.
    fn lengthen(&mut self) -> bool {
        let (machine, spans) = (self.out.unit.machine, self.spans());
        let jumps = || {
            machine
                .tables
                .decls
                .iter()
                .filter(|decl| decl.root == Some(Op::Jump))
        };
        // A reach counts from anywhere in its instruction. One that is only estimated gets a margin.
        let margin = |size: Option<u32>| size.map_or(machine.tables.longest.into(), |_| 0);
        let distance = |from: u64, until: u64, to: Block| {
            spans[to]
                .start
                .abs_diff(from)
                .max(spans[to].start.abs_diff(until))
        };
        let jump_margin = jumps()
            .filter(|it| it.reach.is_some())
            .map(|it| margin(it.size))
            .max();
        let mut changed = false;
        for block in std::mem::take(&mut self.order) {
            self.order.push(block);
            let (span, last) = (spans[block], last_inst(&self.items[block]));
            let is_far = |to: Block| {
                let decl = last.map(|(_, id)| machine.decl(id));
                let reach = decl.and_then(|decl| Some((decl.reach?, margin(decl.size))));
                reach.is_some_and(|(reach, margin)| {
                    distance(span.last, span.jump, to) + margin > reach.into()
                })
            };
            let mut successors = self.out.reducer.code.blocks[block].successors.iter();
            if let Some((mut inst, id)) = last
                && machine.decl(id).root == Some(Op::JumpTable)
                && successors.any(|&to| is_far(self.forward[to]))
            {
                inst.kind = Kind::Decl(longer_table(machine, id));
                *self.items[block].last_mut().expect("it jumps") = Item::Inst(inst);
                changed = true;
            }
            let ending = &mut self.endings[block];
            if let Some(next) = ending.next {
                let far = distance(span.jump, span.end, next) + jump_margin.unwrap_or(0);
                let mut reaches = jumps().filter_map(|decl| decl.reach);
                changed |= reaches.any(|reach| (ending.distance..far).contains(&reach.into()));
                ending.distance = ending.distance.max(far);
            }
            if !ending.is_near && ending.taken.is_some_and(is_far) {
                self.branch_over_jump(block);
                changed = true;
            }
        }
        changed
    }

    /// Makes a branch go only to a new block just after its own.
    fn branch_over_jump(&mut self, block: Block) {
        self.invert(block);
        let near = self.out.reducer.code.blocks.push(MachineBlock::default());
        self.items.push(Vec::new());
        let next = self.endings[block].taken.replace(near);
        (self.endings[block].distance, self.endings[block].is_near) = (0, true);
        self.out.reducer.code.blocks[near].successors.extend(next);
        self.endings.push(Ending {
            next,
            ..Ending::default()
        });
        debug_assert_eq!(near.index() + 1, self.endings.len());
        self.order.push(near);
    }

    fn write(mut self) -> Result<(), OutOfReach> {
        for index in 0..self.order.len() {
            let block = self.order[index];
            if let (Some(taken), Some((inst, _))) =
                (self.endings[block].taken, last_inst(&self.items[block]))
            {
                for operand in self.out.reducer.code.operands_mut(&inst) {
                    if let Operand::Block(target) = operand {
                        *target = taken;
                    }
                }
            }
            self.out.set_loc(burg_ir::Loc::default());
            let jump = self.jump(index)?;
            self.items[block].extend(jump);
        }
        self.out.reducer.code.order = self.order;
        Ok(())
    }
}
