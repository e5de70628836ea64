//! The directives by name, and the checks of their operands that need no open file.

use super::Standard;
use super::environment::Environment;
use super::spell::string_bytes;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::{Token, TokenKind};

const VARIADIC: Warning = Warning::pedantic("variadic-macros");
const EXTRA_TOKENS: Warning = Warning::on("extra-tokens").required();

/// `__FILE__` and every message would repeat a longer one.
const LONGEST_FILE_NAME: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Expression,
    Defined(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    If(Test),
    Elif(Test),
    Else,
    Endif,
    Define,
    Undef,
    Include,
    IncludeNext,
    Import,
    Embed,
    Line,
    Error,
    Warning,
    Pragma,
    Ident,
}

impl Directive {
    pub fn named(name: &[u8]) -> Option<Directive> {
        Some(match name {
            b"if" => Directive::If(Test::Expression),
            b"ifdef" => Directive::If(Test::Defined(true)),
            b"ifndef" => Directive::If(Test::Defined(false)),
            b"elif" => Directive::Elif(Test::Expression),
            b"elifdef" => Directive::Elif(Test::Defined(true)),
            b"elifndef" => Directive::Elif(Test::Defined(false)),
            b"else" => Directive::Else,
            b"endif" => Directive::Endif,
            b"define" => Directive::Define,
            b"undef" => Directive::Undef,
            b"include" => Directive::Include,
            b"include_next" => Directive::IncludeNext,
            b"import" => Directive::Import,
            b"embed" => Directive::Embed,
            b"line" => Directive::Line,
            b"error" => Directive::Error,
            b"warning" => Directive::Warning,
            b"pragma" => Directive::Pragma,
            b"ident" | b"sccs" => Directive::Ident,
            _ => return None,
        })
    }
}

/// Notes a directive that the edition lacks.
pub(super) fn check_standard(word: Token, env: &mut Environment) {
    let is_extension = match env.bytes(word) {
        b"include_next" | b"import" | b"ident" | b"sccs" => true,
        b"elifdef" | b"elifndef" | b"embed" | b"warning" => {
            env.options.dialect.standard < Standard::C23
        }
        _ => false,
    };
    if is_extension {
        let message = format!("'#{}' is an extension", env.text(word));
        (env.cx.diagnostics).warning(super::condition::PEDANTIC, word.location, message);
    }
}

/// Notes variable arguments that the edition lacks, in a `#define` from the macro's name on.
pub(super) fn check_variadic(line: &[Token], env: &mut Environment) {
    use TokenKind::{Ellipsis, Identifier, LeftParen, RightParen};
    if line[1].kind != LeftParen || line[1].has(Token::SPACED) {
        return;
    }
    let close = line.iter().position(|token| token.kind == RightParen);
    if let [.., before, last] = line[..close.unwrap_or(0)]
        && last.kind == Ellipsis
        && (before.kind == Identifier || env.options.dialect.standard == Standard::C89)
    {
        let message = "this form of variable arguments is an extension";
        (env.cx.diagnostics).warning(VARIADIC, last.location, message);
    }
}

/// Obeys a `#line`, or the line marker that stands for one in preprocessed text.
pub(super) fn renumber(
    operands: &[Token],
    end_of_line: Location,
    is_marker: bool,
    env: &mut Environment,
) {
    let number = operands[0];
    if !env.admit_directive(operands, number.location) {
        return;
    }
    let line = env.text(number).replace('\'', "").parse::<i32>();
    let (Ok(line), Some(old)) = (line, env.cx.sources.position(end_of_line)) else {
        let message = "expected a line number: decimal digits, up to 2147483647";
        return env.error(number.location, message);
    };
    if line == 0 && !is_marker {
        let message = "line number 0 is an extension";
        (env.cx.diagnostics).warning(super::condition::PEDANTIC, number.location, message);
    }
    let (mut file, mut is_system) = (old.file, old.is_system);
    let name = operands[1];
    if name.kind != TokenKind::End {
        if name.kind != TokenKind::String || env.bytes(name)[0] != b'"' {
            return env.error(name.location, "expected a file name in double quotes");
        }
        if env.bytes(name).len() > LONGEST_FILE_NAME {
            let message = format!("the file name is longer than {LONGEST_FILE_NAME} bytes");
            return env.error(name.location, message);
        }
        let path = string_bytes(env.bytes(name));
        file = env.cx.sources.file_id(&path);
        if is_marker {
            is_system = operands[2..].iter().any(|flag| env.bytes(*flag) == b"3");
        } else if operands[2].kind != TokenKind::End {
            let message = "extra tokens at the end of '#line'";
            (env.cx.diagnostics).warning(EXTRA_TOKENS, operands[2].location, message);
        }
    }
    (env.cx.sources).mark_line(end_of_line.plus(1), line as u32, file, is_system);
}

pub(super) fn expect_end(word: Token, next: Token, env: &mut Environment) {
    if next.kind != TokenKind::End {
        let message = format!("extra tokens at the end of '#{}'", env.text(word));
        (env.cx.diagnostics).warning(EXTRA_TOKENS, next.location, message);
    }
}
