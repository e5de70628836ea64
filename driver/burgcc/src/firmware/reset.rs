//! What must happen to RAM before C runs: some ranges are filled from ROM, and some with zeros.
//!
//! A target may give lines of assembly for both. Otherwise the start-up code is made to call
//! `__burg_reset` in place of `__burg_start`, and that routine is written in C for the program.

use std::fmt::Write;
use std::path::Path;

use burg_codegen::System;
use burg_ir::Module;
use burg_opt::Level;

use super::piece::{rename, words};
use crate::compile;
use crate::error::Result;
use crate::front::Unit;
use crate::invocation::Invocation;
use crate::session::Session;

pub(crate) const START: &str = "__burg_start";
pub(crate) const RESET: &str = "__burg_reset";

/// A range that is not empty, by the names of its symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fill {
    pub start: String,
    pub end: String,
    /// Where its contents lie, unless it gets zeros.
    pub from: Option<String>,
    /// All three are aligned as pointers are.
    pub by_words: bool,
}

impl Fill {
    /// That of the section whose symbols have this stem, as `__data` is that of `__data_start`.
    pub fn new(stem: &str, is_copied: bool, by_words: bool) -> Self {
        Self {
            start: format!("{stem}_start"),
            end: format!("{stem}_end"),
            from: is_copied.then(|| format!("{stem}_load_start")),
            by_words,
        }
    }

    /// The target's lines for it.
    fn lines(&self, session: &Session) -> Option<String> {
        let (memory, prefix) = (
            session.tools.toolchain.memory?,
            session.target.assembly().symbol_prefix,
        );
        let mut lines = if self.from.is_some() {
            memory.copy?
        } else {
            memory.zero?
        }
        .to_owned();
        let from = self.from.as_deref().unwrap_or_default();
        for (field, name) in [
            ("{start}", &*self.start),
            ("{end}", &self.end),
            ("{from}", from),
        ] {
            lines = lines.replace(field, &format!("{prefix}{name}"));
        }
        Some(lines)
    }
}

/// The start-up code, unless the command line does without.
pub(crate) fn plain_startup(session: &Session) -> &'static str {
    match session.tools.toolchain.system {
        System::Bare { startup, .. } if !session.call.linking.no_start_files => startup,
        _ => "",
    }
}

/// Has start-up code do the fills. Returns whether it then needs the [`routine`].
pub(super) fn adapt(session: &Session, startup: &mut String, fills: &[Fill]) -> bool {
    let assembly = session.target.assembly();
    let [start, reset] = [START, RESET].map(|name| format!("{}{name}", assembly.symbol_prefix));
    let calls_start = |line: &str| words(line, &assembly).any(|word| word == start);
    let lines: Option<Vec<String>> = fills.iter().map(|fill| fill.lines(session)).collect();
    let Some(lines) = lines else {
        *startup = rename(startup, &start, &reset);
        return !startup.is_empty();
    };
    let before = startup
        .split_inclusive('\n')
        .take_while(|line| !calls_start(line));
    let position: usize = before.map(str::len).sum();
    if position < startup.len() {
        let lines = lines.iter().flat_map(|lines| [lines.trim_end(), "\n"]);
        startup.insert_str(position, &String::from_iter(lines));
    }
    false
}

/// A `__burg_reset` with every kind of fill, if a program may get one. Which fills it has is known
/// only after its stack has been reported.
pub(crate) fn fullest_routine(session: &Session) -> Result<Option<(Session, Module)>> {
    let kinds = [[false, false], [false, true], [true, false], [true, true]];
    let fills = kinds.map(|[is_copied, by_words]| {
        Fill::new(&format!("__{is_copied}_{by_words}"), is_copied, by_words)
    });
    let has_lines = fills.iter().all(|fill| fill.lines(session).is_some());
    let is_possible = !has_lines || session.call.linking.no_start_files;
    is_possible.then(|| routine(session, &fills)).transpose()
}

/// `__burg_reset`, optimized.
pub(super) fn routine(user: &Session, fills: &[Fill]) -> Result<(Session, Module)> {
    let mut text =
        format!("typedef __UINTPTR_TYPE__ word;\nvoid {START}(void);\nvoid {RESET}(void) {{\n");
    for Fill {
        start,
        end,
        from,
        by_words,
    } in fills
    {
        let unit = if *by_words { "word" } else { "char" };
        let (source, value) = match from {
            Some(from) => (
                format!("extern {unit} {from}[]; {unit} *from = {from};"),
                "*from++",
            ),
            None => (String::new(), "0"),
        };
        _ = writeln!(
            text,
            "{{ extern {unit} {start}[], {end}[]; {unit} *to = {start}; {source}
               do *to++ = {value}; while ((word)to != (word){end}); }}"
        );
    }
    _ = writeln!(text, "{START}(); }}");

    let mut call = Invocation {
        tool_directories: user.call.tool_directories.clone(),
        ..Invocation::default()
    };
    (call.code.level, call.code.no_builtins, call.code.threads) = (Level::Os, true, Some(1));
    let session = Session::for_target(call, user.target);
    let (name, options) = (Path::new("<reset>"), session.preprocessor());
    let mut module = Unit::new(&session, name, text.into(), &options)?.translate()?;
    compile::optimize(&session, &mut module)?;
    Ok((session, module))
}
