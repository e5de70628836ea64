//! Loads and stores of any type at any alignment, and the addresses that they need.

use burg_expand::Emitter;
use burg_ir::{Access, Endian, Node, Op, Slot, Type};

use super::address::is_near;
use super::forward;
use super::rebuild::{Operand, Rebuild};

/// An address, and how the memory there is touched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub address: Operand,
    pub access: Access,
}

impl Place {
    pub fn new(address: Operand, access: Access) -> Self {
        Self { address, access }
    }

    pub fn aligned(address: Operand, align: u32) -> Self {
        Self::new(address, Access::aligned(align))
    }

    /// The place that many bytes further on.
    pub fn at(self, code: &mut Rebuild, bytes: u64) -> Self {
        let mut access = self.access;
        access.align = 1 << (u64::from(access.align) | bytes).trailing_zeros();
        Self::new(offset(code, self.address, bytes as i64), access)
    }
}

/// An address plus a constant, which joins any that the address has already.
pub(crate) fn offset(code: &mut Rebuild, address: Operand, bytes: i64) -> Operand {
    let ty = address.ty();
    let (mut base, mut bytes) = (address, bytes);
    if let Some(&node) = code.node(address).filter(|_| bytes != 0) {
        if let Some((slot, start)) = node.as_slot()
            && is_near(start.wrapping_add(bytes))
        {
            return code.push(Node::slot_address(ty, slot, start.wrapping_add(bytes)));
        }
        if let (Op::Addr | Op::PicAddr, Some((symbol, start))) = (node.op(), node.as_symbol())
            && is_near(start.wrapping_add(bytes))
        {
            return code.push(Node::symbol_address(node.op(), ty, symbol, start + bytes));
        }
        if let (Op::Add, &[left, right]) = (node.op(), node.args())
            && let Some(start) = code.builder[right].as_const()
        {
            (base, bytes) = (code.operand(left), bytes.wrapping_add(start as i64));
        }
    }
    match bytes {
        0 => base,
        _ => code.immediate(Op::Add, base, bytes as u128),
    }
}

/// The next multiple of a power of two.
pub(crate) fn round_up(code: &mut Rebuild, value: Operand, align: u32) -> Operand {
    let raised = offset(code, value, i64::from(align) - 1);
    code.immediate(Op::And, raised, !u128::from(align - 1))
}

/// The address of a new slot with room for an object of that alignment, and whether it has yet
/// to be rounded up, because the stack is less aligned.
pub(super) fn room(code: &mut Rebuild, size: u64, align: u32) -> (Operand, bool) {
    let available = align.min(code.context.convention.stack_align());
    let slot = (code.builder).add_slot(size.saturating_add((align - available).into()), available);
    let address = code.builder.slot_address(slot, 0);
    (code.operand(address), available < align)
}

/// The address of new memory in the frame.
pub(crate) fn temporary(code: &mut Rebuild, size: u64, align: u32) -> Operand {
    match room(code, size, align) {
        (address, true) => round_up(code, address, align),
        (address, false) => address,
    }
}

/// The one slot in which every call keeps what it passes or gets back by address.
#[derive(Default)]
pub(crate) struct CallArea {
    slot: Option<Slot>,
    /// The bytes that belong to the calls being made. One may need another for its arguments.
    pub taken: u64,
}

/// The address of memory in the frame that lasts until the call being made is over.
pub(super) fn for_call(code: &mut Rebuild, size: u64, align: u32) -> Operand {
    let available = align.min(code.context.convention.stack_align());
    let (area, builder) = (&mut code.call_area, &mut code.builder);
    let slot = *area.slot.get_or_insert_with(|| builder.add_slot(0, 1));
    let start = (area.taken.checked_next_multiple_of(available.into())).unwrap_or(u64::MAX);
    area.taken = start.saturating_add(size.saturating_add((align - available).into()));
    let data = &mut builder.slots[slot];
    (data.size, data.align) = (data.size.max(area.taken), data.align.max(available));
    let base = builder.slot_address(slot, 0);
    let address = offset(code, code.operand(base), start as i64);
    match available < align {
        true => round_up(code, address, align),
        false => address,
    }
}

/// Whether one instruction makes the access.
#[inline]
pub(super) fn is_direct(code: &Rebuild, ty: Type, access: Access) -> bool {
    code.facts().holds(ty)
        && (code.context.unaligned_access || access.align >= code.layout().align_of(ty))
}

/// The integer type of the same width.
pub(super) fn integer_like(ty: Type) -> Type {
    Type::int(ty.bits()).expect("the x87's type is always moved whole")
}

/// The widest integer of at most `size` bytes.
pub(super) fn integer_within(code: &Rebuild, size: u64) -> Type {
    let bits = (1 << size.min(16).ilog2()) * code.layout().byte.bits();
    Type::int(bits.min(128)).expect("a power of two times the byte")
}

/// How far the bytes `offset..offset + size` of an integer in memory lie from its low end.
pub(super) fn bit_position(code: &Rebuild, whole: Type, offset: u64, size: u64) -> u32 {
    let layout = code.layout();
    let bytes = match layout.endian {
        Endian::Big => layout.width_of(whole) - offset - size,
        _ => offset,
    };
    bytes as u32 * layout.byte.bits()
}

/// The part of an integer that a load of type `ty` would read at `offset` in it.
pub(super) fn extract(code: &mut Rebuild, value: Operand, offset: u64, ty: Type) -> Operand {
    let position = bit_position(code, value.ty(), offset, code.layout().width_of(ty));
    let lowered = code.immediate(Op::Shr, value, position);
    code.convert(Op::Trunc, lowered, ty)
}

/// Puts a part into an integer whose bits there are zero: the inverse of [`extract`].
pub(super) fn insert(code: &mut Rebuild, whole: Operand, offset: u64, part: Operand) -> Operand {
    let position = bit_position(code, whole.ty(), offset, code.layout().width_of(part.ty()));
    let extended = code.convert(Op::Zext, part, whole.ty());
    let raised = code.immediate(Op::Shl, extended, position);
    code.binary(Op::Or, whole, raised)
}

/// The offset and type of each integer into which `size` bytes are cut, none wider than `widest`.
pub(super) fn cut(code: &Rebuild, size: u64, widest: Type) -> Vec<(u64, Type)> {
    let mut parts = Vec::new();
    let mut offset = 0;
    while offset < size {
        let ty = integer_within(code, size - offset).min(widest);
        parts.push((offset, ty));
        offset += code.layout().width_of(ty);
    }
    parts
}

/// The widest integer that one instruction accesses at that alignment.
pub(super) fn widest_at(code: &Rebuild, access: Access) -> Type {
    let direct = |&ty: &Type| is_direct(code, ty, access);
    (Type::INTS.iter().copied().rfind(direct)).expect("a byte is always aligned")
}

pub(crate) fn load(code: &mut Rebuild, ty: Type, place: Place) -> Operand {
    if is_direct(code, ty, place.access) {
        if let Some(known) = forward::recall(code, ty, place) {
            return known;
        }
        let node = Node::new(Op::Load, ty, &[place.address.value()]);
        return code.push(node.with_access(place.access));
    }
    load_prefix(code, ty, place, code.layout().width_of(ty))
}

/// What a load would read, of which only the first `size` bytes exist.
pub(super) fn load_prefix(code: &mut Rebuild, ty: Type, place: Place, size: u64) -> Operand {
    let width = code.layout().width_of(ty);
    if size >= width && is_direct(code, ty, place.access) {
        return load(code, ty, place);
    }
    if ty.is_float() {
        let bits = load_prefix(code, integer_like(ty), place, size);
        return code.convert(Op::Bitcast, bits, ty);
    }
    let zero = code.constant(ty, 0);
    let parts = cut(code, size.min(width), widest_at(code, place.access));
    parts.into_iter().fold(zero, |whole, (offset, part)| {
        let place = place.at(code, offset);
        let part = load(code, part, place);
        insert(code, whole, offset, part)
    })
}

pub(crate) fn store(code: &mut Rebuild, place: Place, value: Operand) {
    if is_direct(code, value.ty(), place.access) {
        let node = Node::new(
            Op::Store,
            Type::Void,
            &[place.address.value(), value.value()],
        );
        code.push(node.with_access(place.access));
        forward::remember(code, place, value);
    } else {
        store_prefix(code, place, value, code.layout().width_of(value.ty()));
    }
}

/// Writes only the first `size` bytes of what a store would.
pub(super) fn store_prefix(code: &mut Rebuild, place: Place, value: Operand, size: u64) {
    let ty = value.ty();
    let width = code.layout().width_of(ty);
    if size >= width && is_direct(code, ty, place.access) {
        return store(code, place, value);
    }
    let bits = code.convert(Op::Bitcast, value, integer_like(ty));
    for (offset, part) in cut(code, size.min(width), widest_at(code, place.access)) {
        let (place, part) = (place.at(code, offset), extract(code, bits, offset, part));
        store(code, place, part);
    }
}
