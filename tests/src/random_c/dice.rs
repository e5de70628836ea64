//! Seeded choices, which are the same on every host.

use std::cell::RefCell;
use std::ops::RangeInclusive;

/// A random source that can be shared.
pub struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(RefCell::new(fastrand::Rng::with_seed(seed)))
    }

    pub fn within(&self, range: RangeInclusive<u32>) -> u32 {
        self.0.borrow_mut().u32(range)
    }

    pub fn below(&self, end: u32) -> u32 {
        self.within(0..=end - 1)
    }

    pub fn one_in(&self, chances: u32) -> bool {
        self.below(chances) == 0
    }

    pub fn index(&self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    pub fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.index(choices.len())].clone()
    }

    /// One of the items, if there are any. The later ones are more likely.
    pub fn recent<T>(&self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        let count = items.len();
        (count > 0).then(|| items.swap_remove(self.index(count).max(self.index(count))))
    }
}
