//! The GCC that a target is compared with, and the emulator of what that builds. Both follow from
//! what the compiler says of its own toolchain.

use std::env;

use crate::{Process, Result};

/// The variable that names another GCC, with its flags.
const CHOSEN: &str = "BURGCC_GCC";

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
    /// Whether the person who runs the tests has named a GCC.
    pub(crate) fn is_chosen() -> bool {
        chosen().is_some()
    }

    pub(crate) fn ask(burgcc: &Process) -> Result<Self> {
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
            gcc: chosen().unwrap_or(gcc),
            emulator,
            is_cross,
        })
    }
}

fn chosen() -> Option<Vec<String>> {
    let words = Vec::from_iter(env::var(CHOSEN).ok()?.split_whitespace().map(String::from));
    (!words.is_empty()).then_some(words)
}
