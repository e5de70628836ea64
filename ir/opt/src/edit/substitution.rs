//! Replaces values everywhere. The IR keeps no lists of uses, so a pass collects its
//! replacements and applies them all in one walk.

use burg_ir::id::Id;
use burg_ir::{Function, Value};

use crate::analysis::table::Table;

/// Values, each with the value that takes its place.
pub struct Substitution {
    /// One more than the index of the replacement, or 0.
    replacements: Table<Value, u32>,
    is_empty: bool,
    expected: usize,
}

impl Substitution {
    pub fn new(function: &Function) -> Self {
        Self {
            replacements: Table::new(0, 0),
            is_empty: true,
            expected: function.value_count(),
        }
    }

    #[inline]
    pub fn insert(&mut self, old: Value, new: Value) {
        debug_assert_ne!(old, new);
        if std::mem::take(&mut self.is_empty) {
            self.replacements = Table::new(0, self.expected);
        }
        self.replacements[old] = new.index() as u32 + 1;
    }

    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        self.replacements[value] != 0
    }

    /// The value that finally stands for this one.
    #[inline]
    pub fn resolve(&mut self, value: Value) -> Value {
        match self.contains(value) {
            true => self.follow(value),
            false => value,
        }
    }

    fn follow(&mut self, mut value: Value) -> Value {
        loop {
            let next = Value::new(self.replacements[value] as usize - 1);
            match self.replacements[next] {
                0 => return next,
                further => self.replacements[value] = further,
            }
            value = next;
        }
    }

    #[inline]
    pub fn update_operands(&mut self, function: &mut Function, value: Value) {
        for arg in function.args_mut(value) {
            *arg = self.resolve(*arg);
        }
    }

    /// Rewrites every use, and takes the replaced nodes out of their blocks.
    pub fn apply(mut self, function: &mut Function) {
        if self.is_empty {
            return;
        }
        for block in function.blocks.ids() {
            let mut nodes = std::mem::take(&mut function[block].nodes);
            nodes.retain(|&value| !self.contains(value));
            for &value in &nodes {
                self.update_operands(function, value);
            }
            function[block].nodes = nodes;
            for arg in function[block].terminator.uses_mut() {
                *arg = self.resolve(*arg);
            }
        }
    }
}
