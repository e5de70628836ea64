//! The function under construction, as the [`Emitter`] that expansions write to.
//!
//! It takes values of any type. Each becomes nodes of the types that registers hold.

use std::sync::Arc;

use burg_expand::{Emitter, Facts, Key, Plan};
use burg_ir::{
    Access, Bias, Block, Builder, CallSite, DataLayout, Edge, Effect, Exit, Function, InlineAsm,
    Loc, Node, Op, Order, Signature, Slot, Symbol, Terminator, Type, Value,
};
use smallvec::SmallVec;

use super::forward::Recent;
use super::memory::CallArea;
use super::{Context, Error, Lack, by_constant, caller, fold, memory, wide};
use crate::code::lowered::{LocalSymbol, LocalSymbols, Lowered, LoweredAsm, LoweredCall};
use crate::model::Reg;
use crate::model::abi::operand::Form;
pub(super) use crate::model::abi::operand::{Label, Operand};

struct Target {
    edge: Edge,
    rare: bool,
}

pub(crate) struct Rebuild<'a> {
    pub context: Context<'a>,
    pub plan: &'a Plan<'a>,
    pub builder: Builder,
    pub recent: Recent,
    pub call_area: CallArea,
    /// The narrow parameters and results that came extended, and how.
    pub extended: rustc_hash::FxHashMap<Value, Op>,
    /// The order of the atomic instructions that are being made.
    pub order: Order,
    /// The integer type that some instructions take in two halves.
    pub wide: Option<Type>,
    facts: Facts,
    loc: Loc,
    pairs: Vec<[Operand; 2]>,
    labels: Vec<Target>,
    scratch: [Option<Operand>; Type::ALL.len()],
    /// What lowered calls have for a signature.
    no_signature: Arc<Signature>,
    params: Vec<Reg>,
    calls: Vec<LoweredCall>,
    asms: Vec<LoweredAsm>,
    incoming: Slot,
    outgoing: Slot,
    below_incoming: u64,
    stack_params: Vec<std::ops::Range<i64>>,
    symbols: LocalSymbols,
    error: Option<Error>,
}

impl<'a> Rebuild<'a> {
    /// Starts a function with as many blocks as `source`, all empty.
    pub fn new(source: &Function, context: Context<'a>) -> Self {
        let no_signature = Arc::<Signature>::default();
        let mut function = Function::new(source.symbol, no_signature.clone(), source.pointer());
        function.signature = source.signature.clone();
        function.attributes = source.attributes.clone();
        function.labels = source.labels.clone();
        function.loc = source.loc;
        (function.blocks).resize(source.blocks.len(), Default::default());
        let stack_align = context.convention.stack_align();
        let plan = context.coverage.plan();
        Self {
            context,
            plan,
            wide: context.coverage.wide(),
            facts: plan.facts(),
            loc: source.loc,
            pairs: Vec::new(),
            labels: Vec::new(),
            scratch: Default::default(),
            no_signature,
            params: Vec::new(),
            calls: Vec::new(),
            asms: Vec::new(),
            incoming: function.add_slot(0, stack_align),
            outgoing: function.add_slot(context.convention.rules().reserved, stack_align),
            below_incoming: 0,
            stack_params: Vec::new(),
            symbols: LocalSymbols::new(context.module),
            error: None,
            recent: Recent::default(),
            call_area: CallArea::default(),
            extended: Default::default(),
            order: Order::default(),
            builder: Builder::new(function),
        }
    }

    /// The finished function, or the first thing that it lacked.
    pub fn finish(mut self, results: Vec<Reg>, note: i64) -> Result<Lowered, Error> {
        self.error.map_or(Ok(()), Err)?;
        self.stack_params.sort_unstable_by_key(|param| param.start);
        Ok(Lowered {
            function: self.builder.finish(),
            params: self.params,
            results,
            calls: self.calls,
            asms: self.asms,
            incoming: self.incoming,
            outgoing: self.outgoing,
            below_incoming: self.below_incoming,
            stack_params: self.stack_params,
            note,
            symbols: self.symbols,
            care: Default::default(),
            storage: Default::default(),
        })
    }

    #[inline]
    pub fn set_loc(&mut self, loc: Loc) {
        if loc.line != 0 {
            self.loc = loc;
            self.builder.set_loc(loc);
        }
    }

    /// An error at the current place.
    pub fn error(&self, lack: Lack) -> Error {
        let loc = self.loc;
        Error { lack, loc }
    }

    /// Notes an error, after which building can go on.
    pub fn fail(&mut self, lack: Lack) {
        self.error.get_or_insert(self.error(lack));
    }

    /// Appends a node that is legal as it stands.
    #[inline]
    pub fn push(&mut self, node: Node) -> Operand {
        if node.op().effect() == Effect::Writes && node.op() != Op::Store {
            self.recent.forget();
        }
        Operand::new(node.ty(), self.builder.push(node))
    }

    /// The node that yields an operand which a register holds.
    #[inline]
    pub fn node(&self, operand: Operand) -> Option<&Node> {
        match operand.form {
            Form::Node(value) => Some(&self.builder[value]),
            _ => None,
        }
    }

    /// An operand of such a node.
    pub fn operand(&self, value: Value) -> Operand {
        Operand::new(self.builder.ty(value), value)
    }

    /// Whether the description covers a key with these operands.
    #[inline]
    pub fn covers(&self, key: Key, values: &[Operand]) -> bool {
        let constant = || self.as_constant(*values.get(1)?);
        self.plan.covers(key) || constant().is_some_and(|bits| self.covers_constant(key, bits))
    }

    /// Whether the description covers a key whose right operand is that constant.
    pub fn covers_constant(&self, key: Key, bits: u128) -> bool {
        let (key, coverage) = (key.general(), self.context.coverage);
        let has_right = key.compare.is_some() || key.op.shape().arity() == 2;
        self.plan.covers(key)
            || has_right
                && key.is_held(&self.facts)
                && coverage.cost_by_constant(key, bits).is_some()
    }

    /// Appends the nodes of a key that the description covers.
    pub fn instruction(&mut self, key: Key, values: &[Operand], labels: &[Label]) -> Operand {
        let mut args: SmallVec<[Value; 4]> = values.iter().map(|value| value.value()).collect();
        if let Some(compare) = key.compare {
            let left = args.remove(0);
            args[0] = self.builder.binary(compare, left, args[0]);
        }
        if let &[then, otherwise] = labels {
            let [then, otherwise] = [then, otherwise].map(|label| &self.labels[label.0 as usize]);
            let bias = match (then.rare, otherwise.rare) {
                (true, false) => Bias::Unlikely,
                (false, true) => Bias::Likely,
                _ => Bias::Unknown,
            };
            let edges = [then.edge.clone(), otherwise.edge.clone()];
            (self.builder).terminate(Terminator::new(Exit::Branch(bias), &args, edges));
            return Operand::NOTHING;
        }
        let node = Node::new(key.op, key.result(), &args);
        self.push(match key.op {
            Op::Fence => node.with_order(self.order),
            op if op.is_atomic() => (node.with_access(self.natural(key.ty))).with_order(self.order),
            _ => node,
        })
    }

    /// A plain access to an aligned object of the type.
    pub fn natural(&self, ty: Type) -> Access {
        Access::aligned(self.layout().align_of(ty))
    }

    /// The integer type that has the form of `ty`, unless a register holds `ty` itself.
    fn stand_in(&self, ty: Type) -> Type {
        match self.facts.holds(ty) {
            true => ty,
            false => memory::integer_like(ty),
        }
    }

    /// Makes an operand of any type from new values of held types, the least significant first.
    fn compose(&mut self, ty: Type, part: &mut impl FnMut(&mut Self, Type) -> Value) -> Operand {
        let int = self.stand_in(ty);
        if self.facts.holds(int) {
            return Operand::new(ty, part(self, int));
        }
        let [low, high] = [(); 2].map(|()| self.compose(half(int), part));
        let whole = self.pair(low, high);
        self.retype(whole, ty)
    }

    fn pair_of_registers(&mut self, ty: Type, low: Operand, high: Operand) -> Operand {
        let [first, second] = [low, high].map(|it| self.builder[it.value()]);
        let extension = Key::conversion(Op::Zext, ty, low.ty);
        if (first.op(), second.op()) == (Op::Trunc, Op::High) && first.args() == second.args() {
            self.operand(first.args()[0])
        } else if second.as_const() == Some(0) && self.plan.covers(extension) {
            self.instruction(extension, &[low], &[])
        } else {
            self.push(Node::new(Op::Pair, ty, &[low.value(), high.value()]))
        }
    }

    /// Appends the nodes that make up an operand, in the order of [`Self::compose`].
    #[inline]
    pub fn flatten(&mut self, operand: Operand, values: &mut SmallVec<[Value; 4]>) {
        if self.facts.holds(operand.ty) {
            values.push(operand.value());
        } else if operand.ty.is_float() {
            let int = self.retype(operand, self.stand_in(operand.ty));
            self.flatten(int, values);
        } else {
            for half in self.split(operand) {
                self.flatten(half, values);
            }
        }
    }

    /// Adds the parameters that hold a value of any type to a block.
    pub fn block_param(&mut self, block: Block, ty: Type) -> Operand {
        self.compose(ty, &mut |this, part| this.builder.add_param(block, part))
    }

    /// What the caller left in a register, which it knows by that name.
    pub fn entry_param(&mut self, register: Reg, ty: Type) -> Operand {
        self.require_register(ty);
        (self.params).push(self.context.convention.in_callee(register));
        self.block_param(self.builder.entry(), ty)
    }

    /// Checks a type that the convention puts in a register.
    pub fn require_register(&mut self, ty: Type) {
        if !self.facts.holds(ty) {
            self.fail(Lack::RegisterFor(ty));
        }
    }

    /// An address among the function's arguments on the stack, or below them.
    pub fn incoming(&mut self, position: i64) -> Operand {
        self.below_incoming = self.below_incoming.max(position.min(0).unsigned_abs());
        let address = self.builder.slot_address(self.incoming, position);
        self.operand(address)
    }

    /// Notes that a scalar parameter of this type has arrived at a position on the stack.
    pub fn note_stack_param(&mut self, position: u64, ty: Type) {
        let end = position + self.layout().width_of(ty);
        self.stack_params.push(position as i64..end as i64);
    }

    /// The address of the stack arguments of a call, which has that many bytes of them.
    pub fn outgoing(&mut self, size: u64) -> Operand {
        let area = &mut self.builder.slots[self.outgoing];
        area.size = area.size.max(size);
        let address = self.builder.slot_address(self.outgoing, 0);
        self.operand(address)
    }

    /// Appends a `Call` of the first of `args`.
    pub fn push_call(&mut self, args: Vec<Value>, call: LoweredCall) {
        let site = CallSite::new(self.no_signature.clone(), args);
        self.builder.call_site(Op::Call, site);
        self.calls.push(call);
        self.recent.forget();
    }

    /// Appends an `Asm`.
    pub fn push_asm(&mut self, asm: InlineAsm, lowered: LoweredAsm) {
        self.asms.push(lowered);
        let (value, block) = (self.builder.add_asm(asm, self.loc), self.builder.block());
        self.builder[block].nodes.push(value);
        self.recent.forget();
    }

    /// The symbol of a function of the runtime or the C library.
    pub fn external(&mut self, name: &str) -> Symbol {
        let local = || (self.symbols).intern(LocalSymbol::External(name.to_owned().into()));
        self.context.module.lookup(name).unwrap_or_else(local)
    }

    /// Goes on in a block of the source. The labels made so far become invalid.
    pub fn start(&mut self, block: Block) {
        self.labels.clear();
        self.recent.forget();
        self.builder.switch_to(block);
    }

    /// A label for an edge, which may be one that is rarely taken.
    pub fn label_of(&mut self, edge: Edge, rare: bool) -> Label {
        self.labels.push(Target { edge, rare });
        Label(self.labels.len() as u32 - 1)
    }

    pub fn edge(&self, label: Label) -> &Edge {
        &self.labels[label.0 as usize].edge
    }
}

/// The integer type of half the width.
pub(super) fn half(ty: Type) -> Type {
    Type::int(ty.bits() / 2).expect("a register holds the byte")
}

impl Emitter for Rebuild<'_> {
    type Value = Operand;
    type Label = Label;

    #[inline]
    fn facts(&self) -> Facts {
        self.facts
    }

    #[inline]
    fn layout(&self) -> &DataLayout {
        &self.context.module.layout
    }

    #[inline]
    fn ty(&self, value: Operand) -> Type {
        value.ty
    }

    #[inline]
    fn as_constant(&self, value: Operand) -> Option<u128> {
        self.node(value)?.as_const()
    }

    fn constant(&mut self, ty: Type, bits: u128) -> Operand {
        Operand::new(ty, self.builder.constant(ty, bits))
    }

    fn nothing(&mut self) -> Operand {
        Operand::NOTHING
    }

    fn apply(&mut self, key: Key, values: &[Operand], labels: &[Label]) -> Operand {
        if let Some(result) = fold::run(self, key, values, labels) {
            return result;
        }
        if let Some(result) = by_constant::run(self, key, values, labels) {
            return result;
        }
        if let Some(result) = wide::run(self, key, values, labels) {
            return result;
        }
        match self.covers(key, values) {
            true => self.instruction(key, values, labels),
            false => self.plan.expand(self, key, values, labels),
        }
    }

    fn call(&mut self, name: &str, args: &[Operand], signed: bool, result: Type) -> Operand {
        caller::runtime(self, name, args, signed, result)
    }

    fn split(&mut self, value: Operand) -> [Operand; 2] {
        if let Form::Pair(position) = value.form {
            return self.pairs[position as usize];
        }
        let half = half(value.ty);
        if let Some(bits) = self.as_constant(value) {
            return [bits, bits >> half.bits()].map(|bits| self.constant(half, bits));
        }
        debug_assert!(self.facts.is_paired(value.ty));
        let node = self.builder[value.value()];
        match (node.op(), node.args()) {
            (Op::Pair, &[low, high]) => [low, high].map(|it| self.operand(it)),
            (Op::Zext, &[low]) if self.builder.ty(low) == half => {
                [self.operand(low), self.constant(half, 0)]
            }
            _ => [Op::Trunc, Op::High].map(|op| self.push(Node::new(op, half, &[value.value()]))),
        }
    }

    fn pair(&mut self, low: Operand, high: Operand) -> Operand {
        let ty = Type::int(2 * low.ty.bits()).expect("halves have a whole");
        if let (Some(low_bits), Some(high_bits)) = (self.as_constant(low), self.as_constant(high)) {
            return self.constant(ty, high_bits << low.ty.bits() | low_bits);
        }
        if self.facts.holds(ty) {
            return self.pair_of_registers(ty, low, high);
        }
        self.pairs.push([low, high]);
        let form = Form::Pair(self.pairs.len() as u32 - 1);
        Operand { ty, form }
    }

    fn retype(&mut self, value: Operand, ty: Type) -> Operand {
        match self.as_constant(value) {
            Some(bits) => self.constant(ty, bits),
            None => Operand { ty, ..value },
        }
    }

    fn scratch(&mut self, ty: Type) -> Operand {
        let (size, align) = (self.layout().size_of(ty), self.layout().align_of(ty));
        if align > self.context.convention.stack_align() {
            return memory::temporary(self, size, align);
        }
        let known = self.scratch[ty as usize];
        let address = known.unwrap_or_else(|| memory::temporary(self, size, align));
        *self.scratch[ty as usize].insert(address)
    }

    fn load(&mut self, ty: Type, address: Operand) -> Operand {
        memory::load(self, ty, memory::Place::new(address, self.natural(ty)))
    }

    fn store(&mut self, address: Operand, value: Operand) {
        let place = memory::Place::new(address, self.natural(value.ty));
        memory::store(self, place, value);
    }

    fn label<const N: usize>(&mut self, types: [Type; N]) -> (Label, [Operand; N]) {
        let block = self.builder.add_block();
        let params = types.map(|ty| self.block_param(block, ty));
        (self.label_of(block.into(), false), params)
    }

    fn passing(&mut self, label: Label, values: &[Operand]) -> Label {
        let mut edge = Edge::from(self.edge(label).block);
        for &value in values {
            self.flatten(value, &mut edge.args);
        }
        self.label_of(edge, false)
    }

    fn jump(&mut self, label: Label) {
        let edge = self.edge(label).clone();
        self.builder.terminate(Terminator::jump(edge));
    }

    fn enter(&mut self, label: Label) {
        self.recent.forget();
        self.builder.switch_to(self.edge(label).block);
    }
}
