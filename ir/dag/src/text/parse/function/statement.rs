//! Reads a line of a block that makes a node.

use std::sync::Arc;

use super::{Body, Parser, Wanted};
use crate::text::lex::{Given, Result, Token, fail, scalar_type};
use crate::{Access, AsmOperand, Block, CallSite, Effect, InlineAsm, Node, Op, Signature, Type};

impl<'a> Body<'_, 'a> {
    pub fn statement(&mut self, block: Block) -> Result<()> {
        let start = self.parser.lexer.offset;
        if self.starts_block()? || self.parser.lexer.sees("}") {
            return self
                .parser
                .lexer
                .expected("a terminator such as `jump` or `return`");
        }
        let mut name = None;
        if let Token::Value(_) = self.parser.lexer.token {
            name = Some(self.parser.value_name()?);
            self.parser.lexer.expect("=")?;
        }
        let (op, types) = self.operator()?;
        let value = match op {
            Op::Call | Op::VaArg => {
                let site = self.call_site(op)?;
                self.function.add_call(op, site, self.parser.loc()?)
            }
            Op::Asm => {
                let asm = self.asm()?;
                self.function.add_asm(asm, self.parser.loc()?)
            }
            _ => {
                let node = self.node(op, types)?;
                self.function.add_node(node, self.parser.loc()?)
            }
        };
        match name {
            Some(_) if self.function.ty(value) == Type::Void => {
                return fail(start, format!("this {op} yields no value to name"));
            }
            Some(name) => self.define(name, value)?,
            None => {}
        }
        self.function[block].nodes.push(value);
        self.offsets.nodes.insert(value, start);
        self.parser.lexer.end_line()
    }

    fn operator(&mut self) -> Result<(Op, [Type; 2])> {
        let offset = self.parser.lexer.offset;
        let mut parts = self.parser.lexer.word("an operator")?.split('.');
        let name = parts.next().unwrap_or_default();
        let Some(op) = Op::from_name(name).filter(|op| !op.is_machine_only()) else {
            return fail(offset, format!("there is no operator `{name}`"));
        };
        if op.effect() == Effect::Floating || op == Op::Param {
            return fail(
                offset,
                format!("{op} is written as an operand, not as a statement"),
            );
        }
        let types: Option<Vec<Type>> = parts.map(scalar_type).collect();
        match (op.shape().type_arguments(), types.as_deref()) {
            (0, Some([])) => Ok((op, [Type::Void; 2])),
            (1, Some(&[ty])) => Ok((op, [ty; 2])),
            (2, Some(&[from, to])) => Ok((op, [from, to])),
            (count, _) => {
                let types = ["", ".TYPE", ".FROM.TO"][count];
                fail(offset, format!("this operator is written `{op}{types}`"))
            }
        }
    }

    fn node(&mut self, op: Op, [from, to]: [Type; 2]) -> Result<Node> {
        let layout = &self.parser.module.layout;
        let (operands, result) = op.shape().types(layout, from, to);
        let mut access = Access::aligned(layout.align_of(from));
        let mut args = Vec::new();
        for ty in operands {
            if !args.is_empty() {
                self.parser.lexer.expect(",")?;
            }
            args.push(self.operand(ty)?);
        }
        let (node, lexer) = (Node::new(op, result, &args), &mut self.parser.lexer);
        let order = op.is_atomic().then(|| lexer.maybe_choice()).transpose()?;
        let node = node.with_order(order.flatten().unwrap_or_default());
        if op == Op::Output {
            return Ok(node.with_number(lexer.count()?));
        } else if op.uses_float_environment(from) {
            return Ok(node.with_strict(lexer.accept("strict")?));
        } else if !op.accesses_memory() {
            return Ok(node.with_no_wrap(lexer.accept("no_wrap")?));
        }
        let mut given = Given::default();
        loop {
            given.note(lexer)?;
            if lexer.key("align")? {
                access.align = lexer.alignment()?;
            } else if lexer.key("alias")? {
                access.alias = lexer.count()?;
            } else if lexer.accept("volatile")? {
                access.volatile = true;
            } else {
                return Ok(node.with_access(access));
            }
        }
    }

    fn call_site(&mut self, op: Op) -> Result<CallSite> {
        let pointer = self.function.pointer();
        let mut args = vec![self.operand(pointer)?];
        if op == Op::Call {
            let read =
                |parser: &mut Parser<'a>, ty| parser.operand(&mut self.pending, Wanted::Type(ty));
            let (signature, values) = self.parser.signature(read)?;
            args.extend(values);
            return Ok(CallSite::new(Arc::new(signature), args));
        }
        self.parser.lexer.expect("->")?;
        let signature = Signature::new(vec![pointer.into()], Some(self.parser.abi_type()?));
        if signature.returns_aggregate() {
            args.push(self.operand(pointer)?);
        }
        Ok(CallSite::new(Arc::new(signature), args))
    }

    fn asm(&mut self) -> Result<InlineAsm> {
        let mut asm = InlineAsm {
            template: self.parser.lexer.string()?,
            ..InlineAsm::default()
        };
        if self.parser.lexer.accept("(")? {
            while self.parser.lexer.goes_on(asm.operands.len(), ")")? {
                let lexer = &mut self.parser.lexer;
                let (constraint, memory) = (lexer.string()?, lexer.accept("memory")?);
                let ty = if memory {
                    self.function.pointer()
                } else {
                    lexer.ty()?
                };
                let operand = AsmOperand::new(constraint, ty, memory);
                if !operand.is_output() {
                    asm.args.push(self.operand(ty)?);
                }
                asm.operands.push(operand);
            }
        }
        let lexer = &mut self.parser.lexer;
        if lexer.accept("clobbers")? {
            lexer.expect("(")?;
            while lexer.goes_on(asm.clobbers.len(), ")")? {
                asm.clobbers.push(lexer.string()?);
            }
        }
        Ok(asm)
    }
}
