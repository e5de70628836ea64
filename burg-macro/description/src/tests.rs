//! Random descriptions, judged by an oracle that knows only how they were made: what the checker
//! accepts covers every random legal tree, and each tree that it reports has no cover.

use std::fmt::Write;

use burg_expand::{Facts, Key};
use burg_ir::{Op, Shape, Type};
use fastrand::Rng;

use crate::check::complete;
use crate::error::Errors;
use crate::matcher::Matcher;
use crate::resolve::registers::RegisterFile;
use crate::{analyse, derive, resolve, syntax};

/// How a declaration takes the right operand of its operator or comparison, or its constant.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Right {
    Register,
    /// Through `rule ri = reg | small`.
    Either,
    /// Only a constant from -8 to 7.
    Small,
    /// Only an even constant, by a guard.
    Even,
    /// Only a value in memory.
    Memory,
}

/// A concrete tree: a key, its constant if it is one, and its operands after any comparison's.
#[derive(Debug)]
enum Sample {
    Register,
    Node(Key, i64, Vec<Sample>),
}

struct Model {
    facts: Facts,
    decls: Vec<(Key, Right)>,
}

fn has_right(key: Key) -> bool {
    key.compare.is_some() || matches!(key.op.shape(), Shape::Binary(_))
}

impl Model {
    fn random(rng: &mut Rng) -> Self {
        let word = [Type::I16, Type::I32][rng.usize(..2)];
        let byte = if rng.bool() { Type::I8 } else { word };
        let held = Type::INTS
            .iter()
            .copied()
            .filter(|ty| (byte..=word).contains(ty));
        let facts = Facts::new(byte, word, held);
        let is_plain = |key: &Key| {
            let is_free = matches!(key.op, Op::Trunc | Op::Widen);
            let is_wanted = !key.is_optional() || key.op == Op::Return;
            key.is_held(&facts) && !key.by_constant && !is_free && is_wanted && key.op != Op::Select
        };
        let (density, mut decls) = (rng.f32().powi(2), Vec::new());
        for key in Key::all(&facts).into_iter().filter(is_plain) {
            let is_basic = key.op < Op::Add
                || matches!(
                    key.op,
                    Op::Load | Op::Store | Op::Call | Op::Jump | Op::Return
                );
            if rng.f32() > if is_basic { 0.98 } else { 0.4 + density * 0.6 } {
                continue;
            }
            use Right::*;
            let choices: &[Right] = match key.op {
                _ if has_right(key) => &[
                    Register, Register, Register, Either, Either, Small, Even, Memory,
                ],
                Op::Const if rng.u8(..10) == 0 => &[Small, Even],
                _ => &[Register],
            };
            decls.push((key, choices[rng.usize(..choices.len())]));
        }
        Self { facts, decls }
    }

    /// A guard or a range that never wins is a fault of its own, so each costs less than the last.
    fn text(&self) -> String {
        let word = self.facts.pointer;
        let types = Type::INTS
            .iter()
            .filter(|&&ty| self.facts.holds(ty))
            .map(|ty| ty.name());
        let mut text = format!(
            "name M; registers {{ class reg: {} = [r0..r5]; }}
            rule small = Const(n in -8..=7) => \"{{n}}\"; rule ri = reg | small;
            inst d: reg = Move.{word}(a: reg) => \"{{d}}{{a}}\";
            inst d: reg = Load.{word}(Slot(s)) => \"{{d}}{{s}}{{s:base}}\";
            inst Store.{word}(Slot(s), a: ri) => \"{{a}}{{s}}{{s:base}}\";",
            types.collect::<Vec<_>>().join("|"),
        );
        for &(key, right) in &self.decls {
            let (operand, guard, printed) = match (right, key.op) {
                (Right::Register, Op::Const) => ("b", "", "{b}"),
                (Right::Small, Op::Const) => ("b in -8..=7", "", "{b}"),
                (Right::Even, Op::Const) => ("b", "if b % 2 == 0", "{b}"),
                (_, Op::Slot) => ("b", "", "{b}{b:base}"),
                (_, Op::Addr) => ("b", "", "{b}"),
                (Right::Register, _) => ("b: reg", "", "{b}"),
                (Right::Either, _) => ("b: ri", "", "{b}"),
                (Right::Small, _) => ("b: small", "", "{b}"),
                (Right::Even, _) => ("Const(b)", "if b % 2 == 0", "{b}"),
                (Right::Memory, _) => ("Load(b: reg)", "", "{b}"),
            };
            let count = match key.comparison() {
                Some(_) => 2,
                None => key
                    .operands(&self.facts)
                    .len()
                    .max(usize::from(key.op < Op::Add)),
            };
            let names = &["c: reg", "a: reg", operand][3 - count..];
            let mut template = ["{c}", "{a}", printed][3 - count..].concat();
            let mut args = names.join(", ");
            let mut name = key.op.to_string();
            match key.comparison() {
                Some((compare, ty)) => args = format!("{compare}.{ty}({args})"),
                None if key.from != Type::Void => name += &format!(".{}", key.from),
                None => {}
            }
            if key.ty != Type::Void {
                name += &format!(".{}", key.ty);
            }
            let has_result = key.result() != Type::Void;
            template += if has_result { "{d}" } else { "x" };
            template += if matches!(key.op, Op::Branch | Op::Jump) {
                "{target}"
            } else {
                ""
            };
            if !args.is_empty() {
                name += &format!("({args})");
            }
            let head = if has_result { "d: reg =" } else { "" };
            writeln!(text, "inst {head} {name} {guard} => \"{template}\";").unwrap();
        }
        text
    }

    fn accepts(&self, right: Right, sample: &Sample) -> bool {
        let constant = match sample {
            Sample::Node(key, value, _) if key.op == Op::Const => Some(*value),
            _ => None,
        };
        match right {
            Right::Register => self.covers(sample),
            Right::Either => self.accepts(Right::Small, sample) || self.covers(sample),
            Right::Small => constant.is_some_and(|value| (-8..=7).contains(&value)),
            Right::Even => constant.is_some_and(|value| value % 2 == 0),
            Right::Memory => {
                matches!(sample, Sample::Node(key, _, kids) if key.op == Op::Load && self.covers(&kids[0]))
            }
        }
    }

    /// Tries every declaration, in both orders of the operands.
    fn covers(&self, sample: &Sample) -> bool {
        let Sample::Node(key, _, kids) = sample else {
            return true;
        };
        let (key, is_free) = (key.general(), matches!(key.op, Op::Trunc | Op::Widen));
        let mut mirror = key;
        match key.compare {
            Some(compare) => mirror.compare = compare.mirrored(),
            None => mirror.op = key.op.mirrored().unwrap_or(Op::Param),
        }
        let fits = |&(own, right): &(Key, Right)| match &kids[..] {
            [a, b] if has_right(key) => {
                own == key && self.covers(a) && self.accepts(right, b)
                    || own == mirror && self.covers(b) && self.accepts(right, a)
            }
            [] if key.op == Op::Const => {
                own == key && (right == Right::Register || self.accepts(right, sample))
            }
            _ => own == key && kids.iter().all(|kid| self.covers(kid)),
        };
        is_free && self.covers(&kids[0]) || self.decls.iter().any(fits)
    }

    /// The key over these operands. No range and no guard admits the constant 101.
    fn tree(&self, key: Key, operand: &mut dyn FnMut(Type) -> Sample) -> Sample {
        let types = key
            .comparison()
            .map_or(key.operands(&self.facts), |(_, ty)| vec![ty; 2]);
        let mut kids: Vec<Sample> = types.iter().map(|&ty| operand(ty)).collect();
        if let Some(bits) = key.constant() {
            kids[1] = Sample::Node(Key::new(Op::Const, types[1]), bits as i64, Vec::new());
        }
        Sample::Node(key, 101, kids)
    }

    fn random_tree(&self, legal: &[Key], ty: Type, depth: u32, rng: &mut Rng) -> Sample {
        let fitting: Vec<&Key> = legal.iter().filter(|key| key.result() == ty).collect();
        if depth == 0 || rng.u8(..4) == 0 && ty != Type::Void {
            return Sample::Register;
        }
        let key = *fitting[rng.usize(..fitting.len())];
        let mut tree = self.tree(key, &mut |ty| self.random_tree(legal, ty, depth - 1, rng));
        if let Sample::Node(_, value, _) = &mut tree {
            *value = rng.i64(-20..20);
        }
        tree
    }
}

#[test]
fn accepted_descriptions_cover_every_legal_tree_and_reported_trees_have_no_cover() {
    let (mut accepted, mut reported) = (0, 0);
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let model = Model::random(rng);
        let text = model.text();
        let mut errors = Errors::default();
        let descriptions = syntax::parse(text.parse().unwrap(), &mut errors);
        let registers = RegisterFile::number(&descriptions, &mut errors);
        let description = descriptions.into_iter().next().unwrap();
        let (mut grammar, damaged) = resolve::resolve(description, registers, &mut errors);
        derive::run(&mut grammar, damaged, &mut errors);
        let faults = errors.into_list();
        assert!(faults.is_empty(), "seed {seed}: {faults:?}\n{text}");

        let verdict = complete::solve(&grammar, &Matcher::new(&grammar));
        let messages = analyse(text.parse().unwrap()).errors;
        let is_refused = messages
            .iter()
            .any(|error| error.to_string().contains("is incomplete"));
        assert_eq!(is_refused, verdict.is_err(), "seed {seed}");
        match verdict {
            Ok(plan) => {
                accepted += 1;
                let is_legal = |key: &Key| {
                    key.is_held(&model.facts) && key.op != Op::ReturnAddr && plan.covers(*key)
                };
                let legal: Vec<Key> = Key::all(&model.facts)
                    .into_iter()
                    .filter(is_legal)
                    .collect();
                for _ in 0..200 {
                    let tree = model.random_tree(&legal, Type::Void, 4, rng);
                    assert!(model.covers(&tree), "seed {seed}: stuck on {tree:?}");
                }
            }
            Err(missing) => {
                for key in missing {
                    reported += 1;
                    let tree = model.tree(key, &mut |_| Sample::Register);
                    assert!(!model.covers(&tree), "seed {seed}: {key} has a cover");
                }
            }
        }
    }
    assert!(
        accepted > 15 && reported > 50,
        "{accepted} accepted, {reported} reported"
    );
}

#[test]
fn no_mutation_of_a_description_panics() {
    let words = [
        "Move", "reg", "d", "=>", "|", ".", "i8", "f64", "bool", "0", ",", ";", "Store", "Lt",
        "Zext", "ri", "copy", "if", "()", "\"{\"",
    ];
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let text = Model::random(&mut Rng::with_seed(seed % 5)).text();
        let mut tokens: Vec<String> = (text
            .parse::<proc_macro2::TokenStream>()
            .unwrap()
            .into_iter()
            .take(260))
        .map(|token| token.to_string())
        .collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
            tokens[at] = match rng.u8(..3) {
                0 => String::new(),
                1 => words[rng.usize(..words.len())].to_owned(),
                _ => tokens[other].clone(),
            };
        }
        let text = tokens
            .join(" ")
            .replace("= >", "=>")
            .replace(". . =", "..=")
            .replace(". .", "..");
        let output = crate::expand(text.parse().unwrap()).to_string();
        assert!(
            output.contains("compile_error") || output.contains("__label"),
            "seed {seed}"
        );
    }
}
