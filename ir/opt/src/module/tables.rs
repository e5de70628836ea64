//! Turns a dense switch that only chooses constants into loads from constant tables.

use burg_ir::{
    Access, Block, Data, Edge, Exit, Function, Item, Module, Op, SymbolKind, Terminator, Type,
    Value,
};

use crate::analysis::pattern::{Patterns, edge_for};
use crate::edit::cursor::Cursor;
use crate::runner::Unit;

const FEWEST_CASES: usize = 4;
const MOST_ENTRIES_PER_CASE: u128 = 6;
const MOST_TABLES: usize = 3;

pub fn run(module: &mut Module, units: &mut [Unit], relocatable: bool) {
    for Unit { function, .. } in units {
        for block in function.blocks.ids() {
            if let Some(plan) = Plan::new(function, block, relocatable) {
                plan.apply(module, function, block);
            }
        }
    }
}

/// The edge that a switch takes for each value of a range. All lead to one block.
struct Plan {
    low: u128,
    rows: Vec<Edge>,
}

impl Plan {
    fn new(function: &Function, block: Block, relocatable: bool) -> Option<Self> {
        let Terminator {
            exit, edges, args, ..
        } = &function[block].terminator;
        let Exit::Switch(cases) = exit else {
            return None;
        };
        let (low, high) = (cases.first()?.low, cases.last()?.high);
        let is_dense = high - low < MOST_ENTRIES_PER_CASE * cases.len() as u128;
        if cases.len() < FEWEST_CASES || !is_dense || function.ty(args[0]) > Type::I64 {
            return None;
        }
        let target = edges[cases[0].edge as usize].block;
        let row = |value| {
            Some(&edges[edge_for(exit, value)? as usize]).filter(|edge| edge.block == target)
        };
        let rows: Vec<Edge> = (low..=high)
            .map(|value| row(value).cloned())
            .collect::<Option<_>>()?;
        let plan = Self { low, rows };
        // An address in a table of a shared object would cost a relocation at every start.
        let is_constant = |value: Value| match function[value].op() {
            Op::Const => true,
            Op::Addr => !relocatable,
            _ => false,
        };
        let is_table = |index: usize| plan.column(index).all(is_constant);
        (plan.varying().count() <= MOST_TABLES && plan.varying().all(is_table)).then_some(plan)
    }

    fn column(&self, index: usize) -> impl Iterator<Item = Value> {
        self.rows.iter().map(move |row| row.args[index])
    }

    /// The arguments in which the rows differ.
    fn varying(&self) -> impl Iterator<Item = usize> {
        let first = &self.rows[0].args;
        (0..first.len()).filter(|&index| self.column(index).any(|value| value != first[index]))
    }

    fn apply(self, module: &mut Module, function: &mut Function, block: Block) {
        let is_thread_local = |value: Value| {
            let symbol = function[value].as_symbol();
            symbol.is_some_and(|(symbol, _)| module[symbol].kind == SymbolKind::ThreadLocal)
        };
        if self
            .varying()
            .any(|index| self.column(index).any(is_thread_local))
        {
            return;
        }
        let (operand, loc) = (function[block].terminator.args[0], function[block].loc);
        let mut nodes = std::mem::take(&mut function[block].nodes);
        let mut cursor = Cursor::new(function, &mut nodes, loc);
        let offset = cursor.with_constant(Op::Add, operand, self.low.wrapping_neg());
        let within = cursor.with_constant(Op::LeU, offset, self.rows.len() as u128 - 1);
        function[block].nodes = nodes;

        let (lookup, pointer) = (function.add_block(), function.pointer());
        let (mut nodes, mut onward) = (Vec::new(), self.rows[0].clone());
        let mut cursor = Cursor::new(function, &mut nodes, loc);
        let row = cursor.resize(offset, pointer);
        for index in self.varying() {
            let column: Vec<Value> = self.column(index).collect();
            onward.args[index] = look_up(module, &mut cursor, &column, row);
        }
        let default = function[block].terminator.edges[0].clone();
        function[block].terminator = Terminator::branch(within, lookup, default);
        function[lookup].nodes = nodes;
        function[lookup].terminator = Terminator::jump(onward);
        function[lookup].loc = loc;
    }
}

/// Defines a table of the values, as narrow as they allow, and loads one.
fn look_up(module: &mut Module, cursor: &mut Cursor, column: &[Value], row: Value) -> Value {
    let symbol = module.declare_unique("table", SymbolKind::Object);
    let (layout, function) = (&module.layout, &*cursor.function);
    let ty = function.ty(column[0]);
    let holds = |narrow: Type, value| {
        function
            .bits(value)
            .is_some_and(|bits| bits <= narrow.mask())
    };
    let suits = |&narrow: &Type| {
        ty.is_int()
            && (layout.byte..ty).contains(&narrow)
            && column.iter().all(|&value| holds(narrow, value))
    };
    let stored = Type::INTS.iter().copied().find(suits).unwrap_or(ty);
    let (size, align) = (layout.size_of(stored), layout.align_of(stored));
    let mut data = Data::zeroed(symbol, size * column.len() as u64, align);
    data.constant = true;
    for (at, &value) in (0..).step_by(size as usize).zip(column) {
        let mut octets = Vec::new();
        layout.encode(stored, function.bits(value).unwrap_or(0), &mut octets);
        match (function[value].as_symbol(), data.items.last_mut()) {
            (Some((symbol, offset)), _) => data.items.push((at, Item::Address(symbol, offset))),
            (None, Some((_, Item::Bytes(before)))) if size == layout.width_of(stored) => {
                before.extend(octets)
            }
            (None, _) => data.items.push((at, Item::Bytes(octets))),
        }
    }
    module.data.push(data);
    let offset = match size.is_power_of_two() {
        true => cursor.with_constant(Op::Shl, row, size.trailing_zeros().into()),
        false => cursor.with_constant(Op::Mul, row, size.into()),
    };
    let table = cursor.function.symbol_address(symbol, 0);
    let address = cursor.binary(Op::Add, offset, table);
    let entry = cursor.load(stored, address, Access::aligned(align));
    cursor.convert(Op::Zext, entry, ty)
}
