//! Moves the test at the top of a loop to its bottom, and guards the loop with a copy. A turn
//! then takes one branch, and the body is certain to run once the loop is entered.

use burg_ir::{Block, Function};

use super::nest::Nest;
use crate::analysis::cost;
use crate::analysis::graph::edge_mut;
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
            false => 1,
        };
        if function.condition(body.header).is_some()
            && exits(body.header)
            && !body
                .back_edges(graph)
                .iter()
                .all(|&(latch, _)| exits(latch))
            && cost::of_nodes(function, body.header) <= largest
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
