//! The assembly of a batch of cases. `main` calls each case's function once a row; that fetches
//! the row into its record, does its work, and prints part of the record. All this uses as few
//! kinds of instruction as it can, since a fault in any of them spoils every case.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use burg_ir::{Block, Builder, Data, Endian, Item, Linkage, Loc, Module, Op, Signature, Symbol};
use burg_ir::{Function, SymbolKind, Terminator, Value};

use super::case::{Body, Case, LEAD};
use super::graft::{Grafter, MARK, Site, Trace, case_number};
use super::rows::Reference;
use super::{Setting, scenario};
use crate::code::{Error, Options, Unit};
use crate::pipeline::batches::{self, Progress};
use crate::steps::emit::{self, File};

/// What every module of the check starts with.
const LIBRARY: &str = "
    file 0 \"check\"
    function @putchar
    function @fflush
    function @setjmp
    function @longjmp
";

/// `@check_table` has, for each case: its function, its number of rows, the size of a row, and the
/// start and end of what it prints.
const DRIVER: &str = "
    internal object @check_entry size={1} align={align} { @check_table }
    internal object @check_cursor size={1} align={align} { @check_rows }

    internal function @check_copy({P} %to, {P} %from, {P} %size) {
        %end = Add.{P} %to, %size
        jump next(%to, %from)
    next({P} %p, {P} %q):
        %byte = Load.{B} %q
        Store.{B} %p, %byte
        %p1 = Add.{P} %p, 1
        %q1 = Add.{P} %q, 1
        %more = Ne.{P} %p1, %end
        branch %more, next(%p1, %q1), done
    done:
        return
    }
    internal function @check_fetch({P} %record) {
        %entry = Load.{P} @check_entry
        %at = Add.{P} %entry, {2}
        %size = Load.{P} %at
        %row = Load.{P} @check_cursor
        %next = Add.{P} %row, %size
        Call @check_copy({P} %record, {P} %row, {P} %size)
        Store.{P} @check_cursor, %next
        return
    }
    internal function @check_report({P} %record) {
        %entry = Load.{P} @check_entry
        %at = Add.{P} %entry, {3}
        %from = Load.{P} %at
        %at1 = Add.{P} %entry, {4}
        %to = Load.{P} %at1
        %start = Add.{P} %record, %from
        %end = Add.{P} %record, %to
        jump next(%start)
    next({P} %p):
        %byte = Load.{B} %p
        PRINT
        %p1 = Add.{P} %p, 1
        %more = Ne.{P} %p1, %end
        branch %more, next(%p1), done
    done:
        return
    }
    function @main() -> {I} {
        jump case
    case:
        %entry = Load.{P} @check_entry
        %function = Load.{P} %entry
        %exists = Ne.{P} %function, 0
        branch %exists, start, end
    start:
        %at = Add.{P} %entry, {1}
        %rows = Load.{P} %at
        jump row(0)
    row({P} %count):
        %more = Ne.{P} %count, %rows
        branch %more, call, done
    call:
        Call %function()
        %count1 = Add.{P} %count, 1
        jump row(%count1)
    done:
        Call @fflush({P} 0) -> {I}
        %following = Add.{P} %entry, {5}
        Store.{P} @check_entry, %following
        jump case
    end:
        return 0
    }
    object @check_table
    object @check_rows
";

pub fn parse(setting: Setting, text: &str) -> Module {
    let heading = Module::new(setting.layout.clone());
    Module::parse(format!("{heading}{LIBRARY}{text}"))
        .unwrap_or_else(|error| panic!("the check's own IR is wrong: {error}"))
}

fn driver(setting: Setting) -> String {
    let layout = setting.layout;
    let mut shifts: Vec<u32> = (0..layout.byte.bits()).step_by(8).collect();
    if layout.endian == Endian::Big {
        shifts.reverse();
    }
    let mut print = match layout.byte == layout.int {
        true => String::from("%int = Load.{I} %p\n"),
        false => String::from("%int = Zext.{B}.{I} %byte\n"),
    };
    for shift in shifts {
        print += &match layout.octets_per_byte() {
            1 => "Call @putchar({I} %int) -> {I}\n".into(),
            _ => format!(
                "%high{shift} = Shr.{{I}} %int, {shift}
                %octet{shift} = And.{{I}} %high{shift}, 255
                Call @putchar({{I}} %octet{shift}) -> {{I}}\n"
            ),
        };
    }
    let word = layout.size_of(layout.pointer);
    let words = |text: String, count: u64| {
        text.replace(&format!("{{{count}}}"), &(count * word).to_string())
    };
    scenario::expand(
        setting,
        &(1..=5).fold(DRIVER.replace("PRINT", &print), words),
    )
}

pub struct Program {
    pub text: String,
    pub traces: Vec<Trace>,
    /// The cases that could not be compiled, by position.
    pub failures: BTreeMap<usize, String>,
    /// The cases that force on the allocator what it cannot meet, and what selection would avoid.
    pub impossible: Vec<usize>,
    /// The lines of each case's functions, from 1.
    lines: Vec<Range<usize>>,
}

impl Program {
    pub fn new(setting: Setting, cases: &[&Case]) -> io::Result<Self> {
        let mut text = driver(setting);
        for (number, case) in cases.iter().enumerate() {
            if let Body::Scenario(_, own) = &case.body {
                text += &own.replace("NAME", &format!("check_{number}"));
            }
        }
        let mut module = parse(setting, &text);
        let mut sites = Vec::new();
        for (number, case) in cases.iter().enumerate() {
            sites.push(add_function(setting, &mut module, number, case));
        }
        add_tables(setting, &mut module, cases, &sites);

        let grafter = Grafter::new(setting, sites);
        let options = Options {
            optimize: true,
            code_model: Some(setting.model),
            headings: setting.target.toolchain().triple.is_none()
                && !setting.target.assembly().is_elf(),
            ..Options::default()
        };
        let mut unit = Unit::new(&module, setting.target, &options).map_err(io::Error::other)?;
        if setting.target.toolchain().triple.is_none() {
            // With no linker the text goes within the runtime's, which has a start and an end.
            let assembly = &mut unit.assembly;
            (assembly.header, assembly.absolute_header, assembly.footer) = ("", "", "");
            assembly.local_prefix = format!("{}k", assembly.local_prefix).leak();
        }
        let file = File::new(&unit);
        let is_short = AtomicBool::new(false);
        let route = |file: &File, function: &Function, at: &Progress, out: &mut String| {
            is_short.store(false, Relaxed);
            let note =
                |error: &Error| is_short.store(matches!(error, Error::Shortage { .. }), Relaxed);
            grafter.route(file, function, at, out).inspect_err(note)
        };
        let text_of = |function| batches::text_of(&file, &route, std::slice::from_ref(function));

        let mut program = Self {
            text: String::new(),
            traces: Vec::new(),
            failures: BTreeMap::new(),
            impossible: Vec::new(),
            lines: Vec::new(),
        };
        let mut own = vec![Vec::new(); cases.len()];
        emit::header(&file, &mut program.text);
        for function in &module.functions {
            match case_number(module[function.symbol].name()) {
                Some(number) => own[number].push(function),
                None => program.text += &text_of(function).map_err(io::Error::other)?,
            }
        }
        let shared = grafter.take_trace().printed;
        let mut line = 1 + program.text.lines().count();
        for (number, functions) in own.into_iter().enumerate() {
            let first = line;
            for function in functions {
                match text_of(function) {
                    Ok(text) => {
                        line += text.lines().count();
                        program.text += &text;
                    }
                    Err(_) if is_short.load(Relaxed) && cases[number].is_forced() => {
                        program.impossible.push(number);
                        break;
                    }
                    Err(error) => {
                        _ = program
                            .failures
                            .insert(number, format!("it cannot be compiled: {error}"))
                    }
                }
            }
            program.lines.push(first..line);
            let trace = program.traces.push_mut(grafter.take_trace());
            // The driver is under suspicion only until it has served one case.
            trace
                .printed
                .extend(shared.iter().filter(|_| cases.len() == 1));
        }
        emit::trailer(&file, &mut program.text);
        Ok(program)
    }

    /// The cases that the messages are known to be about.
    pub fn refused(&self, messages: &[(Option<usize>, String)]) -> BTreeMap<usize, String> {
        let (mut refused, text) = (BTreeMap::new(), Vec::from_iter(self.text.lines()));
        for (line, message) in messages {
            let case = self
                .lines
                .iter()
                .position(|lines| line.is_some_and(|line| lines.contains(&line)));
            let Some(case) = case.or((self.lines.len() == 1).then_some(0)) else {
                continue;
            };
            let problem = match line.and_then(|line| text.get(line.checked_sub(1)?)) {
                Some(text) => format!("the assembler objects to `{}`: {message}", text.trim()),
                None => format!("the program cannot be built: {message}"),
            };
            refused.entry(case).or_insert(problem);
        }
        refused
    }
}

fn call(module: &Module, code: &mut Builder, name: &str, args: &[Value]) {
    let callee = code.symbol_address(module.lookup(name).expect("the driver defines it"), 0);
    let params = args.iter().map(|_| module.layout.pointer.into()).collect();
    code.call(callee, Arc::new(Signature::new(params, None)), args);
}

/// Adds a case's function, with empty blocks where its tree will be.
fn add_function<'a>(
    setting: Setting,
    module: &mut Module,
    number: usize,
    case: &'a Case,
) -> Site<'a> {
    let layout = setting.layout;
    let function = module.declare(&format!("check_{number}_case"), SymbolKind::Function);
    module[function].linkage = Linkage::Internal;
    let symbols = (0..case.lodgings.len()).map(|index| lodging_symbol(module, case, index));
    let symbols: Vec<Symbol> = symbols.collect();

    let mut code = module.build(function, Signature::default());
    let align = case.fields.iter().map(|field| field.align);
    // Any more, and the legalizer would move the record within its slot.
    let most = setting.target.convention().stack_align();
    let slot = code.add_slot(case.size, align.max().unwrap_or(1).min(most));
    let record = code.slot_address(slot, 0);
    call(module, &mut code, "check_fetch", &[record]);
    let mut writer = Reference {
        case,
        code: &mut code,
        record,
    };
    writer.relocate();
    let copy = |writer: &mut Reference, is_back: bool| {
        for (lodging, &symbol) in case.lodgings.iter().zip(&symbols) {
            let field = case.fields[lodging.field];
            let mut ends = [
                writer.code.symbol_address(symbol, lodging.lead as i64),
                writer.at(field.offset as i64),
            ];
            ends.rotate_left(is_back.into());
            let size = layout.size_of(field.ty) + u64::from(field.observed.is_some());
            let size = writer.code.int(layout.pointer, size as i64);
            call(module, writer.code, "check_copy", &[ends[0], ends[1], size]);
        }
    };
    copy(&mut writer, false);
    if let Body::Scenario(..) = case.body {
        let mut marked = Loc::default();
        marked.line = MARK;
        writer.code.set_loc(marked);
        call(module, writer.code, &format!("check_{number}"), &[record]);
        writer.code.set_loc(Loc::default());
    }

    // The graft replaces each of these branches.
    let [before, subject, end] = [(); 3].map(|()| writer.code.add_block());
    let mut order = vec![writer.code.entry(), before, subject];
    writer.code.terminate(Terminator::jump(before));
    let mut leave = |block: Block, next: Option<Block>, branches: bool| {
        let mut outcome = |taken: i64| {
            let arm = writer.code.add_block();
            writer.code.switch_to(arm);
            let taken = writer.code.int(layout.byte, taken);
            writer.store(
                case.way.expect("a case that branches says which way"),
                taken,
            );
            writer.code.terminate(Terminator::jump(end));
            *order.push_mut(arm)
        };
        let arms = branches.then(|| [next.unwrap_or_else(|| outcome(0)), outcome(1)]);
        writer.code.switch_to(block);
        let terminator = match arms {
            None => Terminator::jump(next.unwrap_or(end)),
            Some([otherwise, then]) => {
                let zero = writer.code.int(layout.pointer, 0);
                Terminator::branch(writer.code.binary(Op::Eq, record, zero), then, otherwise)
            }
        };
        writer.code.terminate(terminator);
        arms
    };
    let last_arms = leave(subject, None, case.way.is_some());
    let first_arms = leave(before, Some(subject), case.compared.is_some());
    writer.code.switch_to(end);
    copy(&mut writer, true);
    call(module, &mut code, "check_report", &[record]);
    code.terminate(Terminator::ret(None));
    module.functions.push(code.finish());
    Site {
        case,
        function,
        symbols,
        blocks: [(before, first_arms), (subject, last_arms)],
        order,
    }
}

fn lodging_symbol(module: &mut Module, case: &Case, index: usize) -> Symbol {
    let lodging = case.lodgings[index];
    let name = format!(
        "check_cell{index}{}{}",
        u8::from(lodging.is_local),
        u8::from(lodging.is_per_thread)
    );
    module.lookup(&name).unwrap_or_else(|| {
        let kind = if lodging.is_per_thread {
            SymbolKind::ThreadLocal
        } else {
            SymbolKind::Object
        };
        let symbol = module.declare(&name, kind);
        module[symbol].linkage = if lodging.is_local {
            Linkage::Internal
        } else {
            Linkage::External
        };
        module
            .data
            .push(Data::zeroed(symbol, 4 * LEAD, module.layout.max_align));
        symbol
    })
}

fn add_tables(setting: Setting, module: &mut Module, cases: &[&Case], sites: &[Site]) {
    let (layout, octets) = (setting.layout, setting.layout.octets_per_byte());
    let word = layout.size_of(layout.pointer);
    let (mut entries, mut rows) = (Vec::new(), Vec::new());
    for ((case, site), number) in cases.iter().zip(sites).zip(0..) {
        let (reported, mut numbers) = (case.reported(setting), Vec::new());
        for value in [
            case.rows.len(),
            case.filled as usize,
            reported.start / octets,
            reported.end / octets,
        ] {
            layout.encode(layout.pointer, value as u128, &mut numbers);
        }
        entries.push((5 * number * word, Item::Address(site.function, 0)));
        entries.push(((5 * number + 1) * word, Item::Bytes(numbers)));
        rows.extend(case.rows.iter().flat_map(|row| &row.before));
    }
    let table = ("check_table", (5 * cases.len() as u64 + 1) * word, entries);
    let rows = (
        "check_rows",
        (rows.len() / octets) as u64 + 1,
        vec![(0, Item::Bytes(rows))],
    );
    for (name, size, items) in [table, rows] {
        let symbol = module.declare(name, SymbolKind::Object);
        module[symbol].linkage = Linkage::Internal;
        let data =
            module
                .data
                .push_mut(Data::zeroed(symbol, size, layout.align_of(layout.pointer)));
        data.items = items;
    }
}
