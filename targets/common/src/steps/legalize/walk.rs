//! The pass over the source function, which hands each node and terminator to what rebuilds it.

use std::cell::OnceCell;

use burg_expand::{Condition, Emitter, Key};
use burg_ir::cfg::Cfg;
use burg_ir::id::IdVec;
use burg_ir::{
    AbiType, Bias, Block, Edge, Effect, Exit, Function, Node, Op, Shape, Symbol, Terminator, Type,
    Value,
};
use smallvec::SmallVec;

use super::callee::{self, Callee};
use super::memory::{self, Place};
use super::rebuild::{Label, Operand, Rebuild};
use super::slots::Rooms;
use super::{
    Context, Error, Lack, address, asm, atomic, caller, debug, sibling, strict, switch, transfer,
    unwind,
};
use crate::code::frame_use::FrameUse;
use crate::code::lowered::Lowered;
use crate::model::abi::Call;

type Operands = SmallVec<[Operand; 6]>;

struct Walk<'a> {
    source: &'a Function,
    code: Rebuild<'a>,
    callee: Callee<'a>,
    /// What each value has become. A comparison is made anew for each of its users.
    values: IdVec<Value, Operand>,
    rooms: Rooms,
    frame_use: OnceCell<FrameUse>,
    /// The addresses that the current block has looked up.
    looked_up: Vec<(Symbol, Operand)>,
}

pub(super) fn run(source: &Function, context: &Context) -> Result<Lowered, Error> {
    let order = Cfg::new(source).order;
    let mut code = Rebuild::new(source, *context);
    check_types(source, &order, &code)?;

    let nodes = || order.iter().flat_map(|&block| &source[block].nodes);
    let starts_va_list = source.signature.variadic.is_some()
        && nodes().any(|&value| source[value].op() == Op::VaStart);
    let (callee, params) = Callee::enter(&mut code, &source.signature, starts_va_list);
    let mut values = IdVec::filled(Operand::NOTHING, source.value_count());
    for (&param, operand) in source[source.entry()].params.iter().zip(params) {
        values[param] = operand;
    }
    for &block in &order[1..] {
        for &param in &source[block].params {
            values[param] = code.block_param(block, source.ty(param));
        }
    }

    if let Some(counter) = context.call_counter {
        callee::count_call(&mut code, counter);
    }

    let mut walk = Walk {
        source,
        code,
        callee,
        values,
        rooms: Rooms::new(source),
        frame_use: OnceCell::new(),
        looked_up: Vec::new(),
    };
    if source.slots.len() > 1 && nodes().any(|&value| source[value].op() == Op::Begin) {
        (walk.rooms).share(walk.frame_use.get_or_init(|| FrameUse::new(source)));
    }
    for &block in &order {
        if block != source.entry() {
            walk.code.start(block);
        }
        walk.block(block)?;
    }
    walk.code.builder.scopes = debug::scopes(&mut walk.code, source, &mut walk.rooms);
    let results = walk.callee.result_registers(&walk.code);
    walk.code.finish(results, walk.callee.call.note)
}

/// Nothing stands in for the x87's type, so a machine without it refuses it.
fn check_types(source: &Function, order: &[Block], code: &Rebuild) -> Result<(), Error> {
    let is_x87 = |&value: &Value| source.ty(value) == Type::F80;
    let touches = |value: &Value| is_x87(value) || source.args(*value).iter().any(is_x87);
    let uses_x87 = |&block: &Block| {
        let data = &source[block];
        data.params.iter().any(is_x87) || data.nodes.iter().any(touches)
    };
    let returns_x87 = source.signature.result_type() == Type::F80;
    if !code.facts().has(Type::F80) && (returns_x87 || order.iter().any(uses_x87)) {
        return Err(code.error(Lack::Type(Type::F80)));
    }
    Ok(())
}

impl Walk<'_> {
    fn block(&mut self, block: Block) -> Result<(), Error> {
        let data = &self.source[block];
        let may_leave = self.code.context.sibling_calls
            && self.code.plan.covers(Key::new(Op::TailCall, Type::Void));
        let last_call = may_leave.then(|| sibling::candidate(self.source, block));
        let source = self.source;
        self.looked_up.clear();
        for run in (data.nodes).chunk_by(|_, &next| source[next].op() == Op::Output) {
            let value = run[0];
            self.code.set_loc(source.loc_of(value));
            if last_call == Some(Some(value)) && self.sibling_call(block, value) {
                return Ok(());
            }
            match source[value].op() {
                Op::Asm => self.asm(value, &run[1..])?,
                _ => self.values[value] = self.node(value)?,
            }
        }
        self.code.set_loc(data.loc);
        self.terminator(&data.terminator)
    }

    #[inline]
    fn get(&mut self, value: Value) -> Operand {
        match self.values[value] {
            Operand::NOTHING => self.floating(value),
            known => known,
        }
    }

    fn all(&mut self, values: &[Value]) -> Operands {
        values.iter().map(|&value| self.get(value)).collect()
    }

    /// A constant or an address. One that takes instructions is computed again at each use.
    fn floating(&mut self, value: Value) -> Operand {
        let (node, code) = (&self.source[value], &mut self.code);
        let operand = if let Some((symbol, offset)) = node.as_symbol() {
            address::of_symbol(code, symbol, offset, &mut self.looked_up)
        } else if let Some((slot, offset)) = node.as_slot() {
            let start = match self.rooms.of(code, slot) {
                (address, true) => memory::round_up(code, address, self.source[slot].align),
                (address, false) => address,
            };
            memory::offset(code, start, offset)
        } else {
            let bits = node.as_const().expect("a definition comes before its uses");
            code.constant(node.ty(), bits)
        };
        if code.builder[operand.value()].effect() == Effect::Floating {
            self.values[value] = operand;
        }
        operand
    }

    fn condition(&mut self, value: Value) -> Condition<Operand> {
        let node = &self.source[value];
        if let Some(bits) = node.as_const() {
            let known = self.code.constant(self.source.pointer(), bits);
            return self.code.against(Op::Ne, known, 0);
        } else if node.is_strict() {
            return self.code.against(Op::Ne, self.values[value], 0);
        }
        Condition::new(
            node.op(),
            self.get(node.args()[0]),
            self.get(node.args()[1]),
        )
    }

    fn node(&mut self, value: Value) -> Result<Operand, Error> {
        let node = &self.source[value];
        let (op, ty, args) = (node.op(), node.ty(), node.args());
        Ok(match op.shape() {
            _ if node.is_strict() => {
                let operands = self.all(args);
                strict::run(&mut self.code, node, &operands)
            }
            Shape::Compare(_) => Operand::NOTHING,
            Shape::Binary(_) | Shape::Unary(_) => self.operator(node, Key::new(op, ty)),
            Shape::Convert => match self.source.ty(args[0]) {
                Type::Bool => {
                    let condition = self.condition(args[0]);
                    self.code.flag(condition, ty)
                }
                from => self.operator(node, Key::conversion(op, ty, from)),
            },
            Shape::Select => {
                let condition = self.condition(args[0]);
                let (then, otherwise) = (self.get(args[1]), self.get(args[2]));
                self.code.select(condition, then, otherwise)
            }
            _ if op.is_atomic() => {
                let args = self.all(args);
                atomic::run(&mut self.code, node, &args)
            }
            _ if matches!(op, Op::Begin | Op::End) => Operand::NOTHING,
            Shape::Load if op == Op::LoadCode => {
                let place = Place::new(self.get(args[0]), node.access());
                let loaded = super::code_memory::load(&mut self.code, ty, place);
                loaded.map_err(|lack| self.code.error(lack))?
            }
            Shape::Load => {
                let place = Place::new(self.get(args[0]), node.access());
                memory::load(&mut self.code, ty, place)
            }
            Shape::Store => {
                let (place, value) = (self.get(args[0]), self.get(args[1]));
                memory::store(&mut self.code, Place::new(place, node.access()), value);
                Operand::NOTHING
            }
            _ => self.effect(value)?,
        })
    }

    /// Arithmetic or a conversion. Most are legal as they stand.
    #[inline]
    fn operator(&mut self, node: &Node, key: Key) -> Operand {
        let mut operands = [Operand::NOTHING; 2];
        for (operand, &arg) in operands.iter_mut().zip(node.args()) {
            *operand = self.get(arg);
        }
        let is_plain = matches!(key.op, Op::Add | Op::Sub | Op::And | Op::Or | Op::Xor);
        match operands {
            // The address of an aggregate parameter or result has only now become a slot's.
            [a, b]
                if key.op == Op::Add
                    && self.code.node(a).is_some_and(|node| node.op() == Op::Slot)
                    && let Some(bits) = self.code.as_constant(b) =>
            {
                memory::offset(&mut self.code, a, key.ty.signed(bits) as i64)
            }
            [a, b] if is_plain && self.code.plan.covers(key) => {
                (self.code).push(Node::new(key.op, key.ty, &[a.value(), b.value()]))
            }
            [a, Operand::NOTHING] => self.code.apply(key, &[a], &[]),
            [a, b] => self.code.binary(key.op, a, b),
        }
    }

    fn effect(&mut self, value: Value) -> Result<Operand, Error> {
        let source = self.source;
        let node = &source[value];
        let (op, ty) = (node.op(), node.ty());
        let args = self.all(source.args(value));
        let code = &mut self.code;
        let place = |address| Place::new(address, node.access());
        match op {
            Op::Call => {
                let layout = &code.context.module.layout;
                let signature = &source.call_site(value).signature;
                let call = Call::assign(code.context.convention, layout, signature);
                return Ok(caller::run(code, &call, args[0], &args[1..], false));
            }
            Op::VaArg => {
                let result = source.call_site(value).signature.result.as_ref();
                let ty: &AbiType = result.expect("a `VaArg` has a result");
                return Ok(callee::va_arg(code, ty, &args));
            }
            Op::Landing => return Ok(unwind::landing(code)),
            Op::Resume => unwind::resume(code, args[0]),
            Op::Alloca => {
                let (given, wanted) = (
                    code.context.convention.stack_align(),
                    code.layout().biggest_align,
                );
                let size = memory::offset(code, args[0], wanted.saturating_sub(given).into());
                let size = memory::round_up(code, size, given);
                let start = transfer::keeping_linkage(code, source, |code| {
                    code.push(Node::new(op, ty, &[size.value()]))
                });
                return Ok(match wanted > given {
                    true => memory::round_up(code, start, wanted),
                    false => start,
                });
            }
            Op::ReturnAddr => return Ok(callee::return_address(code)),
            Op::Trap if !code.plan.covers(Key::new(op, ty)) => {
                code.call("abort", &[], false, Type::Void);
            }
            Op::Prefetch if !code.plan.covers(Key::new(op, ty)) => {}
            Op::Copy => transfer::copy(code, place(args[0]), place(args[1]), args[2]),
            Op::Fill => transfer::fill(code, place(args[0]), args[1], args[2]),
            Op::VaStart => self.callee.va_start(code, args[0]),
            _ => {
                let mut node = *node;
                for (arg, operand) in node.args_mut().iter_mut().zip(args) {
                    *arg = operand.value();
                }
                return Ok(code.push(node));
            }
        }
        Ok(Operand::NOTHING)
    }

    fn asm(&mut self, value: Value, outputs: &[Value]) -> Result<(), Error> {
        let args = self.all(self.source.args(value));
        let results = asm::run(&mut self.code, self.source, value, &args)
            .map_err(|message| self.code.error(Lack::ForAsm(message)))?;
        for &output in outputs {
            self.values[output] = results[self.source[output].number() as usize];
        }
        Ok(())
    }

    /// Ends the block with a call that returns in the function's place, if that is possible.
    fn sibling_call(&mut self, block: Block, value: Value) -> bool {
        let (source, context) = (self.source, self.code.context);
        let site = source.call_site(value);
        let call = Call::assign(context.convention, &context.module.layout, &site.signature);
        let possible = sibling::fits(&self.callee.call, &call)
            && caller::can_jump_to(&self.code, &call, &source[site.args[0]])
            && !(self.frame_use.get_or_init(|| FrameUse::new(source))).is_exposed_at_end(block);
        if possible {
            let args = self.all(&site.args);
            caller::run(&mut self.code, &call, args[0], &args[1..], true);
            self.code.builder.terminate(Terminator::default());
        }
        possible
    }

    fn edge(&mut self, edge: &Edge) -> Edge {
        let mut rebuilt = Edge::from(edge.block);
        for &arg in &edge.args {
            let operand = self.get(arg);
            self.code.flatten(operand, &mut rebuilt.args);
        }
        rebuilt
    }

    fn label(&mut self, edge: &Edge, rare: bool) -> Label {
        let edge = self.edge(edge);
        self.code.label_of(edge, rare)
    }

    fn terminator(&mut self, terminator: &Terminator) -> Result<(), Error> {
        let Terminator { args, edges, .. } = terminator;
        match &terminator.exit {
            &Exit::Branch(bias) => {
                let condition = self.condition(args[0]);
                let then = self.label(&edges[0], bias == Bias::Unlikely);
                let otherwise = self.label(&edges[1], bias == Bias::Likely);
                self.code.branch(condition, then, otherwise);
            }
            Exit::Switch(cases) => {
                let value = self.get(args[0]);
                let labels: Vec<Label> = edges.iter().map(|edge| self.label(edge, false)).collect();
                let default = &self.source[edges[0].block];
                let has_default =
                    !default.nodes.is_empty() || default.terminator.exit != Exit::Unreachable;
                switch::run(&mut self.code, value, cases, &labels, has_default);
            }
            Exit::Return => {
                let value = args.first().map(|&value| self.get(value));
                self.callee.leave(&mut self.code, value);
            }
            Exit::Goto(_) if !self.code.plan.covers(Key::new(Op::JumpTo, Type::Void)) => {
                return Err(self.code.error(Lack::ComputedGoto));
            }
            exit => {
                let target = args.first().map(|&value| self.get(value).value());
                let edges = edges.iter().map(|edge| self.edge(edge));
                let rebuilt = Terminator::new(exit.clone(), target.as_slice(), edges);
                self.code.builder.terminate(rebuilt);
            }
        }
        Ok(())
    }
}
