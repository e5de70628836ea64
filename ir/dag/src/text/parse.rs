//! Reads the top level of a text: its heading, types, symbols and data. Each function's name is
//! that of its rule in the grammar.

mod debug;
mod function;
mod literal;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::function::Offsets;
use self::literal::Literal;
use super::VERSION;
use super::lex::{Given, Lexer, Result, Token, fail, scalar_type, whole_number};
use super::words::{Model, Word};
use crate::id::IdVec;
use crate::verify::check_layout;
use crate::{AbiType, Aggregate, Data, DataLayout, Extension, Item, Linkage, Module};
use crate::{Symbol, SymbolKind, VaList, VerifyError, Visibility};

pub(super) fn module(text: &[u8]) -> Result<Module> {
    let mut lexer = Lexer::new(text)?;
    let mut parser = Parser {
        module: heading(&mut lexer)?,
        lexer,
        types: FxHashMap::default(),
        mentions: IdVec::default(),
        bodies: FxHashMap::default(),
    };
    while parser.lexer.token != Token::End {
        parser.declaration()?;
        parser.lexer.end_line()?;
    }
    for (symbol, mention) in parser.mentions.iter() {
        if !mention.declared {
            let name = Token::Symbol(parser.module[symbol].name().into());
            return fail(mention.offset, format!("{name} is not declared"));
        }
    }
    match parser.module.verify() {
        Ok(()) => Ok(parser.module),
        Err(error) => fail(parser.offset_of(&error), error.message),
    }
}

/// Nothing after a version is scanned until it is known, since a later one may have other tokens.
fn version(lexer: &mut Lexer) -> Result<()> {
    if !lexer.accept("bir")? {
        return lexer.expected(format_args!("`bir {VERSION}`, the first line of IR text"));
    }
    let version = match lexer.token {
        Token::Number(text) => whole_number(text),
        _ => None,
    };
    match version {
        None | Some(0) => lexer.expected("a version, which is a whole number from 1"),
        Some(version) if version > VERSION.into() => fail(
            lexer.offset,
            format!(
                "this IR text has version {version}, and needs a later release: \
                 this one reads up to version {VERSION}"
            ),
        ),
        Some(_) => lexer.advance().and_then(|_| lexer.end_line()),
    }
}

fn heading(lexer: &mut Lexer) -> Result<Module> {
    version(lexer)?;
    let mut target = None;
    if lexer.accept("target")? {
        target = Some(lexer.string()?);
        lexer.end_line()?;
    }
    let mut module = Module::new(layout(lexer)?);
    module.target = target;
    Ok(module)
}

fn layout(lexer: &mut Lexer) -> Result<DataLayout> {
    let start = lexer.offset;
    lexer.expect("layout")?;
    let mut layout = lexer.choice::<Model>()?.layout(lexer.choice()?);
    let mut given = Given::default();
    while let Token::Word(key) = lexer.token {
        given.note(lexer)?;
        let offset = lexer.offset;
        lexer.key(key)?;
        match key {
            "byte" => layout.byte = lexer.ty()?,
            "pointer" => layout.pointer = lexer.ty()?,
            "max_align" => layout.max_align = lexer.alignment()?,
            "biggest_align" => layout.biggest_align = lexer.alignment()?,
            "dec_floats" => layout.dec_floats = lexer.boolean()?,
            "motorola_f80" => layout.motorola_f80 = lexer.boolean()?,
            "short" => layout.short = lexer.ty()?,
            "int" => layout.int = lexer.ty()?,
            "long" => layout.long = lexer.ty()?,
            "long_long" => layout.long_long = lexer.ty()?,
            "double" => layout.double = lexer.ty()?,
            "long_double" => layout.long_double = lexer.ty()?,
            "char_signed" => layout.char_signed = lexer.boolean()?,
            "size" => layout.size = lexer.choice()?,
            "wchar" => layout.wchar = lexer.choice()?,
            "va_list" if lexer.accept("pointer")? => layout.va_list = VaList::Pointer,
            "va_list" => layout.va_list = VaList::Record(lexer.count()?),
            "bit_fields" => layout.bit_fields = lexer.choice()?,
            _ => return fail(offset, format!("a layout has no `{key}`")),
        }
    }
    lexer.end_line()?;
    check_layout(&layout).or_else(|message| fail(start, message))?;
    Ok(layout)
}

/// Where a symbol is declared or, until then, first used.
struct Mention {
    offset: usize,
    declared: bool,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    module: Module,
    types: FxHashMap<&'a str, Arc<Aggregate>>,
    mentions: IdVec<Symbol, Mention>,
    bodies: FxHashMap<Symbol, Offsets>,
}

impl<'a> Parser<'a> {
    fn offset_of(&self, error: &VerifyError) -> usize {
        let Some(symbol) = error.symbol else { return 0 };
        let in_body = self.bodies.get(&symbol).and_then(|body| body.of(error));
        in_body.unwrap_or(self.mentions[symbol].offset)
    }

    fn declaration(&mut self) -> Result<()> {
        if self.lexer.accept("file")? {
            self.number_in_turn("file", self.module.files.len())?;
            self.module.files.push(self.lexer.string()?);
        } else if self.lexer.accept("assembly")? {
            self.module.assembly.push(self.lexer.string()?);
        } else if self.lexer.accept("register")? {
            let register = (self.lexer.string()?, self.lexer.ty()?);
            self.module.registers.push(register);
        } else if self.lexer.accept("constructor")? {
            let (function, priority) = (self.symbol()?, self.maybe_count("priority")?);
            self.module.add_constructor(function, priority);
        } else if self.lexer.accept("destructor")? {
            let (function, priority) = (self.symbol()?, self.maybe_count("priority")?);
            self.module.add_destructor(function, priority);
        } else if self.lexer.accept("type")? {
            self.aggregate()?;
        } else if !self.source()? {
            let symbol = self.name()?;
            if self.lexer.sees("(") {
                return self.function(symbol);
            } else if self.lexer.sees("size") {
                return self.data(symbol);
            } else if self.lexer.accept("=")? {
                self.module[symbol].alias = Some(self.symbol()?);
            }
            self.attributes(symbol, |_| Ok(false))?;
        }
        Ok(())
    }

    fn number_in_turn(&mut self, what: &str, next: usize) -> Result<()> {
        let offset = self.lexer.offset;
        match self.lexer.count::<usize>()? == next {
            true => Ok(()),
            false => fail(offset, format!("the next {what} has number {next}")),
        }
    }

    /// `key=N`, if it is there.
    fn maybe_count<T: TryFrom<u128>>(&mut self, key: &str) -> Result<Option<T>> {
        let is_there = self.lexer.key(key)?;
        is_there.then(|| self.lexer.count()).transpose()
    }

    fn size(&mut self) -> Result<u64> {
        self.lexer.expect("size")?;
        self.lexer.expect("=")?;
        self.lexer.count()
    }

    /// The size and alignment of an object, a slot or an aggregate.
    fn extent(&mut self) -> Result<(u64, u32)> {
        let size = self.size()?;
        match self.lexer.key("align")? {
            true => Ok((size, self.lexer.alignment()?)),
            false => Ok((size, 1)),
        }
    }

    fn aggregate(&mut self) -> Result<()> {
        let offset = self.lexer.offset;
        let name = self.lexer.word("the name of a type")?;
        if self.types.contains_key(name) || scalar_type(name).is_some() {
            return fail(offset, format!("there is already a type `{name}`"));
        }
        self.lexer.expect("=")?;
        let kind = self.lexer.choice()?;
        let (size, align) = self.extent()?;
        let mut fields = Vec::new();
        if self.lexer.accept("(")? {
            while self.lexer.goes_on(fields.len(), ")")? {
                let offset = self.lexer.count()?;
                self.lexer.expect(":")?;
                fields.push((offset, self.lexer.ty()?));
            }
        }
        let mut aggregate = Aggregate::new(kind, size, align, fields);
        if self.lexer.accept("empty")? {
            self.lexer.expect("(")?;
            while self.lexer.goes_on(aggregate.empty_arrays.len(), ")")? {
                let offset = self.lexer.count()?;
                self.lexer.expect(":")?;
                (aggregate.empty_arrays).push((offset, self.lexer.ty()?, self.lexer.count()?));
            }
        }
        if self.lexer.accept("vectors")? {
            self.lexer.expect("=")?;
            aggregate.vector_align = self.lexer.count()?;
        }
        aggregate.is_padding = self.lexer.accept("padding")?;
        aggregate.has_odd_part = self.lexer.accept("odd")?;
        self.types.insert(name, Arc::new(aggregate));
        Ok(())
    }

    fn abi_type(&mut self) -> Result<AbiType> {
        let types = &self.types;
        if let Some(shape) = self.lexer.maybe(|token| types.get(token.word()?))? {
            return Ok(AbiType::Aggregate(shape.clone()));
        }
        let ty = self.lexer.ty()?;
        let extension = self.lexer.maybe_choice()?;
        Ok(AbiType::Scalar(ty, extension.unwrap_or(Extension::None)))
    }

    /// A use of a symbol, which may be declared later.
    fn symbol(&mut self) -> Result<Symbol> {
        let offset = self.lexer.offset;
        let symbol = self
            .lexer
            .take("a symbol such as `@name`", |token| match token {
                Token::Symbol(name) => Some(self.module.declare(name, SymbolKind::Object)),
                _ => None,
            })?;
        if self.mentions.get(symbol).is_none() {
            let declared = false;
            self.mentions.push(Mention { offset, declared });
        }
        Ok(symbol)
    }

    /// The linkage, kind and symbol that start its one declaration.
    fn name(&mut self) -> Result<Symbol> {
        let linkage = self.lexer.maybe_choice()?.unwrap_or(Linkage::External);
        let kind = self.lexer.choice()?;
        let offset = self.lexer.offset;
        let symbol = self.symbol()?;
        if self.mentions[symbol].declared {
            let name = Token::Symbol(self.module[symbol].name().into());
            return fail(offset, format!("{name} is declared twice"));
        }
        let declared = true;
        self.mentions[symbol] = Mention { offset, declared };
        self.module[symbol].kind = kind;
        self.module[symbol].linkage = linkage;
        Ok(symbol)
    }

    fn starts_name(&self) -> bool {
        let starts = |word| Linkage::from_word(word).is_some() || word == SymbolKind::Label.word();
        self.lexer.token.word().is_some_and(starts)
    }

    /// Reads a symbol's attributes, each at most once. `own` reads one that only its kind has.
    fn attributes(
        &mut self,
        symbol: Symbol,
        mut own: impl FnMut(&mut Lexer<'a>) -> Result<bool>,
    ) -> Result<()> {
        let mut given = Given::default();
        loop {
            given.note(&self.lexer)?;
            if !own(&mut self.lexer)? && !self.attribute(symbol)? {
                return Ok(());
            }
        }
    }

    /// Reads one attribute that any symbol can have, if there is one.
    fn attribute(&mut self, symbol: Symbol) -> Result<bool> {
        let (lexer, about) = (&mut self.lexer, &mut self.module[symbol]);
        let offset = lexer.offset;
        if lexer.key("section")? {
            about.section = Some(lexer.string()?);
        } else if about.kind == SymbolKind::ThreadLocal && lexer.key("model")? {
            about.tls_model = Some(lexer.choice()?);
        } else if let Some(visibility) = lexer.maybe_choice()? {
            if about.visibility != Visibility::Default {
                return fail(offset, "a symbol is `hidden` or `protected`, not both");
            }
            about.visibility = visibility;
        } else if lexer.accept("used")? {
            about.used = true;
        } else if lexer.accept("no_builtin")? {
            about.no_builtin = true;
        } else if lexer.accept("noreturn")? {
            about.noreturn = true;
        } else if lexer.accept("cold")? {
            about.cold = true;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn data(&mut self, symbol: Symbol) -> Result<()> {
        let (size, align) = self.extent()?;
        let mut data = Data::zeroed(symbol, size, align);
        self.attributes(symbol, |lexer| {
            data.constant |= lexer.sees("constant");
            data.in_code |= lexer.sees("code");
            Ok(lexer.accept("constant")? || lexer.accept("code")?)
        })?;
        if self.lexer.sees("{") {
            self.lexer.open_brace()?;
            let mut end: u64 = 0;
            while !self.lexer.accept("}")? {
                let mut offset = end;
                if let Token::Number(_) = self.lexer.token {
                    offset = self.lexer.count()?;
                    self.lexer.expect(":")?;
                }
                let item = self.item()?;
                end = offset.saturating_add(item.size(&self.module.layout));
                data.items.push((offset, item));
                self.lexer.end_line()?;
            }
        }
        self.module.data.push(data);
        Ok(())
    }

    fn item(&mut self) -> Result<Item> {
        let ty = match self.lexer.token {
            Token::Quoted(_) => return Ok(Item::Bytes(self.lexer.octets()?)),
            Token::Symbol(_) => {
                return Ok(Item::Address(self.symbol()?, self.lexer.displacement()?));
            }
            Token::Word(word) if word != "bool" => self.lexer.ty()?,
            _ => return self.lexer.expected("a string, an address or a type"),
        };
        if let Token::Symbol(_) = self.lexer.token {
            let to = self.symbol()?;
            self.lexer.expect("-")?;
            return Ok(Item::Distance(ty, to, self.symbol()?));
        }
        let (layout, mut octets) = (&self.module.layout, Vec::new());
        while octets.is_empty() || self.lexer.accept(",")? {
            let bits = Literal::read(&mut self.lexer)?.bits(layout, ty)?;
            layout.encode(ty, bits, &mut octets);
        }
        Ok(Item::Bytes(octets))
    }
}
