//! `#embed` and `__has_embed`: a file's bytes as a list of integer constants.

use super::condition;
use super::environment::Environment;
use super::expand::Expander;
use super::headers::{Found, HeaderName};
use super::macros::parenthesized;
use crate::limits::MAX_DIRECTIVE_TOKENS;
use crate::source::Location;
use crate::token::{Name, Token, TokenKind};

/// With more elements than this, all but the first and the last become one token.
const MOST_SPELLED: usize = 64;

#[derive(Default)]
struct Parameters<'t> {
    limit: Option<u64>,
    prefix: &'t [Token],
    suffix: &'t [Token],
    if_empty: &'t [Token],
    unknown: Option<Token>,
}

/// The tokens that an `#embed` stands for. `operands` are already macro-expanded.
pub(super) fn directive(
    at: Location,
    operands: &[Token],
    expander: &mut Expander,
) -> Option<Vec<Token>> {
    let (name, parameters) = parse(at, operands, expander)?;
    let env = &mut expander.env;
    if let Some(unknown) = parameters.unknown {
        let message = format!("unknown embed parameter '{}'", env.text(unknown));
        env.error(unknown.location, message);
        return None;
    }
    let found = env.require(name, false, operands[0].location)?;
    let bytes = read(found, at, env)?;
    let width = env.layout.octets_per_byte();
    let limit = parameters.limit.unwrap_or(u64::MAX);
    let count = limit.min(bytes.len().div_ceil(width) as u64) as usize;
    let bytes = &bytes[..bytes.len().min(count * width)];
    // The commas matter to a macro whose arguments are being read.
    let may_be_arguments = expander.is_collecting
        || parameters
            .prefix
            .iter()
            .any(|it| it.kind == TokenKind::LeftParen);
    let is_packed = count > MOST_SPELLED && width == 1 && !may_be_arguments;
    if count == 0 {
        return Some(parameters.if_empty.to_vec());
    } else if !is_packed && count > MAX_DIRECTIVE_TOKENS / 2 {
        env.reject_long_line(at);
        return None;
    }
    let number = |element: &[u8], env: &mut Environment| {
        let spelling = env.layout.decode(element).to_string();
        Token::new(TokenKind::Number, env.cx.names.intern(&spelling), at)
    };
    let values: Vec<Token> = match bytes {
        [first, middle @ .., last] if is_packed => {
            let name = env.cx.names.intern_bytes(&[b"#", middle].concat());
            let middle = Token::new(TokenKind::Embedded, name, at);
            vec![number(&[*first], env), middle, number(&[*last], env)]
        }
        _ => bytes.chunks(width).map(|it| number(it, env)).collect(),
    };
    let comma = Token::new(TokenKind::Comma, Name::of_punctuator(TokenKind::Comma), at);
    let mut tokens = parameters.prefix.to_vec();
    tokens.extend(values.into_iter().flat_map(|value| [value, comma]));
    tokens.pop();
    tokens.extend(parameters.suffix);
    tokens[0].flags |= Token::STARTS_LINE;
    Some(tokens)
}

/// The value of `__has_embed`: 0 for not found, 1 for found and 2 for empty.
pub(super) fn probe(name: Token, operand: &[Token], expander: &mut Expander) -> u64 {
    let Some((header, parameters)) = parse(name.location, operand, expander) else {
        return 0;
    };
    let env = &mut expander.env;
    let found = env.find(&header, false, name.location);
    match found.and_then(|found| read(found, name.location, env)) {
        Some(bytes) if parameters.unknown.is_none() => {
            1 + u64::from(bytes.is_empty() || parameters.limit == Some(0))
        }
        _ => 0,
    }
}

fn read(found: Found, at: Location, env: &mut Environment) -> Option<Vec<u8>> {
    let failure = |error| format!("cannot read the file: {error}");
    let bytes = env.headers.bytes(found);
    let bytes = bytes.map_err(|error| env.stop(at, failure(error))).ok()?;
    env.admit_inclusion(bytes.len(), at).then_some(bytes)
}

fn parse<'t>(
    at: Location,
    mut rest: &'t [Token],
    expander: &mut Expander,
) -> Option<(HeaderName, Parameters<'t>)> {
    let header = expander.env.header_name(&mut rest, at)?;
    let mut parameters = Parameters::default();
    let mut seen = Vec::new();
    while let Some(&word) = rest.split_off_first() {
        let env = &mut expander.env;
        let name = env.text(word);
        let bare = name.strip_prefix("__").and_then(|n| n.strip_suffix("__"));
        let name = bare.unwrap_or(&name).to_owned();
        match (name.as_str(), parenthesized(&mut rest)) {
            _ if seen.contains(&name) => {
                env.error(word.location, format!("duplicate embed parameter '{name}'"));
            }
            ("prefix", Some(clause)) => parameters.prefix = clause,
            ("suffix", Some(clause)) => parameters.suffix = clause,
            ("if_empty", Some(clause)) => parameters.if_empty = clause,
            ("limit", Some(clause)) => {
                let mut line = [clause, &[Token::end(word.location)]].concat();
                expander.expand_line(&mut line, false);
                let limit = condition::evaluate(&line, &mut expander.env)?;
                parameters.limit = u64::try_from(limit).ok();
                if limit < 0 {
                    (expander.env).error(word.location, "the embed limit is negative");
                }
            }
            _ => {
                parameters.unknown = Some(word);
                break;
            }
        }
        seen.push(name);
    }
    Some((header, parameters))
}
