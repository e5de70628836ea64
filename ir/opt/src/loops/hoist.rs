//! Takes out of loops what need not be done in each turn.
//!
//! A node whose operands do not change moves to the preheader; a load does if nothing in the loop
//! may change what it reads. Where only stores to the very same address do, the value is loaded
//! once and carried around the loop instead. The stores stay, so other threads see no difference.

use burg_ir::{Access, Block, Effect, Function, Op, Value};
use smallvec::SmallVec;

use super::nest::{Body, Nest};
use crate::analysis::alias::{Aliases, Location, Origin};
use crate::analysis::graph::Graph;
use crate::analysis::pattern::Patterns;
use crate::analysis::table::Table;
use crate::analysis::{cost, speculation};
use crate::edit::cursor::Cursor;
use crate::edit::ssa::Variables;
use crate::program::{Context, Effects};

/// In a loop of more blocks, one that some turns skip is taken to be rare.
const SMALL_LOOP: usize = 24;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(nest) = Nest::new(function, context) else {
        return false;
    };
    let mut hoister = Hoister {
        context,
        graph: &nest.graph,
        aliases: Aliases::new(function, &nest.graph, context.program),
        homes: nest.homes,
        marks: Table::new(Mark::Varies, function.value_count()),
        variables: Variables::new(function),
        changed: false,
    };
    for body in &nest.bodies {
        let certain = hoister.certain_locations(function, body);
        hoister.hoist(function, body, &certain);
        if !body.has_call {
            hoister.carry(function, body, &certain);
        }
    }
    hoister
        .variables
        .finish(function, &nest.graph, context.layout);
    hoister.changed
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Varies,
    /// It could move, which would save this many instructions in each turn.
    Invariant(u32),
    Moves,
    /// It is a load that a variable replaces.
    Carried,
}

/// An access that happens whenever a loop is entered.
struct Certain {
    location: Location,
    align: u32,
}

struct Hoister<'a> {
    context: &'a Context<'a>,
    graph: &'a Graph,
    aliases: Aliases<'a>,
    homes: Table<Value, Block>,
    marks: Table<Value, Mark>,
    variables: Variables,
    changed: bool,
}

impl Hoister<'_> {
    fn is_outside(&self, body: &Body, value: Value) -> bool {
        !body.contains(self.graph, self.homes[value])
    }

    fn is_frequent(&self, body: &Body, block: Block) -> bool {
        body.runs_every_turn(self.graph, block)
            || (body.blocks.len() <= SMALL_LOOP && !body.has_call)
    }

    /// Some memory that is accessed whenever the loop is entered.
    fn certain_locations(&self, function: &Function, body: &Body) -> Vec<Certain> {
        let blocks = body
            .blocks
            .iter()
            .filter(|&&block| body.is_certain(self.graph, block));
        let before = function[body.preheader].nodes.iter().rev();
        // Any other effect may take memory away.
        let before = before.take_while(|&&value| {
            function[value].op().effect() < Effect::Writes
                || matches!(
                    function[value].op(),
                    Op::Store | Op::Copy | Op::Fill | Op::Begin
                )
        });
        (before.chain(blocks.flat_map(|&block| &function[block].nodes)))
            .filter(|&&value| matches!(function[value].op(), Op::Load | Op::Store))
            .map(|&value| Certain {
                location: self.aliases.location(function, value, 0),
                align: function[value].access().align,
            })
            .take(32)
            .collect()
    }

    /// Whether a load of the location may run ahead of the loop.
    fn is_readable(&self, function: &Function, location: &Location, certain: &[Certain]) -> bool {
        self.aliases.is_always_readable(function, location)
            || certain.iter().any(|other| other.location.covers(location))
    }

    /// The access of a load that runs ahead of the loop. A test that it no longer follows may have
    /// been what made sure of its alignment.
    fn early_access(&self, function: &Function, load: Value, certain: &[Certain]) -> Access {
        let location = self.aliases.location(function, load, 0);
        let after = |align: u32, bytes: u64| 1 << (u64::from(align) | bytes).trailing_zeros();
        let of_object = match location.origin {
            _ if !location.is_fixed() => 1,
            Origin::Slot(slot) => function[slot].align,
            Origin::Symbol(symbol) => self.context.program.data(symbol).map_or(1, |it| it.align),
            _ => 1,
        };
        let known = (certain.iter())
            .filter(|other| other.location.same_base(&location))
            .map(|other| after(other.align, other.location.distance_to(&location)))
            .fold(after(of_object, location.offset), u32::max);
        let mut access = function[load].access();
        access.align = access.align.min(known);
        access
    }

    fn mark(
        &self,
        function: &Function,
        body: &Body,
        value: Value,
        certain: &[Certain],
    ) -> Option<Mark> {
        let node = &function[value];
        let is_movable = match node.op() {
            Op::Call => {
                let effects = self.context.program.effects_of_call(function, value);
                effects == Effects::None || (effects == Effects::Reads && body.writes_nothing())
            }
            _ => matches!(node.effect(), Effect::Pure | Effect::Faults | Effect::Reads),
        };
        if !is_movable || self.marks[value] == Mark::Carried {
            return None;
        }
        let mut saving = cost::of_node(function, value);
        for &arg in function.args(value) {
            match self.marks[arg] {
                Mark::Invariant(more) => saving = saving.saturating_add(more),
                _ => self.is_outside(body, arg).then_some(())?,
            }
        }
        let is_certain = body.is_certain(self.graph, self.homes[value]);
        let is_safe = if node.op() == Op::Load {
            let location = self.aliases.location(function, value, 0);
            body.writers(function, &self.aliases, &location)?
                .next()
                .is_none()
                && (is_certain || self.is_readable(function, &location, certain))
        } else if node.op() == Op::Call {
            let effects = self.context.program.effects_of_call(function, value);
            is_certain || (effects == Effects::None && function.args(value).len() == 1)
        } else {
            is_certain || speculation::is_allowed(function, self.context, value)
        };
        is_safe.then_some(Mark::Invariant(saving))
    }

    fn hoist(&mut self, function: &mut Function, body: &Body, certain: &[Certain]) {
        let mut invariant = Vec::new();
        let mut wanted = SmallVec::<[Value; 16]>::new();
        for block in body.own_blocks(self.graph) {
            if !self.is_frequent(body, block) {
                continue;
            }
            for &value in &function[block].nodes {
                match self.mark(function, body, value, certain) {
                    Some(mark) => {
                        self.marks[value] = mark;
                        invariant.push(value);
                    }
                    None => self.want_operands(function, value, &mut wanted),
                }
            }
            for arg in function[block].terminator.uses() {
                self.want(function, arg, &mut wanted);
            }
        }

        // Each value that moves takes a register for the whole loop, and a call leaves few.
        let saving = |value: &Value| match self.marks[*value] {
            Mark::Invariant(saving) => saving,
            _ => 0,
        };
        let registers = self.context.tuning.registers as usize;
        let (least, most) = if body.has_call {
            (2, registers / 4)
        } else {
            (0, registers)
        };
        wanted.sort_unstable_by_key(|value| (std::cmp::Reverse(saving(value)), *value));
        wanted.dedup();
        wanted.retain(|value| saving(value) >= least);
        wanted.truncate(most);
        while let Some(value) = wanted.pop() {
            if matches!(self.marks[value], Mark::Invariant(_)) {
                self.marks[value] = Mark::Moves;
                wanted.extend_from_slice(function.args(value));
            }
        }

        let mut sources = Vec::new();
        for value in invariant {
            if std::mem::replace(&mut self.marks[value], Mark::Varies) == Mark::Moves {
                if function[value].op() == Op::Load
                    && !body.is_certain(self.graph, self.homes[value])
                {
                    let access = self.early_access(function, value, certain);
                    function.replace(value, function[value].with_access(access));
                }
                sources.push(std::mem::replace(&mut self.homes[value], body.preheader));
                function[body.preheader].nodes.push(value);
                self.changed = true;
            }
        }
        sources.dedup();
        for block in sources {
            function[block]
                .nodes
                .retain(|&value| self.homes[value] == block);
        }
    }

    fn want_operands(&self, function: &Function, user: Value, wanted: &mut SmallVec<[Value; 16]>) {
        for (index, &arg) in function.args(user).iter().enumerate() {
            let is_address = index == 0 && matches!(function[user].op(), Op::Load | Op::Store);
            let base = if is_address {
                function.base_and_offset(arg).0
            } else {
                arg
            };
            self.want(function, base, wanted);
        }
    }

    /// Notes an invariant that the loop uses. A comparison is made where it is used in any case.
    fn want(&self, function: &Function, value: Value, wanted: &mut SmallVec<[Value; 16]>) {
        let is_invariant = |value: &Value| matches!(self.marks[*value], Mark::Invariant(_));
        match function[value].op().is_compare() {
            true => wanted.extend(function[value].args().iter().copied().filter(is_invariant)),
            false => wanted.extend(Some(value).filter(is_invariant)),
        }
    }

    /// Carries in a variable each value that the loop both loads and stores at a fixed address.
    fn carry(&mut self, function: &mut Function, body: &Body, certain: &[Certain]) {
        let is_load = |&value: &Value| function[value].effect() == Effect::Reads;
        let frequent = body
            .own_blocks(self.graph)
            .filter(|&block| self.is_frequent(body, block));
        let loads: Vec<Value> = frequent
            .flat_map(|block| &function[block].nodes)
            .copied()
            .filter(is_load)
            .collect();
        let mut room = self.context.tuning.registers / 2;
        for load in loads {
            let (base, _) = function.base_and_offset(function[load].args()[0]);
            if room == 0 || self.marks[load] == Mark::Carried || !self.is_outside(body, base) {
                continue;
            }
            let location = self.aliases.location(function, load, 0);
            let is_exact = |write| self.is_exact(function, write, load, &location);
            let writers = body.writers(function, &self.aliases, &location);
            if writers.is_some_and(|mut all| all.next().is_some_and(is_exact) && all.all(is_exact))
                && self.is_readable(function, &location, certain)
            {
                let access = self.early_access(function, load, certain);
                self.carry_one(function, body, load, &location, access);
                room -= 1;
            }
        }
    }

    /// Whether the node is a plain load or store of just what `load` reads.
    fn is_exact(
        &self,
        function: &Function,
        value: Value,
        load: Value,
        location: &Location,
    ) -> bool {
        let node = &function[value];
        let ty = match node.op() {
            Op::Load => node.ty(),
            Op::Store => function.ty(node.args()[1]),
            _ => return false,
        };
        ty == function.ty(load)
            && !node.access().volatile
            && self.aliases.location(function, value, 0) == *location
    }

    fn carry_one(
        &mut self,
        function: &mut Function,
        body: &Body,
        load: Value,
        location: &Location,
        access: Access,
    ) {
        let variable = self.variables.declare(function.ty(load));
        let (node, loc) = (function[load], function.loc_of(load));
        let (base, offset) = function.base_and_offset(node.args()[0]);
        let mut nodes = Vec::new();
        let mut cursor = Cursor::new(function, &mut nodes, loc);
        let address = cursor.with_constant(Op::Add, base, offset as u128);
        let first = cursor.load(node.ty(), address, access);
        self.aliases.note(function, address);
        for value in nodes {
            self.homes[value] = body.preheader;
            function[body.preheader].nodes.push(value);
        }
        self.variables.write(variable, body.preheader, first);
        for &block in &body.blocks {
            for &value in &function[block].nodes {
                if self.is_exact(function, value, load, location) {
                    match function[value].args() {
                        &[_, stored] => self.variables.write(variable, block, stored),
                        _ if std::mem::replace(&mut self.marks[value], Mark::Carried)
                            == Mark::Carried => {}
                        _ => self.variables.read(variable, block, value),
                    }
                }
            }
        }
        self.changed = true;
    }
}
