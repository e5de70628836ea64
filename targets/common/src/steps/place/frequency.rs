//! Estimates how often each block runs. Heuristics in the manner of Ball and Larus give each
//! edge a probability; the flow is then propagated through the loops, innermost first, as Wu
//! and Larus do.

use burg_ir::cfg::{Cfg, Loop, Loops};
use burg_ir::id::IdVec;
use burg_ir::{Bias, Block, Exit, Function, Op, Value};
use smallvec::SmallVec;

/// The probability of an edge that the program marks as unlikely, or that leads to a cold call.
const COLD: f32 = 1.0 / 500.0;
/// The probability of leaving a loop in one iteration, shared among its exits.
const LOOP_EXIT: f32 = 0.1;
const LEAST_LOOP_EXIT: f32 = 0.05;
/// No loop is expected to run more often than this each time it is entered.
const MOST_ITERATIONS: f32 = 1000.0;
/// Keeps frequencies, and sums of them, well inside the range of a float.
const RANGE: (f32, f32) = (1e-12, 1e12);

pub(super) fn estimate(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    is_cold_call: &dyn Fn(Value) -> bool,
) -> IdVec<Block, f32> {
    let guesser = Guesser::new(function, cfg, loops, is_cold_call);
    let mut odds = IdVec::filled(SmallVec::new(), function.blocks.len());
    for &block in &cfg.order {
        odds[block] = guesser.odds(block);
    }
    propagate(function, cfg, loops, &odds)
}

/// The probability of each edge of a block.
type Odds = SmallVec<[f32; 2]>;

struct Guesser<'a> {
    function: &'a Function,
    loops: &'a Loops,
    /// Every path from the block meets a cold call or never returns.
    cold: IdVec<Block, bool>,
    calls: IdVec<Block, bool>,
    /// How many branches leave each loop, other than into cold code.
    exits: IdVec<Loop, u32>,
}

impl<'a> Guesser<'a> {
    fn new(
        function: &'a Function,
        cfg: &Cfg,
        loops: &'a Loops,
        is_cold_call: &dyn Fn(Value) -> bool,
    ) -> Self {
        let mut this = Self {
            function,
            loops,
            cold: IdVec::filled(false, function.blocks.len()),
            calls: IdVec::filled(false, function.blocks.len()),
            exits: IdVec::filled(0, loops.all.len()),
        };
        for &block in cfg.order.iter().rev() {
            let data = &function[block];
            let mut calls = (data.nodes.iter()).filter(|&&node| function[node].op() == Op::Call);
            let ends_in_call = (data.nodes.last()).is_some_and(|&n| function[n].op() == Op::Call);
            this.calls[block] = calls.clone().next().is_some();
            this.cold[block] = calls.any(|&call| is_cold_call(call))
                || match data.terminator.exit {
                    Exit::Return => false,
                    // A tail call also ends in `Unreachable`.
                    Exit::Unreachable => !ends_in_call,
                    _ => data.terminator.successors().all(|next| this.cold[next]),
                };
            let leaves = |next| !this.cold[next] && this.leaves_loop(block, next);
            if let Some(inner) = loops.innermost(block)
                && data.terminator.successors().any(leaves)
            {
                this.exits[inner] += 1;
            }
        }
        this
    }

    fn leaves_loop(&self, block: Block, next: Block) -> bool {
        (self.loops.innermost(block)).is_some_and(|inner| !self.loops.contains(inner, next))
    }

    /// The block where an edge really leads, past one that only jumps.
    fn destination(&self, block: Block) -> Block {
        let data = &self.function[block];
        match data.terminator.exit {
            Exit::Jump if data.nodes.is_empty() => data.terminator.edges[0].block,
            _ => block,
        }
    }

    fn odds(&self, block: Block) -> Odds {
        let terminator = &self.function[block].terminator;
        if let Exit::Branch(bias) = terminator.exit {
            let taken = self.branch(block, bias);
            return Odds::from_buf([taken, 1.0 - taken]);
        }
        let weight = |next| match (self.cold[next], self.leaves_loop(block, next)) {
            (true, _) => COLD,
            (false, true) => LOOP_EXIT,
            (false, false) => 1.0,
        };
        let total: f32 = terminator.successors().map(weight).sum();
        (terminator.successors().map(|next| weight(next) / total)).collect()
    }

    /// The probability that the condition of a branch holds.
    fn branch(&self, block: Block, bias: Bias) -> f32 {
        let terminator = &self.function[block].terminator;
        let targets = [terminator.edges[0].block, terminator.edges[1].block];
        // The verdict of a heuristic which says that an edge with some trait has these odds.
        let verdict = |odds: f32, has_trait: &dyn Fn(Block) -> bool| match targets.map(has_trait) {
            [true, false] => Some(odds),
            [false, true] => Some(1.0 - odds),
            _ => None,
        };
        match bias {
            Bias::Likely => return 1.0 - 10.0 * COLD,
            Bias::Unlikely => return 10.0 * COLD,
            _ => {}
        }
        if let Some(odds) = verdict(COLD, &|next| self.cold[next]) {
            return odds;
        }
        if let Some(inner) = self.loops.innermost(block) {
            let odds = (LOOP_EXIT / self.exits[inner].max(1) as f32).max(LEAST_LOOP_EXIT);
            if let Some(odds) = verdict(odds, &|next| self.leaves_loop(block, next)) {
                return odds;
            }
        }
        let exit = |next: Block| &self.function[next].terminator.exit;
        // The range check before a jump table nearly always passes.
        let is_table = |next| matches!(exit(next), Exit::Switch(_));
        let checks_range = matches!(
            self.function[terminator.args[0]].op(),
            Op::LtU | Op::LeU | Op::GtU | Op::GeU
        );
        let enters_loop = |next| self.loops.depth(self.destination(next)) > self.loops.depth(block);
        let verdicts = [
            verdict(0.97, &|next| checks_range && is_table(next)),
            verdict(0.75, &enters_loop),
            verdict(0.33, &|next| self.calls[next]),
            verdict(0.4, &|next| *exit(self.destination(next)) == Exit::Return),
            self.comparison(terminator.args[0]),
        ];
        // Independent evidence combines by Dempster's rule.
        (verdicts.into_iter().flatten()).fold(0.5, |a, b| a * b / (a * b + (1.0 - a) * (1.0 - b)))
    }

    /// Values are seldom equal, null or negative.
    fn comparison(&self, condition: Value) -> Option<f32> {
        let node = &self.function[condition];
        let &[left, right] = node.args() else {
            return None;
        };
        let ty = self.function.ty(left);
        let constant = self.function[right].as_const().map(|bits| ty.signed(bits));
        // A test against zero that is not of a pointer is most often a test of a flag.
        let is_flag = constant == Some(0)
            && (ty != self.function.pointer() || self.function[left].op() == Op::And);
        match (node.op(), constant) {
            (Op::Eq | Op::Ne, _) if is_flag => None,
            (Op::Eq, _) => Some(0.34),
            (Op::Ne, _) => Some(0.66),
            (Op::Lt | Op::Le, Some(-1..=1)) => Some(0.35),
            (Op::Gt | Op::Ge, Some(-1..=1)) => Some(0.65),
            _ => None,
        }
    }
}

/// Turns probabilities into frequencies.
fn propagate(
    function: &Function,
    cfg: &Cfg,
    loops: &Loops,
    odds: &IdVec<Block, Odds>,
) -> IdVec<Block, f32> {
    /// A loop does not look at blocks nested this much deeper, so that the work stays linear.
    const DEEPEST: u32 = 12;
    let mut members = IdVec::<Loop, Vec<Block>>::filled(Vec::new(), loops.all.len());
    for &block in &cfg.order {
        let around = std::iter::successors(loops.innermost(block), |&id| loops.all[id].parent);
        for id in around.take(DEEPEST as usize) {
            members[id].push(block);
        }
    }

    let mut frequency = IdVec::filled(0.0, function.blocks.len());
    let mut iterations = IdVec::filled(1.0, function.blocks.len());
    let flow = |frequency: &IdVec<Block, f32>, &(source, edge): &(Block, u32)| {
        frequency[source] * odds[source][edge as usize]
    };
    let sweep = |blocks: &[Block], frequency: &mut IdVec<_, _>, iterations: &IdVec<_, f32>| {
        frequency[blocks[0]] = 1.0;
        for &block in &blocks[1..] {
            let earlier = cfg.position(blocks[0])..cfg.position(block);
            let forward = (cfg.incoming(block).iter())
                .filter(|&&(source, _)| earlier.contains(&cfg.position(source)));
            let entered: f32 = forward.map(|edge| flow(frequency, edge)).sum();
            frequency[block] = (entered * iterations[block]).clamp(RANGE.0, RANGE.1);
        }
    };
    for (id, data) in loops.all.iter() {
        sweep(&members[id], &mut frequency, &iterations);
        let back = (cfg.incoming(data.header).iter())
            .filter(|&&(source, _)| cfg.position(source) >= cfg.position(data.header));
        let again: f32 = back.map(|edge| flow(&frequency, edge)).sum();
        iterations[data.header] = 1.0 / (1.0 - again).max(1.0 / MOST_ITERATIONS);
    }
    sweep(&cfg.order, &mut frequency, &iterations);
    frequency
}
