//! Inline assembly: rewrites a statement in GCC's notation as one whose every operand is a
//! register that the allocator may give, memory or a symbol.
//!
//! A constant goes into the template. A value of a type that its registers do not hold travels as
//! its bits, in two registers if need be. A register that is not the allocator's to give is copied
//! from and to a *carrier*, by lines that are added around the template; the offset table's pointer
//! is also put back in that way. One that has no line to write it, such as the stack pointer, can
//! only be the output of a statement that does nothing.

mod constraint;
mod template;

use burg_expand::Emitter;
use burg_ir::{AsmOperand, Function, InlineAsm, Node, Op, Type, Value};
use smallvec::{SmallVec, smallvec};

use self::constraint::{Choice, Home};
use super::memory::{self, integer_like};
use super::rebuild::{Operand, Rebuild};
use super::{Processor, pieces};
use crate::code::lowered::{AsmPlace, LoweredAsm};
use crate::code::mir::Constraint;
use crate::model::CopiedRegister;

/// Where an operand is, or one word of a pair.
#[derive(Clone, Copy)]
enum Spot {
    Constant(i64),
    /// The new statement's operand of that number.
    Operand(usize),
    /// A register, and the number of its carrier.
    Copied(&'static CopiedRegister, usize),
}

/// What has become of an operand of the source.
#[derive(Clone)]
struct Bound {
    /// The type at each spot.
    ty: Type,
    /// One, or the less and the more significant word.
    spots: SmallVec<[Spot; 2]>,
}

/// The new statement.
struct Statement<'a, 'b> {
    code: &'a mut Rebuild<'b>,
    processor: Processor<'b>,
    asm: InlineAsm,
    lowered: LoweredAsm,
    /// For each operand that is a temporary in memory, its address and type.
    temporaries: Vec<Option<(Operand, Type)>>,
    /// The lines before the template, and after it.
    before: String,
    after: String,
}

/// Appends the statement, and yields the value of each of its outputs.
pub(super) fn run(
    code: &mut Rebuild,
    source: &Function,
    value: Value,
    args: &[Operand],
) -> Result<Vec<Operand>, String> {
    let (asm, processor) = (source.asm(value), code.context.processor);
    let processor = processor.ok_or("this target has no inline assembly")?;
    let mut inputs = asm.args.iter().zip(args);
    let args: Vec<_> = (asm.operands.iter())
        .map(|operand| (!operand.is_output()).then(|| inputs.next()).flatten())
        .collect();
    let nodes = args.iter().map(|arg| arg.map(|(&value, _)| &source[value]));
    let args: Vec<_> = args.iter().map(|arg| arg.map(|(_, &arg)| arg)).collect();

    let clobbers = processor.clobbers(&asm.clobbers)?;
    let choices = processor.choose(asm, &Vec::from_iter(nodes), clobbers)?;
    let mut statement = Statement {
        code,
        processor,
        asm: InlineAsm::default(),
        lowered: LoweredAsm {
            mark: None,
            places: Vec::new(),
            clobbers,
        },
        temporaries: Vec::new(),
        before: String::new(),
        after: String::new(),
    };
    let mut bound = Vec::new();
    for ((operand, choice), &arg) in asm.operands.iter().zip(choices).zip(&args) {
        bound.push(statement.bind(operand, choice, arg, &bound));
    }
    let template = template::rewrite(&mut statement, asm, &bound, &args)?;
    statement.keep_got_pointer()?;
    let values = statement.finish(&template);

    let outputs = (asm.operands.iter().zip(&bound)).filter(|(operand, _)| operand.is_output());
    let assemble = |(operand, bound): (&AsmOperand, &Bound)| {
        let word = |spot: Spot| values[spot.carrier()].expect("an output has a value");
        let whole = match bound.spots[..] {
            [low, high] => code.pair(word(low), word(high)),
            _ => word(bound.spots[0]),
        };
        reinterpret(code, whole, operand.ty)
    };
    Ok(outputs.map(assemble).collect())
}

/// The low bits of a value, as another type.
fn reinterpret(code: &mut Rebuild, value: Operand, ty: Type) -> Operand {
    if value.ty() == ty {
        return value;
    }
    let bits = code.convert(Op::Bitcast, value, integer_like(value.ty()));
    let bits = code.resize(Op::Widen, bits, integer_like(ty));
    code.convert(Op::Bitcast, bits, ty)
}

/// A line of a [`CopiedRegister`], as a template with the carrier of that number.
fn line(text: &str, carrier: usize) -> String {
    (text.replace('%', "%%")).replace("{}", &format!("%{carrier}"))
}

impl Spot {
    /// The operand through which the value comes and goes.
    fn carrier(self) -> usize {
        match self {
            Spot::Operand(number) | Spot::Copied(_, number) => number,
            Spot::Constant(_) => unreachable!("a constant is no output"),
        }
    }
}

impl Statement<'_, '_> {
    /// Adds an operand, and yields its number. One without an argument is an output.
    fn add(&mut self, place: AsmPlace, ty: Type, arg: Option<Operand>) -> usize {
        let constraint = if arg.is_none() { "=" } else { "" };
        let operand = AsmOperand::new(constraint.to_owned(), ty, place == AsmPlace::Memory);
        self.asm.operands.push(operand);
        self.asm.args.extend(arg.map(Operand::value));
        self.lowered.places.push(place);
        self.temporaries.push(None);
        self.temporaries.len() - 1
    }

    fn add_memory(&mut self, address: Operand) -> usize {
        self.add(AsmPlace::Memory, address.ty(), Some(address))
    }

    /// Adds new memory for a value of the type, which starts as `arg`.
    fn add_temporary(&mut self, ty: Type, arg: Option<Operand>) -> usize {
        let (size, align) = (
            self.code.layout().size_of(ty),
            self.code.layout().align_of(ty),
        );
        let address = memory::temporary(self.code, size, align);
        if let Some(arg) = arg {
            self.code.store(address, arg);
        }
        let number = self.add_memory(address);
        self.temporaries[number] = Some((address, ty));
        number
    }

    fn add_register(
        &mut self,
        constraint: Constraint,
        early: bool,
        ty: Type,
        arg: Option<Operand>,
    ) -> usize {
        let place = match (arg, early) {
            (Some(_), _) => AsmPlace::Input(constraint),
            (None, false) => AsmPlace::Output(constraint),
            (None, true) => AsmPlace::EarlyOutput(constraint),
        };
        self.add(place, ty, arg)
    }

    /// Adds a carrier of a whole word. Where any slot is within an instruction's reach it is
    /// memory, so that a statement can still have every register.
    fn add_carrier(&mut self, early: bool, arg: Option<Operand>) -> usize {
        let word = self.processor.word;
        let arg = arg.map(|arg| self.code.convert(Op::Sext, arg, word));
        match self.processor.stack.reach {
            None => self.add_temporary(word, arg),
            Some(_) => self.add_register(self.processor.general(), early, word, arg),
        }
    }

    /// A value as the words of that type which make it up, the least significant first.
    fn words(&mut self, value: Operand, ty: Type, count: usize) -> SmallVec<[Operand; 2]> {
        if count == 1 {
            return smallvec![reinterpret(self.code, value, ty)];
        }
        let whole = Type::int(2 * ty.bits()).expect("a pair has a type");
        let whole = reinterpret(self.code, value, whole);
        self.code.split(whole).into()
    }

    /// `earlier` has the operands before this one.
    fn bind(
        &mut self,
        operand: &AsmOperand,
        choice: Choice,
        arg: Option<Operand>,
        earlier: &[Bound],
    ) -> Bound {
        let (ty, input) = (operand.ty, || arg.expect("an input has an argument"));
        let spot = match choice {
            Choice::Constant(value) => Spot::Constant(value),
            Choice::Symbol(symbol, offset) => {
                let address = (self.code).push(Node::symbol_address(Op::Addr, ty, symbol, offset));
                Spot::Operand(self.add(AsmPlace::Symbol, ty, Some(address)))
            }
            Choice::Memory if operand.memory => Spot::Operand(self.add_memory(input())),
            Choice::Memory => Spot::Operand(self.add_temporary(ty, arg)),
            Choice::Tied(output) => {
                self.tie(&earlier[output], input());
                return earlier[output].clone();
            }
            Choice::Registers(ty, homes) => {
                let early = operand.constraint.contains('&');
                let words = arg.map_or(SmallVec::new(), |arg| self.words(arg, ty, homes.len()));
                let spots = (homes.iter().enumerate())
                    .map(|(index, &home)| self.seat(home, early, ty, words.get(index).copied()))
                    .collect();
                return Bound { ty, spots };
            }
        };
        let spots = smallvec![spot];
        Bound { ty, spots }
    }

    fn seat(&mut self, home: Home, early: bool, ty: Type, arg: Option<Operand>) -> Spot {
        match home {
            Home::Given(constraint) => Spot::Operand(self.add_register(constraint, early, ty, arg)),
            Home::Copied(register) => {
                let carrier = self.add_carrier(false, arg);
                if !home.is_read_only() {
                    self.lowered.clobbers |= self.processor.units(home);
                }
                match arg {
                    Some(_) => self.copy_in(register, carrier),
                    None => self.after += &format!("\n\t{}", line(register.read, carrier)),
                }
                Spot::Copied(register, carrier)
            }
        }
    }

    fn copy_in(&mut self, register: &CopiedRegister, carrier: usize) {
        self.before += &format!("{}\n\t", line(register.write, carrier));
    }

    /// Makes an output start with a value.
    fn tie(&mut self, output: &Bound, value: Operand) {
        let registers = self.processor.registers;
        let words = match output.spots[..] {
            // A register takes all of a value that is wider than the output.
            [Spot::Operand(number)]
                if self.temporaries[number].is_none()
                    && registers.home(value.ty()) == registers.home(output.ty) =>
            {
                smallvec![value]
            }
            _ => self.words(value, output.ty, output.spots.len()),
        };
        for (&spot, mut word) in output.spots.iter().zip(words) {
            if let Spot::Copied(register, carrier) = spot {
                word = self.code.convert(Op::Sext, word, self.processor.word);
                self.copy_in(register, carrier);
            }
            match self.temporaries[spot.carrier()] {
                Some((address, _)) => self.code.store(address, word),
                None => _ = self.add(AsmPlace::Tied(spot.carrier()), word.ty(), Some(word)),
            }
        }
    }

    /// Saves and restores the offset table's pointer, if the statement changes its register.
    fn keep_got_pointer(&mut self) -> Result<(), String> {
        let is_changed = |&register: &_| self.lowered.clobbers.contains(register);
        let Some(register) = self.processor.got_pointer().filter(is_changed) else {
            return Ok(());
        };
        let name = self.processor.registers.info(register).name;
        let register = (self.processor.copied(name))
            .ok_or_else(|| format!("`{name}` points at the offset table, and cannot be changed"))?;
        let saved = self.add_carrier(true, None);
        self.before = format!("{}\n\t{}", line(register.read, saved), self.before);
        self.after += &format!("\n\t{}", line(register.write, saved));
        Ok(())
    }

    /// Appends the statement, and yields what each of its outputs and temporaries then holds.
    fn finish(mut self, template: &str) -> Vec<Option<Operand>> {
        let (code, operands) = (self.code, self.asm.operands.clone());
        self.asm.template = [&self.before, template, &self.after].concat();
        code.push_asm(self.asm, self.lowered);
        let mut values = vec![None; operands.len()];
        let outputs = (values.iter_mut().zip(&operands)).filter(|(_, it)| it.is_output());
        for ((value, operand), number) in outputs.zip(0..) {
            *value = Some(code.push(Node::new(Op::Output, operand.ty, &[]).with_number(number)));
        }
        let settle = |(value, temporary): (Option<Operand>, Option<_>)| match temporary {
            Some((address, ty)) => Some(code.load(ty, address)),
            None => value.map(|value| pieces::from_outside(code, value)),
        };
        values
            .into_iter()
            .zip(self.temporaries)
            .map(settle)
            .collect()
    }
}
