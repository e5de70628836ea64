//! A whole program's text, in the pieces that are placed one by one.

use std::ops::Range;

use burg_codegen::{Assembly, Contents, Heading, ObjectFormat};

/// A function, an object, or a part of a file of assembly.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub contents: Contents,
    pub align: u64,
    /// The bytes of an object.
    pub size: u64,
    /// The label of a function or an object. Lines that someone wrote have none.
    pub label: String,
    /// The section that the program names, or nothing.
    pub section: String,
    pub text: String,
}

impl Piece {
    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(Heading::PLAIN, text.into())
    }

    fn new(heading: Heading, text: String) -> Self {
        Self {
            contents: heading.contents,
            align: heading.align.max(1).into(),
            size: heading.size,
            label: heading.label.to_owned(),
            section: heading.section.to_owned(),
            text,
        }
    }

    /// Those of the back end's text.
    pub fn compiled(text: &str) -> Vec<Self> {
        let pieces = Heading::split(text).filter(|(_, text)| !text.is_empty());
        pieces
            .map(|(heading, text)| Self::new(heading, text.to_owned()))
            .collect()
    }

    /// Those of a file of assembly, whose lines that change the section are obeyed here.
    pub fn written(text: &str, assembly: &Assembly) -> Vec<Self> {
        if assembly.format != ObjectFormat::Flat {
            return vec![Self::plain(text)];
        }
        let mut pieces = vec![Self::plain("")];
        for line in text.lines() {
            let code = line.split(assembly.comment).next().unwrap_or_default();
            let mut fields = code.split([' ', '\t', ',']).filter(|it| !it.is_empty());
            let name = match (fields.next(), fields.next()) {
                (Some(name @ (".text" | ".data" | ".bss")), None)
                | (Some(".section"), Some(name)) => name,
                // All labels are shared in any case.
                (Some(".globl" | ".global" | ".extern" | ".export" | ".import"), _) => continue,
                _ => {
                    let last = pieces.last_mut().expect("there is a first piece");
                    last.text.extend([line, "\n"]);
                    continue;
                }
            };
            let mut piece = Self::plain("");
            let name = name.trim_matches('"');
            let is_kind = |stem: &str| {
                name.strip_prefix(stem)
                    .is_some_and(|it| it.is_empty() || it.starts_with('.'))
            };
            if is_kind(".data")
                || is_kind(".bss")
                || fields.next().is_some_and(|it| it.contains('w'))
            {
                piece.contents = Contents::Variable;
            }
            if ![".text", ".rodata", ".data", ".bss"].contains(&name) {
                piece.section = name.to_owned();
            }
            piece.align = assembly.function_align.into();
            if piece.align > 1 {
                piece.text = format!(
                    "\t{}\n",
                    assembly.align.replace("{}", &piece.align.to_string())
                );
            }
            pieces.push(piece);
        }
        pieces
    }

    /// What follows its label.
    pub fn body(&self) -> &str {
        let parts = self.text.split_once(&format!("{}:\n", self.label));
        parts.map_or(&self.text, |(_, body)| body)
    }

    /// The labels and constants that it defines.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.text
            .lines()
            .filter_map(|line| Some(definition(line)?.0))
    }

    /// Removes the definitions that yield to those of others.
    pub fn yield_labels(&mut self, yields: impl Fn(&str) -> bool) {
        let lines = self.text.lines().map(|line| match definition(line) {
            Some((label, rest)) if yields(label) => rest.strip_prefix(':').unwrap_or_default(),
            _ => line,
        });
        self.text = lines.flat_map(|line| [line, "\n"]).collect();
    }
}

fn is_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The name that a line defines, and the rest of the line from its `:` or `=` on.
fn definition(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let (name, rest) = line.split_at(line.find(|c| !is_part(c))?);
    let is_name = name.starts_with(|c: char| !c.is_ascii_digit());
    (is_name && rest.trim_start().starts_with([':', '='])).then(|| (name, rest.trim_start()))
}

/// The words of assembly that may use symbols: all but labels, mnemonics, comments and what
/// follows a quote.
pub(crate) fn words<'a>(
    text: &'a str,
    assembly: &Assembly,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let mark = assembly.comment;
    text.lines().flat_map(move |line| {
        let line = line.split('"').next().unwrap_or_default();
        // The same mark may stand directly before a constant.
        let mut marks = line.match_indices(mark).map(|(start, _)| start);
        let comment = marks.find(|start| line[start + mark.len()..].starts_with([' ', '\t']));
        let words = line[..comment.unwrap_or(line.len())].split(|c| !is_part(c));
        words.filter(|word| !word.is_empty()).skip(1)
    })
}

/// The text with another word in the place of one, outside its strings.
pub(super) fn rename(text: &str, old: &str, new: &str) -> String {
    let is_whole = |found: &Range<usize>| {
        let (before, after) = (&text[..found.start], &text[found.end..]);
        let quotes = before
            .rsplit('\n')
            .next()
            .map(|line| line.matches('"').count());
        !before.ends_with(is_part)
            && !after.starts_with(is_part)
            && quotes.is_some_and(|it| it % 2 == 0)
    };
    let found = text
        .match_indices(old)
        .map(|(start, _)| start..start + old.len());
    let (mut renamed, mut done) = (String::new(), 0);
    for found in found.filter(is_whole) {
        renamed.extend([&text[done..found.start], new]);
        done = found.end;
    }
    renamed + &text[done..]
}
