//! The text of the program so far, and what must be known to add a statement to it.

use std::fmt::Display;

use super::dice::Dice;
use super::scope::{Kind, Scope, Type};
use super::{control, statement};

/// The deepest block that may hold another.
const DEEPEST: u32 = 4;
/// How many statements a function has before it gets only simple ones.
const MOST_STATEMENTS: u32 = 14;
/// How many statements one call may run.
const MOST_COST: u32 = 400;

/// Writes one kind of statement. It may write nothing, if the scope lacks what it needs.
pub type Production = fn(&mut Writer);

#[derive(Clone, Copy)]
pub enum Parameter {
    Value(Type),
    /// A pointer to so many elements.
    Pointer(Type, u32),
    /// The same, or null.
    Optional(Type, u32),
    Wild,
    Jump,
}

impl Parameter {
    pub fn spelling(self) -> String {
        match self {
            Self::Value(ty) => ty.to_string(),
            Self::Pointer(ty, _) | Self::Optional(ty, _) => format!("{ty} *"),
            Self::Wild => "double".into(),
            Self::Jump => "jmp_buf *".into(),
        }
    }

    /// The type as which it passes through `...`.
    pub fn promoted(self) -> String {
        match self {
            Self::Value(Type::Real("float")) => "double".into(),
            Self::Value(ty) if ty.is_integer() => format!("__typeof__(+({ty})0)"),
            _ => self.spelling(),
        }
    }
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Parameter>,
    /// The parameters after so many pass through `...`.
    pub fixed: usize,
    pub cost: u32,
}

pub struct Writer<'a> {
    pub dice: &'a Dice,
    pub scope: Scope<'a>,
    pub text: String,
    pub functions: Vec<Function>,
    /// The statements that can leave the current block, such as `break`.
    pub exits: Vec<String>,
    /// How often the current statement may run in one call.
    pub repeats: u32,
    /// How many statements one call of the function so far may run.
    pub cost: u32,
    names: u32,
    written: u32,
    simple: Vec<Production>,
    compound: Vec<Production>,
    calls_setjmp: bool,
}

impl<'a> Writer<'a> {
    pub fn new(scope: Scope<'a>) -> Self {
        Self {
            dice: scope.dice,
            scope,
            text: String::new(),
            functions: Vec::new(),
            exits: Vec::new(),
            repeats: 1,
            cost: 0,
            names: 0,
            written: 0,
            simple: Vec::new(),
            compound: Vec::new(),
            calls_setjmp: false,
        }
    }

    /// Picks the kinds of statement for the next function.
    pub fn choose_style(&mut self) {
        let dice = self.dice;
        let some =
            |all: &[Production], most| (0..dice.within(1..=most)).map(|_| dice.pick(all)).collect();
        self.simple = some(statement::PRODUCTIONS, 8);
        self.simple.push(statement::store);
        self.compound = some(control::PRODUCTIONS, 4);
        self.calls_setjmp = dice.one_in(6);
        if self.calls_setjmp {
            self.compound.push(control::catch);
        }
        self.scope.likes_reals = dice.one_in(3);
        self.written = 0;
    }

    pub fn may_be_inlined(&self) -> bool {
        !self.calls_setjmp
    }

    pub fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    pub fn line(&mut self, line: impl Display) {
        let indent = 4 * self.scope.depth as usize;
        self.text += &format!("{:indent$}{line}\n", "");
    }

    pub fn block(&mut self, head: impl Display, body: impl FnOnce(&mut Self)) {
        self.line(format!("{head} {{").trim_start());
        self.scope.enter();
        body(self);
        self.scope.leave();
        self.line("}");
    }

    pub fn statements(&mut self, count: u32) {
        for _ in 0..count {
            self.written += 1;
            self.cost += self.repeats;
            let has_room = self.scope.depth <= DEEPEST && self.written < MOST_STATEMENTS;
            let nests = has_room && self.dice.below(5) < 2;
            let production = self
                .dice
                .pick(if nests { &self.compound } else { &self.simple });
            production(self);
        }
    }

    /// The inside of a nested block.
    pub fn body(&mut self) {
        self.statements(self.dice.within(1..=3));
        self.observe_block();
    }

    /// Declares an array with no value. Often its start lies beyond any red zone.
    pub fn spare_array(&mut self, ty: Type, length: u32) -> String {
        let name = self.fresh("s");
        let more = self.dice.pick(&[0, 144, 144]);
        self.line(format!("{ty} {name}[{length} + {more} / sizeof({ty})];"));
        name
    }

    /// Reads some of the current block's variables, in line or by calls.
    pub fn observe_block(&mut self) {
        let whole = self.dice.one_in(3);
        for checksum in self.scope.checksums(self.scope.depth, whole) {
            if self.dice.one_in(2) {
                self.line(checksum);
            }
        }
    }

    /// Makes a parameter visible. One that is null gets a local array in its place.
    pub fn receive(&mut self, parameter: Parameter, name: String) {
        let (ty, kind) = match parameter {
            Parameter::Value(ty) => (ty, Kind::Scalar),
            Parameter::Pointer(ty, length) => (ty, Kind::Pointer(length)),
            Parameter::Optional(ty, length) => {
                let local = self.spare_array(ty, length);
                let fill = format!("fill_{ty}({local}, {length}, {})", self.scope.integer(0));
                self.line(format!("if (!{name}) {{ {fill}; {name} = {local}; }}"));
                (ty, Kind::Pointer(length))
            }
            Parameter::Wild => (Type::DOUBLE, Kind::Wild),
            Parameter::Jump => (Type::INT, Kind::Jump),
        };
        self.scope.declare(name, ty, kind);
    }

    /// A call of an earlier function, if one is cheap enough to be made here.
    pub fn any_call(&mut self) -> Option<String> {
        let is_cheap = |f: &&Function| self.cost + f.cost * self.repeats <= MOST_COST;
        let function = self.dice.recent(self.functions.iter().filter(is_cheap))?;
        self.cost += function.cost * self.repeats;
        Some(self.call(function))
    }

    pub fn call(&self, function: &Function) -> String {
        let scope = &self.scope;
        let argument = |parameter: &Parameter| {
            let value = match *parameter {
                Parameter::Value(Type::Node) => return scope.value(Type::Node, 1),
                Parameter::Value(ty) => scope.value(ty, 1),
                Parameter::Optional(ty, _) if self.dice.one_in(2) => {
                    format!("({ty} *)(address)unknown")
                }
                Parameter::Pointer(ty, length) | Parameter::Optional(ty, length) => {
                    return scope.pointer(scope.want(ty, length), 1);
                }
                Parameter::Wild => return scope.wild(),
                Parameter::Jump => scope
                    .any(|v| v.kind == Kind::Jump)
                    .map_or("0".into(), |v| v.name.clone()),
            };
            format!("({}){value}", parameter.spelling())
        };
        let mut arguments: Vec<String> = function.parameters.iter().map(argument).collect();
        if function.fixed < arguments.len() {
            arguments.insert(function.fixed, "0".into());
        }
        format!("{}({})", function.name, arguments.join(", "))
    }

    /// Writes a `return`, at times of a tail call.
    pub fn leave_function(&mut self) {
        let call = self.dice.one_in(4).then(|| self.any_call()).flatten();
        let result = call.unwrap_or_else(|| self.scope.integer(2));
        self.line(format!("return {result};"));
    }
}
