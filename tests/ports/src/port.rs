//! A random port: its registers, its instructions, its convention, its stack and its layout.
//!
//! Most ports are ones that a porter could expect to work. Some have a [`Flaw`], which the compiler
//! must refuse or else cope with, and a few have one template that is not true to its declaration.

mod convention;
mod declaration;
mod instructions;
mod lie;
mod registers;

use burg_ir::{DataLayout, Endian, Type};
use fastrand::Rng;

pub use self::convention::{Convention, Stack};
pub use self::registers::{Class, Registers};

/// What makes a port impossible, or nearly so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// No register returns a result.
    NoResultRegister,
    /// One register takes two arguments.
    ArgumentTwice,
    /// One register takes two words of a result.
    ResultTwice,
    /// Calls preserve a register that returns a result.
    ResultPreserved,
    /// Calls preserve a register that takes an argument.
    ArgumentPreserved,
    /// The address for a result in memory travels in an argument's register.
    AddressAmongArguments,
    /// The arguments may take every register that could hold a callee.
    NoRegisterForCallee,
    /// The convention pushes, and no instruction does.
    PushesWithoutPush,
    /// A variadic function has nowhere to save its argument registers.
    NoRoomForVariadics,
    /// The frame pointer is the stack pointer.
    FramePointerIsStackPointer,
    /// The temporary register is the frame pointer.
    TemporaryIsFramePointer,
    /// Slots have short offsets, and there is no temporary register.
    NoTemporary,
    /// The stack is less aligned than some objects.
    LooseStack,
    /// A branch hardly reaches past the next instruction.
    TinyReach,
    /// A return destroys a register.
    ReturnClobbers,
    /// A copy destroys a register.
    CopyClobbers,
    /// `long double` has a format that nothing implements.
    UnknownFloat,
}

impl Flaw {
    const ALL: [Self; 17] = [
        Self::NoResultRegister,
        Self::ArgumentTwice,
        Self::ResultTwice,
        Self::ResultPreserved,
        Self::ArgumentPreserved,
        Self::AddressAmongArguments,
        Self::NoRegisterForCallee,
        Self::PushesWithoutPush,
        Self::NoRoomForVariadics,
        Self::FramePointerIsStackPointer,
        Self::TemporaryIsFramePointer,
        Self::NoTemporary,
        Self::LooseStack,
        Self::TinyReach,
        Self::ReturnClobbers,
        Self::CopyClobbers,
        Self::UnknownFloat,
    ];
}

/// A seeded source of choices.
struct Dice(Rng);

impl Dice {
    fn percent(&mut self, chance: u32) -> bool {
        self.0.u32(..100) < chance
    }

    fn between(&mut self, least: usize, most: usize) -> usize {
        self.0.u32(least as u32..=most as u32) as usize
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)].clone()
    }

    /// At most `count` of the choices, in any order.
    fn some<T: Clone>(&mut self, choices: &[T], count: usize) -> Vec<T> {
        let mut left = choices.to_vec();
        (0..count.min(choices.len()))
            .map(|_| left.swap_remove(self.between(0, left.len() - 1)))
            .collect()
    }
}

/// All that a porter writes.
pub struct Port {
    /// What is wrong with it, if anything.
    pub flaw: Option<Flaw>,
    /// The line of its source that has an untrue template, if one has.
    pub lie: Option<usize>,
    /// Its pointers are as wide as its integer registers.
    pub layout: DataLayout,
    /// Whether loads and stores work at any address.
    pub unaligned_access: bool,
    /// The bytes that each line of assembly takes.
    pub longest: u64,
    /// Its registers.
    pub registers: Registers,
    /// Its calling convention.
    pub convention: Convention,
    /// Its stack.
    pub stack: Stack,
    /// What stands within `machine!`.
    pub description: String,
}

impl Port {
    /// The port with that seed.
    pub fn random(seed: u64) -> Self {
        let dice = &mut Dice(Rng::with_seed(seed));
        let flaw = dice.percent(20).then(|| dice.pick(&Flaw::ALL));
        let layout = layout(dice, flaw);
        let registers = Registers::random(dice, layout.pointer);
        let (convention, stack) = convention::random(dice, flaw, &layout, &registers);
        let mut port = Self {
            flaw,
            lie: None,
            layout,
            unaligned_access: dice.percent(30),
            longest: dice.pick(&[2, 4, 6]),
            registers,
            convention,
            stack,
            description: String::new(),
        };
        port.description = instructions::describe(dice, &port);
        if flaw.is_none() && dice.percent(10) {
            port.lie = lie::plant(dice, &port.registers, &mut port.description);
        }
        port
    }

    /// The Rust for all but the description.
    pub fn parameters(&self) -> String {
        let DataLayout {
            endian,
            max_align,
            long_double,
            ..
        } = self.layout;
        let model = match self.layout.pointer {
            Type::I16 => format!("ip16(Endian::{endian:?}, Type::I8)"),
            Type::I32 => format!("ilp32(Endian::{endian:?})"),
            _ => format!("lp64(Endian::{endian:?})"),
        };
        format!(
            "use burg_codegen::ir::{{DataLayout, Endian, Type}};
use burg_codegen::{{Link, Stack, abi::Rules}};

pub static PARTS: burg_port_tests::Parts = burg_port_tests::Parts {{
    machine: &MACHINE,
    rules: {},
    stack: {},
    layout: {{
        let mut layout = DataLayout::{model};
        (layout.max_align, layout.biggest_align) = ({max_align}, {max_align});
        layout.long_double = Type::{long_double:?};
        layout
    }},
    unaligned_access: {},
}};
",
            self.convention.source(self.layout.pointer),
            self.stack.source(),
            self.unaligned_access,
        )
    }

    /// The Rust for the whole port.
    pub fn source(&self) -> String {
        let (description, parameters) = (&self.description, self.parameters());
        format!("burg_codegen::machine! {{\n{description}}}\n\n{parameters}")
    }
}

fn layout(dice: &mut Dice, flaw: Option<Flaw>) -> DataLayout {
    let endian = dice.pick(&[Endian::Little, Endian::Big]);
    let mut layout = dice.pick(&[
        DataLayout::ip16(endian, Type::I8),
        DataLayout::ilp32(endian),
        DataLayout::lp64(endian),
    ]);
    if flaw != Some(Flaw::LooseStack) && dice.percent(40) {
        let word = layout.align_of(layout.pointer);
        (layout.max_align, layout.biggest_align) = (word, word);
    }
    if flaw == Some(Flaw::UnknownFloat) {
        layout.long_double = Type::F80;
    }
    layout
}
