//! Random statements and control flow. Every cycle counts something down, so every program ends.

use crate::Generator;
use burg_ir::{Bias, Block, Case, Edge, Exit, Op, SymbolKind, Terminator, Type, Value};

/// A block runs at most this often in one call.
const MOST_REPEATS: u64 = 40;

/// What the blocks of one statement have in common. Each takes the carried variables as
/// parameters, and has the others as they were before the statement.
struct Region {
    before: Vec<Value>,
    carried: Vec<usize>,
}

impl Generator<'_> {
    /// A few statements, while the function may have more.
    pub(crate) fn sequence(&mut self) {
        for _ in 0..self.random.usize(..4) {
            self.statement();
        }
    }

    pub(crate) fn statement(&mut self) {
        let Some(left) = self.statements.checked_sub(1) else {
            return;
        };
        self.statements = left;
        self.cost += self.repeats;
        let can_repeat = self.repeats * 5 <= MOST_REPEATS;
        match self.random.u8(..40) {
            0..5 => self.choice(),
            5..9 if can_repeat => self.counted_loop(),
            9..11 if can_repeat => self.tangle(),
            11 => self.with_dynamic_area(),
            12..17 => self.call_statement(),
            17..25 => self.write().unwrap_or_default(),
            25 | 26 => {
                let ty = self.any_type();
                let value = self.value(ty);
                self.mix(&[value]);
            }
            _ => {
                let variable = self.random.usize(..self.variables.len());
                self.assign(variable);
            }
        }
    }

    fn assign(&mut self, variable: usize) {
        let old = self.variables[variable];
        self.variables[variable] = match self.random.bool() {
            true => self.combine(old, 1.min(self.options.depth)),
            false => self.value(self.code.ty(old)),
        };
    }

    fn region(&mut self) -> Region {
        let (before, share) = (self.variables.clone(), self.random.u8(1..=4));
        let carried = (0..before.len())
            .filter(|_| self.random.u8(..4) < share)
            .collect();
        Region { before, carried }
    }

    /// A new block of the region, with one more parameter for a counter.
    fn block(&mut self, region: &Region, counter: Option<Type>) -> Block {
        let block = self.code.add_block();
        let types = region
            .carried
            .iter()
            .map(|&variable| self.code.ty(region.before[variable]));
        for ty in types.chain(counter).collect::<Vec<_>>() {
            self.code.add_param(block, ty);
        }
        block
    }

    /// An edge to a block of the region. Now and then two variables swap on the way.
    fn edge(&mut self, region: &Region, block: Block, counter: Option<Value>) -> Edge {
        let mut args: Vec<Value> = region
            .carried
            .iter()
            .map(|&variable| self.variables[variable])
            .collect();
        for _ in 0..args.len() / 2 {
            let [a, b] = [(); 2].map(|()| self.random.usize(..args.len()));
            if self.code.ty(args[a]) == self.code.ty(args[b]) {
                args.swap(a, b);
            }
        }
        args.extend(counter);
        Edge::new(block, &args)
    }

    /// Goes on in a block of the region, and gives its counter.
    fn enter(&mut self, region: &Region, block: Block) -> Option<Value> {
        self.code.switch_to(block);
        self.variables.clone_from(&region.before);
        let params = &self.code[block].params;
        for (&variable, &param) in region.carried.iter().zip(params) {
            self.variables[variable] = param;
        }
        params.get(region.carried.len()).copied()
    }

    /// Some statements, and a new value for a carried variable.
    fn body(&mut self, region: &Region) {
        self.sequence();
        if let Some(&variable) = self.random.choice(&region.carried) {
            self.assign(variable);
        }
    }

    /// Ends the block so that it may take any of the edges.
    fn dispatch(&mut self, mut edges: Vec<Edge>) {
        let terminator = match edges.len() {
            1 => Terminator::jump(edges.remove(0)),
            2 if !self.one_in(6) => {
                let bias = self.pick(&[Bias::Unknown, Bias::Unknown, Bias::Likely, Bias::Unlikely]);
                let depth = self.random.u32(..=self.options.depth.min(1));
                Terminator::new(Exit::Branch(bias), &[self.condition(depth)], edges)
            }
            _ if self.one_in(8) => self.goto(edges),
            _ => self.switch(edges),
        };
        self.code.terminate(terminator);
    }

    fn goto(&mut self, edges: Vec<Edge>) -> Terminator {
        let labels = edges
            .iter()
            .map(|_| self.module.declare_unique("label", SymbolKind::Label));
        let labels: Vec<_> = labels.collect();
        self.code.labels.extend(&labels);
        let mut address = self.code.symbol_address(labels[0], 0);
        for &label in &labels[1..] {
            let (condition, other) = (self.condition(0), self.code.symbol_address(label, 0));
            address = self.code.select(condition, other, address);
        }
        Terminator::new(Exit::Goto(labels), &[address], edges)
    }

    /// A switch whose cases cluster where its operand falls, which may straddle a change of sign.
    fn switch(&mut self, edges: Vec<Edge>) -> Terminator {
        let ty = self.int_type();
        let any = self.value(ty);
        let span = self.pick(&[7, 15, 31]);
        let few = self.with_constant(Op::And, any, span);
        let (stride, first) = (
            self.pick(&[1, 1, 1, 3, 1000]),
            self.bits(ty).wrapping_sub(2),
        );
        let spread = self.with_constant(Op::Mul, few, stride as i64);
        let start = self.code.constant(ty, first);
        let subject = self.code.binary(Op::Add, spread, start);

        let values = (0..=span as u128).map(|n| first.wrapping_add(n * stride) & ty.mask());
        let mut values: Vec<u128> = values.filter(|_| !self.one_in(4)).collect();
        values.sort();
        values.dedup();
        let mut cases: Vec<Case> = Vec::new();
        for value in values {
            let edge = self.random.u32(..edges.len() as u32);
            match cases.last_mut() {
                Some(last) if last.edge == edge => last.high = value,
                _ => cases.push(Case {
                    low: value,
                    high: value,
                    edge,
                }),
            }
        }
        Terminator::new(Exit::Switch(cases), &[subject], edges)
    }

    /// One of several arms, each of which may run on into the next.
    fn choice(&mut self) {
        let region = self.region();
        let count = self.pick(&[1, 1, 2, 2, 3, 5]);
        let blocks: Vec<Block> = (0..=count).map(|_| self.block(&region, None)).collect();
        let reached = &blocks[..if count == 1 || self.one_in(3) {
            count + 1
        } else {
            count
        }];
        let edges = reached
            .iter()
            .map(|&block| self.edge(&region, block, None))
            .collect();
        self.dispatch(edges);
        for arm in 0..count {
            self.enter(&region, blocks[arm]);
            self.body(&region);
            let next = if self.one_in(4) { arm + 1 } else { count };
            let edge = self.edge(&region, blocks[next], None);
            self.dispatch(vec![edge]);
        }
        self.enter(&region, blocks[count]);
    }

    /// A loop that tests its counter at the top or at the bottom, and may also leave early.
    fn counted_loop(&mut self) {
        let (region, ty) = (self.region(), self.int_type());
        let (head, exit) = (self.block(&region, Some(ty)), self.block(&region, None));
        let limit = match (self.value(ty), self.random.i64(0..=4)) {
            (any, 0..2) => self.with_constant(Op::And, any, 3),
            (_, trips) => self.code.int(ty, trips),
        };
        let zero = self.code.int(ty, 0);
        let entry = self.edge(&region, head, Some(zero));
        self.dispatch(vec![entry]);

        let counter = self.enter(&region, head).expect("the head has a counter");
        let (below, tests_first) = (self.pick(&[Op::Lt, Op::LtU]), self.random.bool());
        if tests_first {
            let goes_on = self.code.binary(below, counter, limit);
            self.leave_unless(goes_on, &region, exit);
        }
        self.variables.push(counter);
        self.repeats *= 5;
        self.body(&region);
        if self.one_in(3) {
            let goes_on = self.condition(0);
            self.leave_unless(goes_on, &region, exit);
            self.body(&region);
        }
        self.repeats /= 5;
        let next = self.with_constant(Op::Add, counter, 1);
        let again = self.edge(&region, head, Some(next));
        if tests_first {
            self.dispatch(vec![again]);
        } else {
            let (goes_on, done) = (
                self.code.binary(below, next, limit),
                self.edge(&region, exit, None),
            );
            self.code
                .terminate(Terminator::branch(goes_on, again, done));
        }
        self.enter(&region, exit);
    }

    fn leave_unless(&mut self, condition: Value, region: &Region, exit: Block) {
        let (rest, done) = (self.code.add_block(), self.edge(region, exit, None));
        self.code
            .terminate(Terminator::branch(condition, rest, done));
        self.code.switch_to(rest);
    }

    /// Blocks that can all be entered from outside and that lead to each other at random, so that
    /// their cycles are seldom natural loops.
    fn tangle(&mut self) {
        let (region, ty) = (self.region(), self.layout.int);
        let blocks: Vec<Block> = (0..self.random.u8(2..=4))
            .map(|_| self.block(&region, Some(ty)))
            .collect();
        let exit = self.block(&region, None);
        let fuel = self.code.int(ty, 5);
        let edges = blocks
            .iter()
            .map(|&block| self.edge(&region, block, Some(fuel)))
            .collect();
        self.dispatch(edges);
        self.repeats *= 5;
        for &block in &blocks {
            let fuel = self.enter(&region, block).expect("the block has a counter");
            self.body(&region);
            let left = self.with_constant(Op::Sub, fuel, 1);
            let goes_on = self.with_constant(Op::Ne, left, 0);
            self.leave_unless(goes_on, &region, exit);
            let targets: Vec<Block> = (0..self.random.u8(1..=3))
                .map(|_| self.pick(&blocks))
                .collect();
            let edges = targets
                .iter()
                .map(|&block| self.edge(&region, block, Some(left)))
                .collect();
            self.dispatch(edges);
        }
        self.repeats /= 5;
        self.enter(&region, exit);
    }
}
