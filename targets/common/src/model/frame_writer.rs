//! What a target's frame code knows and says. The back end carries out what it says afterwards.

use std::fmt;

use super::{Machine, Reg, RegSet, Stack};

/// One call of a [`FrameWriter`]'s methods.
#[derive(Debug)]
pub(crate) enum Command {
    Text(String),
    Pushed(Reg),
    Popped(Reg),
    Shifted(i64),
    OpenedWindow(Reg),
    Rename {
        from: Reg,
        to: Reg,
    },
    Add {
        to: Reg,
        from: Reg,
        amount: i64,
    },
    Push(Reg),
    Return,
    /// Stores the saved registers in their places, or loads them from there.
    Save,
    Restore,
}

/// What a [`Frame`](crate::Frame) knows of one function, and writes its code to.
///
/// Its own instructions keep the unwind tables right. What [`text`](Self::text) does to the stack
/// must be told separately, if the target has a [`Dwarf`](crate::Dwarf).
pub struct FrameWriter<'a> {
    pub(crate) machine: &'static Machine,
    pub(crate) stack: &'a Stack,
    pub(crate) size: u64,
    pub(crate) saved: &'a [Reg],
    pub(crate) saved_size: u64,
    pub(crate) written: RegSet,
    pub(crate) is_leaf: bool,
    pub(crate) uses_frame_pointer: bool,
    pub(crate) is_dynamic: bool,
    pub(crate) uses_got: bool,
    pub(crate) note: i64,
    pub(crate) for_size: bool,
    pub(crate) commands: Vec<Command>,
}

impl FrameWriter<'_> {
    /// The bytes by which the prologue must lower the stack pointer, saved registers included.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The registers to save, in the order of their places from the top of the frame down: the
    /// link register and the frame pointer if they change, and then the others. Where the
    /// [hardware saves](crate::Stack::hardware_saves), these are only the preserved registers that
    /// change, and they have no places.
    pub fn saved(&self) -> Vec<Reg> {
        self.saved.into()
    }

    /// The part of the [`size`](Self::size) that is left once the [`saved`](Self::saved) registers
    /// are pushed, in any order. Each takes the size of the widest type of its class.
    pub fn below_saved(&self) -> u64 {
        self.size - self.saved_size
    }

    /// The allocatable registers that the function's body changes, without pairs.
    pub fn written(&self) -> RegSet {
        self.written
    }

    /// Whether the function makes no call, has nothing of its own in the frame, and needs no
    /// [`got_pointer`](crate::Stack::got_pointer).
    pub fn is_leaf(&self) -> bool {
        self.is_leaf
    }

    /// Whether the prologue must set the frame pointer.
    pub fn uses_frame_pointer(&self) -> bool {
        self.uses_frame_pointer
    }

    /// Whether the stack pointer moves in the function's body.
    pub fn is_dynamic(&self) -> bool {
        self.is_dynamic
    }

    /// Whether the prologue must set the [`got_pointer`](crate::Stack::got_pointer).
    pub fn uses_got(&self) -> bool {
        self.uses_got
    }

    /// Whether the code is to be small rather than fast.
    pub fn for_size(&self) -> bool {
        self.for_size
    }

    /// The calling convention's [`note`](crate::abi::Call::note) for a call of this function.
    pub fn note(&self) -> i64 {
        self.note
    }

    /// How the assembler spells a register that holds a pointer.
    pub fn spelling(&self, register: Reg) -> &'static str {
        self.machine.tables.registers.info(register).spellings[self.machine.pointer() as usize]
    }

    /// Writes assembly text. As in a template, a `;` starts a new line and `;;` is a semicolon.
    /// No line may take more bytes than the description's `longest`.
    pub fn text(&mut self, text: impl fmt::Display) {
        self.commands.push(Command::Text(text.to_string()));
    }

    /// Notes, for unwind tables, that the last [`text`](Self::text) has pushed one of the
    /// [`saved`](Self::saved) registers. If it has pushed several, note each, from the highest
    /// address down.
    pub fn pushed(&mut self, register: Reg) {
        self.commands.push(Command::Pushed(register));
    }

    /// Notes, likewise, that the last text has popped a register that was pushed.
    pub fn popped(&mut self, register: Reg) {
        self.commands.push(Command::Popped(register));
    }

    /// Notes, likewise, that the last text has added this to the stack pointer, which later text
    /// will undo.
    pub fn shifted(&mut self, amount: i64) {
        self.commands.push(Command::Shifted(amount));
    }

    /// Notes, likewise, that the last text has opened a register window. In it the stack pointer
    /// has become the frame pointer, and the `outer` link register the one that the
    /// [`Stack`](crate::Stack) names.
    pub fn opened_window(&mut self, outer: Reg) {
        self.commands.push(Command::OpenedWindow(outer));
    }

    /// Prints the second register wherever the function's instructions have the first.
    /// [`text`](Self::text) stays as it is.
    pub fn rename(&mut self, from: Reg, to: Reg) {
        self.commands.push(Command::Rename { from, to });
    }

    /// Writes `to = from + amount` with the description's instructions. They may work in the
    /// [`temporary`](crate::Stack::temporary) register, and if nothing else serves, in one that holds
    /// no argument or result and need not be preserved.
    pub fn add(&mut self, to: Reg, from: Reg, amount: i64) {
        self.commands.push(Command::Add { to, from, amount });
    }

    /// Writes the description's `Push` of a register that holds a pointer.
    pub fn push(&mut self, register: Reg) {
        self.commands.push(Command::Push(register));
    }

    /// Writes the description's `Return`.
    pub fn declared_return(&mut self) {
        self.commands.push(Command::Return);
    }

    /// Lowers the stack pointer, stores the saved registers and sets the frame pointer.
    pub fn standard_prologue(&mut self) {
        let (stack, size) = (self.stack, self.size as i64);
        assert!(
            !stack.is_indirect,
            "the standard prologue addresses the stack by its pointer: write one that pushes"
        );
        self.add(stack.pointer, stack.pointer, -size);
        self.commands.push(Command::Save);
        if self.uses_frame_pointer {
            let above = size - stack.frame_pointer_depth(self.size);
            self.add(stack.frame_pointer, stack.pointer, above);
        }
    }

    /// Undoes the [`standard_prologue`](Self::standard_prologue).
    pub fn standard_epilogue(&mut self) {
        let (stack, size) = (self.stack, self.size as i64);
        if self.is_dynamic {
            let below = stack.frame_pointer_depth(self.size) - size;
            self.add(stack.pointer, stack.frame_pointer, below);
        }
        self.commands.push(Command::Restore);
        self.add(stack.pointer, stack.pointer, size);
    }
}
