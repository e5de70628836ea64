//! Macro definitions: the table of them, and the parser of `#define`, which settles once what each
//! token of a replacement list is to do.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Context;
use super::builtin::Builtin;
use super::spell::spell;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::{Name, Names, Token, TokenKind};

const REDEFINED: Warning = Warning::on("macro-redefined").required();
const BUILTIN_REDEFINED: Warning = Warning::on("builtin-macro-redefined");
const VARIADIC: Warning = Warning::on("variadic-macros").required();
const NO_SPACE: Warning = Warning::on("macro-name-spacing").required();

const PARAMETER_LIMIT: usize = 4096;

/// What a token of a replacement list stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Itself,
    /// An argument, macro-expanded.
    Expanded(u32),
    /// An argument as written, because `#` or `##` applies to it.
    Verbatim(u32),
    /// `__VA_OPT__`, whose contents are so many of the following pieces.
    Optional(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub token: Token,
    pub role: Role,
    /// `#` comes before.
    pub is_quoted: bool,
    /// `##` comes before.
    pub is_pasted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Object,
    Function { parameters: u32, is_variadic: bool },
    Builtin(Builtin),
}

#[derive(Clone)]
pub(super) struct Macro {
    pub form: Form,
    /// Where the definition names it. All its tokens lie within `length` bytes from here.
    pub location: Location,
    pub length: u32,
    pieces: Range<u32>,
    parameters: Range<u32>,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// One more than an index of `Macros::definitions`; 0 for no macro.
    definition: u32,
    is_expanding: bool,
    is_poisoned: bool,
}

/// Definitions are never freed, so an expansion under way outlives an `#undef` among its arguments.
pub(super) struct Macros {
    bindings: Vec<Binding>,
    definitions: Vec<Macro>,
    pieces: Vec<Piece>,
    parameters: Vec<Name>,
    pushed: FxHashMap<Name, Vec<u32>>,
    va_args: Name,
    va_opt: Name,
    is_assembly: bool,
}

type Parsed<T> = Result<T, (Location, String)>;

fn fault<T>(token: Token, message: &str) -> Parsed<T> {
    Err((token.location, message.to_owned()))
}

impl Macros {
    pub fn new(names: &mut Names, is_assembly: bool) -> Macros {
        Macros {
            bindings: Vec::new(),
            definitions: Vec::new(),
            pieces: Vec::new(),
            parameters: Vec::new(),
            pushed: FxHashMap::default(),
            va_args: names.intern("__VA_ARGS__"),
            va_opt: names.intern("__VA_OPT__"),
            is_assembly,
        }
    }

    #[inline]
    fn binding(&self, name: Name) -> Binding {
        self.bindings.get(name.index()).copied().unwrap_or_default()
    }

    fn binding_mut(&mut self, name: Name) -> &mut Binding {
        if name.index() >= self.bindings.len() {
            self.bindings
                .resize(name.index() + 1024, Binding::default());
        }
        &mut self.bindings[name.index()]
    }

    #[inline]
    pub fn get(&self, name: Name) -> Option<&Macro> {
        let index = self.binding(name).definition.checked_sub(1)?;
        Some(&self.definitions[index as usize])
    }

    pub fn pieces(&self, definition: &Macro) -> &[Piece] {
        &self.pieces[definition.pieces.start as usize..definition.pieces.end as usize]
    }

    fn parameters(&self, definition: &Macro) -> &[Name] {
        &self.parameters[definition.parameters.start as usize..definition.parameters.end as usize]
    }

    #[inline]
    pub fn is_expanding(&self, name: Name) -> bool {
        self.binding(name).is_expanding
    }

    pub fn set_expanding(&mut self, name: Name, is_expanding: bool) {
        self.bindings[name.index()].is_expanding = is_expanding;
    }

    #[inline]
    pub fn is_poisoned(&self, name: Name) -> bool {
        self.binding(name).is_poisoned
    }

    pub fn poison(&mut self, name: Name) {
        self.binding_mut(name).is_poisoned = true;
    }

    pub fn undefine(&mut self, name: Token, cx: &mut Context) {
        if self
            .get(name.name)
            .is_some_and(|old| matches!(old.form, Form::Builtin(_)))
        {
            let message = format!(
                "undefining the built-in macro '{}'",
                cx.names.text(name.name)
            );
            (cx.diagnostics).warning(BUILTIN_REDEFINED, name.location, message);
        }
        self.binding_mut(name.name).definition = 0;
    }

    pub fn push(&mut self, name: Name) {
        let definition = self.binding(name).definition;
        self.pushed.entry(name).or_default().push(definition);
    }

    pub fn pop(&mut self, name: Name) {
        if let Some(definition) = self.pushed.get_mut(&name).and_then(Vec::pop) {
            self.binding_mut(name).definition = definition;
        }
    }

    pub fn define_builtin(&mut self, name: Name, builtin: Builtin) {
        let definition = Macro {
            form: Form::Builtin(builtin),
            location: Location::NONE,
            length: 0,
            pieces: 0..0,
            parameters: 0..0,
        };
        self.bind(name, definition);
    }

    fn bind(&mut self, name: Name, definition: Macro) {
        self.definitions.push(definition);
        self.binding_mut(name).definition = self.definitions.len() as u32;
    }

    /// Obeys a `#define`. `line` runs from the macro's name to the line's `End`.
    pub fn define(&mut self, line: &[Token], cx: &mut Context) {
        let name = line[0];
        let new = match self.parse(line, cx) {
            Ok(new) => new,
            Err((location, message)) => return cx.diagnostics.error(location, message),
        };
        if let Some(old) = self.get(name.name).filter(|old| !self.same(old, &new)) {
            let message = format!("'{}' macro redefined", cx.names.text(name.name));
            if let Form::Builtin(_) = old.form {
                (cx.diagnostics).warning(BUILTIN_REDEFINED.required(), name.location, message);
            } else {
                cx.diagnostics.warning(REDEFINED, name.location, message);
                (cx.diagnostics).note(old.location, "the previous definition is here");
            }
        }
        self.bind(name.name, new);
    }

    fn same(&self, a: &Macro, b: &Macro) -> bool {
        let essence = |p: &Piece| {
            (
                p.token.name,
                p.token.flags,
                p.role,
                p.is_quoted,
                p.is_pasted,
            )
        };
        let pieces = |definition| self.pieces(definition).iter().map(essence);
        a.form == b.form && self.parameters(a) == self.parameters(b) && pieces(a).eq(pieces(b))
    }

    fn parse(&mut self, line: &[Token], cx: &mut Context) -> Parsed<Macro> {
        let (name, end) = (line[0], line[line.len() - 1]);
        let first_parameter = self.parameters.len();
        let mut body = &line[1..];
        let mut form = Form::Object;
        if body[0].kind == TokenKind::LeftParen && !body[0].has(Token::SPACED) {
            let is_variadic;
            (body, is_variadic) = self.parse_parameters(&body[1..])?;
            let parameters = (self.parameters.len() - first_parameter) as u32;
            form = Form::Function {
                parameters,
                is_variadic,
            };
        } else if body[0].kind != TokenKind::End && !body[0].has(Token::SPACED) {
            let message = "white space is required after the macro name";
            cx.diagnostics.warning(NO_SPACE, body[0].location, message);
        }
        let first_piece = self.pieces.len();
        self.parse_body(&body[..body.len() - 1], form, first_parameter, false, cx)?;
        if let Some(first) = self.pieces.get_mut(first_piece) {
            first.token.flags = 0;
        }
        Ok(Macro {
            form,
            location: name.location,
            length: end.location.bytes_after(name.location),
            pieces: first_piece as u32..self.pieces.len() as u32,
            parameters: first_parameter as u32..self.parameters.len() as u32,
        })
    }

    /// Returns what follows the list, and whether it ends with an ellipsis.
    fn parse_parameters<'t>(&mut self, mut rest: &'t [Token]) -> Parsed<(&'t [Token], bool)> {
        if rest[0].kind == TokenKind::RightParen {
            return Ok((&rest[1..], false));
        }
        let first = self.parameters.len();
        loop {
            let name = match rest[0].kind {
                TokenKind::Ellipsis => self.va_args,
                TokenKind::Identifier if rest[0].name != self.va_args => rest[0].name,
                _ => return fault(rest[0], "expected a parameter name"),
            };
            if self.parameters[first..].contains(&name) {
                return fault(rest[0], "duplicate macro parameter name");
            }
            if self.parameters.len() - first == PARAMETER_LIMIT {
                let message = format!("a macro may have at most {PARAMETER_LIMIT} parameters");
                return fault(rest[0], &message);
            }
            self.parameters.push(name);
            rest = &rest[usize::from(name != self.va_args)..];
            let is_variadic = rest[0].kind == TokenKind::Ellipsis;
            rest = &rest[usize::from(is_variadic)..];
            match rest[0].kind {
                TokenKind::RightParen => return Ok((&rest[1..], is_variadic)),
                TokenKind::Comma if !is_variadic => rest = &rest[1..],
                _ if is_variadic => return fault(rest[0], "expected ')' after '...'"),
                _ => return fault(rest[0], "expected ',' or ')' in the macro parameter list"),
            }
        }
    }

    fn parse_body(
        &mut self,
        mut rest: &[Token],
        form: Form,
        first_parameter: usize,
        in_optional: bool,
        cx: &mut Context,
    ) -> Parsed<()> {
        let is_paste = |token: &&Token| token.kind == TokenKind::HashHash;
        if let Some(&paste) = rest
            .first()
            .filter(is_paste)
            .or(rest.last().filter(is_paste))
        {
            return fault(paste, "'##' cannot be at either end of a replacement list");
        }
        let is_variadic = matches!(form, Form::Function { is_variadic, .. } if is_variadic);
        let mut is_pasted = false;
        while let Some(&(mut token)) = rest.split_off_first() {
            if token.kind == TokenKind::HashHash {
                is_pasted = true;
                continue;
            }
            let parameters = &self.parameters[first_parameter..];
            let is_optional = |name| is_variadic && name == self.va_opt;
            let mut is_quoted = false;
            if token.kind == TokenKind::Hash && form != Form::Object {
                let is_operand = |t: &&Token| parameters.contains(&t.name) || is_optional(t.name);
                if let Some(operand) = rest.first().filter(is_operand) {
                    (token.kind, token.name) = (operand.kind, operand.name);
                    is_quoted = true;
                    rest = &rest[1..];
                } else if !self.is_assembly {
                    return fault(token, "'#' is not followed by a macro parameter");
                }
            }
            let is_operand = is_quoted || is_pasted || rest.first().filter(is_paste).is_some();
            let role = match parameters.iter().position(|&name| name == token.name) {
                Some(index) if is_operand => Role::Verbatim(index as u32),
                Some(index) => Role::Expanded(index as u32),
                None if is_optional(token.name) => Role::Optional(0),
                None => Role::Itself,
            };
            if role == Role::Itself && [self.va_args, self.va_opt].contains(&token.name) {
                let name = cx.names.text(token.name);
                let message = format!("'{name}' belongs only in a macro with '...'");
                cx.diagnostics.warning(VARIADIC, token.location, message);
            }
            self.pieces.push(Piece {
                token,
                role,
                is_quoted,
                is_pasted: std::mem::take(&mut is_pasted),
            });
            if let Role::Optional(_) = role {
                if in_optional {
                    return fault(token, "'__VA_OPT__' cannot be nested");
                }
                let Some(contents) = parenthesized(&mut rest) else {
                    return fault(token, "'__VA_OPT__' needs a parenthesized list of tokens");
                };
                let first = self.pieces.len();
                self.parse_body(contents, form, first_parameter, true, cx)?;
                self.pieces[first - 1].role = Role::Optional((self.pieces.len() - first) as u32);
            }
        }
        Ok(())
    }

    /// Appends the `#define` line of the macro that `name` now names, unless it is built in.
    pub fn write_definition(&self, name: Name, names: &Names, out: &mut Vec<u8>) {
        let is_written = |definition: &&Macro| !matches!(definition.form, Form::Builtin(_));
        let Some(definition) = self.get(name).filter(is_written) else {
            return;
        };
        out.extend(b"#define ");
        out.extend(names.bytes(name));
        if let Form::Function { is_variadic, .. } = definition.form {
            let spelling = |&name| {
                names.bytes(if name == self.va_args {
                    Name::EMPTY
                } else {
                    name
                })
            };
            let parameters: Vec<_> = self.parameters(definition).iter().map(spelling).collect();
            out.push(b'(');
            out.extend(parameters.join(&b','));
            out.extend(if is_variadic { "...)" } else { ")" }.bytes());
        }
        out.push(b' ');
        let mut pieces_to_close = None;
        for piece in self.pieces(definition) {
            out.extend(if piece.is_pasted { " ##" } else { "" }.bytes());
            out.extend(piece.token.has(Token::SPACED).then_some(b' '));
            out.extend(piece.is_quoted.then_some(b'#'));
            spell(&[piece.token], names, out);
            pieces_to_close = pieces_to_close.and_then(|count: u32| count.checked_sub(1));
            if let Role::Optional(count) = piece.role {
                out.push(b'(');
                pieces_to_close = Some(count);
            }
            out.extend((pieces_to_close == Some(0)).then_some(b')'));
        }
        out.push(b'\n');
    }
}

/// Takes `( ... )` off the front of `tokens`, and returns what is inside.
pub(super) fn parenthesized<'t>(tokens: &mut &'t [Token]) -> Option<&'t [Token]> {
    if tokens.first()?.kind != TokenKind::LeftParen {
        return None;
    }
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(token.kind == TokenKind::LeftParen);
        depth -= i32::from(token.kind == TokenKind::RightParen);
        depth == 0
    })?;
    let inside = &tokens[1..close];
    *tokens = &tokens[close + 1..];
    Some(inside)
}
