//! `<math.h>`. A function with one right result gives it in every format. The transcendental ones
//! are the host's, so they are as exact as its `double` at best.

use std::cmp::Ordering;

use super::{Call, Entry, signed};
use crate::float::{Class, Float};
use crate::interpret::{Flow, Interpreter};
use crate::{FloatFormat, Type};

macro_rules! on_host {
    ($function:ident) => {
        (1, |m, c| from_host(m, c, to_host(m, c, 0).$function()))
    };
    ($function:ident, 2) => {
        (2, |m, c| {
            from_host(m, c, to_host(m, c, 0).$function(to_host(m, c, 1)))
        })
    };
}

/// The function for `double` of that name; the call says which float it works on.
pub(super) fn named(name: &str) -> Option<Entry> {
    Some(match name {
        "fabs" => (1, |m, c| Ok(arg(m, c, 0).abs().bits())),
        "copysign" => (2, |m, c| {
            Ok(arg(m, c, 0).with_sign(arg(m, c, 1).is_negative()).bits())
        }),
        "fmin" => (2, |m, c| {
            Ok(extreme(arg(m, c, 0), arg(m, c, 1), Ordering::Less).bits())
        }),
        "fmax" => (2, |m, c| {
            Ok(extreme(arg(m, c, 0), arg(m, c, 1), Ordering::Greater).bits())
        }),
        "trunc" => (1, |m, c| Ok(integral(arg(m, c, 0), Toward::Zero).bits())),
        "floor" => (
            1,
            |m, c| Ok(integral(arg(m, c, 0), Toward::Negative).bits()),
        ),
        "ceil" => (
            1,
            |m, c| Ok(integral(arg(m, c, 0), Toward::Positive).bits()),
        ),
        "round" => (1, |m, c| {
            Ok(integral(arg(m, c, 0), Toward::NearestAway).bits())
        }),
        "rint" | "nearbyint" => (1, |m, c| {
            Ok(integral(arg(m, c, 0), Toward::NearestEven).bits())
        }),
        "lround" | "llround" => (1, |m, c| to_integer(arg(m, c, 0), Toward::NearestAway)),
        "lrint" | "llrint" => (1, |m, c| to_integer(arg(m, c, 0), Toward::NearestEven)),
        "ldexp" | "scalbn" => (2, |m, c| Ok(arg(m, c, 0).scale(c.int(1) as i32).bits())),
        "frexp" => (2, frexp),
        "modf" => (2, modf),
        "fmod" => (2, |m, c| Ok(fmod(arg(m, c, 0), arg(m, c, 1)).bits())),
        "sqrt" => (1, |m, c| Ok(sqrt(arg(m, c, 0)).bits())),
        "nan" => (1, |m, c| Ok(not_a_number(format(m, c)).bits())),
        "isnan" | "__isnan" => (1, |m, c| Ok((arg(m, c, 0).class() == Class::Nan).into())),
        "finite" | "__finite" => (1, |m, c| Ok(arg(m, c, 0).magnitude().is_some().into())),
        "__signbit" => (1, |m, c| Ok(arg(m, c, 0).is_negative().into())),
        "isinf" | "__isinf" => (1, |m, c| match arg(m, c, 0) {
            x if x.class() != Class::Infinite => Ok(0),
            x => signed(if x.is_negative() { -1 } else { 1 }),
        }),
        "__fpclassify" => (1, |m, c| match arg(m, c, 0).class() {
            Class::Nan => Ok(0),
            Class::Infinite => Ok(1),
            Class::Zero => Ok(2),
            Class::Subnormal => Ok(3),
            Class::Normal => Ok(4),
        }),
        "sin" => on_host!(sin),
        "cos" => on_host!(cos),
        "tan" => on_host!(tan),
        "asin" => on_host!(asin),
        "acos" => on_host!(acos),
        "atan" => on_host!(atan),
        "sinh" => on_host!(sinh),
        "cosh" => on_host!(cosh),
        "tanh" => on_host!(tanh),
        "exp" => on_host!(exp),
        "exp2" => on_host!(exp2),
        "expm1" => on_host!(exp_m1),
        "log" => on_host!(ln),
        "log2" => on_host!(log2),
        "log10" => on_host!(log10),
        "log1p" => on_host!(ln_1p),
        "cbrt" => on_host!(cbrt),
        "atan2" => on_host!(atan2, 2),
        "pow" => on_host!(powf, 2),
        "hypot" => on_host!(hypot, 2),
        _ => return None,
    })
}

fn format(m: &Interpreter, call: &Call) -> FloatFormat {
    m.layout.float_format(call.float).expect("a float type")
}

pub(super) fn arg(m: &Interpreter, call: &Call, n: usize) -> Float {
    Float::from_bits(format(m, call), call.args[n])
}

fn to_host(m: &Interpreter, call: &Call, n: usize) -> f64 {
    f64::from_bits(arg(m, call, n).convert(FloatFormat::Double).value.bits() as u64)
}

fn from_host(m: &Interpreter, call: &Call, value: f64) -> Flow<u128> {
    let double = Float::from_bits(FloatFormat::Double, value.to_bits().into());
    Ok(double.convert(format(m, call)).value.bits())
}

/// The result of a domain error.
fn not_a_number(format: FloatFormat) -> Float {
    Float::nan(format, 0).unwrap_or(Float::zero(format))
}

/// `significand` × 2^`exponent`, with the format and the sign of `like`.
fn compose(like: Float, significand: u128, exponent: i32) -> Float {
    let magnitude = Float::from_unsigned(like.format(), significand).value;
    magnitude.scale(exponent).with_sign(like.is_negative())
}

fn extreme(a: Float, b: Float, side: Ordering) -> Float {
    if a.class() == Class::Nan || b.compare(a) == Some(side) {
        b
    } else {
        a
    }
}

#[derive(Clone, Copy)]
enum Toward {
    Zero,
    Negative,
    Positive,
    NearestAway,
    NearestEven,
}

fn integral(x: Float, toward: Toward) -> Float {
    let Some((significand, exponent @ ..0)) = x.magnitude() else {
        return x;
    };
    // The significand is odd, so there is a fraction, and it is a half only if it has one bit.
    let halves = significand.unbounded_shr(exponent.unsigned_abs() - 1);
    let (whole, reaches_half) = (halves >> 1, halves & 1 == 1);
    let away = match toward {
        Toward::Zero => false,
        Toward::Negative => x.is_negative(),
        Toward::Positive => !x.is_negative(),
        Toward::NearestAway => reaches_half,
        Toward::NearestEven => reaches_half && (exponent != -1 || whole & 1 == 1),
    };
    compose(x, whole + u128::from(away), 0)
}

fn to_integer(x: Float, toward: Toward) -> Flow<u128> {
    Ok(integral(x, toward).to_int(Type::I128, true).unwrap_or(0))
}

fn frexp(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let x = arg(m, call, 0);
    let exponent = match x.magnitude() {
        Some((significand @ 1.., exponent)) => exponent + significand.ilog2() as i32 + 1,
        _ => 0,
    };
    m.memory
        .store(call.word(1), m.layout.int, exponent as u128)?;
    Ok(x.scale(-exponent).bits())
}

fn modf(m: &mut Interpreter, call: &mut Call) -> Flow<u128> {
    let x = arg(m, call, 0);
    let whole = integral(x, Toward::Zero);
    m.memory.store(call.word(1), call.float, whole.bits())?;
    Ok(match x.class() {
        Class::Infinite => compose(x, 0, 0).bits(),
        _ => x.minus(whole).value.with_sign(x.is_negative()).bits(),
    })
}

fn fmod(x: Float, y: Float) -> Float {
    match (x.magnitude(), y.magnitude()) {
        _ if x.abs().compare(y.abs()) == Some(Ordering::Less) => x,
        (Some((a, high)), Some((b @ 1.., low))) if high >= low => {
            compose(x, (low..high).fold(a % b, |rest, _| (rest << 1) % b), low)
        }
        (Some((a, low)), Some((b @ 1.., high))) => compose(x, a % (b << (high - low)), low),
        _ => not_a_number(x.format()),
    }
}

fn sqrt(x: Float) -> Float {
    x.square_root().unwrap_or(not_a_number(x.format()))
}
