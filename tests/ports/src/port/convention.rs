//! A random calling convention and stack. The fields are those of `Rules` and `Stack`.

use std::fmt::Write;

use burg_ir::{DataLayout, Type};

use super::{Dice, Flaw, Registers};

/// The parameters of a `Rules`.
pub struct Convention {
    pub(crate) stack_align: u64,
    pub(crate) arguments: Vec<&'static str>,
    pub(crate) results: Vec<&'static str>,
    /// The parts of the register for each type that comes back whole.
    pub(crate) whole_results: Vec<(Type, Vec<&'static str>)>,
    pub(crate) result_address: Option<&'static str>,
    pub(crate) preserved: Vec<&'static str>,
    pub(crate) argument_align: u64,
    pub(crate) reserved: u64,
    pub(crate) pushes: bool,
}

/// The parameters of a `Stack`. Its pointer is `sp`, and its link register `lr`.
pub struct Stack {
    pub(crate) frame_pointer: &'static str,
    pub(crate) pushes_link: bool,
    pub(crate) linkage: u64,
    pub(crate) temporary: Option<&'static str>,
    pub(super) reach: Option<u64>,
    frame_pointer_offset: u64,
    always_frame_pointer: bool,
    pub(super) movable: bool,
}

pub(super) fn random(
    dice: &mut Dice,
    flaw: Option<Flaw>,
    layout: &DataLayout,
    registers: &Registers,
) -> (Convention, Stack) {
    let word = layout.size_of(layout.pointer);
    let count = registers.integers.len();
    let mut volatile = dice.some(&registers.integers, count);
    let mut preserved = volatile.split_off(dice.between(count.min(1), count));
    let frame_pointer = match preserved.first() {
        Some(register) if count > 2 && dice.percent(50) => register,
        _ => "fp",
    };
    // One register is left for the address of a callee.
    let room = count.saturating_sub(1 + usize::from(frame_pointer != "fp"));
    let wanted = match flaw {
        Some(Flaw::NoRegisterForCallee) => count,
        _ => dice.between(0, 5).min(room),
    };
    let arguments = dice.some(&volatile, wanted);
    let wanted = dice.between(1, 4);
    let results = dice.some(&volatile, wanted);
    let spare = volatile
        .iter()
        .find(|it| arguments.len() < room && !arguments.contains(it));

    let floats = registers.classes.iter().filter(|_| dice.percent(70));
    let floats = floats.flat_map(|class| {
        let types = class.types.iter().filter(|ty| ty.is_float());
        types.filter_map(|&ty| Some((ty, class.members.first()?.clone())))
    });
    let whole_results = floats.collect();
    let kept = dice.between(0, registers.floats.len().saturating_sub(2));
    preserved.extend(registers.floats.iter().rev().take(kept));

    let pushes = flaw == Some(Flaw::PushesWithoutPush) || dice.percent(25);
    let is_short = flaw == Some(Flaw::NoTemporary) || dice.percent(35);
    let mut stack = Stack {
        frame_pointer,
        pushes_link: flaw == Some(Flaw::NoRoomForVariadics) || dice.percent(50),
        linkage: 2 * word * u64::from(!pushes && dice.percent(15)),
        temporary: (is_short || dice.percent(30)).then_some("at"),
        reach: is_short.then(|| dice.pick(&[31, 127, 2047])),
        frame_pointer_offset: word * dice.pick(&[0, 0, 1, 2]),
        always_frame_pointer: dice.percent(15),
        movable: dice.percent(30),
    };
    let needs_room = stack.pushes_link || stack.linkage > 0 || dice.percent(20);
    let max_align = u64::from(layout.max_align);
    let mut convention = Convention {
        stack_align: max_align * dice.pick(&[1, 1, 2]),
        reserved: word * arguments.len() as u64 * u64::from(needs_room),
        result_address: spare.copied().filter(|_| dice.percent(25)),
        argument_align: dice.pick(&[1, 1, max_align]),
        arguments,
        results,
        whole_results,
        preserved,
        pushes,
    };
    if let Some(flaw) = flaw {
        plant(flaw, word, &mut convention, &mut stack);
    }
    (convention, stack)
}

fn plant(flaw: Flaw, word: u64, convention: &mut Convention, stack: &mut Stack) {
    let argument = convention.arguments.first().copied();
    let result = convention.results.first().copied();
    match flaw {
        Flaw::NoResultRegister => convention.results.clear(),
        Flaw::ArgumentTwice => convention.arguments.extend(argument),
        Flaw::ResultTwice => convention.results = result.into_iter().chain(result).collect(),
        Flaw::ResultPreserved => convention.preserved.extend(result),
        Flaw::ArgumentPreserved => convention.preserved.extend(convention.arguments.last()),
        Flaw::AddressAmongArguments => convention.result_address = argument,
        Flaw::NoRoomForVariadics => convention.reserved = 0,
        Flaw::LooseStack => convention.stack_align = word,
        Flaw::FramePointerIsStackPointer => stack.frame_pointer = "sp",
        Flaw::TemporaryIsFramePointer => {
            (stack.frame_pointer, stack.temporary) = ("at", Some("at"))
        }
        Flaw::NoTemporary => stack.temporary = None,
        _ => {}
    }
}

impl Convention {
    pub(super) fn source(&self, word: Type) -> String {
        let list = |registers: &[&str]| registers.join(", ").to_uppercase();
        let mut text = format!(
            "Rules::new(Type::{word:?}, {}).arguments(&[{}]).results(&[{}]).preserves(&[{}])
        .aligns_arguments({}).reserves({})",
            self.stack_align,
            list(&self.arguments),
            list(&self.results),
            list(&self.preserved),
            self.argument_align,
            self.reserved,
        );
        for (ty, parts) in &self.whole_results {
            let register = parts.join("_").to_uppercase();
            _ = write!(text, ".result_of(Type::{ty:?}, {register})");
        }
        if let Some(register) = self.result_address {
            _ = write!(text, ".result_address({})", register.to_uppercase());
        }
        text + if self.pushes { ".pushes()" } else { "" }
    }
}

impl Stack {
    pub(super) fn source(&self) -> String {
        let link = match self.pushes_link {
            true => "Pushed",
            false => "Register(LR)",
        };
        let mut text = format!(
            "Stack::new(SP, {}, Link::{link}).linkage({}).frame_pointer_offset({})",
            self.frame_pointer.to_uppercase(),
            self.linkage,
            self.frame_pointer_offset,
        );
        if let Some(register) = self.temporary {
            _ = write!(text, ".temporary({})", register.to_uppercase());
        }
        if let Some(reach) = self.reach {
            _ = write!(text, ".reach({reach})");
        }
        if self.always_frame_pointer {
            text += ".always_frame_pointer()";
        }
        text + if self.movable { ".movable()" } else { "" }
    }
}
