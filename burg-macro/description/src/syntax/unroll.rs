//! Splits a description into items, and does away with `for`, `let` and `only`.
//!
//! A binding replaces each identifier of its name, and each `{name}` in a string.

use proc_macro2::{Delimiter, Group, Ident, Literal, TokenTree};
use syn::Lit;

use super::cursor::Cursor;
use crate::error::{Error, Errors, Result};

type Binding = (String, Vec<TokenTree>);

pub struct Unroller<'a> {
    /// The names of all the machines, and of the one being read.
    pub machines: &'a [Ident],
    pub machine: &'a Ident,
    pub errors: &'a mut Errors,
    pub bindings: Vec<Binding>,
    /// Where the items being read stand.
    pub section: Section,
    /// Each item, without its semicolon.
    pub items: Vec<(Section, Cursor)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Outer,
    /// Within `registers { }`.
    Registers,
}

impl Unroller<'_> {
    pub fn block(&mut self, mut input: Cursor) {
        while !input.is_done() {
            let result = self.item(&mut input);
            self.errors.keep(result);
        }
    }

    /// Consumes the whole item even when it is malformed.
    fn item(&mut self, input: &mut Cursor) -> Result<()> {
        if input.eat_word("for") {
            let (header, body) = self.header_and_body(input)?;
            return self.repeat(header, body);
        }
        if input.eat_word("only") {
            let (header, body) = self.header_and_body(input)?;
            return self.only(header, body);
        }
        let start = input.span();
        if input.eat_word("registers") {
            let (header, body) = self.header_and_body(input)?;
            if self.section == Section::Registers {
                return Err(Error::new(start, "this is within `registers { }` already"));
            }
            self.section = Section::Registers;
            self.block(Cursor::new(body.stream(), body.span_close()));
            self.section = Section::Outer;
            return header.finish("`{`");
        }

        let is_binding = input.eat_word("let");
        let name = is_binding.then(|| input.ident("a name"));
        let mut tokens = input.until(&[";"]);
        let end = match input.take() {
            Some(semicolon) => semicolon.span(),
            None => {
                let last = tokens.last().map_or(input.span(), TokenTree::span);
                self.errors
                    .push(Error::new(last, "expected `;` after this"));
                last
            }
        };
        // The first token is the item's keyword, or the `=` of a binding.
        let rest = tokens.split_off(tokens.len().min(1));
        let mut item = Cursor::new([tokens, self.substitute(rest)].concat(), end);
        match name {
            Some(name) => {
                item.expect("=")?;
                self.bindings.push((name?.to_string(), item.until(&[])));
            }
            None => self.items.push((self.section, item)),
        }
        Ok(())
    }

    fn header_and_body(&self, input: &mut Cursor) -> Result<(Cursor, Group)> {
        let mut header = Vec::new();
        loop {
            let span = input.span();
            match input.take() {
                Some(TokenTree::Group(body)) if body.delimiter() == Delimiter::Brace => {
                    return Ok((Cursor::new(header, body.span_open()), body));
                }
                Some(TokenTree::Punct(end)) if end.as_char() == ';' => {
                    return Err(Error::new(span, "expected declarations in `{ }`"));
                }
                Some(token) => header.push(token),
                None => return Err(Error::new(span, "expected declarations in `{ }`")),
            }
        }
    }

    fn only(&mut self, mut header: Cursor, body: Group) -> Result<()> {
        let mut header = Cursor::new(self.substitute(header.until(&[])), body.span_open());
        let names = header.alternatives("the name of a machine")?;
        header.finish("`{`")?;
        if let Some(stranger) = names.iter().find(|name| !self.machines.contains(name)) {
            let known: Vec<String> = self.machines.iter().map(Ident::to_string).collect();
            let known = known.iter().map(String::as_str);
            let name = stranger.to_string();
            return Err(Error::unknown(stranger.span(), "machine", &name, known));
        }
        if names.contains(self.machine) {
            self.block(Cursor::new(body.stream(), body.span_close()));
        }
        Ok(())
    }

    fn repeat(&mut self, mut header: Cursor, body: Group) -> Result<()> {
        const FORM: &str = "write `for (A, b) in [(X, \"x\"), (Y, \"y\")] { ... }`";
        let (names, is_tuple) = match header.eat_group(Delimiter::Parenthesis) {
            Some(names) => (names.list(|names| names.ident("a name"))?, true),
            None => (
                vec![header.ident("a name").map_err(|e| e.help(FORM))?],
                false,
            ),
        };
        if !header.eat_word("in") {
            return Err(header.expected("`in`").help(FORM));
        }
        let span = header.span();
        let mut rest = Cursor::new(self.substitute(header.until(&[])), body.span_open());
        let rows = rest.group(Delimiter::Bracket, "a list in `[ ]`");
        let rows = rows.map_err(|e| e.help(FORM))?.list(|rows| {
            let span = rows.span();
            let row = match is_tuple {
                true => (rows.group(Delimiter::Parenthesis, "a row in `( )`")?)
                    .list(|row| Ok(row.until(&[","])))?,
                false => vec![rows.until(&[","])],
            };
            if row.len() != names.len() {
                let (has, wants) = (row.len(), names.len());
                let message = format!("the `for` has {wants} names, but this row has {has}");
                return Err(Error::new(span, message).help("give each name a value"));
            }
            Ok(row)
        })?;
        rest.finish("`{`")?;
        if rows.is_empty() {
            return Err(Error::new(span, "this `for` has no rows").help(FORM));
        }

        for row in rows {
            let outer = self.bindings.len();
            let names = names.iter().map(Ident::to_string);
            self.bindings.extend(names.zip(row));
            self.block(Cursor::new(body.stream(), body.span_close()));
            self.bindings.truncate(outer);
        }
        Ok(())
    }

    fn substitute(&self, tokens: impl IntoIterator<Item = TokenTree>) -> Vec<TokenTree> {
        if self.bindings.is_empty() {
            return tokens.into_iter().collect();
        }
        let mut result = Vec::new();
        for token in tokens {
            match token {
                TokenTree::Ident(ident) => match self.lookup(&ident.to_string()) {
                    Some(value) => result.extend_from_slice(value),
                    None => result.push(ident.into()),
                },
                TokenTree::Group(group) => {
                    let inside = self.substitute(group.stream()).into_iter().collect();
                    let mut copy = Group::new(group.delimiter(), inside);
                    copy.set_span(group.span());
                    result.push(copy.into());
                }
                TokenTree::Literal(literal) => result.push(self.interpolate(literal).into()),
                TokenTree::Punct(_) => result.push(token),
            }
        }
        result
    }

    fn lookup(&self, name: &str) -> Option<&[TokenTree]> {
        let binding = self.bindings.iter().rfind(|(bound, _)| bound == name)?;
        Some(&binding.1)
    }

    /// Replaces `{name}`, and the modifier in `{operand:name}`. A `{{` is a brace.
    fn interpolate(&self, literal: Literal) -> Literal {
        let string = match Lit::new(literal.clone()) {
            Lit::Str(string) if string.suffix().is_empty() => string.value(),
            _ => return literal,
        };
        let value = |name| Some(String::from_iter(self.lookup(name)?.iter().map(spelling)));
        let field = |inside| match str::split_once(inside, ':') {
            Some((operand, modifier)) => Some(format!("{{{operand}:{}}}", value(modifier)?)),
            None => value(inside),
        };
        let (mut text, mut rest) = (String::new(), string.as_str());
        while let Some((before, after)) = rest.split_once('{') {
            let (piece, tail) = match (after.strip_prefix('{'), after.split_once('}')) {
                (Some(tail), _) => ("{{".to_owned(), tail),
                (None, Some((inside, tail))) => {
                    (field(inside).unwrap_or(format!("{{{inside}}}")), tail)
                }
                (None, None) => break,
            };
            text.extend([before, &piece]);
            rest = tail;
        }
        let mut result = Literal::string(&(text + rest));
        result.set_span(literal.span());
        result
    }
}

fn spelling(token: &TokenTree) -> String {
    if let TokenTree::Literal(literal) = token
        && let Lit::Str(string) = Lit::new(literal.clone())
    {
        return string.value();
    }
    token.to_string()
}
