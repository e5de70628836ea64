//! The entries of `.debug_info`, and the fixed table of abbreviations that gives their shapes.
//!
//! The table is fixed so that functions can be written on any thread. An entry of any shape may
//! begin with a name and a type, so each shape has four abbreviations.

use std::fmt::{Display, Write};

use burg_ir::debug::{DebugInfo, Declaration, SourceType, TypeIndex};

use crate::model::names;
use crate::steps::emit::File;

/// An attribute and its form. Like the tags they are below 128, and so their own LEB128.
type Attribute = (u8, u8);

const ADDRESS: u8 = 0x01;
const STRING: u8 = 0x08;
const BYTE: u8 = 0x0b;
const FLAG: u8 = 0x0c;
const SIGNED: u8 = 0x0d;
const UNSIGNED: u8 = 0x0f;
const REFERENCE: u8 = 0x13;
const SECTION_OFFSET: u8 = 0x17;
const EXPRESSION: u8 = 0x18;
const PRESENT: u8 = 0x19;

const LOCATION: Attribute = (0x02, EXPRESSION);
const NAME: Attribute = (0x03, STRING);
const SIZE: Attribute = (0x0b, UNSIGNED);
const BIT_SIZE: Attribute = (0x0d, UNSIGNED);
const LINES: Attribute = (0x10, SECTION_OFFSET);
const LOW_PC: Attribute = (0x11, ADDRESS);
const HIGH_PC: Attribute = (0x12, ADDRESS);
const LANGUAGE: Attribute = (0x13, BYTE);
const DIRECTORY: Attribute = (0x1b, STRING);
const VALUE: Attribute = (0x1c, SIGNED);
const INLINE: Attribute = (0x20, BYTE);
const PRODUCER: Attribute = (0x25, STRING);
const PROTOTYPED: Attribute = (0x27, FLAG);
const ORIGIN: Attribute = (0x31, REFERENCE);
const ARTIFICIAL: Attribute = (0x34, PRESENT);
const COUNT: Attribute = (0x37, UNSIGNED);
const COUNT_IN: Attribute = (0x37, REFERENCE);
const OFFSET: Attribute = (0x38, UNSIGNED);
const FILE: Attribute = (0x3a, UNSIGNED);
const LINE: Attribute = (0x3b, UNSIGNED);
const DECLARATION: Attribute = (0x3c, PRESENT);
const ENCODING: Attribute = (0x3e, BYTE);
const EXTERNAL: Attribute = (0x3f, FLAG);
const IMPORTED: Attribute = (0x3f, PRESENT);
const FRAME_BASE: Attribute = (0x40, EXPRESSION);
const TYPE: Attribute = (0x49, REFERENCE);
const RANGES: Attribute = (0x55, SECTION_OFFSET);
const CALL_FILE: Attribute = (0x58, UNSIGNED);
const CALL_LINE: Attribute = (0x59, UNSIGNED);
const BIT_OFFSET: Attribute = (0x6b, UNSIGNED);

const PARENT: u8 = 1;
const LEAF: u8 = 0;

macro_rules! shapes {
    ($($shape:ident $tag:literal $children:ident [$($attribute:ident)*])*) => {
        /// A tag, with the attributes that follow the name and the type.
        #[derive(Clone, Copy)]
        pub(super) enum Shape { $($shape),* }

        const SHAPES: &[(u8, u8, &[Attribute])] = &[$(($tag, $children, &[$($attribute),*])),*];
    };
}

shapes! {
    Unit          0x11 PARENT [PRODUCER DIRECTORY LANGUAGE LOW_PC RANGES LINES]
    Function      0x2e PARENT [FILE LINE PROTOTYPED EXTERNAL LOW_PC HIGH_PC FRAME_BASE]
    Inlinable     0x2e LEAF   [FILE LINE PROTOTYPED INLINE]
    Inlined       0x1d PARENT [ORIGIN CALL_FILE CALL_LINE RANGES]
    Block         0x0b PARENT [RANGES]
    Parameter     0x05 LEAF   [FILE LINE LOCATION]
    Local         0x34 LEAF   [FILE LINE LOCATION]
    Count         0x34 LEAF   [ARTIFICIAL LOCATION]
    Static        0x34 LEAF   [FILE LINE EXTERNAL LOCATION]
    Import        0x34 LEAF   [FILE LINE IMPORTED DECLARATION]
    Basic         0x24 LEAF   [SIZE ENCODING]
    Pointer       0x0f LEAF   [SIZE]
    Const         0x26 LEAF   []
    Volatile      0x35 LEAF   []
    Restrict      0x37 LEAF   []
    Atomic        0x47 LEAF   []
    Typedef       0x16 LEAF   []
    Array         0x01 PARENT []
    FixedRange    0x21 LEAF   [COUNT]
    VariableRange 0x21 LEAF   [COUNT_IN]
    OpenRange     0x21 LEAF   []
    Struct        0x13 PARENT [SIZE]
    Union         0x17 PARENT [SIZE]
    OpaqueStruct  0x13 LEAF   [DECLARATION]
    OpaqueUnion   0x17 LEAF   [DECLARATION]
    Member        0x0d LEAF   [OFFSET]
    BitField      0x0d LEAF   [BIT_OFFSET BIT_SIZE]
    Enum          0x04 PARENT [SIZE]
    Enumerator    0x28 LEAF   [VALUE]
    FunctionType  0x15 PARENT [PROTOTYPED]
    ParameterType 0x05 LEAF   []
    Ellipsis      0x18 LEAF   []
}

fn code(shape: usize, has_name: bool, has_type: bool) -> usize {
    1 + 4 * shape + 2 * usize::from(has_name) + usize::from(has_type)
}

pub(super) fn abbreviations(out: &mut String) {
    for (shape, &(tag, children, attributes)) in SHAPES.iter().enumerate() {
        for (name, ty) in [(false, false), (false, true), (true, false), (true, true)] {
            let code = code(shape, name, ty);
            _ = write!(out, "\t.uleb128 {code}\n\t.byte {tag},{children}");
            let optional = [name.then_some(&NAME), ty.then_some(&TYPE)];
            for (attribute, form) in optional.into_iter().flatten().chain(attributes) {
                _ = write!(out, ",{attribute},{form}");
            }
            out.push_str(",0,0\n");
        }
    }
    out.push_str("\t.byte 0\n");
}

/// Writes entries. After [`begin`](Self::begin) come the values of the shape's attributes.
pub(super) struct Entries<'a> {
    pub unit: &'a File<'a>,
    info: &'a DebugInfo,
    out: &'a mut String,
}

impl<'a> Entries<'a> {
    pub fn new(unit: &'a File<'a>, info: &'a DebugInfo, out: &'a mut String) -> Self {
        Self { unit, info, out }
    }

    /// An empty name and the type `void` are left out.
    pub fn begin(&mut self, shape: Shape, name: &str, ty: Option<TypeIndex>) {
        let ty = ty.filter(|&ty| self.info.types[ty as usize] != SourceType::Void);
        self.number(code(shape as usize, !name.is_empty(), ty.is_some()) as u64);
        if !name.is_empty() {
            self.string(name);
        }
        if let Some(ty) = ty {
            self.reference(format_args!("type{ty}"));
        }
    }

    /// Begins an entry whose first attributes are a file and a line.
    pub fn declare(&mut self, shape: Shape, declaration: &Declaration) {
        self.begin(shape, &declaration.name, Some(declaration.ty));
        self.position(declaration.loc);
    }

    /// Ends the children of the innermost open entry.
    pub fn end(&mut self) {
        self.bytes(&[0]);
    }

    pub fn line(&mut self, directive: impl Display) {
        _ = writeln!(self.out, "\t{directive}");
    }

    /// Names the next entry, for a [`reference`](Self::reference).
    pub fn label(&mut self, name: impl Display) {
        _ = writeln!(self.out, "{}{name}:", self.unit.assembly.local_prefix);
    }

    pub fn reference(&mut self, name: impl Display) {
        let prefix = self.unit.assembly.local_prefix;
        self.line(format_args!(".4byte {prefix}{name}-{prefix}debug_info"));
    }

    pub fn section_offset(&mut self, label: impl Display) {
        self.line(format_args!(".4byte {label}"));
    }

    pub fn address(&mut self, symbol: &str) {
        let directive = super::addresses(self.unit);
        _ = writeln!(self.out, "{directive}{symbol}");
    }

    pub fn position(&mut self, loc: burg_ir::Loc) {
        let file = if loc.line == 0 { 0 } else { loc.file + 1 };
        self.number(file.into());
        self.number(loc.line.into());
    }

    pub fn number(&mut self, value: u64) {
        self.line(format_args!(".uleb128 {value}"));
    }

    pub fn string(&mut self, text: &str) {
        self.out.push_str("\t.string ");
        names::string(self.out, &burg_ir::path::bytes(&text.replace('\0', "\\0")));
        self.out.push('\n');
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        for (index, &byte) in bytes.iter().enumerate() {
            self.out.push_str(if index == 0 { "\t.byte " } else { "," });
            names::number(self.out, byte.into());
        }
        self.out.push('\n');
    }

    /// An expression of fewer than 128 bytes. An empty one says that there is no place.
    pub fn expression(&mut self, bytes: &[u8]) {
        self.bytes(&[&[bytes.len() as u8], bytes].concat());
    }
}
