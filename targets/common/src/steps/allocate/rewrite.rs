//! Writes the result into the code: registers and slots into operands, and the moves of each gap
//! between the instructions.

use super::bundle::{BundleId, Bundles, State};
use super::moves::{Move, Place, Sequencer, Surroundings};
use super::numbering::{Numbering, Point, Segment};
use super::occupancy::Occupancy;
use super::palette::Palette;
use super::sites::{Demands, End};
use super::stores::Store;
use super::values::register_operands;
use crate::code::mir::{Code, Constraint, Inst, Operand};
use crate::model::register::{Reg, RegSet};

/// What an operand has for a register until it is given one.
const UNASSIGNED: Reg = Reg(u8::MAX);

pub(super) fn run(
    code: &mut Code,
    numbering: &Numbering,
    bundles: &Bundles,
    demands: &Demands,
    stores: &[Store],
    occupancy: &Occupancy,
    palette: &Palette,
) {
    fill_operands(code, bundles, demands);
    let moves = moves(bundles, stores, palette);
    let mut gaps = moves.chunk_by(|a, b| a.0 == b.0).peekable();

    let preserved = palette.environment.preserved;
    let used = (occupancy.busy).during(Segment::new(0, numbering.end()), preserved);
    let unsaved = if palette.environment.free_saves {
        RegSet::EMPTY
    } else {
        preserved - used
    };
    let mut sequencer = Sequencer::new(code, numbering, palette, unsaved);
    for span in &numbering.blocks {
        let block = &mut sequencer.code.blocks[span.block];
        block.params.clear();
        block.args.clear();
        let mut loc = block.insts.first().map(|inst| inst.loc).unwrap_or_default();
        sequencer.output = std::mem::take(&mut block.insts);
        sequencer.output.clear();
        for point in (span.points.start + 2..span.points.end).step_by(2) {
            let insts = &numbering.insts[numbering.insts_at(point)];
            loc = insts.first().map_or(loc, |inst| inst.loc);
            if let Some(gap) = gaps.next_if(|gap| gap[0].0 == point) {
                let tenants = || {
                    (occupancy.tenants(Segment::point(point)))
                        .map(|tenant| (tenant.register, bundles.family(tenant.bundle).ty))
                        .collect()
                };
                let around = Surroundings {
                    busy: occupancy.busy.during(Segment::point(point), RegSet::EMPTY),
                    tenants: &tenants,
                    loc,
                };
                sequencer.run(gap.iter().map(|&(_, next)| next), &around);
            }
            let kept = insts
                .iter()
                .filter(|inst| !is_dropped(sequencer.code, inst));
            sequencer.output.extend(kept);
        }
        sequencer.code.blocks[span.block].insts = std::mem::take(&mut sequencer.output);
    }
}

/// A constant instruction whose result got no register is repeated where it is needed.
fn is_dropped(code: &Code, inst: &Inst) -> bool {
    inst.constant && register_operands(code, inst).any(|(_, result)| result.reg == UNASSIGNED)
}

fn fill_operands(code: &mut Code, bundles: &Bundles, demands: &Demands) {
    for operand in &mut code.operands {
        if let Operand::Reg(operand) = operand {
            operand.reg = match operand.constraint {
                Constraint::Fixed(register) => register,
                Constraint::Class(_) => UNASSIGNED,
            };
        }
    }
    for (id, bundle) in bundles.all.iter() {
        for site in bundles.sites(id).iter().filter(|site| site.class.is_some()) {
            match (&mut code.operands[site.index as usize], bundle.state) {
                (Operand::Reg(operand), State::Register(register)) => operand.reg = register,
                (Operand::Spilled { slot, .. }, State::Memory) => {
                    *slot = bundles
                        .family(id)
                        .slot
                        .expect("a spilled family has a slot");
                }
                _ => {}
            }
        }
    }
    for (&leader, followers) in &demands.followers {
        for &follower in followers {
            let ends = code
                .operands
                .get_disjoint_mut([leader as usize, follower as usize]);
            if let Ok([Operand::Reg(leader), Operand::Reg(follower)]) = ends {
                follower.reg = leader.reg;
            }
        }
    }
}

/// The moves that the transfers and stores come to, by gap.
fn moves(bundles: &Bundles, stores: &[Store], palette: &Palette) -> Vec<(Point, Move)> {
    let slot = |id: BundleId| bundles.family(id).slot.map(Place::Slot);
    let place = |end: End| match end {
        End::Fixed(register) => Place::Reg(register),
        End::Constant(inst) => Place::Constant(inst),
        End::Bundle(id) => match (bundles[id].state, bundles.family(id).constant) {
            (State::Register(register), _) => Place::Reg(register),
            (_, Some(inst)) => Place::Constant(inst),
            (_, None) => slot(id).expect("a spilled family has a slot"),
        },
        End::Value(_) | End::SourceOf(_) => unreachable!("every end has found its bundle"),
    };

    let mut moves = Vec::new();
    for transfer in bundles.transfers.values() {
        let ty = transfer.ty;
        let [from, to] = [bundles.source(transfer), transfer.to].map(|end| match place(end) {
            Place::Reg(register) => Place::Reg(palette.registers.low_part(register, ty)),
            other => other,
        });
        // A fixed register that is right already is listed too, so that its type is known.
        if matches!(to, Place::Reg(_)) && (from != to || matches!(transfer.to, End::Fixed(_))) {
            moves.push((transfer.gap, Move { from, to, ty }));
        }
        if let End::Bundle(id) = transfer.to
            && transfer.stores.unwrap_or(matches!(to, Place::Slot(_)))
            && let Some(to) = slot(id).filter(|&to| to != from)
        {
            moves.push((transfer.gap, Move { from, to, ty }));
        }
    }
    for store in stores {
        let (from, ty) = (
            place(End::Bundle(store.bundle)),
            bundles.family(store.bundle).ty,
        );
        moves.extend(slot(store.bundle).map(|to| (store.gap, Move { from, to, ty })));
    }
    moves.sort_by_key(|&(gap, _)| gap);
    moves
}
