//! Declarations, and the statements that hold no others.

use super::place::Want;
use super::scope::{Kind, Type, Variable};
use super::writer::{Production, Writer};

pub const PRODUCTIONS: &[Production] = &[
    scalar,
    scalar,
    array,
    pointer,
    pointer,
    spare,
    variable_array,
    matrix,
    stack_allocation,
    store,
    update,
    observe,
    observe,
    repoint,
    repoint,
    adopt,
    link,
    copy,
    retype,
    atomic,
    call,
    call,
    exit,
    exit,
];

pub const DECLARATIONS: &[Production] = &[scalar, array, array, spare, variable_array, matrix];

/// A statement that runs more often than this takes no stack that it may not give back.
const MOST_ALLOCATIONS: u32 = 8;

pub fn scalar(w: &mut Writer) {
    let (name, ty) = (w.fresh("v"), w.scope.scalar_type());
    let (prefix, ty, kind) = match w.dice.below(8) {
        0 => ("volatile ", Type::INT, Kind::Volatile),
        1 => (
            "__attribute__((cleanup(release))) ",
            Type::UINT,
            Kind::Scalar,
        ),
        2 | 3 if w.scope.likes_reals => ("", Type::DOUBLE, Kind::Wild),
        _ => ("", ty, Kind::Scalar),
    };
    let value = match kind {
        Kind::Wild => w.scope.wild(),
        _ => w.scope.value(ty, 2),
    };
    w.line(format!("{prefix}{ty} {name} = {value};"));
    w.scope.declare(name, ty, kind);
}

fn shape(w: &Writer) -> (Type, u32) {
    let ty = w.scope.element_type();
    (ty, w.dice.within(1..=ty.longest()))
}

fn fill(w: &Writer, name: &str, ty: Type, length: u32) -> String {
    format!("fill_{ty}({name}, {length}, {});", w.scope.integer(0))
}

fn array(w: &mut Writer) {
    let (name, (ty, length)) = (w.fresh("a"), shape(w));
    if ty != Type::Node && w.dice.one_in(2) {
        let values: Vec<_> = (0..length.min(3)).map(|_| w.scope.value(ty, 1)).collect();
        w.line(format!(
            "{ty} {name}[{length}] = {{ {} }};",
            values.join(", ")
        ));
    } else {
        let alignment = w.dice.pick(&["", "", "", "_Alignas(32) "]);
        w.line(format!("{alignment}{ty} {name}[{length}];"));
        w.line(fill(w, &name, ty, length));
    }
    w.scope.declare(name, ty, Kind::Array(length));
}

fn pointer(w: &mut Writer) {
    let (name, (ty, length)) = (w.fresh("p"), shape(w));
    let length = w.dice.within(1..=length);
    let value = w.scope.pointer(w.scope.want(ty, length), 2);
    w.line(format!("{ty} *{name} = {value};"));
    w.scope.declare(name, ty, Kind::Pointer(length));
}

/// An array that has no value until a pointer adopts it.
pub fn spare(w: &mut Writer) {
    let ty = w.scope.element_type();
    let name = w.spare_array(ty, ty.longest());
    w.scope.declare(name, ty, Kind::Spare);
}

fn variable_array(w: &mut Writer) {
    if w.repeats <= MOST_ALLOCATIONS {
        let (name, (ty, length)) = (w.fresh("a"), shape(w));
        w.line(format!(
            "{ty} {name}[{length} + ({} & 3)];",
            w.scope.integer(1)
        ));
        w.line(fill(w, &name, ty, length));
        w.line(format!("MIX(sizeof {name});"));
        w.scope.declare(name, ty, Kind::Array(length));
    }
}

/// Two rows of variable length, in a new array or laid over other memory.
fn matrix(w: &mut Writer) {
    let (name, ty, length) = (w.fresh("m"), w.scope.element_type(), w.dice.within(1..=2));
    let width = format!("{length} + ({} & 1)", w.scope.integer(1));
    if w.repeats <= MOST_ALLOCATIONS && w.dice.one_in(2) {
        w.line(format!("{ty} {name}[2][{width}];"));
        for row in 0..2 {
            w.line(fill(w, &format!("{name}[{row}]"), ty, length));
        }
    } else {
        let base = w.scope.pointer(w.scope.want(ty, 2 * (length + 1)), 1);
        w.line(format!("{ty} (*{name})[{width}] = (void *){base};"));
    }
    w.line(format!("MIX(sizeof *{name} + (&{name}[1] - {name}));"));
    for row in ["0", "1"] {
        let row = w.scope.subscript(&name, row);
        w.scope
            .declare(format!("(&{row}[0])"), ty, Kind::Array(length));
    }
}

/// A pointer variable that may be changed here, with what may be stored in it.
fn changeable(w: &Writer, test: impl Fn(&Variable) -> bool) -> Option<(String, Want)> {
    let is_pointer = |v: &Variable| matches!(v.kind, Kind::Pointer(_));
    let variable = w
        .scope
        .any(|v| is_pointer(v) && w.scope.is_writable(v) && test(v))?;
    let want = Want {
        depth: variable.depth,
        ..w.scope.want(variable.ty, variable.length())
    };
    Some((variable.name.clone(), want))
}

/// The memory outlives its block, so any local pointer may keep it.
fn stack_allocation(w: &mut Writer) {
    let Some((name, Want { ty, length, .. })) = changeable(w, |v| v.depth > 0) else {
        return pointer(w);
    };
    if w.repeats <= MOST_ALLOCATIONS {
        let (count, seed) = (
            format!("{length} + ({} & 1)", w.scope.integer(0)),
            w.dice.below(256),
        );
        w.line(format!(
            "{name} = __builtin_alloca(({count}) * sizeof({ty}));"
        ));
        w.line(format!("fill_{ty}({name}, {length}, {seed});"));
    }
}

fn repoint(w: &mut Writer) {
    if let Some((name, want)) = changeable(w, |_| true) {
        w.line(format!("{name} = {};", w.scope.pointer(want, 2)));
    }
}

/// Fills a spare array and points to it, on some paths only.
fn adopt(w: &mut Writer) {
    let scope = &w.scope;
    let Some(spare) = scope.any(|v| v.kind == Kind::Spare && scope.is_writable(v)) else {
        return spare(w);
    };
    let (array, ty) = (spare.name.clone(), spare.ty);
    let existing = changeable(w, |v| v.ty == ty && v.depth >= spare.depth);
    let (name, length) = existing
        .map(|(name, want)| (name, want.length))
        .unwrap_or_else(|| {
            let (name, length) = (w.fresh("p"), w.dice.within(1..=ty.longest()));
            w.line(format!(
                "{ty} *{name} = {};",
                w.scope.pointer(w.scope.want(ty, length), 0)
            ));
            w.scope.declare(name.clone(), ty, Kind::Pointer(length));
            (name, length)
        });
    let (condition, fill) = (w.scope.condition(1), fill(w, &array, ty, length));
    w.line(format!("if ({condition}) {{ {fill} {name} = {array}; }}"));
}

pub fn store(w: &mut Writer) {
    let (place, ty) = match w.scope.likes_reals && w.dice.one_in(2) {
        true => w.scope.place(Type::is_real, true, 2),
        false => w.scope.place(|_| true, true, 2),
    };
    w.line(format!(
        "{place} = {};",
        w.scope.value(ty, w.dice.within(0..=3))
    ));
    // The store may have changed which place the same text means.
    if ty != Type::Node && w.dice.one_in(6) {
        w.line(format!("if ({place}) MIX({});", w.dice.below(99)));
    }
}

fn update(w: &mut Writer) {
    let (place, ty) = w.scope.place(Type::is_integer, true, 2);
    let value = w.scope.integer(2);
    w.line(match w.dice.below(6) {
        0 => format!(
            "{}.bits ^= {value};",
            w.scope.place(|ty| ty == Type::Node, true, 1).0
        ),
        1 if ty.is_unsigned() => format!("{place}{};", w.dice.pick(&["++", "--"])),
        2 | 3 => {
            let unsigned = if ty == Type::Signed("i64") {
                "u64"
            } else {
                "ulong"
            };
            format!(
                "{place} {} ({unsigned}){value};",
                w.dice.pick(&["+=", "-="])
            )
        }
        _ => format!("{place} {} {value};", w.dice.pick(&["^=", "|=", "&="])),
    });
}

fn observe(w: &mut Writer) {
    w.line(format!("MIX({});", w.scope.integer(3)));
}

fn link(w: &mut Writer) {
    let want = w.scope.want(Type::Node, 1);
    let from = w.scope.pointer(want, 2);
    let to = w.scope.pointer(Want { depth: 0, ..want }, 2);
    match w.dice.below(4) {
        0 => w.line(format!(
            "{from}->child = {} ? {to} : 0;",
            w.scope.condition(0)
        )),
        1 => w.line(format!("{from}->next->next = {to};")),
        2 => w.line(format!("{from}->next = {to};")),
        _ => {
            w.line(format!("{from}->next->child = {to};"));
            w.line(format!("if ({from}->next->child) MIX({from}->next->key);"));
        }
    }
}

fn copy(w: &mut Writer) {
    let (ty, length) = shape(w);
    let to = w.scope.pointer(w.scope.want(ty, length), 1);
    let count = match w.dice.one_in(2) {
        true => length.to_string(),
        false => w.scope.index(length + 1, 1),
    };
    let size = format!("{count} * sizeof({ty})");
    if ty.is_integer() && w.dice.one_in(3) {
        w.line(format!("memset({to}, (u8){}, {size});", w.scope.integer(0)));
    } else {
        let from = w.scope.pointer(w.scope.to_read(ty, length), 1);
        w.line(format!("memmove({to}, {from}, {size});"));
    }
}

/// Gives the allocated cell one effective type after another, and reads it only as what it has.
fn retype(w: &mut Writer) {
    let dice = w.dice;
    let integer = Type::Unsigned(dice.pick(&["u32", "u64"]));
    let real = Type::Real(if integer == Type::Unsigned("u32") {
        "float"
    } else {
        "double"
    });
    let cell = || format!("cell{}", dice.below(2));
    w.block("", |w| {
        w.line("void *cell0 = cells[0], *cell1 = cells[1];");
        w.line(format!("{integer} as_{integer}; {real} as_{real};"));
        let (mut effective, mut holds_real) = (integer, false);
        for step in 0..dice.within(2..=6) {
            let ty = dice.pick(&[integer, real]);
            match dice.below(4) {
                1 | 2 if step > 0 && (holds_real || ty == integer) => {
                    w.line(format!("memcpy(&as_{ty}, {}, sizeof({ty}));", cell()));
                    w.line(format!("memcpy({}, &as_{ty}, sizeof({ty}));", cell()));
                    effective = ty;
                }
                3 if step > 0 && !holds_real => {
                    w.line(format!("MIX(((u8 *){})[{}]);", cell(), dice.below(4)))
                }
                _ => {
                    // Adding 0.0 leaves no negative zero, whose sign C does not fix.
                    let zero = if ty == real { " + 0.0" } else { "" };
                    w.line(format!(
                        "*({ty} *){} = {}{zero};",
                        cell(),
                        w.scope.value(ty, 0)
                    ));
                    (effective, holds_real) = (ty, ty == real);
                }
            }
        }
        let mix = if effective == real { "MIX_REAL" } else { "MIX" };
        w.line(format!("{mix}(*({effective} *){});", cell()));
    });
}

fn atomic(w: &mut Writer) {
    let (dice, value) = (w.dice, w.scope.integer(1));
    let order = format!("__ATOMIC_{}", dice.pick(&["RELAXED", "ACQ_REL", "SEQ_CST"]));
    let ty = dice.pick(&[Type::BYTE, Type::INT]);
    let object = w.scope.pointer(w.scope.want(ty, 1), 1);
    let operation = match (dice.below(4), w.scope.any(|v| v.kind == Kind::Atomic)) {
        (0, Some(variable)) => {
            let operator = dice.pick(&["^=", "|=", "="]);
            format!("{} {operator} {}", variable.name, dice.below(128))
        }
        (1, _) => format!(
            "__sync_val_compare_and_swap({object}, ({ty}){}, ({ty}){value})",
            w.scope.integer(0)
        ),
        _ => {
            let name = dice.pick(&[
                "fetch_add",
                "sub_fetch",
                "fetch_or",
                "xor_fetch",
                "fetch_nand",
                "exchange_n",
            ]);
            format!("__atomic_{name}({object}, ({ty}){value}, {order})")
        }
    };
    w.line(format!("MIX({operation});"));
}

fn call(w: &mut Writer) {
    if let Some(call) = w.any_call() {
        let name = w.fresh("v");
        w.line(format!("uint {name} = {call};"));
        w.scope.declare(name, Type::UINT, Kind::Scalar);
    }
}

/// Leaves one block or several, on some paths.
pub fn exit(w: &mut Writer) {
    let condition = w.scope.condition(1);
    let jump = w
        .scope
        .any(|v| v.kind == Kind::Jump)
        .map(|v| v.name.clone());
    match (jump, w.dice.recent(&w.exits).cloned()) {
        (Some(jump), _) if w.dice.one_in(3) => {
            w.line(format!("if ({jump}) escape(*{jump}, {condition});"))
        }
        (Some(jump), _) if w.dice.one_in(2) => {
            w.line(format!("if ({jump} && {condition}) longjmp(*{jump}, 2);"))
        }
        (_, Some(exit)) if !w.dice.one_in(6) => w.line(format!("if ({condition}) {exit};")),
        _ => w.block(format!("if ({condition})"), Writer::leave_function),
    }
}
