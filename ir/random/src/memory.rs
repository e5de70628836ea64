//! Random use of memory. An area holds either floats of one type or integers of every type, and
//! is fully written before anything reads it.

use crate::Generator;
use burg_ir::{Access, Data, Edge, Item, Node, Op, Order, SymbolKind, Terminator, Type, Value};

const ATOMICS: [Op; 9] = {
    use Op::*;
    [
        Fence,
        Cas,
        AtomicLoad,
        AtomicStore,
        Swap,
        FetchAdd,
        FetchAnd,
        FetchOr,
        FetchXor,
    ]
};

/// An array of a power of two elements.
#[derive(Clone, Copy)]
pub(crate) struct Area<Base> {
    pub base: Base,
    /// A float type, or the widest integer type that fits.
    element: Type,
    count: u64,
    constant: bool,
}

impl<Base> Area<Base> {
    pub fn at<Other>(&self, base: Other) -> Area<Other> {
        Area {
            base,
            element: self.element,
            count: self.count,
            constant: self.constant,
        }
    }

    fn holds(&self, ty: Type) -> bool {
        ty == self.element || (self.element.is_int() && ty < self.element)
    }
}

impl Generator<'_> {
    fn size<Base>(&self, area: &Area<Base>) -> u64 {
        area.count * self.layout.size_of(area.element)
    }

    fn shape(&mut self, element: Type) -> Area<()> {
        Area {
            base: (),
            element,
            count: self.pick(&[1, 1, 2, 4, 8, 16]),
            constant: false,
        }
    }

    pub(crate) fn add_globals(&mut self) {
        for (number, element) in self.types.repeat(2).into_iter().enumerate() {
            let symbol = self.declare(&format!("global{number}"), SymbolKind::Object);
            let mut area = self.shape(element).at(symbol);
            area.constant = self.one_in(5);
            let mut data = Data::zeroed(symbol, self.size(&area), self.layout.align_of(element));
            data.constant = area.constant;
            for index in 0..area.count {
                let mut octets = Vec::new();
                self.layout.encode(element, self.bits(element), &mut octets);
                if !self.one_in(8) {
                    data.items
                        .push((index * self.layout.size_of(element), Item::Bytes(octets)));
                }
            }
            self.module.data.push(data);
            self.globals.push(area);
        }
    }

    pub(crate) fn slot(&mut self, size: u64, align: u32) -> Value {
        let slot = self.code.add_slot(size, align);
        self.code.slot_address(slot, 0)
    }

    pub(crate) fn add_local_area(&mut self) {
        let element = self.any_type();
        let shape = self.shape(element);
        let area = shape.at(self.slot(self.size(&shape), self.layout.align_of(element)));
        self.initialize(area);
        self.areas.push(area);
    }

    fn initialize(&mut self, area: Area<Value>) {
        if area.count == 1 {
            let value = self.value(area.element);
            return self.code.store(area.base, value, self.access(area.element));
        }
        let byte = match area.element.is_int() {
            true => self.value(self.layout.byte),
            false => self.code.int(self.layout.byte, 0),
        };
        self.block_operation(Op::Fill, area, byte, self.size(&area));
    }

    /// A `Copy` or `Fill` of the start of an area.
    fn block_operation(&mut self, op: Op, to: Area<Value>, source: Value, size: u64) {
        let size = self.code.constant(self.layout.pointer, size.into());
        let node = Node::new(op, Type::Void, &[to.base, source, size]);
        self.code.push(node.with_access(self.access(to.element)));
    }

    /// Some statements that have an area from `Alloca`.
    pub(crate) fn with_dynamic_area(&mut self) {
        let (pointer, element) = (self.layout.pointer, self.any_type());
        let shape = self.shape(element);
        let mark = self.code.push(Node::new(Op::StackSave, pointer, &[]));
        let any = self.value(pointer);
        let extra = self.with_constant(Op::And, any, 31);
        let size = self.with_constant(Op::Add, extra, self.size(&shape) as i64);
        let area = shape.at(self.code.push(Node::new(Op::Alloca, pointer, &[size])));
        self.initialize(area);
        self.areas.push(area);
        self.sequence();
        self.mix_area(area);
        self.areas.pop();
        self.code
            .push(Node::new(Op::StackRestore, Type::Void, &[mark]));
    }

    pub(crate) fn offset(&mut self, base: Value, offset: u64) -> Value {
        match (
            self.code[base].as_symbol(),
            self.code[base].as_slot(),
            self.one_in(3),
        ) {
            _ if offset == 0 => base,
            (Some((symbol, 0)), _, false) => self.code.symbol_address(symbol, offset as i64),
            (_, Some((slot, 0)), false) => self.code.slot_address(slot, offset as i64),
            _ => self.with_constant(Op::Add, base, offset as i64),
        }
    }

    fn area_where(&mut self, test: impl Fn(&Area<Value>) -> bool) -> Option<Area<Value>> {
        let areas: Vec<_> = self.areas.iter().copied().filter(test).collect();
        self.random.choice(areas)
    }

    /// The address of a value of the type, and a true claim about an access to it.
    fn place(&mut self, ty: Type, writes: bool) -> Option<(Value, Access)> {
        let mut area = self.area_where(|area| area.holds(ty) && !(writes && area.constant))?;
        if self.one_in(10) {
            let is_alike = |other: &Area<Value>| {
                (other.element, other.constant) == (area.element, area.constant)
                    && other.count >= area.count
            };
            let (other, condition) = (self.area_where(is_alike)?, self.condition(0));
            area.base = self.code.select(condition, area.base, other.base);
        }
        let (step, size) = (self.layout.size_of(ty), self.size(&area));
        let mut access = self.access(ty);
        access.volatile = self.one_in(12);
        access.alias = if self.one_in(3) {
            0
        } else {
            area.element as u32
        };
        let address = match self.random.u8(..8) {
            0 if ty.is_int() && !access.volatile => {
                access.align = 1;
                let offset = self.random.u64(..=size - step);
                self.offset(area.base, offset)
            }
            0..3 if size > step => {
                let index_type = self.int_type();
                let any = self.expression(index_type, 0);
                let index = self.with_constant(Op::And, any, (size / step - 1).min(127) as i64);
                let index = self.resize(index, self.layout.pointer);
                let offset = self.with_constant(Op::Mul, index, step as i64);
                self.code.binary(Op::Add, area.base, offset)
            }
            _ => {
                let index = self.random.u64(..size / step);
                self.offset(area.base, index * step)
            }
        };
        Some((address, access))
    }

    pub(crate) fn load(&mut self, ty: Type) -> Option<Value> {
        let (address, access) = self.place(ty, false)?;
        Some(self.code.load(ty, address, access))
    }

    /// A statement that changes memory, if there is any to change.
    pub(crate) fn write(&mut self) -> Option<()> {
        let ty = self.any_type();
        if self.one_in(6) {
            let to = self.area_where(|area| !area.constant)?;
            let from = self.area_where(|area| area.element == to.element)?;
            let most = self.size(&to).min(self.size(&from));
            let size = if to.element.is_int() {
                self.random.u64(..=most)
            } else {
                most
            };
            match self.one_in(3) {
                true => self.initialize(to),
                false => self.block_operation(Op::Copy, to, from.base, size),
            }
            return Some(());
        }
        let (address, access) = self.place(ty, true)?;
        let value = match self.random.u8(..8) {
            0 if self.options.atomics
                && ty == self.layout.int
                && access.align == self.layout.align_of(ty) =>
            {
                let (expected, new) = (self.value(ty), self.value(ty));
                let order = Order::ALL[self.random.usize(..Order::ALL.len())];
                let op = ATOMICS[self.random.usize(..ATOMICS.len())];
                let operands = &[address, expected, new][..op.shape().arity()];
                let is_void = matches!(op, Op::Fence | Op::AtomicStore);
                let result = if is_void { Type::Void } else { ty };
                let old = self.code.atomic(op, result, operands, access, order);
                self.mix(&[if is_void { new } else { old }]);
                return Some(());
            }
            0..4 => {
                let old = self.code.load(ty, address, access);
                self.combine(old, 0)
            }
            _ => self.value(ty),
        };
        self.code.store(address, value, access);
        Some(())
    }

    /// Mixes every element into the checksum.
    pub(crate) fn mix_area(&mut self, area: Area<Value>) {
        let (pointer, step) = (self.layout.pointer, self.layout.size_of(area.element));
        let (body, done) = (self.code.add_block(), self.code.add_block());
        let address = self.code.add_param(body, pointer);
        let end = self.with_constant(Op::Add, area.base, self.size(&area) as i64);
        self.code
            .terminate(Terminator::jump(Edge::new(body, &[area.base])));
        self.code.switch_to(body);
        let element = self
            .code
            .load(area.element, address, self.access(area.element));
        self.mix(&[element]);
        let next = self.with_constant(Op::Add, address, step as i64);
        let goes_on = self.code.binary(Op::Ne, next, end);
        self.code
            .terminate(Terminator::branch(goes_on, Edge::new(body, &[next]), done));
        self.code.switch_to(done);
    }
}
