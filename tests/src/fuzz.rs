//! A seeded mutation fuzzer for the three readers of text. Each input is one of the suite's
//! programs, or its IR, after a few random edits. The compiler may accept it or exit with 1; a
//! panic, an internal error, a signal, a hang or runaway memory is a fault.

use std::fs;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

use crate::{Compiler, Result};

const SECONDS: u32 = 20;
const MEGABYTES: u64 = 2048;
/// In bytes. Repetitions of repetitions would otherwise fill the memory with the input itself.
const LONGEST_REPETITION: usize = 1 << 20;

/// Spellings that the seeds hold seldom or never, and numbers at the edges of types.
const FRAGMENTS: &[&str] = &[
    "\n#define ",
    "\n#if ",
    "\n#elif ",
    "\n#else\n",
    "\n#endif\n",
    "\n#line ",
    "\n#undef ",
    "\n#pragma ",
    "##",
    "#",
    "defined",
    "__VA_ARGS__",
    "__VA_OPT__(",
    "_Pragma(",
    "\\\n",
    "/*",
    "\"",
    "'",
    "L'",
    "u8\"",
    "\\x",
    "\\u00e9",
    "\u{e9}",
    "\0",
    "...",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "[]",
    "[*]",
    "0",
    "-1",
    "255",
    "65536",
    "2147483648",
    "4294967295",
    "1e9999",
    "0x1p-9999",
    "9223372036854775807",
    "18446744073709551616",
    " void ",
    " _Bool ",
    " _Complex ",
    " _Atomic ",
    " typedef ",
    " extern ",
    " __int128 ",
    " sizeof ",
    " _Alignas(",
    " __typeof__(",
    " i128",
    " f80",
    " bool",
];

/// The part of the compiler that is fed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// The preprocessor.
    Preprocessor,
    /// The C parser, type checker and translation to IR.
    C,
    /// The parser and verifier of IR text.
    Ir,
}

impl Reader {
    /// Every reader.
    pub const ALL: [Reader; 3] = [Reader::Preprocessor, Reader::C, Reader::Ir];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Reader::Preprocessor => "preprocessor",
            Reader::C => "c",
            Reader::Ir => "ir",
        }
    }

    /// The extension of the files that it reads.
    pub fn extension(self) -> &'static str {
        match self {
            Reader::Preprocessor | Reader::C => "c",
            Reader::Ir => "bir",
        }
    }

    fn flags(self) -> &'static [&'static str] {
        match self {
            Reader::Preprocessor => &["-E"],
            Reader::C | Reader::Ir => &["--emit=ir", "--verify"],
        }
    }
}

/// A reader and the texts from which its inputs are made.
pub struct Fuzzer {
    compiler: Compiler,
    reader: Reader,
    corpus: Vec<Vec<u8>>,
}

impl Fuzzer {
    /// Collects the corpus.
    pub fn new(compiler: &Compiler, reader: Reader) -> Result<Self> {
        let mut corpus = Vec::new();
        for program in crate::files(&crate::path("programs"), "c")? {
            corpus.push(match reader {
                Reader::Preprocessor | Reader::C => fs::read(program)?,
                // The host has no code memory.
                Reader::Ir if fs::read(&program)?.starts_with(b"// needs: flash") => continue,
                Reader::Ir => {
                    let emit = compiler.command().args(["-O1", "--emit=ir", "-o", "-"]);
                    emit.arg(program).output()?.into_bytes()
                }
            });
        }
        let compiler = compiler.clone();
        Ok(Self {
            compiler,
            reader,
            corpus,
        })
    }

    /// Writes the input of that seed to `file` and gives it to the compiler. Says whether the
    /// compiler accepted it.
    pub fn try_seed(&self, seed: u64, file: &Path) -> Result<bool> {
        fs::write(file, self.input(seed))?;
        let command = self.compiler.command().args(self.reader.flags());
        let command = command.arg("-I").arg(crate::path("programs")).arg(file);
        let command = command.args(["-w", "-o", "-"]);
        let outcome = command.seconds(SECONDS).megabytes(MEGABYTES).run()?;
        match outcome.status.code() {
            Some(0) => Ok(true),
            Some(1) if !outcome.stderr.is_empty() => Ok(false),
            _ => Err(outcome.to_string().into()),
        }
    }

    fn input(&self, seed: u64) -> Vec<u8> {
        let rng = &mut Rng::with_seed(seed);
        let mut text = self.pick(rng).to_vec();
        // Few edits, so that most inputs get past the first check.
        let most_edits = 1 << rng.u32(0..4);
        for _ in 0..rng.u32(1..=most_edits) {
            self.edit(&mut text, rng);
        }
        text
    }

    fn pick(&self, rng: &mut Rng) -> &[u8] {
        &self.corpus[rng.usize(..self.corpus.len())]
    }

    fn edit(&self, text: &mut Vec<u8>, rng: &mut Rng) {
        let mut place = span(text, rng);
        let replacement = match rng.u32(0..16) {
            0..=1 => Vec::new(),
            2..=4 => text[span(text, rng)].to_vec(),
            5..=6 => {
                let other = self.pick(rng);
                other[span(other, rng)].to_vec()
            }
            7..=8 => FRAGMENTS[rng.usize(..FRAGMENTS.len())].into(),
            9 => vec![rng.u8(..)],
            10 => {
                let most = LONGEST_REPETITION / place.len().max(1);
                text[place.clone()].repeat(most.clamp(1, 1 << rng.u32(1..12)))
            }
            11 => {
                place.end = text.len();
                Vec::new()
            }
            // A word for a word often keeps the syntax, and so reaches the later checks.
            _ => {
                place = word(text, rng);
                text[word(text, rng)].to_vec()
            }
        };
        text.splice(place, replacement);
    }
}

/// A random word, line or short run of bytes.
fn span(text: &[u8], rng: &mut Rng) -> Range<usize> {
    let at = rng.usize(..=text.len());
    match rng.u32(0..3) {
        0 => word(text, rng),
        1 => widen(text, at, |byte| byte != b'\n'),
        _ => at..text.len().min(at + rng.usize(..12)),
    }
}

fn word(text: &[u8], rng: &mut Rng) -> Range<usize> {
    let in_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let from = rng.usize(..=text.len());
    let gap = text[from..].iter().take_while(|&&byte| !in_word(byte));
    widen(text, from + gap.count(), in_word)
}

/// The longest range around `at` whose bytes all belong.
fn widen(text: &[u8], at: usize, belongs: impl Fn(u8) -> bool) -> Range<usize> {
    let before = text[..at].iter().rev().take_while(|&&byte| belongs(byte));
    let after = text[at..].iter().take_while(|&&byte| belongs(byte));
    at - before.count()..at + after.count()
}
