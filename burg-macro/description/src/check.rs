//! The checks that look at a description as a whole.

pub mod complete;
mod constraints;
mod limits;
mod rules;
mod transfers;

use burg_expand::Plan;

use crate::error::Errors;
use crate::grammar::Grammar;
use crate::matcher::Matcher;
pub use transfers::Transfer;

/// A description that cannot get stuck.
pub struct Checked {
    pub grammar: Grammar,
    pub plan: Plan<'static>,
    /// For each type that a class holds.
    pub transfers: Vec<Transfer>,
    /// For each form, whether the matcher could ever choose it.
    pub useful: Vec<bool>,
}

/// Unless the grammar `is_whole`, a fault has removed a part of it, and nothing is concluded from
/// what it lacks.
pub fn run(mut grammar: Grammar, is_whole: bool, errors: &mut Errors) -> Option<Checked> {
    let before = errors.count;
    let can_match = rules::check_chains(&grammar, errors);
    if can_match {
        crate::derive::widen_operands(&mut grammar);
    }
    limits::check(&grammar, errors);
    constraints::check(&grammar, errors);
    if !can_match {
        return None;
    }
    let matcher = Matcher::new(&grammar);
    let useful = rules::check_winners(&grammar, &matcher, errors);
    if !is_whole {
        return None;
    }
    rules::check_reachable(&grammar, errors);
    rules::check_tables(&grammar, errors);
    let plan = errors.keep(complete::plan(&grammar, &matcher))?;
    let transfers = transfers::find(&grammar, &matcher, errors);
    (errors.count == before).then_some(Checked {
        grammar,
        plan,
        transfers,
        useful,
    })
}
