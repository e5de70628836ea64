//! Links a program for a bare machine that has binutils.
//!
//! Only a link shows which sections a program has, and so what its start-up code must do. So a
//! lenient one comes first, and the program is linked again until it is as the last link found it.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, ExitStatus};

use super::elf::Executable;
use super::map::{Map, Section};
use super::reset::{self, Fill};
use super::script::{self, NO_INIT, Named, STANDARD, STARTUP, Script};
use super::{Placed, Request};
use crate::compile::Assembler;
use crate::error::{Error, Result, tell};
use crate::session::Session;
use crate::{output, tools};

/// Sizes change between links only as the start-up code does, so they soon settle.
const MOST_LINKS: usize = 6;

const LOAD_START: &str = "__data_load_start";

/// Symbols that start-up code finds in ld's own scripts, each as another and an offset. A global
/// pointer lies in the middle of what a short offset reaches.
const CUSTOMARY: [(&str, &str, u32); 3] = [
    ("_edata", "__data_end", 0),
    ("__global_pointer$", "__data_start", 0x800),
    ("_gp", "__data_start", 0x7ff0),
];

/// Holds what the latest link has printed.
const LOG: &str = "linker-output";

/// The command that links the objects given, and then the program's inputs, but those at these
/// positions, with the target's flags given.
pub(crate) type Linker<'a> = &'a dyn Fn(&[OsString], &[usize], &[&str]) -> Result<Command>;

/// What a link has shown that the next must take into account.
#[derive(Clone, Default, PartialEq)]
struct Plan {
    named: Vec<Named>,
    fills: Vec<Fill>,
    /// Symbols to provide, with their values.
    symbols: Vec<(String, String)>,
    /// The program's own start-up code calls `__burg_reset`.
    wants_reset: bool,
    is_in_place: bool,
    /// The program has the label `_start`. Otherwise it starts where its code does.
    has_entry: bool,
}

struct Link<'a> {
    session: &'a Session,
    request: &'a Request,
    map: Map,
    linker: Linker<'a>,
    output: &'a Path,
}

/// Returns the program's places, unless nothing asks for them.
pub(crate) fn link(session: &Session, linker: Linker, output: &Path) -> Result<Option<Placed>> {
    let (request, linking) = (&Request::read(&session.call)?, &session.call.linking);
    let toolchain = &session.tools.toolchain;
    let is_mapped = toolchain.memory.is_some() || linking.rom.or(linking.ram).is_some();
    // Flags alone may be a question for the linker.
    let has_files = session.call.files().next().is_some();
    let (map, executable) = if is_mapped && has_files {
        let mut link = Link {
            session,
            request,
            map: Map::new(session, request, 0)?,
            linker,
            output,
        };
        let executable = link.settle()?;
        (link.map, executable)
    } else {
        // The linker's own script and the target's flags decide.
        let startup = startup(session, reset::plain_startup(session))?;
        let omitted = if request.has_script {
            &[][..]
        } else {
            &request.reporting
        };
        run(session, linker(&startup, omitted, toolchain.linker_flags)?)?;
        if !has_files || linking.image.is_none() && !request.shows_usage {
            return Ok(None);
        }
        let executable = Executable::read(output)?;
        let lowest = executable.placed().iter().map(|it| it.address).min();
        (
            Map::new(session, &Request::default(), lowest.unwrap_or(0))?,
            executable,
        )
    };
    let sections = executable.placed();
    let loaded = (executable.sections.into_iter()).filter(|it| it.section.size > 0);
    let mut contents =
        Vec::from_iter(loaded.filter_map(|it| Some((it.section.load?, it.contents))));
    contents.sort();
    let placed = Placed {
        map,
        sections,
        entry: executable.entry,
        contents: Some(contents),
    };
    if !request.has_script {
        placed.report(request)?;
    }
    Ok(Some(placed))
}

fn run(session: &Session, command: Command) -> Result {
    let tools = &session.tools;
    tools::finish("linker", tools.spawn(&mut tools.shorten(command)?)?)
}

/// The target's flags, without those that give addresses.
fn without_places(flags: &[&'static str]) -> Vec<&'static str> {
    let (mut flags, mut kept) = (flags.iter(), Vec::new());
    while let Some(&flag) = flags.next() {
        match flag {
            "-T" | "-Ttext" | "-Tdata" | "-Tbss" => _ = flags.next(),
            _ if flag.starts_with("-T") || flag.starts_with("--defsym=__burg_heap_start") => {}
            _ => kept.push(flag),
        }
    }
    kept
}

/// The object of this start-up code, if there is any.
fn startup(session: &Session, text: &str) -> Result<Vec<OsString>> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    let object = session.tools.scratch_file(STARTUP)?;
    Assembler::start(session, &object)?.text(text.as_bytes())?;
    Ok(vec![object.into()])
}

impl Link<'_> {
    fn settle(&mut self) -> Result<Executable> {
        let survey = self.session.tools.scratch_file("survey")?;
        let is_named = |name: &&String| !STANDARD.contains(&name.as_str());
        let named = self.map.fixed.keys().filter(is_named).map(|name| Named {
            name: name.clone(),
            ..Named::default()
        });
        let plan = Plan {
            named: named.collect(),
            ..Plan::default()
        };
        let (status, messages) = self.attempt(&plan, Some(&survey))?;
        if !status.success() {
            tell(messages);
            tools::check("linker", status)?;
        }
        let mut found = Executable::read(&survey)?;
        let mut plan = self.first_plan(&found)?;
        for _ in 0..MOST_LINKS {
            let (status, messages) = self.attempt(&plan, None)?;
            if !status.success() && !messages.contains("undefined reference") {
                // An address that is out of reach is only the symptom of a program that is too large.
                if self.attempt(&plan, Some(&survey))?.0.success() {
                    self.check(&plan, &Executable::read(&survey)?)?;
                }
            }
            if status.success() {
                found = Executable::read(self.output)?;
                let next = self.revise(plan.clone(), &found);
                if std::mem::replace(&mut plan, next) != plan {
                    continue;
                }
                self.check(&plan, &found)?;
            }
            tell(messages);
            let log = self.session.tools.scratch_file(LOG)?;
            output::print(std::fs::read(&log).map_err(|error| Error::io("read", &log, error))?)?;
            return tools::check("linker", status).map(|()| found);
        }
        Err(Error::fault("the program's addresses do not settle"))
    }

    fn check(&self, plan: &Plan, executable: &Executable) -> Result {
        if self.request.has_script {
            return Ok(());
        }
        let sections = executable.placed();
        // A pattern for the usual sections may have taken one that is copied.
        let is_lost = |named: &&Named| {
            let is_placed = executable
                .sections
                .iter()
                .any(|it| it.section.name == named.name);
            let is_moved = |&at: &u64| named.is_written || self.map.copies_to(at, false);
            self.map.fixed.get(&named.name).is_some_and(is_moved)
                && named.has_contents
                && !is_placed
        };
        match plan.named.iter().find(is_lost) {
            Some(Named { name, .. }) => Err(Error::Fault(format!(
                "the section '{name}' is a part of a usual one, and needs another name to have an address"
            ))),
            None => self.map.check(&sections),
        }
    }

    fn first_plan(&mut self, survey: &Executable) -> Result<Plan> {
        let (session, prefix) = (self.session, self.session.target.assembly().symbol_prefix);
        let names = |name: &str| survey.names(&format!("{prefix}{name}"));
        let is_named = |name: &str| self.request.has_script || !STANDARD.contains(&name);
        let named = survey.sections.iter().filter(|it| {
            is_named(&it.section.name)
                && (it.section.size > 0 || !self.map.fixed.contains_key(&it.section.name))
        });
        let named = named.map(|it| Named {
            name: it.section.name.clone(),
            is_written: it.is_written,
            is_code: it.is_code,
            has_contents: it.section.load.is_some(),
            align: it.align,
        });
        let named = Vec::from_iter(named);
        let wants_reset = names(reset::RESET);
        let is_unattended =
            session.call.linking.no_start_files && !wants_reset && !names(LOAD_START);
        let is_in_place = is_unattended && self.map.is_all_ram;
        if !self.request.has_script {
            self.map.suit(&named)?;
            self.map.warn(session, self.request, &named);
            let has_data = survey.placed().iter().any(|it| it.name == ".data");
            if is_unattended && !is_in_place && has_data && !session.call.warnings.is_silent() {
                tell(
                    "burgcc: warning: nothing copies the data from ROM; \
                      start-up code finds it at '__data_load_start'\n",
                );
            }
        }
        let has_entry = survey.names("_start");
        let plan = Plan {
            named,
            wants_reset,
            is_in_place,
            has_entry,
            ..Plan::default()
        };
        Ok(self.revise(plan, survey))
    }

    /// The plan for a program that lies as `found` does.
    fn revise(&self, mut plan: Plan, found: &Executable) -> Plan {
        let (sections, has_script) = (found.placed(), self.request.has_script);
        let (word, prefix) = (
            u64::from(self.word()),
            self.session.target.assembly().symbol_prefix,
        );
        (plan.fills, plan.symbols) = (Vec::new(), Vec::new());
        let mut bounds = |stem: &str, name: &str| {
            let exists = !has_script || sections.iter().any(|it| it.name == name);
            let (start, load) = (format!("ADDR(\"{name}\")"), format!("LOADADDR(\"{name}\")"));
            let ends = [&start, &load].map(|start| format!("{start} + SIZEOF(\"{name}\")"));
            let [end, load_end] = ends;
            let values = [
                ("start", start),
                ("end", end),
                ("load_start", load),
                ("load_end", load_end),
            ];
            let value = |value| if exists { value } else { "0".to_owned() };
            (plan.symbols)
                .extend(values.map(|(suffix, it)| (format!("{stem}_{suffix}"), value(it))));
        };
        let arrays = [".init_array", ".fini_array"]
            .into_iter()
            .filter(|_| has_script);
        for name in [".data", ".bss"].into_iter().chain(arrays) {
            bounds(&format!("__{}", &name[1..]), name);
        }
        for section in &sections {
            let Section {
                name,
                address,
                size,
                load,
            } = section;
            let index = plan.named.iter().position(|it| it.name == *name);
            let is_fixed = self.map.fixed.contains_key(name);
            let is_copied = match (
                load,
                index.filter(|_| !has_script).map(|it| &plan.named[it]),
            ) {
                // The survey has not put it in its place yet.
                (Some(_), Some(it)) => {
                    is_fixed
                        && !plan.is_in_place
                        && self.map.copies_to(self.map.fixed[name], it.is_written)
                }
                (Some(load), None) => load != address && !plan.is_in_place,
                (None, _) => false,
            };
            let is_bss = name.starts_with(".bss") || name.starts_with(".sbss");
            let is_zeroed = load.is_none()
                && name != NO_INIT
                && (is_bss || is_fixed && self.map.is_ram(*address));
            if is_copied || is_zeroed {
                let stem = index.map_or(format!("__{}", &name[1..]), script::stem);
                index.inspect(|_| bounds(&stem, name));
                let by_words = [*address, *size, load.unwrap_or(0)]
                    .iter()
                    .all(|it| it % word == 0);
                plan.fills
                    .push(Fill::new(&stem, is_copied, by_words && word > 1));
            }
        }

        let (heap, stack) = if has_script {
            let written = found
                .sections
                .iter()
                .filter(|it| it.is_written)
                .map(|it| &it.section);
            let last = written.max_by_key(|it| it.address + it.size);
            let heap = last.map_or(".".into(), |it| {
                format!("ADDR(\"{0}\") + SIZEOF(\"{0}\")", it.name)
            });
            let is_at_home = last.is_none_or(|it| self.map.ram.span.contains(&it.address));
            (heap, is_at_home.then_some(self.map.ram.span.end))
        } else {
            let free = self.map.free(&sections);
            let mut fixed = sections
                .iter()
                .filter(|it| self.map.fixed.contains_key(&it.name));
            match fixed.any(|it| it.address + it.size == free.start) {
                true => (format!("{:#x}", free.start), Some(free.end)),
                false => ("__burg_end".to_owned(), Some(free.end)),
            }
        };
        let align = u64::from(self.session.layout.biggest_align);
        (plan.symbols)
            .extend(stack.map(|it| ("__stack".into(), format!("{:#x}", it - it % align))));
        let customary = CUSTOMARY
            .map(|(name, stem, offset)| (name.into(), format!("{prefix}{stem} + {offset:#x}")));
        plan.symbols.extend(customary);
        let heaps = ["__heap_start", "__burg_heap_start", "_end", "end"];
        plan.symbols
            .extend(heaps.map(|name| (name.into(), heap.clone())));
        plan
    }

    fn word(&self) -> u32 {
        self.session.layout.align_of(self.session.layout.pointer)
    }

    /// A `survey` goes to that file, and fails only if it must.
    fn attempt(&self, plan: &Plan, survey: Option<&Path>) -> Result<(ExitStatus, String)> {
        let (session, request, tools) = (self.session, self.request, &self.session.tools);
        let mut text = reset::plain_startup(session).to_owned();
        let needs_reset = reset::adapt(session, &mut text, &plan.fills) || plan.wants_reset;
        let mut objects = startup(session, &text)?;
        if needs_reset {
            let object = tools.scratch_file("reset.o")?;
            let (session, module) = reset::routine(session, &plan.fills)?;
            Assembler::start(&session, &object)?.module(&session, &module)?;
            objects.push(object.into());
        }

        let script = tools.write_scratch_file("memory.ld", self.script(plan).as_bytes())?;
        let flags = without_places(tools.toolchain.linker_flags);
        let mut command = match request.has_script {
            true => (self.linker)(&objects, &[], &flags)?,
            false => (self.linker)(&objects, &request.placing, &flags)?,
        };
        if !request.has_script {
            command.args(["-n", "--no-check-sections", "-T"]);
        }
        command.arg(script);
        if let Some(path) = survey {
            command
                .args([
                    "--noinhibit-exec",
                    "--no-fatal-warnings",
                    "-Map=/dev/null",
                    "-o",
                ])
                .arg(path);
        }
        match (plan.symbols.is_empty(), request.has_script) {
            (true, _) => {
                command.args(["--no-gc-sections", "--unresolved-symbols=ignore-all", "-S"])
            }
            (false, false) => command.arg("--gc-sections"),
            (false, true) => &mut command,
        };
        let mut command = tools.shorten(command)?;
        let log = tools.scratch_file(LOG)?;
        let file = std::fs::File::create(&log).map_err(|error| Error::io("write", &log, error))?;
        tools.capture(command.stdout(file))
    }

    fn script(&self, plan: &Plan) -> String {
        let prefix = self.session.target.assembly().symbol_prefix;
        let mut text = String::new();
        if !self.request.has_script {
            let script = Script {
                map: &self.map,
                named: &plan.named,
                word: self.word(),
                keeps_all: !self.request.collects_garbage,
                is_in_place: plan.is_in_place,
                prefix,
            };
            text = script.text();
            if plan.has_entry {
                text += "ENTRY(_start)\n";
            }
        }
        if plan.symbols.is_empty() {
            // These then show in the survey if the program names them.
            for name in [reset::RESET, LOAD_START] {
                _ = writeln!(text, "PROVIDE({prefix}{name} = 0);");
            }
        }
        for (name, value) in &plan.symbols {
            _ = writeln!(text, "PROVIDE({prefix}{name} = {value});");
        }
        text
    }
}
