//! Paths as a module holds them: as text, in which a byte that is not UTF-8 stands as the
//! private-use character U+10FF00 plus its value.

const ESCAPES: u32 = 0x10_ff00;

/// The text that stands for a path.
pub fn text(path: &[u8]) -> String {
    let escape = |&byte: &u8| char::from_u32(ESCAPES + u32::from(byte));
    let pieces = path.utf8_chunks().flat_map(|chunk| {
        let escaped = chunk.invalid().iter().filter_map(escape);
        chunk.valid().chars().chain(escaped)
    });
    pieces.collect()
}

/// The path that a text stands for.
pub fn bytes(text: &str) -> Vec<u8> {
    let mut path = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u32::from(character).checked_sub(ESCAPES) {
            Some(byte @ 0x80..) => path.push(byte as u8),
            _ => path.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    path
}
