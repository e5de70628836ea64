//! Sorts the pieces of a program into the sections that are placed as wholes.

use std::collections::BTreeSet;

use burg_codegen::Contents;

use crate::error::{Error, Result};
use crate::firmware::Piece;
use crate::firmware::map::Map;
use crate::firmware::script::{FIRST, NO_INIT, Named};

/// The positions of the blocks that every program has.
pub(super) const CODE: usize = 0;
const DATA: usize = 1;
const ZEROS: usize = 2;

/// A section, and where it is thought to lie.
pub(super) struct Block {
    pub name: String,
    pub pieces: Vec<Piece>,
    pub place: Place,
    /// The address that it has been given.
    pub fixed: Option<u64>,
    pub address: u64,
    pub size: u64,
    /// Where it lies in the image, if it does.
    pub load: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// In the image, where it is used.
    Image,
    /// In RAM, which the start-up code fills from the image, fills with zeros or leaves alone.
    Copied,
    Zeroed,
    Untouched,
}

impl Block {
    fn new(map: &Map, name: &str, place: Place) -> Self {
        Self {
            name: name.to_owned(),
            pieces: Vec::new(),
            place,
            fixed: map.fixed.get(name).copied(),
            address: 0,
            size: 0,
            load: 0,
        }
    }

    /// Each object with its offset.
    pub fn objects(&self) -> impl Iterator<Item = (u64, &Piece)> {
        self.pieces.iter().scan(self.address, |end, piece| {
            let start = end.next_multiple_of(piece.align);
            *end = start + piece.size;
            Some((start - self.address, piece))
        })
    }

    /// The bytes that its objects take.
    pub fn extent(&self) -> u64 {
        let last = self.objects().last();
        last.map_or(0, |(offset, piece)| offset + piece.size)
    }

    pub fn is_in_image(&self) -> bool {
        self.place == Place::Image
    }

    /// Whether it follows the code in the image.
    pub fn is_in_main_run(&self) -> bool {
        self.place == Place::Copied || self.is_in_image() && self.fixed.is_none()
    }
}

/// What a piece says about its section.
pub(super) fn named(piece: &Piece) -> Named {
    Named {
        name: piece.section.clone(),
        is_written: is_written(piece),
        ..Named::default()
    }
}

fn is_written(piece: &Piece) -> bool {
    matches!(piece.contents, Contents::Variable | Contents::Zeros)
}

/// The first piece is the start-up code. A named section that has no address joins those of its
/// kind. Unless the target has a map, something unknown may follow the image, so zeros stay within it.
pub(super) fn sort(map: &Map, is_mapped: bool, mut pieces: Vec<Piece>) -> Result<Vec<Block>> {
    let variables = |name, place| {
        let is_outside = is_mapped || map.data.is_some() || map.fixed.contains_key(name);
        Block::new(map, name, if is_outside { place } else { Place::Image })
    };
    let mut blocks = vec![
        Block::new(map, ".text", Place::Image),
        Block::new(
            map,
            ".data",
            map.data.map_or(Place::Image, |_| Place::Copied),
        ),
        variables(".bss", Place::Zeroed),
        variables(NO_INIT, Place::Untouched),
    ];

    let written = pieces.iter().filter(|it| is_written(it));
    let written = BTreeSet::from_iter(written.map(|it| it.section.clone()));
    let has_startup = !pieces[0].text.is_empty();
    pieces.sort_by_cached_key(|piece| match &*piece.section {
        name if !has_startup && let Some(rank) = FIRST.iter().position(|&it| it == name) => {
            Ok(rank)
        }
        name => Err(name.to_owned()),
    });
    for piece in pieces {
        let name = match &*piece.section {
            "" if piece.contents == Contents::Constant => ".rodata",
            name => name,
        };
        let known = blocks.iter().position(|it| it.name == name);
        let index = match (known, map.fixed.get(name), piece.contents) {
            (Some(index), ..) => index,
            (None, Some(&address), _) => {
                let is_copied = map.copies_to(address, written.contains(name));
                let place = if is_copied {
                    Place::Copied
                } else {
                    Place::Image
                };
                blocks.push(Block::new(map, name, place));
                blocks.len() - 1
            }
            (.., Contents::Zeros) if name.is_empty() => ZEROS,
            _ if is_written(&piece) || !name.is_empty() && written.contains(name) => DATA,
            _ => CODE,
        };
        let block = &mut blocks[index];
        if !block.is_in_image() && (piece.label.is_empty() || piece.contents == Contents::Code) {
            return Err(Error::Fault(format!(
                "without a linker only objects of C can lie in RAM, \
                 but the section '{}' has code or assembly",
                block.name
            )));
        }
        if block.place == Place::Zeroed && piece.contents != Contents::Zeros {
            return Err(Error::fault("an object in '.bss' has an initializer"));
        }
        block.pieces.push(piece);
    }

    for block in &mut blocks[ZEROS + 2..] {
        let is_in_ram = block
            .fixed
            .is_some_and(|at| at != map.text && map.is_ram(at));
        if is_in_ram && block.pieces.iter().all(|it| it.contents == Contents::Zeros) {
            block.place = Place::Zeroed;
        }
    }
    Ok(blocks)
}
