//! Ordinary functions for what needs a calling convention or a flow graph around it. The matcher
//! chooses their instructions freely.
//!
//! In each text `{P}` is the pointer type, `{B}` the byte and `{T}` the type that it is tried at.
//! `BODY` stands where `%x` has been loaded, and `DONE` stores `%r` as the result. A store `at 1`
//! is marked, for `reach` to repeat; another line ends the mark.

use burg_ir::{Op, Type};
use fastrand::Rng;

use super::case::{Body, Case, Content, Probe};
use super::{Setting, rows};
use crate::model::tables::{Form, Pattern};

const CALLS: &str = "
    internal function @NAME_near({T} %x) -> {T} { return %x }
    function @NAME_far({T} %x) -> {T} { return %x }
    internal object @NAME_pointer size={p} align={align} { @NAME_far }
    BODY
        %a = Call @NAME_near({T} %x) -> {T}
        %b = Call @NAME_far({T} %a) -> {T}
        %f = Load.{P} @NAME_pointer volatile
        %c = Call %f({T} %b) -> {T}
        %g = Load.{P} @NAME_pointer
        %r = Call %g({T} %c) -> {T}
    DONE";

const ARGUMENTS: &str = "
    function @NAME_last({T} %a, {T} %b, {T} %c, {T} %d, {T} %e, {T} %f, {T} %g, {T} %h, {T} %i,
        {T} %j, {T} %k, {T} %l) -> {T} {
        %m = Sub.{T} %l, %k
        %n = Sub.{T} %m, %j
        return %n
    }
    BODY
        %room = Alloca 8
        Store.{B} %room, 0 volatile
        %y = Load.{T} %input
        %r = Call @NAME_last({T} 0, {T} 0, {T} 0, {T} 0, {T} 0, {T} 0, {T} 0, {T} 0, {T} 0,
            {T} 3, {T} %y, {T} %x) -> {T}
    DONE";

const TAIL_CALLS: &str = "
    internal object @NAME_value size={p} align={align}
    internal object @NAME_pointer size={p} align={align} { @NAME_third }
    internal function @NAME_first() -> {T} {
        %x = Load.{T} @NAME_value
        return %x
    }
    function @NAME_second() -> {T} {
        %x = Call @NAME_first() -> {T}
        return %x
    }
    function @NAME_third() -> {T} {
        %x = Call @NAME_second() -> {T}
        return %x
    }
    function @NAME_fourth() -> {T} {
        %f = Load.{P} @NAME_pointer volatile
        %x = Call %f() -> {T}
        return %x
    }
    BODY
        Store.{T} @NAME_value, %x
        %r = Call @NAME_fourth() -> {T}
    DONE";

const STRUCTURE: &str = "
    type NAME = struct size=80 align={align}
    function @NAME_make({T} %x) -> NAME %place {
        Store.{T} %place, %x
        return
    }
    BODY
        Call @NAME_make({T} %x) -> NAME $area
        %r = Load.{T} $area
    DONE";

const BLOCKS: &str = "
    BODY
        %byte = Load.{B} %input
        Fill $area, %byte, 80 align={align}
        Store.{T} $area+32, %x
        Copy $area+80, $area, 80 align={align}
        %size = And.{P} %x, 31
        Fill $area+104, 7, %size
        %more = Add.{P} %size, 16
        Copy $area+16, $area+104, %more
        %a = Load.{T} $area+24
        %b = Load.{T} $area+80
        %r = Sub.{T} %a, %b
    DONE";

const SWITCH: &str = "
    BODY
        %index = And.{T} %x, 7
        switch {T} %index {
            default: join(1)
            0: join(12)
            1: left
            2: join(%x)
            3: join(45)
            4: join(56)
            5: right
            6: join(78)
        }
    left:
        Store.{T} %input, 1 volatile at 1
        jump join(23) at 2
    right:
        Store.{T} %input, 2 volatile at 1
        jump join(67) at 2
    join({T} %r):
    DONE";

const GOTO: &str = "
    internal object @NAME_table size=32 align={align} {
        @NAME_even
        8: @NAME_odd
    }
    BODY
        %offset = And.{P} %x, 8
        %entry = Add.{P} @NAME_table, %offset
        %label = Load.{P} %entry
        goto %label {
            @NAME_even: join(12)
            @NAME_odd: join(%x)
        }
    join({T} %r):
    DONE";

/// However its blocks lie, one of them ends in a jump: the arms meet at a loop, which is not copied.
const JUMPS: &str = "
    BODY
        %negative = Lt.{T} %x, 0
        branch %negative, left, right
    left:
        Store.{T} %input, 1 volatile at 1
        jump join(12, 3) at 2
    right:
        Store.{T} %input, 2 volatile at 1
        jump join(%x, 2) at 2
    join({T} %sum, {T} %count):
        %r = Add.{T} %sum, %count
        %left = Add.{T} %count, -1
        %more = Ne.{T} %left, 0
        branch %more, join(%r, %left), done
    done:
    DONE";

/// A load through a pointer that steps by `{amount}`, from `{start}` in the area, and then a store
/// through that pointer.
const WALK: &str = "
    BODY
        Store.{T} $area+32, %x
        Store.{P} $area, $area+{start} volatile
        %p = Load.{P} $area volatile
        {load}
        %q = Add.{P} %p, {amount}
        Store.{P} $area+8, %q volatile
        Store.{P} $area, %q volatile
        %stepped = Load.{P} $area volatile
        %place = Add.{P} %stepped, 64
        Store.{T} %place, %v volatile
        %r = Load.{T} $area+{end} volatile
    DONE";

/// Reads of code memory: at a symbol, by an index, through a pointer and at an offset from it, and
/// through one that takes a `{step}`.
const CODE: &str = "
    internal object @NAME_table size=96 align=16 constant code { {table} }
    BODY
        Store.{P} $area, @NAME_table+32 volatile
        Store.{P} $area+8, 16 volatile
        %index = Load.{P} $area+8 volatile
        %entry = Add.{P} @NAME_table, %index
        %a = LoadCode.{T} %entry
        %b = LoadCode.{T} @NAME_table+48
        %p = Load.{P} $area volatile
        %further = Add.{P} %p, 32
        %c = LoadCode.{T} %further
        %q = Load.{P} $area volatile
        {step}
        Store.{P} $area, %stepped volatile
        %next = Load.{P} $area volatile
        %e = LoadCode.{T} %next
        %ab = Sub.{T} %a, %b
        %cd = Sub.{T} %c, %d
        %abcd = Add.{T} %ab, %cd
        %r = Add.{T} %abcd, %e
    DONE";

fn code_reads(setting: Setting, amount: i64, steps_first: bool) -> String {
    let mut random = Rng::with_seed(1);
    let bytes = (0..96).map(|_| format!("\n{} {}", setting.layout.byte, random.u8(1..64)));
    let addition = format!("%stepped = Add.{{P}} %q, {amount}");
    let step = match steps_first {
        true => format!("{addition}\n%d = LoadCode.{{T}} %stepped volatile"),
        false => format!("%d = LoadCode.{{T}} %q volatile\n{addition}"),
    };
    (CODE.replace("{table}", &(String::from_iter(bytes) + "\n"))).replace("{step}", &step)
}

const LOOP: &str = "
    BODY
        Store.{T} $area, {limit} volatile
        %limit = Load.{T} $area volatile
        %start = And.{T} %x, 15
        jump again(%start)
    again({T} %i):
        Store.{T} $area, %i volatile
        %next = Add.{T} %i, {amount}
        %more = {test}.{T} %next, {bound}
        branch %more, again(%next), done
    done:
        %r = Load.{T} $area volatile
    DONE";

/// The text and the type of a scenario into which a stepping form can be merged.
fn stepping(setting: Setting, form: &Form) -> Option<(String, Type)> {
    let step = setting.machine.decl(form.decl?).step?;
    let (text, ty, amount) = match *form.pattern {
        [Pattern::Op(Op::Load, ty, _), _] => {
            let size = setting.layout.size_of(ty) as i64;
            let amount = step.amount * if step.in_sizes { size } else { 1 };
            let (start, load) = match step.is_first {
                true => (
                    32 - amount,
                    "%a = Add.{P} %p, {amount}\n%v = Load.{T} %a volatile",
                ),
                false => (32, "%v = Load.{T} %p volatile"),
            };
            let text = WALK
                .replace("{load}", load)
                .replace("{start}", &start.to_string());
            (
                text.replace("{end}", &(start + amount + 64).to_string()),
                ty,
                amount,
            )
        }
        [Pattern::Op(Op::LoadCode, ty, _), _] => {
            let size = setting.layout.size_of(ty) as i64;
            let amount = step.amount * if step.in_sizes { size } else { 1 };
            (code_reads(setting, amount, step.is_first), ty, amount)
        }
        [_, Pattern::Op(test, _, ty), _, limit] => {
            let bound = match limit {
                Pattern::Const(_, None, value, _) => value.to_string(),
                _ => "%limit".into(),
            };
            let text = LOOP
                .replace("{test}", test.name())
                .replace("{bound}", &bound);
            (
                text.replace("{limit}", if step.amount > 0 { "24" } else { "-8" }),
                ty,
                step.amount,
            )
        }
        _ => return None,
    };
    Some((text.replace("{amount}", &amount.to_string()), ty))
}

/// A case that does nothing but print its result.
pub fn empty(setting: Setting) -> Case {
    let text = "BODY\n%r = Load.{T} %input\nDONE";
    scenario(setting, "a load and a store", text, setting.layout.pointer)
}

/// A case that goes one of several ways, by a switch or by a branch.
pub fn forks(setting: Setting, is_switch: bool) -> Case {
    let (purpose, text) = if is_switch {
        ("a switch", SWITCH)
    } else {
        ("jumps", JUMPS)
    };
    scenario(setting, purpose, text, setting.layout.pointer)
}

/// The cases that have the calls, pushes and computed jumps.
pub fn transfers(setting: Setting) -> Vec<Case> {
    let goto = setting
        .covers(Op::JumpTo, Type::Void)
        .then_some(("a computed goto", GOTO));
    let all = [
        ("calls", CALLS),
        ("tail calls", TAIL_CALLS),
        ("a switch", SWITCH),
    ]
    .into_iter()
    .chain(goto);
    all.map(|(purpose, text)| scenario(setting, purpose, text, setting.layout.pointer))
        .collect()
}

pub fn all(setting: Setting) -> Vec<Case> {
    let (machine, pointer) = (setting.machine, setting.layout.pointer);
    let forms = machine.tables.stepping.iter().filter(|form| !form.mirrored);
    let stepping: Vec<_> = forms.filter_map(|form| stepping(setting, form)).collect();
    let mut cases = transfers(setting);
    cases.push(forks(setting, false));
    let mut add = |purpose, text, ty| cases.push(scenario(setting, purpose, text, ty));
    for &ty in Type::ALL
        .iter()
        .filter(|&&ty| machine.holds(ty) && ty >= setting.layout.int)
    {
        if ty != pointer {
            add("calls", CALLS, ty);
        }
        if setting.covers(Op::Sub, ty) {
            add("a call with many arguments", ARGUMENTS, ty);
        }
    }
    add("a call that returns a structure", STRUCTURE, pointer);
    add("a copy and a fill", BLOCKS, pointer);
    let code = code_reads(setting, 16, false);
    for &ty in Type::ALL.iter().filter(|&&ty| machine.holds(ty)) {
        if setting.covers(Op::LoadCode, ty) {
            add("reads of code memory", &code, ty);
        }
    }
    for (text, ty) in &stepping {
        add("a step of a register", text, *ty);
    }
    cases
}

/// Spells out the abbreviations that do not depend on a scenario. `{I}` is `int`, and `{p}` and
/// `{align}` are the size and the alignment of a pointer.
pub fn expand(setting: Setting, text: &str) -> String {
    let layout = setting.layout;
    text.replace("{P}", layout.pointer.name())
        .replace("{B}", layout.byte.name())
        .replace("{I}", layout.int.name())
        .replace("{p}", &layout.size_of(layout.pointer).to_string())
        .replace("{align}", &layout.align_of(layout.pointer).to_string())
}

fn scenario(setting: Setting, purpose: &str, text: &str, ty: Type) -> Case {
    let layout = setting.layout;
    let labels = match text.contains("goto") {
        true => "private label @NAME_even\nprivate label @NAME_odd",
        false => "",
    };
    let start = format!(
        "function @NAME({{P}} %record) {{
            {labels}
            slot $area size=160 align={{align}}
            %input = Add.{{P}} %record, {}
            %x = Load.{{T}} %input",
        layout.size_of(ty)
    );
    let text = (text.replace("BODY", &start))
        .replace("DONE", "Store.{T} %record, %r\nreturn\n}\n")
        .replace("{T}", ty.name());
    let mut case = Case::new(
        Body::Scenario(format!("{purpose} at {ty}"), expand(setting, &text)),
        None,
        Probe::Value,
    );
    case.field(setting, ty, Content::Blank, Some("the result"));
    case.field(setting, ty, Content::Varied(ty), None);
    rows::fill(setting, &mut case, 40, &mut Rng::with_seed(1));
    case
}
