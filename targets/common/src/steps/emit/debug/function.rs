//! Marks the lines and scopes of a function's code as it is printed, and then writes its entry.

use std::fmt::Write;

use burg_ir::debug::{Declaration, Place, Role, Scope, SourceType, Variable};
use burg_ir::id::Id;
use burg_ir::{Function, Loc};
use rustc_hash::FxHashMap;

use super::entry::{Entries, Shape};
use super::{Description, bounds, enter_section, ranges};
use crate::code::layout::Layout;
use crate::code::mir::Operand;
use crate::steps::emit::File;

const OP_DEREF: u8 = 0x06;
const OP_CONSTS: u8 = 0x11;
const OP_AND: u8 = 0x1a;
const OP_FBREG: u8 = 0x91;
const OP_BREGX: u8 = 0x92;
const OP_CALL_FRAME_CFA: u8 = 0x9c;
const INLINED: u8 = 1;

pub(in crate::steps::emit) struct Lines<'a> {
    unit: &'a File<'a>,
    function: &'a Function,
    loc: Loc,
    is_in_body: bool,
    /// How many labels mark where the scope changes.
    borders: u32,
    /// For each scope, the borders at which its code starts and ends, in turn.
    spans: Vec<Vec<u32>>,
}

/// What remains to be written of a function's entry.
enum Task {
    Scope(usize),
    End,
}

fn leb128(mut value: i64, bytes: &mut Vec<u8>) {
    while !(-64..64).contains(&value) {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8 & 0x7f);
}

impl<'a> Lines<'a> {
    /// At the start of the function's code.
    pub fn begin(unit: &'a File<'a>, function: &'a Function, out: &mut String) -> Self {
        let mut lines = Self {
            unit,
            function,
            loc: Loc::default(),
            is_in_body: false,
            borders: 0,
            spans: vec![Vec::new(); function.scopes.len()],
        };
        _ = writeln!(out, "{}:", bounds(unit, function.symbol)[0]);
        lines.locate(function.loc, out);
        lines
    }

    /// Before an instruction.
    pub fn locate(&mut self, loc: Loc, out: &mut String) {
        if loc.line == 0 {
            return;
        }
        self.enter(loc.scope, out);
        let ends_prologue = loc.scope != 0 && !std::mem::replace(&mut self.is_in_body, true);
        if ends_prologue || (loc.file, loc.line) != (self.loc.file, self.loc.line) {
            let flag = if ends_prologue { " prologue_end" } else { "" };
            _ = writeln!(out, "\t.loc {} {} 0{flag}", loc.file + 1, loc.line);
        }
        self.loc = loc;
    }

    fn label(&self, kind: char, number: impl std::fmt::Display) -> String {
        let (prefix, function) = (
            self.unit.assembly.local_prefix,
            self.function.symbol.index(),
        );
        format!("{prefix}{function}{kind}{number}")
    }

    /// Leaves and enters the scopes on the way to this one.
    fn enter(&mut self, scope: u32, out: &mut String) {
        let (mut a, mut b) = (self.loc.scope, scope);
        if a == b {
            return;
        }
        _ = writeln!(out, "{}:", self.label('s', self.borders));
        while a != b {
            let inner = if a > b { &mut a } else { &mut b };
            self.spans[*inner as usize].push(self.borders);
            *inner = self.function.scopes[*inner as usize].loc.scope;
        }
        self.borders += 1;
    }

    /// At the end of the function's code.
    pub fn end(&mut self, out: &mut String) {
        self.enter(0, out);
        _ = writeln!(out, "{}:", bounds(self.unit, self.function.symbol)[1]);
    }

    /// Writes the function's entry, in other sections.
    pub fn describe(&self, description: &Description, layout: &Layout, out: &mut String) {
        let scopes = &self.function.scopes;
        if scopes.is_empty() {
            return;
        }
        let mut children = vec![Vec::new(); scopes.len()];
        for (number, span) in self.spans.iter().enumerate().filter(|it| !it.1.is_empty()) {
            children[scopes[number].loc.scope as usize].push(number);
            let (pairs, _) = span.as_chunks();
            let list = pairs.iter().map(|pair| pair.map(|it| self.label('s', it)));
            ranges(self.unit, &self.label('r', number), list, out);
        }
        enter_section("info", out);
        let mut writer = Writer {
            lines: self,
            description,
            layout,
            children: &children,
            origins: FxHashMap::default(),
            out: Entries::new(self.unit, description.info, out),
        };
        writer.origins();
        writer.scopes();
    }
}

struct Writer<'a> {
    lines: &'a Lines<'a>,
    description: &'a Description<'a>,
    layout: &'a Layout,
    /// For each scope, those directly inside it that have code.
    children: &'a [Vec<usize>],
    /// For each inlined function, the label of the entry that its calls share.
    origins: FxHashMap<&'a Declaration, String>,
    out: Entries<'a>,
}

impl<'a> Writer<'a> {
    fn origins(&mut self) {
        let function = self.lines.function;
        for &number in self.children.iter().flatten() {
            if let Some(inlined) = &function.scopes[number].function
                && !self.origins.contains_key(inlined)
            {
                let label = format!("{}a{number}", function.symbol.index());
                self.out.label(&label);
                self.origins.insert(inlined, label);
                self.declare_function(Shape::Inlinable, inlined);
                self.out.bytes(&[INLINED]);
            }
        }
    }

    /// Says whether the function is variadic.
    fn declare_function(&mut self, shape: Shape, function: &Declaration) -> bool {
        let mut ty = function.ty;
        let types = &self.description.info.types;
        // A declaration before the definition may have named the type.
        for _ in types {
            let SourceType::Typedef(_, meaning) = types[ty as usize] else {
                break;
            };
            ty = meaning;
        }
        let (result, is_variadic) = match types[ty as usize] {
            SourceType::Function(result, _, is_variadic) => (Some(result), Some(is_variadic)),
            SourceType::OldFunction(result) => (Some(result), None),
            _ => (None, None),
        };
        self.out.begin(shape, &function.name, result);
        self.out.position(function.loc);
        self.out.bytes(&[is_variadic.is_some().into()]);
        is_variadic == Some(true)
    }

    fn scopes(&mut self) {
        let (scopes, children) = (&self.lines.function.scopes, self.children);
        let mut tasks = vec![Task::Scope(0)];
        while let Some(task) = tasks.pop() {
            let Task::Scope(number) = task else {
                self.out.end();
                continue;
            };
            self.open(number, &scopes[number]);
            tasks.push(Task::End);
            // The one block of a function is its body, whose variables count as the function's.
            let is_block = |&&child: &&usize| scopes[child].function.is_none();
            let has_body = scopes[number].function.is_some()
                && children[number].iter().filter(is_block).count() == 1;
            for child in &children[number] {
                if has_body && is_block(&child) {
                    (scopes[*child].variables.iter()).for_each(|it| self.variable(it));
                    tasks.extend(children[*child].iter().map(|&it| Task::Scope(it)));
                } else {
                    tasks.push(Task::Scope(*child));
                }
            }
        }
    }

    /// Begins the entry of a scope, and adds its variables.
    fn open(&mut self, number: usize, scope: &Scope) {
        let (unit, symbol) = (self.lines.unit, self.lines.function.symbol);
        let mut is_variadic = false;
        match &scope.function {
            Some(function) if number == 0 => {
                is_variadic = self.declare_function(Shape::Function, function);
                self.out.bytes(&[(!unit.module[symbol].is_local()).into()]);
                (bounds(unit, symbol).iter()).for_each(|label| self.out.address(label));
                self.out.expression(&[OP_CALL_FRAME_CFA]);
            }
            Some(function) => {
                self.out.begin(Shape::Inlined, "", None);
                self.out.reference(&self.origins[function]);
                self.out.position(scope.loc);
            }
            None => self.out.begin(Shape::Block, "", None),
        }
        if number > 0 {
            self.out.section_offset(self.lines.label('r', number));
        }
        scope.variables.iter().for_each(|it| self.variable(it));
        if is_variadic {
            self.out.begin(Shape::Ellipsis, "", None);
        }
    }

    fn variable(&mut self, variable: &Variable) {
        let declaration = &variable.declaration;
        match (variable.role, variable.place) {
            (Role::Count(_), Place::Unknown | Place::Symbol(_)) => return,
            (Role::Count(array), _) => {
                self.out.label(format_args!("count{array}"));
                self.out.begin(Shape::Count, "", Some(declaration.ty));
            }
            (Role::Parameter, _) => self.out.declare(Shape::Parameter, declaration),
            (_, Place::Symbol(_)) => {
                return (self.description).static_variable(
                    self.lines.unit,
                    variable,
                    &mut self.out,
                );
            }
            _ => self.out.declare(Shape::Local, declaration),
        }
        self.out.expression(&self.address(variable.place));
    }

    /// The expression for the address of a place in the frame.
    fn address(&self, place: Place) -> Vec<u8> {
        let slot = place.slot().map(|slot| self.layout.slot(slot, 0));
        let Some(Operand::Frame(base, offset)) = slot else {
            return Vec::new();
        };
        let align = match place {
            Place::Slot(_, align) => i64::from(align),
            _ => 1,
        };
        let unit = self.lines.unit;
        let mut bytes = Vec::new();
        if base == unit.stack.pointer && unit.target.convention().rules().pushes {
            // The stack pointer moves with each argument, and the unwind tables follow it.
            bytes.push(OP_FBREG);
            leb128(offset + align - 1 - self.layout.extent as i64, &mut bytes);
        } else {
            bytes.push(OP_BREGX);
            leb128(self.description.dwarf.number(base).into(), &mut bytes);
            leb128(offset + align - 1, &mut bytes);
        }
        if align > 1 {
            bytes.push(OP_CONSTS);
            leb128(-align, &mut bytes);
            bytes.push(OP_AND);
        }
        bytes.extend(matches!(place, Place::Indirect(_)).then_some(OP_DEREF));
        bytes
    }
}
