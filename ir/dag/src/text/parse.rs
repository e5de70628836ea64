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
use super::lex::{Lexer, Result, Token, fail, scalar_type};
use super::words::{Model, Word};
use crate::id::IdVec;
use crate::verify::check_layout;
use crate::{AbiType, Aggregate, Data, DataLayout, Extension, Item, Linkage, Module};
use crate::{Symbol, SymbolKind, VaList, VerifyError};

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

fn heading(lexer: &mut Lexer) -> Result<Module> {
    if !lexer.accept("bir")? {
        return lexer.expected(format_args!("`bir {VERSION}`, the first line of IR text"));
    }
    let offset = lexer.offset;
    let version: u32 = lexer.count()?;
    if !(1..=VERSION).contains(&version) {
        let message =
            format!("this text has version {version}; this release reads up to {VERSION}");
        return fail(offset, message);
    }
    lexer.end_line()?;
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
    while let Token::Word(key) = lexer.token {
        let offset = lexer.offset;
        lexer.key(key)?;
        match key {
            "byte" => layout.byte = lexer.ty()?,
            "pointer" => layout.pointer = lexer.ty()?,
            "max_align" => layout.max_align = lexer.alignment()?,
            "biggest_align" => layout.biggest_align = lexer.alignment()?,
            "dec_floats" => layout.dec_floats = lexer.boolean()?,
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

impl Parser<'_> {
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
        } else if self.lexer.accept("constructor")? {
            let hook = self.hook()?;
            self.module.constructors.push(hook);
        } else if self.lexer.accept("destructor")? {
            let hook = self.hook()?;
            self.module.destructors.push(hook);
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
            while self.attribute(symbol)? {}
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

    fn hook(&mut self) -> Result<(Symbol, u16)> {
        let symbol = self.symbol()?;
        match self.lexer.key("priority")? {
            true => Ok((symbol, self.lexer.count()?)),
            false => Ok((symbol, u16::MAX)),
        }
    }

    /// The size and alignment of an object, a slot or an aggregate.
    fn extent(&mut self) -> Result<(u64, u32)> {
        self.lexer.expect("size")?;
        self.lexer.expect("=")?;
        let size = self.lexer.count()?;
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
        let aggregate = Aggregate::new(kind, size, align, fields);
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

    /// Reads one attribute that any symbol can have, if there is one.
    fn attribute(&mut self, symbol: Symbol) -> Result<bool> {
        let (lexer, about) = (&mut self.lexer, &mut self.module[symbol]);
        if lexer.key("section")? {
            about.section = Some(lexer.string()?);
        } else if let Some(visibility) = lexer.maybe_choice()? {
            about.visibility = visibility;
        } else if lexer.accept("used")? {
            about.used = true;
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
        loop {
            if self.lexer.accept("constant")? {
                data.constant = true;
            } else if !self.attribute(symbol)? {
                break;
            }
        }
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
