//! What one call of the compiler asks for: the command line, once it is understood.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use burg_cfront::{WarningPolicy, preprocess};
use burg_codegen::CodeModel;
use burg_ir::{TlsModel, Visibility};
use burg_opt::Level;

use crate::dependencies;
use crate::firmware::Format;
use crate::ineffective::Ineffective;

/// The product of a call. Of several that are asked for, the first in this order wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Goal {
    Preprocess,
    Check,
    Ir,
    Assembly,
    Object,
    Interpret,
    Run,
    #[default]
    Link,
}

/// A question that is answered without compiling anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Query {
    Help,
    Version,
    VersionNumber,
    Targets,
    /// Not a question, but likewise all that the call does: write a target's crate there.
    NewTarget(PathBuf),
    CheckTarget,
    Machine,
    Multiarch,
    Multilib,
    Emulator,
    Sysroot,
    SearchDirectories,
    Program(String),
    File(String),
    /// The answer is always this.
    Constant(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    C,
    Header,
    PreprocessedC,
    Assembly,
    AssemblyWithMacros,
    Ir,
    /// A dump from `--dump-after=select` or `--dump-after=allocate`.
    MachineCode,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub language: Language,
}

/// The linker reads these in order.
#[derive(Clone, Debug)]
pub(crate) enum Input {
    Source(Source),
    /// An object, an archive, a shared library or a linker script.
    File(PathBuf),
    LinkerFlag(OsString),
}

/// The flags that shape the generated code.
#[derive(Clone, Default)]
pub(crate) struct Code {
    pub level: Level,
    /// The level was given as `-Ofast`.
    pub is_fast: bool,
    pub debug_info: bool,
    /// Replacements for the starts of the paths in debugging information.
    pub debug_prefixes: Vec<(OsString, OsString)>,
    pub unwind_tables: bool,
    pub asynchronous_unwind_tables: Option<bool>,
    pub exceptions: bool,
    pub profile: bool,
    pub model: Option<CodeModel>,
    pub no_interposition: bool,
    pub visibility: Visibility,
    pub char_is_signed: Option<bool>,
    pub gnu_keywords: Option<bool>,
    pub common: bool,
    pub wrapping: bool,
    pub trapping_math: Option<bool>,
    pub rounding_math: bool,
    pub no_strict_aliasing: bool,
    pub no_builtins: bool,
    /// Some `-fno-builtin-NAME` was given, which no `-fbuiltin` takes back.
    pub has_own_builtin: bool,
    /// No loop becomes a call of `memset`, as the source of a C library needs.
    pub keeps_loops: bool,
    pub no_inlining: bool,
    pub gnu89_inline: bool,
    pub frame_pointer: bool,
    pub no_sibling_calls: bool,
    pub no_jump_tables: bool,
    pub no_bss: bool,
    pub null_externals: bool,
    pub keeps_constants: bool,
    pub short_enums: bool,
    pub no_symbol_prefix: bool,
    /// In bytes, or 0.
    pub function_align: u32,
    pub tls_model: TlsModel,
    pub function_sections: bool,
    pub data_sections: bool,
    pub verify: bool,
    pub explain: bool,
    pub stack_usage: bool,
    pub dump_after: Option<String>,
    pub disabled_passes: Vec<String>,
    pub threads: Option<usize>,
}

/// The flags that shape the link.
#[derive(Clone, Default)]
pub(crate) struct Linking {
    pub is_static: bool,
    pub is_shared: bool,
    pub is_pie: bool,
    pub is_relocatable: bool,
    pub static_libgcc: bool,
    pub no_start_files: bool,
    pub no_default_libraries: bool,
    pub threads: bool,
    pub directories: Vec<PathBuf>,
    /// The linker's name, if not `ld`.
    pub linker: Option<String>,
    /// The origin and the length of each, in the place of the target's.
    pub rom: Option<(u64, u64)>,
    pub ram: Option<(u64, u64)>,
    /// What to make of the executable.
    pub image: Option<Format>,
    /// The bits of a line of `--emit=memh`, if not a byte's.
    pub memh_width: Option<u32>,
    pub shows_stack: bool,
}

/// Where headers are looked for, besides the directories in [`preprocess::Options`].
#[derive(Clone, Default)]
pub(crate) struct Includes {
    pub before_standard: Vec<PathBuf>,
    pub after_standard: Vec<PathBuf>,
    pub no_standard: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Invocation {
    pub goal: Goal,
    pub query: Option<Query>,
    /// The port that a new target starts from.
    pub template: Option<String>,
    pub inputs: Vec<Input>,
    /// The headers that were named beside the files of an object or a program. They are only checked.
    pub headers: Vec<Source>,
    pub output: Option<PathBuf>,
    pub target: Option<String>,
    /// Each `-m` flag, whole.
    pub machine_flags: Vec<String>,
    pub sysroot: Option<PathBuf>,
    pub tool_directories: Vec<PathBuf>,
    pub preprocessor: preprocess::Options,
    pub includes: Includes,
    pub dependencies: dependencies::Request,
    pub no_line_markers: bool,
    pub list_macros: bool,
    pub warnings: WarningPolicy,
    pub ineffective: Ineffective,
    pub colour: Option<bool>,
    pub code: Code,
    pub whole_program: bool,
    pub assembler_flags: Vec<OsString>,
    pub linking: Linking,
    pub verbose: bool,
    pub stats: bool,
    pub program_arguments: Vec<OsString>,
}

impl Invocation {
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.inputs.iter().filter_map(|input| match input {
            Input::Source(source) => Some(source),
            _ => None,
        })
    }

    /// Every input file, source or not.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(|input| match input {
            Input::Source(Source { path, .. }) | Input::File(path) => Some(path.as_path()),
            Input::LinkerFlag(_) => None,
        })
    }
}

impl Source {
    pub fn is_standard_input(&self) -> bool {
        self.path == Path::new(crate::output::STANDARD_STREAM)
    }

    pub fn is_assembly(&self) -> bool {
        matches!(
            self.language,
            Language::Assembly | Language::AssemblyWithMacros
        )
    }

    /// The name of a file made from this one, in the working directory.
    pub fn derived(&self, extension: &str) -> PathBuf {
        Path::new(self.path.file_name().unwrap_or_default()).with_extension(extension)
    }
}

impl Code {
    /// Whether the program may observe float exceptions.
    pub fn math_traps(&self) -> bool {
        self.trapping_math.unwrap_or(!self.is_fast)
    }

    /// Whether the library's names have their standard meanings.
    pub fn knows_library(&self) -> bool {
        !self.no_builtins && !self.has_own_builtin
    }

    /// The point in the back end that `--dump-after` names, if it names one.
    pub fn machine_stage(&self) -> Option<burg_codegen::Stage> {
        burg_codegen::Stage::from_name(self.dump_after.as_ref()?)
    }
}
