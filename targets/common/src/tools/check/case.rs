//! One thing to try, and its *record*: the slot in which its inputs, its memory operands and its
//! results lie.

use std::fmt::Write;
use std::ops::Range;

use burg_ir::float::Float;
use burg_ir::{Op, Order, Type};

use super::graft::Trace;
use super::tree::{Kind, Tree};
use super::watch::Watched;
use super::{Setting, fields};
use crate::code::mir::DeclId;
use crate::model::register::Reg;

/// Where a memory operand lies within its symbol, so that the symbol's offset is not zero.
pub const LEAD: u64 = 16;

/// What a case looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    /// The result.
    Value,
    /// The result, with a constant at this value.
    Constant(i64),
    /// The result, when it goes to the register of this operand.
    Shares(usize),
    /// Changes to registers that the instruction does not name.
    Registers,
    /// This comparison of the result with zero, which the instruction claims to answer.
    Sets(Op),
    /// A comparison from before the instruction, which it claims to leave alone.
    Keeps,
    /// The result, when the branch or the jump goes over so many bytes.
    Reach(u64),
    /// The result, when each marked store is repeated to fill so many bytes.
    Stretched(u64),
    /// The result, when the operands of calls and jumps prefer this register of their classes.
    Rotated(usize),
}

/// The register that an operand must have.
#[derive(Clone, Copy)]
pub struct Pin {
    /// Its position in the instruction's list.
    pub index: usize,
    pub name: &'static str,
    pub register: Reg,
}

/// What a field holds at the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A value of this type that differs from row to row, below any other bits.
    Varied(Type),
    Fixed(u128),
    /// An address, at this distance from the record's.
    Pointer(u128),
    /// A filling that shows whether it is written.
    Blank,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub offset: u64,
    pub align: u32,
    pub ty: Type,
    pub content: Content,
    /// If it is compared with the interpreter's, what to call it.
    pub observed: Option<&'static str>,
}

/// A field that is copied to a symbol and back, because the tree addresses it there.
#[derive(Clone, Copy, Debug)]
pub struct Lodging {
    pub field: usize,
    pub lead: u64,
    pub is_local: bool,
    pub is_per_thread: bool,
}

#[derive(Clone)]
pub enum Body {
    Tree(Tree),
    /// What it tries, and IR text that defines `@NAME`, a function of the record's address.
    Scenario(String, String),
}

/// The record before a run, and as the interpreter leaves it.
#[derive(Clone)]
pub struct Row {
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

#[derive(Clone)]
pub struct Case {
    pub body: Body,
    pub subject: Option<DeclId>,
    pub probe: Probe,
    pub pins: Vec<Pin>,
    /// The parameters to suspect if it fails and no declaration explains that.
    pub advice: Option<&'static str>,
    pub fields: Vec<Field>,
    pub lodgings: Vec<Lodging>,
    /// The operators that lead from the tree's value to the result.
    pub after: Vec<(Op, Type)>,
    pub result: Option<usize>,
    /// The field that tells which way the last branch went.
    pub way: Option<usize>,
    /// The field that is compared with itself before the instruction, to set the condition codes.
    pub compared: Option<usize>,
    pub watched: Vec<Watched>,
    /// The bytes of the fields, and of the whole record.
    pub filled: u64,
    pub size: u64,
    pub rows: Vec<Row>,
}

impl Case {
    /// Whether its instructions or registers are dictated, and not left to the compiler.
    pub fn is_forced(&self) -> bool {
        matches!(self.body, Body::Tree(_)) || self.probe != Probe::Value
    }

    pub fn new(body: Body, subject: Option<DeclId>, probe: Probe) -> Self {
        Self {
            body,
            subject,
            probe,
            pins: Vec::new(),
            advice: None,
            fields: Vec::new(),
            lodgings: Vec::new(),
            after: Vec::new(),
            result: None,
            way: None,
            compared: None,
            watched: Vec::new(),
            filled: 0,
            size: 0,
            rows: Vec::new(),
        }
    }

    pub fn has_tree(&self) -> bool {
        matches!(self.body, Body::Tree(_))
    }

    pub fn tree(&self) -> &Tree {
        match &self.body {
            Body::Tree(tree) => tree,
            Body::Scenario(..) => panic!("a scenario has no tree"),
        }
    }

    pub fn take(&mut self, setting: Setting, ty: Type) -> u64 {
        let offset = self
            .size
            .next_multiple_of(setting.layout.align_of(ty).into());
        self.size = offset + setting.layout.size_of(ty);
        offset
    }

    pub fn field(
        &mut self,
        setting: Setting,
        ty: Type,
        content: Content,
        observed: Option<&'static str>,
    ) -> usize {
        let offset = self.take(setting, ty);
        self.filled = self.size;
        let align = setting.layout.align_of(ty);
        self.fields.push(Field {
            offset,
            align,
            ty,
            content,
            observed,
        });
        self.fields.len() - 1
    }

    /// Lays a tree out, if it can be run and if the matcher would choose its forms.
    pub fn of_tree(setting: Setting, tree: &Tree, subject: DeclId, probe: Probe) -> Option<Self> {
        let mut tree = tree.clone();
        let mut case = Self::new(
            Body::Scenario(String::new(), String::new()),
            Some(subject),
            probe,
        );
        fields::lay_out(setting, &mut case, &mut tree)?;
        tree.liveness(setting)?;
        case.body = Body::Tree(tree);
        Some(case)
    }

    /// About how much memory its code and its rows take.
    pub fn bytes(&self) -> u64 {
        let code = match &self.body {
            Body::Tree(_) => 100,
            Body::Scenario(_, text) => 200 + 8 * text.lines().count() as u64,
        };
        let filling = match self.probe {
            Probe::Reach(bytes) => bytes,
            Probe::Stretched(bytes) => 2 * bytes,
            _ => 0,
        };
        code + filling + 16 * self.watched.len() as u64 + self.filled * self.rows.len() as u64
    }

    /// Whether the last branch is taken in that row.
    pub fn branches(&self, setting: Setting, row: &Row) -> bool {
        let way = self.way.map(|way| self.fields[way]);
        way.is_some_and(|way| read(setting, &row.after, way.offset, way.ty) != 0)
    }

    /// Whether it looks at nothing but the watched registers.
    fn only_watches(&self) -> bool {
        self.probe == Probe::Registers && self.has_tree()
    }

    /// The PDP-11 adds with too few guard bits to round every sum rightly.
    fn tolerates(&self, setting: Setting, ty: Type, values: [u128; 2]) -> bool {
        let (Body::Tree(tree), Some(format)) = (&self.body, setting.layout.float_format(ty)) else {
            return false;
        };
        let [expected, found] = values.map(|bits| Float::from_bits(format, bits));
        let error = expected.minus(found).value.abs();
        let last_place = expected.abs().times(format.epsilon()).value;
        !format.is_ieee()
            && tree
                .nodes()
                .iter()
                .any(|node| node.ty == ty && (node.is(Op::Add) || node.is(Op::Sub)))
            && error.compare(last_place).is_some_and(|order| order.is_le())
    }

    /// The octets of the record that the program prints after each row.
    pub fn reported(&self, setting: Setting) -> Range<usize> {
        let observed = self.fields.iter().filter(|field| field.observed.is_some());
        let start = observed
            .clone()
            .map(|field| field.offset)
            .min()
            .unwrap_or(0);
        let end = observed
            .map(|field| field.offset + setting.layout.width_of(field.ty))
            .max();
        let bytes = match self.probe {
            _ if self.only_watches() => self.filled..self.size,
            Probe::Registers => start..self.size,
            _ => start..end.unwrap_or(1),
        };
        let octets = |bytes: u64| bytes as usize * setting.layout.octets_per_byte();
        octets(bytes.start)..octets(bytes.end)
    }

    /// The first difference between what the program printed for the case and what it should have.
    pub fn mismatch(&self, setting: Setting, trace: &Trace, output: &[u8]) -> Option<String> {
        let range = self.reported(setting);
        for (number, (row, printed)) in self.rows.iter().zip(output.chunks(range.len())).enumerate()
        {
            let record = [&vec![0; range.start], printed].concat();
            let problem = |what: &str, ty, values: [u128; 2], advice: &str| {
                let [expected, found] = values.map(|bits| spell_value(setting, ty, bits));
                Some(format!(
                    "{what} should be {expected}, and is {found}\n{}{}{advice}",
                    self.spell(setting, number),
                    self.circumstances(setting)
                ))
            };
            for it in (self.watched.iter()).filter(|it| trace.watched.contains(it.register)) {
                let values = it.places.map(|at| read(setting, &record, at, it.ty));
                if values[0] != values[1] {
                    let name = setting.machine.tables.registers.info(it.register).name;
                    let what = match self.body {
                        Body::Tree(_) => {
                            format!("it does not declare that it changes `{name}`, which")
                        }
                        Body::Scenario(..) => format!("a call does not preserve `{name}`, which"),
                    };
                    return problem(&what, it.ty, values, "");
                }
            }
            // A wrong result would explain a wrong branch.
            let others = (0..self.fields.len()).filter(|&index| Some(index) != self.way);
            for index in others.chain(self.way).filter(|_| !self.only_watches()) {
                let field = self.fields[index];
                let Some(what) = field.observed else { continue };
                let values = [&row.after, &record]
                    .map(|record| read(setting, record, field.offset, field.ty));
                if values[0] != values[1] && !self.tolerates(setting, field.ty, values) {
                    let advice = match self.probe {
                        _ if Some(index) != self.way => String::new(),
                        Probe::Sets(op) => format!(
                            "\nfollowed by a branch on {op} with zero, which relies on its `sets`"
                        ),
                        Probe::Keeps => {
                            "\nbetween two like branches, which relies on its `keeps flags`".into()
                        }
                        _ => String::new(),
                    };
                    return problem(what, field.ty, values, &advice);
                }
            }
        }
        None
    }

    /// The case with the inputs of one row, for people to read.
    pub fn spell(&self, setting: Setting, row: usize) -> String {
        let value = |field: usize| {
            let Field {
                offset,
                ty,
                content,
                ..
            } = self.fields[field];
            match (content, self.rows.get(row)) {
                (Content::Pointer(_), _) => "a pointer".into(),
                (_, Some(row)) => spell_value(setting, ty, read(setting, &row.before, offset, ty)),
                (_, None) => "any value".into(),
            }
        };
        match &self.body {
            Body::Tree(tree) => format!("in {}", spell_tree(tree, &value)),
            Body::Scenario(purpose, _) if self.probe == Probe::Registers => format!("in {purpose}"),
            Body::Scenario(purpose, _) => format!("in {purpose}, given {}", value(1)),
        }
    }

    /// Further lines on what sets the case apart from others of its tree.
    pub fn circumstances(&self, setting: Setting) -> String {
        let mut text = match self.probe {
            Probe::Shares(_) => {
                "\nwith the result in an operand's register; it may need `early`".into()
            }
            Probe::Reach(bytes) => {
                format!("\nwith {bytes} bytes to go over; it may need a shorter `reach`")
            }
            Probe::Stretched(bytes) => format!("\nwith up to {bytes} bytes of stores to go over"),
            _ => String::new(),
        };
        for (number, pin) in self.pins.iter().enumerate() {
            let register = setting.machine.tables.registers.info(pin.register).name;
            let lead = if number == 0 { "\nwith" } else { "," };
            _ = write!(text, "{lead} `{}` in `{register}`", pin.name);
        }
        if let Body::Tree(tree) = &self.body
            && tree.order != Order::default()
        {
            _ = write!(text, "\nin the order `{:?}`", tree.order);
        }
        text
    }
}

pub fn read(setting: Setting, record: &[u8], offset: u64, ty: Type) -> u128 {
    let octets = &record[offset as usize * setting.layout.octets_per_byte()..];
    setting
        .layout
        .decode(&octets[..setting.layout.octets_of(ty)])
}

fn spell_value(setting: Setting, ty: Type, bits: u128) -> String {
    match (setting.layout.float_format(ty), ty.signed(bits)) {
        (Some(format), _) => format!("{} ({bits:#x})", Float::from_bits(format, bits)),
        (None, small @ -9999..=9999) => small.to_string(),
        (None, _) => format!("{bits:#x}"),
    }
}

fn spell_tree(tree: &Tree, value: &dyn Fn(usize) -> String) -> String {
    let kids: Vec<String> = tree.kids.iter().map(|kid| spell_tree(kid, value)).collect();
    let (ty, kids) = (tree.ty, kids.join(", "));
    match tree.kind {
        Kind::Register => format!("{ty} register = {}", value(tree.field)),
        Kind::Const(constant, _) => constant.to_string(),
        Kind::Address(address) => format!("{}({:+})", address.op, address.offset),
        Kind::Same => "the same place".into(),
        Kind::Op(Op::Load) => format!("Load.{ty}({kids}) = {}", value(tree.field)),
        Kind::Op(op) if ty <= Type::Bool => format!("{op}({kids})"),
        Kind::Op(op) => format!("{op}.{ty}({kids})"),
    }
}
