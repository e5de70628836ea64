//! Sorts the pieces of a program into sections, and writes the text that puts each in its place.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;

use burg_codegen::{Assembly, Contents};

use super::probe::{self, Probe};
use crate::error::{Error, Result};
use crate::firmware::map::{Map, Section};
use crate::firmware::piece::rename;
use crate::firmware::reset::Fill;
use crate::firmware::script::{NO_INIT, stem};
use crate::firmware::{Piece, Request, request, words};
use crate::session::Session;

/// A gap is made by having the assembler skip it, which suits no longer one.
const LONGEST_GAP: u64 = 1 << 24;

/// A section, and where it is thought to lie.
struct Block {
    name: String,
    pieces: Vec<Piece>,
    place: Place,
    /// The address that it has been given.
    fixed: Option<u64>,
    address: u64,
    size: u64,
    /// Where it lies in the image, if it does.
    load: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In the image, where it is used.
    Image,
    /// In RAM, which the start-up code fills from the image, fills with zeros or leaves alone.
    Copied,
    Zeroed,
    Untouched,
}

pub(super) struct Arrangement<'a> {
    session: &'a Session,
    assembly: Assembly,
    pub map: Map,
    /// The address of the text's first line.
    pub origin: u64,
    /// The code is the first. Those that have no address of their own lie in this order.
    blocks: Vec<Block>,
    defined: Vec<(String, u64)>,
    /// The names that the program uses.
    used: BTreeSet<String>,
    /// Whether the sizes have been learned.
    is_measured: bool,
    /// The bytes of the table that measures them.
    table_size: u64,
}

impl Block {
    /// The offset of each object, and then the size.
    fn offsets(&self) -> impl Iterator<Item = u64> {
        let mut end = self.address;
        let starts = self
            .pieces
            .iter()
            .map(Some)
            .chain([None])
            .map(move |piece| {
                let start = end.next_multiple_of(piece.map_or(1, |it| it.align));
                end = start + piece.map_or(0, |it| it.size);
                start
            });
        starts.map(|start| start - self.address)
    }

    fn align(&self) -> u64 {
        self.pieces
            .iter()
            .map(|piece| piece.align)
            .max()
            .unwrap_or(1)
    }

    /// Whether it follows the code in the image.
    fn is_in_main_run(&self) -> bool {
        self.place == Place::Copied || self.place == Place::Image && self.fixed.is_none()
    }
}

impl<'a> Arrangement<'a> {
    pub fn new(
        session: &'a Session,
        request: &Request,
        map: Map,
        origin: u64,
        startup: String,
        pieces: &[Piece],
    ) -> Result<Self> {
        let assembly = session.target.assembly();
        let mut all = vec![Piece::plain(startup)];
        all.extend_from_slice(pieces);
        // Without a map from the target, its footer or its assembler says where the heap starts.
        let (prefix, is_mapped) = (
            assembly.symbol_prefix,
            session.tools.toolchain.memory.is_some(),
        );
        if !is_mapped && (map.data.is_some() || !map.fixed.is_empty()) {
            for piece in &mut all[1..] {
                piece.text = rename(
                    &piece.text,
                    &format!("{prefix}__burg_heap_start"),
                    &format!("{prefix}__heap_start"),
                );
            }
        }
        let mut used = BTreeSet::from_iter(
            all.iter()
                .flat_map(|it| words(&it.text, &assembly))
                .filter(|it| it.contains("__"))
                .map(String::from),
        );
        if !is_mapped {
            used.remove(&format!("{prefix}__burg_heap_start"));
        }
        for piece in &mut all {
            // A weak symbol that the module lacks is 0, unless it is one of ours.
            let is_bound = |label: &str| {
                ["__start_", "__stop_"].iter().any(|it| {
                    label.strip_prefix(prefix).is_some_and(|name| {
                        name.strip_prefix(it)
                            .is_some_and(|name| pieces.iter().any(|it| it.section == name))
                    })
                })
            };
            let bounds = Vec::from_iter(piece.labels().filter(|it| is_bound(it)).map(String::from));
            if !bounds.is_empty() {
                piece.yield_labels(|label| bounds.iter().any(|it| it == label));
            }
            piece.labels().for_each(|label| _ = used.remove(label));
        }
        let mut defined = Vec::new();
        for (name, value) in &request.symbols {
            let fault = || {
                Error::Fault(format!(
                    "without a linker '--defsym' needs a number, not '{value}'"
                ))
            };
            defined.push((
                format!("{prefix}{name}"),
                request::number(value).ok_or_else(fault)?,
            ));
            used.remove(&format!("{prefix}{name}"));
        }

        let blocks = sort(&map, is_mapped, all)?;
        let origin = match assembly.origin {
            Some(_) => (blocks
                .iter()
                .filter(|it| it.place == Place::Image)
                .filter_map(|it| it.fixed))
            .fold(map.text, u64::min),
            None => origin,
        };
        let mut this = Self {
            session,
            assembly,
            map,
            origin,
            blocks,
            defined,
            used,
            is_measured: false,
            table_size: 0,
        };
        for (_, run) in this.runs() {
            let name = &this.blocks[run[0]].name;
            let start = this.blocks[run[0]].fixed.unwrap_or(this.map.text);
            if start < origin || start - origin > LONGEST_GAP {
                return Err(Error::Fault(format!(
                    "the section '{name}' cannot lie at {start:#x}, as this target's image starts at {origin:#x}"
                )));
            }
        }
        this.estimate(0);
        Ok(this)
    }

    /// The blocks of the image, in stretches without gaps, by ascending address.
    fn runs(&self) -> Vec<(u64, Vec<usize>)> {
        let all = || self.blocks.iter().enumerate();
        let fixed = all().filter(|(_, it)| it.place == Place::Image);
        let mut runs =
            Vec::from_iter(fixed.filter_map(|(index, it)| Some((it.fixed?, vec![index]))));
        let main = all()
            .filter(|(_, it)| it.is_in_main_run())
            .map(|(index, _)| index);
        match runs.iter_mut().find(|run| run.0 == self.map.text) {
            Some((_, run)) => run.extend(main),
            None => runs.push((self.map.text, main.collect())),
        }
        runs.sort();
        runs
    }

    pub fn has_gaps(&self) -> bool {
        self.runs().len() > 1 || self.session.tools.toolchain.memory.is_none()
    }

    /// Places all as if the code had that size, and the objects theirs.
    pub fn estimate(&mut self, code: u64) {
        for (mut address, run) in self.runs() {
            for index in run {
                let block = &mut self.blocks[index];
                if block.place == Place::Image {
                    block.address = address;
                }
                block.load = address;
                block.size =
                    block.offsets().last().unwrap_or(0) + if index == 0 { code } else { 0 };
                address += block.size;
            }
        }
        self.place_variables();
    }

    fn word(&self) -> u64 {
        self.session
            .layout
            .align_of(self.session.layout.pointer)
            .into()
    }

    fn image_end(&self) -> u64 {
        let main = self.blocks.iter().filter(|it| it.is_in_main_run());
        main.map(|it| it.load + it.size)
            .max()
            .unwrap_or(self.map.text)
    }

    /// The alignment of the variables that follow the image.
    fn following_align(&self) -> u64 {
        let following = self.blocks.iter().filter(|it| self.follows_image(it));
        following.map(Block::align).fold(self.word(), u64::max)
    }

    fn follows_image(&self, block: &Block) -> bool {
        block.place != Place::Image && block.fixed.is_none() && self.map.data.is_none()
    }

    fn place_variables(&mut self) {
        let word = self.word();
        let mut next =
            (self.map.data).unwrap_or(self.image_end().next_multiple_of(self.following_align()));
        let mut blocks =
            Vec::from_iter(self.blocks.iter_mut().filter(|it| it.place != Place::Image));
        blocks.sort_by_key(|block| block.fixed.is_none());
        for block in blocks {
            block.address = block.fixed.unwrap_or(next.next_multiple_of(word));
            block.size = block.offsets().last().unwrap_or(0);
            if block.fixed.is_none() {
                block.size = block.size.next_multiple_of(word);
            }
            if block.fixed.is_none_or(|address| address == next) {
                next = block.address + block.size;
            }
        }
    }

    pub fn sections(&self) -> Vec<Section> {
        let section = |block: &Block| Section {
            name: block.name.clone(),
            address: block.address,
            size: block.size,
            load: matches!(block.place, Place::Image | Place::Copied).then_some(block.load),
        };
        self.blocks
            .iter()
            .filter(|it| it.size > 0)
            .map(section)
            .collect()
    }

    pub fn entry(&self) -> u64 {
        self.blocks[0].address
    }

    /// The addresses that the image fills.
    pub fn stretches(&self) -> Vec<Range<u64>> {
        let end = |run: &[usize]| {
            run.iter()
                .map(|&it| self.blocks[it].load + self.blocks[it].size)
                .max()
        };
        let stretches = self
            .runs()
            .into_iter()
            .filter_map(|(start, run)| Some(start..end(&run)?));
        stretches.filter(|it| !it.is_empty()).collect()
    }

    pub fn end(&self) -> u64 {
        self.stretches().last().map_or(self.origin, |it| it.end)
    }

    fn stem(&self, index: usize) -> String {
        match &*self.blocks[index].name {
            name @ (".data" | ".bss") => format!("__{}", &name[1..]),
            _ => stem(index),
        }
    }

    pub fn fills(&self) -> Vec<Fill> {
        let fill = |(index, block): (usize, &Block)| {
            let by_words =
                self.word() > 1 && (block.address | block.size).is_multiple_of(self.word());
            (block.size > 0 && matches!(block.place, Place::Copied | Place::Zeroed))
                .then(|| Fill::new(&self.stem(index), block.place == Place::Copied, by_words))
        };
        self.blocks.iter().enumerate().filter_map(fill).collect()
    }

    fn label(&self, kind: &str, index: usize) -> String {
        format!("{}{kind}{index}", self.assembly.local_prefix)
    }

    fn defined_in_image(&self) -> impl Iterator<Item = &str> {
        let pieces = self
            .blocks
            .iter()
            .filter(|it| it.place == Place::Image)
            .flat_map(|it| &it.pieces);
        pieces
            .flat_map(Piece::labels)
            .filter(|label| self.shown(label).is_some())
    }

    /// The name that a map has for a label, unless the label is the compiler's.
    fn shown<'l>(&self, label: &'l str) -> Option<&'l str> {
        let is_local = label.starts_with(self.assembly.local_prefix);
        label
            .strip_prefix(self.assembly.symbol_prefix)
            .filter(|_| !is_local)
    }

    /// What the table must tell: where each block of the image starts, and its last byte, since
    /// the next may have no address.
    pub fn labels(&mut self, with_symbols: bool) -> Vec<String> {
        let blocks = self.runs().into_iter().flat_map(|(_, run)| run);
        let bounds = blocks.flat_map(|it| {
            [
                self.label("start", it),
                format!("{}-1", self.label("end", it)),
            ]
        });
        let symbols = self
            .defined_in_image()
            .filter(|_| with_symbols)
            .map(String::from);
        let labels = Vec::from_iter(bounds.chain(symbols));
        self.table_size = probe::table_size(self.session, labels.len());
        labels
    }

    /// Each symbol with its address, in their order.
    pub fn symbols(&self, probe: &Probe) -> Vec<(u64, &str)> {
        let bounds = 2 * self.runs().iter().map(|(_, run)| run.len()).sum::<usize>();
        let in_image = probe.values[bounds..]
            .iter()
            .copied()
            .zip(self.defined_in_image());
        let in_ram = self
            .blocks
            .iter()
            .filter(|it| it.place != Place::Image)
            .flat_map(|block| {
                (block.offsets().zip(&block.pieces))
                    .map(|(offset, piece)| (block.address + offset, &*piece.label))
            });
        let all = in_image
            .chain(in_ram)
            .filter_map(|(address, label)| Some((address, self.shown(label)?)));
        let mut symbols = Vec::from_iter(all);
        symbols.sort();
        symbols
    }

    /// Takes the sizes in, and says whether the text that was measured is right.
    pub fn learn(&mut self, probe: &Probe) -> Result<bool> {
        let (runs, free) = (self.runs(), self.free());
        if probe.header.is_none() && (runs.len() > 1 || runs[0].0 != self.origin) {
            return Err(Error::fault(
                "this target's start-up code gives its own addresses, so the code cannot be moved",
            ));
        }
        let is_mapped = self.session.tools.toolchain.memory.is_some();
        let is_table_last = self.run_before_table() == runs.len() - 1 && !is_mapped;
        let (mut values, mut is_settled) = (probe.values.iter(), true);
        for (address, run) in &runs {
            let mut shift = None;
            for &index in run {
                let [start, last] = [(); 2].map(|()| *values.next().expect("the table has both"));
                let shift = *shift.get_or_insert(address.wrapping_sub(start));
                is_settled &= shift == 0;
                let block = &mut self.blocks[index];
                (block.load, block.size) =
                    (start.wrapping_add(shift), (last + 1).saturating_sub(start));
                if block.place == Place::Image {
                    block.address = block.load;
                }
            }
        }
        // What the board adds to the text follows all else.
        let last = runs.last().and_then(|(_, run)| run.last());
        if let Some(&last) = last.filter(|_| is_table_last && probe.header == Some(0)) {
            self.blocks[last].size += if self.blocks[last].place == Place::Image {
                probe.after
            } else {
                0
            };
        }
        self.is_measured = true;
        self.place_variables();
        Ok(is_settled && free == self.free())
    }

    /// The start of the heap, unless that follows the variables, and the top of the stack.
    fn free(&self) -> (Option<u64>, u64) {
        let (free, align) = (
            self.map.free(&self.sections()),
            self.session.layout.biggest_align,
        );
        let mut fixed = self.blocks.iter().filter(|it| it.fixed.is_some());
        let is_constant =
            self.map.data.is_some() || fixed.any(|it| it.address + it.size == free.start);
        (
            is_constant.then_some(free.start),
            free.end - free.end % u64::from(align),
        )
    }

    /// The table lies in the first gap that has room for it, since the image may end at the last address.
    fn run_before_table(&self) -> usize {
        let stretches = self.stretches();
        let mut gaps = stretches
            .array_windows()
            .map(|[low, high]| high.start.saturating_sub(low.end));
        let found = gaps
            .position(|gap| self.is_measured && gap >= self.table_size + self.following_align());
        found.unwrap_or(self.runs().len() - 1)
    }

    fn directive(&self, directive: &str, count: u64, least: u64, out: &mut String) {
        if count > least {
            _ = writeln!(out, "\t{}", directive.replace("{}", &count.to_string()));
        }
    }

    fn opening(&self, origin: u64) -> String {
        let mut out = [self.assembly.header, self.assembly.absolute_header].concat();
        if let Some(directive) = self.assembly.origin {
            _ = writeln!(out, "\t{}", directive.replace("{}", &origin.to_string()));
        }
        out + &probe::top(self.session) + ":\n"
    }

    /// The program, perhaps with a table in it.
    pub fn text(&self, table: Option<&str>) -> String {
        let (space, align) = (self.assembly.space, self.assembly.align);
        let (constants, sums) = self.equations();
        let mut out = constants + &self.opening(self.origin);
        let (mut position, before_table) = (self.origin, self.run_before_table());
        for (number, (start, run)) in self.runs().into_iter().enumerate() {
            if number == 0 || self.is_measured {
                self.directive(space, start.saturating_sub(position), 0, &mut out);
            }
            for &index in &run {
                let block = &self.blocks[index];
                let is_copied = block.place == Place::Copied;
                self.directive(align, if is_copied { self.word() } else { 1 }, 1, &mut out);
                _ = writeln!(out, "{}:", self.label("start", index));
                self.write(block, &mut out);
                _ = writeln!(out, "{}:", self.label("end", index));
                position = block.load + block.size;
            }
            if run.contains(&0) && self.map.data.is_none() {
                self.directive(align, self.following_align(), 1, &mut out);
                _ = writeln!(out, "{}:", self.label("variables", 0));
                position = position.next_multiple_of(self.following_align());
            }
            if run.contains(&0) {
                out.push_str(self.assembly.footer);
            }
            if let Some(table) = table.filter(|_| number == before_table) {
                out.push_str(table);
                position += self.table_size;
            }
        }
        out + &sums
    }

    fn write(&self, block: &Block, out: &mut String) {
        if block.place == Place::Image {
            let (mut section, prefix) = ("", self.assembly.symbol_prefix);
            for piece in block.pieces.iter().map(Some).chain([None]) {
                let next = piece.map_or("", |it| &it.section);
                if next != section {
                    let (stop, start) = (
                        format!("{prefix}__stop_{section}"),
                        format!("{prefix}__start_{next}"),
                    );
                    out.extend(self.used.contains(&stop).then(|| stop + ":\n"));
                    self.directive(self.assembly.align, piece.map_or(1, |it| it.align), 1, out);
                    out.extend(self.used.contains(&start).then(|| start + ":\n"));
                }
                out.push_str(piece.map_or("", |it| &it.text));
                section = next;
            }
            return;
        }
        let mut position = 0;
        for (offset, piece) in block.offsets().zip(&block.pieces) {
            self.directive(self.assembly.space, offset - position, 0, out);
            out.push_str(piece.body());
            position = offset + piece.size;
        }
        self.directive(self.assembly.space, block.size - position, 0, out);
    }

    /// The definitions of what lies outside the image, and of the symbols that the program may
    /// name: those that are constants, which an assembler may want first, and the others.
    fn equations(&self) -> (String, String) {
        let prefix = self.assembly.symbol_prefix;
        let after = self.label("variables", 0);
        let image_end = self.image_end().next_multiple_of(self.following_align());
        let (mut constants, mut sums) = (String::new(), String::new());
        let mut define = |name: &str, base: Option<&str>, value: u64| {
            _ = match base {
                Some(base) => writeln!(sums, "{name} = {base}+{value}"),
                None => writeln!(constants, "{name} = {value}"),
            }
        };
        self.defined
            .iter()
            .for_each(|(name, value)| define(name, None, *value));
        let mut own = BTreeMap::new();
        let mut end = (Some(after.clone()), 0);
        for (index, block) in self.blocks.iter().enumerate() {
            let bounds = ["start", "end"].map(|kind| (Some(self.label(kind, index)), 0));
            let at = |offset: u64| match self.follows_image(block) {
                true => (Some(after.clone()), block.address + offset - image_end),
                false => (None, block.address + offset),
            };
            let stem = self.stem(index);
            if block.place == Place::Image {
                let names = ["start", "end", "load_start"].map(|it| format!("{stem}_{it}"));
                own.extend(names.into_iter().zip(bounds.into_iter().cycle()));
                continue;
            }
            own.insert(format!("{stem}_start"), at(0));
            own.insert(format!("{stem}_end"), at(block.size));
            own.insert(format!("{stem}_load_start"), bounds[0].clone());
            for (offset, piece) in block.offsets().zip(&block.pieces) {
                let (base, value) = at(offset);
                define(&piece.label, base.as_deref(), value);
                own.entry(format!("__start_{}", piece.section))
                    .or_insert(at(offset));
                own.insert(format!("__stop_{}", piece.section), at(offset + piece.size));
            }
            if self.follows_image(block) {
                end = at(block.size);
            }
        }
        let (heap, stack) = self.free();
        let heap = heap.map_or(end, |heap| (None, heap));
        own.extend(["__heap_start", "__burg_heap_start"].map(|name| (name.into(), heap.clone())));
        own.insert("__stack".into(), (None, stack));
        // Without a higher address, the first after the last is 0.
        let wrapped = |value: u64| value % self.map.space.end;
        for (name, (base, value)) in own {
            let name = format!("{prefix}{name}");
            if self.used.contains(&name) {
                define(
                    &name,
                    base.as_deref(),
                    if base.is_some() {
                        value
                    } else {
                        wrapped(value)
                    },
                );
            }
        }
        (constants, sums)
    }

    /// A text of only these functions and of what someone has written, with a table after it.
    pub fn excerpt(&self, functions: &[&str], table: &str) -> String {
        let (top, (constants, sums)) = (probe::top(self.session), self.equations());
        let functions = BTreeSet::from_iter(functions);
        let origin = self
            .session
            .tools
            .toolchain
            .memory
            .map_or(0, |it| it.rom.unwrap_or(it.ram).0);
        let mut out = String::new();
        let mut absent = Vec::from_iter(sums.lines().filter_map(|line| line.split(' ').next()));
        for line in constants.lines() {
            let (name, value) = line.split_once(" = ").unwrap_or_default();
            match value
                .parse()
                .is_ok_and(|value| self.map.space.contains(&value))
            {
                true => out.extend([line, "\n"]),
                false => absent.push(name),
            }
        }
        out += &self.opening(origin.min(self.map.space.end / 4));
        let (stops, prefix) = (self.used.iter(), self.assembly.symbol_prefix);
        let is_bound = |name: &&String| {
            ["__start_", "__stop_"]
                .iter()
                .any(|it| name.starts_with(&format!("{prefix}{it}")))
        };
        let bounds = stops
            .filter(is_bound)
            .filter(|name| !constants.contains(*name) && !sums.contains(*name));
        absent.extend(bounds.map(|name| &**name));
        for piece in self
            .blocks
            .iter()
            .filter(|it| it.place == Place::Image)
            .flat_map(|it| &it.pieces)
        {
            match piece.label.is_empty() || functions.contains(&&*piece.label) {
                true => out.push_str(&piece.text),
                false => absent.push(&piece.label),
            }
        }
        absent
            .iter()
            .for_each(|name| _ = writeln!(out, "{name} = {top}"));
        out + self.assembly.footer + table
    }
}

/// Gives each piece its block. A named section that has no address joins those of its kind.
fn sort(map: &Map, is_mapped: bool, pieces: Vec<Piece>) -> Result<Vec<Block>> {
    let is_written = |piece: &Piece| matches!(piece.contents, Contents::Variable | Contents::Zeros);
    let written = BTreeSet::from_iter(
        pieces
            .iter()
            .filter(|it| is_written(it))
            .map(|it| it.section.clone()),
    );
    // Without a map from the target, something unknown may follow the image.
    let has_ram = is_mapped || map.data.is_some();
    let outside = |place| if has_ram { place } else { Place::Image };
    let block = |name: &str, place| Block {
        name: name.to_owned(),
        pieces: Vec::new(),
        place,
        fixed: map.fixed.get(name).copied(),
        address: 0,
        size: 0,
        load: 0,
    };
    let mut blocks = vec![
        block(".text", Place::Image),
        block(".data", map.data.map_or(Place::Image, |_| Place::Copied)),
        block(
            ".bss",
            if map.fixed.contains_key(".bss") {
                Place::Zeroed
            } else {
                outside(Place::Zeroed)
            },
        ),
        block(
            NO_INIT,
            if map.fixed.contains_key(NO_INIT) {
                Place::Untouched
            } else {
                outside(Place::Untouched)
            },
        ),
    ];
    let mut pieces = pieces;
    // Without the start-up code, a program's vectors or its assembly are its start.
    let has_startup = !pieces[0].text.is_empty();
    let rank = |piece: &Piece| match &*piece.section {
        ".vectors" if !has_startup => (0, String::new()),
        "" => (1, String::new()),
        name if name.starts_with(".text.") && !map.fixed.contains_key(name) => (1, String::new()),
        name => (2, name.to_owned()),
    };
    pieces.sort_by_cached_key(rank);
    for piece in pieces {
        let name = &*piece.section;
        let index = match (
            blocks.iter().position(|it| it.name == name),
            map.fixed.get(name),
        ) {
            (Some(index), _) => index,
            (None, Some(&address)) => {
                let is_copied = written.contains(name) && map.copies_to(address);
                blocks.push(block(
                    name,
                    if is_copied {
                        Place::Copied
                    } else {
                        Place::Image
                    },
                ));
                blocks.len() - 1
            }
            _ if !name.is_empty() => usize::from(written.contains(name)),
            _ if piece.label.is_empty() => usize::from(is_written(&piece)),
            _ => match piece.contents {
                Contents::Code | Contents::Constant => 0,
                Contents::Variable => 1,
                Contents::Zeros => 2,
            },
        };
        let block = &mut blocks[index];
        if block.place != Place::Image
            && (piece.label.is_empty() || piece.contents == Contents::Code)
        {
            return Err(Error::Fault(format!(
                "without a linker only objects of C can lie in RAM, but the section '{}' has code or assembly",
                block.name
            )));
        }
        if piece.contents == Contents::Variable && piece.section == ".bss" {
            return Err(Error::fault(
                "an object in the section '.bss' has an initializer",
            ));
        }
        block.pieces.push(piece);
    }
    for block in blocks
        .iter_mut()
        .filter(|it| it.fixed.is_some_and(|address| map.is_ram(address)))
    {
        if block.place != Place::Untouched
            && block.pieces.iter().all(|it| it.contents == Contents::Zeros)
        {
            block.place = Place::Zeroed;
        }
    }
    blocks.retain(|it| it.fixed.is_none() || !it.pieces.is_empty() || it.name == ".bss");
    Ok(blocks)
}
