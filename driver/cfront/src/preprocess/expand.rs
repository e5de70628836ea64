//! Macro expansion. Replacements wait on one stack of tokens, which is read before the input is.
//! A macro counts as expanding until a token is read from below its replacement, and its name, if
//! met meanwhile, is painted so that it is never expanded. An `End` on the stack fences off a list
//! of tokens, such as an argument or a directive's line, that is expanded by itself.

use super::builtin::{self, Builtin};
use super::environment::Environment;
use super::macros::{Form, Macro, Role};
use super::substitute::{Arguments, Substitution, weight};
use crate::source::{Location, MAX_EXPANSIONS};
use crate::token::{Name, Token, TokenKind};

/// How deeply macro calls may nest within each other's arguments.
const NESTING_LIMIT: u32 = 1024;
/// How many tokens the expansion of one macro call in the source may handle.
const GROWTH_LIMIT: i64 = 16_000_000;
/// How many tokens all the expansions of a translation unit may handle.
const TOTAL_GROWTH_LIMIT: i64 = 128_000_000;
/// How many tokens a buffer that is kept for the next call may hold.
const LARGEST_SPARE_BUFFER: usize = 4096;

/// Where tokens come from when no replacement is waiting.
pub(super) trait Input {
    fn next(&mut self, expander: &mut Expander) -> Token;
    fn next_is_left_paren(&mut self) -> bool;
}

/// The input behind a fenced list, which is never reached.
struct NoInput;

impl Input for NoInput {
    fn next(&mut self, _: &mut Expander) -> Token {
        Token::end(Location::NONE)
    }

    fn next_is_left_paren(&mut self) -> bool {
        false
    }
}

pub(super) struct Expander<'a> {
    pub env: Environment<'a>,
    /// Where the latest line of text starts, before any replacement.
    pub line_start: Location,
    /// The arguments of a call are being read.
    pub is_collecting: bool,
    /// The next token is the last.
    pending: Vec<Token>,
    /// The macros being expanded, each with the height of `pending` below its replacement.
    active: Vec<(Name, usize)>,
    /// Spacing that macros with empty replacements left to the next token.
    carried_spacing: u8,
    spare_buffers: Vec<Vec<Token>>,
    nesting: u32,
    work: i64,
    /// The value of `work` that the current outermost call must not pass.
    work_limit: i64,
}

impl<'a> Expander<'a> {
    pub fn new(env: Environment<'a>) -> Self {
        Expander {
            env,
            line_start: Location::NONE,
            is_collecting: false,
            pending: Vec::new(),
            active: Vec::new(),
            carried_spacing: 0,
            spare_buffers: Vec::new(),
            nesting: 0,
            work: 0,
            work_limit: 0,
        }
    }

    /// The next token after all macro replacement.
    #[inline]
    pub fn next(&mut self, input: &mut impl Input) -> Token {
        loop {
            let mut token = self.next_unexpanded(input);
            if token.has(Token::STARTS_LINE) {
                self.line_start = token.location;
            }
            token.flags |= std::mem::take(&mut self.carried_spacing);
            match self.env.macros.get(token.name) {
                Some(definition) if !token.has(Token::PAINTED) => {
                    if !self.replace(token, definition.clone(), input) {
                        return token;
                    }
                }
                _ => return token,
            }
        }
    }

    #[inline]
    fn next_unexpanded(&mut self, input: &mut impl Input) -> Token {
        while let Some((name, _)) = self.active.pop_if(|top| top.1 >= self.pending.len()) {
            self.env.macros.set_expanding(name, false);
        }
        let Some(mut token) = self.pending.pop() else {
            return input.next(self);
        };
        if self.env.macros.is_expanding(token.name) {
            token.flags |= Token::PAINTED;
        }
        token
    }

    /// Expands a directive's `line`, in place. In a `condition`, `defined` shields its operand.
    pub fn expand_line(&mut self, line: &mut Vec<Token>, condition: bool) {
        let carried_spacing = std::mem::take(&mut self.carried_spacing);
        self.pending.extend(line.drain(..).rev());
        if self.nesting == 0 {
            self.renew_allowance();
        }
        self.nesting += 1;
        while line.last().is_none_or(|last| last.kind != TokenKind::End) {
            let token = self.next(&mut NoInput);
            line.push(token);
            if condition && token.name == self.env.defined {
                let mut operand = self.next_unexpanded(&mut NoInput);
                if operand.kind == TokenKind::LeftParen {
                    line.push(operand);
                    operand = self.next_unexpanded(&mut NoInput);
                }
                line.push(operand);
            }
        }
        self.nesting -= 1;
        self.carried_spacing = carried_spacing;
    }

    fn renew_allowance(&mut self) {
        self.work_limit = TOTAL_GROWTH_LIMIT.min(self.work + GROWTH_LIMIT);
    }

    /// Replaces the call that starts with `name`; false if the name is to stand as it is.
    fn replace(&mut self, name: Token, definition: Macro, input: &mut impl Input) -> bool {
        if self.nesting > NESTING_LIMIT {
            let message = format!("macro calls are nested more than {NESTING_LIMIT} deep");
            self.env.stop(name.location, message);
        } else if self.env.cx.names.is_full() {
            self.env.stop(
                name.location,
                "macro expansion makes too many different tokens",
            );
        }
        if self.env.is_stopped() {
            return false;
        }
        if self.active.is_empty() && self.nesting == 0 {
            self.renew_allowance();
        }
        let (parameters, is_variadic) = match definition.form {
            Form::Object => {
                self.substitute(name, &definition, &Arguments::default());
                return true;
            }
            Form::Builtin(builtin) => return self.replace_builtin(name, builtin, input),
            Form::Function {
                parameters,
                is_variadic,
            } => (parameters as usize, is_variadic),
        };
        if !self.next_is_left_paren(input) {
            return false;
        }
        let Some(mut arguments) = self.collect(name, parameters, is_variadic, input) else {
            return true;
        };
        if self.check_count(name, &definition, parameters, &mut arguments) {
            for index in 0..self.env.macros.pieces(&definition).len() {
                match self.env.macros.pieces(&definition)[index].role {
                    Role::Expanded(used) => self.expand_argument(name, &mut arguments, used as _),
                    Role::Optional(_) => self.expand_argument(name, &mut arguments, parameters - 1),
                    Role::Itself | Role::Verbatim(_) => {}
                }
            }
            self.substitute(name, &definition, &arguments);
        }
        if arguments.tokens.capacity() <= LARGEST_SPARE_BUFFER {
            self.spare_buffers.push(arguments.tokens);
        }
        true
    }

    fn replace_builtin(&mut self, name: Token, builtin: Builtin, input: &mut impl Input) -> bool {
        // A pragma takes effect where it lands, not while an argument is prepared.
        if builtin == Builtin::Pragma && self.nesting > 0 {
            return false;
        }
        let mut operand = Vec::new();
        if builtin.takes_operand() {
            if !self.next_is_left_paren(input) {
                let message = format!("expected '(' after '{}'", self.env.text(name));
                self.env.error(name.location, message);
                return true;
            }
            let Some(mut arguments) = self.collect(name, 1, true, input) else {
                return true;
            };
            let first = arguments.tokens.first().map(|token| token.kind);
            let mut range = arguments.verbatim[0].clone();
            if !matches!(first, Some(TokenKind::Less | TokenKind::String)) {
                self.expand_argument(name, &mut arguments, 0);
                range = arguments.expanded[0].clone().unwrap_or_default();
            }
            operand.extend(&arguments.tokens[range]);
        }
        self.carried_spacing = name.flags & Token::SPACING;
        let value = builtin::evaluate(builtin, name, &operand, self);
        if let Some(value) = value {
            self.work += weight(&[value], &self.env.cx.names);
            self.pending.push(value);
        }
        if self.work > self.work_limit {
            self.stop_growth(name);
        }
        true
    }

    fn next_is_left_paren(&mut self, input: &mut impl Input) -> bool {
        match self.pending.last() {
            Some(next) => next.kind == TokenKind::LeftParen,
            None => input.next_is_left_paren(),
        }
    }

    /// Reads from a call's opening parenthesis to its closing one.
    fn collect(
        &mut self,
        name: Token,
        parameters: usize,
        is_variadic: bool,
        input: &mut impl Input,
    ) -> Option<Arguments> {
        let mut arguments = Arguments {
            tokens: self.spare_buffers.pop().unwrap_or_default(),
            is_variadic,
            ..Arguments::default()
        };
        arguments.tokens.clear();
        self.next_unexpanded(input);
        let (mut depth, mut start) = (0, 0);
        let last = loop {
            self.work += 1;
            if self.work > self.work_limit {
                self.stop_growth(name);
                return None;
            }
            let was_collecting = std::mem::replace(&mut self.is_collecting, true);
            let mut token = self.next_unexpanded(input);
            self.is_collecting = was_collecting;
            let in_variable_part = is_variadic && arguments.verbatim.len() + 1 == parameters;
            match token.kind {
                TokenKind::End => break token,
                TokenKind::RightParen if depth == 0 => break token,
                TokenKind::Comma if depth == 0 && !in_variable_part => {
                    arguments.verbatim.push(start..arguments.tokens.len());
                    start = arguments.tokens.len();
                    continue;
                }
                TokenKind::LeftParen => depth += 1,
                TokenKind::RightParen => depth -= 1,
                _ => {}
            }
            if token.has(Token::STARTS_LINE) {
                token.flags = token.flags & !Token::STARTS_LINE | Token::SPACED;
            }
            arguments.tokens.push(token);
        };
        if last.kind == TokenKind::End {
            let message = format!("unterminated call of macro '{}'", self.env.text(name));
            self.env.error(name.location, message);
            self.pending.push(last);
            return None;
        }

        arguments.verbatim.push(start..arguments.tokens.len());
        arguments.expanded.resize(parameters, None);
        Some(arguments)
    }

    fn check_count(
        &mut self,
        name: Token,
        definition: &Macro,
        parameters: usize,
        arguments: &mut Arguments,
    ) -> bool {
        let given = arguments.verbatim.len();
        let is_empty = given == 1 && arguments.tokens.is_empty();
        if arguments.is_variadic && given + 1 == parameters {
            arguments.verbatim.push(0..0);
            arguments.omits_variable = true;
            if self.env.options.dialect.standard < super::Standard::C23 {
                let message = "leaving out the arguments for '...' is an extension";
                (self.env.cx.diagnostics).warning(
                    super::condition::PEDANTIC,
                    name.location,
                    message,
                );
            }
        } else if given == parameters || (is_empty && parameters == 0) {
            arguments.omits_variable = is_empty && self.env.options.dialect.gnu;
        } else {
            let least = if arguments.is_variadic {
                "at least "
            } else {
                ""
            };
            let needed = parameters - usize::from(arguments.is_variadic);
            let plural = if needed == 1 { "" } else { "s" };
            let text = self.env.text(name);
            let message =
                format!("macro '{text}' takes {least}{needed} argument{plural}, not {given}");
            self.env.error(name.location, message);
            let diagnostics = &mut self.env.cx.diagnostics;
            diagnostics.note(definition.location, "the macro is defined here");
            return false;
        }
        true
    }

    fn expand_argument(&mut self, name: Token, arguments: &mut Arguments, index: usize) {
        if arguments.expanded[index].is_some() {
            return;
        }
        let range = arguments.verbatim[index].clone();
        let tokens = &arguments.tokens[range.clone()];

        let is_plain = |token: &Token| self.env.macros.get(token.name).is_none();
        if tokens.iter().all(is_plain) || self.env.is_stopped() {
            arguments.expanded[index] = Some(range);
            return;
        }
        self.pending.push(Token::end(name.location));
        self.pending.extend(tokens.iter().rev());
        let start = arguments.tokens.len();
        self.nesting += 1;
        loop {
            let token = self.next(&mut NoInput);
            if token.kind == TokenKind::End {
                break;
            }
            arguments.tokens.push(token);
        }
        self.nesting -= 1;
        arguments.expanded[index] = Some(start..arguments.tokens.len());
    }

    /// Stacks the replacement of a call.
    fn substitute(&mut self, name: Token, definition: &Macro, arguments: &Arguments) {
        self.carried_spacing = name.flags & Token::SPACING;
        let pieces = self.env.macros.pieces(definition);
        if pieces.is_empty() {
            return;
        }
        let sources = &mut self.env.cx.sources;
        let (body, length) = (definition.location, definition.length);
        let Some(mirror) = sources.add_expansion(name.name, name.location, body, length) else {
            return self.stop_growth(name);
        };
        let mut substitution = Substitution {
            cx: self.env.cx,
            syntax: self.env.syntax,
            arguments,
            origin: (body, mirror),
            allowance: self.work_limit - self.work - 1,
        };
        let floor = self.pending.len();
        substitution.run(pieces, &mut self.pending);
        self.work = self.work_limit - substitution.allowance;
        self.env.stop_if_full();
        if self.work > self.work_limit {
            self.pending.truncate(floor);
            return self.stop_growth(name);
        }
        remove_placemarkers(&mut self.pending, floor);
        self.pending[floor..].reverse();
        self.active.push((name.name, floor));
        self.env.macros.set_expanding(name.name, true);
    }

    #[cold]
    fn stop_growth(&mut self, name: Token) {
        let message = format!(
            "macro expansion is too large: the limits are {GROWTH_LIMIT} tokens for one call \
             and {TOTAL_GROWTH_LIMIT} in all, in {MAX_EXPANSIONS} calls"
        );
        self.env.stop(name.location, message);
    }
}

/// Removes those above `floor`, leaving their spacing to the tokens after them.
fn remove_placemarkers(tokens: &mut Vec<Token>, floor: usize) {
    let (mut kept, mut spacing) = (floor, 0);
    for index in floor..tokens.len() {
        let mut token = tokens[index];
        token.flags |= std::mem::take(&mut spacing);
        if token.kind == TokenKind::End {
            spacing = token.flags & Token::SPACED;
        } else {
            tokens[kept] = token;
            kept += 1;
        }
    }
    tokens.truncate(kept);
}
