//! Pointers, indices and the places that they select. `fuel` bounds the nesting of each.

use super::scope::{Kind, Scope, Type, Variable};

/// What is asked of a pointer.
#[derive(Clone, Copy)]
pub struct Want {
    pub ty: Type,
    /// How many elements it must have.
    pub length: u32,
    /// How deep a block they may belong to.
    pub depth: u32,
    pub writable: bool,
}

impl Scope<'_> {
    /// A pointer that will be written through, and last no longer than the current block.
    pub fn want(&self, ty: Type, length: u32) -> Want {
        Want {
            ty,
            length,
            depth: self.depth,
            writable: true,
        }
    }

    fn suits(&self, variable: &Variable, want: Want) -> bool {
        variable.ty == want.ty
            && variable.depth <= want.depth
            && (!want.writable || self.is_writable(variable))
    }

    /// A pointer into a static array, which reads no variable.
    pub fn static_pointer(&self, ty: Type, length: u32) -> String {
        let is_long = |v: &Variable| matches!(v.kind, Kind::Array(n) if n >= length);
        let array = self.any(|v| v.depth == 0 && v.ty == ty && is_long(v));
        let array = array.expect("each element type has a static array of the longest length");
        format!(
            "{} + {}",
            array.name,
            self.dice.within(0..=array.length() - length)
        )
    }

    /// A postfix or parenthesized expression for such a pointer.
    pub fn pointer(&self, want: Want, fuel: u32) -> String {
        let Want { ty, length, .. } = want;
        let Some(fuel) = fuel.checked_sub(1) else {
            return self.named_pointer(want, 0);
        };
        let another = || self.pointer(want, fuel);
        match self.dice.below(20) {
            0 | 1 => format!("({} ? {} : {})", self.condition(fuel), another(), another()),
            2 => {
                let (p, q) = (self.named_pointer(want, 0), self.named_pointer(want, 0));
                format!("({p} {} {q} ? {q} : {p})", self.dice.pick(&["==", "!="]))
            }
            3 if length < ty.longest() => {
                let (length, step) = (length + 1, self.index(2, fuel));
                let base = self.pointer(Want { length, ..want }, fuel);
                format!("(({ty} *)((address){base} + {step} * sizeof({ty})))")
            }
            4 => format!(
                "(({ty} *)((address){} ^ zeros[{}]))",
                another(),
                self.index(4, 0)
            ),
            5 if 2 * (length + 1) <= ty.longest() => self.row(want, fuel),
            6 if length <= 2 && want.depth == self.depth => {
                let (first, second) = (self.value(ty, fuel), self.value(ty, fuel));
                format!("(({ty}[]){{ {first}, {second} }})")
            }
            7..=13 if ty == Type::Node && length == 1 => {
                let from = self.pointer(self.to_read(ty, 1), fuel);
                match self.dice.one_in(4) {
                    true => format!("({from}->child ?: {})", another()),
                    false => format!("{from}->next"),
                }
            }
            _ => self.named_pointer(want, fuel),
        }
    }

    pub fn to_read(&self, ty: Type, length: u32) -> Want {
        Want {
            writable: false,
            ..self.want(ty, length)
        }
    }

    fn named_pointer(&self, want: Want, fuel: u32) -> String {
        let is_long =
            |v: &Variable| v.length().max(u32::from(v.kind == Kind::Scalar)) >= want.length;
        let variable = self.any(|v| self.suits(v, want) && is_long(v));
        let variable =
            variable.expect("each element type has a static array of the longest length");
        let name = &variable.name;
        if variable.kind == Kind::Scalar {
            return format!("(&{name})");
        }
        match variable.length() - want.length {
            room if room == 0 || self.dice.one_in(2) => name.clone(),
            room => format!("({name} + {})", self.index(room + 1, fuel)),
        }
    }

    /// A row of memory that is seen, for the moment, as a matrix of variable width.
    fn row(&self, want: Want, fuel: u32) -> String {
        let length = 2 * (want.length + 1);
        let base = self.pointer(Want { length, ..want }, fuel);
        let width = format!("{} + ({} & 1)", want.length, self.integer(fuel));
        let matrix = format!("(({} (*)[{width}]){base})", want.ty);
        format!("(&{}[0])", self.subscript(&matrix, &self.index(2, fuel)))
    }

    /// One of the four ways to write `base[index]`.
    pub fn subscript(&self, base: &str, index: &str) -> String {
        match self.dice.below(6) {
            0 => format!("{index}[{base}]"),
            1 => format!("(*({index} + {base}))"),
            2 => format!("(*({base} + {index}))"),
            _ => format!("{base}[{index}]"),
        }
    }

    /// A number below `end`, from a loop's counter if one fits.
    pub fn index(&self, end: u32, fuel: u32) -> String {
        let dice = self.dice;
        let counter = self.any(|v| matches!(v.kind, Kind::Counter(last) if last < end));
        if let Some(Variable {
            name,
            kind: Kind::Counter(last),
            ..
        }) = counter
            && !dice.one_in(4)
        {
            return match dice.below(6) {
                0 => format!("({} - {name})", dice.within(*last..=end - 1)),
                1 | 2 => format!("({name} + {})", dice.below(end - last)),
                3 if 2 * last < end => format!("({name} * 2)"),
                _ => name.clone(),
            };
        }
        match dice.below(4) {
            0 if fuel > 0 => format!("((uint){} % {end})", self.integer(fuel - 1)),
            1 if fuel > 0 => format!("({} & {})", self.integer(fuel - 1), (1 << end.ilog2()) - 1),
            _ => dice.below(end).to_string(),
        }
    }

    /// An lvalue of a type that passes the test, with that type. The test must pass `int`, a
    /// floating type or `node`.
    pub fn place(&self, test: fn(Type) -> bool, writable: bool, fuel: u32) -> (String, Type) {
        let dice = self.dice;
        let members = [
            ("key", Type::INT),
            ("tag", Type::BYTE),
            ("weight", Type::Real("float")),
        ];
        if dice.one_in(6)
            && let Some((member, ty)) = dice.recent(members.into_iter().filter(|m| test(m.1)))
        {
            let (node, _) = self.place(|ty| ty == Type::Node, writable, fuel);
            return (format!("{node}.{member}"), ty);
        }
        if dice.one_in(24) && test(Type::BYTE) {
            let index = self.index(8, fuel);
            return (
                format!("table[(address)&pool[{index}] + minus_pool]"),
                Type::BYTE,
            );
        }
        let is_place =
            |v: &Variable| v.length() > 0 || matches!(v.kind, Kind::Scalar | Kind::Volatile);
        let variable =
            self.any(|v| is_place(v) && test(v.ty) && (!writable || self.is_writable(v)));
        let variable = variable.expect("there are static arrays of integers, floats and nodes");
        let ty = variable.ty;
        let place = match variable.length() {
            0 => variable.name.clone(),
            _ if fuel > 0 && dice.one_in(3) => {
                let length = if ty == Type::Node {
                    1
                } else {
                    dice.within(1..=4)
                };
                let want = Want {
                    writable,
                    ..self.want(ty, length)
                };
                self.subscript(&self.pointer(want, fuel), &self.index(length, fuel - 1))
            }
            length => self.subscript(&variable.name, &self.index(length, fuel)),
        };
        (place, ty)
    }
}
