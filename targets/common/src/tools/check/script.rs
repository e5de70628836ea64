//! Writes the IR of a scenario that moves many values about, each from an input in the record to an
//! output. It does no arithmetic, so it needs nothing of the runtime at any type.

use std::fmt::{Display, Write};

use burg_ir::Type;
use burg_ir::float::Float;
use fastrand::Rng;

use super::case::{Body, Case, Content, Probe};
use super::{Setting, rows, scenario, watch};

/// The text may use `NAME` and the abbreviations of [`scenario::expand`].
pub struct Script<'a> {
    pub setting: Setting<'a>,
    case: Case,
    text: String,
    random: Rng,
    values: usize,
}

impl<'a> Script<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        Self {
            setting,
            case: Case::new(
                Body::Scenario(String::new(), String::new()),
                None,
                Probe::Registers,
            ),
            text: "internal object @NAME_record size={p} align={align}\n".into(),
            random: Rng::with_seed(1),
            values: 0,
        }
    }

    pub fn line(&mut self, line: impl Display) {
        _ = writeln!(self.text, "{line}");
    }

    pub fn name(&mut self) -> String {
        self.values += 1;
        format!("%v{}", self.values)
    }

    pub fn value(&mut self, operation: impl Display) -> String {
        let name = self.name();
        self.line(format_args!("{name} = {operation}"));
        name
    }

    /// Starts the function that the case calls.
    pub fn begin_main(&mut self) {
        self.line("function @NAME({P} %record) {\nStore.{P} @NAME_record, %record");
    }

    /// Starts another function, in which `%record` is known too.
    pub fn begin(&mut self, heading: impl Display, slots: impl Display) {
        self.line(format_args!("function {heading} {{\n{slots}"));
        self.line("%record = Load.{P} @NAME_record volatile");
    }

    pub fn end(&mut self, result: &str) {
        self.line(format_args!("return {result}\n}}"));
    }

    /// A number that needs all the bits of its type.
    fn number(&mut self, ty: Type) -> u128 {
        match self.setting.layout.float_format(ty) {
            Some(format) => Float::from_signed(format, self.random.i128(..) >> 8)
                .value
                .scale(-110)
                .bits(),
            None => self.random.u128(..) & ty.mask(),
        }
    }

    /// The address of new fields that lie as those of a structure: outputs if they are `observed`.
    pub fn area(&mut self, types: &[Type], observed: Option<&'static str>) -> String {
        let layout = self.setting.layout;
        let align = types
            .iter()
            .map(|&ty| layout.align_of(ty))
            .max()
            .unwrap_or(1)
            .into();
        let start = self.case.size.next_multiple_of(align);
        self.case.size = start;
        for &ty in types {
            let content = observed.map_or(Content::Fixed(self.number(ty)), |_| Content::Blank);
            self.case.field(self.setting, ty, content, observed);
        }
        self.case.size = self.case.size.next_multiple_of(align);
        self.case.filled = self.case.size;
        self.value(format_args!("Add.{{P}} %record, {start}"))
    }

    pub fn input(&mut self, ty: Type) -> String {
        let address = self.area(&[ty], None);
        self.value(format_args!("Load.{ty} {address} volatile"))
    }

    pub fn output(&mut self, ty: Type, value: &str, what: &'static str) {
        let address = self.area(&[ty], Some(what));
        self.line(format_args!("Store.{ty} {address}, {value} volatile"));
    }

    /// Keeps a value for each register, of the widest type that it holds, live across some code.
    pub fn crowded(&mut self, within: impl FnOnce(&mut Self)) {
        let machine = self.setting.machine;
        let holders = machine
            .allocatable()
            .iter()
            .filter_map(|unit| machine.holder(unit));
        let values = Vec::from_iter(holders.map(|(_, ty)| (ty, self.input(ty))));
        within(self);
        for (ty, value) in values {
            self.output(ty, &value, "a value in a register or a spill slot");
        }
    }

    /// The case also watches the registers that calls preserve. `advice` is what to suspect.
    pub fn finish(self, purpose: String, advice: &'static str) -> Case {
        let (setting, mut case) = (self.setting, self.case);
        let registers = &setting.machine.tables.registers;
        let preserved = registers.units_of(setting.target.convention().rules().preserved);
        watch::lay_out(
            setting,
            &mut case,
            preserved & setting.machine.allocatable(),
        );
        case.body = Body::Scenario(purpose, scenario::expand(setting, &self.text));
        case.advice = Some(advice);
        rows::fill(setting, &mut case, 1, &mut Rng::with_seed(1));
        assert!(!case.rows.is_empty(), "the interpreter runs each script");
        case
    }
}
