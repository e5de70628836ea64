//! Random functions and calls: many arguments, aggregates, `...`, and calls through a pointer.

use std::sync::Arc;

use crate::Generator;
use burg_ir::{AbiType, Aggregate, AggregateKind, CallSite, Data, Extension, Inlining, Item, Node};
use burg_ir::{Op, Signature, Symbol, SymbolKind, Type, VaList, Value};

/// One call of a function runs about this many statements at most.
const MOST_COST: u64 = 1000;

#[derive(Clone)]
pub(crate) struct Callee {
    symbol: Symbol,
    /// The signature of every call, which passes the same types after a `...`.
    signature: Arc<Signature>,
    cost: u64,
}

impl Generator<'_> {
    fn aggregate(&mut self) -> AbiType {
        let (mut fields, mut size, mut align) = (Vec::new(), 0u64, 1);
        let (first, is_uniform) = (self.any_type(), self.one_in(3));
        for _ in 0..self.pick(&[1, 1, 2, 2, 2, 3, 4, 7]) {
            let ty = if is_uniform { first } else { self.any_type() };
            let offset = size.next_multiple_of(self.layout.align_of(ty).into());
            fields.push((offset, ty));
            (size, align) = (
                offset + self.layout.size_of(ty),
                align.max(self.layout.align_of(ty)),
            );
        }
        let kind = match is_uniform && first.is_float() && fields.len() == 2 {
            true => AggregateKind::Complex,
            false => AggregateKind::Struct,
        };
        let size = size.next_multiple_of(align.into());
        AbiType::Aggregate(Arc::new(Aggregate::new(kind, size, align, fields)))
    }

    /// A type that C could pass; after a `...`, that is one it has promoted.
    fn abi_type(&mut self, promoted: bool) -> AbiType {
        match self.any_type() {
            _ if self.one_in(5) => self.aggregate(),
            Type::F32 if promoted => self.layout.double.into(),
            ty if ty >= self.layout.int || promoted => ty.max(self.layout.int).into(),
            ty => AbiType::Scalar(ty, self.pick(&[Extension::Sign, Extension::Zero])),
        }
    }

    /// The scalars in an argument or a result.
    fn unpack(&mut self, ty: &AbiType, value: Value) -> Vec<Value> {
        let AbiType::Aggregate(shape) = ty else {
            return vec![value];
        };
        let load = |&(offset, ty): &(u64, Type)| {
            let address = self.offset(value, offset);
            self.code.load(ty, address, self.access(ty))
        };
        shape.fields.iter().map(load).collect()
    }

    fn fill_aggregate(&mut self, shape: &Aggregate, place: Value) {
        for &(offset, ty) in &shape.fields {
            let (address, value) = (self.offset(place, offset), self.expression(ty, 0));
            self.code.store(address, value, self.access(ty));
        }
    }

    /// Appends a `Call` or a `VaArg`, and gives the scalars of its result.
    fn call_site(&mut self, op: Op, signature: Arc<Signature>, mut args: Vec<Value>) -> Vec<Value> {
        let mut place = None;
        if let Some(AbiType::Aggregate(shape)) = &signature.result {
            args.insert(1, *place.insert(self.slot(shape.size, shape.align)));
        }
        let value = self
            .code
            .call_site(op, CallSite::new(signature.clone(), args));
        let result = signature.result.as_ref();
        result.map_or(Vec::new(), |ty| self.unpack(ty, place.unwrap_or(value)))
    }

    pub(crate) fn call(&mut self, callee: &Callee) -> Vec<Value> {
        let pointer = self.layout.pointer;
        let mut args = vec![self.code.symbol_address(callee.symbol, 0)];
        if self.one_in(5) {
            let symbol = self.module.declare_unique("pointer", SymbolKind::Object);
            let mut data = Data::zeroed(
                symbol,
                self.layout.size_of(pointer),
                self.layout.align_of(pointer),
            );
            data.items.push((0, Item::Address(callee.symbol, 0)));
            self.module.data.push(data);
            let address = self.code.symbol_address(symbol, 0);
            args[0] = self.code.load(pointer, address, self.access(pointer));
        }
        // A callee overwrites its own copy of an aggregate, which must leave the original alone.
        let mut originals = Vec::new();
        for param in &callee.signature.params {
            args.push(match param {
                &AbiType::Scalar(ty, _) => {
                    let depth = self.random.u32(..=self.options.depth.min(1));
                    self.expression(ty, depth)
                }
                AbiType::Aggregate(shape) => {
                    let place = self.slot(shape.size, shape.align);
                    self.fill_aggregate(shape, place);
                    originals.push((param, place));
                    place
                }
            });
        }
        let results = self.call_site(Op::Call, callee.signature.clone(), args);
        if let Some((ty, place)) = self.random.choice(originals) {
            let fields = self.unpack(ty, place);
            self.mix(&fields);
        }
        self.cost += self.repeats * callee.cost;
        results
    }

    fn affordable_callee(&mut self) -> Option<Callee> {
        let callee = self.random.choice(&self.callees)?;
        (self.cost + self.repeats * callee.cost <= MOST_COST).then(|| callee.clone())
    }

    pub(crate) fn call_statement(&mut self) {
        let Some(callee) = self.affordable_callee() else {
            return;
        };
        for result in self.call(&callee) {
            let ty = self.code.ty(result);
            match self
                .variables
                .iter()
                .position(|&value| self.code.ty(value) == ty)
            {
                Some(variable) if self.random.bool() => self.variables[variable] = result,
                _ => drop(self.mix(&[result])),
            }
        }
    }

    pub(crate) fn add_function(&mut self, number: usize) {
        let symbol = self.declare(&format!("function{number}"), SymbolKind::Function);
        let most = self.pick(&[2, 6, 20]).min(self.options.variables);
        let count = self.random.usize(..=most);
        let variadic = (count > 0 && self.one_in(5)).then(|| self.random.usize(1..=count));
        let fixed = variadic.unwrap_or(count);
        let params = (0..count).map(|n| self.abi_type(n >= fixed)).collect();
        // A function may end by returning what another returns.
        let last = self
            .random
            .choice(&self.callees)
            .filter(|last| !last.signature.returns_aggregate());
        let last = last.cloned().filter(|_| self.one_in(4));
        let result = match &last {
            Some(last) => last.signature.result.clone(),
            None => (!self.one_in(6)).then(|| self.abi_type(false)),
        };
        let mut signature = Signature::new(params, result);
        signature.variadic = variadic.map(|fixed| fixed as u32);
        let mut own = signature.clone();
        own.params.truncate(fixed);

        self.begin(symbol, Arc::new(own));
        self.code.attributes.inlining =
            self.pick(&[Inlining::Unstated, Inlining::Hint, Inlining::Never]);
        self.receive(&signature, fixed);
        self.fill_function();
        let result = match (&signature.result, last) {
            (_, Some(last)) => self.call(&last).pop(),
            (Some(AbiType::Scalar(ty, _)), _) => Some(self.value(*ty)),
            (Some(AbiType::Aggregate(shape)), _) => {
                self.fill_aggregate(shape, self.code.param(0));
                None
            }
            (None, _) => None,
        };
        self.end(result);
        let (signature, cost) = (Arc::new(signature), self.cost);
        self.callees.push(Callee {
            symbol,
            signature,
            cost,
        });
    }

    /// Makes variables of the scalar arguments, and mixes the others into the checksum.
    fn receive(&mut self, signature: &Signature, fixed: usize) {
        let (pointer, hidden) = (
            self.layout.pointer,
            usize::from(signature.returns_aggregate()),
        );
        for (n, ty) in signature.params[..fixed].iter().enumerate() {
            let param = self.code.param(hidden + n);
            let scalars = self.unpack(ty, param);
            match ty {
                AbiType::Scalar(..) => self.variables.push(param),
                AbiType::Aggregate(shape) => {
                    self.mix(&scalars);
                    self.fill_aggregate(shape, param);
                }
            }
        }
        if signature.variadic.is_none() {
            return;
        }
        let words = match self.layout.va_list {
            VaList::Record(words) => words.into(),
            _ => 1,
        };
        let list = self.slot(
            words * self.layout.size_of(pointer),
            self.layout.align_of(pointer),
        );
        self.code.push(Node::new(Op::VaStart, Type::Void, &[list]));
        for ty in &signature.params[fixed..] {
            let taking = Signature::new(vec![pointer.into()], Some(ty.clone()));
            let scalars = self.call_site(Op::VaArg, Arc::new(taking), vec![list]);
            self.mix(&scalars);
        }
    }

    fn fill_function(&mut self) {
        let most = self.pick(&[3, 10, usize::MAX]).min(self.options.variables);
        let count = self.random.usize(1..=most);
        while self.variables.len() < count {
            let ty = self.any_type();
            let value = self.expression(ty, 0);
            self.variables.push(value);
        }
        let first_local = self.areas.len();
        for _ in 0..self.random.usize(..=self.options.variables.min(3)) {
            self.add_local_area();
        }
        self.statements = self.random.usize(..=self.options.statements);
        while self.statements > 0 {
            self.statement();
        }
        self.mix(&self.variables.clone());
        if self.areas.len() > first_local && self.random.bool() {
            self.mix_area(self.areas[first_local]);
        }
    }
}
