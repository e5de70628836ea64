//! Carries a function's description for debuggers over to its legalized form.

use burg_ir::debug::{Place, Scope};
use burg_ir::id::IdVec;
use burg_ir::{Function, Slot};

use super::memory;
use super::rebuild::{Operand, Rebuild};

/// `rooms` has the [`memory::room`] of each slot that the code uses. A variable gets its room even
/// if nothing uses it.
pub(super) fn scopes(
    code: &mut Rebuild,
    source: &Function,
    rooms: &mut IdVec<Slot, Option<(Operand, bool)>>,
) -> Vec<Scope> {
    let mut scopes = source.scopes.clone();
    for variable in scopes.iter_mut().flat_map(|scope| &mut scope.variables) {
        let Some(slot) = variable.place.slot() else {
            continue;
        };
        let data = &source[slot];
        let make = || memory::room(code, data.size, data.align);
        let (address, is_rounded) = *rooms[slot].get_or_insert_with(make);
        let (room, _) = (code.builder[address.value()].as_slot()).expect("a room is a slot");
        variable.place = match (variable.place, is_rounded) {
            (Place::Slot(_, align), false) => Place::Slot(room, align),
            (Place::Slot(_, align), true) => Place::Slot(room, align.max(data.align)),
            (_, false) => Place::Indirect(room),
            (_, true) => Place::Unknown,
        };
    }
    scopes
}
