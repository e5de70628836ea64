//! Inputs whose exact result lies very near the middle between two floats. A first rounding, to a
//! wider format, lands on the middle, and a second then goes the wrong way.

use burg_ir::float::Float;
use burg_ir::{DataLayout, FloatFormat, Op};

use super::tree::{Kind, Tree};

/// The bits of some fields.
pub type Inputs = Vec<(usize, u128)>;

/// Such inputs for each operator of the tree that rounds.
pub fn inputs(layout: &DataLayout, tree: &Tree) -> Vec<Inputs> {
    let field = |leaf: &Tree| match leaf.kind {
        Kind::Register | Kind::Op(Op::Load) => Some(leaf.field),
        Kind::Same => Some(tree.kids[0].field),
        _ => None,
    };
    let mut rows = Vec::new();
    for node in tree.nodes() {
        let fields: Option<Vec<usize>> = node.kids.iter().map(field).collect();
        if let Some((fields, format)) = fields.zip(layout.float_format(node.ty)) {
            let row = |values: Vec<u128>| fields.iter().copied().zip(values).collect();
            rows.extend(operands(layout, node, format).into_iter().map(row));
        }
    }
    rows
}

/// The sum of these multiples of powers of two.
fn sum(format: FloatFormat, terms: &[(i128, i32)]) -> u128 {
    let term =
        |&(factor, power): &(i128, i32)| Float::from_signed(format, factor).value.scale(power);
    let terms = terms.iter().map(term);
    terms
        .fold(Float::zero(format), |sum, term| sum.plus(term).value)
        .bits()
}

/// Where it can, this gives a result just above a middle whose lower neighbour is even, and one
/// just below a middle whose upper neighbour is: ties go to the even one, or away from zero.
fn operands(layout: &DataLayout, node: &Tree, format: FloatFormat) -> Vec<Vec<u128>> {
    // Half a unit in the last place of 1 is 2 to this power.
    let half = -(format.precision() as i32);
    let number = |terms: &[(i128, i32)]| sum(format, terms);
    let (one, above, below) = (
        number(&[(1, 0)]),
        number(&[(1, 0), (2, half)]),
        number(&[(1, 0), (-1, half)]),
    );
    match (&node.kind, &node.kids[..]) {
        (&Kind::Op(op @ (Op::Add | Op::Sub)), _) => {
            let sign = if op == Op::Add { 1 } else { -1 };
            vec![
                vec![one, number(&[(sign, half), (2 * sign, 2 * half)])],
                vec![above, number(&[(sign, half), (-sign, 2 * half)])],
            ]
        }
        (Kind::Op(Op::Mul), _) => {
            Vec::from([2, -2].map(|units| vec![number(&[(3, -1), (units, half)]), above]))
        }
        (Kind::Op(Op::Div), _) => vec![vec![one, below]],
        (Kind::Op(Op::Sqrt), _) => vec![vec![below], vec![above]],
        (Kind::Op(Op::FloatCast), [from]) => {
            let wider = layout
                .float_format(from.ty)
                .filter(|it| it.precision() > format.precision());
            let near = |wider: FloatFormat| {
                let last = 1 - wider.precision() as i32;
                [(1, 1), (3, -1)].map(|(halves, units)| {
                    vec![sum(wider, &[(1, 0), (halves, half), (units, last)])]
                })
            };
            wider.into_iter().flat_map(near).collect()
        }
        (Kind::Op(Op::ToFloat | Op::ToFloatU), [from]) => {
            let near = |top: u32| {
                let half = 1u128 << top.checked_sub(format.precision())?;
                let [above, below] = [half + 1, 3 * half - 1].map(|rest| (1 << top) + rest);
                Some([above, below, above.wrapping_neg()].map(|it| vec![it & from.ty.mask()]))
            };
            [1, 2]
                .into_iter()
                .filter_map(|spare| near(from.ty.bits() - spare))
                .flatten()
                .collect()
        }
        _ => Vec::new(),
    }
}
