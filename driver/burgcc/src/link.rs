//! Builds the linker's command: start files, the user's inputs in their order, then the libraries.

use std::path::{Path, PathBuf};
use std::process::Command;

use burg_codegen::System;

use crate::compile::Assembler;
use crate::error::{Result, tell};
use crate::glibc::Glibc;
use crate::invocation::{Goal, Input};
use crate::session::Session;
use crate::{runtime, tools};

/// Links `objects`, which stand for the sources in order, and the other inputs.
pub(crate) fn link(session: &Session, objects: &[PathBuf], output: &Path) -> Result {
    let link = Link {
        session,
        objects,
        output,
    };
    match (session.tools.toolchain.system, &session.glibc) {
        _ if session.call.linking.is_relocatable => {
            link.run(link.add_inputs(link.command()?.arg("-r")))
        }
        (System::Linux { dynamic_linker }, Some(glibc)) => link.linux(glibc, dynamic_linker),
        (System::Bare { startup, .. }, _) => link.bare(startup),
        (System::Linux { .. }, None) => unreachable!("a Linux session has its glibc"),
    }
}

struct Link<'a> {
    session: &'a Session,
    objects: &'a [PathBuf],
    output: &'a Path,
}

impl Link<'_> {
    fn command(&self) -> Result<Command> {
        let (call, tools) = (&self.session.call, &self.session.tools);
        let mut command = Command::new(match &call.linking.linker {
            Some(name) => tools.binutil(name).or_else(|_| tools.program(name))?,
            None => tools.binutil("ld")?,
        });
        command
            .args(tools.toolchain.linker_flags)
            .arg("-o")
            .arg(self.output);
        if let Some(sysroot) = &call.sysroot {
            command.arg(joined("--sysroot=", sysroot));
        }
        let standard = self.session.glibc.iter().flat_map(|glibc| &glibc.libraries);
        let directories = call.linking.directories.iter().chain(standard);
        command.args(directories.map(|directory| joined("-L", directory)));
        Ok(command)
    }

    fn add_inputs<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        let mut objects = self.objects.iter();
        for input in &self.session.call.inputs {
            match input {
                Input::Source(_) => command.args(objects.next()),
                Input::File(path) => command.arg(path),
                Input::LinkerFlag(flag) => command.arg(flag),
            };
        }
        command
    }

    fn run(&self, command: &mut Command) -> Result {
        tools::finish("linker", self.session.tools.spawn(command)?)
    }

    fn bare(&self, startup: &str) -> Result {
        let session = self.session;
        let linking = &session.call.linking;
        let mut command = self.command()?;
        if !linking.no_start_files && !session.is_whole_program() {
            let object = session.tools.scratch_file("startup.o")?;
            Assembler::start(session, &object)?.text(startup.as_bytes())?;
            command.arg(object);
        }
        self.add_inputs(&mut command);
        if !linking.no_default_libraries {
            // Beside the runtime lie empty archives for `-lm` and `-lc` to find.
            let archive = runtime::archive(session)?;
            command.args(archive.parent().map(|directory| joined("-L", directory)));
            command.arg(archive);
        }
        self.run(&mut command)
    }

    fn linux(&self, glibc: &Glibc, dynamic_linker: &str) -> Result {
        let session = self.session;
        let linking = &session.call.linking;
        if linking.no_default_libraries || session.call.files().next().is_none() {
            return self.run(&mut self.linux_command(glibc, dynamic_linker, None)?);
        }
        // Few programs need the runtime, so it is not built until one of its reserved names is
        // missed. Static glibc needs such names itself, and a shared object would miss none.
        let is_optional = !(linking.is_static || linking.is_shared);
        if is_optional && !runtime::is_cached(session) {
            let mut command = self.linux_command(glibc, dynamic_linker, None)?;
            let (status, messages) = session.tools.capture(&mut command)?;
            if status.success() || !messages.contains("__") {
                tell(messages);
                return tools::check("linker", status);
            }
        }
        let runtime = runtime::archive(session)?;
        self.run(&mut self.linux_command(glibc, dynamic_linker, Some(&runtime))?)
    }

    fn linux_command(
        &self,
        glibc: &Glibc,
        dynamic_linker: &str,
        runtime: Option<&Path>,
    ) -> Result<Command> {
        let (call, tools) = (&self.session.call, &self.session.tools);
        let linking = &call.linking;
        let mut command = self.command()?;
        command.args(["--eh-frame-hdr", "--as-needed"]);
        command.args(
            match (linking.is_shared, linking.is_static, linking.is_pie) {
                (true, ..) => &["-shared"][..],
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
        self.add_inputs(&mut command);

        // Libraries such as `libatomic` and `libgcc` lie in GCC's directory, if there is one.
        let gcc = glibc.gcc_directory(tools);
        command.args(gcc.iter().map(|directory| joined("-L", directory)));
        if !linking.no_default_libraries {
            command.arg("--start-group").args(runtime);
            if gcc.is_some() && runtime.is_some() {
                command
                    .arg("-lgcc")
                    .args(linking.is_static.then_some("-lgcc_eh"));
            }
            command.args(linking.threads.then_some("-lpthread"));
            command.args(["-lc", "--end-group"]);
        }
        start_files(&mut command, &["crtn.o"])?;
        Ok(command)
    }
}

fn joined(flag: &str, path: &Path) -> std::ffi::OsString {
    [flag.as_ref(), path.as_os_str()].into_iter().collect()
}
