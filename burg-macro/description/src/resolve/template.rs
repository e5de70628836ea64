//! Templates, split into lines and each line into writes.

use burg_ir::Type;
use proc_macro2::{Ident, TokenStream};
use syn::LitStr;

use super::registers::RegisterFile;
use crate::error::{Error, Result};
use crate::grammar::{Operand, OperandKind};

pub struct Template {
    pub lines: Vec<Vec<Piece>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Operand(usize, View),
    /// A constant or a `let` value, with a format specification of Rust's.
    Value(Ident, String),
    /// A label that is unique to this instruction.
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Plain,
    /// A register as it is spelled for that type.
    As(Type),
    /// One register of a pair.
    Part(usize),
    /// The register from which a slot's offset counts.
    Base,
}

/// What a template may name.
pub struct Scope<'a> {
    pub registers: &'a RegisterFile,
    pub operands: &'a [Operand],
    pub lets: &'a [(Ident, TokenStream)],
    pub is_rule: bool,
}

impl Template {
    /// Each string, and each `;` within one, starts a line; `;;` is a semicolon.
    pub fn parse(strings: &[LitStr], scope: &Scope) -> Result<Self> {
        let mut lines = Vec::new();
        for string in strings {
            if string.value().contains('\0') {
                return Err(Error::new(string.span(), "a template cannot hold `\\0`"));
            }
            let text = string.value().replace(";;", "\0");
            for line in text.split([';', '\n']).map(str::trim) {
                if !line.is_empty() {
                    lines.push(scope.line(&line.replace('\0', ";"), string)?);
                }
            }
        }
        Ok(Self { lines })
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.lines.iter().flatten()
    }
}

impl Scope<'_> {
    fn line(&self, mut rest: &str, string: &LitStr) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        while let Some(brace) = rest.find(['{', '}']) {
            pieces.push(Piece::Text(rest[..brace].to_owned()));
            rest = &rest[brace..];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                pieces.push(Piece::Text(rest[..1].to_owned()));
                rest = &rest[2..];
                continue;
            }
            let Some((inside, after)) = rest.strip_prefix('{').and_then(|r| r.split_once('}'))
            else {
                return Err(
                    Error::new(string.span(), "this template has an unmatched brace")
                        .help("write `{name}` for an operand, and `{{` or `}}` for a brace"),
                );
            };
            let (name, modifier) = inside.split_once(':').unwrap_or((inside, ""));
            pieces.push(self.piece(name, modifier, string)?);
            rest = after;
        }
        pieces.push(Piece::Text(rest.to_owned()));
        pieces.retain(|piece| *piece != Piece::Text(String::new()));
        Ok(pieces)
    }

    /// A rule has no class. Whether it has the part is known once all rules are.
    fn register_view(&self, class: Option<usize>, modifier: &str) -> Option<View> {
        if let Some(ty) = Type::from_name(modifier) {
            return (ty.is_int() || ty.is_float()).then_some(View::As(ty));
        }
        let part = modifier.parse().ok()?;
        (class.is_none_or(|class| self.registers.has_part(class, part))).then_some(View::Part(part))
    }

    /// The parts of an operand in two halves count on from the one into the other.
    fn part_of_halves(&self, index: usize, modifier: &str) -> Option<Piece> {
        self.operands.get(index + 1).filter(|it| it.is_high)?;
        let word = Type::INTS
            .iter()
            .rev()
            .find_map(|&ty| self.registers.home(ty))?;
        let halves = self
            .operands
            .windows(2)
            .filter(|it| it[1].is_high)
            .flatten();
        let counts = halves.filter_map(|it| Some(self.registers.parts_of(it.source()?.class?)));
        let each = counts.min().unwrap_or(self.registers.parts_of(word));
        let part = modifier.parse::<usize>().ok()?;
        let view = if each > 1 {
            View::Part(part % each)
        } else {
            View::Plain
        };
        (part < 2 * each).then_some(Piece::Operand(index + part / each, view))
    }

    fn piece(&self, name: &str, modifier: &str, string: &LitStr) -> Result<Piece> {
        if let Some((ident, _)) = self.lets.iter().find(|(ident, _)| ident == name) {
            return Ok(Piece::Value(ident.clone(), modifier.to_owned()));
        }
        let Some(index) = self
            .operands
            .iter()
            .position(|operand| operand.name == name)
        else {
            if (name, modifier) == ("label", "") {
                return Ok(Piece::Label);
            }
            if name == "part" && self.is_rule {
                return Ok(Piece::Value(
                    Ident::new(name, string.span()),
                    modifier.to_owned(),
                ));
            }
            let lets = self.lets.iter().map(|(ident, _)| ident);
            let names = self
                .operands
                .iter()
                .map(|operand| &operand.name)
                .chain(lets);
            let names: Vec<String> = names.map(|name| format!("`{{{name}}}`")).collect();
            let message = format!("the template names `{{{name}}}`, which nothing binds");
            return Err(
                Error::new(string.span(), message).help(match names.is_empty() {
                    true => "bind it in the pattern, or with a `let`".to_owned(),
                    false => format!("it can name {}", names.join(", ")),
                }),
            );
        };
        if let Some(piece) = self.part_of_halves(index, modifier) {
            return Ok(piece);
        }
        let operand = &self.operands[index];
        let view = match (&operand.kind, modifier) {
            (_, "") => Some(View::Plain),
            (OperandKind::Const(_) | OperandKind::Number, _) => {
                return Ok(Piece::Value(operand.name.clone(), modifier.to_owned()));
            }
            (OperandKind::Slot, "base") => Some(View::Base),
            (OperandKind::Result { source, .. } | OperandKind::Tree(source), _) => {
                self.register_view(source.class, modifier)
            }
            (OperandKind::Scratch(class), _) => self.register_view(Some(*class), modifier),
            _ => None,
        };
        let view = view.ok_or_else(|| {
            Error::new(
                string.span(),
                format!("`{{{name}:{modifier}}}` has an unknown modifier"),
            )
            .help("a register takes a type, a pair the number of a part, and a slot `base`")
        })?;
        Ok(Piece::Operand(index, view))
    }
}
