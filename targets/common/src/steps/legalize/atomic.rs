//! Atomic operators, from the best that the description has.
//!
//! What it does not declare is made of a plain access between fences, or of `Cas` in a loop. An
//! integer that no register holds can travel as the float of its size. Failing that, threads use
//! libatomic, as GCC's code does, so that all code in a process takes the same locks. On a
//! bare machine the runtime masks interrupts.

use burg_expand::{Condition, Emitter, Key};
use burg_ir::{Node, Op, Order, Type};

use super::memory::{self, Place};
use super::rebuild::{Operand, Rebuild};

pub(super) fn run(code: &mut Rebuild, node: &Node, args: &[Operand]) -> Operand {
    let (op, order) = (node.op(), node.order());
    let ty = args.get(1).map_or(node.ty(), |value| value.ty());
    let is_own = code.facts().holds(ty) || !code.context.has_threads;
    let is_divisible = (code.context.indivisible).is_some_and(|word| ty.bits() > word.bits());
    match op {
        Op::Fence => fence(code, order),
        _ if let Some(result) = declared(code, op, ty, order, args) => result,
        _ if !is_own && carrier(code, Op::Cas, ty).is_none() => library(code, op, ty, order, args),
        Op::Cas => swap_if_equal(code, order, args),
        Op::AtomicLoad | Op::AtomicStore if is_divisible => library(code, op, ty, order, args),
        Op::AtomicLoad if is_own => {
            if order == Order::SeqCst {
                fence(code, order);
            }
            let value = memory::load(code, ty, whole(code, args[0], ty));
            if order.acquires() {
                fence(code, Order::Acquire);
            }
            value
        }
        Op::AtomicStore if is_own => {
            if order.releases() {
                fence(code, Order::Release);
            }
            memory::store(code, whole(code, args[0], ty), args[1]);
            match order {
                Order::SeqCst => fence(code, order),
                _ => Operand::NOTHING,
            }
        }
        // A swap would write, and the object may be read-only.
        Op::AtomicLoad => library(code, op, ty, order, args),
        _ => in_loop(code, op, order, args[0], args[1]),
    }
}

fn whole(code: &Rebuild, address: Operand, ty: Type) -> Place {
    let mut access = code.natural(ty);
    access.volatile = true;
    Place::new(address, access)
}

/// Carries out a key whose instructions get that order.
fn ordered(code: &mut Rebuild, key: Key, order: Order, args: &[Operand]) -> Operand {
    code.order = order;
    let result = code.apply(key, args, &[]);
    code.order = Order::default();
    result
}

fn fence(code: &mut Rebuild, order: Order) -> Operand {
    let key = Key::new(Op::Fence, Type::Void);
    match order {
        Order::Relaxed => Operand::NOTHING,
        _ if code.plan.covers(key) => ordered(code, key, order, &[]),
        _ if code.context.has_threads => ordered(code, key, Order::SeqCst, &[]),
        _ => Operand::NOTHING,
    }
}

/// The type at which an instruction does the operator's work on an integer.
fn carrier(code: &Rebuild, op: Op, ty: Type) -> Option<Type> {
    let floats = Type::ALL.iter().copied().filter(|it| it.is_float());
    let mut types = [ty]
        .into_iter()
        .chain(floats.filter(|it| it.bits() == ty.bits()));
    types.find(|&it| code.plan.covers(Key::new(op, it)))
}

fn declared(
    code: &mut Rebuild,
    op: Op,
    ty: Type,
    order: Order,
    args: &[Operand],
) -> Option<Operand> {
    let carrier = carrier(code, op, ty)?;
    let mut args = args.to_vec();
    for value in args[1..].iter_mut().filter(|_| carrier != ty) {
        *value = code.convert(Op::Bitcast, *value, carrier);
    }
    let result = ordered(code, Key::new(op, carrier), order, &args);
    Some(match op == Op::AtomicStore || carrier == ty {
        true => result,
        false => code.convert(Op::Bitcast, result, ty),
    })
}

fn swap_if_equal(code: &mut Rebuild, order: Order, args: &[Operand]) -> Operand {
    let ty = args[1].ty();
    declared(code, Op::Cas, ty, order, args)
        .unwrap_or_else(|| ordered(code, Key::new(Op::Cas, ty), order, args))
}

/// Swaps in the new value until no other thread has come between. The first guess may be torn.
fn in_loop(code: &mut Rebuild, op: Op, order: Order, address: Operand, value: Operand) -> Operand {
    let ty = value.ty();
    let (again, [old]) = code.label([ty]);
    let (done, []) = code.label([]);
    let guess = memory::load(code, ty, whole(code, address, ty));
    code.jump_with(again, &[guess]);

    code.enter(again);
    let new = op.fetched().map_or(value, |op| code.binary(op, old, value));
    let found = swap_if_equal(code, order, &[address, old, new]);
    let retry = code.passing(again, &[found]);
    code.branch(Condition::new(Op::Eq, found, old), done, retry);
    code.enter(done);
    found
}

fn library(code: &mut Rebuild, op: Op, ty: Type, order: Order, args: &[Operand]) -> Operand {
    let (stem, result) = match (op, op.fetched()) {
        (_, Some(op)) => (format!("fetch_{}", op.name().to_lowercase()), ty),
        (Op::AtomicLoad, _) => ("load".to_owned(), ty),
        (Op::AtomicStore, _) => ("store".to_owned(), Type::Void),
        (Op::Cas, _) => ("compare_exchange".to_owned(), Type::Void),
        _ => ("exchange".to_owned(), ty),
    };
    let name = format!("__atomic_{stem}_{}", code.layout().width_of(ty));
    let mut number = |order: Order| code.constant(code.layout().int, order.c_value().into());
    let success = number(order);
    let &[address, expected, new] = args else {
        return code.call(&name, &[args, &[success]].concat(), false, result);
    };
    let failure = number(match order {
        Order::AcqRel => Order::Acquire,
        Order::Release => Order::Relaxed,
        order => order,
    });
    // On failure the routine leaves what it found in place of what was expected.
    let found = code.scratch(ty);
    code.store(found, expected);
    code.call(
        &name,
        &[address, found, new, success, failure],
        false,
        result,
    );
    code.load(ty, found)
}
