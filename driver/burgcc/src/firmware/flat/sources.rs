//! All the text of a program that has no linker: the start-up code that suits it, and the rest.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::firmware::map::Map;
use crate::firmware::piece::rename;
use crate::firmware::reset::{self, Fill};
use crate::firmware::{Piece, Request, words};
use crate::session::Session;
use crate::whole_program::{Inputs, Program};

pub(super) struct Sources<'a> {
    session: &'a Session,
    program: Program<'a>,
    /// The start-up code that every program gets.
    startup: Piece,
    /// All the rest.
    pub pieces: Vec<Piece>,
}

impl<'a> Sources<'a> {
    pub fn new(session: &'a Session, request: &Request, mut inputs: Inputs) -> Result<Self> {
        let (assembly, memory) = (session.target.assembly(), session.tools.toolchain.memory);
        if memory.is_some_and(|memory| memory.separate.is_some()) {
            let message = "this target has separate memories, and so needs binutils";
            return Err(Error::fault(message));
        }
        let mut startup = Piece::plain(reset::plain_startup(session));
        // An assembler that has no map from us may know sections itself.
        if memory.is_some() {
            let map = Map::new(session, request, 0)?;
            for part in Piece::written(&std::mem::take(&mut startup.text), &assembly) {
                match &*part.section {
                    "" => startup.text += &part.text,
                    name if name.starts_with(".text.") => inputs.assembly_members.push(vec![part]),
                    name if map.is_area_outside_rom(name) || inputs.has_section(name) => {}
                    _ => inputs.assembly.push(part),
                }
            }
        }
        inputs.required = request.required.clone();
        inputs.provided = request.symbols.iter().map(|it| it.0.clone()).collect();
        let mut program = Program::new(session, inputs, &startup.text)?;
        let pieces = program.pieces(None)?;

        // The program's own hooks take the place of the start-up code's.
        let defined = BTreeSet::from_iter(pieces.iter().flat_map(Piece::labels));
        startup.yield_labels(|label| {
            let name = label
                .strip_prefix(assembly.symbol_prefix)
                .unwrap_or_default();
            let is_hook = name.starts_with("__burg_") || ["setjmp", "longjmp"].contains(&name);
            is_hook && defined.contains(label)
        });
        Ok(Self {
            session,
            program,
            startup,
            pieces,
        })
    }

    /// The text, with nothing moved.
    pub fn in_order(&self) -> String {
        let mut assembly = self.session.target.assembly();
        if !self.session.lays_out_text() {
            (assembly.header, assembly.absolute_header, assembly.footer) = ("", "", "");
        }
        let start = [
            &*self.startup.text,
            assembly.header,
            assembly.absolute_header,
        ];
        let texts = self.pieces.iter().map(|piece| &*piece.text);
        let all = start.into_iter().chain(texts).chain([assembly.footer]);
        all.collect()
    }

    /// Start-up code that does these fills, and then the rest.
    pub fn all(&mut self, map: &Map, fills: &[Fill]) -> Result<Vec<Piece>> {
        let (session, assembly) = (self.session, self.session.target.assembly());
        let spelled = |name: &str| format!("{}{name}", assembly.symbol_prefix);
        let (mut startup, reset) = (self.startup.clone(), spelled(reset::RESET));
        let calls_reset = |piece: &Piece| words(&piece.text, &assembly).any(|word| word == reset);
        let is_called = session.call.linking.no_start_files && self.pieces.iter().any(calls_reset);
        let mut pieces = match reset::adapt(session, &mut startup.text, fills) || is_called {
            true => self
                .program
                .pieces(Some(reset::routine(session, fills)?.1))?,
            false => self.pieces.clone(),
        };
        // A target without a map starts its heap after the image, which may no longer suit.
        if session.tools.toolchain.memory.is_none() && (map.data.is_some() || !map.fixed.is_empty())
        {
            let [old, new] = ["__burg_heap_start", "__heap_start"].map(spelled);
            (pieces.iter_mut()).for_each(|piece| piece.text = rename(&piece.text, &old, &new));
        }
        pieces.insert(0, startup);
        Ok(pieces)
    }
}
