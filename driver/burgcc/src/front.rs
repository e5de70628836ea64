//! Takes one source file through the front end: to preprocessed text, or to a module. Diagnostics
//! are shown, and the rule for `make` is written, on the way.

use std::ffi::OsStr;
use std::fs::File;
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use burg_cfront::preprocess::{self, Context, Preprocessed, Purpose};
use burg_ir::{Module, path};
use burg_opt::Level;

use crate::error::{Error, Result, tell};
use crate::invocation::{Goal, Language, Source};
use crate::output::Output;
use crate::session::Session;
use crate::workers::stage;

/// A translation unit, preprocessed.
pub(crate) struct Unit<'a> {
    session: &'a Session,
    name: PathBuf,
    cx: Context,
    preprocessed: Preprocessed,
}

pub(crate) fn read(source: &Source) -> Result<Vec<u8>> {
    let file = match source.is_standard_input() {
        true => std::io::stdin()
            .as_fd()
            .try_clone_to_owned()
            .map(File::from),
        false => File::open(&source.path),
    };
    file.and_then(burg_cfront::read_source)
        .map_err(|error| Error::io("read", &source.path, error))
}

/// The module of a C or IR file.
pub(crate) fn module(session: &Session, source: &Source) -> Result<Module> {
    if source.language == Language::Ir {
        return parse_ir(session, source);
    }
    let mut unit = Unit::open(session, source, Purpose::Parsing)?;
    let module = unit.translate()?;
    unit.write_rule_file(source)?;
    Ok(module)
}

/// Reports the faults of a C file, and makes nothing of it.
pub(crate) fn check(session: &Session, source: &Source) -> Result {
    let mut unit = Unit::open(session, source, Purpose::Parsing)?;
    unit.translate().map(drop)
}

/// What `-E` or `-M` prints for a file, or the assembly that one with macros comes to.
pub(crate) fn text(session: &Session, source: &Source) -> Result<Vec<u8>> {
    let call = &session.call;
    let purpose = match call.preprocessor.purpose {
        Purpose::TextWithDefinitions if call.goal == Goal::Preprocess => call.preprocessor.purpose,
        _ => Purpose::Text,
    };
    let mut unit = Unit::open(session, source, purpose)?;
    let text = match call.dependencies.is_alone {
        _ if !unit.preprocessed.is_complete => Vec::new(),
        true if call.dependencies.file.is_some() => Vec::new(),
        true => unit.rule(source),
        false if call.list_macros => unit.preprocessed.definitions(&unit.cx),
        false => unit.preprocessed.text(&mut unit.cx, !call.no_line_markers),
    };
    unit.report()?;
    unit.write_rule_file(source)?;
    Ok(text)
}

fn parse_ir(session: &Session, source: &Source) -> Result<Module> {
    let path = source.path.display();
    let mut module = Module::parse(read(source)?).map_err(|error| {
        let (line, column, message) = (error.line, error.column, &error.message);
        tell(format_args!("{path}:{line}:{column}: error: {message}\n"));
        Error::Reported
    })?;
    // Only the front end cares whether `char` is signed.
    module.layout.char_signed = session.layout.char_signed;
    let name = session.target.name();
    let stays_ir = matches!(session.call.goal, Goal::Check | Goal::Ir | Goal::Interpret);
    match &module.target {
        _ if stays_ir && session.call.target.is_none() => Ok(module),
        Some(other) if other != name => Err(Error::Fault(format!(
            "'{path}' is for the target {other}, not {name}; use '--target={other}'"
        ))),
        _ if module.layout != session.layout => {
            let heading = Module::new(session.layout.clone()).to_string();
            let wanted = heading
                .lines()
                .find(|line| line.starts_with("layout"))
                .unwrap_or_default();
            Err(Error::Fault(format!(
                "the data layout of '{path}' is not that of the target {name}, which is '{wanted}'"
            )))
        }
        _ => Ok(module),
    }
}

impl<'a> Unit<'a> {
    fn open(session: &'a Session, source: &Source, purpose: Purpose) -> Result<Self> {
        let mut options = session.preprocessor();
        options.purpose = purpose;
        options.is_assembly = source.language == Language::AssemblyWithMacros;
        options.is_preprocessed |= source.language == Language::PreprocessedC;
        let name = match source.is_standard_input() {
            true => Path::new("<stdin>"),
            false => &source.path,
        };
        Unit::new(session, name, read(source)?, &options)
    }

    pub fn new(
        session: &'a Session,
        name: &Path,
        bytes: Vec<u8>,
        options: &preprocess::Options,
    ) -> Result<Self> {
        let mut cx = Context::default();
        let preprocessed = stage(
            &format!("the preprocessor, on '{}'", name.display()),
            || {
                Ok(preprocess::tokens(
                    &mut cx,
                    name,
                    bytes,
                    options,
                    &session.layout,
                ))
            },
        )?;
        Ok(Unit {
            session,
            name: name.to_owned(),
            cx,
            preprocessed,
        })
    }

    pub fn translate(&mut self) -> Result<Module> {
        let session = self.session;
        let module = stage(
            &format!("the front end, on '{}'", self.name.display()),
            || {
                let options = language_options(session);
                Ok(burg_cfront::translate(
                    &mut self.cx,
                    &mut self.preprocessed,
                    &options,
                    &session.layout,
                ))
            },
        )?;
        self.report()?;
        let mut module = module.ok_or(Error::Reported)?;
        module.target = Some(session.target.name().to_owned());
        self.name_sources(&mut module);
        if session.call.code.verify {
            let name = self.name.display();
            let invalid =
                |error| Error::Internal(format!("in the front end, on '{name}': {error}"));
            module.verify().map_err(invalid)?;
        }
        Ok(module)
    }

    /// Tells debuggers where the sources are.
    fn name_sources(&self, module: &mut Module) {
        let Some(info) = &mut module.debug else {
            return;
        };
        let text = |name: &OsStr| path::text(name.as_encoded_bytes());
        info.name = text(self.name.as_ref());
        info.directory = text(working_directory().as_ref());
        let prefixes = self.session.call.code.debug_prefixes.iter().rev();
        let prefixes = prefixes.map(|(old, new)| (text(old), text(new)));
        for path in module
            .files
            .iter_mut()
            .chain([&mut info.name, &mut info.directory])
        {
            if let Some((old, new)) = prefixes.clone().find(|(old, _)| path.starts_with(old)) {
                path.replace_range(..old.len(), &new);
            }
        }
    }

    /// Shows the diagnostics, and fails if any is an error.
    fn report(&self) -> Result {
        let (policy, colour) = (&self.session.call.warnings, self.session.colour());
        let report = self.cx.report(policy, colour);
        tell(&report.text);
        if report.errors == 0 {
            return Ok(());
        }
        match &self.session.glibc {
            Some(glibc) if !self.preprocessed.is_complete && glibc.file("crt1.o").is_none() => {
                Err(self.session.tools.missing("the target's C library"))
            }
            _ => Err(Error::Reported),
        }
    }

    /// The file that the rule is for, unless flags name another.
    fn product(&self, source: &Source) -> PathBuf {
        let call = &self.session.call;
        let named = call
            .output
            .clone()
            .filter(|_| call.goal != Goal::Preprocess);
        named.unwrap_or_else(|| source.derived("o"))
    }

    fn rule(&self, source: &Source) -> Vec<u8> {
        let path = Some(source.path.as_path()).filter(|_| !source.is_standard_input());
        let request = &self.session.call.dependencies;
        request.rule(&self.product(source), path, &self.preprocessed.dependencies)
    }

    fn write_rule_file(&self, source: &Source) -> Result {
        let call = &self.session.call;
        let request = &call.dependencies;
        let beside = |path: &Path| path.with_extension("d");
        let path = match (&request.file, &call.output) {
            _ if request.scope.is_none() => return Ok(()),
            (Some(file), _) => file.clone(),
            (None, _) if request.is_alone => return Ok(()),
            (None, Some(output)) if !output.starts_with("/dev") => beside(output),
            (None, _) => source.derived("d"),
        };
        Output::create(&path)?.write(&self.rule(source))
    }
}

/// As the shell spells it, since that is how a `-fdebug-prefix-map` will.
fn working_directory() -> PathBuf {
    let real = std::env::current_dir().unwrap_or_default();
    let spelled = std::env::var_os("PWD").map(PathBuf::from);
    let is_same =
        |path: &PathBuf| path.is_absolute() && path.canonicalize().is_ok_and(|it| it == real);
    spelled.filter(is_same).unwrap_or(real)
}

fn language_options(session: &Session) -> burg_cfront::Options {
    let mut options = burg_cfront::Options::default();
    let code = &session.call.code;
    options.dialect = session.call.preprocessor.dialect;
    options.gnu_keywords = code.gnu_keywords;
    options.wrapv = code.wrapping;
    options.trapping_math = code.math_traps();
    options.rounding_math = code.rounding_math;
    options.nans = session.target.nans();
    options.exceptions = code.exceptions;
    options.atomic_bits = session.target.machine().abilities().atomic_bits;
    options.strict_aliasing = !code.no_strict_aliasing;
    options.code_memory = session.target.machine().abilities().code_memory;
    options.short_enums = code.short_enums;
    options.common = code.common;
    options.gnu89_inline = code.gnu89_inline;
    options.builtins = code.knows_library();
    options.null_externals = code.null_externals;
    options.keep_constants = code.keeps_constants && code.level == Level::O0;
    options.visibility = code.visibility;
    options.debug_info = session.is_debugged();
    options.debug_locals = session.shows_locals();
    options.memory_constraints = session.target.assembly().memory_constraints;
    options
}
