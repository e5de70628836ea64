//! A dense table that keeps up with a growing function.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use burg_ir::id::Id;

/// A map from ids in which every entry starts as the default. It grows when written.
pub struct Table<K, V> {
    items: Vec<V>,
    default: V,
    key: PhantomData<K>,
}

impl<K: Id, V: Clone> Table<K, V> {
    /// A table with room for `expected` ids.
    pub fn new(default: V, expected: usize) -> Self {
        Self {
            items: vec![default.clone(); expected],
            default,
            key: PhantomData,
        }
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.items
            .resize(index + index / 8 + 16, self.default.clone());
    }
}

impl<K: Id, V> Index<K> for Table<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, id: K) -> &V {
        self.items.get(id.index()).unwrap_or(&self.default)
    }
}

impl<K: Id, V: Clone> IndexMut<K> for Table<K, V> {
    #[inline]
    fn index_mut(&mut self, id: K) -> &mut V {
        if id.index() >= self.items.len() {
            self.grow(id.index());
        }
        &mut self.items[id.index()]
    }
}
