//! Expressions. Binary operators are parsed by precedence climbing.

use smallvec::SmallVec;

use super::{Keyword as K, Parsed, Parser};
use crate::preprocess::Standard;
use crate::sema::Operator;
use crate::source::Location;
use crate::syntax::{Designator, TypeName};
use crate::token::{Token, TokenKind as T};
use crate::tree::{BinaryOp as B, ExprId, LogicalOp, Relation, UnaryOp};
use crate::types::Type;

fn binary_operator(kind: T) -> Option<(Operator, u8)> {
    use Operator::{Arithmetic, Compare, Logical};
    Some(match kind {
        T::Star => (Arithmetic(B::Mul), 10),
        T::Slash => (Arithmetic(B::Div), 10),
        T::Percent => (Arithmetic(B::Rem), 10),
        T::Plus => (Arithmetic(B::Add), 9),
        T::Minus => (Arithmetic(B::Sub), 9),
        T::ShiftLeft => (Arithmetic(B::Shl), 8),
        T::ShiftRight => (Arithmetic(B::Shr), 8),
        T::Less => (Compare(Relation::Lt), 7),
        T::LessEqual => (Compare(Relation::Le), 7),
        T::Greater => (Compare(Relation::Gt), 7),
        T::GreaterEqual => (Compare(Relation::Ge), 7),
        T::EqualEqual => (Compare(Relation::Eq), 6),
        T::BangEqual => (Compare(Relation::Ne), 6),
        T::Amp => (Arithmetic(B::And), 5),
        T::Caret => (Arithmetic(B::Xor), 4),
        T::Pipe => (Arithmetic(B::Or), 3),
        T::AmpAmp => (Logical(LogicalOp::And), 2),
        T::PipePipe => (Logical(LogicalOp::Or), 1),
        _ => return None,
    })
}

fn compound_assignment(kind: T) -> Option<B> {
    Some(match kind {
        T::StarEqual => B::Mul,
        T::SlashEqual => B::Div,
        T::PercentEqual => B::Rem,
        T::PlusEqual => B::Add,
        T::MinusEqual => B::Sub,
        T::ShiftLeftEqual => B::Shl,
        T::ShiftRightEqual => B::Shr,
        T::AmpEqual => B::And,
        T::CaretEqual => B::Xor,
        T::PipeEqual => B::Or,
        _ => return None,
    })
}

impl<'t> Parser<'t, '_, '_> {
    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        let mut left = self.assignment_expression()?;
        while self.at(T::Comma) {
            let at = self.advance().location;
            // Embedded values are followed by another, so here they count for nothing.
            if self.eat(T::Embedded) {
                continue;
            }
            let right = self.assignment_expression()?;
            left = self.sema.comma(left, right, at);
        }
        Ok(left)
    }

    pub(super) fn assignment_expression(&mut self) -> Parsed<ExprId> {
        let left = self.conditional_expression()?;
        let Token {
            kind, location: at, ..
        } = self.peek();
        let operator = compound_assignment(kind);
        if operator.is_none() && kind != T::Equal {
            return Ok(left);
        }
        self.advance();
        let right = self.nested(Self::assignment_expression)?;
        Ok(match operator {
            Some(operator) => self.sema.compound_assignment(operator, left, right, at),
            None => self.sema.assignment(left, right, at),
        })
    }

    pub(super) fn conditional_expression(&mut self) -> Parsed<ExprId> {
        let mut last = self.binary_expression(1)?;
        if !self.at(T::Question) {
            return Ok(last);
        }
        self.nested(|it| {
            let mut arms = SmallVec::<[_; 2]>::new();
            while it.at(T::Question) {
                let at = it.advance().location;
                let then = if it.at(T::Colon) {
                    it.deepen().map(|()| None)?
                } else {
                    Some(it.expression()?)
                };
                it.expect(T::Colon)?;
                arms.push((last, then, at));
                last = it.binary_expression(1)?;
            }
            Ok(arms
                .into_iter()
                .rfold(last, |otherwise, (condition, then, at)| {
                    it.sema.conditional(condition, then, otherwise, at)
                }))
        })
    }

    fn binary_expression(&mut self, weakest: u8) -> Parsed<ExprId> {
        let mut left = self.cast_expression()?;
        while let Some((operator, precedence)) = binary_operator(self.peek().kind)
            && precedence >= weakest
        {
            let at = self.advance().location;
            let right = self.binary_expression(precedence + 1)?;
            left = self.sema.binary(operator, left, right, at);
        }
        Ok(left)
    }

    fn at_parenthesized_type(&self) -> bool {
        self.at(T::LeftParen) && self.starts_type(self.peek_at(1))
    }

    fn cast_expression(&mut self) -> Parsed<ExprId> {
        self.nested(|it| {
            if !it.at_parenthesized_type() {
                return it.unary_expression();
            }
            let at = it.here();
            let type_name = it.parenthesized(Self::type_name)?;
            if it.at(T::LeftBrace) {
                return it.compound_literal(type_name, at);
            }
            let operand = it.cast_expression()?;
            Ok(it.sema.cast(type_name, operand, at))
        })
    }

    fn compound_literal(&mut self, type_name: TypeName, at: Location) -> Parsed<ExprId> {
        self.sema.since(Standard::C99, at, "a compound literal");
        let mut initializer = self.sema.begin_compound_literal(type_name.ty, at);
        self.initializer(&mut initializer)?;
        let literal = self.sema.compound_literal(type_name, initializer, at);
        self.postfix_operators(literal)
    }

    fn unary_expression(&mut self) -> Parsed<ExprId> {
        let Token {
            kind, location: at, ..
        } = self.peek();
        let keyword = self.keyword();
        let is_prefix = matches!(
            kind,
            T::PlusPlus
                | T::MinusMinus
                | T::Amp
                | T::Star
                | T::Plus
                | T::Minus
                | T::Tilde
                | T::Bang
        ) || matches!(keyword, Some(K::Real | K::Imag));
        if let Some(keyword @ (K::Sizeof | K::Alignof | K::PreferredAlignof)) = keyword {
            return self.size_or_alignment(keyword);
        } else if keyword == Some(K::Extension) {
            return self.maybe_extension(Self::cast_expression);
        } else if self.eat(T::AmpAmp) {
            self.sema.extension(at, "the address of a label");
            let (name, at) = self.identifier()?;
            return Ok(self.sema.label_address(name, at));
        } else if !is_prefix {
            let primary = self.primary_expression()?;
            return self.postfix_operators(primary);
        }
        self.advance();
        let operand = self.cast_expression()?;
        Ok(match (kind, keyword) {
            (T::PlusPlus, _) => self.sema.increment(B::Add, operand, false, at),
            (T::MinusMinus, _) => self.sema.increment(B::Sub, operand, false, at),
            (T::Amp, _) => self.sema.address_of(operand, at),
            (T::Star, _) => self.sema.dereference(operand, at),
            (T::Plus, _) => self.sema.unary_plus(operand, at),
            (T::Minus, _) => self.sema.unary(UnaryOp::Negate, operand, at),
            (T::Tilde, _) => self.sema.unary(UnaryOp::Complement, operand, at),
            (T::Bang, _) => self.sema.logical_not(operand, at),

            _ => self
                .sema
                .complex_part(operand, keyword == Some(K::Imag), at),
        })
    }

    fn size_or_alignment(&mut self, keyword: K) -> Parsed<ExprId> {
        let Token {
            name, location: at, ..
        } = self.advance();
        if self.sema.cx.names.bytes(name) == b"_Alignof" {
            match self.at_parenthesized_type() {
                true => self.sema.since(Standard::C11, at, "'_Alignof'"),
                false => self.sema.extension(at, "'_Alignof' on an expression"),
            }
        }
        let operand = if self.at_parenthesized_type() {
            let type_name = self.parenthesized(Self::type_name)?;
            match keyword {
                _ if self.at(T::LeftBrace) => self.compound_literal(type_name, at)?,
                K::Sizeof => return Ok(self.sema.size_of_type(type_name, at)),
                K::PreferredAlignof => return Ok(self.sema.preferred_align_of(type_name.ty, at)),
                _ => return Ok(self.sema.align_of_type(type_name.ty, at)),
            }
        } else {
            self.nested(Self::unary_expression)?
        };
        Ok(match keyword {
            K::Sizeof => self.sema.size_of(operand, at),
            _ => self.sema.align_of(operand, at),
        })
    }

    fn postfix_operators(&mut self, mut operand: ExprId) -> Parsed<ExprId> {
        loop {
            let Token {
                kind, location: at, ..
            } = self.peek();
            if !matches!(
                kind,
                T::LeftBracket | T::LeftParen | T::Dot | T::Arrow | T::PlusPlus | T::MinusMinus
            ) {
                return Ok(operand);
            }
            self.deepen()?;
            self.advance();
            operand = match kind {
                T::LeftBracket => {
                    let index = self.expression()?;
                    self.expect(T::RightBracket)?;
                    self.sema.subscript(operand, index, at)
                }
                T::LeftParen => {
                    let arguments = self.arguments()?;
                    self.sema.call(operand, arguments, at)
                }
                T::PlusPlus => self.sema.increment(B::Add, operand, true, at),
                T::MinusMinus => self.sema.increment(B::Sub, operand, true, at),
                _ => {
                    let (name, at) = self.identifier()?;
                    self.sema.member_access(operand, name, kind == T::Arrow, at)
                }
            };
        }
    }

    /// The arguments of a call, and its closing parenthesis.
    fn arguments(&mut self) -> Parsed<Vec<ExprId>> {
        let mut arguments = Vec::new();
        if !self.at(T::RightParen) {
            arguments.push(self.assignment_expression()?);
            while self.eat(T::Comma) {
                if self.at(T::Embedded) {
                    let token = self.advance();
                    arguments.extend(self.sema.embedded_values(token));
                    continue;
                }
                arguments.push(self.assignment_expression()?);
            }
        }
        self.expect(T::RightParen)?;
        Ok(arguments)
    }

    fn primary_expression(&mut self) -> Parsed<ExprId> {
        let Token {
            kind,
            name,
            location: at,
            ..
        } = self.peek();
        if let Some(keyword) = self.keyword() {
            return self.keyword_expression(keyword);
        }
        match kind {
            T::Identifier if self.sema.typedef(name).is_some() => self.fail(format!(
                "expected an expression, but '{}' names a type",
                self.sema.text(name)
            )),
            T::Identifier => {
                self.advance();
                if !self.at(T::LeftParen) {
                    return Ok(self.sema.identifier(name, at));
                }
                let Some(builtin) = self.sema.builtin(name) else {
                    return Ok(self.sema.callee(name, at));
                };
                self.advance();
                let arguments = self.arguments()?;
                Ok(self.sema.builtin_call(builtin, name, arguments, at))
            }
            T::Number | T::Character => {
                let token = self.advance();
                Ok(self.sema.constant(token))
            }
            T::String => {
                let pieces = self.string_pieces();
                Ok(self.sema.string_literal(pieces))
            }
            T::LeftParen if self.peek_at(1).kind == T::LeftBrace => self.parenthesized(|it| {
                if !it.sema.in_function() {
                    return it.fail("a statement expression is allowed only inside a function");
                }
                it.sema.extension(at, "a statement expression");
                let block = it.sema.begin_statement_expression(at);
                it.block_items()?;
                Ok(it.sema.end_statement_expression(block, at))
            }),
            T::LeftParen => self.parenthesized(Self::expression),
            _ => self.expected("an expression"),
        }
    }

    fn string_pieces(&mut self) -> &'t [Token] {
        let start = self.next;
        while self.eat(T::String) {}
        &self.tokens[start..self.next]
    }

    /// A string literal whose text matters to the compiler itself.
    pub(super) fn plain_string(&mut self) -> Parsed<String> {
        match self.string_pieces() {
            [] => self.expected("a string literal"),
            pieces => {
                let literal = self.sema.string_literal(pieces);
                Ok(self.sema.string_text(literal).unwrap_or_default())
            }
        }
    }

    fn keyword_expression(&mut self, keyword: K) -> Parsed<ExprId> {
        let at = self.here();
        let inside: fn(&mut Self, Location) -> Parsed<ExprId> = match keyword {
            K::True | K::False | K::Nullptr | K::FunctionName => {
                self.advance();
                return Ok(match keyword {
                    K::FunctionName => self.sema.function_name(at),
                    K::Nullptr => self.sema.int(0, Type::NULLPTR, at),
                    _ => self.sema.int((keyword == K::True).into(), Type::BOOL, at),
                });
            }
            K::Generic => Self::generic_selection,
            K::Offsetof => |it, at| {
                let record = it.type_name()?;
                it.expect(T::Comma)?;
                let (name, name_at) = it.identifier()?;
                let mut path = vec![Designator::Field(name, name_at)];
                path.extend(it.designators()?);
                Ok(it.sema.offset_of(record.ty, &path, at))
            },
            K::VaArg => |it, at| {
                let (list, type_name) = it.expression_and_type()?;
                Ok(it.sema.va_arg(list, type_name, at))
            },
            K::ConvertVector => |it, at| {
                let (vector, type_name) = it.expression_and_type()?;
                Ok(it.sema.convert_vector(vector, type_name.ty, at))
            },
            K::TypesCompatible => |it, at| {
                let first = it.type_name()?;
                it.expect(T::Comma)?;
                let second = it.type_name()?;
                Ok(it.sema.types_compatible(first.ty, second.ty, at))
            },
            K::ChooseExpr => |it, _| {
                let condition = it.assignment_expression()?;
                it.expect(T::Comma)?;
                let first = it.assignment_expression()?;
                it.expect(T::Comma)?;
                let second = it.assignment_expression()?;
                Ok(if it.sema.integer_constant(condition) == Some(0) {
                    second
                } else {
                    first
                })
            },
            _ => return self.expected("an expression"),
        };
        self.advance();
        self.parenthesized(|it| inside(it, at))
    }

    fn expression_and_type(&mut self) -> Parsed<(ExprId, TypeName)> {
        let expr = self.assignment_expression()?;
        self.expect(T::Comma)?;
        Ok((expr, self.type_name()?))
    }

    fn generic_selection(&mut self, at: Location) -> Parsed<ExprId> {
        self.sema.since(Standard::C11, at, "'_Generic'");
        let controlling = self.assignment_expression()?;
        let mut associations = Vec::new();
        self.expect(T::Comma)?;
        loop {
            let at = self.here();
            let ty = if self.eat_keyword(K::Default) {
                None
            } else {
                Some(self.type_name()?.ty)
            };
            self.expect(T::Colon)?;
            associations.push((ty, self.assignment_expression()?, at));
            if !self.eat(T::Comma) {
                break;
            }
        }
        Ok(self.sema.generic_selection(controlling, &associations, at))
    }
}
