//! The address of a symbol, by the code model and by where the symbol may be defined.

use burg_expand::{Emitter, Key};
use burg_ir::{Linkage, Node, Op, Signature, Symbol, SymbolKind, TlsModel, Visibility};

use super::rebuild::{Operand, Rebuild};
use super::{Context, Lack, caller, memory};
use crate::model::CodeModel;
use crate::model::abi::Call;

/// How many addresses of thread-local objects a block keeps at hand.
const REMEMBERED: usize = 8;

/// Whether a relocation or a displacement can be trusted with the offset, wherever the symbol or
/// the slot lies.
pub(super) fn is_near(offset: i64) -> bool {
    offset.unsigned_abs() < 1 << 24
}

/// Whether the symbol's definition is sure to be in the executable or library that gets this code.
fn binds_locally(context: &Context, symbol: Symbol) -> bool {
    let Some(data) = context.module.symbols.get(symbol) else {
        return false;
    };
    let defined = context.definitions.has(symbol);
    match data.visibility {
        _ if data.is_local() => true,
        Visibility::Hidden => defined || data.linkage != Linkage::Weak,
        _ => defined && context.code_model != CodeModel::Pic,
    }
}

fn operator(code: &Rebuild, symbol: Symbol) -> Result<Op, Lack> {
    let context = &code.context;
    let first_covered = |ops: &[Op]| {
        let covered = |&op: &Op| code.plan.covers(Key::new(op, code.facts().pointer));
        ops.iter().copied().find(covered)
    };
    let kind = context.module.symbols.get(symbol).map(|data| data.kind);
    let local = binds_locally(context, symbol);
    let shared = context.code_model == CodeModel::Pic;
    if kind == Some(SymbolKind::ThreadLocal)
        && let Some(nearest) = first_covered(&[Op::TlsAddr, Op::GotTlsAddr])
    {
        let possible = match (shared, local) {
            (true, _) => TlsModel::GlobalDynamic,
            (false, false) => TlsModel::InitialExec,
            (false, true) => TlsModel::LocalExec,
        };
        let stated = context.module[symbol].tls_model;
        let by_table = first_covered(&[Op::GotTlsAddr]);
        return match stated.unwrap_or(context.tls_model).max(possible) {
            TlsModel::LocalExec => Ok(nearest),
            _ if !shared => Ok(by_table.unwrap_or(nearest)),
            model if model < TlsModel::InitialExec && context.coverage.calls(Op::TlsLookup) => {
                Ok(Op::TlsLookup)
            }
            _ => by_table.ok_or(Lack::SharedThreadLocal),
        };
    }
    if kind == Some(SymbolKind::ThreadLocal) && context.has_threads {
        return Err(Lack::ThreadLocal);
    }
    let choices: &[Op] = match context.code_model {
        CodeModel::Absolute => return Ok(Op::Addr),
        _ if local => &[Op::PicAddr, Op::GotAddr],
        CodeModel::Pie => &[Op::GotAddr, Op::PicAddr],
        CodeModel::Pic => &[Op::GotAddr],
    };
    first_covered(choices).ok_or(Lack::PositionIndependence)
}

/// Whether an instruction can name the symbol itself, without an offset table.
pub(super) fn is_direct(code: &Rebuild, symbol: Symbol) -> bool {
    matches!(operator(code, symbol), Ok(Op::Addr | Op::PicAddr))
}

/// The address of a symbol, plus an offset. `looked_up` has the addresses for which a call has been
/// made, at points that dominate this one.
pub(super) fn of_symbol(
    code: &mut Rebuild,
    symbol: Symbol,
    offset: i64,
    looked_up: &mut Vec<(Symbol, Operand)>,
) -> Operand {
    let op = operator(code, symbol).unwrap_or_else(|lack| {
        code.fail(lack);
        Op::Addr
    });
    let pointer = code.facts().pointer;
    if op == Op::TlsLookup {
        let known = looked_up
            .iter()
            .rev()
            .take(REMEMBERED)
            .find(|it| it.0 == symbol);
        let base = known.map(|it| it.1).unwrap_or_else(|| {
            let routine = code.push(Node::symbol_address(op, pointer, symbol, 0));
            let signature = Signature::new(Vec::new(), Some(pointer.into()));
            let (convention, layout) = (code.context.convention, &code.context.module.layout);
            let call = Call::assign(convention, layout, &signature);
            looked_up
                .push_mut((symbol, caller::run(code, &call, routine, &[], false)))
                .1
        });
        return memory::offset(code, base, offset);
    }
    if offset == 0 || matches!(op, Op::Addr | Op::PicAddr) && is_near(offset) {
        return code.push(Node::symbol_address(op, pointer, symbol, offset));
    }
    let base = code.push(Node::symbol_address(op, pointer, symbol, 0));
    code.immediate(Op::Add, base, offset as u128)
}
