//! The cheapest way to shift by each constant, for a machine that has instructions for some counts
//! only, or that shifts the halves of a wide integer together.

use burg_expand::Key;
use burg_ir::{Op, Type};

use super::probe::{Costs, Halves};
use crate::model::machine::{Machine, Shift, Shifts};

impl Machine {
    /// The cost of that shift and the way to it, if instructions can do it.
    pub(crate) fn shift(&'static self, op: Op, ty: Type, count: u32) -> Option<(u32, Shift)> {
        let number = [Op::Shl, Op::Shr, Op::Sar]
            .iter()
            .position(|&it| it == op)?;
        self.probed().shifts[number][ty as usize].get_or_init(|| table(self, op, ty))
            [count as usize]
    }
}

fn table(machine: &'static Machine, op: Op, ty: Type) -> Shifts {
    let (costs, key) = (Costs::new(machine), Key::new(op, ty));
    let mut table: Shifts = vec![Some((0, Shift::Whole))];
    for count in 1..ty.bits() {
        let whole = match machine.holds(ty) {
            true => costs.cost_by_constant(key, count.into()),
            false => costs.cost_of_halves(key, &[Halves::Any, Halves::Constant(count.into())]),
        };
        // The longest step comes first, and leaves the fewest bits to move.
        let steps = (1..count).rev().filter_map(|first| {
            let (cost, way) = table[first as usize]?;
            let rest = table[(count - first) as usize]?.0;
            (!matches!(way, Shift::First(_))).then_some((cost + rest, Shift::First(first)))
        });
        let halves = by_halves(machine, &costs, op, ty, count).map(|it| (it, Shift::Halves));
        let ways = (whole.map(|it| (it, Shift::Whole)).into_iter())
            .chain(halves)
            .chain(steps);
        let best = ways.min_by_key(|it| it.0);
        table.push(best);
    }
    table
}

/// What [`burg_expand::shift_by_constant`] comes to.
fn by_halves(
    machine: &'static Machine,
    costs: &Costs,
    op: Op,
    ty: Type,
    count: u32,
) -> Option<u32> {
    let facts = machine.tables.plan.facts();
    let half = Type::int(ty.bits() / 2).filter(|&it| facts.has(it) && facts.has_halves(ty))?;
    let (width, copy) = (half.bits(), machine.cost_of_copy(half));
    let shift = |op, count| machine.shift(op, half, count).map(|it| it.0);
    if count >= width {
        let emptied = if op == Op::Sar {
            shift(op, width - 1)?
        } else {
            0
        };
        return Some(2 * copy + emptied + shift(op, count - width)?);
    }
    let (along, against) = if op == Op::Shl {
        (op, Op::Shr)
    } else {
        (Op::Shr, Op::Shl)
    };
    let merge = costs.cost(Key::new(Op::Or, half)).unwrap_or(2 * copy);
    Some(shift(op, count)? + shift(along, count)? + shift(against, width - count)? + merge + copy)
}
