//! `#pragma` and `_Pragma`. The preprocessor obeys those about files, macros and diagnostics, and
//! hands those about declarations to the parser.

use super::Purpose;
use super::environment::Environment;
use super::expand::Expander;
use super::lexer::Lexer;
use super::spell::{destringize, string_value};
use crate::diagnostic::{Level, Warning, WarningPragma};
use crate::source::{Location, Text};
use crate::token::{Name, Token, TokenKind};

const UNKNOWN: Warning = Warning::all("unknown-pragmas");
const MALFORMED: Warning = Warning::on("pragmas");
const MESSAGE: Warning = Warning::on("pragma-messages");

/// Obeys `_Pragma(operand)`.
pub(super) fn operator(name: Token, operand: &[Token], expander: &mut Expander) {
    let env = &mut expander.env;
    let literal = match operand {
        [literal] if literal.kind == TokenKind::String => destringize(env.bytes(*literal)),
        _ => return env.error(name.location, "'_Pragma' needs one string literal"),
    };
    let mut line = Vec::new();
    let mut lexer = Lexer::new(Text::new(literal, false), Location::NONE, env.syntax);
    if !lexer.rest_of_line(env.cx, &mut line) {
        return env.reject_long_line(name.location);
    }
    for token in &mut line {
        token.location = name.location;
    }
    directive(name.location, &mut line, expander);
}

/// Obeys a pragma; `line` is what follows the word, with its `End`.
pub(super) fn directive(at: Location, line: &mut Vec<Token>, expander: &mut Expander) {
    let word = |index: usize| line.get(index).map_or("".into(), |t| expander.env.text(*t));
    let (first, second) = (word(0).into_owned(), word(1).into_owned());
    if matches!(first.as_str(), "pack" | "message") {
        let mut operands = line.split_off(1);
        expander.expand_line(&mut operands, false);
        line.append(&mut operands);
    }
    let env = &mut expander.env;
    let line = &line[..line.len() - 1];
    if !env.admit_directive(line, at) {
        return;
    }
    match (first.as_str(), second.as_str()) {
        ("once", _) => return env.headers.mark_once(env.current_file()),
        ("push_macro" | "pop_macro", _) => {
            let Some(name) = strings(at, line, env) else {
                return;
            };
            let name = env.cx.names.intern(&name);
            return match first.as_str() {
                "push_macro" => env.macros.push(name),
                _ => env.macros.pop(name),
            };
        }
        ("GCC", "poison") => return line[2..].iter().for_each(|word| poison(*word, env)),
        ("GCC", "system_header") => return mark_system_header(at, env),
        ("GCC", "error") => {
            let message = strings(at, line, env).unwrap_or_default();
            return env.error(at, message);
        }
        ("GCC", "warning") => {
            let message = strings(at, line, env).unwrap_or_default();
            return env.cx.diagnostics.warning(MESSAGE, at, message);
        }
        ("GCC", "diagnostic") => diagnostic(at, line, env),
        _ if env.options.purpose != Purpose::Parsing => {}
        ("message", _) => {
            let message = strings(at, line, env).unwrap_or_default();
            let message = format!("#pragma message: {message}");
            env.cx.diagnostics.remark(at, message);
        }
        ("pack" | "weak" | "redefine_extname", _)
        | ("GCC", "visibility" | "optimize" | "target")
        | ("GCC", "push_options" | "pop_options" | "reset_options")
        | ("STDC", "FENV_ACCESS") => {
            env.emit(Token::new(TokenKind::Pragma, Name::EMPTY, at));
            line.iter().for_each(|token| env.emit(*token));
            env.emit(Token::new(TokenKind::PragmaEnd, Name::EMPTY, at));
        }
        ("scalar_storage_order", "big" | "little") => {
            env.error(at, "'#pragma scalar_storage_order' is not supported");
        }
        ("STDC", "FENV_ROUND") if line.get(2).is_none_or(|it| env.text(*it) != "FE_DYNAMIC") => {
            let message = "'#pragma STDC FENV_ROUND' is supported only with 'FE_DYNAMIC'";
            env.error(at, message);
        }
        ("GCC", "unroll" | "ivdep" | "novector" | "dependency") => {}
        ("" | "STDC" | "region" | "endregion", _) => {}
        _ => {
            let message = match first.as_str() {
                "GCC" => format!("unknown pragma 'GCC {second}' is ignored"),
                _ => format!("unknown pragma '{first}' is ignored"),
            };
            env.cx.diagnostics.warning(UNKNOWN, at, message);
        }
    }
    env.pass_on(at, "pragma", line);
}

/// The joined values of the line's string literals, with a warning if it has none.
fn strings(at: Location, line: &[Token], env: &mut Environment) -> Option<String> {
    let literals = line.iter().filter(|token| token.kind == TokenKind::String);
    let values = literals.map(|literal| string_value(env.bytes(*literal)));
    let joined = values.reduce(|joined, value| joined + &value);
    if joined.is_none() {
        let message = "this pragma needs a string literal, and is ignored";
        env.cx.diagnostics.warning(MALFORMED, at, message);
    }
    joined
}

fn poison(word: Token, env: &mut Environment) {
    match word.kind {
        TokenKind::Identifier => env.macros.poison(word.name),
        _ => env.error(word.location, "only identifiers can be poisoned"),
    }
}

fn mark_system_header(at: Location, env: &mut Environment) {
    let sources = &mut env.cx.sources;
    if let ([_, .., current], Some(position)) = (&mut env.open_files[..], sources.position(at)) {
        current.is_system = true;
        let line_start = sources.outside_macros(at).minus(position.column - 1);
        sources.mark_line(line_start, position.line, position.file, true);
    }
}

fn diagnostic(at: Location, line: &[Token], env: &mut Environment) {
    let level = match line.get(2).map_or(&b""[..], |word| env.bytes(*word)) {
        b"push" => return env.cx.diagnostics.pragma(at, WarningPragma::Push),
        b"pop" => return env.cx.diagnostics.pragma(at, WarningPragma::Pop),
        b"ignored" => Level::Ignored,
        b"warning" => Level::Warning,
        b"error" => Level::Error,
        _ => {
            let message = "expected 'push', 'pop', 'ignored', 'warning' or 'error'";
            return env.cx.diagnostics.warning(MALFORMED, at, message);
        }
    };
    if let Some(flag) = strings(at, line, env) {
        let name = flag.strip_prefix("-W").unwrap_or(&flag).to_owned();
        (env.cx.diagnostics).pragma(at, WarningPragma::Set(name, level));
    }
}
