//! Runs lowered functions as a machine would: with registers for calls, one stack, a fault on a
//! misaligned access, and random bits wherever the IR leaves them unspecified.

use burg_ir::eval::{self, Outcome};
use burg_ir::id::{Id, IdVec};
use burg_ir::{DataLayout, Exit, Function, Item, Op, Slot, Symbol, Type, Value};
use fastrand::Rng;

use super::routines::Routine;
use crate::code::lowered::{LocalSymbol, Lowered};
use crate::model::abi::{Argument, Call};
use crate::steps::legalize::Context;

const MEMORY: u64 = 0xfff0;
/// Addresses below this one stand for symbols that are no objects.
const DATA: u64 = 0x1000;

pub struct Simulator<'a> {
    context: Context<'a>,
    layout: &'a DataLayout,
    functions: &'a [Lowered],
    addresses: IdVec<Symbol, u64>,
    memory: Vec<u8>,
    pub registers: [u128; 32],
    /// Results that were delivered and not received yet.
    implicit: Vec<u128>,
    stack: u64,
    /// Where `Alloca` takes memory, upward from the end of the data.
    heap: u64,
    rng: Rng,
}

struct Frame<'a> {
    lowered: &'a Lowered,
    slots: IdVec<Slot, u64>,
    values: IdVec<Value, u128>,
    outputs: Vec<u128>,
}

impl<'a> Simulator<'a> {
    pub fn new(context: Context<'a>, functions: &'a [Lowered]) -> Self {
        let (module, layout) = (context.module, &context.module.layout);
        let mut this = Self {
            context,
            layout,
            functions,
            addresses: (0..module.symbols.len() as u64).collect::<Vec<_>>().into(),
            memory: vec![0; MEMORY as usize * layout.octets_per_byte()],
            registers: [0; 32],
            implicit: Vec::new(),
            stack: MEMORY - 64,
            heap: DATA,
            rng: Rng::with_seed(0),
        };
        for data in &module.data {
            this.addresses[data.symbol] = this.heap.next_multiple_of(data.align.into());
            this.heap = (this.addresses[data.symbol] + data.size).next_multiple_of(16);
        }
        for data in &module.data {
            for (offset, item) in &data.items {
                let at = u128::from(this.addresses[data.symbol] + offset);
                match *item {
                    Item::Bytes(ref octets) => {
                        this.octets(at, octets.len()).copy_from_slice(octets)
                    }
                    Item::Address(symbol, offset) => {
                        let address = this.addresses[symbol].wrapping_add_signed(offset);
                        this.store(at, layout.pointer, address.into());
                    }
                    _ => panic!("no random program has {item:?}"),
                }
            }
        }
        this
    }

    fn octets(&mut self, address: u128, count: usize) -> &mut [u8] {
        &mut self.memory[address as usize * self.layout.octets_per_byte()..][..count]
    }

    fn load(&mut self, address: u128, ty: Type) -> u128 {
        (self.layout).decode(self.octets(address, ty.bits() as usize / 8))
    }

    fn store(&mut self, address: u128, ty: Type, bits: u128) {
        let mut octets = Vec::new();
        self.layout.encode(ty, bits, &mut octets);
        self.octets(address, octets.len()).copy_from_slice(&octets);
    }

    fn check_alignment(&self, address: u128, ty: Type) {
        let aligned = address.is_multiple_of(self.layout.align_of(ty).into());
        assert!(aligned || self.context.unaligned_access, "misaligned {ty}");
    }

    fn get(&self, frame: &Frame, value: Value) -> u128 {
        let node = &frame.lowered.function[value];
        let (base, offset) = match (node.as_symbol(), node.as_slot()) {
            (Some((symbol, offset)), _) => {
                let known = self.addresses.get(symbol).copied();
                (known.unwrap_or(symbol.index() as u64), offset)
            }
            (_, Some((slot, offset))) => (frame.slots[slot], offset),
            _ => return node.as_const().unwrap_or(frame.values[value]),
        };
        u128::from(base.wrapping_add_signed(offset)) & node.ty().mask()
    }

    fn enter(&mut self, lowered: &'a Lowered) -> Frame<'a> {
        let function = &lowered.function;
        let mut slots = IdVec::filled(self.stack, function.slots.len());
        self.stack -= lowered.below_incoming;
        let locals = (function.slots.ids()).filter(|&slot| slot != lowered.outgoing);
        for slot in locals.chain([lowered.outgoing]) {
            if slot != lowered.incoming {
                self.stack -= function[slot].size;
                self.stack -= self.stack % u64::from(function[slot].align);
                slots[slot] = self.stack;
            }
        }
        assert!(self.stack > self.heap, "the stack is full");
        Frame {
            lowered,
            slots,
            values: IdVec::filled(0, function.value_count()),
            outputs: Vec::new(),
        }
    }

    /// Runs a function of the module, whose arguments are in their places.
    pub fn call(&mut self, symbol: Symbol) {
        let defines = |lowered: &&Lowered| lowered.function.symbol == symbol;
        let lowered = self.functions.iter().find(defines).expect("a definition");
        let (function, marks) = (&lowered.function, (self.stack, self.heap));
        let mut frame = self.enter(lowered);
        let mut block = &function[function.entry()];
        let read = |register: &crate::model::Reg| self.registers[usize::from(register.0)];
        let mut passed: Vec<u128> = lowered.params.iter().map(read).collect();
        loop {
            assert_eq!(block.params.len(), passed.len());
            for (&param, &bits) in block.params.iter().zip(&passed) {
                frame.values[param] = bits & function.ty(param).mask();
            }
            for &value in &block.nodes {
                let args = function.args(value).iter();
                let args: Vec<u128> = args.map(|&arg| self.get(&frame, arg)).collect();
                if function[value].op() == Op::Call {
                    let call = &lowered.calls[function[value].number() as usize];
                    self.set_registers(
                        &call.args,
                        function,
                        &function.args(value)[1..],
                        &args[1..],
                    );
                    if call.tail {
                        (self.stack, self.heap) = marks;
                        return self.call_address(lowered, args[0]);
                    }
                    self.call_address(lowered, args[0]);
                    self.stack = frame.slots[lowered.outgoing];
                    let read =
                        |register: &crate::model::Reg| self.registers[usize::from(register.0)];
                    frame.outputs = call.results.iter().map(read).collect();
                } else {
                    frame.values[value] =
                        self.node(&frame, value, &args) & function.ty(value).mask();
                }
            }
            let terminator = &block.terminator;
            let args: Vec<u128> =
                (terminator.args.iter().map(|&arg| self.get(&frame, arg))).collect();
            let edge = match &terminator.exit {
                Exit::Jump => 0,
                Exit::Branch(_) => usize::from(args[0] == 0),
                Exit::Switch(cases) => {
                    let case = cases
                        .iter()
                        .find(|case| (case.low..=case.high).contains(&args[0]));
                    case.expect("a table's index is in range").edge as usize
                }
                Exit::Goto(labels) => (labels.iter())
                    .position(|label| label.index() as u128 == args[0])
                    .expect("a label"),
                Exit::Return => {
                    (self.stack, self.heap) = marks;
                    return self.set_registers(&lowered.results, function, &terminator.args, &args);
                }
                exit => panic!("control reached {exit:?}"),
            };
            let edge = &terminator.edges[edge];
            passed = edge.args.iter().map(|&arg| self.get(&frame, arg)).collect();
            block = &function[edge.block];
        }
    }

    /// Fills these registers. All other bits of all registers become random.
    fn set_registers(
        &mut self,
        registers: &[crate::model::Reg],
        function: &Function,
        values: &[Value],
        bits: &[u128],
    ) {
        assert_eq!(registers.len(), values.len());
        self.registers = std::array::from_fn(|_| self.rng.u128(..));
        for ((register, &value), bits) in registers.iter().zip(values).zip(bits) {
            let register = &mut self.registers[usize::from(register.0)];
            *register = *register & !function.ty(value).mask() | bits;
        }
    }

    fn call_address(&mut self, caller: &Lowered, address: u128) {
        let symbol = Symbol::new(address as usize);
        match caller.symbols.get(symbol) {
            Some(LocalSymbol::External(name)) => self.routine(name),
            _ => self.call(symbol),
        }
    }

    fn node(&mut self, frame: &Frame, value: Value, args: &[u128]) -> u128 {
        let function = &frame.lowered.function;
        let node = &function[value];
        let operand = node
            .args()
            .last()
            .map_or(Type::Void, |&arg| function.ty(arg));
        match node.op() {
            Op::Output => return frame.outputs[node.number() as usize],
            Op::Receive => return self.implicit.pop().expect("a result was delivered"),
            Op::Widen => return args[0] | self.rng.u128(..) << operand.bits(),
            Op::StackSave => return self.heap.into(),
            Op::Alloca => {
                self.heap += args[0] as u64;
                return u128::from(self.heap) - args[0];
            }
            Op::Load => {
                self.check_alignment(args[0], node.ty());
                return self.load(args[0], node.ty());
            }
            Op::Store => {
                self.check_alignment(args[0], operand);
                self.store(args[0], operand, args[1]);
            }
            Op::Push => {
                self.stack -= self.layout.size_of(operand);
                self.store(self.stack.into(), operand, args[0]);
            }
            Op::Deliver => self.implicit.push(args[0]),
            Op::StackRestore => self.heap = args[0] as u64,
            op if op.is_atomic() || matches!(op, Op::Copy | Op::Fill | Op::Fence) => {
                let ty = if op == Op::AtomicStore {
                    operand
                } else {
                    node.ty()
                };
                return self.on_memory(op, ty, args);
            }
            op => {
                return match eval::run(self.layout, node, operand, args) {
                    Some(Outcome::Defined(bits)) => bits,
                    Some(Outcome::Unspecified(_)) => self.rng.u128(..),
                    _ => panic!("{op} faults on {args:x?}"),
                };
            }
        }
        0
    }

    fn on_memory(&mut self, op: Op, ty: Type, args: &[u128]) -> u128 {
        let byte = self.layout.byte;
        match op {
            Op::Cas => {
                let old = self.load(args[0], ty);
                self.store(args[0], ty, if old == args[1] { args[2] } else { old });
                return old;
            }
            Op::Copy => (0..args[2]).for_each(|n| {
                let bits = self.load(args[1] + n, byte);
                self.store(args[0] + n, byte, bits);
            }),
            Op::Fill => (0..args[2]).for_each(|n| self.store(args[0] + n, byte, args[1])),
            Op::Fence => {}
            Op::AtomicLoad => return self.load(args[0], ty),
            _ => {
                let old = self.load(args[0], ty);
                let new = match op.fetched() {
                    Some(Op::Add) => old.wrapping_add(args[1]),
                    Some(Op::And) => old & args[1],
                    Some(Op::Or) => old | args[1],
                    Some(Op::Xor) => old ^ args[1],
                    Some(other) => panic!("no update by {other}"),
                    None => args[1],
                };
                self.store(args[0], ty, new & ty.mask());
                return old;
            }
        }
        0
    }

    /// A scalar that is in its place. It is put together in free memory.
    pub fn read(&mut self, argument: &Argument) -> u128 {
        let (image, ty) = (u128::from(self.heap), argument.scalar().expect("a scalar"));
        for (offset, ty, register) in argument.registers() {
            let bits = self.registers[usize::from(register.0)];
            self.store(image + u128::from(offset), ty, bits);
        }
        if let Some((offset, position)) = argument.stack_piece() {
            let copy = [
                self.heap + offset,
                self.stack + position,
                argument.size() - offset,
            ];
            self.on_memory(Op::Copy, Type::Void, &copy.map(u128::from));
        }
        self.load(image, ty)
    }

    fn routine(&mut self, name: &str) {
        let routine = Routine::named(name, self.layout).unwrap_or_else(|| panic!("no {name}"));
        let (signature, Routine(op, params, ty)) = (routine.signature(), &routine);
        let call = Call::assign(self.context.convention, self.layout, &signature);
        let mut args = Vec::new();
        for (param, &ty) in call.params.iter().zip(params) {
            let bits = self.read(param);
            args.push(if param.indirect {
                self.load(bits, ty)
            } else {
                bits & ty.mask()
            });
        }
        let bits = match op {
            Op::Copy | Op::Fill | Op::Cas | Op::Fence => self.on_memory(*op, *ty, &args),
            _ => routine.evaluate(self.layout, &args).expect("no fault"),
        };
        let Some(result) = &call.result else { return };
        if result.indirect {
            let address = self.read(result);
            return self.store(address, *ty, bits);
        }
        let image = u128::from(self.heap);
        self.store(image, result.scalar().expect("a scalar"), bits);
        for (offset, ty, register) in result.registers() {
            self.registers[usize::from(register.0)] = self.load(image + u128::from(offset), ty);
        }
        if result.registers().next().is_none() {
            self.implicit.push(bits);
        }
    }
}
