//! Static objects and string literals, as the target's bytes.

use burg_ir::{Data, Endian, Item, Symbol, SymbolKind};

use super::Lowering;
use crate::constant::{Base, Constant};
use crate::tree::{Datum, Global, Linkage, StringId};
use crate::types::{BitField, Model, Type};

/// A longer run of zeros is left as a gap between items.
const LONGEST_FILLED_GAP: u64 = 32;

/// An object's initial value, written from its start to its end.
struct Image<'m> {
    model: &'m Model,
    items: Vec<(u64, Item)>,
}

impl Image<'_> {
    /// The last run of octets, grown or begun so that it ends at `offset`; or later, if a bit-field
    /// has already been put there.
    fn run_to(&mut self, offset: u64) -> &mut Vec<u8> {
        let octets = self.model.layout.octets_per_byte();
        let reaches = |(start, item): &(u64, Item)| match item {
            Item::Bytes(run) => offset <= start + (run.len() / octets) as u64 + LONGEST_FILLED_GAP,
            _ => false,
        };
        if !self.items.last().is_some_and(reaches) {
            self.items.push((offset, Item::Bytes(Vec::new())));
        }
        let Some((start, Item::Bytes(run))) = self.items.last_mut() else {
            unreachable!("a run was just ensured")
        };
        run.resize(run.len().max((offset - *start) as usize * octets), 0);
        run
    }

    fn scalar(&mut self, offset: u64, ty: burg_ir::Type, bits: u128) {
        if bits != 0 {
            self.model.layout.encode(ty, bits, self.run_to(offset));
        }
    }

    /// Merges a bit-field into the bytes that it touches, the first of which may be in use.
    fn bit_field(&mut self, offset: u64, field: BitField, value: u128) {
        let (layout, byte) = (&self.model.layout, self.model.byte_bits);
        let (start, end) = (
            u32::from(field.lead),
            u32::from(field.lead) + u32::from(field.width),
        );
        for index in start / byte..end.div_ceil(byte) {
            let (from, to) = (start.max(index * byte), end.min((index + 1) * byte));
            let (skipped, shift) = match layout.endian {
                Endian::Big => (end - to, (index + 1) * byte - to),
                _ => (from - start, from - index * byte),
            };
            let piece = (value >> skipped & ((1 << (to - from)) - 1)) << shift;
            let mut octets = Vec::new();
            layout.encode(layout.byte, piece, &mut octets);
            // The first call begins a run if need be, and the second makes this byte its last.
            self.run_to(offset + u64::from(index));
            let run = self.run_to(offset + u64::from(index) + 1);
            run.iter_mut()
                .rev()
                .zip(octets.iter().rev())
                .for_each(|(old, new)| *old |= new);
        }
    }

    fn string(&mut self, offset: u64, codes: &[u32], element: burg_ir::Type) {
        let (layout, run) = (&self.model.layout, self.run_to(offset));
        for &code in codes {
            layout.encode(element, code.into(), run);
        }
    }
}

impl Lowering<'_> {
    pub(super) fn global_align(&self, global: &Global) -> u32 {
        global
            .align
            .unwrap_or(1)
            .max(self.unit.types.align(global.ty))
    }

    pub(super) fn define_object(&mut self, symbol: Symbol, global: &Global, data: &[Datum]) {
        let types = &self.unit.types;
        // An initialized flexible array member reaches past the end of the type.
        let reach = data.last().map_or(0, |last| {
            last.offset + last.bits.map_or(types.size(last.ty), |_| 0)
        });
        let size = types.size(global.ty).max(reach);
        let mut align = self.global_align(global);
        let is_free = global.name.is_some() && global.align.is_none();
        if global.properties.section.is_none() && (is_free || global.linkage == Linkage::External) {
            align = align.max(types.variable_align(global.ty, size));
        }
        let element = types.innermost_element(global.ty);
        let mut object = Data::zeroed(symbol, size, align);
        object.constant = element.is_const() && !element.is_volatile() && !element.is_atomic();
        object.items = self.items(data);
        self.module.data.push(object);
    }

    /// A private constant object.
    pub(super) fn constant_object(&mut self, ty: Type, data: &[Datum]) -> Symbol {
        let symbol = self.module.declare_unique("constant", SymbolKind::Object);
        let mut object = Data::zeroed(symbol, self.unit.types.size(ty), self.unit.types.align(ty));
        (object.constant, object.items) = (true, self.items(data));
        self.module.data.push(object);
        symbol
    }

    fn items(&mut self, data: &[Datum]) -> Vec<(u64, Item)> {
        let (unit, types) = (self.unit, &self.unit.types);
        let mut image = Image {
            model: &types.model,
            items: Vec::new(),
        };
        for &Datum {
            offset,
            bits,
            ty,
            ref value,
        } in data
        {
            match (value, bits) {
                (&Constant::Int(value), Some(field)) => {
                    image.bit_field(offset, field, value as u128)
                }
                (&Constant::Int(value), None) => {
                    image.scalar(offset, types.machine(ty), value as u128)
                }
                (Constant::Float(value), _) => {
                    image.scalar(offset, types.machine(ty), value.bits())
                }
                (&Constant::String(string), _) => {
                    let element = types.innermost_element(ty);
                    let count =
                        (types.size(ty) / types.size(element)).min(unit[string].len() as u64);
                    let codes = &unit[string][..count as usize];
                    if codes.iter().any(|&code| code != 0) {
                        image.string(offset, codes, types.machine(element));
                    }
                }
                (&Constant::Address(base, addend), _) => image
                    .items
                    .push((offset, Item::Address(self.base_symbol(base), addend))),
                (&Constant::Distance(a, b), _) => {
                    image.items.push((
                        offset,
                        Item::Distance(
                            types.machine(ty),
                            self.label_symbol(a),
                            self.label_symbol(b),
                        ),
                    ));
                }
                (Constant::Zero | Constant::Complex(_), _) => {
                    unreachable!("static data has no zero or complex entries")
                }
            }
        }
        image.items
    }

    fn base_symbol(&mut self, base: Base) -> Symbol {
        match base {
            Base::Global(global) => self.symbol(global),
            Base::String(string, element) => self.string_symbol(string, element),
            Base::Label(label) => self.label_symbol(label),
            Base::Local(_) => unreachable!("static data never points at an automatic object"),
        }
    }

    /// Equal literals share one object.
    pub(super) fn string_symbol(&mut self, string: StringId, element: Type) -> Symbol {
        let (codes, types) = (&*self.unit[string], &self.unit.types);
        *self
            .strings
            .entry((codes, types.size(element)))
            .or_insert_with(|| {
                let symbol = self.module.declare_unique("string", SymbolKind::Object);
                let mut image = Image {
                    model: &types.model,
                    items: Vec::new(),
                };
                image.string(0, codes, types.machine(element));
                let mut object = Data::zeroed(
                    symbol,
                    codes.len() as u64 * types.size(element),
                    types.align(element),
                );
                (object.constant, object.items) = (true, image.items);
                self.module.data.push(object);
                symbol
            })
    }
}
