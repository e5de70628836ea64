//! Rewrites a template for the new operands, and fills in all that needs no allocated register.

use std::fmt::Write;

use burg_expand::Emitter;
use burg_ir::{AsmOperand, InlineAsm};

use super::{Bound, Spot, Statement};
use crate::code::lowered::AsmPlace;
use crate::model::Modifier;
use crate::model::inline_template::{Piece, pieces, spelling, unsupported};
use crate::steps::legalize::Operand;

pub(super) fn rewrite(
    statement: &mut Statement,
    asm: &InlineAsm,
    bound: &[Bound],
    args: &[Option<Operand>],
) -> Result<String, String> {
    let assembly = statement.processor.assembly;
    let chosen = (assembly.has_dialects).then(|| first_dialect(&asm.template));
    let template = chosen.as_deref().unwrap_or(&asm.template);
    let mut out = String::new();
    // The memory operand that each operand is the address of, once `%a` has asked for it.
    let mut addressed = vec![None; bound.len()];
    for piece in pieces(assembly, template)? {
        match piece {
            Piece::Text(text) => out += &text.replace('%', "%%"),
            Piece::Unique => out += "%=",
            Piece::Operand(number, _) if number >= bound.len() => {
                return Err(format!("`%{number}` in the template names no operand"));
            }
            Piece::Operand(number, Some('a')) if assembly.modifier('a').is_none() => {
                let word = statement.processor.word;
                let address = args[number].filter(|arg| arg.ty() == word);
                let memory = address.filter(|_| !asm.operands[number].memory);
                let address = memory.ok_or_else(|| unsupported('a'))?;
                let memory = addressed[number].get_or_insert_with(|| statement.add_memory(address));
                _ = write!(out, "%{memory}");
            }
            Piece::Operand(number, letter) => {
                let text = reference(statement, &asm.operands[number], &bound[number], letter);
                out += &text.ok_or_else(|| unsupported(letter.unwrap_or(' ')))?;
            }
        }
    }
    Ok(out)
}

/// Keeps the first choice of each `{att|intel}`. What follows a `%` is never such punctuation.
fn first_dialect(template: &str) -> String {
    let mut kept = String::new();
    // Within braces, the number of the choice that is being read.
    let mut choice = None;
    let mut letters = template.chars();
    while let Some(letter) = letters.next() {
        match (letter, choice) {
            ('{', None) => choice = Some(0),
            ('|', Some(number)) => choice = Some(number + 1),
            ('}', Some(_)) => choice = None,
            _ => {
                let escaped = if letter == '%' { letters.next() } else { None };
                if matches!(choice, None | Some(0)) {
                    kept.push(letter);
                    kept.extend(escaped);
                }
            }
        }
    }
    kept
}

/// What stands for an operand with a modifier, if the modifier suits it.
fn reference(
    statement: &Statement,
    operand: &AsmOperand,
    bound: &Bound,
    letter: Option<char>,
) -> Option<String> {
    let (processor, assembly) = (statement.processor, statement.processor.assembly);
    let modifier = letter.and_then(|letter| assembly.modifier(letter));
    if let Some(Modifier::Part(part)) = modifier {
        let registers = processor.registers;
        let any = registers.class(registers.home(bound.ty)?).order.first()?;
        let each = registers.info(*any).parts.len().max(1);
        let Spot::Operand(number) = *bound.spots.get(part / each)? else {
            return None;
        };
        let is_register = !matches!(
            statement.lowered.places[number],
            AsmPlace::Memory | AsmPlace::Symbol
        );
        return is_register.then(|| format!("%{}{number}", String::from_iter(letter)));
    }
    let leading = usize::from(assembly.pairs_start_high);
    let word = match modifier {
        Some(Modifier::LowWord) => Some(0),
        Some(Modifier::HighWord) => Some(1),
        Some(Modifier::SecondWord) => Some(1 - leading),
        _ => None,
    };
    let (spot, letter) = match (word, &bound.spots[..]) {
        (None, &[spot]) => (spot, letter),
        (None, pair) => (pair[leading], letter),
        (Some(word), &[Spot::Constant(value)]) => {
            let shifted = i128::from(value) >> (word as u32 * processor.word.bits());
            (
                Spot::Constant(processor.word.signed(shifted as u128) as i64),
                None,
            )
        }
        (Some(_), [_]) => return None,
        (Some(word), pair) => (pair[word], None),
    };
    let is_width = |letter| assembly.modifiers.iter().any(|&(known, _)| known == letter);
    let letter = match (letter, modifier, spot) {
        (_, Some(Modifier::SizeSuffix(suffixes)), _) => {
            let size = match operand.memory {
                true => operand.constraint.rsplit_once('#')?.1.parse().ok()?,
                false => statement.code.layout().size_of(bound.ty),
            };
            let index = size.is_power_of_two().then(|| size.ilog2() as usize)?;
            return suffixes.get(index).map(|&suffix| suffix.to_owned());
        }
        (_, Some(Modifier::IfConstant(text)), Spot::Constant(_)) => return Some(text.to_owned()),
        (_, Some(Modifier::IfConstant(_)), _) => return Some(String::new()),
        (_, Some(Modifier::Zero(name)), Spot::Constant(0)) => return Some(name.replace('%', "%%")),
        (_, Some(Modifier::Zero(_)), _) => None,
        (_, Some(Modifier::Number(write)), Spot::Constant(value)) => return Some(write(value)),
        (Some('n'), _, Spot::Constant(value)) => return Some(value.wrapping_neg().to_string()),
        (Some('c' | 'P' | 'p'), _, Spot::Constant(value)) => return Some(value.to_string()),
        (Some('c' | 'P' | 'p'), _, Spot::Operand(number))
            if statement.lowered.places[number] == AsmPlace::Symbol =>
        {
            Some('c')
        }
        (None | Some('c' | 'P' | 'p'), ..) => None,
        (_, Some(Modifier::Names(_)), _) => letter,
        (Some(letter), ..) => Some(is_width(letter).then_some(letter)?),
    };
    Some(match spot {
        Spot::Constant(value) => format!("{}{value}", assembly.immediate_prefix),
        Spot::Operand(number) => format!("%{}{number}", String::from_iter(letter)),
        Spot::Copied(register, _) => match processor.register(register.name) {
            Some(described) => {
                let info = processor.registers.info(described);
                spelling(assembly, info, bound.ty, letter)?.replace('%', "%%")
            }
            None => register.name.to_owned(),
        },
    })
}
