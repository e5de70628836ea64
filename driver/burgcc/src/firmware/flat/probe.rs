//! Learns the values of labels from an assembler that tells nothing but its output, by having it
//! put them there in a table.

use std::fmt::Write;

use burg_codegen::Assembly;
use burg_ir::DataLayout;

use crate::error::{Error, Result};
use crate::session::Session;

/// Starts the table. Each number is cut to fit a pointer.
const MAGIC: [u64; 6] = [
    0x2b17_6a05,
    0x5c31_19e7,
    0x0d73_4c9b,
    0x7e29_35d1,
    0x4189_72bf,
    0x1fa7_0e43,
];
/// A file with more octets before its image is taken to hold that in some other way.
const LONGEST_HEADER: usize = 64;

pub(super) struct Table {
    pub text: String,
    /// In bytes.
    pub size: u64,
}

/// What a table has told.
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

fn magic(layout: &DataLayout) -> [u64; MAGIC.len()] {
    MAGIC.map(|number| number & (layout.pointer.mask() >> 1) as u64)
}

impl Table {
    pub fn new(session: &Session, expressions: &[String]) -> Self {
        let (assembly, layout) = (session.target.assembly(), &session.layout);
        let directive = assembly.integers[(layout.pointer.bits() / 8).ilog2() as usize];
        let label = format!("{}table", assembly.local_prefix);
        let (mut text, mut size) = (format!("{label}:\n"), 0);
        let own = magic(layout).map(|number| number.to_string());
        for value in own
            .iter()
            .chain(&[Self::top(&assembly), label])
            .chain(expressions)
        {
            _ = writeln!(text, "\t{directive} {value}");
            size += layout.size_of(layout.pointer);
        }
        Self { text, size }
    }

    /// The label that a text with a table must have on its first line.
    pub fn top(assembly: &Assembly) -> String {
        format!("{}top", assembly.local_prefix)
    }

    /// Finds it in the assembler's output, in either order of octets.
    pub fn read(&self, layout: &DataLayout, file: Vec<u8>) -> Result<Probe> {
        let [width, octets] = [layout.pointer, layout.byte].map(|ty| ty.bits() as usize / 8);
        let length = self.size as usize * octets;
        let read = |position: usize, is_big: bool| {
            let shift = |value: u64, &octet: &u8| value << 8 | u64::from(octet);
            let words = file[position..position + length].chunks(width);
            words.map(move |word| match is_big {
                true => word.iter().fold(0, shift),
                false => word.iter().rfold(0, shift),
            })
        };
        let positions = (0..(file.len() + 1).saturating_sub(length)).rev();
        let mut places = positions.flat_map(|position| [(position, false), (position, true)]);
        let found =
            places.find(|&(at, is_big)| read(at, is_big).take(MAGIC.len()).eq(magic(layout)));
        let (position, is_big) = found.ok_or(Error::fault(
            "this target's executable does not show its addresses, so it can have no memory map, \
             named section or image",
        ))?;
        let mut values = Vec::from_iter(read(position, is_big).skip(MAGIC.len()));
        let (origin, table) = (values.remove(0), values.remove(0));
        let distance = table.checked_sub(origin).map(|it| it as usize * octets);
        let header = distance.and_then(|distance| position.checked_sub(distance));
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
