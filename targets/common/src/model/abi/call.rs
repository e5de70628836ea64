//! A signature while a convention assigns it, and the list of words that its arguments fill.

use burg_ir::{DataLayout, Signature, Type};
use smallvec::SmallVec;

use super::{Argument, Convention, Rules};
use crate::model::Reg;
use crate::model::blame::{self, Culprit};

/// The argument registers and stack space that a call has not used yet.
#[derive(Clone, Debug)]
pub struct Words<'a> {
    rules: &'a Rules,
    word_size: u64,
    next_register: usize,
    stack: u64,
}

impl Words<'_> {
    /// The argument registers that are still free.
    pub fn unused_registers(&self) -> &'static [Reg] {
        self.rules
            .arguments
            .get(self.next_register..)
            .unwrap_or(&[])
    }

    /// The bytes of stack that are taken so far, with those that the [`Rules`] reserve.
    pub fn stack_size(&self) -> u64 {
        self.stack
    }

    /// Takes the next argument register, if one is left.
    pub fn take_register(&mut self) -> Option<Reg> {
        let register = *self.unused_registers().first()?;
        self.next_register += 1;
        Some(register)
    }

    fn align(&self, argument: &mut Argument) -> u64 {
        let align = argument.align().min(self.rules.argument_align);
        argument.set_align(align);
        self.word_size.max(align.into())
    }

    /// Gives an argument the next words, in registers as far as they go. An integer narrower than
    /// a word is extended first.
    pub fn place(&mut self, argument: &mut Argument) {
        argument.extend(self.rules.word);
        let words = self.align(argument) / self.word_size;
        // `va_arg` finds the registers saved directly below the stack's words, and aligns addresses.
        let skipped = match argument.is_variadic() {
            true => {
                (self.unused_registers().len() as u64).wrapping_sub(self.stack / self.word_size)
            }
            false => (self.next_register as u64).wrapping_neg(),
        };
        self.next_register += (skipped % words) as usize;
        for offset in (0..argument.size()).step_by(self.word_size as usize) {
            match self.take_register() {
                Some(register) => argument.in_register(offset, self.rules.word, register),
                None => return self.stack_from(argument, offset),
            }
        }
        if self.unused_registers().is_empty() {
            self.stack = self.stack.next_multiple_of(words * self.word_size);
        }
    }

    /// Gives an argument the next words of the stack, even if registers are left.
    pub fn place_on_stack(&mut self, argument: &mut Argument) {
        self.stack_from(argument, 0);
    }

    /// Passes over the words that an argument would have.
    pub fn skip(&mut self, argument: &Argument) {
        self.place(&mut argument.clone());
    }

    fn stack_from(&mut self, argument: &mut Argument, offset: u64) {
        if offset == 0 {
            self.stack = self.stack.next_multiple_of(self.align(argument));
        }
        let padding = self.rules.padding_before(argument.size(), self.word_size);
        argument.on_stack(offset, self.stack + padding);
        self.stack += (argument.size() - offset).next_multiple_of(self.word_size);
    }
}

/// A call of a function with some signature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call<'a> {
    /// The signature.
    pub signature: &'a Signature,
    /// One for each parameter of the signature, without the address for a result in memory.
    pub params: Vec<Argument<'a>>,
    /// The result, if there is one.
    pub result: Option<Argument<'a>>,
    /// What is left for further arguments.
    pub words: Words<'a>,
    /// The register in which the callee returns the address of a result in memory, if it does.
    /// This starts as the first of [`Rules::results`].
    pub address_returned_in: Option<Reg>,
    /// A number for the call instruction and the callee's epilogue, such as the bytes that the
    /// callee pops. Descriptions see it as `note`, and a frame as
    /// [`FrameWriter::note`](crate::FrameWriter::note). It starts as 0.
    pub note: i64,
    pub(crate) constants: SmallVec<[(Reg, Type, u64); 1]>,
}

impl<'a> Call<'a> {
    /// The convention's assignment of a signature.
    pub(crate) fn assign(
        convention: &'a dyn Convention,
        layout: &'a DataLayout,
        signature: &'a Signature,
    ) -> Self {
        let rules = convention.rules();
        let named = signature.variadic.unwrap_or(u32::MAX);
        let param = |(ty, position)| Argument::new(layout, ty, position >= named);
        let mut call = Self {
            signature,
            params: signature.params.iter().zip(0..).map(param).collect(),
            result: (signature.result.as_ref()).map(|ty| Argument::new(layout, ty, false)),
            words: Words {
                rules,
                word_size: layout.size_of(rules.word),
                next_register: 0,
                stack: rules.reserved,
            },
            address_returned_in: rules.results.first().copied(),
            note: 0,
            constants: SmallVec::new(),
        };
        blame::run(Culprit::Part("Convention::assign"), || {
            convention.assign(&mut call);
            assert!(
                call.params.len() == signature.params.len()
                    && (call.params.iter().chain(&call.result)).all(Argument::is_placed),
                "it leaves a part of an argument or result without a place"
            );
        });
        call
    }

    /// Places the result as the [`Rules`] say. Do this before placing the arguments, since the
    /// address for a result in memory may be the first of them.
    pub fn place_result(&mut self) {
        let Some(result) = &mut self.result else {
            return;
        };
        let rules = self.words.rules;
        result.extend(rules.word);
        let Some(ty) = result.scalar() else {
            return self.result_in_memory();
        };
        if let Some(register) = rules.result_by_type[ty as usize] {
            result.in_register(0, ty, register);
        } else if result.size() <= rules.results.len() as u64 * self.words.word_size {
            self.result_in_words();
        } else {
            self.result_in_memory();
        }
    }

    /// Returns the result word by word in the result registers, which must suffice.
    pub fn result_in_words(&mut self) {
        let Some(result) = &mut self.result else {
            return;
        };
        let rules = self.words.rules;
        let offsets = (0..result.size()).step_by(self.words.word_size as usize);
        for (number, offset) in offsets.enumerate() {
            result.in_register(offset, rules.word, rules.results[number]);
        }
    }

    /// Returns the result in memory, whose address travels as the [`Rules`] say.
    pub fn result_in_memory(&mut self) {
        let Some(result) = &mut self.result else {
            return;
        };
        result.by_reference();
        match (self.words.rules.result_address, result.scalar()) {
            (Some(register), Some(pointer)) => result.in_register(0, pointer, register),
            _ => self.words.place(result),
        }
    }

    /// Whether the result has been placed in memory.
    pub fn returns_in_memory(&self) -> bool {
        self.result.as_ref().is_some_and(|result| result.indirect)
    }

    /// Places each argument in the next words.
    pub fn place_params(&mut self) {
        for param in &mut self.params {
            self.words.place(param);
        }
    }

    /// Makes the caller also put a constant in a register.
    pub fn pass_constant(&mut self, register: Reg, ty: Type, value: u64) {
        self.constants.push((register, ty, value));
    }
}
