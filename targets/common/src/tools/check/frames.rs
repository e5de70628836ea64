//! Frames of every kind, each in a function that uses all the registers: with and without calls,
//! large, with a stack pointer that moves, and left by `longjmp`.

use super::case::Case;
use super::script::Script;
use super::{Setting, convention};

/// Just beyond what immediates of common widths can say.
const SIZES: [u64; 5] = [136, 264, 4200, 33_000, 66_000];

#[derive(Clone, Copy)]
struct Frame {
    /// The bytes of its one slot, or 0.
    size: u64,
    calls: bool,
    is_dynamic: bool,
}

pub fn cases(setting: Setting) -> Vec<Case> {
    let reach = setting.target.frame().stack().reach;
    // With the first, the reach ends among the saved registers and the arguments.
    let edges = reach
        .into_iter()
        .flat_map(|reach| [reach.saturating_sub(64), reach].map(|it| it / 8 * 8 + 24));
    let sizes = SIZES
        .into_iter()
        .chain(edges)
        .filter(|&size| size <= setting.room().min(100_000));
    let mut cases = Vec::new();
    for size in [0].into_iter().chain(sizes) {
        for (calls, is_dynamic) in [(false, false), (true, false), (true, true)] {
            if calls || size < SIZES[1] || Some(size) > reach {
                cases.push(frame(
                    setting,
                    Frame {
                        size,
                        calls,
                        is_dynamic,
                    },
                ));
            }
        }
    }
    cases
}

/// Starts a function with parameters in registers and on the stack, and names them.
fn begin(script: &mut Script, name: &str, slots: &str) -> Vec<String> {
    let params = Vec::from_iter((0..convention::plenty(script.setting)).map(|_| script.name()));
    script.begin(format_args!("{name}({})", words(&params)), slots);
    params
}

fn words(values: &[String]) -> String {
    Vec::from_iter(values.iter().map(|value| format!("{{P}} {value}"))).join(", ")
}

/// Writes to some addresses, runs some code, and reads them again.
fn keep(script: &mut Script, addresses: &[String], within: impl FnOnce(&mut Script)) {
    let word = script.setting.layout.pointer;
    for address in addresses {
        let value = script.input(word);
        script.line(format_args!("Store.{word} {address}, {value} volatile"));
    }
    within(script);
    for address in addresses {
        let value = script.value(format_args!("Load.{word} {address} volatile"));
        script.output(word, &value, "a word on the stack");
    }
}

fn frame(setting: Setting, frame: Frame) -> Case {
    let Frame {
        size,
        calls,
        is_dynamic,
    } = frame;
    let (mut script, word) = (Script::new(setting), setting.layout.pointer);
    let bytes = setting.layout.size_of(word);
    let report = |script: &mut Script, params: Vec<String>| {
        for param in params {
            script.output(word, &param, "an argument");
        }
        script.end("");
    };
    if calls {
        let params = begin(&mut script, "@NAME_inner", "");
        report(&mut script, params);
    }

    script.line(format_args!(
        "internal object @NAME_size size={{p}} align={{align}} {{ {word} {} }}",
        5 * bytes
    ));
    let (slot, places) = match size {
        0 => (String::new(), Vec::new()),
        _ => (
            format!("slot $area size={size} align={{align}}"),
            Vec::from([0, size / 16 * 8, size - bytes].map(|offset| format!("$area+{offset}"))),
        ),
    };
    let params = begin(&mut script, "@NAME_outer", &slot);
    let call = |script: &mut Script| {
        if calls {
            script.line(format_args!("Call @NAME_inner({})", words(&params)));
        }
    };
    let allocate = |script: &mut Script, within: &dyn Fn(&mut Script)| {
        let size = script.value("Load.{P} @NAME_size volatile");
        let first = script.value(format_args!("Alloca {size}"));
        let last = script.value(format_args!("Add.{word} {first}, {}", 4 * bytes));
        keep(script, &[first, last], within);
    };
    keep(&mut script, &places, |script| {
        script.crowded(|script| match is_dynamic {
            false => call(script),
            true => allocate(script, &|script| {
                let mark = script.value("StackSave");
                allocate(script, &call);
                script.line(format_args!("StackRestore {mark}"));
                call(script);
            }),
        });
    });
    report(&mut script, params.clone());

    script.begin_main();
    let values = Vec::from_iter(params.iter().map(|_| script.input(word)));
    script.line(format_args!("Call @NAME_outer({})", words(&values)));
    script.end("");
    let advice = match (is_dynamic, size) {
        (true, _) => "`Stack::frame_pointer_offset`, or the `Frame` where it `is_dynamic`",
        (_, 0) => "the `Frame`'s `prologue` or `epilogue`, or `Rules::preserves`",
        _ => "`Stack::reach`, `Stack::temporary`, or the `Frame` where it is large",
    };
    let deeds = match (calls, is_dynamic) {
        (false, _) => "makes no call",
        (true, false) => "makes a call",
        (true, true) => "makes calls with arrays of variable length",
    };
    script.finish(
        format!("a function that uses all registers, has {size} bytes of locals and {deeds}"),
        advice,
    )
}

/// `longjmp` leaves a function that has changed all the registers.
pub fn long_jump(setting: Setting) -> Case {
    let (mut script, layout) = (Script::new(setting), setting.layout);
    let (size, align) = (128 * layout.size_of(layout.pointer), layout.max_align);
    script.line(format_args!(
        "internal object @NAME_buffer size={size} align={align}"
    ));
    script.begin("@NAME_leave()", "");
    script.crowded(|script| script.line("Call @longjmp({P} @NAME_buffer, {I} 7)"));
    script.end("");

    script.begin(
        "@NAME_catch() calls_setjmp",
        "slot $kept size={p} align={align}",
    );
    keep(&mut script, &["$kept".into()], |script| {
        script.line(
            "%code = Call @setjmp({P} @NAME_buffer) -> {I}
            %again = Ne.{I} %code, 0
            branch %again, caught, first
            first:
            Call @NAME_leave()
            return
            caught:",
        );
        script.output(layout.int, "%code", "the result of `setjmp`");
    });
    script.end("");

    script.begin_main();
    script.line("Call @NAME_catch()");
    script.end("");
    let advice = match setting.is_hosted() {
        true => "`Rules::preserves`, which must be as the C library has it",
        false => {
            "the start-up code's `setjmp` or `longjmp`, which must restore all that `Rules::preserves`"
        }
    };
    script.finish(
        "a `longjmp` out of a function that uses all registers".into(),
        advice,
    )
}
