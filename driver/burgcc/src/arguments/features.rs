//! The `-f` flags. Each is obeyed, or cannot change what a program means, or gives a warning that it
//! has no effect. Any other is refused.
//!
//! In the lists of names, a final `*` stands for any ending.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use burg_codegen::CodeModel;
use burg_ir::{TlsModel, Visibility};

use crate::invocation::{Goal, Invocation};

/// Flags that are accepted with or without `no-` and `=VALUE`, and ignored, grouped by the reason.
const HARMLESS: [&str; 5] = [
    // They choose among translations that have the same meaning.
    "align-jumps align-labels align-loops branch-count-reg caller-saves code-hoisting
    combine-stack-adjustments conserve-stack cprop-registers crossjumping cse-* dce defer-pop
    delayed-branch devirtualize* dse early-inlining expensive-optimizations fat-lto-objects
    force-addr forward-propagate function-cse gcse* graphite* guess-branch-probability
    if-conversion* inline-* ipa-* ira-* ivopts loop-* lto lto-* merge-constants modulo-sched*
    move-loop-invariants optimize-* partial-inlining peel-loops peephole* plt predictive-commoning
    prefetch-loop-arrays regmove rename-registers reorder-* rerun-cse-after-loop sched*
    section-anchors shrink-wrap* split-loops split-paths split-wide-types store-merging
    strength-reduce thread-jumps tracer tree-* unroll-* unswitch-loops use-linker-plugin
    vect-cost-model web",
    // They grant or deny a liberty that we never take. Pointers always wrap, and floats are never
    // fused or held with more precision than their type has.
    "aggressive-loop-optimizations allow-store-data-races associative-math cx-limited-range
    excess-precision finite-loops finite-math-only float-store
    fp-contract isolate-erroneous-* math-errno merge-all-constants reciprocal-math signed-zeros
    strict-flex-arrays wrapv-pointer",
    // They shape messages.
    "diagnostics-* max-errors message-length show-column tabstop track-macro-expansion",
    // They shape comments, notes and the encoding of debugging information.
    "debug-* dwarf2-cfi-asm eliminate-unused-debug-* ident merge-debug-strings random-seed
    record-gcc-switches var-tracking* verbose-asm working-directory",
    // They are about C++.
    "permissive strict-enums visibility-inlines-hidden",
];

/// Flags that ask for hardening which we do not provide. Distributions pass them to
/// every build, so they give a warning and no error.
const HARDENING: &str = "stack-protector* stack-clash-protection stack-check cf-protection
    trivial-auto-var-init zero-call-used-regs";

/// The values with which such a flag asks for none.
const NO_HARDENING: &str = "no none skip uninitialized";

/// Flags that state what we do anyway. Their `no-` forms matter to few programs, and give a warning.
const ALWAYS_ON: &str =
    "dollars-in-identifiers extended-identifiers toplevel-reorder unit-at-a-time";

/// Flags for what we lack, of which only the `no-` form is accepted.
const ABSENT: &str = "sanitize* trapv pack-struct short-* ms-extensions openmp signaling-nans
    unsigned-bitfields profile-* instrument-functions split-stack keep-inline-functions
    non-call-exceptions rtti";

/// The alignment of functions when `-falign-functions` names none, and the most that it may name.
const USUAL_ALIGNMENT: u32 = 16;
const MAX_ALIGNMENT: u32 = 1 << 16;

fn is_listed(list: &str, name: &str) -> bool {
    list.split_whitespace()
        .any(|entry| match entry.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => name == entry,
        })
}

/// Obeys `-fFLAG`; false if it is unknown.
pub(super) fn apply(word: &OsStr, call: &mut Invocation) -> bool {
    let flag = &*word.to_string_lossy();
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
        ("short-enums", "") => code.short_enums = on,
        ("common", "") => code.common = on,
        ("wrapv", "") => code.wrapping = on,
        ("trapping-math", "") => code.trapping_math = Some(on),
        ("fast-math" | "unsafe-math-optimizations", "") => code.trapping_math = Some(!on),
        ("rounding-math", "") => code.rounding_math = on,
        ("strict-overflow", "") => code.wrapping = !on,
        ("strict-aliasing", "") => code.no_strict_aliasing = !on,
        ("builtin", "") => code.no_builtins = !on,
        _ if !on && name.starts_with("builtin-") => code.has_own_builtin = true,
        ("tree-loop-distribute-patterns", "") => code.keeps_loops = !on,
        ("optimize-sibling-calls", "") => code.no_sibling_calls = !on,
        ("jump-tables", "") => code.no_jump_tables = !on,
        ("zero-initialized-in-bss", "") => code.no_bss = !on,
        ("keep-static-consts", "") => code.keeps_constants = on,
        ("delete-null-pointer-checks", "") => code.null_externals = !on,
        ("leading-underscore", "") if !on => code.no_symbol_prefix = true,
        ("align-functions", "") if !on => code.function_align = 0,
        ("align-functions", _) if on && let Some(bytes) = alignment(value) => {
            code.function_align = bytes
        }
        ("tls-model", "global-dynamic") if on => code.tls_model = TlsModel::GlobalDynamic,
        ("tls-model", "local-dynamic") if on => code.tls_model = TlsModel::LocalDynamic,
        ("tls-model", "initial-exec") if on => code.tls_model = TlsModel::InitialExec,
        ("tls-model", "local-exec") if on => code.tls_model = TlsModel::LocalExec,
        ("asm", "") => code.gnu_keywords = Some(on),
        ("signed-bitfields", "") => return on,
        ("inline", "") => code.no_inlining = !on,
        ("gnu89-inline", "") => code.gnu89_inline = on,
        ("omit-frame-pointer", "") => code.frame_pointer = !on,
        ("unwind-tables", "") => code.unwind_tables = on,
        ("asynchronous-unwind-tables", "") => code.asynchronous_unwind_tables = Some(on),
        ("stack-usage", "") => code.stack_usage = on,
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
            let parts = word.as_bytes().splitn(3, |&byte| byte == b'=');
            let [_, old, new] = Vec::from_iter(parts.map(OsStr::from_bytes))[..] else {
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
        ("diagnostics-format", _) => call.ineffective.set(name, flag, value != "text"),
        _ if is_listed(HARDENING, name) => {
            let is_wanted = on && !is_listed(NO_HARDENING, value);
            let family = name
                .strip_prefix("stack-protector")
                .map(|_| "stack-protector");
            call.ineffective
                .set(family.unwrap_or(name), flag, is_wanted)
        }
        _ if is_listed(ALWAYS_ON, name) => call.ineffective.set(name, flag, !on),
        _ if is_listed(ABSENT, name) => return !on,
        _ => return HARMLESS.iter().any(|group| is_listed(group, name)),
    }
    true
}

/// The alignment that `-falign-functions=N:M:N2:M2` asks for. The numbers after the first only
/// allow less.
fn alignment(value: &str) -> Option<u32> {
    match value.split(':').next().unwrap_or_default() {
        "" | "0" => Some(USUAL_ALIGNMENT),
        bytes => (bytes.parse().ok())
            .filter(|&bytes| bytes <= MAX_ALIGNMENT)
            .map(u32::next_power_of_two),
    }
}
