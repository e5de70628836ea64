//! Real programs: unmodified libraries, taken from the crates that carry them, each under a
//! short workload in `tests/libraries` whose output lies beside it.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use burg_tests::{Process, Result, Target, expect_same};

use crate::Suite;

const BOTH_LEVELS: &[&str] = &["-O0", "-O2"];
const SECONDS: u32 = 300;

struct Library {
    /// The workload is `libraries/NAME.c`.
    name: &'static str,
    package: &'static str,
    folder: &'static str,
    /// The names of its C files; all of the folder's if there are none here.
    sources: &'static str,
    flags: &'static [&'static str],
    needs: &'static str,
    levels: &'static [&'static str],
}

const LIBRARIES: &[Library] = &[
    Library {
        name: "sqlite",
        package: "libsqlite3-sys",
        folder: "sqlite3",
        sources: "sqlite3",
        flags: &["-DSQLITE_THREADSAFE=0", "-DSQLITE_OMIT_LOAD_EXTENSION"],
        needs: "linux",
        levels: &["-O2"],
    },
    Library {
        name: "lua",
        package: "lua-src",
        folder: "lua-5.4.9",
        sources: "",
        flags: &[],
        needs: "linux",
        levels: BOTH_LEVELS,
    },
    Library {
        name: "zlib",
        package: "libz-sys",
        folder: "src/zlib",
        sources: "adler32 compress crc32 deflate inffast inflate inftrees trees uncompr zutil",
        flags: &["-DNO_GZCOMPRESS"],
        needs: "int32 byte8 memory(1024k)",
        levels: BOTH_LEVELS,
    },
    Library {
        name: "bzip2",
        package: "bzip2-sys",
        folder: "bzip2-1.0.8",
        sources: "blocksort bzlib compress crctable decompress huffman randtable",
        flags: &["-DBZ_NO_STDIO"],
        needs: "int32 byte8 memory(4096k)",
        levels: BOTH_LEVELS,
    },
];

pub fn add(suite: &mut Suite) -> Result {
    for library in LIBRARIES {
        let targets = suite.targets_with(library.needs)?;
        for target in targets.into_iter().filter(|target| !target.is_form()) {
            let repeats_mips = |level| target.name() == "mipsel" && level == "-O0";
            for level in library.levels.iter().filter(|&&level| !repeats_mips(level)) {
                let name = format!(
                    "libraries/{}/{}/{}",
                    target.name(),
                    library.name,
                    &level[1..]
                );
                let target = if *level == "-O2" {
                    suite.released(target)
                } else {
                    target
                };
                suite.test(name, move || library.check(target, level));
            }
        }
    }
    for target in suite.targets {
        for level in BOTH_LEVELS {
            let name = format!("libraries/{}/kernels/{}", target.name(), &level[1..]);
            let kernels = burg_tests::path("bench/kernels/kernels.c");
            suite.test(name, move || run(target.burgcc().arg(level), &kernels));
        }
    }
    Ok(())
}

impl Library {
    fn check(&self, target: &Target, level: &str) -> Result {
        let folder = package_folder(self.package)?.join(self.folder);
        let sources = if self.sources.is_empty() {
            burg_tests::files(&folder, "c")?
        } else {
            let file = |name| folder.join(name).with_extension("c");
            self.sources.split(' ').map(file).collect()
        };
        let burgcc = target.burgcc().arg(level).args(self.flags);
        let burgcc = burgcc.arg("-I").arg(&folder).args(sources);
        run(
            burgcc,
            &burg_tests::path(format!("libraries/{}.c", self.name)),
        )
    }
}

fn run(burgcc: Process, main: &Path) -> Result {
    let burgcc = burgcc
        .args(["-w", "--verify", "--run"])
        .arg(main)
        .arg("-lm");
    let output = burgcc.seconds(SECONDS).output()?;
    expect_same(
        &fs::read_to_string(main.with_extension("c.expected"))?,
        &output,
    )
}

/// Where Cargo has unpacked a dependency of this crate.
fn package_folder(name: &str) -> Result<PathBuf> {
    static METADATA: LazyLock<Result<String>> = LazyLock::new(|| {
        let cargo = Process::new(env!("CARGO")).args(["metadata", "--format-version=1"]);
        let cargo = cargo
            .arg("--manifest-path")
            .arg(burg_tests::path("Cargo.toml"));
        cargo.seconds(SECONDS).output()
    });
    let metadata = METADATA.as_ref().map_err(ToString::to_string)?;
    let metadata: serde_json::Value = serde_json::from_str(metadata)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages
        .find(|package| package["name"] == name)
        .and_then(|package| package["manifest_path"].as_str())
        .ok_or(format!("{name} is no dependency of the tests"))?;
    Ok(Path::new(manifest).with_file_name(""))
}
