//! How much stack each function takes, and the most that a whole program can.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;

use burg_codegen::Usage;
use burg_ir::{Function, Handler, Module, Op};

use crate::compile;
use crate::error::Result;
use crate::firmware::{self, RESET, START};
use crate::invocation::{Goal, Source};
use crate::output::{self, Output, STANDARD_STREAM};
use crate::session::Session;

/// Writes what is asked for about the optimized module of a source, or of a whole program
/// that has become this `assembly`.
pub(crate) fn report(
    session: &Session,
    module: &Module,
    source: Option<&Source>,
    named: compile::Named,
    assembly: &str,
) -> Result {
    let call = &session.call;
    if !call.code.stack_usage && !call.linking.shows_stack {
        return Ok(());
    }
    let usages = compile::usage(session, module, named)?;
    if call.code.stack_usage {
        let named = call.output.as_ref().filter(|path| {
            (source.is_none() || call.goal < Goal::Run)
                && !path.starts_with("/dev")
                && path.as_os_str() != STANDARD_STREAM
        });
        let derived = source.or(call.sources().next()).map(|it| it.derived("su"));
        let path = named.map(|path| path.with_extension("su")).or(derived);
        Output::create(&path.unwrap_or(PathBuf::from("a.su")))?
            .write(table(module, &usages).as_bytes())?;
    }
    if !call.linking.shows_stack {
        return Ok(());
    }
    let mut graph = Graph::new(session, module, &usages);
    if graph.routines.contains_key(START)
        && let Some((session, reset)) = firmware::fullest_routine(session)?
    {
        graph.add_reset(&compile::usage(&session, &reset, None)?[0]);
    }
    output::print(graph.summary(session, named.unwrap_or_default(), assembly))
}

/// A line for each function, as GCC writes it.
fn table(module: &Module, usages: &[Usage]) -> String {
    let usages = BTreeMap::from_iter(usages.iter().map(|usage| (usage.function, usage)));
    let (mut text, mut sources) = (String::new(), BTreeMap::new());
    for function in &module.functions {
        let Some(usage) = usages.get(&function.symbol) else {
            continue;
        };
        let (name, line) = (module[function.symbol].name(), function.loc.line as usize);
        let file = module
            .files
            .get(function.loc.file as usize)
            .map_or("", |it| it);
        // The IR keeps no columns.
        let lines: &Vec<String> = sources.entry(file).or_insert_with(|| {
            let source = std::fs::metadata(file)
                .is_ok_and(|it| it.is_file())
                .then(|| std::fs::read(file));
            let source = source.and_then(|it| it.ok()).unwrap_or_default();
            String::from_utf8_lossy(&source)
                .lines()
                .map(String::from)
                .collect()
        });
        let column = lines
            .get(line.wrapping_sub(1))
            .and_then(|line| column(line, name));
        let kind = if usage.is_dynamic {
            "dynamic"
        } else {
            "static"
        };
        _ = writeln!(
            text,
            "{file}:{line}:{}:{name}\t{}\t{kind}",
            column.unwrap_or(1),
            usage.stack
        );
    }
    text
}

fn column(line: &str, name: &str) -> Option<usize> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let mut places = line.match_indices(name).map(|(at, _)| at);
    let is_word = |&at: &usize| {
        !line[..at].ends_with(is_part) && !line[at + name.len()..].starts_with(is_part)
    };
    Some(places.find(is_word)? + 1)
}

/// The calls of a whole program.
struct Graph<'a> {
    module: &'a Module,
    routines: BTreeMap<&'a str, Routine<'a>>,
    /// The bytes of a return address, where those have a stack of their own.
    return_stack: u64,
}

#[derive(Clone, Default)]
struct Routine<'a> {
    stack: u64,
    is_dynamic: bool,
    has_assembly: bool,
    calls: Vec<Call<'a>>,
}

#[derive(Clone)]
struct Call<'a> {
    /// Unless the call goes through a pointer.
    callee: Option<&'a str>,
    is_tail: bool,
}

impl<'a> Call<'a> {
    fn to(callee: &'a str) -> Self {
        Self {
            callee: Some(callee),
            is_tail: false,
        }
    }
}

/// What can happen from one entry on.
#[derive(Default)]
struct Depth<'a> {
    bytes: u64,
    /// The most calls that are active at once.
    calls: u64,
    /// The deepest chain of calls, with the bytes of each.
    chain: Vec<(&'a str, u64)>,
    /// Why it may be deeper than that, without any bound.
    obstacles: BTreeSet<String>,
    /// The callees whose stack is not known.
    foreign: BTreeSet<&'a str>,
    /// The functions that are counted.
    reached: BTreeSet<&'a str>,
}

impl<'a> Graph<'a> {
    fn new(session: &Session, module: &'a Module, usages: &'a [Usage]) -> Self {
        let routine = |usage: &'a Usage| {
            let calls = usage.calls.iter().map(|call| Call {
                callee: call.callee.as_deref(),
                is_tail: call.is_tail,
            });
            let routine = Routine {
                stack: usage.stack,
                is_dynamic: usage.is_dynamic,
                has_assembly: false,
                calls: calls.collect(),
            };
            (module[usage.function].name(), routine)
        };
        let mut graph = Self {
            module,
            routines: usages.iter().map(routine).collect(),
            return_stack: usages.first().map_or(0, |usage| usage.return_stack),
        };
        graph.add_inline_assembly(session);
        for symbol in module.defined_symbols() {
            let routine = module[symbol]
                .alias
                .and_then(|it| graph.routines.get(module[it].name()).cloned());
            (graph.routines).extend(routine.map(|routine| (module[symbol].name(), routine)));
        }
        graph
    }

    /// Inline assembly is taken to call each function that it names or is given, but for handlers.
    fn add_inline_assembly(&mut self, session: &Session) {
        let (module, assembly) = (self.module, session.target.assembly());
        let plain = (module.functions.iter()).filter(|it| it.attributes.handler.is_none());
        let plain = BTreeSet::from_iter(plain.map(|it| it.symbol));
        for function in &module.functions {
            let Some(routine) = self.routines.get_mut(module[function.symbol].name()) else {
                continue;
            };
            let nodes = function.blocks.values().iter().flat_map(|it| &it.nodes);
            let asms = nodes.filter(|&&node| function[node].op() == Op::Asm);
            for asm in asms.map(|&node| function.asm(node)) {
                routine.has_assembly |= !asm.template.trim().is_empty();
                let named = firmware::words(&asm.template, &assembly)
                    .filter_map(|word| module.lookup(word.strip_prefix(assembly.symbol_prefix)?));
                let given = (asm.args.iter()).filter_map(|&it| Some(function[it].as_symbol()?.0));
                let callees = named
                    .chain(given)
                    .filter(|&it| plain.contains(&module[it].alias.unwrap_or(it)));
                (routine.calls).extend(callees.map(|it| Call::to(module[it].name())));
            }
        }
    }

    /// Adds the routine that fills RAM, unless it takes no stack.
    fn add_reset(&mut self, usage: &Usage) {
        if usage.stack > 0 || usage.calls.iter().any(|call| !call.is_tail) {
            let routine = Routine {
                stack: usage.stack,
                calls: vec![Call::to(START)],
                ..Routine::default()
            };
            self.routines.insert(RESET, routine);
        }
    }

    fn depth(&self, entry: &'a str) -> Depth<'a> {
        let mut depth = Depth::default();
        // For each function that is done: its bytes with its callees', and the call that takes most.
        let mut done = BTreeMap::<&str, (u64, Option<(&str, bool)>)>::new();
        let mut nesting = BTreeMap::<&str, u64>::new();
        let (mut path, mut active) = (vec![(entry, 0)], BTreeSet::from([entry]));
        while let Some((name, position)) = path.pop() {
            let usage = &self.routines[name];
            if let Some(call) = usage.calls.get(position) {
                path.push((name, position + 1));
                match call.callee {
                    None => {
                        _ = depth
                            .obstacles
                            .insert(format!("'{name}' calls through a pointer"))
                    }
                    Some(callee) if active.contains(callee) => {
                        _ = depth.obstacles.insert(format!("'{callee}' is recursive"))
                    }
                    Some(callee) if !self.routines.contains_key(callee) => {
                        _ = depth.foreign.insert(callee)
                    }
                    Some(callee) if done.contains_key(callee) => {}
                    Some(callee) => {
                        active.insert(callee);
                        path.push((callee, 0));
                    }
                }
                continue;
            }
            if usage.is_dynamic {
                depth.obstacles.insert(format!(
                    "'{name}' uses alloca or an array of variable length"
                ));
            }
            let calls = usage.calls.iter().filter_map(|call| {
                let callee = call.callee?;
                let own = if call.is_tail { 0 } else { usage.stack };
                Some((own + done.get(callee)?.0, Some((callee, call.is_tail))))
            });
            let deepest = calls.chain([(usage.stack, None)]).max_by_key(|it| it.0);
            done.extend(deepest.map(|deepest| (name, deepest)));
            let nested = usage.calls.iter().map(|call| {
                let callee = call.callee.and_then(|it| nesting.get(it));
                callee.unwrap_or(&1) + u64::from(!call.is_tail)
            });
            nesting.insert(name, nested.fold(1, u64::max));
            active.remove(name);
        }

        (depth.bytes, depth.calls) = (done[entry].0, nesting[entry]);
        let mut next = Some(entry);
        while let Some(name) = next {
            let call = done[name].1;
            let is_gone = call.is_some_and(|(_, is_tail)| is_tail);
            depth.chain.push((
                name,
                if is_gone {
                    0
                } else {
                    self.routines[name].stack
                },
            ));
            next = call.map(|(callee, _)| callee);
        }
        depth.reached = done.into_keys().collect();
        depth
    }

    /// The start, and then each handler. A naked function that the program does not call may be one.
    fn entries(&self, start: Option<&'a str>) -> Vec<(&'a str, Option<Handler>)> {
        let reached = start.map_or_else(BTreeSet::new, |start| self.depth(start).reached);
        let handler = |function: &Function| {
            let name = self.module[function.symbol].name();
            self.routines.get(name)?;
            let is_entered = function.attributes.naked
                && !reached.contains(name)
                && !self.depth(name).reached.contains("main");
            let handler = function.attributes.handler;
            Some((
                name,
                Some(handler.or(is_entered.then_some(Handler::Signal))?),
            ))
        };
        let handlers = self.module.functions.iter().filter_map(handler);
        (start.map(|name| (name, None)).into_iter().chain(handlers)).collect()
    }

    /// Files of assembly use the names in `named`.
    fn summary(&self, session: &Session, named: &[String], assembly: &str) -> String {
        let nests = session
            .target
            .interrupts()
            .is_some_and(|it| !it.unmask.is_empty());
        let start = [RESET, START, "main"]
            .into_iter()
            .find(|it| self.routines.contains_key(it));

        let (mut text, mut all) = (String::new(), Depth::default());
        let (mut most, mut most_calls) = ([0, 0], [0, 0]);
        for (entry, handler) in self.entries(start) {
            let mut depth = self.depth(entry);
            if nests && handler == Some(Handler::Interrupt) {
                depth
                    .obstacles
                    .insert(format!("'{entry}' admits further interrupts"));
            }
            let chain = Vec::from_iter(
                depth
                    .chain
                    .iter()
                    .map(|(name, bytes)| format!("{name} ({bytes})")),
            );
            let kind = handler.map_or("program", |_| "handler");
            let least = if depth.obstacles.is_empty() {
                ""
            } else {
                "at least "
            };
            _ = writeln!(
                text,
                "{kind}: {least}{} bytes, {} calls deep: {}",
                depth.bytes,
                depth.calls,
                chain.join(" > ")
            );
            let index = usize::from(handler.is_some());
            most[index] = depth.bytes.max(most[index]);
            most_calls[index] = depth.calls.max(most_calls[index]);
            all.reached.extend(depth.reached);
            all.obstacles.extend(depth.obstacles);
            all.foreign.extend(depth.foreign);
        }
        let routines = session.target.assembly().routines.iter().map(|it| it.0);
        all.foreign
            .extend(routines.filter(|name| assembly.contains(name)));
        if start.is_none() {
            all.obstacles
                .insert("there is no 'main' to start from".into());
        }
        let mut total = match all.obstacles.is_empty() {
            true => format!("stack: at most {} bytes", most[0] + most[1]),
            false => format!("stack: no bound, and at least {} bytes", most[0] + most[1]),
        };
        if text.contains("handler:") {
            total += ", with one handler at a time";
        }
        _ = writeln!(text, "{total}");
        if self.return_stack > 0 {
            _ = writeln!(
                text,
                "  return addresses are not counted: they take {} bytes of the processor's own stack, \
                 besides what a handler saves there",
                self.return_stack * (most_calls[0] + most_calls[1])
            );
        }
        all.obstacles
            .iter()
            .for_each(|obstacle| _ = writeln!(text, "  {obstacle}"));
        for name in all.foreign {
            _ = writeln!(
                text,
                "  '{name}' is not counted, as it is assembly or lies in an object"
            );
        }
        for (name, routine) in &self.routines {
            _ = match all.reached.contains(name) {
                true if routine.has_assembly => writeln!(
                    text,
                    "  the inline assembly of '{name}' is not counted, but for the C that it calls"
                ),
                false if named.iter().any(|it| it == name) => {
                    writeln!(text, "  '{name}' is not counted, as only assembly calls it")
                }
                _ => continue,
            };
        }
        text
    }
}
