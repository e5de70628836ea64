//! The conditions that hold in the current block, because of the edges that dominate it.

use burg_ir::cfg::Dominators;
use burg_ir::{Block, Value};

use crate::analysis::condition::{Claim, Condition};
use crate::analysis::table::Table;

/// How many of the latest facts about a value are consulted.
const DEPTH: usize = 6;

struct Fact {
    /// It holds in the blocks that this one dominates.
    block: Block,
    condition: Condition,
    earlier: u32,
}

/// A stack of facts for each value. Blocks come in a preorder of the dominator tree, so a fact
/// that has ceased to hold never holds again.
pub struct Facts<'a> {
    dominators: &'a Dominators,
    latest: Table<Value, u32>,
    facts: Vec<Fact>,
}

impl<'a> Facts<'a> {
    pub fn new(dominators: &'a Dominators) -> Self {
        Self {
            dominators,
            latest: Table::new(u32::MAX, 0),
            facts: Vec::new(),
        }
    }

    fn top(&mut self, block: Block, subject: Value) -> u32 {
        while let Some(fact) = self.facts.get(self.latest[subject] as usize)
            && !self.dominators.dominates(fact.block, block)
        {
            self.latest[subject] = fact.earlier;
        }
        self.latest[subject]
    }

    fn about(&mut self, block: Block, subject: Value) -> impl Iterator<Item = &Condition> {
        let top = self.top(block, subject);
        let get = |index: u32| self.facts.get(index as usize);
        let facts = std::iter::successors(get(top), move |fact| get(fact.earlier));
        facts.take(DEPTH).map(|fact| &fact.condition)
    }

    pub fn assume(&mut self, block: Block, condition: Condition) {
        let earlier = self.top(block, condition.subject);
        self.latest[condition.subject] = self.facts.len() as u32;
        self.facts.push(Fact {
            block,
            condition,
            earlier,
        });
    }

    pub fn decide(&mut self, block: Block, asked: &Condition) -> Option<bool> {
        (self.about(block, asked.subject)).find_map(|known| known.decides(asked))
    }

    pub fn exact_value(&mut self, block: Block, value: Value) -> Option<u128> {
        self.about(block, value)
            .find_map(|known| match known.claim {
                Claim::Within(interval) if interval.span == 0 => Some(interval.low.into()),
                _ => None,
            })
    }
}
