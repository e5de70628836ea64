//! The optimizer's tests: an example of what each pass does, and random programs whose results
//! must not change. `BURG_SEEDS=FIRST..END` runs the random tests on other seeds.

mod counters;
mod examples;
mod expressions;
mod programs;
mod routines;

use std::ops::Range;

use burg_ir::{DataLayout, Endian, Interpreter, Module, Type};
use burg_opt::{Level, Options, PASSES, Tuning, optimize};

fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("BURG_SEEDS") else {
        return 0..count;
    };
    let (first, end) = range.split_once("..").expect("BURG_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// A machine that has everything, or one that has nothing.
fn tuning(word: Type, rich: bool) -> Tuning {
    let mut tuning = Tuning::new(word);
    if rich {
        tuning.select = &[Type::I16, Type::I32, Type::I64];
        tuning.multiply_high = &[Type::I16, Type::I32, Type::I64];
        tuning.index_scales = &[1, 2, 4, 8];
        tuning.unaligned_access = true;
        tuning.rotate = true;
        tuning.square_root = &[Type::F32, Type::F64];
        tuning.narrow_arithmetic = true;
    }
    tuning
}

/// Makes a machine one that works on wider integers piece by piece.
fn narrow(tuning: &mut Tuning, piece: Type) {
    tuning.narrowest = piece;
    tuning.barrel_shifter = false;
    tuning.byte_index = piece == Type::I8;
}

/// One of several unlike machines, and options for it.
fn machine(seed: u64) -> (DataLayout, Options) {
    let mut layout = match seed % 7 {
        0..=2 => DataLayout::lp64(Endian::Little),
        3 => DataLayout::ilp32(Endian::Big),
        4 => DataLayout::ilp32(Endian::Little),
        5 => DataLayout::ip16(Endian::Little, Type::I8),
        _ => DataLayout::ip16(Endian::Big, Type::I16),
    };
    layout.dec_floats = seed % 7 == 4;
    let level = match seed % 11 {
        0 => Level::O0,
        1..=4 => Level::Os,
        _ => Level::O2,
    };
    let mut options = Options::new(level, tuning(layout.pointer, !seed.is_multiple_of(3)));
    if seed % 13 < 5 {
        narrow(
            &mut options.tuning,
            [Type::I8, Type::I16][seed as usize % 2],
        );
    }
    options.verify = true;
    (layout, options)
}

/// What `name` gives for the arguments, if that has one meaning.
fn result(module: &Module, name: &str, args: &[u128], original: bool) -> Result<u128, String> {
    let mut interpreter = Interpreter::new(module).unwrap();
    interpreter.set_step_limit(if original { 5_000_000 } else { 20_000_000 });
    let result = interpreter.call(module.lookup(name).unwrap(), args);
    match result.map_err(|error| error.to_string())? {
        Some(bits) if !(original && interpreter.met_unspecified()) => Ok(bits),
        _ => Err("unspecified".to_owned()),
    }
}

/// Checks that optimizing keeps the result for each input that has one, and counts those.
fn check(module: &Module, options: &Options, name: &str, inputs: &[Vec<u128>], seed: u64) -> usize {
    module.verify().unwrap();
    let defined = |args| Some((args, result(module, name, args, true).ok()?));
    let expected: Vec<_> = inputs
        .iter()
        .map(Vec::as_slice)
        .filter_map(defined)
        .collect();
    let failure = |options: &Options| {
        let mut optimized = module.clone();
        if let Err(error) = optimize(&mut optimized, options) {
            return Some(error.to_string());
        }
        optimized.verify().unwrap();
        expected.iter().find_map(|&(args, expected)| {
            let got = result(&optimized, name, args, false);
            (got != Ok(expected))
                .then(|| format!("{args:x?}: {got:x?}, not {expected:x}\n{optimized}"))
        })
    };
    if let Some(message) = failure(options) {
        let is_involved = |pass: &&&str| {
            let mut fewer = options.clone();
            fewer.disabled.push(pass.to_string());
            failure(&fewer).is_none()
        };
        let involved: Vec<_> = PASSES.iter().filter(is_involved).collect();
        panic!("{module}\n{message}\nseed {seed} fails, but not without any of {involved:?}");
    }
    expected.len()
}
