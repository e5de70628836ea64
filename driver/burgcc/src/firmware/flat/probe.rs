//! Learns the values of labels from an assembler that tells nothing but its output.

use std::fmt::Write;

use crate::error::{Error, Result};
use crate::session::Session;

/// Starts the table. Each number is cut to the width of a pointer.
const MAGIC: [u64; 6] = [
    0x2b17_6a05,
    0x5c31_19e7,
    0x0d73_4c9b,
    0x7e29_35d1,
    0x4189_72bf,
    0x1fa7_0e43,
];

pub(super) struct Probe {
    pub file: Vec<u8>,
    /// The address of the text's first line, and that of the table.
    pub origin: u64,
    pub table: u64,
    /// Those of the expressions that were asked for.
    pub values: Vec<u64>,
    /// The octets of the file before the image, if it holds one in a single stretch.
    pub header: Option<usize>,
    /// The bytes of the file after the table.
    pub after: u64,
}

/// The label of the text's first line.
pub(super) fn top(session: &Session) -> String {
    format!("{}top", session.target.assembly().local_prefix)
}

/// The bytes of the table for so many expressions.
pub(super) fn table_size(session: &Session, count: usize) -> u64 {
    (MAGIC.len() + 2 + count) as u64 * session.layout.size_of(session.layout.pointer)
}

impl Probe {
    /// `text` gives the program with the table in it.
    pub fn run(
        session: &Session,
        expressions: &[String],
        text: impl FnOnce(&str) -> String,
    ) -> Result<Probe> {
        const LONGEST_HEADER: usize = 64;
        let (assembly, pointer) = (session.target.assembly(), session.layout.pointer);
        let (width, octets) = (
            pointer.bits() as usize / 8,
            session.layout.byte.bits() as usize / 8,
        );
        let magic = MAGIC.map(|number| number & (pointer.mask() >> 1) as u64);
        let label = format!("{}table", assembly.local_prefix);
        let mut table = format!("{label}:\n");
        let own = magic
            .iter()
            .map(u64::to_string)
            .chain([top(session), label]);
        for value in own.chain(expressions.iter().cloned()) {
            _ = writeln!(
                table,
                "\t{} {value}",
                assembly.integers[width.ilog2() as usize]
            );
        }
        let file = super::assemble(session, &text(&table))?;

        let length = table_size(session, expressions.len()) as usize * octets;
        let read = |position: usize, is_big: bool| {
            file[position..position + length]
                .chunks(width)
                .map(move |word| {
                    let shift = |value: u64, &octet: &u8| value << 8 | u64::from(octet);
                    if is_big {
                        word.iter().fold(0, shift)
                    } else {
                        word.iter().rfold(0, shift)
                    }
                })
        };
        let positions = (0..(file.len() + 1).saturating_sub(length)).rev();
        let mut places = positions.flat_map(|position| [(position, false), (position, true)]);
        let found =
            places.find(|&(position, is_big)| read(position, is_big).take(magic.len()).eq(magic));
        let (position, is_big) = found.ok_or(Error::fault(
            "this target's executable does not show its addresses, so it can have no memory map, \
             named section or image",
        ))?;
        let mut values = Vec::from_iter(read(position, is_big).skip(magic.len()));
        let (origin, table) = (values.remove(0), values.remove(0));
        let header = position.checked_sub(table.wrapping_sub(origin) as usize * octets);
        Ok(Probe {
            origin,
            table,
            values,
            header: header.filter(|&header| header <= LONGEST_HEADER),
            after: ((file.len() - position - length) / octets) as u64,
            file,
        })
    }
}
