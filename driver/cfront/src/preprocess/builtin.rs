//! The macros whose values are computed: `__LINE__`, `__has_include`, `_Pragma` and their kin.

use std::time::{SystemTime, UNIX_EPOCH};

use super::environment::Environment;
use super::expand::Expander;
use super::spell::{quote, spell};
use super::{embed, pragma};
use crate::features;
use crate::token::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasEmbed,
    HasAttribute,
    HasCAttribute,
    HasFunction,
}

pub(super) const BUILTINS: &[(&str, Builtin)] = &[
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::FileName),
    ("__BASE_FILE__", Builtin::BaseFile),
    ("__LINE__", Builtin::Line),
    ("__COUNTER__", Builtin::Counter),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__DATE__", Builtin::Date),
    ("__TIME__", Builtin::Time),
    ("__TIMESTAMP__", Builtin::Timestamp),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_include_next", Builtin::HasIncludeNext),
    ("__has_embed", Builtin::HasEmbed),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasCAttribute),
    ("__has_builtin", Builtin::HasFunction),
];

impl Builtin {
    pub fn takes_operand(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            Pragma
                | HasInclude
                | HasIncludeNext
                | HasEmbed
                | HasAttribute
                | HasCAttribute
                | HasFunction
        )
    }
}

enum Value {
    Number(u64),
    Text(Vec<u8>),
}

/// The token that stands for `name`, if any.
pub(super) fn evaluate(
    builtin: Builtin,
    name: Token,
    mut operand: &[Token],
    expander: &mut Expander,
) -> Option<Token> {
    let env = &mut expander.env;
    let position = |env: &Environment| env.cx.sources.position(name.location);
    let value = match builtin {
        Builtin::File | Builtin::FileName | Builtin::BaseFile => {
            let file = match builtin {
                Builtin::BaseFile => env.main_file,
                _ => position(env)?.file,
            };
            let path = env.cx.sources.exact_file_name(file);
            Value::Text(match builtin {
                Builtin::FileName => path.rsplit(|&byte| byte == b'/').next()?.to_vec(),
                _ => env.cx.sources.mapped_file_name(file),
            })
        }
        Builtin::Line => Value::Number(position(env)?.line.into()),
        Builtin::Counter => {
            env.counter += 1;
            Value::Number(env.counter - 1)
        }
        Builtin::IncludeLevel => Value::Number(env.open_files.len() as u64 - 1),
        Builtin::Date | Builtin::Time | Builtin::Timestamp => {
            Value::Text(moment(builtin, env).into())
        }
        Builtin::Pragma => {
            pragma::operator(name, operand, expander);
            return None;
        }
        Builtin::HasInclude | Builtin::HasIncludeNext => {
            let is_next = builtin == Builtin::HasIncludeNext;
            let header = env.header_name(&mut operand, name.location);
            if let (Some(_), Some(extra)) = (&header, operand.first()) {
                env.error(extra.location, "expected ')' after the file name");
            }
            let found = header.and_then(|header| env.find(&header, is_next, name.location));
            Value::Number(found.is_some().into())
        }
        Builtin::HasEmbed => Value::Number(embed::probe(name, operand, expander)),
        Builtin::HasAttribute | Builtin::HasCAttribute | Builtin::HasFunction => {
            let feature = feature_name(name, operand, env);
            Value::Number(match builtin {
                Builtin::HasAttribute => features::has_attribute(&feature).into(),
                Builtin::HasCAttribute => features::has_c_attribute(&feature).into(),
                _ => features::has_builtin(&feature).into(),
            })
        }
    };
    let (kind, spelling) = match value {
        Value::Number(number) => (TokenKind::Number, number.to_string().into()),
        Value::Text(text) => (TokenKind::String, quote(&text)),
    };
    let spelling = expander.env.cx.names.intern_bytes(&spelling);
    Some(Token::new(kind, spelling, name.location))
}

fn feature_name(name: Token, operand: &[Token], env: &mut Environment) -> String {
    use TokenKind::{ColonColon, Identifier};
    let kinds: Vec<TokenKind> = operand.iter().map(|token| token.kind).collect();
    if !matches!(
        kinds[..],
        [Identifier] | [Identifier, ColonColon, Identifier]
    ) {
        let message = format!("'{}' needs an identifier", env.text(name));
        env.error(name.location, message);
    }
    let mut spelling = Vec::new();
    spell(operand, &env.cx.names, &mut spelling);
    String::from_utf8_lossy(&spelling).replace(' ', "")
}

/// The value of a macro that tells the time, in UTC.
fn moment(builtin: Builtin, env: &mut Environment) -> String {
    const MONTHS: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
    const WEEKDAYS_FROM_EPOCH: &str = "ThuFriSatSunMonTueWed";
    const DAY: u64 = 24 * 60 * 60;

    let instant = match builtin {
        Builtin::Timestamp => {
            let path = &env.headers.header(env.current_file()).path;
            let modified = path.metadata().and_then(|metadata| metadata.modified());
            modified.unwrap_or(env.started)
        }
        _ => env.started,
    };
    let since_epoch = |at: SystemTime| at.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let seconds = env.options.time.unwrap_or(since_epoch(instant));
    let (year, month, day) = calendar_date(seconds / DAY);
    let month = &MONTHS[month * 3..][..3];
    let weekday = &WEEKDAYS_FROM_EPOCH[(seconds / DAY % 7) as usize * 3..][..3];
    let (hour, minute, second) = (seconds % DAY / 3600, seconds / 60 % 60, seconds % 60);
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    match builtin {
        Builtin::Date => format!("{month} {day:2} {year}"),
        Builtin::Time => time,
        _ => format!("{weekday} {month} {day:2} {time} {year}"),
    }
}

/// The year, the month from 0 and the day from 1, so many days after the start of 1970.
fn calendar_date(days: u64) -> (u64, usize, u64) {
    const DAYS_IN_400_YEARS: u64 = 146_097;
    let (mut year, mut month) = (1970 + days / DAYS_IN_400_YEARS * 400, 0);
    let mut days = days % DAYS_IN_400_YEARS;
    loop {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let february = 28 + u64::from(is_leap);
        let length = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return (year, month, days + 1);
        }
        days -= length;
        month = (month + 1) % 12;
        year += u64::from(month == 0);
    }
}
