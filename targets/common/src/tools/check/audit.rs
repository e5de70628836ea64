//! Compiles, without running them, the functions that ask the most of a target's registers.
//!
//! One has every operator that the description covers, calls of each type with all the argument
//! registers, a switch and a long loop, in a frame that is large and has a pointer. What is left of the
//! registers there is left in any function. The others have each kind and size of frame.

use std::fmt::Write;
use std::io;

use burg_expand::Key;
use burg_ir::{DataLayout, Module, Op, Shape, Type};

use crate::code::{Error, Options, consistency};
use crate::model::Target;
use crate::pipeline::compile;

/// No register file has this many argument registers.
const ARGUMENTS: usize = 34;
/// A function of this many bytes, or of a quarter of the address space, is within some jump's reach.
const LONGEST_FUNCTION: u64 = 1 << 15;

/// What keeps the target from compiling some program.
pub(super) fn fault(target: &dyn Target) -> Option<String> {
    if let Err(error) = consistency::check(target) {
        return Some(error.to_string());
    }
    let (machine, layout) = (target.machine(), target.layout());
    let stack_align = target.convention().rules().stack_align;
    let mut held = Type::ALL.iter().filter(|&&ty| machine.holds(ty));
    if let Some(ty) =
        held.find(|&&ty| layout.align_of(ty) > stack_align && !target.unaligned_access())
    {
        return Some(format!(
            "its stack is aligned to {stack_align}, less than {ty} in its layout: raise the one, \
             lower the other, or set `Target::unaligned_access`"
        ));
    }
    let quarter = (layout.pointer.mask() / 4).min(1 << 22) as u64;
    let jumps = (0..)
        .zip(machine.tables.decls)
        .filter(|(_, decl)| decl.root == Some(Op::Jump));
    let (id, longest) = jumps.max_by_key(|(_, decl)| decl.reach.unwrap_or(u32::MAX))?;
    if longest
        .reach
        .is_some_and(|reach| u64::from(reach) + 16 < LONGEST_FUNCTION.min(quarter))
    {
        let decl = machine.cite(crate::code::mir::DeclId(id));
        return Some(format!(
            "{decl} is the longest jump, and too short for a long function"
        ));
    }

    let header = Module::new(layout.clone());
    let mut text =
        format!("{header}\ntype large = struct size=128\nfunction @elsewhere\nobject @cell\n");
    for (number, size) in [0, 24, 200, 3000, quarter].into_iter().enumerate() {
        for is_dynamic in [false, true] {
            let body = if size == quarter {
                operators(target, &layout)
            } else {
                String::new()
            };
            let name = format!("audit{number}_{is_dynamic}");
            text += &function(&layout, &name, size, is_dynamic, &body);
        }
    }
    // Only a variadic function with few parameters has argument registers left to save.
    _ = write!(
        text,
        "function @audit_variadic({0} %count, ...) {{
            slot $list size=512 align={1}
            VaStart $list
            Store.{0} @cell, $list volatile
            return
        }}\n",
        layout.pointer, layout.max_align
    );
    let module = match Module::parse(&text) {
        Ok(module) => module,
        Err(error) => return Some(error.to_string()),
    };
    [false, true].into_iter().find_map(|optimize| {
        let options = Options {
            optimize,
            verify: true,
            ..Options::default()
        };
        match compile(&module, target, &options, &mut io::sink()) {
            Ok(()) => None,
            Err(Error::Inconsistent { message, .. }) => {
                Some(message.split(" (in function").next()?.to_owned())
            }
            Err(other) => Some(other.to_string()),
        }
    })
}

/// It takes all the argument registers, returns in the most result registers, and has a loop.
fn function(layout: &DataLayout, name: &str, size: u64, is_dynamic: bool, body: &str) -> String {
    let p = layout.pointer;
    let params = String::from_iter((0..ARGUMENTS).map(|n| format!("{p} %a{n}, ")));
    let uses =
        String::from_iter((0..ARGUMENTS).map(|n| format!("Store.{p} @cell, %a{n} volatile\n")));
    let alloca = if is_dynamic {
        format!("%room = Alloca %a0\nStore.{p} @cell, %room volatile")
    } else {
        String::new()
    };
    let mut text = String::new();
    for (variant, result) in [p, Type::int(2 * p.bits()).unwrap_or(p), layout.long_long]
        .into_iter()
        .enumerate()
    {
        let body = if variant == 0 { body } else { "" };
        _ = write!(
            text,
            "function @{name}_{variant}({params}...) -> {result} {{
                slot $area size={0} align={1}
                slot $list size={2} align={1}
                {alloca}
                jump again
            again:
                {uses}
                {3}
                Store.{p} $area+{size}, %a1 volatile
                Store.{p} $area, %a1 volatile
                {body}
                %more = Load.{p} @cell volatile
                %goes_on = Ne.{p} %more, 0
                branch %goes_on, again, done
            done:
                %result = Load.{result} @cell volatile
                return %result
            }}\n",
            size + 16,
            layout.max_align,
            if body.is_empty() { 0 } else { 512 },
            if body.is_empty() { "" } else { "VaStart $list" },
        );
    }
    text
}

/// Each operator at each of its types, on operands that stay alive.
fn operators(target: &dyn Target, layout: &DataLayout) -> String {
    let (plan, p) = (&target.machine().tables.plan, layout.pointer);
    let facts = plan.facts();
    // One instruction may do this, and then addresses two distant slots.
    let mut text = format!("%moved = Load.{p} $area+4096\nStore.{p} $area+8192, %moved\n");
    for (n, key) in Key::all(&facts)
        .into_iter()
        .enumerate()
        .filter(|&(_, key)| plan.covers(key))
    {
        let types = match (key.op.shape(), key.compare) {
            _ if key.op.is_machine_only() && key.op != Op::Branch => continue,
            _ if key.op.is_atomic() && key.ty.is_float() => continue,
            (Shape::Convert, None) => format!(".{}.{}", key.from, key.ty),
            (Shape::Convert, Some(_)) => format!(".bool.{}", key.ty),
            (Shape::Copy | Shape::Fill | Shape::TakesBool, _) => String::new(),
            (
                Shape::Leaf | Shape::Address | Shape::Call | Shape::Statement | Shape::TakesPointer,
                _,
            ) => continue,
            _ => format!(".{}", key.ty),
        };
        let mut operands = Vec::new();
        for (k, ty) in key.operands(&facts).into_iter().enumerate() {
            let mut load = |name: String, ty| {
                _ = writeln!(text, "{name} = Load.{ty} $area volatile");
                name
            };
            operands.push(match (key.comparison(), key.constant()) {
                (Some((op, from)), constant) if ty == Type::Bool => {
                    let left = load(format!("%l{n}"), from);
                    let right =
                        constant.map_or_else(|| load(format!("%r{n}"), from), |it| it.to_string());
                    _ = writeln!(text, "%c{n} = {op}.{from} {left}, {right}");
                    format!("%c{n}")
                }
                (None, Some(constant)) if k == 1 => constant.to_string(),
                _ => load(format!("%v{n}_{k}"), ty),
            });
        }
        let (op, operands) = (key.op, operands.join(", "));
        _ = match key.result() {
            _ if op == Op::Branch => writeln!(text, "branch {operands}, done, next{n}\nnext{n}:"),
            Type::Void => writeln!(text, "{op}{types} {operands}"),
            ty => writeln!(
                text,
                "%x{n} = {op}{types} {operands}\nStore.{ty} @cell, %x{n} volatile"
            ),
        };
    }
    // Leaves have instructions of their own, and an operator may have others for a constant.
    _ = writeln!(
        text,
        "Store.{p} $area, @cell volatile\nStore.{p} @cell, $list volatile"
    );
    for &ty in Type::ALL
        .iter()
        .filter(|&&ty| ty.is_int() && facts.holds(ty))
    {
        for (n, bits) in [1, 77, ty.mask() / 3].into_iter().enumerate() {
            _ = writeln!(text, "Store.{ty} @cell, {bits} volatile");
            use Op::*;
            for op in [
                Add, Sub, Mul, Div, DivU, Rem, RemU, And, Or, Xor, Shl, Shr, Sar, Rol,
            ] {
                let is_shift = matches!(op, Shl | Shr | Sar | Rol);
                let bits = if is_shift {
                    bits % u128::from(ty.bits())
                } else {
                    bits
                };
                _ = writeln!(
                    text,
                    "%k{ty}{n}{op} = Load.{ty} @cell volatile
                    %y{ty}{n}{op} = {op}.{ty} %k{ty}{n}{op}, {bits}
                    Store.{ty} @cell, %y{ty}{n}{op} volatile"
                );
            }
        }
    }
    for (n, ty) in [
        p,
        layout.long_long,
        Type::F32,
        layout.double,
        layout.long_double,
    ]
    .into_iter()
    .enumerate()
    {
        let arguments = vec![format!("{ty} %u{n}"); ARGUMENTS].join(", ");
        _ = writeln!(
            text,
            "%u{n} = VaArg $list -> {ty}
            %f{n} = Load.{p} @cell volatile
            %d{n} = Call @elsewhere({arguments}) -> {ty}
            %i{n} = Call %f{n}({arguments}) -> {ty}
            Call %f{n}({arguments}) -> large $area
            Store.{ty} @cell, %d{n} volatile
            Store.{ty} @cell, %i{n} volatile"
        );
    }
    let cases =
        String::from_iter((0..12).map(|n| format!("{n}: {}\n", ["again", "done", "last"][n % 3])));
    text + &format!("switch {p} %a2 {{\ndefault: last\n{cases}}}\nlast:")
}
