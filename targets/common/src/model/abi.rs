//! Calling conventions: where each piece of each argument and result goes.
//!
//! Most conventions lay the arguments out as a list of words, of which the first few travel in
//! registers. [`Rules`] says that with parameters, and is a [`Convention`] by itself. A target
//! with more to say implements [`Convention::assign`], and leaves the plain cases to the
//! [`Call`]'s own methods:
//!
//! ```
//! use burg_codegen::abi::{Call, Convention, Rules};
//!
//! /// Passes what is larger than eight bytes as the address of a copy.
//! struct LargeByReference(Rules);
//!
//! impl Convention for LargeByReference {
//!     fn rules(&self) -> &Rules {
//!         &self.0
//!     }
//!
//!     fn assign(&self, call: &mut Call) {
//!         call.place_result();
//!         for param in &mut call.params {
//!             if param.size() > 8 {
//!                 param.by_reference();
//!             }
//!             call.words.place(param);
//!         }
//!     }
//! }
//! ```

mod argument;
mod call;
mod code;
pub(crate) mod operand;
mod rules;

pub use self::argument::Argument;
pub(crate) use self::argument::Place;
pub use self::call::{Call, Words};
pub(crate) use self::code::Build;
pub use self::code::Code;
pub use self::operand::Operand;
pub use self::rules::{Routine, Rules};
use crate::model::Reg;

/// How functions call one another.
pub trait Convention: Sync {
    /// What parameters can say of it. The other methods start from these.
    fn rules(&self) -> &Rules;

    /// Says where the result and each argument travel, as the caller sees it. It serves both sides
    /// of a call, so a named argument's place must not depend on the arguments after it.
    fn assign(&self, call: &mut Call) {
        call.place_result();
        call.place_params();
    }

    /// The name under which the callee sees a register of the caller. They differ on a machine
    /// with register windows.
    fn in_callee(&self, register: Reg) -> Reg {
        register
    }

    /// On entry to a variadic function, saves the registers that may hold further arguments.
    /// `call` has the named ones. The result goes to each [`va_start`](Self::va_start).
    ///
    /// By default they go directly below the arguments on the stack, to make one list. That needs
    /// a convention which uses the stack only once the registers are taken.
    fn save_registers(&self, code: &mut Code, call: &Call) -> Operand {
        let word = self.rules().word;
        let size = code.size_of(word);
        let unused = call.words.unused_registers();
        let start = call.words.stack_size() as i64 - (unused.len() as u64 * size) as i64;
        let area = code.stack_arguments(start);
        for (&register, position) in unused.iter().zip(0..) {
            let value = code.incoming(register, word);
            code.store(area, position * size, value);
        }
        area
    }

    /// Fills the `va_list` at `list`. By default it is a pointer to the next argument.
    fn va_start(&self, code: &mut Code, call: &Call, saved: Operand, list: Operand) {
        let _ = call;
        code.store(list, 0, saved);
    }

    /// Advances the `va_list` at `list`, and yields the address of the argument. `argument` has
    /// been assigned as the only one of a variadic call. If it travels by reference, the result is
    /// the address of that reference.
    fn va_arg(&self, code: &mut Code, argument: &Argument, list: Operand) -> Operand {
        code.next_argument(list, argument)
    }
}

impl dyn Convention + '_ {
    /// The alignment of the stack at a call, in bytes.
    pub(crate) fn stack_align(&self) -> u32 {
        self.rules().stack_align
    }
}

impl Convention for Rules {
    fn rules(&self) -> &Rules {
        self
    }
}
