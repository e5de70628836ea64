//! Reads the definition of a function. A value, slot or block may be named before the line that
//! defines it, so each operand starts as a placeholder and is filled in at the closing brace.

mod statement;
mod terminator;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Literal, Parser};
use crate::cfg::Cfg;
use crate::id::Id;
use crate::text::lex::{Result, Token, fail};
use crate::{AbiType, Block, BlockData, Function, Loc, Signature, Slot, Symbol, Type};
use crate::{Value, VerifyError};

/// Where a function's nodes and terminators stand in the text.
#[derive(Default)]
pub(super) struct Offsets {
    nodes: FxHashMap<Value, usize>,
    terminators: FxHashMap<Block, usize>,
}

impl Offsets {
    pub fn of(&self, error: &VerifyError) -> Option<usize> {
        match error.value {
            Some(value) => self.nodes.get(&value).copied(),
            None => self.terminators.get(&error.block?).copied(),
        }
    }
}

enum Operand<'a> {
    Value(&'a str),
    Slot(&'a str, i64),
    Address(Symbol, i64),
    Constant(Literal<'a>),
}

/// What decides an operand's type.
#[derive(Clone, Copy)]
enum Wanted {
    Type(Type),
    Param(Block, usize),
}

/// An operand that waits to be filled in.
struct Pending<'a> {
    offset: usize,
    operand: Operand<'a>,
    wanted: Wanted,
}

struct Body<'p, 'a> {
    parser: &'p mut Parser<'a>,
    function: Function,
    values: FxHashMap<&'a str, Value>,
    slots: FxHashMap<&'a str, Slot>,
    /// The blocks in the order of their first mention, with where it is.
    mentions: Vec<(&'a str, usize)>,
    blocks: FxHashMap<&'a str, Block>,
    /// The blocks in the order of their definitions.
    order: Vec<Block>,
    /// A placeholder's index is its position here.
    pending: Vec<Pending<'a>>,
    offsets: Offsets,
}

impl<'a> Parser<'a> {
    pub(super) fn function(&mut self, symbol: Symbol) -> Result<()> {
        let (signature, names) = self.signature(|parser, _| parser.value_name())?;
        let mut body = Body {
            function: Function::new(symbol, Arc::new(signature), self.module.layout.pointer),
            parser: self,
            values: FxHashMap::default(),
            slots: FxHashMap::default(),
            mentions: vec![("", 0)],
            blocks: FxHashMap::default(),
            order: vec![Block::new(0)],
            pending: Vec::new(),
            offsets: Offsets::default(),
        };
        let params = body.function[body.function.entry()].params.clone();
        for (name, param) in names.into_iter().zip(params) {
            body.define(name, param)?;
        }
        body.attributes()?;
        body.blocks()?;
        body.finish()
    }

    fn value_name(&mut self) -> Result<(&'a str, usize)> {
        let offset = self.lexer.offset;
        self.lexer
            .take("a name such as `%x`", |token| match *token {
                Token::Value(name) => Some((name, offset)),
                _ => None,
            })
    }

    /// Parameters and a result, with what `read` finds after each type that has a value.
    fn signature<T>(
        &mut self,
        mut read: impl FnMut(&mut Self, Type) -> Result<T>,
    ) -> Result<(Signature, Vec<T>)> {
        let pointer = self.module.layout.pointer;
        let (mut signature, mut values) = (Signature::default(), Vec::new());
        self.lexer.expect("(")?;
        while self
            .lexer
            .goes_on(values.len() + signature.variadic.iter().len(), ")")?
        {
            if signature.variadic.is_none() && self.lexer.accept("...")? {
                signature.variadic = Some(values.len() as u32);
                continue;
            }
            let param = self.abi_type()?;
            values.push(match param {
                AbiType::Scalar(ty, _) => read(self, ty)?,
                AbiType::Aggregate(_) => read(self, pointer)?,
            });
            signature.params.push(param);
        }
        signature.register_params = self.maybe_count("registers")?.unwrap_or(0);
        signature.callee_pops = self.lexer.accept("callee_pops")?;
        signature.unprototyped = self.lexer.accept("unprototyped")?;
        if self.lexer.accept("->")? {
            signature.result = Some(self.abi_type()?);
        }
        if signature.returns_aggregate() {
            values.insert(0, read(self, pointer)?);
        }
        Ok((signature, values))
    }

    /// Reads an operand into `pending`, and gives its placeholder.
    fn operand(&mut self, pending: &mut Vec<Pending<'a>>, wanted: Wanted) -> Result<Value> {
        let offset = self.lexer.offset;
        let operand = match self.lexer.token {
            Token::Value(_) => Operand::Value(self.value_name()?.0),
            Token::Symbol(_) => Operand::Address(self.symbol()?, self.lexer.displacement()?),
            Token::Slot(name) => {
                self.lexer.advance()?;
                Operand::Slot(name, self.lexer.displacement()?)
            }
            _ => Operand::Constant(Literal::read(&mut self.lexer)?),
        };
        pending.push(Pending {
            offset,
            operand,
            wanted,
        });
        Ok(Value::new(pending.len() - 1))
    }

    /// A place in the source, without a scope.
    pub(super) fn line(&mut self) -> Result<Loc> {
        let mut loc = Loc::default();
        if self.lexer.accept("at")? {
            loc.line = self.lexer.count()?;
            if self.lexer.accept(":")? {
                (loc.file, loc.line) = (loc.line, self.lexer.count()?);
            }
        }
        Ok(loc)
    }

    pub(super) fn loc(&mut self) -> Result<Loc> {
        let mut loc = self.line()?;
        if self.lexer.accept("in")? {
            loc.scope = self.lexer.count()?;
        }
        Ok(loc)
    }
}

impl<'a> Body<'_, 'a> {
    fn define(&mut self, (name, offset): (&'a str, usize), value: Value) -> Result<()> {
        match self.values.insert(name, value) {
            None => Ok(()),
            Some(_) => fail(offset, format!("`%{name}` is defined twice")),
        }
    }

    fn operand(&mut self, ty: Type) -> Result<Value> {
        self.parser.operand(&mut self.pending, Wanted::Type(ty))
    }

    fn attributes(&mut self) -> Result<()> {
        let attributes = &mut self.function.attributes;
        self.parser.attributes(self.function.symbol, |lexer| {
            if lexer.key("inline")? {
                attributes.inlining = lexer.choice()?;
            } else if lexer.key("align")? {
                attributes.align = lexer.alignment()?;
            } else if lexer.key("handler")? {
                attributes.handler = Some(lexer.choice()?);
            } else if lexer.accept("naked")? {
                attributes.naked = true;
            } else if lexer.accept("calls_setjmp")? {
                attributes.calls_setjmp = true;
            } else if lexer.accept("integer_addresses")? {
                attributes.integer_addresses = true;
            } else if lexer.accept("for_size")? {
                attributes.for_size = true;
            } else if lexer.accept("no_profile")? {
                attributes.no_profile = true;
            } else {
                return Ok(false);
            }
            Ok(true)
        })?;
        self.function.loc = self.parser.line()?;
        Ok(())
    }

    fn starts_block(&self) -> Result<bool> {
        let lexer = &self.parser.lexer;
        Ok(lexer.token.word().is_some() && matches!(lexer.second()?, Token::Mark(":" | "(")))
    }

    fn blocks(&mut self) -> Result<()> {
        self.parser.lexer.open_brace()?;
        while !self.starts_block()? && self.local()? {
            self.parser.lexer.end_line()?;
        }
        let mut block = self.function.entry();
        if self.starts_block()? {
            self.blocks
                .insert(self.parser.lexer.word("a label")?, block);
            self.parser.lexer.expect(":")?;
            self.parser.lexer.end_line()?;
        }
        loop {
            while !self.terminator(block)? {
                self.statement(block)?;
            }
            if self.parser.lexer.accept("}")? {
                return Ok(());
            }
            block = self.block_heading()?;
        }
    }

    /// Reads the declaration of a slot, a label, a scope or a variable, if there is one.
    fn local(&mut self) -> Result<bool> {
        if self.parser.starts_name() {
            let label = self.parser.name()?;
            self.parser.attributes(label, |_| Ok(false))?;
            self.function.labels.push(label);
            return Ok(true);
        }
        if !self.parser.lexer.accept("slot")? {
            let slot = |name: &str| self.slots.get(name).copied();
            return self.parser.scope(&mut self.function.scopes, slot);
        }
        let name = self
            .parser
            .lexer
            .take("a new name such as `$x`", |token| match *token {
                Token::Slot(name) if !self.slots.contains_key(name) => Some(name),
                _ => None,
            })?;
        let (size, align) = self.parser.extent()?;
        self.slots.insert(name, self.function.add_slot(size, align));
        Ok(true)
    }

    fn block_name(&mut self) -> Result<Block> {
        let offset = self.parser.lexer.offset;
        let name = self.parser.lexer.word("the name of a block")?;
        Ok(*self.blocks.entry(name).or_insert_with(|| {
            self.mentions.push((name, offset));
            self.function.add_block()
        }))
    }

    fn block_heading(&mut self) -> Result<Block> {
        if !self.starts_block()? {
            return self
                .parser
                .lexer
                .expected("another block or `}` after a terminator");
        }
        let offset = self.parser.lexer.offset;
        let block = self.block_name()?;
        if self.offsets.terminators.contains_key(&block) {
            return fail(offset, "this block is defined twice");
        }
        self.order.push(block);
        if self.parser.lexer.accept("(")? {
            while self
                .parser
                .lexer
                .goes_on(self.function[block].params.len(), ")")?
            {
                let param = self.function.add_param(block, self.parser.lexer.ty()?);
                let name = self.parser.value_name()?;
                self.define(name, param)?;
            }
        }
        self.parser.lexer.expect(":")?;
        self.parser.lexer.end_line()?;
        Ok(block)
    }

    fn resolve(&mut self, pending: &Pending) -> Result<Value> {
        let ty = match pending.wanted {
            Wanted::Type(ty) => ty,
            Wanted::Param(block, n) => match self.function[block].params.get(n) {
                Some(&param) => self.function.ty(param),
                None => return fail(pending.offset, "the block has no parameter for this value"),
            },
        };
        let missing = |name: Token| fail(pending.offset, format!("{name} is not defined"));
        Ok(match pending.operand {
            Operand::Value(name) => match self.values.get(name) {
                Some(&value) => value,
                None => return missing(Token::Value(name)),
            },
            Operand::Slot(name, offset) => match self.slots.get(name) {
                Some(&slot) => self.function.slot_address(slot, offset),
                None => return missing(Token::Slot(name)),
            },
            Operand::Address(symbol, offset) => self.function.symbol_address(symbol, offset),
            Operand::Constant(ref literal) => {
                let bits = literal.bits(&self.parser.module.layout, ty)?;
                self.function.constant(ty, bits)
            }
        })
    }

    /// Fills in the operands, and numbers the blocks in the order of the text.
    fn finish(mut self) -> Result<()> {
        for (block, &(name, offset)) in self.function.blocks.ids().zip(&self.mentions) {
            if !self.offsets.terminators.contains_key(&block) {
                return fail(offset, format!("there is no block `{name}`"));
            }
        }
        let pending = std::mem::take(&mut self.pending);
        let operands = pending.iter().map(|pending| self.resolve(pending));
        let operands = operands.collect::<Result<Vec<_>>>()?;
        let fill = |value: &mut Value| *value = operands[value.index()];

        let mut function = self.function;
        let mut renamed = self.order.clone();
        for (n, block) in self.order.iter().enumerate() {
            renamed[block.index()] = Block::new(n);
        }
        let cfg = Cfg::new(&function);
        let mut blocks = vec![BlockData::default(); renamed.len()];
        for &block in &cfg.order {
            let mut data = std::mem::take(&mut function[block]);
            for &node in &data.nodes {
                function.args_mut(node).iter_mut().for_each(fill);
            }
            data.terminator.uses_mut().for_each(fill);
            for edge in &mut data.terminator.edges {
                edge.block = renamed[edge.block.index()];
            }
            blocks[renamed[block.index()].index()] = data;
        }
        function.blocks = blocks.into();

        let terminators = self.offsets.terminators.into_iter();
        let rename = |(block, offset): (Block, usize)| (renamed[block.index()], offset);
        self.offsets.terminators = terminators.map(rename).collect();
        self.parser.bodies.insert(function.symbol, self.offsets);
        self.parser.module.functions.push(function);
        Ok(())
    }
}
