//! Reads the descriptions for debuggers.

use super::Parser;
use crate::Slot;
use crate::debug::{DebugInfo, Declaration, Member, Place, Role, Scope, SourceType, Variable};
use crate::text::lex::{Result, Token, fail};

impl Parser<'_> {
    /// Reads a line about the module's source, if there is one.
    pub(super) fn source(&mut self) -> Result<bool> {
        let Some(mut info) = self.module.debug.take() else {
            if self.lexer.accept("source")? {
                self.module.debug = Some(DebugInfo {
                    name: self.lexer.string()?,
                    directory: self.lexer.string()?,
                    ..DebugInfo::default()
                });
            }
            return Ok(self.module.debug.is_some());
        };
        let mut is_found = true;
        if self.lexer.accept("describe")? {
            self.number_in_turn("type", info.types.len())?;
            self.lexer.expect("=")?;
            info.types.push(self.source_type()?);
        } else if let Some(global) = self.variable(|_| None)? {
            info.globals.push(global);
        } else {
            is_found = false;
        }
        self.module.debug = Some(info);
        Ok(is_found)
    }

    /// Reads a scope or a variable of the latest one, if there is either. `slot` finds a slot.
    pub(super) fn scope(
        &mut self,
        scopes: &mut Vec<Scope>,
        slot: impl Fn(&str) -> Option<Slot>,
    ) -> Result<bool> {
        if self.lexer.accept("scope")? {
            self.number_in_turn("scope", scopes.len())?;
            let loc = self.loc()?;
            let has_function = self.lexer.accept("function")?;
            scopes.push(Scope {
                loc,
                function: has_function.then(|| self.declared()).transpose()?,
                variables: Vec::new(),
            });
        } else if let Some(scope) = scopes.last_mut()
            && let Some(variable) = self.variable(slot)?
        {
            scope.variables.push(variable);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn declared(&mut self) -> Result<Declaration> {
        let (name, ty) = (self.lexer.string()?, self.lexer.count()?);
        Ok(Declaration::new(name, ty, self.line()?))
    }

    fn variable(&mut self, slot: impl Fn(&str) -> Option<Slot>) -> Result<Option<Variable>> {
        let role = if self.lexer.accept("variable")? {
            Role::Plain
        } else if self.lexer.accept("parameter")? {
            Role::Parameter
        } else if self.lexer.accept("count")? {
            Role::Count(self.lexer.count()?)
        } else {
            return Ok(None);
        };
        let declaration = self.declared()?;
        let place = match self.lexer.accept("=")? {
            true => self.place(slot)?,
            false => Place::Unknown,
        };
        Ok(Some(Variable::new(declaration, role, place)))
    }

    fn place(&mut self, slot: impl Fn(&str) -> Option<Slot>) -> Result<Place> {
        if let Token::Symbol(_) = self.lexer.token {
            return Ok(Place::Symbol(self.symbol()?));
        }
        let lexer = &mut self.lexer;
        let slot = lexer.take("a symbol or a declared slot", |token| match *token {
            Token::Slot(name) => slot(name),
            _ => None,
        })?;
        Ok(if lexer.accept("indirect")? {
            Place::Indirect(slot)
        } else if lexer.key("align")? {
            Place::Slot(slot, lexer.alignment()?)
        } else {
            Place::Slot(slot, 1)
        })
    }

    fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.lexer.expect("(")?;
        while self.lexer.goes_on(list.len(), ")")? {
            list.push(read(self)?);
        }
        Ok(list)
    }

    fn source_type(&mut self) -> Result<SourceType> {
        if let Some(modifier) = self.lexer.maybe_choice()? {
            return Ok(SourceType::Modified(modifier, self.lexer.count()?));
        }
        if let Some(encoding) = self.lexer.maybe_choice()? {
            let name = self.lexer.string()?;
            return Ok(SourceType::Basic(name, encoding, self.size()?));
        }
        let offset = self.lexer.offset;
        Ok(match self.lexer.word("a kind of type")? {
            "void" => SourceType::Void,
            "typedef" => SourceType::Typedef(self.lexer.string()?, self.lexer.count()?),
            "array" => SourceType::Array(self.lexer.count()?, self.maybe_count("count")?),
            word @ ("struct" | "union") => {
                let (tag, size) = (self.lexer.string()?, self.maybe_count("size")?);
                let members = size.map_or(Ok(Vec::new()), |_| self.list(Self::member))?;
                match word {
                    "struct" => SourceType::Struct(tag, size, members),
                    _ => SourceType::Union(tag, size, members),
                }
            }
            "enum" => {
                let (tag, base) = (self.lexer.string()?, self.lexer.count()?);
                SourceType::Enum(tag, base, self.list(Self::enumerator)?)
            }
            "function" => self.function_type()?,
            other => return fail(offset, format!("there is no kind of type `{other}`")),
        })
    }

    fn member(&mut self) -> Result<Member> {
        let offset = self.lexer.count()?;
        self.lexer.expect(":")?;
        let mut member = Member::new(self.lexer.string()?, self.lexer.count()?, offset);
        member.width = self.maybe_count("width")?;
        Ok(member)
    }

    fn enumerator(&mut self) -> Result<(String, i128)> {
        let name = self.lexer.string()?;
        self.lexer.expect("=")?;
        let sign = if self.lexer.accept("-")? { -1 } else { 1 };
        Ok((name, sign * self.lexer.count::<i128>()?))
    }

    fn function_type(&mut self) -> Result<SourceType> {
        if self.lexer.accept("->")? {
            return Ok(SourceType::OldFunction(self.lexer.count()?));
        }
        let mut is_variadic = false;
        let params = self.list(|parser| {
            if is_variadic {
                return parser.lexer.expected("`)`");
            }
            is_variadic = parser.lexer.accept("...")?;
            (!is_variadic).then(|| parser.lexer.count()).transpose()
        })?;
        self.lexer.expect("->")?;
        let params = params.into_iter().flatten().collect();
        Ok(SourceType::Function(
            self.lexer.count()?,
            params,
            is_variadic,
        ))
    }
}
