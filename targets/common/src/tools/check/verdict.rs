//! Finds the declaration that best explains each failure, and writes the report.
//!
//! A case uses several declarations, and a faulty one spoils the cases of others. So the blame
//! goes to the one whose cases fail most nearly always, be they all its cases or those of one probe.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};

use burg_ir::Op;
use rustc_hash::FxHashMap;

use super::case::{Body, Case, Probe};
use super::graft::Trace;
use super::tree;
use crate::code::mir::DeclId;
use crate::model::Machine;

/// What checking a description found. It displays as `--check-target` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How many `rule` and `inst` declarations there are, once each `for` is unrolled.
    pub declarations: usize,
    /// Those that no program ran, each with its file and line.
    pub unexercised: Vec<String>,
    /// Each fault, starting with the file and line of its declaration.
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

/// A declaration, in all its cases or in those of one probe.
type Suspect = (u16, Option<Probe>);

struct Failure {
    /// Those of the case's own tree come first, and its subject before them.
    suspects: Vec<Suspect>,
    own: Vec<DeclId>,
    probe: Probe,
    problem: String,
}

pub struct Ledger {
    machine: &'static Machine,
    exercised: BTreeSet<u16>,
    /// How many cases have failed, and how many have been tried.
    tallies: FxHashMap<Suspect, (u32, u32)>,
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
        let own: Vec<DeclId> = match &case.body {
            Body::Tree(tree) => tree.decls(machine),
            Body::Scenario(..) => {
                let is_grafted = |id| {
                    machine
                        .tables
                        .forms
                        .iter()
                        .any(|form| form.decl == Some(id) && tree::is_graftable(form))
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
        let mut suspects: Vec<Suspect> = Vec::new();
        let named = case
            .subject
            .iter()
            .chain(&own)
            .flat_map(|id| [(id.0, None), (id.0, Some(case.probe))]);
        for suspect in named.chain(printed.map(|id| (id.0, None))) {
            if !suspects.contains(&suspect) {
                let tally = self.tallies.entry(*suspects.push_mut(suspect)).or_default();
                *tally = (tally.0 + u32::from(problem.is_some()), tally.1 + 1);
            }
        }
        self.cases += 1;
        self.failures.extend(problem.map(|problem| Failure {
            suspects,
            own,
            probe: case.probe,
            problem,
        }));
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
        let score = |suspect: &&Suspect| {
            let (failed, tried) = self.tallies[*suspect];
            u64::from(failed) * 1_000_000 / u64::from(tried + 1)
        };
        let mut blamed = BTreeMap::<u16, Vec<&Failure>>::new();
        for failure in &self.failures {
            if let Some(&(id, _)) = failure.suspects.iter().rev().max_by_key(score) {
                blamed.entry(id).or_default().push(failure);
            }
        }
        let mut faults = Vec::new();
        for (id, failures) in blamed {
            // A wrong result also fails the other probes, whose advice would mislead.
            let obscurity = |failure: &&&Failure| {
                let is_plain = matches!(failure.probe, Probe::Value | Probe::Constant(_));
                (!is_plain, failure.suspects[0].0 != id)
            };
            let example = failures.iter().min_by_key(obscurity).expect("it failed");
            let mut text = format!(
                "{}: error: {}: {}",
                self.place(id),
                self.name(id),
                example.problem
            );
            let others = self.lines(
                example
                    .own
                    .iter()
                    .map(|other| other.0)
                    .filter(|&other| other != id),
            );
            if !others.is_empty() {
                _ = write!(text, "\ntogether with line {others}");
            }
            if failures.len() > 1 {
                _ = write!(text, "\nand {} more cases", failures.len() - 1);
            }
            faults.push(text.replace('\n', "\n    "));
        }
        if !is_complete {
            let file = self.machine.tables.file;
            faults.push(format!(
                "{file}: error: so many programs failed that the rest were not tried"
            ));
        }
        self.summary(faults)
    }
}
