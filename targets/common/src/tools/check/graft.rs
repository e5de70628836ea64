//! Goes between the steps to put a tree's own instructions in the blocks that were left for them,
//! so that neither the legalizer nor a cheaper cover can replace them, and notes what is printed.

use std::collections::BTreeSet;
use std::sync::Mutex;

use burg_ir::id::Id;
use burg_ir::{Block, Endian, Function, Loc, Op, Slot, Symbol, Type};
use rustc_hash::FxHashMap;

use super::case::{Body, Case, Probe};
use super::tree::{self, Kind as Leaf, Leaves, Tree};
use super::watch::{self, Subject};
use super::{Setting, reach, sweep};
use crate::code::Selected;
use crate::code::layout::Needs;
use crate::code::listing::{Item, Listing};
use crate::code::lowered::Lowered;
use crate::code::mir::{Code, Constraint, Inst, Kind, Operand, Role, VReg};
use crate::code::reduce::Reducer;
use crate::code::{Error, Unit};
use crate::model::forest::{NodeId, Register};
use crate::model::register::{Reg, RegSet};
use crate::pipeline::batches::Progress;
use crate::steps::emit::File;
use crate::steps::{allocate, emit, finish, legalize, place, select};

/// The source line that tells the tree's instruction from those around it.
pub const MARK: u32 = 1;

/// A case's function.
pub struct Site<'a> {
    pub case: &'a Case,
    pub function: Symbol,
    pub symbols: Vec<Symbol>,
    /// The block that loads the inputs and the block of the tree, each with where its branch goes
    /// if it is not taken and if it is.
    pub blocks: [(Block, Option<[Block; 2]>); 2],
    /// An order in which no branch is turned round.
    pub order: Vec<Block>,
}

/// What was made of some functions.
#[derive(Default)]
pub struct Trace {
    /// The number of each declaration that was printed.
    pub printed: BTreeSet<u16>,
    /// Each register that was printed, after its declaration and its operand's number there.
    pub registers: BTreeSet<(u16, usize, Reg)>,
    pub watched: RegSet,
}

pub struct Grafter<'a> {
    setting: Setting<'a>,
    sites: FxHashMap<Symbol, Site<'a>>,
    /// The probe of each case, by its number.
    probes: Vec<Probe>,
    trace: Mutex<Trace>,
}

/// The number of the case that a function belongs to, unless it is the driver's.
pub fn case_number(name: &str) -> Option<usize> {
    name.split('_').nth(1)?.parse().ok()
}

/// The record is the first slot that legalization did not add.
fn record(lowered: &Lowered) -> Slot {
    let mut slots = lowered.function.slots.ids();
    let own = slots.find(|&slot| slot != lowered.incoming && slot != lowered.outgoing);
    own.expect("a case has a record")
}

impl<'a> Grafter<'a> {
    pub(super) fn new(setting: Setting<'a>, sites: Vec<Site<'a>>) -> Self {
        Self {
            setting,
            probes: sites.iter().map(|site| site.case.probe).collect(),
            sites: sites
                .into_iter()
                .map(|site| (site.function, site))
                .collect(),
            trace: Mutex::default(),
        }
    }

    fn trace(&self) -> std::sync::MutexGuard<'_, Trace> {
        self.trace
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    pub(super) fn take_trace(&self) -> Trace {
        std::mem::take(&mut self.trace())
    }

    fn site(&self, lowered: &Lowered) -> Option<&Site<'a>> {
        self.sites.get(&lowered.function.symbol)
    }

    /// The probe, if the function is a scenario's own.
    fn probe(&self, unit: &Unit, lowered: &Lowered) -> Option<Probe> {
        let number = case_number(unit.module[lowered.function.symbol].name())?;
        self.site(lowered).is_none().then_some(self.probes[number])
    }

    /// Compiles a function as the pipeline does, with the grafts between the steps.
    pub fn route(
        &self,
        file: &File,
        function: &Function,
        at: &Progress,
        out: &mut String,
    ) -> Result<(), Error> {
        let mut lowered = at.step("legalize", || legalize::run(file, function, at.care))?;
        let placement = at.step("place", || place::run(file, &mut lowered.function));
        let mut selected = at.step("select", || select::run(file, &mut lowered, &placement))?;
        self.after_selection(file, &lowered, &mut selected);
        let mut needs = at.step("allocate", || allocate::run(file, &lowered, &mut selected))?;
        needs.written |= self.after_allocation(file, &lowered, &needs, &mut selected.code);
        let mut listing = at.step("finish", || finish::run(file, &lowered, selected, needs))?;
        self.after_finish(&lowered, &mut listing);
        at.step("emit", || emit::run(file, &lowered, &listing, out))
    }

    fn after_selection(&self, unit: &Unit, lowered: &Lowered, selected: &mut Selected) {
        let withheld = lowered.care.spare | lowered.care.frame;
        if let Some(Probe::Rotated(round)) = self.probe(unit, lowered) {
            sweep::rotate(self.setting, &mut selected.code, round, withheld);
        }
        let Some(site) = self.site(lowered).filter(|site| site.case.has_tree()) else {
            return;
        };
        let mut reducer = Reducer::new(unit.machine, unit.pic);
        reducer.forest = tree::forest(self.setting);
        reducer.code = std::mem::take(&mut selected.code);
        reducer.slots = std::mem::take(&mut selected.slots);
        let mut graft = Graft {
            setting: self.setting,
            site,
            record: record(lowered),
            reducer,
            registers: FxHashMap::default(),
        };
        graft.run(unit, withheld);
        (selected.code, selected.slots) = (graft.reducer.code, graft.reducer.slots);
        let position = |block: &Block| site.order.iter().position(|other| other == block);
        selected
            .code
            .order
            .sort_by_key(|block| position(block).unwrap_or(usize::MAX));
    }

    /// Gives the registers that its additions write.
    fn after_allocation(
        &self,
        unit: &Unit,
        lowered: &Lowered,
        needs: &Needs,
        code: &mut Code,
    ) -> RegSet {
        if let Some(Probe::Stretched(bytes)) = self.probe(unit, lowered) {
            reach::stretch(self.setting, code, bytes);
        }
        let Some(site) = self.site(lowered) else {
            return RegSet::EMPTY;
        };
        match (site.case.probe, site.case.subject) {
            (Probe::Reach(_), Some(jump)) => unit.machine.decl(jump).clobbers,
            (Probe::Registers, _) => site.subject(unit, code).map_or(RegSet::EMPTY, |subject| {
                let (record, withheld) = (record(lowered), needs.withheld(unit));
                let watched =
                    watch::surround(self.setting, site.case, record, withheld, code, subject);
                self.trace().watched = watched;
                unit.machine.tables.registers.units_of(watched)
            }),
            _ => RegSet::EMPTY,
        }
    }

    fn after_finish(&self, lowered: &Lowered, listing: &mut Listing) {
        if let Some(site) = self.site(lowered)
            && let (Probe::Reach(bytes), Some(subject)) = (site.case.probe, site.case.subject)
        {
            match site.blocks[1] {
                (from, Some([_, to])) => _ = reach::widen(self.setting, listing, [from, to], bytes),
                _ => reach::leap(self.setting, listing, subject, bytes),
            }
        }
        let (machine, mut trace) = (self.setting.machine, self.trace());
        for item in listing
            .code
            .order
            .iter()
            .flat_map(|&block| &listing.items[block])
        {
            let Item::Inst(
                inst @ Inst {
                    kind: Kind::Decl(id),
                    ..
                },
            ) = item
            else {
                continue;
            };
            trace.printed.insert(id.0);
            let operands = listing.code.operands(inst);
            for (index, operand) in operands.iter().enumerate() {
                match operand {
                    Operand::Mode { decl, .. } => _ = trace.printed.insert(decl.0),
                    Operand::Reg(it) => {
                        let owner = machine.owner(*id, operands, index);
                        (trace.registers)
                            .extend(owner.map(|(decl, number)| (decl.0, number, it.reg)));
                    }
                    _ => {}
                }
            }
        }
    }
}

impl Site<'_> {
    /// The tree's instruction, or the call of the scenario.
    fn subject(&self, unit: &Unit, code: &Code) -> Option<Subject> {
        let (block, arms) = match self.case.body {
            Body::Tree(_) => self.blocks[1],
            Body::Scenario(..) => (self.order[0], None),
        };
        let is_subject = |inst: &Inst| {
            matches!(inst.kind, Kind::Decl(id) if inst.loc.line == MARK
                && (self.case.has_tree() || unit.machine.decl(id).root == Some(Op::Call)))
        };
        let position = code.blocks[block].insts.iter().rposition(is_subject)?;
        Some(Subject {
            block,
            position,
            arms,
        })
    }
}

struct Graft<'a> {
    setting: Setting<'a>,
    site: &'a Site<'a>,
    record: Slot,
    reducer: Reducer,
    /// The register that each field is loaded into.
    registers: FxHashMap<usize, VReg>,
}

impl Graft<'_> {
    fn address(&mut self, field: usize) -> NodeId {
        let offset = self.site.case.fields[field].offset as i64;
        let leaf = Operand::Slot(self.record, offset);
        self.reducer
            .forest
            .leaf(Op::Slot, self.setting.layout.pointer, leaf)
    }

    fn load(&mut self, field: usize) -> VReg {
        let address = self.address(field);
        let load = self
            .reducer
            .forest
            .add(Op::Load, self.site.case.fields[field].ty, &[address]);
        self.reducer.value(load)
    }

    fn apply(&mut self, op: Op, (vreg, from): (VReg, Type), to: Type) -> (VReg, Type) {
        let operand = self.reducer.forest.register(from, Register::Dying(vreg));
        let node = self.reducer.forest.add(op, to, &[operand]);
        (self.reducer.value(node), to)
    }

    /// Branches on a comparison, as the matcher sees fit.
    fn branch(&mut self, op: Op, compared: [NodeId; 2]) {
        let condition = self.reducer.forest.add(op, Type::Bool, &compared);
        let branch = self
            .reducer
            .forest
            .add(Op::Branch, Type::Void, &[condition]);
        self.reducer.statement(branch, &[]);
    }

    fn begin(&mut self, which: usize) {
        if let (_, Some([_, taken])) = self.site.blocks[which] {
            self.reducer.target = Operand::Block(taken);
        }
    }

    fn end(&mut self, which: usize) {
        let (block, arms) = self.site.blocks[which];
        let block = &mut self.reducer.code.blocks[block];
        block.insts = std::mem::take(&mut self.reducer.insts);
        if let Some([otherwise, taken]) = arms {
            (block.successors, block.exits) = ([taken, otherwise].into(), 1);
        }
    }

    fn run(&mut self, unit: &Unit, withheld: RegSet) {
        let (case, pointer) = (self.site.case, self.setting.layout.pointer);
        let tree = case.tree();
        self.begin(0);
        for leaf in tree
            .nodes()
            .into_iter()
            .filter(|node| node.kind == Leaf::Register)
        {
            let mut value = (self.load(leaf.field), case.fields[leaf.field].ty);
            if value.1 != leaf.ty {
                value = self.apply(Op::Trunc, value, leaf.ty);
            }
            self.registers.insert(leaf.field, value.0);
        }
        let equals = case.compared.map(|field| {
            let equals = [(); 2].map(|()| self.load(field));
            let equals =
                equals.map(|vreg| self.reducer.forest.register(pointer, Register::Live(vreg)));
            self.branch(Op::Ne, equals);
            equals
        });
        self.end(0);

        self.begin(1);
        let result = self.subject(tree);
        if let Some(&inst) = self.reducer.insts.last() {
            if let Probe::Shares(operand) = case.probe {
                share(unit, &mut self.reducer.code, &inst, operand);
            }
            let pinned = case.pins.iter().map(|pin| pin.register).collect();
            let are_free = (unit.machine.tables.registers.units_of(pinned) & withheld).is_empty();
            for pin in case.pins.iter().filter(|_| are_free) {
                sweep::pin(
                    &mut self.reducer.code.operands_mut(&inst)[pin.index],
                    pin.register,
                );
            }
        }
        match (case.probe, equals) {
            (Probe::Keeps, Some(equals)) => self.branch(Op::Ne, equals),
            (Probe::Sets(op), _) => {
                let value = match result {
                    Some(vreg) => self.reducer.forest.register(tree.ty, Register::Live(vreg)),
                    None => self.free(&tree.kids[0]),
                };
                let forest = &mut self.reducer.forest;
                let zero = forest.leaf(Op::Const, forest.ty(value), Operand::Imm(0));
                self.branch(op, [value, zero]);
            }
            _ if case.way.is_none() => self.store(result),
            _ => {}
        }
        self.end(1);
        for arm in self.site.blocks[1].1.into_iter().flatten() {
            self.store(result);
            let insts = std::mem::take(&mut self.reducer.insts);
            self.reducer.code.blocks[arm].insts.splice(0..0, insts);
        }
    }

    /// Stores the tree's result, if it has one.
    fn store(&mut self, result: Option<VReg>) {
        let case = self.site.case;
        let Some((vreg, field)) = result.zip(case.result) else {
            return;
        };
        if case.tree().has_two_results(self.setting.machine) {
            let (ty, layout) = (self.reducer.code.vregs[vreg], self.setting.layout);
            for half in 0..2 {
                let position = half ^ usize::from(layout.endian == Endian::Big);
                let offset = case.fields[field].offset + position as u64 * layout.width_of(ty);
                let forest = &mut self.reducer.forest;
                let address = forest.leaf(
                    Op::Slot,
                    layout.pointer,
                    Operand::Slot(self.record, offset as i64),
                );
                let value = forest.register(ty, Register::Dying(VReg::new(vreg.index() + half)));
                let store = forest.store(address, value);
                self.reducer.statement(store, &[]);
            }
        } else {
            let (vreg, ty) = (case.after.iter())
                .fold((vreg, case.tree().ty), |value, &(op, ty)| {
                    self.apply(op, value, ty)
                });
            let (address, forest) = (self.address(field), &mut self.reducer.forest);
            let value = forest.register(ty, Register::Dying(vreg));
            let store = forest.store(address, value);
            self.reducer.statement(store, &[]);
        }
    }

    fn leaf(&self, address: tree::Address) -> Operand {
        let symbol = self.site.symbols.get(address.symbol);
        address.operand(self.record, symbol.copied().unwrap_or(self.site.function))
    }

    /// Emits the tree's instruction, and gives the register of its result.
    fn subject(&mut self, tree: &Tree) -> Option<VReg> {
        let liveness = tree
            .liveness(self.setting)
            .expect("the plan has checked the tree");
        let mut forest = std::mem::replace(&mut self.reducer.forest, tree::forest(self.setting));
        let mut leaves = Leaves {
            register: &mut |leaf| liveness(self.registers[&leaf.field]),
            address: &|address| self.leaf(address),
        };
        let node = tree.force(&mut forest, self.setting.machine, &mut leaves);
        let node = node.expect("the plan has checked the tree");
        (self.reducer.forest, self.reducer.loc.line) = (forest, MARK);
        self.reducer.is_exact = true;
        let result = tree.reduce(&mut self.reducer, node);
        (self.reducer.loc, self.reducer.is_exact) = (Loc::default(), false);
        result
    }

    /// A part of the tree once more, for the matcher to cover as it sees fit.
    fn free(&mut self, tree: &Tree) -> NodeId {
        let kids: Vec<NodeId> = tree.kids.iter().map(|kid| self.free(kid)).collect();
        let (op, leaf) = match tree.kind {
            Leaf::Op(op) => return self.reducer.forest.add(op, tree.ty, &kids),
            Leaf::Const(value, _) => (Op::Const, Operand::Imm(value)),
            Leaf::Address(address) => (address.op, self.leaf(address)),
            _ => {
                return self
                    .reducer
                    .forest
                    .register(tree.ty, Register::Live(self.registers[&tree.field]));
            }
        };
        self.reducer.forest.leaf(op, tree.ty, leaf)
    }
}

/// Puts an instruction's result and one register that it reads in the same place, if they can be.
fn share(unit: &Unit, code: &mut Code, inst: &Inst, number: usize) -> Option<()> {
    let registers = &unit.machine.tables.registers;
    let allowed = |constraint| match constraint {
        Constraint::Class(class) => registers.class(class).set,
        Constraint::Fixed(register) => register.into(),
    };
    let pointers = RegSet::from_iter(unit.stack.got_pointer) | unit.stack.frame_pointer;
    let mut taken = code.clobbered(inst) | registers.units_of(pointers);
    let mut operands: Vec<_> = (code.operands_mut(inst).iter_mut())
        .filter_map(|operand| {
            if let Operand::Reg(operand) = operand {
                Some(operand)
            } else {
                None
            }
        })
        .collect();
    let uses = (0..operands.len()).filter(|&index| operands[index].role == Role::Use);
    let is_second_try = number >= uses.clone().count();
    let pair = [
        operands
            .iter()
            .position(|operand| operand.role == Role::Def)?,
        uses.clone().cycle().nth(number)?,
    ];
    for (index, operand) in operands.iter().enumerate() {
        if let (false, Constraint::Fixed(register)) = (pair.contains(&index), operand.constraint) {
            taken |= registers.units(register);
        }
    }
    let [results, inputs] = pair.map(|index| {
        let is_free = move |&it: &Reg| (registers.units(it) & taken).is_empty();
        allowed(operands[index].constraint).iter().filter(is_free)
    });
    let meets = |&[a, b]: &[Reg; 2]| {
        let [first, second] = [a, b].map(|it| registers.units(it));
        let starts_alike = first.iter().next() == second.iter().next();
        !(first & second).is_empty() && starts_alike != is_second_try
    };
    let chosen = (results.flat_map(|a| inputs.clone().map(move |b| [a, b]))).find(meets)?;
    for (index, register) in pair.into_iter().zip(chosen) {
        operands[index].constraint = Constraint::Fixed(register);
    }
    Some(())
}
