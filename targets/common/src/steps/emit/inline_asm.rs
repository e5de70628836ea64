//! Fills in the template of inline assembly, in GCC's notation.

use burg_ir::InlineAsm;

use crate::code::mir::{Operand, positions};
use crate::model::inline_template::{Piece, pieces, spelling, unsupported};
use crate::model::printer::{Printer, View};
use crate::model::{Assembly, Modifier};

/// Prints a statement as legalization has left it.
pub fn print<'a>(
    printer: &mut Printer<'a>,
    assembly: &Assembly,
    asm: &InlineAsm,
    operands: &'a [Operand],
) -> Result<(), String> {
    let machine = printer.machine;
    printer.text(assembly.before_inline);
    printer.text("\t");
    for piece in pieces(assembly, &asm.template)? {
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
                    (Operand::Reg(operand), Some(letter))
                        if let Some(Modifier::Part(part)) = assembly.modifier(letter) =>
                    {
                        let count = machine.tables.registers.info(operand.reg).parts.len();
                        printer.first(operands, View::Part(part % count.max(1)));
                        continue;
                    }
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
