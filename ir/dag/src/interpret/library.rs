//! The part of the C library that self-checking programs need, under the names that glibc's
//! headers and our own give it. Each submodule has a table from names to functions.

mod complex;
mod ctype;
mod math;
mod printf;
mod stdio;
mod stdlib;
mod string;

use std::io::{self, Read, Write};

use super::frame::Arguments;
use super::memory::{Memory, Unit};
use super::{Flow, Interpreter, fault};
use crate::{DataLayout, Signature, Type};

const ERANGE: u128 = 34;
const ENOMEM: u128 = 12;

/// The library's state.
pub(super) struct Library<'a> {
    pub input: Box<dyn Read + 'a>,
    pub output: Box<dyn Write + 'a>,
    pub errors: Box<dyn Write + 'a>,
    /// The functions that `exit` has still to call, last first.
    pub at_exit: Vec<u64>,
    errno: u64,
    /// The variables `stdin`, `stdout` and `stderr`. Each is its own `FILE`, and so points to itself.
    streams: [u64; 3],
    /// The variables that point to glibc's tables of characters, once they are made.
    tables: [Option<u64>; 3],
    /// Where `strtok` goes on.
    token: u64,
    random: stdlib::Random,
}

impl Library<'_> {
    pub fn new(memory: &mut Memory) -> Flow<Self> {
        let layout = memory.layout;
        let mut streams = [0; 3];
        for stream in &mut streams {
            *stream = memory.allocate_static(layout.width_of(layout.pointer))?;
            memory.store_pointer(*stream, *stream)?;
        }
        Ok(Self {
            input: Box::new(io::empty()),
            output: Box::new(io::sink()),
            errors: Box::new(io::sink()),
            at_exit: Vec::new(),
            errno: memory.allocate_static(layout.width_of(layout.int))?,
            streams,
            tables: [None; 3],
            token: 0,
            random: stdlib::Random::new(1),
        })
    }

    /// The address of the library's variable of that name.
    pub fn object(&self, name: &str) -> Option<u64> {
        match name.strip_prefix("__burg_").unwrap_or(name) {
            "stdin" => Some(self.streams[0]),
            "stdout" => Some(self.streams[1]),
            "stderr" => Some(self.streams[2]),
            "errno" => Some(self.errno),
            _ => None,
        }
    }
}

type Body = fn(&mut Interpreter, &mut Call) -> Flow<u128>;

/// A row of a table: the number of parameters before any `...`, and the function.
type Entry = (usize, Body);

/// A function of the library.
#[derive(Clone, Copy)]
pub(super) struct Native {
    pub params: usize,
    body: Body,
    /// The type that a function of a family such as `sqrtf`, `sqrt` and `sqrtl` works on.
    float: Type,
}

/// The arguments of a call of the library.
struct Call<'c> {
    /// Where an aggregate result goes.
    place: u64,
    args: &'c [u128],
    rest: Arguments,
    float: Type,
    int: Type,
}

impl Call<'_> {
    /// A pointer or a size.
    fn word(&self, n: usize) -> u64 {
        self.args[n] as u64
    }

    fn int(&self, n: usize) -> i64 {
        self.int.signed(self.args[n]) as i64
    }
}

impl Native {
    pub fn named(name: &str, layout: &DataLayout) -> Option<Self> {
        let tables = [stdio::named, stdlib::named, string::named, ctype::named];
        let plain = tables.iter().find_map(|table| table(name));
        let suffixed = |(suffix, ty)| Some((math::named(name.strip_suffix(suffix)?)?, ty));
        let families = [
            ("", layout.double),
            ("f", Type::F32),
            ("l", layout.long_double),
        ];
        let ((params, body), float) = (plain.map(|entry| (entry, layout.double)))
            .or_else(|| families.into_iter().find_map(suffixed))
            .or_else(|| complex::named(name))?;
        Some(Self {
            params,
            body,
            float,
        })
    }

    pub fn call(
        self,
        interpreter: &mut Interpreter,
        site: &Signature,
        args: &[u128],
        rest: Arguments,
    ) -> Flow<u128> {
        if site.params.len() < self.params {
            return fault(format!(
                "this function of the C library takes {} arguments",
                self.params
            ));
        }
        let (place, args) = args.split_at(site.returns_aggregate().into());
        let mut call = Call {
            place: place.first().map_or(0, |&place| place as u64),
            args,
            rest,
            float: self.float,
            int: interpreter.layout.int,
        };
        let result = (self.body)(interpreter, &mut call)?;
        Ok(interpreter.computed(site.result_type(), result))
    }
}

impl Interpreter<'_> {
    fn set_errno(&mut self, code: u128) -> Flow<()> {
        self.memory.store(self.library.errno, self.layout.int, code)
    }
}

/// A signed result.
fn signed(value: i64) -> Flow<u128> {
    Ok(i128::from(value) as u128)
}

/// Text as the host's octets. A wider byte keeps its low bits, as a stream would.
fn octets(units: &[Unit]) -> Vec<u8> {
    units.iter().map(|&unit| unit as u8).collect()
}
