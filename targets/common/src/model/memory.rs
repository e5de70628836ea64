//! The memory of a bare machine.

/// Where a bare machine has ROM and RAM. The driver lays programs out by it, and the command line
/// can change it. Addresses and lengths count the target's bytes.
///
/// The start-up code may name these symbols, each with the
/// [`symbol_prefix`](crate::Assembly::symbol_prefix):
///
/// | Symbol | Address |
/// | --- | --- |
/// | `__stack` | the first after the stack, which grows down |
/// | `__heap_start`, `__burg_heap_start` | the first that is free |
/// | `__data_start`, `__data_end`, `__data_load_start` | the initialized objects, and their values in ROM |
/// | `__bss_start`, `__bss_end` | the objects that start as zeros |
///
/// It need not copy or zero anything: the driver has that done on the way to `__burg_start`, if
/// the program needs it. A part of it that follows a line `.section .text.NAME` is left out of
/// programs that do not use it. Without binutils the driver obeys such lines itself.
///
/// ```
/// # use burg_codegen::Memory;
/// const BOARD: Memory = Memory::ram(0x0200, 0x3e00).rom(0x8000, 0x8000).stack(256);
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Memory {
    #[doc(hidden)]
    pub ram: (u64, u64),
    #[doc(hidden)]
    pub rom: Option<(u64, u64)>,
    #[doc(hidden)]
    pub separate: Option<u64>,
    #[doc(hidden)]
    pub stack: u64,
    #[doc(hidden)]
    pub reserved: u64,
    #[doc(hidden)]
    pub areas: &'static [(&'static str, u64, u64)],
    #[doc(hidden)]
    pub copy: Option<&'static str>,
    #[doc(hidden)]
    pub zero: Option<&'static str>,
}

impl Memory {
    /// A machine with this RAM, into which the whole program is loaded.
    pub const fn ram(origin: u64, length: u64) -> Self {
        Self {
            ram: (origin, length),
            rom: None,
            separate: None,
            stack: 0,
            reserved: 0,
            areas: &[],
            copy: None,
            zero: None,
        }
    }

    /// Code, constants and the first values of other objects lie in this ROM, the start-up code first.
    pub const fn rom(mut self, origin: u64, length: u64) -> Self {
        self.rom = Some((origin, length));
        self
    }

    /// RAM is an address space of its own, which the linker knows `offset` above its addresses.
    /// Loads cannot read ROM, so constants are copied too. This needs binutils and
    /// [`copy`](Self::copy).
    pub const fn separate(mut self, offset: u64) -> Self {
        self.separate = Some(offset);
        self
    }

    /// A program must leave this many bytes of RAM for its stack.
    pub const fn stack(mut self, bytes: u64) -> Self {
        self.stack = bytes;
        self
    }

    /// The addresses of data below `end` are the processor's own, but for the [`areas`](Self::areas).
    /// A program has only that part of its RAM which lies above them.
    pub const fn reserved(mut self, end: u64) -> Self {
        self.reserved = end;
        self
    }

    /// Further memories, each with the name of the one section that it holds, its origin and its length.
    /// Without binutils, the start-up code's part of such a section is used only if the ROM reaches
    /// there and the program has none, which suits vectors.
    pub const fn areas(mut self, areas: &'static [(&'static str, u64, u64)]) -> Self {
        self.areas = areas;
        self
    }

    /// Lines of assembly that fill RAM from the symbol `{start}` up to `{end}` with the bytes at
    /// `{from}`. They go before the line of the start-up code that names `__burg_start`, once for each
    /// range, and no range is empty. Without them a routine in C does the work.
    pub const fn copy(mut self, lines: &'static str) -> Self {
        self.copy = Some(lines);
        self
    }

    /// Likewise, lines that fill RAM from `{start}` up to `{end}` with zeros.
    pub const fn zero(mut self, lines: &'static str) -> Self {
        self.zero = Some(lines);
        self
    }
}
