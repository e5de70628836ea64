//! Spells types in C's syntax, for diagnostics.

use super::{FloatKind, IntKind, Kind, Length, Qualifiers, Type, Types};
use crate::token::{Name, Names};

fn qualifier_words(qualifiers: Qualifiers) -> String {
    let all = [
        (Qualifiers::CONST, "const "),
        (Qualifiers::VOLATILE, "volatile "),
        (Qualifiers::RESTRICT, "restrict "),
        (Qualifiers::ATOMIC, "_Atomic "),
        (Qualifiers::FLASH, "__flash "),
    ];
    all.iter()
        .filter(|it| qualifiers.contains(it.0))
        .map(|it| it.1)
        .collect()
}

impl IntKind {
    fn spelling(self) -> &'static str {
        match self {
            Self::Bool => "_Bool",
            Self::Char => "char",
            Self::SChar => "signed char",
            Self::UChar => "unsigned char",
            Self::Short => "short",
            Self::UShort => "unsigned short",
            Self::Int => "int",
            Self::UInt => "unsigned int",
            Self::Long => "long",
            Self::ULong => "unsigned long",
            Self::LongLong => "long long",
            Self::ULongLong => "unsigned long long",
            Self::Int128 => "__int128",
            Self::UInt128 => "unsigned __int128",
        }
    }
}

/// How many parts of a type are shown, since typedefs can make it grow exponentially.
const SHOWN_PARTS: u32 = 64;

impl Types {
    pub fn display(&self, ty: Type, names: &Names) -> String {
        self.spell(ty, names, &mut { SHOWN_PARTS })
    }

    fn spell(&self, mut ty: Type, names: &Names, room: &mut u32) -> String {
        let tagged = |keyword: &str, tag: Option<Name>| {
            format!(
                "{keyword} {}",
                tag.map_or("(unnamed)".into(), |tag| names.shown(tag))
            )
        };
        let bound = |inner: String| {
            if inner.starts_with('*') {
                format!("({inner})")
            } else {
                inner
            }
        };
        let mut declarator = String::new();
        let base = loop {
            if *room == 0 {
                break "…".into();
            }
            *room -= 1;
            (ty, declarator) = match self.kind(ty) {
                Kind::Pointer(target) => {
                    let pointer = format!("*{}{declarator}", qualifier_words(ty.qualifiers()));
                    (target, pointer.trim_end().into())
                }
                Kind::Array(element, Length::Fixed(n)) => {
                    (element, format!("{}[{n}]", bound(declarator)))
                }
                Kind::Array(element, Length::Unknown) => (element, bound(declarator) + "[]"),
                Kind::Array(element, _) => (element, bound(declarator) + "[*]"),
                Kind::Function(id) => {
                    let signature = &self.signatures[id.0 as usize];
                    let mut list = Vec::new();
                    for &parameter in &signature.parameters {
                        let is_last = *room == 0;
                        list.push(self.spell(parameter, names, room));
                        if is_last {
                            break;
                        }
                    }
                    if signature.variadic {
                        list.push("...".into());
                    } else if signature.prototyped && list.is_empty() {
                        list.push("void".into());
                    }
                    (
                        signature.result,
                        format!("{}({})", bound(declarator), list.join(", ")),
                    )
                }
                Kind::Error => break "<error>".into(),
                Kind::Void => break "void".into(),
                Kind::NullPtr => break "nullptr_t".into(),
                Kind::Int(kind) => break kind.spelling().into(),
                Kind::Float(FloatKind::Float) => break "float".into(),
                Kind::Float(FloatKind::Double) => break "double".into(),
                Kind::Float(FloatKind::LongDouble) => break "long double".into(),
                Kind::Float(FloatKind::Float128) => break "__float128".into(),
                Kind::Complex(part) => break format!("_Complex {}", self.display(part, names)),
                Kind::Vector(element, n) => {
                    break format!("vector({n}) {}", self.display(element, names));
                }
                Kind::Enum(id) => break tagged("enum", self.enumeration(id).tag),
                Kind::Record(id) => {
                    let record = self.record(id);
                    break tagged(if record.is_union { "union" } else { "struct" }, record.tag);
                }
            };
        };
        let space = if declarator.is_empty() || declarator.starts_with('[') {
            ""
        } else {
            " "
        };
        format!(
            "{}{base}{space}{declarator}",
            qualifier_words(ty.qualifiers())
        )
    }
}
