//! Static objects and string literals, as the target's bytes.

use burg_ir::{Data, Item, Symbol, SymbolKind};

use super::Lowering;
use crate::constant::{Base, Constant, Image};
use crate::tree::{Global, Linkage, StringId};
use crate::types::Type;

impl Lowering<'_> {
    pub(super) fn global_align(&self, global: &Global) -> u32 {
        global
            .align
            .unwrap_or(1)
            .max(self.unit.types.align(global.ty))
    }

    pub(super) fn define_object(&mut self, symbol: Symbol, global: &Global, data: &Image) {
        let types = &self.unit.types;
        // An initialized flexible array member reaches past the end of the type.
        let size = types.size(global.ty).max(data.end());
        let mut align = self.global_align(global);
        let is_free = global.name.is_some() && global.align.is_none();
        if global.properties.section.is_none() && (is_free || global.linkage == Linkage::External) {
            align = align.max(types.variable_align(global.ty, size));
        }
        let element = types.innermost_element(global.ty);
        let mut object = Data::zeroed(symbol, size, align);
        object.in_code = types.is_in_flash(element) || global.properties.progmem;
        object.constant =
            object.in_code || element.is_const() && !element.is_volatile() && !element.is_atomic();
        object.items = self.items(data, object.constant);
        self.module.data.push(object);
    }

    /// A private constant object.
    pub(super) fn constant_object(&mut self, ty: Type, data: &Image) -> Symbol {
        let symbol = self.module.declare_unique("constant", SymbolKind::Object);
        let mut object = Data::zeroed(symbol, self.unit.types.size(ty), self.unit.types.align(ty));
        (object.constant, object.items) = (true, self.items(data, true));
        self.module.data.push(object);
        symbol
    }

    fn items(&mut self, image: &Image, is_constant: bool) -> Vec<(u64, Item)> {
        let types = &self.unit.types;
        let per_byte = types.model.layout.octets_per_byte() as u64;
        let bytes = |range| {
            let runs = image.runs(types, range);
            let runs = runs.filter(|(_, run)| run.iter().any(|&octet| octet != 0));
            runs.map(move |(start, run)| (start / per_byte, Item::Bytes(run.to_vec())))
        };
        let (mut items, mut done) = (Vec::new(), 0);
        for relocation in image.iter() {
            self.has_integer_addresses |= is_constant
                && types.is_integer(relocation.ty)
                && matches!(relocation.value, Constant::Address(..));
            let item = match relocation.value {
                Constant::Address(base, addend) => Item::Address(self.base_symbol(base), addend),
                Constant::Distance(a, b) => Item::Distance(
                    types.machine(relocation.ty),
                    self.label_symbol(a),
                    self.label_symbol(b),
                ),
                _ => unreachable!("numbers are held as bytes"),
            };
            items.extend(bytes(done..relocation.offset));
            items.push((relocation.offset, item));
            done = relocation.offset + types.size(relocation.ty);
        }
        items.extend(bytes(done..image.end()));
        items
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
                let octets = types.encode_string(codes, element);
                let mut object = Data::zeroed(
                    symbol,
                    codes.len() as u64 * types.size(element),
                    types.align(element),
                );
                (object.constant, object.items) = (true, vec![(0, Item::Bytes(octets))]);
                self.module.data.push(object);
                symbol
            })
    }
}
