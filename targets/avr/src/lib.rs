//! The AVR target of burgcc: a bare ATmega1284P or ATmega328P, with avr-gcc's data layout.

mod abi;
mod board;
mod frame;
mod machine;

use burg_codegen::abi::Convention;
use burg_codegen::ir::{BitFieldStyle, DataLayout, Endian, Type};
use burg_codegen::{Assembly, CodeAddress, Frame, Machine, Target, Toolchain};

/// The target.
pub static AVR: &dyn Target = &DEVICES[0];

/// A microcontroller.
struct Device {
    name: &'static str,
    macros: &'static [&'static str],
    assembler_flags: &'static [&'static str],
    linker_flags: &'static [&'static str],
    startup: &'static str,
}

macro_rules! device {
    ($name:literal, avr $arch:literal, flash $flash:literal, ram $ram:literal, vectors $vectors:literal, $($own:literal)*) => {
        Device {
            name: $name,
            macros: &[
                "AVR", "__AVR", "__AVR__", "__ELF__", "__AVR_MEGA__", "__AVR_ENHANCED__",
                "__AVR_2_BYTE_PC__", "__AVR_HAVE_16BIT_SP__", "__AVR_HAVE_SPH__", "__AVR_HAVE_MUL__",
                "__AVR_HAVE_JMP_CALL__", "__AVR_HAVE_LPMX__", "__AVR_HAVE_MOVW__", "__AVR_SFR_OFFSET__=0x20",
                concat!("__AVR_ARCH__=", $arch), concat!("__AVR_DEVICE_NAME__=", $name), $($own),*
            ],
            assembler_flags: &[concat!("-mmcu=", $name)],
            linker_flags: &[
                concat!("-mavr", $arch), "--gc-sections", "--defsym=__DATA_REGION_ORIGIN__=0x800100",
                concat!("--defsym=__TEXT_REGION_LENGTH__=", $flash), concat!("--defsym=__DATA_REGION_LENGTH__=", $ram),
                concat!("--defsym=__stack=0xff+", $ram), "--defsym=__burg_heap_start=_end",
                "--defsym=__init_array_start=0", "--defsym=__init_array_end=0",
                "--defsym=__fini_array_start=0", "--defsym=__fini_array_end=0",
            ],
            startup: concat!("FLASH = ", $flash, "\nVECTORS = ", $vectors, "\n", include_str!("start.s")),
        }
    };
}

static DEVICES: [Device; 2] = [
    device!("atmega1284p", avr 51, flash 0x20000, ram 0x4000, vectors 35,
        "__AVR_ATmega1284P__" "__AVR_HAVE_ELPM__" "__AVR_HAVE_ELPMX__" "__AVR_HAVE_RAMPZ__"),
    device!("atmega328p", avr 5, flash 0x8000, ram 0x800, vectors 26, "__AVR_ATmega328P__"),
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
        &frame::STACK
    }

    fn unaligned_access(&self) -> bool {
        true
    }

    fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::ELF;
        assembly.header = include_str!("header.s");
        (assembly.comment, assembly.function_align) = (";", 2);
        assembly.code_address = CodeAddress::new("gs({})", 2);
        assembly
    }

    fn toolchain(&self) -> Toolchain {
        let device = DEVICES.iter().find(|device| device.name == self.name);
        Toolchain::bare(device.expect("each device is listed"), self.startup)
            .binutils("avr")
            .assembler_flags(self.assembler_flags)
            .linker_flags(self.linker_flags)
            .emulator("simavr")
            .install("apt install binutils-avr simavr libsimavr-dev binutils libc6-dev")
    }
}
