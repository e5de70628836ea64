//! The program's address space, in which each byte knows whether it may be read or written.
//!
//! From the bottom lie the symbols, the stack and the heap. Unusable bytes part each object from
//! the next, so that a short overrun is a fault. New stack and heap memory holds a pattern that is
//! not zero, so that a missing initialization shows.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Flow, fault, unsupported};
use crate::{DataLayout, Type};

/// One of the target's bytes, as a number.
pub(super) type Unit = u32;

const UNUSABLE: u8 = 0;
const READABLE: u8 = 1;
const WRITABLE: u8 = 2;

const UNWRITTEN: u8 = 0xa5;
const STACK_BYTES: u64 = 1 << 26;
const MOST_BYTES: u64 = 1 << 30;

pub(super) struct Memory<'a> {
    pub layout: &'a DataLayout,
    /// The address of the first byte. With 64-bit pointers no address fits in 32 bits.
    base: u64,
    limit: u64,
    /// The unusable bytes around each object.
    gap: u64,
    /// The logarithm of the octets in a byte.
    shift: u32,
    octets: Vec<u8>,
    rights: Vec<u8>,
    /// The stack grows down from the end of this area to its start.
    stack: Range<u64>,
    stack_pointer: u64,
    /// The size of each live block of the heap.
    blocks: FxHashMap<u64, u64>,
    /// The freed blocks of each capacity, oldest first.
    freed: FxHashMap<u64, VecDeque<u64>>,
    /// The address and name of each object that is used and not defined.
    pub missing: Vec<(u64, &'a str)>,
}

impl<'a> Memory<'a> {
    pub fn new(layout: &'a DataLayout) -> Self {
        let (base, size, gap) = match layout.pointer {
            Type::I16 => (0x40, 0xffff - 0x40, 1),
            Type::I32 => (1 << 16, MOST_BYTES, 16),
            _ => (1 << 40, MOST_BYTES, 16),
        };
        Self {
            layout,
            base,
            limit: base + size,
            gap,
            shift: layout.octets_per_byte().ilog2(),
            octets: Vec::new(),
            rights: Vec::new(),
            stack: 0..0,
            stack_pointer: 0,
            blocks: FxHashMap::default(),
            freed: FxHashMap::default(),
            missing: Vec::new(),
        }
    }

    fn end(&self) -> u64 {
        self.base + self.rights.len() as u64
    }

    /// Adds unusable zeros at the top of the address space, if they fit.
    fn try_reserve(&mut self, size: u64, align: u32) -> Option<u64> {
        let address = (self.end() + self.gap).next_multiple_of(align.into());
        let end = address.checked_add(size).filter(|&end| end <= self.limit)?;
        let length = (end - self.base) as usize;
        self.rights.resize(length, UNUSABLE);
        self.octets.resize(length << self.shift, 0);
        Some(address)
    }

    /// An address that is like no other, with that many unusable bytes at it.
    pub fn reserve(&mut self, size: u64, align: u32) -> Flow<u64> {
        match self.try_reserve(size, align) {
            Some(address) => Ok(address),
            None => fault("the program's data does not fit in memory"),
        }
    }

    /// Zeroed memory that lasts.
    pub fn allocate_aligned(&mut self, size: u64, align: u32) -> Flow<u64> {
        let address = self.reserve(size, align)?;
        self.grant(address, size, WRITABLE);
        Ok(address)
    }

    pub fn allocate_static(&mut self, size: u64) -> Flow<u64> {
        self.allocate_aligned(size, self.layout.biggest_align)
    }

    /// Makes an area read-only.
    pub fn protect(&mut self, address: u64, size: u64) {
        self.grant(address, size, READABLE);
    }

    fn grant(&mut self, address: u64, size: u64, right: u8) {
        self.rights[(address - self.base) as usize..][..size as usize].fill(right);
    }

    /// Makes an area unusable.
    pub fn close(&mut self, address: u64, size: u64) {
        self.grant(address, size, UNUSABLE);
    }

    /// Makes an area usable, with unspecified contents.
    pub fn open(&mut self, address: u64, size: u64) {
        self.grant(address, size, WRITABLE);
        let start = ((address - self.base) as usize) << self.shift;
        self.octets[start..][..(size as usize) << self.shift].fill(UNWRITTEN);
    }

    /// Places the stack after all that there is so far.
    pub fn add_stack(&mut self) {
        let start = self.end() + self.gap;
        let size = (self.limit.saturating_sub(start) / 3 * 2).min(STACK_BYTES);
        self.stack = start..start + size;
        self.stack_pointer = self.stack.end;
        // Fresh zeroed vectors cost nothing until they are touched.
        let length = (self.stack.end - self.base) as usize;
        for (old, length) in [
            (&mut self.rights, length),
            (&mut self.octets, length << self.shift),
        ] {
            let mut new = vec![0; length];
            new[..old.len()].copy_from_slice(old);
            *old = new;
        }
    }

    pub fn stack_pointer(&self) -> u64 {
        self.stack_pointer
    }

    /// Takes memory from the stack.
    #[inline]
    pub fn push(&mut self, size: u64, align: u32) -> Flow<u64> {
        let address = self
            .stack_pointer
            .saturating_sub(size.saturating_add(self.gap));
        let address = address & !(u64::from(align) - 1);
        if address < self.stack.start {
            return fault("stack overflow");
        }
        self.stack_pointer = address;
        self.open(address, size);
        Ok(address)
    }

    /// Gives back all that was pushed since the stack pointer was `mark`.
    pub fn release_stack(&mut self, mark: u64) {
        self.grant(self.stack_pointer, mark - self.stack_pointer, UNUSABLE);
        self.stack_pointer = mark;
    }

    /// A block of the heap, if there is room.
    pub fn malloc(&mut self, size: u64, align: u32) -> Option<u64> {
        let (capacity, align) = (capacity(size)?, align.max(self.layout.biggest_align));
        let freed = self.freed.get_mut(&capacity);
        let is_aligned = |address: &u64| address.is_multiple_of(align.into());
        let reused = freed.and_then(|freed| freed.remove(freed.iter().position(is_aligned)?));
        let address = reused.or_else(|| self.try_reserve(capacity, align))?;
        self.blocks.insert(address, size);
        self.open(address, size);
        Some(address)
    }

    pub fn block_size(&self, address: u64) -> Flow<u64> {
        match self.blocks.get(&address) {
            Some(&size) => Ok(size),
            None => fault(format!("{address:#x} is not a live block of the heap")),
        }
    }

    pub fn free(&mut self, address: u64) -> Flow<()> {
        let size = self.block_size(address)?;
        self.blocks.remove(&address);
        self.grant(address, size, UNUSABLE);
        let capacity = capacity(size).expect("the block was allocated");
        self.freed.entry(capacity).or_default().push_back(address);
        Ok(())
    }

    /// The positions in `octets` of an area, all of which must have that right.
    #[inline]
    fn locate(&self, address: u64, size: u64, right: u8) -> Flow<Range<usize>> {
        let index = |number: u64| usize::try_from(number).unwrap_or(usize::MAX);
        let start = index(address.wrapping_sub(self.base));
        let end = start.saturating_add(index(size));
        match self.rights.get(start..end) {
            Some(rights) if rights.iter().all(|&granted| granted >= right) => {
                Ok(start << self.shift..end << self.shift)
            }
            _ if size == 0 => Ok(0..0),
            _ => self.refuse(address, size, right),
        }
    }

    #[cold]
    fn refuse<T>(&self, address: u64, size: u64, right: u8) -> Flow<T> {
        let is_near = |(start, _): &&(u64, &str)| (*start..start + self.gap).contains(&address);
        if let Some((_, name)) = self.missing.iter().find(is_near) {
            return unsupported(format!("`{name}` is not defined"));
        }
        let verb = if right == WRITABLE { "write" } else { "read" };
        let reason = if address < self.base.min(1 << 16) {
            "a null pointer"
        } else if right == WRITABLE && self.locate(address, size, READABLE).is_ok() {
            "a constant"
        } else if (self.stack.start..self.stack_pointer).contains(&address) {
            "beyond the live part of the stack"
        } else {
            "not within a live object"
        };
        fault(format!(
            "cannot {verb} {size} bytes at {address:#x}, which is {reason}"
        ))
    }

    #[inline]
    pub fn read(&self, address: u64, size: u64) -> Flow<&[u8]> {
        Ok(&self.octets[self.locate(address, size, READABLE)?])
    }

    #[inline]
    pub fn write(&mut self, address: u64, size: u64) -> Flow<&mut [u8]> {
        let range = self.locate(address, size, WRITABLE)?;
        Ok(&mut self.octets[range])
    }

    #[inline]
    fn width(&self, ty: Type) -> u64 {
        (self.layout.octets_of(ty) as u64).div_ceil(1 << self.shift)
    }

    #[inline]
    pub fn load(&self, address: u64, ty: Type) -> Flow<u128> {
        Ok(self.layout.decode(self.read(address, self.width(ty))?) & ty.mask())
    }

    #[inline]
    pub fn store(&mut self, address: u64, ty: Type, bits: u128) -> Flow<()> {
        let layout = self.layout;
        layout.encode_into(bits, self.write(address, self.width(ty))?);
        Ok(())
    }

    pub fn load_pointer(&self, address: u64) -> Flow<u64> {
        Ok(self.load(address, self.layout.pointer)? as u64)
    }

    pub fn store_pointer(&mut self, address: u64, value: u64) -> Flow<()> {
        self.store(address, self.layout.pointer, value.into())
    }

    /// Copies between areas that may overlap.
    pub fn copy(&mut self, to: u64, from: u64, size: u64) -> Flow<()> {
        let from = self.locate(from, size, READABLE)?;
        let to = self.locate(to, size, WRITABLE)?;
        self.octets.copy_within(from, to.start);
        Ok(())
    }

    pub fn fill(&mut self, to: u64, byte: u128, size: u64) -> Flow<()> {
        let layout = self.layout;
        let area = self.write(to, size)?;
        match layout.octets_per_byte() {
            1 => area.fill(byte as u8),
            step => area
                .chunks_mut(step)
                .for_each(|unit| layout.encode_into(byte, unit)),
        }
        Ok(())
    }

    pub fn unit(&self, address: u64) -> Flow<Unit> {
        Ok(self.load(address, self.layout.byte)? as Unit)
    }

    pub fn read_units(&self, address: u64, size: u64) -> Flow<Vec<Unit>> {
        let units = self.read(address, size)?.chunks(1 << self.shift);
        Ok(units.map(|unit| self.layout.decode(unit) as Unit).collect())
    }

    pub fn write_units(&mut self, address: u64, units: impl IntoIterator<Item = Unit>) -> Flow<()> {
        let store =
            |(address, unit): (u64, Unit)| self.store(address, self.layout.byte, unit.into());
        (0..)
            .map(|n| address.wrapping_add(n))
            .zip(units)
            .try_for_each(store)
    }

    /// The bytes before the first zero, and at most `limit`.
    pub fn bounded_string(&self, address: u64, limit: u64) -> Flow<Vec<Unit>> {
        let units = (0..limit).map(|n| self.unit(address.wrapping_add(n)));
        units.take_while(|unit| !matches!(unit, Ok(0))).collect()
    }

    pub fn string(&self, address: u64) -> Flow<Vec<Unit>> {
        self.bounded_string(address, u64::MAX)
    }
}

/// The room set aside for a block: its size, rounded up to one of eight steps a doubling.
fn capacity(size: u64) -> Option<u64> {
    size.checked_next_multiple_of(1 << size.max(32).ilog2().saturating_sub(3))
}
