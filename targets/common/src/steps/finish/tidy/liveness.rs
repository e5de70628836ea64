//! Which units hold something that is still to be read, in allocated code.

use burg_ir::Block;
use burg_ir::id::IdVec;

use crate::code::mir::{Code, Inst, Kind, Operand, Role};
use crate::model::{Machine, RegSet};

pub struct Liveness {
    machine: &'static Machine,
    /// At the start of each block.
    starts: IdVec<Block, RegSet>,
}

impl Liveness {
    pub fn new(machine: &'static Machine, code: &Code) -> Self {
        let mut this = Self {
            machine,
            starts: IdVec::filled(RegSet::EMPTY, code.blocks.len()),
        };
        let mut predecessors = IdVec::filled(Vec::new(), code.blocks.len());
        for &block in &code.order {
            for &next in &code.blocks[block].successors {
                predecessors[next].push(block);
            }
        }
        // A block is looked at again only when a unit has been added after it.
        let (mut work, mut is_waiting) =
            (code.order.clone(), IdVec::filled(true, code.blocks.len()));
        while let Some(block) = work.pop() {
            is_waiting[block] = false;
            let insts = code.blocks[block].insts.iter().rev();
            let live = insts.fold(this.at_end(code, block), |live, it| {
                this.before(code, it, live).unwrap_or(live)
            });
            if std::mem::replace(&mut this.starts[block], live) != live {
                let earlier = predecessors[block].iter().copied();
                work.extend(earlier.filter(|&it| !std::mem::replace(&mut is_waiting[it], true)));
            }
        }
        this
    }

    fn at_end(&self, code: &Code, block: Block) -> RegSet {
        (code.blocks[block].successors.iter()).fold(RegSet::EMPTY, |all, &it| all | self.starts[it])
    }

    /// What is live before an instruction, unless it is a copy or a constant that nothing reads.
    fn before(&self, code: &Code, inst: &Inst, after: RegSet) -> Option<RegSet> {
        let registers = &self.machine.tables.registers;
        let (mut read, mut written) = (RegSet::EMPTY, RegSet::EMPTY);
        for operand in code.operands(inst) {
            let Operand::Reg(it) = operand else { continue };
            let units = registers.units(it.reg);
            match it.role {
                Role::Use => read |= units,
                Role::Def | Role::EarlyDef => written |= units,
                Role::Modify(source) | Role::EarlyModify(source) => {
                    read |= registers.units(registers.low_part(it.reg, code.vregs[source]));
                    written |= units;
                }
            }
        }
        let is_plain = (inst.kind == Kind::Copy || inst.constant)
            && matches!(code.operands(inst).first(), Some(Operand::Reg(_)));
        let is_dead = is_plain
            && (written & after).is_empty()
            && (written - self.machine.allocatable()).is_empty();
        (!is_dead).then(|| (after - written - code.clobbered(inst)) | read)
    }

    pub fn remove_dead(&self, code: &mut Code) {
        for block in code.order.clone() {
            let (mut live, mut insts) = (
                self.at_end(code, block),
                std::mem::take(&mut code.blocks[block].insts),
            );
            insts.reverse();
            insts.retain(|inst| {
                self.before(code, inst, live)
                    .map(|before| live = before)
                    .is_some()
            });
            insts.reverse();
            code.blocks[block].insts = insts;
        }
    }

    /// What is live after each of a block's instructions.
    pub fn after_each(&self, code: &Code, block: Block, insts: &[Inst]) -> Vec<RegSet> {
        let mut live = self.at_end(code, block);
        let mut all = Vec::from_iter(insts.iter().rev().map(|inst| {
            let before = self.before(code, inst, live).unwrap_or(live);
            std::mem::replace(&mut live, before)
        }));
        all.reverse();
        all
    }
}
