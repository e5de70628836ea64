//! Links the blocks in their order: drops those that stayed empty, turns branches so that they
//! fall through, adds the jumps, and lengthens what does not reach.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Op, Type};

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
}

struct Linker<'a, 'b> {
    out: &'a mut Writer<'b>,
    items: &'a mut IdVec<Block, Vec<Item>>,
    endings: IdVec<Block, Ending>,
    order: Vec<Block>,
    forward: IdVec<Block, Block>,
}

/// `named` are the blocks that tables and labels refer to.
pub fn link<'a>(
    out: &mut Writer,
    items: &mut IdVec<Block, Vec<Item>>,
    named: impl Iterator<Item = &'a mut Block>,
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
    };
    linker.turn_branches();
    linker.copy_tails();
    if unit.machine.tables.longest > 0 {
        while linker.lengthen() {}
    }
    linker.write()
}

/// For each block, the first on its way that does anything.
fn forwarding(code: &Code, items: &IdVec<Block, Vec<Item>>) -> IdVec<Block, Block> {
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
    });
    DeclId(long.expect("the macro checked that there is one") as u16)
}

/// The most bytes that an item takes.
fn size(machine: &Machine, code: &Code, item: &Item) -> u64 {
    let lines = match item {
        Item::Inst(inst) => {
            let setups = code.operands(inst).iter().map(|operand| match *operand {
                Operand::Mode { decl, .. } => u64::from(machine.decl(decl).setup_lines),
                _ => 0,
            });
            setups.sum::<u64>()
                + match inst.kind {
                    Kind::Decl(id) => {
                        let decl = machine.decl(id);
                        let last = machine.implied(code.operands(inst), id, OperandKind::Last);
                        let entries = last
                            .filter(|_| decl.inline_table)
                            .map_or(0, |last| last as u64 + 1);
                        u64::from(decl.lines) + u64::from(decl.delay) + entries
                    }
                    _ => ASM_LINES,
                }
        }
        Item::Text(_) => 1,
        Item::Unwind(_) => 0,
    };
    lines * u64::from(machine.tables.longest)
}

/// What inline assembly is assumed to take at most; beyond that the assembler objects.
const ASM_LINES: u64 = 64;

impl Linker<'_, '_> {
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
        let (unit, code) = (self.out.unit, &self.out.reducer.code);
        for (index, &block) in self.order.iter().enumerate() {
            let ending = &mut self.endings[block];
            if let (None, Some(next)) = (ending.taken, ending.next)
                && Some(&next) != self.order.get(index + 1)
                && tails::absorb(unit, code, self.items, block, next)
            {
                ending.next = None;
            }
        }
    }

    /// Selects the jump at the end of a block, unless it falls through.
    fn jump(&mut self, index: usize) -> Result<Option<Item>, OutOfReach> {
        let ending = self.endings[self.order[index]];
        let Some(next) = ending
            .next
            .filter(|next| Some(next) != self.order.get(index + 1))
        else {
            return Ok(None);
        };
        let reducer = &mut self.out.reducer;
        (reducer.target, reducer.forest.implied.distance) = (Operand::Block(next), ending.distance);
        let node = reducer.forest.add(Op::Jump, Type::Void, &[]);
        reducer.forest.total(node).ok_or(OutOfReach)?;
        self.out.statement(Op::Jump, &[], &[]);
        Ok(self.out.items.pop())
    }

    /// One round of finding what does not reach. Sizes only grow, so the rounds end.
    fn lengthen(&mut self) -> bool {
        let machine = self.out.unit.machine;
        let mut spans = IdVec::filled((0, 0), self.items.len());
        let mut position = 0;
        for index in 0..self.order.len() {
            let (block, jump) = (self.order[index], self.jump(index).ok().flatten());
            let items = self.items[block].iter().chain(&jump);
            let bytes: u64 = items
                .map(|item| size(machine, &self.out.reducer.code, item))
                .sum();
            spans[block] = (position, position + bytes);
            position = spans[block].1;
        }

        let mut changed = false;
        for block in std::mem::take(&mut self.order) {
            // The last instructions of the block are measured from whichever end is further.
            let slack = 4 * u64::from(machine.tables.longest);
            let distance = |to: Block| spans[to].0.abs_diff(spans[block].1) + slack;
            self.order.push(block);
            let code = &self.out.reducer.code;
            if let Some((inst, id)) = last_inst(&self.items[block])
                && let (Some(Op::JumpTable), Some(reach)) =
                    (machine.decl(id).root, machine.decl(id).reach)
            {
                // An entry counts from the start of its table, which may lie within the block.
                let (start, end) = spans[block];
                let is_far =
                    |&to: &Block| distance(self.forward[to]) + (end - start) > reach.into();
                if code.blocks[block].successors.iter().any(is_far) {
                    let mut longer = inst;
                    longer.kind = Kind::Decl(longer_table(machine, id));
                    *self.items[block].last_mut().expect("it jumps") = Item::Inst(longer);
                    changed = true;
                }
            }
            let ending = &mut self.endings[block];
            if let Some(next) = ending.next.filter(|&next| distance(next) > ending.distance) {
                let mut reaches = machine
                    .tables
                    .decls
                    .iter()
                    .filter(|d| d.root == Some(Op::Jump))
                    .filter_map(|d| d.reach);
                changed |=
                    reaches.any(|reach| (ending.distance..distance(next)).contains(&reach.into()));
                ending.distance = distance(next);
            }
            let reach = last_inst(&self.items[block]).and_then(|(_, id)| machine.decl(id).reach);
            if let (Some(taken), Some(reach)) = (ending.taken, reach)
                && distance(taken) > u64::from(reach)
            {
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
        self.endings[block].distance = 0;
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
