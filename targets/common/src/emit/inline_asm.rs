//! Fills in the template of inline assembly, in GCC's notation.

use burg_ir::InlineAsm;

use super::names;
use super::printer::{Printer, View};
use crate::mir::{Operand, positions};

pub fn print<'a>(
    printer: &mut Printer<'a>,
    asm: &InlineAsm,
    operands: &'a [Operand],
) -> Result<(), String> {
    let assembly = &printer.unit.assembly;
    let chosen = assembly.has_dialects.then(|| first_dialect(&asm.template));
    let mut rest = chosen.as_deref().unwrap_or(&asm.template);
    printer.text(assembly.before_inline);
    printer.text("\t");
    while let Some((before, after)) = rest.split_once('%') {
        printer.text(before);
        let mut letters = after.chars();
        let first = letters.next().ok_or("the template ends in `%`")?;
        rest = letters.as_str();
        let modifier = match first {
            '%' | '{' | '}' | '|' => {
                printer.out.push(first);
                continue;
            }
            '=' => {
                printer
                    .out
                    .push_str(printer.prefix.trim_start_matches(assembly.local_prefix));
                printer.out.push_str(&format!("{:06}", printer.serial));
                continue;
            }
            '0'..='9' => {
                rest = after;
                None
            }
            letter => Some(letter),
        };
        let digits = rest
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len());
        let number = rest[..digits]
            .parse::<usize>()
            .ok()
            .filter(|&n| n < asm.operands.len());
        let number =
            number.ok_or_else(|| format!("`%{first}` in the template names no operand"))?;
        rest = &rest[digits..];
        let tied = asm.operands[number]
            .constraint
            .trim_start_matches('%')
            .parse()
            .ok();
        let position = positions(operands, 0).nth(tied.unwrap_or(number));
        operand(
            printer,
            &operands[position.expect("each operand is selected")..],
            modifier,
        )?;
    }
    printer.text(rest);
    printer.text("\n");
    printer.text(assembly.after_inline);
    Ok(())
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

fn operand<'a>(
    printer: &mut Printer<'a>,
    operands: &'a [Operand],
    modifier: Option<char>,
) -> Result<(), String> {
    let assembly = &printer.unit.assembly;
    let is_constant = matches!(operands[0], Operand::Imm(_) | Operand::Symbol(..));
    let width = assembly
        .modifiers
        .iter()
        .find(|(letter, _)| Some(*letter) == modifier);
    match (modifier, width, operands[0]) {
        (Some('n'), _, Operand::Imm(value)) => names::number(printer.out, value.wrapping_neg()),
        (Some('c' | 'P' | 'p'), ..) => printer.first(operands, View::Plain),
        (None, ..) | (_, Some(_), _) => {
            printer.text(if is_constant {
                assembly.immediate_prefix
            } else {
                ""
            });
            printer.first(operands, width.map_or(View::Plain, |&(_, ty)| View::As(ty)));
        }
        (Some(letter), ..) => {
            return Err(format!("the operand modifier `%{letter}` is not supported"));
        }
    }
    Ok(())
}
