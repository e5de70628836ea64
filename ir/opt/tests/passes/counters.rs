//! Random loops whose counters start, end and are tested near the limits of narrower types, on
//! machines that want them narrow.

use burg_ir::{
    Access, Builder, Data, Edge, Item, Module, Op, Signature, SymbolKind, Terminator, Type, Value,
};
use burg_opt::PASSES;
use fastrand::Rng;

use crate::expressions::COMPARISONS;
use crate::{check, machine, narrow, seeds};

fn near_a_limit(random: &mut Rng) -> i64 {
    let limits = [0, 0, 0, 8, 128, 128, 256, 256, -128, 32768, 65536];
    limits[random.usize(..limits.len())] + random.i64(-2..=1)
}

/// A constant, or the extension of the function's parameter.
fn bound(code: &mut Builder, random: &mut Rng, ty: Type) -> Value {
    let param = code.param(0);
    match random.u32(..6) {
        0 => code.convert(Op::Zext, param, ty),
        1 => code.convert(Op::Sext, param, ty),
        _ => code.int(ty, near_a_limit(random)),
    }
}

fn test(code: &mut Builder, random: &mut Rng, subject: Value) -> Value {
    let bound = bound(code, random, code.ty(subject));
    code.binary(
        COMPARISONS[random.usize(..COMPARISONS.len())],
        subject,
        bound,
    )
}

/// Something that depends on the counter.
fn derived(code: &mut Builder, random: &mut Rng, counter: Value) -> Value {
    use Op::*;
    let ty = code.ty(counter);
    let ops = [
        Add, Sub, Mul, And, Or, Xor, Shl, Shr, Sar, Div, Rem, DivU, RemU,
    ];
    let op = ops[random.usize(..ops.len())];
    let other = match op {
        Shl | Shr | Sar => code.int(ty, random.i64(0..10)),
        _ => bound(code, random, ty),
    };
    let value = code.binary(op, counter, other);
    let test = test(code, random, value);
    match random.bool() {
        true => code.select(test, value, counter),
        false => value,
    }
}

/// Sums what a loop derives from its counter, for at most 300 turns.
fn function(code: &mut Builder, random: &mut Rng, ty: Type) {
    let [top, body, marked, bottom, again, done] = [(); 6].map(|_| code.add_block());
    let [counter, sum, turns] = [(); 3].map(|_| code.add_param(top, ty));
    let (total, result) = (code.add_param(bottom, ty), code.add_param(done, ty));
    let (start, zero) = (bound(code, random, ty), code.int(ty, 0));
    code.terminate(Terminator::jump(Edge::new(top, &[start, zero, zero])));

    code.switch_to(top);
    let step = code.int(ty, [1, 1, -1, -1, 2, -3][random.usize(..6)]);
    let next = code.binary(Op::Add, counter, step);
    let tested = if random.bool() { counter } else { next };
    let goes_on = test(code, random, tested);
    code.terminate(Terminator::branch(goes_on, body, Edge::new(done, &[sum])));

    code.switch_to(body);
    let value = derived(code, random, counter);
    let added = code.binary(Op::Add, sum, value);
    let low = near_a_limit(random) as u128 & ty.mask();
    let case = (low..=ty.mask().min(low + 2), marked.into());
    code.terminate(Terminator::switch(
        value,
        [case],
        Edge::new(bottom, &[added]),
    ));
    code.switch_to(marked);
    let flipped = code.unary(Op::Not, added);
    code.terminate(Terminator::jump(Edge::new(bottom, &[flipped])));

    code.switch_to(bottom);
    let [one, most] = [1, 300].map(|number| code.int(ty, number));
    let turns = code.binary(Op::Add, turns, one);
    let has_time = code.binary(Op::Ne, turns, most);
    code.terminate(Terminator::branch(
        has_time,
        again,
        Edge::new(done, &[total]),
    ));
    code.switch_to(again);
    code.terminate(Terminator::jump(Edge::new(top, &[next, total, turns])));
    code.switch_to(done);
    code.terminate(Terminator::ret(Some(result)));
}

#[test]
fn narrowed_counters_keep_the_result() {
    let mut defined = 0;
    for seed in seeds(600) {
        let (layout, mut options) = machine(seed);
        let mut random = Rng::with_seed(seed);
        narrow(&mut options.tuning, Type::I8);
        if random.bool() {
            let others = PASSES.iter().filter(|&&pass| pass != "narrow");
            options.disabled = others.map(|pass| pass.to_string()).collect();
        }
        let (byte, ty) = (
            layout.byte,
            [layout.long, layout.long_long][random.usize(..2)],
        );
        let mut module = Module::new(layout);
        let symbol = module.declare("f", SymbolKind::Function);
        let signature = Signature::new(vec![byte.into()], Some(ty.into()));
        let mut code = module.build(symbol, signature);
        function(&mut code, &mut random, ty);
        module.functions.push(code.finish());
        let inputs = [0, 1, 127, 128, 255].map(|bits| vec![bits]);
        defined += check(&module, &options, "f", &inputs, seed);
    }
    assert!(defined > 0);
}

/// Loads from where an extended byte points, in each turn of a loop in which that byte may wrap.
fn indexing(code: &mut Builder, random: &mut Rng, array: Value) {
    let (pointer, [top, done]) = (code.pointer(), [(); 2].map(|_| code.add_block()));
    let [counter, sum] = [Type::I8, pointer].map(|ty| code.add_param(top, ty));
    let byte = |code: &mut Builder, random: &mut Rng| match random.u32(..4) {
        0 => code.param(0),
        _ => code.int(Type::I8, near_a_limit(random)),
    };
    let (start, bound, zero) = (byte(code, random), byte(code, random), code.int(pointer, 0));
    code.terminate(Terminator::jump(Edge::new(top, &[start, zero])));
    code.switch_to(top);
    let (index, scale) = (
        code.convert(Op::Zext, counter, pointer),
        code.int(pointer, random.i64(1..4)),
    );
    let offset = code.binary(Op::Mul, index, scale);
    let address = code.binary(Op::Add, array, offset);
    let loaded = code.load(Type::I8, address, Access::aligned(1));
    let loaded = code.convert(Op::Zext, loaded, pointer);
    let total = code.binary(Op::Add, sum, loaded);
    let step = code.int(Type::I8, if random.bool() { 1 } else { -1 });
    let next = code.binary(Op::Add, counter, step);
    let op = [Op::Ne, Op::LtU, Op::GtU, Op::Lt, Op::Gt][random.usize(..5)];
    let again = code.binary(op, if random.bool() { next } else { counter }, bound);
    code.terminate(Terminator::branch(
        again,
        Edge::new(top, &[next, total]),
        done,
    ));
    code.switch_to(done);
    code.terminate(Terminator::ret(Some(total)));
}

#[test]
fn byte_indices_keep_the_result() {
    for seed in seeds(300) {
        let (layout, mut options) = machine(7 * seed + 5);
        let mut random = Rng::with_seed(seed);
        narrow(&mut options.tuning, Type::I8);
        (options.tuning.byte_index, options.tuning.index_scales) = (random.bool(), &[]);
        let mut module = Module::new(layout);
        let [symbol, array] = [("f", SymbolKind::Function), ("array", SymbolKind::Object)]
            .map(|(name, kind)| module.declare(name, kind));
        let mut data = Data::zeroed(array, 768, 1);
        data.items.push((
            0,
            Item::bytes(Vec::from_iter((0..768).map(|_| random.u8(..)))),
        ));
        module.data.push(data);
        let mut code = module.build(
            symbol,
            Signature::new(vec![Type::I8.into()], Some(Type::I16.into())),
        );
        let array = code.symbol_address(array, 0);
        indexing(&mut code, &mut random, array);
        module.functions.push(code.finish());
        let inputs = [0, 1, 128, 255].map(|bits| vec![bits]);
        assert_eq!(check(&module, &options, "f", &inputs, seed), inputs.len());
    }
}
