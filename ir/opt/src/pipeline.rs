//! The order of the passes.

use burg_ir::{Inlining, Linkage, Module, Symbol};

use crate::branch::{heads, ranges, recursion, roots, select, tails, thread};
use crate::edit::scopes::forget_slots;
use crate::loops::{close, hoist, reduce, rotate, unroll, widen};
use crate::module::inline::{self, Callees, Round};
use crate::module::{order, signatures, tables, unused};
use crate::program::Program;
use crate::runner::{Runner, Unit, admits, each};
use crate::scalar::{
    bounds, compact, dead, extend, flow, isolate, merge, narrow, promote, simplify, sink, stores,
};
use crate::{Error, Level, Options};

/// The name of every pass.
pub const PASSES: &[&str] = &[
    "promote",
    "simplify",
    "dead",
    "flow",
    "compact",
    "unused",
    "inline",
    "recursion",
    "roots",
    "isolate",
    "thread",
    "stores",
    "ranges",
    "select",
    "rotate",
    "unroll",
    "hoist",
    "widen",
    "close",
    "reduce",
    "narrow",
    "specialize",
    "extend",
    "sink",
    "tails",
    "tables",
    "signatures",
    "bounds",
    "heads",
    "merge",
];

/// All that is done without optimization. It leaves less for the back end and the assembler.
fn lighten(r: &mut Runner) {
    if !r.context.program.options.keep_slots || r.unit.function.attributes.naked {
        r.pass("promote", promote::run);
        r.pass("flow", flow::run);
    }
}

/// Takes a function from the front end's form to one whose size means something.
fn prepare(r: &mut Runner) {
    r.pass("promote", promote::run);
    r.pass("flow", flow::run);
    r.pass("compact", compact::run);
    clean(r);
}

fn clean(r: &mut Runner) {
    r.pass("simplify", simplify::run);
    r.pass("dead", dead::run);
    r.pass("flow", flow::run);
}

/// Inlines a function's callees, and makes it fit to be inlined in turn.
fn integrate(r: &mut Runner, callees: &Callees) {
    let size = r.unit.summary.size;
    let inline = |r: &mut Runner, round| {
        r.pass("inline", |f, cx| inline::run(f, cx, callees, size, round)) && {
            r.pass("flow", flow::run);
            true
        }
    };
    let inlined = inline(r, Round::First);
    let promoted = r.pass("promote", promote::run);
    if r.pass("thread", thread::run) | promoted | inlined {
        clean(r);
    }
    if inlined && (inline(r, Round::Again) | r.pass("promote", promote::run)) {
        clean(r);
    }
    r.pass("compact", compact::run);
    r.pass("recursion", recursion::run);
}

/// Optimizes a function that will not be inlined any more, and shapes it for the back end.
fn finish(r: &mut Runner) {
    let symbol = r.unit.function.symbol;
    if r.unit.summary.callees.contains(&symbol) {
        for _ in 0..2 {
            if r.pass("inline", inline::unfold) {
                clean(r);
            }
        }
    }
    let for_size = r.context.favors_size();
    if for_size {
        // Parameters may have become constants.
        clean(r);
        if r.pass("heads", heads::run) {
            r.pass("flow", flow::run);
        }
    }
    r.pass("roots", roots::run);
    if r.pass("isolate", isolate::run) && r.pass("promote", promote::run) {
        clean(r);
    }
    if r.pass("thread", thread::run) {
        r.pass("dead", dead::run);
        r.pass("flow", flow::run);
    }
    if r.pass("ranges", ranges::run) | r.pass("select", select::run) {
        r.pass("flow", flow::run);
    }
    if r.context.tuning.narrowest < r.context.layout.int {
        // The test of a narrow counter has left its extension behind, which must not be copied.
        r.pass("sink", sink::run);
    }
    if r.pass("rotate", rotate::run) {
        r.pass("flow", flow::run);
        r.pass("thread", thread::run);
        clean(r);
    }
    for _depth in 0..3 {
        if !r.pass("unroll", unroll::run) {
            break;
        }
        clean(r);
        if r.pass("promote", promote::run) {
            clean(r);
        }
    }
    if for_size && r.pass("bounds", bounds::run) {
        clean(r);
    }
    r.pass("hoist", hoist::run);
    r.pass("widen", widen::run);
    r.pass("close", close::run);
    if r.pass("reduce", reduce::run) {
        r.pass("hoist", hoist::run);
    }
    if r.pass("narrow", narrow::run) {
        r.pass("dead", dead::run);
    }
    r.pass("specialize", simplify::specialize);
    r.pass("stores", stores::run);
    if for_size {
        r.pass("merge", merge::run);
    }
    r.pass("dead", dead::run);
    r.pass("flow", flow::run);
    r.pass("extend", extend::run);
    r.pass("sink", sink::run);
    if r.pass("tails", tails::run) {
        r.pass("flow", flow::run);
    }
    r.pass("compact", compact::run);
}

pub fn run(module: &mut Module, options: &Options) -> Result<(), Error> {
    let mut functions = std::mem::take(&mut module.functions);
    let keeps_slots = options.level == Level::O0 && options.keep_slots;
    (functions.iter_mut())
        .filter(|function| !keeps_slots || function.attributes.naked)
        .for_each(forget_slots);
    let program = Program::new(module, &functions, options);
    let mut units: Vec<Unit> = functions.into_iter().map(Unit::new).collect();
    let prune = |units: &mut Vec<Unit>| {
        admits(options, units, "unused").then(|| unused::run(module, units))
    };
    let drop_inline_bodies = |units: &mut Vec<Unit>| {
        units.retain(|unit| module[unit.function.symbol].linkage != Linkage::Inline);
    };

    if options.level == Level::O0 {
        each(&program, &mut units, lighten)?;
        prune(&mut units);
        if (units.iter()).any(|unit| unit.function.attributes.inlining == Inlining::Always) {
            bottom_up(&program, &mut units, |r, callees| {
                r.pass("inline", |f, cx| {
                    inline::run(f, cx, callees, 0, Round::First)
                });
            })?;
        }
        drop_inline_bodies(&mut units);
    } else {
        each(&program, &mut units, prepare)?;
        prune(&mut units);
        bottom_up(&program, &mut units, integrate)?;
        drop_inline_bodies(&mut units);
        prune(&mut units);
        if options.level == Level::Os && admits(options, &mut units, "signatures") {
            signatures::run(module, &mut units);
        }
        each(&program, &mut units, finish)?;
    }

    if let Some(needed) = prune(&mut units) {
        module.data.retain(|data| needed[data.symbol]);
    }
    if options.level != Level::O0 && admits(options, &mut units, "tables") {
        tables::run(module, &mut units, options.interposition);
    }
    module.functions = units.into_iter().map(|unit| unit.function).collect();
    for symbol in module.symbols.values_mut() {
        if symbol.linkage == Linkage::Inline {
            symbol.linkage = Linkage::External;
        }
    }
    Ok(())
}

/// Takes each function through a stage after those that it calls.
fn bottom_up(
    program: &Program,
    units: &mut Vec<Unit>,
    stage: impl Fn(&mut Runner, &Callees) + Sync,
) -> Result<(), Error> {
    let mut callees = Callees::new(program, units);
    let symbols: Vec<Symbol> = units.iter().map(|unit| unit.function.symbol).collect();
    let numbers = order::waves(units, program.module.symbols.len());
    let mut waves: Vec<Vec<Unit>> = Vec::new();
    for (unit, number) in units.drain(..).zip(numbers) {
        waves.resize_with(waves.len().max(number as usize), Vec::new);
        waves[number as usize - 1].push(unit);
    }
    for mut wave in waves {
        let owned: Vec<_> = wave.iter().map(|unit| callees.owned_by(unit)).collect();
        each(program, &mut wave, |r| stage(r, &callees))?;
        for (unit, owned) in wave.into_iter().zip(owned) {
            if program.options.enables("unused") {
                callees.drop_absorbed(&owned, &unit);
            }
            callees.add(unit);
        }
    }
    units.extend(symbols.into_iter().filter_map(|it| callees.take(it)));
    Ok(())
}
