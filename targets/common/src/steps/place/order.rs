//! Orders blocks so that frequent edges fall through. As in Pettis and Hansen's method, edges
//! join blocks into chains, the heaviest first; chains then keep the order of the graph, with
//! the cold ones last.
//!
//! A block that only jumps will probably vanish after allocation, so chains are made as if it
//! were not there, and it is put in afterwards where it does least harm if it stays.

use burg_ir::cfg::{Cfg, Loops};
use burg_ir::id::IdVec;
use burg_ir::{Block, Exit, Function};

/// The way out of a branch is cold if it is less likely than this.
const COLD: f32 = 0.025;

/// A way from one block with code to the next.
struct Link {
    from: Block,
    /// The empty block on the way.
    via: Option<Block>,
    to: Block,
    weight: f32,
}

pub(super) fn by_frequency(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    frequency: &IdVec<Block, f32>,
) -> Vec<Block> {
    let count = function.blocks.len();
    let is_passage = |block: Block| {
        let data = &function[block];
        data.nodes.is_empty()
            && data.terminator.exit == Exit::Jump
            && matches!(cfg.incoming(block), &[(source, _)]
                if matches!(function[source].terminator.exit, Exit::Branch(_)))
    };

    let mut links = Vec::new();
    for &from in cfg.order.iter().filter(|&&block| !is_passage(block)) {
        let terminator = &function[from].terminator;
        let is_jump = match terminator.exit {
            Exit::Jump => true,
            Exit::Branch(_) => false,
            _ => continue,
        };
        for next in terminator.successors() {
            let via = is_passage(next).then_some(next);
            let to = via.map_or(next, |via| function[via].terminator.edges[0].block);
            // A side path that is moved out of line costs two taken jumps, and some bytes.
            let mut weight = match is_jump {
                true => frequency[from] * 2.1,
                false => frequency[next],
            };
            if cfg.position(to) <= cfg.position(from) {
                // A branch closes a loop well. A jump does not, so the loop is rotated.
                if !is_jump {
                    continue;
                }
                let leaves = |exit| loops.depth(exit) < loops.depth(to);
                if !function[to].terminator.successors().any(leaves) {
                    continue;
                }
            } else if loops.depth(to) > loops.depth(from) {
                // Entering a loop yields to rotating it.
                weight *= 0.5;
            }
            links.push(Link {
                from,
                via,
                to,
                weight,
            });
        }
    }
    links.sort_by(|a, b| b.weight.total_cmp(&a.weight));

    let cold = cold_blocks(function, cfg, loops, frequency);
    let is_cold = |block: Block| cold[block];
    let mut next = IdVec::<Block, Option<Block>>::filled(None, count);
    let mut follows = IdVec::filled(false, count);
    // For the first and the last block of a chain, the other of the two.
    let mut other_end: IdVec<Block, Block> = function.blocks.ids().collect::<Vec<_>>().into();
    for Link { from, via, to, .. } in links {
        if next[from].is_some() || follows[to] || other_end[from] == to {
            continue;
        }
        if is_cold(from) && !is_cold(to) {
            continue;
        }
        let (first, last) = (other_end[from], other_end[to]);
        (other_end[first], other_end[last]) = (last, first);
        next[from] = Some(via.unwrap_or(to));
        follows[to] = true;
        if let Some(via) = via {
            next[via] = Some(to);
            follows[via] = true;
        }
    }

    // A chain stands where its earliest block does. A passage that closes a loop stands before
    // the loop's header: if it stays, the loop is entered by a jump, but goes round with one branch.
    let mut before = IdVec::<Block, Option<Block>>::filled(None, count);
    let mut chains = Vec::new();
    for &head in cfg.order.iter().filter(|&&block| !follows[block]) {
        if is_passage(head) {
            let to = function[head].terminator.edges[0].block;
            let closes = cfg.position(to) < cfg.position(head);
            if closes && before[to].is_none() && frequency[head] > 0.5 * frequency[to] {
                before[to] = Some(head);
                continue;
            }
        }
        let blocks = || std::iter::successors(Some(head), |&block| next[block]);
        let earliest = blocks().map(|block| cfg.position(block)).min();
        let cold = head != function.entry() && blocks().all(is_cold);
        chains.push((cold, earliest, head));
    }
    chains.sort_unstable();

    let mut order = Vec::with_capacity(cfg.order.len());
    for (_, _, head) in chains {
        for block in std::iter::successors(Some(head), |&block| next[block]) {
            order.extend(before[block]);
            order.push(block);
        }
    }
    order
}

/// The blocks that only a cold way out of a branch leads to.
fn cold_blocks(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    frequency: &IdVec<Block, f32>,
) -> IdVec<Block, bool> {
    let earlier = |block| {
        (cfg.predecessors(block)).filter(move |&source| cfg.position(source) < cfg.position(block))
    };
    let mut entries = IdVec::filled(0.0, loops.all.len());
    for (id, data) in loops.all.iter() {
        entries[id] = earlier(data.header).map(|source| frequency[source]).sum();
    }
    let mut cold = IdVec::filled(false, function.blocks.len());
    for &block in &cfg.order[1..] {
        let is_rare = |source: Block| {
            // However long a loop runs, it is left as often as it is entered.
            let left = (loops.innermost(source)).filter(|&inner| !loops.contains(inner, block));
            let chances = left.map_or(frequency[source], |inner| entries[inner]);
            matches!(function[source].terminator.exit, Exit::Branch(_))
                && frequency[block] < COLD * chances
        };
        cold[block] = earlier(block).all(|source| cold[source] || is_rare(source));
    }
    cold
}
