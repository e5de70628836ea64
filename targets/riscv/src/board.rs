//! QEMU's `virt` board with a 32-bit processor.
//!
//! The console is its UART. Its test device stops the machine, and QEMU logs stores to the
//! device's other words, through which `start.s` and `monitor.s` tell of a count and of a fault.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{self, Path};

use burg_codegen::{Board, Host, Memory, Outcome, Toolchain};

const SIMULATOR: &str = "qemu-system-riscv32";

/// QEMU puts a device tree in the rest of its 128 MB.
const MEMORY: Memory = Memory::ram(0x8000_0000, 112 << 20);

pub(crate) fn tools(is_embedded: bool) -> Toolchain {
    let startup = match is_embedded {
        true => concat!("\tRVE = 1\n", include_str!("start.s")),
        false => concat!("\tRVE = 0\n", include_str!("start.s")),
    };
    Toolchain::bare(&Virt, startup)
        .memory(MEMORY)
        .binutils("riscv64-unknown-elf")
        .linker_flags(&["-melf32lriscv", "--no-warn-rwx-segments"])
        .emulator(SIMULATOR)
        .install("apt install binutils-riscv64-unknown-elf qemu-system-misc")
}

/// Time counts instructions, so that every run is the same.
const MACHINE: &str = "-M virt -m 256M -bios none -display none -nic none -monitor none \
                       -serial stdio -icount shift=0,sleep=off -d guest_errors -D report \
                       -device loader,file=loaded -device loader,file=monitor,cpu-num=0";

/// By the value of `mcause`.
const FAULTS: [&str; 12] = [
    "misaligned instruction",
    "no instruction at an address",
    "illegal instruction",
    "trap instruction",
    "misaligned load",
    "no memory at an address",
    "misaligned store",
    "no memory at an address",
    "environment call",
    "environment call",
    "reserved exception",
    "environment call",
];

/// In the console's input this ends the text, unless it follows the escape.
const END: u8 = 0x04;
const ESCAPE: u8 = 0x10;

struct Virt;

impl Board for Virt {
    fn run(&self, program: &Path, host: &dyn Host, output: &mut dyn Write) -> io::Result<Outcome> {
        // QEMU would take a comma in a path for the start of another option.
        let (directory, elf) = (path::absolute(host.scratch()?)?, fs::read(program)?);
        let entry = elf.get(24..).and_then(|rest| rest.first_chunk());
        let entry = u32::from_le_bytes(*entry.ok_or(io::ErrorKind::InvalidData)?);
        fs::write(directory.join("loaded"), elf)?;
        fs::write(directory.join("report"), "")?;
        fs::write(directory.join("monitor.s"), include_str!("monitor.s"))?;
        let command = |tool: &str, arguments: &str| {
            let mut command = host.tool(tool)?;
            command
                .current_dir(&directory)
                .args(arguments.split_whitespace());
            io::Result::Ok(command)
        };
        let assemble = format!("-march=rv32i_zicsr --defsym=ENTRY={entry} monitor.s -o monitor.o");
        host.complete(command("riscv64-unknown-elf-as", &assemble)?)?;
        let link = "-melf32lriscv -n -Ttext=0x8ffff000 monitor.o -o monitor";
        host.complete(command("riscv64-unknown-elf-ld", link)?)?;

        let (input, (keys, keyboard)) = (host.input(), io::pipe()?);
        std::thread::spawn(move || send(input, keyboard));
        let mut simulator = command(SIMULATOR, MACHINE)?;
        simulator.stdin(keys);
        let status = host.converse(simulator, &mut |console| {
            let mut buffer = [0; 4096];
            while let count @ 1.. = console.read(&mut buffer)? {
                output.write_all(&buffer[..count])?;
                output.flush()?;
            }
            Ok(())
        })?;
        let report = fs::read(directory.join("report"))?;
        Ok(match status.code() {
            Some(code) => outcome(code as u8, &String::from_utf8_lossy(&report)),
            None => Outcome::fault(status.to_string()),
        })
    }
}

fn send(input: impl Read, mut keyboard: impl Write) -> io::Result<()> {
    let mut input = BufReader::new(input);
    while let Ok(bytes @ [_, ..]) = input.fill_buf() {
        let (mut keys, count) = (Vec::new(), bytes.len());
        for &byte in bytes {
            keys.extend(matches!(byte, END | ESCAPE).then_some(ESCAPE));
            keys.push(byte);
        }
        keyboard.write_all(&keys)?;
        input.consume(count);
    }
    keyboard.write_all(&[END])
}

fn outcome(status: u8, report: &str) -> Outcome {
    let word = |offset: u32| {
        let (_, rest) = report.rsplit_once(&format!("write: addr={offset:#x} val=0x"))?;
        u64::from_str_radix(rest.lines().next()?, 16).ok()
    };
    let outcome = match (word(12), word(16)) {
        (Some(cause), Some(address)) => {
            let fault = FAULTS
                .get(cause as usize)
                .unwrap_or(&"interrupt without a handler");
            Outcome::fault(format!("{fault} near address {address:#x}"))
        }
        _ => Outcome::exit(status),
    };
    match (word(4), word(8)) {
        (Some(low), Some(high)) => outcome.after(high << 32 | low),
        _ => outcome,
    }
}
