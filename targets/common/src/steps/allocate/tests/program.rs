//! Builds code for the made-up machine.

use burg_ir::id::Id;
use burg_ir::{Block, Loc, Type};

use super::machine::{VOLATILE, environment};
use crate::code::mir::{
    Code, Constraint, DeclId, Inst, Kind, MachineBlock, Operand, RegOperand, Role, VReg,
};
use crate::model::register::Reg;

/// An instruction that cannot have an operand in memory, and one that can.
pub const PLAIN: Kind = Kind::Decl(DeclId(0));
pub const FOLDING: Kind = Kind::Decl(DeclId(1));

#[derive(Default)]
pub struct Program {
    pub code: Code,
}

impl Program {
    pub fn block(&mut self, frequency: f32) -> Block {
        let block = self.code.blocks.push(MachineBlock {
            frequency,
            ..MachineBlock::default()
        });
        self.code.order.push(block);
        block
    }

    pub fn vreg(&mut self, ty: Type) -> VReg {
        self.code.vregs.push(ty)
    }

    pub fn param(&mut self, block: Block, ty: Type) -> VReg {
        let param = self.vreg(ty);
        self.code.blocks[block].params.push(param);
        param
    }

    /// An operand in any register of its type.
    pub fn any(&self, vreg: VReg, role: Role) -> Operand {
        let home = environment(8).registers.home(self.code.vregs[vreg]);
        self.operand(vreg, role, Constraint::Class(home.unwrap()))
    }

    pub fn fixed(&self, vreg: VReg, role: Role, register: u8) -> Operand {
        self.operand(vreg, role, Constraint::Fixed(Reg(register)))
    }

    pub fn operand(&self, vreg: VReg, role: Role, constraint: Constraint) -> Operand {
        Operand::Reg(RegOperand::new(
            vreg,
            role,
            constraint,
            self.code.vregs[vreg],
        ))
    }

    pub fn push(&mut self, block: Block, kind: Kind, operands: &[Operand]) -> &mut Inst {
        let inst = self.code.inst(kind, operands, Loc::default());
        self.code.blocks[block].insts.push_mut(inst)
    }

    pub fn define(&mut self, block: Block, ty: Type) -> VReg {
        let vreg = self.vreg(ty);
        self.push(block, PLAIN, &[self.any(vreg, Role::Def)]);
        vreg
    }

    /// A parameter on the stack.
    pub fn arrive(&mut self, block: Block, ty: Type) -> VReg {
        let vreg = self.vreg(ty);
        let place = Operand::Slot(Id::new(0), 8 * vreg.index() as i64);
        self.push(block, Kind::Copy, &[self.any(vreg, Role::Def), place]);
        vreg
    }

    pub fn constant(&mut self, block: Block, ty: Type, kind: Kind, value: i64) -> VReg {
        let vreg = self.vreg(ty);
        let operands = [self.any(vreg, Role::Def), Operand::Imm(value)];
        self.push(block, kind, &operands).constant = true;
        vreg
    }

    pub fn read(&mut self, block: Block, vreg: VReg) {
        self.push(block, PLAIN, &[self.any(vreg, Role::Use)]);
    }

    pub fn modify(&mut self, block: Block, source: VReg) -> VReg {
        let vreg = self.vreg(self.code.vregs[source]);
        self.push(block, PLAIN, &[self.any(vreg, Role::Modify(source))]);
        vreg
    }

    pub fn call(&mut self, block: Block, operands: &[Operand]) {
        let clobbers = self.code.clobber_set(VOLATILE);
        self.push(block, PLAIN, operands).clobbers = clobbers;
    }

    pub fn jump(&mut self, block: Block, to: Block, args: &[VReg]) {
        self.code.blocks[block].successors.push(to);
        self.code.blocks[block].args = args.to_vec();
    }

    /// Adds an exit with these operands, and more successors.
    pub fn branch(&mut self, block: Block, operands: &[Operand], to: &[Block]) {
        self.push(block, FOLDING, operands);
        self.code.blocks[block].exits += 1;
        self.code.blocks[block].successors.extend_from_slice(to);
    }
}
