//! The types, and the variables that are visible at a point of the program.

use std::fmt;

use super::dice::Dice;

/// The most elements that a pointer promises. Each type of number has a static array so long.
pub const LONGEST: u32 = 12;

/// A type of the prelude, by its one-word name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Signed(&'static str),
    Unsigned(&'static str),
    Real(&'static str),
    Node,
}

use Type::{Real, Signed, Unsigned};

impl Type {
    pub const BYTE: Self = Unsigned("u8");
    pub const UINT: Self = Unsigned("uint");
    pub const INT: Self = Signed("int");
    pub const DOUBLE: Self = Real("double");
    pub const ATOMIC: [Self; 4] = [Self::BYTE, Signed("i16"), Self::INT, Unsigned("ulong")];
    pub const INTEGERS: [Self; 9] = [
        Signed("i8"),
        Signed("i16"),
        Unsigned("u16"),
        Self::INT,
        Self::UINT,
        Signed("long"),
        Unsigned("ulong"),
        Signed("i64"),
        Unsigned("u64"),
    ];
    pub const REALS: [Self; 5] = [
        Real("float"),
        Real("float"),
        Self::DOUBLE,
        Self::DOUBLE,
        Real("wide"),
    ];

    pub fn is_integer(self) -> bool {
        matches!(self, Signed(_) | Unsigned(_))
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Unsigned(_))
    }

    pub fn is_real(self) -> bool {
        matches!(self, Real(_))
    }

    /// The length of the longest static array of this type.
    pub fn longest(self) -> u32 {
        if self == Self::Node { 6 } else { LONGEST }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Signed(name) | Unsigned(name) | Real(name) => name,
            Self::Node => "node",
        })
    }
}

/// What a name stands for. A length counts elements of the variable's type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Scalar,
    /// A scalar that keeps its value over `longjmp`.
    Volatile,
    Atomic,
    /// An integer from 0 up to this, which only its loop changes.
    Counter(u32),
    /// A `double` that may be huge or no number.
    Wild,
    /// An array, or a pointer that may not be changed.
    Array(u32),
    /// An array of the longest length, with no value yet.
    Spare,
    Pointer(u32),
    /// A `jmp_buf *`, null or ready for `longjmp`.
    Jump,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub kind: Kind,
    /// The nesting of its block: 0 is the file and 1 the function. What a pointer points to is
    /// no deeper than the pointer.
    pub depth: u32,
}

impl Variable {
    /// How many elements can be read through it.
    pub fn length(&self) -> u32 {
        match self.kind {
            Kind::Array(length) | Kind::Pointer(length) => length,
            _ => 0,
        }
    }
}

pub struct Scope<'a> {
    pub dice: &'a Dice,
    /// The few types that this program's memory has, so that its pointers often meet.
    numbers: Vec<Type>,
    /// The type of the arrays beside the guard page.
    pub edge: Type,
    pub variables: Vec<Variable>,
    pub depth: u32,
    /// Locals no deeper than this lie outside a `setjmp`, and must not change before its `longjmp`.
    pub frozen: u32,
    /// Whether this function computes with floats often.
    pub likes_reals: bool,
}

impl<'a> Scope<'a> {
    pub fn new(dice: &'a Dice) -> Self {
        let edge = dice.pick(&Type::INTEGERS);
        let mut numbers = vec![Type::BYTE, edge, dice.pick(&Type::REALS)];
        if edge != Type::INT {
            numbers.push(Type::INT);
        }
        Self {
            dice,
            numbers,
            edge,
            variables: Vec::new(),
            depth: 0,
            frozen: 0,
            likes_reals: false,
        }
    }

    pub fn number_types(&self) -> Vec<Type> {
        self.numbers.clone()
    }

    /// A type for an array or a pointer.
    pub fn element_type(&self) -> Type {
        match self.dice.one_in(5) {
            true => Type::Node,
            false => self.dice.pick(&self.numbers),
        }
    }

    /// A type for a variable.
    pub fn scalar_type(&self) -> Type {
        match self.dice.below(6) {
            0 => self.dice.pick(&Type::INTEGERS),
            1 if self.likes_reals => self.dice.pick(&Type::REALS),
            _ => self.element_type(),
        }
    }

    pub fn declare(&mut self, name: String, ty: Type, kind: Kind) {
        let depth = self.depth;
        self.variables.push(Variable {
            name,
            ty,
            kind,
            depth,
        });
    }

    pub fn enter(&mut self) {
        self.depth += 1;
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
        let depth = self.depth;
        self.variables.retain(|variable| variable.depth <= depth);
    }

    /// A visible variable that passes the test.
    pub fn any(&self, test: impl Fn(&Variable) -> bool) -> Option<&Variable> {
        self.dice.recent(self.variables.iter().filter(|v| test(v)))
    }

    /// Whether the variable, and what it points to, may be written here.
    pub fn is_writable(&self, variable: &Variable) -> bool {
        variable.kind == Kind::Volatile || !(1..=self.frozen).contains(&variable.depth)
    }

    /// Statements that mix the variables of one depth into the checksum: of an array, the `whole`
    /// or one element.
    pub fn checksums(&self, depth: u32, whole: bool) -> Vec<String> {
        let checksum = |variable: &Variable| {
            let Variable { name, ty, kind, .. } = variable;
            let value = match *kind {
                Kind::Spare | Kind::Wild | Kind::Jump => return None,
                Kind::Array(length) | Kind::Pointer(length) if whole => {
                    return Some(format!("mix_{ty}({name}, {length});"));
                }
                Kind::Array(length) | Kind::Pointer(length) => {
                    format!("{name}[{}]", self.index(length, 1))
                }
                _ => name.clone(),
            };
            Some(match ty {
                Type::Node => format!("MIX({value}.key);"),
                Real(_) => format!("MIX_REAL({value});"),
                Signed(_) | Unsigned(_) => format!("MIX({value});"),
            })
        };
        let variables = self.variables.iter().filter(|v| v.depth == depth);
        variables.filter_map(checksum).collect()
    }
}
