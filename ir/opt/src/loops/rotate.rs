//! Moves the test at the top of a loop to its bottom, and guards the loop with a copy. A turn
//! then takes one branch, and the body is certain to run once the loop is entered. Small code
//! gets this only where the guard is known to pass.

use burg_ir::{Block, Function, Op, Value};

use super::nest::{Body, Nest};
use crate::analysis::cost;
use crate::analysis::graph::{edge, edge_mut};
use crate::analysis::pattern::Patterns;
use crate::edit::duplicate::{self, Duplicates};
use crate::program::Context;

/// The largest header that is copied for speed.
const LARGEST: u32 = 10;

pub fn run(function: &mut Function, context: &Context) -> bool {
    let Some(nest) = Nest::new(function, context) else {
        return false;
    };
    let graph = &nest.graph;
    let mut chosen = Vec::new();
    for body in &nest.bodies {
        let exits = |block: Block| {
            let mut targets = function[block].terminator.successors();
            targets.any(|target| !body.contains(graph, target))
        };
        let largest = match context.favors_speed() {
            true if body.is_innermost && !body.has_call => LARGEST,
            true => LARGEST / 3,
            false => 1 + u32::from(context.favors_size()),
        };
        if function.condition(body.header).is_some()
            && exits(body.header)
            && !body
                .back_edges(graph)
                .iter()
                .all(|&(latch, _)| exits(latch))
            && cost::of_nodes(function, body.header) <= largest
            && (!context.favors_size() || is_entered(function, body))
            && duplicate::is_allowed(function, body.header)
        {
            chosen.push(body);
        }
    }
    let mut duplicates = Duplicates::new();
    for body in chosen {
        edge_mut(function, (body.preheader, 0)).block = duplicates.copy(function, body.header);
    }
    duplicates.finish(function, context)
}

/// Whether the first test compares constants, so that the guard will vanish.
fn is_entered(function: &Function, body: &Body) -> bool {
    let (params, starts) = (
        &function[body.header].params,
        &edge(function, (body.preheader, 0)).args,
    );
    let is_known = |&value: &Value| {
        let (value, _) = function.base_and_offset(value);
        let value = (function
            .operand_of(value, Op::Zext)
            .or(function.operand_of(value, Op::Sext)))
        .unwrap_or(value);
        let start = params.iter().position(|&param| param == value);
        function.is_floating(start.map_or(value, |index| starts[index]))
    };
    (function.condition(body.header)).is_some_and(|test| function[test].args().iter().all(is_known))
}
