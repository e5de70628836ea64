//! The statements that hold others: tests, loops, jumps and `setjmp`.

use super::scope::{Kind, Type};
use super::statement;
use super::writer::{Production, Writer};

pub const PRODUCTIONS: &[Production] = &[
    branch, branch, switch, scopes, counted, counted, kernel, kernel, walk, follow, skip, enter,
    retry,
];

/// How often a statement may run in one call.
const MOST_REPEATS: u32 = 48;

fn branch(w: &mut Writer) {
    w.block(format!("if ({})", w.scope.condition(2)), Writer::body);
    if w.dice.one_in(2) {
        w.block("else", Writer::body);
    }
}

/// Runs `body` with more ways to leave it.
fn with_exits(w: &mut Writer, exits: &[&str], body: impl FnOnce(&mut Writer)) {
    let outer = w.exits.len();
    w.exits.extend(exits.iter().map(|&exit| exit.to_owned()));
    body(w);
    w.exits.truncate(outer);
}

/// Each case jumps past the declaration of an array.
fn switch(w: &mut Writer) {
    let cases = w.dice.within(2..=4);
    w.block(
        format!("switch ((uint){} % {})", w.scope.integer(1), cases + 1),
        |w| {
            statement::spare(w);
            for case in 0..cases {
                with_exits(w, &["break"], |w| {
                    w.block(format!("case {case}:"), Writer::body)
                });
                if !w.dice.one_in(3) {
                    w.line("break;");
                }
            }
        },
    );
}

/// Blocks whose locals may share stack.
fn scopes(w: &mut Writer) {
    for _ in 0..2 {
        w.block("", |w| {
            w.dice.pick(statement::DECLARATIONS)(w);
            w.body();
        });
    }
}

/// How often a new loop runs at most.
fn trips(w: &Writer, most: u32) -> u32 {
    let most = most.min(MOST_REPEATS / w.repeats);
    w.dice.within(most.min(2)..=most)
}

/// A bound for such a loop, which is not always known, nor above zero.
fn bound(w: &mut Writer, trips: u32) -> String {
    let value = match w.dice.below(3) {
        0 => return trips.to_string(),
        1 => format!("unknown + {trips}"),
        _ => format!("(uint){} % {}", w.scope.integer(1), trips + 1),
    };
    let name = w.fresh("n");
    w.line(format!("int {name} = {value};"));
    name
}

fn repeat(w: &mut Writer, head: String, trips: u32, body: impl FnOnce(&mut Writer)) {
    w.repeats *= trips;
    with_exits(w, &["break", "continue"], |w| w.block(head, body));
    w.repeats /= trips;
}

/// A loop of any form, whose body is given a counter below `trips`.
fn count(w: &mut Writer, trips: u32, body: impl FnOnce(&mut Writer, &str)) {
    let (i, n) = (w.fresh("k"), bound(w, trips));
    let (head, tail) = match w.dice.below(7) {
        0 => (format!("for (int {i} = {n}; {i}-- > 0;)"), None),
        1 => (format!("for (int {i} = 0; {i} != {n}; {i}++)"), None),
        2 => (
            format!("for (int {i} = {}; {i} < {n}; {i} += 2)", w.dice.below(2)),
            None,
        ),
        3 => (
            format!("int {i} = 0; do"),
            Some(format!("while (++{i} < {n});")),
        ),
        _ => {
            let ty = w.dice.pick(&["int", "int", "uint", "long", "u8", "size_t"]);
            (format!("for ({ty} {i} = 0; {i} < {n}; {i}++)"), None)
        }
    };
    repeat(w, head, trips, |w| {
        w.scope
            .declare(i.clone(), Type::INT, Kind::Counter(trips - 1));
        body(w, &i);
    });
    if let Some(tail) = tail {
        w.line(tail);
    }
}

fn counted(w: &mut Writer) {
    count(w, trips(w, 8), |w, _| w.body());
}

/// Copies, fills, combines or sums arrays that may overlap.
fn kernel(w: &mut Writer) {
    let (dice, ty) = (w.dice, w.scope.element_type());
    let trips = trips(w, ty.longest() - 2);
    let [to, from] = ["p", "p"].map(|prefix| {
        let (name, pointer) = (
            w.fresh(prefix),
            w.scope.pointer(w.scope.want(ty, trips + 1), 1),
        );
        w.line(format!("{ty} *{name} = {pointer};"));
        w.scope.declare(name.clone(), ty, Kind::Array(trips + 1));
        name
    });
    w.cost += w.repeats * trips;
    count(w, trips, |w, i| {
        let element = |array: &str| format!("{array}[{i}{}]", dice.pick(&["", "", " + 1"]));
        let (to, from, other) = (
            element(&to),
            element(&from),
            w.scope.value(ty, dice.below(3)),
        );
        w.line(match (dice.below(5), ty) {
            (0, _) => format!("{to} = {other};"),
            (1, _) => format!("if ({}) {to} = {from};", w.scope.condition(1)),
            (2, Type::Real(_)) => format!("{to} = tame({from} + {other});"),
            (2, _) if ty.is_integer() => format!("{to} = (ulong){from} + (ulong){other};"),
            (3, _) if ty.is_integer() => format!("MIX({from});"),
            _ => format!("{to} = {from};"),
        });
        w.statements(dice.pick(&[0, 0, 1]));
    });
}

/// Steps a pointer through an array.
fn walk(w: &mut Writer) {
    let ty = w.scope.element_type();
    let trips = trips(w, ty.longest());
    let (p, end, n) = (w.fresh("p"), w.fresh("end"), bound(w, trips));
    let start = w.scope.pointer(w.scope.want(ty, trips), 1);
    let head = match w.dice.below(3) {
        0 => format!("for ({ty} *{end} = {start}, *{p} = {end} + {n}; {p} != {end} && {p}--;)"),
        1 => format!("for ({ty} *{p} = {start}, *{end} = {p} + {n}; {p} != {end}; {p}++)"),
        _ => format!("for ({ty} *{p} = {start}, *{end} = {p} + {n}; {p} < {end}; {p}++)"),
    };
    repeat(w, head, trips, |w| {
        w.scope.declare(p, ty, Kind::Array(1));
        w.body();
    });
}

/// Follows links, which may run in a circle or change on the way.
fn follow(w: &mut Writer) {
    let (p, left, trips) = (w.fresh("p"), w.fresh("n"), trips(w, 6));
    let start = w.scope.pointer(w.scope.want(Type::Node, 1), 1);
    let link = w.dice.pick(&["next", "child"]);
    w.line(format!("int {left} = {trips};"));
    let head = format!("for (node *{p} = {start}; {p} && {left}--; {p} = {p}->{link})");
    repeat(w, head, trips, |w| {
        w.scope.declare(p, Type::Node, Kind::Array(1));
        w.body();
    });
}

/// A block that `goto` may leave from any depth.
fn skip(w: &mut Writer) {
    let label = w.fresh("out");
    with_exits(w, &[&format!("goto {label}")], |w| {
        w.block("", |w| {
            w.statements(1);
            statement::exit(w);
            w.body();
        });
    });
    w.line(format!("{label}:;"));
}

/// A jump into the middle of a block or a loop, past the declaration of an array.
fn enter(w: &mut Writer) {
    let (label, i, trips) = (w.fresh("in"), w.fresh("k"), trips(w, 3));
    w.line(format!("int {i} = 0;"));
    w.line(format!("if ({}) goto {label};", w.scope.condition(1)));
    w.block("", Writer::body);
    let body = |w: &mut Writer| {
        statement::spare(w);
        w.block("", Writer::body);
        w.line(format!("{label}:;"));
        w.body();
    };
    match w.dice.one_in(2) {
        true => repeat(w, format!("for (; {i} < {trips}; {i}++)"), trips, body),
        false => w.block("", body),
    }
}

/// A jump back, out of a block and so to before its declarations.
fn retry(w: &mut Writer) {
    let (label, left, trips) = (w.fresh("again"), w.fresh("n"), trips(w, 3));
    w.line(format!("int {left} = {trips};"));
    w.repeats *= trips;
    w.block(format!("{label}:"), |w| {
        w.body();
        w.line(format!(
            "if (--{left} > 0 && {}) goto {label};",
            w.scope.condition(0)
        ));
    });
    w.repeats /= trips;
}

/// A block that `longjmp` may leave, from itself or from a function that it calls.
pub fn catch(w: &mut Writer) {
    let buffer = w.fresh("j");
    statement::scalar(w);
    w.line(format!("jmp_buf {buffer};"));
    let frozen = std::mem::replace(&mut w.scope.frozen, w.scope.depth);
    w.block(format!("if (!setjmp({buffer}))"), |w| {
        w.scope
            .declare(format!("(&{buffer})"), Type::INT, Kind::Jump);
        w.body();
        statement::exit(w);
    });
    w.scope.frozen = frozen;
    w.block("else", Writer::body);
}
