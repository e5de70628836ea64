//! Reads the open files and obeys their directives, so that the expander sees only the text lines
//! of the groups that are taken.

use std::collections::VecDeque;
use std::path::Path;

use super::directive::{Directive, Test, check_standard, check_variadic, expect_end, renumber};
use super::environment::Environment;
use super::expand::{Expander, Input};
use super::headers::{Found, HeaderName};
use super::lexer::Lexer;
use super::print::Event;
use super::{MacroOption, Purpose, Standard, condition, embed, pragma, predefined};
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::{Name, Token, TokenKind};

const COMMENT: Warning = Warning::all("comment");
const USER_WARNING: Warning = Warning::on("cpp");

/// How deeply includes may nest.
const DEPTH_LIMIT: usize = 200;

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    location: Location,
    is_taken: bool,
    has_else: bool,
    /// The macro whose absence it tests, if it opens its file and has one branch.
    guard: Option<Name>,
}

struct OpenFile {
    lexer: Lexer,
    first_token: Location,
    conditionals: Vec<Conditional>,
}

pub(super) struct Reader {
    file: OpenFile,
    includers: Vec<OpenFile>,
    /// Files named on the command line, to be entered from the start of the main file.
    forced: VecDeque<HeaderName>,
    /// The rest of an `#embed`'s tokens.
    embedded: std::vec::IntoIter<Token>,
    /// A buffer for a directive's operands.
    line: Vec<Token>,
}

impl Input for Reader {
    #[inline]
    fn next(&mut self, expander: &mut Expander) -> Token {
        while !expander.env.is_stopped() {
            if let Some(token) = self.embedded.next() {
                return token;
            }
            let token = self.file.lexer.next(expander.env.cx);
            match token.kind {
                TokenKind::Hash if token.has(Token::STARTS_LINE) => {
                    if !self.directive(token, expander) {
                        return token;
                    }
                }
                TokenKind::End if self.leave(&mut expander.env) => {}
                _ if expander.env.macros.is_poisoned(token.name) => {
                    let message = format!("'{}' is poisoned", expander.env.text(token));
                    expander.env.error(token.location, message);
                    return token;
                }
                _ => return token,
            }
        }
        Token::end(self.file.lexer.location())
    }

    fn next_is_left_paren(&mut self) -> bool {
        match self.embedded.as_slice() {
            [next, ..] => next.kind == TokenKind::LeftParen,
            [] => self.file.lexer.peek() == b'(',
        }
    }
}

impl Reader {
    /// Reads the predefined macros and those of the command line, and opens the main file.
    pub fn new(expander: &mut Expander, file_name: &Path, source: Vec<u8>) -> Reader {
        let (options, layout) = (expander.env.options, expander.env.layout);
        let in_working_directory = |path: &std::path::PathBuf| HeaderName {
            path: path.clone(),
            is_angled: false,
        };
        if !options.is_preprocessed {
            let builtin = predefined::definitions(options, layout);
            let mut reader = Reader::open(&mut expander.env, "<built-in>", builtin.into(), true);
            while expander.next(&mut reader).kind != TokenKind::End {}

            let flags = options.macros.iter().flat_map(MacroOption::line).collect();
            let mut reader = Reader::open(&mut expander.env, "<command line>", flags, false);
            while expander.next(&mut reader).kind != TokenKind::End {}
            reader
                .forced
                .extend(options.macro_files.iter().map(in_working_directory));
            reader.enter_forced(&mut expander.env);
            while expander.next(&mut reader).kind != TokenKind::End {}
            let is_directive = |(_, event): &(_, Event)| matches!(event, Event::Directive(..));
            expander.env.events.retain(is_directive);
        }
        let mut reader = Reader::open(&mut expander.env, file_name, source, false);
        if !options.is_preprocessed {
            reader
                .forced
                .extend(options.forced_includes.iter().map(in_working_directory));
            reader.enter_forced(&mut expander.env);
        }
        reader
    }

    fn open(
        env: &mut Environment,
        name: impl AsRef<Path>,
        source: Vec<u8>,
        is_system: bool,
    ) -> Reader {
        let mut found = env.headers.adopt(name.as_ref(), source);
        found.is_system = is_system;
        env.open_files.clear();
        Reader {
            file: OpenFile::new(found, Location::NONE, env),
            includers: Vec::new(),
            forced: VecDeque::new(),
            embedded: Vec::new().into_iter(),
            line: Vec::new(),
        }
    }

    fn enter_forced(&mut self, env: &mut Environment) {
        while self.includers.is_empty()
            && let Some(name) = self.forced.pop_front()
        {
            let working_directory = env.headers.adopt(Path::new(""), Vec::new());
            env.open_files.push(working_directory);
            let found = env.require(name, false, Location::NONE);
            env.open_files.pop();
            if let Some(found) = found {
                self.enter(found, Location::NONE, env);
            }
        }
    }

    fn enter(&mut self, found: Found, at: Location, env: &mut Environment) {
        let guard = env.headers.header(found).guard;
        if guard.is_some_and(|guard| env.macros.get(guard).is_some()) || env.headers.is_spent(found)
        {
            return;
        }
        if self.includers.len() == DEPTH_LIMIT {
            return env.stop(
                at,
                format!("includes are nested more than {DEPTH_LIMIT} deep"),
            );
        }
        let size = env.headers.text(found).bytes.len();
        if !env.admit_inclusion(size, at) {
            return;
        }
        let file = OpenFile::new(found, at, env);
        env.record(|_| Event::Enter(at, file.first_token));
        self.includers.push(std::mem::replace(&mut self.file, file));
    }

    /// Closes the current file; false if it is the main one.
    fn leave(&mut self, env: &mut Environment) -> bool {
        for (at, problem) in self.file.lexer.take_doubtful_comments() {
            env.cx.diagnostics.warning(COMMENT, at, problem);
        }
        if let Some(at) = self.file.lexer.first_line_comment.take()
            && env.options.dialect.standard == Standard::C89
        {
            (env.cx.diagnostics).warning(condition::PEDANTIC, at, "a '//' comment is an extension");
        }
        if let Some(comment) = self.file.lexer.unclosed_comment() {
            env.stop(comment, "unterminated comment");
        }
        for conditional in self.file.conditionals.drain(..) {
            env.error(conditional.location, "this conditional has no '#endif'");
        }
        let Some(includer) = self.includers.pop() else {
            return false;
        };
        self.file = includer;
        env.open_files.pop();
        env.record(|_| Event::Return(self.file.lexer.location()));
        self.enter_forced(env);
        true
    }

    /// Obeys the line that `hash` starts; false if it is to be passed on as assembly.
    fn directive(&mut self, hash: Token, expander: &mut Expander) -> bool {
        let env = &mut expander.env;
        let assembly_comment = env.syntax.is_assembly.then(|| self.file.lexer.clone());
        let word = self.file.lexer.next_in_line(env.cx);
        let directive = match (Directive::named(env.bytes(word)), assembly_comment) {
            (Some(directive), _) => directive,
            _ if word.kind == TokenKind::End => return true,
            (None, Some(before_word)) => {
                self.file.lexer = before_word;
                return false;
            }
            (None, None) if word.kind == TokenKind::Number => {
                self.read_line(Some(word), env);
                renumber(&self.line, self.file.lexer.location(), true, env);
                return true;
            }
            (None, None) => {
                self.file.lexer.skip_line();
                let message = format!("unknown directive '#{}'", env.text(word));
                env.error(word.location, message);
                return true;
            }
        };
        check_standard(word, env);
        match directive {
            Directive::If(test) => self.open_conditional(hash, word, test, expander),
            Directive::Elif(_) | Directive::Else | Directive::Endif => {
                if !self.continue_conditional(word, directive, expander) {
                    self.skip_groups(expander);
                }
            }
            Directive::Define | Directive::Undef => self.define(word, directive, env),
            Directive::Include | Directive::IncludeNext | Directive::Import => {
                self.include(word, directive, expander);
            }
            Directive::Embed => {
                self.read_file_operand(expander);
                self.line.pop();
                let tokens = embed::directive(word.location, &self.line, expander);
                self.embedded = tokens.unwrap_or_default().into_iter();
            }
            Directive::Line => {
                self.read_line(None, env);
                expander.expand_line(&mut self.line, false);
                renumber(
                    &self.line,
                    self.file.lexer.location(),
                    false,
                    &mut expander.env,
                );
            }
            Directive::Error | Directive::Warning => {
                let text = String::from_utf8_lossy(self.file.lexer.skip_line());
                let message = format!("#{} {}", env.text(word), text.trim());
                match directive {
                    Directive::Error => env.error(word.location, message),
                    _ => (env.cx.diagnostics).warning(USER_WARNING, word.location, message),
                }
            }
            Directive::Pragma => {
                self.read_line(None, env);
                pragma::directive(word.location, &mut self.line, expander);
            }
            Directive::Ident => _ = self.file.lexer.skip_line(),
        }
        true
    }

    fn read_line(&mut self, first: Option<Token>, env: &mut Environment) {
        self.line.clear();
        self.line.extend(first);
        if !self.file.lexer.rest_of_line(env.cx, &mut self.line) {
            env.reject_long_line(self.line[0].location);
        }
    }

    fn read_file_operand(&mut self, expander: &mut Expander) {
        let name = self.file.lexer.header_name(expander.env.cx);
        self.read_line(name, &mut expander.env);
        expander.expand_line(&mut self.line, false);
    }

    /// Reads a line that starts with a macro's name, and returns that name.
    fn read_macro_name(&mut self, env: &mut Environment) -> Option<Token> {
        self.read_line(None, env);
        let name = self.line[0];
        match name.kind {
            TokenKind::Identifier => return Some(name),
            TokenKind::End => env.error(name.location, "the macro name is missing"),
            _ => env.error(name.location, "a macro name must be an identifier"),
        }
        None
    }

    fn define(&mut self, word: Token, directive: Directive, env: &mut Environment) {
        let Some(name) = self.read_macro_name(env) else {
            return;
        };
        if name.name == env.defined {
            return env.error(name.location, "'defined' cannot be a macro name");
        }
        if !env.admit_directive(&self.line, name.location) {
            return;
        }
        if directive == Directive::Define {
            check_variadic(&self.line, env);
            env.macros.define(&self.line, env.cx);
            env.stop_if_full();
        } else {
            expect_end(word, self.line[1], env);
            env.macros.undefine(name, env.cx);
        }
        if env.options.purpose == Purpose::TextWithDefinitions {
            let word = env.text(word).into_owned();
            env.pass_on(name.location, &word, &self.line[..self.line.len() - 1]);
        }
    }

    fn include(&mut self, word: Token, directive: Directive, expander: &mut Expander) {
        self.read_file_operand(expander);
        let env = &mut expander.env;
        let (mut rest, at) = (&self.line[..], self.line[0].location);
        let Some(name) = env.header_name(&mut rest, at) else {
            return;
        };
        expect_end(word, rest[0], env);
        if let Some(found) = env.require(name, directive == Directive::IncludeNext, at) {
            self.enter(found, env.cx.sources.outside_macros(at), env);
            if directive == Directive::Import {
                env.headers.mark_once(found);
            }
        }
    }

    /// Reads and evaluates a condition. Also returns the macro whose absence is all that it tests.
    fn test(&mut self, word: Token, test: Test, expander: &mut Expander) -> (bool, Option<Name>) {
        use TokenKind::{Bang, End, Identifier, LeftParen, RightParen};
        let env = &mut expander.env;
        if let Test::Defined(wanted) = test {
            let Some(name) = self.read_macro_name(env) else {
                return (false, None);
            };
            expect_end(word, self.line[1], env);
            let holds = env.macros.get(name.name).is_some() == wanted;
            return (holds, (!wanted).then_some(name.name));
        }
        self.read_line(None, env);
        let is_shaped = |kinds: &[TokenKind]| {
            self.line.iter().map(|token| &token.kind).eq(kinds) && self.line[1].name == env.defined
        };
        let absent = if is_shaped(&[Bang, Identifier, Identifier, End]) {
            Some(self.line[2].name)
        } else {
            is_shaped(&[Bang, Identifier, LeftParen, Identifier, RightParen, End])
                .then(|| self.line[3].name)
        };
        expander.expand_line(&mut self.line, true);
        let value = condition::evaluate(&self.line, &mut expander.env);
        (value.is_some_and(|value| value != 0), absent)
    }

    fn open_conditional(&mut self, hash: Token, word: Token, test: Test, expander: &mut Expander) {
        let (is_taken, absent) = self.test(word, test, expander);
        self.file.conditionals.push(Conditional {
            location: word.location,
            is_taken,
            has_else: false,
            guard: absent.filter(|_| hash.location == self.file.first_token),
        });
        if !is_taken {
            self.skip_groups(expander);
        }
    }

    /// Obeys an `#elif`, `#else` or `#endif`, and says whether the lines after it are read.
    fn continue_conditional(
        &mut self,
        word: Token,
        directive: Directive,
        expander: &mut Expander,
    ) -> bool {
        let env = &mut expander.env;
        if !matches!(directive, Directive::Elif(_)) {
            expect_end(word, self.file.lexer.next_in_line(env.cx), env);
            self.file.lexer.skip_line();
        }
        let Some(mut conditional) = self.file.conditionals.pop() else {
            self.file.lexer.skip_line();
            env.error(
                word.location,
                format!("'#{}' without '#if'", env.text(word)),
            );
            return true;
        };
        if directive == Directive::Endif {
            if conditional.guard.is_some() && self.file.lexer.peek() == b'\n' {
                env.headers.header(env.current_file()).guard = conditional.guard;
            }
            return true;
        }
        if conditional.has_else {
            env.error(
                word.location,
                format!("'#{}' after '#else'", env.text(word)),
            );
            (env.cx.diagnostics).note(conditional.location, "the conditional starts here");
        }
        let is_read = match directive {
            _ if conditional.is_taken => false,
            Directive::Elif(test) => self.test(word, test, expander).0,
            _ => true,
        };
        conditional.is_taken |= is_read;
        conditional.has_else |= directive == Directive::Else;
        conditional.guard = None;
        self.file.conditionals.push(conditional);
        is_read
    }

    /// Skips to the next group of the innermost conditional that is taken, or past its end.
    fn skip_groups(&mut self, expander: &mut Expander) {
        let mut depth = 0usize;
        while self.file.lexer.skip_to_directive() {
            let word = self.file.lexer.next_in_line(expander.env.cx);
            match Directive::named(expander.env.bytes(word)) {
                Some(Directive::If(_)) => depth += 1,
                Some(Directive::Endif) if depth > 0 => depth -= 1,
                Some(branch @ (Directive::Elif(_) | Directive::Else | Directive::Endif))
                    if depth == 0 && self.continue_conditional(word, branch, expander) =>
                {
                    return;
                }
                _ => {}
            }
        }
    }
}

impl OpenFile {
    fn new(found: Found, included_at: Location, env: &mut Environment) -> OpenFile {
        let text = env.headers.text(found);
        let sources = &mut env.cx.sources;
        let name = sources.file_id(
            env.headers
                .header(found)
                .path
                .as_os_str()
                .as_encoded_bytes(),
        );
        let start = sources.add_inclusion(name, text.clone(), included_at, found.is_system);
        if start.is_none() {
            env.stop(included_at, "the source files hold more than 2 GiB");
        }
        env.open_files.push(found);
        let lexer = Lexer::new(text, start.unwrap_or_default(), env.syntax);
        let mut ahead = lexer.clone();
        ahead.peek();
        OpenFile {
            lexer,
            first_token: ahead.location(),
            conditionals: Vec::new(),
        }
    }
}
