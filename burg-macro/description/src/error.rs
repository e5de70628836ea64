//! Faults in a description. Each points at a token, says what is wrong and suggests the mend.

use std::fmt;

use proc_macro2::{Span, TokenStream};

/// One fault.
#[derive(Clone, Debug)]
pub struct Error {
    span: Span,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { span, message }
    }

    pub(crate) fn help(mut self, help: impl fmt::Display) -> Self {
        self.message += &format!("\nhelp: {help}");
        self
    }

    /// "unknown `kind`", with the nearest of the known names or else all of them.
    pub(crate) fn unknown<'a>(
        span: Span,
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let error = Self::new(span, format!("unknown {kind} `{name}`"));
        let known: Vec<&str> = known.into_iter().collect();
        let distances = known.iter().map(|other| (distance(name, other), other));
        match distances.min_by_key(|&(distance, _)| distance) {
            Some((distance, nearest))
                if distance <= name.len() / 3 + usize::from(name.len() == 2) =>
            {
                error.help(format_args!("did you mean `{nearest}`?"))
            }
            Some(_) if known.len() <= 16 => {
                error.help(format_args!("expected one of: {}", known.join(", ")))
            }
            Some(_) => error.help("docs/descriptions.md tells what may stand here"),
            None => error,
        }
    }

    pub(crate) fn to_compile_error(&self) -> TokenStream {
        syn::Error::new(self.span, &self.message).to_compile_error()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl From<syn::Error> for Error {
    fn from(error: syn::Error) -> Self {
        Self::new(error.span(), error.to_string())
    }
}

/// The edits, a swap of neighbours being one, that turn one name into the other in any case.
fn distance(a: &str, b: &str) -> usize {
    let [a, b] = [a, b].map(|name| name.to_ascii_lowercase().into_bytes());
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            table[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let replace = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
                let mut least = replace.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
                if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                    least = least.min(table[i - 2][j - 2] + 1);
                }
                least
            };
        }
    }
    table[a.len()][b.len()]
}

/// The faults found so far.
#[derive(Debug, Default)]
pub(crate) struct Errors {
    list: Vec<Error>,
    /// Repeats count too, so that a stage can tell whether it went well.
    pub count: usize,
}

impl Errors {
    /// Keeps one fault a token: a `for`, or a second machine, meets the same one again.
    pub fn push(&mut self, error: Error) {
        self.count += 1;
        let place = |span: Span| (span.start(), span.end());
        let kind = |error: &Error| error.message.split([' ', '\n']).next().map(str::to_owned);
        let repeats =
            |other: &Error| place(other.span) == place(error.span) && kind(other) == kind(&error);
        if !self.list.iter().any(repeats) {
            self.list.push(error);
        }
    }

    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// The faults in source order.
    pub fn into_list(mut self) -> Vec<Error> {
        self.list.sort_by_key(|error| error.span.start());
        self.list
    }
}
