//! Lists the files under `runtime/`, so that the compiler can carry them inside itself.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each table's name, and the folder that it lists.
const TABLES: [(&str, &str); 2] = [("RUNTIME", ""), ("INCLUDE", "include")];

fn files_under(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files_under(&path, files)?;
        } else if path.extension().is_some_and(|e| e == "c" || e == "h") {
            files.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=runtime");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("runtime");
    let mut files = Vec::new();
    files_under(&root, &mut files)?;
    files.sort();

    let mut tables = String::new();
    for (table, folder) in TABLES {
        writeln!(tables, "static {table}: Files = &[")?;
        for path in &files {
            if let Ok(name) = path.strip_prefix(root.join(folder)) {
                writeln!(tables, "    ({name:?}, include_str!({path:?})),")?;
            }
        }
        writeln!(tables, "];")?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("runtime.rs"), tables)?;
    Ok(())
}
