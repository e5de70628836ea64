//! Evaluates the expression of an `#if`, by precedence climbing, in `intmax_t` and `uintmax_t`.

use super::Standard;
use super::environment::Environment;
use super::spell::unescape;
use crate::diagnostic::Warning;
use crate::source::Location;
use crate::token::{Token, TokenKind};

const UNDEFINED: Warning = Warning::off("undef");
pub(super) const PEDANTIC: Warning = Warning::pedantic("pedantic");
const OVERFLOW: Warning = Warning::on("overflow").required();

/// How deeply parentheses and operators may nest.
const NESTING_LIMIT: u32 = 1024;

#[derive(Clone, Copy)]
struct Value {
    /// Within the range of the value's type.
    number: i128,
    is_unsigned: bool,
}

impl Value {
    /// Wraps `number` to 64 bits.
    fn new(number: i128, is_unsigned: bool) -> Value {
        let number = match is_unsigned {
            true => (number as u64).into(),
            false => (number as i64).into(),
        };
        Value {
            number,
            is_unsigned,
        }
    }

    fn truth(holds: bool) -> Value {
        Value::new(holds.into(), false)
    }
}

type Evaluated = Result<Value, (Location, String)>;

/// The value of a macro-expanded `line`, which has its `End`; `None` after an error.
pub(super) fn evaluate(line: &[Token], env: &mut Environment) -> Option<i128> {
    let mut evaluator = Evaluator {
        rest: line,
        env,
        is_live: true,
        nesting: 0,
    };
    let value = evaluator.expression(0).and_then(|value| {
        evaluator.expect(TokenKind::End, "an operator")?;
        Ok(value.number)
    });
    value.map_err(|(at, message)| env.error(at, message)).ok()
}

struct Evaluator<'a, 'env> {
    rest: &'a [Token],
    env: &'a mut Environment<'env>,
    /// False inside an operand that is not evaluated.
    is_live: bool,
    nesting: u32,
}

const CONDITIONAL: u8 = 2;
const UNARY: u8 = 13;

fn precedence(operator: TokenKind) -> u8 {
    use TokenKind::*;
    match operator {
        Comma => 1,
        Question => CONDITIONAL,
        PipePipe => 3,
        AmpAmp => 4,
        Pipe => 5,
        Caret => 6,
        Amp => 7,
        EqualEqual | BangEqual => 8,
        Less | Greater | LessEqual | GreaterEqual => 9,
        ShiftLeft | ShiftRight => 10,
        Plus | Minus => 11,
        Star | Slash | Percent => 12,
        _ => 0,
    }
}

impl Evaluator<'_, '_> {
    fn advance(&mut self) -> Token {
        let token = self.rest[0];
        self.rest = &self.rest[usize::from(token.kind != TokenKind::End)..];
        token
    }

    fn unexpected(&self, token: Token, wanted: &str) -> (Location, String) {
        let found = match token.kind {
            TokenKind::End => "at the end of the line".to_owned(),
            _ => format!("before '{}'", self.env.text(token)),
        };
        let message = format!("expected {wanted} {found} in preprocessor expression");
        (token.location, message)
    }

    fn expect(&mut self, kind: TokenKind, wanted: &str) -> Result<Token, (Location, String)> {
        match self.advance() {
            token if token.kind == kind => Ok(token),
            token => Err(self.unexpected(token, wanted)),
        }
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn expression(&mut self, floor: u8) -> Evaluated {
        self.nesting += 1;
        if self.nesting > NESTING_LIMIT {
            let message = format!("the expression is nested more than {NESTING_LIMIT} deep");
            return Err((self.rest[0].location, message));
        }
        let mut left = self.operand()?;
        while precedence(self.rest[0].kind) > floor {
            let operator = self.advance();
            let holds = left.number != 0;
            left = if operator.kind == TokenKind::Question {
                let yes = self.evaluated_if(holds, 0)?;
                self.expect(TokenKind::Colon, "':'")?;
                let no = self.evaluated_if(!holds, CONDITIONAL - 1)?;
                let chosen = if holds { yes } else { no };
                Value::new(chosen.number, yes.is_unsigned || no.is_unsigned)
            } else {
                let is_needed = match operator.kind {
                    TokenKind::AmpAmp => holds,
                    TokenKind::PipePipe => !holds,
                    _ => true,
                };
                let right = self.evaluated_if(is_needed, precedence(operator.kind))?;
                self.binary(operator, left, right)?
            };
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn evaluated_if(&mut self, is_needed: bool, floor: u8) -> Evaluated {
        let was_live = self.is_live;
        self.is_live &= is_needed;
        let value = self.expression(floor);
        self.is_live = was_live;
        value
    }

    fn binary(&mut self, operator: Token, left: Value, right: Value) -> Evaluated {
        use TokenKind::*;
        let is_unsigned = left.is_unsigned || right.is_unsigned;
        let [a, b] = [left, right].map(|value| Value::new(value.number, is_unsigned).number);
        let exact = match operator.kind {
            Comma => {
                if self.is_live {
                    let message = "a comma in a preprocessor expression is an extension";
                    (self.env.cx.diagnostics).warning(PEDANTIC, operator.location, message);
                }
                return Ok(right);
            }
            PipePipe => return Ok(Value::truth(a != 0 || b != 0)),
            AmpAmp => return Ok(Value::truth(a != 0 && b != 0)),
            EqualEqual => return Ok(Value::truth(a == b)),
            BangEqual => return Ok(Value::truth(a != b)),
            Less => return Ok(Value::truth(a < b)),
            Greater => return Ok(Value::truth(a > b)),
            LessEqual => return Ok(Value::truth(a <= b)),
            GreaterEqual => return Ok(Value::truth(a >= b)),
            ShiftLeft | ShiftRight => {
                let count = right.number.abs().min(64);
                let shifted = match (operator.kind == ShiftLeft) == (right.number >= 0) {
                    true => left.number << count,
                    false => left.number >> count,
                };
                return Ok(Value::new(shifted, left.is_unsigned));
            }
            Slash | Percent if b == 0 && self.is_live => {
                let message = "division by zero in preprocessor expression";
                return Err((operator.location, message.to_owned()));
            }
            Slash => a.checked_div(b).unwrap_or(0),
            Percent => a.checked_rem(b).unwrap_or(0),
            Star => a.wrapping_mul(b),
            Plus => a + b,
            Minus => a - b,
            Pipe => a | b,
            Caret => a ^ b,
            _ => a & b,
        };
        Ok(self.wrap(operator, exact, is_unsigned))
    }

    fn wrap(&mut self, operator: Token, exact: i128, is_unsigned: bool) -> Value {
        let value = Value::new(exact, is_unsigned);
        if value.number != exact && !is_unsigned && self.is_live {
            let message = "integer overflow in preprocessor expression";
            (self.env.cx.diagnostics).warning(OVERFLOW, operator.location, message);
        }
        value
    }

    fn operand(&mut self) -> Evaluated {
        use TokenKind::*;
        let token = self.advance();
        match token.kind {
            Plus | Minus | Tilde | Bang => {
                let value = self.expression(UNARY)?;
                Ok(match token.kind {
                    Minus => self.wrap(token, -value.number, value.is_unsigned),
                    Tilde => Value::new(!value.number, value.is_unsigned),
                    Bang => Value::truth(value.number == 0),
                    _ => value,
                })
            }
            LeftParen => {
                let value = self.expression(0)?;
                self.expect(RightParen, "')'").map(|_| value)
            }
            Number => integer(&self.env.text(token)).map_err(|fault| (token.location, fault)),
            Character => self.character(token),
            Identifier if token.name == self.env.defined => self.defined(),
            Identifier => self.identifier(token),
            _ => Err(self.unexpected(token, "a value")),
        }
    }

    fn defined(&mut self) -> Evaluated {
        let has_parentheses = self.rest[0].kind == TokenKind::LeftParen;
        if has_parentheses {
            self.advance();
        }
        let name = self.expect(TokenKind::Identifier, "a macro name")?.name;
        if has_parentheses {
            self.expect(TokenKind::RightParen, "')'")?;
        }
        Ok(Value::truth(self.env.macros.get(name).is_some()))
    }

    fn identifier(&mut self, token: Token) -> Evaluated {
        let name = self.env.text(token);
        if self.rest[0].kind == TokenKind::LeftParen {
            let message = format!("function-like macro '{name}' is not defined");
            return Err((token.location, message));
        }
        if self.env.options.dialect.standard >= Standard::C23 && matches!(&*name, "true" | "false")
        {
            return Ok(Value::truth(name == "true"));
        }
        if self.is_live && !self.env.current_file().is_system {
            let message = format!("'{name}' is not defined, and counts as 0");
            (self.env.cx.diagnostics).warning(UNDEFINED, token.location, message);
        }
        Ok(Value::truth(false))
    }

    fn character(&mut self, token: Token) -> Evaluated {
        let layout = self.env.layout;
        let spelling = self.env.bytes(token);
        let (bits, is_signed) = match spelling {
            [b'L', ..] => (layout.int_type(layout.wchar).bits(), true),
            [b'u', b'8', ..] => (layout.byte.bits(), false),
            [b'u', ..] => (16, false),
            [b'U', ..] => (32, false),
            _ => (layout.byte.bits(), layout.char_signed),
        };
        let is_plain = spelling[0] == b'\'';
        let truncate = |number: i128, bits: u32, is_signed: bool| match is_signed {
            true => number << (128 - bits) >> (128 - bits),
            false => number & ((1 << bits) - 1),
        };
        match &unescape(spelling, !is_plain)[..] {
            [] => Err((token.location, "empty character constant".to_owned())),
            several @ [_, _, ..] if is_plain => {
                let append =
                    |all: i128, &one: &u32| all << bits | truncate(one.into(), bits, false);
                let number = several.iter().fold(0, append);
                Ok(Value::new(truncate(number, layout.int.bits(), true), false))
            }
            &[.., last] => {
                let number = truncate(last.into(), bits, is_signed);
                Ok(Value::new(number, !is_signed && !is_plain))
            }
        }
    }
}

fn integer(spelling: &str) -> Result<Value, String> {
    let invalid = || format!("'{spelling}' is not an integer constant");
    let text = spelling.replace('\'', "");
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        [b'0', ..] => (8, &text[..]),
        _ => (10, &text[..]),
    };
    let suffix = rest.trim_start_matches(|c: char| c.is_digit(radix));
    let digits = &rest[..rest.len() - suffix.len()];
    let length = suffix
        .strip_prefix(['u', 'U'])
        .or(suffix.strip_suffix(['u', 'U']));
    if digits.is_empty() || !["", "l", "L", "ll", "LL"].contains(&length.unwrap_or(suffix)) {
        return Err(invalid());
    }
    let number = u64::from_str_radix(digits, radix)
        .map_err(|_| format!("integer constant '{spelling}' is too large"))?;
    let is_unsigned = length.is_some() || number > i64::MAX as u64;
    Ok(Value::new(number.into(), is_unsigned))
}
