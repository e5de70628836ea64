//! Far branches. Each branch and jump is made to go over filling as long as its `reach`. Ordinary
//! functions are also stretched to just within each reach and beyond it, where the back end must
//! find another way.

use burg_ir::{Block, Loc, Op};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::case::{Case, Probe};
use super::graft::MARK;
use super::{Setting, rows, scenario};
use crate::code::listing::{Item, Listing};
use crate::code::mir::{Code, DeclId, Inst, Kind, Operand};
use crate::model::tables::{Decl, OperandKind};

/// How far a branch without a `reach` is made to go: further than 16 bits can say.
const FAR: u64 = 40_000;
/// More lines than a stretched scenario has between a branch and its target, apart from the stretch.
const SURROUNDINGS: u64 = 12;

/// The most bytes that it takes, by what the description says.
fn size(setting: Setting, decl: &Decl) -> u64 {
    let lines = u32::from(decl.lines) * setting.machine.tables.longest;
    decl.size.unwrap_or(lines).into()
}

/// The bytes of filling that it must be able to go over, wherever in it the distance counts from.
fn filling(setting: Setting, decl: &Decl) -> u64 {
    let (longest, room) = (u64::from(setting.machine.tables.longest), setting.room());
    let Some(reach) = decl.reach else {
        return FAR.min(room / 2) / 16 * 16;
    };
    let own = size(setting, decl) + u64::from(decl.delay) * longest;
    u64::from(reach).min(room).saturating_sub(own) / longest * longest
}

/// A case for each jump, and for each line of branches that has one among the models.
pub fn cases(setting: Setting, models: &[&Case]) -> Vec<Case> {
    let (machine, mut lines) = (setting.machine, FxHashSet::default());
    let branches = models.iter().filter_map(|model| {
        let id = model.subject?;
        let decl = machine.decl(id);
        if !matches!(decl.root, Some(Op::Branch | Op::Unless))
            || !lines.insert((decl.line, decl.reach))
        {
            return None;
        }
        let mut case = Case::of_tree(
            setting,
            model.tree(),
            id,
            Probe::Reach(filling(setting, decl)),
        )?;
        rows::fill(setting, &mut case, 32, &mut Rng::with_seed(1));
        case.rows = Vec::from_iter(
            case.rows
                .iter()
                .find(|row| case.branches(setting, row))
                .cloned(),
        );
        Some(case)
    });
    let jumps = (0..).zip(machine.tables.decls).filter_map(|(id, decl)| {
        let is_plain =
            decl.root == Some(Op::Jump) && matches!(decl.operands, [(_, OperandKind::Target)]);
        (is_plain && !setting.is_pic()).then(|| Case {
            subject: Some(DeclId(id)),
            probe: Probe::Reach(filling(setting, decl)),
            ..scenario::empty(setting)
        })
    });
    branches.chain(jumps).collect()
}

/// The stretched scenarios for each reach that there is room for.
pub fn stretched(setting: Setting) -> Vec<Case> {
    let (tables, mut known, mut cases) =
        (&setting.machine.tables, FxHashSet::default(), Vec::new());
    for decl in tables.decls {
        let is_table = decl.root == Some(Op::JumpTable);
        let reach = decl.reach.map(u64::from);
        if let Some(reach) =
            reach.filter(|&it| 2 * it <= setting.room() && known.insert((it, is_table)))
        {
            let within = reach.checked_sub(SURROUNDINGS * u64::from(tables.longest));
            cases.extend(within.into_iter().chain([reach + 1]).map(|bytes| Case {
                probe: Probe::Stretched(bytes),
                advice: Some("`longest`, a `size`, a `reach` or the longest `Jump`"),
                ..scenario::forks(setting, is_table)
            }));
        }
    }
    cases
}

fn is_marked(inst: &Inst) -> bool {
    inst.loc.line == MARK && matches!(inst.kind, Kind::Decl(_))
}

/// Repeats the last marked instruction of each block, which is a store, to fill so many bytes.
pub fn stretch(setting: Setting, code: &mut Code, bytes: u64) {
    for block in code.order.clone() {
        if let Some(position) = code.blocks[block].insts.iter().rposition(is_marked) {
            let inst = code.blocks[block].insts[position];
            let operands = code.operands(&inst).to_vec();
            let Kind::Decl(id) = inst.kind else { continue };
            let modes = operands.iter().filter_map(|operand| match *operand {
                Operand::Mode { decl, .. } => setting.machine.decl(decl).size.map(u64::from),
                _ => None,
            });
            let each = size(setting, setting.machine.decl(id)) + modes.sum::<u64>();
            let count = bytes.div_ceil(each.max(1));
            let copies = Vec::from_iter((0..count).map(|_| code.with_operands(&inst, &operands)));
            code.blocks[block].insts.splice(position..position, copies);
        }
    }
}

fn fill(setting: Setting, items: &mut Vec<Item>, bytes: u64) {
    let mut text = String::new();
    setting.target.assembly().write_space(bytes, &mut text);
    items.extend(text.lines().map(|line| Item::Text(line.trim().into())));
}

/// Puts filling in place of all that lies between a branch, which is always taken, and its target.
/// One that has already given way to a jump is left alone.
pub fn widen(
    setting: Setting,
    listing: &mut Listing,
    [from, to]: [Block; 2],
    bytes: u64,
) -> Option<()> {
    let goes_there = |item: &Item| {
        matches!(item, Item::Inst(inst) if is_marked(inst)
            && listing.code.operands(inst).contains(&Operand::Block(to)))
    };
    listing.items[from].iter().find(|item| goes_there(item))?;
    let order = &listing.code.order;
    let [start, end] = [from, to].map(|block| order.iter().position(|&it| it == block));
    for &block in order.get(start? + 1..end?)? {
        listing.items[block].clear();
    }
    fill(setting, &mut listing.items[from], bytes);
    Some(())
}

/// Makes the first block, which falls into the second, jump there over filling.
pub fn leap(setting: Setting, listing: &mut Listing, jump: DeclId, bytes: u64) {
    if let [first, second, ..] = listing.code.order[..] {
        let inst = (listing.code).inst(Kind::Decl(jump), &[Operand::Block(second)], Loc::default());
        let items = &mut listing.items[first];
        items.push(Item::Inst(inst));
        items.extend(
            setting
                .machine
                .decl(jump)
                .delay
                .then(|| Item::Text("nop".into())),
        );
        fill(setting, items, bytes);
    }
}
