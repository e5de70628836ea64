//! An emitter that keeps an expansion's code and runs it, giving each key its meaning in the IR.
//! Where that meaning leaves bits unspecified, they are random.

use burg_ir::eval::{self, Outcome};
use burg_ir::{DataLayout, Op, Type};
use fastrand::Rng;

use crate::{Emitter, Facts, Key};

/// Where [`Emitter::scratch`] is. Memory starts at address 0.
const SCRATCH: u128 = 32;

#[derive(Clone)]
enum Action {
    Apply(Key, Vec<usize>),
    /// Takes the bits of the first value from that position up.
    Extract(u32),
    Pair,
    Load,
    Store,
    Jump(usize),
}

#[derive(Default)]
struct Block {
    params: Vec<usize>,
    /// Each action, its operands and its result.
    steps: Vec<(Action, Vec<usize>, usize)>,
}

pub struct Program {
    facts: Facts,
    layout: DataLayout,
    values: Vec<(Type, Option<u128>)>,
    blocks: Vec<Block>,
    labels: Vec<(usize, Vec<usize>)>,
    current: usize,
    /// The routines that it calls, whose results it does not know.
    pub calls: Vec<String>,
}

/// The result of a key that touches no memory. That of a `Branch` is whether it is taken.
pub fn meaning(layout: &DataLayout, key: Key, args: &[u128]) -> Outcome {
    match (key.compare, args) {
        (Some(compare), _) => match eval::binary(layout, compare, key.from, args[0], args[1]) {
            Outcome::Defined(holds) if key.op == Op::Select => {
                Outcome::Defined(args[3 - holds as usize])
            }
            outcome => outcome,
        },
        (_, &[a, b]) => eval::binary(layout, key.op, key.ty, a, b),
        _ if key.from == Type::Void => eval::unary(layout, key.op, key.ty, key.ty, args[0]),
        _ => eval::unary(layout, key.op, key.from, key.ty, args[0]),
    }
}

/// The octets of a value in memory.
pub fn octets<'a>(layout: &DataLayout, memory: &'a mut [u8], at: u128, ty: Type) -> &'a mut [u8] {
    &mut memory[at as usize * layout.octets_per_byte()..][..ty.bits() as usize / 8]
}

pub fn write(layout: &DataLayout, memory: &mut [u8], at: u128, ty: Type, bits: u128) {
    let mut encoded = Vec::new();
    layout.encode(ty, bits, &mut encoded);
    octets(layout, memory, at, ty).copy_from_slice(&encoded);
}

impl Program {
    pub fn new(facts: Facts, layout: &DataLayout) -> Self {
        Self {
            facts,
            layout: layout.clone(),
            values: Vec::new(),
            blocks: vec![Block::default()],
            labels: Vec::new(),
            current: 0,
            calls: Vec::new(),
        }
    }

    fn value(&mut self, ty: Type, constant: Option<u128>) -> usize {
        self.values.push((ty, constant));
        self.values.len() - 1
    }

    /// The next argument of [`run`](Self::run).
    pub fn input(&mut self, ty: Type, constant: Option<u128>) -> usize {
        let value = self.value(ty, constant);
        self.blocks[0].params.push(value);
        value
    }

    fn step(&mut self, action: Action, args: &[usize], ty: Type) -> usize {
        let result = self.value(ty, None);
        (self.blocks[self.current].steps).push((action, args.to_vec(), result));
        result
    }

    /// Runs to the end of a block that has no jump, and yields a value there. `None` is a fault.
    pub fn run(
        &self,
        args: &[u128],
        result: usize,
        memory: &mut [u8],
        rng: &mut Rng,
    ) -> Option<u128> {
        let layout = &self.layout;
        let mut bits: Vec<u128> = self.values.iter().map(|v| v.1.unwrap_or(0)).collect();
        let (mut block, mut passed) = (&self.blocks[0], args.to_vec());
        loop {
            for (&param, &value) in block.params.iter().zip(&passed) {
                bits[param] = value;
            }
            let mut label = None;
            for (action, operands, result) in &block.steps {
                let args: Vec<u128> = operands.iter().map(|&value| bits[value]).collect();
                let ty = self.ty(*result);
                let value = match action {
                    Action::Apply(key, _) if key.op == Op::Cas => {
                        assert_eq!(args[0] % u128::from(layout.width_of(ty)), 0);
                        let old = layout.decode(octets(layout, memory, args[0], ty));
                        if old == args[1] {
                            write(layout, memory, args[0], ty, args[2]);
                        }
                        old
                    }
                    Action::Apply(key, labels) => {
                        let value = match meaning(layout, *key, &args) {
                            Outcome::Defined(bits) => bits,
                            _ if key.op == Op::Widen => args[0] | rng.u128(..) << key.from.bits(),
                            Outcome::Unspecified(_) => rng.u128(..),
                            Outcome::Fault => return None,
                        };
                        label = labels.get(usize::from(value == 0)).copied();
                        value
                    }
                    Action::Extract(position) => args[0] >> position,
                    Action::Pair => args[0] | args[1] << (ty.bits() / 2),
                    Action::Load => layout.decode(octets(layout, memory, args[0], ty)),
                    Action::Store => {
                        write(layout, memory, args[0], self.ty(operands[1]), args[1]);
                        0
                    }
                    Action::Jump(target) => *label.insert(*target) as u128,
                };
                bits[*result] = value & ty.mask();
            }
            let Some((next, args)) = label.map(|label| &self.labels[label]) else {
                return Some(bits[result]);
            };
            block = &self.blocks[*next];
            passed = args.iter().map(|&value| bits[value]).collect();
        }
    }
}

impl Emitter for Program {
    type Value = usize;
    type Label = usize;

    fn facts(&self) -> Facts {
        self.facts
    }

    fn layout(&self) -> &DataLayout {
        &self.layout
    }

    fn ty(&self, value: usize) -> Type {
        self.values[value].0
    }

    fn as_constant(&self, value: usize) -> Option<u128> {
        self.values[value].1
    }

    fn constant(&mut self, ty: Type, bits: u128) -> usize {
        self.value(ty, Some(bits & ty.mask()))
    }

    fn nothing(&mut self) -> usize {
        self.value(Type::Void, None)
    }

    fn apply(&mut self, key: Key, values: &[usize], labels: &[usize]) -> usize {
        let types: Vec<Type> = values.iter().map(|&value| self.ty(value)).collect();
        assert_eq!(types, key.arguments(&self.facts), "operands of {key}");
        self.step(Action::Apply(key, labels.to_vec()), values, key.result())
    }

    fn call(&mut self, name: &str, _: &[usize], _: bool, result: Type) -> usize {
        self.calls.push(name.to_owned());
        self.value(result, None)
    }

    fn split(&mut self, value: usize) -> [usize; 2] {
        assert!(!self.facts.holds(self.ty(value)));
        let half = Type::int(self.ty(value).bits() / 2).unwrap();
        [0, half.bits()].map(|position| self.step(Action::Extract(position), &[value], half))
    }

    fn pair(&mut self, low: usize, high: usize) -> usize {
        let whole = Type::int(self.ty(low).bits() + self.ty(high).bits()).unwrap();
        assert!(!self.facts.holds(whole));
        self.step(Action::Pair, &[low, high], whole)
    }

    fn retype(&mut self, value: usize, ty: Type) -> usize {
        assert_eq!(self.ty(value).bits(), ty.bits());
        self.step(Action::Extract(0), &[value], ty)
    }

    fn scratch(&mut self, _: Type) -> usize {
        self.constant(self.facts.pointer, SCRATCH)
    }

    fn load(&mut self, ty: Type, address: usize) -> usize {
        self.step(Action::Load, &[address], ty)
    }

    fn store(&mut self, address: usize, value: usize) {
        self.step(Action::Store, &[address, value], Type::Void);
    }

    fn label<const N: usize>(&mut self, types: [Type; N]) -> (usize, [usize; N]) {
        let params = types.map(|ty| self.value(ty, None));
        self.labels.push((self.blocks.len(), Vec::new()));
        self.blocks.push(Block {
            params: params.to_vec(),
            steps: Vec::new(),
        });
        (self.labels.len() - 1, params)
    }

    fn passing(&mut self, label: usize, values: &[usize]) -> usize {
        self.labels.push((self.labels[label].0, values.to_vec()));
        self.labels.len() - 1
    }

    fn jump(&mut self, label: usize) {
        self.step(Action::Jump(label), &[], Type::Void);
    }

    fn enter(&mut self, label: usize) {
        self.current = self.labels[label].0;
    }
}
