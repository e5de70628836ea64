//! Seeded random programs for property tests. Each is valid, ends soon, and has one right result.
//!
//! A function keeps a set of variables, each the SSA value that it last got, and mixes them all
//! into a global checksum before it returns. No address and no NaN reaches the checksum.
//! `checksum` runs the program and returns that `i32`; `main` prints it with `putchar`, as eight
//! letters and a newline, and returns its low six bits.

mod calls;
mod expression;
mod flow;
mod memory;

use std::sync::Arc;

use fastrand::Rng;

use self::calls::Callee;
use self::memory::Area;
use burg_ir::{Access, Builder, Data, DataLayout, Linkage, Module, Op, Signature, Symbol};
use burg_ir::{SymbolKind, Terminator, Type, Value};

/// What a program may use. With less, a failure is easier to read.
#[derive(Clone, Debug)]
pub struct Options {
    /// The types of its values, of which one at least is an integer.
    pub types: Vec<Type>,
    /// The most functions, apart from `checksum` and `main`.
    pub functions: usize,
    /// The most statements in a function.
    pub statements: usize,
    /// The most variables in a function.
    pub variables: usize,
    /// The deepest expression.
    pub depth: u32,
    /// Whether it uses the atomic operators.
    pub atomics: bool,
}

impl Options {
    /// All that C needs on a machine with that layout.
    pub fn new(layout: &DataLayout) -> Self {
        let widest = if layout.pointer == Type::I64 {
            Type::I128
        } else {
            Type::I64
        };
        let ints = Type::INTS
            .iter()
            .copied()
            .filter(|ty| (layout.byte..=widest).contains(ty));
        let mut types: Vec<Type> = ints
            .chain([Type::F32, layout.double, layout.long_double])
            .collect();
        types.dedup();
        Self {
            types,
            functions: 5,
            statements: 30,
            variables: 32,
            depth: 3,
            atomics: false,
        }
    }
}

/// The program with that seed.
pub fn program(layout: &DataLayout, seed: u64) -> Module {
    program_with(layout, seed, &Options::new(layout))
}

/// The program with that seed and those options.
pub fn program_with(layout: &DataLayout, seed: u64, options: &Options) -> Module {
    let mut module = Module::new(layout.clone());
    let sum = module.declare("sum", SymbolKind::Object);
    let (size, align) = (layout.size_of(Type::I32), layout.align_of(Type::I32));
    module.data.push(Data::zeroed(sum, size, align));
    let checksum = module.declare("checksum", SymbolKind::Function);
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        code: module.build(checksum, Signature::default()),
        module,
        layout,
        options,
        types: options.types.clone(),
        sum,
        globals: Vec::new(),
        callees: Vec::new(),
        variables: Vec::new(),
        areas: Vec::new(),
        statements: 0,
        repeats: 1,
        cost: 0,
    };
    generator.narrow_types();
    generator.add_globals();
    for number in 0..generator.random.usize(1..=options.functions) {
        generator.add_function(number);
    }
    generator.add_checksum(checksum);
    generator.add_main(checksum);
    generator.module
}

struct Generator<'a> {
    random: Rng,
    module: Module,
    layout: &'a DataLayout,
    options: &'a Options,
    /// The types that this program uses.
    types: Vec<Type>,
    sum: Symbol,
    globals: Vec<Area<Symbol>>,
    /// The finished functions, which alone may be called.
    callees: Vec<Callee>,

    code: Builder,
    variables: Vec<Value>,
    areas: Vec<Area<Value>>,
    /// How many more statements the function may get.
    statements: usize,
    /// How often the current block can run in one call.
    repeats: u64,
    /// How many statements one call can run.
    cost: u64,
}

impl Generator<'_> {
    fn one_in(&mut self, n: u32) -> bool {
        self.random.u32(..n) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn type_where(&mut self, test: impl Fn(Type) -> bool) -> Option<Type> {
        let types: Vec<Type> = self.types.iter().copied().filter(|&ty| test(ty)).collect();
        self.random.choice(types)
    }

    fn any_type(&mut self) -> Type {
        self.types[self.random.usize(..self.types.len())]
    }

    fn int_type(&mut self) -> Type {
        self.type_where(Type::is_int)
            .expect("there is an integer type")
    }

    /// Leaves some types out, so that the others crowd their registers and meet more often.
    fn narrow_types(&mut self) {
        // The widest integers overflow DEC's floats.
        self.types
            .retain(|&ty| ty != Type::I128 || !self.layout.dec_floats);
        let kept = self.int_type();
        let share = self.random.u8(1..=4);
        self.types
            .retain(|&ty| ty == kept || self.random.u8(..4) < share);
    }

    fn begin(&mut self, symbol: Symbol, signature: Arc<Signature>) {
        self.code = self.module.build(symbol, signature);
        self.variables.clear();
        let placed = |global: &Area<Symbol>| global.at(self.code.symbol_address(global.base, 0));
        self.areas = self.globals.iter().map(placed).collect();
        (self.repeats, self.cost) = (1, 1);
    }

    fn end(&mut self, result: Option<Value>) {
        self.code.terminate(Terminator::ret(result));
        let blank = self.module.build(self.code.symbol, Signature::default());
        let function = std::mem::replace(&mut self.code, blank).finish();
        self.module.functions.push(function);
    }

    fn access(&self, ty: Type) -> Access {
        Access::aligned(self.layout.align_of(ty))
    }

    /// Makes the checksum depend on the values.
    fn mix(&mut self, values: &[Value]) -> Value {
        let (address, access) = (
            self.code.symbol_address(self.sum, 0),
            self.access(Type::I32),
        );
        let mut sum = self.code.load(Type::I32, address, access);
        for &value in values {
            let digest = self.digest(value);
            let shifted = self.with_constant(Op::Rol, sum, 5);
            let spread = self.code.binary(Op::Xor, shifted, digest);
            sum = self.with_constant(Op::Add, spread, 0x3779_b9b1);
        }
        self.code.store(address, sum, access);
        sum
    }

    /// An `i32` that depends on every bit of a value.
    fn digest(&mut self, mut value: Value) -> Value {
        let ty = self.code.ty(value);
        if ty > Type::F64 {
            let high = self.code.convert(Op::FloatCast, value, Type::F64);
            let rounded = self.code.convert(Op::FloatCast, high, ty);
            let rest = self.code.binary(Op::Sub, value, rounded);
            let low = self.code.convert(Op::FloatCast, rest, Type::F64);
            let (high, low) = (self.digest(high), self.digest(low));
            return self.code.binary(Op::Sub, high, low);
        } else if ty.is_float() {
            value = self.code.convert(
                Op::Bitcast,
                value,
                Type::int(ty.bits()).expect("a common width"),
            );
        }
        while let Some(half) =
            Type::int(self.code.ty(value).bits() / 2).filter(|&half| half >= Type::I32)
        {
            let high = self.with_constant(Op::Shr, value, half.bits().into());
            let (high, low) = (self.resize(high, half), self.resize(value, half));
            value = self.code.binary(Op::Add, high, low);
        }
        self.resize(value, Type::I32)
    }

    fn add_checksum(&mut self, symbol: Symbol) {
        self.begin(
            symbol,
            Arc::new(Signature::new(vec![], Some(Type::I32.into()))),
        );
        for callee in self.callees.clone() {
            let results = self.call(&callee);
            self.mix(&results);
        }
        for area in self.areas.clone() {
            self.mix_area(area);
        }
        let sum = self.mix(&[]);
        self.end(Some(sum));
    }

    fn add_main(&mut self, checksum: Symbol) {
        let int = self.layout.int;
        let main = self.module.declare("main", SymbolKind::Function);
        let putchar = self.module.declare("putchar", SymbolKind::Function);
        self.begin(main, Arc::new(Signature::new(vec![], Some(int.into()))));
        let [checksum, putchar] =
            [checksum, putchar].map(|symbol| self.code.symbol_address(symbol, 0));
        let sum = self.code.call(
            checksum,
            Arc::new(Signature::new(vec![], Some(Type::I32.into()))),
            &[],
        );
        let signature = Arc::new(Signature::new(vec![int.into()], Some(int.into())));
        for shift in (0..32).step_by(4) {
            let shifted = self.with_constant(Op::Shr, sum, shift);
            let narrow = self.resize(shifted, int);
            let nibble = self.with_constant(Op::And, narrow, 15);
            let letter = self.with_constant(Op::Add, nibble, b'a'.into());
            self.code.call(putchar, signature.clone(), &[letter]);
        }
        let newline = self.code.int(int, b'\n'.into());
        self.code.call(putchar, signature, &[newline]);
        let narrow = self.resize(sum, int);
        let status = self.with_constant(Op::And, narrow, 63);
        self.end(Some(status));
    }

    /// A new symbol that only this module may see, or that all may.
    fn declare(&mut self, name: &str, kind: SymbolKind) -> Symbol {
        let symbol = self.module.declare(name, kind);
        self.module[symbol].linkage = self.pick(&[Linkage::Internal, Linkage::External]);
        symbol
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::*;
    use burg_ir::{Endian, Interpreter, VaList};

    fn layouts() -> [DataLayout; 5] {
        let (mut x87, mut dec) = (
            DataLayout::lp64(Endian::Little),
            DataLayout::ilp32(Endian::Little),
        );
        (x87.long_double, x87.va_list) = (Type::F80, VaList::Record(3));
        (dec.dec_floats, dec.max_align) = (true, 4);
        let words = DataLayout::ip16(Endian::Big, Type::I16);
        [
            x87,
            dec,
            words,
            DataLayout::ip16(Endian::Little, Type::I8),
            DataLayout::lp64(Endian::Big),
        ]
    }

    fn checksum(module: &Module) -> u128 {
        let mut interpreter = Interpreter::new(module).unwrap();
        interpreter.set_step_limit(5_000_000);
        let sum = interpreter
            .call(module.lookup("checksum").unwrap(), &[])
            .unwrap();
        assert!(!interpreter.met_unspecified());
        sum.unwrap()
    }

    #[test]
    fn programs_are_valid_and_defined_and_survive_the_text_form() {
        let (mut sums, mut used) = (BTreeSet::new(), BTreeSet::new());
        for (seed, layout) in (0..100).zip(layouts().iter().cycle()) {
            let mut options = Options::new(layout);
            options.atomics = true;
            let module = program_with(layout, seed, &options);
            module.verify().unwrap();
            let text = module.to_string();
            let read = Module::parse(&text).unwrap();
            assert!(read.to_string() == text, "seed {seed}");
            let sum = checksum(&module);
            assert_eq!(checksum(&read), sum, "seed {seed}");
            assert!(sums.insert(sum), "seed {seed}");
            used.extend(text.split([' ', '.', '\n']).filter_map(Op::from_name));
        }
        use Op::*;
        let portable = Op::ALL.iter().filter(|op| !op.is_machine_only());
        let unused: Vec<Op> = portable.copied().filter(|op| !used.contains(op)).collect();
        assert_eq!(
            unused,
            [
                Const, Addr, Slot, Param, Output, Prefetch, Asm, Begin, End, FrameAddr, ReturnAddr,
                Trap, Landing, Resume, LoadCode
            ]
        );
    }
}
