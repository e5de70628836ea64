//! The AVR target of burgcc: a bare ATmega1284P or ATmega328P, with avr-gcc's data layout.

mod abi;
mod asm;
mod board;
mod frame;
mod libgcc;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{BitFieldStyle, DataLayout, Endian, Type};
use burg_codegen::{Assembly, Frame, Interrupts, Machine, Memory, Target, Toolchain};

/// The target.
pub static AVR: &dyn Target = &DEVICES[0];

/// A microcontroller.
struct Device {
    name: &'static str,
    macros: &'static [&'static str],
    toolchain: fn() -> Toolchain,
}

macro_rules! device {
    ($index:literal, $name:literal, avr $arch:literal, flash $flash:literal, ram $ram:literal, eeprom $eeprom:literal,
        vectors $vectors:literal, $($own:literal)*) => {
        Device {
            name: $name,
            macros: &[
                "AVR", "__AVR", "__AVR__", "__ELF__", "__AVR_MEGA__", "__AVR_ENHANCED__", "__AVR_2_BYTE_PC__",
                "__AVR_HAVE_16BIT_SP__", "__AVR_HAVE_SPH__", "__AVR_HAVE_MUL__", "__AVR_HAVE_JMP_CALL__",
                "__AVR_HAVE_LPMX__", "__AVR_HAVE_MOVW__", "__AVR_SFR_OFFSET__=0x20",
                "__HAS_DELAY_CYCLES=0", concat!("__AVR_ARCH__=", $arch), concat!("__AVR_DEVICE_NAME__=", $name), $($own),*
            ],
            toolchain: || {
                let startup = concat!("FLASH = ", $flash, "\nVECTORS = ", $vectors, "\n", include_str!("start.s"));
                let memory = Memory::ram(0x100, $ram).rom(0, $flash).separate(0x80_0000).reserved(0x100).stack(32)
                    .areas(&[(".eeprom", 0x81_0000, $eeprom), (".fuse", 0x82_0000, 3)])
                    .copy("\tcopy {start},{end},{from}").zero("\tzero {start},{end}");
                Toolchain::bare(&DEVICES[$index], startup).memory(memory)
                    .assembler_flags(&[concat!("-mmcu=", $name)]).linker_flags(&[concat!("-mavr", $arch)])
            },
        }
    };
}

static DEVICES: [Device; 2] = [
    device!(0, "atmega1284p", avr 51, flash 0x20000, ram 0x4000, eeprom 0x1000, vectors 35,
        "__AVR_ATmega1284P__" "__AVR_HAVE_ELPM__" "__AVR_HAVE_ELPMX__" "__AVR_HAVE_RAMPZ__"),
    device!(1, "atmega328p", avr 5, flash 0x8000, ram 0x800, eeprom 0x400, vectors 26, "__AVR_ATmega328P__"),
];

impl Target for Device {
    fn name(&self) -> &'static str {
        "avr"
    }

    fn variant(&self, flag: &str) -> Option<&'static dyn Target> {
        let name = flag.strip_prefix("-mmcu=")?;
        Some(DEVICES.iter().find(|device| device.name == name)?)
    }

    fn layout(&self) -> DataLayout {
        let mut layout = DataLayout::ip16(Endian::Little, Type::I8);
        (layout.max_align, layout.biggest_align) = (1, 1);
        (layout.double, layout.long_double) = (Type::F32, Type::F32);
        layout.bit_fields = BitFieldStyle::Packed;
        layout
    }

    fn macros(&self) -> &'static [&'static str] {
        self.macros
    }

    fn machine(&self) -> &'static Machine {
        &machine::AVR
    }

    fn convention(&self) -> &dyn Convention {
        &abi::Gcc
    }

    fn frame(&self) -> &dyn Frame {
        &frame::Pushing
    }

    fn ports(&self) -> std::ops::Range<u64> {
        0x20..0x40
    }

    fn interrupts(&self) -> Option<Interrupts> {
        Some(match self.macros.contains(&"__AVR_HAVE_RAMPZ__") {
            true => frame::FAR_INTERRUPTS,
            false => frame::INTERRUPTS,
        })
    }

    fn unaligned_access(&self) -> bool {
        true
    }

    fn assembly(&self) -> Assembly {
        asm::assembly()
    }

    fn toolchain(&self) -> Toolchain {
        (self.toolchain)()
            .binutils("avr")
            .headers(&["/usr/lib/avr/include"])
            .emulator("simavr")
            .install("apt install binutils-avr simavr libsimavr-dev binutils libc6-dev")
    }
}
