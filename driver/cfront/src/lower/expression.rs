//! Expressions, for their values or for the branches that they decide.

use burg_ir::{self as ir, Bias, Block, Exit, Op, Terminator, Value};
use smallvec::{SmallVec, smallvec};

use super::function::FunctionLowering;
use super::place::Place;
use super::space::Space;
use crate::tree::{BinaryOp, Expr, ExprId, ExprKind, Intrinsic, LogicalOp, Relation, UnaryOp};
use crate::types::Type;

/// The value of an expression.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Void,
    Scalar(Value),
    Complex(Value, Value),
    /// An aggregate. It is not copied until it is used.
    Memory(Place),
}

impl Operand {
    pub fn scalar(self) -> Value {
        match self {
            Self::Scalar(value) => value,
            _ => unreachable!("the expression has a real or pointer type"),
        }
    }
}

/// Where a condition leads.
#[derive(Clone, Copy)]
struct Targets {
    then: Block,
    otherwise: Block,
    bias: Bias,
}

impl Targets {
    fn swapped(self) -> Self {
        Self {
            then: self.otherwise,
            otherwise: self.then,
            bias: self.bias.negated(),
        }
    }
}

impl FunctionLowering<'_, '_> {
    pub fn scalar(&mut self, expr: ExprId) -> Value {
        self.operand(expr).scalar()
    }

    /// The address to which a call goes.
    pub fn callee(&mut self, expr: ExprId) -> Value {
        let Some(global) = self.unit.direct_callee(expr) else {
            return self.scalar(expr);
        };
        let symbol = self.outer.callee(global);
        self.builder.symbol_address(symbol, 0)
    }

    /// Walks down the left operands and back, so that a long chain takes no stack.
    pub fn operand(&mut self, mut expr: ExprId) -> Operand {
        if self.is_full() {
            return self.placeholder(self.unit[expr].ty);
        }
        let mut chain = SmallVec::<[ExprId; 8]>::new();
        while let ExprKind::Binary(_, left, _)
        | ExprKind::Compare(_, left, _)
        | ExprKind::Comma(left, _)
        | ExprKind::Let { value: left, .. }
        | ExprKind::Convert(left) = self.unit[expr].kind
        {
            chain.push(expr);
            expr = left;
        }
        let first = self.leaf(expr);
        chain.into_iter().rev().fold(first, |left, link| {
            let Expr { kind, ty, .. } = self.unit[link];
            let result = match kind {
                _ if self.is_full() => return self.placeholder(ty),
                ExprKind::Let { value, body } => self.binding(value, left, body),
                ExprKind::Binary(BinaryOp::Sub, _, right)
                    if self.types.is_pointer_like(self.unit[right].ty) =>
                {
                    let addresses = [left.scalar(), self.scalar(right)];
                    let [a, b] = addresses.map(|it| self.resize(it, self.types.machine(ty), false));
                    Operand::Scalar(self.builder.binary(ir::Op::Sub, a, b))
                }
                ExprKind::Binary(op, _, right) => {
                    let right = self.operand(right);
                    self.binary(op, ty, left, right)
                }
                ExprKind::Compare(relation, _, right) => {
                    let (compared, right) = (self.unit[right].ty, self.operand(right));
                    let holds = self.compare(relation, compared, left, right);
                    self.truth_value(holds, ty)
                }
                ExprKind::Comma(_, right) => self.operand(right),
                ExprKind::Convert(from) => {
                    self.builder.attributes.integer_addresses |= self.crosses_to_integer(from, ty);
                    self.convert(left, self.unit[from].ty, ty)
                }
                _ => unreachable!("only these operators join the chain"),
            };
            self.narrowed(result, ty)
        })
    }

    /// Whether a conversion makes an integer of an address or an address of a variable integer, or
    /// lets a pointer's bytes be read as another type.
    fn crosses_to_integer(&self, operand: ExprId, to: Type) -> bool {
        let (types, from) = (self.types, self.unit[operand].ty);
        let is_number = |ty| types.is_integer(ty) && !types.is_bool(ty);
        match (self.unit[operand].kind, types.pointee(to)) {
            (ExprKind::Int(_), _) => false,
            (ExprKind::Address(object), Some(target)) => {
                types.is_pointer_like(self.unit[object].ty) && !types.is_pointer_like(target)
            }
            _ if types.is_pointer_like(from) => is_number(to),
            _ => is_number(from) && types.is_pointer_like(to),
        }
    }

    /// Stands for a value that is not worked out, because the module is too large.
    fn placeholder(&mut self, ty: Type) -> Operand {
        let machine = self.types.machine(self.types.real_part(ty));
        let zero = self.builder.constant(machine, 0);
        match ty {
            _ if self.types.is_void(ty) => Operand::Void,
            _ if self.is_value(ty) => Operand::Scalar(zero),
            _ if self.types.is_complex(ty) => Operand::Complex(zero, zero),
            _ => Operand::Memory(Place::at(zero, 1)),
        }
    }

    /// Drops the bits that arithmetic on a wide bit-field does not keep.
    fn narrowed(&mut self, operand: Operand, ty: Type) -> Operand {
        match self.types.is_narrowed(ty) {
            true => Operand::Scalar(self.extract(
                operand.scalar(),
                0,
                self.types.precision(ty),
                self.types.is_signed(ty),
            )),
            false => operand,
        }
    }

    pub fn truth_value(&mut self, holds: Value, ty: Type) -> Operand {
        Operand::Scalar(
            self.builder
                .convert(Op::Zext, holds, self.types.machine(ty)),
        )
    }

    fn leaf(&mut self, expr: ExprId) -> Operand {
        let Expr { kind, ty, at } = self.unit[expr];
        match kind {
            ExprKind::Int(bits) | ExprKind::Float(bits) => Operand::Scalar(
                self.builder
                    .constant(self.types.machine(ty), bits.get() as u128),
            ),
            ExprKind::Address(object) => Operand::Scalar(self.place(object).address),
            ExprKind::LabelAddress(label) => {
                let symbol = self.outer.label_symbol(label);
                Operand::Scalar(self.builder.symbol_address(symbol, 0))
            }
            ExprKind::Load(object) if let Some(value) = self.read_register(object) => {
                Operand::Scalar(value)
            }
            ExprKind::Load(object) => {
                let place = self.place(object);
                // A union may hold a pointer there.
                self.builder.attributes.integer_addresses |= place.any_type
                    && self.types.is_integer(ty)
                    && self.types.machine(ty) == self.pointer;
                if self.unit[object].ty.is_atomic() && place.space == Space::Data {
                    self.atomic_load(place, ty, self.order_of(object))
                } else {
                    self.read(place, ty)
                }
            }
            ExprKind::Reinterpret(operand) => {
                let (from, operand) = (self.unit[operand].ty, self.operand(operand));
                self.reinterpret(operand, from, ty)
            }
            ExprKind::Unary(op, operand) => {
                let (from, operand) = (self.unit[operand].ty, self.operand(operand));
                let result = self.unary(op, from, operand);
                self.narrowed(result, ty)
            }
            ExprKind::Logical(..) => self.logical_value(expr),
            ExprKind::Conditional(..) => self.conditional(expr, ty),
            ExprKind::Assign(target, value) => {
                let (value, place) = (self.operand(value), self.place(target));
                if self.unit[target].ty.is_atomic() {
                    self.atomic_store(place, ty, value, self.order_of(target))
                } else {
                    self.write(place, ty, value)
                }
            }
            ExprKind::Update {
                target,
                value,
                yields_old,
            } => {
                let place = self.place(target);
                let (old, new) = match self.unit[target].ty.is_atomic() {
                    true => self.atomic_update(place, target, value),
                    false => {
                        let old = match self.read(place, ty) {
                            old @ Operand::Memory(_) if yields_old => {
                                Operand::Memory(self.copy_of(old, ty))
                            }
                            old => old,
                        };
                        let new = self.binding(target, old, value);
                        (old, self.write(place, ty, new))
                    }
                };
                if yields_old { old } else { new }
            }

            ExprKind::Bound(key) | ExprKind::Old(key) => {
                self.bound
                    .iter()
                    .rfind(|it| it.0 == key)
                    .expect("a bound value is used inside its binding")
                    .1
            }
            ExprKind::MakeComplex(real, imaginary) => {
                Operand::Complex(self.scalar(real), self.scalar(imaginary))
            }
            ExprKind::Call(callee, arguments) => self.call(callee, &self.unit[arguments], at, None),
            ExprKind::Intrinsic(intrinsic, arguments) => {
                self.intrinsic(intrinsic, &self.unit[arguments], ty)
            }
            ExprKind::Statements(statements, value, leave) => self.block(statements, |this| {
                let value = match value.map_or(Operand::Void, |value| this.operand(value)) {
                    // The block's own objects end with it.
                    inner @ Operand::Memory(_) => Operand::Memory(this.copy_of(inner, ty)),
                    value => value,
                };
                if let Some(leave) = leave {
                    this.statement(leave);
                }
                value
            }),
            // An array that initializes another is the one lvalue that is used as it stands.
            _ => Operand::Memory(self.lvalue_operand(expr)),
        }
    }

    fn lvalue_operand(&mut self, expr: ExprId) -> Place {
        assert!(self.unit.is_lvalue(expr), "only a checked tree is lowered");
        self.place(expr)
    }

    /// Evaluates `body` while `key` stands for `value`.
    pub fn binding(&mut self, key: ExprId, value: Operand, body: ExprId) -> Operand {
        self.bound.push((key, value));
        let result = self.operand(body);
        self.bound.pop();
        result
    }

    fn logical_value(&mut self, expr: ExprId) -> Operand {
        let int = self.types.machine(Type::INT);
        let [then, otherwise, join] = [(); 3].map(|()| self.new_block());
        let result = self.builder.add_param(join, int);
        self.branch(expr, then, otherwise);
        for (block, value) in [(then, 1), (otherwise, 0)] {
            self.enter(block);
            let value = self.builder.constant(int, value);
            self.jump(join, &[value]);
        }
        self.enter(join);
        Operand::Scalar(result)
    }

    /// A whole chain `a ? b : c ? d : e` meets in one block.
    fn conditional(&mut self, mut expr: ExprId, ty: Type) -> Operand {
        let join = self.new_block();
        let machine = self.types.machine(self.types.real_part(ty));
        let result = match ty {
            _ if self.types.is_void(ty) => Operand::Void,
            _ if self.is_value(ty) => Operand::Scalar(self.builder.add_param(join, machine)),
            _ if self.types.is_complex(ty) => Operand::Complex(
                self.builder.add_param(join, machine),
                self.builder.add_param(join, machine),
            ),
            _ => Operand::Memory(self.temporary(ty)),
        };
        let arm = |it: &mut Self, expr| {
            if !it.is_live() {
                return;
            }
            let values: SmallVec<[Value; 2]> = match (it.operand(expr), result) {
                (Operand::Scalar(value), _) => smallvec![value],
                (Operand::Complex(real, imaginary), _) => smallvec![real, imaginary],
                (value, Operand::Memory(place)) => {
                    it.write(place, ty, value);
                    smallvec![]
                }
                _ => smallvec![],
            };
            it.jump(join, &values);
        };
        while let ExprKind::Conditional(condition, first, rest) = self.unit[expr].kind {
            let (then, otherwise) = (self.new_block(), self.new_block());
            self.branch(condition, then, otherwise);
            self.enter(then);
            arm(self, first);
            self.enter(otherwise);
            expr = self.without_renaming(rest);
        }
        arm(self, expr);
        self.enter(join);
        result
    }

    /// The operand of a conversion that changes only the type. One may join two links of a chain.
    fn without_renaming(&self, expr: ExprId) -> ExprId {
        let ExprKind::Convert(inner) = self.unit[expr].kind else {
            return expr;
        };
        let (types, to) = (self.types, self.unit[expr].ty);
        let is_aggregate = !types.is_scalar(to) && !types.is_void(to);
        let are_pointers = types.is_pointer_like(to) && types.is_pointer_like(self.unit[inner].ty);
        if is_aggregate || are_pointers {
            inner
        } else {
            expr
        }
    }

    /// Ends the current block by going to `then` if `condition` is not zero, or else to `otherwise`.
    pub fn branch(&mut self, condition: ExprId, then: Block, otherwise: Block) {
        let mut pending = SmallVec::<[_; 4]>::new();
        self.first_test(
            condition,
            Targets {
                then,
                otherwise,
                bias: Bias::Unknown,
            },
            &mut pending,
        );
        while let Some((block, condition, targets)) = pending.pop() {
            self.enter(block);
            self.first_test(condition, targets, &mut pending);
        }
    }

    /// Makes the leftmost test of a condition, and leaves the others in `pending`.
    fn first_test(
        &mut self,
        mut expr: ExprId,
        mut to: Targets,
        pending: &mut SmallVec<[(Block, ExprId, Targets); 4]>,
    ) {
        let (unit, types) = (self.unit, self.types);
        while self.is_live() && !self.is_full() {
            let Expr { kind, ty, .. } = unit[expr];
            (expr, to) = match kind {
                ExprKind::Int(value) => {
                    return self.jump(
                        if value.get() != 0 {
                            to.then
                        } else {
                            to.otherwise
                        },
                        &[],
                    );
                }
                ExprKind::Unary(UnaryOp::Not, operand) => (operand, to.swapped()),
                ExprKind::Compare(Relation::Ne, operand, zero) if unit.as_int(zero) == Some(0) => {
                    (operand, to)
                }
                ExprKind::Compare(Relation::Eq, operand, zero) if unit.as_int(zero) == Some(0) => {
                    (operand, to.swapped())
                }
                ExprKind::Convert(operand) if types.is_bool(ty) => (operand, to),
                ExprKind::Convert(operand)
                    if types.is_integer(unit[operand].ty)
                        && types.is_integer(ty)
                        && types.precision(ty) >= types.precision(unit[operand].ty) =>
                {
                    (operand, to)
                }
                ExprKind::Intrinsic(Intrinsic::Expect, arguments)
                    if let Some(expected) = unit.as_int(unit[arguments][1]) =>
                {
                    (
                        unit[arguments][0],
                        Targets {
                            bias: if expected == 0 {
                                Bias::Unlikely
                            } else {
                                Bias::Likely
                            },
                            ..to
                        },
                    )
                }
                ExprKind::Comma(left, right) => {
                    self.operand(left);
                    (right, to)
                }
                ExprKind::Logical(op, left, right) => {
                    let second = self.new_block();
                    pending.push((second, right, to));
                    // Only an expectation that needs both operands says anything of the first.
                    let keep = |needed| {
                        if to.bias == needed {
                            needed
                        } else {
                            Bias::Unknown
                        }
                    };
                    match op {
                        LogicalOp::And => (
                            left,
                            Targets {
                                then: second,
                                bias: keep(Bias::Likely),
                                ..to
                            },
                        ),
                        LogicalOp::Or => (
                            left,
                            Targets {
                                otherwise: second,
                                bias: keep(Bias::Unlikely),
                                ..to
                            },
                        ),
                    }
                }
                _ => {
                    let holds = self.test(expr);
                    let edges = [to.then, to.otherwise].map(ir::Edge::from);
                    return self.terminate(Terminator::new(Exit::Branch(to.bias), &[holds], edges));
                }
            };
        }
    }

    fn test(&mut self, expr: ExprId) -> Value {
        if let ExprKind::Compare(relation, left, right) = self.unit[expr].kind {
            let (ty, left, right) = (self.unit[right].ty, self.operand(left), self.operand(right));
            return self.compare(relation, ty, left, right);
        }
        let operand = self.operand(expr);
        self.against_zero(Relation::Ne, operand, self.unit[expr].ty)
    }
}
