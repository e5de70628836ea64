//! Runs a module with its own layout, whatever the host's. This is the meaning of the IR.
//!
//! `load` lays out the symbols and `code` turns each function into steps over numbered registers.
//! `execute` runs those on the frames of `frame`, in the checked address space of `memory`.
//! `library` stands in for the C library where the module only declares a function.

mod code;
mod execute;
mod frame;
mod library;
mod load;
mod memory;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{self, Read, Write};
use std::rc::Rc;

use self::frame::{Frame, Landing};
use self::library::Library;
use self::load::Image;
use self::memory::Memory;
use crate::float::{Float, Nans};
use crate::{AbiType, DataLayout, Module, Signature, Symbol, Type};

/// The reasons for which a run can end early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunErrorKind {
    /// The program did something that has no meaning, or ran out of memory.
    Fault,
    /// It ran `Trap`, called `abort`, or failed an assertion.
    Abort,
    /// It called `exit` outside [`Interpreter::run_main`].
    #[non_exhaustive]
    Exit {
        /// The argument of `exit`.
        status: i32,
    },
    /// It used up its steps.
    StepLimit,
    /// It needs something that the interpreter lacks, such as assembly or an unknown function.
    Unsupported,
    /// Its input or output failed.
    Io,
}

/// Why a run ended early, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}{message}")]
#[non_exhaustive]
pub struct RunError {
    /// The reason.
    pub kind: RunErrorKind,
    /// What happened.
    pub message: String,
    place: String,
}

/// What leaves the ordinary flow of control.
enum Stop {
    Error(RunErrorKind, String),
    /// A `longjmp`, with the value for `setjmp` to return.
    Jump(Landing, u128),
}

type Flow<T> = Result<T, Box<Stop>>;

#[cold]
fn stop<T>(kind: RunErrorKind, message: impl Into<String>) -> Flow<T> {
    Err(Box::new(Stop::Error(kind, message.into())))
}

fn fault<T>(message: impl Into<String>) -> Flow<T> {
    stop(RunErrorKind::Fault, message)
}

fn unsupported<T>(message: impl Into<String>) -> Flow<T> {
    stop(RunErrorKind::Unsupported, message)
}

impl From<io::Error> for Box<Stop> {
    fn from(error: io::Error) -> Self {
        Box::new(Stop::Error(RunErrorKind::Io, error.to_string()))
    }
}

/// A loaded program, with its memory. Values are their bits, zero-extended.
///
/// ```
/// # use burg_ir::{Interpreter, Module};
/// let module = Module::parse(
///     "bir 1
///      layout ilp32 big
///      function @twice(i32 %x) -> i32 {
///          %sum = Add.i32 %x, %x
///          return %sum
///      }",
/// )?;
/// let twice = module.lookup("twice").unwrap();
/// assert_eq!(Interpreter::new(&module)?.call(twice, &[21])?, Some(42));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Interpreter<'a> {
    module: &'a Module,
    layout: &'a DataLayout,
    image: Rc<Image<'a>>,
    memory: Memory<'a>,
    library: Library<'a>,
    /// The constants of all functions, and then the registers of each frame.
    registers: Vec<u128>,
    frames: Vec<Frame>,
    /// Where each `setjmp` of a frame that may still be live returns.
    landings: Vec<Landing>,
    /// How many calls there have been, which tells apart frames at the same depth.
    calls: u64,
    /// How many runs of `execute` are on the host's stack.
    nesting: u32,
    steps: u64,
    step_limit: u64,
    unspecified: bool,
    nans: Nans,
}

impl fmt::Debug for Interpreter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Interpreter");
        fields.field("steps", &self.steps).finish_non_exhaustive()
    }
}

impl<'a> Interpreter<'a> {
    /// Loads a verified module. Its input is empty and its output is dropped, until they are set.
    /// A module that [`Module::verify`] refuses may cause a panic.
    pub fn new(module: &'a Module) -> Result<Self, RunError> {
        let mut memory = Memory::new(&module.layout);
        let loaded = Library::new(&mut memory).and_then(|library| {
            let (image, constants) = Image::load(module, &mut memory, &library)?;
            Ok((library, image, constants))
        });
        let (library, image, registers) = loaded.map_err(|stop| error(*stop, String::new()))?;
        Ok(Self {
            module,
            layout: &module.layout,
            image: Rc::new(image),
            memory,
            library,
            registers,
            frames: Vec::new(),
            landings: Vec::new(),
            calls: 0,
            nesting: 0,
            steps: 0,
            step_limit: u64::MAX,
            unspecified: false,
            nans: Nans::default(),
        })
    }

    /// Sets the program's standard input.
    pub fn set_input(&mut self, input: impl Read + 'a) {
        self.library.input = Box::new(input);
    }

    /// Sets the program's standard output.
    pub fn set_output(&mut self, output: impl Write + 'a) {
        self.library.output = Box::new(output);
    }

    /// Sets the program's standard error.
    pub fn set_errors(&mut self, errors: impl Write + 'a) {
        self.library.errors = Box::new(errors);
    }

    /// Sets how the NaNs that the program computes are encoded.
    #[doc(hidden)]
    pub fn set_nans(&mut self, nans: Nans) {
        self.nans = nans;
    }

    /// A computed value of any type, with a NaN in the machine's encoding.
    #[inline]
    fn computed(&self, ty: Type, bits: u128) -> u128 {
        match self.layout.float_format(ty) {
            Some(format) if self.nans != Nans::Standard => {
                self.nans.quiet(Float::from_bits(format, bits)).bits()
            }
            _ => bits,
        }
    }

    /// Allows that many more steps. A step is a node or a terminator.
    pub fn set_step_limit(&mut self, steps: u64) {
        self.step_limit = self.steps.saturating_add(steps);
    }

    /// How many steps it has taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Whether an operator gave an unspecified value in the latest run, so that a machine could
    /// rightly give another result. Reading memory that was never written does not count.
    pub fn met_unspecified(&self) -> bool {
        self.unspecified
    }

    /// Runs the constructors, `main` and what `exit` runs, and gives the exit status. The first
    /// argument is the program's name.
    pub fn run_main(&mut self, args: &[impl AsRef<[u8]>]) -> Result<i32, RunError> {
        let args: Vec<&[u8]> = args.iter().map(AsRef::as_ref).collect();
        match self.outermost(|this| this.start(&args)) {
            Err(RunError {
                kind: RunErrorKind::Exit { status },
                ..
            }) => Ok(status),
            ended => ended.map(|never| match never {}),
        }
    }

    fn start(&mut self, args: &[&[u8]]) -> Flow<std::convert::Infallible> {
        let (int, pointer) = (self.layout.int, self.layout.pointer);
        let Some(main) = self.module.lookup("main") else {
            return unsupported("the program has no `main`");
        };
        let word = self.layout.width_of(pointer);
        let argv = self
            .memory
            .allocate_static((args.len() as u64 + 1) * word)?;
        for (n, arg) in (0..).zip(args) {
            let text = self.memory.allocate_static(arg.len() as u64 + 1)?;
            self.memory
                .write_units(text, arg.iter().map(|&octet| octet.into()))?;
            self.memory.store(argv + n * word, pointer, text.into())?;
        }
        let environment = argv + args.len() as u64 * word;
        let values = [args.len() as u128, argv.into(), environment.into()];
        let params = vec![int.into(), pointer.into(), pointer.into()];
        let signature = Signature::new(params, Some(int.into()));

        let by_priority = |hooks: &[(Symbol, u16)]| {
            let mut hooks = hooks.to_vec();
            hooks.sort_by_key(|&(_, priority)| priority);
            hooks.into_iter().map(|(symbol, _)| symbol)
        };
        let destructors = by_priority(&self.module.destructors);
        self.library.at_exit = destructors.map(|symbol| self.address_of(symbol)).collect();
        for constructor in by_priority(&self.module.constructors) {
            self.call_address(self.address_of(constructor), &signature, &values)?;
        }
        let status = self.call_address(self.address_of(main), &signature, &values)?;
        self.exit(status)
    }

    /// Calls one function that the module defines, with a value for each parameter of its entry
    /// block, and gives its scalar result if it has one.
    pub fn call(&mut self, function: Symbol, args: &[u128]) -> Result<Option<u128>, RunError> {
        let address = self.address_of(function);
        self.outermost(|this| {
            let Some(signature) = this.image.signature_at(address) else {
                return unsupported("the module does not define this function");
            };
            let expected = signature.value_types(this.layout.pointer).count();
            if args.len() != expected {
                return fault(format!(
                    "the function takes {expected} values, not {}",
                    args.len()
                ));
            }
            let result = this.call_address(address, signature, args)?;
            Ok(matches!(signature.result, Some(AbiType::Scalar(..))).then_some(result))
        })
    }

    /// The address of a symbol of the module.
    pub fn address_of(&self, symbol: Symbol) -> u64 {
        self.image.addresses[symbol]
    }

    /// Adds that many bytes of zeroed memory, aligned for any type, and gives their address.
    pub fn allocate(&mut self, bytes: u64) -> Result<u64, RunError> {
        let address = self.memory.allocate_static(bytes);
        address.map_err(|stop| error(*stop, String::new()))
    }

    /// That many bytes of memory, as [`DataLayout::decode`] takes them.
    pub fn read(&self, address: u64, bytes: u64) -> Result<&[u8], RunError> {
        let octets = self.memory.read(address, bytes);
        octets.map_err(|stop| error(*stop, String::new()))
    }

    /// Writes memory, from octets as [`DataLayout::encode`] gives them.
    pub fn write(&mut self, address: u64, octets: &[u8]) -> Result<(), RunError> {
        let bytes = octets.len().div_ceil(self.layout.octets_per_byte());
        let area = self.memory.write(address, bytes as u64);
        area.map_err(|stop| error(*stop, String::new()))?[..octets.len()].copy_from_slice(octets);
        Ok(())
    }

    /// Runs something from an empty stack, and leaves one however it ends.
    fn outermost<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Result<T, RunError> {
        self.unspecified = false;
        let mark = self.memory.stack_pointer();
        let result = run(self).map_err(|stop| error(*stop, self.place()));
        self.frames.clear();
        self.memory.release_stack(mark);
        let flushed = self.library.output.flush();
        match result {
            Err(RunError {
                kind: RunErrorKind::Exit { .. },
                ..
            })
            | Ok(_) => {
                flushed.map_err(|failure| error(*Box::<Stop>::from(failure), String::new()))?;
                result
            }
            Err(_) => result,
        }
    }

    /// Where the innermost frame stands, as the start of a message.
    fn place(&self) -> String {
        let Some(frame) = self.frames.last() else {
            return String::new();
        };
        let code = &self.image.functions[frame.function];
        let name = self.module[code.function.symbol].name();
        let loc = code.locs[frame.next.saturating_sub(1)];
        match self.module.files.get(loc.file as usize) {
            Some(file) if loc.line != 0 => format!("{file}:{}: in `{name}`: ", loc.line),
            _ => format!("in `{name}`: "),
        }
    }
}

fn error(stop: Stop, place: String) -> RunError {
    match stop {
        Stop::Error(kind, message) => RunError {
            kind,
            message,
            place,
        },
        Stop::Jump(..) => unreachable!("a landing belongs to a live frame"),
    }
}
