//! Puts the matcher's work into words: the cover of a tree, and the meaning of an instruction.

use std::fmt::Write;

use burg_ir::{Op, Type};

use crate::code::mir::{DeclId, Operand, positions};
use crate::model::Machine;
use crate::model::forest::{Forest, IN_REGISTER, NodeId, SCALE};
use crate::model::tables::{Action, Form, OperandKind, Pattern, Source};

/// An operator as a description writes it.
fn term(op: Op, ty: Type, from: Type) -> String {
    let is_address = op.shape() == burg_ir::Shape::Address;
    let types = [from, ty]
        .into_iter()
        .zip([from != Type::Void, ty > Type::Bool && !is_address]);
    let suffixes = types.filter(|&(_, is_written)| is_written);
    suffixes.fold(op.to_string(), |name, (ty, _)| format!("{name}.{ty}"))
}

fn arity(op: Op) -> usize {
    if op == Op::Call {
        1
    } else {
        op.shape().arity()
    }
}

/// Writes covers, a line for each node of the tree.
pub(crate) struct Cover<'a> {
    pub machine: &'static Machine,
    pub forest: &'a Forest,
    /// Spells a constant or an address.
    pub leaf: &'a dyn Fn(Operand) -> String,
    pub lines: String,
}

impl Cover<'_> {
    /// The cheapest cover as that nonterminal. Each node where rules apply lists them, outermost
    /// first, with the cost of the subtree and the rule's line.
    pub fn write(&mut self, node: NodeId, mut nonterminal: u8, depth: usize) {
        let tables = &self.machine.tables;
        let file = tables.file.rsplit('/').next().unwrap_or(tables.file);
        let mut rules = Vec::new();
        let last = loop {
            let index = self
                .forest
                .form(node, nonterminal)
                .expect("the tree is covered");
            let name = tables.nonterminals[usize::from(nonterminal)].name;
            let cost = self.forest.cost(node, nonterminal.into()) / SCALE;
            if index == IN_REGISTER {
                rules.push(name.to_owned());
                break None;
            }
            let form = &tables.forms[usize::from(index)];
            rules.push(match form.decl {
                Some(decl) => format!(
                    "{name} (cost {cost}, {file}:{})",
                    self.machine.decl(decl).line
                ),
                None => name.to_owned(),
            });
            match form.pattern {
                [Pattern::Operand(ty, number)] => nonterminal = self.source(form, *ty, *number),
                _ => break Some(form),
            }
        };
        self.line(node, depth, &rules.join(" = "));
        if let Some(form) = last {
            self.kids(form, &mut form.pattern.iter(), node, depth);
        }
    }

    fn source(&self, form: &Form, ty: Type, number: u8) -> u8 {
        let declared = form
            .decl
            .map(|decl| self.machine.decl(decl).operands[usize::from(number)].1);
        match (declared, form.action) {
            (Some(OperandKind::Tree(Source(nonterminal, _))), _)
            | (
                _,
                Action::Alternative(Source(nonterminal, _)) | Action::Store(Source(nonterminal, _)),
            ) => nonterminal,
            _ => self.machine.goal(ty),
        }
    }

    /// Writes what lies below a node that the next pattern matches.
    fn kids(
        &mut self,
        form: &Form,
        patterns: &mut std::slice::Iter<Pattern>,
        node: NodeId,
        depth: usize,
    ) {
        let Some(&Pattern::Op(op, ..)) = patterns.next() else {
            return;
        };
        for &kid in &self.forest.kids(node)[..arity(op)] {
            if let [Pattern::Operand(ty, number), ..] = *patterns.as_slice() {
                patterns.next();
                self.write(kid, self.source(form, ty, number), depth + 1);
            } else {
                let is_same = matches!(patterns.as_slice(), [Pattern::Same(_), ..]);
                self.line(kid, depth + 1, if is_same { "the same place" } else { "" });
                self.kids(form, patterns, kid, depth + 1);
            }
        }
    }

    fn line(&mut self, node: NodeId, depth: usize, rules: &str) {
        let (op, ty, from) = self.forest.term(node);
        let text = match op {
            Op::Param => format!("value.{ty}"),
            _ if op.effect() == burg_ir::Effect::Floating => {
                format!(
                    "{}({})",
                    term(op, ty, from),
                    (self.leaf)(self.forest.node(node).leaf)
                )
            }
            _ => term(op, ty, from),
        };
        let line = format!("{:32} {rules}", format!("{:1$}{text}", "", 2 * depth));
        _ = writeln!(self.lines, "{}", line.trim_end());
    }
}

impl Machine {
    /// What a declaration does with these operands, in the IR's operators. `spell` gets each
    /// operand that is no rule, and whether it is being read.
    pub(crate) fn meaning(
        &self,
        id: DeclId,
        ty: Type,
        operands: &[Operand],
        spell: &dyn Fn(Operand, bool) -> String,
    ) -> String {
        let operand = |number: u8, is_read: bool| {
            let at = positions(operands, 0)
                .nth(number.into())
                .expect("each operand is there");
            match operands[at] {
                Operand::Mode { decl, ty, .. } => {
                    self.meaning(decl, ty, &operands[at + 1..], spell)
                }
                other => spell(other, is_read),
            }
        };
        // The pattern without the store that a destination in memory adds.
        let value = |form: &'static Form| match form.action {
            Action::Store(_) => &form.pattern[2..],
            _ => form.pattern,
        };
        let forms = self
            .tables
            .forms
            .iter()
            .filter(|form| form.decl == Some(id) && !form.mirrored);
        let yields = |pattern: &&[Pattern]| match pattern[0] {
            Pattern::Op(_, own, _) | Pattern::Const(own, ..) | Pattern::Address(_, own, _) => {
                own == ty
            }
            Pattern::Operand(own, _) | Pattern::Same(own) => own == ty,
        };
        let patterns = forms.map(value);
        let pattern = patterns.clone().find(yields).or(patterns.clone().next());
        let text = spell_tree(
            &mut pattern.expect("a declaration has a form").iter(),
            &operand,
        );
        match self.decl(id).operands {
            [_, (_, OperandKind::Result(..)), ..] => {
                format!("{}, {} = {text}", operand(0, false), operand(1, false))
            }
            [(_, OperandKind::Result(..)), ..] => format!("{} = {text}", operand(0, false)),
            _ => text,
        }
    }
}

fn spell_tree(
    patterns: &mut std::slice::Iter<Pattern>,
    operand: &dyn Fn(u8, bool) -> String,
) -> String {
    match *patterns.next().expect("a pattern is a whole tree") {
        Pattern::Op(op, ty, from) => {
            // A store's place is a load of its address.
            if op == Op::Store {
                patterns.next();
            }
            let kids: Vec<String> = (0..arity(op))
                .map(|_| spell_tree(patterns, operand))
                .collect();
            match kids.is_empty() {
                true => term(op, ty, from),
                false => format!("{}({})", term(op, ty, from), kids.join(", ")),
            }
        }
        Pattern::Const(_, None, value, _) => value.to_string(),
        Pattern::Const(_, Some(number), ..) | Pattern::Operand(_, number) => operand(number, true),
        Pattern::Address(op, _, number) => format!("{op}({})", operand(number.unwrap_or(0), true)),
        Pattern::Same(_) => operand(0, true),
    }
}
