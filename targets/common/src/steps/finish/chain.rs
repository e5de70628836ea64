//! Reorders the blocks for small code, once it is known which are empty: as many as possible fall
//! through to a successor. Chains of them keep the order that they had, which keeps branches short.

use burg_ir::Block;
use burg_ir::id::IdVec;

use super::{Item, jumps};
use crate::code::mir::Code;

pub(super) fn run(code: &mut Code, items: &IdVec<Block, Vec<Item>>) {
    let forward = jumps::forwarding(code, items);
    let (real, empty): (Vec<Block>, _) = code.order.iter().partition(|&&it| forward[it] == it);
    let successors = |block: Block| code.blocks[block].successors.iter().map(|&it| forward[it]);
    let (mut positions, mut entries) =
        (IdVec::filled(0, items.len()), IdVec::filled(0, items.len()));
    let mut links = Vec::new();
    for (position, &block) in real.iter().enumerate() {
        positions[block] = position;
        if successors(block).len() <= 2 {
            successors(block).for_each(|next| entries[next] += 1);
            links.extend(successors(block).map(|next| (block, next)));
        }
    }
    // A loop whose top tests for its one way out is entered by a jump to that test, which comes last.
    // That takes no more code than a jump back, and none in each turn.
    let exit = |top: Block| {
        let leaves = |&next: &Block| code.blocks[next].depth < code.blocks[top].depth;
        (successors(top).find(leaves)).filter(|&it| successors(top).len() == 2 && entries[it] == 1)
    };
    let closes = |from, to| positions[to] < positions[from] && successors(from).len() == 1;
    let mut is_turned = IdVec::filled(false, items.len());
    for &(from, to) in &links {
        is_turned[to] |= closes(from, to) && exit(to).is_some();
    }
    // Then come the links that stand in the way of no other, and those of a block that has no choice.
    links.sort_by_key(|&(from, to)| {
        let rank = match (entries[to], successors(from).len()) {
            _ if is_turned[to] && closes(from, to) => 0,
            _ if is_turned[from] && exit(from) == Some(to) => 0,
            _ if positions[to] <= positions[from] => 4,
            (1, _) => 1,
            (_, 1) => 2,
            _ => 3,
        };
        (rank, positions[to].abs_diff(positions[from]))
    });

    let mut next = IdVec::<Block, Option<Block>>::filled(None, items.len());
    let mut follows = IdVec::filled(false, items.len());
    // For the first and the last block of a chain, the other of the two.
    let mut other_end: IdVec<Block, Block> = Vec::from_iter(items.ids()).into();
    for (from, to) in links {
        if next[from].is_none() && !follows[to] && other_end[from] != to && to != real[0] {
            let (first, last) = (other_end[from], other_end[to]);
            (other_end[first], other_end[last]) = (last, first);
            (next[from], follows[to]) = (Some(to), true);
        }
    }
    let heads = real.iter().copied().filter(|&block| !follows[block]);
    let chains = heads.flat_map(|head| std::iter::successors(Some(head), |&block| next[block]));
    code.order = chains.chain(empty).collect();
}
