//! From allocated code to a listing that is ready to print: lays out the frame, turns copies,
//! spills, the entry and the returns into the description's instructions, and then links the blocks.

mod chain;
mod delay;
mod entry;
mod jumps;
mod late;
mod refill;
mod route;
mod scavenge;
mod share;
mod steps;
mod tails;
mod tidy;
mod wrap;
mod writer;

use burg_ir::Op;
use burg_ir::id::IdVec;
use smallvec::SmallVec;

use self::entry::Entry;
use self::writer::Writer;
use crate::code::layout::{Layout, Needs};
use crate::code::listing::{Item, Listing};
use crate::code::lowered::Lowered;
use crate::code::mir::{Inst, Kind, Operand};
use crate::code::reduce::Reducer;
use crate::code::{Error, Selected, Unit, frameless};
use crate::model::RegSet;

pub(crate) fn run(
    unit: &Unit,
    lowered: &Lowered,
    mut selected: Selected,
    needs: Needs,
) -> Result<Listing, Error> {
    let liveness =
        (unit.machine.is_irregular()).then(|| tidy::run(unit, lowered.storage, &mut selected.code));
    let parking = route::parking(unit.machine, &mut selected.code, needs.care.parking);
    let mut is_used = IdVec::filled(false, selected.slots.len());
    for operand in &selected.code.operands {
        if let Operand::Slot(slot, _) = *operand {
            is_used[slot] = true;
        }
    }
    let variables = lowered.function.scopes.iter().flat_map(|it| &it.variables);
    for slot in variables.filter_map(|variable| variable.place.slot()) {
        is_used[slot] = true;
    }
    let layout = Layout::new(unit, lowered, &selected, needs, &is_used);
    let function = &lowered.function;
    let fault = |message: &str| unit.unsupported(function, function.loc, message.to_owned());
    if lowered.below_incoming > 0 && !unit.stack.is_free_below_arguments() {
        let message = "a variadic function would save its argument registers over what the call left \
                       on the stack: its convention must make room with `Rules::reserves`";
        return Err(unit.inconsistent(function, message));
    }
    if needs.frame_pointer && unit.stack.temporary == Some(unit.stack.frame_pointer) {
        let message = "its `Stack::temporary` cannot also be its frame pointer";
        return Err(unit.inconsistent(function, message));
    }
    if u128::from(layout.size) > function.pointer().mask().min(u32::MAX.into()) / 2 {
        return Err(fault("its stack frame is too large for this target"));
    }

    let has_locals = is_used.values().contains(&true) || !selected.code.spills.is_empty();
    let entry = Entry::of(unit, function, has_locals || needs.is_dynamic)?;

    let mut out = Writer {
        unit,
        layout: &layout,
        reducer: Reducer::new(unit.machine, unit.pic),
        items: Vec::new(),
        renames: Vec::new(),
        free: needs.care.spare,
        may_withhold: true,
        pinned: needs.pinned,
        shortage: None,
        pushed: 0,
        storage: lowered.storage,
        idle: RegSet::EMPTY,
        parking: &parking,
        wants_parking: false,
    };
    (out.reducer.is_exact, out.reducer.forest.is_for_frames) = (true, true);
    out.reducer.forest.for_size = unit.options.for_size;
    out.reducer.code = selected.code;
    if entry.is_none() && !lowered.care.is_careful {
        frameless::decide(unit, function, &needs, &mut out.reducer.code);
    }
    let mut pushed = 0;
    let mut items = IdVec::filled(Vec::new(), out.reducer.code.blocks.len());
    for block in out.reducer.code.order.clone() {
        let insts = std::mem::take(&mut out.reducer.code.blocks[block].insts);
        out.items.reserve(insts.len() + 1);
        out.pushed = 0;
        let is_frameless = out.reducer.code.blocks[block].is_frameless;
        let live = liveness
            .as_ref()
            .map(|it| it.after_each(&out.reducer.code, block, &insts));
        let usable = match is_frameless {
            true => unit.volatile,
            false => unit.volatile | needs.written & unit.preserved,
        };
        for (index, &inst) in insts.iter().enumerate() {
            if let Some(live) = &live {
                out.idle = usable - live[index] - needs.withheld(unit);
            }
            refill::make_room(&mut out, &insts[index..]);
            match &entry {
                Some(entry) if entry.expand(&mut out, &inst) => {}
                _ => expand(&mut out, inst, is_frameless),
            }
            pushed = pushed.max(out.pushed.max(0) as u64);
        }
        items[block] = std::mem::take(&mut out.items);
    }
    if let Some(entry) = &entry {
        entry.join_exits(&mut out.reducer.code, &mut items);
    }
    wrap::cross_borders(&mut out, &mut items);
    // Where a jump needs a register, it cannot stand just anywhere.
    if unit.options.for_size
        && needs.care.spare.is_empty()
        && !lowered.has_landing()
        && entry.is_none()
    {
        share::run(unit, &mut out.reducer.code, &mut items);
        chain::run(&mut out.reducer.code, &items);
    }
    let (mut tables, mut labels) = (selected.tables, selected.labels);
    let named = (tables.iter_mut().flatten()).chain(labels.iter_mut().map(|(_, block)| block));
    let linked = jumps::link(&mut out, &mut items, named, &function.asms);
    if let Some((wanted, message)) = out.shortage {
        let mut care = needs.more_care(unit);
        care.spare |= wanted;
        care.parking += u8::from(out.wants_parking && care.parking < route::MOST_PARKED);
        care.has_frame |= out.wants_parking;
        return Err(Error::Shortage { care, message });
    }
    linked.map_err(|_| fault("it is too long for this target's jumps"))?;

    let mut listing = Listing {
        code: out.reducer.code,
        items,
        tables,
        labels,
        renames: out.renames,
        pushed: pushed + entry.map_or(0, |entry| entry.stack()),
        layout,
        annulled: Default::default(),
    };
    if unit.options.optimize && !unit.machine.tables.stepping.is_empty() {
        for block in listing.items.ids() {
            steps::merge(unit.machine, &mut listing.code, &mut listing.items[block]);
        }
    }
    delay::fill(unit, &mut listing, &lowered.results);
    Ok(listing)
}

/// The units that calls destroy, and that hold none of an instruction's operands.
fn free_around(out: &Writer, inst: &Inst) -> RegSet {
    out.unit.volatile - out.named(inst)
}

fn expand(out: &mut Writer, inst: Inst, is_frameless: bool) {
    let unit = out.unit;
    out.set_loc(inst.loc);
    match inst.kind {
        Kind::Entry if is_frameless => {}
        Kind::Return if is_frameless => {
            out.frame(free_around(out, &inst), |_, out| out.declared_return())
        }
        Kind::Entry => out.frame(free_around(out, &inst), |frame, out| frame.prologue(out)),
        Kind::Return => out.frame(free_around(out, &inst), |frame, out| frame.leave(out)),
        Kind::Copy => copy(out, inst),
        Kind::Part => unreachable!("tidying has made copies of these"),
        Kind::Decl(_) | Kind::Asm(_) => {
            if !is_frameless
                && matches!(inst.kind, Kind::Decl(id) if unit.machine.decl(id).root == Some(Op::TailCall))
            {
                out.frame(free_around(out, &inst), |frame, out| frame.epilogue(out));
            }
            let inst = address_frame(out, inst);
            out.place(inst);
        }
    }
}

fn copy(out: &mut Writer, mut inst: Inst) {
    let &[to, from] = out.reducer.code.operands(&inst) else {
        unreachable!("a copy has two operands");
    };
    let ty = match (to, from) {
        (Operand::Reg(to), Operand::Reg(from)) => to.ty.min(from.ty),
        (Operand::Reg(it), _) | (_, Operand::Reg(it)) => it.ty,
        (Operand::Spilled { ty, .. }, Operand::Spilled { .. }) => {
            let copy = out.unit.machine.held(ty).copy;
            inst.kind = Kind::Decl(copy.expect("a class in memory has a `Move`"));
            return expand(out, inst, false);
        }
        // A parameter's place has become its spill slot.
        _ => return,
    };
    let [to, from] = [to, from].map(|end| match end {
        Operand::Reg(it) => Operand::Physical(it.reg),
        Operand::Spilled { slot, .. } => out.spilled(slot, ty),
        Operand::Slot(slot, offset) => out.layout.slot(slot, offset),
        other => other,
    });
    route::write(out, to, from, ty);
}

/// The instruction with its slots and spilled operands as addresses in the frame.
fn address_frame(out: &mut Writer, inst: Inst) -> Inst {
    let (machine, layout, code) = (out.unit.machine, out.layout, &mut out.reducer.code);
    let mut has_spills = false;
    for operand in code.operands_mut(&inst) {
        match *operand {
            Operand::Slot(slot, offset) => *operand = layout.slot(slot, offset),
            Operand::Spilled { .. } => has_spills = true,
            _ => {}
        }
    }
    let (true, Kind::Decl(id)) = (has_spills, inst.kind) else {
        return inst;
    };

    let mut operands = SmallVec::<[Operand; 12]>::from_slice(code.operands(&inst));
    for index in (0..operands.len()).rev() {
        let Operand::Spilled { ty, slot, .. } = operands[index] else {
            continue;
        };
        let place = out.spilled(slot, ty);
        let template = (machine.owner(id, &operands, index))
            .and_then(|(owner, number)| machine.spilled(owner, number, ty, out.storage))
            .expect("the allocator folds only where the description allows");
        for (start, operand) in operands[..index].iter_mut().enumerate() {
            if let Operand::Mode { len, .. } = operand
                && index <= start + usize::from(*len)
            {
                *len += template.len() as u16 - 1;
            }
        }
        operands.remove(index);
        operands.insert_many(
            index,
            template.iter().map(|operand| match operand {
                Operand::Slot(..) => place,
                other => *other,
            }),
        );
    }
    out.reducer.code.with_operands(&inst, &operands)
}
