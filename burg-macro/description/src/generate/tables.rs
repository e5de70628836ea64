//! Generates the static facts: registers, operand constraints, and what each form means.

use burg_ir::{Effect, Op, Type};
use proc_macro2::{Literal, TokenStream};

use super::kinship::{inverses, siblings};
use super::{local, number, op_path, type_path};
use crate::check::Checked;
use crate::derive::alternatives::{self, Alternatives};
use crate::grammar::{Action, Cost, Decl, Form, Grammar, OperandKind, Pattern, Source, Tree};
use crate::resolve::template::{Piece, Template};
use crate::syntax::Step;

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or(code!(None), |value| code!(Some(#value)))
}

fn class_id(class: usize) -> TokenStream {
    let class = number(class);
    code!(__burg::ClassId(#class))
}

fn decl_id(decl: usize) -> TokenStream {
    let decl = number(decl);
    code!(__burg::DeclId(#decl))
}

fn reg_set(set: u128) -> TokenStream {
    let set = Literal::u128_unsuffixed(set);
    code!(__burg::RegSet(#set))
}

fn reg_list(registers: &[usize]) -> TokenStream {
    let registers = registers.iter().map(|&register| number(register));
    code!(&[#(__burg::Reg(#registers)),*])
}

pub fn generate(checked: &Checked) -> TokenStream {
    let grammar = &checked.grammar;
    let name = grammar.name.to_string();
    let file = grammar.name.span().file();
    let registers = registers(grammar);
    let nonterminals = (0..grammar.nonterminals.len()).map(|index| nonterminal(grammar, index));
    let (siblings, inverses) = (siblings(grammar), inverses(grammar));
    let alternatives = alternatives::find(grammar);
    let decls = (0..grammar.decls.len())
        .map(|it| decl(grammar, it, &siblings[it], &alternatives[it], inverses[it]));
    let forms = grammar.forms.iter().map(|each| form(grammar, each));
    let stepping = grammar.stepping.iter().map(|each| form(grammar, each));
    let types = Type::ALL.iter().map(|&ty| {
        option(checked.transfers.iter().find(|t| t.ty == ty).map(|transfer| {
            let home = grammar.home(ty).expect("the type is held").nonterminal as u8;
            let (copy, copy_type) = (option(transfer.copy.0.map(decl_id)), type_path(transfer.copy.1));
            let spill_type = type_path(transfer.spill_type);
            let memory = option(transfer.memory.map(|rule| rule as u8).map(|rule| code!(#rule)));
            code!(__burg::Held {
                nonterminal: #home, copy: #copy, copy_type: #copy_type, spill_type: #spill_type, memory: #memory,
            })
        }))
    });
    let plan = Literal::byte_string(checked.plan.as_bytes());
    let longest = grammar.longest.unwrap_or(0);
    code! {
        ::burg_codegen::Machine::new(__burg::Tables {
            name: #name,
            file: #file,
            longest: #longest,
            registers: #registers,
            held: [#(#types),*],
            nonterminals: &[#(#nonterminals),*],
            decls: &[#(#decls),*],
            forms: &[#(#forms),*],
            stepping: &[#(#stepping),*],
            plan: __burg::Plan::from_bytes(#plan),
            label: __label,
            reduce: __reduce,
            print: __print,
        })
    }
}

fn registers(grammar: &Grammar) -> TokenStream {
    let file = &grammar.registers;
    let all = file.all.iter().enumerate().map(|(index, register)| {
        let (name, spellings) = (&register.name, &register.spellings);
        let (units, parts) = (reg_set(file.units(index)), reg_list(&register.parts));
        let halves = file.halves(index).map(|it| it.map(number));
        let halves = option(halves.map(|[low, high]| code!([__burg::Reg(#low), __burg::Reg(#high)])));
        code!(__burg::RegisterInfo {
            name: #name, units: #units, parts: #parts, halves: #halves, spellings: [#(#spellings),*],
        })
    });
    let classes = file.classes.iter().map(|class| {
        let (name, order, set) = (&class.name, reg_list(&class.order), reg_set(class.set()));
        let reserved = reg_set(class.reserved);
        code!(__burg::Class { name: #name, order: #order, set: #set, reserved: #reserved })
    });
    let home = Type::ALL
        .iter()
        .map(|&ty| option(file.home(ty).map(class_id)));
    code!(__burg::Registers { all: &[#(#all),*], classes: &[#(#classes),*], home: [#(#home),*] })
}

fn nonterminal(grammar: &Grammar, index: usize) -> TokenStream {
    let own = &grammar.nonterminals[index];
    let leaves = grammar.flatten(Source {
        nonterminal: index,
        class: own.class,
    });
    let classes = leaves.iter().filter_map(|leaf| leaf.class);
    let classes = classes.map(|class| &grammar.registers.classes[class]);
    let registers = reg_set(classes.fold(0, |set, class| set | class.set() | class.reserved));
    let rules = leaves.iter().filter(|leaf| leaf.class.is_none());
    let rules = rules.map(|leaf| number(leaf.nonterminal));
    let (name, class) = (&own.name, option(own.class.map(class_id)));
    code!(__burg::Nonterminal { name: #name, class: #class, registers: #registers, rules: &[#(#rules),*] })
}

fn source(source: Source) -> TokenStream {
    let (nonterminal, class) = (
        number(source.nonterminal),
        option(source.class.map(class_id)),
    );
    code!(__burg::Source(#nonterminal, #class))
}

fn decl(
    grammar: &Grammar,
    index: usize,
    siblings: &[usize],
    alternatives: &Alternatives,
    inverse: Option<usize>,
) -> TokenStream {
    let decl = &grammar.decls[index];
    let operands = decl.operands.iter().map(|operand| {
        let kind = match &operand.kind {
            OperandKind::Result { source: from, tied } => {
                let from = source(*from);
                code!(Result(#from, #tied))
            }
            OperandKind::Tree(from) => {
                let from = source(*from);
                code!(Tree(#from))
            }
            OperandKind::Const(_) | OperandKind::Symbol | OperandKind::Slot => code!(Leaf),
            OperandKind::Scratch(class) => {
                let parent = &grammar.registers.classes[grammar.registers.classes[*class].parent];
                let widest = parent
                    .types
                    .iter()
                    .max_by_key(|ty| (ty.bits(), ty.is_int()));
                let (class, ty) = (
                    class_id(*class),
                    type_path(*widest.expect("a parent has types")),
                );
                code!(Scratch(#class, #ty))
            }
            OperandKind::Target => code!(Target),
            OperandKind::Table => code!(Table),
            OperandKind::Number if operand.name == "stack" => code!(Stack),
            OperandKind::Number if operand.name == "note" => code!(Note),
            OperandKind::Number if operand.name == "order" => code!(Order),
            OperandKind::Number => code!(Last),
        };
        let name = operand.name.to_string();
        code!((#name, __burg::OperandKind::#kind))
    });
    let count =
        |template: &Option<Template>| number(template.as_ref().map_or(0, |t| t.lines.len()));
    let (lines, setup_lines) = (count(&decl.template), count(&decl.setup));
    let units = (decl.clobbers.iter()).fold(0, |set, &r| set | grammar.registers.units(r));
    let (clobbers, line) = (reg_set(units), number(decl.span.start().line));
    let rule = option(decl.rule.map(number).map(|rule| code!(#rule)));
    let cost = match decl.cost {
        Cost::Fixed(cost) => cost,
        Cost::Computed(_) => 0,
    };
    let root = option(decl.root().map(op_path));
    let (early, delay, has_entries) = (decl.early, decl.delay, decl.entries.is_some());
    let (size, computes) = (
        option(decl.size.map(|size| code!(#size))),
        !decl.lets.is_empty(),
    );
    let reach = option(decl.reach.map(|reach| code!(#reach)));
    let flags = local(&format!("{:?}", decl.flags));
    let (tests_zero, inline_table) = (tests_zero(decl), defines_table(decl));
    let (inverse, touches_memory) = (option(inverse.map(decl_id)), touches_memory(&decl.pattern));
    let orders_floats = (grammar.forms.iter().filter(|form| form.decl == Some(index)))
        .flat_map(|form| form.tree.nodes())
        .filter_map(|(_, node)| node.term())
        .any(|term| term.from.is_float() && matches!(term.op, Op::Lt | Op::Le | Op::Gt | Op::Ge));
    let siblings = siblings.iter().map(|&sibling| decl_id(sibling));
    let alternatives = alternatives.iter().map(|(types, decls)| {
        let (types, decls) = (
            types.iter().map(|&it| type_path(it)),
            decls.iter().map(|&it| decl_id(it)),
        );
        code!((&[#(#types),*], &[#(#decls),*]))
    });
    let step = option(decl.step.map(
        |Step {
             amount,
             in_sizes,
             is_first,
         }| {
            code!(__burg::Step { amount: #amount, in_sizes: #in_sizes, is_first: #is_first })
        },
    ));
    let (evaluates_once, is_for_frames) = (evaluates_once(decl), decl.is_for_frames);
    let is_move = matches!(&decl.pattern, Pattern::Op { op: None, args, .. }
        if matches!(args[..], [Pattern::Operand(..)]));
    code!(__burg::Decl {
        is_for_frames: #is_for_frames, step: #step, evaluates_once: #evaluates_once, is_move: #is_move,
        line: #line, rule: #rule, root: #root, operands: &[#(#operands),*], cost: #cost, clobbers: #clobbers,
        early: #early, delay: #delay, reach: #reach, size: #size, computes: #computes,
        flags: __burg::Flags::#flags,
        lines: #lines, setup_lines: #setup_lines, tests_zero: #tests_zero,
        has_entries: #has_entries, inline_table: #inline_table, siblings: &[#(#siblings),*],
        alternatives: &[#(#alternatives),*], inverse: #inverse, orders_floats: #orders_floats, touches_memory: #touches_memory,
    })
}

/// Whether it is a rule whose setup compares its one operand with zero.
fn tests_zero(decl: &Decl) -> bool {
    matches!(&decl.pattern, Pattern::Op { op: Some(op), args, .. }
        if op.is_compare() && matches!(args[..], [Pattern::Operand(0, _), Pattern::Integer(0, _)]))
        && decl.setup.is_some()
}

/// A bit for each operand that is printed once, in templates that have no label to branch to.
fn evaluates_once(decl: &Decl) -> u32 {
    let pieces = || {
        decl.template
            .iter()
            .chain(&decl.setup)
            .flat_map(Template::pieces)
    };
    if pieces().any(|piece| matches!(piece, Piece::Text(text) if text.ends_with(':'))) {
        return 0;
    }
    let is_once = |&index: &usize| {
        pieces()
            .filter(|piece| matches!(piece, Piece::Operand(printed, _) if *printed == index))
            .count()
            == 1
    };
    (0..decl.operands.len())
        .filter(is_once)
        .map(|index| 1 << index)
        .sum()
}

fn touches_memory(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Op { op, args, .. }
        if op.is_some_and(|op| op.effect() >= Effect::Reads) || args.iter().any(touches_memory))
}

/// Whether the template ends in `{table}:`, so that the entries follow it.
fn defines_table(decl: &Decl) -> bool {
    let last = decl
        .template
        .as_ref()
        .and_then(|template| template.lines.last());
    matches!(last.map(Vec::as_slice), Some([Piece::Operand(index, _), Piece::Text(colon)])
        if colon == ":" && decl.operands[*index].kind == OperandKind::Table)
}

fn form(grammar: &Grammar, form: &Form) -> TokenStream {
    let place = form
        .tree
        .nodes()
        .into_iter()
        .find_map(|(_, node)| match node {
            Tree::Operand(_, 0, from) => Some(source(*from)),
            _ => None,
        });
    let has_destination = form
        .decl
        .is_some_and(|decl| grammar.decls[decl].destination().is_some());
    let action = match form.action {
        Action::Alternative => code!(Alternative(#place)),
        Action::Mode => code!(Mode),
        Action::Value(class) => {
            let class = class_id(class);
            code!(Value(#class))
        }
        Action::Values => code!(Values),
        Action::Statement if has_destination => code!(Store(#place)),
        Action::Statement => code!(Statement),
        Action::Copy => code!(Copy),
    };
    let pattern = form.tree.nodes().into_iter().map(|(_, node)| pattern(node));
    let (decl, result, mirrored) = (
        option(form.decl.map(decl_id)),
        number(form.result),
        form.mirrored,
    );
    code!(__burg::Form {
        decl: #decl, result: #result, action: __burg::Action::#action, mirrored: #mirrored,
        pattern: &[#(__burg::Pattern::#pattern),*],
    })
}

fn pattern(node: &Tree) -> TokenStream {
    let ty = type_path(node.ty());
    match node {
        Tree::Op(term, _) => {
            let (op, from) = (op_path(term.op), type_path(term.from));
            code!(Op(#op, #ty, #from))
        }
        Tree::Leaf(term, operand, range) => {
            let operand = option(operand.map(number).map(|operand| code!(#operand)));
            let [low, high] = [*range.start(), *range.end()].map(Literal::i64_unsuffixed);
            match (term.op, op_path(term.op)) {
                (Op::Const, _) => code!(Const(#ty, #operand, #low, #high)),
                (_, op) => code!(Address(#op, #ty, #operand)),
            }
        }
        Tree::Operand(_, operand, _) => {
            let operand = number(*operand);
            code!(Operand(#ty, #operand))
        }
        Tree::Same(_) => code!(Same(#ty)),
    }
}
