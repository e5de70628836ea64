//! A call of the compiler joined with its target: the data layout, the tools, and the headers and
//! macros that every source file starts from.

use std::io::IsTerminal;
use std::path::PathBuf;

use burg_cfront::preprocess::{self, Directory, MacroOption};
use burg_codegen::{CodeModel, ObjectFormat, System, Target};
use burg_ir::DataLayout;
use burg_opt::Level;

use crate::error::{Error, Result};
use crate::glibc::Glibc;
use crate::invocation::{Goal, Invocation};
use crate::runtime;
use crate::tools::Tools;

pub(crate) struct Session {
    pub call: Invocation,
    pub target: &'static dyn Target,
    pub layout: DataLayout,
    pub tools: Tools,
    /// `None` on a bare machine.
    pub glibc: Option<Glibc>,
    pub threads: usize,
    /// Whether it compiles the runtime, and not the user's sources.
    pub is_runtime: bool,
}

impl Session {
    pub fn new(call: Invocation, targets: &[&'static dyn Target]) -> Result<Session> {
        let mut target = choose(call.target.as_deref(), targets)?;
        for flag in &call.machine_flags {
            let is_tuning = flag.starts_with("-mtune=") || flag == "-march=native";
            let variant = target.variant(flag).or(is_tuning.then_some(target));
            target = variant.ok_or_else(|| {
                let name = target.name();
                Error::Fault(format!(
                    "unrecognized command-line option '{flag}' for {name}"
                ))
            })?;
        }
        burg_codegen::validate(target).map_err(Error::fault)?;
        if call.code.profile && target.call_counter().is_none() {
            let name = target.name();
            return Err(Error::Fault(format!("'-pg' is not supported on {name}")));
        }
        if call.code.no_symbol_prefix && !target.assembly().symbol_prefix.is_empty() {
            let name = target.name();
            return Err(Error::Fault(format!(
                "'-fno-leading-underscore' is not supported on {name}"
            )));
        }
        let is_bare = matches!(target.toolchain().system, System::Bare { .. });
        if is_bare && (call.linking.is_shared || call.linking.is_pie) {
            let name = target.name();
            return Err(Error::Fault(format!(
                "'-shared' and '-pie' are not supported on {name}"
            )));
        }
        let linking = &call.linking;
        let is_firmware = linking.image.is_some() || linking.rom.or(linking.ram).is_some();
        if is_firmware && (!is_bare || linking.is_relocatable || call.goal == Goal::Interpret) {
            let message = "images, '--rom' and '--ram' are for whole programs of a bare machine";
            return Err(Error::fault(message));
        }
        Ok(Session::for_target(call, target))
    }

    pub fn for_target(call: Invocation, target: &'static dyn Target) -> Session {
        let mut layout = target.layout();
        layout.char_signed = call.code.char_is_signed.unwrap_or(layout.char_signed);
        let tools = Tools::new(target.toolchain(), &call);
        let is_linux = matches!(tools.toolchain.system, System::Linux { .. });
        let processors = || std::thread::available_parallelism().map_or(1, usize::from);
        Session {
            glibc: is_linux.then(|| Glibc::locate(&tools, call.sysroot.as_deref())),
            threads: call.code.threads.unwrap_or_else(processors),
            is_runtime: false,
            call,
            target,
            layout,
            tools,
        }
    }

    /// Whether all sources become one assembly file.
    pub fn is_whole_program(&self) -> bool {
        self.call.whole_program || (!self.has_binutils() && self.call.goal >= Goal::Run)
    }

    pub fn has_binutils(&self) -> bool {
        self.tools.toolchain.triple.is_some()
    }

    /// Whether the driver does a linker's work, on the text of a whole program.
    pub fn lays_out_text(&self) -> bool {
        !self.has_binutils() && self.target.assembly().format == ObjectFormat::Flat
    }

    /// What `-fPIC` and its kin say or, failing them, what the link needs or the target prefers.
    pub fn code_model(&self) -> CodeModel {
        let linking = &self.call.linking;
        let needed = match (linking.is_shared, linking.is_pie) {
            (true, _) => CodeModel::Pic,
            (_, true) => CodeModel::Pie,
            _ => self.target.code_model(),
        };
        self.call.code.model.unwrap_or(needed)
    }

    /// Whether `-g` is given, and means something on the target.
    pub fn is_debugged(&self) -> bool {
        self.call.code.debug_info && self.target.dwarf().is_some()
    }

    /// Whether a debugger is to find every local variable.
    pub fn shows_locals(&self) -> bool {
        self.is_debugged() && self.call.code.level == Level::O0
    }

    pub fn colour(&self) -> bool {
        self.call.colour.unwrap_or_else(|| {
            let set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
            let is_capable = set("TERM").is_some_and(|terminal| terminal != "dumb");
            is_capable && set("NO_COLOR").is_none() && std::io::stderr().is_terminal()
        })
    }

    /// The command line's settings, completed with the target's.
    pub fn preprocessor(&self) -> preprocess::Options {
        let mut options = self.call.preprocessor.clone();
        options.atomic_bits = self.target.machine().abilities().atomic_bits;
        let own = self.macros().into_iter();
        options.macros.splice(..0, own.map(MacroOption::define));

        let includes = &self.call.includes;
        let on_disk = |paths: &[_]| {
            paths
                .iter()
                .cloned()
                .map(Directory::Path)
                .collect::<Vec<_>>()
        };
        let directories = &mut options.system_directories;
        *directories = on_disk(&includes.before_standard);
        if !includes.no_standard {
            let standard = match &self.glibc {
                Some(glibc) => on_disk(&glibc.headers),
                None => {
                    let own = self.tools.toolchain.headers.iter().map(PathBuf::from);
                    [vec![runtime::HEADERS], on_disk(&Vec::from_iter(own))].concat()
                }
            };
            // A standard directory keeps its place, on which `#include_next` relies.
            directories.retain(|directory| !standard.contains(directory));
            directories.push(Directory::FREESTANDING);
            directories.extend(standard);
        }
        directories.extend(on_disk(&includes.after_standard));
        options
    }

    fn macros(&self) -> Vec<&'static str> {
        let (call, code) = (&self.call, &self.call.code);
        if call.preprocessor.only_standard_macros {
            return Vec::new();
        }
        let is_linux = self.glibc.is_some();
        let model = self.code_model();
        let conditional: [(bool, &[&'static str]); _] = [
            (is_linux, &["__linux__", "__linux", "__gnu_linux__"]),
            (is_linux, &["__unix__", "__unix", "__ELF__"]),
            (is_linux, &["linux", "unix"]),
            (code.level != Level::O0, &["__OPTIMIZE__"]),
            (code.level == Level::Os, &["__OPTIMIZE_SIZE__"]),
            (
                code.level == Level::O0 || code.no_inlining,
                &["__NO_INLINE__"],
            ),
            (code.gnu89_inline, &["__GNUC_GNU_INLINE__"]),
            (!code.gnu89_inline, &["__GNUC_STDC_INLINE__"]),
            (model != CodeModel::Absolute, &["__PIC__=2", "__pic__=2"]),
            (model == CodeModel::Pie, &["__PIE__=2", "__pie__=2"]),
            (call.linking.threads, &["_REENTRANT"]),
            (code.exceptions, &["__EXCEPTIONS"]),
            (self.target.machine().abilities().code_memory, &["__FLASH"]),
        ];
        let chosen = conditional.iter().filter(|(applies, _)| *applies);
        let macros = chosen
            .flat_map(|(_, macros)| *macros)
            .chain(self.target.macros());
        // The standard leaves names without a leading underscore to the program.
        let is_allowed = |text: &&str| call.preprocessor.dialect.gnu || text.starts_with('_');
        macros.copied().filter(is_allowed).collect()
    }
}

fn choose(name: Option<&str>, targets: &[&'static dyn Target]) -> Result<&'static dyn Target> {
    let find = |fits: &dyn Fn(&dyn Target) -> bool| targets.iter().copied().find(|t| fits(*t));
    let chosen = match name {
        Some(name) => find(&|target| target.name() == name)
            .or_else(|| find(&|target| target.toolchain().triple == Some(name))),
        None => find(&|target| target.toolchain().hosts.first() == Some(&std::env::consts::ARCH))
            .or(targets.first().copied()),
    };
    chosen.ok_or_else(|| {
        let names: Vec<_> = targets.iter().map(|target| target.name()).collect();
        let (name, names) = (name.unwrap_or_default(), names.join(", "));
        Error::Fault(format!("unknown target '{name}'; the targets are {names}"))
    })
}
