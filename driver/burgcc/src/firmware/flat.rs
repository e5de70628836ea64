//! Lays a program out for a machine that has no linker.
//!
//! Its assembler need know only labels, constants and a way to skip bytes. What lies in the image is
//! put in the order of its addresses, with the gaps skipped. What does not gets its addresses as
//! constants. Sizes are learned from the assembler, by a table of labels among its output.

mod arrangement;
mod probe;

use std::collections::BTreeSet;
use std::fmt::Write;

use burg_codegen::{Board, Contents, System};

use self::arrangement::Arrangement;
use self::probe::Probe;
use super::map::Map;
use super::{Piece, Placed, Request, reset};
use crate::error::{Error, Result};
use crate::output::Output;
use crate::session::Session;
use crate::whole_program::{Inputs, Program};

/// Gaps change the sizes of instructions only rarely, so the addresses soon settle.
const MOST_TRIES: usize = 6;

/// The text of a whole program.
pub(crate) fn assembly(session: &Session, inputs: Inputs) -> Result<String> {
    let request = Request::read(&session.call)?;
    let mut builder = Builder::new(session, &request, inputs)?;
    if !builder.lays_out() {
        return Ok(builder.plain());
    }
    let mut arrangement = builder.arrange(0)?;
    if arrangement.has_gaps() {
        arrangement = builder.settle(arrangement)?.0;
    }
    Ok(arrangement.text(None))
}

/// The executable, and its places unless nothing asks for them.
pub(crate) fn program(session: &Session, inputs: Inputs) -> Result<(Vec<u8>, Option<Placed>)> {
    let request = Request::read(&session.call)?;
    let mut builder = Builder::new(session, &request, inputs)?;
    if !builder.lays_out() {
        return Ok((assemble(session, &builder.plain())?, None));
    }
    let first = builder.arrange(0)?;
    let (arrangement, probe) = builder.settle(first)?;
    let (sections, map) = (arrangement.sections(), arrangement.map.clone());
    map.warn(
        session,
        &request,
        &Vec::from_iter(builder.pieces.iter().map(|it| &*it.section)),
    );

    let is_mapped = session.tools.toolchain.memory.is_some();
    let (is_bare, octets) = (
        probe.header == Some(0),
        session.layout.byte.bits() as usize / 8,
    );
    if is_mapped && !is_bare {
        return Err(Error::fault(
            "this target states its memory, but 'Board::assemble' gives no bare image",
        ));
    }
    let mut file = match is_mapped && !arrangement.has_gaps() {
        true => probe.file.clone(),
        false => assemble(session, &arrangement.text(None))?,
    };
    let (origin, entry) = (arrangement.origin, arrangement.entry());
    let mut contents = None;
    if is_bare {
        // An assembler may leave out the zeros at the end.
        file.resize((arrangement.end() - origin) as usize * octets, 0);
        let position = |address: u64| (address - origin) as usize * octets;
        let stretches = arrangement.stretches().into_iter();
        contents = Some(
            stretches
                .map(|it| {
                    (
                        it.start,
                        file[position(it.start)..position(it.end)].to_vec(),
                    )
                })
                .collect(),
        );
    }
    if is_mapped {
        file = board(session).package(file, origin, entry);
    }
    let placed = Placed {
        map,
        sections,
        entry,
        contents,
    };
    if let Some(path) = &request.map_file {
        Output::create(path)?.write(listing(&placed, &arrangement.symbols(&probe)).as_bytes())?;
    }
    placed.report(&request)?;
    Ok((file, Some(placed)))
}

fn board(session: &Session) -> &'static dyn Board {
    match session.tools.toolchain.system {
        System::Bare { board, .. } => board,
        System::Linux { .. } => unreachable!("Linux has binutils"),
    }
}

fn assemble(session: &Session, text: &str) -> Result<Vec<u8>> {
    board(session)
        .assemble(text, &session.tools)
        .map_err(Error::fault)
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
        let [first, last] =
            [address, address + size].map(|at| symbols.partition_point(|it| it.0 < at));
        for (address, name) in &symbols[first..last] {
            _ = writeln!(text, "{:15} {address:#010x} {:10} {name}", "", "");
        }
    }
    text
}

struct Builder<'a> {
    session: &'a Session,
    request: &'a Request,
    program: Program<'a>,
    /// The start-up code that every program gets.
    startup: String,
    /// All the rest.
    pieces: Vec<Piece>,
}

impl<'a> Builder<'a> {
    fn new(session: &'a Session, request: &'a Request, mut inputs: Inputs) -> Result<Self> {
        let (assembly, memory) = (session.target.assembly(), session.tools.toolchain.memory);
        if memory.is_some_and(|memory| memory.separate.is_some()) {
            return Err(Error::fault(
                "this target has separate memories, and so needs binutils",
            ));
        }
        let mut startup = reset::plain_startup(session).to_owned();
        // An assembler that has no map from us may know sections itself.
        if memory.is_some() {
            let (always, parts) = (Piece::written(&startup, &assembly).into_iter())
                .partition::<Vec<_>, _>(|it| it.section.is_empty());
            startup = always.iter().map(|piece| &*piece.text).collect();
            for part in parts {
                match part.section.starts_with(".text.") {
                    true => inputs.assembly_members.push(vec![part]),
                    false => inputs.assembly.push(part),
                }
            }
        }
        inputs.required = request.required.clone();
        inputs.provided = request.symbols.iter().map(|it| it.0.clone()).collect();
        let mut program = Program::new(session, inputs, &startup)?;
        let pieces = program.pieces(None)?;
        Ok(Self {
            session,
            request,
            program,
            startup,
            pieces,
        })
    }

    /// Whether the target, the command line or the program asks for more than the text in order.
    fn lays_out(&self) -> bool {
        let (linking, request) = (&self.session.call.linking, self.request);
        self.session.tools.toolchain.memory.is_some()
            || linking.rom.or(linking.ram).is_some()
            || linking.image.is_some()
            || !(request.starts.is_empty() && request.symbols.is_empty())
            || request.shows_usage
            || request.map_file.is_some()
            || self.pieces.iter().any(|piece| !piece.section.is_empty())
    }

    /// The start-up code, without the hooks that the program defines itself.
    fn own_startup(&self) -> String {
        let prefix = self.session.target.assembly().symbol_prefix;
        let defined = BTreeSet::from_iter(self.pieces.iter().flat_map(Piece::labels));
        let is_hook = |name: &str| {
            name.starts_with("__burg_")
                || name.starts_with("__vector_")
                || ["setjmp", "longjmp"].contains(&name)
        };
        let mut startup = Piece::plain(&self.startup);
        startup.yield_labels(|label| {
            defined.contains(label) && label.strip_prefix(prefix).is_some_and(is_hook)
        });
        startup.text
    }

    fn plain(&self) -> String {
        let (mut assembly, startup) = (self.session.target.assembly(), self.own_startup());
        if !self.session.lays_out_text() {
            (assembly.header, assembly.absolute_header, assembly.footer) = ("", "", "");
        }
        let texts = self.pieces.iter().map(|piece| &*piece.text);
        let start = [&*startup, assembly.header, assembly.absolute_header];
        start
            .into_iter()
            .chain(texts)
            .chain([assembly.footer])
            .collect()
    }

    /// For an assembler that starts at `origin`.
    fn arrange(&mut self, origin: u64) -> Result<Arrangement<'a>> {
        let (session, request) = (self.session, self.request);
        if !session.lays_out_text() {
            let message =
                "this target's board links its programs, so they can have no memory map or image";
            return Err(Error::fault(message));
        }
        let map = Map::new(session, request, origin)?;
        let arrange = |startup, pieces: &[Piece]| {
            Arrangement::new(session, request, map.clone(), origin, startup, pieces)
        };
        let mut startup = self.own_startup();
        let fills = arrange(startup.clone(), &self.pieces)?.fills();
        let name = format!(
            "{}{}",
            session.target.assembly().symbol_prefix,
            reset::RESET
        );
        let is_written =
            |piece: &&Piece| piece.label.is_empty() || session.call.linking.no_start_files;
        let is_called = self
            .pieces
            .iter()
            .filter(is_written)
            .any(|it| it.text.contains(&name));
        if reset::adapt(session, &mut startup, &fills) || is_called {
            let routine = reset::routine(session, &fills)?.1;
            return arrange(startup, &self.program.pieces(Some(routine))?);
        }
        arrange(startup, &self.pieces)
    }

    /// Assembles the program until each part of it is where it should be.
    fn settle(&mut self, mut arrangement: Arrangement<'a>) -> Result<(Arrangement<'a>, Probe)> {
        let session = self.session;
        for _ in 0..MOST_TRIES {
            let labels = arrangement.labels(self.request.map_file.is_some());
            let probe = Probe::run(session, &labels, |table| arrangement.text(Some(table)));
            let probe = probe.or_else(|error| self.explain(&mut arrangement).and(Err(error)))?;
            if probe.origin != arrangement.origin {
                arrangement = self.arrange(probe.origin)?;
                continue;
            }
            let is_settled = arrangement.learn(&probe)?;
            arrangement.map.check(&arrangement.sections())?;
            if is_settled {
                return Ok((arrangement, probe));
            }
        }
        Err(Error::fault(
            "this target's assembler does not put the program where it is told to",
        ))
    }

    /// Fails if the assembler has refused the program for its size. Then no one table can hold its
    /// addresses, so its code is measured a part at a time.
    fn explain(&self, arrangement: &mut Arrangement) -> Result {
        /// No line of a function is likely to take more bytes.
        const LONGEST_LINE: u64 = 8;
        let is_function =
            |piece: &&Piece| piece.contents == Contents::Code && !piece.label.is_empty();
        let room = (arrangement.map.space.end / 2 / LONGEST_LINE) as usize;
        let mut parts = vec![(0, Vec::new())];
        for function in self.pieces.iter().filter(is_function) {
            let lines = function.text.lines().count();
            if parts.last().is_some_and(|(taken, _)| taken + lines > room) {
                parts.push((0, Vec::new()));
            }
            let (taken, part) = parts.last_mut().expect("there is a first part");
            *taken += lines;
            part.push(&*function.label);
        }
        let measure = |functions: &[&str]| {
            let probe = Probe::run(self.session, &[], |table| {
                arrangement.excerpt(functions, table)
            });
            probe.ok().map(|probe| probe.table - probe.origin)
        };
        let Some(rest) = measure(&[]) else {
            return Ok(());
        };
        let sizes = parts.iter().map(|(_, part)| Some(measure(part)? - rest));
        let code = sizes.sum::<Option<u64>>().unwrap_or(0);
        arrangement.estimate(rest + code);
        arrangement.map.check(&arrangement.sections())
    }
}
