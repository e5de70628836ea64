//! Writes the text that puts each block of a program in its place.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use burg_codegen::Assembly;

use super::arrangement::Arrangement;
use super::blocks::{Block, CODE};
use super::probe::Table;
use crate::firmware::{Piece, words};
use crate::session::Session;

/// An address: a number of bytes, after a label if it has one.
type Sum = (Option<String>, u64);

pub(super) struct Text<'a> {
    assembly: Assembly,
    arrangement: &'a Arrangement,
    /// The symbols that the text must define.
    equations: BTreeMap<String, Sum>,
    /// The names that the program uses and does not define, of those that might be ours.
    wanted: BTreeSet<&'a str>,
}

impl<'a> Text<'a> {
    /// `stated` has the symbols of the command line.
    pub fn new(session: &Session, arrangement: &'a Arrangement, stated: &[(String, u64)]) -> Self {
        let assembly = session.target.assembly();
        let pieces = || arrangement.blocks.iter().flat_map(|block| &block.pieces);
        let used = pieces().flat_map(|piece| words(&piece.text, &assembly));
        let mut wanted = BTreeSet::from_iter(used.filter(|word| word.contains("__")));
        for label in pieces().flat_map(Piece::labels) {
            wanted.remove(label);
        }
        let mut this = Self {
            assembly,
            arrangement,
            equations: BTreeMap::new(),
            wanted,
        };
        (0..arrangement.blocks.len()).for_each(|index| this.define_block(index));
        this.define_free_memory(session);
        for (name, value) in stated {
            let name = format!("{}{name}", assembly.symbol_prefix);
            this.equations.insert(name, (None, *value));
        }
        this
    }

    fn label(&self, kind: &str, index: usize) -> String {
        format!("{}{kind}{index}", self.assembly.local_prefix)
    }

    fn provide(&mut self, name: &str, value: Sum) {
        let name = format!("{}{name}", self.assembly.symbol_prefix);
        if self.wanted.contains(&*name) {
            self.equations.insert(name, value);
        }
    }

    /// The address of a byte of a block that lies outside the image.
    fn address(&self, block: &Block, offset: u64) -> Sum {
        let (all, address) = (self.arrangement, block.address + offset);
        match all.follows_image(block) {
            true => (Some(self.label("after", CODE)), address - all.after_image()),
            // The address after the last is 0.
            false => (None, address % all.map.space.end),
        }
    }

    fn define_block(&mut self, index: usize) {
        let (block, stem) = (
            &self.arrangement.blocks[index],
            self.arrangement.stem(index),
        );
        let [first, last] = ["start", "end"].map(|kind| (Some(self.label(kind, index)), 0));
        self.provide(&format!("{stem}_load_start"), first.clone());
        let (start, end) = match block.is_in_image() {
            true => (first, last),
            false => (self.address(block, 0), self.address(block, block.size)),
        };
        self.provide(&format!("{stem}_start"), start);
        self.provide(&format!("{stem}_end"), end);

        let mut section = "";
        for (offset, piece) in block.objects().filter(|_| !block.is_in_image()) {
            let [start, end] = [0, piece.size].map(|it| self.address(block, offset + it));
            if std::mem::replace(&mut section, &piece.section) != piece.section {
                self.provide(&format!("__start_{section}"), start.clone());
            }
            self.provide(&format!("__stop_{section}"), end);
            self.equations.insert(piece.label.clone(), start);
        }
    }

    fn define_free_memory(&mut self, session: &Session) {
        let all = self.arrangement;
        let free = all.map.free(&all.sections());
        let mut fixed = all.blocks.iter().filter(|it| it.fixed.is_some());
        let is_constant =
            all.map.data.is_some() || fixed.any(|it| it.address + it.size == free.start);
        let heap = match is_constant {
            true => (None, free.start % all.map.space.end),
            false => (
                Some(self.label("after", CODE)),
                free.start.saturating_sub(all.after_image()),
            ),
        };
        // Without a map from the target, its footer or its board defines the second.
        self.provide("__heap_start", heap.clone());
        if session.tools.toolchain.memory.is_some() {
            self.provide("__burg_heap_start", heap);
        }
        let stack = free.end - free.end % u64::from(session.layout.biggest_align);
        self.provide("__stack", (None, stack % all.map.space.end));
    }

    /// The definitions that are constants, which an assembler may want first, or the others.
    pub fn equations(&self, are_constant: bool) -> String {
        let mut out = String::new();
        for (name, sum) in &self.equations {
            _ = match (sum, are_constant) {
                ((None, value), true) => writeln!(out, "{name} = {value}"),
                ((Some(label), value), false) => writeln!(out, "{name} = {label}+{value}"),
                _ => continue,
            };
        }
        out
    }

    /// For each block of the runs: its first byte and its last, since the next may have no address.
    pub fn bounds(&self) -> Vec<String> {
        let blocks = self
            .arrangement
            .runs()
            .into_iter()
            .flat_map(|run| run.blocks);
        let bounds = |index| [self.label("start", index), self.label("end", index) + "-1"];
        blocks.flat_map(bounds).collect()
    }

    /// The run that a table follows: the first with room for it, as the last may end the memory.
    pub fn run_before(&self, table: &Table) -> usize {
        let (all, stretches) = (self.arrangement, self.arrangement.stretches());
        let has_room = |[low, high]: &[std::ops::Range<u64>; 2]| {
            all.is_measured && low.end + all.following_align() + table.size <= high.start
        };
        let found = stretches.array_windows().position(has_room);
        found.unwrap_or(stretches.len() - 1)
    }

    fn skip(&self, bytes: u64, out: &mut String) {
        if bytes > 0 {
            out.push_str(&directive(self.assembly.space, bytes));
        }
    }

    fn align(&self, bytes: u64, out: &mut String) {
        if bytes > 1 {
            out.push_str(&directive(self.assembly.align, bytes));
        }
    }

    fn opening(&self, origin: u64) -> String {
        let assembly = &self.assembly;
        let origin = assembly.origin.map(|it| directive(it, origin));
        let (origin, top) = (origin.unwrap_or_default(), Table::top(assembly));
        format!(
            "{}{}{origin}{top}:\n",
            assembly.header, assembly.absolute_header
        )
    }

    /// The program, perhaps with a table in it. Until it has been measured, its runs have no gaps.
    pub fn program(&self, table: Option<&Table>) -> String {
        let all = self.arrangement;
        let mut out = self.equations(true) + &self.opening(all.origin);
        let mut position = all.origin;
        for (number, (run, stretch)) in all.runs().into_iter().zip(all.stretches()).enumerate() {
            if number == 0 || all.is_measured {
                self.skip(run.start.saturating_sub(position), &mut out);
            }
            (run.blocks.iter()).for_each(|&index| self.block(index, &mut out));
            position = stretch.end;
            if run.blocks.contains(&CODE) {
                if all.map.data.is_none() {
                    self.align(all.following_align(), &mut out);
                    _ = writeln!(out, "{}:", self.label("after", CODE));
                    position = all.after_image();
                }
                out.push_str(self.assembly.footer);
            }
            if let Some(table) = table.filter(|table| number == self.run_before(table)) {
                out.push_str(&table.text);
                position += table.size;
            }
        }
        out + &self.equations(false)
    }

    fn block(&self, index: usize, out: &mut String) {
        let block = &self.arrangement.blocks[index];
        if !block.is_in_image() {
            self.align(self.arrangement.word, out);
        }
        _ = writeln!(out, "{}:", self.label("start", index));
        if block.is_in_image() {
            (block.pieces.chunk_by(|a, b| a.section == b.section))
                .for_each(|it| self.section(it, out));
        } else {
            let mut position = 0;
            for (offset, piece) in block.objects() {
                self.skip(offset - position, out);
                out.push_str(piece.body());
                position = offset + piece.size;
            }
            self.skip(block.size - position, out);
        }
        _ = writeln!(out, "{}:", self.label("end", index));
    }

    /// The pieces of one section, between the labels that GNU ld gives it.
    fn section(&self, pieces: &[Piece], out: &mut String) {
        let (prefix, name) = (self.assembly.symbol_prefix, &pieces[0].section);
        let [start, stop] = ["start", "stop"].map(|it| format!("{prefix}__{it}_{name}"));
        if self.wanted.contains(&*start) {
            self.align(pieces[0].align, out);
            _ = writeln!(out, "{start}:");
        }
        out.extend(pieces.iter().map(|piece| &*piece.text));
        if self.wanted.contains(&*stop) {
            _ = writeln!(out, "{stop}:");
        }
    }

    /// A text at `origin` that has only these functions and what someone has written, and a table
    /// after them. It serves to be measured, so all else lies at its start.
    pub fn excerpt(&self, origin: u64, functions: &[&str], table: &Table) -> String {
        let (functions, prefix) = (BTreeSet::from_iter(functions), self.assembly.symbol_prefix);
        let mut out = self.equations(true) + &self.opening(origin);
        let is_bound = |name: &&str| {
            let name = name.strip_prefix(prefix).unwrap_or_default();
            name.starts_with("__start_") || name.starts_with("__stop_")
        };
        let mut absent = BTreeSet::from_iter(self.wanted.iter().copied().filter(is_bound));
        for (name, (label, _)) in &self.equations {
            _ = if label.is_some() {
                absent.insert(name)
            } else {
                absent.remove(&**name)
            };
        }
        let blocks = self.arrangement.blocks.iter().filter(|it| it.is_in_image());
        for piece in blocks.flat_map(|block| &block.pieces) {
            match piece.label.is_empty() || functions.contains(&&*piece.label) {
                true => out.push_str(&piece.text),
                false => _ = absent.insert(&piece.label),
            }
        }
        let top = Table::top(&self.assembly);
        out.extend(absent.iter().map(|name| format!("{name} = {top}\n")));
        out + self.assembly.footer + &table.text
    }
}

fn directive(template: &str, count: u64) -> String {
    format!("\t{}\n", template.replace("{}", &count.to_string()))
}
