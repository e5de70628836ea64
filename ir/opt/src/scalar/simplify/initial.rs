//! Reads the objects that keep their initial values.

use burg_ir::{Data, Item, Type, Value};

use super::folder::Folder;

/// The constant object at an address, and the offset into it.
fn object<'a>(f: &Folder<'a>, address: Value) -> Option<(&'a Data, u64)> {
    let (symbol, offset) = f[address].as_symbol()?;
    let program = f.context.program;
    let data = program.data(symbol).filter(|_| program[symbol].constant)?;
    Some((data, offset.try_into().ok()?))
}

/// The items that may overlap the bytes from `start` to `end`.
fn items_near(data: &Data, start: u64, end: u64) -> &[(u64, Item)] {
    let first = data.items.partition_point(|item| item.0 <= start);
    let last = data.items.partition_point(|item| item.0 < end);
    &data.items[first.saturating_sub(1)..last]
}

/// Some bytes of an object as an integer, unless the linker decides them.
fn read(f: &Folder, data: &Data, start: u64, size: u64) -> Option<u128> {
    let layout = f.context.layout;
    let (end, scale) = (start.checked_add(size)?, layout.octets_per_byte() as u64);
    let mut octets = [0; 16];
    for (at, item) in items_near(data, start, end) {
        let width = match item {
            Item::Bytes(bytes) => {
                for octet in
                    start.max(*at) * scale..(end * scale).min(at * scale + bytes.len() as u64)
                {
                    octets[(octet - start * scale) as usize] = bytes[(octet - at * scale) as usize];
                }
                continue;
            }
            Item::Distance(ty, ..) => layout.width_of(*ty),
            _ => layout.width_of(layout.pointer),
        };
        if at + width > start {
            return None;
        }
    }
    (end <= data.size).then(|| layout.decode(&octets[..(size * scale) as usize]))
}

/// What a load from the address yields, if that is fixed.
pub fn load(f: &mut Folder, address: Value, ty: Type) -> Option<Value> {
    let (data, start) = object(f, address)?;
    if let &[(at, Item::Address(symbol, offset))] = items_near(data, start, start + 1)
        && (at, ty) == (start, f.pointer())
    {
        return Some(f.function.symbol_address(symbol, offset));
    }
    let bits = read(f, data, start, f.context.layout.width_of(ty))?;
    Some(f.constant(ty, bits))
}

/// The bytes from an address on, for as long as they are fixed, and not very many.
pub fn bytes<'a>(f: &'a Folder, address: Value) -> impl Iterator<Item = u128> + 'a {
    const MOST: u64 = 4096;
    let object = object(f, address);
    (0..MOST).map_while(move |index| {
        let (data, start) = object?;
        read(f, data, start + index, 1)
    })
}
