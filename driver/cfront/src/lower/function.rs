//! The state of the function being lowered, its entry and exit, and its flow of control.
//!
//! Code that cannot be reached goes to one scratch block that no edge enters and that is emptied
//! at the end, so most of lowering need not care whether it is live.

use burg_ir::id::Id;
use burg_ir::{self as ir, Block, Builder, Edge, Exit, Inlining, Op, Symbol, Terminator, Value};

use super::Lowering;
use super::abi::passed_as;
use super::cleanup::Records;
use super::expression::Operand;
use super::lifetime::Lifetimes;
use super::place::{Home, Place};
use super::scope::Scoping;
use crate::constant::Folding;
use crate::limits::MAX_NODES;
use crate::source::Location;
use crate::tree::{Body, ExprId, Global, LabelId, Unit};
use crate::types::{Type, Types};

/// How many nodes a block or a call site counts as.
const HEAVY_WEIGHT: usize = 4;

pub(super) struct FunctionLowering<'l, 'u> {
    pub outer: &'l mut Lowering<'u>,
    pub unit: &'u Unit,
    pub types: &'u Types,
    pub builder: Builder,
    pub pointer: ir::Type,
    pub result: Type,
    pub wrapv: bool,
    pub strict_aliasing: bool,
    pub folding: Folding,
    /// The values that `Bound` and `Old` nodes stand for, innermost last.
    pub bound: Vec<(ExprId, Operand)>,
    pub scoping: Scoping,
    pub lifetimes: Lifetimes,
    pub records: Option<Records>,
    scratch: Block,
    /// For each block, whether a live edge leads to it.
    entered: Vec<bool>,
    /// The block that all computed gotos pass through.
    dispatch: Option<Block>,
}

pub(super) fn lower(outer: &mut Lowering, symbol: Symbol, global: &Global, body: &Body) {
    let (unit, types) = (outer.unit, &outer.unit.types);
    let declared = types
        .signature(global.ty)
        .expect("what has a body is a function");
    let variadic = declared.variadic.then_some(body.parameters.len());
    let mut signature = outer.signature(
        body.parameters.iter().map(|it| it.1),
        declared.result,
        variadic,
    );
    signature.register_params = declared.register_parameters;
    signature.callee_pops = declared.pops_arguments;
    let mut builder = outer.module.build(symbol, signature);
    builder.loc = outer.loc(global.at);
    builder.set_loc(outer.loc(global.at));
    builder.attributes.align = global.align.unwrap_or(0);
    builder.attributes.no_profile = global.properties.no_profile;
    builder.attributes.handler = global.properties.handler;
    builder.attributes.naked = global.properties.naked;
    builder.attributes.inlining = match &global.properties {
        properties if properties.no_inline => Inlining::Never,
        properties if properties.always_inline => Inlining::Always,
        _ if global.is_inline => Inlining::Hint,
        _ => Inlining::Unstated,
    };
    builder.labels = body
        .indirect_targets
        .iter()
        .map(|&label| outer.label_symbol(label))
        .collect();
    let mut function = FunctionLowering {
        wrapv: outer.options.wrapv || global.properties.wrapv,
        strict_aliasing: outer.options.strict_aliasing && !global.properties.lax_aliasing,
        folding: Folding::in_code(outer.options, body.accesses_fenv),
        outer,
        unit,
        types,
        pointer: builder.pointer(),
        result: declared.result,
        bound: Vec::new(),
        scoping: Scoping::default(),
        lifetimes: Lifetimes::default(),
        records: None,
        scratch: builder.add_block(),
        entered: vec![false; 2],
        dispatch: None,
        builder,
    };
    function.receive_parameters(body);
    function.begin_description(global, body);
    function.prepare_unwinding(&body.cleanups);
    function.statement(body.statement);
    if function.is_live()
        && !types.is_void(declared.result)
        && !global.properties.naked
        && function.outer.module[symbol].name() != "main"
    {
        function.outer.open_ends.push(body.end);
    }
    function.locate(body.end);
    function.leave(None);
    function.end_description();
    if function.is_full() {
        function.outer.size = function.size();
        return;
    }
    function.finish_dispatch(&body.indirect_targets);
    function.outer.size = function.size();
    function.builder[function.scratch].nodes.clear();
    if function.has_strict_floats() {
        function.make_floats_strict();
    }
    let function = function.builder.finish();
    outer.module.functions.push(function);
}

impl FunctionLowering<'_, '_> {
    fn receive_parameters(&mut self, body: &Body) {
        let first = usize::from(self.builder.signature.returns_aggregate());
        for (index, &(local, arrives_as)) in body.parameters.iter().enumerate() {
            let (value, ty) = (self.builder.param(first + index), self.unit[local].ty);
            let passed = passed_as(self.types, arrives_as);
            let operand = match &self.builder.signature.params[index] {
                ir::AbiType::Aggregate(shape) => {
                    // `_Atomic` or a typedef may ask for more than the convention gives.
                    let arrival = Place::at(value, shape.align);
                    if !self.types.is_complex(passed) && arrival.align >= self.local_align(local) {
                        self.outer.homes[usize::from(local)] = Some(Home::At(value));
                        continue;
                    }
                    self.read(arrival, passed)
                }
                _ => Operand::Scalar(value),
            };
            let place = self.local_place(local);
            if self.types.is_scalar(ty) {
                let operand = self.convert(operand, passed, ty);
                self.write(place, ty, operand);
            } else {
                self.write(place.punned(), passed, operand);
            }
        }
    }

    /// What the module takes so far, in nodes.
    pub fn size(&self) -> usize {
        let heavy = self.entered.len() + self.builder.calls.len();
        self.outer.size + self.builder.value_count() + heavy * HEAVY_WEIGHT
    }

    /// Whether the module is too large. It will be thrown away, so what adds to it may be skipped.
    pub fn is_full(&self) -> bool {
        self.size() > MAX_NODES
    }

    /// Where a function that returns an aggregate puts it.
    pub fn result_place(&self) -> Option<Place> {
        self.builder
            .signature
            .returns_aggregate()
            .then(|| Place::at(self.builder.param(0), self.types.align(self.result)))
    }

    /// Returns. Without a value a scalar result is zero, which is what `main` needs.
    pub fn leave(&mut self, value: Option<Value>) {
        let ty = self.builder.signature.result_type();
        let value = value.or_else(|| (ty != ir::Type::Void).then(|| self.builder.constant(ty, 0)));
        match self.scoping.exit {
            Some(exit) => self.jump(exit, value.as_slice()),
            None => self.terminate(Terminator::ret(value)),
        }
    }

    pub fn locate(&mut self, at: Location) {
        let mut loc = self.outer.loc(at);
        loc.scope = self.scoping.current;
        self.builder.set_loc(loc);
    }

    pub fn is_live(&self) -> bool {
        self.builder.block() != self.scratch
    }

    pub fn new_block(&mut self) -> Block {
        self.entered.push(false);
        self.builder.add_block()
    }

    /// Ends the current block. What follows is dead until another is entered.
    pub fn terminate(&mut self, terminator: Terminator) {
        if self.is_live() {
            terminator
                .successors()
                .for_each(|block| self.entered[block.index()] = true);
            self.builder.terminate(terminator);
            self.builder.switch_to(self.scratch);
        }
    }

    pub fn jump(&mut self, block: Block, arguments: &[Value]) {
        self.terminate(Terminator::jump(Edge::new(block, arguments)));
    }

    /// Falls into `block`, which is live if that or any edge so far reaches it.
    pub fn enter(&mut self, block: Block) {
        self.jump(block, &[]);
        if self.entered[block.index()] {
            self.builder.switch_to(block);
        }
    }

    /// Falls into a block that an edge yet to be made may reach.
    pub fn enter_anyway(&mut self, block: Block) {
        self.entered[block.index()] = true;
        self.enter(block);
    }

    pub fn label_block(&mut self, label: LabelId) -> Block {
        let block = self.outer.blocks[usize::from(label)].unwrap_or_else(|| self.new_block());
        self.outer.blocks[usize::from(label)] = Some(block);
        block
    }

    /// Falls into a label that only earlier code can jump to, if any did.
    pub fn enter_if_used(&mut self, label: LabelId) {
        if let Some(block) = self.outer.blocks[usize::from(label)] {
            self.enter(block);
        }
    }

    pub fn indirect_jump(&mut self, target: Value) {
        let dispatch = self.dispatch.unwrap_or_else(|| {
            let block = self.new_block();
            self.builder.add_param(block, self.pointer);
            block
        });
        self.dispatch = Some(dispatch);
        self.jump(dispatch, &[target]);
    }

    fn finish_dispatch(&mut self, targets: &[LabelId]) {
        let Some(dispatch) = self.dispatch.filter(|_| !targets.is_empty()) else {
            return;
        };
        let edges: Vec<Edge> = targets
            .iter()
            .map(|&label| self.label_block(label).into())
            .collect();
        let exit = Exit::Goto(self.builder.labels.clone());
        self.builder[dispatch].terminator =
            Terminator::new(exit, &self.builder[dispatch].params, edges);
    }

    /// Appends a node that yields nothing.
    pub fn effect(&mut self, op: Op, operands: &[Value]) {
        self.builder
            .push(ir::Node::new(op, ir::Type::Void, operands));
    }

    /// Applies an operator whose second operand is a constant of the first's type.
    pub fn with_constant(&mut self, op: Op, value: Value, bits: u128) -> Value {
        let ty = self.builder.ty(value);
        let constant = self.builder.constant(ty, bits);
        self.builder.binary(op, value, constant)
    }
}
