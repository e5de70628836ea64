//! Calls of the runtime, with libgcc's names and signatures.
//!
//! The routines are C that this compiler compiles. So none stands for what they are made of:
//! sums, logic, integer comparisons, extensions, and shifts within a register or by a constant.

use burg_ir::Op::*;
use burg_ir::Type;

use super::Operands;
use super::compare::consume;
use crate::{Emitter, Key};

/// GCC's name for the machine mode of a type.
fn mode(ty: Type) -> &'static str {
    match ty {
        Type::I8 => "qi",
        Type::I16 => "hi",
        Type::I32 => "si",
        Type::I64 => "di",
        Type::I128 => "ti",
        Type::F32 => "sf",
        Type::F64 => "df",
        Type::F80 => "xf",
        _ => "tf",
    }
}

/// The name of the routine that does the work of a key, if there is one.
fn routine(e: &impl Emitter, key: Key) -> Option<String> {
    let (to, from) = (mode(key.ty), mode(key.from));
    let is_soft = |ty: Type| ty.is_float() && ty != Type::F80;
    if let Some(compare) = key.compare {
        let stem = || compare.name().to_lowercase();
        return is_soft(key.from).then(|| format!("__{}{from}2", stem()));
    }
    let int = key.ty.is_int() && key.ty >= e.facts().pointer;
    let split = int && !e.facts().holds(key.ty) && !key.by_constant;
    let with_x87 = [key.ty, key.from].contains(&Type::F80);
    let binary = |stem: &str| format!("__{stem}{to}3");
    Some(match key.op {
        Add if is_soft(key.ty) => binary("add"),
        Sub if is_soft(key.ty) => binary("sub"),
        Mul if int || is_soft(key.ty) => binary("mul"),
        Div if int || is_soft(key.ty) => binary("div"),
        DivU if int => binary("udiv"),
        Rem if int => binary("mod"),
        RemU if int => binary("umod"),
        Shl if split => binary("ashl"),
        Shr if split => binary("lshr"),
        Sar if split => binary("ashr"),
        Sqrt => format!("__sqrt{to}2"),
        ToFloat if key.from >= Type::I32 => format!("__float{from}{to}"),
        ToFloatU if key.from >= Type::I32 => format!("__floatun{from}{to}"),
        ToInt if key.ty >= Type::I32 => format!("__fix{from}{to}"),
        ToIntU if key.ty >= Type::I32 => format!("__fixuns{from}{to}"),
        FloatCast if with_x87 && key.ty.max(key.from) != Type::F128 => return None,
        FloatCast if key.from < key.ty => format!("__extend{from}{to}2"),
        FloatCast => format!("__trunc{from}{to}2"),
        Cas if key.ty.is_int() => format!("__sync_val_compare_and_swap_{}", key.ty.bits() / 8),
        Fence => "__sync_synchronize".to_owned(),
        _ => return None,
    })
}

pub(super) fn call<E: Emitter>(e: &mut E, key: Key, operands: Operands<E>) -> Option<E::Value> {
    let name = routine(e, key)?;
    let int = e.layout().int;
    let signed = !matches!(key.op, DivU | RemU | ToFloatU | Cas);
    Some(match (key.op, key.compare) {
        (_, Some(compare)) => {
            let order = e.call(&name, &operands.values[..2], signed, int);
            let condition = e.against(compare, order, 0);
            consume(e, key, operands, condition)
        }
        (Shl | Shr | Sar, _) => {
            let count = e.resize(Zext, operands.values[1], int);
            e.call(&name, &[operands.values[0], count], signed, key.ty)
        }
        _ => e.call(&name, operands.values, signed, key.ty),
    })
}
