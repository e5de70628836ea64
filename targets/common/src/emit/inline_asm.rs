//! Fills in the template of inline assembly, in GCC's notation.

use burg_ir::{InlineAsm, Type};

use super::printer::{Printer, View};
use super::{Assembly, Modifier};
use crate::mir::{Operand, positions};
use crate::register::RegisterInfo;

pub(crate) enum Piece<'a> {
    Text(&'a str),
    /// A number that no other statement has.
    Unique,
    /// An operand's number, and its modifier.
    Operand(usize, Option<char>),
}

pub(crate) fn pieces(mut template: &str) -> Result<Vec<Piece<'_>>, String> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = template.split_once('%') {
        let first = after.chars().next().ok_or("the template ends in `%`")?;
        let (head, tail) = after.split_at(first.len_utf8());
        let piece;
        (piece, template) = match first {
            '%' | '{' | '}' | '|' => (Piece::Text(head), tail),
            '=' => (Piece::Unique, tail),
            _ => {
                let modifier = Some(first).filter(|first| !first.is_ascii_digit());
                let text = if modifier.is_some() { tail } else { after };
                let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
                let number = (text[..text.len() - rest.len()].parse())
                    .map_err(|_| format!("`%{first}` in the template names no operand"))?;
                (Piece::Operand(number, modifier), rest)
            }
        };
        pieces.extend([Piece::Text(before), piece]);
    }
    pieces.push(Piece::Text(template));
    Ok(pieces)
}

pub(crate) fn unsupported(modifier: char) -> String {
    format!("the modifier `%{modifier}` is not supported for this operand")
}

/// How a register that holds the type is spelled with a modifier, if it can be.
pub(crate) fn spelling(
    assembly: &Assembly,
    register: &RegisterInfo,
    ty: Type,
    modifier: Option<char>,
) -> Option<&'static str> {
    if let Some(Modifier::Names(names)) = modifier.and_then(|letter| assembly.modifier(letter)) {
        let own = names.iter().find(|(name, _)| *name == register.name);
        return own.map(|&(_, spelling)| spelling);
    }
    let width = (assembly.modifiers.iter()).find(|(letter, _)| Some(*letter) == modifier);
    Some(register.spellings[width.map_or(ty, |&(_, ty)| ty) as usize])
}

/// Prints a statement as legalization has left it.
pub fn print<'a>(
    printer: &mut Printer<'a>,
    asm: &InlineAsm,
    operands: &'a [Operand],
) -> Result<(), String> {
    let (assembly, machine) = (&printer.unit.assembly, printer.unit.machine);
    printer.text(assembly.before_inline);
    printer.text("\t");
    for piece in pieces(&asm.template)? {
        match piece {
            Piece::Text(text) => printer.text(text),
            Piece::Unique => {
                let function = printer.prefix.trim_start_matches(assembly.local_prefix);
                printer.text(&format!("{function}{:06}", printer.serial));
            }
            Piece::Operand(number, modifier) => {
                let position = positions(operands, 0).nth(number);
                let operands = &operands[position.expect("each operand is selected")..];
                match (operands[0], modifier) {
                    (Operand::Reg(operand), Some(letter)) => {
                        let info = machine.tables.registers.info(printer.renamed(operand.reg));
                        let text = spelling(assembly, info, operand.ty, modifier);
                        printer.text(text.ok_or_else(|| unsupported(letter))?);
                        continue;
                    }
                    (Operand::Symbol(..), _) if modifier != Some('c') => {
                        printer.text(assembly.immediate_prefix);
                    }
                    _ => {}
                }
                printer.first(operands, View::Plain);
            }
        }
    }
    printer.text("\n");
    printer.text(assembly.after_inline);
    Ok(())
}
