//! The calling convention, worked out afresh from its parameters: what a call keeps, and where
//! scalars travel.

use burg_ir::Type;

use super::Result;
use super::assembler::Operand;
use super::state::{Codes, State};
use crate::port::Port;

/// A call that has not returned.
pub struct Activation {
    return_address: u64,
    stack_pointer: u64,
    pops: u64,
    /// Each unit that the callee must preserve, and its value.
    preserved: Vec<(usize, u128)>,
}

fn is_preserved(port: &Port, name: &str) -> bool {
    ["sp", port.stack.frame_pointer].contains(&name) || port.convention.preserved.contains(&name)
}

fn spoil_unless(state: &mut State, is_kept: impl Fn(&'static str) -> bool) {
    for unit in 0..state.units.len() {
        let name = state.units[unit];
        if !is_preserved(state.port, name) && !is_kept(name) {
            state.spoil(&[unit]);
        }
    }
    state.codes = Codes::Unknown;
}

pub fn spoil_on_entry(state: &mut State) {
    let Port { convention, .. } = state.port;
    spoil_unless(state, |name| {
        name == "lr"
            || convention.arguments.contains(&name)
            || convention.result_address == Some(name)
    });
}

/// Where a return would go now. A pushed address is popped.
pub fn return_address(state: &mut State) -> Result<u64> {
    let Port { layout, stack, .. } = state.port;
    if !stack.pushes_link {
        return Ok(state.get("lr") as u64);
    }
    let top = state.stack_pointer();
    let address = state.load(top, layout.pointer)?;
    state.set("sp", (top + layout.size_of(layout.pointer)).into());
    Ok(address as u64)
}

impl Activation {
    pub fn begin(state: &mut State, return_address: u64, pops: u64) -> Result<Self> {
        let (port, stack_pointer) = (state.port, state.stack_pointer());
        if !stack_pointer.is_multiple_of(port.convention.stack_align) {
            return Err("the stack is misaligned at a call".into());
        }
        let values = state.registers.iter().copied().enumerate();
        let preserved = values.filter(|&(unit, _)| is_preserved(port, state.units[unit]));
        let preserved = preserved.collect();
        if port.stack.pushes_link {
            state.push(return_address.into())?;
        }
        Ok(Self {
            return_address,
            stack_pointer,
            pops,
            preserved,
        })
    }

    /// `clobbers` are those of the call, which spare its result.
    pub fn end(self, state: &mut State, target: u64, clobbers: &[usize]) -> Result<()> {
        if target != self.return_address {
            return Err("a return goes astray".into());
        }
        let mut preserved = self.preserved.iter();
        if let Some(&(unit, _)) = preserved.find(|&&(unit, bits)| state.registers[unit] != bits) {
            return Err(format!(
                "a call changes a preserved register: `{}`",
                state.units[unit]
            ));
        }
        state.set("sp", (self.stack_pointer + self.pops).into());
        let Port { convention, .. } = state.port;
        let is_result = |name| {
            let mut whole = convention.whole_results.iter();
            convention.results.contains(&name) || whole.any(|(_, parts)| parts.contains(&name))
        };
        spoil_unless(state, is_result);
        let mut clobbers = clobbers.to_vec();
        clobbers.retain(|&unit| !is_result(state.units[unit]));
        state.spoil(&clobbers);
        Ok(())
    }
}

/// Where a scalar travels.
pub struct Place {
    ty: Type,
    /// Its first pieces, in the order that they have in memory, and the type of each.
    registers: Vec<Operand>,
    piece: Type,
    /// The address of the rest.
    rest: u64,
}

impl Place {
    fn in_memory(ty: Type, rest: u64) -> Self {
        Self {
            ty,
            registers: Vec::new(),
            piece: ty,
            rest,
        }
    }

    fn whole(state: &State, ty: Type, parts: &[&str]) -> Self {
        Self {
            registers: vec![register(state, parts)],
            ..Self::in_memory(ty, 0)
        }
    }

    /// A scalar narrower than a word lies in the low bits of its register.
    fn in_words(state: &State, ty: Type, names: &[&str], rest: u64) -> Self {
        let word = state.port.layout.pointer;
        let registers = names.iter().map(|name| register(state, &[name])).collect();
        let piece = if ty.bits() < word.bits() { ty } else { word };
        Self {
            ty,
            registers,
            piece,
            rest,
        }
    }

    pub fn read(&self, state: &mut State) -> Result<u128> {
        let (layout, piece) = (&state.port.layout, self.piece);
        let mut octets = Vec::new();
        for register in &self.registers {
            layout.encode(piece, state.read(register, piece)?, &mut octets);
        }
        let left = layout.width_of(self.ty).saturating_sub(octets.len() as u64);
        if left > 0 {
            octets.extend(&*state.octets(self.rest, left)?);
        }
        Ok(layout.decode(&octets))
    }

    /// A result lies all in registers, or all in memory.
    pub fn write(&self, state: &mut State, bits: u128) -> Result<()> {
        let (layout, piece) = (&state.port.layout, self.piece);
        let mut octets = Vec::new();
        layout.encode(self.ty, bits, &mut octets);
        if self.registers.is_empty() {
            (state.octets(self.rest, octets.len() as u64)?).copy_from_slice(&octets);
        }
        let pieces = octets.chunks(layout.width_of(piece) as usize);
        (self.registers.iter().zip(pieces))
            .try_for_each(|(register, octets)| state.write(register, piece, layout.decode(octets)))
    }
}

/// The list of words that the arguments of one call fill.
pub struct Words {
    next_register: usize,
    /// The address of the arguments on the stack, and the bytes that they take so far.
    pub start: u64,
    pub size: u64,
}

fn register(state: &State, parts: &[&str]) -> Operand {
    Operand::Register(parts.iter().map(|part| state.unit(part)).collect())
}

/// An integer narrower than a word travels as one.
fn extended(port: &Port, ty: Type) -> Type {
    if ty.is_int() {
        ty.max(port.layout.pointer)
    } else {
        ty
    }
}

impl Words {
    /// The stack pointer must be where it is just before the call.
    pub fn new(state: &State) -> Self {
        Self {
            next_register: 0,
            start: state.stack_pointer() + state.port.stack.linkage,
            size: state.port.convention.reserved,
        }
    }

    pub fn argument(&mut self, state: &State, ty: Type) -> Place {
        let Port {
            layout, convention, ..
        } = state.port;
        let (ty, word) = (extended(state.port, ty), layout.size_of(layout.pointer));
        let align = u64::from(layout.align_of(ty))
            .min(convention.argument_align)
            .max(word);
        let words = layout.size_of(ty).div_ceil(word);
        let first = self.next_register.next_multiple_of((align / word) as usize);
        let names = convention.arguments.iter().skip(first).take(words as usize);
        let registers: Vec<&str> = names.copied().collect();
        self.next_register = first + registers.len();
        let left = words - registers.len() as u64;
        if registers.is_empty() || left == 0 && self.next_register == convention.arguments.len() {
            self.size = self.size.next_multiple_of(align);
        }
        let rest = self.start + self.size;
        self.size += left * word;
        Place::in_words(state, ty, &registers, rest)
    }

    /// The registers of a result, unless it goes to memory.
    fn result_in_registers(state: &State, ty: Type) -> Option<Place> {
        let Port {
            layout, convention, ..
        } = state.port;
        let ty = extended(state.port, ty);
        let words = layout.size_of(ty).div_ceil(layout.size_of(layout.pointer));
        Some(
            match convention.whole_results.iter().find(|whole| whole.0 == ty) {
                Some((_, parts)) => Place::whole(state, ty, parts),
                None => Place::in_words(state, ty, convention.results.get(..words as usize)?, 0),
            },
        )
    }

    /// Where the address for a result in memory travels.
    fn result_address(&mut self, state: &State) -> Place {
        let ty = state.port.layout.pointer;
        match state.port.convention.result_address {
            Some(name) => Place::whole(state, ty, &[name]),
            None => self.argument(state, ty),
        }
    }

    /// Where a callee puts its result, and the address that it returns if that is in memory. This
    /// comes before the arguments.
    pub fn result(&mut self, state: &mut State, ty: Type) -> Result<(Place, Option<u64>)> {
        if let Some(place) = Self::result_in_registers(state, ty) {
            return Ok((place, None));
        }
        let address = self.result_address(state).read(state)? as u64;
        Ok((Place::in_memory(ty, address), Some(address)))
    }
}

/// Readies the stack for the outermost call, and says where its result will be.
pub fn prepare(state: &mut State, ty: Type) -> Result<Place> {
    let room = state.stack_pointer() - 32;
    state.set("sp", (room - 224).into());
    if let Some(place) = Words::result_in_registers(state, ty) {
        return Ok(place);
    }
    (Words::new(state).result_address(state)).write(state, room.into())?;
    Ok(Place::in_memory(ty, room))
}
