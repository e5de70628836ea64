//! The flags that ask about the compiler itself, in the forms that build systems parse.

use std::ffi::OsStr;
use std::fmt::Write;
use std::path::PathBuf;

use burg_cfront::preprocess::Directory;
use burg_codegen::Target;

use crate::error::Result;
use crate::invocation::{Invocation, Query};
use crate::output::print;
use crate::session::Session;
use crate::tools::{Tools, joined};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn answer(query: &Query, session: &Session, targets: &[&'static dyn Target]) -> Result {
    let (tools, glibc) = (&session.tools, session.glibc.as_ref());
    let shown = |path: Option<PathBuf>, name: &str| line(path.unwrap_or(name.into()));
    let text = match query {
        Query::Help => include_str!("help.txt").trim_end().to_owned(),
        // Meson knows a compiler with GCC's flags by the foundation's name.
        Query::Version => format!(
            "burgcc {VERSION}\n\
             An independent compiler that takes the options of the Free Software Foundation's GCC."
        ),
        Query::VersionNumber => VERSION.to_owned(),
        Query::Targets => {
            let lines = targets
                .iter()
                .map(|target| target_line(&session.call, *target));
            lines.collect::<Vec<_>>().join("\n")
        }
        Query::NewTarget(directory) => {
            crate::new_target::write(directory, session.call.template.as_deref())?
        }
        Query::CheckTarget => {
            let report = crate::check::report(session.call.clone(), session.target)?;
            print(report.to_string())?;
            return report
                .faults
                .first()
                .map_or(Ok(()), |_| Err(crate::Error::Reported));
        }
        Query::Machine => machine(session).to_owned(),
        Query::Multiarch => tools
            .toolchain
            .multiarch
            .unwrap_or(machine(session))
            .to_owned(),
        Query::Multilib => match tools.toolchain.multilib {
            "" => ".".to_owned(),
            suffix => suffix.to_owned(),
        },
        Query::Emulator => emulator(tools).unwrap_or_default().to_owned(),
        Query::Sysroot => return shown(session.call.sysroot.clone(), ""),
        Query::SearchDirectories => {
            let list = |paths: &[PathBuf]| std::env::join_paths(paths).unwrap_or_default();
            let libraries = glibc.map_or(&[][..], |glibc| &glibc.libraries);
            line(joined("programs: =", list(&tools.directories)))?;
            return line(joined("libraries: =", list(libraries)));
        }
        Query::Program(name) => return shown(tools.binutil(name).ok(), name),
        Query::File(name) => {
            let in_gcc = || Some(glibc?.gcc_directory(tools)?.join(name)).filter(|p| p.is_file());
            return shown(
                glibc.and_then(|glibc| glibc.file(name)).or_else(in_gcc),
                name,
            );
        }
        Query::Constant(text) => (*text).to_owned(),
    };
    line(text)
}

/// Prints an answer, which may hold paths that are not UTF-8.
fn line(answer: impl AsRef<OsStr>) -> Result {
    print([answer.as_ref().as_encoded_bytes(), b"\n"].concat())
}

fn machine(session: &Session) -> &str {
    session
        .tools
        .toolchain
        .triple
        .unwrap_or(session.target.name())
}

/// What runs the target's programs, unless this machine does.
fn emulator(tools: &Tools) -> Option<&'static str> {
    tools.toolchain.emulator.filter(|_| !tools.is_native())
}

fn target_line(call: &Invocation, target: &'static dyn Target) -> String {
    let Session { tools, glibc, .. } = Session::for_target(call.clone(), target);
    let mut missing = Vec::new();
    if let Some(triple) = tools.toolchain.triple {
        let absent = ["as", "ld"]
            .into_iter()
            .filter(|name| tools.binutil(name).is_err());
        missing.extend(absent.map(|name| format!("{triple}-{name}")));
    }
    if glibc.is_some_and(|glibc| glibc.file("crt1.o").is_none()) {
        missing.push("the C library".to_owned());
    }
    missing.extend(
        (tools
            .toolchain
            .tools
            .iter()
            .copied()
            .chain(emulator(&tools)))
        .filter(|name| tools.program(name).is_err())
        .map(String::from),
    );
    let state = match (missing.join(", ").as_str(), tools.toolchain.install) {
        ("", _) => "ready".to_owned(),
        (missing, "") => format!("missing {missing}"),
        (missing, command) => format!("missing {missing}; to get the tools: {command}"),
    };
    format!("{:<10} {state}", target.name())
}

/// What `-v` shows first.
pub(crate) fn banner(session: &Session) -> String {
    let mut text = format!("burgcc version {VERSION}\nTarget: {}\n", machine(session));
    if session.call.sources().next().is_none() {
        return text;
    }
    let options = session.preprocessor();
    let system = options.system_directories.iter().map(Directory::path);
    let angled = options
        .user_directories
        .iter()
        .map(PathBuf::as_path)
        .chain(system);
    text += "#include \"...\" search starts here:\n";
    for path in &options.quote_directories {
        _ = writeln!(text, " {}", path.display());
    }
    text += "#include <...> search starts here:\n";
    for path in angled.filter(|path| path.is_dir()) {
        _ = writeln!(text, " {}", path.display());
    }
    text + "End of search list.\n"
}
