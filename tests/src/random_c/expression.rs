//! Expressions without effects. Each is a postfix expression, a cast or in parentheses.

use super::scope::{Kind, Scope, Type};

/// No stored float is larger. The product of two still fits a `long`.
const TAME: f64 = 1e4;

/// A floating expression, and a bound on its magnitude.
struct Real(String, f64);

impl Scope<'_> {
    /// A value that may be stored in a variable of the type.
    pub fn value(&self, ty: Type, fuel: u32) -> String {
        match ty {
            Type::Signed(_) | Type::Unsigned(_) => self.integer(fuel),
            Type::Real(_) => self.tame(fuel).0,
            Type::Node => self.place(|ty| ty == Type::Node, false, fuel).0,
        }
    }

    /// Any value of any integer type.
    pub fn integer(&self, fuel: u32) -> String {
        let dice = self.dice;
        let Some(fuel) = fuel.checked_sub(1) else {
            return self.simple_integer();
        };
        let any = || self.integer(fuel);
        let unsigned = dice.pick(&["uint", "uint", "uint", "u32", "ulong", "u64"]);
        match dice.below(if self.likes_reals { 26 } else { 20 }) {
            0..=3 => {
                let operator = dice.pick(&["+", "+", "-", "*"]);
                format!("(({unsigned}){} {operator} ({unsigned}){})", any(), any())
            }
            4 => format!("({} {} {})", any(), dice.pick(&["&", "|", "^"]), any()),
            5 => format!(
                "((i8){} {} (i8){})",
                any(),
                dice.pick(&["+", "-", "*"]),
                any()
            ),
            6 => match dice.one_in(2) {
                true => format!("(({unsigned}){} << ({} & 15))", any(), any()),
                false => format!("({} >> ({} & 7))", any(), any()),
            },
            7 => {
                let ty = dice.pick(&Type::INTEGERS);
                let (divisor, operator) = (self.simple_integer(), dice.pick(&["/", "%"]));
                let quotient = format!("({ty}){} {operator} ({ty}){divisor}", any());
                format!("(({ty}){divisor} > 0 ? {quotient} : {})", any())
            }
            8 => format!("({}){}", dice.pick(&Type::INTEGERS), any()),
            9 => self.condition(fuel),
            10 | 11 => format!("({} ? {} : {})", self.condition(fuel), any(), any()),
            12 => self.guarded_load(fuel),
            13 if dice.one_in(2) => {
                let (ty, at) = (dice.pick(&Type::INTEGERS), self.index(2, 0));
                let (first, second) = (any(), any());
                format!("({{ {ty} t{fuel}_[] = {{ {first}, {second} }}; t{fuel}_[{at}]; }})")
            }
            13..=18 => self.place(Type::is_integer, false, fuel + 1).0,
            _ => self.converted(fuel),
        }
    }

    fn simple_integer(&self) -> String {
        let dice = self.dice;
        let named = self.any(|v| matches!(v.kind, Kind::Counter(_) | Kind::Atomic));
        match (dice.below(16), named) {
            (0 | 1, _) => dice.below(9).to_string(),
            (2, _) => dice
                .pick(&["(-1)", "127", "255", "32767", "40000u", "0x80000000"])
                .into(),
            (3, _) => format!("(unknown + {})", dice.below(4)),
            (4, _) => format!("{}.bits", self.value(Type::Node, 0)),
            (5, Some(variable)) => variable.name.clone(),
            _ => self.place(Type::is_integer, false, 0).0,
        }
    }

    /// A load that would fault if it were done without its test.
    fn guarded_load(&self, fuel: u32) -> String {
        let (edge, otherwise) = (self.edge, self.integer(fuel));
        match self.dice.below(3) {
            0 => {
                let node = self.value(Type::Node, fuel);
                format!("({node}.child ? {node}.child->key : {otherwise})")
            }
            1 => {
                let at = self.index(8, fuel);
                format!("({at} < 4 ? (({edge} *)guard - 4)[{at}] : {otherwise})")
            }
            _ => {
                let (never, at) = (self.index(4, fuel), self.dice.below(4));
                format!("(zeros[{never}] ? (({edge} *)guard)[{at}] : {otherwise})")
            }
        }
    }

    /// A float as an integer, behind a test if it might not fit.
    fn converted(&self, fuel: u32) -> String {
        let dice = self.dice;
        let (test, real) = match dice.below(3) {
            0 => return format!("({}){}", dice.pick(&["long", "i64"]), self.real(fuel).0),
            1 => (String::new(), self.tame(fuel).0),
            _ => {
                let wild = self.wild();
                (format!("{wild} == {wild} && "), wild)
            }
        };
        let (ty, otherwise) = (dice.pick(&Type::INTEGERS), self.integer(fuel));
        let lowest = if ty.is_unsigned() { -1 } else { -128 };
        format!("({test}{real} > {lowest} && {real} < 128 ? ({ty}){real} : {otherwise})")
    }

    /// An `int` that is 0 or 1.
    pub fn condition(&self, fuel: u32) -> String {
        let dice = self.dice;
        let relation = dice.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match dice.below(if self.likes_reals { 14 } else { 10 }) {
            0 | 1 if fuel > 0 => {
                let (left, right) = (self.condition(fuel - 1), self.condition(fuel - 1));
                format!("({left} {} {right})", dice.pick(&["&&", "||"]))
            }
            2 => {
                let want = self.to_read(self.element_type(), 1);
                let (p, q) = (self.pointer(want, fuel), self.pointer(want, fuel));
                format!("({p} {} {q})", dice.pick(&["==", "!="]))
            }
            3 => format!("(!{}.child)", self.value(Type::Node, fuel)),
            4..=6 => format!("(({} & {}) != 0)", self.integer(fuel), 1 << dice.below(3)),
            10 | 11 => format!("({} {relation} {})", self.real(fuel).0, self.real(0).0),
            12 => {
                let quiet =
                    dice.pick(&["isless", "isgreaterequal", "islessgreater", "isunordered"]);
                format!("(__builtin_{quiet}({}, {}) != 0)", self.wild(), self.wild())
            }
            13 => {
                let wild = self.wild();
                format!("({wild} == {wild} && {wild} {relation} {})", self.real(0).0)
            }
            _ => format!("({} {relation} {})", self.integer(fuel), self.integer(0)),
        }
    }

    /// A `double` that may be huge or no number.
    pub fn wild(&self) -> String {
        match self.any(|v| v.kind == Kind::Wild) {
            Some(variable) if !self.dice.one_in(4) => variable.name.clone(),
            _ => format!("wilds[{}]", self.index(8, 0)),
        }
    }

    fn tame(&self, fuel: u32) -> Real {
        match self.real(fuel) {
            Real(text, bound) if bound > TAME => Real(format!("tame({text})"), TAME),
            real => real,
        }
    }

    fn real(&self, fuel: u32) -> Real {
        let dice = self.dice;
        let Some(fuel) = fuel.checked_sub(1) else {
            return match dice.below(6) {
                0 => Real(
                    dice.pick(&["0.0", "1.0f", "0.1", "(-2.5f)", "3.0"]).into(),
                    3.0,
                ),
                1 => {
                    let ty = dice.pick(&Type::REALS);
                    Real(format!("({ty})(i8){}", self.simple_integer()), 128.0)
                }
                _ => Real(self.place(Type::is_real, false, 0).0, TAME),
            };
        };
        let Real(a, a_bound) = self.tame(fuel);
        let Real(b, b_bound) = self.tame(dice.within(0..=fuel));
        let either = a_bound.max(b_bound);
        match dice.below(10) {
            0 | 1 => Real(
                format!("({a} {} {b})", dice.pick(&["+", "-"])),
                a_bound + b_bound,
            ),
            2 => Real(format!("({a} * {b})"), a_bound * b_bound),
            3 => Real(format!("({} ? {a} : -{b})", self.condition(fuel)), either),
            4 => Real(
                format!("({})__builtin_fabs({a})", dice.pick(&Type::REALS)),
                a_bound,
            ),
            5 => {
                let d = self.real(0).0;
                Real(
                    format!("({d} > 0.5 || {d} < -0.5 ? {a} / {d} : {b})"),
                    2.0 * either,
                )
            }
            6 => {
                let d = format!("(double)({} & 3)", self.simple_integer());
                Real(format!("({d} != 0 ? {a} / {d} : {b})"), either)
            }
            7 | 8 => {
                let w = self.wild();
                let result = dice.pick(&[
                    format!("{w} * {w}"),
                    format!("(float){w}"),
                    format!("{w} - {w}"),
                ]);
                let is_small = format!("__builtin_isless(__builtin_fabs({w}), 100.0)");
                Real(format!("({is_small} ? {result} : {a})"), TAME)
            }
            _ => Real(self.place(Type::is_real, false, fuel + 1).0, TAME),
        }
    }
}
