//! The documented interface alone can build what the text form can say.

use crate::{AbiType, Access, Aggregate, AggregateKind, Bias, Data, DataLayout, Edge, Endian};
use crate::{Item, Module, Op, Signature, SymbolKind, Terminator, Type};

#[test]
fn a_built_module_equals_its_text() {
    let mut module = Module::new(DataLayout::ilp32(Endian::Big));
    let name = module.declare("f", SymbolKind::Function);
    let label = module.declare("here", SymbolKind::Label);
    let mut data = Data::zeroed(module.declare("x", SymbolKind::Object), 12, 4);
    data.items.push((0, Item::bytes("ab")));
    data.items.push((4, Item::address(name, 2)));
    data.items
        .push((8, Item::distance(Type::I32, label, label)));
    module.data.push(data);
    module.add_constructor(name, Some(7));
    module.add_destructor(name, None);

    let params = vec![Type::I32.into(), AbiType::unsigned(Type::I8)];
    let mut signature = Signature::new(params, Some(AbiType::signed(Type::I32)));
    signature.variadic = Some(2);
    let mut b = module.build(name, signature);
    b.labels.push(label);
    let (p, byte, access) = (b.param(0), b.param(1), Access::aligned(4));
    let [test, far, done, never] = [(); 4].map(|()| b.add_block());
    let four = b.int(Type::I32, 4);
    let list = b.operation(Op::Alloca, Type::I32, &[four]);
    b.fill(list, byte, four, access);
    b.copy(p, list, four, access);
    b.operation(Op::VaStart, Type::Void, &[list]);
    let shape = Aggregate::new(AggregateKind::Struct, 4, 4, vec![(0, Type::I32)]);
    b.va_arg(list, shape.into(), Some(p));
    let new = b.va_arg(list, Type::I32.into(), None);
    let old = b.cas(p, four, new, access);
    let sum = b.binary_no_wrap(Op::Add, old, four);
    b.terminate(Terminator::switch(
        sum,
        [(5..=9, far.into()), (1..=1, never.into())],
        test,
    ));
    b.switch_to(test);
    let less = b.binary(Op::Lt, sum, four);
    b.terminate(Terminator::biased_branch(less, never, far, Bias::Unlikely));
    b.switch_to(far);
    b.terminate(Terminator::goto(p, [(label, Edge::new(done, &[sum]))]));
    b.switch_to(done);
    let result = b.add_param(done, Type::I32);
    b.terminate(Terminator::ret(Some(result)));
    module.functions.push(b.finish());
    module.verify().unwrap();

    let text = r#"bir 1
        layout ilp32 big
        type shape = struct size=4 align=4 (0: i32)
        constructor @f priority=7
        destructor @f
        object @x size=12 align=4 { "ab"
            4: @f+2
            i32 @here - @here }
        function @f(i32 %p, i8 unsigned %byte, ...) -> i32 signed {
            label @here
            %list = Alloca 4
            Fill %list, %byte, 4 align=4
            Copy %p, %list, 4 align=4
            VaStart %list
            VaArg %list -> shape %p
            %new = VaArg %list -> i32
            %old = Cas.i32 %p, 4, %new
            %sum = Add.i32 %old, 4 no_wrap
            switch i32 %sum { default: test
                5..9: far
                1: never }
        test:
            %less = Lt.i32 %sum, 4
            branch %less, never, far unlikely
        far:
            goto %p { @here: done(%sum) }
        done(i32 %result):
            return %result
        never:
            unreachable
        }"#;
    assert_eq!(module.to_string(), Module::parse(text).unwrap().to_string());
}

#[test]
#[should_panic(expected = "operands of Add")]
fn a_missing_operand_is_not_guessed() {
    let mut module = Module::new(DataLayout::ilp32(Endian::Big));
    let name = module.declare("f", SymbolKind::Function);
    let mut builder = module.build(name, Signature::default());
    let one = builder.int(Type::I32, 1);
    builder.unary(Op::Add, one);
}

#[test]
fn float_constants_have_the_layouts_format() {
    let mut layout = DataLayout::ilp32(Endian::Little);
    assert_eq!(layout.float_bits(Type::F32, 1.0), Some(0x3f80_0000));
    assert_eq!(layout.float_bits(Type::F32, 1e300), Some(0x7f80_0000));
    assert_eq!(layout.float_bits(Type::I32, 1.0), None);
    layout.dec_floats = true;
    assert_eq!(layout.float_bits(Type::F32, 1.0), Some(0x4080));
    for value in [1e300, f64::INFINITY, f64::NAN] {
        assert_eq!(layout.float_bits(Type::F64, value), None);
    }
}
