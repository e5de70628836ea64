//! Gives each slot, spill and saved register its place in the frame.

use burg_ir::id::IdVec;
use burg_ir::{Op, Slot, Type};

use super::homes;
use crate::code::Selected;
use crate::code::lowered::Lowered;
use crate::code::mir::{Code, Constraint, Kind, Operand, RegOperand, Role, SpillSlot};
use crate::code::{Care, Unit};
use crate::model::Link;
use crate::model::register::{Reg, RegSet};

/// No frame may be this large. Sizes are cut to it, so that their sum cannot wrap to a small one.
const TOO_LARGE: u64 = 1 << 32;

/// What a function needs of its frame. All but `written` is decided before allocation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Needs {
    pub frame_pointer: bool,
    pub got_pointer: bool,
    pub has_calls: bool,
    /// The stack pointer moves after the prologue.
    pub is_dynamic: bool,
    /// An unwinder can come back to it.
    pub has_landing: bool,
    pub note: i64,
    /// The units that the allocated code writes or clobbers.
    pub written: RegSet,
    pub care: Care,
    /// See [`pinned`].
    pub pinned: RegSet,
}

impl Needs {
    pub fn new(unit: &Unit, lowered: &Lowered, selected: &Selected) -> Self {
        let names_symbol = || {
            selected
                .code
                .operands
                .iter()
                .any(|o| matches!(o, Operand::Symbol(..)))
        };
        let is_dynamic = selected.needs_frame_pointer;
        let is_stepped = unit.has_lines && !unit.options.optimize;
        let has_slots = || {
            let is_slot = |operand: &Operand| matches!(operand, Operand::Slot(..));
            lowered.care.has_frame || selected.code.operands.iter().any(is_slot)
        };
        Self {
            frame_pointer: is_dynamic
                || unit.stack.is_indirect && has_slots()
                || unit.stack.always_frame_pointer
                || unit.options.frame_pointer
                || is_stepped && unit.dwarf.is_some_and(|it| it.steps_by_frame_pointer)
                || unit.options.count_calls,
            got_pointer: unit.pic
                && unit.stack.got_pointer.is_some()
                && (!selected.tables.is_empty() || names_symbol()),
            has_calls: selected.has_calls,
            is_dynamic,
            has_landing: lowered.has_landing(),
            note: lowered.note,
            written: RegSet::EMPTY,
            care: lowered.care,
            pinned: pinned(unit, &selected.code),
        }
    }

    /// The units that the frame keeps for itself, and those of the register variables.
    pub fn withheld(&self, unit: &Unit) -> RegSet {
        self.pointers(unit) | self.care.spare | unit.fixed
    }

    /// The care for the next try, if this one runs short of registers.
    pub fn more_care(&self, unit: &Unit) -> Care {
        Care {
            is_careful: true,
            frame: self.care.frame | self.pointers(unit),
            ..self.care
        }
    }

    /// Those that hold an address throughout the function.
    pub fn pointers(&self, unit: &Unit) -> RegSet {
        let frame_pointer = self.frame_pointer.then_some(unit.stack.frame_pointer);
        let got_pointer = unit.stack.got_pointer.filter(|_| self.got_pointer);
        let pointers = frame_pointer.into_iter().chain(got_pointer).collect();
        unit.machine.tables.registers.units_of(pointers)
    }
}

/// The units in which some input or result is fixed.
fn pinned(unit: &Unit, code: &Code) -> RegSet {
    let insts = code
        .order
        .iter()
        .flat_map(|&block| &code.blocks[block].insts);
    let mut units = RegSet::EMPTY;
    // Without a limit on offsets, nothing in the body needs a free register.
    for inst in insts
        .take_while(|_| unit.stack.reach.is_some())
        .filter(|inst| inst.kind != Kind::Copy)
    {
        let has_outputs =
            !matches!(inst.kind, Kind::Decl(id) if unit.machine.decl(id).root != Some(Op::Call));
        for (index, operand) in code.operands(inst).iter().enumerate() {
            // A scratch or clobbered register holds nothing before or after its instruction.
            if let Operand::Reg(RegOperand {
                constraint: Constraint::Fixed(register),
                role,
                ..
            }) = *operand
                && (role != Role::EarlyDef || index == 0 || has_outputs)
            {
                units |= unit.machine.tables.registers.units(register);
            }
        }
    }
    units
}

/// A register that the prologue saves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Saved {
    pub register: Reg,
    pub ty: Type,
    /// The bytes of its place.
    pub size: u64,
    pub depth: u64,
}

/// What needs a place among the locals.
#[derive(Clone, Copy)]
enum Local {
    Slot(Slot),
    Spill(SpillSlot),
}

/// A *depth* is a distance below where the stack pointer was on entry.
pub(crate) struct Layout {
    pub needs: Needs,
    /// The depth of the stack pointer after the prologue.
    pub size: u64,
    /// The same with a return address that the call has pushed.
    pub extent: u64,
    /// By ascending depth.
    pub saved: Vec<Saved>,
    /// Whether any slot has a place in the frame.
    pub has_locals: bool,
    /// The bytes of its static frame.
    pub static_size: u64,
    /// Each is a `Frame` or a `Symbol`.
    slots: IdVec<Slot, Operand>,
    spills: IdVec<SpillSlot, Operand>,
}

impl Layout {
    /// `is_used` tells which slots the code names.
    pub fn new(
        unit: &Unit,
        lowered: &Lowered,
        selected: &Selected,
        needs: Needs,
        is_used: &IdVec<Slot, bool>,
    ) -> Self {
        let (stack, data) = (unit.stack, &unit.module.layout);
        let pushed = match stack.link {
            Link::Pushed => data.size_of(data.pointer),
            Link::Register(_) | Link::InFrame(_) | Link::ReturnStack => 0,
        };
        // Alignment counts from the stack pointer before the call.
        // A handler makes its calls from wherever the stack pointer is.
        let least = unit.interrupts.map_or(1, |_| unit.stack_align.into());
        let (mut depth, mut align) = (lowered.below_incoming, least);
        let mut take = |size: u64, own: u32| {
            let (size, own) = (size.min(TOO_LARGE), u64::from(own.min(unit.stack_align)));
            align = own.max(align);
            depth = (pushed + depth + size).next_multiple_of(own) - pushed;
            depth
        };

        let mut saved = Vec::new();
        for (register, ty) in registers_to_save(unit, &needs) {
            let size = if stack.hardware_saves {
                0
            } else {
                data.size_of(ty)
            };
            let depth = take(size, data.align_of(ty).min(size.max(1) as u32));
            saved.push(Saved {
                register,
                ty,
                size,
                depth,
            });
        }

        // The smallest come nearest to their base register, where offsets are short.
        let is_local = |slot| is_used[slot] && slot != lowered.incoming && slot != lowered.outgoing;
        let slots = selected.slots.iter().filter(|&(slot, _)| is_local(slot));
        let mut is_home = IdVec::filled(false, selected.code.spills.len());
        homes::taken(&selected.code).for_each(|(spill, ..)| is_home[spill] = true);
        let spills = selected
            .code
            .spills
            .iter()
            .filter(|&(spill, _)| !is_home[spill]);
        let spills =
            spills.map(|(id, &ty)| (data.size_of(ty), data.align_of(ty), Local::Spill(id)));
        let slots = slots.map(|(id, &(size, align))| (size, align, Local::Slot(id)));
        let mut pieces: Vec<_> = spills.chain(slots).collect();
        pieces.sort_by_key(|&(size, ..)| size);
        if !needs.frame_pointer || stack.is_unsigned {
            pieces.reverse();
        }
        let (mut fixed, mut static_size) = (Vec::new(), 0u64);
        if let Some(&(symbol, start)) = unit.static_frames.get(&lowered.function.symbol) {
            for (size, align, piece) in pieces.drain(..) {
                let offset = static_size.next_multiple_of(align.min(unit.stack_align).into());
                fixed.push((piece, Operand::Symbol(symbol, (start + offset) as i64)));
                static_size = offset + size.min(TOO_LARGE);
            }
        }
        let depths: Vec<u64> = pieces
            .iter()
            .map(|&(size, align, _)| take(size, align))
            .collect();

        let has_bottom =
            needs.has_calls || needs.is_dynamic || stack.linkage > 0 && !pieces.is_empty();
        // What `Alloca` takes lies above the call area, at an aligned distance from its bottom.
        let granule = if needs.is_dynamic {
            unit.stack_align
        } else {
            1
        };
        let call_area = stack.linkage + selected.slots[lowered.outgoing].0;
        let size = match has_bottom {
            true => take(call_area.next_multiple_of(granule.into()), unit.stack_align),
            false => (pushed + depth).next_multiple_of(align) - pushed,
        };
        let address = |depth: i64| {
            let (base, own) = match needs.frame_pointer {
                true => (stack.frame_pointer, stack.frame_pointer_depth(size)),
                false => (stack.pointer, size as i64),
            };
            Operand::Frame(base, own - depth + stack.bias)
        };
        let mut layout = Self {
            needs,
            size,
            extent: pushed + size,
            saved,
            has_locals: !pieces.is_empty(),
            static_size,
            slots: IdVec::filled(address(0), selected.slots.len()),
            spills: IdVec::filled(address(0), selected.code.spills.len()),
        };
        let stacked = (pieces.iter().zip(depths)).map(|(it, depth)| (it.2, address(depth as i64)));
        for (piece, place) in stacked.chain(fixed) {
            match piece {
                Local::Slot(slot) => layout.slots[slot] = place,
                Local::Spill(spill) => layout.spills[spill] = place,
            }
        }
        layout.slots[lowered.incoming] = match stack.argument_pointer {
            Some((register, offset)) => Operand::Frame(register, offset),
            None => address(-((pushed + stack.linkage) as i64)),
        };
        layout.slots[lowered.outgoing] =
            Operand::Frame(stack.pointer, stack.linkage as i64 + stack.bias);
        for (spill, slot, offset) in homes::taken(&selected.code) {
            layout.spills[spill] = layout.slot(slot, offset);
        }
        layout
    }

    pub fn slot(&self, slot: Slot, offset: i64) -> Operand {
        moved(self.slots[slot], offset)
    }

    pub fn spill(&self, spill: SpillSlot, offset: u64) -> Operand {
        moved(self.spills[spill], offset as i64)
    }
}

fn moved(mut place: Operand, bytes: i64) -> Operand {
    if let Operand::Frame(_, offset) | Operand::Symbol(_, offset) = &mut place {
        *offset = offset.wrapping_add(bytes);
    }
    place
}

/// The link, the frame pointer, and then the other preserved registers that change.
fn registers_to_save(unit: &Unit, needs: &Needs) -> Vec<(Reg, Type)> {
    let written = needs.written;
    let (stack, pointer) = (unit.stack, unit.machine.pointer());
    let mut list = Vec::new();
    if !stack.hardware_saves {
        if let Link::Register(link) = stack.link
            && (needs.has_calls
                || needs.got_pointer
                || unit.machine.overlaps(link, written | needs.care.spare))
        {
            list.push((link, pointer));
        }
        list.extend(
            needs
                .frame_pointer
                .then_some((stack.frame_pointer, pointer)),
        );
    }
    let taken = unit
        .machine
        .tables
        .registers
        .units_of(list.iter().map(|it| it.0).collect());
    list.extend(
        unit.machine
            .holders((written | needs.withheld(unit)) & unit.preserved, taken),
    );
    list
}
