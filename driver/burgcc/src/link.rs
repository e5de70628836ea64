//! Builds the linker's command: start files, the user's inputs in their order, then the libraries.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use burg_codegen::System;

use crate::error::{Error, Result, tell};
use crate::firmware::{self, Placed, Request};
use crate::glibc::Glibc;
use crate::invocation::{Goal, Input, Invocation};
use crate::runtime::tailor;
use crate::session::Session;
use crate::tools::joined;
use crate::{output, runtime, tools};

/// How the names that the support libraries define start.
const SUPPORT_NAMES: [&str; 2] = ["__", "_Unwind_"];

/// Links `objects`, one or none for each source in order, and the other inputs. For a bare machine
/// it may tell where all has been put.
pub(crate) fn link(
    session: &Session,
    objects: &[Option<PathBuf>],
    output: &Path,
) -> Result<Option<Placed>> {
    let link = Link {
        session,
        objects,
        output,
    };
    match (session.tools.toolchain.system, &session.glibc) {
        _ if session.call.linking.is_relocatable => {
            let mut command = link.command(session.tools.toolchain.linker_flags)?;
            command.args(tailor::partial_link_flags(session));
            link.add_inputs(command.arg("-r"), &[]);
            link.run(command).map(|()| None)
        }
        (System::Linux { dynamic_linker }, Some(glibc)) => {
            link.linux(glibc, dynamic_linker).map(|()| None)
        }
        (System::Bare { .. }, _) => link.bare(),
        (System::Linux { .. }, None) => unreachable!("a Linux session has its glibc"),
    }
}

/// Refuses the flags that only an assembler or a linker could obey, in a call that runs neither.
pub(crate) fn refuse_tool_flags(call: &Invocation) -> Result {
    /// What these ask for holds anyway, or cannot be observed.
    const IDLE: [&str; 4] = ["-s", "--gc-sections", "--as-needed", "--export-dynamic"];
    let linking = &call.linking;
    // A library's functions are at hand, or are reported as undefined.
    let is_idle = |flag: &str| flag.starts_with("-l") || IDLE.contains(&flag);
    let obeyed = match call.goal {
        Goal::Interpret => Vec::new(),
        _ => Request::read(call)?.obeyed,
    };
    let for_linker = call
        .inputs
        .iter()
        .enumerate()
        .filter_map(|(index, input)| match input {
            _ if obeyed.contains(&index) => None,
            Input::LinkerFlag(flag) => Some(flag.to_string_lossy()).filter(|flag| !is_idle(flag)),
            Input::Source(_) | Input::File(_) => None,
        });
    let mut flags = for_linker
        .chain(linking.is_relocatable.then(|| "-r".into()))
        .chain(linking.linker.as_ref().map(|_| "-fuse-ld".into()))
        .chain(
            call.assembler_flags
                .iter()
                .map(|flag| flag.to_string_lossy()),
        );
    match flags.next() {
        Some(flag) => {
            let is_script = flag.starts_with("-T") && call.goal != Goal::Interpret;
            let advice = if is_script {
                "; '--rom' and '--ram' change its memory"
            } else {
                ""
            };
            Err(Error::Fault(format!(
                "'{flag}' cannot be obeyed, as this program is made without 'as' and 'ld'{advice}"
            )))
        }
        None => Ok(()),
    }
}

struct Link<'a> {
    session: &'a Session,
    objects: &'a [Option<PathBuf>],
    output: &'a Path,
}

impl Link<'_> {
    /// With those of the target's flags.
    fn command(&self, flags: &[&str]) -> Result<Command> {
        let (call, tools) = (&self.session.call, &self.session.tools);
        let mut command = Command::new(match &call.linking.linker {
            Some(name) => tools.binutil(name).or_else(|_| tools.program(name))?,
            None => tools.binutil("ld")?,
        });
        command.args(flags).arg("-o").arg(self.output);
        if let Some(sysroot) = &call.sysroot {
            command.arg(joined("--sysroot=", sysroot));
        }
        let standard = self.session.glibc.iter().flat_map(|glibc| &glibc.libraries);
        let directories = call.linking.directories.iter().chain(standard);
        command.args(directories.map(|directory| joined("-L", directory)));
        Ok(command)
    }

    /// Adds all but those at the `omitted` positions.
    fn add_inputs(&self, command: &mut Command, omitted: &[usize]) {
        let mut objects = self.objects.iter();
        for (index, input) in self.session.call.inputs.iter().enumerate() {
            match input {
                _ if omitted.contains(&index) => continue,
                Input::Source(_) => command.args(objects.next().into_iter().flatten()),
                Input::File(path) => command.arg(path),
                Input::LinkerFlag(flag) => command.arg(flag),
            };
        }
    }

    fn run(&self, command: Command) -> Result {
        let tools = &self.session.tools;
        tools::finish("linker", tools.spawn(&mut tools.shorten(command)?)?)
    }

    fn bare(&self) -> Result<Option<Placed>> {
        let session = self.session;
        let mut libraries = Vec::new();
        if !session.call.linking.no_default_libraries {
            // Beside the runtime lie empty archives for `-lm` and `-lc` to find.
            let archive = runtime::archive(session)?;
            libraries.extend(archive.parent().map(|directory| joined("-L", directory)));
            let trial = |startup: &Path| {
                let mut command = self.command(session.tools.toolchain.linker_flags)?;
                self.add_inputs(command.arg(startup), &[]);
                command.args(&libraries);
                Ok(command)
            };
            let tailored = tailor::files(session, &trial, &archive)?;
            libraries.extend(tailored.into_iter().map(OsString::from));
            libraries.push(archive.into());
        }
        let linker = |first: &[OsString], omitted: &[usize], flags: &[&str]| {
            let mut command = self.command(flags)?;
            self.add_inputs(command.args(first), omitted);
            command.args(&libraries);
            Ok(command)
        };
        firmware::link(session, &linker, self.output)
    }

    /// Few programs need any support library, so most links are first tried without: that spares
    /// building the runtime. Which steps are taken never depends on whether it is built already.
    fn linux(&self, glibc: &Glibc, dynamic_linker: &str) -> Result {
        let call = &self.session.call;
        let command = |runtime| self.linux_command(glibc, dynamic_linker, runtime);
        if call.linking.no_default_libraries || call.files().next().is_none() {
            return self.run(command(None)?);
        }
        if self.may_try_without_support() && self.settles(command(None)?)? {
            return Ok(());
        }
        self.run(command(Some(&runtime::archive(self.session)?))?)
    }

    /// Whether a link without the support libraries may succeed, and does only if it needs none.
    fn may_try_without_support(&self) -> bool {
        /// Parts of the flags that may allow an undefined name, or that ask for a reserved one.
        const LENIENT: [&str; 5] = ["unresolved", "undefs", "noinhibit", "share", "__"];
        let forbids = |input: &Input| match input {
            Input::LinkerFlag(flag) => match flag.to_string_lossy() {
                flag if flag.starts_with('@') => true,
                // A pipe cannot be read twice.
                flag if flag.contains('/') => flag.contains("/dev/"),
                flag => LENIENT.iter().any(|part| flag.contains(part)),
            },
            Input::Source(_) | Input::File(_) => false,
        };
        let call = &self.session.call;
        // Static glibc needs support itself, and a shared object would miss nothing.
        !(call.linking.is_static || call.linking.is_shared || call.inputs.iter().any(forbids))
    }

    /// Runs a link that has no support library. False, with nothing shown, if it may lack one.
    fn settles(&self, command: Command) -> Result<bool> {
        let tools = &self.session.tools;
        let log = tools.scratch_file("linker-output")?;
        let failure = |error| Error::io("write", &log, error);
        let mut command = tools.shorten(command)?;
        command.stdout(File::create(&log).map_err(failure)?);
        let (status, messages) = tools.capture(&mut command)?;
        if !status.success() && SUPPORT_NAMES.iter().any(|start| messages.contains(start)) {
            return Ok(false);
        }
        tell(messages);
        output::print(fs::read(&log).map_err(failure)?)?;
        tools::check("linker", status).map(|()| true)
    }

    fn linux_command(
        &self,
        glibc: &Glibc,
        dynamic_linker: &str,
        runtime: Option<&Path>,
    ) -> Result<Command> {
        let (call, tools) = (&self.session.call, &self.session.tools);
        let linking = &call.linking;
        let mut command = self.command(tools.toolchain.linker_flags)?;
        command.args(["--build-id", "--eh-frame-hdr", "--as-needed"]);
        command.args(
            match (linking.is_shared, linking.is_static, linking.is_pie) {
                (true, true, _) => &["-shared", "-static"][..],
                (true, false, _) => &["-shared"],
                (_, true, true) => &["-static", "-pie", "--no-dynamic-linker", "-z", "text"],
                (_, true, false) => &["-static"],
                (_, false, true) => &["-pie"],
                (_, false, false) => &[],
            },
        );
        if !linking.is_shared && !linking.is_static {
            // A program that is only run here uses the cross library where it lies.
            let name = dynamic_linker.rsplit('/').next().unwrap_or_default();
            let local = glibc
                .file(name)
                .filter(|_| glibc.is_cross && call.goal == Goal::Run);
            if let Some(directory) = local.as_ref().and_then(|file| file.parent()) {
                // The old kind of search path also serves what the C library loads by itself.
                command.args(["--disable-new-dtags", "-rpath"]);
                command.arg(directory);
            }
            command
                .arg("-dynamic-linker")
                .arg(local.unwrap_or(dynamic_linker.into()));
        }

        let start_files = |command: &mut Command, names: &[&str]| -> Result {
            for name in names.iter().filter(|_| !linking.no_start_files) {
                let missing = || tools.missing(&format!("the C library's '{name}'"));
                command.arg(glibc.file(name).ok_or_else(missing)?);
            }
            Ok(())
        };
        let entry: &[&str] = match (linking.is_shared, linking.is_pie) {
            (true, _) => &[],
            (_, true) if call.code.profile && linking.is_static => &["grcrt1.o"],
            _ if call.code.profile => &["gcrt1.o"],
            (_, true) if linking.is_static => &["rcrt1.o"],
            (_, true) => &["Scrt1.o"],
            (_, false) => &["crt1.o"],
        };
        start_files(&mut command, entry)?;
        start_files(&mut command, &["crti.o"])?;
        self.add_inputs(&mut command, &[]);

        // Libraries such as `libatomic` and `libgcc` lie in GCC's directory, if there is one.
        let gcc = glibc.gcc_directory(tools);
        command.args(gcc.iter().map(|directory| joined("-L", directory)));
        if !linking.no_default_libraries {
            command.arg("--start-group");
            if let Some(runtime) = runtime {
                self.add_support(&mut command, runtime, gcc.as_deref());
            }
            command.args(linking.threads.then_some("-lpthread"));
            command.args(["-lc", "--end-group"]);
        }
        start_files(&mut command, &["crtn.o"])?;
        Ok(command)
    }

    /// Adds the libraries that compiled code calls unasked: our runtime, and those of GCC that are
    /// installed. A shared one is recorded only if it is used.
    fn add_support(&self, command: &mut Command, runtime: &Path, gcc: Option<&Path>) {
        let linking = &self.session.call.linking;
        let library = |name: &str, is_static: bool| {
            let extension = if is_static { "a" } else { "so" };
            let file = gcc?.join(format!("lib{name}.{extension}"));
            file.is_file().then(|| format!("-l{name}"))
        };
        let is_static = linking.is_static || linking.static_libgcc;
        let shared_unwinder = library("gcc_s", false).filter(|_| !is_static);
        command.args(["--push-state", "--as-needed"]);
        // Its locks are the ones that the whole process agrees on, so it goes before the runtime.
        command.args(library("atomic", linking.is_static));
        command.arg(runtime).args(library("gcc", true));
        command.args(shared_unwinder.or_else(|| library("gcc_eh", true)));
        command.arg("--pop-state");
    }
}
