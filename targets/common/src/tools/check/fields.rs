//! Gives a tree the fields of its record, and makes each address in it lead to one of them.

use burg_ir::id::Id;
use burg_ir::{Node, Op, Type, Value, eval};

use super::case::{Case, Content, LEAD, Lodging, Probe};
use super::tree::{self, Kind, Tree};
use super::{Setting, watch};
use crate::code::mir::{Operand, VReg};
use crate::model::forest::Register;
use crate::model::tables::Action;

/// Gives `None` if the tree cannot be run for the case's probe.
pub fn lay_out(setting: Setting, case: &mut Case, tree: &mut Tree) -> Option<()> {
    Layer { setting, case }.root(tree)
}

/// The way down to a leaf of an address that adds to it directly, and passes the test.
fn summand(tree: &Tree, test: &dyn Fn(&Tree) -> bool) -> Option<Vec<usize>> {
    let kids = match tree.kind {
        _ if test(tree) => return Some(Vec::new()),
        Kind::Op(Op::Add) => 2,
        Kind::Op(Op::Sub) => 1,
        _ => 0,
    };
    (0..kids).find_map(|kid| Some([vec![kid], summand(&tree.kids[kid], test)?].concat()))
}

fn is_address(tree: &Tree) -> bool {
    matches!(tree.kind, Kind::Address(_))
}

/// The narrowest type that a `Widen` leaves defined in the tree's value, or `None` if the
/// unspecified bits can reach the low ones.
fn significant(tree: &Tree) -> Option<Type> {
    use Op::*;
    let mut least = tree.ty;
    for (number, kid) in tree.kids.iter().enumerate() {
        match (significant(kid)?, &tree.kind) {
            (_, Kind::Op(Shl | Shr | Sar | Rol)) if number == 1 && kid.is(Widen) => {}
            (ty, Kind::Op(Widen)) => least = ty,
            (ty, _) if ty == kid.ty => {}
            (ty, Kind::Op(Add | Sub | Mul | And | Or | Xor | Neg | Not | Trunc | Sext | Zext)) => {
                least = least.min(ty)
            }
            _ => return None,
        }
    }
    Some(least)
}

/// Gives out the fields of a case.
struct Layer<'a> {
    setting: Setting<'a>,
    case: &'a mut Case,
}

impl Layer<'_> {
    fn field(&mut self, ty: Type, content: Content, observed: Option<&'static str>) -> usize {
        self.case.field(self.setting, ty, content, observed)
    }

    /// Whether the description has a single tree for the operators, applied to a register.
    fn action(&self, from: Type, ops: &[(Op, Type)]) -> Option<Action> {
        let (machine, mut forest) = (self.setting.machine, tree::forest(self.setting));
        let mut node = forest.register(from, Register::Dying(VReg::new(0)));
        for &(op, ty) in ops {
            let zero = op
                .is_compare()
                .then(|| forest.leaf(Op::Const, from, Operand::Imm(0)));
            node = forest.add(op, ty, &[node].into_iter().chain(zero).collect::<Vec<_>>());
        }
        Some(tree::form(machine, forest.form(node, machine.goal(forest.ty(node)))?).action)
    }

    fn root(&mut self, tree: &mut Tree) -> Option<()> {
        let (layout, probe) = (self.setting.layout, self.case.probe);
        let branches = tree.is(Op::Branch) || tree.is(Op::Unless);
        let is_pointer = summand(tree, &is_address).is_some();
        let mut ty = significant(tree)?;
        let tested = match probe {
            Probe::Sets(op) if tree.is(Op::Store) => Some((op, tree.kids[1].ty)),
            Probe::Sets(op) if ty == tree.ty && !is_pointer => Some((op, ty)),
            Probe::Keeps if !branches => Some((Op::Ne, layout.pointer)),
            Probe::Sets(_) | Probe::Keeps => return None,
            Probe::Shares(_) if ty == Type::Void => return None,
            _ => None,
        };
        if let Some((op, ty)) = tested {
            self.action(ty, &[(op, Type::Bool), (Op::Branch, Type::Void)])?;
        }
        if branches || tested.is_some() {
            self.case.way =
                Some(self.field(layout.byte, Content::Blank, Some("whether it branches")));
        }

        // A value is also read through the operators that would expose its hidden bits.
        if is_pointer {
            self.case.after.push((Op::Load, ty));
        } else if ty < tree.ty {
            self.action(tree.ty, &[(Op::Trunc, ty)])?;
            self.case.after.push((Op::Trunc, ty));
        } else if ty.is_int()
            && ty < layout.pointer
            && self.action(ty, &[(Op::Sext, layout.pointer)]) == Some(Action::Copy)
        {
            ty = layout.pointer;
            self.case.after.push((Op::Sext, ty));
        }
        if ty != Type::Void {
            self.case.result = Some(self.field(ty, Content::Blank, Some("the result")));
        }
        if is_pointer {
            let cell = self.cell(ty, Content::Varied(ty), false);
            self.address(tree, cell)?;
        } else {
            self.value(tree)?;
        }

        if self.case.fields.is_empty() {
            self.field(layout.byte, Content::Blank, Some("the memory"));
        }

        // Codes that an instruction fails to set must not be those of its inputs.
        let compares = [(Op::Ne, Type::Bool), (Op::Branch, Type::Void)];
        if tested.is_some() && self.action(layout.pointer, &compares).is_some() {
            self.case.compared =
                Some(self.field(layout.pointer, watch::pattern(layout.pointer, 0), None));
        }
        if probe == Probe::Registers {
            watch::lay_out(self.setting, self.case, self.setting.machine.allocatable());
        }
        Some(())
    }

    /// A field for a memory operand. One that is written has a neighbour that must not be.
    fn cell(&mut self, ty: Type, content: Content, is_written: bool) -> usize {
        let cell = self.field(ty, content, is_written.then_some("the memory"));
        if is_written {
            self.field(
                self.setting.layout.byte,
                Content::Blank,
                Some("the byte after the memory"),
            );
        }
        cell
    }

    fn value(&mut self, tree: &mut Tree) -> Option<()> {
        let (ty, pointer) = (tree.ty, self.setting.layout.pointer);
        let rest = match tree.kind {
            // Code memory cannot hold a field, so scenarios try it.
            Kind::Address(_) | Kind::Op(Op::LoadCode) => return None,
            Kind::Register => {
                let has_spare_bits =
                    ty < pointer && self.action(pointer, &[(Op::Trunc, ty)]).is_some();
                tree.field = self.field(
                    if has_spare_bits { pointer } else { ty },
                    Content::Varied(ty),
                    None,
                );
                0
            }
            Kind::Op(Op::Store) => {
                let place = &mut tree.kids[0];
                place.field = self.cell(place.ty, Content::Varied(place.ty), true);
                self.address(&mut place.kids[0], place.field)?;
                1
            }
            Kind::Op(op) if op == Op::Load || op.is_atomic() && op != Op::Fence => {
                let ty = tree.kids.get(1).map_or(ty, |value| value.ty);
                tree.field = self.cell(ty, Content::Varied(ty), tree.kids.len() > 1);
                self.address(&mut tree.kids[0], tree.field)?;
                1
            }
            _ => 0,
        };
        tree.kids[rest..]
            .iter_mut()
            .try_for_each(|kid| self.value(kid))
    }

    /// Makes an address lead to a field. One summand, its base, makes up for all the others.
    fn address(&mut self, tree: &mut Tree, cell: usize) -> Option<()> {
        let is_input = |tree: &Tree| tree.kind == Kind::Register || tree.is(Op::Load);
        let way = summand(tree, &is_address).or_else(|| summand(tree, &is_input))?;
        let pointer = self.setting.layout.pointer;
        let rest = self.fix(tree, Some(&way))?;
        let base = way.iter().fold(tree, |tree, &kid| &mut tree.kids[kid]);
        let at = self.case.fields[cell].offset;
        let Kind::Address(address) = &mut base.kind else {
            return self.input(
                base,
                Content::Pointer(u128::from(at).wrapping_sub(rest) & pointer.mask()),
            );
        };

        let (is_pic, is_exact) = (
            self.setting.is_pic(),
            matches!(address.op, Op::GotAddr | Op::TlsAddr | Op::GotTlsAddr),
        );
        let lead = match address.op {
            Op::Slot => at,
            Op::Addr | Op::TlsAddr if is_pic => return None,
            Op::PicAddr | Op::GotAddr if !is_pic => return None,
            op => {
                address.symbol = self.case.lodgings.len();
                let lodging = Lodging {
                    field: cell,
                    lead: if is_exact { 0 } else { LEAD },
                    is_local: address.is_local,
                    is_per_thread: matches!(op, Op::TlsAddr | Op::GotTlsAddr),
                };
                self.case.lodgings.push_mut(lodging).lead
            }
        };
        address.offset = (lead as i64).wrapping_sub(pointer.signed(rest) as i64);
        (address.offset.unsigned_abs() <= if is_exact { 0 } else { 1000 }).then_some(())
    }

    /// Gives a register or a load within an address its field.
    fn input(&mut self, tree: &mut Tree, content: Content) -> Option<()> {
        tree.field = self.field(tree.ty, content, None);
        let field = tree.field;
        tree.kids
            .first_mut()
            .map_or(Some(()), |address| self.address(address, field))
    }

    /// Fixes all the inputs of an address but its base, and gives its value if that is zero.
    fn fix(&mut self, tree: &mut Tree, base: Option<&[usize]>) -> Option<u128> {
        match tree.kind {
            _ if base.is_some_and(<[usize]>::is_empty) => Some(0),
            Kind::Const(value, _) => Some(value as u128 & tree.ty.mask()),
            Kind::Register | Kind::Op(Op::Load) => {
                let index = [3, 5u128.wrapping_neg()][self.case.fields.len() % 2] & tree.ty.mask();
                self.input(tree, Content::Fixed(index)).map(|()| index)
            }
            Kind::Op(op) => {
                let mut args = Vec::new();
                for (number, kid) in tree.kids.iter_mut().enumerate() {
                    args.push(self.fix(kid, base.and_then(|way| way.strip_prefix(&[number])))?);
                }
                let node = Node::new(op, tree.ty, &vec![Value::new(0); args.len()]);
                eval::run(self.setting.layout, &node, tree.kids.last()?.ty, &args)?.defined()
            }
            Kind::Address(_) | Kind::Same => None,
        }
    }
}
