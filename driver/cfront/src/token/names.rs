//! The interner: every spelling is stored once, in one buffer, and known by a small dense number.

use std::borrow::Cow;
use std::hash::Hasher;

use super::{PUNCTUATORS, TokenKind};
use crate::limits::{MAX_NAMES, MAX_TEXT_SIZE};

/// An interned spelling. Equal spellings have equal names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(u32);

impl Name {
    /// The empty spelling.
    pub const EMPTY: Name = Name(PUNCTUATORS.len() as u32);

    /// A number below [`Names::count`], for tables indexed by name.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn all(names: &Names) -> impl Iterator<Item = Name> {
        (0..names.count() as u32).map(Name)
    }

    /// Punctuators are interned first, in the order of their kinds.
    pub const fn of_punctuator(kind: TokenKind) -> Name {
        Name(kind as u32)
    }
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    name: u32,
}

const VACANT: Slot = Slot {
    hash: 0,
    name: u32::MAX,
};

/// From this size on, the table spends time to save memory.
const MANY_SLOTS: usize = 1 << 20;
/// How many bytes of a spelling a message shows.
const LONGEST_SHOWN: usize = 200;

/// The table of all spellings.
pub(crate) struct Names {
    text: Vec<u8>,
    /// Name `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    /// Open addressing; a power of two long and at most half full.
    slots: Vec<Slot>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Names {
            text: Vec::with_capacity(1 << 16),
            bounds: vec![0],
            slots: vec![VACANT; 1 << 12],
        };
        for spelling in PUNCTUATORS {
            names.intern(spelling);
        }
        names.intern("");
        names
    }
}

impl Names {
    /// The name of a spelling.
    pub fn intern(&mut self, spelling: &str) -> Name {
        self.intern_bytes(spelling.as_bytes())
    }

    /// The name of a spelling that need not be UTF-8.
    pub fn intern_bytes(&mut self, spelling: &[u8]) -> Name {
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(spelling);
        let hash = hasher.finish() as u32;
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        while self.slots[at].name != VACANT.name {
            let slot = self.slots[at];
            if slot.hash == hash && self.bytes(Name(slot.name)) == spelling {
                return Name(slot.name);
            }
            at = (at + 1) & mask;
        }
        let name = self.count() as u32;
        self.text.extend_from_slice(spelling);
        self.bounds.push(self.text.len() as u32);
        self.slots[at] = Slot { hash, name };
        if self.count() * 2 > self.slots.len() {
            self.grow();
        }
        Name(name)
    }

    #[cold]
    fn grow(&mut self) {
        let mut slots =
            vec![VACANT; self.slots.len() * if self.slots.len() < MANY_SLOTS { 4 } else { 2 }];
        let mask = slots.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.name != VACANT.name) {
            let mut at = slot.hash as usize & mask;
            while slots[at].name != VACANT.name {
                at = (at + 1) & mask;
            }
            slots[at] = *slot;
        }
        self.slots = slots;
    }

    /// The exact spelling. That of a literal may hold any bytes.
    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.text[self.bounds[name.index()] as usize..self.bounds[name.index() + 1] as usize]
    }

    /// The spelling as text: exact and borrowed for all but literals that are not UTF-8.
    pub fn text(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(name))
    }

    /// The spelling for a message, cut short if it is very long.
    pub fn shown(&self, name: Name) -> Cow<'_, str> {
        match self.bytes(name).split_at_checked(LONGEST_SHOWN) {
            Some((start, [_, ..])) => String::from_utf8_lossy(start) + "…",
            _ => self.text(name),
        }
    }

    /// Whether there are so many spellings that macros may make no more.
    pub fn is_full(&self) -> bool {
        self.count() > MAX_NAMES || self.text.len() > 2 * MAX_TEXT_SIZE
    }

    /// How many names there are.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }
}
