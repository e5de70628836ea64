//! The template of inline assembly, in GCC's notation.

use burg_ir::Type;

use super::register::RegisterInfo;
use super::{Assembly, Modifier};

pub(crate) enum Piece<'a> {
    Text(&'a str),
    /// A number that no other statement has.
    Unique,
    /// An operand's number, and its modifier.
    Operand(usize, Option<char>),
}

pub(crate) fn pieces<'a>(
    assembly: &Assembly,
    mut template: &'a str,
) -> Result<Vec<Piece<'a>>, String> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = template.split_once('%') {
        let first = after.chars().next().ok_or("the template ends in `%`")?;
        let (head, tail) = after.split_at(first.len_utf8());
        let piece;
        (piece, template) = match first {
            '%' | '{' | '}' | '|' => (Piece::Text(head), tail),
            '=' => (Piece::Unique, tail),
            _ if let Some(&(_, text)) = assembly.punctuation.iter().find(|it| it.0 == first) => {
                (Piece::Text(text), tail)
            }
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
