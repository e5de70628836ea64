//! Whether two pieces of memory may overlap.
//!
//! Three things tell them apart: constant offsets from one base, the objects from which their
//! addresses derive, and their alias classes. A slot whose address never escapes into
//! memory, a call or a block parameter cannot be reached by a pointer of unknown origin.
//!
//! An address stays within the object from which it is computed, unless the function has
//! `integer_addresses`: there only a constant offset inside the object tells its origin.

use burg_ir::id::IdVec;
use burg_ir::{Effect, Function, Op, Slot, Symbol, Type, Value};

use super::graph::Graph;
use super::pattern::Patterns;
use super::table::Table;
use crate::program::Program;

/// The object into which an address points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Any object whose address has escaped.
    Escaped,
    /// Any object at all.
    Anything,
    Slot(Slot),
    Symbol(Symbol),
}

/// The memory that an access touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub origin: Origin,
    /// The address is the sum of the start of `origin` if `anchored`, `base` and `offset`.
    anchored: bool,
    base: Option<Value>,
    /// Addresses wrap around, so this counts modulo the size of the address space.
    pub offset: u64,
    /// In bytes; `u64::MAX` if unknown.
    size: u64,
    class: u32,
    pointer: Type,
}

impl Location {
    /// Whether the two addresses differ only in their offsets.
    pub fn same_base(&self, other: &Self) -> bool {
        (self.base, self.anchored, self.origin) == (other.base, other.anchored, other.origin)
    }

    /// Whether every byte of the other is certainly in this one.
    pub fn covers(&self, other: &Self) -> bool {
        let end = self.distance_to(other).saturating_add(other.size);
        self.same_base(other) && self.size != u64::MAX && end <= self.size
    }

    /// How far above this one the other starts, if they have the same base.
    pub fn distance_to(&self, other: &Self) -> u64 {
        other.offset.wrapping_sub(self.offset) & self.pointer.mask() as u64
    }

    /// Whether the address is a constant offset into `origin`.
    pub fn is_fixed(&self) -> bool {
        self.anchored && self.base.is_none()
    }

    /// The same memory, as an access of any class sees it.
    pub fn untyped(self) -> Self {
        Self { class: 0, ..self }
    }
}

/// The origins of a function's addresses, and which objects escape in it.
pub struct Aliases<'a> {
    program: &'a Program<'a>,
    /// The origin of each integer `Add` and `Sub`.
    origins: Table<Value, Origin>,
    slot_escapes: IdVec<Slot, bool>,
    /// The slots that live only from a `Begin` to an `End`.
    is_scoped: Table<Slot, bool>,
}

impl<'a> Aliases<'a> {
    pub fn new(function: &Function, graph: &Graph, program: &'a Program<'a>) -> Self {
        let mut this = Self {
            program,
            origins: Table::new(Origin::Anything, function.value_count()),
            slot_escapes: IdVec::filled(function.attributes.calls_setjmp, function.slots.len()),
            is_scoped: Table::new(false, 0),
        };
        for &block in &graph.order {
            for &value in &function[block].nodes {
                this.visit(function, value);
            }
            for value in function[block].terminator.uses() {
                this.escape(function, value);
            }
        }
        this
    }

    fn visit(&mut self, function: &Function, value: Value) {
        let args = function.args(value);
        let escaping = match function[value].op() {
            Op::Add | Op::Sub => {
                self.note(function, value);
                match self.origins[value] {
                    Origin::Slot(_) | Origin::Symbol(_) => return,
                    _ => args,
                }
            }
            Op::Load | Op::Store | Op::Fill | Op::Prefetch => &args[1..],
            Op::Copy => &args[2..],
            Op::Begin if let Some(slot) = function.marked_slot(value) => {
                self.is_scoped[slot] = true;
                return;
            }
            Op::End => return,
            // An integer that is found equal to an address may serve as that address.
            op if op.is_compare() && !function.attributes.integer_addresses => return,
            _ => args,
        };
        for &arg in escaping {
            self.escape(function, arg);
        }
    }

    #[inline]
    fn escape(&mut self, function: &Function, value: Value) {
        if let Origin::Slot(slot) = self.origin(function, value) {
            self.slot_escapes[slot] = true;
        }
    }

    /// Learns the origin of a new or changed node.
    #[inline]
    pub fn note(&mut self, function: &Function, value: Value) {
        let node = &function[value];
        if let (op @ (Op::Add | Op::Sub), &[a, b]) = (node.op(), node.args()) {
            let origins = (self.origin(function, a), self.origin(function, b));
            self.origins[value] = match origins {
                (Origin::Escaped, Origin::Escaped) => Origin::Escaped,
                _ if function.attributes.integer_addresses => Origin::Anything,
                // A difference may be the distance to any other object.
                _ if op == Op::Sub => Origin::Anything,
                (origin, Origin::Escaped) | (Origin::Escaped, origin) => origin,
                _ => Origin::Anything,
            };
        }
    }

    #[inline]
    pub fn origin(&self, function: &Function, value: Value) -> Origin {
        let node = &function[value];
        match node.op() {
            Op::Add | Op::Sub => self.origins[value],
            Op::Slot => node
                .as_slot()
                .map_or(Origin::Anything, |at| Origin::Slot(at.0)),
            Op::Addr => match node.as_symbol() {
                Some((symbol, _)) if !self.program[symbol].aliased => Origin::Symbol(symbol),
                _ => Origin::Escaped,
            },
            _ => Origin::Escaped,
        }
    }

    /// The memory at the `index`-th operand of a `Load`, `Store`, `Copy`, `Fill` or `Cas`.
    pub fn location(&self, function: &Function, access: Value, index: usize) -> Location {
        let node = &function[access];
        let args = node.args();
        let width = |ty| self.program.layout().width_of(ty);
        let size = match node.op() {
            Op::Load | Op::Cas => width(node.ty()),
            Op::Store => width(function.ty(args[1])),
            _ => function.bits(args[2]).map_or(u64::MAX, |size| size as u64),
        };
        self.location_at(function, args[index], size, node.access().alias)
    }

    pub fn location_at(&self, function: &Function, at: Value, size: u64, class: u32) -> Location {
        let origin = self.origin(function, at);
        let location = self.location_in(function, origin, at, size, class);
        let may_stray = function.attributes.integer_addresses
            && (self.size_of(function, origin)).is_some_and(|size| location.offset >= size);
        match may_stray {
            true => self.location_in(function, Origin::Anything, at, size, class),
            false => location,
        }
    }

    fn location_in(
        &self,
        function: &Function,
        origin: Origin,
        at: Value,
        size: u64,
        class: u32,
    ) -> Location {
        let anchor = |value: Value| match origin {
            Origin::Slot(_) => function[value].as_slot().map(|at| at.1),
            Origin::Symbol(_) => function[value].as_symbol().map(|at| at.1),
            _ => None,
        };
        let (base, offset) = function.base_and_offset(at);
        let (base, start) = match function.operands_of(base, Op::Add) {
            Some((index, leaf)) if anchor(leaf).is_some() => (Some(index), anchor(leaf)),
            _ if anchor(base).is_some() => (None, anchor(base)),
            _ => (Some(base), None),
        };
        let offset = offset.wrapping_add(start.unwrap_or(0));
        Location {
            origin,
            anchored: start.is_some(),
            base,
            offset: offset as u64 & function.pointer().mask() as u64,
            pointer: function.pointer(),
            size,
            class: if self.program.options.strict_aliasing {
                class
            } else {
                0
            },
        }
    }

    /// Whether a pointer of unknown origin can reach the object.
    pub fn is_escaped(&self, origin: Origin) -> bool {
        match origin {
            Origin::Slot(slot) => self.slot_escapes.get(slot).is_none_or(|&escapes| escapes),
            _ => true,
        }
    }

    /// Whether a read of the one may see a write of the other.
    pub fn may_overlap(&self, a: &Location, b: &Location) -> bool {
        if a.same_base(b) {
            return a.distance_to(b) < a.size || b.distance_to(a) < b.size;
        }
        let classes_meet = a.class == b.class || a.class == 0 || b.class == 0;
        classes_meet && !self.are_distinct_objects(a.origin, b.origin)
    }

    #[inline]
    pub fn are_distinct_objects(&self, a: Origin, b: Origin) -> bool {
        match (a, b) {
            (Origin::Anything, _) | (_, Origin::Anything) => false,
            (Origin::Escaped, origin) | (origin, Origin::Escaped) => !self.is_escaped(origin),
            (a, b) => a != b,
        }
    }

    /// The memory whose contents are lost at a `Begin` or an `End`. After a `setjmp`, control may
    /// come back into a life that has ended.
    pub fn discarded_by(&self, function: &Function, value: Value) -> Option<Location> {
        let slot = function.marked_slot(value)?;
        let start = function[value].args()[0];
        (self.is_scoped[slot] && !function.attributes.calls_setjmp)
            .then(|| self.location_at(function, start, function[slot].size, 0))
    }

    /// Whether running the node may change what a load of the location yields, or whether it faults.
    pub fn may_write(&self, function: &Function, value: Value, location: &Location) -> bool {
        if let Origin::Symbol(symbol) = location.origin
            && self.program[symbol].constant
        {
            return false;
        }
        let is_shared = self.is_escaped(location.origin);
        match function[value].op() {
            Op::Store | Op::Copy | Op::Fill => {
                self.may_overlap(&self.location(function, value, 0), location)
            }
            Op::Call => is_shared && !self.program.effects_of_call(function, value).is_removable(),
            Op::Load | Op::Prefetch | Op::Alloca | Op::StackSave => false,
            _ if let Some(slot) = function.marked_slot(value) => {
                !self.are_distinct_objects(Origin::Slot(slot), location.origin)
            }
            op => is_shared && op.effect() == Effect::Writes,
        }
    }

    /// Whether the node may see what a store to the location wrote.
    pub fn may_read(&self, function: &Function, value: Value, location: &Location) -> bool {
        match function[value].op() {
            Op::Load => self.may_overlap(&self.location(function, value, 0), location),
            Op::Copy => self.may_overlap(&self.location(function, value, 1), location),
            Op::Store | Op::Fill | Op::Prefetch | Op::Begin | Op::End => false,
            op if op.effect() < Effect::Reads => false,
            _ => self.is_escaped(location.origin),
        }
    }

    /// The size of an object, if it is known.
    fn size_of(&self, function: &Function, origin: Origin) -> Option<u64> {
        match origin {
            Origin::Slot(slot) => Some(function[slot].size),
            Origin::Symbol(symbol) => Some(self.program.data(symbol)?.size),
            Origin::Escaped | Origin::Anything => None,
        }
    }

    /// Whether the location certainly lies inside its object.
    pub fn is_inside(&self, function: &Function, location: &Location) -> bool {
        let size = self.size_of(function, location.origin).unwrap_or(0);
        location.is_fixed() && location.offset.saturating_add(location.size) <= size
    }

    /// Whether the location lies inside an object that exists throughout the function.
    pub fn is_always_readable(&self, function: &Function, location: &Location) -> bool {
        self.is_inside(function, location)
            && !matches!(location.origin, Origin::Slot(slot) if self.is_scoped[slot])
    }
}
