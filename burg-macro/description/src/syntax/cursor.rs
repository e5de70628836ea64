//! A reader of token trees, for the parser.

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::{Lit, LitStr};

use crate::error::{Error, Result};

const MOST_BYTES: u32 = 1 << 31;

pub struct Cursor {
    tokens: Vec<TokenTree>,
    next: usize,
    /// Where to point when the tokens run out.
    end: Span,
}

impl Cursor {
    pub fn new(tokens: impl IntoIterator<Item = TokenTree>, end: Span) -> Self {
        Self {
            tokens: tokens.into_iter().collect(),
            next: 0,
            end,
        }
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.tokens.get(self.next)
    }

    pub fn take(&mut self) -> Option<TokenTree> {
        let token = self.peek().cloned()?;
        self.next += 1;
        Some(token)
    }

    pub fn is_done(&self) -> bool {
        self.peek().is_none()
    }

    /// How many tokens are left.
    pub fn left(&self) -> usize {
        self.tokens.len() - self.next
    }

    pub fn span(&self) -> Span {
        self.peek().map_or(self.end, TokenTree::span)
    }

    pub fn expected(&self, what: &str) -> Error {
        let message = match self.peek() {
            Some(TokenTree::Group(_)) | None => format!("expected {what}"),
            Some(token) => format!("expected {what}, found `{token}`"),
        };
        Error::new(self.span(), message)
    }

    pub fn finish(&self, what: &str) -> Result<()> {
        match self.peek() {
            None => Ok(()),
            Some(_) => Err(self.expected(what)),
        }
    }

    /// Whether this punctuation stands `skip` tokens ahead.
    pub fn sees_at(&self, skip: usize, punctuation: &str) -> bool {
        let mut ahead = self.tokens.iter().skip(self.next + skip);
        punctuation.char_indices().all(|(index, wanted)| {
            let is_last = index + 1 == punctuation.len();
            matches!(ahead.next(), Some(TokenTree::Punct(found))
                if found.as_char() == wanted && (is_last || found.spacing() == Spacing::Joint))
        })
    }

    pub fn sees(&self, punctuation: &str) -> bool {
        self.sees_at(0, punctuation)
    }

    pub fn eat(&mut self, punctuation: &str) -> bool {
        let seen = self.sees(punctuation);
        self.next += if seen { punctuation.len() } else { 0 };
        seen
    }

    pub fn expect(&mut self, punctuation: &str) -> Result<()> {
        match self.eat(punctuation) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{punctuation}`"))),
        }
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let seen = matches!(self.peek(), Some(TokenTree::Ident(found)) if found == word);
        if seen {
            self.next += 1;
        }
        seen
    }

    pub fn eat_ident(&mut self) -> Option<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek().cloned() else {
            return None;
        };
        self.next += 1;
        Some(ident)
    }

    pub fn ident(&mut self, what: &str) -> Result<Ident> {
        self.eat_ident().ok_or_else(|| self.expected(what))
    }

    /// Names with `|` between them.
    pub fn alternatives(&mut self, what: &str) -> Result<Vec<Ident>> {
        let mut names = vec![self.ident(what)?];
        while self.eat("|") {
            names.push(self.ident(what)?);
        }
        Ok(names)
    }

    /// A literal with a suffix, such as `1u8`, is none of ours.
    fn literal(&self) -> Option<Lit> {
        match self.peek() {
            Some(TokenTree::Literal(literal)) => {
                Some(Lit::new(literal.clone())).filter(|lit| lit.suffix().is_empty())
            }
            _ => None,
        }
    }

    pub fn eat_string(&mut self) -> Option<LitStr> {
        let Some(Lit::Str(string)) = self.literal() else {
            return None;
        };
        self.next += 1;
        Some(string)
    }

    pub fn string(&mut self, what: &str) -> Result<LitStr> {
        self.eat_string().ok_or_else(|| self.expected(what))
    }

    pub fn sees_integer(&self) -> bool {
        self.sees("-") || matches!(self.literal(), Some(Lit::Int(_)))
    }

    pub fn integer(&mut self) -> Result<i64> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let Some(Lit::Int(literal)) = self.literal() else {
            return Err(self.expected("an integer"));
        };
        self.next += 1;
        let value = sign * literal.base10_parse::<i128>()?;
        i64::try_from(value).map_err(|_| {
            Error::new(literal.span(), "this integer does not fit in an `i64`")
                .help("constants are sign-extended: write a negative number")
        })
    }

    /// A positive number of bytes.
    pub fn bytes(&mut self) -> Result<u32> {
        let span = self.span();
        match u32::try_from(self.integer()?) {
            Ok(bytes @ 1..=MOST_BYTES) => Ok(bytes),
            _ => Err(
                Error::new(span, "this is not a number of bytes").help(format_args!(
                    "write a whole number from 1 to {MOST_BYTES:#x}"
                )),
            ),
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Cursor> {
        let inside = match self.peek() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => {
                Cursor::new(group.stream(), group.span_close())
            }
            _ => return None,
        };
        self.next += 1;
        Some(inside)
    }

    pub fn group(&mut self, delimiter: Delimiter, what: &str) -> Result<Cursor> {
        self.eat_group(delimiter).ok_or_else(|| self.expected(what))
    }

    /// All that is left, as items with commas between them.
    pub fn list<T>(mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_done() {
            items.push(item(&mut self)?);
            if !self.is_done() {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// The tokens up to any of these punctuations, or to the end.
    pub fn until(&mut self, stops: &[&str]) -> Vec<TokenTree> {
        let start = self.next;
        while !self.is_done() && !stops.iter().any(|stop| self.sees(stop)) {
            self.next += 1;
        }
        self.tokens[start..self.next].to_vec()
    }

    /// A Rust expression, with its own spans.
    pub fn expression(&mut self) -> Result<TokenStream> {
        let tokens: TokenStream = self.until(&[",", "=>"]).into_iter().collect();
        if tokens.is_empty() {
            return Err(self.expected("a Rust expression"));
        }
        syn::parse2::<syn::Expr>(tokens.clone())?;
        Ok(tokens)
    }
}
