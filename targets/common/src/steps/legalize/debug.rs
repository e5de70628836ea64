//! Carries a function's description for debuggers over to its legalized form.

use burg_ir::Function;
use burg_ir::debug::{Place, Scope};

use super::rebuild::Rebuild;
use super::slots::Rooms;

/// A variable gets its room even if nothing uses it.
pub(super) fn scopes(code: &mut Rebuild, source: &Function, rooms: &mut Rooms) -> Vec<Scope> {
    let mut scopes = source.scopes.clone();
    for variable in scopes.iter_mut().flat_map(|scope| &mut scope.variables) {
        let Some(slot) = variable.place.slot() else {
            continue;
        };
        let data = &source[slot];
        let (address, is_rounded) = rooms.of(code, slot);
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
