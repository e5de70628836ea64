//! Computes integers at the narrowest type that serves, on a target where wider ones cost more.
//!
//! A type serves if it holds all the values that a result can have, or all the bits of it that
//! are used. The first is known from [`Ranges`]; the second is found backward from the uses. A
//! narrowed node or parameter becomes an extension of its new form, which narrow users look
//! through, so that `dead` removes it unless a wide user remains.

use burg_ir::{Block, Case, Endian, Exit, Function, Node, Op, Terminator, Type, Value};

use crate::analysis::graph::{Graph, edge, edge_mut};
use crate::analysis::interval::Interval;
use crate::analysis::pattern::{Patterns, Signedness};
use crate::analysis::range::Ranges;
use crate::analysis::table::Table;
use crate::analysis::uses;
use crate::edit::cursor::Cursor;
use crate::program::Context;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let narrowest = context.tuning.narrowest.max(context.layout.byte);
    let is_wide = |&value: &Value| function.ty(value).is_int() && function.ty(value) > narrowest;
    let mut blocks = function.blocks.values().iter();
    if !blocks.any(|block| block.params.iter().chain(&block.nodes).any(is_wide)) {
        return false;
    }
    let graph = context.graph(function);
    let mut planner = Planner {
        function,
        graph: &graph,
        narrowest,
        is_sign_dear: !context.tuning.barrel_shifter,
        ranges: Ranges::new(function, &graph),
        homes: uses::homes(function),
        used: Table::new(0, function.value_count()),
        plans: Table::new(None, function.value_count()),
        work: Vec::new(),
    };
    let switches = planner.plan();
    let Planner { plans, used, .. } = planner;
    let endian = context.layout.endian;
    let offset_of_low_part = |wide, narrow| match endian {
        Endian::Big => context.layout.width_of(wide) - context.layout.width_of(narrow),
        _ => 0,
    };

    let mut changed = !switches.is_empty();
    for &block in &graph.order {
        let mut nodes = Vec::new();
        for index in 0..function[block].params.len() {
            let param = function[block].params[index];
            if let Some(plan) = plans[param] {
                let narrow = Node::new(Op::Param, plan.ty, &[]);
                let narrow = function.add_node(narrow, function.loc_of(param));
                function[block].params[index] = narrow;
                function.replace(param, plan.extend(narrow, function.ty(param)));
                nodes.push(param);
                changed = true;
            }
        }
        for value in std::mem::take(&mut function[block].nodes) {
            let (node, loc) = (function[value], function.loc_of(value));
            if let Some(plan) = plans[value] {
                let mut cursor = Cursor::new(function, &mut nodes, loc);
                let node = match node.op() {
                    Op::Load => {
                        plan.load(&mut cursor, node, offset_of_low_part(node.ty(), plan.ty))
                    }
                    _ => plan.compute(&mut cursor, node),
                };
                function.replace(value, node);
                changed = true;
            } else if node.no_wrap() && (used[value] < node.ty().bits() || node.op() == Op::Shl) {
                // The unused bits of its operands may have changed.
                function.replace(value, node.with_no_wrap(false));
            }
            nodes.push(value);
        }
        function[block].nodes = nodes;
    }
    for (block, plan) in switches {
        plan.switch(function, block);
    }
    for &block in &graph.order {
        narrow_arguments(function, block);
    }
    changed
}

/// How a node, a parameter or a switch is narrowed.
#[derive(Clone, Copy)]
struct Plan {
    op: Op,
    /// The new type of the operands.
    ty: Type,
    /// What restores the old type.
    extension: Op,
    /// Stands for the constant with which a value is compared.
    bound: Option<u64>,
}

struct Planner<'a> {
    function: &'a Function,
    graph: &'a Graph,
    narrowest: Type,
    is_sign_dear: bool,
    ranges: Ranges<'a>,
    homes: Table<Value, Block>,
    /// How many low bits of each value are used.
    used: Table<Value, u32>,
    plans: Table<Value, Option<Plan>>,
    work: Vec<Value>,
}

impl Planner<'_> {
    /// Plans every value, and yields the plans of switches.
    fn plan(&mut self) -> Vec<(Block, Plan)> {
        let (function, mut switches) = (self.function, Vec::new());
        let mut positions = Table::new(0, function.value_count());
        for &block in &self.graph.order {
            let data = &function[block];
            if block != function.entry() {
                self.work.extend(&data.params);
            }
            (0u32..)
                .zip(&data.params)
                .for_each(|(n, &it)| positions[it] = n);
            self.work.extend(&data.nodes);
        }
        for &block in &self.graph.order {
            let terminator = &function[block].terminator;
            for &arg in &terminator.args {
                let plan = match terminator.exit {
                    Exit::Switch(_) => self.switch(arg, block),
                    _ => None,
                };
                switches.extend(plan.map(|plan| (block, plan)));
                self.use_bits(arg, plan.map_or(u32::MAX, |plan| plan.ty.bits()));
            }
        }
        while let Some(value) = self.work.pop() {
            match function[value].op() {
                Op::Param => self.parameter(value, positions[value] as usize),
                _ => self.node(value),
            }
        }
        switches
    }

    fn use_bits(&mut self, value: Value, bits: u32) {
        let bits = bits.min(self.function.ty(value).bits());
        if bits > self.used[value] && !self.function.is_floating(value) {
            self.used[value] = bits;
            self.work.push(value);
        }
    }

    /// The types worth trying in place of one, narrowest first.
    fn types_below(&self, wide: Type) -> impl Iterator<Item = Type> + use<> {
        let types = self.narrowest..wide;
        (Type::INTS.iter().copied()).filter(move |ty| wide.is_int() && types.contains(ty))
    }

    /// A switch compares its operand at the narrowest type that holds it.
    fn switch(&self, operand: Value, block: Block) -> Option<Plan> {
        let range = self.ranges.at(self.function, operand, block)?;
        let mut types = self.types_below(range.ty());
        types.find_map(|ty| Some(Plan::new(Op::Eq, ty, range.extension_from(ty)?)))
    }

    /// For an operator whose low bits depend on the low bits of its operands alone: the narrowest
    /// type that serves and has more than `least` bits.
    fn serving(&self, value: Value, least: u64) -> Option<Plan> {
        let range = self.ranges.of(self.function, value);
        let mut types = self.types_below(self.function.ty(value));
        types.find_map(|ty| {
            let extension = match self.used[value] <= ty.bits() {
                _ if u64::from(ty.bits()) <= least => return None,
                true => Op::Zext,
                false => range?.extension_from(ty)?,
            };
            // Spreading the sign would take more than the upper half of the operator does.
            let saves_half = self.function.ty(value).bits() == 2 * ty.bits();
            if extension == Op::Sext
                && saves_half
                && self.is_sign_dear
                && self.function[value].op() != Op::Param
            {
                return None;
            }
            Some(Plan::new(self.function[value].op(), ty, extension))
        })
    }

    fn parameter(&mut self, param: Value, index: usize) {
        let (function, block) = (self.function, self.homes[param]);
        if block == function.entry() {
            return;
        }
        self.plans[param] = self.serving(param, 0);
        // Whole types keep the rounds of a cycle few.
        let ty = self.plans[param].map_or(function.ty(param), |plan| plan.ty);
        for &id in self.graph.incoming(block) {
            self.use_bits(edge(function, id).args[index], ty.bits());
        }
    }

    fn node(&mut self, value: Value) {
        use Op::*;
        const ALL: u32 = u32::MAX;
        let (function, block, used) = (self.function, self.homes[value], self.used[value]);
        let node = &function[value];
        let counts = |count| {
            let (least, most) = self.ranges.at(function, count, block)?.unsigned();
            let last = u64::from(node.ty().bits() - 1);
            Some((least.min(last) as u32, most.min(last) as u32))
        };
        let counts = |count| counts(count).unwrap_or((0, node.ty().bits() - 1));
        // The plan, and the bits of the first operand and of the others that matter.
        let (plan, first, others) = match (node.op(), node.args()) {
            (op, &[a, b]) if op.is_compare() => (self.comparison(op, a, b, block), ALL, ALL),
            _ if !node.ty().is_int() => (None, ALL, ALL),
            (And, &[_, mask]) if let Some(mask) = function.bits(mask) => {
                let kept = mask & u128::MAX.unbounded_shr(128 - used);
                (self.serving(value, 0), 128 - kept.leading_zeros(), used)
            }
            (Add | Sub | Mul | And | Or | Xor | Neg | Not, _) => {
                (self.serving(value, 0), used, used)
            }
            (Select, _) => (self.serving(value, 0), ALL, used),
            (Zext | Sext | Trunc, _) => (None, used, ALL),
            // A count that a byte does not hold gives an unspecified result.
            (Shl, &[_, count]) => {
                let (least, most) = counts(count);
                let plan = self.serving(value, most.into());
                (plan, used.saturating_sub(least), 8)
            }
            (Shr | Sar, &[a, count]) => {
                let most = counts(count).1;
                let plan = self.right_shift(node.op(), a, (used, most), block);
                (plan, used + most, 8)
            }
            (Rol, _) => (None, ALL, 8),
            (Div | DivU | Rem | RemU, &[a, b]) => (self.division(node.op(), a, b, block), ALL, ALL),
            (Load, &[address]) if !node.access().volatile => {
                self.plans[value] = self.serving(value, 0);
                return self.use_bits(address, ALL);
            }
            _ => (None, ALL, ALL),
        };
        self.plans[value] = plan;
        let most = plan.map_or(ALL, |plan| plan.ty.bits());
        for (index, &arg) in function.args(value).iter().enumerate() {
            self.use_bits(arg, most.min(if index == 0 { first } else { others }));
        }
    }

    fn right_shift(
        &self,
        op: Op,
        a: Value,
        (used, most): (u32, u32),
        block: Block,
    ) -> Option<Plan> {
        let range = self.ranges.at(self.function, a, block);
        let mut types = self.types_below(self.function.ty(a));
        types.find_map(|ty| match range.and_then(|it| it.extension_from(ty)) {
            _ if most >= ty.bits() => None,
            Some(Op::Zext) => Some(Plan::new(Op::Shr, ty, Op::Zext)),
            _ if used + most <= ty.bits() => Some(Plan::new(Op::Shr, ty, Op::Zext)),
            Some(extension) if op == Op::Sar => Some(Plan::new(op, ty, extension)),
            _ => None,
        })
    }

    fn division(&self, op: Op, a: Value, b: Value, block: Block) -> Option<Plan> {
        let [a, b] = [a, b].map(|value| self.ranges.at(self.function, value, block));
        let (a, b) = (a?, b?);
        self.types_below(a.ty()).find_map(|ty| {
            let least = !(ty.mask() / 2) as u64;
            let has = |range: Interval, bits| range.contains(Interval::new(a.ty(), bits, bits));
            match a.hull(b).extension_from(ty)? {
                Op::Zext => Some(Plan::new(op.unsigned(), ty, Op::Zext)),
                _ if op == op.unsigned() || (has(a, least) && has(b, u64::MAX)) => None,
                extension => Some(Plan::new(op, ty, extension)),
            }
        })
    }

    fn comparison(&self, op: Op, a: Value, b: Value, block: Block) -> Option<Plan> {
        let [left, right] = [a, b].map(|value| self.ranges.at(self.function, value, block));
        let (left, right) = (left?, right?);
        // A test that only one value fails or passes, as the last of a counter does, is one of
        // equality, for which the low bits need only tell the values apart.
        let equality = || {
            let passing = right.reachable_by(op).filter(|_| right.span == 0)?;
            let sides = [(Op::Ne, passing.complement()?), (Op::Eq, passing)];
            let (op, only) = (sides.into_iter())
                .map(|(op, side)| (op, left.intersection(side)))
                .find(|&(_, part)| part.span == 0 && left.span > 0)?;
            Some((op, only.low))
        };
        self.types_below(left.ty()).find_map(|ty| {
            let are_distinct = |range: Interval| u128::from(range.span) <= ty.mask();
            let both = left.hull(right);
            match both.extension_from(ty) {
                Some(Op::Zext) => Some(Plan::new(op.unsigned(), ty, Op::Zext)),
                Some(extension) => Some(Plan::new(op, ty, extension)),
                None if matches!(op, Op::Eq | Op::Ne) => {
                    are_distinct(both).then(|| Plan::new(op, ty, Op::Zext))
                }
                None => {
                    let (op, bound) = equality().filter(|_| are_distinct(left))?;
                    let bound = Some(bound);
                    Some(Plan {
                        bound,
                        ..Plan::new(op, ty, Op::Zext)
                    })
                }
            }
        })
    }
}

impl Plan {
    fn new(op: Op, ty: Type, extension: Op) -> Self {
        Self {
            op,
            ty,
            extension,
            bound: None,
        }
    }

    fn extend(self, narrow: Value, to: Type) -> Node {
        Node::new(self.extension, to, &[narrow])
    }

    /// The node that takes the place of a wide one.
    fn compute(self, cursor: &mut Cursor, wide: Node) -> Node {
        let mut args = smallvec::SmallVec::<[Value; 3]>::from_slice(wide.args());
        for arg in &mut args[usize::from(self.op == Op::Select)..] {
            *arg = low_part(cursor, *arg, self.ty);
        }
        if let Some(bound) = self.bound {
            args[1] = cursor.function.constant(self.ty, bound.into());
        }
        match self.op.is_compare() {
            true => Node::new(self.op, Type::Bool, &args),
            false => self.extend(cursor.push(Node::new(self.op, self.ty, &args)), wide.ty()),
        }
    }

    fn load(self, cursor: &mut Cursor, wide: Node, offset: u64) -> Node {
        let (address, mut access) = (cursor.offset(wide.args()[0], offset), wide.access());
        access.align = 1 << (offset | u64::from(access.align)).trailing_zeros();
        self.extend(cursor.load(self.ty, address, access), wide.ty())
    }

    /// Keeps of each case the values that the operand can have.
    fn switch(self, function: &mut Function, block: Block) {
        let operand = function[block].terminator.args[0];
        let (wide, narrow) = (function.ty(operand).mask(), self.ty.mask());
        let parts = match self.extension {
            Op::Zext => [(0, narrow / 2), (narrow / 2 + 1, narrow)],
            _ => [(0, narrow / 2), (wide - narrow / 2, wide)],
        };
        function[block].terminator.args[0] =
            Cursor::at_end(function, block, |cursor| low_part(cursor, operand, self.ty));
        let Terminator { exit, edges, .. } = &mut function[block].terminator;
        let Exit::Switch(cases) = exit else {
            unreachable!("the plan is for a switch");
        };
        let clip = |case: &Case, (low, high): (u128, u128)| {
            let (low, high) = (low.max(case.low), high.min(case.high));
            (low <= high).then_some(Case {
                low: low & narrow,
                high: high & narrow,
                edge: case.edge,
            })
        };
        *cases = (cases.iter())
            .flat_map(|case| parts.into_iter().filter_map(|part| clip(case, part)))
            .collect();

        let mut numbers = vec![None; edges.len()];
        numbers[0] = Some(0);
        let old = edges.drain(1..).collect::<Vec<_>>();
        for case in cases {
            case.edge = *numbers[case.edge as usize].get_or_insert_with(|| {
                edges.push(old[case.edge as usize - 1].clone());
                edges.len() as u32 - 1
            });
        }
    }
}

/// The low bits of a wider value, taken from before any conversion that made it.
fn low_part(cursor: &mut Cursor, value: Value, ty: Type) -> Value {
    let node = cursor.function[value];
    match (node.op(), node.args()) {
        _ if node.ty() == ty => value,
        _ if let Some(bits) = node.as_const() => cursor.function.constant(ty, bits),
        (op @ (Op::Zext | Op::Sext), &[inner]) if cursor.function.ty(inner) <= ty => {
            cursor.convert(op, inner, ty)
        }
        (Op::Zext | Op::Sext | Op::Trunc, &[inner]) => cursor.convert(Op::Trunc, inner, ty),
        _ => cursor.convert(Op::Trunc, value, ty),
    }
}

/// Gives the arguments on a block's edges the types of their parameters.
fn narrow_arguments(function: &mut Function, block: Block) {
    for id in (0..function[block].terminator.edges.len() as u32).map(|number| (block, number)) {
        for index in 0..edge(function, id).args.len() {
            let arg = edge(function, id).args[index];
            let ty = function.ty(function[edge(function, id).block].params[index]);
            if ty != function.ty(arg) {
                edge_mut(function, id).args[index] =
                    Cursor::at_end(function, block, |cursor| low_part(cursor, arg, ty));
            }
        }
    }
}
