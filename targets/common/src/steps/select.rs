//! Instruction selection: from a legal function to machine code over virtual registers.
//!
//! Every instruction comes from the description, through the generated matcher. This module adds
//! what no tree expresses: block parameters, the registers of calls, and the stack pointer.

mod asm;
mod bases;
mod cut;
mod fuse;
mod hoist;
mod offsets;
mod postpone;
mod trees;

use burg_ir::id::IdVec;
use burg_ir::{Block, Edge, Exit, Function, Op, Symbol, Type, Value};
use rustc_hash::FxHashMap;

use crate::code::Placement;
use crate::code::layout::Needs;
use crate::code::lowered::{Lowered, LoweredAsm, LoweredCall, Mark};
use crate::code::mir::{Constraint, Kind, MachineBlock, Operand, RegOperand, Role, Storage, VReg};
use crate::code::reduce::Reducer;
use crate::code::{Error, Selected, Unit};
use crate::model::Link;
use crate::model::forest::{Implied, Register};
use crate::model::machine::Way;
use crate::model::register::{Reg, RegSet};
use cut::Fate;
use trees::Trees;

struct Selector<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    trees: Trees<'a>,
    calls: &'a [LoweredCall],
    asms: &'a [LoweredAsm],
    results: &'a [Reg],
    /// How far above the stack pointer the memory of an `Alloca` starts.
    call_area: u64,
    incoming: burg_ir::Slot,
    /// The copy of the link register that the entry makes, if it is needed.
    return_address: Option<VReg>,
    /// The addresses that each block puts in registers.
    bases: FxHashMap<Block, Vec<Value>>,
    tables: Vec<Vec<Block>>,
    labels: Vec<(Symbol, Block)>,
    has_calls: bool,
    /// Arguments have been pushed for a call that is still to come.
    has_pushed: bool,
    needs_frame_pointer: bool,
    /// A register of the stack's that no instruction can copy.
    uncopied: Option<Reg>,
}

pub(crate) fn run(
    unit: &Unit,
    lowered: &mut Lowered,
    placement: &Placement,
) -> Result<Selected, Error> {
    if unit.options.optimize && unit.machine.abilities().memory_to_memory {
        postpone::run(&mut lowered.function, unit.module);
    }
    fuse::run(&mut lowered.function, unit.machine);
    let bases = match unit.options.for_size {
        true => {
            offsets::run(unit, &mut lowered.function, placement);
            bases::run(unit, &mut lowered.function, placement)
        }
        false => Vec::new(),
    };
    let function = &lowered.function;
    let mut reducer = Reducer::new(unit.machine, unit.pic);
    reducer.care = lowered.care;
    reducer.forest.for_size = unit.options.for_size;
    reducer.forest.copy_cost = unit.machine.copy_cost();
    reducer.slots =
        Vec::from_iter(function.slots.values().iter().map(|s| (s.size, s.align))).into();
    reducer.code.blocks = IdVec::filled(MachineBlock::default(), function.blocks.len());
    reducer.code.order = placement.order.clone();
    reducer.code.operands.reserve(function.value_count() * 2);
    let call_area = unit.stack.linkage + function[lowered.outgoing].size;
    let mut selector = Selector {
        unit,
        function,
        trees: Trees {
            unit,
            function,
            reducer,
            symbols: &mut lowered.symbols,
            usage: cut::run(function, placement, unit.machine, unit.target.ports()),
            stacked: (lowered.storage == Storage::Static)
                .then_some([lowered.incoming, lowered.outgoing]),
            outgoing: lowered.outgoing,
            held: IdVec::filled(None, function.value_count()),
            header: None,
            place: None,
        },
        calls: &lowered.calls,
        asms: &lowered.asms,
        results: &lowered.results,
        call_area: call_area.next_multiple_of(unit.stack_align.into()),
        incoming: lowered.incoming,
        return_address: None,
        bases: FxHashMap::default(),
        tables: Vec::new(),
        labels: Vec::new(),
        has_calls: false,
        has_pushed: false,
        needs_frame_pointer: false,
        uncopied: None,
    };

    for base in bases {
        (selector.bases.entry(base.block).or_default()).push(base.address);
    }
    let anchors = hoist::Anchors::new(function, placement);
    for &block in &placement.cfg.order {
        let loops = &placement.loops;
        selector.trees.header = loops.innermost(block).map(|id| loops.all[id].header);
        let anchor = if unit.options.for_size {
            hoist::inherit_constants(&mut selector.trees, placement, block);
            Some(block)
        } else {
            unit.options.optimize.then(|| anchors.of(block))
        };
        selector.trees.reducer.constants.anchor = anchor;
        selector.trees.reducer.constants.is_hoisting = anchor.is_some_and(|anchor| anchor != block);
        let mut selected = selector.block(block, &lowered.params);
        (selected.frequency, selected.depth) = (placement.frequency[block], loops.depth(block));
        selector.trees.reducer.code.blocks[block] = selected;
    }
    hoist::load_constants(&mut selector.trees);
    selector.copy_link();
    if let Some(register) = selector.uncopied {
        let name = unit.machine.tables.registers.info(register).name;
        return Err(unit.inconsistent(function, &format!("no `Move` can copy `{name}`")));
    }
    let selected = selector.finish();
    if !lowered.asms.is_empty() {
        asm::check_frame_pointer(unit, lowered, Needs::new(unit, lowered, &selected))?;
    }
    Ok(selected)
}

fn fixed(vreg: VReg, role: Role, register: Reg, ty: Type) -> Operand {
    Operand::Reg(RegOperand::new(vreg, role, Constraint::Fixed(register), ty))
}

impl Selector<'_> {
    /// Copies the link register on entry, if the function asks for its return address.
    fn copy_link(&mut self) {
        if let (Some(vreg), Link::Register(link)) = (self.return_address, self.unit.stack.link) {
            self.read_physical(vreg, link);
            let reducer = &mut self.trees.reducer;
            let entry = &mut reducer.code.blocks[self.function.entry()];
            entry.insts.splice(1..1, reducer.insts.drain(..));
        }
    }

    fn finish(self) -> Selected {
        Selected {
            code: self.trees.reducer.code,
            slots: self.trees.reducer.slots,
            tables: self.tables,
            labels: self.labels,
            has_calls: self.has_calls,
            needs_frame_pointer: self.needs_frame_pointer,
        }
    }

    /// The register of a block's parameter, which an edge may ask for before the block does.
    fn param(&mut self, param: Value) -> VReg {
        match self.trees.held[param] {
            Some((vreg, _)) => vreg,
            None => self.trees.define(param),
        }
    }

    fn pseudo(&mut self, kind: Kind, operands: &[Operand]) {
        let reducer = &mut self.trees.reducer;
        let inst = reducer.code.inst(kind, operands, reducer.loc);
        reducer.insts.push(inst);
    }

    fn block(&mut self, block: Block, entry_registers: &[Reg]) -> MachineBlock {
        let (function, mut selected) = (self.function, MachineBlock::default());
        for &param in &function[block].params {
            let vreg = self.param(param);
            self.trees.held[param] = Some((vreg, self.trees.header));
            selected.params.push(vreg);
        }
        if block == function.entry() {
            let vregs = &self.trees.reducer.code.vregs;
            let operands: Vec<Operand> = (selected.params.drain(..).zip(entry_registers))
                .map(|(vreg, &register)| fixed(vreg, Role::Def, register, vregs[vreg]))
                .collect();
            self.trees.reducer.loc = function.loc;
            self.pseudo(Kind::Entry, &operands);
        }
        for address in self.bases.remove(&block).unwrap_or_default() {
            self.trees.held[address] = Some((self.trees.in_register(address), None));
        }
        let nodes = &function[block].nodes;
        for (index, &value) in nodes.iter().enumerate() {
            if self.trees.usage[value].fate == Fate::Root {
                let following = nodes[index + 1..].iter().copied();
                let outputs = following.take_while(|&next| function[next].op() == Op::Output);
                selected.exits += usize::from(self.root(value, outputs));
            }
        }
        // Offsets from the stack pointer follow the pushes only within a block.
        self.needs_frame_pointer |= self.has_pushed;
        self.trees.reducer.loc = function[block].loc;
        self.terminator(block, &mut selected);
        selected.insts = self.trees.reducer.insts.drain(..).collect();
        selected
    }

    /// Whether the root leaves the function.
    fn root(&mut self, value: Value, outputs: impl Iterator<Item = Value>) -> bool {
        let node = self.function[value];
        self.trees.reducer.loc = self.function.loc_of(value);
        match node.op() {
            Op::Output => {}
            Op::Call => return self.call(value, outputs),
            Op::Asm => {
                self.asm(value, &Vec::from_iter(outputs));
                if self.asms[node.number() as usize].mark == Some(Mark::Landing) {
                    self.lose(self.unit.volatile | self.unit.preserved);
                }
            }
            Op::Alloca | Op::StackSave | Op::StackRestore | Op::FrameAddr => self.stack(value),
            Op::ReturnAddr => self.return_address(value),
            op => {
                self.has_pushed |= op == Op::Push;
                self.trees.emit(value);
            }
        }
        false
    }

    fn asm(&mut self, value: Value, outputs: &[Value]) {
        let (stack, lowered) = (
            self.unit.stack,
            &self.asms[self.function[value].number() as usize],
        );
        let named = lowered.named(&self.unit.machine.tables.registers);
        self.needs_frame_pointer |= self.unit.machine.overlaps(stack.pointer, named);
        // A leaf that shares its caller's register window knows the registers by other names.
        self.has_calls |= stack.hardware_saves && !named.is_empty();
        asm::select(&mut self.trees, value, lowered, outputs);
    }

    /// Each value in its register. Constants come last, so that they hold none for long.
    fn in_registers(&mut self, values: &[Value], registers: &[Reg]) -> Vec<Operand> {
        let mut operands = vec![Operand::Imm(0); values.len()];
        for constants in [false, true] {
            for (index, (&value, &register)) in values.iter().zip(registers).enumerate() {
                if self.trees.is_floating(value) == constants {
                    let vreg = self.trees.in_register(value);
                    operands[index] = fixed(vreg, Role::Use, register, self.function.ty(value));
                }
            }
        }
        operands
    }

    fn call(&mut self, value: Value, outputs: impl Iterator<Item = Value>) -> bool {
        let function = self.function;
        let call = &self.calls[function[value].number() as usize];
        let (&callee, args) = function
            .args(value)
            .split_first()
            .expect("a call has a callee");
        let mut extra = self.in_registers(args, &call.args);
        for output in outputs {
            let register = call.results[function[output].number() as usize];
            extra.push(fixed(
                self.trees.define(output),
                Role::Def,
                register,
                function.ty(output),
            ));
        }

        let named = function[callee]
            .as_symbol()
            .filter(|it| it.1 == 0 && function[callee].op() != Op::GotAddr);
        let known = named.and_then(|(symbol, _)| self.unit.destroyed.get(&symbol).copied());
        // A result is among what a call destroys, even if the callee only passes it through.
        let results =
            (self.unit.machine.tables.registers).units_of(call.results.iter().copied().collect());
        let (known, is_reentered) = (
            known.map(|it| it | results),
            function.attributes.calls_setjmp,
        );

        // A callee's address is never worth a register of its own.
        let anchor = self.trees.reducer.constants.anchor.take();
        self.trees.reducer.forest.clear();
        let callee = self.trees.operand(callee, false);
        let reducer = &mut self.trees.reducer;
        (reducer.forest.implied.stack, reducer.forest.implied.note) =
            (call.stack as i64, call.note);
        let op = if call.tail { Op::TailCall } else { Op::Call };
        let node = reducer.forest.add(op, Type::Void, &[callee]);
        self.trees.explain(node);
        let reducer = &mut self.trees.reducer;
        reducer.statement(node, &extra);
        reducer.constants.anchor = anchor;
        if !call.tail {
            // Where the hardware keeps a frame's registers, `longjmp` finds their latest values
            // there, and not those that `setjmp` saw.
            let lost = match self.function.attributes.calls_setjmp && self.unit.stack.hardware_saves
            {
                true => self.unit.volatile | self.unit.preserved,
                false => known
                    .filter(|_| !is_reentered)
                    .unwrap_or(self.unit.volatile),
            };
            self.lose(lost);
            (self.has_calls, self.has_pushed) = (true, false);
        }
        call.tail
    }

    /// Notes that the last instruction destroys these units too.
    fn lose(&mut self, units: RegSet) {
        let Reducer { insts, code, .. } = &mut self.trees.reducer;
        let inst = insts.last_mut().expect("an instruction has been selected");
        inst.clobbers = code.clobber_set(units | code.clobbered(inst));
    }

    /// Copies between a value and a register that is not the allocator's, or not just now.
    fn physical_copy(&mut self, register: Reg, vreg: VReg, role: Role) {
        let (machine, pointer) = (self.unit.machine, self.function.pointer());
        let (registers, code) = (&machine.tables.registers, &mut self.trees.reducer.code);
        let ends = |way: &Way| match role {
            Role::Use => (way.to, way.from),
            _ => (way.from, way.to),
        };
        let found = machine.copies(pointer).iter().find_map(|way| {
            let (own, other) = ends(way);
            let class = registers.class_of(other & registers.holding(pointer))?;
            own.contains(register).then_some((way, class))
        });
        let Some((way, class)) = found else {
            return self.uncopied = Some(register);
        };
        let value = Operand::Reg(RegOperand::new(
            vreg,
            role,
            Constraint::Class(class),
            pointer,
        ));
        let mut operands = match role {
            Role::Use => vec![Operand::Physical(register), value],
            _ => vec![value, Operand::Physical(register)],
        };
        // Its scratch registers, and then what it clobbers.
        let scratch = way.operands[2..].iter().filter_map(|it| match it {
            Operand::Reg(it) => Some((it.reg, it.ty)),
            _ => None,
        });
        let clobbered = machine.holders(machine.decl(way.decl).clobbers, RegSet::EMPTY);
        for (register, ty) in scratch.chain(clobbered) {
            operands.push(fixed(code.vregs.push(ty), Role::EarlyDef, register, ty));
        }
        self.pseudo(Kind::Decl(way.decl), &operands);
    }

    fn read_physical(&mut self, to: VReg, from: Reg) {
        self.physical_copy(from, to, Role::Def);
    }

    fn write_stack_pointer(&mut self, from: VReg) {
        self.physical_copy(self.unit.stack.pointer, from, Role::Use);
    }

    fn stack(&mut self, value: Value) {
        let (node, stack, pointer) = (
            self.function[value],
            self.unit.stack,
            self.function.pointer(),
        );
        self.needs_frame_pointer = true;
        let arg = node.args().first().map(|&arg| self.trees.in_register(arg));
        match (node.op(), arg) {
            (Op::StackRestore, Some(mark)) => self.write_stack_pointer(mark),
            (Op::Alloca, Some(size)) => {
                let old = self.trees.reducer.code.vregs.push(pointer);
                self.read_physical(old, stack.pointer);
                let forest = &mut self.trees.reducer.forest;
                let mut kids = [Register::Dying(old), Register::Live(size)]
                    .map(|r| forest.register(pointer, r));
                // `longjmp` finds the registers where the hardware saved them at `setjmp`, so the old
                // call area must stay.
                if self.function.attributes.calls_setjmp && stack.hardware_saves {
                    let area = forest.leaf(Op::Const, pointer, Operand::Imm(self.call_area as i64));
                    kids[1] = forest.add(Op::Add, pointer, &[kids[1], area]);
                }
                let difference = forest.add(Op::Sub, pointer, &kids);
                let new = self.trees.reducer.value(difference);
                self.write_stack_pointer(new);
                let forest = &mut self.trees.reducer.forest;
                let base = forest.register(pointer, Register::Dying(new));
                let offset = self.call_area as i64 + stack.bias;
                let constant = forest.leaf(Op::Const, pointer, Operand::Imm(offset));
                let address = forest.add(Op::Add, pointer, &[base, constant]);
                let result = self.trees.define(value);
                match offset {
                    0 => self.trees.reducer.copy(result, new),
                    _ => self.trees.reducer.value_into(address, result),
                }
            }
            (op, _) => {
                let from = if op == Op::StackSave {
                    stack.pointer
                } else {
                    stack.frame_pointer
                };
                let result = self.trees.define(value);
                self.read_physical(result, from);
            }
        }
    }

    fn return_address(&mut self, value: Value) {
        let (pointer, reducer) = (self.function.pointer(), &mut self.trees.reducer);
        let vreg = match self.unit.stack.link {
            Link::Register(_) => {
                *(self.return_address).get_or_insert_with(|| reducer.code.vregs.push(pointer))
            }
            link => {
                let below = self.unit.stack.linkage + self.unit.machine.bytes(pointer);
                let place = match link {
                    Link::InFrame(offset) => Operand::Frame(self.unit.stack.frame_pointer, offset),
                    _ => Operand::Slot(self.incoming, -(below as i64)),
                };
                let address = reducer.forest.leaf(Op::Slot, pointer, place);
                let load = reducer.forest.add(Op::Load, pointer, &[address]);
                reducer.value(load)
            }
        };
        self.trees.held[value] = Some((vreg, None));
    }

    fn terminator(&mut self, block: Block, selected: &mut MachineBlock) {
        let terminator = &self.function[block].terminator;
        let edges = &terminator.edges;
        let op = match &terminator.exit {
            Exit::Jump => return self.pass_arguments(&edges[0], selected),
            Exit::Return => {
                let operands = self.in_registers(&terminator.args, self.results);
                selected.exits = 1;
                return self.pseudo(Kind::Return, &operands);
            }
            Exit::Branch(_) => {
                self.trees.reducer.target = Operand::Block(edges[0].block);
                Op::Branch
            }
            Exit::Switch(cases) => {
                let entries = cases.iter().flat_map(|case| {
                    (case.low..=case.high).map(|_| edges[case.edge as usize].block)
                });
                let table: Vec<Block> = entries.collect();
                let last = table.len() as i64 - 1;
                self.trees.reducer.forest.implied = Implied {
                    last,
                    ..Implied::default()
                };
                self.trees.reducer.target = Operand::Imm(self.tables.len() as i64);
                self.tables.push(table);
                Op::JumpTable
            }
            Exit::Goto(labels) => {
                self.labels
                    .extend(labels.iter().copied().zip(terminator.successors()));
                Op::JumpTo
            }
            _ => return,
        };
        selected.successors = terminator.successors().collect();
        if op != Op::Branch {
            selected.successors.sort_unstable();
            selected.successors.dedup();
            if let [only] = selected.successors[..] {
                return self.pass_arguments(&Edge::from(only), selected);
            }
        }
        self.trees.reducer.forest.clear();
        let operand = self.trees.operand(terminator.args[0], false);
        let node = self.trees.reducer.forest.add(op, Type::Void, &[operand]);
        self.trees.explain(node);
        self.trees.reducer.statement(node, &[]);
        selected.exits = 1;
    }

    fn pass_arguments(&mut self, edge: &Edge, selected: &mut MachineBlock) {
        selected.successors = [edge.block].into_iter().collect();
        selected.args = (edge.args.iter())
            .map(|&arg| self.trees.in_register(arg))
            .collect();
    }
}
