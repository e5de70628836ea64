//! Random C programs with what Csmith's lack: loops over arrays that overlap, floats, pointers to
//! locals, scopes that jumps enter and leave, arrays of variable length, `alloca`, `setjmp`,
//! variadic functions, linked structures and memory that changes its type.
//!
//! A program is defined by construction, for any width of `int` and any float format:
//!
//! - Expressions have no effects, so their order does not matter and their text may be repeated.
//! - Integer arithmetic is unsigned, or too small to overflow. A float has a known bound.
//! - A pointer has a known number of elements after it, and never outlives them.
//! - Loops are counted, and a function calls only earlier ones.
//!
//! `scope` knows the variables, `place` and `expression` draw from them, and `statement` and
//! `control` write the bodies. Each function uses its own few kinds of statement, which gives
//! shapes that an even mixture would hardly ever make, such as a function with one call.

mod control;
mod dice;
mod expression;
mod place;
mod scope;
mod statement;
mod writer;

use dice::Dice;
use scope::{Kind, LONGEST, Scope, Type};
use writer::{Function, Parameter, Writer};

const PRELUDE: &str = include_str!("random_c/prelude.h");

/// The program of that seed. It prints a checksum and, on Linux, the float exception flags.
pub fn program(seed: u64) -> String {
    let dice = Dice::new(seed);
    let mut writer = Writer::new(Scope::new(&dice));
    let setup = globals(&mut writer);
    for _ in 0..dice.within(4..=8) {
        function(&mut writer);
    }
    main(&mut writer, &setup);
    format!("{PRELUDE}\n{}", writer.text)
}

/// Declares the static variables. Returns the statements that give them their first values.
fn globals(w: &mut Writer) -> Vec<String> {
    let dice = w.dice;
    let mut setup = Vec::new();
    let mut arrays = vec![("nodes".to_owned(), Type::Node, 6)];
    arrays.push(("bytes".to_owned(), Type::BYTE, 8));
    for ty in w.scope.number_types() {
        let lowest = if ty.is_unsigned() { 0 } else { -4 };
        let mix = if ty.is_real() { "MIX_REAL" } else { "MIX" };
        w.line(format!("NUMBERS({ty}, {lowest}, {mix})"));
        let (scalar, array) = (w.fresh("g"), w.fresh("a"));
        let linkage = dice.pick(&["", "static "]);
        w.line(format!(
            "{linkage}{ty} {scalar} = {}, {array}[{LONGEST}];",
            dice.below(9)
        ));
        w.scope.declare(scalar, ty, Kind::Scalar);
        arrays.push((array, ty, LONGEST));
    }
    let edge = w.scope.edge;
    arrays.push((format!("(({edge} *)guard - 4)"), edge, 4));
    arrays.push((format!("(({edge} *)(guard + GAP))"), edge, 4));
    for (name, ty, length) in arrays {
        setup.push(format!("fill_{ty}({name}, {length}, {});", dice.below(256)));
        w.scope.declare(name, ty, Kind::Array(length));
    }
    for _ in 0..2 {
        let (name, ty, length) = (w.fresh("p"), w.scope.element_type(), dice.within(1..=4));
        w.line(format!("{ty} *{name};"));
        setup.push(format!("{name} = {};", w.scope.static_pointer(ty, length)));
        w.scope.declare(name, ty, Kind::Pointer(length));
    }
    let (name, ty) = (w.fresh("t"), dice.pick(&Type::ATOMIC));
    w.line(format!("_Atomic {ty} {name};"));
    w.scope.declare(name, ty, Kind::Atomic);
    setup
}

fn function(w: &mut Writer) {
    let dice = w.dice;
    w.choose_style();
    let name = w.fresh("f");
    // In a small function, registers hold everything and the frame is needed only in places.
    let (most_parameters, most_statements) = dice.pick(&[(2, 2), (6, 7)]);
    let parameters: Vec<_> = (0..dice.within(1..=most_parameters))
        .map(|_| parameter(w))
        .collect();
    let names: Vec<_> = parameters.iter().map(|_| w.fresh("x")).collect();
    let fixed = match dice.one_in(5) {
        true => 1 + dice.index(parameters.len()),
        false => parameters.len(),
    };
    let is_variadic = fixed < parameters.len();
    let declared = parameters.iter().zip(&names).take(fixed);
    let mut list: Vec<_> = declared
        .map(|(x, name)| format!("{} {name}", x.spelling()))
        .collect();
    if is_variadic {
        list.push("int last, ...".into());
    }
    let manner = match is_variadic || !w.may_be_inlined() {
        true => dice.pick(&["", "static APART "]),
        false => dice.pick(&["", "APART ", "static APART ", "static ", "static INLINED "]),
    };
    w.line("");
    w.block(format!("{manner}uint {name}({})", list.join(", ")), |w| {
        if is_variadic {
            variadic_parameters(w, &parameters[fixed..], &names[fixed..]);
        }
        for (&parameter, name) in parameters.iter().zip(names) {
            w.receive(parameter, name);
        }
        w.statements(dice.within(1..=most_statements));
        w.observe_block();
        w.leave_function();
    });
    let cost = std::mem::take(&mut w.cost);
    w.functions.push(Function {
        name,
        parameters,
        fixed,
        cost,
    });
}

fn parameter(w: &Writer) -> Parameter {
    let (ty, length) = (w.scope.element_type(), w.dice.within(1..=LONGEST));
    match w.dice.below(12) {
        0..=3 => Parameter::Value(w.scope.scalar_type()),
        4..=6 => Parameter::Pointer(ty, length.min(ty.longest())),
        7..=9 => Parameter::Optional(ty, length.min(ty.longest())),
        10 => Parameter::Wild,
        _ => Parameter::Jump,
    }
}

fn variadic_parameters(w: &mut Writer, parameters: &[Parameter], names: &[String]) {
    w.line("va_list list, copy;");
    w.line("va_start(list, last);");
    let copied_at = w.dice.index(parameters.len());
    for (i, (parameter, name)) in parameters.iter().zip(names).enumerate() {
        if i == copied_at {
            w.line("va_copy(copy, list);");
        }
        let list = if i < copied_at { "list" } else { "copy" };
        let (ty, promoted) = (parameter.spelling(), parameter.promoted());
        w.line(format!("{ty} {name} = va_arg({list}, {promoted});"));
    }
    w.line("va_end(copy), va_end(list);");
}

/// Gives the static variables their values, calls each function, and mixes the variables in.
fn main(w: &mut Writer, setup: &[String]) {
    w.line("");
    w.block("FIRST void set_up(void)", |w| {
        w.line("start();");
        setup.iter().for_each(|statement| w.line(statement));
    });
    w.line("");
    w.block("int main(void)", |w| {
        w.block("for (int round = unknown; round < 3; round++)", |w| {
            for function in [w.functions.clone(), w.functions.clone()].concat() {
                let name = w.fresh("v");
                w.line(format!("uint {name} = {};", w.call(&function)));
                w.line(format!("MIX({name});"));
            }
        });
    });
    w.line("");
    w.block("LAST void wind_up(void)", |w| {
        for statement in w.scope.checksums(0, true) {
            w.line(statement);
        }
        w.line("finish();");
    });
}
