//! The emitter that makes no code, and notes which keys an expansion needs.

use burg_ir::{DataLayout, Endian, Op, Type};

use crate::expansion::{Expansion, Operands, shift};
use crate::{Emitter, Facts, Key};

/// The cost of a covered key. The unit is what each expansion adds to the cost of its parts.
pub(crate) const INSTRUCTION: u32 = 16;
/// What a branch costs beyond that, for it may be mispredicted and it cuts the block.
const BRANCH: u32 = INSTRUCTION;
/// One cost for all routines, so that none is expanded into a call of another.
const CALL: u32 = 32 * INSTRUCTION;
/// How often a loop is taken to run.
const ROUNDS: u32 = 4;

/// One way to carry out a key.
pub(crate) struct Recipe {
    pub key: Key,
    pub expansion: Expansion,
    /// The index of each key that it applies, as often as it does.
    pub needs: Vec<usize>,
    /// Its cost apart from those; never zero.
    pub overhead: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Operand {
    ty: Type,
    constant: Option<u128>,
}

impl From<Type> for Operand {
    fn from(ty: Type) -> Self {
        Self { ty, constant: None }
    }
}

pub(crate) struct Recorder {
    facts: Facts,
    layout: DataLayout,
    needs: Vec<usize>,
    overhead: u32,
    /// For each label, whether its block has begun.
    entered: Vec<bool>,
}

impl Recorder {
    pub fn new(facts: Facts) -> Self {
        let mut layout = DataLayout::ilp32(Endian::Big);
        layout.byte = facts.byte;
        layout.pointer = facts.pointer;
        layout.int = facts.pointer.min(Type::I32);
        Self {
            facts,
            layout,
            needs: Vec::new(),
            overhead: 0,
            entered: Vec::new(),
        }
    }

    /// Tries each expansion on the key.
    pub fn record(&mut self, key: Key, recipes: &mut Vec<Recipe>) {
        let types = key.arguments(&self.facts);
        let mut values: Vec<Operand> = types.into_iter().map(Operand::from).collect();
        if let Some(right) = values.get_mut(1) {
            right.constant = key.constant();
        }
        let operands = Operands {
            values: &values,
            labels: &[0, 1],
        };
        for &expansion in Expansion::ALL {
            self.needs.clear();
            self.overhead = 1;
            self.entered.clear();
            self.entered.resize(2, false);
            if expansion.run(self, key, operands).is_some() {
                recipes.push(Recipe {
                    key,
                    expansion,
                    needs: self.needs.clone(),
                    overhead: self.overhead,
                });
            }
        }
    }

    fn count_access(&mut self, ty: Type) {
        let pieces = match self.facts.holds(ty) {
            true => 1,
            false => ty.bits().div_ceil(self.facts.word().bits()),
        };
        self.overhead += 2 * INSTRUCTION * pieces;
    }
}

impl Emitter for Recorder {
    type Value = Operand;
    type Label = usize;

    fn facts(&self) -> Facts {
        self.facts
    }

    fn layout(&self) -> &DataLayout {
        &self.layout
    }

    fn ty(&self, value: Operand) -> Type {
        value.ty
    }

    fn as_constant(&self, value: Operand) -> Option<u128> {
        value.constant
    }

    fn constant(&mut self, ty: Type, bits: u128) -> Operand {
        let constant = Some(bits & ty.mask());
        Operand { ty, constant }
    }

    fn nothing(&mut self) -> Operand {
        Type::Void.into()
    }

    fn apply(&mut self, key: Key, values: &[Operand], _: &[usize]) -> Operand {
        if let (Op::Shl | Op::Shr | Op::Sar, &[value, count]) = (key.op, values)
            && let Some(count) = count.constant
            && (!self.facts.holds(value.ty) || count > 1)
            && let Some(result) = shift::by_constant(self, key.op, value, count as u32)
        {
            return result;
        }
        self.needs.push(key.index());
        key.result().into()
    }

    fn call(&mut self, _: &str, _: &[Operand], _: bool, result: Type) -> Operand {
        self.overhead += CALL;
        result.into()
    }

    fn split(&mut self, value: Operand) -> [Operand; 2] {
        let half = Type::int(value.ty.bits() / 2).expect("a type that is split has halves");
        [half.into(); 2]
    }

    fn pair(&mut self, low: Operand, _: Operand) -> Operand {
        let whole = Type::int(low.ty.bits() * 2).expect("halves have a whole");
        self.overhead += INSTRUCTION * u32::from(self.facts.holds(whole));
        whole.into()
    }

    fn retype(&mut self, _: Operand, ty: Type) -> Operand {
        ty.into()
    }

    fn scratch(&mut self, _: Type) -> Operand {
        self.facts.pointer.into()
    }

    fn load(&mut self, ty: Type, _: Operand) -> Operand {
        self.count_access(ty);
        ty.into()
    }

    fn store(&mut self, _: Operand, value: Operand) {
        self.count_access(value.ty);
    }

    fn label<const N: usize>(&mut self, types: [Type; N]) -> (usize, [Operand; N]) {
        self.overhead += BRANCH + INSTRUCTION * N as u32;
        self.entered.push(false);
        (self.entered.len() - 1, types.map(Operand::from))
    }

    fn passing(&mut self, label: usize, _: &[Operand]) -> usize {
        if self.entered[label] {
            self.overhead += ROUNDS * INSTRUCTION * self.needs.len() as u32;
        }
        label
    }

    fn jump(&mut self, _: usize) {}

    fn enter(&mut self, label: usize) {
        self.entered[label] = true;
    }
}
