//! The reducer: walks the cheapest cover of a labelled tree and emits its instructions over
//! virtual registers. Of an instruction's operands, the one that needs most registers comes first.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Loc, Op, Slot, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Care;
use super::feasible::Search;
use crate::code::mir::{Code, Constraint, DeclId, Inst, Kind, Operand, RegOperand, Role, VReg};
use crate::model::Machine;
use crate::model::forest::{Forest, IN_REGISTER, NodeId, Register};
use crate::model::register::{ClassId, RegSet};
use crate::model::tables::{Action, OperandKind, STATEMENT, Source};

/// The size and alignment of each slot of a frame.
pub(crate) type Slots = IdVec<Slot, (u64, u32)>;

/// The most operands of one declaration.
const MOST_OPERANDS: usize = 24;

/// A register operand whose subtree is not reduced yet: its place in the list, and its node.
type Pending = SmallVec<[(usize, NodeId); 4]>;

pub(crate) struct Reducer {
    pub machine: &'static Machine,
    pub forest: Forest,
    pub code: Code,
    pub slots: Slots,
    /// What has been emitted since it was last taken.
    pub insts: Vec<Inst>,
    pub loc: Loc,
    /// The block or table that the next branch names.
    pub target: Operand,
    pub constants: Constants,
    pub care: Care,
    /// The slot of each value whose class is in memory.
    homes: FxHashMap<VReg, Slot>,
    /// The operands of the instructions being built, innermost last.
    stack: Vec<Operand>,
}

/// Constants in registers, which several trees share.
#[derive(Default)]
pub(crate) struct Constants {
    /// The block that loads them; `None` gives each use its own.
    pub anchor: Option<Block>,
    /// The anchor is not the block being selected.
    pub is_hoisting: bool,
    pub loaded: FxHashMap<(Block, Value), VReg>,
    /// What anchors have yet to load.
    pub owed: Vec<(Block, Value, VReg)>,
}

impl Reducer {
    pub fn new(machine: &'static Machine, pic: bool) -> Self {
        Self {
            machine,
            forest: Forest::new(machine, pic),
            code: Code::default(),
            slots: Slots::default(),
            insts: Vec::new(),
            loc: Loc::default(),
            target: Operand::Imm(0),
            constants: Constants::default(),
            care: Care::default(),
            homes: FxHashMap::default(),
            stack: Vec::new(),
        }
    }

    /// Emits a tree that yields nothing. `extra` follows the operands of its last instruction.
    pub fn statement(&mut self, node: NodeId, extra: &[Operand]) {
        let form = self.feasible_form(node, STATEMENT, extra);
        self.instruction(form, node, None, extra);
    }

    /// Emits a tree, and gives the register of its value. That may be one of a wider type.
    pub fn value(&mut self, node: NodeId) -> VReg {
        let tree = *self.forest.node(node);
        if let Register::Live(vreg) | Register::Dying(vreg) = tree.register {
            return vreg;
        }
        let shared = self.constants.anchor.zip(tree.constant);
        if let Some(&vreg) = shared.and_then(|key| self.constants.loaded.get(&key)) {
            return vreg;
        }
        let form = self.form(node, self.machine.goal(tree.ty));
        if tree.op == Op::Trunc && self.machine.tables.forms[usize::from(form)].decl.is_none() {
            return self.value(self.forest.kid(node, 0));
        }
        let vreg = self.code.vregs.push(tree.ty);
        if let Some((anchor, constant)) = shared {
            self.constants.loaded.insert((anchor, constant), vreg);
            if self.constants.is_hoisting {
                self.constants.owed.push((anchor, constant, vreg));
                return vreg;
            }
        }
        self.value_into(node, vreg);
        vreg
    }

    /// Emits a tree that is not in a register yet, with its value in this one.
    pub fn value_into(&mut self, node: NodeId, vreg: VReg) {
        let form = self.feasible_form(node, self.machine.goal(self.forest.ty(node)), &[]);
        self.instruction(form, node, Some(vreg), &[]);
    }

    /// Emits a copy between two registers of one class.
    pub fn copy(&mut self, to: VReg, from: VReg) {
        let ty = self.code.vregs[to];
        let (held, start) = (self.machine.held(ty), self.stack.len());
        self.push_register(to, Role::Def, self.machine.home(ty), ty);
        self.push_register(
            from,
            Role::Use,
            self.machine.home(ty),
            self.code.vregs[from],
        );
        let kind = held.memory.map_or(Kind::Copy, |_| Kind::Decl(held.copy));
        self.emit(kind, start);
    }

    /// The operand that a tree makes as that nonterminal.
    pub fn operand(&mut self, node: NodeId, source: Source) -> Vec<Operand> {
        let (start, mut pending) = (self.stack.len(), Pending::new());
        self.expand(node, source, &mut pending);
        self.evaluate(pending);
        self.stack.split_off(start)
    }

    #[inline]
    fn feasible_form(&mut self, node: NodeId, goal: u8, extra: &[Operand]) -> u16 {
        if self.care.is_careful {
            let (machine, forest, care) = (self.machine, &mut self.forest, self.care);
            Search {
                machine,
                forest,
                care,
                extra,
            }
            .settle(node, goal);
        }
        self.form(node, goal)
    }

    fn form(&self, node: NodeId, nonterminal: u8) -> u16 {
        self.forest.form(node, nonterminal).unwrap_or_else(|| {
            let (op, ty, from) = self.forest.term(node);
            let name = self.machine.tables.name;
            panic!("legalization left {op} ({from} to {ty}), which {name} does not cover")
        })
    }

    fn operand_nodes(&self, form: u16, node: NodeId) -> [NodeId; MOST_OPERANDS] {
        debug_assert_ne!(form, IN_REGISTER);
        let mut nodes = [NodeId::default(); MOST_OPERANDS];
        (self.machine.tables.reduce)(&self.forest, form, node, &mut nodes);
        nodes
    }

    fn instruction(&mut self, index: u16, node: NodeId, result: Option<VReg>, extra: &[Operand]) {
        let form = &self.machine.tables.forms[usize::from(index)];
        let nodes = self.operand_nodes(index, node);
        let (start, mut pending) = (self.stack.len(), Pending::new());
        match (form.action, result) {
            (Action::Copy, Some(result)) => {
                let from = self.value(nodes[1]);
                return self.copy(result, from);
            }
            (Action::Value(class), Some(result)) => {
                let decl = self
                    .machine
                    .decl(form.decl.expect("an instruction is declared"));
                let role = match decl.operands[0].1 {
                    OperandKind::Result(_, true) => {
                        self.tie(result, nodes[0], decl.early, &mut pending)
                    }
                    _ if decl.early => Role::EarlyDef,
                    _ => Role::Def,
                };
                self.push_register(result, role, class, self.forest.ty(node));
            }
            (Action::Store(place), _) => self.expand(nodes[0], place, &mut pending),
            _ => {}
        }
        let id = form.decl.expect("an instruction is declared");
        self.expand_operands(id, &nodes, &mut pending);
        let reads_registers = !pending.is_empty();
        self.evaluate(pending);
        let destroyed = self.reserve_clobbers(id, start, extra);
        self.stack.extend_from_slice(extra);
        self.hasten_results(start, destroyed);

        let mut registers = self.stack[start..]
            .iter()
            .filter(|o| matches!(o, Operand::Reg(_)));
        let is_constant = self.forest.node(node).constant.is_some()
            && !reads_registers
            && registers.next().is_some()
            && registers.next().is_none();
        let clobbers = self.code.clobber_set(destroyed);
        let inst = self.emit(Kind::Decl(id), start);
        (inst.constant, inst.clobbers) = (is_constant, clobbers);
    }

    /// The role of a destination that is also read. A value in memory is copied there first.
    fn tie(&mut self, result: VReg, source: NodeId, early: bool, pending: &mut Pending) -> Role {
        if self.machine.held(self.code.vregs[result]).memory.is_some() {
            let source = self.value(source);
            self.copy(result, source);
        } else {
            pending.push((self.stack.len(), source));
        }
        match early {
            true => Role::EarlyModify(result),
            false => Role::Modify(result),
        }
    }

    fn emit(&mut self, kind: Kind, start: usize) -> &mut Inst {
        let mut inst = self.code.inst(kind, &self.stack[start..], self.loc);
        inst.cover = self.code.covers.len() as u32;
        self.stack.truncate(start);
        self.insts.push_mut(inst)
    }

    /// Keeps other operands out of the clobbered registers. Those that hold a fixed operand are
    /// returned, to be destroyed only after it is read.
    fn reserve_clobbers(&mut self, id: DeclId, start: usize, extra: &[Operand]) -> RegSet {
        let clobbers = self.machine.decl(id).clobbers;
        if clobbers.is_empty() {
            return clobbers;
        }
        let registers = &self.machine.tables.registers;
        let fixed = self.stack[start..]
            .iter()
            .chain(extra)
            .filter_map(|operand| match operand {
                Operand::Reg(RegOperand {
                    constraint: Constraint::Fixed(register),
                    ..
                }) => Some(*register),
                _ => None,
            });
        let taken = registers.units_of(fixed.collect());
        for (register, ty) in self.machine.holders(clobbers, taken) {
            let (vreg, fixed) = (self.code.vregs.push(ty), Constraint::Fixed(register));
            let operand = RegOperand::new(vreg, Role::EarlyDef, fixed, ty);
            self.stack.push(Operand::Reg(operand));
        }
        clobbers
    }

    /// A result that is fixed in a clobbered register takes it early, unless an input is fixed there.
    fn hasten_results(&mut self, start: usize, clobbers: RegSet) {
        if clobbers.is_empty() {
            return;
        }
        let registers = &self.machine.tables.registers;
        let fixed = |operand: &RegOperand| match operand.constraint {
            Constraint::Fixed(register) => registers.units(register),
            Constraint::Class(_) => RegSet::EMPTY,
        };
        let read = self.stack[start..]
            .iter()
            .fold(RegSet::EMPTY, |read, operand| match operand {
                Operand::Reg(it) if it.role != Role::Def => read | fixed(it),
                _ => read,
            });
        for operand in &mut self.stack[start..] {
            if let Operand::Reg(it) = operand
                && !(fixed(it) & clobbers).is_empty()
                && (fixed(it) & read).is_empty()
            {
                it.role = Role::EarlyDef;
            }
        }
    }

    fn expand_operands(&mut self, id: DeclId, nodes: &[NodeId], pending: &mut Pending) {
        for (&(_, kind), &node) in self.machine.decl(id).operands.iter().zip(nodes) {
            let implied = self.forest.implied;
            match kind {
                OperandKind::Result(..) => {}
                OperandKind::Tree(source) => self.expand(node, source, pending),
                OperandKind::Leaf => self.stack.push(self.forest.node(node).leaf),
                OperandKind::Scratch(class, ty) => {
                    let vreg = self.code.vregs.push(ty);
                    self.push_register(vreg, Role::EarlyDef, class, ty);
                }
                OperandKind::Target | OperandKind::Table => self.stack.push(self.target),
                OperandKind::Last => self.stack.push(Operand::Imm(implied.last)),
                OperandKind::Stack => self.stack.push(Operand::Imm(implied.stack)),
                OperandKind::Order => self.stack.push(Operand::Imm(implied.order as i64)),
                OperandKind::Note => self.stack.push(Operand::Imm(implied.note)),
            }
        }
    }

    /// Pushes the operand that a tree makes, leaving its registers pending.
    fn expand(&mut self, node: NodeId, Source(nonterminal, class): Source, pending: &mut Pending) {
        let ty = self.forest.ty(node);
        if let Some(class) = class {
            let vreg = match self.machine.held(ty).memory {
                Some(_) => self.value(node),
                None => {
                    pending.push((self.stack.len(), node));
                    VReg::new(0)
                }
            };
            return self.push_register(vreg, Role::Use, class, ty);
        }
        let index = self.form(node, nonterminal);
        let form = &self.machine.tables.forms[usize::from(index)];
        if let Action::Alternative(source) = form.action {
            return self.expand(node, source, pending);
        }
        let (decl, start) = (form.decl.expect("a mode is declared"), self.stack.len());
        self.stack.push(Operand::Imm(0));
        self.expand_operands(decl, &self.operand_nodes(index, node), pending);
        let len = (self.stack.len() - start - 1) as u16;
        self.stack[start] = Operand::Mode { decl, ty, len };
    }

    fn evaluate(&mut self, mut pending: Pending) {
        if pending.len() > 1 {
            pending.sort_by_key(|&(_, node)| std::cmp::Reverse(self.forest.node(node).need));
        }
        for (position, node) in pending {
            let vreg = self.value(node);
            let Operand::Reg(operand) = &mut self.stack[position] else {
                unreachable!("a pending operand is a register");
            };
            match &mut operand.role {
                Role::Modify(source) | Role::EarlyModify(source) => *source = vreg,
                _ => operand.vreg = vreg,
            }
        }
    }

    #[inline]
    fn push_register(&mut self, vreg: VReg, role: Role, class: ClassId, ty: Type) {
        let constraint = match self.machine.tables.registers.class(class).order {
            [] => return self.push_home(vreg, ty),
            [only] => Constraint::Fixed(*only),
            _ => Constraint::Class(class),
        };
        self.stack
            .push(Operand::Reg(RegOperand::new(vreg, role, constraint, ty)));
    }

    fn push_home(&mut self, vreg: VReg, ty: Type) {
        let size = self.machine.bytes(ty).next_power_of_two();
        let slot =
            *(self.homes.entry(vreg)).or_insert_with(|| self.slots.push((size, size as u32)));
        let rule = self
            .machine
            .held(ty)
            .memory
            .expect("a class without registers is in memory");
        let template = self
            .machine
            .slot_operand(rule, ty)
            .expect("the macro checked the rule");
        self.stack
            .extend(template.iter().map(|operand| match operand {
                Operand::Slot(..) => Operand::Slot(slot, 0),
                other => *other,
            }));
    }
}
