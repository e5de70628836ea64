//! Writes the top level of a module. The text depends on no id, so equal modules print alike.

mod debug;
mod function;

use std::fmt::{self, Display, Formatter, Result, Write};

use rustc_hash::FxHashMap;

use self::function::{Body, Numbering};
use super::VERSION;
use super::lex::is_name_octet;
use super::words::{Model, Word};
use crate::float::Float;
use crate::id::IdVec;
use crate::references::Definition;
use crate::{AbiType, Aggregate, Data, DataLayout, Extension, Function, Item, Linkage, Module};
use crate::{Symbol, Type, VaList, Visibility};

/// A float with a greater binary exponent, which no `f64` has, is written in hexadecimal: finding
/// its decimal digits takes the square of that exponent in time.
const LARGEST_DECIMAL_EXPONENT: i32 = 1100;

pub(super) fn module(module: &Module, f: &mut Formatter) -> Result {
    writeln!(f, "bir {VERSION}")?;
    if let Some(target) = &module.target {
        writeln!(f, "target {}", quoted(target))?;
    }
    layout(&module.layout, f)?;
    for (number, name) in module.files.iter().enumerate() {
        writeln!(f, "file {number} {}", quoted(name))?;
    }
    for text in &module.assembly {
        writeln!(f, "assembly {}", quoted(text))?;
    }
    for (name, ty) in &module.registers {
        writeln!(f, "register {} {ty}", quoted(name))?;
    }

    let mut printer = Printer::new(module);
    let bodies = (module.functions.iter()).map(|function| Body::new(function, Numbering::Fresh));
    let bodies: Vec<Body> = bodies.collect();
    for body in &bodies {
        printer.aggregates(body, f)?;
    }
    printer.declarations(f)?;
    printer.source(f)?;
    for (n, data) in module.data.iter().enumerate() {
        f.write_str(if n == 0 { "\n" } else { "" })?;
        printer.data(data, f)?;
    }
    for body in &bodies {
        writeln!(f)?;
        body.print(&printer, f)?;
    }
    Ok(())
}

pub(super) fn lone_function(module: &Module, function: &Function, f: &mut Formatter) -> Result {
    let (mut printer, body) = (Printer::new(module), Body::new(function, Numbering::Ids));
    printer.aggregates(&body, f)?;
    body.print(&printer, f)
}

fn layout(layout: &DataLayout, f: &mut Formatter) -> Result {
    let model = match layout.pointer {
        Type::I16 => Model::Ip16,
        Type::I32 => Model::Ilp32,
        _ => Model::Lp64,
    };
    write!(f, "layout {} {}", model.word(), layout.endian.word())?;
    let usual = fields(&model.layout(layout.endian));
    for field in fields(layout).iter().filter(|field| !usual.contains(field)) {
        write!(f, " {field}")?;
    }
    writeln!(f)
}

/// Each field but the byte order, as `key=value`.
fn fields(layout: &DataLayout) -> Vec<String> {
    macro_rules! spell {
        ($($plain:ident)*; $($word:ident)*; $($other:ident)*) => {{
            // This pattern makes a new field of the layout an error until it is listed.
            let DataLayout { $($plain,)* $($word,)* $($other: _,)* } = layout;
            vec![
                $(format!("{}={}", stringify!($plain), $plain),)*
                $(format!("{}={}", stringify!($word), $word.word()),)*
            ]
        }};
    }
    let mut fields = spell! {
        byte pointer max_align biggest_align dec_floats short int long long_long double long_double
        char_signed motorola_f80;
        size wchar bit_fields;
        endian va_list
    };
    fields.push(match layout.va_list {
        VaList::Pointer => "va_list=pointer".into(),
        VaList::Record(words) => format!("va_list={words}"),
    });
    fields
}

/// A string in quotes, in printable ASCII.
fn quoted(text: impl AsRef<[u8]>) -> impl Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        for &octet in text.as_ref() {
            match octet {
                0 => f.write_str("\\0")?,
                b'\n' => f.write_str("\\n")?,
                b'\t' => f.write_str("\\t")?,
                b'\\' | b'"' => write!(f, "\\{}", char::from(octet))?,
                b' '..=b'~' => f.write_char(octet.into())?,
                _ => write!(f, "\\x{octet:02x}")?,
            }
        }
        f.write_char('"')
    })
}

fn displacement(offset: i64) -> impl Display {
    fmt::from_fn(move |f| {
        if offset == 0 {
            Ok(())
        } else {
            write!(f, "{offset:+}")
        }
    })
}

/// Writes those of the words whose flags are set.
fn flags(f: &mut Formatter, flags: &[(bool, &str)]) -> Result {
    let mut set = flags.iter().filter(|(is_set, _)| *is_set);
    set.try_for_each(|(_, word)| write!(f, " {word}"))
}

/// The items, with commas between them.
fn commas<T: Display>(items: impl Iterator<Item = T> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        for (n, item) in items.clone().enumerate() {
            write!(f, "{}{item}", if n == 0 { "" } else { ", " })?;
        }
        Ok(())
    })
}

struct Printer<'a> {
    module: &'a Module,
    definitions: IdVec<Symbol, Option<Definition>>,
    /// The number in the name of each aggregate type.
    types: FxHashMap<&'a Aggregate, usize>,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module) -> Self {
        Self {
            module,
            definitions: module.definitions(),
            types: FxHashMap::default(),
        }
    }

    /// Defines the aggregate types that a function is the first to use.
    fn aggregates(&mut self, body: &Body<'a>, f: &mut Formatter) -> Result {
        for ty in body
            .signatures()
            .flat_map(|s| s.params.iter().chain(&s.result))
        {
            let AbiType::Aggregate(shape) = ty else {
                continue;
            };
            let number = self.types.len();
            if *self.types.entry(shape).or_insert(number) == number {
                let (kind, size, align) = (shape.kind.word(), shape.size, shape.align);
                let fields = commas(shape.fields.iter().map(|(at, ty)| format!("{at}: {ty}")));
                write!(
                    f,
                    "type t{number} = {kind} size={size} align={align} ({fields})"
                )?;
                if !shape.empty_arrays.is_empty() {
                    let arrays = shape.empty_arrays.iter();
                    let arrays = arrays.map(|(at, ty, size)| format!("{at}: {ty} {size}"));
                    write!(f, " empty({})", commas(arrays))?;
                }
                if shape.vector_align > 0 {
                    write!(f, " vectors={}", shape.vector_align)?;
                }
                write!(f, "{}", if shape.is_padding { " padding" } else { "" })?;
                writeln!(f, "{}", if shape.has_odd_part { " odd" } else { "" })?;
            }
        }
        Ok(())
    }

    fn abi_type(&self, ty: &AbiType) -> impl Display {
        fmt::from_fn(move |f| match ty {
            AbiType::Scalar(ty, Extension::None) => write!(f, "{ty}"),
            AbiType::Scalar(ty, extension) => write!(f, "{ty} {}", extension.word()),
            AbiType::Aggregate(shape) => write!(f, "t{}", self.types[&**shape]),
        })
    }

    fn symbol(&self, symbol: Symbol) -> impl Display {
        let name = self.module[symbol].name();
        fmt::from_fn(
            move |f| match !name.is_empty() && name.bytes().all(is_name_octet) {
                true => write!(f, "@{name}"),
                false => write!(f, "@{}", quoted(name)),
            },
        )
    }

    fn constant(&self, ty: Type, bits: u128) -> impl Display {
        let format = self.module.layout.float_format(ty);
        fmt::from_fn(move |f| {
            let Some(format) = format else {
                return match ty.signed(bits) {
                    _ if ty == Type::Bool => write!(f, "{}", bits != 0),
                    small @ -0xff_ffff..=0xff_ffff => write!(f, "{small}"),
                    _ => write!(f, "{bits:#x}"),
                };
            };
            let value = Float::from_bits(format, bits);
            if let Some((significand, exponent)) = value.magnitude()
                && exponent.abs() > LARGEST_DECIMAL_EXPONENT
            {
                let sign = if value.is_negative() { "-" } else { "" };
                return write!(f, "{sign}{significand:#x}p{exponent}");
            }
            let text = value.to_string();
            let read = Float::parse(format, text.trim_start_matches('-')).map(|read| read.value);
            match read.or(Float::infinity(format)) == Some(value.abs()) {
                true => f.write_str(&text),
                false => write!(f, "{bits:#x}"),
            }
        })
    }

    fn name(&self, symbol: Symbol, f: &mut Formatter) -> Result {
        let about = &self.module[symbol];
        if about.linkage != Linkage::External {
            write!(f, "{} ", about.linkage.word())?;
        }
        write!(f, "{} {}", about.kind.word(), self.symbol(symbol))
    }

    fn attributes(&self, symbol: Symbol, f: &mut Formatter) -> Result {
        let about = &self.module[symbol];
        if let Some(section) = &about.section {
            write!(f, " section={}", quoted(section))?;
        }
        if let Some(model) = about.tls_model {
            write!(f, " model={}", model.word())?;
        }
        let visibility = (
            about.visibility != Visibility::Default,
            about.visibility.word(),
        );
        flags(
            f,
            &[
                visibility,
                (about.used, "used"),
                (about.noreturn, "noreturn"),
                (about.cold, "cold"),
                (about.no_builtin, "no_builtin"),
            ],
        )
    }

    /// A symbol without a body or an initial value.
    fn declaration(&self, symbol: Symbol, f: &mut Formatter) -> Result {
        self.name(symbol, f)?;
        if let Some(target) = self.module[symbol].alias {
            write!(f, " = {}", self.symbol(target))?;
        }
        self.attributes(symbol, f)?;
        writeln!(f)
    }

    fn declarations(&self, f: &mut Formatter) -> Result {
        let module = self.module;
        let (definitions, referenced) = (&self.definitions, module.referenced());
        let is_listed = |&symbol: &Symbol| match definitions[symbol] {
            None => referenced[symbol] || !module[symbol].is_local(),
            Some(_) => module[symbol].alias.is_some(),
        };
        let mut symbols: Vec<Symbol> = module.symbols.ids().filter(is_listed).collect();
        symbols.sort_by_key(|&symbol| module[symbol].name());
        f.write_str(if symbols.is_empty() { "" } else { "\n" })?;
        for symbol in symbols {
            self.declaration(symbol, f)?;
        }
        for (word, hooks) in [
            ("constructor", &module.constructors),
            ("destructor", &module.destructors),
        ] {
            for &(symbol, priority) in hooks {
                write!(f, "{word} {}", self.symbol(symbol))?;
                match priority {
                    Module::USUAL_PRIORITY => writeln!(f)?,
                    _ => writeln!(f, " priority={priority}")?,
                }
            }
        }
        Ok(())
    }

    fn data(&self, data: &Data, f: &mut Formatter) -> Result {
        self.name(data.symbol, f)?;
        write!(f, " size={} align={}", data.size, data.align)?;
        flags(f, &[(data.constant, "constant"), (data.in_code, "code")])?;
        self.attributes(data.symbol, f)?;
        if data.items.is_empty() {
            return writeln!(f);
        }
        writeln!(f, " {{")?;
        for (offset, item) in &data.items {
            write!(f, "    {offset}: ")?;
            match *item {
                Item::Bytes(ref octets) => self.bytes(octets, data.align, f)?,
                Item::Address(symbol, by) => {
                    write!(f, "{}{}", self.symbol(symbol), displacement(by))?
                }
                Item::Distance(ty, to, from) => {
                    write!(f, "{ty} {} - {}", self.symbol(to), self.symbol(from))?;
                }
            }
            writeln!(f)?;
        }
        writeln!(f, "}}")
    }

    /// Writes bytes as a string if they look like one, and otherwise as numbers.
    fn bytes(&self, octets: &[u8], align: u32, f: &mut Formatter) -> Result {
        let layout = &self.module.layout;
        let text = octets.strip_suffix(&[0]).unwrap_or(octets);
        if text
            .iter()
            .all(|octet| octet.is_ascii_graphic() || octet.is_ascii_whitespace())
        {
            return write!(f, "{}", quoted(octets));
        }
        let length = |ty: Type| ty.bits() as usize / 8;
        let fits =
            |&ty: &Type| octets.len().is_multiple_of(length(ty)) && layout.align_of(ty) <= align;
        let wider = [Type::I32, Type::I16].into_iter().find(fits);
        let ty = wider.unwrap_or(Type::I8);
        write!(f, "{ty} ")?;
        for (n, line) in octets.chunks(8 * length(ty)).enumerate() {
            let numbers = line
                .chunks(length(ty))
                .map(|octets| self.constant(ty, layout.decode(octets)));
            write!(
                f,
                "{}{}",
                if n == 0 { "" } else { ",\n        " },
                commas(numbers)
            )?;
        }
        Ok(())
    }
}
