//! Lays a program out for a machine that has no linker.
//!
//! Its assembler need know only labels, constants and a way to skip bytes. What lies in the image is
//! put in the order of its addresses, with the gaps skipped. What does not gets its addresses as
//! constants. Sizes are learned from the assembler, by a table of labels among its output.

mod arrangement;
mod blocks;
mod probe;
mod sources;
mod text;

use std::fmt::Write;

use burg_codegen::{Board, Contents, System};

use self::arrangement::Arrangement;
use self::blocks::CODE;
use self::probe::{Probe, Table};
use self::sources::Sources;
use self::text::Text;
use super::map::Map;
use super::{Piece, Placed, Request, request};
use crate::error::{Error, Result};
use crate::output::Output;
use crate::session::Session;
use crate::whole_program::Inputs;

/// Gaps change the sizes of instructions only rarely, so the addresses soon settle.
const MOST_TRIES: usize = 6;

/// The text of a whole program.
pub(crate) fn assembly(session: &Session, inputs: Inputs) -> Result<String> {
    let mut layout = Layout::new(session, inputs)?;
    if !layout.is_needed() {
        return Ok(layout.sources.in_order());
    }
    let mut arrangement = layout.arrange(0)?;
    if !layout.is_simple(&arrangement) {
        layout.settle(&mut arrangement)?;
    }
    Ok(layout.text(&arrangement).program(None))
}

/// The executable, and its places unless nothing asks for them.
pub(crate) fn program(session: &Session, inputs: Inputs) -> Result<(Vec<u8>, Option<Placed>)> {
    let mut layout = Layout::new(session, inputs)?;
    if !layout.is_needed() {
        return Ok((layout.assemble(&layout.sources.in_order())?, None));
    }
    let mut arrangement = layout.arrange(0)?;
    let probe = layout.settle(&mut arrangement)?;
    let named = Vec::from_iter(layout.sources.pieces.iter().map(blocks::named));
    arrangement.map.warn(session, &layout.request, &named);

    let is_bare = probe.header == Some(0);
    if layout.is_mapped() && !is_bare {
        let message = "this target states its memory, but 'Board::assemble' gives no bare image";
        return Err(Error::fault(message));
    }
    let mut file = match layout.is_simple(&arrangement) {
        true => probe.file,
        false => layout.assemble(&layout.text(&arrangement).program(None))?,
    };
    let (origin, entry) = (arrangement.origin, arrangement.blocks[CODE].address);
    let contents = is_bare.then(|| {
        let stretches = arrangement.stretches();
        let position =
            |address| (address - origin) as usize * session.layout.byte.bits() as usize / 8;
        // This cuts a table off, and adds any zeros that the assembler has left out.
        file.resize(stretches.last().map_or(0, |it| position(it.end)), 0);
        let octets = |start, end| file[position(start)..position(end)].to_vec();
        (stretches
            .iter()
            .map(|it| (it.start, octets(it.start, it.end))))
        .collect()
    });
    if layout.is_mapped() {
        file = layout.board().package(file, origin, entry);
    }
    let (map, sections) = (arrangement.map.clone(), arrangement.sections());
    let placed = Placed {
        map,
        sections,
        entry,
        contents,
    };
    if let Some(path) = &layout.request.map_file {
        let symbols = layout.symbols(&arrangement, &probe.values);
        Output::create(path)?.write(listing(&placed, &symbols).as_bytes())?;
    }
    placed.report(&layout.request)?;
    Ok((file, Some(placed)))
}

/// What `-Map` writes.
fn listing(placed: &Placed, symbols: &[(u64, &str)]) -> String {
    let mut text = placed.map.summary(&placed.sections);
    let mut sections = placed.sections.clone();
    sections.sort_by_key(|section| section.address);
    for section in sections {
        let (name, address, size) = (&section.name, section.address, section.size);
        _ = write!(text, "\n{name:<15} {address:#010x} {size:#10x}");
        if let Some(load) = section.load.filter(|&load| load != address) {
            _ = write!(text, " load address {load:#010x}");
        }
        text.push('\n');
        let position = |address| symbols.partition_point(|it| it.0 < address);
        for (address, name) in &symbols[position(address)..position(address + size)] {
            _ = writeln!(text, "{:15} {address:#010x} {:10} {name}", "", "");
        }
    }
    text
}

struct Layout<'a> {
    session: &'a Session,
    request: Request,
    sources: Sources<'a>,
    /// The symbols of the command line.
    stated: Vec<(String, u64)>,
}

impl<'a> Layout<'a> {
    fn new(session: &'a Session, inputs: Inputs) -> Result<Self> {
        let request = Request::read(&session.call)?;
        let stated = request.symbols.iter().map(|(name, value)| {
            let fault = format!("without a linker '--defsym' needs a number, not '{value}'");
            let number = request::number(value).ok_or(Error::Fault(fault))?;
            if u128::from(number) > session.layout.pointer.mask() {
                let message = format!("'--defsym={name}={value}' lies beyond the last address");
                return Err(Error::Fault(message));
            }
            Ok((name.clone(), number))
        });
        Ok(Self {
            session,
            stated: stated.collect::<Result<_>>()?,
            sources: Sources::new(session, &request, inputs)?,
            request,
        })
    }

    fn is_mapped(&self) -> bool {
        self.session.tools.toolchain.memory.is_some()
    }

    /// Whether the target, the command line or the program asks for more than the text in order.
    fn is_needed(&self) -> bool {
        let (linking, request) = (&self.session.call.linking, &self.request);
        self.is_mapped()
            || linking.rom.or(linking.ram).is_some()
            || linking.image.is_some()
            || !(request.starts.is_empty() && request.symbols.is_empty())
            || request.shows_usage
            || request.map_file.is_some()
            || self.sources.pieces.iter().any(|it| !it.section.is_empty())
    }

    /// Whether the text is right before it is measured, and ends in the table when it is.
    fn is_simple(&self, arrangement: &Arrangement) -> bool {
        self.is_mapped() && arrangement.runs().len() == 1
    }

    fn board(&self) -> &'static dyn Board {
        match self.session.tools.toolchain.system {
            System::Bare { board, .. } => board,
            System::Linux { .. } => unreachable!("Linux has binutils"),
        }
    }

    fn assemble(&self, text: &str) -> Result<Vec<u8>> {
        let file = self.board().assemble(text, &self.session.tools);
        file.map_err(Error::fault)
    }

    fn text<'t>(&self, arrangement: &'t Arrangement) -> Text<'t> {
        Text::new(self.session, arrangement, &self.stated)
    }

    /// For an assembler that starts at `origin` by itself.
    fn arrange(&mut self, origin: u64) -> Result<Arrangement> {
        let (session, is_mapped) = (self.session, self.is_mapped());
        if !session.lays_out_text() {
            let message =
                "this target's board links its programs, so they can have no memory map or image";
            return Err(Error::fault(message));
        }
        let map = Map::new(session, &self.request, origin)?;
        let origin = session.target.assembly().origin.is_none().then_some(origin);
        let word = session.layout.align_of(session.layout.pointer).into();
        let arrange = |pieces| {
            let blocks = blocks::sort(&map, is_mapped, pieces)?;
            Arrangement::new(map.clone(), blocks, origin, word)
        };
        let fills = arrange(self.sources.all(&map, &[])?)?.fills();
        arrange(self.sources.all(&map, &fills)?)
    }

    /// The labels of the image that a map shows, if one is asked for.
    fn shown<'t>(&self, arrangement: &'t Arrangement) -> Vec<&'t str> {
        let blocks = arrangement.blocks.iter();
        let blocks = blocks.filter(|it| it.is_in_image() && self.request.map_file.is_some());
        let labels = blocks.flat_map(|it| &it.pieces).flat_map(Piece::labels);
        labels.filter(|it| self.name(it).is_some()).collect()
    }

    /// The name in C of a label.
    fn name<'l>(&self, label: &'l str) -> Option<&'l str> {
        let assembly = self.session.target.assembly();
        let name = label.strip_prefix(assembly.symbol_prefix);
        name.filter(|_| !label.starts_with(assembly.local_prefix))
    }

    /// Each symbol with its address, in their order. The last `values` are those of the shown labels.
    fn symbols<'t>(&self, arrangement: &'t Arrangement, values: &[u64]) -> Vec<(u64, &'t str)> {
        let in_image =
            (values.iter().copied().rev()).zip(self.shown(arrangement).into_iter().rev());
        let outside = arrangement.blocks.iter().filter(|it| !it.is_in_image());
        let outside = outside.flat_map(|block| {
            (block.objects()).map(|(offset, piece)| (block.address + offset, &*piece.label))
        });
        let all = in_image.chain(outside);
        let mut symbols =
            Vec::from_iter(all.filter_map(|(at, label)| Some((at, self.name(label)?))));
        symbols.sort();
        symbols
    }

    /// Assembles the program until each part of it is where it should be.
    fn settle(&mut self, arrangement: &mut Arrangement) -> Result<Probe> {
        // An assembler may take very long to refuse what is far too large.
        let lines = self.sources.pieces.iter().map(|it| it.text.lines().count());
        if lines.sum::<usize>() as u64 > arrangement.map.space.end {
            self.explain(arrangement)?;
        }
        for _ in 0..MOST_TRIES {
            let text = self.text(arrangement);
            let (bounds, constants) = (text.bounds(), text.equations(true));
            let shown = self.shown(arrangement).into_iter().map(String::from);
            let table = Table::new(self.session, &[bounds.clone(), shown.collect()].concat());
            let is_table_last = text.run_before(&table) + 1 == arrangement.runs().len();
            let probe = match self.assemble(&text.program(Some(&table))) {
                Ok(file) => table.read(&self.session.layout, file)?,
                Err(error) => return self.explain(arrangement).and(Err(error)),
            };
            if probe.origin != arrangement.origin {
                *arrangement = self.arrange(probe.origin)?;
                continue;
            }
            let is_moved = arrangement.runs().iter().any(|it| it.start != probe.origin);
            if probe.header.is_none() && is_moved {
                let message = "this target's start-up code gives its own addresses, so the code cannot be moved";
                return Err(Error::fault(message));
            }

            let bounds = probe.values[..bounds.len()].as_chunks().0.iter();
            let mut spans = Vec::from_iter(bounds.map(|&[first, last]| first..last + 1));
            // What a board adds to the text follows all else.
            if let (Some(last), false) = (spans.last_mut(), self.is_mapped()) {
                last.end += if is_table_last && probe.header == Some(0) {
                    probe.after
                } else {
                    0
                };
            }
            let is_in_place = arrangement.learn(spans.into_iter());
            arrangement.map.check(&arrangement.sections())?;
            if is_in_place && self.text(arrangement).equations(true) == constants {
                return Ok(probe);
            }
        }
        let message = "this target's assembler does not put the program where it is told to";
        Err(Error::fault(message))
    }

    /// Fails if the assembler has refused the program for its size. Then no one table can hold its
    /// addresses, so its code is measured a part at a time.
    fn explain(&self, arrangement: &mut Arrangement) -> Result {
        /// No line of a function is likely to take more bytes.
        const LONGEST_LINE: u64 = 8;
        let space = arrangement.map.space.end;
        let room = (space / 2 / LONGEST_LINE) as usize;
        let is_function = |it: &&Piece| it.contents == Contents::Code && !it.label.is_empty();
        let (mut parts, mut taken) = (Vec::<Vec<&str>>::new(), room);
        for function in self.sources.pieces.iter().filter(is_function) {
            let lines = function.text.lines().count();
            taken += lines;
            match parts.last_mut().filter(|_| taken <= room) {
                Some(part) => part.push(&function.label),
                None => {
                    parts.push(vec![&function.label]);
                    taken = lines;
                }
            }
        }

        let (text, table) = (self.text(arrangement), Table::new(self.session, &[]));
        let measure = |functions: &[&str]| {
            let origin = arrangement.map.text.min(space / 4);
            let file = self
                .assemble(&text.excerpt(origin, functions, &table))
                .ok()?;
            let probe = table.read(&self.session.layout, file).ok()?;
            probe.table.checked_sub(probe.origin)
        };
        let code = measure(&[]).and_then(|rest| {
            let sizes = parts.iter().map(|part| measure(part)?.checked_sub(rest));
            Some(rest + sizes.sum::<Option<u64>>()?)
        });
        // One function may be more than the assembler takes, and then has no size in bytes.
        let functions = self.sources.pieces.iter().filter(is_function);
        let longest = functions
            .map(|it| (it.text.lines().count(), &it.label))
            .max();
        if let Some((lines, name)) = longest.filter(|it| code.is_none() && it.0 as u64 > space / 3)
        {
            return Err(Error::Fault(format!(
                "the program does not fit in {space} bytes: '{name}' alone is {lines} lines of assembly"
            )));
        }
        arrangement.estimate(code.unwrap_or(0));
        arrangement.map.check(&arrangement.sections())
    }
}
