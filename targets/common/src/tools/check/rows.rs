//! Values at the edges of their types, and the results that the interpreter gives for them.

use std::sync::Arc;

use burg_ir::float::{Class, Float};
use burg_ir::{Access, Builder, DataLayout, FloatFormat, Interpreter, Module, Node, Op, Signature};
use burg_ir::{SymbolKind, Terminator, Type, Value};
use fastrand::Rng;

use super::case::{self, Body, Case, Content, Probe, Row};
use super::tree::{Kind, Tree};
use super::{Setting, program, rounding};

const BLANK: u8 = 0x65;

/// Constants within the bounds that are likely to be at the edge of some field, in ascending order.
pub fn constants(layout: &DataLayout, ty: Type, [low, high]: [i64; 2]) -> Vec<i64> {
    let mut values: Vec<i64> = match layout.float_format(ty) {
        Some(format) => {
            let numbers =
                (-17..=17).flat_map(|n| [-4, 0, 3, 4].map(|scale| float(format, n, scale)));
            let numbers =
                numbers.chain([float(format, 0x5555_5555_5555_5555, -60), format.largest()]);
            numbers
                .filter_map(|number| i64::try_from(ty.signed(number.bits())).ok())
                .collect()
        }
        None => {
            let near = |shift: u32| {
                [1, 3, 0xff, 0x5a]
                    .map(|run: i64| run << shift)
                    .into_iter()
                    .chain([(1i64 << shift).wrapping_sub(1), (1 << shift) + 1])
            };
            let edges = (0..64)
                .flat_map(near)
                .chain(0..=66)
                .chain((0..8).map(|n| 0x789a_bcde_f123_4567 >> (8 * n)));
            edges
                .flat_map(|value| [value, value.wrapping_neg()])
                .chain([low, high])
                .collect()
        }
    };
    values
        .retain(|&value| (low..=high).contains(&value) && ty.signed(value as u128) == value.into());
    values.sort_unstable();
    values.dedup();
    values
}

fn float(format: FloatFormat, number: i64, scale: i32) -> Float {
    Float::from_signed(format, number.into()).value.scale(scale)
}

/// `known` are the other values in the row, and the tree's constants.
fn value(layout: &DataLayout, ty: Type, known: &[(Type, u128)], random: &mut Rng) -> u128 {
    let alike: Vec<u128> = known
        .iter()
        .filter(|other| other.0 == ty)
        .map(|other| other.1)
        .collect();
    let alike = random.choice(alike).filter(|_| random.u8(..3) == 0);
    if let Some(format) = layout.float_format(ty) {
        let number = match (alike, random.u8(..12)) {
            (Some(bits), 0..9) => return bits,
            (Some(bits), _) => Float::from_bits(format, bits).negated(),
            (_, 0) => Float::nan(format, 0).unwrap_or(format.smallest_normal()),
            (_, 1) => Float::infinity(format).unwrap_or(format.largest()),
            (_, 2) => Float::zero(format).with_sign(random.bool()),
            (_, 3..7) => float(format, random.i64(-40..=40), -2),
            // Only an unsigned integer holds some of these.
            (_, 7 | 8) => float(
                format,
                random.i64(1 << 62..),
                random.choice([-55, -47, -31, 1]).unwrap_or(0),
            ),
            _ => float(format, random.i64(..), random.i32(-70..0)),
        };
        return number.bits();
    }
    let top = 1u128 << (ty.bits() - 1);
    let bits = match (alike, random.u8(..12)) {
        (Some(bits), 0..6) => bits,
        (Some(bits), 6 | 7) => bits.wrapping_neg(),
        (Some(bits), _) => bits.wrapping_add_signed(random.i128(-1..=1)),
        (_, 0 | 1) => random.i128(-2..=2) as u128,
        (_, 2 | 3) => top.wrapping_add_signed(random.i128(-2..=1)),
        (_, 4..7) => random.u128(..u128::from(ty.bits())),
        (_, 7) => (1u128 << random.u32(..ty.bits())) - random.u128(..2),
        (_, 8) => (random.i128(..) >> random.u32(128 - ty.bits()..128)) as u128,
        _ => random.u128(..),
    };
    bits & ty.mask()
}

fn draw(setting: Setting, case: &Case, given: &[(usize, u128)], random: &mut Rng) -> Vec<u8> {
    let layout = setting.layout;
    let mut record = vec![BLANK; case.filled as usize * layout.octets_per_byte()];
    let mut known = Vec::new();
    if let Body::Tree(tree) = &case.body {
        known.extend(tree.nodes().iter().filter_map(|node| match node.kind {
            Kind::Const(value, _) => Some((node.ty, value as u128 & node.ty.mask())),
            _ => None,
        }));
    }
    for (index, field) in case.fields.iter().enumerate() {
        let bits = match field.content {
            Content::Blank => continue,
            Content::Fixed(bits) | Content::Pointer(bits) => bits,
            Content::Varied(ty) => {
                let own = given.iter().find(|it| it.0 == index);
                let own = own.map_or_else(|| value(layout, ty, &known, random), |it| it.1);
                known.push((ty, own));
                own | (random.u128(..) & !ty.mask())
            }
        };
        let mut octets = Vec::new();
        layout.encode(field.ty, bits, &mut octets);
        record[field.offset as usize * layout.octets_per_byte()..][..octets.len()]
            .copy_from_slice(&octets);
    }
    record
}

/// Gives a case that many rows, or as many as can be found whose results the IR defines.
pub fn fill(setting: Setting, case: &mut Case, count: usize, random: &mut Rng) {
    let module = reference(setting, case);
    let function = module.lookup("NAME").expect("the reference defines it");
    let mut interpreter = Interpreter::new(&module).expect("the reference is small");
    let record = interpreter
        .allocate(case.filled)
        .expect("a record is small");
    case.rows.clear();
    let mut hard = match &case.body {
        Body::Tree(tree) if count > 2 => rounding::inputs(setting.layout, tree),
        _ => Vec::new(),
    };
    let count = count + hard.len();
    for _ in 0..8 * count + 16 {
        interpreter.set_step_limit(10_000);
        let before = draw(setting, case, &hard.pop().unwrap_or_default(), random);
        let ran = interpreter
            .write(record, &before)
            .and_then(|()| interpreter.call(function, &[record.into()]));
        let after = interpreter
            .read(record, case.filled)
            .expect("the record is there")
            .to_vec();
        let is_new = case.rows.iter().all(|row| row.before != before);
        if ran.is_ok()
            && !interpreter.met_unspecified()
            && is_new
            && has_one_encoding(setting, case, &after)
        {
            case.rows.push(Row { before, after });
        }
        if case.rows.len() == count {
            break;
        }
    }
}

/// A few of a case's rows, and others in each round. As many branch as do not, if that can be.
pub fn sample(setting: Setting, case: &Case, round: usize, count: usize) -> Vec<Row> {
    let (taken, others): (Vec<&Row>, _) = case
        .rows
        .iter()
        .partition(|row| case.branches(setting, row));
    let groups = Vec::from_iter([taken, others].into_iter().filter(|it| !it.is_empty()));
    let each = count.div_ceil(groups.len());
    let some = groups.iter().flat_map(|rows| {
        rows.iter()
            .cycle()
            .skip(round * each)
            .take(each.min(rows.len()))
    });
    some.map(|&row| row.clone()).collect()
}

/// Machines differ in the bits of a NaN, and in what they make of a zero with stray bits.
/// Motorola's infinity may have either integer bit.
fn has_one_encoding(setting: Setting, case: &Case, record: &[u8]) -> bool {
    case.fields
        .iter()
        .filter(|field| field.observed.is_some())
        .all(|field| {
            let bits = case::read(setting, record, field.offset, field.ty);
            let float = setting
                .layout
                .float_format(field.ty)
                .map(|format| Float::from_bits(format, bits));
            float.is_none_or(|float| {
                float.class() != Class::Nan
                    && (float.class(), float.format())
                        != (Class::Infinite, burg_ir::FloatFormat::Motorola)
                    && (float.class() != Class::Zero || float.abs().bits() == 0)
            })
        })
}

/// A module whose function `NAME` does to a record what the case should.
fn reference(setting: Setting, case: &Case) -> Module {
    let tree = match &case.body {
        Body::Tree(tree) => tree,
        Body::Scenario(_, text) => return program::parse(setting, text),
    };
    let (layout, mut module) = (setting.layout, Module::new(setting.layout.clone()));
    let symbol = module.declare("NAME", SymbolKind::Function);
    let mut code = module.build(
        symbol,
        Arc::new(Signature::new(vec![layout.pointer.into()], None)),
    );
    let record = code.param(0);
    let mut writer = Reference {
        case,
        code: &mut code,
        record,
    };
    writer.relocate();

    let mut value = writer.value(tree);
    let holds = match case.probe {
        Probe::Keeps => Some(writer.code.constant(Type::Bool, 0)),
        Probe::Sets(op) => {
            let value = if tree.is(Op::Store) {
                writer.load(tree.kids[0].field)
            } else {
                value
            };
            let ty = writer.code.ty(value);
            let zero = writer.code.constant(ty, 0);
            Some(writer.code.binary(op, value, zero))
        }
        _ => case.way.map(|_| value),
    };
    if let Some((way, holds)) = case.way.zip(holds) {
        let is_taken = writer.code.convert(Op::Zext, holds, layout.byte);
        let inverted = writer.code.int(layout.byte, tree.is(Op::Unless).into());
        let is_taken = writer.code.binary(Op::Xor, is_taken, inverted);
        writer.store(way, is_taken);
    }
    if let Some(result) = case.result {
        for &(op, ty) in &case.after {
            value = writer.code.push(Node::new(op, ty, &[value]));
        }
        writer.store(result, value);
    }
    code.terminate(Terminator::ret(None));
    module.functions.push(code.finish());
    module
}

/// Writes IR that works on a record.
pub struct Reference<'a> {
    pub case: &'a Case,
    pub code: &'a mut Builder,
    pub record: Value,
}

impl Reference<'_> {
    pub fn at(&mut self, offset: i64) -> Value {
        if let Some((slot, _)) = self.code[self.record].as_slot() {
            return self.code.slot_address(slot, offset);
        }
        let pointer = self.code.pointer();
        let offset = self.code.int(pointer, offset);
        self.code.binary(Op::Add, self.record, offset)
    }

    /// A field's address, and the alignment that the field is known to have.
    fn place(&mut self, field: usize) -> (Value, Access) {
        let field = self.case.fields[field];
        (self.at(field.offset as i64), Access::aligned(field.align))
    }

    fn load(&mut self, field: usize) -> Value {
        let (address, access) = self.place(field);
        self.code.load(self.case.fields[field].ty, address, access)
    }

    pub fn store(&mut self, field: usize, value: Value) {
        let (address, access) = self.place(field);
        self.code.store(address, value, access);
    }

    /// Turns the distances in the record into addresses.
    pub fn relocate(&mut self) {
        for (number, field) in self.case.fields.iter().enumerate() {
            if let Content::Pointer(_) = field.content {
                let distance = self.load(number);
                let address = self.code.binary(Op::Add, self.record, distance);
                self.store(number, address);
            }
        }
    }

    fn value(&mut self, tree: &Tree) -> Value {
        let op = match tree.kind {
            Kind::Register => {
                let whole = self.load(tree.field);
                let is_exact = self.code.ty(whole) == tree.ty;
                return if is_exact {
                    whole
                } else {
                    self.code.convert(Op::Trunc, whole, tree.ty)
                };
            }
            Kind::Const(value, _) => return self.code.int(tree.ty, value),
            Kind::Address(address) if address.op == Op::Slot => return self.at(address.offset),
            Kind::Address(address) => {
                let lodging = self.case.lodgings[address.symbol];
                return self.at(self.case.fields[lodging.field].offset as i64
                    - lodging.lead as i64
                    + address.offset);
            }
            Kind::Same => return self.load(self.case.tree().kids[0].field),
            Kind::Op(Op::Branch | Op::Unless) => return self.value(&tree.kids[0]),
            Kind::Op(Op::Widen) => Op::Zext,
            Kind::Op(op) => op,
        };
        let operand = |(number, kid): (usize, &Tree)| match op == Op::Store && number == 0 {
            true => self.value(&kid.kids[0]),
            false => self.value(kid),
        };
        let args: Vec<Value> = tree.kids.iter().enumerate().map(operand).collect();
        match (op, op.halves(), &args[..]) {
            (Op::Pair, _, &[low, high]) => self.pair([low, high], tree.ty),
            (_, Some(ops), &[a, b]) => {
                let halves = ops.map(|op| self.code.binary(op, a, b));
                self.pair(halves, tree.ty)
            }
            (Op::High, _, &[whole]) => {
                let count = self.code.int(tree.kids[0].ty, tree.ty.bits().into());
                let high = self.code.binary(Op::Shr, whole, count);
                self.code.convert(Op::Trunc, high, tree.ty)
            }
            _ => self.code.push(Node::new(op, tree.ty, &args)),
        }
    }

    fn pair(&mut self, halves: [Value; 2], ty: Type) -> Value {
        let [low, high] = halves.map(|half| self.code.convert(Op::Zext, half, ty));
        let count = self.code.int(ty, (ty.bits() / 2).into());
        let high = self.code.binary(Op::Shl, high, count);
        self.code.binary(Op::Or, high, low)
    }
}
