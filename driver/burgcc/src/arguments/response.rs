//! Response files: `@FILE` stands for the words in FILE. As in GCC, either kind of quote
//! holds a word together, and a backslash escapes the next byte, within quotes too.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;

use crate::error::{Error, Result};

/// How many response files one call may read; more means that one includes itself.
const FILE_LIMIT: usize = 2000;

/// Expands those before any `--`.
pub(super) fn expand(mut pending: Vec<OsString>) -> Result<Vec<OsString>> {
    pending.reverse();
    let (mut words, mut files) = (Vec::new(), 0);
    while let Some(word) = pending.pop_if(|word| word != "--") {
        let Some(path) = word.as_bytes().strip_prefix(b"@") else {
            words.push(word);
            continue;
        };
        let path = Path::new(OsStr::from_bytes(path));
        files += 1;
        if files > FILE_LIMIT {
            let message = format!("'@{}' includes itself", path.display());
            return Err(Error::Fault(message));
        }
        let text = File::open(path)
            .and_then(burg_cfront::read_source)
            .map(burg_cfront::decode)
            .map_err(|error| Error::io("read", path, error))?;
        if text.contains(&0) {
            let path = path.display();
            return Err(Error::Fault(format!(
                "'@{path}' holds null bytes; save it as UTF-8"
            )));
        }
        pending.extend(split(&text).into_iter().rev());
    }
    words.extend(pending.into_iter().rev());
    Ok(words)
}

fn split(text: &[u8]) -> Vec<OsString> {
    let mut bytes = text.iter().copied();
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    while let Some(byte) = bytes.next() {
        if quote.is_none() && byte.is_ascii_whitespace() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match byte {
            b'\\' => word.extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => quote = Some(byte),
            _ => word.push(byte),
        }
    }
    words
        .into_iter()
        .chain(word)
        .map(OsString::from_vec)
        .collect()
}
