//! Stack frames. A frame that saves registers with plain stores needs only a [`Stack`]: its
//! prologue and epilogue are selected from the description.

use super::{FrameWriter, Reg};

/// How a target sets up and takes down a frame. A [`Stack`] is the standard one.
///
/// A frame grows down. From high addresses to low it holds the caller's stack arguments, the return
/// address if the call pushed it, the [`saved`](FrameWriter::saved) registers, locals and spills,
/// and the arguments of its own calls. The back end chooses all those places; a prologue only has
/// to make [the room](FrameWriter::size), save the registers and set the frame pointer.
pub trait Frame: Sync {
    /// The registers and offsets of the stack.
    fn stack(&self) -> Stack;

    /// Makes the frame. It must keep the registers that hold arguments.
    fn prologue(&self, out: &mut FrameWriter) {
        out.standard_prologue();
    }

    /// Takes the frame down, before a return or a tail call. It must keep the registers that hold
    /// a result, or the arguments and the address of that call.
    fn epilogue(&self, out: &mut FrameWriter) {
        out.standard_epilogue();
    }

    /// Takes the frame down and returns.
    fn leave(&self, out: &mut FrameWriter) {
        self.epilogue(out);
        out.declared_return();
    }
}

/// Where a call leaves its return address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// On the top of the stack.
    Pushed,
    /// In a reserved register.
    Register(Reg),
    /// This many bytes above the frame pointer, which the call itself sets.
    InFrame(i64),
    /// On a stack of its own, apart from the one that holds frames and arguments. Programs cannot
    /// read it, so `__builtin_return_address` is an error.
    ReturnStack,
}

impl Link {
    pub(crate) fn register(self) -> Option<Reg> {
        match self {
            Link::Register(link) => Some(link),
            Link::Pushed | Link::InFrame(_) | Link::ReturnStack => None,
        }
    }
}

/// The registers and offsets of a stack. As a [`Frame`] it has the standard prologue and epilogue,
/// which are selected from the description.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Stack {
    pub(crate) pointer: Reg,
    pub(crate) frame_pointer: Reg,
    pub(crate) link: Link,
    pub(crate) linkage: u64,
    pub(crate) frame_pointer_offset: u64,
    pub(crate) always_frame_pointer: bool,
    pub(crate) argument_pointer: Option<(Reg, i64)>,
    pub(crate) reach: Option<u64>,
    pub(crate) temporary: Option<Reg>,
    pub(crate) got_pointer: Option<Reg>,
    pub(crate) hardware_saves: bool,
    pub(crate) is_movable: bool,
    pub(crate) is_indirect: bool,
    pub(crate) is_unsigned: bool,
    pub(crate) bias: i64,
    pub(crate) is_link_high_first: bool,
    pub(crate) has_static_frames: bool,
}

impl Frame for Stack {
    fn stack(&self) -> Stack {
        *self
    }
}

impl Stack {
    /// A stack with this reserved pointer. The frame pointer is reserved too, or else preserved by
    /// calls: it is then withheld from the allocator only in functions that need it.
    pub const fn new(pointer: Reg, frame_pointer: Reg, link: Link) -> Self {
        Self {
            pointer,
            frame_pointer,
            link,
            linkage: 0,
            frame_pointer_offset: 0,
            always_frame_pointer: false,
            argument_pointer: None,
            reach: None,
            temporary: None,
            got_pointer: None,
            hardware_saves: false,
            is_movable: false,
            is_indirect: false,
            is_unsigned: false,
            bias: 0,
            is_link_high_first: false,
            has_static_frames: false,
        }
    }

    /// At a call, the stack arguments start this many bytes above the stack pointer.
    pub const fn linkage(self, linkage: u64) -> Self {
        Self { linkage, ..self }
    }

    /// The frame pointer points this many bytes below where the stack pointer was on entry.
    pub const fn frame_pointer_offset(mut self, bytes: u64) -> Self {
        self.frame_pointer_offset = bytes;
        self
    }

    /// Every function has a frame pointer.
    pub const fn always_frame_pointer(mut self) -> Self {
        self.always_frame_pointer = true;
        self
    }

    /// A function finds its first stack argument at this offset from a reserved register, which the
    /// call or the prologue sets.
    pub const fn argument_pointer(mut self, register: Reg, offset: i64) -> Self {
        self.argument_pointer = Some((register, offset));
        self
    }

    /// A reserved register in which frame code builds large offsets. A template may use it too, but
    /// must not write it before it has used its `Slot`.
    pub const fn temporary(mut self, register: Reg) -> Self {
        self.temporary = Some(register);
        self
    }

    /// The greatest offset, in either direction, that a `Slot` may have in a template. A slot
    /// further away is addressed through the [`temporary`](Self::temporary) register, or else through
    /// one that the function's values do without.
    pub const fn reach(mut self, bytes: u64) -> Self {
        self.reach = Some(bytes);
        self
    }

    /// In position-independent code this register holds the address of the global offset table,
    /// which the prologue loads when [`FrameWriter::uses_got`]. It is reserved, or preserved by
    /// calls.
    pub const fn got_pointer(mut self, register: Reg) -> Self {
        self.got_pointer = Some(register);
        self
    }

    /// Promises that the prologue and the epilogue keep every allocatable register that calls do
    /// not preserve, so they may stand anywhere in a function that has no frame pointer and no
    /// [`got_pointer`](Self::got_pointer). A path that needs no frame then makes none, and ends
    /// with the description's `Return`.
    pub const fn movable(mut self) -> Self {
        self.is_movable = true;
        self
    }

    /// The processor saves registers, by a window or an entry mask, so they take no room in the
    /// frame and cost the allocator nothing.
    pub const fn hardware_saves(mut self) -> Self {
        self.hardware_saves = true;
        self
    }

    /// The offset of a `Slot` cannot be negative, so the frame pointer is set to the stack pointer once
    /// the room is made.
    pub const fn unsigned_offsets(mut self) -> Self {
        self.is_unsigned = true;
        self
    }

    /// No address can count from the stack pointer. A function that has anything in its frame then
    /// has a frame pointer, which its [`Frame`] sets as for [`unsigned_offsets`](Self::unsigned_offsets).
    /// For a slot beyond [`reach`](Self::reach) that pointer moves there and back.
    pub const fn only_through_frame_pointer(mut self) -> Self {
        self.is_indirect = true;
        self.unsigned_offsets()
    }

    /// The stack pointer has the address of the first free byte, and not of the last one taken.
    pub const fn points_at_free_byte(mut self) -> Self {
        self.bias = 1;
        self
    }

    /// A call leaves the most significant byte of its return address at the lowest address, whatever
    /// the order of other data.
    pub const fn return_address_high_first(mut self) -> Self {
        self.is_link_high_first = true;
        self
    }

    /// In a whole program, a function that is never active twice keeps its locals and spills at
    /// fixed addresses, which it shares with those that are never active with it. The description
    /// sees such a slot as an `Addr`.
    pub const fn static_frames(mut self) -> Self {
        self.has_static_frames = true;
        self
    }

    /// How far the frame pointer is below where the stack pointer was on entry, in a frame of that size.
    pub(crate) fn frame_pointer_depth(&self, size: u64) -> i64 {
        (if self.is_unsigned {
            size
        } else {
            self.frame_pointer_offset
        }) as i64
    }

    /// Whether the memory directly below a function's stack arguments is the function's own.
    pub(crate) fn is_free_below_arguments(&self) -> bool {
        matches!(self.link, Link::Register(_) | Link::ReturnStack)
            && self.linkage == 0
            && self.argument_pointer.is_none()
    }
}
