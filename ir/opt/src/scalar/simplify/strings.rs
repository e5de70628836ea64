//! What the C library's comparisons and searches give for constant strings.

use std::cmp::Ordering;

use burg_ir::Value;

use super::folder::Folder;
use super::initial;
use crate::analysis::pattern::Patterns;
use crate::library::Routine;

/// A longer second string is not searched for, which would take the product of the lengths.
const LONGEST_PATTERN: usize = 128;

/// The characters of a constant string, without the zero that ends it.
pub fn text(f: &Folder, address: Value) -> Option<Vec<u128>> {
    let length = initial::bytes(f, address).position(|byte| byte == 0)?;
    Some(initial::bytes(f, address).take(length).collect())
}

fn pattern(f: &Folder, address: Value) -> Option<Vec<u128>> {
    text(f, address).filter(|it| it.len() <= LONGEST_PATTERN)
}

/// The order of two constant arrays or strings, going by no more than `limit` bytes.
pub fn compare(
    f: &Folder,
    addresses: [Value; 2],
    limit: u128,
    are_strings: bool,
) -> Option<Ordering> {
    let [mut first, mut second] = addresses.map(|address| initial::bytes(f, address));
    for _ in 0..limit {
        let (a, b) = (first.next()?, second.next()?);
        if a != b || (are_strings && a == 0) {
            return Some(a.cmp(&b));
        }
    }
    Some(Ordering::Equal)
}

/// The result of `strlen`, `strspn` or `strcspn`.
pub fn span(f: &Folder, routine: Routine, args: &[Value]) -> Option<usize> {
    let set = args.get(1).map_or(Some(Vec::new()), |&it| pattern(f, it))?;
    let ends = |byte| byte == 0 || set.contains(&byte) != (routine == Routine::Strspn);
    initial::bytes(f, args[0]).position(ends)
}

/// If the outcome of a search is known, the position that it finds or `None`.
pub fn search(f: &Folder, routine: Routine, args: &[Value]) -> Option<Option<usize>> {
    let wanted = || Some(f.bits(args[1])? & f.context.layout.byte.mask());
    if routine == Routine::Memchr {
        let (wanted, size) = (wanted()?, usize::try_from(f.bits(args[2])?).ok()?);
        let bytes = || initial::bytes(f, args[0]).take(size);
        let found = bytes().position(|byte| byte == wanted);
        return (found.is_some() || bytes().count() == size).then_some(found);
    }
    let mut string = text(f, args[0])?;
    string.push(0);
    Some(match routine {
        Routine::Strstr => {
            let pattern = pattern(f, args[1])?;
            (0..string.len()).find(|&start| string[start..].starts_with(&pattern))
        }
        Routine::Strpbrk => {
            let set = pattern(f, args[1])?;
            string.iter().position(|byte| set.contains(byte))
        }
        _ => {
            let wanted = wanted()?;
            let mut found = (0..string.len()).filter(|&at| string[at] == wanted);
            if routine == Routine::Strchr {
                found.next()
            } else {
                found.next_back()
            }
        }
    })
}
