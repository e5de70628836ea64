//! `#embed` and `__has_embed`: a file's bytes as a list of integer constants.

use super::condition;
use super::environment::Environment;
use super::expand::Expander;
use super::headers::{Found, HeaderName};
use super::macros::parenthesized;
use crate::source::Location;
use crate::token::{Name, Token, TokenKind};

/// The size in bytes of the largest embedded resource, each byte of which is two tokens.
const SIZE_LIMIT: usize = 15_000_000;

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
    let elements = bytes.chunks(env.layout.octets_per_byte());
    let elements = elements.take(parameters.limit.unwrap_or(u64::MAX) as usize);
    if elements.len() == 0 {
        return Some(parameters.if_empty.to_vec());
    }
    if elements.len() > SIZE_LIMIT {
        env.stop(at, format!("cannot embed more than {SIZE_LIMIT} bytes"));
        return None;
    }
    let comma = Token::new(TokenKind::Comma, Name::of_punctuator(TokenKind::Comma), at);
    let mut spellings = vec![None; 1 << env.layout.byte.bits().min(16)];
    let count = parameters.prefix.len() + 2 * elements.len() + parameters.suffix.len();
    let mut tokens = Vec::with_capacity(count);
    tokens.extend(parameters.prefix);
    for element in elements {
        let value = env.layout.decode(element) as usize;
        let mut intern = || env.cx.names.intern(&value.to_string());
        let spelling = match spellings.get_mut(value) {
            Some(known) => *known.get_or_insert_with(intern),
            None => intern(),
        };
        tokens.extend([Token::new(TokenKind::Number, spelling, at), comma]);
    }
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
