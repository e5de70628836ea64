//! Cross-jumping, for small code: blocks that end with the same instructions and go on to the same
//! places keep one copy of them. This also gives a function one epilogue.
//!
//! The blocks with one set of successors are divided by their last instruction, then by the one
//! before, and so on. Where a group's common end is worth a jump, it moves to a block of its own,
//! which is then the successor by which the group is divided further.

use std::hash::{Hash, Hasher};

use burg_ir::Block;
use burg_ir::id::IdVec;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Item, jumps};
use crate::code::Unit;
use crate::code::mir::{Code, Inst, Kind, MachineBlock, Operand, Role};

/// A block that becomes empty gives those before it a new successor, and so more in common.
const MOST_ROUNDS: usize = 6;

pub(super) fn run(unit: &Unit, code: &mut Code, items: &mut IdVec<Block, Vec<Item>>) {
    for _ in 0..MOST_ROUNDS {
        let forward = jumps::forwarding(code, items);
        let mut keyed: Vec<(SmallVec<[Block; 2]>, Block)> = Vec::new();
        for &block in code.order.iter().filter(|&&block| forward[block] == block) {
            let successors = code.blocks[block].successors.iter();
            keyed.push((successors.map(|&next| forward[next]).collect(), block));
        }
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        let groups = keyed.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1);
        let mut work: Vec<Group> = groups
            .map(|group| Group::new(group.iter().map(|&(_, block)| block), items))
            .collect();
        let mut sharer = Sharer {
            unit,
            code,
            items,
            added: FxHashMap::default(),
        };
        while let Some(group) = work.pop() {
            sharer.divide(group, &mut work);
        }
        if !sharer.place_added() {
            return;
        }
    }
}

/// Blocks with the same successors, each with the position from which their items are the same.
struct Group {
    members: Vec<(Block, usize)>,
    /// The lines of assembly in that common end.
    lines: usize,
}

impl Group {
    fn new(blocks: impl Iterator<Item = Block>, items: &IdVec<Block, Vec<Item>>) -> Self {
        let members = blocks.map(|block| (block, items[block].len())).collect();
        Self { members, lines: 0 }
    }
}

struct Sharer<'a> {
    unit: &'a Unit<'a>,
    code: &'a mut Code,
    items: &'a mut IdVec<Block, Vec<Item>>,
    /// The new blocks that are to follow a block, the last first.
    added: FxHashMap<Block, Vec<Block>>,
}

/// What matters of an operand once it is allocated. The block that a branch names is compared as
/// its block's successor.
fn essence(operand: &Operand) -> Operand {
    match *operand {
        Operand::Reg(it) if it.role == Role::Use => Operand::Frame(it.reg, it.ty as i64),
        Operand::Reg(it) => Operand::Frame(it.reg, !(it.ty as i64)),
        Operand::Block(_) => Operand::Imm(0),
        other => other,
    }
}

impl Sharer<'_> {
    fn operands(&self, inst: &Inst) -> impl Iterator<Item = (bool, Operand)> {
        let operands = self.code.operands(inst).iter();
        operands.map(|operand| (matches!(operand, Operand::Reg(_)), essence(operand)))
    }

    fn are_same(&self, a: &Item, b: &Item) -> bool {
        match (a, b) {
            (Item::Inst(a), Item::Inst(b)) => {
                matches!(a.kind, Kind::Decl(_))
                    && a.kind == b.kind
                    && self.operands(a).eq(self.operands(b))
            }
            (Item::Text(a), Item::Text(b)) => a == b,
            _ => false,
        }
    }

    fn hash(&self, item: &Item) -> u64 {
        let mut hasher = FxHasher::default();
        match item {
            Item::Inst(inst) => {
                if let Kind::Decl(id) = inst.kind {
                    id.hash(&mut hasher);
                }
                for (_, operand) in self.operands(inst) {
                    match operand {
                        Operand::Imm(number) => number.hash(&mut hasher),
                        Operand::Symbol(symbol, offset) => (symbol, offset).hash(&mut hasher),
                        Operand::Frame(base, offset) => (base.0, offset).hash(&mut hasher),
                        _ => {}
                    }
                }
            }
            Item::Text(line) => line.hash(&mut hasher),
            Item::Unwind(_) => {}
        }
        hasher.finish()
    }

    /// The position of the last code before a member's common end.
    fn previous(&self, (block, start): (Block, usize)) -> Option<usize> {
        self.items[block][..start].iter().rposition(Item::is_code)
    }

    /// Whether a jump may go before the item at `start`. It must not part the lines of a frame's
    /// text, and may destroy the temporary register.
    fn can_cut(&self, (block, start): (Block, usize)) -> bool {
        let items = &self.items[block];
        let before = self.previous((block, start)).map(|at| &items[at]);
        let holds_temporary = |operand: &Operand| match *operand {
            Operand::Reg(it) => Some(it.reg) == self.unit.stack.temporary,
            Operand::Frame(it, _) | Operand::Physical(it) => Some(it) == self.unit.stack.temporary,
            _ => false,
        };
        match (before, &items[start]) {
            (None, _) => true,
            (Some(Item::Text(_)), Item::Text(_)) => false,
            (Some(Item::Inst(inst)), _) if self.code.operands(inst).iter().any(holds_temporary) => {
                false
            }
            (_, Item::Inst(inst)) => !self.code.operands(inst).iter().any(holds_temporary),
            _ => true,
        }
    }

    /// Whether a member saves more by giving up its end than the jump that it may then need.
    fn gains(&self, member: (Block, usize), lines: usize) -> bool {
        // A return is often shorter than a jump.
        let least = match self.code.blocks[member.0].successors.len() {
            0 => 3,
            1 => 1,
            _ => 2,
        };
        lines >= least || (lines > 0 && self.previous(member).is_none())
    }

    /// Takes one step back in a group's blocks, or shares their end where they part.
    fn divide(&mut self, group: Group, work: &mut Vec<Group>) {
        let mut stepped: Vec<(u64, Block, usize)> = (group.members.iter())
            .filter_map(|&member| Some((member.0, self.previous(member)?)))
            .map(|(block, at)| (self.hash(&self.items[block][at]), block, at))
            .collect();
        stepped.sort_by_key(|&(hash, ..)| hash);
        let item = |&(_, block, at): &(u64, Block, usize)| &self.items[block][at];
        let parts: Vec<Group> = (stepped.chunk_by(|a, b| self.are_same(item(a), item(b))))
            .filter(|part| part.len() > 1)
            .map(|part| Group {
                members: part.iter().map(|&(_, block, at)| (block, at)).collect(),
                lines: group.lines + self.code.lines(self.unit.machine, item(&part[0])),
            })
            .collect();
        if (parts.first()).is_none_or(|part| part.members.len() < group.members.len()) {
            let mut members = group.members;
            members.retain(|&member| group.lines > 0 && self.can_cut(member));
            // One keeps the code, and so loses nothing.
            let keeper = members.iter().rposition(|&it| !self.gains(it, group.lines));
            let keeper = keeper.map(|at| members[at]);
            members.retain(|&member| self.gains(member, group.lines));
            members.extend(keeper);
            if members.len() > 1 {
                self.share(&members);
                let blocks = members.into_iter().map(|(block, _)| block);
                // The others are divided again in the next round.
                return work.push(Group::new(blocks, self.items));
            }
        }
        work.extend(parts);
    }

    /// Moves the end of the last member to a new block, and leads all to it.
    fn share(&mut self, members: &[(Block, usize)]) {
        let &(last, start) = members.last().expect("a group has members");
        let tail = self.items[last].split_off(start);
        let shared = self.code.blocks.push(MachineBlock {
            frequency: 0.0,
            ..self.code.blocks[last].clone()
        });
        self.items.push(tail);
        for &(block, start) in members {
            self.items[block].truncate(start);
            self.code.blocks[shared].frequency += self.code.blocks[block].frequency;
            self.code.blocks[block].successors = [shared].into_iter().collect();
        }
        self.added.entry(last).or_default().push(shared);
    }

    /// Says whether there were any.
    fn place_added(mut self) -> bool {
        let old = std::mem::take(&mut self.code.order);
        for &block in &old {
            let added = self.added.remove(&block).unwrap_or_default();
            self.code.order.push(block);
            self.code.order.extend(added.into_iter().rev());
        }
        self.code.order.len() > old.len()
    }
}
