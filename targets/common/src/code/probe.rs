//! Asks the matcher about sample trees: what an operator costs, how a slot is addressed, and
//! which addressing modes exist. So nobody lists these by hand.

use std::cell::RefCell;

use burg_expand::{Key, Plan};
use burg_ir::id::Id;
use burg_ir::{Op, Shape, Slot, Type};

use super::care::Operators;
use super::mir::{Constraint, DeclId, Inst, Kind, Operand, Role, VReg};
use super::reduce::Reducer;
use crate::model::RegSet;
use crate::model::forest::{Forest, NodeId, Register, SCALE};
use crate::model::machine::{Abilities, Machine, Probed, Transfer};
use crate::model::tables::{Action, OperandKind, Pattern, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Store,
    Load,
}

fn any_register(forest: &mut Forest, ty: Type) -> NodeId {
    forest.register(ty, Register::Dying(VReg::new(0)))
}

impl Probed {
    pub fn new(machine: &'static Machine) -> Self {
        let mut reducer = Reducer::new(machine, false);
        let pointer = machine.pointer();
        let slot = reducer
            .forest
            .leaf(Op::Slot, pointer, Operand::Slot(Slot::new(0), 0));
        let mut slot_operands =
            vec![[const { None }; Type::ALL.len()]; machine.tables.nonterminals.len()];
        let mut transfers = [const { None }; Type::ALL.len()];
        for &ty in Type::ALL.iter().filter(|&&ty| machine.holds(ty)) {
            let load = reducer.forest.add(Op::Load, ty, &[slot]);
            for (index, nonterminal) in (0..).zip(machine.tables.nonterminals) {
                let rule = nonterminal
                    .rules
                    .iter()
                    .find(|&&rule| reducer.forest.form(load, rule).is_some());
                let is_plain = |rule: &&u8| machine.is_plain_mode(&reducer.forest, load, **rule);
                slot_operands[index as usize][ty as usize] =
                    (rule.filter(is_plain)).map(|&rule| reducer.operand(load, Source(rule, None)));
            }
            let held = machine.held(ty);
            if held.memory.is_none() && held.spill_type == ty {
                let value = any_register(&mut reducer.forest, ty);
                let store = reducer.forest.store(slot, value);
                reducer.statement(store, &[]);
                reducer.value(load);
                let transfer = |inst: Inst| Transfer {
                    decl: match inst.kind {
                        Kind::Decl(id) => id,
                        _ => unreachable!("a spill is declared"),
                    },
                    operands: reducer.code.operands(&inst).to_vec(),
                };
                let both: [Inst; 2] = std::mem::take(&mut reducer.insts)
                    .try_into()
                    .expect("the macro checked them");
                transfers[ty as usize] = Some(both.map(transfer));
            }
        }
        let mut patterns = vec![&[][..]; machine.tables.decls.len()];
        for form in machine.tables.forms.iter().rev() {
            let is_plain = !form.mirrored && !matches!(form.action, Action::Store(_));
            if let Some(id) = form.decl.filter(|_| is_plain) {
                patterns[usize::from(id.0)] = form.pattern;
            }
        }
        Self {
            patterns,
            bases: bases(&mut reducer),
            abilities: abilities(machine, &mut reducer.forest),
            slot_operands,
            transfers,
            has_delay_slots: machine.tables.decls.iter().any(|decl| decl.delay),
            copy_cost: u64::from(machine.decl(machine.held(pointer).copy).cost) * SCALE,
        }
    }
}

impl Machine {
    #[doc(hidden)]
    pub fn abilities(&'static self) -> &'static Abilities {
        &self.probed().abilities
    }

    fn probed(&'static self) -> &'static Probed {
        self.probed.get_or_init(|| Probed::new(self))
    }

    /// What the nonterminal makes of a value in a slot, if it takes one as it is.
    pub(crate) fn slot_operand(
        &'static self,
        nonterminal: u8,
        ty: Type,
    ) -> Option<&'static [Operand]> {
        self.probed().slot_operands[usize::from(nonterminal)][ty as usize].as_deref()
    }

    /// The spill and the reload of a type that is its own spill type.
    pub(crate) fn transfers(&'static self, ty: Type) -> &'static [Transfer; 2] {
        (self.probed().transfers[ty as usize].as_ref()).expect("the type is a spill type")
    }

    /// What a declaration computes, at the first of its types; empty if it has a step.
    pub(crate) fn pattern(&'static self, id: DeclId) -> &'static [Pattern] {
        self.probed().patterns[usize::from(id.0)]
    }

    /// The registers that a slot's offset can count from.
    pub(crate) fn bases(&'static self) -> RegSet {
        self.probed().bases
    }

    pub(crate) fn has_delay_slots(&'static self) -> bool {
        self.probed().has_delay_slots
    }

    /// What the matcher adds for a tie whose operand lives on.
    pub(crate) fn copy_cost(&'static self) -> u64 {
        self.probed().copy_cost
    }

    /// Whether the cheapest cover as that rule needs no register and no setup.
    fn is_plain_mode(&self, forest: &Forest, node: NodeId, nonterminal: u8) -> bool {
        let Some(index) = forest.form(node, nonterminal) else {
            return false;
        };
        let is_plain =
            |node, Source(rule, class)| class.is_none() && self.is_plain_mode(forest, node, rule);
        let form = &self.tables.forms[usize::from(index)];
        if let Action::Alternative(source) = form.action {
            return is_plain(node, source);
        }
        let decl = self.decl(form.decl.expect("a mode is declared"));
        let mut nodes = vec![node; decl.operands.len()];
        (self.tables.reduce)(forest, index, node, &mut nodes);
        decl.setup_lines == 0
            && decl
                .operands
                .iter()
                .zip(nodes)
                .all(|(&(_, kind), node)| match kind {
                    OperandKind::Tree(source) => is_plain(node, source),
                    kind => kind == OperandKind::Leaf,
                })
    }
}

fn bases(reducer: &mut Reducer) -> RegSet {
    let (machine, pointer) = (reducer.machine, reducer.machine.pointer());
    let address = any_register(&mut reducer.forest, pointer);
    let load = reducer.forest.add(Op::Load, pointer, &[address]);
    reducer.value(load);
    let mut operands = (reducer.insts.iter()).flat_map(|inst| reducer.code.operands(inst));
    let read = operands.find_map(|operand| match operand {
        Operand::Reg(it) if !matches!(it.role, Role::Def | Role::EarlyDef) => Some(it.constraint),
        _ => None,
    });
    match read.unwrap_or(Constraint::Class(machine.home(pointer))) {
        Constraint::Class(class) => machine.tables.registers.class(class).set,
        Constraint::Fixed(register) => register.into(),
    }
}

fn abilities(machine: &'static Machine, forest: &mut Forest) -> Abilities {
    let ints = || Type::INTS.iter().copied().filter(|&ty| machine.holds(ty));
    let word = ints().next_back().expect("a class holds the pointer type");
    let (plan, pointer) = (&machine.tables.plan, machine.pointer());
    let byte = plan.facts().byte;
    let costs = Costs::new(machine);
    let multiplies_faster = |&ty: &Type| match costs.cost(Key::new(Op::MulHiU, ty)) {
        Some(product) => {
            (costs.cost(Key::new(Op::DivU, ty))).is_none_or(|quotient| quotient > 2 * product)
        }
        None => false,
    };

    // An index is part of the address if it costs less than adding it first would.
    let mut folds = |shift: i64| {
        let fitting = ints()
            .find(|&ty| machine.bytes(ty) == 1 << shift)
            .unwrap_or(word);
        let (base, mut index) = (any_register(forest, pointer), any_register(forest, pointer));
        if shift > 0 {
            let count = forest.leaf(Op::Const, pointer, Operand::Imm(shift));
            index = forest.add(Op::Shl, pointer, &[index, count]);
        }
        let sum = forest.add(Op::Add, pointer, &[base, index]);
        let [indexed, plain] = [sum, base].map(|address| forest.add(Op::Load, fitting, &[address]));
        let total = |node| forest.total(node).unwrap_or(0);
        total(indexed) < total(plain) + total(sum)
    };
    let selects =
        |&ty: &Type| machine.holds(ty) && plan.covers(Key::comparing(Op::Select, ty, Op::Ne, word));
    let index_scales = (0..4)
        .filter(|&shift| folds(shift))
        .map(|shift| 1 << shift)
        .collect();
    let [signed, unsigned] = [Op::Div, Op::DivU].map(|op| costs.cost(Key::new(op, word)));
    let (address, value) = (any_register(forest, pointer), any_register(forest, word));
    let load = forest.add(Op::Load, word, &[address]);
    let [copy, store] = [load, value].map(|value| forest.store(address, value));
    let logic = |ty| costs.cost(Key::new(Op::Xor, ty)).unwrap_or(u32::MAX);
    let extension = |op| (costs.cost(Key::conversion(op, word, Type::I32))).unwrap_or(u32::MAX);
    let [by_one, by_five] =
        [1, 5].map(|count| costs.cost_by_constant(Key::new(Op::Shr, word), count));
    let divides = |ty| {
        [Op::Div, Op::DivU]
            .iter()
            .any(|&op| plan.covers(Key::new(op, ty)))
    };
    let multiplies_quickly = |ty: Type| {
        let [product, sum] = [Op::Mul, Op::Add].map(|op| costs.cost(Key::new(op, ty)));
        product
            .zip(sum)
            .is_some_and(|(product, sum)| product <= sum * ty.bits() / 2)
    };
    Abilities {
        narrowest: ints().rev().min_by_key(|&ty| logic(ty)).unwrap_or(word),
        barrel_shifter: by_five
            .zip(by_one)
            .is_some_and(|(five, one)| five <= 2 * one + 1),
        signed_extension: word > Type::I32 && extension(Op::Sext) < extension(Op::Zext),
        prefers_bases: prefers_bases(machine),
        byte_index: byte < pointer && folds_byte_index(forest, pointer, byte),
        multiplies: ints().any(multiplies_quickly),
        divides: ints().any(divides),
        signed_division: signed.is_some_and(|signed| unsigned.is_none_or(|other| signed < other)),
        memory_to_memory: forest.total(copy)
            < forest
                .total(store)
                .zip(forest.total(load))
                .map(|(a, b)| a + b),
        atomic_bits: (Type::ALL.iter())
            .filter(|&&ty| machine.holds(ty) && plan.covers(Key::new(Op::Cas, ty)))
            .fold(0, |most, ty| most.max(ty.bits())),
        code_memory: plan.covers(Key::new(Op::LoadCode, byte)),
        pic: plan.covers(Key::new(Op::GotAddr, pointer)),
        hard_float: ([Op::Add, Op::Mul, Op::Div].into_iter())
            .all(|op| plan.covers(Key::new(op, Type::F32))),
        square_root: (Type::ALL.iter().copied())
            .filter(|&ty| machine.holds(ty) && plan.covers(Key::new(Op::Sqrt, ty)))
            .collect(),
        word,
        registers: machine
            .tables
            .registers
            .class(machine.home(word))
            .order
            .len() as u32,
        select: Type::ALL.iter().copied().filter(selects).collect(),
        multiply_high: ints().filter(multiplies_faster).collect(),
        index_scales,
        narrow_arithmetic: byte != word
            && plan.covers(Key::new(Op::Or, byte))
            && plan.covers(Key::comparing(Op::Branch, Type::Void, Op::Eq, byte)),
        rotate: plan.covers(Key::new(Op::Rol, word)),
    }
}

/// Whether, in small code, a load from a symbol costs more than one through a register.
fn prefers_bases(machine: &'static Machine) -> bool {
    let (mut forest, pointer) = (Forest::new(machine, false), machine.pointer());
    forest.for_size = true;
    let addresses = [
        forest.leaf(
            Op::Addr,
            pointer,
            Operand::Symbol(burg_ir::Symbol::new(0), 0),
        ),
        any_register(&mut forest, pointer),
    ];
    let [named, plain] = addresses.map(|address| forest.add(Op::Load, pointer, &[address]));
    forest.total(named) > forest.total(plain)
}

/// Whether a load from a symbol plus an extended byte costs no more than one through a register.
fn folds_byte_index(forest: &mut Forest, pointer: Type, byte: Type) -> bool {
    let symbol = Operand::Symbol(burg_ir::Symbol::new(0), 0);
    let (base, index) = (
        forest.leaf(Op::Addr, pointer, symbol),
        any_register(forest, byte),
    );
    let index = forest.add(Op::Zext, pointer, &[index]);
    let addresses = [
        forest.add(Op::Add, pointer, &[index, base]),
        any_register(forest, pointer),
    ];
    let [indexed, plain] = addresses.map(|address| forest.add(Op::Load, byte, &[address]));
    (forest.total(indexed).zip(forest.total(plain))).is_some_and(|(a, b)| a <= b)
}

/// The costs that the legalizer weighs.
pub(crate) struct Costs {
    pub machine: &'static Machine,
    forest: RefCell<Forest>,
    /// Operators to do without, and the plan that does.
    detour: Option<(Operators, Plan<'static>)>,
}

impl Costs {
    pub fn new(machine: &'static Machine) -> Self {
        let forest = RefCell::new(Forest::new(machine, false));
        Self {
            machine,
            forest,
            detour: None,
        }
    }

    /// As if the description lacked these operators.
    pub fn without(mut self, avoided: Operators) -> Self {
        self.detour = (avoided.plan_without(self.machine)).map(|plan| (avoided, plan));
        self
    }

    fn label(&self, key: Key, constant: Option<u128>) -> Option<u32> {
        let facts = self.machine.tables.plan.facts();
        if !key.is_held(&facts) || self.detour.as_ref().is_some_and(|it| it.0.has(key)) {
            return None;
        }
        let forest = &mut *self.forest.borrow_mut();
        forest.clear();
        let right = |forest: &mut Forest, ty: Type| match constant {
            Some(bits) => forest.leaf(Op::Const, ty, Operand::Imm(ty.signed(bits) as i64)),
            None => any_register(forest, ty),
        };
        let mut kids = Vec::new();
        for ty in key.operands(&facts) {
            kids.push(match key.comparison() {
                Some((op, from)) if ty == Type::Bool => {
                    let compared = [any_register(forest, from), right(forest, from)];
                    forest.add(op, Type::Bool, &compared)
                }
                None if kids.len() == 1 => right(forest, ty),
                _ => any_register(forest, ty),
            });
        }
        let root = match key.op.shape() {
            Shape::Store if key.op == Op::Store => forest.store(kids[0], kids[1]),
            _ => forest.add(key.op, key.result(), &kids),
        };
        forest.total(root).map(|cost| (cost / SCALE) as u32)
    }

    pub fn plan(&self) -> &Plan<'_> {
        (self.detour.as_ref()).map_or(&self.machine.tables.plan, |it| &it.1)
    }

    pub fn cost(&self, key: Key) -> Option<u32> {
        self.label(key, key.constant())
    }

    pub fn calls(&self, leaf: Op) -> bool {
        let forest = &mut *self.forest.borrow_mut();
        forest.clear();
        let symbol = Operand::Symbol(burg_ir::Symbol::new(0), 0);
        let callee = forest.leaf(leaf, self.machine.pointer(), symbol);
        let call = forest.add(Op::Call, Type::Void, &[callee]);
        forest.total(call).is_some()
    }

    pub fn cost_by_constant(&self, key: Key, bits: u128) -> Option<u32> {
        self.label(key, Some(bits))
    }
}
