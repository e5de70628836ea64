//! A made-up machine with the awkward features of real ones: pairs that overlap each other and
//! the single registers, narrow classes, a separate float file and a type that lives in memory.

use burg_ir::Type;

use crate::code::mir::{Inst, Kind, Operand};
use crate::model::register::{Class, ClassId, Reg, RegSet, RegisterInfo, Registers};
use crate::steps::allocate::{Environment, Spilling};

pub const WORD: ClassId = ClassId(0);
pub const LOW: ClassId = ClassId(1);
pub const HIGH: ClassId = ClassId(2);
pub const PAIR: ClassId = ClassId(3);
pub const FLOAT: ClassId = ClassId(4);
pub const MEMORY: ClassId = ClassId(5);

macro_rules! regs {
    ($($number:literal)*) => { &[$(Reg($number)),*] };
}

const fn info(units: &'static [Reg]) -> RegisterInfo {
    RegisterInfo {
        name: "",
        units: RegSet::of(units),
        parts: if units.len() > 1 { units } else { &[] },
        halves: None,
        spellings: [""; Type::ALL.len()],
    }
}

const fn class(order: &'static [Reg]) -> Class {
    Class {
        name: "",
        order,
        set: RegSet::of(order),
        reserved: RegSet::EMPTY,
    }
}

#[rustfmt::skip]
static REGISTERS: Registers = Registers {
    all: &[
        info(regs![0]), info(regs![1]), info(regs![2]), info(regs![3]),
        info(regs![4]), info(regs![5]), info(regs![6]), info(regs![7]),
        info(regs![8]), info(regs![9]), info(regs![10]),
        info(regs![0 1]), info(regs![1 2]), info(regs![2 3]), info(regs![4 5]), info(regs![6 7]),
    ],
    classes: &[
        class(regs![0 1 2 3 4 5 6 7]),
        class(regs![0 1]),
        class(regs![2 3]),
        class(regs![11 12 13 14 15]),
        class(regs![8 9 10]),
        class(regs![]),
    ],
    home: {
        let mut home = [None; Type::ALL.len()];
        home[Type::I8 as usize] = Some(WORD);
        home[Type::I16 as usize] = Some(WORD);
        home[Type::I32 as usize] = Some(WORD);
        home[Type::F64 as usize] = Some(PAIR);
        home[Type::F32 as usize] = Some(FLOAT);
        home[Type::F80 as usize] = Some(MEMORY);
        home
    },
};

/// What a call destroys.
pub const VOLATILE: RegSet = RegSet::of(regs![0 1 2 3 8 9 10]);

/// An instruction with an odd number can have one operand in memory.
struct OneInMemory;

impl Spilling for OneInMemory {
    fn spill_type(&self, ty: Type) -> Type {
        ty.max(Type::I16)
    }

    fn fold(&self, inst: &Inst, operands: &[Operand], _: usize) -> Option<Kind> {
        let in_slot =
            |operand: &Operand| matches!(operand, Operand::Spilled { ty, .. } if *ty != Type::F80);
        let is_odd = matches!(inst.kind, Kind::Decl(decl) if decl.0 % 2 == 1);
        (is_odd && !operands.iter().any(in_slot)).then_some(inst.kind)
    }
}

/// The machine with only its first `words` integer registers.
pub fn environment(words: u8) -> Environment<'static> {
    Environment {
        registers: &REGISTERS,
        allocatable: (0..words).chain(8..11).map(Reg).collect(),
        preserved: RegSet::of(regs![4 5 6 7]),
        free_saves: false,
        is_frame_dear: false,
        is_irregular: false,
        is_windowless: false,
        optimize: true,
        share_slots: true,
        spilling: &OneInMemory,
    }
}
