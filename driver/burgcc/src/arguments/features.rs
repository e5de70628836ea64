//! The `-f` flags: those that are obeyed, and those that may safely be ignored. Any other changes
//! the meaning of programs in a way that we lack, and is refused.

use burg_codegen::CodeModel;
use burg_ir::Visibility;

use crate::invocation::{Goal, Invocation};

/// Flags that only tune GCC's optimizer or messages, or that allow a liberty we do not take. Each
/// is accepted with or without `no-` and `=VALUE`; a final `*` stands for any ending.
const HARMLESS: &str = "
    aggressive-loop-optimizations align-* associative-math branch-count-reg caller-saves
    code-hoisting combine-stack-adjustments conserve-stack cprop-registers crossjumping cse-*
    cx-limited-range dce debug-* defer-pop delayed-branch delete-null-pointer-checks
    devirtualize* diagnostics-* dse dwarf2-cfi-asm early-inlining eliminate-unused-debug-*
    excess-precision expensive-optimizations fast-math fat-lto-objects finite-loops
    finite-math-only float-store force-addr forward-propagate fp-contract function-cse gcse*
    graphite* guess-branch-probability ident if-conversion* inline-* ipa-* ira-*
    isolate-erroneous-* ivopts keep-static-consts loop-* lto lto-* math-errno max-errors merge-*
    message-length modulo-sched* move-loop-invariants optimize-* partial-inlining peel-loops
    peephole* permissive plt predictive-commoning prefetch-loop-arrays random-seed
    reciprocal-math record-gcc-switches regmove rename-registers reorder-* rerun-cse-after-loop
    sched* section-anchors show-column shrink-wrap* signed-zeros split-loops split-paths
    split-wide-types store-merging strength-reduce strict-enums strict-flex-arrays tabstop
    thread-jumps tls-model tracer track-macro-expansion trapping-math tree-* unit-at-a-time
    unroll-* unsafe-math-optimizations unswitch-loops use-linker-plugin var-tracking*
    vect-cost-model verbose-asm visibility-inlines-hidden web working-directory wrapv-pointer";

/// Flags that ask for hardening which we do not provide. Distributions pass them to
/// every build, so they give a warning and no error.
const INEFFECTIVE: &str = "stack-protector* stack-clash-protection stack-check cf-protection
    trivial-auto-var-init zero-call-used-regs";

/// Flags that state what we do anyway. Their `no-` forms matter to few programs, and give a warning.
const ALWAYS_ON: &str = "dollars-in-identifiers extended-identifiers jump-tables toplevel-reorder
    zero-initialized-in-bss";

/// Flags of which only the `no-` form is harmless.
const ABSENT: &str = "builtin-* sanitize* trapv pack-struct short-* ms-extensions openmp
    rounding-math signaling-nans unsigned-bitfields profile-* instrument-functions split-stack
    keep-inline-functions leading-underscore
    non-call-exceptions rtti";

fn is_listed(list: &str, name: &str) -> bool {
    list.split_whitespace()
        .any(|entry| match entry.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => name == entry,
        })
}

/// Obeys `-fFLAG`; false if it is unknown.
pub(super) fn apply(flag: &str, call: &mut Invocation) -> bool {
    let (name, value) = flag.split_once('=').unwrap_or((flag, ""));
    let (name, on) = name
        .strip_prefix("no-")
        .map_or((name, true), |name| (name, false));
    let code = &mut call.code;
    match (name, value) {
        ("PIC" | "pic" | "PIE" | "pie", "") if !on => code.model = Some(CodeModel::Absolute),
        ("PIC" | "pic", "") => code.model = Some(CodeModel::Pic),
        ("PIE" | "pie", "") => code.model = Some(CodeModel::Pie),
        ("semantic-interposition", "") => code.no_interposition = !on,
        ("visibility", "default") => code.visibility = Visibility::Default,
        ("visibility", "protected") => code.visibility = Visibility::Protected,
        ("visibility", "hidden" | "internal") => code.visibility = Visibility::Hidden,
        ("signed-char", "") => code.char_is_signed = Some(on),
        ("unsigned-char", "") => code.char_is_signed = Some(!on),
        ("common", "") => code.common = on,
        ("wrapv", "") => code.wrapping = on,
        ("trapping-math", "") => code.no_trapping_math = !on,
        ("fast-math" | "unsafe-math-optimizations", "") => code.no_trapping_math = on,
        ("rounding-math", "") => code.rounding_math = on,
        ("strict-overflow", "") => code.wrapping = !on,
        ("strict-aliasing", "") => code.no_strict_aliasing = !on,
        ("builtin", "") => code.no_builtins = !on,
        _ if !on && name.starts_with("builtin-") => code.no_builtins = true,
        ("tree-loop-distribute-patterns", "") => code.keeps_loops = !on,
        ("asm", "") => code.gnu_keywords = Some(on),
        ("signed-bitfields", "") => return on,
        ("inline", "") => code.no_inlining = !on,
        ("gnu89-inline", "") => code.gnu89_inline = on,
        ("omit-frame-pointer", "") => code.frame_pointer = !on,
        ("unwind-tables", "") => code.unwind_tables = on,
        ("asynchronous-unwind-tables", "") => code.asynchronous_unwind_tables = Some(on),
        ("exceptions", "") => code.exceptions = on,
        ("function-sections", "") => code.function_sections = on,
        ("data-sections", "") => code.data_sections = on,
        ("freestanding" | "hosted", "") => {
            call.preprocessor.is_hosted = on == (name == "hosted");
            code.no_builtins = !call.preprocessor.is_hosted;
        }
        ("preprocessed", "") => call.preprocessor.is_preprocessed = on,
        ("syntax-only", "") if on => call.goal = call.goal.min(Goal::Check),
        ("use-ld", "bfd" | "gold" | "lld" | "mold") => {
            call.linking.linker = Some(format!("ld.{value}"));
        }
        ("diagnostics-color", "auto") => call.colour = None,
        ("diagnostics-color" | "color-diagnostics", _) => {
            call.colour = Some(on && value != "never")
        }
        ("file-prefix-map" | "macro-prefix-map" | "debug-prefix-map", _) => {
            let Some((old, new)) = value.split_once('=') else {
                return false;
            };
            if name != "debug-prefix-map" {
                call.preprocessor.prefix_map.push((old.into(), new.into()));
            }
            if name != "macro-prefix-map" {
                code.debug_prefixes.push((old.into(), new.into()));
            }
        }
        ("input-charset" | "exec-charset", _) => return value.eq_ignore_ascii_case("utf-8"),
        _ if is_listed(INEFFECTIVE, name) && on && value != "none"
            || is_listed(ALWAYS_ON, name) && !on =>
        {
            call.ineffective_flags.push(format!("-f{flag}"))
        }
        _ if is_listed(INEFFECTIVE, name) || is_listed(ALWAYS_ON, name) => {}
        _ => return is_listed(HARMLESS, name) || (!on && is_listed(ABSENT, name)),
    }
    true
}
