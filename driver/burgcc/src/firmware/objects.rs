//! Objects and libraries where there is no linker. An object holds a module's IR or a file's
//! assembly, after a line that names the target and the flags that the code must be made with.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use burg_ir::Module;
use burg_opt::Level;
use object::read::archive::ArchiveFile;

use super::piece::{Piece, rename};
use crate::error::{Error, Result};
use crate::invocation::{Code, Input, Invocation, Language, Source};
use crate::session::Session;
use crate::whole_program::Inputs;
use crate::{front, runtime};

const MAGIC: &str = "!<burgcc>";
const LEVELS: [(&str, Level); 3] = [("-O1", Level::O1), ("-O2", Level::O2), ("-Os", Level::Os)];

/// The flags that hold for a whole program if they do for one of its objects.
fn flags(code: &mut Code) -> [(&'static str, &mut bool); 8] {
    [
        ("-fno-strict-aliasing", &mut code.no_strict_aliasing),
        ("-fno-delete-null-pointer-checks", &mut code.null_externals),
        ("-fno-inline", &mut code.no_inlining),
        ("-fno-builtin", &mut code.no_builtins),
        ("-fno-jump-tables", &mut code.no_jump_tables),
        ("-fno-optimize-sibling-calls", &mut code.no_sibling_calls),
        ("-fno-omit-frame-pointer", &mut code.frame_pointer),
        ("-fno-zero-initialized-in-bss", &mut code.no_bss),
    ]
}

/// The text of a source, if that is assembly.
fn assembly(session: &Session, source: &Source) -> Result<Option<String>> {
    let text = match source.language {
        Language::Assembly => front::read(source)?,
        Language::AssemblyWithMacros => front::text(session, source)?,
        _ => return Ok(None),
    };
    // Only GNU's assembler knows the preprocessor's marks of lines.
    let is_mark = |line: &&str| {
        line.strip_prefix("# ")
            .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()))
    };
    let text = String::from_utf8_lossy(&text);
    let lines = text.lines().filter(|line| !is_mark(line));
    Ok(Some(lines.flat_map(|line| [line, "\n"]).collect()))
}

/// What `-c` makes of a source.
pub(crate) fn object(
    session: &Session,
    source: &Source,
    module: impl FnOnce() -> Result<Module>,
) -> Result<String> {
    let (kind, text) = match assembly(session, source)? {
        Some(text) => ("assembly", text),
        None => ("ir", module()?.to_string()),
    };
    let mut code = session.call.code.clone();
    let mut words = vec![MAGIC, session.target.name(), kind];
    words.extend(LEVELS.iter().find(|it| it.1 == code.level).map(|it| it.0));
    words.extend(flags(&mut code).iter().filter(|it| *it.1).map(|it| it.0));
    Ok(format!("{}\n{text}", words.join(" ")))
}

/// Adds all inputs but the `modules` of C and IR, and returns them with the call that they ask for.
pub(crate) fn gather(session: &Session, modules: Vec<Module>) -> Result<(Inputs, Invocation)> {
    let mut gathered = Gathered {
        session,
        inputs: Inputs {
            modules,
            ..Inputs::default()
        },
        call: session.call.clone(),
        private_labels: BTreeMap::new(),
    };
    for input in &session.call.inputs {
        match input {
            Input::Source(source) => {
                let text = assembly(session, source)?;
                text.inspect(|text| gathered.add_assembly(text, false));
            }
            Input::File(path) if session.has_binutils() => gathered.inputs.is_open |= path.exists(),
            Input::File(path) => gathered.add_file(path)?,
            Input::LinkerFlag(flag)
                if let Some(name) = flag.to_string_lossy().strip_prefix("-l") =>
            {
                match library(session, name) {
                    _ if runtime::stands_for(name) => {}
                    Some(_) if session.has_binutils() => gathered.inputs.is_open = true,
                    Some(path) => gathered.add_file(&path)?,
                    None if session.has_binutils() => {}
                    None => return Err(Error::Fault(format!("cannot find '-l{name}'"))),
                }
            }
            Input::LinkerFlag(_) => {}
        }
    }
    Ok((gathered.inputs, gathered.call))
}

fn library(session: &Session, name: &str) -> Option<PathBuf> {
    let name = (name.strip_prefix(':')).map_or(format!("lib{name}.a"), String::from);
    let mut paths = session
        .call
        .linking
        .directories
        .iter()
        .map(|folder| folder.join(&name));
    paths.find(|path| path.is_file())
}

struct Gathered<'a> {
    session: &'a Session,
    inputs: Inputs,
    call: Invocation,
    /// How many files of assembly define each.
    private_labels: BTreeMap<String, u32>,
}

impl Gathered<'_> {
    fn add_assembly(&mut self, text: &str, is_member: bool) {
        let assembly = self.session.target.assembly();
        let mut text = text.to_owned();
        // A label that C cannot name is a file's own, if an earlier file has it too.
        let labels = BTreeSet::from_iter(Piece::plain(&text).labels().map(String::from));
        for label in labels
            .into_iter()
            .filter(|it| !it.starts_with(assembly.symbol_prefix))
        {
            let count = self.private_labels.entry(label.clone()).or_default();
            if *count > 0 {
                text = rename(&text, &label, &format!("{label}__{count}"));
            }
            *count += 1;
        }
        let pieces = Piece::written(&text, &assembly);
        match is_member {
            true => self.inputs.assembly_members.push(pieces),
            false => self.inputs.assembly.extend(pieces),
        }
    }

    fn add_file(&mut self, path: &Path) -> Result {
        let file = fs::read(path).map_err(|error| Error::io("read", path, error))?;
        let Ok(archive) = ArchiveFile::parse(&*file) else {
            return self.add_object(&path.display().to_string(), &file, false);
        };
        if archive.is_thin() {
            return Err(Error::Fault(format!(
                "'{}' is a thin archive, which needs a linker; make it without ar's 'T'",
                path.display()
            )));
        }
        let damaged = |error| Error::Fault(format!("'{}' is damaged: {error}", path.display()));
        for member in archive.members() {
            let member = member.map_err(damaged)?;
            let name = format!(
                "{}({})",
                path.display(),
                String::from_utf8_lossy(member.name())
            );
            self.add_object(&name, member.data(&*file).map_err(damaged)?, true)?;
        }
        Ok(())
    }

    fn add_object(&mut self, name: &str, file: &[u8], is_member: bool) -> Result {
        let (text, own) = (String::from_utf8_lossy(file), self.session.target.name());
        let (first, text) = text.split_once('\n').unwrap_or_default();
        let words = Vec::from_iter(first.split(' '));
        let fault = |what: &str| Error::Fault(format!("'{name}' {what}"));
        match words[..] {
            [MAGIC, target, ..] if target != own => {
                return Err(fault(&format!("is for the target {target}, not {own}")));
            }
            [MAGIC, _, "assembly", ..] => self.add_assembly(text, is_member),
            [MAGIC, _, "ir", ..] => {
                let mut module =
                    Module::parse(text).map_err(|error| fault(&format!("is damaged: {error}")))?;
                module.layout.char_signed = self.session.layout.char_signed;
                match is_member {
                    true => self.inputs.members.push(module),
                    false => self.inputs.modules.push(module),
                }
            }
            _ => {
                return Err(fault(
                    "is neither an object that '-c' has made for this target, nor an archive of them",
                ));
            }
        }
        let code = &mut self.call.code;
        if code.level == Level::O0 {
            code.level =
                (LEVELS.iter().find(|it| words.contains(&it.0))).map_or(Level::O0, |it| it.1);
        }
        for (word, flag) in flags(code) {
            *flag |= words.contains(&word);
        }
        Ok(())
    }
}
