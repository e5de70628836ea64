//! Reads the end of a block.

use super::{Body, Literal, Wanted};
use crate::text::lex::Result;
use crate::{Block, Case, Edge, Exit, Terminator, Type};

impl Body<'_, '_> {
    /// Reads the block's terminator, if it is at the cursor.
    pub fn terminator(&mut self, block: Block) -> Result<bool> {
        let (offset, word) = (self.parser.lexer.offset, self.parser.lexer.token.word());
        let read: fn(&mut Self) -> Result<Terminator> = match word.unwrap_or_default() {
            "unreachable" => |_| Ok(Terminator::unreachable()),
            "jump" => |body| Ok(Terminator::jump(body.edge()?)),
            "branch" => Self::branch,
            "goto" => Self::goto,
            "return" => |body| match body.function.signature.result_type() {
                Type::Void => Ok(Terminator::ret(None)),
                ty => Ok(Terminator::ret(Some(body.operand(ty)?))),
            },
            "switch" => Self::switch,
            _ => return Ok(false),
        };
        self.parser.lexer.advance()?;
        self.function[block].terminator = read(self)?;
        self.function[block].loc = self.parser.loc()?;
        self.offsets.terminators.insert(block, offset);
        self.parser.lexer.end_line()?;
        Ok(true)
    }

    fn edge(&mut self) -> Result<Edge> {
        let mut edge = Edge::from(self.block_name()?);
        if self.parser.lexer.accept("(")? {
            while self.parser.lexer.goes_on(edge.args.len(), ")")? {
                let wanted = Wanted::Param(edge.block, edge.args.len());
                edge.args
                    .push(self.parser.operand(&mut self.pending, wanted)?);
            }
        }
        Ok(edge)
    }

    /// The rest of a line of a `switch` or a `goto`.
    fn arm(&mut self) -> Result<Edge> {
        self.parser.lexer.expect(":")?;
        let edge = self.edge()?;
        self.parser.lexer.end_line()?;
        Ok(edge)
    }

    fn branch(&mut self) -> Result<Terminator> {
        let condition = self.operand(Type::Bool)?;
        self.parser.lexer.expect(",")?;
        let then = self.edge()?;
        self.parser.lexer.expect(",")?;
        let otherwise = self.edge()?;
        let bias = self.parser.lexer.maybe_choice()?.unwrap_or_default();
        Ok(Terminator::biased_branch(condition, then, otherwise, bias))
    }

    fn goto(&mut self) -> Result<Terminator> {
        let address = self.operand(self.function.pointer())?;
        let mut arms = Vec::new();
        self.parser.lexer.open_brace()?;
        while !self.parser.lexer.accept("}")? {
            arms.push((self.parser.symbol()?, self.arm()?));
        }
        Ok(Terminator::goto(address, arms))
    }

    fn switch(&mut self) -> Result<Terminator> {
        let ty = self.parser.lexer.ty()?;
        let subject = self.operand(ty)?;
        let (mut cases, mut edges) = (Vec::new(), Vec::new());
        self.parser.lexer.open_brace()?;
        self.parser.lexer.expect("default")?;
        while edges.is_empty() || !self.parser.lexer.accept("}")? {
            let (lexer, layout) = (&mut self.parser.lexer, &self.parser.module.layout);
            let mut listed = usize::from(edges.is_empty());
            while !lexer.sees(":") {
                if listed > 0 {
                    lexer.expect(",")?;
                }
                let low = Literal::read(lexer)?.bits(layout, ty)?;
                let high = match lexer.accept("..")? {
                    true => Literal::read(lexer)?.bits(layout, ty)?,
                    false => low,
                };
                let edge = edges.len() as u32;
                cases.push(Case { low, high, edge });
                listed += 1;
            }
            edges.push(self.arm()?);
        }
        cases.sort_by_key(|case| case.low);
        Ok(Terminator::new(Exit::Switch(cases), &[subject], edges))
    }
}
