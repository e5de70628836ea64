//! The trees that the generated matcher labels. A node is labelled as it is added, after its kids.

#[cfg(test)]
mod tests;

use burg_ir::{Op, Shape, Type, Value};

use super::Machine;
use super::blame::{self, Culprit};
use crate::model::operand::{DeclId, Operand, VReg};

/// Declared costs are multiplied by this, to leave room for preferences among equals.
pub(crate) const SCALE: u64 = 4;
const INFINITE: u64 = 1 << 40;
/// In place of a form: the value is in a register already.
pub(crate) const IN_REGISTER: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeId(u32);

/// What a guard or a `let` can know of the symbol in an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolRef {
    /// The bytes that are added to the symbol's address.
    pub offset: i64,
    /// Only this file sees the symbol, so the assembler resolves it to a place in a section.
    pub is_local: bool,
}

/// What a call, a jump, a jump table or an atomic operator gives to guards and templates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Implied {
    pub stack: i64,
    pub note: i64,
    pub last: i64,
    pub order: burg_ir::Order,
    /// A bound on how many bytes a jump must cover.
    pub distance: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeNode {
    /// `Param` stands for a value that is in a register.
    pub op: Op,
    pub ty: Type,
    pub from: Type,
    pub kids: [NodeId; 3],
    /// How many registers its evaluation takes: its Sethi-Ullman number.
    pub need: u8,
    /// A constant or an address.
    pub leaf: Operand,
    /// The register that holds it, or would hold it at no cost here.
    pub register: Register,
    /// The floating IR value that it stands for.
    pub constant: Option<Value>,
    /// It loads from the place that the tree's `Store` writes.
    pub is_place: bool,
    /// See [`SymbolRef::is_local`].
    pub is_local: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Register {
    None,
    /// A constant that is, or will be, loaded elsewhere.
    Shared,
    /// A value that is still needed afterwards.
    Live(VReg),
    /// A value that is not.
    Dying(VReg),
}

impl TreeNode {
    pub fn new(op: Op, ty: Type, args: &[NodeId]) -> Self {
        let mut kids = [NodeId::default(); 3];
        kids[..args.len()].copy_from_slice(args);
        Self {
            op,
            ty,
            from: Type::Void,
            kids,
            need: args.len() as u8,
            leaf: Operand::Imm(0),
            register: Register::None,
            constant: None,
            is_place: false,
            is_local: false,
        }
    }

    pub fn leaf(op: Op, ty: Type, leaf: Operand) -> Self {
        Self {
            leaf,
            ..Self::new(op, ty, &[])
        }
    }
}

/// For each nonterminal, the least cost above the number of the form that has it.
pub struct State<const N: usize>([u64; N]);

impl<const N: usize> State<N> {
    #[inline(always)]
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Self([INFINITE << 16; N])
    }

    #[inline(always)]
    fn improve(&mut self, nonterminal: usize, cost: u64, form: u16) {
        self.0[nonterminal] = self.0[nonterminal].min(cost << 16 | u64::from(form));
    }

    #[inline(always)]
    pub fn offer(&mut self, nonterminal: usize, form: u16, own: u32, operands: u64) {
        self.improve(nonterminal, u64::from(own) * SCALE + operands, form);
    }

    #[inline(always)]
    pub fn chain(&mut self, to: usize, from: usize, form: u16, own: u32) {
        self.offer(to, form, own, self.0[from] >> 16);
    }

    #[inline(always)]
    pub fn in_register(&mut self, nonterminal: usize, cost: u64) {
        self.improve(nonterminal, cost, IN_REGISTER);
    }
}

pub struct Forest {
    pub implied: Implied,
    pub pic: bool,
    pub for_size: bool,
    /// Declarations that name a reserved register may be chosen.
    pub is_for_frames: bool,
    machine: &'static Machine,
    nodes: Vec<TreeNode>,
    states: Vec<u64>,
    stride: usize,
    /// What a tie costs when its operand has to be copied first.
    pub(crate) copy_cost: u64,
    /// The forms that may not cover certain nodes.
    banned: Vec<(NodeId, u16)>,
}

/// For generated code.
impl Forest {
    #[inline]
    pub fn op(&self, node: NodeId) -> Op {
        self.node(node).op
    }

    #[inline]
    pub fn ty(&self, node: NodeId) -> Type {
        self.node(node).ty
    }

    #[inline]
    pub fn from(&self, node: NodeId) -> Type {
        self.node(node).from
    }

    #[inline]
    pub fn term(&self, node: NodeId) -> (Op, Type, Type) {
        (self.op(node), self.ty(node), self.from(node))
    }

    #[inline]
    pub fn kids(&self, node: NodeId) -> [NodeId; 3] {
        self.node(node).kids
    }

    #[inline]
    pub fn kid(&self, node: NodeId, index: usize) -> NodeId {
        self.node(node).kids[index]
    }

    #[inline]
    pub fn constant(&self, node: NodeId) -> i64 {
        match self.node(node).leaf {
            Operand::Imm(value) | Operand::Symbol(_, value) => value,
            // A slot in a static frame is at some distance from a symbol, which nobody knows yet.
            Operand::Slot(..) => i64::MAX,
            _ => 0,
        }
    }

    pub fn symbol(&self, node: NodeId) -> SymbolRef {
        let (offset, is_local) = (self.constant(node), self.node(node).is_local);
        SymbolRef { offset, is_local }
    }

    #[inline]
    pub fn is_place(&self, node: NodeId) -> bool {
        self.node(node).is_place
    }

    #[inline]
    pub fn cost(&self, node: NodeId, nonterminal: usize) -> u64 {
        self.states[node.0 as usize * self.stride + nonterminal] >> 16
    }

    #[inline]
    pub fn register_cost(&self, node: NodeId) -> u64 {
        match self.node(node).register {
            Register::None => INFINITE,
            Register::Shared => 1,
            Register::Live(_) | Register::Dying(_) => 0,
        }
    }

    #[inline]
    pub fn tie_cost(&self, node: NodeId) -> u64 {
        match self.node(node).register {
            Register::None | Register::Dying(_) => 0,
            Register::Shared | Register::Live(_) => self.copy_cost,
        }
    }

    #[inline(always)]
    pub fn allows(&self, node: NodeId, form: u16) -> bool {
        self.banned.is_empty() || !self.is_banned(node, form)
    }

    /// Runs a guard or a cost of that declaration.
    #[inline]
    pub fn evaluate<T>(&self, decl: u16, expression: impl FnOnce() -> T) -> T {
        blame::run(Culprit::Expression(self.machine, DeclId(decl)), expression)
    }

    #[inline]
    pub fn record<const N: usize>(&mut self, state: State<N>) {
        self.states.extend_from_slice(&state.0);
    }
}

impl Forest {
    pub(crate) fn new(machine: &'static Machine, pic: bool) -> Self {
        Self {
            implied: Implied::default(),
            pic,
            for_size: false,
            is_for_frames: false,
            machine,
            nodes: Vec::new(),
            states: Vec::new(),
            stride: machine.tables.nonterminals.len(),
            copy_cost: SCALE,
            banned: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.states.clear();
        self.banned.clear();
    }

    /// Labels a node and those above it again, without one of its forms.
    pub(crate) fn ban(&mut self, node: NodeId, form: u16) {
        self.banned.push((node, form));
        self.relabel(node);
    }

    /// Takes the last ban back.
    pub(crate) fn unban(&mut self) {
        let (node, _) = self.banned.pop().expect("a form is banned");
        self.relabel(node);
    }

    fn relabel(&mut self, first: NodeId) {
        self.states.truncate(first.0 as usize * self.stride);
        for node in first.0..self.nodes.len() as u32 {
            (self.machine.tables.label)(self, NodeId(node));
        }
    }

    #[cold]
    #[inline(never)]
    fn is_banned(&self, node: NodeId, form: u16) -> bool {
        self.banned.contains(&(node, form))
    }

    #[inline]
    pub(crate) fn node(&self, node: NodeId) -> &TreeNode {
        &self.nodes[node.0 as usize]
    }

    /// Adds a node and labels it.
    #[inline]
    pub(crate) fn push(&mut self, mut node: TreeNode) -> NodeId {
        let arity = usize::from(node.need);
        if arity > 0 {
            let need = |index: usize| match index < arity {
                true => self.node(node.kids[index]).need,
                false => 0,
            };
            let (left, right) = (need(0), need(1).max(need(2)));
            node.need = left.max(right) + u8::from(left == right);
            if let Shape::Compare(_)
            | Shape::Convert
            | Shape::Join
            | Shape::Store
            | Shape::TakesValue = node.op.shape()
            {
                node.from = self.ty(node.kids[usize::from(node.op == Op::AtomicStore)]);
            }
        }
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(node);
        (self.machine.tables.label)(self, id);
        id
    }

    pub(crate) fn add(&mut self, op: Op, ty: Type, kids: &[NodeId]) -> NodeId {
        self.push(TreeNode::new(op, ty, kids))
    }

    pub(crate) fn leaf(&mut self, op: Op, ty: Type, leaf: Operand) -> NodeId {
        self.push(TreeNode::leaf(op, ty, leaf))
    }

    pub(crate) fn register(&mut self, ty: Type, register: Register) -> NodeId {
        self.push(TreeNode {
            register,
            ..TreeNode::new(Op::Param, ty, &[])
        })
    }

    pub(crate) fn store(&mut self, address: NodeId, value: NodeId) -> NodeId {
        let place = self.add(Op::Load, self.ty(value), &[address]);
        self.add(Op::Store, Type::Void, &[place, value])
    }

    /// Leaves a node only these covers, each a nonterminal and its form. All but the last are too
    /// dear for any form above to choose.
    pub(crate) fn dictate(&mut self, node: NodeId, covers: &[(u8, u16)]) {
        let states = &mut self.states[node.0 as usize * self.stride..][..self.stride];
        states.fill(INFINITE << 16);
        for (position, &(nonterminal, form)) in covers.iter().enumerate() {
            let cost = u64::from(position + 1 < covers.len()) << 20;
            states[usize::from(nonterminal)] = cost << 16 | u64::from(form);
        }
    }

    /// The form of the cheapest cover as that nonterminal, if there is a cover.
    #[inline]
    pub(crate) fn form(&self, node: NodeId, nonterminal: u8) -> Option<u16> {
        let best = self.states[node.0 as usize * self.stride + usize::from(nonterminal)];
        (best >> 16 < INFINITE).then_some(best as u16)
    }

    /// The cost of the cheapest cover that leaves the node's value, if any, in a register.
    pub(crate) fn total(&self, node: NodeId) -> Option<u64> {
        let goal = self.machine.goal(self.ty(node));
        self.total_as(node, goal)
    }

    /// The cost of the cheapest cover as that nonterminal.
    pub(crate) fn total_as(&self, node: NodeId, goal: u8) -> Option<u64> {
        self.form(node, goal).map(|_| self.cost(node, goal.into()))
    }
}
