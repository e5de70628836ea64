//! The steps that take one function from IR to text.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use burg_ir::{CallSite, Function, Op};
use rustc_hash::FxHashSet;

use super::{Error, Unit};
use crate::RegSet;
use crate::dump::{self, Detour, Stage};
use crate::frame::homes;
use crate::frame::layout::Needs;
use crate::legalize::Unwinding;
use crate::lowered::Lowered;
use crate::machine::probe::Costs;
use crate::mir::Code;
use crate::{emit, finish, legalize, placement, regalloc, select};

/// Appends a function's text. A panic becomes an error that names the function and the step.
pub(super) fn run(unit: &Unit, function: &Function, out: &mut String) -> Result<(), Error> {
    let pass = Cell::new("");
    catch_unwind(AssertUnwindSafe(|| steps(unit, function, &pass, out))).unwrap_or_else(|panic| {
        let message = (panic.downcast_ref::<&str>().map(|&text| text.to_owned()))
            .or_else(|| panic.downcast_ref::<String>().cloned());
        Err(unit.internal(function, pass.get(), message.unwrap_or_default()))
    })
}

/// `pass` names the step that is running.
fn steps(
    unit: &Unit,
    function: &Function,
    pass: &Cell<&'static str>,
    out: &mut String,
) -> Result<(), Error> {
    pass.set("legalize");
    let mut lowered = legalize(unit, function)?;
    pass.set("place");
    let placement = place(unit, &mut lowered.function);
    pass.set("select");
    let mut selected = select::run(unit, &mut lowered, &placement)?;
    if let Detour::Check(grafter) = unit.detour {
        grafter.after_selection(unit, &lowered, &mut selected);
    }
    pass.set("allocate");
    let needs = Needs::new(unit, &lowered, &selected);
    let restored = match unit.detour {
        Detour::Stop(Stage::Select) => Some(RegSet::EMPTY),
        Detour::Resume(stage, dumped) => Some(dumped.restore(unit, &lowered, &mut selected)?)
            .filter(|_| stage == Stage::Allocate),
        _ => None,
    };
    let mut written = match restored {
        Some(written) => written,
        None => {
            homes::offer(unit, &lowered, &mut selected.code);
            finish::wrap::plan(unit, &lowered.function, &needs, &mut selected.code);
            allocate(unit, &lowered, &mut selected.code, &needs)?.written
        }
    };
    if let Detour::Stop(_) = unit.detour {
        dump::write_function(unit, &lowered, &selected.code, written, out);
        return Ok(());
    }
    if let Detour::Check(grafter) = unit.detour {
        written |= grafter.after_allocation(unit, &lowered, &needs, &mut selected.code);
    }
    pass.set("finish");
    let mut listing = finish::run(unit, &lowered, selected, needs, written)?;
    if let Detour::Check(grafter) = unit.detour {
        grafter.after_finish(&lowered, &mut listing);
    }
    pass.set("emit");
    emit::function::run(unit, &lowered, &listing, out)
}

fn legalize(unit: &Unit, function: &Function) -> Result<Lowered, Error> {
    let context = legalize::Context {
        module: unit.module,
        definitions: &unit.definitions,
        coverage: &Costs::new(unit.machine),
        convention: unit.target.convention(),
        processor: Some(legalize::Processor {
            registers: &unit.machine.tables.registers,
            word: unit.machine.pointer(),
            stack: &unit.stack,
            assembly: &unit.assembly,
            pic: unit.pic,
        }),
        code_model: unit.code_model,
        optimize: unit.options.optimize,
        for_size: unit.options.for_size,
        sibling_calls: unit.options.optimize && !unit.options.no_sibling_calls,
        jump_tables: !unit.options.no_jump_tables,
        tls_model: unit.options.tls_model,
        unwinding: (unit.dwarf).map_or(Unwinding::Never, |dwarf| {
            Unwinding::Through(dwarf.exception)
        }),
        unaligned_access: unit.target.unaligned_access(),
        has_threads: unit.has_threads,
        call_counter: (unit.target.call_counter())
            .filter(|_| unit.options.count_calls && !function.attributes.no_profile),
    };
    legalize::run(function, &context)
        .map_err(|error| unit.unsupported(function, error.loc, error.to_string()))
}

fn place(unit: &Unit, function: &mut Function) -> placement::Placement {
    let is_cold = |site: &CallSite| {
        let callee = site
            .args
            .first()
            .and_then(|&callee| function[callee].as_symbol());
        let callee = callee.and_then(|(symbol, _)| unit.module.symbols.get(symbol));
        callee.is_some_and(|callee| callee.cold || callee.noreturn)
    };
    let blocks = function.blocks.values().iter();
    let cold: FxHashSet<_> = (blocks.flat_map(|block| &block.nodes).copied())
        .filter(|&node| function[node].op() == Op::Call && is_cold(function.call_site(node)))
        .collect();
    placement::run(
        function,
        &|call| cold.contains(&call),
        unit.options.optimize,
    )
}

fn allocate(
    unit: &Unit,
    lowered: &Lowered,
    code: &mut Code,
    needs: &Needs,
) -> Result<regalloc::Allocation, Error> {
    let function = &lowered.function;
    let environment = regalloc::Environment {
        registers: &unit.machine.tables.registers,
        allocatable: unit.machine.allocatable() - needs.withheld(unit),
        preserved: unit.preserved,
        free_saves: unit.stack.hardware_saves,
        optimize: unit.options.optimize,
        share_slots: !lowered.is_reentered(),
        spilling: &unit.machine,
    };
    let before = unit.options.verify.then(|| code.clone());
    let allocation = regalloc::run(code, &environment)
        .map_err(|error| unit.unsupported(function, error.loc, error.to_string()))?;
    if let Some(before) = before {
        regalloc::check(&before, code, &environment)
            .map_err(|fault| unit.internal(function, "allocate", fault.to_string()))?;
    }
    Ok(allocation)
}
