//! What an object's symbols say besides its needs: which registers it keeps for variables, and
//! whether it is still as the compiler made it.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use burg_ir::Type;
use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol, SymbolKind};

/// A local symbol of each object with notes. A linker that joins the object with others either
/// drops it, or puts the name of a file before it.
pub(super) const ALONE: &str = "__burg_alone";
const KEEPS: &str = "__burg_keeps_";

/// The name of a register, and the type of the variable in it.
pub(super) type Register = (String, Type);

/// The name is in hexadecimal, as it may have any character.
pub(super) fn keeping((name, ty): &Register) -> String {
    let digits = String::from_iter(name.bytes().map(|byte| format!("{byte:02x}")));
    format!("{KEEPS}{ty}_{digits}")
}

/// The register of a symbol that [`keeping`] gave.
pub(super) fn kept(symbol: &str) -> Option<Register> {
    let (ty, digits) = symbol.strip_prefix(KEEPS)?.rsplit_once('_')?;
    let ty = Type::from_name(ty)?;
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    let name: Option<_> = (0..digits.len()).step_by(2).map(byte).collect();
    Some((String::from_utf8(name?).ok()?, ty))
}

/// Those of the files, as a linker's map names them, whose notes speak for all of their code.
pub(super) fn trusted<'a>(files: impl Iterator<Item = &'a str>) -> HashSet<&'a str> {
    let mut trusted = HashSet::new();
    let mut archives = BTreeMap::<&str, Vec<(&str, &str)>>::new();
    for file in HashSet::<&str>::from_iter(files) {
        if let Ok(bytes) = fs::read(file) {
            trusted.extend(is_alone(&bytes).then_some(file));
        } else if let Some((path, member)) =
            file.strip_suffix(')').and_then(|it| it.rsplit_once('('))
        {
            archives.entry(path).or_default().push((member, file));
        }
    }
    for (path, files) in archives {
        let bytes = fs::read(path).unwrap_or_default();
        let Ok(archive) = ArchiveFile::parse(&*bytes) else {
            continue;
        };
        // Several members may have one name.
        let mut members = BTreeMap::new();
        for member in archive.members().map_while(Result::ok) {
            *members.entry(member.name()).or_insert(true) &=
                member.data(&*bytes).is_ok_and(is_alone);
        }
        let is_trusted = |(member, _): &(&str, &str)| members.get(member.as_bytes()) == Some(&true);
        trusted.extend(files.into_iter().filter(is_trusted).map(|(_, file)| file));
    }
    trusted
}

fn is_alone(bytes: &[u8]) -> bool {
    object::File::parse(bytes).is_ok_and(|object| {
        object.symbols().any(|it| it.name() == Ok(ALONE))
            && object.symbols().all(|it| it.kind() != SymbolKind::File)
    })
}
