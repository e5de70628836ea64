//! The reducer: walks the cheapest cover of a labelled tree and emits its instructions over
//! virtual registers. Of an instruction's operands, the one that needs most registers comes first.

use burg_ir::id::{Id, IdVec};
use burg_ir::{Block, Loc, Op, Slot, Type, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Care;
use super::feasible::Search;
use crate::code::mir::{
    Code, Constraint, DeclId, Inst, Kind, Operand, RegOperand, Role, Storage, VReg,
};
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
    /// Each operand keeps the class of the declaration that was chosen, without its alternatives.
    pub is_exact: bool,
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
            is_exact: false,
            stack: Vec::new(),
        }
    }

    /// Emits a tree that yields nothing. `extra` follows the operands of its last instruction.
    pub fn statement(&mut self, node: NodeId, extra: &[Operand]) {
        let form = self.feasible_form(node, STATEMENT, extra);
        self.instruction(form, node, &[], extra);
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
        if tree.op == Op::Trunc
            && self.machine.tables.forms[usize::from(form)].decl.is_none()
            && self.machine.home(tree.ty) == self.machine.home(tree.from)
        {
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
        self.instruction(form, node, &[vreg], &[]);
    }

    /// Emits a tree whose instruction has two results, and gives their registers, which are
    /// consecutive.
    pub fn halves(&mut self, node: NodeId) -> [VReg; 2] {
        let half = Type::int(self.forest.ty(node).bits() / 2).expect("a whole has halves");
        let results = [(); 2].map(|()| self.code.vregs.push(half));
        let form = self.feasible_form(node, STATEMENT, &[]);
        self.instruction(form, node, &results, &[]);
        results
    }

    /// Emits a copy between two registers of one class.
    pub fn copy(&mut self, to: VReg, from: VReg) {
        let (home, start) = (self.machine.home(self.code.vregs[to]), self.stack.len());
        for (vreg, role) in [(to, Role::Def), (from, Role::Use)] {
            let operand =
                RegOperand::new(vreg, role, Constraint::Class(home), self.code.vregs[vreg]);
            self.stack.push(Operand::Reg(operand));
        }
        self.emit(Kind::Copy, start);
    }

    /// Emits a conversion that the description leaves to the allocator.
    fn conversion(&mut self, node: NodeId, nodes: &[NodeId], result: VReg) {
        let ((op, to, from), machine) = (self.forest.term(node), self.machine);
        let first = self.value(nodes[1]);
        if !matches!(op, Op::Trunc | Op::Widen | Op::High | Op::Pair)
            || machine.home(to) == machine.home(from)
        {
            return self.copy(result, first);
        }
        // Not every register of the wider class need be a pair, and then a value may lie in one without a low half.
        let pairs = machine.tables.registers.pairs(to.max(from));
        if let (Op::Pair, &[only]) = (op, machine.tables.registers.class(pairs).order) {
            // There may be no register beside its halves.
            let operands = [first, self.value(nodes[2])];
            let halves = machine
                .tables
                .registers
                .info(only)
                .halves
                .into_iter()
                .flatten();
            let start = self.stack.len();
            self.push_register(result, Role::Def, pairs, to);
            let fixed =
                |(vreg, half)| RegOperand::new(vreg, Role::Use, Constraint::Fixed(half), from);
            self.stack.extend(
                operands
                    .into_iter()
                    .zip(halves)
                    .map(fixed)
                    .map(Operand::Reg),
            );
            self.emit(Kind::Part, start);
            return;
        }
        let is_low = op == Op::Trunc && pairs != machine.home(from);
        let class = |ty| {
            if ty == to.max(from) {
                pairs
            } else {
                machine.home(ty)
            }
        };
        let (role, other) = match op {
            _ if is_low => (Role::Def, Some(first)),
            Op::High => (Role::Def, Some(first)),
            Op::Pair => (Role::Modify(first), Some(self.value(nodes[2]))),
            _ => (Role::Modify(first), None),
        };
        let start = self.stack.len();
        self.push_register(result, role, class(to), to);
        if let Some(other) = other {
            self.push_register(other, Role::Use, class(from), from);
        }
        self.stack.extend(is_low.then_some(Operand::Imm(0)));
        self.emit(Kind::Part, start);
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

    fn instruction(&mut self, index: u16, node: NodeId, results: &[VReg], extra: &[Operand]) {
        let form = &self.machine.tables.forms[usize::from(index)];
        let nodes = self.operand_nodes(index, node);
        let (start, mut pending) = (self.stack.len(), Pending::new());
        match (form.action, results) {
            (Action::Copy, &[result]) => return self.conversion(node, &nodes, result),
            (Action::Value(_) | Action::Values, _) => {
                let decl = (self.machine).decl(form.decl.expect("an instruction is declared"));
                for ((&result, &(_, kind)), &source) in
                    results.iter().zip(decl.operands).zip(&nodes)
                {
                    let ((Action::Value(class), OperandKind::Result(_, is_tied))
                    | (_, OperandKind::Result(Source(_, Some(class)), is_tied))) =
                        (form.action, kind)
                    else {
                        unreachable!("a result goes to a class");
                    };
                    let ty = self.code.vregs[result];
                    pending.extend(is_tied.then_some((self.stack.len(), source)));
                    let role = match (is_tied, decl.early) {
                        (true, true) => Role::EarlyModify(result),
                        (true, false) => Role::Modify(result),
                        // A template may work in a result that is in memory. A frame's never is.
                        (false, false)
                            if self.machine.held(ty).memory.is_none()
                                || self.forest.is_for_frames =>
                        {
                            Role::Def
                        }
                        (false, _) => Role::EarlyDef,
                    };
                    self.push_register(result, role, class, ty);
                }
            }
            (Action::Store(place), _) => self.expand(nodes[0], place, &mut pending),
            _ => {}
        }
        let id = form.decl.expect("an instruction is declared");
        self.expand_operands(id, &nodes, &mut pending);
        let reads_registers = !pending.is_empty();
        self.evaluate(pending);
        self.broaden(id, start);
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

    /// Gives the operands the classes of all the alternatives.
    #[inline]
    fn broaden(&mut self, id: DeclId, start: usize) {
        let machine = self.machine;
        if self.is_exact || !machine.is_irregular() {
            return;
        }
        machine.each_decl(id, &mut self.stack[start..], |id, operands| {
            if let Some(group) = machine.group(id, operands, Storage::Stack) {
                group.broaden(machine, operands);
            }
            id
        });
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
            pending.push((self.stack.len(), node));
            return self.push_register(VReg::new(0), Role::Use, class, ty);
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
            // What waits in a slot holds no register meanwhile.
            let goes_to_slot = |position| {
                matches!(self.stack[position], Operand::Reg(RegOperand { constraint: Constraint::Class(class), .. })
                    if self.machine.tables.registers.is_slot(class))
            };
            pending.sort_by_key(|&(position, node)| {
                std::cmp::Reverse((goes_to_slot(position), self.forest.node(node).need))
            });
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
        let own = self.machine.tables.registers.class(class);
        let has_stand_ins = || self.forest.is_for_frames && !(own.reserved - own.set).is_empty();
        let constraint = match own.order {
            [only] if !has_stand_ins() => Constraint::Fixed(*only),
            _ => Constraint::Class(class),
        };
        self.stack
            .push(Operand::Reg(RegOperand::new(vreg, role, constraint, ty)));
    }
}
