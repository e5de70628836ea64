//! Asks the matcher about sample trees: what an operator costs, how a slot is addressed, and
//! which addressing modes exist. So nobody lists these by hand.

use std::cell::RefCell;
use std::sync::OnceLock;

use burg_expand::{Key, Plan};
use burg_ir::id::Id;
use burg_ir::{Op, Shape, Type};

use super::care::Operators;
use super::mir::{Constraint, DeclId, Operand, Role, Storage, VReg};
use super::reduce::Reducer;
use super::ways;
use crate::model::RegSet;
use crate::model::forest::{Forest, NodeId, Register, SCALE};
use crate::model::machine::{Abilities, Machine, Probed, Shift, SlotAccess, Way};
use crate::model::register::ClassId;
use crate::model::tables::{Action, Pattern, STATEMENT};

pub(crate) fn any_register(forest: &mut Forest, ty: Type) -> NodeId {
    forest.register(ty, Register::Dying(VReg::new(0)))
}

impl Probed {
    pub fn new(machine: &'static Machine) -> Self {
        let (mut reducer, tables) = (Reducer::new(machine, false), &machine.tables);
        let mut patterns = vec![&[][..]; tables.decls.len()];
        let (mut wide, mut wholes) = (None, Vec::new());
        for form in tables.forms.iter().rev().filter(|form| !form.mirrored) {
            if let Some(id) = form
                .decl
                .filter(|_| !matches!(form.action, Action::Store(_)))
            {
                patterns[usize::from(id.0)] = form.pattern;
            }
            for &node in form.pattern {
                match node {
                    Pattern::Op(op, _, from) if op.halves().is_some() => wholes.push((op, from)),
                    Pattern::Op(_, ty, _) if ty.is_int() && !machine.holds(ty) => wide = Some(ty),
                    _ => {}
                }
            }
        }
        let is_copied = |&ty: &Type| machine.holds(ty) && machine.held(ty).copy_type == ty;
        let copies: [Vec<Way>; Type::ALL.len()] = std::array::from_fn(|index| {
            let ty = Some(Type::ALL[index]).filter(is_copied);
            ty.map_or_else(Vec::new, |ty| ways::copies(machine, ty))
        });
        let (stack, facts) = (
            ways::slot_access(machine, Storage::Stack),
            tables.plan.facts(),
        );
        let is_plain = |&ty: &Type| {
            !facts.is_paired(ty) && ways::is_direct(machine, &copies[ty as usize], &stack, ty)
        };
        let is_irregular = !Type::ALL.iter().all(is_plain)
            || tables.decls.iter().any(|it| !it.alternatives.is_empty())
            || (0..tables.registers.classes.len())
                .any(|class| tables.registers.is_slot(ClassId(class as u8)));
        Self {
            patterns,
            bases: bases(&mut reducer),
            abilities: abilities(machine, &mut reducer.forest),
            slots: [stack.into(), OnceLock::new()],
            copies,
            shifts: Default::default(),
            wide,
            wholes,
            is_irregular,
            has_delay_slots: tables.decls.iter().any(|decl| decl.delay),
            copy_cost: u64::from(machine.cost_of_copy(facts.byte)) * SCALE,
        }
    }
}

impl Machine {
    #[doc(hidden)]
    pub fn abilities(&'static self) -> &'static Abilities {
        &self.probed().abilities
    }

    pub(super) fn probed(&'static self) -> &'static Probed {
        self.probed.get_or_init(|| Probed::new(self))
    }

    pub(crate) fn slot_access(&'static self, storage: Storage) -> &'static SlotAccess {
        self.probed().slots[storage as usize].get_or_init(|| ways::slot_access(self, storage))
    }

    /// The instructions that copy a register with a value of the type, the cheapest first.
    pub(crate) fn copies(&'static self, ty: Type) -> &'static [Way] {
        &self.probed().copies[self.held(ty).copy_type as usize]
    }

    /// See [`Probed::is_irregular`].
    pub(crate) fn is_irregular(&'static self) -> bool {
        self.probed().is_irregular
    }

    /// See [`Probed::wholes`].
    pub(crate) fn wholes(&'static self) -> &'static [(Op, Type)] {
        &self.probed().wholes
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
}

fn bases(reducer: &mut Reducer) -> RegSet {
    let (machine, pointer) = (reducer.machine, reducer.machine.pointer());
    reducer.is_exact = true;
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
        let unscaled = forest.add(Op::Add, pointer, &[base, base]);
        let [indexed, plain, unscaled] =
            [sum, base, unscaled].map(|address| forest.add(Op::Load, fitting, &[address]));
        let total = |node| forest.total(node).unwrap_or(0);
        total(indexed) < total(plain) + total(sum)
            && (shift == 0 || total(indexed) < total(unscaled) + total(index))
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
        indexed_offset: folds_three_terms(forest, pointer, byte),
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
        registers: machine.tables.registers.holding(word).len().max(1) as u32,
        select: Type::ALL.iter().copied().filter(selects).collect(),
        multiply_high: ints().filter(multiplies_faster).collect(),
        index_scales,
        narrow_arithmetic: byte != word
            && plan.covers(Key::new(Op::Or, byte))
            && plan.covers(Key::comparing(Op::Branch, Type::Void, Op::Eq, byte)),
        rotate: plan.covers(Key::new(Op::Rol, word)),
    }
}

/// Whether an address can add a constant to two registers.
fn folds_three_terms(forest: &mut Forest, pointer: Type, byte: Type) -> bool {
    let registers = [(); 2].map(|_| any_register(forest, pointer));
    let terms = [
        forest.add(Op::Add, pointer, &registers),
        forest.leaf(Op::Const, pointer, Operand::Imm(4)),
    ];
    let addresses = [
        forest.add(Op::Add, pointer, &terms),
        forest.add(Op::Add, pointer, &[registers[0], terms[1]]),
    ];
    let [three, two] = addresses.map(|address| forest.add(Op::Load, byte, &[address]));
    let total = |node| forest.total(node).unwrap_or(0);
    total(three) < total(two) + total(terms[0])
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

/// What is known of an integer that no register holds.
#[derive(Clone, Copy)]
pub(crate) enum Halves {
    Any,
    /// It is this conversion of its low half.
    Extended(Op),
    Constant(i64),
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
        let of_whole = |forest: &mut Forest, op: Op| {
            let whole = forest.add(op, Type::int(2 * key.ty.bits())?, &kids);
            forest.total_as(whole, STATEMENT)
        };
        let mut wholes = key.op.wholes().iter().filter(|_| key.ty.is_int());
        let cost = (forest.total(root)).or_else(|| wholes.find_map(|&op| of_whole(forest, op)));
        cost.map(|cost| (cost / SCALE) as u32)
    }

    /// The cost of a key on integers that are each in two halves, if one instruction covers it.
    pub fn cost_of_halves(&self, key: Key, operands: &[Halves]) -> Option<u32> {
        let (wide, word) = (self.wide()?, self.machine.tables.plan.facts().word());
        if self.detour.as_ref().is_some_and(|it| it.0.has(key)) {
            return None;
        }
        let forest = &mut *self.forest.borrow_mut();
        forest.clear();
        let mut operand = |&shape: &Halves| {
            let halves = [(); 2].map(|()| any_register(forest, word));
            match shape {
                Halves::Any => forest.add(Op::Pair, wide, &halves),
                Halves::Extended(op) => forest.add(op, wide, &halves[..1]),
                Halves::Constant(value) => forest.leaf(Op::Const, wide, Operand::Imm(value)),
            }
        };
        let mut kids = Vec::from_iter(operands.iter().map(&mut operand));
        if let Some(compare) = key.compare {
            kids = vec![forest.add(compare, Type::Bool, &kids)];
            let chosen = if key.op == Op::Select { 2 } else { 0 };
            kids.extend((0..chosen).map(|_| any_register(forest, key.ty)));
        }
        let root = forest.add(key.op, key.ty, &kids);
        forest.total(root).map(|cost| (cost / SCALE) as u32)
    }

    /// The integer type that some instructions take in two halves.
    pub fn wide(&self) -> Option<Type> {
        self.machine.probed().wide
    }

    /// How best to shift by a constant, on a machine where that is a question.
    pub fn shift(&self, op: Op, ty: Type, count: u32) -> Option<(u32, Shift)> {
        let facts = self.machine.tables.plan.facts();
        let has_choices =
            Some(ty) == self.wide() || facts.holds(ty) && facts.is_paired(facts.word());
        (has_choices && self.detour.is_none()).then(|| self.machine.shift(op, ty, count))?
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
