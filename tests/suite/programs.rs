//! Each program of `tests/programs`, by each route to its result, on each target that fits it.

use std::fs;
use std::path::Path;

use burg_tests::programs::Program;
use burg_tests::{Cache, Process, Result, Target, Watcher, expect_same};

use crate::Suite;

/// Turns off the few passes that run even at `-O0`.
const NO_PASSES: &str = "--disable-pass=promote,flow,unused";

/// A way from the source to the result.
#[derive(Clone, Copy)]
enum Route {
    Compiled(&'static str),
    Interpreted,
    ThroughIrText,
    Watched,
}

const ROUTES: [(&str, Route); 5] = [
    ("O0", Route::Compiled("-O0")),
    ("O2", Route::Compiled("-O2")),
    ("interpret", Route::Interpreted),
    ("ir-text", Route::ThroughIrText),
    ("watched", Route::Watched),
];

pub fn add(suite: &mut Suite) -> Result {
    let cache = suite.cache;
    for program in &*Program::all()?.leak() {
        let name = program.source().file_stem().unwrap_or_default().display();
        for target in suite.targets {
            for (label, route) in ROUTES {
                let is_open = match route {
                    Route::Compiled(level) if target.is_form() => level != "-O0",
                    _ if target.is_form() => false,
                    // These would repeat the work for `mips`, whose description is the same.
                    Route::ThroughIrText | Route::Watched if target.name() == "mipsel" => false,
                    Route::Compiled(_) | Route::ThroughIrText => true,
                    Route::Interpreted => program.is_interpretable(),
                    Route::Watched => target.is_linux(),
                };
                if is_open && program.fits(target)? {
                    let name = format!("programs/{}/{name}/{label}", target.name());
                    let target = match route {
                        Route::Compiled("-O2") | Route::Watched => suite.released(target),
                        // With its library, a whole program takes longest to compile.
                        Route::ThroughIrText if !target.has("objects")? => suite.released(target),
                        _ => target,
                    };
                    suite.test(name, move || check(program, target, route, cache));
                }
            }
        }
        for target in suite.test_ports {
            if program.fits(target)? {
                let name = format!("programs/{}/{name}/O2", target.name());
                let route = Route::Compiled("-O2");
                suite.test(name, move || check(program, target, route, cache));
            }
        }
    }
    Ok(())
}

fn check(program: &Program, target: &Target, route: Route, cache: &Cache) -> Result {
    let burgcc = || program.burgcc(target);
    let run = |level: &str, input: &Path| {
        program.judge(
            burgcc()
                .args([level, "--run"])
                .arg(input)
                .arg("-lm")
                .run()?,
        )
    };
    let source = program.source();
    match route {
        Route::Compiled(level) => run(level, source),
        Route::Interpreted => program.judge(burgcc().arg("--interpret").arg(source).run()?),
        Route::ThroughIrText => {
            let folder = tempfile::tempdir()?;
            let text = folder.path().join("program.bir");
            for level in ["-O0", "-Os"] {
                let first = emit_ir(burgcc().arg(level), source)?;
                fs::write(&text, &first)?;
                expect_same(&first, &emit_ir(burgcc().arg(NO_PASSES), &text)?)
                    .map_err(|difference| format!("the IR of {level} changed: {difference}"))?;
            }
            run("-Os", &text)
        }
        Route::Watched => {
            let watcher = Watcher::new(target, Watcher::QUICK, cache)?;
            program.run_watched(target, "-O2", &watcher, cache)
        }
    }
}

fn emit_ir(burgcc: Process, source: &Path) -> Result<String> {
    burgcc.args(["--emit=ir", "-o", "-"]).arg(source).output()
}
