//! Checks every expansion against the meaning of its key, and the planner's verdicts.

mod program;

use burg_ir::Op::*;
use burg_ir::Type::{self, *};
use burg_ir::{DataLayout, Endian, eval};
use fastrand::Rng;

use self::program::{Program, meaning, octets, write};
use crate::expansion::{Expansion, Operands};
use crate::{Emitter, Facts, Key, Plan};

fn machines() -> [(Facts, DataLayout); 4] {
    let mut dec = DataLayout::ilp32(Endian::Little);
    dec.dec_floats = true;
    let all = [I8, I16, I32, I64, F32, F64, F80, F128];
    [
        (&all[..], DataLayout::lp64(Endian::Little)),
        (&[I8, I16, I32, F32, F64], DataLayout::ilp32(Endian::Big)),
        (&[I8, I16, I32, F32, F64], dec),
        (&[I16], DataLayout::ip16(Endian::Big, I16)),
    ]
    .map(|(held, layout)| {
        let facts = Facts::new(layout.byte, layout.pointer, held.iter().copied());
        (facts, layout)
    })
}

/// Small numbers, those near a power of two, and long runs of ones and zeros.
fn integer(rng: &mut Rng, ty: Type) -> u128 {
    let power = |rng: &mut Rng| 1u128 << rng.u32(..ty.bits());
    let magnitude = match rng.u8(..5) {
        0 => rng.u32(..ty.bits()).into(),
        1 => power(rng) + rng.u128(..3) - 1,
        2 => (power(rng) | power(rng) | 1 << (ty.bits() - 1)) + rng.u128(..2),
        3 => rng.u128(..) % power(rng),
        _ => rng.u128(..),
    };
    ty.mask()
        & if rng.u8(..4) == 0 {
            !magnitude
        } else {
            magnitude
        }
}

fn operand(rng: &mut Rng, layout: &DataLayout, ty: Type) -> u128 {
    if ty.is_int() {
        return integer(rng, ty);
    }
    let whole = |rng: &mut Rng, from| {
        let op = if rng.bool() { ToFloat } else { ToFloatU };
        eval::unary(layout, op, from, ty, integer(rng, from)).value()
    };
    let source = rng.choice([I16, I32, I64]).unwrap();
    let (a, b) = (whole(rng, source).unwrap(), whole(rng, I8).unwrap());
    let divided = |a, b| eval::binary(layout, Div, ty, a, b).value();
    match rng.u8(..8) {
        0 => divided(0, 0),
        1..4 => divided(a, b),
        _ => None,
    }
    .unwrap_or(a)
}

/// The program of an expansion and its result, which for a `Branch` is whether it is taken.
fn build(
    facts: Facts,
    layout: &DataLayout,
    key: Key,
    expansion: Expansion,
) -> Option<(Program, usize)> {
    let mut program = Program::new(facts, layout);
    let input = |(n, ty)| program.input(ty, key.constant().filter(|_| n == 1));
    let types = key.arguments(&facts).into_iter();
    let values: Vec<usize> = types.enumerate().map(input).collect();
    let (end, [taken]) = program.label([facts.pointer]);
    let labels = [1, 0].map(|bits| {
        let flag = program.constant(facts.pointer, bits);
        program.passing(end, &[flag])
    });
    let operands = Operands {
        values: &values,
        labels: &labels,
    };
    let result = expansion.run(&mut program, key, operands)?;
    assert_eq!(program.ty(result), key.result(), "{expansion:?} of {key}");
    Some((program, if key.op == Branch { taken } else { result }))
}

fn check(
    rng: &mut Rng,
    (facts, layout): (Facts, &DataLayout),
    key: Key,
    expansion: Expansion,
) -> bool {
    let Some((program, result)) = build(facts, layout, key, expansion) else {
        return false;
    };
    let rounds = match (key.op, program.calls.len()) {
        (Fence, _) | (_, 1..) => 0,
        (Select | Zext, _) if key.compare.is_some() => 12,
        _ => 150,
    };
    for _ in 0..rounds {
        let types = key.arguments(&facts).into_iter();
        let mut args: Vec<u128> = types.map(|ty| operand(rng, layout, ty)).collect();
        if key.compare.is_some() && rng.u8(..3) == 0 {
            let low_bits = integer(rng, I16) * u128::from(rng.bool() && key.from > I8);
            args[1] = args[0] ^ if key.from.is_int() { low_bits } else { 0 };
        }
        if let Some(constant) = key.constant() {
            args[1] = constant;
        }
        let mut memory: Vec<u8> = std::iter::repeat_with(|| rng.u8(..)).take(96).collect();
        let mut after = memory.clone();
        let expected = if key.op == Cas {
            args[0] = rng.u128(..4) * u128::from(layout.width_of(key.ty));
            let old = layout.decode(octets(layout, &mut memory, args[0], key.ty));
            if rng.bool() {
                args[1] = old;
            }
            if args[1] == old {
                write(layout, &mut after, args[0], key.ty, args[2]);
            }
            Some(old)
        } else {
            meaning(layout, key, &args).defined()
        };
        let Some(expected) = expected else { continue };
        let actual = program.run(&args, result, &mut memory, rng);
        let is_nan = |bits| {
            key.ty.is_float() && eval::binary(layout, Ne, key.ty, bits, bits).value() == Some(1)
        };
        assert!(
            actual.is_some_and(|bits| bits == expected || is_nan(bits) && is_nan(expected)),
            "{expansion:?} of {key} on {args:x?} gives {actual:x?}, not {expected:x}"
        );
        assert!(key.op != Cas || memory == after, "{expansion:?} of {key}");
    }
    true
}

#[test]
fn each_expansion_means_what_its_key_does() {
    let mut rng = Rng::with_seed(1);
    let mut unused = Expansion::ALL.to_vec();
    for (facts, layout) in machines() {
        for key in Key::all(&facts)
            .into_iter()
            .filter(|key| !key.is_optional())
        {
            for &expansion in Expansion::ALL {
                if check(&mut rng, (facts, &layout), key, expansion) {
                    unused.retain(|&other| other != expansion);
                }
            }
        }
    }
    assert_eq!(unused, []);
}

#[test]
fn keys_have_distinct_numbers() {
    let mut numbers: Vec<usize> = (Key::all(&machines()[0].0).into_iter())
        .map(Key::index)
        .collect();
    numbers.sort_unstable();
    assert!(numbers.windows(2).all(|pair| pair[0] < pair[1]));
}

fn is_copy(key: Key) -> bool {
    matches!(key.op, Trunc | Widen)
}

#[test]
fn an_empty_description_gets_a_short_list_that_completes_it() {
    let facts = Facts::new(I8, I16, [I8, I16]);
    let missing = Plan::solve(facts, &is_copy).unwrap_err();
    let names: Vec<String> = missing.iter().map(Key::to_string).collect();
    let expected = "Const.i8 Const.i16 Addr.i16 Slot.i16 Load.i8 Load.i16 Store.i8 Store.i16 Call \
        Jump Add.i16 Sub.i16 And.i16 Branch(Eq.i16) Branch(Lt.i16) Shr.i16";
    assert_eq!(names.join(" "), expected);

    let plan = Plan::solve(facts, &|key| is_copy(key) || missing.contains(&key)).unwrap();
    let plan = Plan::from_bytes(plan.as_bytes());
    assert_eq!(plan.facts(), facts);
    assert!(plan.covers(Key::new(Add, I16)) && !plan.covers(Key::new(Add, I8)));
}

#[test]
fn what_is_missing_completes_any_description() {
    let mut rng = Rng::with_seed(2);
    for (facts, _) in machines() {
        let mut covered = Key::all(&facts);
        covered.retain(|_| rng.u8(..8) == 0);
        let missing = Plan::solve(facts, &|key| covered.contains(&key)).unwrap_err();
        assert!((missing.iter()).all(|key| key.is_held(&facts) && !covered.contains(key)));
        covered.extend(missing);
        assert!(Plan::solve(facts, &|key| covered.contains(&key)).is_ok());
    }
}
