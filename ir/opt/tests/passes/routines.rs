//! Random functions in the style of C: a few `int` variables, counted loops over arrays, chains
//! of tests, pointers that may alias, and blocks with arrays of their own. They meet the passes on loops, branches and memory.

use burg_ir::{
    Access, Block, Builder, Data, DataLayout, Linkage, Module, Node, Op, Signature, SymbolKind,
    Terminator, Type, Value,
};
use fastrand::Rng;

use crate::expressions::COMPARISONS;
use crate::{check, machine, seeds};

/// The elements of each array; indices count from its middle.
const LENGTH: i64 = 512;

struct Generator<'a> {
    random: Rng,
    code: Builder,
    layout: &'a DataLayout,
    /// The addresses of the variables, and of the counters of the enclosing loops.
    variables: Vec<Value>,
    counters: Vec<Value>,
    arrays: Vec<Value>,
    /// Where `break` and `continue` lead.
    exits: Vec<[Block; 2]>,
}

impl Generator<'_> {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())]
    }

    fn small(&mut self) -> Value {
        self.code.int(self.layout.int, self.random.i64(-1..7))
    }

    fn load(&mut self, address: Value) -> Value {
        let int = self.layout.int;
        self.code
            .load(int, address, Access::aligned(self.layout.align_of(int)))
    }

    fn store(&mut self, address: Value, value: Value) {
        let access = Access::aligned(self.layout.align_of(self.layout.int));
        self.code.store(address, value, access);
    }

    fn exact(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.code
            .push(Node::new(op, self.layout.int, &[a, b]).with_no_wrap(true))
    }

    /// A small number that is often linear in a counter.
    fn index(&mut self, depth: u32) -> Value {
        match (
            self.random.u32(..8),
            self.random.choice(self.counters.clone()),
        ) {
            (0..3, _) if depth > 0 => {
                let op = self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Mul]);
                let (a, b) = (self.index(depth - 1), self.index(0));
                self.exact(op, a, b)
            }
            (0..6, Some(counter)) => self.load(counter),
            (6, _) => self.code.param(self.random.usize(..2)),
            _ => self.small(),
        }
    }

    fn place(&mut self) -> Value {
        if self.random.bool() {
            return self.pick(&self.variables.clone());
        }
        let (pointer, array) = (self.layout.pointer, self.pick(&self.arrays.clone()));
        let mut index = if self.random.u32(..3) == 0 {
            self.small()
        } else {
            self.index(2)
        };
        if self.layout.int < pointer {
            index = self.code.convert(Op::Sext, index, pointer);
        }
        let size = self
            .code
            .constant(pointer, self.layout.size_of(self.layout.int).into());
        let offset = self.code.binary(Op::Mul, index, size);
        self.code.binary(Op::Add, array, offset)
    }

    fn expression(&mut self, depth: u32) -> Value {
        match self.random.u32(..8) {
            0..3 if depth > 0 => {
                let op = self.pick(&[Op::Add, Op::Add, Op::Sub, Op::Mul, Op::Xor, Op::And]);
                let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
                self.code.binary(op, a, b)
            }
            3 => self.index(1),
            4 => self.small(),
            _ => {
                let place = self.place();
                self.load(place)
            }
        }
    }

    fn go_on(&mut self, terminator: Terminator, next: Block) {
        self.code.terminate(terminator);
        self.code.switch_to(next);
    }

    /// Branches on a chain of tests, often of one value.
    fn condition(&mut self, targets: [Block; 2]) {
        let mut subject = self.expression(0);
        let side = self.random.usize(..2);
        for left in (0..self.pick(&[1, 1, 1, 2, 2, 4])).rev() {
            if self.random.u32(..4) == 0 {
                subject = self.expression(1);
            }
            let op = if self.random.bool() {
                [Op::Ne, Op::Eq][side]
            } else {
                self.pick(COMPARISONS)
            };
            let bound = if self.random.u32(..4) == 0 {
                self.expression(0)
            } else {
                self.small()
            };
            let test = self.code.binary(op, subject, bound);
            let (mut edges, next) = (targets, self.code.add_block());
            if left > 0 {
                edges[side] = next;
            }
            self.go_on(Terminator::branch(test, edges[0], edges[1]), next);
        }
    }

    fn counted_loop(&mut self, depth: u32) {
        let int = self.layout.int;
        let slot = self
            .code
            .add_slot(self.layout.size_of(int), self.layout.align_of(int));
        let counter = self.code.slot_address(slot, 0);
        let [top, body, bottom, after] = [(); 4].map(|_| self.code.add_block());
        let (start, bound) = (self.index(0), self.index(0));
        let (op, step) = self.pick(&[
            (Op::Lt, 1),
            (Op::Lt, 1),
            (Op::Le, 1),
            (Op::Lt, 2),
            (Op::Gt, -1),
            (Op::Ge, -1),
        ]);
        self.store(counter, start);
        let first = self.pick(&[top, top, top, body]);
        self.go_on(Terminator::jump(first), top);
        let value = self.load(counter);
        let test = self.code.binary(op, value, bound);
        let step = self.code.int(int, step);
        let steps_first = first == top && self.random.u32(..3) == 0;
        if steps_first {
            let next = self.exact(Op::Add, value, step);
            self.store(counter, next);
        }
        self.go_on(Terminator::branch(test, body, after), body);
        self.counters.push(counter);
        self.exits.push([after, bottom]);
        self.statements(depth);
        self.exits.pop();
        self.counters.pop();
        self.go_on(Terminator::jump(bottom), bottom);
        if !steps_first {
            let value = self.load(counter);
            let next = self.exact(Op::Add, value, step);
            self.store(counter, next);
        }
        self.go_on(Terminator::jump(top), after);
    }

    /// A block with a small array, which some statements reach only through a pointer. A `break`
    /// leaves it without an `End`.
    fn scope(&mut self, depth: u32) {
        let (int, pointer) = (self.layout.int, self.layout.pointer);
        let size = self.layout.size_of(int);
        let slot = self.code.add_slot(2 * size, self.layout.align_of(int));
        let [first, second] = [0, size as i64].map(|offset| self.code.slot_address(slot, offset));
        let values = [self.expression(1), self.small()];
        self.code.operation(Op::Begin, Type::Void, &[first]);
        self.store(first, values[0]);
        self.store(second, values[1]);
        let (a, b) = (self.code.param(0), self.code.param(1));
        let test = self.code.binary(Op::Le, a, b);
        let either = match self.random.u32(..3) {
            0 => second,
            1 => self.code.select(test, first, second),
            _ => {
                let (flag, size) = (self.code.convert(Op::Zext, test, pointer), size.into());
                let size = self.code.constant(pointer, size);
                let offset = self.code.binary(Op::Mul, flag, size);
                self.code.binary(Op::Add, first, offset)
            }
        };
        let outer = self.variables.len();
        self.variables.extend([first, either]);
        self.statements(depth);
        self.variables.truncate(outer);
        let (place, value) = (self.place(), self.load(either));
        self.store(place, value);
        self.code.operation(Op::End, Type::Void, &[first]);
    }

    fn statements(&mut self, depth: u32) {
        for _ in 0..self.random.u32(1..4) {
            match self.random.u32(..11) {
                10 if depth > 0 => self.scope(depth - 1),
                0..3 if depth > 0 => self.counted_loop(depth - 1),
                3..6 if depth > 0 => {
                    let [then, otherwise, join] = [(); 3].map(|_| self.code.add_block());
                    let second = self.pick(&[otherwise, join]);
                    self.condition([then, second]);
                    for arm in [then, otherwise] {
                        self.code.switch_to(arm);
                        self.statements(depth - 1);
                        let exits = self.exits.last().copied().unwrap_or([join; 2]);
                        let next = self.pick(&[join, join, join, join, exits[0], exits[1]]);
                        self.go_on(Terminator::jump(next), join);
                    }
                }
                kind => {
                    let (place, mut value) = (self.place(), self.expression(kind % 3));
                    if self.random.bool() {
                        let old = self.load(place);
                        value = self.code.binary(Op::Add, old, value);
                    }
                    self.store(place, value);
                }
            }
        }
    }

    /// Returns a hash of the variables and the arrays.
    fn finish(&mut self) {
        let (int, pointer) = (self.layout.int, self.layout.pointer);
        let size = self.layout.size_of(int) as i64;
        let mut places = self.variables.clone();
        for (array, index) in self
            .arrays
            .clone()
            .into_iter()
            .flat_map(|array| (-4..12).map(move |index| (array, index)))
        {
            let offset = self.code.int(pointer, index * size);
            places.push(self.code.binary(Op::Add, array, offset));
        }
        let (mut hash, factor) = (self.code.int(int, 0), self.code.int(int, 31));
        for place in places {
            let (scaled, value) = (self.code.binary(Op::Mul, hash, factor), self.load(place));
            hash = self.code.binary(Op::Add, scaled, value);
        }
        self.code.terminate(Terminator::ret(Some(hash)));
    }
}

fn routine(layout: &DataLayout, seed: u64) -> Module {
    let (mut module, int) = (Module::new(layout.clone()), layout.int);
    let (size, align) = (layout.size_of(int), layout.align_of(int));
    let symbol = module.declare("f", SymbolKind::Function);
    let mut code = module.build(
        symbol,
        Signature::new(vec![int.into(); 2], Some(int.into())),
    );
    let mut arrays = Vec::new();
    for name in ["a", "b", "c"] {
        let symbol = module.declare(name, SymbolKind::Object);
        module[symbol].linkage = Linkage::Internal;
        module
            .data
            .push(Data::zeroed(symbol, LENGTH as u64 * size, align));
        arrays.push(code.symbol_address(symbol, LENGTH / 2 * size as i64));
    }
    // A pointer whose target depends on the input.
    let (first, second) = (code.param(0), code.param(1));
    let test = code.binary(Op::Lt, first, second);
    arrays[2] = code.select(test, arrays[1], arrays[2]);
    let variables = [first, second, first].map(|value| {
        let slot = code.add_slot(size, align);
        let address = code.slot_address(slot, 0);
        code.store(address, value, Access::aligned(align));
        address
    });
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        code,
        layout,
        variables: variables.into(),
        counters: Vec::new(),
        arrays,
        exits: Vec::new(),
    };
    for depth in [1, 3, 2] {
        generator.statements(depth);
    }
    generator.finish();
    module.functions.push(generator.code.finish());
    module
}

#[test]
fn loops_and_branches_keep_the_result() {
    let (mut tried, mut defined) = (0, 0);
    for seed in seeds(1000) {
        let (layout, options) = machine(seed);
        let pairs = [[0, 0], [1, 5], [5, 2], [-1, 3], [3, 4], [6, -1]];
        let inputs =
            pairs.map(|pair: [i128; 2]| pair.map(|n| n as u128 & layout.int.mask()).into());
        tried += inputs.len();
        defined += check(&routine(&layout, seed), &options, "f", &inputs, seed);
    }
    assert!(
        defined > tried * 3 / 4,
        "only {defined} of {tried} runs had a meaning"
    );
}
