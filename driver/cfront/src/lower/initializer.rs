//! The initializers of automatic objects.

use rustc_hash::FxHashMap;

use super::function::FunctionLowering;
use super::place::Place;
use crate::constant::{self, Reads};
use crate::limits::MAX_NODES;
use crate::tree::{ExprKind, InitId, LocalId, Store};
use crate::types::Type;

/// With more constant values than this, copying a static image takes less code than storing each.
const MOST_SEPARATE_STORES: usize = 16;

/// The image is not worth its zeros when there are more bytes than this for each value.
const MOST_BYTES_PER_VALUE: u64 = 32;

impl FunctionLowering<'_, '_> {
    pub fn initialize(&mut self, local: LocalId, init: InitId) -> Place {
        let (ty, stores) = (self.unit[local].ty, &self.unit[init][..]);
        let (mut object, size) = (self.local_place(local), self.types.size(ty));
        let is_dense = stores.len() > MOST_SEPARATE_STORES
            && size <= stores.len() as u64 * MOST_BYTES_PER_VALUE;
        let reads = Reads::InCode(self.folding);
        let room = MAX_NODES.saturating_sub(self.size());
        if is_dense && let Ok(data) = constant::static_data(self.unit, stores, reads, room) {
            self.outer.size += constant::data_weight(&data);
            let image = self.outer.constant_object(ty, &data);
            let image = Place::at(self.builder.symbol_address(image, 0), self.types.align(ty));
            self.copy(object, image, size);
            return object;
        }
        if !self.covers(stores, size) {
            self.clear(object, ty);
        }
        // The steps do not say which of them lie inside a union.
        object.any_type = !self.types.is_scalar(self.types.innermost_element(ty));
        let mut shared = FxHashMap::default();
        for store in stores {
            if self.is_full() {
                break;
            }
            let mut place = Place {
                bits: store.bits,
                ..self.offset(object, store.offset)
            };
            place.volatile |= store.ty.is_volatile();
            match store.value.map(|value| (value, self.unit[value].kind)) {
                None => self.clear(place, store.ty),
                Some((value, ExprKind::String(_))) => {
                    let literal = self.place(value);
                    self.copy(place, literal, self.stored_size(store));
                }
                Some((value, _)) if store.shared => {
                    let value = *shared.entry(value).or_insert_with(|| self.operand(value));
                    self.write(place, store.ty, value);
                }
                Some((value, _)) => self.evaluate_into(place, store.ty, value),
            }
        }
        Place {
            any_type: false,
            ..object
        }
    }

    fn stored_size(&self, store: &Store) -> u64 {
        let given = store.value.map_or(store.ty, |value| self.unit[value].ty);
        self.types.size(store.ty).min(self.types.size(given))
    }

    /// Whether the stores leave no byte of the object unwritten.
    fn covers(&self, stores: &[Store], size: u64) -> bool {
        let end = stores.iter().try_fold(0, |end, store| {
            (store.offset == end && store.bits.is_none()).then(|| end + self.stored_size(store))
        });
        end == Some(size)
    }

    pub fn clear_bytes(&mut self, place: Place, bytes: burg_ir::Value) {
        let zero = self.builder.constant(self.types.model.layout.byte, 0);
        self.fill(place, zero, bytes);
    }

    fn clear(&mut self, place: Place, ty: Type) {
        if self.is_value(ty) {
            let zero = self.builder.constant(self.types.machine(ty), 0);
            self.write(place, ty, super::expression::Operand::Scalar(zero));
        } else if self.types.size(ty) > 0 {
            let bytes = self
                .builder
                .constant(self.pointer, self.types.size(ty).into());
            self.clear_bytes(place, bytes);
        }
    }
}
