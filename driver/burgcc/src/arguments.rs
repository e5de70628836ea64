//! Reads the command line, in GCC's conventions, into an [`Invocation`].

mod features;
mod response;

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use burg_cfront::preprocess::{Dialect, MacroOption, Purpose, Standard};
use burg_opt::Level;

use crate::dependencies::{self, Scope};
use crate::error::{Error, Result};
use crate::firmware::{self, Format};
use crate::invocation::{Goal, Input, Invocation, Language, Query, Source};
use crate::tools::joined;

/// Flags whose value is joined to them or is the next word. No entry starts with an earlier one.
const WITH_VALUE: &[&str] = &[
    "-o",
    "-I",
    "-D",
    "-U",
    "-L",
    "-l",
    "-x",
    "-B",
    "-T",
    "-u",
    "-z",
    "-MF",
    "-MT",
    "-MQ",
    "-include",
    "-imacros",
    "-isystem",
    "-iquote",
    "-idirafter",
    "-isysroot",
    "-Xlinker",
    "-Xassembler",
    "-Xpreprocessor",
    "-target",
];

/// Flags whose value follows `=` or is the next word.
const LONG_WITH_VALUE: &[&str] = &[
    "--target",
    "--new-target",
    "--from",
    "--sysroot",
    "--include",
    "--emit",
    "--rom",
    "--ram",
    "--memh-width",
    "--dump-after",
    "--disable-pass",
    "--threads",
    "--param",
    "--std",
    "-std",
    "-e",
    "-Ttext",
    "-Tdata",
    "-Tbss",
    "-Ttext-segment",
];

pub(crate) fn parse(words: Vec<OsString>) -> Result<Invocation> {
    let mut parser = Parser {
        words: response::expand(words)?.into(),
        call: Invocation::default(),
        language: None,
        trigraphs: false,
    };
    while let Some(word) = parser.words.pop_front() {
        match word.as_bytes() {
            b"--" => parser.call.program_arguments.extend(parser.words.drain(..)),
            [b'-', _, ..] => parser.flag(&word)?,
            _ => parser.file(word.into())?,
        }
    }
    parser.finish()
}

struct Parser {
    words: VecDeque<OsString>,
    call: Invocation,
    /// What the latest `-x` says.
    language: Option<Language>,
    trigraphs: bool,
}

impl Parser {
    fn finish(mut self) -> Result<Invocation> {
        let call = &mut self.call;
        let dialect = call.preprocessor.dialect;
        call.preprocessor.trigraphs =
            self.trigraphs || (!dialect.gnu && dialect.standard < Standard::C23);
        call.code.gnu89_inline |= dialect.standard == Standard::C89;
        if let Ok(seconds) = std::env::var("SOURCE_DATE_EPOCH") {
            call.preprocessor.time = Some(number("SOURCE_DATE_EPOCH", &seconds)?);
        }
        let listed = |name| std::env::var_os(name).filter(|list| !list.is_empty());
        for (variable, directories) in [
            ("CPATH", &mut call.preprocessor.user_directories),
            ("C_INCLUDE_PATH", &mut call.includes.before_standard),
            ("LIBRARY_PATH", &mut call.linking.directories),
        ] {
            directories.extend(listed(variable).iter().flat_map(std::env::split_paths));
        }
        if call.preprocessor.allows_missing_headers && !call.dependencies.is_alone {
            return Err(Error::fault("'-MG' needs '-M' or '-MM'"));
        }
        if !call.program_arguments.is_empty() && !matches!(call.goal, Goal::Run | Goal::Interpret) {
            return Err(Error::fault(
                "arguments after '--' need '--run' or '--interpret'",
            ));
        }
        if call.template.is_some() && !matches!(call.query, Some(Query::NewTarget(_))) {
            return Err(Error::fault("'--from' needs '--new-target'"));
        }
        if call.linking.image.is_some() && call.goal < Goal::Run {
            let message = "an image is made of a linked program, and this call links none";
            return Err(Error::fault(message));
        }
        if call.linking.memh_width.is_some() && call.linking.image != Some(Format::Words) {
            return Err(Error::fault("'--memh-width' needs '--emit=memh'"));
        }
        set_headers_aside(call);
        Ok(self.call)
    }

    fn file(&mut self, path: PathBuf) -> Result {
        let extension = path.extension().unwrap_or_default().as_bytes();
        let language = self.language.or(match extension {
            _ if path == Path::new(crate::output::STANDARD_STREAM) => Some(Language::C),
            b"c" | b"C" => Some(Language::C),
            b"h" | b"H" => Some(Language::Header),
            b"i" => Some(Language::PreprocessedC),
            b"s" => Some(Language::Assembly),
            b"S" | b"sx" => Some(Language::AssemblyWithMacros),
            b"bir" | b"BIR" => Some(Language::Ir),
            b"mir" => Some(Language::MachineCode),
            b"cc" | b"cpp" | b"cxx" | b"c++" | b"m" if self.language.is_none() => {
                let path = path.display();
                return Err(Error::Fault(format!(
                    "'{path}' is not C; use '-x c' if it is"
                )));
            }
            _ => None,
        });
        self.call.inputs.push(match language {
            Some(language) => Input::Source(Source { path, language }),
            None => Input::File(path),
        });
        Ok(())
    }

    fn flag(&mut self, word: &OsStr) -> Result {
        let text = word.to_string_lossy();
        if self.switch(&text) {
            return Ok(());
        }
        let after = |length: usize| OsStr::from_bytes(&word.as_bytes()[length..]).to_owned();
        let name = text.split('=').next().unwrap_or_default();
        let (flag, start) = match WITH_VALUE.iter().find(|flag| text.starts_with(**flag)) {
            _ if LONG_WITH_VALUE.contains(&name) => (name, name.len() + 1),
            Some(&flag) => (flag, flag.len()),
            None => return self.family(&text, word),
        };
        let value = match text == flag {
            true => self.words.pop_front(),
            false => Some(after(start)),
        };
        let value = value.ok_or_else(|| Error::Fault(format!("'{flag}' needs a value")))?;
        self.valued(flag, value)
    }

    fn goal(&mut self, goal: Goal) {
        self.call.goal = self.call.goal.min(goal);
    }

    fn linker_flags<T: Into<OsString>>(&mut self, flags: impl IntoIterator<Item = T>) {
        let flags = flags.into_iter().map(|flag| Input::LinkerFlag(flag.into()));
        self.call.inputs.extend(flags);
    }

    /// Has flags that were passed to the preprocessor read next, as our own.
    fn preprocessor_flags(&mut self, flags: Vec<OsString>) {
        for (index, flag) in flags.into_iter().rev().enumerate() {
            // The preprocessor's own `-MD` takes the file's name.
            if index > 0 && (flag == "-MD" || flag == "-MMD") {
                self.words.push_front("-MF".into());
            }
            self.words.push_front(flag);
        }
    }

    /// Obeys a flag that is one fixed word; false if `flag` is none.
    fn switch(&mut self, flag: &str) -> bool {
        let call = &mut self.call;
        match flag {
            "-E" => self.goal(Goal::Preprocess),
            "-S" => self.goal(Goal::Assembly),
            "-c" => self.goal(Goal::Object),
            "--run" => self.goal(Goal::Run),
            "--interpret" => self.goal(Goal::Interpret),
            "--whole-program" => call.whole_program = true,
            "--print-stack-usage" => (call.whole_program, call.linking.shows_stack) = (true, true),
            "--verify" => call.code.verify = true,
            "--explain" => call.code.explain = true,
            "--stats" => call.stats = true,
            "-v" | "--verbose" => call.verbose = true,

            "-P" => call.no_line_markers = true,
            "-dM" => call.list_macros = true,
            "-dD" => call.preprocessor.purpose = Purpose::TextWithDefinitions,
            "-nostdinc" => call.includes.no_standard = true,
            "-undef" => call.preprocessor.only_standard_macros = true,
            "-trigraphs" => self.trigraphs = true,
            "-ansi" => {
                call.preprocessor.dialect = Dialect {
                    standard: Standard::C89,
                    gnu: false,
                }
            }
            "-M" | "-MM" | "-MD" | "-MMD" => {
                let is_all = !flag.starts_with("-MM");
                let scope = if is_all {
                    Scope::AllHeaders
                } else {
                    Scope::UserHeaders
                };
                call.dependencies.scope = Some(scope);
                if !flag.ends_with('D') {
                    call.dependencies.is_alone = true;
                    self.goal(Goal::Preprocess);
                }
            }
            "-MP" => call.dependencies.phony_headers = true,
            "-MG" => call.preprocessor.allows_missing_headers = true,

            "-w" => call.warnings.silence(),
            "-W" => call.warnings.apply("extra"),
            "-Werror-implicit-function-declaration" => {
                call.warnings.apply("error=implicit-function-declaration")
            }
            "-pedantic" | "--pedantic" => call.warnings.apply("pedantic"),
            "-pedantic-errors" => call.warnings.enforce_standard(),

            _ if let Some(level) = level(flag) => {
                (call.code.level, call.code.is_fast) = (level, flag == "-Ofast")
            }
            "-g0" | "-ggdb0" => call.code.debug_info = false,
            "-g" | "-g1" | "-g2" | "-g3" | "-ggdb" | "-ggdb1" | "-ggdb2" | "-ggdb3" | "-gdwarf"
            | "-gdwarf-2" | "-gdwarf-3" | "-gdwarf-4" | "-gdwarf-5" => call.code.debug_info = true,
            "-pg" | "-p" => call.code.profile = true,

            "-static" | "--static" => call.linking.is_static = true,
            "-static-pie" => (call.linking.is_static, call.linking.is_pie) = (true, true),
            "-shared" | "--shared" => call.linking.is_shared = true,
            "-pie" | "-no-pie" => call.linking.is_pie = flag == "-pie",
            "-r" => call.linking.is_relocatable = true,
            "-pthread" => call.linking.threads = true,
            "-nostartfiles" => call.linking.no_start_files = true,
            "-nodefaultlibs" => call.linking.no_default_libraries = true,
            "-nostdlib" => {
                call.linking.no_start_files = true;
                call.linking.no_default_libraries = true;
            }
            "-rdynamic" | "-export-dynamic" => self.linker_flags(["--export-dynamic"]),
            "-s" => self.linker_flags(["-s"]),

            "-static-libgcc" => call.linking.static_libgcc = true,

            // These state the default, or choose how the same facts are passed on and encoded.
            "-pipe"
            | "-shared-libgcc"
            | "-no-canonical-prefixes"
            | "-gz"
            | "-gstrict-dwarf"
            | "-grecord-gcc-switches"
            | "-gno-record-gcc-switches"
            | "-gz=none"
            | "-gz=zlib"
            | "-gno-column-info"
            | "-gcolumn-info" => {}
            _ => match query(flag) {
                Some(query) => call.query = Some(query),
                None => return false,
            },
        }
        true
    }

    fn valued(&mut self, flag: &str, value: OsString) -> Result {
        let call = &mut self.call;
        let text = value.to_string_lossy().into_owned();
        match flag {
            "-o" => call.output = Some(value.into()),
            "-x" => self.language = language(&text)?,
            "-std" | "--std" => call.preprocessor.dialect = dialect(&text)?,
            "--target" | "-target" => call.target = Some(text),
            "--new-target" => call.query = Some(Query::NewTarget(value.into())),
            "--from" => call.template = Some(text),
            "--sysroot" | "-isysroot" => call.sysroot = Some(value.into()),
            "-B" => call.tool_directories.push(value.into()),
            "--threads" => call.code.threads = Some(number::<usize>(flag, &text)?.max(1)),
            "--emit" if text == "ir" => self.goal(Goal::Ir),
            "--emit" => {
                let unknown = Error::fault("'--emit' takes ir, bin, ihex, srec or memh");
                call.linking.image = Some(Format::named(&text).ok_or(unknown)?)
            }
            "--memh-width" => call.linking.memh_width = Some(number(flag, &text)?),
            "--rom" => call.linking.rom = Some(firmware::region(flag, &text)?),
            "--ram" => call.linking.ram = Some(firmware::region(flag, &text)?),
            "--dump-after" => {
                call.code.dump_after = Some(text);
                self.goal(Goal::Ir);
            }
            "--disable-pass" => (call.code.disabled_passes).extend(text.split(',').map(Into::into)),

            "-D" => call.preprocessor.macros.push(MacroOption::define(value)),
            "-U" => call.preprocessor.macros.push(MacroOption::undefine(value)),
            "-I" if text == "-" => {
                return Err(Error::fault("'-I-' is not supported; use '-iquote'"));
            }
            "-I" => call.preprocessor.user_directories.push(value.into()),
            "-iquote" => call.preprocessor.quote_directories.push(value.into()),
            "-isystem" => call.includes.before_standard.push(value.into()),
            "-idirafter" => call.includes.after_standard.push(value.into()),
            "-include" | "--include" => call.preprocessor.forced_includes.push(value.into()),
            "-imacros" => call.preprocessor.macro_files.push(value.into()),
            "-MF" => call.dependencies.file = Some(value.into()),
            "-MT" => call.dependencies.targets.push(value.as_bytes().to_vec()),
            "-MQ" => call
                .dependencies
                .targets
                .push(dependencies::quote(value.as_ref())),
            "-Xpreprocessor" => {
                let mut flags = vec![value];
                while self.words.pop_front_if(|word| word == flag).is_some() {
                    flags.extend(self.words.pop_front());
                }
                self.preprocessor_flags(flags);
            }

            "-Xassembler" => call.assembler_flags.push(value),
            "-L" => call.linking.directories.push(value.into()),
            "-l" => self.linker_flags([joined("-l", value)]),
            "-Xlinker" => self.linker_flags([value]),
            "--param" => {}
            _ => self.linker_flags([flag.into(), value]),
        }
        Ok(())
    }

    /// Obeys a flag that is known by how it starts.
    fn family(&mut self, text: &str, word: &OsStr) -> Result {
        let list = word.as_bytes().split(|&byte| byte == b',').skip(1);
        let list: Vec<OsString> = list.map(|item| OsStr::from_bytes(item).into()).collect();
        match word.as_bytes() {
            [_, b'W', b'l', b',', ..] => self.linker_flags(list),
            [_, b'W', b'a', b',', ..] => self.call.assembler_flags.extend(list),
            [_, b'W', b'p', b',', ..] => self.preprocessor_flags(list),
            [_, b'W', ..] => {
                self.call.warnings.apply(&text[2..]);
                self.call.ineffective.apply(&text[2..]);
            }
            [_, b'm', ..] => self.call.machine_flags.push(text.to_owned()),
            [_, b'f', flag @ ..] if features::apply(OsStr::from_bytes(flag), &mut self.call) => {}
            _ => {
                return Err(Error::Fault(format!(
                    "unrecognized command-line option '{text}'"
                )));
            }
        }
        Ok(())
    }
}

/// A rule of `make` that passes all its prerequisites names headers too, which give no object.
fn set_headers_aside(call: &mut Invocation) {
    let is_header = |source: &Source| source.language == Language::Header;
    let headers = Vec::from_iter(call.sources().filter(|source| is_header(source)).cloned());
    if call.goal < Goal::Object || headers.is_empty() {
        return;
    }
    if headers.len() < call.files().count() {
        call.headers = headers;
        (call.inputs).retain(|input| !matches!(input, Input::Source(source) if is_header(source)));
    } else if call.output.is_none() && matches!(call.goal, Goal::Object | Goal::Link) {
        call.goal = Goal::Check;
    }
}

fn level(flag: &str) -> Option<Level> {
    Some(match flag.strip_prefix("-O")? {
        "0" => Level::O0,
        "" | "1" | "g" => Level::O1,
        "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9" | "fast" => Level::O2,
        "s" | "z" => Level::Os,
        _ => return None,
    })
}

fn query(flag: &str) -> Option<Query> {
    // GCC's own questions take one dash or two.
    let name = flag.strip_prefix("--").or(flag.strip_prefix('-'))?;
    Some(match name {
        _ if flag == "--version" => Query::Version,
        _ if flag == "--list-targets" => Query::Targets,
        _ if flag == "--check-target" => Query::CheckTarget,
        _ if let Some(program) = name.strip_prefix("print-prog-name=") => {
            Query::Program(program.into())
        }
        _ if let Some(file) = name.strip_prefix("print-file-name=") => Query::File(file.into()),
        "help" => Query::Help,
        "dumpversion" | "dumpfullversion" => Query::VersionNumber,
        "dumpmachine" => Query::Machine,
        "print-multiarch" => Query::Multiarch,
        "print-multi-directory" => Query::Multilib,
        "print-emulator" => Query::Emulator,
        "print-sysroot" => Query::Sysroot,
        "print-search-dirs" => Query::SearchDirectories,

        "print-libgcc-file-name" => Query::File("libgcc.a".into()),
        "print-multi-os-directory" => Query::Constant("."),
        "print-multi-lib" => Query::Constant(".;"),
        _ => return None,
    })
}

fn number<T: std::str::FromStr>(what: &str, text: &str) -> Result<T> {
    let fault = |_| Error::Fault(format!("'{what}' needs a number, not '{text}'"));
    text.parse().map_err(fault)
}

fn language(name: &str) -> Result<Option<Language>> {
    Ok(Some(match name {
        "none" => return Ok(None),
        "c" => Language::C,
        "c-header" => Language::Header,
        "cpp-output" => Language::PreprocessedC,
        "assembler" => Language::Assembly,
        "assembler-with-cpp" => Language::AssemblyWithMacros,
        "ir" => Language::Ir,
        _ => return Err(Error::Fault(format!("language '{name}' is not supported"))),
    }))
}

fn dialect(name: &str) -> Result<Dialect> {
    let edition = ["gnu", "c", "iso9899:"]
        .iter()
        .find_map(|start| name.strip_prefix(start));
    let standard = match edition.unwrap_or_default() {
        "89" | "90" | "1990" | "199409" => Standard::C89,
        "99" | "9x" | "1999" => Standard::C99,
        "11" | "1x" | "2011" => Standard::C11,
        "17" | "18" | "2017" | "2018" => Standard::C17,
        "23" | "2x" | "2024" => Standard::C23,
        _ => {
            return Err(Error::Fault(format!(
                "unrecognized standard in '-std={name}'"
            )));
        }
    };
    let gnu = name.starts_with("gnu");
    Ok(Dialect { standard, gnu })
}
