//! The GCC that a target is compared with, and the emulator of what that builds. Both follow from
//! what the compiler says of its own toolchain.

use std::env;

use crate::{Process, Result};

/// The variable that names another GCC, with its flags.
const CHOSEN: &str = "BURGCC_GCC";

/// The GCC of each built-in bare machine that has one.
#[rustfmt::skip]
const BARE: [(&str, &str); 5] = [
    ("avr",      "avr-gcc -mmcu=atmega1284p"),
    ("riscv32",  "riscv64-unknown-elf-gcc -march=rv32imc -mabi=ilp32"),
    ("rv32i",    "riscv64-unknown-elf-gcc -march=rv32i -mabi=ilp32"),
    ("rv32ec",   "riscv64-unknown-elf-gcc -march=rv32ec -mabi=ilp32e"),
    ("rv32imac", "riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32"),
];

/// A target's other tools.
#[derive(Clone, Debug)]
pub struct Reference {
    /// GCC, and the flags that choose the target.
    pub gcc: Vec<String>,
    /// What runs the target's programs, unless this machine does.
    pub emulator: Option<String>,
    /// Whether this machine lacks the target's shared libraries.
    pub(crate) is_cross: bool,
}

impl Reference {
    /// The GCC that the person who runs the tests has named, or else that of a built-in bare machine.
    pub(crate) fn stated_gcc(built_in: Option<&str>) -> Option<Vec<String>> {
        let known = || BARE.iter().find(|row| Some(row.0) == built_in);
        let chosen = env::var(CHOSEN).ok().filter(|text| !text.trim().is_empty());
        let command = chosen.or_else(|| Some(known()?.1.into()))?;
        Some(command.split_whitespace().map(String::from).collect())
    }

    pub(crate) fn ask(burgcc: &Process, built_in: Option<&str>) -> Result<Self> {
        let ask = |flag| {
            burgcc
                .clone()
                .arg(flag)
                .output()
                .map(|line| line.trim().to_owned())
        };
        let triple = ask("-dumpmachine")?;
        let emulator = Some(ask("-print-emulator")?).filter(|name| !name.is_empty());
        let is_cross = emulator.is_some() || !triple.starts_with(env::consts::ARCH);
        let mut gcc = vec![if is_cross {
            format!("{triple}-gcc")
        } else {
            "gcc".into()
        }];
        let multilib = ask("-print-multi-directory")?;
        gcc.extend((multilib != ".").then(|| format!("-m{multilib}")));
        Ok(Self {
            gcc: Self::stated_gcc(built_in).unwrap_or(gcc),
            emulator,
            is_cross,
        })
    }
}
