//! The generated matcher finds the cheapest cover: the one that trying every rule finds.

use burg_ir::id::Id;
use burg_ir::{Op, Type};
use fastrand::Rng;

use super::{Forest, NodeId, Register, SCALE};
use crate::model::operand::{Operand, VReg};

/// A machine with these items, and with all else that it needs at a cost that never wins.
macro_rules! complete {
    ($($items:tt)*) => {
        crate::machine! {
            name CPU;
            registers {
                class reg: i32 = [o0..o5, l0..l3];
            }
            $($items)*
            inst d: reg = Const.i32(n)               => "set {n},{d}", cost 900;
            inst d: reg = Addr(s)                    => "set {s},{d}";
            inst d: reg = Slot(s)                    => "add {s:base},{s},{d}";
            inst d: reg = Load.i32(Slot(s))          => "ld [{s:base}+{s}],{d}";
            inst Store.i32(Slot(s), v: reg)          => "st {v},[{s:base}+{s}]";
            for Op in [And, Shl, Shr] {
                inst d: reg = Op.i32(a: reg, b: reg) => "{Op} {a},{b},{d}", cost 900;
            }
            for Op in [Eq, Lt] {
                inst Branch(Op.i32(a: reg, b: reg))  => "{Op} {a},{b},{target}";
            }
            inst Jump                                => "ba {target}";
            inst Call(f: reg)                        => "call {f}";
            inst Return                              => "ret";
        }
    };
}

/// Abe, Hagiya and Nakata's reduced SPARC (COINS, figure 8).
mod coins {
    complete! {
        rule con13 = Const(n in -4096..=4095)        => "{n}";
        rule rc    = reg | con13;
        rule addr  = Add(a: reg, b: reg)             => "{a}+{b}";
        rule addr  = a: reg                          => "{a}";
        inst d: reg = Move.i32(a: rc)                => "mov {a},{d}";
        inst d: reg = Load.i32(a: addr)              => "ld [{a}],{d}";
        inst Store.i32(a: addr, v: reg)              => "st {v},[{a}]";
        inst d: reg = Add.i32(a: reg, b: rc)         => "add {a},{b},{d}";
        inst d: reg = Sub.i32(a: reg, b: rc)         => "sub {a},{b},{d}";
        inst d: o0  = Mul.i32(d, b: o1)              => "call .mul; nop", clobbers [o1..o5], cost 10;
    }
}

/// A machine with many ways to do each thing. `Tree::search` states it again by hand.
mod rich {
    complete! {
        rule imm  = Const(n in -8..=7)               => "{n}";
        rule imm  = Const(n) if n % 4 == 0           => "{n}", cost (n.unsigned_abs() / 8) as u32;
        rule addr = a: reg                           => "{a}", cost 1;
        rule addr = Add(a: reg, n: imm)              => "{n}{a}";
        rule addr = Add(a: addr, Shl(i: reg, 2))     => "{a}{i}", cost 2;
        rule mem  = Load(a: addr)                    => "{a}", cost 2;
        rule rm   = reg | mem;
        rule src  = rm | imm;
        inst d: rm  = Move.i32(a: src)               => "mov {a},{d}", cost 3;
        inst d: reg = Move.i32(a: addr)              => "lea {a},{d}", cost 2;
        inst d: rm  = Add.i32(d, b: src)             => "add {b},{d}", cost 4;
        inst d: rm  = Sub.i32(a: reg, b: rm)         => "sub {a},{b},{d}", cost 5;
        inst d: reg = Shl.i32(a: rm, n: imm)         => "shl {a},{n},{d}", cost 3;
        inst d: reg = Mul.i32(a: reg, b: src)        => "mul {a},{b},{d}", cost 9;
        inst d: reg = Add.i32(Mul(a: reg, b: reg), c: rm) => "mac {a},{b},{c},{d}", cost 8;
    }
}

#[derive(Debug)]
enum Tree {
    Value,
    Const(i64),
    Load(Box<Tree>),
    Binary(Op, Box<Tree>, Box<Tree>),
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Reg,
    Imm,
    Addr,
    Mem,
    Rm,
    Src,
}

const NONE: u64 = 1 << 30;

impl Tree {
    fn binary(op: Op, left: Tree, right: Tree) -> Tree {
        Tree::Binary(op, left.into(), right.into())
    }

    /// As selection builds them, with no constant on the left of a commutative operator.
    fn random(rng: &mut Rng, depth: u32) -> Tree {
        match rng.u8(..if depth == 0 { 2 } else { 9 }) {
            0 => Tree::Value,
            1 => Tree::Const([2, rng.i64(-40..40)][rng.usize(..2)]),
            2 | 3 => Tree::Load(Tree::random(rng, depth - 1).into()),
            choice => {
                let op = [Op::Add, Op::Add, Op::Sub, Op::Shl, Op::Mul][usize::from(choice - 4)];
                match (Tree::random(rng, depth - 1), Tree::random(rng, depth - 1)) {
                    (Tree::Const(_), right) => Tree::binary(op, Tree::Value, right),
                    (left, right) => Tree::binary(op, left, right),
                }
            }
        }
    }

    fn label(&self, forest: &mut Forest) -> NodeId {
        let (op, kids) = match self {
            Tree::Value => return forest.register(Type::I32, Register::Dying(VReg::new(0))),
            Tree::Const(value) => return forest.leaf(Op::Const, Type::I32, Operand::Imm(*value)),
            Tree::Load(address) => (Op::Load, vec![address.label(forest)]),
            Tree::Binary(op, left, right) => (*op, vec![left.label(forest), right.label(forest)]),
        };
        forest.add(op, Type::I32, &kids)
    }

    /// Tries every rule of `rich`, and remembers nothing. `passed` are the goals that chain rules
    /// have gone through at this node.
    fn search(&self, goal: Goal, passed: &[Goal]) -> u64 {
        use Goal::*;
        if passed.contains(&goal) {
            return NONE;
        }
        let chain = |from| self.search(from, &[passed, &[goal]].concat());
        let mut costs = match goal {
            Reg => vec![chain(Src) + 3, chain(Addr) + 2],
            Addr => vec![chain(Reg) + 1],
            Rm => vec![chain(Reg), chain(Mem)],
            Src => vec![chain(Rm), chain(Imm)],
            Imm | Mem => vec![NONE],
        };
        match (self, goal) {
            (Tree::Value, Reg) => costs.push(0),
            (Tree::Const(_), Reg) => costs.push(900),
            (Tree::Const(-8..=7), Imm) => costs.push(0),
            (Tree::Const(n), Imm) if n % 4 == 0 => costs.push(n.unsigned_abs() / 8),
            (Tree::Load(address), Mem) => costs.push(address.least(Addr) + 2),
            (Tree::Binary(op, left, right), Reg | Addr) => {
                costs.push(Tree::operator(*op, left, right, goal));
                if matches!(op, Op::Add | Op::Mul) {
                    costs.push(Tree::operator(*op, right, left, goal));
                }
            }
            _ => {}
        }
        costs.into_iter().min().unwrap()
    }

    fn operator(op: Op, a: &Tree, b: &Tree, goal: Goal) -> u64 {
        use Goal::*;
        let plain = match (op, goal) {
            (Op::Add, Addr) => a.least(Reg) + b.least(Imm),
            (Op::Add, _) => a.least(Reg) + b.least(Src) + 4,
            (Op::Sub, Reg) => a.least(Reg) + b.least(Rm) + 5,
            (Op::Shl, Reg) => {
                (a.least(Rm) + b.least(Imm) + 3).min(a.least(Reg) + b.least(Reg) + 900)
            }
            (Op::Mul, Reg) => a.least(Reg) + b.least(Src) + 9,
            _ => NONE,
        };
        plain.min(match (op, goal, a, b) {
            (Op::Add, Addr, _, Tree::Binary(Op::Shl, index, count))
                if matches!(**count, Tree::Const(2)) =>
            {
                a.least(Addr) + index.least(Reg) + 2
            }
            (Op::Add, Reg, Tree::Binary(Op::Mul, x, y), _) => {
                x.least(Reg) + y.least(Reg) + b.least(Rm) + 8
            }
            _ => NONE,
        })
    }

    fn least(&self, goal: Goal) -> u64 {
        self.search(goal, &[])
    }
}

#[test]
fn the_matcher_finds_the_cost_that_exhaustive_search_does() {
    let mut forest = Forest::new(&rich::CPU, false);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (address, tree) = (Tree::random(rng, 1), Tree::random(rng, 3));
        forest.clear();
        let root = tree.label(&mut forest);
        assert_eq!(
            forest.total(root),
            Some(tree.least(Goal::Reg) * SCALE),
            "{tree:?}"
        );

        let mut stored = tree.least(Goal::Src) + 3;
        if let Tree::Binary(Op::Sub, a, b) = &tree {
            stored = stored.min(a.least(Goal::Reg) + b.least(Goal::Rm) + 5);
        }
        let place = address.label(&mut forest);
        let store = forest.store(place, root);
        let expected = address.least(Goal::Addr) + 2 + stored;
        assert_eq!(
            forest.total(store),
            Some(expected * SCALE),
            "{address:?} = {tree:?}"
        );
    }
}

#[test]
fn the_example_of_coins_costs_13() {
    // a = *(b + c) + d * 100
    let load = Tree::Load(Tree::binary(Op::Add, Tree::Value, Tree::Value).into());
    let product = Tree::binary(Op::Mul, Tree::Value, Tree::Const(100));
    let mut forest = Forest::new(&coins::CPU, false);
    let root = Tree::binary(Op::Add, load, product).label(&mut forest);
    assert_eq!(forest.total(root), Some(13 * SCALE));
}
