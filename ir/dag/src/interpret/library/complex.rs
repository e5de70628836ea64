//! The product and quotient of complex numbers, under the names of libgcc. Where the plain
//! formula gives only NaNs, infinities and zeros are recovered as Annex G of C asks.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use super::{Call, Entry, math};
use crate::float::{Class, Float};
use crate::interpret::{Flow, Interpreter};
use crate::{FloatFormat, Type};

pub(super) fn named(name: &str) -> Option<(Entry, Type)> {
    let (operation, mode) = name.strip_suffix("c3")?.split_at_checked(5)?;
    let entry: Entry = match operation {
        "__mul" => (4, |m, c| apply(m, c, multiply)),
        "__div" => (4, |m, c| apply(m, c, divide)),
        _ => return None,
    };
    let position = ["s", "d", "x", "t"]
        .iter()
        .position(|&letter| letter == mode)?;
    Some((entry, Type::FLOATS[position]))
}

/// A real or imaginary part.
#[derive(Clone, Copy)]
struct Part(Float);

macro_rules! operators {
    ($($operator:ident $method:ident $exact:ident),*) => {$(
        impl $operator for Part {
            type Output = Part;

            fn $method(self, other: Part) -> Part {
                Part(self.0.$exact(other.0).value)
            }
        }
    )*};
}
operators!(Add add plus, Sub sub minus, Mul mul times, Div div divided_by);

impl Part {
    fn is(self, class: Class) -> bool {
        self.0.class() == class
    }

    fn convert(self, format: FloatFormat) -> Part {
        Part(self.0.convert(format).value)
    }

    /// With its sign, 1 for an infinity and otherwise 0.
    fn direction(self) -> Part {
        let size = Float::from_unsigned(self.0.format(), self.is(Class::Infinite).into()).value;
        Part(size.with_sign(self.0.is_negative()))
    }

    fn infinity(self) -> Part {
        let format = self.0.format();
        Part(Float::infinity(format).unwrap_or(format.largest()))
    }
}

type Complex = [Part; 2];

fn is_infinite(parts: &[Part]) -> bool {
    parts.iter().any(|part| part.is(Class::Infinite))
}

fn is_all(number: Complex, class: Class) -> bool {
    number.iter().all(|part| part.is(class))
}

fn apply(
    m: &mut Interpreter,
    call: &Call,
    operation: fn(Complex, Complex) -> Complex,
) -> Flow<u128> {
    let [a, b, c, d] = [0, 1, 2, 3].map(|n| Part(math::arg(m, call, n)));
    for (n, part) in (0..).zip(operation([a, b], [c, d])) {
        let address = call.place + n * m.layout.size_of(call.float);
        m.memory.store(address, call.float, part.0.bits())?;
    }
    Ok(0)
}

fn multiply(x: Complex, y: Complex) -> Complex {
    let plain = |[a, b]: Complex, [c, d]: Complex| [a * c - b * d, a * d + b * c];
    let product = plain(x, y);
    let terms = [x[0] * y[0], x[1] * y[1], x[0] * y[1], x[1] * y[0]];
    if !is_all(product, Class::Nan) || !is_infinite(&[&x[..], &y, &terms].concat()) {
        return product;
    }
    let tame = |number: Complex| {
        number.map(|part| {
            if is_infinite(&number) || part.is(Class::Nan) {
                part.direction()
            } else {
                part
            }
        })
    };
    plain(tame(x), tame(y)).map(|part| part.infinity() * part)
}

fn divide(x: Complex, y: Complex) -> Complex {
    let numerators = |[a, b]: Complex, [c, d]: Complex| [a * c + b * d, b * c - a * d];
    let ([a, b], [c, d]) = (x, y);
    let quotient = if a.0.format() == FloatFormat::Single {
        let [x, y] = [x, y].map(|number| number.map(|part| part.convert(FloatFormat::Double)));
        numerators(x, y)
            .map(|part| (part / (y[0] * y[0] + y[1] * y[1])).convert(FloatFormat::Single))
    } else if c.0.abs().compare(d.0.abs()) == Some(Ordering::Less) {
        // Smith's method, which squares nothing and so rarely overflows.
        let ratio = c / d;
        [a * ratio + b, b * ratio - a].map(|part| part / (c * ratio + d))
    } else {
        let ratio = d / c;
        [b * ratio + a, b - a * ratio].map(|part| part / (d * ratio + c))
    };
    let is_finite = |number: Complex| number.iter().all(|part| part.0.magnitude().is_some());
    if !is_all(quotient, Class::Nan) {
        quotient
    } else if is_all(y, Class::Zero) {
        x.map(|part| Part(c.infinity().0.with_sign(c.0.is_negative())) * part)
    } else if is_infinite(&x) && is_finite(y) {
        numerators(x.map(Part::direction), y).map(|part| part.infinity() * part)
    } else if is_infinite(&y) && is_finite(x) {
        numerators(x, y.map(Part::direction)).map(|part| Part(Float::zero(a.0.format())) * part)
    } else {
        quotient
    }
}
