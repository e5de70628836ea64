//! Trees of operators together with the forms that are to cover them, derived from the grammar.

use burg_ir::id::Id;
use burg_ir::{Op, Order, Shape, Slot, Symbol, Type};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Setting;
use crate::code::mir::{self, DeclId, Operand, VReg};
use crate::code::reduce::Reducer;
use crate::model::forest::{Forest, IN_REGISTER, NodeId, Register, TreeNode};
use crate::model::tables::{Action, Decl, Form, OperandKind, Pattern, Source};
use crate::model::{Machine, RegSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Register,
    /// A constant, and the bounds that its pattern sets.
    Const(i64, [i64; 2]),
    Address(Address),
    Op(Op),
    /// A load from the place that the tree stores to.
    Same,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub op: Op,
    pub is_local: bool,
    pub offset: i64,
    /// Which of the case's symbols it names.
    pub symbol: usize,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub kind: Kind,
    pub ty: Type,
    pub kids: Vec<Tree>,
    /// The forms that apply here, innermost first.
    pub forms: Vec<u16>,
    /// The declaration whose pattern has this node.
    pub owner: Option<DeclId>,
    /// For a register or a load, the place of its value in the case's record.
    pub field: usize,
    /// At the root, the memory order of an atomic operator.
    pub order: Order,
}

impl Tree {
    fn new(kind: Kind, ty: Type, owner: Option<DeclId>) -> Self {
        Self {
            kind,
            ty,
            kids: Vec::new(),
            forms: Vec::new(),
            owner,
            field: 0,
            order: Order::default(),
        }
    }

    pub fn is(&self, op: Op) -> bool {
        self.kind == Kind::Op(op)
    }

    /// Its nodes in preorder.
    pub fn nodes(&self) -> Vec<&Tree> {
        [self]
            .into_iter()
            .chain(self.kids.iter().flat_map(Tree::nodes))
            .collect()
    }

    /// Each constant that may vary, with its bounds and its declaration.
    pub fn constants(&mut self) -> Vec<(&mut i64, [i64; 2], Type, Option<DeclId>)> {
        match &mut self.kind {
            Kind::Const(value, bounds) if bounds[0] < bounds[1] => {
                vec![(value, *bounds, self.ty, self.owner)]
            }
            _ => self.kids.iter_mut().flat_map(Tree::constants).collect(),
        }
    }

    /// Its declarations, the instruction first.
    pub fn decls(&self, machine: &Machine) -> Vec<DeclId> {
        let forms = self
            .nodes()
            .into_iter()
            .flat_map(|node| node.forms.iter().rev());
        forms
            .filter_map(|&index| form(machine, index).decl)
            .collect()
    }

    /// Adds the tree to a forest so that only its own forms cover it. Gives `None` if a guard or
    /// a cheaper form with the same operands keeps the matcher from ever choosing one of them.
    pub fn force(
        &self,
        forest: &mut Forest,
        machine: &Machine,
        leaves: &mut Leaves,
    ) -> Option<NodeId> {
        let kids = self
            .kids
            .iter()
            .map(|kid| kid.force(forest, machine, leaves));
        let kids: Vec<NodeId> = kids.collect::<Option<_>>()?;
        forest.implied.order = self.order;
        let node = match self.kind {
            Kind::Register => forest.register(self.ty, (leaves.register)(self)),
            Kind::Const(value, _) => forest.leaf(Op::Const, self.ty, Operand::Imm(value)),
            Kind::Address(address) => forest.push(TreeNode {
                is_local: address.is_local,
                ..TreeNode::leaf(address.op, self.ty, (leaves.address)(address))
            }),
            Kind::Op(op) => forest.add(op, self.ty, &kids),
            Kind::Same => forest.push(TreeNode {
                is_place: true,
                ..TreeNode::new(Op::Load, self.ty, &[NodeId::default()])
            }),
        };
        let mut chosen: Vec<(u8, u16)> = self
            .forms
            .iter()
            .map(|&index| (form(machine, index).result, index))
            .collect();
        // A form is also of use where the registers for a cheaper one are not to be had.
        while let Some(&(nonterminal, index)) = chosen.first()
            && let Some(rival) = forest.form(node, nonterminal)
            && self.kind != Kind::Register
            && let [Some(own), Some(other)] = [index, rival].map(|it| form(machine, it).decl)
            && asks_less(machine, own, other)
        {
            forest.ban(node, rival);
        }
        match chosen.first() {
            _ if self.kind == Kind::Register => {
                chosen.insert(0, (machine.goal(self.ty), IN_REGISTER))
            }
            Some(&(nonterminal, index)) if forest.form(node, nonterminal) != Some(index) => {
                return None;
            }
            _ => {}
        }
        forest.dictate(node, &chosen);
        Some(node)
    }

    /// Whether the matcher can choose these forms, with operands that die here or that live on.
    pub fn liveness(&self, setting: Setting) -> Option<fn(VReg) -> Register> {
        let choices: [fn(VReg) -> Register; 2] = [Register::Dying, Register::Live];
        choices.into_iter().find(|liveness| {
            let mut leaves = Leaves {
                register: &mut |_| liveness(VReg::new(0)),
                address: &|address| address.operand(Slot::new(0), Symbol::new(0)),
            };
            self.force(&mut forest(setting), setting.machine, &mut leaves)
                .is_some()
        })
    }

    /// The instruction that it becomes, its operands, and the units that it clobbers.
    pub fn instruction(&self, setting: Setting) -> Option<(DeclId, Vec<Operand>, RegSet)> {
        let (liveness, mut reducer) = (
            self.liveness(setting)?,
            Reducer::new(setting.machine, setting.is_pic()),
        );
        (reducer.forest, reducer.is_exact) = (forest(setting), true);
        let mut leaves = Leaves {
            register: &mut |leaf| liveness(reducer.code.vregs.push(leaf.ty)),
            address: &|address| address.operand(Slot::new(0), Symbol::new(0)),
        };
        let node = self.force(&mut reducer.forest, setting.machine, &mut leaves)?;
        self.reduce(&mut reducer, node);
        let (inst, code) = (reducer.insts.last()?, &reducer.code);
        let mir::Kind::Decl(id) = inst.kind else {
            return None;
        };
        Some((id, code.operands(inst).into(), code.clobbered(inst)))
    }

    /// Whether its instruction leaves two halves.
    pub fn has_two_results(&self, machine: &Machine) -> bool {
        (self.forms.last()).is_some_and(|&it| form(machine, it).action == Action::Values)
    }

    /// Emits the tree, which was forced as that node, and gives the register of its result, or of
    /// the first of two.
    pub fn reduce(&self, reducer: &mut Reducer, node: NodeId) -> Option<VReg> {
        if self.has_two_results(reducer.machine) {
            return Some(reducer.halves(node)[0]);
        }
        let result = (self.ty != Type::Void).then(|| reducer.code.vregs.push(self.ty));
        match result {
            Some(vreg) => reducer.value_into(node, vreg),
            None => reducer.statement(node, &[]),
        }
        result
    }
}

impl Address {
    pub fn operand(self, slot: Slot, symbol: Symbol) -> Operand {
        match self.op {
            Op::Slot => Operand::Slot(slot, self.offset),
            _ => Operand::Symbol(symbol, self.offset),
        }
    }
}

/// Whether the first declaration does without a register that the second needs.
fn asks_less(machine: &Machine, first: DeclId, second: DeclId) -> bool {
    let [own, other] = [first, second].map(|id| machine.decl(id));
    let scratch = |decl: &Decl| {
        let kinds = decl.operands.iter().map(|it| it.1);
        kinds
            .filter(|it| matches!(it, OperandKind::Scratch(..)))
            .count()
    };
    let takes_more = |number| {
        let [own, other] = [first, second].map(|id| machine.accepted(id, number));
        !other.is_empty() && !(own - other).is_empty()
    };
    !(other.clobbers - own.clobbers).is_empty()
        || scratch(other) > scratch(own)
        || (0..own.operands.len().min(other.operands.len())).any(takes_more)
}

/// A forest in which a tie to a value that lives on always loses.
pub fn forest(setting: Setting) -> Forest {
    let mut forest = Forest::new(setting.machine, setting.is_pic());
    forest.copy_cost = 1 << 16;
    forest
}

/// Where the leaves of a tree are.
pub struct Leaves<'a> {
    pub register: &'a mut dyn FnMut(&Tree) -> Register,
    pub address: &'a dyn Fn(Address) -> Operand,
}

pub fn form(machine: &Machine, index: u16) -> &'static Form {
    &machine.tables.forms[usize::from(index)]
}

fn result_type(form: &Form) -> Type {
    match form.pattern[0] {
        Pattern::Op(_, ty, _) | Pattern::Address(_, ty, _) => ty,
        Pattern::Const(ty, ..) | Pattern::Operand(ty, _) | Pattern::Same(ty) => ty,
    }
}

/// A nonterminal at a type.
pub type Goal = (u8, Type);

/// Forms from an instruction down, each with the position in its pattern where the next applies.
pub type Path = Vec<(u16, usize)>;

/// The end of a [`Path`].
pub const NOWHERE: usize = usize::MAX;

/// The forms of a machine, by what they make and what they take.
pub struct Grammar {
    machine: &'static Machine,
    makers: FxHashMap<Goal, Vec<u16>>,
    users: FxHashMap<Goal, Path>,
    /// How complicated the plainest tree for each goal is.
    weights: FxHashMap<Goal, u32>,
}

impl Grammar {
    pub fn new(machine: &'static Machine) -> Self {
        let mut grammar = Self {
            machine,
            makers: FxHashMap::default(),
            users: FxHashMap::default(),
            weights: FxHashMap::default(),
        };
        for (index, form) in (0..).zip(machine.tables.forms) {
            if is_operand(form) {
                grammar
                    .makers
                    .entry(Self::goal(form))
                    .or_default()
                    .push(index);
            }
            if is_operand(form) || is_graftable(machine, form) {
                for (position, goal) in grammar.operands(index) {
                    grammar
                        .users
                        .entry(goal)
                        .or_default()
                        .push((index, position));
                }
            }
        }
        for _ in machine.tables.nonterminals {
            let least = |forms: &Vec<u16>| forms.iter().map(|&index| grammar.weight(index)).min();
            let weights = grammar
                .makers
                .iter()
                .filter_map(|(&goal, forms)| Some((goal, least(forms)?)));
            grammar.weights = weights.collect();
        }
        grammar
    }

    pub fn goal(form: &Form) -> Goal {
        (form.result, result_type(form))
    }

    /// What an operand of a form takes, unless that is a register.
    fn wanted(&self, form: &Form, pattern: Pattern) -> Option<Goal> {
        let Pattern::Operand(ty, number) = pattern else {
            return None;
        };
        let declared = form
            .decl
            .map(|decl| self.machine.decl(decl).operands[usize::from(number)].1);
        match (declared, form.action) {
            (Some(OperandKind::Tree(source)), _)
            | (_, Action::Alternative(source) | Action::Store(source)) => {
                let Source(nonterminal, class) = source;
                class.is_none().then_some((nonterminal, ty))
            }
            _ => None,
        }
    }

    /// The positions of a form's pattern that take a rule.
    pub fn operands(&self, index: u16) -> Vec<(usize, Goal)> {
        let form = form(self.machine, index);
        let patterns = form.pattern.iter().enumerate();
        patterns
            .filter_map(|(position, &pattern)| Some((position, self.wanted(form, pattern)?)))
            .collect()
    }

    fn weight(&self, index: u16) -> u32 {
        let form = form(self.machine, index);
        let own = |&pattern: &Pattern| match (self.wanted(form, pattern), pattern) {
            (Some(goal), _) => self.weights.get(&goal).copied().unwrap_or(1000),
            (_, Pattern::Const(..)) => 4,
            (_, Pattern::Address(..)) => 6,
            _ => 1,
        };
        form.pattern.iter().map(own).sum()
    }

    /// Each way from a goal, through alternatives, to a register or a declared rule.
    pub fn choices(&self, goal: Goal) -> Vec<Path> {
        let mut paths = Vec::new();
        for &index in self.makers.get(&goal).into_iter().flatten() {
            match (form(self.machine, index).decl, &self.operands(index)[..]) {
                (None, &[(position, inner)]) => {
                    paths.extend(
                        self.choices(inner)
                            .into_iter()
                            .map(|rest| [vec![(index, position)], rest].concat()),
                    );
                }
                _ => paths.push(vec![(index, NOWHERE)]),
            }
        }
        paths
    }

    /// Lengthens a path upward, at random, until it starts at an instruction.
    pub fn hosted(&self, mut path: Path, random: &mut Rng) -> Option<Path> {
        while is_operand(form(self.machine, path[0].0)) {
            let users = self.users.get(&Self::goal(form(self.machine, path[0].0)))?;
            path.insert(0, *random.choice(users).filter(|_| path.len() < 12)?);
        }
        Some(path)
    }

    /// A tree with the path's forms. Its other operands are plain, or with `freedom` nearly so.
    pub fn derive(&self, path: &[(u16, usize)], freedom: u32, random: &mut Rng) -> Tree {
        let mut patterns = form(self.machine, path[0].0)
            .pattern
            .iter()
            .copied()
            .enumerate();
        let mut tree = self.node(path, &mut patterns, freedom, random);
        tree.forms.push(path[0].0);
        tree
    }

    fn node(
        &self,
        path: &[(u16, usize)],
        patterns: &mut impl Iterator<Item = (usize, Pattern)>,
        freedom: u32,
        random: &mut Rng,
    ) -> Tree {
        let form = form(self.machine, path[0].0);
        let (position, pattern) = patterns.next().expect("a pattern is a whole tree");
        let leaf = |kind, ty| Tree::new(kind, ty, form.decl);
        match (pattern, self.wanted(form, pattern)) {
            (_, Some(_)) if position == path[0].1 => self.derive(&path[1..], freedom, random),
            (_, Some(goal)) => {
                let is_plain = |index: &u16| self.weight(*index) <= self.weights[&goal] + freedom;
                let plain: Vec<u16> = self.makers[&goal]
                    .iter()
                    .copied()
                    .filter(is_plain)
                    .collect();
                let chosen = random.choice(plain).expect("each rule derives something");
                self.derive(&[(chosen, NOWHERE)], freedom / 2, random)
            }
            (Pattern::Operand(ty, _), _) => leaf(Kind::Register, ty),
            (Pattern::Same(ty), _) => leaf(Kind::Same, ty),
            (Pattern::Const(ty, _, low, high), _) => leaf(Kind::Const(low, [low, high]), ty),
            (Pattern::Address(op, ty, _), _) => {
                let is_local = op == Op::PicAddr || random.bool();
                let (offset, symbol) = (0, 0);
                leaf(
                    Kind::Address(Address {
                        op,
                        is_local,
                        offset,
                        symbol,
                    }),
                    ty,
                )
            }
            (Pattern::Op(op, ty, _), _) => Tree {
                kids: (0..op.shape().arity())
                    .map(|_| self.node(path, patterns, freedom, random))
                    .collect(),
                ..leaf(Kind::Op(op), ty)
            },
        }
    }
}

pub fn is_operand(form: &Form) -> bool {
    matches!(form.action, Action::Mode | Action::Alternative(_))
}

/// Whether it reads code memory, or takes a rule that does. Only scenarios can try that.
pub fn reads_code(machine: &'static Machine, id: DeclId) -> bool {
    let takes = |rule: u8| {
        let mut kinds = machine.decl(id).operands.iter().map(|operand| operand.1);
        kinds.any(|kind| matches!(kind, OperandKind::Tree(Source(it, None)) if it == rule))
    };
    let mut reads = (machine.tables.decls.iter()).filter(|decl| decl.root == Some(Op::LoadCode));
    let is_read = |pattern: &Pattern| matches!(pattern, Pattern::Op(Op::LoadCode, ..));
    machine.pattern(id).iter().any(is_read) || reads.any(|decl| decl.rule.is_some_and(takes))
}

/// Whether it is an instruction that can stand in the middle of a function with no preparation.
pub fn is_graftable(machine: &Machine, form: &Form) -> bool {
    let is_plain = |pattern: &Pattern| match *pattern {
        Pattern::Op(Op::Branch | Op::Unless | Op::Fence, ..) => true,
        Pattern::Op(op, ..) => {
            use Shape::*;
            matches!(
                op.shape(),
                Unary(_)
                    | Binary(_)
                    | Compare(_)
                    | Convert
                    | Join
                    | Select
                    | Load
                    | Store
                    | Update
                    | Exchange
            )
        }
        _ => true,
    };
    form.decl.is_some_and(|it| !machine.decl(it).is_for_frames)
        && !is_operand(form)
        && form.pattern.iter().all(is_plain)
}
