//! Reads of code memory, in pieces that the description covers.

use burg_expand::{Emitter, Key};
use burg_ir::{Node, Op, Type};

use super::Lack;
use super::memory::{self, Place};
use super::rebuild::{Operand, Rebuild};

pub(super) fn load(code: &mut Rebuild, ty: Type, place: Place) -> Result<Operand, Lack> {
    let is_direct = |&ty: &Type| {
        memory::is_direct(code, ty, place.access) && code.plan.covers(Key::new(Op::LoadCode, ty))
    };
    if is_direct(&ty) {
        let node = Node::new(Op::LoadCode, ty, &[place.address.value()]);
        return Ok(code.push(node.with_access(place.access)));
    }
    if ty == Type::F80 {
        return Err(Lack::CodeMemory(ty));
    } else if ty.is_float() {
        let bits = load(code, memory::integer_like(ty), place)?;
        return Ok(code.convert(Op::Bitcast, bits, ty));
    }
    let mut narrower = Type::INTS.iter().copied().filter(|&part| part < ty);
    let part = narrower.rfind(is_direct).ok_or(Lack::CodeMemory(ty))?;
    let mut whole = code.constant(ty, 0);
    for (offset, part) in memory::cut(code, code.layout().width_of(ty), part) {
        let place = place.at(code, offset);
        let part = load(code, part, place)?;
        whole = memory::insert(code, whole, offset, part);
    }
    Ok(whole)
}
