//! The parameters of a calling convention.

use burg_ir::Type;

use crate::model::{Reg, RegSet};

/// A convention in which arguments form a list of words: the first few in registers, and the
/// rest on the stack at ascending addresses. An argument may lie partly in each.
///
/// Integers narrower than a word are extended. An aggregate result, and any result too large for
/// the result registers, goes to memory whose address the caller passes.
///
/// Sizes count in the target's bytes, whatever their width.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rules {
    pub(crate) word: Type,
    pub(crate) arguments: &'static [Reg],
    pub(crate) results: &'static [Reg],
    pub(crate) result_by_type: [Option<Reg>; Type::ALL.len()],
    pub(crate) result_address: Option<Reg>,
    pub(crate) preserved: RegSet,
    pub(crate) stack_align: u32,
    pub(crate) argument_align: u32,
    pub(crate) reserved: u64,
    pub(crate) pushes: bool,
    pub(crate) merges_pops: bool,
    pub(crate) has_exact_calls: bool,
    pub(crate) has_extended_arguments: bool,
    pub(crate) has_extended_results: bool,
    pub(crate) pushes_for_size: bool,
    pub(crate) small_at_end: bool,
    pub(crate) routines: &'static [Routine],
}

/// A routine that an ABI has in place of one of libgcc's, with the same arguments.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    pub(crate) replaced: &'static str,
    pub(crate) name: &'static str,
    pub(crate) orders: Option<[i8; 2]>,
}

impl Routine {
    /// The routine `name`, which has the result of `replaced`. If the name starts with `__burg_`, the
    /// runtime defines its own routine by it, and leaves `replaced` to the machine's libgcc.
    pub const fn new(replaced: &'static str, name: &'static str) -> Self {
        let orders = None;
        Self {
            replaced,
            name,
            orders,
        }
    }

    /// It is a comparison that returns a truth value, where libgcc's returns `then` or `otherwise`.
    #[must_use]
    pub const fn predicate(mut self, then: i8, otherwise: i8) -> Self {
        self.orders = Some([then, otherwise]);
        self
    }
}

impl Rules {
    /// Words of that integer type, all on a stack whose alignment at a call is `stack_align` bytes,
    /// a power of two. Calls preserve no register.
    pub const fn new(word: Type, stack_align: u32) -> Self {
        Self {
            word,
            arguments: &[],
            results: &[],
            result_by_type: [None; Type::ALL.len()],
            result_address: None,
            preserved: RegSet::EMPTY,
            stack_align,
            argument_align: 1,
            reserved: 0,
            pushes: false,
            merges_pops: false,
            has_exact_calls: false,
            has_extended_arguments: false,
            has_extended_results: false,
            pushes_for_size: false,
            small_at_end: false,
            routines: &[],
        }
    }

    /// The first words travel in these registers.
    pub const fn arguments(mut self, registers: &'static [Reg]) -> Self {
        self.arguments = registers;
        self
    }

    /// The words of a result come back in these registers, in the order that they have in
    /// memory. The first also returns the address of a result in memory.
    pub const fn results(mut self, registers: &'static [Reg]) -> Self {
        self.results = registers;
        self
    }

    /// A result of this type comes back whole in this register.
    pub const fn result_of(mut self, ty: Type, register: Reg) -> Self {
        self.result_by_type[ty as usize] = Some(register);
        self
    }

    /// The address for a result in memory travels in this register, not as the first argument.
    pub const fn result_address(mut self, register: Reg) -> Self {
        self.result_address = Some(register);
        self
    }

    /// Calls preserve these registers. Reserved ones need not be listed.
    pub const fn preserves(mut self, registers: &[Reg]) -> Self {
        self.preserved = RegSet::of(registers);
        self
    }

    /// Arguments keep their alignment in the list, up to this many bytes, by skipping words.
    pub const fn aligns_arguments(mut self, bytes: u32) -> Self {
        self.argument_align = 1 << (bytes | 1).ilog2();
        self
    }

    /// Every caller leaves this many bytes before the arguments on the stack. The callee may
    /// save the argument registers in the last of them. A variadic one needs that room if anything
    /// else lies below the arguments, such as a pushed return address.
    pub const fn reserves(mut self, bytes: u64) -> Self {
        self.reserved = bytes;
        self
    }

    /// Arguments reach the stack by the description's `Push`, the last first, and not by stores.
    /// The template of `Call` must remove them: `{stack}` counts their bytes, with the padding that
    /// keeps the stack aligned.
    pub const fn pushes(mut self) -> Self {
        self.pushes = true;
        self
    }

    /// The same, but a call may leave its arguments for a later one to remove. Its `{stack}` is then
    /// 0, and that of the later one counts them too. So the callee must remove none of them, and
    /// the template must use `{stack}` for nothing else.
    pub const fn pushes_and_merges_pops(mut self) -> Self {
        self.merges_pops = true;
        self.pushes()
    }

    /// Where code is to be small, a call may raise the stack pointer and `Push` its arguments in
    /// place of storing them. Nothing may lie below them, and the `Call` is the same.
    pub const fn pushes_for_size(mut self) -> Self {
        self.pushes_for_size = true;
        self
    }

    /// A `Call` of a symbol destroys no register but its `clobbers` and those that the callee's
    /// instructions and frame name. Small code then keeps values in the others, across calls
    /// within a file.
    pub const fn exact_calls(mut self) -> Self {
        self.has_exact_calls = true;
        self
    }

    /// A callee may rely on the extension of a narrow argument, as every caller makes it.
    pub const fn extended_arguments(mut self) -> Self {
        self.has_extended_arguments = true;
        self
    }

    /// A caller may rely on the extension of a narrow result, as every callee makes it.
    pub const fn extended_results(mut self) -> Self {
        self.has_extended_results = true;
        self
    }

    /// An argument that is smaller than a word lies at the end of its word. This is for a list
    /// that is all on the stack.
    pub const fn small_arguments_at_end(mut self) -> Self {
        self.small_at_end = true;
        self
    }

    /// Each of the runtime's routines that has another name than libgcc's, and that name.
    #[doc(hidden)]
    pub fn renamed_routines(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let names = self.routines.iter().map(|it| (it.replaced, it.name));
        names.filter(|(_, name)| name.starts_with("__burg_"))
    }

    /// Code calls these routines in place of libgcc's.
    pub const fn routines(mut self, routines: &'static [Routine]) -> Self {
        self.routines = routines;
        self
    }

    /// How far into its first word on the stack an argument of that size lies.
    pub(crate) fn padding_before(&self, size: u64, word_size: u64) -> u64 {
        match self.small_at_end && (1..word_size).contains(&size) {
            true => word_size - size,
            false => 0,
        }
    }
}
