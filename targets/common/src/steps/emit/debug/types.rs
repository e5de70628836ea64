//! The entries of a module's types.

use burg_ir::debug::{DebugInfo, Encoding, Member, Modifier, SourceType, TypeIndex};
use rustc_hash::FxHashSet;

use super::entry::{Entries, Shape};

/// `counted` are the arrays whose counts some function has described.
pub(super) fn write(info: &DebugInfo, counted: &FxHashSet<TypeIndex>, out: &mut Entries) {
    for (index, ty) in (0..).zip(&info.types) {
        out.label(format_args!("type{index}"));
        match *ty {
            SourceType::Void => {}
            SourceType::Basic(ref name, kind, size) => {
                out.begin(Shape::Basic, name, None);
                out.number(size);
                out.bytes(&[encoding(kind)]);
            }
            SourceType::Modified(modifier, base) => modified(modifier, base, out),
            SourceType::Typedef(ref name, base) => out.begin(Shape::Typedef, name, Some(base)),
            SourceType::Array(element, count) => {
                out.begin(Shape::Array, "", Some(element));
                if let Some(count) = count {
                    out.begin(Shape::FixedRange, "", None);
                    out.number(count);
                } else if counted.contains(&index) {
                    out.begin(Shape::VariableRange, "", None);
                    out.reference(format_args!("count{index}"));
                } else {
                    out.begin(Shape::OpenRange, "", None);
                }
                out.end();
            }
            SourceType::Struct(ref tag, None, _) => out.begin(Shape::OpaqueStruct, tag, None),
            SourceType::Union(ref tag, None, _) => out.begin(Shape::OpaqueUnion, tag, None),
            SourceType::Struct(ref tag, Some(size), ref members) => {
                record(Shape::Struct, tag, size, members, out);
            }
            SourceType::Union(ref tag, Some(size), ref members) => {
                record(Shape::Union, tag, size, members, out);
            }
            SourceType::Enum(ref tag, base, ref constants) => {
                let SourceType::Basic(.., size) = info.types[base as usize] else {
                    unreachable!("a basic type underlies an enumeration");
                };
                out.begin(Shape::Enum, tag, Some(base));
                out.number(size);
                for (name, value) in constants {
                    out.begin(Shape::Enumerator, name, None);
                    out.line(format_args!(".sleb128 {}", *value as i64));
                }
                out.end();
            }
            SourceType::Function(result, ref params, is_variadic) => {
                out.begin(Shape::FunctionType, "", Some(result));
                out.bytes(&[true.into()]);
                for &param in params {
                    out.begin(Shape::ParameterType, "", Some(param));
                }
                if is_variadic {
                    out.begin(Shape::Ellipsis, "", None);
                }
                out.end();
            }
            SourceType::OldFunction(result) => {
                out.begin(Shape::FunctionType, "", Some(result));
                out.bytes(&[false.into()]);
                out.end();
            }
            _ => unreachable!("the back end knows every kind of type"),
        }
    }
}

fn encoding(kind: Encoding) -> u8 {
    match kind {
        Encoding::Boolean => 0x02,
        Encoding::Complex => 0x03,
        Encoding::Float => 0x04,
        Encoding::Signed => 0x05,
        Encoding::SignedChar => 0x06,
        Encoding::Unsigned => 0x07,
        Encoding::UnsignedChar => 0x08,
        // The first of the vendors' codes, as GCC uses it.
        Encoding::ComplexInt => 0x80,
        _ => unreachable!("the back end knows every encoding"),
    }
}

fn modified(modifier: Modifier, base: TypeIndex, out: &mut Entries) {
    let shape = match modifier {
        Modifier::Pointer => Shape::Pointer,
        Modifier::Const => Shape::Const,
        Modifier::Volatile => Shape::Volatile,
        Modifier::Restrict => Shape::Restrict,
        Modifier::Atomic => Shape::Atomic,
        _ => unreachable!("the back end knows every modifier"),
    };
    out.begin(shape, "", Some(base));
    if modifier == Modifier::Pointer {
        let layout = &out.unit.module.layout;
        out.number(layout.size_of(layout.pointer));
    }
}

fn record(shape: Shape, tag: &str, size: u64, members: &[Member], out: &mut Entries) {
    out.begin(shape, tag, None);
    out.number(size);
    for member in members {
        let shape = member.width.map_or(Shape::Member, |_| Shape::BitField);
        out.begin(shape, &member.name, Some(member.ty));
        out.number(member.offset);
        if let Some(width) = member.width {
            out.number(width.into());
        }
    }
    out.end();
}
