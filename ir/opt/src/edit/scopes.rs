//! Keeps the descriptions for debuggers true while functions change.

use burg_ir::debug::{Place, Role, Scope};
use burg_ir::{Function, Loc};

/// Once a slot may be promoted, or a store to it dropped, it no longer tells a variable's value.
pub fn forget_slots(function: &mut Function) {
    let scopes = function.scopes.iter_mut();
    for variable in scopes.flat_map(|scope| &mut scope.variables) {
        if variable.place.slot().is_some() {
            variable.place = Place::Unknown;
        }
    }
}

/// The copies, in a caller, of the scopes of a function that is inlined. Only those that hold
/// code are made.
pub struct InlinedScopes<'a> {
    source: &'a [Scope],
    call: Loc,
    copies: Vec<Option<u32>>,
}

impl<'a> InlinedScopes<'a> {
    pub fn new(source: &'a [Scope], call: Loc) -> Self {
        Self {
            source,
            call,
            copies: vec![None; source.len()],
        }
    }

    /// What a place of the callee becomes. New scopes go to `target`, with the callee's slots.
    pub fn adopt(&mut self, target: &mut Vec<Scope>, mut loc: Loc) -> Loc {
        if self.source.is_empty() || target.is_empty() {
            loc.scope = self.call.scope;
            return loc;
        }
        let outer = |&scope: &usize| (scope > 0).then(|| self.source[scope].loc.scope as usize);
        let missing: Vec<usize> = std::iter::successors(Some(loc.scope as usize), outer)
            .take_while(|&scope| self.copies[scope].is_none())
            .collect();
        for number in missing.into_iter().rev() {
            let mut copy = self.source[number].clone();
            (copy.variables).retain(|variable| !matches!(variable.role, Role::Count(_)));
            copy.loc = match number {
                0 => self.call,
                _ => self.copied(copy.loc),
            };
            self.copies[number] = Some(target.len() as u32);
            target.push(copy);
        }
        self.copied(loc)
    }

    fn copied(&self, mut loc: Loc) -> Loc {
        loc.scope = self.copies[loc.scope as usize].expect("outer scopes are copied first");
        loc
    }
}
