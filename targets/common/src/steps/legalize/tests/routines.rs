//! What each routine of the runtime means, worked out from its name.

use burg_ir::Op::{self, *};
use burg_ir::Type::{self, *};
use burg_ir::{DataLayout, Signature, eval};

const MODES: [(&str, Type); 8] = [
    ("hi", I16),
    ("si", I32),
    ("di", I64),
    ("ti", I128),
    ("sf", F32),
    ("df", F64),
    ("xf", F80),
    ("tf", F128),
];
const BINARY: [(&str, Op); 16] = [
    ("add", Add),
    ("sub", Sub),
    ("mul", Mul),
    ("div", Div),
    ("udiv", DivU),
    ("mod", Rem),
    ("umod", RemU),
    ("ashl", Shl),
    ("lshr", Shr),
    ("ashr", Sar),
    ("eq", Eq),
    ("ne", Ne),
    ("lt", Lt),
    ("le", Le),
    ("gt", Gt),
    ("ge", Ge),
];
const CONVERSIONS: [(&str, Op); 6] = [
    ("float", ToFloat),
    ("floatun", ToFloatU),
    ("fix", ToInt),
    ("fixuns", ToIntU),
    ("extend", FloatCast),
    ("trunc", FloatCast),
];

/// The operator of a routine, the types of its parameters and that of its result.
pub struct Routine(pub Op, pub Vec<Type>, pub Type);

impl Routine {
    pub fn named(name: &str, layout: &DataLayout) -> Option<Self> {
        let (pointer, int) = (layout.pointer, layout.int);
        if let Some(octets) = name.strip_prefix("__sync_val_compare_and_swap_") {
            let ty = Type::int(8 * octets.parse::<u32>().ok()?)?;
            return Some(Self(Cas, vec![pointer, ty, ty], ty));
        }
        let stem = match name {
            "memcpy" => return Some(Self(Copy, vec![pointer; 3], Void)),
            "memset" => return Some(Self(Fill, vec![pointer, int, pointer], Void)),
            "__sync_synchronize" => return Some(Self(Fence, Vec::new(), Void)),
            _ => name.strip_prefix("__")?.trim_end_matches(['2', '3']),
        };
        let (stem, ty) = last_mode(stem)?;
        if stem == "sqrt" {
            return Some(Self(Sqrt, vec![ty], ty));
        }
        if let Some(&(_, op)) = BINARY.iter().find(|entry| entry.0 == stem) {
            let right = if matches!(op, Shl | Shr | Sar) {
                int
            } else {
                ty
            };
            let result = if op.is_compare() { int } else { ty };
            return Some(Self(op, vec![ty, right], result));
        }
        let (stem, from) = last_mode(stem)?;
        let &(_, op) = CONVERSIONS.iter().find(|entry| entry.0 == stem)?;
        Some(Self(op, vec![from], ty))
    }

    pub fn signature(&self) -> Signature {
        let params = self.1.iter().map(|&ty| ty.into()).collect();
        Signature::new(params, (self.2 != Void).then(|| self.2.into()))
    }

    /// The result of a routine that touches no memory.
    pub fn evaluate(&self, layout: &DataLayout, args: &[u128]) -> Option<u128> {
        let Self(op, ref params, result) = *self;
        let &[a, b] = args else {
            return eval::unary(layout, op, params[0], result, args[0]).value();
        };
        let value = eval::binary(layout, op, params[0], a, b).value()?;
        if !op.is_compare() {
            return Some(value);
        }
        let agrees =
            |&order: &u128| eval::binary(layout, op, result, order, 0).value() == Some(value);
        [0, 1, result.mask()].into_iter().find(agrees)
    }
}

fn last_mode(name: &str) -> Option<(&str, Type)> {
    (MODES.iter()).find_map(|&(mode, ty)| Some((name.strip_suffix(mode)?, ty)))
}
