//! Removes stores that nothing can see: those overwritten later in their block, those to a slot
//! just before its life ends or the function returns, and those to a slot that is never read.

use burg_ir::id::IdVec;
use burg_ir::{Effect, Exit, Function, Op, Slot, Value};
use smallvec::SmallVec;

use crate::analysis::alias::{Aliases, Location, Origin};
use crate::analysis::pattern::Patterns;
use crate::program::Context;

/// How many later stores are remembered.
const WINDOW: usize = 12;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let graph = context.graph(function);
    let aliases = Aliases::new(function, &graph, context.program);
    let is_read = read_slots(function, &aliases);
    let mut changed = false;
    for &block in &graph.order {
        let mut dead = Vec::new();
        let mut slots_are_dead = function[block].terminator.exit == Exit::Return;
        let mut overwritten = SmallVec::<[Location; WINDOW]>::new();
        let mut discarded = SmallVec::<[Location; WINDOW]>::new();
        for &value in function[block].nodes.iter().rev() {
            let node = &function[value];
            if node.effect() < Effect::Reads {
                continue;
            }
            if function.marked_slot(value).is_some() {
                if let Some(slot) = aliases.discarded_by(function, value) {
                    remember(&mut discarded, slot);
                }
                continue;
            }
            if matches!(node.op(), Op::Store | Op::Copy | Op::Fill) && !node.access().volatile {
                let target = aliases.location(function, value, 0);
                if matches!(target.origin, Origin::Slot(slot) if slots_are_dead || !is_read[slot])
                    || discarded.iter().any(|slot| slot.origin == target.origin)
                    || overwritten.iter().any(|later| later.covers(&target))
                {
                    dead.push(value);
                    continue;
                }
                // A read in between has the class of the earlier store, not of this one.
                remember(&mut overwritten, target.untyped());
            }
            overwritten.retain(|later| !aliases.may_read(function, value, later));
            discarded.retain(|slot| !aliases.may_read(function, value, slot));
            slots_are_dead &= matches!(function[value].op(), Op::Store | Op::Fill);
        }
        changed |= !dead.is_empty();
        function[block]
            .nodes
            .retain(|&value| dead.pop_if(|next| *next == value).is_none());
    }
    changed
}

fn remember(window: &mut SmallVec<[Location; WINDOW]>, location: Location) {
    if window.len() == WINDOW {
        window.remove(0);
    }
    window.push(location);
}

fn read_slots(function: &Function, aliases: &Aliases) -> IdVec<Slot, bool> {
    let escapes = function
        .slots
        .ids()
        .map(|slot| aliases.is_escaped(Origin::Slot(slot)));
    let mut is_read: IdVec<Slot, bool> = escapes.collect::<Vec<_>>().into();
    if is_read.values().iter().all(|&read| read) {
        return is_read;
    }
    let source = |&value: &Value| match (function[value].op(), function[value].args()) {
        (Op::Load, &[from]) | (Op::Copy, &[_, from, _]) => Some(from),
        _ => None,
    };
    let nodes = function
        .blocks
        .values()
        .iter()
        .flat_map(|block| &block.nodes);
    for address in nodes.filter_map(source) {
        if let Origin::Slot(slot) = aliases.origin(function, address) {
            is_read[slot] = true;
        }
    }
    is_read
}
