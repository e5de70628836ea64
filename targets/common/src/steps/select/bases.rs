//! For small code, keeps the address of a much used object in a register, where reaching its parts
//! from there takes less than naming each. The allocator makes it again if it lacks a register.

use burg_ir::id::Id;
use burg_ir::{Block, Function, Loc, Node, Op, Symbol, SymbolKind, Type, Value};
use rustc_hash::FxHashMap;

use crate::code::mir::{Operand, VReg};
use crate::code::{Placement, Unit};
use crate::model::forest::{Forest, Register, SCALE};

/// The most steps up the dominator tree in search of a place for a base.
const FARTHEST: usize = 64;

/// An address, and the block that puts it in a register for all its uses.
pub struct Base {
    pub address: Value,
    pub block: Block,
}

/// The uses of one object.
struct Uses {
    op: Op,
    least_offset: i64,
    /// A block that dominates them.
    block: Block,
    /// The offset of each, and whether it adds an index.
    offsets: Vec<(i64, bool)>,
}

/// With few registers for addresses, a base would only take the place of something better.
pub fn has_spare_bases(unit: &Unit) -> bool {
    const LEAST: usize = 12;
    !unit.machine.is_irregular() && unit.machine.bases().len() >= LEAST
}

/// Rewrites each chosen object's addresses as sums with its base.
pub fn run(unit: &Unit, function: &mut Function, placement: &Placement) -> Vec<Base> {
    if !has_spare_bases(unit) || !function.asms.is_empty() {
        return Vec::new();
    }
    let (objects, calls) = survey(unit, function, placement);
    let mut costs = Costs::new(unit, function);
    // A base that lives through calls takes a register that has to be saved.
    let saving = u64::from(calls && !unit.stack.hardware_saves) * SCALE;
    let (mut bases, mut chosen) = (Vec::new(), FxHashMap::default());
    for (symbol, uses) in objects {
        let gain = |&(offset, is_indexed): &(i64, bool)| {
            costs.gain(uses.op, symbol, offset - uses.least_offset, is_indexed)
        };
        let gain: u64 = uses.offsets.iter().map(gain).sum();
        if gain > costs.address(uses.op, symbol) + saving {
            let node = Node::symbol_address(uses.op, function.pointer(), symbol, uses.least_offset);
            let (address, block) = (function.add_node(node, Loc::default()), uses.block);
            chosen.insert(symbol, (address, uses.op, uses.least_offset));
            bases.push(Base { address, block });
        }
    }
    let mut split = |function: &Function, value: Value| {
        let (symbol, offset) = function[value].as_symbol()?;
        let &(base, op, least) = chosen.get(&symbol)?;
        (base != value
            && function[value].op() == op
            && costs.gain(op, symbol, offset - least, false) > 0)
            .then_some((base, offset - least))
    };
    for &block in placement.order.iter().filter(|_| !bases.is_empty()) {
        let mut nodes = Vec::new();
        for value in std::mem::take(&mut function[block].nodes) {
            for index in 0..function.args(value).len() {
                let Some((base, distance)) = split(function, function.args(value)[index]) else {
                    continue;
                };
                let (pointer, loc) = (function.pointer(), function.loc_of(value));
                let mut terms = [base, function.int(pointer, distance)];
                let mut place = index;
                // An index is added first, so that the distance stays fit to be a displacement.
                if function[value].op() == Op::Add {
                    std::mem::swap(&mut function.args_mut(value)[1 - index], &mut terms[1]);
                    function.args_mut(value).swap(0, index);
                    place = 0;
                }
                let sum = function.add_node(Node::new(Op::Add, pointer, &terms), loc);
                function.args_mut(value)[place] = sum;
                nodes.push(sum);
            }
            nodes.push(value);
        }
        function[block].nodes = nodes;
    }
    bases
}

/// A block that dominates both.
pub fn dominator(placement: &Placement, a: Block, b: Block) -> Block {
    let dominators = &placement.dominators;
    let above = std::iter::successors(Some(a), |&it| Some(dominators.parent(it)));
    let common = (above.take(FARTHEST)).find(|&it| dominators.dominates(it, b));
    common.unwrap_or(placement.cfg.order[0])
}

/// The uses of each object, and whether the function makes calls.
fn survey(unit: &Unit, function: &Function, placement: &Placement) -> (Vec<(Symbol, Uses)>, bool) {
    let mut calls = false;
    let mut objects = FxHashMap::<Symbol, Uses>::default();
    for &block in &placement.order {
        let data = &function[block];
        calls |= data.nodes.iter().any(|&it| function[it].op() == Op::Call);
        let operands = data.nodes.iter().flat_map(|&user| {
            let is_indexed = function[user].op() == Op::Add;
            function.args(user).iter().map(move |&it| (it, is_indexed))
        });
        for (operand, is_indexed) in operands.chain(data.terminator.uses().map(|it| (it, false))) {
            let node = &function[operand];
            let (op @ (Op::Addr | Op::PicAddr), Some((symbol, offset))) =
                (node.op(), node.as_symbol())
            else {
                continue;
            };
            if (unit.module.symbols.get(symbol)).is_none_or(|it| it.kind != SymbolKind::Object) {
                continue;
            }
            let uses = objects.entry(symbol).or_insert(Uses {
                op,
                least_offset: offset,
                block,
                offsets: Vec::new(),
            });
            uses.block = dominator(placement, uses.block, block);
            uses.least_offset = uses.least_offset.min(offset);
            uses.offsets.push((offset, is_indexed));
        }
    }
    let mut objects = Vec::from_iter(objects);
    objects.sort_by_key(|&(symbol, _)| symbol);
    (objects, calls)
}

/// Asks the matcher.
struct Costs {
    forest: Forest,
    pointer: Type,
}

impl Costs {
    fn new(unit: &Unit, function: &Function) -> Self {
        let mut forest = Forest::new(unit.machine, unit.pic);
        forest.for_size = true;
        let pointer = function.pointer();
        Self { forest, pointer }
    }

    fn address(&mut self, op: Op, symbol: Symbol) -> u64 {
        let named = (self.forest).leaf(op, self.pointer, Operand::Symbol(symbol, 0));
        self.forest.total(named).unwrap_or(0)
    }

    /// What a load saves by taking its address at that distance from a register.
    fn gain(&mut self, op: Op, symbol: Symbol, distance: i64, is_indexed: bool) -> u64 {
        let (forest, pointer) = (&mut self.forest, self.pointer);
        forest.clear();
        let mut named = forest.leaf(op, pointer, Operand::Symbol(symbol, 0));
        let register = forest.register(pointer, Register::Live(VReg::new(0)));
        let mut based = register;
        if is_indexed {
            [named, based] = [named, based].map(|it| forest.add(Op::Add, pointer, &[register, it]));
        }
        if distance != 0 {
            let distance = forest.leaf(Op::Const, pointer, Operand::Imm(distance));
            based = forest.add(Op::Add, pointer, &[based, distance]);
        }
        let [named, based] = [named, based].map(|address| {
            let load = forest.add(Op::Load, pointer, &[address]);
            forest.total(load).unwrap_or(0)
        });
        named.saturating_sub(based)
    }
}
