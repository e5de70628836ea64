//! Csmith's random programs, each of which prints a checksum of its variables.

use std::fs;

use crate::{Cache, Process, Result, Target};

const HEADER: &str = "#include \"csmith.h\"\n";

/// What a compiler needs to find the header.
pub const INCLUDE: &str = "-I/usr/include/csmith";

/// The program of that seed.
pub fn program(target: &Target, seed: u64, cache: &Cache) -> Result<String> {
    let recipe = Recipe::new(target, seed)?;
    let program = cache.text(&recipe, || recipe.write())?;
    Ok(match recipe.int_bytes {
        2 => program.replacen(HEADER, &format!("{HEADER}{}", short_shifts()), 1),
        _ => program,
    })
}

/// What Csmith is told.
#[derive(Hash)]
struct Recipe {
    seed: u64,
    int_bytes: u32,
    pointer_bytes: u32,
    options: Vec<&'static str>,
}

impl Recipe {
    fn new(target: &Target, seed: u64) -> Result<Self> {
        let mut options = vec!["--no-argc"];
        if target.is_small()? {
            options.extend(["--max-funcs", "3", "--max-block-depth", "3"]);
            options.extend(["--max-array-dim", "2", "--max-array-len-per-dim", "4"]);
        }
        // Csmith points at packed members, which is undefined. So a program gets one or the other.
        if !target.has("misaligned")? {
            options.push(match seed % 4 {
                0 => "--no-pointers",
                _ => "--no-packed-struct",
            });
        }
        Ok(Self {
            seed,
            int_bytes: if target.has("int32")? { 4 } else { 2 },
            pointer_bytes: if target.is_small()? { 2 } else { 4 },
            options,
        })
    }

    fn write(&self) -> Result<String> {
        let folder = tempfile::tempdir()?;
        // Csmith reads the sizes of its target from a file in its working directory.
        let (int, pointer) = (self.int_bytes, self.pointer_bytes);
        let platform = format!("integer size = {int}\npointer size = {pointer}\n");
        fs::write(folder.path().join("platform.info"), platform)?;

        let csmith = Process::new("env").arg("-C").arg(folder.path());
        let csmith = csmith.args(["csmith", "--seed", &self.seed.to_string()]);
        csmith.args(&self.options).output()
    }
}

/// Csmith's header lets an `int` be shifted by up to 31. These macros keep such counts below 16.
fn short_shifts() -> String {
    let mut macros = String::new();
    for side in ["l", "r"] {
        for left in ["int8_t_s", "int16_t_s", "uint8_t_u", "uint16_t_u"] {
            for count in ["s", "u"] {
                let name = format!("safe_{side}shift_func_{left}_{count}");
                macros += &format!("#define {name}(a, n) {name}(a, (n) & 15)\n");
            }
        }
    }
    macros
}
