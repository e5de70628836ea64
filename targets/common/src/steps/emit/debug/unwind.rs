//! Unwind information: tells the assembler, at each instruction, where the caller's frame and
//! registers are.
//!
//! Frame code leaves a [`Step`] after each instruction that matters. Following the steps along the
//! edges gives the state at the start of each block, wherever the frame is made or taken down.

use std::fmt::Write;

use burg_ir::Block;
use burg_ir::id::IdVec;

use super::Dwarf;
use crate::code::listing::{Item, Listing, Step};
use crate::model::{Link, Reg};
use crate::steps::emit::File;

/// A *depth* is a distance below the stack pointer before the call.
#[derive(Clone, Default, PartialEq, Eq)]
struct State {
    stack_depth: i64,
    frame_depth: Option<i64>,
    /// The number and the depth of each saved register.
    saved: Vec<(u16, i64)>,
    window: Option<Reg>,
}

const CFA_GNU_ARGS_SIZE: u8 = 0x2e;

pub(in crate::steps::emit) struct Unwinder<'a> {
    unit: &'a File<'a>,
    dwarf: Dwarf,
    starts: IdVec<Block, Option<State>>,
    /// What the assembler has been told.
    told: State,
}

fn steps(items: &[Item]) -> impl Iterator<Item = Step> {
    items.iter().filter_map(|item| match item {
        Item::Unwind(step) => Some(*step),
        _ => None,
    })
}

impl<'a> Unwinder<'a> {
    /// At the start of the function's code.
    pub fn begin(unit: &'a File<'a>, dwarf: Dwarf, listing: &Listing, out: &mut String) -> Self {
        out.push_str("\t.cfi_startproc\n");
        let mut unwinder = Self {
            unit,
            dwarf,
            starts: IdVec::filled(None, listing.items.len()),
            told: State::default(),
        };
        if unit.stack.link == Link::Pushed {
            unwinder.told.stack_depth = unit.machine.bytes(unit.machine.pointer()) as i64;
        }
        unwinder.find_starts(listing);
        unwinder
    }

    fn find_starts(&mut self, listing: &Listing) {
        let mut pending = vec![(listing.code.order[0], self.told.clone())];
        while let Some((block, mut state)) = pending.pop() {
            if self.starts[block].is_some() {
                continue;
            }
            self.starts[block] = Some(state.clone());
            steps(&listing.items[block]).for_each(|step| self.apply(&mut state, step));
            let successors = listing.code.blocks[block].successors.iter();
            pending.extend(successors.map(|&next| (next, state.clone())));
        }
    }

    fn apply(&self, state: &mut State, step: Step) {
        match step {
            Step::Lower(bytes) | Step::Shift(bytes) => state.stack_depth += bytes,
            Step::Save(register, offset, size) => {
                let numbers = self.dwarf.numbers(register);
                let part = size as i64 / numbers.clone().count().max(1) as i64;
                let depths = (0..).map(|index| state.stack_depth - offset - index * part);
                state.saved.extend(numbers.zip(depths));
            }
            Step::Arguments(_) => {}
            Step::Anchor(offset) => state.frame_depth = Some(state.stack_depth - offset),
            Step::Window(link) => (state.window, state.frame_depth) = (Some(link), Some(0)),
            Step::Reset(offset) => {
                state.stack_depth = state
                    .frame_depth
                    .map_or(state.stack_depth, |it| it - offset);
            }
            Step::Restore(register) => {
                let numbers = self.dwarf.numbers(register);
                (state.saved).retain(|saved| !numbers.clone().any(|number| number == saved.0));
                if register == self.unit.stack.frame_pointer {
                    state.frame_depth = None;
                }
            }
        }
    }

    /// At the start of a block. One that was added for a long jump continues the one before it.
    pub fn block(&mut self, block: Block, out: &mut String) {
        if let Some(state) = self.starts[block].take() {
            self.tell(state, out);
        }
    }

    pub fn step(&mut self, step: Step, out: &mut String) {
        if let Step::Arguments(mut bytes) = step {
            _ = write!(out, "\t.cfi_escape {CFA_GNU_ARGS_SIZE:#x}");
            while bytes >= 0x80 {
                _ = write!(out, ",{}", bytes & 0x7f | 0x80);
                bytes >>= 7;
            }
            _ = writeln!(out, ",{bytes}");
        }
        let mut state = self.told.clone();
        self.apply(&mut state, step);
        self.tell(state, out);
    }

    fn tell(&mut self, state: State, out: &mut String) {
        let (stack, dwarf, told) = (self.unit.stack, self.dwarf, &self.told);
        let base = |state: &State| match state.frame_depth {
            Some(depth) => (stack.frame_pointer, depth),
            None => (stack.pointer, state.stack_depth),
        };
        if let (None, Some(outer), Link::Register(inner)) = (told.window, state.window, stack.link)
        {
            let (outer, inner) = (dwarf.number(outer), dwarf.number(inner));
            _ = writeln!(out, "\t.cfi_window_save\n\t.cfi_register {outer},{inner}");
        }
        if base(&state) != base(told) {
            let (register, depth) = base(&state);
            _ = writeln!(out, "\t.cfi_def_cfa {},{depth}", dwarf.number(register));
        }
        for (number, _) in told.saved.iter().filter(|it| !state.saved.contains(it)) {
            _ = writeln!(out, "\t.cfi_restore {number}");
        }
        for (number, depth) in state.saved.iter().filter(|it| !told.saved.contains(it)) {
            _ = writeln!(out, "\t.cfi_offset {number},{}", -depth);
        }
        self.told = state;
    }

    /// At the end of the function's code.
    pub fn end(self, out: &mut String) {
        out.push_str("\t.cfi_endproc\n");
    }
}
