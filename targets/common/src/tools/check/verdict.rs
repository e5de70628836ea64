//! Finds the declaration that best explains each failure, and writes the report.
//!
//! A case uses several declarations, and a faulty one spoils the cases of others. So the blame
//! goes to the one whose cases fail most nearly always, be they all its cases or those of one probe
//! or one register. What a script shows, and no declaration explains, is laid on the parameters that
//! the script names.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use burg_ir::Op;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::{Body, Case, Probe};
use super::graft::Trace;
use super::tree;
use crate::code::mir::DeclId;
use crate::model::{Machine, Reg};

/// What checking a description found. It displays as `--check-target` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How many `rule` and `inst` declarations there are, once each `for` is unrolled.
    pub declarations: usize,
    /// Those that no program ran, each with its file and line.
    pub unexercised: Vec<String>,
    /// Each fault, starting with the file, and the line if a declaration is at fault.
    pub faults: Vec<String>,
    /// How many functions were run.
    pub cases: usize,
}

impl Report {
    /// That of a check which ran nothing.
    pub(super) fn refusal(fault: String) -> Self {
        Self {
            declarations: 0,
            unexercised: Vec::new(),
            faults: vec![fault],
            cases: 0,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for line in self.unexercised.iter().chain(&self.faults) {
            writeln!(f, "{line}")?;
        }
        if self.declarations == 0 {
            return Ok(());
        }
        let (all, cases) = (self.declarations, self.cases);
        let exercised = all - self.unexercised.len();
        write!(
            f,
            "exercised {exercised} of {all} declarations in {cases} cases: "
        )?;
        match self.faults.len() {
            0 => writeln!(f, "no faults"),
            1 => writeln!(f, "1 fault"),
            count => writeln!(f, "{count} faults"),
        }
    }
}

/// Some of the cases that use a declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Uses {
    All,
    Probe(Probe),
    /// With this register in the operand of that number.
    Register(usize, Reg),
}

type Suspect = (u16, Uses);

#[derive(Clone, Copy, Default)]
struct Tally {
    failed: u32,
    tried: u32,
    /// Whether all the cases that were made to try it have passed, if there were any.
    is_cleared: Option<bool>,
}

/// What a failure is laid on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Culprit {
    Declaration(u16),
    Parameters(&'static str),
}

struct Failure {
    /// Those of the case's own tree come first, and its subject before them.
    suspects: Vec<Suspect>,
    own: Vec<DeclId>,
    probe: Probe,
    is_plain: bool,
    advice: Option<&'static str>,
    problem: String,
}

pub struct Ledger {
    machine: &'static Machine,
    exercised: BTreeSet<u16>,
    tallies: FxHashMap<Suspect, Tally>,
    failures: Vec<Failure>,
    cases: usize,
}

impl Ledger {
    pub fn new(machine: &'static Machine) -> Self {
        Self {
            machine,
            exercised: BTreeSet::new(),
            tallies: FxHashMap::default(),
            failures: Vec::new(),
            cases: 0,
        }
    }

    pub fn has_failures(&self) -> bool {
        !self.failures.is_empty()
    }

    pub fn record(&mut self, case: &Case, trace: &Trace, problem: Option<String>) {
        let machine = self.machine;
        let printed = trace.printed.iter().copied().map(DeclId);
        let own: Vec<DeclId> =
            match &case.body {
                Body::Tree(tree) => tree.decls(machine),
                Body::Scenario(..) => {
                    let is_grafted =
                        |id| {
                            machine.tables.forms.iter().any(|form| {
                                form.decl == Some(id) && tree::is_graftable(machine, form)
                            }) && !tree::reads_code(machine, id)
                        };
                    printed
                        .clone()
                        .filter(|&id| !is_grafted(id) && machine.decl(id).root != Some(Op::Trap))
                        .collect()
                }
            };
        if !case.rows.is_empty() {
            // A copy is not printed.
            let ran = own
                .iter()
                .filter(|&&id| trace.printed.contains(&id.0) || machine.decl(id).lines == 0);
            self.exercised.extend(ran.map(|id| id.0));
        }
        let named = Vec::from_iter(case.subject.iter().chain(&own).map(|id| id.0));
        let registers = |id: u16| {
            let used = trace.registers.range((id, 0, Reg(0))..(id + 1, 0, Reg(0)));
            used.map(|&(_, number, register)| Uses::Register(number, register))
        };
        let mut suspects: Vec<Suspect> = Vec::new();
        let mut seen = BTreeSet::new();
        for &id in named
            .iter()
            .chain(&trace.printed)
            .filter(|&&id| seen.insert(id))
        {
            let is_named = named.contains(&id);
            let probe = is_named.then_some(Uses::Probe(case.probe));
            for uses in [Uses::All].into_iter().chain(probe).chain(registers(id)) {
                let tally = self
                    .tallies
                    .entry(*suspects.push_mut((id, uses)))
                    .or_default();
                tally.failed += u32::from(problem.is_some());
                tally.tried += 1;
                if is_named {
                    tally.is_cleared = Some(problem.is_none() && tally.is_cleared != Some(false));
                }
            }
        }
        self.cases += 1;
        self.failures.extend(problem.map(|problem| Failure {
            suspects,
            own,
            is_plain: matches!(case.probe, Probe::Value | Probe::Constant(_))
                && case.pins.is_empty(),
            probe: case.probe,
            advice: case.advice,
            problem,
        }));
    }

    /// The suspect whose cases fail most nearly always; among equals, the first.
    fn likeliest<'a>(
        &self,
        suspects: impl DoubleEndedIterator<Item = &'a Suspect>,
    ) -> Option<Suspect> {
        let score = |suspect: &&Suspect| {
            let Tally { failed, tried, .. } = self.tallies[*suspect];
            u64::from(failed) * 1_000_000 / u64::from(tried + 1)
        };
        let open = suspects.filter(|suspect| self.tallies[suspect].is_cleared != Some(true));
        open.rev().max_by_key(score).copied()
    }

    fn verdicts(&self) -> BTreeMap<Culprit, Vec<&Failure>> {
        let (mut verdicts, mut proven) = (BTreeMap::<_, Vec<_>>::new(), FxHashSet::default());
        for failure in self.failures.iter().filter(|it| it.advice.is_none()) {
            if let Some(suspect) = self.likeliest(failure.suspects.iter()) {
                proven.insert(suspect);
                verdicts
                    .entry(Culprit::Declaration(suspect.0))
                    .or_default()
                    .push(failure);
            }
        }
        for failure in &self.failures {
            let Some(advice) = failure.advice else {
                continue;
            };
            let explains = |&suspect: &&Suspect| {
                let Tally { failed, tried, .. } = self.tallies[suspect];
                let is_own = suspect.1 == Uses::All && failure.own.contains(&DeclId(suspect.0));
                proven.contains(suspect) || is_own && failed == tried
            };
            let suspect = self.likeliest(failure.suspects.iter().filter(explains));
            let culprit =
                suspect.map_or(Culprit::Parameters(advice), |it| Culprit::Declaration(it.0));
            verdicts.entry(culprit).or_default().push(failure);
        }
        verdicts
    }

    /// The declarations that are at fault, as far as is known.
    pub fn blamed(&self) -> Vec<DeclId> {
        let declaration = |culprit| match culprit {
            Culprit::Declaration(id) => Some(DeclId(id)),
            Culprit::Parameters(_) => None,
        };
        self.verdicts()
            .into_keys()
            .filter_map(declaration)
            .collect()
    }

    /// What to say of a declaration, with the plainest of its failures.
    fn charge(&self, id: u16, failures: &[&Failure]) -> String {
        // A wrong result also fails the other probes, whose advice would mislead.
        let obscurity =
            |it: &&&Failure| (it.advice.is_some(), !it.is_plain, it.suspects[0].0 != id);
        let example = failures.iter().min_by_key(obscurity).expect("it failed");
        let mut text = format!(
            "{}: error: {}: {}",
            self.place(id),
            self.name(id),
            example.problem
        );
        let is_own_register =
            |it: &&Suspect| matches!(**it, (decl, Uses::Register(..)) if decl == id);
        if let Probe::Rotated(_) = example.probe
            && let Some((_, Uses::Register(number, register))) =
                self.likeliest(example.suspects.iter().filter(is_own_register))
        {
            let operand = self.machine.decl(DeclId(id)).operands[number].0;
            let register = self.machine.tables.registers.info(register).name;
            _ = write!(text, "\nwith `{operand}` in `{register}`");
        }
        let others = self.lines(example.own.iter().map(|it| it.0).filter(|&it| it != id));
        if let Some(advice) = example.advice {
            _ = write!(text, "\nunless the fault is in {advice}");
        } else if !others.is_empty() {
            _ = write!(text, "\ntogether with line {others}");
        }
        text
    }

    fn place(&self, id: u16) -> String {
        format!(
            "{}:{}",
            self.machine.tables.file,
            self.machine.decl(DeclId(id)).line
        )
    }

    /// A declaration in a few words, to tell it from the others of its `for`.
    fn name(&self, id: u16) -> String {
        let (tables, decl) = (&self.machine.tables, self.machine.decl(DeclId(id)));
        let kind = decl.rule.map_or("inst".into(), |rule| {
            format!("rule {} =", tables.nonterminals[usize::from(rule)].name)
        });
        format!("`{kind} {}`", decl.root.map_or("Move", Op::name))
    }

    fn lines(&self, ids: impl Iterator<Item = u16>) -> String {
        let lines: BTreeSet<u32> = ids.map(|id| self.machine.decl(DeclId(id)).line).collect();
        Vec::from_iter(lines.iter().map(u32::to_string)).join(", ")
    }

    fn summary(&self, faults: Vec<String>) -> Report {
        let all = self.machine.tables.decls.len();
        let missed = (0..all as u16).filter(|id| !self.exercised.contains(id));
        Report {
            declarations: all,
            unexercised: missed
                .map(|id| {
                    format!(
                        "{}: note: {} was not exercised",
                        self.place(id),
                        self.name(id)
                    )
                })
                .collect(),
            faults,
            cases: self.cases,
        }
    }

    /// The report when even the program that does nothing fails.
    pub fn foundation(&self) -> Report {
        let Failure {
            suspects, problem, ..
        } = &self.failures[0];
        let fault = format!(
            "{}: error: the simplest program fails: {problem}\nthe fault is in the frame, the calling \
             convention, the start-up code, the C library's `putchar`, or one of lines {}",
            self.machine.tables.file,
            self.lines(suspects.iter().map(|suspect| suspect.0)),
        );
        Report {
            unexercised: Vec::new(),
            declarations: 0,
            ..self.summary(vec![fault.replace('\n', "\n    ")])
        }
    }

    pub fn report(&self, is_complete: bool) -> Report {
        let (file, mut faults) = (self.machine.tables.file, Vec::new());
        for (culprit, failures) in self.verdicts() {
            let mut text = match culprit {
                Culprit::Declaration(id) => self.charge(id, &failures),
                Culprit::Parameters(advice) => {
                    format!("{file}: error: {advice}: {}", failures[0].problem)
                }
            };
            if failures.len() > 1 {
                _ = write!(text, "\nand {} more cases", failures.len() - 1);
            }
            faults.push(text.replace('\n', "\n    "));
        }
        if !is_complete {
            faults.push(format!(
                "{file}: error: so many programs failed that the rest were not tried"
            ));
        }
        self.summary(faults)
    }
}
