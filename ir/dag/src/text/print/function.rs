//! Writes the definition of a function. A legalized one prints too, for reading only.

use std::fmt::{self, Display, Formatter, Result};

use super::{Printer, commas, displacement, flags, quoted};
use crate::cfg::Cfg;
use crate::id::{Id, IdVec};
use crate::text::words::Word;
use crate::{
    Bias, Block, Case, Edge, Exit, Function, Inlining, Loc, Op, Signature, Slot, Type, Value,
};

/// How values, blocks and slots get their names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbering {
    /// In the order of the text.
    Fresh,
    /// By their ids.
    Ids,
}

/// The names of one kind of thing.
struct Names<K> {
    numbers: IdVec<K, Option<u32>>,
    order: Vec<K>,
    numbering: Numbering,
}

impl<K: Id + Display> Names<K> {
    fn new(count: usize, numbering: Numbering) -> Self {
        Self {
            numbers: IdVec::filled(None, count),
            order: Vec::new(),
            numbering,
        }
    }

    fn add(&mut self, id: K) {
        if self.numbers[id].is_none() {
            self.numbers[id] = Some(self.order.len() as u32);
            self.order.push(id);
        }
    }

    fn name(&self, prefix: &'static str, id: K) -> impl Display {
        fmt::from_fn(move |f| match (self.numbering, self.numbers.get(id)) {
            (Numbering::Fresh, Some(Some(number))) => write!(f, "{prefix}{number}"),
            _ => write!(f, "{}{id}", prefix.trim_matches(char::is_alphabetic)),
        })
    }
}

/// A function, and the names of what is in it.
pub(super) struct Body<'a> {
    function: &'a Function,
    blocks: Names<Block>,
    values: Names<Value>,
    slots: Names<Slot>,
}

impl<'a> Body<'a> {
    pub fn new(function: &'a Function, numbering: Numbering) -> Self {
        let mut body = Self {
            function,
            blocks: Names::new(function.blocks.len(), numbering),
            values: Names::new(function.value_count(), numbering),
            slots: Names::new(function.slots.len(), numbering),
        };
        let cfg = Cfg::new(function);
        let mut slots = Vec::new();
        for (block, data) in function
            .blocks
            .iter()
            .filter(|&(block, _)| cfg.is_reachable(block))
        {
            body.blocks.add(block);
            for &value in data.params.iter().chain(&data.nodes) {
                if function.ty(value) != Type::Void {
                    body.values.add(value);
                }
            }
            slots.extend(
                function
                    .uses_in(block)
                    .filter_map(|value| function[value].as_slot()),
            );
        }
        let variables = function.scopes.iter().flat_map(|scope| &scope.variables);
        slots.extend(variables.filter_map(|variable| Some((variable.place.slot()?, 0))));
        slots.sort();
        slots.into_iter().for_each(|(slot, _)| body.slots.add(slot));
        body
    }

    /// The function's own signature, and those of its calls.
    pub fn signatures(&self) -> impl Iterator<Item = &'a Signature> {
        let function = self.function;
        let nodes = self
            .blocks
            .order
            .iter()
            .flat_map(move |&block| &function[block].nodes);
        let calls = nodes.filter(move |&&node| matches!(function[node].op(), Op::Call | Op::VaArg));
        let signatures = calls.map(move |&call| &*function.call_site(call).signature);
        std::iter::once(&*function.signature).chain(signatures)
    }

    pub fn print(&self, printer: &Printer, f: &mut Formatter) -> Result {
        let function = self.function;
        let writer = Writer {
            printer,
            body: self,
            function,
        };
        writer.heading(f)?;
        for &block in &self.blocks.order {
            writer.block(block, f)?;
        }
        writeln!(f, "}}")
    }
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    printer: &'a Printer<'a>,
    body: &'a Body<'a>,
    function: &'a Function,
}

pub(super) fn at(loc: Loc) -> impl Display {
    fmt::from_fn(move |f| {
        match (loc.file, loc.line) {
            (_, 0) => {}
            (0, line) => write!(f, " at {line}")?,
            (file, line) => write!(f, " at {file}:{line}")?,
        }
        match loc.scope {
            0 => Ok(()),
            scope => write!(f, " in {scope}"),
        }
    })
}

impl<'a> Writer<'a> {
    fn operand(self, value: Value) -> impl Display {
        let node = self.function[value];
        fmt::from_fn(move |f| {
            if let Some(bits) = node.as_const() {
                write!(f, "{}", self.printer.constant(node.ty(), bits))
            } else if let Some((slot, offset)) = node.as_slot() {
                write!(
                    f,
                    "{}{}",
                    self.body.slots.name("$", slot),
                    displacement(offset)
                )
            } else if let Some((symbol, offset)) = node.as_symbol() {
                if node.op() != Op::Addr {
                    write!(f, "{} ", node.op())?;
                }
                write!(f, "{}{}", self.printer.symbol(symbol), displacement(offset))
            } else {
                write!(f, "{}", self.body.values.name("%", value))
            }
        })
    }

    fn operands(self, values: &'a [Value]) -> impl Display {
        commas(values.iter().map(move |&value| self.operand(value)))
    }

    fn typed(self, values: &'a [Value]) -> impl Display {
        let typed = move |&value| format!("{} {}", self.function.ty(value), self.operand(value));
        commas(values.iter().map(typed))
    }

    fn signature(self, signature: &Signature, values: &'a [Value], f: &mut Formatter) -> Result {
        let types = values.iter().map(|&value| self.function.ty(value));
        let (place, args) = match values.split_first() {
            _ if !types.eq(signature.value_types(self.function.pointer())) => {
                return write!(f, "({})", self.typed(values));
            }
            Some((place, args)) if signature.returns_aggregate() => (Some(*place), args),
            _ => (None, values),
        };
        let typed = |(ty, &arg)| format!("{} {}", self.printer.abi_type(ty), self.operand(arg));
        let mut list: Vec<String> = signature.params.iter().zip(args).map(typed).collect();
        if let Some(fixed) = signature.variadic {
            list.insert(list.len().min(fixed as usize), "...".into());
        }
        write!(f, "({})", list.join(", "))?;
        if signature.register_params > 0 {
            write!(f, " registers={}", signature.register_params)?;
        }
        flags(
            f,
            &[
                (signature.callee_pops, "callee_pops"),
                (signature.unprototyped, "unprototyped"),
            ],
        )?;
        self.result(signature, place, f)
    }

    fn result(self, signature: &Signature, place: Option<Value>, f: &mut Formatter) -> Result {
        if let Some(result) = &signature.result {
            write!(f, " -> {}", self.printer.abi_type(result))?;
        }
        place.map_or(Ok(()), |place| write!(f, " {}", self.operand(place)))
    }

    fn heading(self, f: &mut Formatter) -> Result {
        let (function, attributes) = (self.function, &self.function.attributes);
        self.printer.name(function.symbol, f)?;
        self.signature(&function.signature, &function[function.entry()].params, f)?;
        self.printer.attributes(function.symbol, f)?;
        if attributes.inlining != Inlining::Unstated {
            write!(f, " inline={}", attributes.inlining.word())?;
        }
        if attributes.align != 0 {
            write!(f, " align={}", attributes.align)?;
        }
        if let Some(handler) = attributes.handler {
            write!(f, " handler={}", handler.word())?;
        }
        flags(f, &[(attributes.naked, "naked")])?;
        flags(f, &[(attributes.calls_setjmp, "calls_setjmp")])?;
        flags(f, &[(attributes.integer_addresses, "integer_addresses")])?;
        flags(
            f,
            &[
                (attributes.no_profile, "no_profile"),
                (attributes.for_size, "for_size"),
            ],
        )?;
        writeln!(f, "{} {{", at(function.loc))?;
        for &label in &function.labels {
            f.write_str("    ")?;
            self.printer.declaration(label, f)?;
        }
        for &slot in &self.body.slots.order {
            let (name, data) = (self.body.slots.name("$", slot), &function[slot]);
            writeln!(f, "    slot {name} size={} align={}", data.size, data.align)?;
        }
        let name = |slot| self.body.slots.name("$", slot);
        self.printer.scopes(&function.scopes, name, f)
    }

    fn block(self, block: Block, f: &mut Formatter) -> Result {
        let (data, name) = (&self.function[block], self.body.blocks.name("b", block));
        match data.params[..] {
            _ if block == self.function.entry() => {}
            [] => writeln!(f, "{name}:")?,
            _ => writeln!(f, "{name}({}):", self.typed(&data.params))?,
        }
        for &value in &data.nodes {
            f.write_str("    ")?;
            if self.function.ty(value) != Type::Void {
                write!(f, "{} = ", self.operand(value))?;
            }
            self.node(value, f)?;
            writeln!(f, "{}", at(self.function.loc_of(value)))?;
        }
        f.write_str("    ")?;
        self.terminator(block, f)?;
        writeln!(f, "{}", at(data.loc))
    }

    fn node(self, value: Value, f: &mut Formatter) -> Result {
        let (node, args) = (self.function[value], self.function.args(value));
        let (op, (from, to)) = (node.op(), self.function.type_arguments(value));
        write!(f, "{op}")?;
        for ty in &[from, to][..op.shape().type_arguments()] {
            write!(f, ".{ty}")?;
        }
        match (op, args) {
            (Op::Call | Op::VaArg, [first, rest @ ..]) => {
                write!(f, " {}", self.operand(*first))?;
                let signature = &self.function.call_site(value).signature;
                return match op {
                    Op::Call => self.signature(signature, rest, f),
                    _ => self.result(signature, rest.first().copied(), f),
                };
            }
            (Op::Asm, _) => return self.asm(value, f),
            (Op::Output, _) => write!(f, " {}", node.number())?,
            (_, []) => {}
            _ => write!(f, " {}", self.operands(args))?,
        }
        if node.order() != crate::Order::default() {
            write!(f, " {}", node.order().word())?;
        }
        let access = node.access();
        if op.accesses_memory() {
            let natural = match op {
                Op::Copy | Op::Fill => 1,
                _ => self.printer.module.layout.align_of(from),
            };
            if access.align != natural {
                write!(f, " align={}", access.align)?;
            }
            if access.alias != 0 {
                write!(f, " alias={}", access.alias)?;
            }
        }
        flags(f, &[(access.volatile, "volatile")])?;
        flags(
            f,
            &[(node.no_wrap(), "no_wrap"), (node.is_strict(), "strict")],
        )
    }

    fn asm(self, value: Value, f: &mut Formatter) -> Result {
        let asm = self.function.asm(value);
        write!(f, " {} (", quoted(&asm.template))?;
        let mut args = asm.args.iter();
        for (n, operand) in asm.operands.iter().enumerate() {
            let comma = if n == 0 { "" } else { ", " };
            let ty = if operand.memory {
                "memory"
            } else {
                operand.ty.name()
            };
            write!(f, "{comma}{} {ty}", quoted(&operand.constraint))?;
            if !operand.is_output()
                && let Some(&arg) = args.next()
            {
                write!(f, " {}", self.operand(arg))?;
            }
        }
        match asm.clobbers[..] {
            [] => f.write_str(")"),
            _ => write!(f, ") clobbers({})", commas(asm.clobbers.iter().map(quoted))),
        }
    }

    fn edge(self, edge: &'a Edge) -> impl Display {
        let name = self.body.blocks.name("b", edge.block);
        fmt::from_fn(move |f| match edge.args[..] {
            [] => write!(f, "{name}"),
            _ => write!(f, "{name}({})", self.operands(&edge.args)),
        })
    }

    fn terminator(self, block: Block, f: &mut Formatter) -> Result {
        let terminator = &self.function[block].terminator;
        let args = self.operands(&terminator.args);
        let edges = commas(terminator.edges.iter().map(|edge| self.edge(edge)));
        let arms = match &terminator.exit {
            Exit::Unreachable => return f.write_str("unreachable"),
            Exit::Return if terminator.args.is_empty() => return f.write_str("return"),
            Exit::Return => return write!(f, "return {args}"),
            Exit::Jump => return write!(f, "jump {edges}"),
            Exit::Branch(Bias::Unknown) => return write!(f, "branch {args}, {edges}"),
            Exit::Branch(bias) => return write!(f, "branch {args}, {edges} {}", bias.word()),
            Exit::Switch(cases) => {
                writeln!(f, "switch {} {{", self.typed(&terminator.args))?;
                case_lists(cases, terminator.edges.len())
            }
            Exit::Goto(labels) => {
                writeln!(f, "goto {args} {{")?;
                labels
                    .iter()
                    .map(|&label| self.printer.symbol(label).to_string())
                    .collect()
            }
        };
        for (arm, edge) in arms.iter().zip(&terminator.edges) {
            writeln!(f, "        {arm}: {}", self.edge(edge))?;
        }
        f.write_str("    }")
    }
}

/// The values that lead to each edge of a switch.
fn case_lists(cases: &[Case], edges: usize) -> Vec<String> {
    let mut lists = vec![vec!["default".to_string()]];
    lists.resize(edges, Vec::new());
    for &Case { low, high, edge } in cases {
        if let Some(list) = lists.get_mut(edge as usize) {
            list.push(if low == high {
                low.to_string()
            } else {
                format!("{low}..{high}")
            });
        }
    }
    lists.iter().map(|list| list.join(", ")).collect()
}
