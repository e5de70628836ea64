//! Turns a function into a list of steps over numbered registers, so that running it looks
//! nothing up. Constants and the addresses of symbols live in registers that all frames share.

use rustc_hash::FxHashSet;

use crate::cfg::Cfg;
use crate::id::{Id, IdVec};
use crate::{Block, Case, Exit, Function, Loc, Op, Shape, Signature, Slot, Symbol, Type, Value};

/// A register: the lowest bit says whether its number counts from the frame's first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Register(u32);

impl Register {
    #[inline]
    pub fn index(self, frame: usize) -> usize {
        (self.0 >> 1) as usize + frame * (self.0 & 1) as usize
    }
}

/// A way into a block.
pub(super) struct Transfer {
    pub step: usize,
    /// Each parameter, and where its value comes from.
    pub moves: Box<[(Register, Register)]>,
}

pub(super) struct Site<'a> {
    pub signature: &'a Signature,
    pub args: Box<[Register]>,
}

/// What a step does. A number is a position in [`Code::transfers`].
pub(super) enum Action<'a> {
    Binary,
    Unary,
    /// Any other operator that holds its own operands.
    Other,
    Move,
    /// A `Begin` or an `End`.
    Life(Slot),
    Call(Box<Site<'a>>),
    VaArg(Box<Site<'a>>),
    Assembly,
    Jump(usize),
    Branch(usize),
    Switch(usize, &'a [Case]),
    Goto(usize, &'a [Symbol]),
    Return,
    Unreachable,
}

pub(super) struct Step<'a> {
    pub action: Action<'a>,
    pub op: Op,
    /// The types at which the operator is used.
    pub types: (Type, Type),
    pub no_wrap: bool,
    pub align: u32,
    pub result: Register,
    pub args: [Register; 3],
}

pub(super) struct Code<'a> {
    pub function: &'a Function,
    pub steps: Vec<Step<'a>>,
    pub locs: Vec<Loc>,
    pub transfers: Vec<Transfer>,
    pub params: Vec<Register>,
    /// The registers that hold the address of a slot plus an offset, ordered by slot.
    pub slots: Vec<(Slot, i64, Register)>,
    /// The slots that live only from a `Begin`.
    pub scoped: FxHashSet<Slot>,
    /// How many registers a frame has.
    pub registers: usize,
}

struct Translator<'a, 't> {
    code: Code<'a>,
    assigned: IdVec<Value, Option<Register>>,
    addresses: &'t IdVec<Symbol, u64>,
    constants: &'t mut Vec<u128>,
}

impl<'a> Code<'a> {
    pub fn new(
        function: &'a Function,
        addresses: &IdVec<Symbol, u64>,
        constants: &mut Vec<u128>,
    ) -> Self {
        // The first constant is where an absent operand points.
        constants.resize(constants.len().max(1), 0);
        let mut translator = Translator {
            code: Code {
                function,
                steps: Vec::new(),
                locs: Vec::new(),
                transfers: Vec::new(),
                params: Vec::new(),
                slots: Vec::new(),
                scoped: FxHashSet::default(),
                registers: 0,
            },
            assigned: IdVec::filled(None, function.value_count()),
            addresses,
            constants,
        };
        translator.code.params = translator.registers(&function[function.entry()].params);
        let mut starts = vec![0; function.blocks.len()];
        for block in Cfg::new(function).order {
            starts[block.index()] = translator.code.steps.len();
            translator.block(block);
        }
        let mut code = translator.code;
        for transfer in &mut code.transfers {
            transfer.step = starts[transfer.step];
        }
        code.slots.sort_by_key(|&(slot, ..)| slot);
        code
    }
}

impl<'a> Translator<'a, '_> {
    fn register(&mut self, value: Value) -> Register {
        *self.assigned[value].get_or_insert_with(|| {
            let node = &self.code.function[value];
            let address = |(symbol, offset): (Symbol, i64)| {
                u128::from(self.addresses[symbol].wrapping_add_signed(offset)) & node.ty().mask()
            };
            if let Some(bits) = node.as_const().or(node.as_symbol().map(address)) {
                self.constants.push(bits);
                return Register((self.constants.len() as u32 - 1) << 1);
            }
            let register = Register((self.code.registers as u32) << 1 | 1);
            self.code.registers += 1;
            self.code.slots.extend(
                node.as_slot()
                    .map(|(slot, offset)| (slot, offset, register)),
            );
            register
        })
    }

    fn registers(&mut self, values: &[Value]) -> Vec<Register> {
        values.iter().map(|&value| self.register(value)).collect()
    }

    fn push(&mut self, action: Action<'a>, operands: &[Value], loc: Loc) -> &mut Step<'a> {
        let mut args = [Register::default(); 3];
        for (arg, &operand) in args.iter_mut().zip(operands) {
            *arg = self.register(operand);
        }
        self.code.locs.push(loc);
        self.code.steps.push_mut(Step {
            action,
            op: Op::Trap,
            types: (Type::Void, Type::Void),
            no_wrap: false,
            align: 1,
            result: Register::default(),
            args,
        })
    }

    fn block(&mut self, block: Block) {
        let function = self.code.function;
        let mut latest_asm = None;
        for &value in &function[block].nodes {
            let node = &function[value];
            let mut tied = None;
            let action = match (node.op(), node.op().shape()) {
                (Op::Call, _) => Action::Call(self.site(value)),
                (Op::VaArg, _) => Action::VaArg(self.site(value)),
                (Op::Asm, _) => {
                    latest_asm = Some(value);
                    match function.asm(value).template.trim() {
                        "" => continue,
                        _ => Action::Assembly,
                    }
                }
                (Op::Begin | Op::End, _) => {
                    let (slot, _) = function[node.args()[0]].as_slot().expect("it is verified");
                    if node.op() == Op::Begin {
                        self.code.scoped.insert(slot);
                    }
                    Action::Life(slot)
                }
                (Op::Output, _) => {
                    tied = latest_asm.and_then(|asm| tied_input(function, asm, node.number()));
                    tied.map_or(Action::Other, |_| Action::Move)
                }
                (_, Shape::Binary(_) | Shape::Compare(_)) => Action::Binary,
                (_, Shape::Unary(_) | Shape::Convert) => Action::Unary,
                _ => Action::Other,
            };
            let result = self.register(value);
            let operands = if tied.is_some() {
                tied.as_slice()
            } else {
                node.args()
            };
            let step = self.push(action, operands, function.loc_of(value));
            (step.op, step.types, step.result) =
                (node.op(), function.type_arguments(value), result);
            (step.no_wrap, step.align) = (node.no_wrap(), node.access().align);
        }

        let terminator = &function[block].terminator;
        let first = self.code.transfers.len();
        for edge in &terminator.edges {
            let (params, args) = (
                self.registers(&function[edge.block].params),
                self.registers(&edge.args),
            );
            let moves = params
                .into_iter()
                .zip(args)
                .filter(|(to, from)| to != from)
                .collect();
            let step = edge.block.index();
            self.code.transfers.push(Transfer { step, moves });
        }
        let action = match &terminator.exit {
            Exit::Unreachable => Action::Unreachable,
            Exit::Jump => Action::Jump(first),
            Exit::Branch(_) => Action::Branch(first),
            Exit::Switch(cases) => Action::Switch(first, cases),
            Exit::Goto(labels) => Action::Goto(first, labels),
            Exit::Return => Action::Return,
        };
        self.push(action, &terminator.args, function[block].loc);
    }

    fn site(&mut self, value: Value) -> Box<Site<'a>> {
        let site = self.code.function.call_site(value);
        Box::new(Site {
            signature: &site.signature,
            args: self.registers(&site.args).into(),
        })
    }
}

/// The input that shares its place with an output, which assembly without text passes on.
fn tied_input(function: &Function, asm: Value, output: u32) -> Option<Value> {
    let asm = function.asm(asm);
    let mut outputs = (0..)
        .zip(&asm.operands)
        .filter(|(_, operand)| operand.is_output());
    let (number, _): (usize, _) = outputs.nth(output as usize)?;
    let inputs = asm.operands.iter().filter(|operand| !operand.is_output());
    let mut tied = inputs
        .zip(&asm.args)
        .filter(|(input, _)| input.constraint.parse() == Ok(number));
    tied.next().map(|(_, &arg)| arg)
}
