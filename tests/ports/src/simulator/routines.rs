//! The routines of the runtime, each known by its name and carried out by the simulator itself.

use burg_ir::Op::{self, *};
use burg_ir::Type::{self, *};
use burg_ir::{DataLayout, eval};

use super::Result;
use super::calls::Words;
use super::state::State;

const MODES: [(&str, Type); 7] = [
    ("hi", I16),
    ("si", I32),
    ("di", I64),
    ("ti", I128),
    ("sf", F32),
    ("df", F64),
    ("tf", F128),
];
const CONVERSIONS: [(&str, Op); 6] = [
    ("float", ToFloat),
    ("floatun", ToFloatU),
    ("fix", ToInt),
    ("fixuns", ToIntU),
    ("extend", FloatCast),
    ("trunc", FloatCast),
];

pub struct Routine {
    /// `Deliver` stands for printing, and `Fence` for flushing.
    op: Op,
    params: Vec<Type>,
    result: Type,
}

fn last_mode(name: &str) -> Option<(&str, Type)> {
    (MODES.iter()).find_map(|&(mode, ty)| Some((name.strip_suffix(mode)?, ty)))
}

impl Routine {
    pub fn named(name: &str, layout: &DataLayout) -> Option<Self> {
        let (pointer, int) = (layout.pointer, layout.int);
        let routine = |op, params: &[Type], result| {
            let params = params.to_vec();
            Some(Self { op, params, result })
        };
        let (stem, ty) = match name {
            "memcpy" => return routine(Copy, &[pointer; 3], pointer),
            "memset" => return routine(Fill, &[pointer, int, pointer], pointer),
            "putchar" => return routine(Deliver, &[int], int),
            "fflush" => return routine(Fence, &[pointer], int),
            "abort" => return routine(Trap, &[], Void),
            _ => last_mode(name.strip_prefix("__")?.trim_end_matches(['2', '3']))?,
        };
        let plain = [Add, Sub, Mul, Div, Eq, Ne, Lt, Le, Gt, Ge];
        match (
            stem,
            plain.iter().find(|op| op.name().to_lowercase() == stem),
        ) {
            (_, Some(&op)) => routine(op, &[ty, ty], if op.is_compare() { int } else { ty }),
            ("udiv", _) => routine(DivU, &[ty, ty], ty),
            ("mod", _) => routine(Rem, &[ty, ty], ty),
            ("umod", _) => routine(RemU, &[ty, ty], ty),
            ("ashl", _) => routine(Shl, &[ty, int], ty),
            ("lshr", _) => routine(Shr, &[ty, int], ty),
            ("ashr", _) => routine(Sar, &[ty, int], ty),
            ("sqrt", _) => routine(Sqrt, &[ty], ty),
            _ => {
                let (stem, from) = last_mode(stem)?;
                let &(_, op) = CONVERSIONS.iter().find(|entry| entry.0 == stem)?;
                routine(op, &[from], ty)
            }
        }
    }

    /// The stack pointer must be where it was just before the call.
    pub fn run(&self, state: &mut State) -> Result<()> {
        let mut words = Words::new(state);
        let result = (self.result != Void).then(|| words.result(state, self.result));
        let result = result.transpose()?;
        let argument = |&ty: &Type| Ok(words.argument(state, ty).read(state)? & ty.mask());
        let args: Vec<u128> = self.params.iter().map(argument).collect::<Result<_>>()?;
        let bits = self.evaluate(state, &args)?;

        // The arguments on the stack are the callee's own, and so are the result registers.
        state.spoil_memory(words.start, words.start + words.size);
        let returned = result.as_ref().and_then(|&(_, address)| address);
        for (index, name) in state.port.convention.results.iter().enumerate() {
            let garbage = state.garbage();
            state.set(
                name,
                returned.filter(|_| index == 0).map_or(garbage, u128::from),
            );
        }
        result.map_or(Ok(()), |(place, _)| place.write(state, bits))
    }

    fn evaluate(&self, state: &mut State, args: &[u128]) -> Result<u128> {
        let (layout, op) = (&state.port.layout, self.op);
        match (op, args) {
            (Copy | Fill, [_, _, 0]) | (Fence, _) => {}
            (Deliver, &[byte]) => state.output.push(byte as u8),
            (Copy, &[to, from, count]) => {
                let octets = state.octets(from as u64, count as u64)?.to_vec();
                (state.octets(to as u64, count as u64)?).copy_from_slice(&octets);
            }
            (Fill, &[to, byte, count]) => state.octets(to as u64, count as u64)?.fill(byte as u8),
            (_, &[a]) => {
                return state.settle(eval::unary(layout, op, self.params[0], self.result, a));
            }
            (_, &[a, b]) if op.is_compare() => {
                // The result is a number that compares with zero as the operands do.
                let holds = eval::binary(layout, op, self.params[0], a, b);
                let agrees =
                    |&order: &u128| eval::binary(layout, op, self.result, order, 0) == holds;
                let order = [0, 1, self.result.mask()].into_iter().find(agrees);
                return Ok(order.expect("a comparison can go either way"));
            }
            (_, &[a, b]) => return state.settle(eval::binary(layout, op, self.params[0], a, b)),
            _ => return Err("the program aborts".into()),
        }
        Ok(0)
    }
}
