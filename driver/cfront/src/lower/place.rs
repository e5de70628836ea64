//! Lvalues: where they are, and how they are read and written.

use burg_ir::{self as ir, Access, Endian, Node, Op, Slot, Value};

use super::expression::Operand;
use super::function::FunctionLowering;
use super::space::Space;
use crate::tree::{BinaryOp, ExprId, ExprKind, LocalId};
use crate::types::{BitField, Kind, Type};

/// Where a local lives.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Slot(Slot),
    /// An aggregate parameter stays where it arrives.
    At(Value),
    /// For a variable-length array: slots for its address and for the stack's mark before it.
    Dynamic {
        address: Slot,
        mark: Slot,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub address: Value,
    pub space: Space,
    pub align: u32,
    pub volatile: bool,
    /// The storage may be in use as another type, as a union's is.
    pub any_type: bool,
    pub bits: Option<BitField>,
}

impl Place {
    pub fn at(address: Value, align: u32) -> Self {
        Self {
            address,
            space: Space::Data,
            align,
            volatile: false,
            any_type: false,
            bits: None,
        }
    }

    pub fn punned(self) -> Self {
        Self {
            any_type: true,
            ..self
        }
    }

    pub fn untyped_access(self) -> Access {
        let mut access = Access::aligned(self.align);
        access.volatile = self.volatile;
        access
    }
}

/// What remains of `align` after a step of `bytes`.
fn align_after(align: u32, bytes: u64) -> u32 {
    1 << align.trailing_zeros().min(bytes.trailing_zeros())
}

/// A part of a bit-field that one integer access reaches.
struct Piece {
    offset: u64,
    unit: ir::Type,
    /// The position of its lowest bit in the unit, and in the field's value.
    in_unit: u32,
    in_value: u32,
    width: u32,
}

impl FunctionLowering<'_, '_> {
    /// Whether a C type is one value of the IR.
    pub fn is_value(&self, ty: Type) -> bool {
        self.types.is_real(ty) || self.types.is_pointer_like(ty)
    }

    pub fn temporary(&mut self, ty: Type) -> Place {
        let align = self.types.align(ty);
        let slot = self.aligned_slot(self.types.size(ty), align);
        self.begin_temporary(slot);
        Place::at(self.slot_start(slot, align), align)
    }

    /// The frame is aligned only for the basic types; a stricter object floats in a larger slot.
    fn aligned_slot(&mut self, size: u64, align: u32) -> Slot {
        let granted = align.min(self.types.model.layout.biggest_align);
        // No frame can hold the largest object, so the back end refuses one that is cut to that.
        let padded = (size + u64::from(align - granted)).min(self.types.model.max_object_size());
        self.builder.add_slot(padded, granted)
    }

    fn slot_start(&mut self, slot: Slot, align: u32) -> Value {
        let address = self.builder.slot_address(slot, 0);
        self.round_up(address, align)
    }

    pub fn round_up(&mut self, address: Value, align: u32) -> Value {
        if align <= self.types.model.layout.biggest_align {
            return address;
        }
        let mask = u128::from(align - 1);
        let past = self.with_constant(Op::Add, address, mask);
        self.with_constant(Op::And, past, !mask)
    }

    pub fn local_align(&self, local: LocalId) -> u32 {
        self.unit[local]
            .align
            .unwrap_or(1)
            .max(self.types.align(self.unit[local].ty))
    }

    pub fn home(&mut self, local: LocalId) -> Home {
        let (ty, pointer) = (self.unit[local].ty, self.types.model.pointer);
        let home = self.outer.homes[usize::from(local)].unwrap_or_else(|| {
            match self.types.has_variable_size(ty) {
                true => {
                    let [address, mark] =
                        [(); 2].map(|()| self.builder.add_slot(pointer.size, pointer.align));
                    Home::Dynamic { address, mark }
                }
                false => {
                    let size = self.types.size(ty);
                    let align = (self.types.variable_align(ty, size)).max(self.local_align(local));
                    Home::Slot(self.aligned_slot(size, align))
                }
            }
        });
        self.outer.homes[usize::from(local)] = Some(home);
        home
    }

    pub fn load_pointer(&mut self, slot: Slot) -> Value {
        let address = self.builder.slot_address(slot, 0);
        self.builder.load(
            self.pointer,
            address,
            Access::aligned(self.types.model.pointer.align),
        )
    }

    pub fn store_pointer(&mut self, slot: Slot, value: Value) {
        let address = self.builder.slot_address(slot, 0);
        self.builder.store(
            address,
            value,
            Access::aligned(self.types.model.pointer.align),
        );
    }

    pub fn local_place(&mut self, local: LocalId) -> Place {
        let align = self.local_align(local);
        let address = match self.home(local) {
            Home::Slot(slot) => self.slot_start(slot, align),
            Home::At(address) => address,
            Home::Dynamic { address, .. } => self.load_pointer(address),
        };
        Place {
            volatile: self.unit[local].ty.is_volatile(),
            ..Place::at(address, align)
        }
    }

    /// The place of an lvalue or function, or of a temporary that holds an rvalue.
    pub fn place(&mut self, expr: ExprId) -> Place {
        let ty = self.unit[expr].ty;
        let mut place = match self.unit[expr].kind {
            ExprKind::Local(local) => self.local_place(local),
            ExprKind::Global(global) if self.unit[global].register.is_some() => Place {
                space: Space::Register(global),
                ..Place::at(self.builder.constant(self.pointer, 0), 1)
            },
            ExprKind::Global(global) => {
                let symbol = self.outer.symbol(global);
                Place::at(
                    self.builder.symbol_address(symbol, 0),
                    self.outer.global_align(&self.unit[global]),
                )
            }
            ExprKind::String(string) => {
                let symbol = self
                    .outer
                    .string_symbol(string, self.types.innermost_element(ty));
                Place::at(self.builder.symbol_address(symbol, 0), self.types.align(ty))
            }
            ExprKind::Literal(local, init) => self.initialize(local, init),
            ExprKind::Deref(pointer) => self.target(pointer, ty),
            ExprKind::Member { base, offset, bits } => {
                let mut whole = self.place(base);
                whole.any_type |= self
                    .types
                    .as_record(self.unit[base].ty)
                    .is_some_and(|record| record.is_union);
                Place {
                    bits,
                    ..self.offset(whole, offset)
                }
            }
            _ => {
                let operand = self.operand(expr);
                self.in_memory(operand, ty)
            }
        };
        if self.types.is_in_flash(ty) {
            place.space = Space::Code;
        }
        place.volatile |= ty.is_volatile();
        place.any_type |= self.types.may_alias(ty);
        place
    }

    /// An element of an array keeps what is known of the array: it may be packed or in a union.
    fn target(&mut self, pointer: ExprId, ty: Type) -> Place {
        let unit = self.unit;
        match unit[pointer].kind {
            ExprKind::Address(object) => return self.place(object),
            ExprKind::Binary(BinaryOp::Add, array, offset)
                if let ExprKind::Address(array) = unit[array].kind =>
            {
                let array = self.place(array);
                if let Some(offset) = unit.as_int(offset) {
                    return self.offset(array, offset as u64);
                }
                let offset = self.scalar(offset);
                let align = align_after(
                    array.align,
                    self.types.size(self.types.innermost_element(ty)),
                );
                return Place {
                    address: self.builder.binary(Op::Add, array.address, offset),
                    align,
                    ..array
                };
            }
            _ => {}
        }
        // `*(T *)&x` breaks the aliasing rules in plain sight, so it may as well work.
        let any_type = match unit[pointer].kind {
            ExprKind::Convert(inner) => matches!(unit[inner].kind, ExprKind::Address(_)),
            _ => false,
        };
        Place {
            any_type,
            ..Place::at(self.scalar(pointer), self.types.align(ty))
        }
    }

    pub fn offset(&mut self, place: Place, bytes: u64) -> Place {
        let node = self.builder[place.address];
        let shifted = |start: i64| {
            self.pointer
                .signed(start.wrapping_add(bytes as i64) as u128) as i64
        };
        let address = match (node.as_slot(), node.as_symbol()) {
            _ if bytes == 0 => place.address,
            (Some((slot, start)), _) => self.builder.slot_address(slot, shifted(start)),
            (_, Some((symbol, start))) => self.builder.symbol_address(symbol, shifted(start)),
            _ => self.with_constant(Op::Add, place.address, bytes.into()),
        };
        Place {
            address,
            align: align_after(place.align, bytes),
            ..place
        }
    }

    pub fn in_memory(&mut self, operand: Operand, ty: Type) -> Place {
        match operand {
            Operand::Memory(place) if place.space == Space::Data => place,
            _ => self.copy_of(operand, ty),
        }
    }

    pub fn copy_of(&mut self, operand: Operand, ty: Type) -> Place {
        let place = self.temporary(ty).punned();
        self.write(place, ty, operand);
        place
    }

    /// Types that differ only in signedness share a class, as do all pointers.
    fn access(&self, place: Place, ty: Type) -> Access {
        let mut access = place.untyped_access();
        if self.strict_aliasing && !place.any_type {
            access.alias = match (self.types.int_kind(ty), self.types.kind(ty)) {
                (Some(_), _) if self.types.size(ty) == 1 => 0,
                (None, Kind::Pointer(_) | Kind::NullPtr) => 1,
                _ => self.types.machine(ty) as u32,
            };
        }
        access
    }

    pub fn read(&mut self, place: Place, ty: Type) -> Operand {
        if let Some(field) = place.bits {
            Operand::Scalar(self.read_bits(place, field, ty))
        } else if self.is_value(ty) {
            let access = self.access(place, ty);
            Operand::Scalar(self.load(place, self.types.machine(ty), access))
        } else if let Kind::Complex(part) = self.types.kind(ty) {
            let second = self.offset(place, self.types.size(part));
            Operand::Complex(
                self.read(place, part).scalar(),
                self.read(second, part).scalar(),
            )
        } else {
            Operand::Memory(place)
        }
    }

    /// Gives the value that the place then has.
    pub fn write(&mut self, place: Place, ty: Type, operand: Operand) -> Operand {
        match (operand, place.bits) {
            (Operand::Scalar(value), Some(field)) => {
                return Operand::Scalar(self.write_bits(place, field, ty, value));
            }
            (Operand::Scalar(value), None) => {
                let access = self.access(place, ty);
                self.store(place, value, access);
            }
            (Operand::Complex(real, imaginary), _) => {
                let part = self.types.real_part(ty);
                self.write(place, part, Operand::Scalar(real));
                let second = self.offset(place, self.types.size(part));
                self.write(second, part, Operand::Scalar(imaginary));
            }
            (Operand::Memory(from), _) => {
                self.copy(place, from, self.types.size(ty));
                return Operand::Memory(place);
            }
            (Operand::Void, _) => {}
        }
        operand
    }

    pub fn copy(&mut self, to: Place, from: Place, bytes: u64) {
        if from.space == Space::Code {
            self.copy_from_code(to, from, bytes);
        } else if bytes > 0 {
            let both = Place {
                align: to.align.min(from.align),
                volatile: to.volatile || from.volatile,
                ..to
            };
            let operands = [
                to.address,
                from.address,
                self.builder.constant(self.pointer, bytes.into()),
            ];
            self.builder.push(
                Node::new(Op::Copy, ir::Type::Void, &operands).with_access(both.untyped_access()),
            );
        }
    }

    pub fn fill(&mut self, place: Place, byte: Value, bytes: Value) {
        self.builder.push(
            Node::new(Op::Fill, ir::Type::Void, &[place.address, byte, bytes])
                .with_access(place.untyped_access()),
        );
    }

    /// Cuts a bit-field's run of bytes into integers, the largest first. Usually there is one.
    fn pieces(&self, field: BitField) -> impl Iterator<Item = Piece> + use<> {
        let (byte, big) = (
            self.types.model.byte_bits,
            self.types.model.layout.endian == Endian::Big,
        );
        let longest = self.types.size(Type::LONG) as u32;
        let (start, end) = (
            u32::from(field.lead),
            u32::from(field.lead) + u32::from(field.width),
        );
        let mut next = 0;
        std::iter::from_fn(move || {
            let bytes = longest.min(1 << (u32::from(field.bytes) - next).checked_ilog2()?);
            let (offset, low, high) = (next.into(), next * byte, (next + bytes) * byte);
            next += bytes;
            let (from, to) = (start.max(low), end.min(high));
            let (in_unit, in_value) = if big {
                (high - to, end - to)
            } else {
                (from - low, from - start)
            };
            Some(Piece {
                offset,
                unit: ir::Type::int(bytes * byte)?,
                in_unit,
                in_value,
                width: to - from,
            })
        })
    }

    fn shift(&mut self, op: Op, value: Value, count: u32) -> Value {
        if count == 0 {
            value
        } else {
            self.with_constant(op, value, count.into())
        }
    }

    /// The `width` bits of `value` from bit `low` up, extended.
    pub fn extract(&mut self, value: Value, low: u32, width: u32, signed: bool) -> Value {
        let bits = self.builder.ty(value).bits();
        if signed {
            let top = self.shift(Op::Shl, value, bits - low - width);
            return self.shift(Op::Sar, top, bits - width);
        }
        let bottom = self.shift(Op::Shr, value, low);
        if low + width == bits {
            bottom
        } else {
            self.with_constant(Op::And, bottom, (1 << width) - 1)
        }
    }

    fn read_bits(&mut self, place: Place, field: BitField, ty: Type) -> Value {
        let machine = self.types.machine(ty);
        let mut result = None;
        for piece in self.pieces(field) {
            let at = self.offset(place, piece.offset);
            let unit = self.load(at, piece.unit, at.untyped_access());
            let signed =
                self.types.is_signed(ty) && piece.in_value + piece.width == field.width.into();
            let unit = self.resize(unit, piece.unit.max(self.types.machine(Type::INT)), false);
            let part = self.extract(unit, piece.in_unit, piece.width, signed);
            let part = self.resize(part, machine, signed);
            let part = self.shift(Op::Shl, part, piece.in_value);
            result = Some(result.map_or(part, |others| self.builder.binary(Op::Or, others, part)));
        }
        result.expect("a bit-field takes at least one byte")
    }

    fn write_bits(&mut self, place: Place, field: BitField, ty: Type, value: Value) -> Value {
        for piece in self.pieces(field) {
            let at = self.offset(place, piece.offset);
            let part = self.shift(Op::Shr, value, piece.in_value);
            let mut part = self.resize(part, piece.unit, false);
            if piece.width < piece.unit.bits() {
                let mask = ((1 << piece.width) - 1) << piece.in_unit;
                let moved = self.shift(Op::Shl, part, piece.in_unit);
                let new = self.with_constant(Op::And, moved, mask);
                let unit = self
                    .builder
                    .load(piece.unit, at.address, at.untyped_access());
                let kept = self.with_constant(Op::And, unit, !mask);
                part = self.builder.binary(Op::Or, kept, new);
            }
            self.builder.store(at.address, part, at.untyped_access());
        }
        self.extract(value, 0, field.width.into(), self.types.is_signed(ty))
    }
}
