//! Generates random code: any control flow, irreducible included, and every kind of operand.
//! No instruction needs more than three integer registers.

use burg_ir::{Block, Type};
use fastrand::Rng;

use super::machine::{HIGH, LOW};
use super::program::{FOLDING, PLAIN, Program};
use crate::code::mir::{Code, Constraint, Kind, Role, VReg};
use crate::model::register::{Reg, RegSet};

const WORDS: [Type; 3] = [Type::I32, Type::I16, Type::I8];
const OTHERS: [Type; 3] = [Type::F64, Type::F32, Type::F80];

struct Generator {
    rng: Rng,
    program: Program,
    block: Block,
    /// The values that dominate the end of the block.
    values: Vec<VReg>,
}

pub fn code(seed: u64) -> Code {
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(1..16);
    let mut successors = vec![Vec::new(); count];
    for block in 1..count {
        successors[rng.usize(block.saturating_sub(3)..block)].push(block);
        for _ in 0..rng.usize(0..2) {
            successors[rng.usize(..count)].push(block);
        }
    }
    let dominators = dominators(&successors);

    let mut program = Program::default();
    let frequency = |rng: &mut Rng| [0.001, 0.5, 1.0, 8.0, 100.0][rng.usize(..5)];
    let blocks: Vec<Block> = (0..count)
        .map(|_| program.block(frequency(&mut rng)))
        .collect();
    let mut this = Generator {
        rng,
        program,
        block: blocks[0],
        values: Vec::new(),
    };
    for &block in &blocks[1..] {
        for _ in 0..this.rng.usize(..6) {
            let ty = this.any_type();
            this.program.param(block, ty);
        }
    }
    let mut defined: Vec<Vec<VReg>> = Vec::new();
    for (index, &block) in blocks.iter().enumerate() {
        let above = (0..index).filter(|&other| dominators[index] >> other & 1 != 0);
        this.values = above.flat_map(|other| defined[other].clone()).collect();
        let inherited = this.values.len();
        this.block = block;
        this.values.extend(&this.program.code.blocks[block].params);
        if index == 0 {
            this.entry();
        }
        for _ in 0..this.rng.usize(..10) {
            this.inst();
        }
        defined.push(this.values[inherited..].to_vec());
        let mut edges = Vec::new();
        for &next in &successors[index] {
            let edge = match successors[index].len() {
                1 => block,
                _ => this.program.block(frequency(&mut this.rng)),
            };
            let params = this.program.code.blocks[blocks[next]].params.clone();
            let args: Vec<_> = (params.iter())
                .map(|&param| this.pick(this.program.code.vregs[param]))
                .collect();
            this.program.jump(edge, blocks[next], &args);
            edges.push(edge);
        }
        if edges.len() != 1 {
            this.exits(&edges);
        }
    }
    let mut code = this.program.code;
    this.rng.shuffle(&mut code.order[1..]);
    let needy = [(); 2].map(|()| code.order[this.rng.usize(..code.order.len())]);
    code.blocks[blocks[0]].frequency *= 100.0;
    crate::code::frameless::mark_frameless(&mut code, |_, block| needy.contains(&block));
    code
}

/// For each block, a bit for each that dominates it.
fn dominators(successors: &[Vec<usize>]) -> Vec<u32> {
    let mut sets = vec![u32::MAX; successors.len()];
    sets[0] = 1;
    for _ in 0..successors.len() {
        for (block, successors) in successors.iter().enumerate() {
            for &next in successors {
                sets[next] &= sets[block] | 1 << next;
            }
        }
    }
    sets
}

impl Generator {
    fn word_type(&mut self) -> Type {
        WORDS[self.rng.usize(..5).saturating_sub(2)]
    }

    fn any_type(&mut self) -> Type {
        match self.rng.u8(..4) {
            0 => OTHERS[self.rng.usize(..3)],
            _ => self.word_type(),
        }
    }

    /// A value of the type, often a recent one.
    fn pick(&mut self, ty: Type) -> VReg {
        let vregs = &self.program.code.vregs;
        let alike: Vec<_> = self
            .values
            .iter()
            .filter(|&&value| vregs[value] == ty)
            .collect();
        let first = if self.rng.bool() {
            alike.len().saturating_sub(2)
        } else {
            0
        };
        *alike[self.rng.usize(first..alike.len())]
    }

    fn word(&mut self) -> VReg {
        let ty = self.word_type();
        self.pick(ty)
    }

    fn entry(&mut self) {
        let p = &mut self.program;
        self.values.extend(WORDS.map(|ty| p.vreg(ty)));
        let operands = [0, 1, 2].map(|at| p.fixed(self.values[at], Role::Def, at as u8));
        p.push(self.block, Kind::Entry, &operands);
        self.values
            .extend(OTHERS.map(|ty| p.define(self.block, ty)));
        for ty in [Type::I32, Type::I16, Type::F64] {
            self.values.push(p.arrive(self.block, ty));
        }
    }

    fn exits(&mut self, edges: &[Block]) {
        let (a, b) = (self.word(), self.word());
        let p = &mut self.program;
        p.branch(self.block, &[p.any(a, Role::Use)], edges);
        let scratch = p.vreg(Type::I32);
        match self.rng.u8(..4) {
            0 => p.branch(self.block, &[p.fixed(b, Role::Use, 1)], &[]),
            1 => p.branch(
                self.block,
                &[p.any(b, Role::Use), p.any(scratch, Role::EarlyDef)],
                &[],
            ),
            _ => {}
        }
    }

    fn inst(&mut self) {
        use Role::*;
        let (a, b, c) = (self.word(), self.word(), self.word());
        let [pair, float, long] = OTHERS.map(|ty| self.pick(ty));
        let (word_type, any_type) = (self.word_type(), self.any_type());
        let any = self.pick(any_type);
        let kind = if self.rng.bool() { FOLDING } else { PLAIN };
        let mut fixed = [0, 1, 2];
        self.rng.shuffle(&mut fixed);
        let [x, y, z] = fixed;
        let (p, block) = (&mut self.program, self.block);
        let [word, twin, other] = [word_type, p.code.vregs[a], any_type].map(|ty| p.vreg(ty));
        let narrow = |vreg, role, class| p.operand(vreg, role, Constraint::Class(class));
        let choice = self.rng.u8(..18);
        let (result, operands) = match choice {
            0 | 1 => (
                word,
                vec![
                    p.any(word, Def),
                    p.any(a, Use),
                    p.any(b, Use),
                    p.any(c, Use),
                ],
            ),
            2 | 3 => (twin, vec![p.any(twin, Modify(a)), p.any(b, Use)]),
            4 => (
                word,
                vec![p.any(word, EarlyDef), p.any(a, Use), p.any(b, Use)],
            ),
            5 => (
                twin,
                vec![p.any(twin, EarlyModify(a)), p.any(b, Use), p.any(a, Use)],
            ),
            6 => (
                word,
                vec![
                    narrow(word, Def, LOW),
                    narrow(a, Use, LOW),
                    narrow(a, Use, HIGH),
                    p.any(b, Use),
                ],
            ),
            7 => (
                twin,
                vec![
                    p.fixed(twin, Modify(a), x),
                    p.fixed(word, EarlyDef, y),
                    p.any(b, Use),
                ],
            ),
            8 => (twin, vec![p.any(twin, Modify(a)), p.fixed(b, Use, x)]),
            9 => (other, vec![p.any(other, Modify(any)), p.any(a, Use)]),
            10 => (
                other,
                vec![
                    p.any(other, Def),
                    p.any(pair, Use),
                    p.any(a, Use),
                    p.any(float, Use),
                    p.any(long, Use),
                ],
            ),
            11 | 12 => (word, vec![p.any(word, Def), p.any(a, Use)]),
            13 => (
                word,
                vec![
                    p.fixed(word, Def, z),
                    p.fixed(a, Use, x),
                    p.fixed(a, Use, y),
                    p.any(b, Use),
                ],
            ),
            14 => (
                word,
                vec![
                    p.fixed(word, Def, 0),
                    p.fixed(pair, Use, 11),
                    p.fixed(a, Use, 2),
                    p.fixed(float, Use, 8),
                ],
            ),
            15 => (
                word,
                vec![
                    p.any(word, Def),
                    p.fixed(a, Use, 7),
                    p.fixed(b, Use, x),
                    p.fixed(b, Use, x),
                ],
            ),
            _ => {
                let constant = p.constant(block, any_type, kind, self.rng.i64(..));
                return self.values.push(constant);
            }
        };
        match choice {
            11 => _ = p.push(block, Kind::Copy, &operands),
            12 => {
                let clobbers = p.code.clobber_set(RegSet::from(Reg(x)));
                p.push(block, kind, &operands).clobbers = clobbers;
            }
            13 | 14 => p.call(block, &operands),
            _ => _ = p.push(block, kind, &operands),
        }
        self.values.push(result);
    }
}
