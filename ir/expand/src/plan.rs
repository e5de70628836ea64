//! A plan: for each key of a machine, whether it is covered or which expansion replaces it.

use std::borrow::Cow;

use crate::expansion::{Expansion, Operands};
use crate::{Emitter, Facts, Key, solver};

const ABSENT: u8 = 0;
const COVERED: u8 = 1;
const FIRST_EXPANSION: u8 = 2;

/// How a key is carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Covered,
    Expanded(Expansion),
}

/// The proof that a description is complete, in a form that its crate embeds.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    facts: Facts,
    /// The facts, and then a byte for each key.
    bytes: Cow<'a, [u8]>,
}

impl<'a> Plan<'a> {
    /// Finds the cheapest way to carry out every key. `covered` is asked only about keys whose
    /// types are all held.
    ///
    /// # Errors
    /// Plain keys that would make the description complete, if it covered them too. None of them
    /// can be expanded into what is covered or comes earlier in the list.
    pub fn solve(facts: Facts, covered: &dyn Fn(Key) -> bool) -> Result<Self, Vec<Key>> {
        let mut bytes = facts.encode().to_vec();
        bytes.resize(Facts::ENCODED + Key::COUNT, ABSENT);
        for (key, step) in solver::solve(facts, covered)? {
            bytes[Facts::ENCODED + key.index()] = match step {
                Step::Covered => COVERED,
                Step::Expanded(expansion) => FIRST_EXPANSION + expansion as u8,
            };
        }
        let bytes = Cow::Owned(bytes);
        Ok(Self { facts, bytes })
    }

    /// The form that [`from_bytes`](Self::from_bytes) reads.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The plan that gave these bytes.
    ///
    /// # Panics
    /// If they are not those of a plan.
    pub const fn from_bytes(bytes: &'a [u8]) -> Self {
        assert!(bytes.len() == Facts::ENCODED + Key::COUNT);
        Self {
            facts: Facts::decode(bytes),
            bytes: Cow::Borrowed(bytes),
        }
    }

    /// The facts for which it was solved.
    #[inline]
    pub fn facts(&self) -> Facts {
        self.facts
    }

    #[inline]
    fn entry(&self, key: Key) -> u8 {
        self.bytes[Facts::ENCODED + key.index()]
    }

    /// Whether the description covers the key.
    #[inline]
    pub fn covers(&self, key: Key) -> bool {
        self.entry(key) == COVERED
    }

    /// Emits the expansion of a key that is not covered, given what [`Emitter::apply`] got.
    ///
    /// # Panics
    /// If the key is covered or optional.
    pub fn expand<E: Emitter>(
        &self,
        emitter: &mut E,
        key: Key,
        values: &[E::Value],
        labels: &[E::Label],
    ) -> E::Value {
        let number = self.entry(key).checked_sub(FIRST_EXPANSION);
        let number = number.unwrap_or_else(|| panic!("the plan has no expansion of {key}"));
        Expansion::ALL[usize::from(number)]
            .run(emitter, key, Operands { values, labels })
            .expect("the planner ran this expansion on this key")
    }
}
