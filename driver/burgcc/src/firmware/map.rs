//! The memory that a program has, from its target and the command line, and whether it fits there.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;

use super::Request;
use super::script::{FIRST, NO_INIT, Named, STANDARD};
use crate::error::{Error, Result, tell};
use crate::session::Session;

/// The sections that every program has, and whose addresses move all that follows them.
const TEXT: &str = ".text";
const DATA: &str = ".data";
const BSS: &str = ".bss";
const CONSTANTS: &str = ".rodata";

#[derive(Clone, Debug)]
pub(super) struct Region {
    pub name: &'static str,
    pub span: Range<u64>,
    /// The command line gives it, so nothing else may change it.
    is_stated: bool,
}

/// Addresses are the linker's, in the target's bytes.
#[derive(Clone, Debug)]
pub(super) struct Map {
    /// Without one, the whole program is loaded into RAM.
    pub rom: Option<Region>,
    pub ram: Region,
    areas: Vec<Region>,
    /// The address of each section that has one of its own.
    pub fixed: BTreeMap<String, u64>,
    /// Where code starts, and where data does if that is not after the code.
    pub text: u64,
    pub data: Option<u64>,
    /// The addresses that a pointer can hold.
    pub space: Range<u64>,
    /// Loads cannot read ROM.
    pub is_separate: bool,
    /// The ROM is only RAM that `-Tdata` has set apart.
    pub is_all_ram: bool,
    /// The addresses that are the processor's own.
    reserved: Range<u64>,
    stack: u64,
}

/// A part of a program that has its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Section {
    pub name: String,
    pub address: u64,
    pub size: u64,
    /// Where its contents lie, if it has any.
    pub load: Option<u64>,
}

impl Section {
    fn span(&self) -> Range<u64> {
        self.address..self.address + self.size
    }

    /// Where its contents lie, if they must be copied.
    fn original(&self) -> Option<Range<u64>> {
        let load = self.load.filter(|&load| load != self.address)?;
        Some(load..load + self.size)
    }
}

impl Region {
    fn new(name: &'static str, (origin, length): (u64, u64), is_stated: bool) -> Self {
        let span = origin..origin.saturating_add(length);
        Self {
            name,
            span,
            is_stated,
        }
    }

    fn length(&self) -> u64 {
        self.span.end - self.span.start
    }

    /// Moves to `start`, unless that lies within.
    fn reach(&mut self, start: u64, flag: &str, may_move: bool, space: &Range<u64>) -> Result {
        if self.span.contains(&start) {
            return Ok(());
        }
        if self.is_stated || !may_move || !space.contains(&start) {
            return Err(Error::Fault(format!(
                "'{flag}={start:#x}' lies outside {self}"
            )));
        }
        self.span = start..start.saturating_add(self.length()).min(space.end);
        Ok(())
    }
}

impl std::fmt::Display for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (name, length, origin) = (self.name, self.length(), self.span.start);
        write!(f, "{name} ({length} bytes at {origin:#x})")
    }
}

impl Map {
    /// A target that states no memory has RAM from `origin` on.
    pub fn new(session: &Session, request: &Request, origin: u64) -> Result<Map> {
        let (memory, linking) = (session.tools.toolchain.memory, &session.call.linking);
        let separate = memory.and_then(|memory| memory.separate);
        let offset = separate.unwrap_or(0);
        let space = offset..offset + (session.layout.pointer.mask() as u64).saturating_add(1);
        let own_ram = memory.map_or((origin, space.end - origin), |memory| memory.ram);
        let (start, length) = linking.ram.unwrap_or(own_ram);
        let mut ram = Region::new(
            "RAM",
            (start.saturating_add(offset), length),
            linking.ram.is_some(),
        );
        let rom = linking.rom.or(memory.and_then(|memory| memory.rom));
        let mut rom = rom.map(|rom| Region::new("ROM", rom, linking.rom.is_some()));
        if memory.is_none() && linking.rom.is_some() && linking.ram.is_none() {
            return Err(Error::fault(
                "this target states no RAM, so '--rom' needs '--ram'",
            ));
        }
        let regions = rom.iter().filter(|_| separate.is_none()).chain([&ram]);
        if let Some(region) = regions
            .into_iter()
            .find(|region| region.span.end > space.end)
        {
            return Err(Error::Fault(format!(
                "{region} ends beyond the last address"
            )));
        }

        let reserved = offset..offset + memory.map_or(0, |memory| memory.reserved);
        if ram.span.end <= reserved.end {
            return Err(intrusion(&ram.to_string(), &reserved));
        }
        ram.span.start = ram.span.start.max(reserved.end);

        let areas = memory.map_or(&[][..], |memory| memory.areas).iter();
        let areas =
            Vec::from_iter(areas.map(|&(name, at, size)| Region::new(name, (at, size), true)));
        let mut fixed =
            BTreeMap::from_iter(areas.iter().map(|it| (it.name.to_owned(), it.span.start)));
        fixed.extend(request.starts.clone());
        let (text, data) = (fixed.remove(TEXT), fixed.remove(DATA));
        if separate.is_some() && fixed.contains_key(CONSTANTS) {
            return Err(Error::fault(
                "this target's constants lie among its data, and have no address of their own",
            ));
        }
        let in_ram = |at: u64| if at < offset { at + offset } else { at };
        let data = data.map(in_ram);
        for name in [BSS, NO_INIT] {
            fixed.entry(name.into()).and_modify(|at| *at = in_ram(*at));
        }

        let is_all_ram = rom.is_none();
        if data.is_some() && is_all_ram {
            (ram.is_stated, rom) = (
                false,
                Some(Region {
                    name: "ROM",
                    is_stated: false,
                    ..ram.clone()
                }),
            );
        }
        let may_move = separate.is_none() && !(is_all_ram && linking.ram.is_some());
        if let Some(text) = text {
            (rom.as_mut().unwrap_or(&mut ram)).reach(text, "-Ttext", may_move, &space)?;
        }
        if let Some(data) = data {
            ram.reach(data, "-Tdata", may_move, &space)?;
        }
        if let Some(rom) = rom.as_mut().filter(|_| separate.is_none()) {
            part(rom, text, &mut ram, data)?;
        }
        let map = Map {
            text: text.unwrap_or(rom.as_ref().unwrap_or(&ram).span.start),
            data: data.or(rom.as_ref().map(|_| ram.span.start)),
            rom,
            ram,
            areas,
            fixed,
            space,
            is_separate: separate.is_some(),
            is_all_ram,
            reserved,
            stack: memory.map_or(0, |memory| memory.stack),
        };
        let align = u64::from(session.target.assembly().function_align.max(1));
        let is_chosen = text.is_some() || linking.rom.or(linking.ram).is_some();
        if is_chosen && !map.text.is_multiple_of(align) {
            return Err(Error::Fault(format!(
                "code cannot start at {:#x}, which is no multiple of {align}",
                map.text
            )));
        }
        map.check_starts(!may_move || linking.ram.is_some())?;
        Ok(map)
    }

    /// Fails if a section cannot work at the address that it has been given.
    fn check_starts(&self, is_ram_known: bool) -> Result {
        let fixed = self.fixed.iter().map(|(name, &at)| (&**name, at));
        let data = self.data.map(|at| (DATA, at));
        for (name, at) in fixed.chain([(TEXT, self.text)]).chain(data) {
            let what = format!("the section '{name}' at {at:#x}");
            if self.reserved.contains(&at) && !self.is_area(name) {
                return Err(intrusion(&what, &self.reserved));
            }
            let (rom, ram) = (self.code_region(), &self.ram);
            let fault = match name {
                BSS | NO_INIT if self.is_rom(at) => format!("must be written, but lies in {rom}"),
                BSS if is_ram_known && !ram.span.contains(&at) && !rom.span.contains(&at) => {
                    format!("lies outside {ram}")
                }
                CONSTANTS if self.copies_to(at, false) => {
                    format!("lies in {ram}, where only a section with another name is copied")
                }
                _ => continue,
            };
            return Err(Error::Fault(format!("{what} {fault}")));
        }
        Ok(())
    }

    /// Where both memories have an address, that of a section which is written means RAM.
    pub fn suit(&mut self, named: &[Named]) -> Result {
        for Named {
            name,
            is_written,
            is_code,
            ..
        } in named.iter().filter(|_| self.is_separate)
        {
            let Some(at) = self.fixed.get_mut(name) else {
                continue;
            };
            if *is_written && self.ram.span.contains(&at.saturating_add(self.space.start)) {
                *at += self.space.start;
            }
            if *is_code && self.space.contains(at) {
                return Err(Error::Fault(format!(
                    "the section '{name}' needs code memory, but {at:#x} is an address of data"
                )));
            }
        }
        Ok(())
    }

    /// Whether a section at that address gets its contents from elsewhere in the image. Outside all
    /// regions, one that is not written is taken to lie in a further ROM.
    pub fn copies_to(&self, address: u64, is_written: bool) -> bool {
        let is_lost_at_reset = !self.is_all_ram && self.ram.span.contains(&address);
        (is_written || is_lost_at_reset)
            && self.is_ram(address)
            && !self.code_region().span.contains(&address)
    }

    fn is_rom(&self, address: u64) -> bool {
        !self.is_all_ram && self.code_region().span.contains(&address)
    }

    fn is_area(&self, name: &str) -> bool {
        self.areas.iter().any(|area| area.name == name)
    }

    /// The name of the area at that address, if it is a memory that the program does not address.
    pub fn memory_apart(&self, address: u64) -> Option<&'static str> {
        let area = self.areas.iter().find(|it| it.span.contains(&address))?;
        (address >= self.space.end && !self.is_rom(address)).then_some(area.name)
    }

    /// Whether the target has an area of that name, which the image does not reach.
    pub fn is_area_outside_rom(&self, name: &str) -> bool {
        let area = self.areas.iter().find(|area| area.name == name);
        area.is_some_and(|area| !self.code_region().span.contains(&area.span.start))
    }

    /// Whether the start-up code can write there.
    pub fn is_ram(&self, address: u64) -> bool {
        self.space.contains(&address)
            && self
                .rom
                .as_ref()
                .is_none_or(|rom| !rom.span.contains(&address))
    }

    fn code_region(&self) -> &Region {
        self.rom.as_ref().unwrap_or(&self.ram)
    }

    /// The addresses of the code and what follows it, and those of the data if that is apart.
    fn runs(&self, sections: &[Section]) -> [Range<u64>; 2] {
        let (mut code, mut data) = (Vec::new(), Vec::new());
        for section in sections.iter().filter(|it| it.size > 0) {
            code.extend(section.original());
            let is_data = [DATA, BSS, NO_INIT].contains(&&*section.name);
            match is_data && self.data.is_some() {
                _ if self.fixed.contains_key(&section.name) => {}
                true => data.push(section.span()),
                false => code.push(section.span()),
            }
        }
        let hull = |spans: Vec<Range<u64>>, start| {
            let hull = spans
                .into_iter()
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            hull.unwrap_or(start..start)
        };
        [
            hull(code, self.text),
            hull(data, self.data.unwrap_or(self.text)),
        ]
    }

    fn fixed_spans<'a>(
        &'a self,
        sections: &'a [Section],
    ) -> impl Iterator<Item = (&'a str, Range<u64>)> {
        let fixed = sections
            .iter()
            .filter(|it| it.size > 0 && self.fixed.contains_key(&it.name));
        fixed.map(|section| (&*section.name, section.span()))
    }

    /// The longest stretch of RAM that is left for the heap and the stack.
    pub fn free(&self, sections: &[Section]) -> Range<u64> {
        let end = self.runs(sections)[usize::from(self.data.is_some())].end;
        let mut spans = Vec::from_iter(self.fixed_spans(sections).map(|(_, span)| span));
        spans.retain(|span| span.end > end && span.start < self.ram.span.end);
        spans.sort_by_key(|span| span.start);
        let starts = [end].into_iter().chain(spans.iter().map(|span| span.end));
        let ends = spans
            .iter()
            .map(|span| span.start)
            .chain([self.ram.span.end]);
        let gaps = starts.zip(ends).map(|(start, end)| start..end.max(start));
        (gaps.max_by_key(|gap| gap.end - gap.start)).expect("there is a gap after the data")
    }

    /// Fails if a region overflows, or if two parts of the program overlap.
    pub fn check(&self, sections: &[Section]) -> Result {
        let overflow = |what: &str, region: &Region, span: &Range<u64>, stack: u64| {
            let (size, excess) = (span.end - span.start, span.end + stack - region.span.end);
            let stack = match stack {
                0 => String::new(),
                _ => format!(" and {stack} for the stack"),
            };
            let place = match span.start == region.span.start {
                true => String::new(),
                false => format!(" from {:#x}", span.start),
            };
            Err(Error::Fault(format!(
                "{what} does not fit in {region}: it needs {size} bytes{place}{stack}, \
                 which overflows the region by {excess}"
            )))
        };
        let [code, data] = self.runs(sections);
        if self.rom.is_some() && code.end > self.code_region().span.end {
            return overflow("the program", self.code_region(), &code, 0);
        }
        let last = if self.data.is_some() { &data } else { &code };
        if last.end + self.stack > self.ram.span.end {
            return overflow("the program", &self.ram, last, self.stack);
        }
        for (name, span) in self.fixed_spans(sections) {
            let region = self.regions().find(|it| it.span.contains(&span.start));
            match region {
                Some(region) if span.end > region.span.end => {
                    return overflow(&format!("the section '{name}'"), region, &span, 0);
                }
                None if !self.is_separate && span.end > self.space.end => {
                    let message = format!("the section '{name}' ends beyond the last address");
                    return Err(Error::Fault(message));
                }
                _ => {}
            }
        }

        let named = self
            .fixed_spans(sections)
            .map(|(name, span)| (format!("the section '{name}'"), span));
        let runs = [("the code".to_owned(), code), ("the data".to_owned(), data)];
        let mut spans = Vec::from_iter(named.chain(runs).filter(|(_, span)| !span.is_empty()));
        spans.sort_by_key(|(_, span)| span.start);
        if let Some([low, high]) = spans
            .array_windows()
            .find(|[low, high]| low.1.end > high.1.start)
        {
            let [low, high] = [low, high].map(|(name, span)| {
                format!(
                    "{name} ({} bytes at {:#x})",
                    span.end - span.start,
                    span.start
                )
            });
            return Err(Error::Fault(format!("{low} overlaps {high}")));
        }
        let free = self.free(sections);
        if free.end - free.start < self.stack {
            let (ram, stack) = (&self.ram, self.stack);
            let message = format!("the sections in {ram} leave no {stack} bytes for the stack");
            return Err(Error::Fault(message));
        }
        Ok(())
    }

    /// Warns of sections and addresses that have not found one another, or that may not suit.
    pub fn warn(&self, session: &Session, request: &Request, named: &[Named]) {
        let names = BTreeSet::from_iter(named.iter().map(|it| &*it.name));
        let is_absent =
            |name: &&String| !STANDARD.contains(&&***name) && !names.contains(&&***name);
        let absent = request.starts.keys().filter(is_absent);
        let absent = absent.map(|name| format!("there is no section '{name}' to give an address"));
        let is_adrift = names.contains(&".vectors")
            && !self.fixed.contains_key(".vectors")
            && !session.call.linking.no_start_files;
        let adrift = is_adrift.then(|| {
            "the section '.vectors' follows the start-up code; \
             '-Wl,--section-start=.vectors=ADDRESS' gives it an address"
                .to_owned()
        });
        // Tables of vectors are seldom declared `const`, and it is the processor that reads them.
        let in_rom = named.iter().filter(|it| {
            self.fixed.get(&it.name).is_some_and(|&at| self.is_rom(at))
                && !FIRST.contains(&&*it.name)
        });
        let misplaced = in_rom.filter_map(|it| {
            let trouble = match (it.is_written, self.is_separate && !it.is_code) {
                (_, true) => "only objects in '__flash' can be read",
                (true, _) => "its variables cannot be written",
                _ => return None,
            };
            let (name, rom) = (&it.name, self.code_region());
            Some(format!(
                "the section '{name}' lies in {rom}, where {trouble}"
            ))
        });
        for message in absent
            .chain(adrift)
            .chain(BTreeSet::from_iter(misplaced))
            .filter(|_| !session.call.warnings.is_silent())
        {
            tell(format_args!("burgcc: warning: {message}\n"));
        }
    }

    fn regions(&self) -> impl Iterator<Item = &Region> {
        self.rom.iter().chain([&self.ram]).chain(&self.areas)
    }

    /// How much of each region is used, in the columns of GNU ld.
    pub fn summary(&self, sections: &[Section]) -> String {
        let mut text = "Memory region         Used Size  Region Size  %age Used\n".to_owned();
        let fixed = self.fixed_spans(sections).map(|(_, span)| span);
        let spans = Vec::from_iter(fixed.chain(self.runs(sections)));
        let size = |bytes: u64| {
            let units = [(30, "GB"), (20, "MB"), (10, "KB")].into_iter();
            let mut exact = units.filter(|&(bits, _)| bytes > 0 && bytes.trailing_zeros() >= bits);
            (exact.next()).map_or(format!("{bytes} B"), |(bits, unit)| {
                format!("{} {unit}", bytes >> bits)
            })
        };
        for region in self.regions() {
            let own = spans
                .iter()
                .filter(|span| region.span.contains(&span.start));
            let used: u64 = own.map(|span| span.end - span.start).sum();
            let part = used as f64 * 100.0 / region.length() as f64;
            let (name, used, length) = (region.name, size(used), size(region.length()));
            _ = writeln!(text, "{name:>16}:{used:>14}{length:>13}{part:>10.2}%");
        }
        text
    }
}

fn intrusion(what: &str, reserved: &Range<u64>) -> Error {
    Error::Fault(format!(
        "{what} lies below {:#x}, among the addresses that are the processor's own",
        reserved.end
    ))
}

/// Makes two regions disjoint, where the code and the data start at those addresses.
fn part(rom: &mut Region, text: Option<u64>, ram: &mut Region, data: Option<u64>) -> Result {
    if rom.span.end <= ram.span.start || ram.span.end <= rom.span.start {
        return Ok(());
    }
    let clash = Error::Fault(format!("{rom} overlaps {ram}"));
    let (code, variables) = (
        text.unwrap_or(rom.span.start),
        data.unwrap_or(ram.span.start),
    );
    match (rom.is_stated, ram.is_stated) {
        (true, false) if variables >= rom.span.start => ram.span.start = rom.span.end,
        (true, false) => ram.span.end = rom.span.start,
        (false, true) if code >= ram.span.start => rom.span.start = ram.span.end,
        (false, true) => rom.span.end = ram.span.start,
        (false, false) if code < variables => {
            (rom.span.end, ram.span.start) = (variables, variables)
        }
        (false, false) if code > variables => (ram.span.end, rom.span.start) = (code, code),
        _ => return Err(clash),
    }
    let holds = |region: &Region, start: Option<u64>| {
        region.span.contains(&start.unwrap_or(region.span.start))
    };
    (holds(rom, text) && holds(ram, data))
        .then_some(())
        .ok_or(clash)
}
