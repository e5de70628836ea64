//! Objects that lie elsewhere than in data memory: in code memory, as `__flash` and `progmem` put
//! them, or in a register for the whole unit.

use super::Sema;
use crate::source::Location;
use crate::tree::{Definition, GlobalId};
use crate::types::Type;

impl Sema<'_> {
    /// Refuses a type in code memory for something that has no static storage.
    pub(super) fn forbid_flash(&mut self, ty: Type, what: &str, at: Location) {
        if self.types().is_in_flash(ty) {
            self.error(at, format!("{what} cannot be '__flash'"));
        }
    }

    /// Whether pointers to both types lead into one memory. If not, it is an error.
    pub(super) fn check_same_space(&mut self, a: Type, b: Type, at: Location) -> bool {
        let is_same = self.types().is_in_flash(a) == self.types().is_in_flash(b);
        if !is_same {
            let (a, b) = (self.show(a), self.show(b));
            let message = format!("pointers to {a} and to {b} lead into different memories");
            self.error(at, message);
        }
        is_same
    }

    /// Checks an object with static storage against all its declarations so far.
    pub(super) fn check_space(&mut self, id: GlobalId, at: Location) {
        let (global, types) = (&self.unit[id], self.types());
        let element = types.innermost_element(global.ty);
        let is_in_code = types.is_in_flash(global.ty) || global.properties.progmem;
        let is_in_register = global.register.is_some();
        let problem = if global.ty.is_error() {
            return;
        } else if is_in_code && !types.is_function(global.ty) && !element.is_const() {
            "an object in code memory must be 'const'"
        } else if is_in_code && (global.thread_local || element.is_atomic()) {
            "an object in code memory cannot be thread-local or atomic"
        } else if !is_in_register {
            return;
        } else if !matches!(global.definition, Definition::None) || is_in_code {
            "a register variable cannot also be defined in memory"
        } else if !types.is_real(global.ty) && !types.is_pointer_like(global.ty) {
            "a register variable at file scope must be a number or a pointer"
        } else if global.thread_local || global.ty.is_atomic() {
            "a register variable cannot be thread-local or atomic"
        } else {
            return;
        };
        self.error(at, problem);
    }
}
