//! Primary expressions: identifiers, constants, string literals and generic selections.

use burg_ir::float::{Class, Float};

use super::Sema;
use super::scope::Symbol;
use crate::diagnostic::Warning;
use crate::limits::BYTES_PER_NODE;
use crate::literal::{self, Decoder, Encoding, Flaw, Number};
use crate::preprocess::Standard;
use crate::source::Location;
use crate::token::{Name, Token, TokenKind};
use crate::tree::{ExprId, ExprKind};
use crate::types::{FloatKind, IntKind, Kind, Length, Qualifiers, Type};

pub(super) const OVERFLOW: Warning = Warning::on("overflow");
const LONG_LONG: Warning = Warning::pedantic("long-long");
const MULTICHAR: Warning = Warning::on("multichar");
const UNKNOWN_ESCAPE: Warning = Warning::on("unknown-escape-sequence").required();

impl Sema<'_> {
    /// An identifier that is not about to be called.
    pub fn identifier(&mut self, name: Name, at: Location) -> ExprId {
        let expr = self.named(name, at);
        if let ExprKind::Global(global) = self.unit[expr].kind {
            self.unit[global].is_mentioned = true;
        }
        expr
    }

    pub(super) fn named(&mut self, name: Name, at: Location) -> ExprId {
        match self.scopes.lookup(name) {
            Some(Symbol::Local(local)) => {
                self.unit[local].is_used = true;
                self.local(local, at)
            }
            Some(Symbol::Global(global)) => {
                self.note_use(global, at);
                self.node(ExprKind::Global(global), self.unit[global].ty, at)
            }
            Some(Symbol::Enumerator(value, ty)) => self.node(ExprKind::Int(value), ty, at),
            Some(Symbol::Typedef(..)) => {
                self.invalid(at, format!("{} names a type", self.quote(name)))
            }
            None => {
                if let Some(function) = self.named_library_builtin(name, at) {
                    return function;
                }
                let hint = self.suggestion(name, self.scopes.ordinary.names());
                // Declaring it keeps its other uses quiet.
                if self.in_function() {
                    let placeholder = self.temporary(Type::ERROR, at);
                    self.scopes.bind(name, Symbol::Local(placeholder), at);
                }
                self.invalid(at, format!("{} is not declared{hint}", self.quote(name)))
            }
        }
    }

    /// A number or a character constant.
    pub fn constant(&mut self, token: Token) -> ExprId {
        let at = token.location;
        if token.kind == TokenKind::Character {
            return self.character_constant(token);
        }
        if let &[digit @ b'0'..=b'9'] = self.cx.names.bytes(token.name) {
            return self.int((digit - b'0').into(), Type::INT, at);
        }
        if let [b'0', b'b' | b'B', ..] = self.cx.names.bytes(token.name) {
            self.since(Standard::C23, at, "a binary constant");
        }
        let mut text = self.text(token.name);
        text.retain(|character| character != '\'');
        let (real, imaginary) = match literal::number(&text) {
            Err(message) => return self.invalid(at, message),
            Ok((Number::Floating { digits, kind }, imaginary)) => {
                if !matches!(&text[digits.len()..], "" | "f" | "F" | "l" | "L") && !imaginary {
                    self.extension(at, "this suffix");
                } else if digits.contains(['x', 'X']) {
                    self.since(Standard::C99, at, "a hexadecimal floating constant");
                }
                (self.floating_constant(digits, kind, at), imaginary)
            }
            Ok((
                Number::Integer {
                    value,
                    decimal,
                    unsigned,
                    longs,
                },
                imaginary,
            )) => {
                if longs == 2 {
                    self.note_long_long(at);
                }
                let kind = self.integer_constant_kind(value, decimal, unsigned, longs, at);
                (self.int(value as i128, Type::int(kind), at), imaginary)
            }
        };
        if !imaginary {
            return real;
        }
        self.extension(at, "an imaginary constant");
        let zero = self.int(0, Type::INT, at);
        let zero = self.convert(zero, self.ty(real));
        self.make_complex(zero, real, at)
    }

    /// Each of the values that an `Embedded` token stands for.
    pub fn embedded_values(&mut self, token: Token) -> Vec<ExprId> {
        let (octets, at) = (token.embedded(&self.cx.names).to_vec(), token.location);
        let count = if self.has_room(octets.len(), at) {
            octets.len()
        } else {
            0
        };
        let octets = octets[..count].iter();
        octets
            .map(|&octet| self.int(octet.into(), Type::INT, at))
            .collect()
    }

    /// Programs in C89 often use `long long`, so it has a warning of its own.
    pub fn note_long_long(&mut self, at: Location) {
        if self.standard() == Standard::C89 && !self.extensions_expected {
            self.warn(LONG_LONG, at, "'long long' is an extension");
        }
    }

    pub(super) fn make_complex(&mut self, real: ExprId, imaginary: ExprId, at: Location) -> ExprId {
        let ty = self.unit.types.intern(Kind::Complex(self.ty(real)));
        self.node(ExprKind::MakeComplex(real, imaginary), ty, at)
    }

    /// The first type that holds the value, by the table in C17 6.4.4.1.
    fn integer_constant_kind(
        &mut self,
        value: u128,
        decimal: bool,
        unsigned: bool,
        longs: usize,
        at: Location,
    ) -> IntKind {
        use IntKind::{Int, Long, LongLong, UInt, ULong, ULongLong};
        let model = &self.types().model;
        let is_c89 = self.standard() == Standard::C89;
        let found = [Int, UInt, Long, ULong, LongLong, ULongLong][2 * longs..]
            .iter()
            .copied()
            .find(|&kind| {
                let signed = model.is_signed(kind);
                let allowed = if signed {
                    !unsigned
                } else {
                    unsigned || !decimal || is_c89 && kind == ULong
                };
                allowed && value <= model.int(kind).machine.mask() >> u32::from(signed)
            });
        found.unwrap_or_else(|| {
            let problem = match value <= self.types().model.int(ULongLong).machine.mask() {
                true => "the integer constant is so large that it is unsigned",
                false => "the integer constant is too large for any type",
            };
            self.warn(OVERFLOW.required(), at, problem);
            ULongLong
        })
    }

    fn floating_constant(&mut self, digits: &str, kind: FloatKind, at: Location) -> ExprId {
        let Some(rounded) = Float::parse(self.types().model.format(kind), digits) else {
            return self.invalid(at, "invalid floating constant");
        };
        let ty = Type::float(kind);
        if rounded.overflow {
            self.warn(
                OVERFLOW,
                at,
                format!("the constant is too large for {}", self.show(ty)),
            );
        } else if rounded.inexact && rounded.value.class() == Class::Zero {
            self.warn(
                OVERFLOW,
                at,
                format!(
                    "the constant is too small for {} and becomes zero",
                    self.show(ty)
                ),
            );
        }
        self.float(rounded.value, ty, at)
    }

    fn code_unit_type(&self, encoding: Encoding) -> Type {
        let model = &self.types().model;
        Type::int(match encoding {
            Encoding::Utf8 if self.standard() >= Standard::C23 => IntKind::UChar,
            Encoding::Plain | Encoding::Utf8 => IntKind::Char,
            Encoding::Utf16 => model.least_unsigned(16),
            Encoding::Utf32 => model.least_unsigned(32),
            Encoding::Wide => model.wchar,
        })
    }

    fn code_units(&mut self, pieces: &[Token], encoding: Encoding) -> Vec<u32> {
        let unit_bits = self.types().bits(self.code_unit_type(encoding)).min(32);
        let form = if matches!(encoding, Encoding::Plain | Encoding::Utf8) {
            8
        } else {
            unit_bits
        };
        let mut decoder = Decoder {
            form,
            unit_bits,
            units: Vec::new(),
            flaws: Vec::new(),
        };
        for &Token {
            name, location: at, ..
        } in pieces
        {
            decoder.decode(literal::quoted(self.cx.names.bytes(name)).1);
            for flaw in decoder.flaws.drain(..) {
                match flaw {
                    Flaw::UnknownEscape(letter) => self.warn(
                        UNKNOWN_ESCAPE,
                        at,
                        format!("unknown escape sequence '\\{letter}'"),
                    ),
                    Flaw::GnuEscape(letter) => {
                        self.extension(at, &format!("the escape sequence '\\{letter}'"))
                    }
                    Flaw::OutOfRange => self.tolerate(at, "the escape sequence is out of range"),
                    Flaw::Invalid(message) => self.error(at, message),
                }
            }
        }
        decoder.units
    }

    fn character_constant(&mut self, token: Token) -> ExprId {
        let at = token.location;
        let encoding = literal::quoted(self.cx.names.bytes(token.name)).0;
        match (&self.code_units(&[token], encoding)[..], encoding) {
            ([], _) => self.invalid(at, "empty character constant"),
            (&[code], Encoding::Plain) => {
                self.int(self.types().wrap(code.into(), Type::CHAR), Type::INT, at)
            }
            (&[code], _) => self.int(code.into(), self.code_unit_type(encoding), at),
            (codes, Encoding::Plain) => {
                self.warn(
                    MULTICHAR,
                    at,
                    "the character constant holds several characters",
                );
                let shift = self.types().model.byte_bits;
                self.int(
                    codes
                        .iter()
                        .fold(0, |value, &code| value << shift | i128::from(code)),
                    Type::INT,
                    at,
                )
            }
            (&[.., last], Encoding::Wide) => {
                self.warn(
                    MULTICHAR,
                    at,
                    "the character constant is too long for its type",
                );
                self.int(last.into(), self.code_unit_type(encoding), at)
            }
            _ => self.invalid(at, "the character constant is too long for its type"),
        }
    }

    /// Joins adjacent string literals.
    pub fn string_literal(&mut self, pieces: &[Token]) -> ExprId {
        let mut encoding = Encoding::Plain;
        for piece in pieces {
            match literal::quoted(self.cx.names.bytes(piece.name)).0 {
                Encoding::Plain => {}
                other if encoding == Encoding::Plain || encoding == other => encoding = other,
                _ => self.error(
                    piece.location,
                    "cannot join string literals of different encodings",
                ),
            }
        }
        let (element, at) = (self.code_unit_type(encoding), pieces[0].location);
        let spelled = pieces
            .iter()
            .map(|piece| self.cx.names.bytes(piece.name).len());
        let units = match self.has_room(spelled.sum::<usize>() / BYTES_PER_NODE, at) {
            true => self.code_units(pieces, encoding),
            false => Vec::new(),
        };
        self.string(units, element, at)
    }

    pub(super) fn string(&mut self, mut units: Vec<u32>, element: Type, at: Location) -> ExprId {
        units.push(0);
        let ty = self
            .unit
            .types
            .array_of(element, Length::Fixed(units.len() as u64));
        self.reserve(self.types().size(ty) as usize / BYTES_PER_NODE, at);
        let string = self.unit.add_string(units.into());
        self.node(ExprKind::String(string), ty, at)
    }

    /// The text of a narrow string literal, which may have decayed to a pointer.
    pub fn string_text(&self, expr: ExprId) -> Option<String> {
        self.string_bytes(expr)
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The bytes of such a literal, up to the first zero.
    pub(super) fn string_bytes(&self, expr: ExprId) -> Option<Vec<u8>> {
        match self.unit[expr].kind {
            ExprKind::Address(inner) => self.string_bytes(inner),
            ExprKind::Convert(inner) if self.types().is_pointer_like(self.ty(expr)) => {
                self.string_bytes(inner)
            }
            ExprKind::String(string)
                if self
                    .types()
                    .size(self.types().innermost_element(self.ty(expr)))
                    == 1 =>
            {
                self.unit[string]
                    .iter()
                    .take_while(|&&code| code != 0)
                    .map(|&code| u8::try_from(code).ok())
                    .collect()
            }
            _ => None,
        }
    }

    /// `__func__` and its GNU spellings.
    pub fn function_name(&mut self, at: Location) -> ExprId {
        if let Some(known) = self
            .function
            .as_ref()
            .and_then(|function| function.name_literal)
        {
            return self.node(self.unit[known].kind, self.ty(known), at);
        }
        let name = self
            .function
            .as_ref()
            .and_then(|function| self.unit[function.global].name);
        if name.is_none() {
            self.tolerate(at, "the function's name is asked for outside any function");
        }
        let units = self
            .cx
            .names
            .bytes(name.unwrap_or(Name::EMPTY))
            .iter()
            .map(|&byte| byte.into())
            .collect();
        let element = self.unit.types.qualified(Type::CHAR, Qualifiers::CONST);
        let literal = self.string(units, element, at);
        if let Some(function) = &mut self.function {
            function.name_literal = Some(literal);
        }
        literal
    }

    pub fn generic_selection(
        &mut self,
        controlling: ExprId,
        associations: &[(Option<Type>, ExprId, Location)],
        at: Location,
    ) -> ExprId {
        let controlling = self.value(controlling);
        let ty = self.ty(controlling);
        for (index, &(candidate, _, place)) in associations.iter().enumerate() {
            let types = self.types();
            let earlier =
                associations[..index]
                    .iter()
                    .find(|earlier| match (earlier.0, candidate) {
                        (Some(a), Some(b)) => {
                            types.compatible(a, b) && !a.is_error() && !b.is_error()
                        }
                        (a, b) => a == b,
                    });
            if let Some(earlier) = earlier {
                self.clash(
                    place,
                    "two generic associations match the same type".into(),
                    earlier.2,
                );
            } else if candidate
                .is_some_and(|ty| !types.is_complete(ty) || types.is_variably_modified(ty))
            {
                self.error(
                    place,
                    "a generic association needs a complete object type of constant size",
                );
            }
        }
        let matching = associations.iter().find(|it| {
            it.0.is_some_and(|candidate| self.types().compatible(candidate, ty))
        });
        match matching.or(associations.iter().find(|it| it.0.is_none())) {
            _ if ty.is_error() => self.poisoned(at),
            Some(chosen) => chosen.1,
            None => self.invalid(
                at,
                format!("no generic association matches {}", self.show(ty)),
            ),
        }
    }
}
