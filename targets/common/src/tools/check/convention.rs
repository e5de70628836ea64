//! Calls of every shape. The callee reports each argument, and the caller the result.

use burg_ir::Type;

use super::Setting;
use super::case::Case;
use super::script::Script;

/// The type of an argument or a result.
#[derive(Clone)]
enum Shape {
    Scalar(Type),
    /// An integer narrower than `int`, and whether it is signed.
    Narrow(Type, bool),
    /// Its kind in the IR, and its fields.
    Aggregate(&'static str, Vec<Type>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    Direct,
    Indirect,
    /// Through a function that has a frame, and ends in a direct or an indirect call.
    Tail {
        is_direct: bool,
    },
    /// With so many named parameters.
    Variadic(usize),
}

/// More arguments of one type than a convention has registers for.
pub fn plenty(setting: Setting) -> usize {
    setting.target.convention().rules().arguments.len().max(8) + 2
}

fn scalars(setting: Setting) -> Vec<Shape> {
    let layout = setting.layout;
    let widest = layout.long_long.bits().max(2 * layout.pointer.bits());
    let is_used = |&ty: &Type| match ty.is_int() {
        true => (layout.byte.bits()..=widest).contains(&ty.bits()),
        false => {
            [Type::F32, layout.double, layout.long_double].contains(&ty)
                || setting.machine.holds(ty)
        }
    };
    let shapes = |ty: Type| match ty.is_int() && ty < layout.int {
        true => vec![Shape::Narrow(ty, true), Shape::Narrow(ty, false)],
        false => vec![Shape::Scalar(ty)],
    };
    Type::ALL
        .iter()
        .copied()
        .filter(is_used)
        .flat_map(shapes)
        .collect()
}

fn aggregates(setting: Setting) -> Vec<Shape> {
    let layout = setting.layout;
    let (word, single, double) = (layout.pointer, Type::F32, layout.double);
    let bytes = [1, 2, 3, 7].map(|count| vec![layout.byte; count]);
    let words = [1, 2, 3, 5].map(|count| vec![word; count]);
    let mixed = [
        vec![single],
        vec![single; 3],
        vec![double],
        vec![double; 2],
        vec![layout.int, single],
        vec![double, word],
        vec![layout.byte, layout.long_long],
    ];
    let structures =
        (bytes.into_iter().chain(words).chain(mixed)).map(|it| Shape::Aggregate("struct", it));
    structures
        .chain([single, double].map(|ty| Shape::Aggregate("complex", vec![ty; 2])))
        .collect()
}

pub fn cases(setting: Setting) -> Vec<Case> {
    let (layout, plenty) = (setting.layout, plenty(setting));
    let (int, word) = (Shape::Scalar(layout.int), Shape::Scalar(layout.pointer));
    let (scalars, aggregates) = (scalars(setting), aggregates(setting));
    let mut cases = Vec::new();
    let mut add =
        |route, params: &[Shape], result: &Shape| cases.push(call(setting, route, params, result));
    let among_ints =
        |shapes: &[Shape]| Vec::from_iter(shapes.iter().flat_map(|it| [int.clone(), it.clone()]));

    for (number, shape) in scalars.iter().enumerate() {
        add(Route::Direct, &vec![shape.clone(); plenty], shape);
        let is_direct = number % 2 == 0;
        add(
            Route::Tail { is_direct },
            std::slice::from_ref(shape),
            shape,
        );
    }
    add(Route::Indirect, &among_ints(&scalars), &word);
    add(Route::Indirect, &[&scalars[..], &scalars].concat(), &int);
    for shape in &aggregates {
        add(
            Route::Direct,
            &among_ints(&vec![shape.clone(); 4])[1..],
            shape,
        );
    }
    let registers = setting.target.convention().rules().arguments.len();
    for is_direct in [true, false] {
        add(
            Route::Tail { is_direct },
            &vec![word.clone(); registers],
            &word,
        );
    }

    let is_promoted = |shape: &&Shape| match **shape {
        Shape::Scalar(ty) => ty.is_int() || ty >= layout.double,
        _ => false,
    };
    let promoted = Vec::from_iter(scalars.iter().filter(is_promoted).cloned());
    for shape in &promoted {
        let params = [vec![int.clone()], vec![shape.clone(); plenty]].concat();
        add(Route::Variadic(1), &params, &int);
    }
    for named in [2, 3, plenty] {
        let params = [
            vec![word.clone(); named],
            promoted.clone(),
            among_ints(&promoted),
        ]
        .concat();
        add(
            Route::Variadic(named),
            &params,
            &Shape::Scalar(layout.double),
        );
    }
    for some in aggregates.chunks(6) {
        add(Route::Variadic(1), &among_ints(some), &some[0]);
    }
    cases
}

/// A shape within one script.
struct Passed<'a> {
    shape: &'a Shape,
    /// How a signature spells it.
    name: String,
    /// The bytes and the alignment of an aggregate.
    extent: (u64, u32),
}

impl<'a> Passed<'a> {
    fn declare(script: &mut Script, shape: &'a Shape) -> Self {
        let (layout, mut size, mut align) = (script.setting.layout, 0u64, 1);
        let name = match shape {
            Shape::Aggregate(kind, types) => {
                let mut fields = Vec::new();
                for &ty in types {
                    let offset = size.next_multiple_of(layout.align_of(ty).into());
                    fields.push(format!("{offset}: {ty}"));
                    (size, align) = (offset + layout.size_of(ty), align.max(layout.align_of(ty)));
                }
                size = size.next_multiple_of(align.into());
                let (name, fields) = (script.name().replace('%', "NAME_"), fields.join(", "));
                script.line(format_args!(
                    "type {name} = {kind} size={size} align={align} ({fields})"
                ));
                name
            }
            scalar => scalar.to_string(),
        };
        let extent = (size, align);
        Self {
            shape,
            name,
            extent,
        }
    }

    fn is_aggregate(&self) -> bool {
        matches!(self.shape, Shape::Aggregate(..))
    }

    /// A value, or the address of an aggregate.
    fn input(&self, script: &mut Script) -> String {
        match self.shape {
            &Shape::Scalar(ty) | &Shape::Narrow(ty, _) => script.input(ty),
            Shape::Aggregate(_, types) => script.area(types, None),
        }
    }

    fn copy(&self, script: &mut Script, to: &str, from: &str) {
        let (size, align) = self.extent;
        script.line(format_args!("Copy {to}, {from}, {size} align={align}"));
    }

    fn output(&self, script: &mut Script, value: &str, what: &'static str) {
        match self.shape {
            &Shape::Scalar(ty) => script.output(ty, value, what),
            &Shape::Narrow(ty, is_signed) => {
                let op = if is_signed { "Sext" } else { "Zext" };
                let wide = script.value(format_args!("{op}.{ty}.{{I}} {value}"));
                script.output(script.setting.layout.int, &wide, what);
            }
            Shape::Aggregate(_, types) => {
                let place = script.area(types, Some(what));
                self.copy(script, &place, value);
            }
        }
    }

    /// The end of a signature that has this result.
    fn arrow(&self, place: &str) -> String {
        format!(
            "-> {} {}",
            self.name,
            if self.is_aggregate() { place } else { "" }
        )
    }
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Shape::Scalar(ty) => write!(f, "{ty}"),
            Shape::Narrow(ty, true) => write!(f, "{ty} signed"),
            Shape::Narrow(ty, false) => write!(f, "{ty} unsigned"),
            Shape::Aggregate(kind, types) => {
                write!(
                    f,
                    "{kind} {{{}}}",
                    Vec::from_iter(types.iter().map(|ty| ty.name())).join(", ")
                )
            }
        }
    }
}

/// A list of arguments, with the dots after those that are named.
fn list(items: impl Iterator<Item = String>, route: Route) -> String {
    let mut items = Vec::from_iter(items);
    if let Route::Variadic(named) = route {
        items.insert(named, "...".into());
    }
    items.join(", ")
}

fn typed(params: &[Passed], values: &[String], route: Route) -> String {
    list(
        params
            .iter()
            .zip(values)
            .map(|(param, value)| format!("{} {value}", param.name)),
        route,
    )
}

fn callee(script: &mut Script, route: Route, params: &[Passed], result: &Passed) {
    let (named, rest) = params.split_at(match route {
        Route::Variadic(named) => named,
        _ => params.len(),
    });
    let names = Vec::from_iter(named.iter().map(|_| script.name()));
    let (size, align) = (
        128 * script.setting.layout.size_of(script.setting.layout.int),
        script.setting.layout.max_align,
    );
    let slots =
        ["list", "argument"].map(|name| format!("slot ${name} size={size} align={align}\n"));
    script.begin(
        format_args!(
            "@NAME_callee({}) {}",
            typed(named, &names, route),
            result.arrow("%place")
        ),
        if rest.is_empty() {
            String::new()
        } else {
            slots.concat()
        },
    );
    for (param, name) in named.iter().zip(&names) {
        param.output(script, name, "an argument");
    }
    if !rest.is_empty() {
        script.line("VaStart $list");
    }
    for param in rest {
        let value = receive(script, "VaArg $list", param, "$argument");
        param.output(script, &value, "a variable argument");
    }
    let value = result.input(script);
    if result.is_aggregate() {
        result.copy(script, "%place", &value);
    }
    script.end(if result.is_aggregate() { "" } else { &value });
}

/// Carries out an operation, and gives its value, or the place if it yields an aggregate.
fn receive(script: &mut Script, operation: &str, result: &Passed, place: &str) -> String {
    let operation = format!("{operation} {}", result.arrow(place));
    if result.is_aggregate() {
        script.line(operation);
        return place.into();
    }
    script.value(operation)
}

fn call(setting: Setting, route: Route, shapes: &[Shape], returned: &Shape) -> Case {
    let mut script = Script::new(setting);
    let params = Vec::from_iter(shapes.iter().map(|it| Passed::declare(&mut script, it)));
    let result = Passed::declare(&mut script, returned);
    script.line("internal object @NAME_pointer size={p} align={align} { @NAME_callee }");
    callee(&mut script, route, &params, &result);
    let address = |script: &mut Script, is_direct| match is_direct {
        true => "@NAME_callee".into(),
        false => script.value("Load.{P} @NAME_pointer volatile"),
    };

    if let Route::Tail { is_direct } = route {
        let mut names = Vec::from_iter(params.iter().map(|_| script.name()));
        let heading = format!(
            "@NAME_middle({}) {}",
            typed(&params, &names, route),
            result.arrow("")
        );
        script.begin(heading, "");
        if is_direct || params.len() != 1 {
            script.crowded(|_| {});
        }
        names.reverse();
        let call = format!(
            "Call {}({})",
            address(&mut script, is_direct),
            typed(&params, &names, route)
        );
        let value = receive(&mut script, &call, &result, "");
        script.end(&value);
    }

    script.begin_main();
    let values = Vec::from_iter(params.iter().map(|param| param.input(&mut script)));
    let first = match route {
        Route::Tail { .. } => "@NAME_middle".into(),
        _ => address(&mut script, route != Route::Indirect),
    };
    let call = format!("Call {first}({})", typed(&params, &values, route));
    if let Shape::Aggregate(_, types) = returned {
        let place = script.area(types, Some("the result"));
        receive(&mut script, &call, &result, &place);
    } else {
        let value = receive(&mut script, &call, &result, "");
        result.output(&mut script, &value, "the result");
    }
    script.end("");

    let (kind, advice) = match (route, returned) {
        (Route::Variadic(_), _) => (
            "a call",
            "`Rules::reserves`, or the `Convention`'s `save_registers`, `va_start` or `va_arg`",
        ),
        (Route::Tail { .. }, _) => ("a tail call", "the `Frame`'s `epilogue`, or `TailCall`"),
        (_, Shape::Aggregate(..)) => (
            "a call",
            "`Rules::result_address`, or the `Convention`'s `assign` for aggregates",
        ),
        _ => (
            "a call",
            "`Rules::arguments`, `Rules::results`, `Stack::linkage`, or the `Convention`'s `assign`",
        ),
    };
    let signature = list(shapes.iter().map(Shape::to_string), route);
    script.finish(format!("{kind} of ({signature}) -> {returned}"), advice)
}
