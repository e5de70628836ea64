//! The flags that `optimize` and `target` give to single functions, as attributes or pragmas.
//! Most only tune another compiler's code. One that changes what the function means is obeyed or
//! refused.

use super::Sema;
use super::pragma::PRAGMAS;
use crate::source::Location;
use crate::syntax::{Attribute, Declarator};

/// Flags of `optimize` that we can give to no function. A flag is known by its start.
const ABSENT_FLAGS: &str = "trapv signaling-nans short-enums pack-struct single-precision-constant \
    non-call-exceptions";

/// Flags of `target` that forbid registers which we use, or move floats to others. The rest allow
/// more instructions, and none need be used.
const RESTRICTIONS: &str = "general-regs-only soft-float no-sse no-sse2 no-80387 fpmath=387";

/// A pragma about the functions that are declared after it.
pub(crate) enum Tuning {
    Optimize(Vec<String>),
    Target(Vec<String>),
    Push,
    Pop,
    Reset,
}

/// The different attributes that the pragmas in force come to, and those that were pushed.
#[derive(Default)]
pub(super) struct TuningState {
    attributes: Vec<Attribute>,
    saved: Vec<Vec<Attribute>>,
}

fn flags(texts: &[String]) -> impl Iterator<Item = &str> {
    let flags = texts.iter().flat_map(|text| text.split(',')).map(str::trim);
    flags.map(|flag| {
        flag.strip_prefix("-f")
            .unwrap_or(flag)
            .trim_start_matches('-')
    })
}

impl Sema<'_> {
    pub(super) fn tune(&mut self, pragma: Tuning, at: Location) {
        let state = &mut self.pragmas.tuning;
        match pragma {
            Tuning::Optimize(texts) => {
                let attribute = self.optimization(&texts, at);
                let attributes = &mut self.pragmas.tuning.attributes;
                if !attributes.contains(&attribute) {
                    attributes.push(attribute);
                }
            }
            Tuning::Target(texts) => self.check_target_flags(&texts, at),
            Tuning::Push => state.saved.push(state.attributes.clone()),
            Tuning::Pop => match state.saved.pop() {
                Some(saved) => state.attributes = saved,
                None => self.warn(
                    PRAGMAS,
                    at,
                    "'#pragma GCC pop_options' has no matching push",
                ),
            },
            Tuning::Reset => state.attributes.clear(),
        }
    }

    /// Gives a function that is being declared what the pragmas ask for.
    pub fn apply_tuning(&self, declarator: &mut Declarator) {
        let attributes = self.pragmas.tuning.attributes.iter();
        (declarator.attributes).extend(attributes.map(|it| (it.clone(), declarator.at)));
    }

    /// What the arguments of `optimize` come to.
    pub(super) fn optimization(&mut self, texts: &[String], at: Location) -> Attribute {
        let (mut wrapv, mut lax_aliasing) = (false, false);
        for flag in flags(texts) {
            let options = self.options;
            match flag {
                "wrapv" | "no-strict-overflow" => wrapv = true,
                // GCC applies the aliasing rules from level 2 on, and programs count on that.
                "no-strict-aliasing" | "O" | "O1" | "1" | "Og" => lax_aliasing = true,
                "O0" | "0" => (wrapv, lax_aliasing) = (true, true),
                "rounding-math" if !options.rounding_math => self.refuse_flag(flag, at),
                "exceptions" if !options.exceptions => self.refuse_flag(flag, at),
                "trapping-math" if !options.trapping_math => self.refuse_flag(flag, at),
                _ if ABSENT_FLAGS.split(' ').any(|it| flag.starts_with(it)) => {
                    self.refuse_flag(flag, at)
                }
                _ => {}
            }
        }
        Attribute::Optimize {
            wrapv,
            lax_aliasing,
        }
    }

    /// Checks the arguments of `target`.
    pub(super) fn check_target_flags(&mut self, texts: &[String], at: Location) {
        for flag in flags(texts).filter(|flag| RESTRICTIONS.split(' ').any(|it| it == *flag)) {
            self.refuse_flag(flag, at);
        }
    }

    fn refuse_flag(&mut self, flag: &str, at: Location) {
        self.error(
            at,
            format!("'{flag}' is not supported for single functions"),
        );
    }
}
