//! A file's contents after the first two phases of translation: byte-order marks, UTF-16, line
//! ends, trigraphs and line splices are all dealt with here, so that the lexer meets none of them.

use std::fs::File;
use std::io::{self, Read};
use std::sync::{Arc, OnceLock};

use crate::limits::MAX_FILE_SIZE;

/// Reads an input of the compiler. One that is over the limit on size is refused unread, or, if it
/// is a pipe or a device, as soon as it passes the limit.
pub fn read_source(file: File) -> io::Result<Vec<u8>> {
    let limit = MAX_FILE_SIZE as u64;
    let size = file.metadata()?.len();
    if size <= limit {
        // There is room for the final newline, which may be missing.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if file.take(limit + 1).read_to_end(&mut bytes)? <= MAX_FILE_SIZE {
            return Ok(bytes);
        }
    }
    let message = format!("it is over the limit of {} MiB", MAX_FILE_SIZE >> 20);
    Err(io::Error::other(message))
}

/// The contents of a file, shared by all its inclusions.
pub(crate) struct Text {
    /// Ends with a newline, so looking one byte past any other byte is always in range.
    pub bytes: Vec<u8>,
    /// The offsets at which a backslash and a newline were taken out.
    splices: Vec<u32>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Text {
    pub fn new(saved: Vec<u8>, trigraphs: bool) -> Arc<Text> {
        let mut bytes = decode(saved);
        if trigraphs {
            bytes = replace_trigraphs(&bytes);
        }
        let splices = join_lines(&mut bytes);
        if bytes.last() != Some(&b'\n') {
            bytes.push(b'\n');
        }
        Arc::new(Text {
            bytes,
            splices,
            line_starts: OnceLock::new(),
        })
    }

    /// Whether a splice was taken out after the byte at `start`, and up to `end`.
    pub fn is_spliced(&self, start: usize, end: usize) -> bool {
        let next = self.splices.partition_point(|&at| at as usize <= start);
        self.splices.get(next).is_some_and(|&at| at as usize <= end)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends = || memchr::memchr_iter(b'\n', &self.bytes);
            let mut starts = Vec::with_capacity(1 + ends().count() + self.splices.len());
            starts.push(0);
            starts.extend(ends().map(|at| at as u32 + 1));
            starts.extend(&self.splices);
            if !self.splices.is_empty() {
                starts.sort();
            }
            starts
        })
    }

    /// The line of the saved file that holds `offset`, counted from 0, and the offset of its start.
    pub fn line_of(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset) - 1;
        (line as u32, starts[line])
    }

    /// The line of the saved file that the logical line starting at `offset` starts on.
    pub fn first_line_at(&self, offset: u32) -> u32 {
        self.line_starts().partition_point(|&start| start < offset) as u32
    }

    /// A line, without its end.
    pub fn line(&self, line: u32) -> &[u8] {
        let starts = self.line_starts();
        let end = starts.get(line as usize + 1);
        let end = end.map_or(self.bytes.len(), |&end| end as usize);
        let text = &self.bytes[starts[line as usize] as usize..end];
        text.strip_suffix(b"\n").unwrap_or(text)
    }
}

/// Drops a byte-order mark, and turns UTF-16, with or without one, and marked UTF-32 into UTF-8.
pub fn decode(mut bytes: Vec<u8>) -> Vec<u8> {
    let from_utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        let characters = char::decode_utf16(units).map(|c| c.unwrap_or('\u{fffd}'));
        characters.collect::<String>().into_bytes()
    };
    let from_utf32 = |bytes: &[u8], unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
        let characters = units.map(|unit| char::from_u32(unit).unwrap_or('\u{fffd}'));
        characters.collect::<String>().into_bytes()
    };
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => from_utf32(&bytes[4..], u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => from_utf32(&bytes[4..], u32::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => {
            bytes.drain(..3);
            bytes
        }
        [0xff, 0xfe, ..] => from_utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => from_utf16(&bytes[2..], u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => from_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => from_utf16(&bytes, u16::from_be_bytes),
        _ => bytes,
    }
}

fn replace_trigraphs(mut rest: &[u8]) -> Vec<u8> {
    let mut replaced = Vec::with_capacity(rest.len() + 1);
    while let Some(at) = memchr::memchr(b'?', rest) {
        replaced.extend_from_slice(&rest[..at]);
        let index = match rest[at..] {
            [_, b'?', third, ..] => memchr::memchr(third, b"=(/)'<!>-"),
            _ => None,
        };
        replaced.push(index.map_or(b'?', |index| b"#[\\]^{|}~"[index]));
        rest = &rest[at + if index.is_some() { 3 } else { 1 }..];
    }
    replaced.extend_from_slice(rest);
    replaced
}

/// The length of the line end that `bytes` starts with, if any.
fn line_end(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b'\r', b'\n', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}

/// Makes every line end one newline and removes the splices, in place. Returns where they were.
fn join_lines(bytes: &mut Vec<u8>) -> Vec<u32> {
    let mut splices = Vec::new();
    let (mut read, mut written) = (0, 0);
    while let Some(plain) = memchr::memchr2(b'\\', b'\r', &bytes[read..]) {
        if read != written {
            bytes.copy_within(read..read + plain, written);
        }
        read += plain;
        written += plain;
        if let Some(length) = line_end(&bytes[read..]) {
            bytes[written] = b'\n';
            read += length;
            written += 1;
            continue;
        }
        read += 1;
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
        let blanks = bytes[read..].iter().take_while(is_blank).count();
        if let Some(length) = line_end(&bytes[read + blanks..]) {
            splices.push(written as u32);
            read += blanks + length;
        } else {
            bytes[written] = b'\\';
            written += 1;
        }
    }
    bytes.drain(written..read);
    splices
}
