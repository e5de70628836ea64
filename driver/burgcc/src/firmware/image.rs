//! The formats in which a program goes to a ROM, a loader or a simulation.

use std::fmt::Write;

use burg_ir::DataLayout;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Binary,
    IntelHex,
    SRecords,
    /// For Verilog's `$readmemh`.
    Words,
}

/// The octets of one record.
const RECORD: usize = 16;
/// A format without addresses fills no gap longer than this, in octets.
const LONGEST_GAP: u64 = 1 << 20;

impl Format {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "bin" => Self::Binary,
            "ihex" => Self::IntelHex,
            "srec" => Self::SRecords,
            "memh" => Self::Words,
            _ => return None,
        })
    }

    pub fn default_name(self) -> &'static str {
        match self {
            Self::Binary => "a.bin",
            Self::IntelHex => "a.hex",
            Self::SRecords => "a.srec",
            Self::Words => "a.memh",
        }
    }
}

pub(super) struct Image<'a> {
    /// By ascending address, in the target's bytes.
    pub contents: &'a [(u64, Vec<u8>)],
    pub entry: u64,
    pub layout: &'a DataLayout,
}

impl Image<'_> {
    /// `width` is the bits of a word of `$readmemh`, if those are not a byte's.
    pub fn encode(&self, format: Format, width: Option<u32>) -> Result<Vec<u8>> {
        let end = (self.stretches().last()).map_or(0, |(at, octets)| at + octets.len() as u64);
        let end = end.max(self.entry * self.scale() + 1);
        match format {
            Format::Binary => self.binary(),
            Format::Words => self.words(width.unwrap_or(self.layout.byte.bits())),
            _ if end > 1 << 32 => Err(Error::fault("this format has no addresses beyond 32 bits")),
            Format::IntelHex => Ok(self.intel_hex().into()),
            Format::SRecords => Ok(self.s_records(end).into()),
        }
    }

    fn scale(&self) -> u64 {
        u64::from(self.layout.byte.bits() / 8)
    }

    /// The contents, at addresses that count octets.
    fn stretches(&self) -> impl Iterator<Item = (u64, &[u8])> {
        (self.contents.iter()).map(|(address, octets)| (address * self.scale(), &octets[..]))
    }

    /// No record crosses a multiple of its length, and so none a boundary of 64 KB.
    fn records(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.stretches().flat_map(|(mut address, mut octets)| {
            std::iter::from_fn(move || {
                let length = octets.len().min(RECORD - address as usize % RECORD);
                let record = (address, octets.split_off(..length)?);
                address += length as u64;
                (length > 0).then_some(record)
            })
        })
    }

    /// From the lowest address on, with zeros in the gaps.
    fn binary(&self) -> Result<Vec<u8>> {
        let (mut image, mut origin) = (Vec::new(), None);
        for (address, octets) in self.stretches() {
            let offset = address - *origin.get_or_insert(address);
            let gap = offset - image.len() as u64;
            if gap > LONGEST_GAP {
                let (gap, address) = (gap / self.scale(), address / self.scale());
                return Err(Error::Fault(format!(
                    "the image would have a gap of {gap} bytes before {address:#x}; \
                     '--emit=ihex' and '--emit=srec' can leave one"
                )));
            }
            image.resize(offset as usize, 0);
            image.extend(octets);
        }
        Ok(image)
    }

    fn words(&self, width: u32) -> Result<Vec<u8>> {
        let byte = self.layout.byte.bits();
        if !width.is_multiple_of(byte) || !(byte..=128).contains(&width) {
            let message = format!("'--memh-width' needs a multiple of {byte}, up to 128");
            return Err(Error::Fault(message));
        }
        let (mut image, size) = (self.binary()?, width as usize / 8);
        image.resize(image.len().next_multiple_of(size), 0);
        let mut text = String::new();
        for word in image.chunks(size) {
            // An image has the high octet of a wide byte first.
            let mut bytes = Vec::from_iter(word.chunks(byte as usize / 8));
            if self.layout.endian == burg_ir::Endian::Little {
                bytes.reverse();
            }
            bytes
                .concat()
                .iter()
                .for_each(|octet| _ = write!(text, "{octet:02x}"));
            text.push('\n');
        }
        Ok(text.into())
    }

    fn intel_hex(&self) -> String {
        let mut text = String::new();
        let mut record = |kind: u8, address: u64, data: &[u8]| {
            let fields = [
                &[data.len() as u8][..],
                &(address as u16).to_be_bytes(),
                &[kind],
                data,
            ]
            .concat();
            line(":", &fields, sum(&fields).wrapping_neg(), &mut text);
        };
        let mut page = 0;
        for (address, octets) in self.records() {
            if std::mem::replace(&mut page, address >> 16) != address >> 16 {
                record(4, 0, &(page as u16).to_be_bytes());
            }
            record(0, address, octets);
        }
        if self.entry > 0 {
            record(5, 0, &((self.entry * self.scale()) as u32).to_be_bytes());
        }
        record(1, 0, &[]);
        text
    }

    /// With the shortest addresses that reach `end`.
    fn s_records(&self, end: u64) -> String {
        let mut text = String::new();
        let mut record = |kind: usize, width: usize, address: u64, data: &[u8]| {
            let count = [(width + data.len() + 1) as u8];
            let fields = [&count[..], &address.to_be_bytes()[8 - width..], data].concat();
            line(&format!("S{kind}"), &fields, !sum(&fields), &mut text);
        };
        let width = (2..4).find(|width| end <= 1 << (8 * width)).unwrap_or(4);
        record(0, 2, 0, &[]);
        self.records()
            .for_each(|(address, octets)| record(width - 1, width, address, octets));
        record(11 - width, width, self.entry * self.scale(), &[]);
        text
    }
}

fn sum(fields: &[u8]) -> u8 {
    fields.iter().fold(0, |sum, &field| sum.wrapping_add(field))
}

fn line(start: &str, fields: &[u8], check: u8, text: &mut String) {
    text.push_str(start);
    fields
        .iter()
        .for_each(|field| _ = write!(text, "{field:02X}"));
    _ = writeln!(text, "{check:02X}");
}
